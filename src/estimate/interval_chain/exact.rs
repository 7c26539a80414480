//! The interval chain in exact arithmetic: for ties, for chains too stiff for doubles, and, on a
//! box that is a point, for the value itself.
//!
//! After the [support analysis](crate::estimate::chain::support), policy iteration starts from a
//! policy that reaches a terminal, and changes a row only where that is strictly better. It ends at
//! the exact optimum.

use super::RobustSolver;
use super::check::Problem;
use super::modular::{self, Equation};
use super::residues::Residues;
use crate::error::{Error, ErrorKind, Result};
use crate::estimate::chain::elimination::{Effort, Elimination};
use crate::estimate::chain::support::{Reduction, Scheduler, Support, analyse_under, trial_boxes};
use crate::estimate::chain::{Block, Chain, End, FAIL, Scheme, Sense, WeightId};
use crate::estimate::substitution::Weights;
use crate::number::{Interval, Rational, Value};
use crate::watch::{self, Gather, Grow, filled};

const BISECTIONS: usize = 24;
/// A block is dense if eliminating it takes so many multiplications, and so many for each entry.
const DENSE_WORK: (usize, usize) = (10_000, 8);

/// Fractions may stay short. So they get a try, with so much work for each edge, and this part of what residues take.
const FRACTIONS_FIRST: (u64, u64) = (16, 64);

pub(crate) enum ExactBound {
    /// The box has no well-defined point.
    Empty,
    /// For each node that is asked for.
    Found(Vec<Value>),
}

impl ExactBound {
    pub(crate) fn values(&self) -> &[Value] {
        if let Self::Found(values) = self { values } else { &[] }
    }
}

/// The optimum of the interval chain on a box, under the best of a few schedulers where one is enough.
/// `work` counts operations on machine words.
pub(crate) fn exact_bound(
    (chain, weights, asked): (&Chain, &Weights, &[u32]),
    sides: &[Interval<Rational>],
    sense: Sense,
    work: u64,
) -> Result<Option<ExactBound>> {
    Meter::within(work, |mut meter| {
        let mut ranges = meter.ranges(weights, sides)?;
        if !chain.opposes(sense) {
            return bound_under((chain, asked), &ranges, (sense, None), &mut meter);
        }
        let mut best = ExactBound::Empty;
        for trial in trial_boxes(sides) {
            let Some(scheduler) =
                best_scheduler(chain, &meter.ranges(weights, &trial)?, &mut meter)?
            else {
                continue;
            };
            weights.follow(chain, &scheduler, &mut ranges)?;
            let next = bound_under((chain, asked), &ranges, (sense, Some(&scheduler)), &mut meter)?;
            // Each is a bound on its own.
            if best.values().is_empty()
                || (next.values() < best.values()) == (sense == Sense::Upper)
            {
                best = next;
            }
        }
        Ok(best)
    })
}

fn bound_under(
    (chain, asked): (&Chain, &[u32]),
    ranges: &[Interval<Rational>],
    under: (Sense, Option<&Scheduler>),
    meter: &mut Meter,
) -> Result<ExactBound> {
    let Reduction { unordered, image, .. } = match analyse_under(chain, ranges, under)? {
        Support::Empty => return Ok(ExactBound::Empty),
        Support::Infinite => return Ok(ExactBound::Found(vec![Value::Infinite])),
        Support::Reduced(reduction) => reduction,
    };
    let chain = Chain::new(&unordered, Effort::EXACT)?;
    let place = |&node: &u32| chain.numbering[image[node as usize] as usize] as usize;
    let residues = match asked {
        [only] if !meter.is_limited() && place(only) >= 2 => {
            Residues::plan(&chain, ranges, place(only))?
        }
        _ => None,
    };
    let values = match residues {
        None => optimum(&chain, ranges, under.0, meter)?,
        Some(residues) => {
            let (each, part) = FRACTIONS_FIRST;
            let work = each * chain.edges.items().len() as u64 + residues.work() / part;
            match Meter::within(work, |mut meter| optimum(&chain, ranges, under.0, &mut meter))? {
                Some(values) => values,
                None => return Ok(ExactBound::Found(vec![Value::Finite(residues.solve()?)])),
            }
        }
    };
    let value = |node| match node {
        FAIL if chain.ends.fail == End::Infinite => Ok(Value::Infinite),
        node => values[node].copy().map(Value::Finite),
    };
    asked.iter().map(place).map(value).try_gather().map(ExactBound::Found)
}

