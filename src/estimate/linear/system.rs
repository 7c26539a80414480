//! A chain with one probability on each edge.

use crate::estimate::chain::{Chain, Edge};
use crate::estimate::lanes::Lanes;

/// The probability of each edge.
pub(crate) trait Probabilities<V>: Copy {
    fn of(self, position: usize, edge: Edge) -> V;
}

#[derive(Clone, Copy)]
pub(crate) struct ByWeight<'a, V>(pub(crate) &'a [V]);

impl<V: Lanes> Probabilities<V> for ByWeight<'_, V> {
    #[inline(always)]
    fn of(self, _: usize, edge: Edge) -> V {
        self.0[edge.weight.index()]
    }
}

#[derive(Clone, Copy)]
pub(crate) struct ByEdge<'a, V>(pub(crate) &'a [V]);

impl<V: Lanes> Probabilities<V> for ByEdge<'_, V> {
    #[inline(always)]
    fn of(self, position: usize, _: Edge) -> V {
        self.0[position]
    }
}

/// A chain with probabilities on its edges.
#[derive(Clone, Copy)]
pub(crate) struct System<'a, P> {
    pub(crate) chain: &'a Chain,
    pub(crate) probabilities: P,
}

impl<'a, P: Copy + 'a> System<'a, P> {
    /// The target and probability of each edge out of `node`.
    #[inline(always)]
    pub(crate) fn row<V: Lanes>(self, node: usize) -> impl Iterator<Item = (usize, V)> + 'a
    where
        P: Probabilities<V>,
    {
        let edges = self.chain.row(node).iter().zip(self.chain.edges.span(node));
        edges.map(
            #[inline(always)]
            move |(&edge, at)| (edge.target(), self.probabilities.of(at, edge)),
        )
    }
}
