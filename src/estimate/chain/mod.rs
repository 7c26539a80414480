//! The graph that the solvers work on: flat, and numbered so that successors come first.

pub(super) mod elimination;
mod ends;
mod rows;
pub(super) mod support;

use std::ops::Range;

use self::elimination::{Effort, Elimination};
pub(crate) use self::ends::{End, Endless, Ends, Sense};
pub(crate) use self::rows::{ABSENT, Edge, FAIL, GOAL, TERMINALS, UnorderedChain, WeightId};
use crate::error::Result;
use crate::graph::Graph;
use crate::watch::{self, Gather, Grow, List, filled};

const MAX_SWEEPS: usize = 32;
/// The multiplications of a dear factorisation: in all, and for each entry.
const DEAR_WORK: (usize, usize) = (4_000_000, 20);

/// Consecutive nodes that are solved together.
#[derive(Debug)]
pub(crate) struct Block {
    pub(crate) nodes: Range<usize>,
    pub(crate) scheme: Scheme,
}

impl Block {
    /// Whether its factorisation takes milliseconds, and far longer than a solve. That is then mostly work on
    /// dense rows, which fills the vector registers with one box.
    pub(crate) fn is_dear(&self) -> bool {
        matches!(&self.scheme, Scheme::Direct(it) if it.work > DEAR_WORK.0.max(DEAR_WORK.1 * it.entries()))
    }
}

#[derive(Debug)]
pub(crate) enum Scheme {
    /// No cycle: every edge leads to a lower node.
    Sweep,
    /// One strongly connected component, numbered in the order of its elimination.
    Direct(Elimination),
    /// One strongly connected component, whose elimination would fill in too much.
    Iterative,
}

/// The part of an [`UnorderedChain`] that counts, ready to be solved.
#[derive(Debug)]
pub(crate) struct Chain {
    unordered: UnorderedChain,
    pub(crate) blocks: Vec<Block>,
    /// For each node of the unordered chain, its number here or [`ABSENT`].
    pub(crate) numbering: Vec<u32>,
    /// The entries of all eliminations together.
    pub(crate) fill: usize,
    pub(crate) has_dear_block: bool,
    pub(crate) longest_row: usize,
    /// With a scheduler: the nodes of each block, in an order in which few edges lead to a later one.
    pub(crate) upward: Vec<u32>,
}

impl std::ops::Deref for Chain {
    type Target = UnorderedChain;
    #[inline(always)]
    fn deref(&self) -> &UnorderedChain {
        &self.unordered
    }
}

impl Chain {
    pub(crate) fn new(given: &UnorderedChain, effort: Effort) -> Result<Self> {
        let graph = given.graph(|_, _| true)?;
        let (mut order, mut numbering) = (Vec::<u32>::new(), filled(ABSENT, given.len())?);
        order.room_for(given.len())?;
        let (mut blocks, mut fill) = (Vec::<Block>::new(), 0);
        let others = (0..if given.keeps_all { given.len() } else { 0 })
            .filter(|&at| !given.row(at).is_empty());
        let components =
            graph.components([GOAL, FAIL].into_iter().chain(given.starts()).chain(others))?;
        for members in components.iter() {
            let nodes = order.len()..order.len() + members.len();
            watch::poll(nodes.start)?;
            members
                .iter()
                .zip(nodes.clone())
                .for_each(|(&m, at)| numbering[m as usize] = at as u32);
            order.extend(members);
            if nodes.start < TERMINALS {
                continue;
            }
            let scheme =
                if members.len() == 1 && !graph.row(members[0] as usize).contains(&members[0]) {
                    Scheme::Sweep
                } else {
                    let inside = component_graph(&graph, members, &numbering, nodes.start)?;
                    Elimination::plan(&inside, fill, effort)?.map_or(Scheme::Iterative, |plan| {
                        for (&local, at) in plan.order.iter().zip(nodes.clone()) {
                            order[at] = members[local as usize];
                            numbering[order[at] as usize] = at as u32;
                        }
                        fill += plan.elimination.entries();
                        Scheme::Direct(plan.elimination)
                    })
                };
            match (blocks.last_mut(), &scheme) {
                (Some(Block { nodes: last, scheme: Scheme::Sweep }), Scheme::Sweep) => {
                    last.end += 1
                }
                _ => blocks.try_push(Block { nodes, scheme })?,
            }
        }
        let mut unordered = given.emptied(given.starts().map(|start| numbering[start]))?;
        for &old in &order[TERMINALS..] {
            let edges = given.row(old as usize).iter();
            let renumbered = edges.map(|&edge| Edge { target: numbering[edge.target()], ..edge });
            unordered.push(renumbered, given.gains[old as usize])?;
        }
        let longest_row = unordered.edges.iter().map(<[Edge]>::len).max().unwrap_or(0);
        let upward = components
            .items()
            .iter()
            .filter(|_| given.favours.is_some())
            .map(|&old| numbering[old as usize])
            .gather()?;
        let has_dear_block = blocks.iter().any(Block::is_dear);
        Ok(Self { unordered, blocks, numbering, fill, has_dear_block, longest_row, upward })
    }

    /// In the given order, for a solver that only takes steps.
    pub(crate) fn unsorted(unordered: UnorderedChain) -> Result<Self> {
        let blocks = vec![Block { nodes: TERMINALS..unordered.len(), scheme: Scheme::Sweep }];
        let longest_row = unordered.edges.iter().map(<[Edge]>::len).max().unwrap_or(0);
        Ok(Self {
            numbering: (0..unordered.len() as u32).gather()?,
            unordered,
            blocks,
            fill: 0,
            has_dear_block: false,
            longest_row,
            upward: Vec::new(),
        })
    }

    /// The nodes that are not terminal.
    #[inline(always)]
    pub(crate) fn inner(&self) -> Range<usize> {
        TERMINALS..self.len()
    }

    /// How many sweeps over a cyclic block cost about as much as solving it.
    pub(crate) fn sweeps_per_solve(&self, block: &Block) -> usize {
        let edges = self.edges.rows(block.nodes.clone()).len();
        match &block.scheme {
            Scheme::Direct(elimination) => {
                (1 + (elimination.work + 2 * elimination.entries()) / (4 * edges)).min(MAX_SWEEPS)
            }
            _ => MAX_SWEEPS,
        }
    }

    /// The work of one solve, in passes over an edge.
    pub(crate) fn cost(&self) -> usize {
        let solve = |block: &Block| match &block.scheme {
            Scheme::Sweep => 0,
            Scheme::Direct(elimination) => elimination.work / 2 + 2 * elimination.entries(),
            Scheme::Iterative => 100 * block.nodes.len(),
        };
        self.edges.items().len() + self.blocks.iter().map(solve).sum::<usize>()
    }
}

/// The edges among `members`, which are numbered from `first` on and are the last numbered so far.
fn component_graph(
    graph: &Graph,
    members: &[u32],
    numbering: &[u32],
    first: usize,
) -> Result<Graph> {
    Graph::collect(members.iter().map(|&member| {
        let targets = graph.row(member as usize).iter().map(|&to| numbering[to as usize]);
        targets.filter_map(|to| to.checked_sub(first as u32))
    }))
}
