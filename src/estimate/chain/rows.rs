//! Rows of weights with gains, and the ends in which they stop.

use super::ends::Ends;
use crate::error::Result;
use crate::graph::{Graph, Rows};
use crate::watch::List;

/// The node that stands for all target states.
pub(crate) const GOAL: usize = 0;
/// The node that stands for all states that have missed the target.
pub(crate) const FAIL: usize = 1;
/// The number of these terminal nodes. They have no edges.
pub(crate) const TERMINALS: usize = 2;
/// In a map of nodes: the node has no image.
pub(crate) const ABSENT: u32 = u32::MAX;

id_type! {
    /// A weight in its use as a probability or as a gain. It is enclosed once for each box.
    WeightId
}

impl WeightId {
    /// The gain 0.
    pub(crate) const NOTHING: Self = Self(0);
    /// Any probability at all: an exit of a collapsed end component.
    pub(crate) const FREE: Self = Self(1);
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Edge {
    pub(crate) target: u32,
    pub(crate) weight: WeightId,
}

impl Edge {
    #[inline(always)]
    pub(crate) fn target(self) -> usize {
        self.target as usize
    }
}

/// Nodes with their edges and gains, in any order after the terminals. A row may have several
/// edges into one node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct UnorderedChain {
    pub(crate) edges: Rows<Edge>,
    pub(crate) gains: Vec<WeightId>,
    pub(crate) initial: usize,
    pub(crate) ends: Ends,
    /// Whether a row may sum to 1 only at the well-defined points, so that guesses must rescale it.
    pub(crate) has_loose_rows: bool,
    /// Whether the values of all nodes count, and not just that of the initial one.
    pub(crate) keeps_all: bool,
}

impl UnorderedChain {
    /// Only the terminals.
    pub(crate) fn new(initial: usize, ends: Ends, has_loose_rows: bool) -> Result<Self> {
        let edges = Rows::collect(std::iter::repeat_n([], TERMINALS))?;
        let gains = vec![WeightId::NOTHING; TERMINALS];
        Ok(Self { edges, gains, initial, ends, has_loose_rows, keeps_all: false })
    }

    /// Only the terminals, for rows that are made from those of this chain.
    pub(crate) fn emptied(&self, initial: usize) -> Result<Self> {
        Ok(Self {
            keeps_all: self.keeps_all,
            ..Self::new(initial, self.ends, self.has_loose_rows)?
        })
    }

    /// The edges of a node. It has one row, where a state of an MDP would have one for each choice.
    #[inline(always)]
    pub(crate) fn row(&self, node: usize) -> &[Edge] {
        self.edges.row(node)
    }

    pub(crate) fn push(
        &mut self,
        edges: impl IntoIterator<Item = Edge>,
        gain: WeightId,
    ) -> Result<()> {
        self.edges.push_row(edges)?;
        self.gains.try_push(gain)
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.gains.len()
    }

    /// The edges that `keep` admits, by their node and their position among all edges.
    pub(crate) fn graph(&self, keep: impl Fn(usize, usize) -> bool) -> Result<Graph> {
        let keep = &keep;
        Graph::collect((0..self.len()).map(|node| {
            let kept = self.edges.span(node).filter(move |&at| keep(node, at));
            kept.map(|at| self.edges.items()[at].target)
        }))
    }
}
