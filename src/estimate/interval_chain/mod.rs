//! The paper's interval Markov chain, or iMC: each weight is replaced by its range on a box, and
//! each row picks its distribution within those. That includes the chain of every well-defined point.

mod blame;
pub(super) mod check;
pub(super) mod exact;
mod modular;
mod residues;
mod robust;
pub(super) mod row;

pub(super) use self::blame::{Blame, HiddenEdge};
use self::check::Problem;
pub(super) use self::robust::RobustSolver;
use super::chain::{Chain, WeightId};
use super::lanes::{Lanes, Mask};
use super::linear::{ByWeight, System};
use super::substitution::Substitution;

/// By this share residuals may be overrated, to save rounds.
const RESIDUAL_TOLERANCE: f64 = 1.0 / 128.0;

/// A chain with its weights on the current boxes.
#[derive(Clone, Copy)]
pub(crate) struct IntervalChain<'a, V> {
    pub(crate) chain: &'a Chain,
    pub(crate) weights: &'a Substitution<V>,
}

impl<'a, V: Lanes> IntervalChain<'a, V> {
    /// The problem of totalling `gains`, with both ends at 0, and not tight to the last digit.
    pub(crate) fn problem(self, gains: &'a [V], lanes: Mask) -> Problem<'a, V> {
        let Self { chain, weights: Substitution { ranges, table, .. } } = self;
        let tight = Problem::new(chain, (ranges, &table.is_constant), gains, [V::zero(); 2]);
        Problem { tolerance: RESIDUAL_TOLERANCE, lanes, ..tight }
    }

    pub(crate) fn at_centre(&self) -> System<'a, ByWeight<'a, V>> {
        System { chain: self.chain, probabilities: ByWeight(&self.weights.centres) }
    }

    #[inline(always)]
    pub(crate) fn axes(&self) -> usize {
        self.weights.sides.len()
    }

    /// Gives `add` the terms of the local derivative `r' + sum_t P'_t (x_t - x_node)`, by axis. The node has
    /// the gain `r`.
    #[inline(always)]
    pub(crate) fn local_slopes(
        &self,
        (node, gain): (usize, WeightId),
        x: &[V],
        sign: V,
        mut add: impl FnMut(usize, V),
    ) {
        for (&axis, parabola) in self.weights.parabolas(gain) {
            add(axis as usize, sign * parabola.linear);
        }
        for edge in self.chain.row(node) {
            for (&axis, parabola) in self.weights.parabolas(edge.weight) {
                add(axis as usize, parabola.linear * (x[edge.target()] - x[node]));
            }
        }
    }
}
