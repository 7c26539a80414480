//! The two bounds of the unbounded solver, from one layer to the next.
//!
//! The **interval chain** takes each row's worst weights in each step. With rates, they need no common sum.
//!
//! The **second-order bound** keeps an affine guess `h` for each node, and a bound on the size of its error
//! `E`. A step gives `h + sum w (h_t - h)` plus `E + sum w (E_t - E)`. The former is multiplied out, as a
//! [residual](crate::estimate::second_order) is: its affine part is the next guess, and the rest joins the
//! error. The latter rises with every `E`, as `sum w <= 1` at each well-defined point, so bounds may stand in
//! for them.
//!
//! All the time of a horizon is spent here. So a layer has the numbers of one node side by side, and a few
//! axes are constants, which keeps a row's sums in registers.

use crate::error::Result;
use crate::estimate::chain::{Edge, WeightId};
use crate::estimate::interval_chain::IntervalChain;
use crate::estimate::interval_chain::check::Problem;
use crate::estimate::interval_chain::row::Ranking;
use crate::estimate::lanes::{Lanes, UNDERFLOW, allowance, vectorized};
use crate::estimate::linear::reset;
use crate::graph::Rows;
use crate::number::Interval;
use crate::watch::{self, List};

/// Up to so many axes, the loops over them are unrolled. The next number stands for any other.
const FEW: usize = 3;
const MANY: usize = FEW + 1;
/// The edges between two looks at the clock, roughly.
const CHUNK: usize = 4096;
/// It is added to each guess, which keeps that from the slow range of subnormal numbers.
const FLOOR: f64 = UNDERFLOW / 1024.0;

/// A weight times the unit of time. Each `square` is in `curve` too, for its products with a slope.
#[derive(Clone, Copy)]
struct Scaled<V> {
    centre: V,
    range: Interval<V>,
    rest: V,
    curve: V,
}

#[derive(Clone, Copy)]
struct Term<V> {
    axis: usize,
    linear: V,
    square: V,
}

/// The rows that move in one stage, with their weights on the current boxes.
#[derive(Default)]
pub(super) struct Stepper<V> {
    /// Each node that moves, and how many of its edges are constant. Those come first.
    nodes: Vec<(u32, u32)>,
    /// Likewise: its weight in the shares, which is 0 in the lanes that leave it out.
    times: Vec<V>,
    edges: Rows<Edge>,
    /// By weight.
    weights: Vec<Scaled<V>>,
    terms: Vec<Term<V>>,
    spans: Vec<std::ops::Range<usize>>,
    /// By axis: its part in all errors so far.
    pub(super) shares: Vec<V>,
    /// For many axes: the coefficients of one row.
    scratch: Vec<V>,
    ranking: Ranking<V>,
}

impl<V: Lanes> Stepper<V> {
    pub(super) fn choose(
        &mut self,
        imc: IntervalChain<V>,
        moving: impl Iterator<Item = usize>,
        times: &[V],
    ) -> Result<()> {
        (self.nodes, self.times, self.edges) = Default::default();
        for node in moving.filter(|&node| times[node].lanes().iter().any(|&time| time > 0.0)) {
            self.times.try_push(times[node])?;
            let of_kind = |is_constant: bool| {
                let edges =
                    imc.chain.row(node).iter().copied().filter(move |edge| edge.target() != node);
                edges.filter(move |edge| {
                    imc.weights.table.is_constant[edge.weight.index()] == is_constant
                })
            };
            self.nodes.try_push((node as u32, of_kind(true).count() as u32))?;
            self.edges.push_row(of_kind(true).chain(of_kind(false)))?;
        }
        self.ranking.make_room(imc.chain.longest_row)
    }

    pub(super) fn nodes(&self) -> impl Iterator<Item = usize> {
        self.nodes.iter().map(|&(node, _)| node as usize)
    }