/// `None` if a row has no distribution.
pub(crate) fn best_scheduler(
    chain: &Chain,
    ranges: &[Interval<Rational>],
    meter: &mut Meter,
) -> Result<Option<Scheduler>> {
    let sense = chain.favours.unwrap_or(Sense::Upper);
    meter.spend(32 * chain.edges.items().len() as u64)?;
    Scheduler::best(chain, ranges, |unordered| {
        let chain = Chain::new(&unordered, Effort::ROUNDED)?;
        let values = optimum(&chain, ranges, sense, meter)?;
        let signed = |value: &Rational| if sense == Sense::Upper { value.clone() } else { -value };
        chain.numbering.iter().map(|&node| values.get(node as usize).map(signed)).gather()
    })
}

/// The optimum at each node of a chain that has had its support analysis.
pub(crate) fn optimum(
    chain: &Chain,
    ranges: &[Interval<Rational>],
    sense: Sense,
    meter: &mut Meter,
) -> Result<Vec<Rational>> {
    let mut values = filled(Rational::ZERO, chain.len())?;
    values[..2].clone_from_slice(&chain.ends.finite().map(|end| Rational::from(end as i64)));
    let mut solver = Solver { chain, ranges, sense, values, meter };
    let is_cyclic = |block: &Block| !matches!(block.scheme, Scheme::Sweep);
    let has_start = chain.favours == Some(sense) && chain.blocks.iter().any(is_cyclic);
    let start = if has_start { rounded_policy(chain, ranges, sense)? } else { Vec::new() };
    chain.blocks.iter().try_for_each(|block| solver.solve(block, &start))?;
    Ok(solver.values)
}

/// By edge: the policy that doubles find, if it reaches a terminal. It spares an MDP most of its rounds.
fn rounded_policy(chain: &Chain, ranges: &[Interval<Rational>], sense: Sense) -> Result<Vec<f64>> {
    let is_constant = &ranges.iter().map(Interval::is_point).gather()?;
    let ranges = &ranges.iter().map(|range| Interval::spanning(&range.lo, &range.hi)).gather()?;
    let gains = &chain.gains.iter().map(|gain| sense.signed_top(ranges[gain.index()])).gather()?;
    let (ends, mut solver) =
        (chain.ends.finite().map(|end| sense.sign() * end), RobustSolver::default());
    let passed = solver.solve::<false>(Problem::new(chain, (ranges, is_constant), gains, ends))?;
    Ok(if passed == 1 { solver.policy } else { Vec::new() })
}

/// The best that one step from each of `nodes` gives, with its gain if it `earns`. `note` gets each best distribution.
pub(crate) fn step(
    (chain, ranges, sense): (&Chain, &[Interval<Rational>], Sense),
    (nodes, earns): (impl Iterator<Item = usize>, bool),
    (values, meter): (&mut Vec<Rational>, &mut Meter),
    mut note: impl FnMut(usize, Vec<Rational>) -> Result<()>,
) -> Result<()> {
    let mut solver = Solver { chain, ranges, sense, values: std::mem::take(values), meter };
    let next = nodes.map(|node| {
        let (shares, gain) =
            (solver.best_shares(node)?, if earns { solver.gain(node) } else { Rational::ZERO });
        let value = solver.expected(gain, node, &shares)?;
        note(node, shares).map(|()| (node, value))
    });
    let next = next.try_gather()?;
    *values = solver.values;
    next.into_iter().for_each(|(node, value)| values[node] = value);
    Ok(())
}

fn too_costly() -> Error {
    Error::limit("exact arithmetic takes too much work")
}

/// The operations on machine words that are left.
#[derive(Clone, Copy)]
pub(crate) struct Meter {
    left: u64,
}

impl Meter {
    /// `None` if `solve` takes more than `work`.
    pub(crate) fn within<T>(work: u64, solve: impl FnOnce(Self) -> Result<T>) -> Result<Option<T>> {
        match solve(Self { left: work }) {
            Err(error) if error.kind() == ErrorKind::Limit => Ok(None),
            answer => answer.map(Some),
        }
    }

