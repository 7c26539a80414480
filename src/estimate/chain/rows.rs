//! Rows of weights with gains, and the ends in which they stop.

use super::ends::{Ends, Sense};
use crate::error::Result;
use crate::estimate::lanes::Lanes;
use crate::graph::{Graph, Rows};
use crate::watch::{Gather, List};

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
    /// The same, as a scheduler picks: an edge to the node of one of a state's choices. A row has only these, or none.
    pub(crate) const CHOICE: Self = Self(2);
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
    /// Further nodes to start from. The value is the largest or the least of all.
    pub(crate) others: Vec<u32>,
    pub(crate) takes_largest: bool,
    pub(crate) ends: Ends,
    /// Whether a row may sum to 1 only at the well-defined points, so that guesses must rescale it.
    pub(crate) has_loose_rows: bool,
    /// Whether the values of all nodes count, and not just that of the initial one.
    pub(crate) keeps_all: bool,
    /// With a scheduler, the sense whose signed value it makes as large as it can.
    pub(crate) favours: Option<Sense>,
}

impl UnorderedChain {
    /// Only the terminals.
    pub(crate) fn new(initial: usize, ends: Ends, has_loose_rows: bool) -> Result<Self> {
        let edges = Rows::collect(std::iter::repeat_n([], TERMINALS))?;
        let gains = vec![WeightId::NOTHING; TERMINALS];
        let (others, takes_largest, keeps_all) = (Vec::new(), true, false);
        Ok(Self {
            edges,
            gains,
            initial,
            others,
            takes_largest,
            ends,
            has_loose_rows,
            keeps_all,
            favours: None,
        })
    }

    /// Only the terminals, for rows that are made from those of this chain.
    pub(crate) fn emptied(&self, mut starts: impl Iterator<Item = u32>) -> Result<Self> {
        let new = Self::new(
            starts.next().map_or(FAIL, |first| first as usize),
            self.ends,
            self.has_loose_rows,
        )?;
        Ok(Self {
            others: starts.gather()?,
            takes_largest: self.takes_largest,
            keeps_all: self.keeps_all,
            favours: self.favours,
            ..new
        })
    }

    #[inline(always)]
    pub(crate) fn starts(&self) -> impl Iterator<Item = usize> + Clone {
        [self.initial].into_iter().chain(self.others.iter().map(|&node| node as usize))
    }

    /// Whether the signed value is the largest of those of the starts, and not the least.
    #[inline(always)]
    pub(crate) fn takes_worst(&self, sense: Sense) -> bool {
        self.takes_largest == (sense == Sense::Upper)
    }

    /// A bound on the signed value, from one on that of each start. It is not finite if it is no bound.
    #[inline(always)]
    pub(crate) fn bound_from<V: Lanes>(&self, sense: Sense, bound_of: impl Fn(usize) -> V) -> V {
        let first = bound_of(self.initial);
        let mut bound = if self.takes_worst(sense) {
            first
        } else {
            first.tighter_upper(V::splat(f64::INFINITY))
        };
        for &node in &self.others {
            let next = bound_of(node as usize);
            bound = if self.takes_worst(sense) {
                bound.greater(next)
            } else {
                next.tighter_upper(bound)
            };
        }
        bound
    }

    /// Whether one scheduler is enough for a bound in this sense. Else it must hold for all.
    #[inline(always)]
    pub(crate) fn opposes(&self, sense: Sense) -> bool {
        self.favours == Some(sense.opposite())
    }

    #[inline(always)]
    pub(crate) fn is_choice(&self, node: usize) -> bool {
        self.favours.is_some()
            && self.row(node).first().is_some_and(|edge| edge.weight == WeightId::CHOICE)
    }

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