    /// Encloses the largest sum of a moving node's weights, and guesses at the largest of their least sums.
    #[inline(always)]
    pub(super) fn fastest(&self, imc: IntervalChain<V>) -> Interval<V> {
        let mut fastest = Interval { lo: V::zero(), hi: V::zero() };
        for (row, time) in self.edges.iter().zip(&self.times) {
            let (mut lo, mut hi) = (V::zero(), V::zero());
            for range in row.iter().map(
                #[inline(always)]
                |edge| &imc.weights.ranges[edge.weight.index()],
            ) {
                (lo, hi) = (lo + range.lo, hi + range.hi.abs());
            }
            let (lo, hi) = (time.if_positive(lo, V::zero()), time.if_positive(hi, V::zero()));
            fastest = Interval { lo: lo.guess_greater(fastest.lo), hi: fastest.hi.greater(hi) };
        }
        fastest
    }

    /// A weight's rest covers the rounding of a residual with a size of its own times the differences of the
    /// guess. Twice that is enough for this product too, and for all sums in [`Self::guesses`].
    #[inline(always)]
    pub(super) fn scale(&mut self, imc: IntervalChain<V>, unit: V) -> Result<()> {
        let (all, widening) = (imc.weights, V::splat(allowance(2)));
        (self.weights, self.terms, self.spans) = Default::default();
        for at in 0..all.ranges.len() {
            let (first, mut size, mut curve) =
                (self.terms.len(), all.centres[at].abs() + all.rests[at], V::zero());
            for (&axis, parabola) in all.parabolas(WeightId::at(at)) {
                let (linear, square) = (unit * parabola.linear, unit * parabola.square);
                self.terms.try_push(Term { axis: axis as usize, linear, square })?;
                (size, curve) =
                    (size + parabola.linear.abs() + parabola.square.abs(), curve + square.abs());
            }
            let (lo, hi) = (unit * all.ranges[at].lo, unit * all.ranges[at].hi);
            let range = Interval {
                lo: lo - lo * widening - V::splat(FLOOR),
                hi: hi + hi * widening + V::splat(FLOOR),
            };
            let rest = unit * (all.rests[at] + size * V::splat(all.table.residual_rounding))
                + V::splat(FLOOR);
            self.weights.try_push(Scaled { centre: unit * all.centres[at], range, rest, curve })?;
            self.spans.try_push(first..self.terms.len())?;
        }
        reset(&mut self.scratch, imc.axes() * (imc.axes() + 2), V::zero())
    }

    /// One step of the interval chain, whose layer has a bound on each signed value.
    #[inline(never)]
    pub(super) fn intervals(
        &mut self,
        problem: Problem<V>,
        has_rates: bool,
        now: &[V],
        next: &mut [V],
    ) -> Result<()> {
        vectorized!(V, {
            let rounding = V::splat(allowance(problem.chain.longest_row + 4));
            watch::tick(1 + self.edges.items().len())?;
            for (at, (&(node, _), edges)) in self.nodes.iter().zip(self.edges.iter()).enumerate() {
                let (own, mut change, mut size) = (now[node as usize], V::zero(), V::zero());
                let time = self.times[at];
                watch::poll(1 + at)?;
                if !has_rates {
                    let row = problem.row(node as usize, now);
                    let bound = row.maximize(V::zero(), V::zero(), &mut self.ranking, |_, _| {});
                    next[node as usize] = time.if_positive(bound, own);
                    continue;
                }
                for edge in edges {
                    let term =
                        largest(self.weights[edge.weight.index()].range, now[edge.target()] - own);
                    (change, size) = (change + term, size + term.abs());
                }
                // A term takes 2 roundings and an addition for each edge. The sum with the node's own takes 2.
                let margin =
                    size * rounding + own.abs() * V::splat(allowance(1)) + V::splat(UNDERFLOW);
                next[node as usize] = time.if_positive(own + (change + margin), own);
            }
            Ok(())
        })
    }

