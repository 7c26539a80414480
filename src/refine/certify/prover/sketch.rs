//! The checker's chain as the solvers take it, and from their doubles back to limits.

use num_bigint::BigInt;
use num_traits::Signed;

use super::rounding::{above, below, nearest, rational, steps};
use crate::certificate::chain::{DEAD, GOAL, Row, Shape};
use crate::certificate::leaf::{Frame, Gain, Judge, Limit, Turn};
use crate::certificate::{Checked, Fraction};
use crate::error::Result;
use crate::estimate::{Centre, Ends, Form, NodeBound, ProofBox, ProofChain, Ranges, Sense};
use crate::graph::Rows;
use crate::model::Kind;
use crate::number::{Endpoint, Interval, Rational};
use crate::watch::{self, Gather, List, filled};

/// The weight of an edge.
#[derive(Clone, Copy)]
pub(super) enum Source {
    /// A position among those of the frame.
    Link(usize),
    /// For an edge that the checker's row lacks.
    Number(f64),
}

/// A row for the solvers.
pub(super) type Line = (Form, Vec<(usize, Source)>);

pub(super) fn line(row: &Row) -> Line {
    let form = match row.shape {
        _ if row.is_marked => return (Form::End, Vec::new()),
        Shape::Choice => Form::Choice,
        Shape::Distribution => Form::Distribution,
        _ => Form::Rates,
    };
    (form, row.links.iter().map(|link| (link.target, Source::Link(link.weight))).collect())
}

/// The nodes from 2 on, as the first two are the goal and the dead one.
pub(super) struct Sketch {
    forms: Vec<Form>,
    sources: Rows<Source>,
    chain: ProofChain,
    /// By weight of the frame: the point at which a scheduler is picked, if that is not the centre.
    pub(super) trial_weights: Option<Vec<f64>>,
}

/// A sketch on one box.
pub(super) struct Solved {
    pub(super) on_box: ProofBox<f64>,
    /// By node: the power of 2 by which its row was multiplied.
    scales: Vec<f64>,
    /// By edge: its weight at the centre.
    weights: Vec<f64>,
}

impl Sketch {
    pub(super) fn new(
        judge: &Judge,
        starts: &[usize],
        line: impl Fn(usize, &Row) -> Line,
    ) -> Result<Self> {
        let (mut forms, mut targets, mut sources) = (Vec::new(), Rows::default(), Rows::default());
        let measure = &judge.frame.chain.measure;
        // To the solvers, a total is infinite at their second terminal.
        let target = |to: usize| if measure.kind == Kind::Total && to == DEAD { GOAL } else { to };
        for (node, row) in judge.frame.rows.iter().enumerate().skip(2) {
            let (form, edges) = line(node, row);
            forms.try_push(form)?;
            targets.push_row(edges.iter().map(|edge| target(edge.0)))?;
            sources.push_row(edges.iter().map(|edge| edge.1))?;
        }
        let ends = if measure.kind == Kind::Total {
            Ends::total()
        } else {
            Ends::plain(!measure.is_probability)
        };
        let rows = forms.iter().enumerate().map(|(at, &form)| (form, targets.row(at)));
        let sense = if judge.is_upper { Sense::Upper } else { Sense::Lower };
        let chain = ProofChain::new(rows, starts, ends, (sense, judge.for_all_schedulers))?;
        Ok(Self { forms, sources, chain, trial_weights: None })
    }

    /// Unless it `is_analysed`, the gains may be any.
    pub(super) fn on(&mut self, frame: &Frame, is_analysed: bool) -> Result<Option<Solved>> {
        let (ends, centres) = (doubles(frame)?, centres(frame)?);
        let scales = self.scales(&ends)?;
        let ranges = self.ranges(frame, &ends, &scales)?;
        let on_box = match is_analysed {
            true => {
                let trial = self.trial(frame, &ends, &scales)?;
                self.chain.analysed(ranges, || Ok(trial))?
            }
            false => Some(self.chain.whole(ranges)?),
        };
        let weight = |source: &Source| match *source {
            Source::Link(at) => centres[at],
            Source::Number(number) => number,
        };
        let weights = self.sources.items().iter().map(weight).gather()?;
        Ok(on_box.map(|on_box| Solved { on_box, scales, weights }))
    }

