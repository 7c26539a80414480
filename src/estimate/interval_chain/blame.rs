//! Which parameter to split when the interval chain gives the bound.
//!
//! The interval chain overshoots where its policy sets one parameter high at some nodes and low at
//! others. So the share of a parameter grows with the part of its local slopes, weighted by visits,
//! that cancels in their sum. A parameter on which all nodes agree counts too: its better half is
//! soon proved, and the second-order bound needs the rest narrow.

use super::{IntervalChain, RobustSolver};
use crate::error::Result;
use crate::estimate::chain::WeightId;
use crate::estimate::lanes::{Lanes, ROUNDING, vectorized};
use crate::estimate::linear::{ByEdge, System};
use crate::watch;

/// How much a slope counts whether or not it cancels.
const AGREEING_WEIGHT: f64 = 2.0;

/// How much the slopes count that a collapsed end component hides.
const HIDDEN_WEIGHT: f64 = 0.3;

/// About what the check and the solver add to a value at each step. It bounds nothing, and only tells
/// when more digits are worth a try.
const SLACK_PER_VISIT: f64 = 64.0 * ROUNDING;

/// An edge inside a collapsed end component: the node that it is now in, and its weight.
pub(crate) type HiddenEdge = (usize, WeightId);

#[derive(Default)]
pub(crate) struct Blame<V> {
    /// By axis.
    pub(crate) shares: Vec<V>,
    /// By axis: the derivative of the value, for a step of one radius.
    pub(crate) slopes: Vec<V>,
    /// About how much of the bound is owed to rounding.
    pub(crate) slack: V,
    /// By axis: the sum of the absolute local slopes.
    strengths: Vec<V>,
    local: Vec<V>,
    touched: Vec<usize>,
    visits: Vec<V>,
}

impl<V: Lanes> Blame<V> {
    pub(crate) fn new(axes: usize) -> Result<Self> {
        watch::claim(4 * axes * size_of::<V>())?;
        let [shares, slopes, strengths, local] = [(); 4].map(|()| vec![V::zero(); axes]);
        Ok(Self { shares, slopes, strengths, local, ..Self::default() })
    }

    /// Sets the slopes and the slack, under the policy that `robust` has kept.
    pub(crate) fn measure(
        &mut self,
        imc: IntervalChain<V>,
        robust: &RobustSolver<V>,
        sign: f64,
    ) -> Result<()> {
        let mut visits = std::mem::take(&mut self.visits);
        let probabilities = ByEdge(&robust.policy);
        robust.factors.visits(System { chain: imc.chain, probabilities }, &mut visits)?;
        self.sum_slopes(imc, &robust.values, &visits, sign)?;
        vectorized!(V, {
            let mut traffic = V::zero();
            for node in imc.chain.inner() {
                traffic = traffic + visits[node] * robust.values[node].abs();
            }
            self.slack = traffic * V::splat(SLACK_PER_VISIT);
        });
        self.visits = visits;
        Ok(())
    }

    /// Sets the shares, after [`Self::measure`].
    pub(crate) fn share_out(&mut self, imc: IntervalChain<V>, values: &[V], hidden: &[HiddenEdge]) {
        vectorized!(V, {
            for (axis, share) in self.shares.iter_mut().enumerate() {
                *share = self.strengths[axis] * V::splat(1.0 + AGREEING_WEIGHT)
                    - self.slopes[axis].abs();
            }
            for node in imc.chain.inner() {
                self.blame_curves(imc, node, values, self.visits[node]);
            }
        });
        self.blame_collapsed(imc, values, hidden);
    }

    /// A curved weight varies even where it has no slope.
    #[inline(always)]
    fn blame_curves(&mut self, imc: IntervalChain<V>, node: usize, values: &[V], visits: V) {
        let edges = imc.chain.row(node).iter();
        let stakes = edges.map(
            #[inline(always)]
            |edge| (edge.weight, values[edge.target()] - values[node]),
        );
        for (weight, stake) in stakes.chain([(imc.chain.gains[node], V::splat(1.0))]) {
            if !imc.weights.table.is_affine(weight) {
                let (rest, parts) =
                    (imc.weights.rests[weight.index()], imc.weights.apportion(weight));
                for (&axis, parabola) in imc.weights.parabolas(weight) {
                    let curve = parabola.square.abs() + parts.of(rest, parabola);
                    let share = &mut self.shares[axis as usize];
                    *share = *share + visits * stake.abs() * curve;
                }
            }
        }
    }

    /// A collapsed end component may leave by its best exit, so all that it hides is to blame, by
    /// how much its exits differ.
    fn blame_collapsed(&mut self, imc: IntervalChain<V>, values: &[V], hidden: &[HiddenEdge]) {
        for component in hidden.chunk_by(|a, b| a.0 == b.0) {
            let node = component[0].0;
            let exits = imc.chain.row(node).iter().map(|edge| values[edge.target()]);
            let spread =
                exits.fold(V::zero(), |most, exit| most.guess_greater((values[node] - exit).abs()));
            let stake =
                self.visits[node] * spread * V::splat(HIDDEN_WEIGHT / component.len() as f64);
            for &(_, weight) in component {
                for (&axis, parabola) in imc.weights.parabolas(weight) {
                    let share = &mut self.shares[axis as usize];
                    *share = *share + stake * parabola.linear.abs();
                }
            }
        }
    }

    /// Sets `slopes` for a chain with these values and visits, whose rewards carry `sign`.
    pub(crate) fn sum_slopes(
        &mut self,
        imc: IntervalChain<V>,
        values: &[V],
        visits: &[V],
        sign: f64,
    ) -> Result<()> {
        vectorized!(V, {
            self.slopes.fill(V::zero());
            self.strengths.fill(V::zero());
            for node in imc.chain.inner() {
                watch::poll(node)?;
                imc.local_slopes(
                    (node, imc.chain.gains[node]),
                    values,
                    V::splat(sign),
                    #[inline(always)]
                    |axis, term| {
                        self.local[axis] = self.local[axis] + term;
                        self.touched.push(axis);
                    },
                );
                for axis in self.touched.drain(..) {
                    let slope = visits[node] * std::mem::replace(&mut self.local[axis], V::zero());
                    self.slopes[axis] = self.slopes[axis] + slope;
                    self.strengths[axis] = self.strengths[axis] + slope.abs();
                }
            }
            Ok(())
        })
    }
}