    /// The range of each weight on a box.
    pub(crate) fn ranges(
        &mut self,
        weights: &Weights,
        sides: &[Interval<Rational>],
    ) -> Result<Vec<Interval<Rational>>> {
        let is_point = weights.parameters.iter().all(|at| sides[at.index()].is_point());
        let ranges = weights.list.iter().map(|weight| {
            let range = weight.exact_range(sides, BISECTIONS, is_point)?.ok_or_else(too_costly)?;
            self.count(&range.hi).map(|()| range)
        });
        let mut ranges = ranges.try_gather()?;
        for free in [WeightId::FREE, WeightId::CHOICE] {
            ranges[free.index()].lo = Rational::ZERO;
        }
        weights.set_intervals(&mut ranges);
        Ok(ranges)
    }

    fn is_limited(&self) -> bool {
        self.left < u64::MAX / 2
    }

    fn spend(&mut self, work: u64) -> Result<()> {
        self.left.checked_sub(work).map(|left| self.left = left).ok_or_else(too_costly)
    }

    /// Pays for one operation with this result.
    pub(crate) fn count(&mut self, result: &Rational) -> Result<()> {
        let words = 1 + result.bits() / 64;
        self.spend(words * words)?;
        watch::tick((words * words) as usize)?;
        watch::claim(if result.to_words().is_some() { 0 } else { 128 + 8 * words as usize })
    }
}

struct Solver<'a> {
    chain: &'a Chain,
    ranges: &'a [Interval<Rational>],
    sense: Sense,
    values: Vec<Rational>,
    meter: &'a mut Meter,
}