    /// The optimum of the interval chain, unless it takes more than `work`.
    pub(super) fn exactly(
        &mut self,
        frame: &Frame,
        work: u64,
    ) -> Result<Option<Vec<NodeBound<Rational>>>> {
        let exact = frame.weights.iter().map(|weight| {
            watch::claim(1024 + weight.one.bits() as usize)?;
            let end = |end: &BigInt| rational(&Fraction::new_raw(end.clone(), weight.one.clone()));
            Ok(Interval { lo: end(&weight.lo)?, hi: end(&weight.hi)? })
        });
        let ends = doubles(frame)?;
        let scales = self.scales(&ends)?;
        let (ranges, trial) = (
            self.ranges(frame, &exact.try_gather()?, &scales)?,
            self.trial(frame, &ends, &scales)?,
        );
        self.chain.analysed(ranges, || Ok(trial))?.map_or(Ok(None), |on_box| on_box.optimum(work))
    }

    /// Rates come to sum to 1/2 at most.
    fn scales(&self, ends: &[Interval]) -> Result<Vec<f64>> {
        let scale = |(&form, sources): (&Form, &[Source])| {
            let size = |source: &Source| match *source {
                Source::Link(at) => ends[at].hi,
                Source::Number(number) => number,
            };
            let total = sources.iter().map(size).sum::<f64>().clamp(1e-300, 1e300);
            if form == Form::Rates {
                0.25 / f64::from_bits(total.to_bits() >> 52 << 52)
            } else {
                1.0
            }
        };
        [1.0; 2].into_iter().chain(self.forms.iter().zip(self.sources.iter()).map(scale)).gather()
    }

    fn ranges<T: Endpoint>(
        &self,
        frame: &Frame,
        by_weight: &[Interval<T>],
        scales: &[f64],
    ) -> Result<Ranges<T>> {
        let exact = |number: f64| {
            Interval::point(T::below(&Rational::from_f64(number).unwrap_or_default()))
        };
        let scaled = |range: Interval<T>, scale: f64| {
            if scale == 1.0 { range } else { range.mul(&exact(scale)) }
        };
        let mut ranges = Vec::new();
        for (sources, &scale) in self.sources.iter().zip(&scales[2..]) {
            ranges.try_extend(sources.iter().map(|source| match *source {
                Source::Link(at) => scaled(by_weight[at].clone(), scale),
                Source::Number(number) => exact(number * scale),
            }))?;
        }
        let gains = frame.rows.iter().zip(scales).skip(2);
        ranges.try_extend(gains.map(|(row, &scale)| scaled(by_weight[row.gain].clone(), scale)))?;
        Ok(ranges)
    }

    /// Narrow ranges around one point, if each distribution has one there. A scheduler is picked within them.
    fn trial(&self, frame: &Frame, ends: &[Interval], scales: &[f64]) -> Result<Ranges<f64>> {
        if !self.forms.contains(&Form::Choice) {
            return Ok(Vec::new());
        }
        let centres =
            self.trial_weights.as_deref().map_or_else(|| centres(frame), watch::copy_of)?;
        let is_whole = |row: &Row| {
            let total: f64 = row.links.iter().map(|link| centres[link.weight].max(0.0)).sum();
            row.shape != Shape::Distribution || (total - 1.0).abs() < 1e-13
        };
        let near = |(centre, ends): (&f64, &Interval)| Interval {
            lo: (centre * (1.0 - 1e-12)).clamp(ends.lo.min(ends.hi), ends.hi),
            hi: (centre * (1.0 + 1e-12)).clamp(ends.lo.min(ends.hi), ends.hi),
        };
        let narrow = centres.iter().zip(ends).map(near).gather()?;
        self.ranges(frame, if frame.rows.iter().all(is_whole) { &narrow } else { ends }, scales)
    }
}

