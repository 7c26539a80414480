//! **The check that makes a bound sound.** Values `x` pass if, rounded outward,
//!
//! ```text
//! x_s > gain_s + sum_t P_st x_t
//! ```
//!
//! at every node of a cycle, and `>=` at the others, for every distribution `P_s` within the ranges.
//! Then `x` bounds the expected total of the signed gains in every chain within the ranges, however
//! `x` was found:
//!
//! - If a chain reaches an end almost surely, unrolling the inequality gives `x >=` its total.
//! - If it has a closed class, averaging the inequality over the stationary distribution shows that
//!   the mean gain there is negative. Probabilities have no gains, and upper bounds on rewards have
//!   no negative ones, so then there is no such class. For a lower bound on a reward, a chain that
//!   reaches such a class has an infinite reward, also in total, which meets every lower bound.
//!
//! In an MDP, a state with several choices is a node whose `x` must exceed that of each of them. Then the
//! chain of every scheduler without memory passes, and one of those is optimal. Where one scheduler is
//! enough, only its choice is looked at.
//!
//! So end components can make the check fail, but never make it lie. Residuals and derivatives are
//! gains of either sign; [`second_order`](crate::estimate::second_order) has their arguments.
//!
//! **It needs one thing of its caller:** no edge may lead to an end of infinite value, as the check
//! takes that end for 0. The [support analysis](crate::estimate::chain::support) removes such edges,
//! and a chain that [has one](crate::estimate::Lifting::has_infinite_end) never comes here without it.

use super::row::{Ranking, Row, best_choice, padded};
use crate::estimate::chain::Chain;
use crate::estimate::lanes::{Lanes, Mask};
use crate::estimate::linear::Factors;
use crate::number::Interval;

/// Those for which a bound is to hold. One is given by the probability of each edge.
#[derive(Clone, Copy)]
pub(crate) enum Schedulers<'a, V> {
    /// With one that is a good start.
    All(Option<&'a [V]>),
    One(&'a [V]),
}

impl<'a, V> Schedulers<'a, V> {
    /// The probabilities of a node's choices, unless all of them count.
    #[inline(always)]
    pub(crate) fn fixed(self, chain: &Chain, node: usize) -> Option<&'a [V]> {
        if let Self::One(policy) = self { Some(&policy[chain.edges.span(node)]) } else { None }
    }
}

/// The one problem that is solved: rows of weights with gains, and values at the ends.
#[derive(Clone, Copy)]
pub(crate) struct Problem<'a, V> {
    /// None of its edges leads to an end of infinite value.
    pub(crate) chain: &'a Chain,
    /// By weight: encloses the probability at every well-defined point.
    pub(crate) ranges: &'a [Interval<V>],
    /// By weight.
    pub(crate) is_constant: &'a [bool],
    /// By node: an upper bound on the signed gain.
    pub(crate) gains: &'a [V],
    /// The signed values of the two terminals.
    pub(crate) ends: [V; 2],
    /// By this share the gains may be overrated, to save rounds.
    pub(crate) tolerance: f64,
    pub(crate) lanes: Mask,
    pub(crate) schedulers: Schedulers<'a, V>,
    /// The search is given up where the initial node's value will exceed this.
    pub(crate) useful: V,
    /// By edge: an upper bound on the signed gain of a choice. It is empty if they have none.
    pub(crate) premiums: &'a [V],
    /// The factors of some chain within the ranges, to search with.
    pub(crate) nearby: Option<&'a Factors<V>>,
}

impl<'a, V: Lanes> Problem<'a, V> {
    /// For the first lane and all schedulers, and as tight as can be.
    pub(crate) fn new(
        chain: &'a Chain,
        (ranges, is_constant): (&'a [Interval<V>], &'a [bool]),
        gains: &'a [V],
        ends: [V; 2],
    ) -> Self {
        let (schedulers, useful) = (Schedulers::All(None), V::splat(f64::INFINITY));
        Self {
            chain,
            ranges,
            is_constant,
            gains,
            ends,
            tolerance: 0.0,
            lanes: 1,
            schedulers,
            useful,
            premiums: &[],
            nearby: None,
        }
    }
    /// Bellman's backup: an upper bound on `gain + sum_t P_t x_t - origin` over all that `node` can
    /// do. With an origin of 0, that is a value with which a node outside of cycles passes.
    /// `choose` gets each edge's position with its probability in the best distribution.
    #[inline(always)]
    pub(super) fn backup(
        &self,
        (node, x): (usize, &[V]),
        origin: V,
        ranking: &mut Ranking<V>,
        mut choose: impl FnMut(usize, V),
    ) -> V {
        if self.chain.is_choice(node) {
            let (edges, gain) = (self.chain.row(node), self.gains[node]);
            let premiums = self.premiums.get(self.chain.edges.span(node));
            let best = best_choice(
                edges,
                self.schedulers.fixed(self.chain, node),
                #[inline(always)]
                |at| {
                    let (gain, rise) =
                        (premiums.map_or(gain, |it| gain + it[at]), x[edges[at].target()] - origin);
                    padded(gain + rise, gain.abs() + rise.abs(), 1)
                },
            );
            (0..edges.len()).for_each(
                #[inline(always)]
                |at| choose(at, best.share(at)),
            );
            return best.value;
        }
        self.row(node, x).maximize(self.gains[node], origin, ranking, choose)
    }

    /// The lanes in which a node of a cycle passes, and its excess. A NaN never passes.
    #[inline(always)]
    pub(super) fn check(
        &self,
        (node, x): (usize, &[V]),
        ranking: &mut Ranking<V>,
        choose: impl FnMut(usize, V),
    ) -> (Mask, V) {
        let excess = self.backup((node, x), x[node], ranking, choose);
        (V::zero().above(excess), excess)
    }

    #[inline(always)]
    pub(crate) fn row(&self, node: usize, values: &'a [V]) -> Row<'a, V> {
        let edges = self.chain.row(node);
        let is_constant = edges.iter().all(|edge| self.is_constant[edge.weight.index()]);
        Row { edges, ranges: self.ranges, values, is_constant }
    }
}