    /// One step of the second-order bound, whose layer has the value, the slopes and the error of each node.
    #[inline(never)]
    pub(super) fn guesses(
        &mut self,
        imc: IntervalChain<V>,
        now: &[V],
        next: &mut [V],
    ) -> Result<()> {
        let (count, longest) = (self.nodes.len(), imc.chain.longest_row);
        let chunk = 1 + CHUNK * count / (self.edges.items().len() * (1 + imc.axes()) + 1);
        watch::tick(1)?;
        for rows in (0..count).step_by(chunk).map(|first| first..count.min(first + chunk)) {
            watch::tick(CHUNK.min(rows.len() * longest))?;
            match imc.axes() {
                0 => self.rows::<0>(0, longest, rows, now, next),
                1 => self.rows::<1>(1, longest, rows, now, next),
                2 => self.rows::<2>(2, longest, rows, now, next),
                FEW => self.rows::<FEW>(FEW, longest, rows, now, next),
                axes => self.rows::<MANY>(axes, longest, rows, now, next),
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn rows<const AXES: usize>(
        &mut self,
        axes: usize,
        longest: usize,
        rows: std::ops::Range<usize>,
        now: &[V],
        next: &mut [V],
    ) {
        vectorized!(V, {
            let (axes, mut few_shares) = (if AXES == MANY { axes } else { AXES }, [V::zero(); FEW]);
            let rounding = V::splat(allowance(longest + (axes + 2).pow(2) + 8));
            for at in rows {
                let mut few = [V::zero(); FEW * (FEW + 2)];
                let space = if AXES == MANY {
                    &mut self.scratch[..]
                } else {
                    &mut few[..axes * (axes + 2)]
                };
                let (node, constant) = self.nodes[at];
                let mut row = Expanded::<V, AXES>::new(
                    &now[node as usize * (axes + 2)..][..axes + 2],
                    self.times[at],
                    space,
                );
                let (constant, varying) = self.edges.row(at).split_at(constant as usize);
                let target = |edge: &Edge| &now[edge.target() * (axes + 2)..][..axes + 2];
                for edge in constant {
                    row.add(&self.weights[edge.weight.index()], target(edge));
                }
                for edge in varying {
                    let weight = &self.weights[edge.weight.index()];
                    let differences = row.add(weight, target(edge));
                    row.add_terms(
                        weight,
                        &self.terms[self.spans[edge.weight.index()].clone()],
                        differences,
                    );
                }
                let shares =
                    if AXES == MANY { &mut self.shares[..] } else { &mut few_shares[..axes] };
                let terms = varying
                    .iter()
                    .flat_map(|edge| &self.terms[self.spans[edge.weight.index()].clone()]);
                row.collect(terms.map(|term| term.axis), shares);
                row.finish(rounding, &mut next[node as usize * (axes + 2)..][..axes + 2]);
            }
            for (share, &new) in self.shares.iter_mut().zip(&few_shares) {
                *share = *share + new;
            }
        })
    }
}

#[inline(always)]
fn largest<V: Lanes>(range: Interval<V>, factor: V) -> V {
    factor.if_positive(range.hi, range.lo) * factor
}

/// `sum w (h_t - h)` of one row, and a bound on `sum w (E_t - E)`.
struct Expanded<'a, V, const AXES: usize> {
    /// The value, the slopes and the error of the node.
    own: &'a [V],
    time: V,
    constant: V,
    /// By axis, as is the difference of the slopes across the last edge. They are 0 between rows.
    linear: &'a mut [V],
    tilt: &'a mut [V],
    quadratic: &'a mut [V],
    /// Bounds all that is in none of the coefficients.
    rest: V,
    drift: V,
}

impl<'a, V: Lanes, const AXES: usize> Expanded<'a, V, AXES> {
    #[inline(always)]
    fn new(own: &'a [V], time: V, space: &'a mut [V]) -> Self {
        let (linear, rest) = space.split_at_mut(own.len() - 2);
        let (tilt, quadratic) = rest.split_at_mut(own.len() - 2);
        Self {
            own,
            time,
            constant: V::zero(),
            linear,
            tilt,
            quadratic,
            rest: V::zero(),
            drift: V::zero(),
        }
    }

    /// Adds an edge at the centre of its weight. Returns the rise of the value, and the size of the tilt.
    #[inline(always)]
    fn add(&mut self, weight: &Scaled<V>, target: &[V]) -> (V, V) {
        let (axes, rise, mut steepness) = (self.linear.len(), target[0] - self.own[0], V::zero());
        for axis in 0..axes {
            let tilt = target[1 + axis] - self.own[1 + axis];
            (self.tilt[axis], steepness) =
                (tilt, if axis == 0 { tilt.abs() } else { steepness + tilt.abs() });
            self.linear[axis] = self.linear[axis] + weight.centre * tilt;
        }
        self.constant = self.constant + weight.centre * rise;
        self.rest = self.rest + weight.rest * (rise.abs() + steepness);
        self.drift = self.drift + largest(weight.range, target[1 + axes] - self.own[1 + axes]);
        (rise, steepness)
    }

    /// Adds what the last edge's weight has beyond its centre.
    #[inline(always)]
    fn add_terms(&mut self, weight: &Scaled<V>, terms: &[Term<V>], (rise, steepness): (V, V)) {
        let axes = self.linear.len();
        self.rest = self.rest + weight.curve * steepness;
        for term in terms {
            for i in if AXES == MANY { term.axis..term.axis + 1 } else { 0..AXES } {
                if i == term.axis {
                    self.linear[i] = self.linear[i] + term.linear * rise;
                    for j in 0..axes {
                        self.quadratic[i * axes + j] =
                            self.quadratic[i * axes + j] + term.linear * self.tilt[j];
                    }
                    self.quadratic[i * axes + i] =
                        self.quadratic[i * axes + i] + term.square * rise;
                }
            }
        }
    }

    /// Moves the quadratic terms into the rest. `touched` has the axes of the row's weights.
    #[inline(always)]
    fn collect(&mut self, touched: impl Iterator<Item = usize>, shares: &mut [V]) {
        let axes = self.linear.len();
        if AXES == MANY {
            for (i, j) in touched.flat_map(|i| (0..axes).map(move |j| (i, j))) {
                self.take(i, j, shares);
            }
        }
        for i in 0..AXES % MANY {
            for j in 0..=i {
                self.take(i, j, shares);
            }
        }
    }

    #[inline(always)]
    fn take(&mut self, i: usize, j: usize, shares: &mut [V]) {
        let axes = self.linear.len();
        let mut term = std::mem::replace(&mut self.quadratic[i * axes + j], V::zero());
        if i != j {
            term = term + std::mem::replace(&mut self.quadratic[j * axes + i], V::zero());
        }
        self.rest = self.rest + term.abs();
        let share = self.time * term.abs();
        shares[i] = shares[i] + share;
        shares[j] = shares[j] + share;
    }

    /// No error is negative, and the least weights sum to 1 at most. So the negative terms of the drift sum
    /// to no more than the old error, the others to no more than the new one, and `rounding` of those covers
    /// all sums of the error. Each new coefficient takes 2 additions more.
    #[inline(always)]
    fn finish(self, rounding: V, next: &mut [V]) {
        let (axes, time) = (self.linear.len(), self.time);
        next[0] = time.if_positive(self.own[0] + (self.constant + V::splat(FLOOR)), self.own[0]);
        let mut size = next[0].abs();
        for axis in 0..axes {
            let change = std::mem::replace(&mut self.linear[axis], V::zero());
            next[1 + axis] =
                time.if_positive(self.own[1 + axis] + (change + V::splat(FLOOR)), V::zero());
            size = size + next[1 + axis].abs();
        }
        let old = self.own[1 + axes];
        let error = old + self.drift + (self.rest + size * V::splat(allowance(1)));
        let margin = (error.abs() + old + old) * rounding + V::splat((1 + axes) as f64 * UNDERFLOW);
        next[1 + axes] = time.if_positive(error + margin, old);
    }
}