fn doubles(frame: &Frame) -> Result<Vec<Interval>> {
    let weights = frame.weights.iter();
    weights
        .map(|it| Interval { lo: below(&it.lo, &it.one).max(0.0), hi: above(&it.hi, &it.one) })
        .gather()
}

/// By weight.
pub(super) fn centres(frame: &Frame) -> Result<Vec<f64>> {
    let constants =
        frame.weights.iter().map(|it| (it.terms.iter().find(|term| term.0.is_empty()), &it.one));
    constants.map(|(term, one)| term.map_or(0.0, |term| nearest(&term.1, one))).gather()
}

/// By axis and then by node: the derivative of `sign * gain + sum_t w_t (values_t - value) - average * pace`, in
/// which only the frame's weights vary.
pub(super) fn local_slopes(
    judge: &Judge,
    values: &[f64],
    (sign, average): (f64, impl Fn(usize) -> f64),
) -> Result<Vec<Vec<f64>>> {
    let (frame, axes) = (judge.frame, &judge.grid.axes);
    let linear = frame.weights.iter().map(|weight| {
        let slopes = weight.terms.iter().filter_map(|(powers, n)| match powers[..] {
            [(parameter, 1)] => {
                Some((axes.binary_search(&(parameter as usize)).ok()?, nearest(n, &weight.one)))
            }
            _ => None,
        });
        slopes.gather()
    });
    let linear = linear.try_gather()?;
    let mut slopes = axes.iter().map(|_| filled(0.0, values.len())).try_gather()?;
    for (node, row) in frame.rows.iter().enumerate().filter(|it| !it.1.is_marked) {
        watch::poll(node)?;
        let rises = row.links.iter().map(|link| (link.weight, values[link.target] - values[node]));
        let all = rises.chain([(row.gain, sign), (row.pace, -average(node))]);
        for (weight, factor) in all.filter(|it| it.1.is_finite()) {
            linear[weight].iter().for_each(|&(axis, slope)| slopes[axis][node] += slope * factor);
        }
    }
    Ok(slopes)
}

/// A limit whose guess has the numbers of `node` in these columns, or `None` if one is not finite.
pub(super) fn guess(judge: &Judge, columns: &[Vec<f64>], node: usize) -> Option<Limit> {
    let guess = columns.iter().map(|column| steps(column[node], &judge.grid.denominator));
    Some(Limit::Finite { offset: BigInt::ZERO, guess: guess.collect::<Option<_>>()? })
}