impl Solver<'_> {
    /// Choices start with those that have a share in `start`, unless that is empty.
    fn solve(&mut self, block: &Block, start: &[f64]) -> Result<()> {
        let pattern = match &block.scheme {
            Scheme::Direct(pattern) => pattern,
            Scheme::Iterative => return Err(too_costly()),
            Scheme::Sweep => {
                return block.nodes.clone().try_for_each(|node| {
                    self.values[node] = self.backup(node, &self.best_shares(node)?)?;
                    Ok(())
                });
            }
        };
        let first = |node: usize| match start.get(self.chain.edges.span(node)) {
            Some(shares) if self.chain.is_choice(node) && shares.contains(&1.0) => {
                shares.iter().map(|&share| i64::from(share == 1.0).into()).gather()
            }
            _ => self.spread_shares(node),
        };
        let mut policy = block.nodes.clone().map(first).try_gather()?;
        loop {
            if !self.evaluate_dense(block, pattern, &policy)? {
                self.evaluate(block, pattern, &policy)?;
            }
            let mut improved = false;
            for (node, shares) in block.nodes.clone().zip(&mut policy) {
                let best = self.best_shares(node)?;
                if best != *shares && self.backup(node, &best)? != self.values[node] {
                    (*shares, improved) = (best, true);
                }
            }
            if !improved {
                return Ok(());
            }
        }
    }

    fn row(&self, node: usize) -> impl Iterator<Item = &Interval<Rational>> {
        self.chain.row(node).iter().map(|edge| &self.ranges[edge.weight.index()])
    }

    fn free_mass(&self, node: usize) -> Rational {
        Rational::ONE - self.row(node).map(|range| &range.lo).sum::<Rational>()
    }

    /// Comes before arithmetic on the ranges of a row, and a share for each edge.
    fn afford_row(&self, node: usize) -> Result<()> {
        watch::claim(self.row(node).map(|range| 128 + range.hi.bits() as usize).sum())
    }

    /// A distribution that uses every edge.
    fn spread_shares(&self, node: usize) -> Result<Vec<Rational>> {
        self.afford_row(node)?;
        let gaps: Rational = self.row(node).map(|range| &range.hi - &range.lo).sum();
        let part = if gaps.is_zero() { gaps } else { self.free_mass(node) / gaps };
        self.row(node).map(|range| &range.lo + &part * (&range.hi - &range.lo)).gather()
    }

    fn best_shares(&self, node: usize) -> Result<Vec<Rational>> {
        self.afford_row(node)?;
        let edges = self.chain.row(node);
        let mut shares: Vec<Rational> = self.row(node).map(|range| range.lo.clone()).collect();
        let mut mass = self.free_mass(node);
        if mass.is_zero() {
            return Ok(shares);
        }
        let mut order: Vec<usize> = (0..edges.len()).collect();
        order.sort_by_key(|&at| &self.values[edges[at].target()]);
        if self.sense == Sense::Upper {
            order.reverse();
        }
        for at in order {
            let extra = (&self.ranges[edges[at].weight.index()].hi - &shares[at]).min(mass.clone());
            mass -= &extra;
            shares[at] += extra;
        }
        Ok(shares)
    }

    fn gain(&self, node: usize) -> Rational {
        let range = &self.ranges[self.chain.gains[node].index()];
        if self.sense == Sense::Upper { range.hi.clone() } else { range.lo.clone() }
    }

    fn backup(&mut self, node: usize, shares: &[Rational]) -> Result<Rational> {
        self.expected(self.gain(node), node, shares)
    }

    fn expected(
        &mut self,
        mut total: Rational,
        node: usize,
        shares: &[Rational],
    ) -> Result<Rational> {
        for (edge, share) in self.chain.row(node).iter().zip(shares) {
            total += share * &self.values[edge.target()];
            self.meter.count(&total)?;
        }
        Ok(total)
    }

    /// Solves a dense block under `policy`, unless the work is limited. Returns whether it did.
    fn evaluate_dense(
        &mut self,
        block: &Block,
        pattern: &Elimination,
        policy: &[Vec<Rational>],
    ) -> Result<bool> {
        if self.meter.is_limited()
            || pattern.work < DENSE_WORK.0.max(DENSE_WORK.1 * pattern.entries())
        {
            return Ok(false);
        }
        let system = block.nodes.clone().zip(policy).map(|(node, shares)| {
            self.afford_row(node)?;
            let first = block.nodes.start;
            let (mut terms, mut constant) = (vec![(node - first, Rational::ONE)], self.gain(node));
            for (edge, share) in self.chain.row(node).iter().zip(shares) {
                match edge.target().checked_sub(first) {
                    Some(column) => terms.push((column, -share)),
                    None => constant += share * &self.values[edge.target()],
                }
            }
            Ok(Equation { terms, constant })
        });
        let values = match modular::solve(&system.try_gather()?, pattern) {
            Ok(Some(values)) => values,
            Err(error) if error.is_stop() => return Err(error),
            // Fractions have no prime that can fail them, and no limit on their length.
            _ => return Ok(false),
        };
        block.nodes.clone().zip(values).for_each(|(node, value)| self.values[node] = value);
        Ok(true)
    }

    /// Solves the block under `policy`, by eliminating its nodes in their order.
    fn evaluate(
        &mut self,
        block: &Block,
        pattern: &Elimination,
        policy: &[Vec<Rational>],
    ) -> Result<()> {
        let first = block.nodes.start;
        let mut row = filled(Rational::ZERO, block.nodes.len())?;
        let mut upper: Vec<Rational> = Vec::new();
        upper.room_for(pattern.upper.items().len())?;
        for (i, shares) in policy.iter().enumerate() {
            self.afford_row(first + i)?;
            let mut constant = self.gain(first + i);
            for (edge, share) in self.chain.row(first + i).iter().zip(shares) {
                match edge.target().checked_sub(first) {
                    Some(j) => row[j] += share,
                    None => constant += share * &self.values[edge.target()],
                }
            }
            for k in pattern.lower.row(i).iter().map(|&k| k as usize) {
                let through = std::mem::take(&mut row[k]);
                if through.is_zero() {
                    continue;
                }
                constant += &through * &self.values[first + k];
                self.meter.count(&constant)?;
                for (&j, onward) in pattern.upper.row(k).iter().zip(&upper[pattern.upper.span(k)]) {
                    row[j as usize] += &through * onward;
                    self.meter.count(&row[j as usize])?;
                }
            }
            let leaving = Rational::ONE - std::mem::take(&mut row[i]);
            if leaving.is_zero() {
                return Err(Error::limit("a policy reaches no terminal"));
            }
            for &j in pattern.upper.row(i) {
                upper.push(std::mem::take(&mut row[j as usize]) / &leaving);
                watch::claim(upper[upper.len() - 1].bits() as usize)?;
            }
            self.values[first + i] = constant / leaving;
        }
        for i in (0..policy.len()).rev() {
            for (&j, onward) in pattern.upper.row(i).iter().zip(&upper[pattern.upper.span(i)]) {
                let term = onward * &self.values[first + j as usize];
                self.meter.count(&term)?;
                self.values[first + i] += term;
            }
        }
        Ok(())
    }
}