impl Solved {
    pub(super) fn centre(&self, gains: (&[f64], f64)) -> Result<Option<Centre<'_>>> {
        self.on_box.centre(&self.weights, gains)
    }

    /// Limits for all nodes that should pass the rule, given their ranks. Those that are `fixed` have the form
    /// of an end. The checker will find the guesses of those that it derives.
    pub(super) fn limits(
        &self,
        judge: &Judge,
        fixed: &[(usize, Limit)],
        is_derived: impl Fn(usize) -> bool,
    ) -> Checked<Option<Vec<Limit>>> {
        let (frame, unit) = (judge.frame, &judge.grid.denominator);
        let Some(mut limits) = self.guesses(judge, fixed)? else { return Ok(None) };
        let mut is_fixed = filled(false, limits.len())?;
        for (node, limit) in fixed {
            (limits[*node], is_fixed[*node]) = (limit.clone(), true);
        }
        let goal = judge.goal.parts().map_or(0.0, |parts| nearest(parts.0, unit));
        let mut gains = filled(0.0, limits.len())?;
        let is_open = |node: usize| {
            !(is_fixed[node]
                || frame.rows[node].is_marked
                || frame.rows[node].shape == Shape::Choice)
        };
        for node in (2..limits.len()).filter(|&node| is_open(node) && is_derived(node)) {
            let tangent = judge.tangent(Turn::of(frame, node, &limits));
            if let Limit::Finite { guess, .. } = &mut limits[node] {
                *guess = tangent;
            }
        }
        for (node, gain) in gains.iter_mut().enumerate().skip(2) {
            let Some((offset, guess)) = limits[node].parts() else { continue };
            if is_fixed[node] {
                *gain = above(offset, unit) - goal;
            } else if is_open(node)
                && let Some(residual) = judge.residual(Turn::of(frame, node, &limits), guess)?
            {
                *gain =
                    above(&residual, &(frame.one(&frame.rows[node]) * unit)) * self.scales[node];
            }
        }
        let premium = |from: usize, to: usize| {
            let [from, to] =
                [from, to].map(|node| limits[node].parts().map_or(&[][..], |parts| parts.1));
            let rise = |at: usize| {
                to.get(at).unwrap_or(&BigInt::ZERO) - from.get(at).unwrap_or(&BigInt::ZERO)
            };
            above(
                &(1..from.len().max(to.len())).fold(rise(0), |sum, at| sum + rise(at).abs()),
                unit,
            )
        };
        let slack = nearest(&BigInt::from(1), unit);
        let slack = if slack.is_normal() { slack } else { 0.0 };
        let Some(totals) = self.on_box.totals((&gains, goal), premium, slack)? else {
            return Ok(None);
        };
        for (node, total) in totals.into_iter().enumerate().filter(|it| !is_fixed[it.0]) {
            if let (Limit::Finite { offset, .. }, NodeBound::Value(total)) =
                (&mut limits[node], total)
            {
                let Some(total) = steps(total, unit) else { return Ok(None) };
                *offset = total;
            }
        }
        for (limit, row) in limits.iter_mut().zip(frame.rows) {
            judge.end(row).into_iter().for_each(|end| *limit = end.clone());
        }
        Ok(Some(limits))
    }

    /// The tangents at the centre, or no guesses if there are no axes.
    fn guesses(&self, judge: &Judge, fixed: &[(usize, Limit)]) -> Result<Option<Vec<Limit>>> {
        let (frame, unit, mut columns) = (judge.frame, &judge.grid.denominator, Vec::new());
        let part = |limit: &Limit, at: usize| {
            limit.parts().and_then(|it| it.1.get(at)).map_or(0.0, |it| nearest(it, unit))
        };
        if !judge.grid.axes.is_empty() {
            let sign = match judge.gain {
                Gain::Reward => nearest(&judge.unit(), unit),
                _ => 0.0,
            };
            let (centres, goal) = (centres(frame)?, part(&judge.goal, 0));
            let mut gains = frame.rows.iter().map(|row| sign * centres[row.gain]).gather()?;
            fixed.iter().for_each(|(node, limit)| gains[*node] = part(limit, 0) - goal);
            let Some(mut centre) = self.centre((&gains, goal))? else { return Ok(None) };
            columns.push(centre.solve((&gains, goal))?);
            for (mut gains, at) in
                local_slopes(judge, &columns[0], (sign, |_| 0.0))?.into_iter().zip(1..)
            {
                fixed.iter().for_each(|(node, limit)| gains[*node] = part(limit, at));
                columns.push(centre.solve((&gains, 0.0))?);
            }
        }
        let mut limits = Vec::new();
        for (node, finding) in self.on_box.findings(|_| ())?.into_iter().enumerate() {
            watch::claim((1 + columns.len()) * (64 + unit.bits() as usize / 8))?;
            let limit = match finding {
                NodeBound::Nothing => Some(Limit::Unbounded),
                NodeBound::Infinite => Some(Limit::Infinite),
                NodeBound::Value(()) => guess(judge, &columns, node),
            };
            let Some(limit) = limit else { return Ok(None) };
            limits.try_push(limit)?;
        }
        Ok(Some(limits))
    }
}
