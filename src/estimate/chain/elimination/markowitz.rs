//! An order of elimination in which the next node always has the least product of predecessors and successors
//! (Markowitz's rule). It follows the directions of the edges, and takes as long as a factorisation.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::Plan;
use crate::error::Result;
use crate::graph::Graph;
use crate::watch::{self, Gather, Grow, List, filled};

/// Their matrix of bits takes 32 MB. It is made only once the work so far is as much as that of clearing it.
const MAX_MATRIX_NODES: usize = 1 << 14;

/// `None` if a factorisation would take more multiplications than `budget`.
pub(super) fn plan(graph: &Graph, budget: usize) -> Result<Option<Plan>> {
    let mut rest = Remainder::new(graph)?;
    let mut queue = BinaryHeap::from((0..graph.len() as u32).map(|n| rest.key(n)).gather()?);
    let (mut order, mut work) = (Vec::new(), 0);
    let (mut predecessors, mut successors) = (Graph::default(), Graph::default());
    while let Some(key @ Reverse((cost, node))) = queue.pop() {
        watch::tick(32)?;
        if rest.is_gone[node as usize] || key != rest.key(node) {
            continue;
        }
        work += cost;
        if work + cost * (graph.len() - order.len()) / 3 >= budget {
            return Ok(None);
        }
        let left = graph.len() - order.len();
        if matches!(rest.edges, Edges::Hashed(_))
            && left <= MAX_MATRIX_NODES
            && work > left * left / 64
        {
            rest.switch_to_matrix()?;
        }
        let (from, to) = rest.eliminate(node)?;
        queue.room_for(from.len() + to.len())?;
        queue.extend(from.iter().chain(&to).map(|&neighbour| rest.key(neighbour)));
        predecessors.push_row(from)?;
        successors.push_row(to)?;
        order.try_push(node)?;
    }
    let mut position = filled(0, graph.len())?;
    order.iter().zip(0..).for_each(|(&node, at)| position[node as usize] = at);
    let renumbered = |rows: &Graph| rows.map(|&node| position[node as usize]);
    let (lower, upper) =
        (renumbered(&predecessors)?.reversed()?, renumbered(&successors)?.sorted()?);
    Plan::new(order, [lower, upper], work).map(Some)
}

/// A set of edges. A matrix of bits is much faster, and serves once few nodes are left. Each has a place in it.
enum Edges {
    Hashed(FxHashSet<(u32, u32)>),
    Matrix { places: Vec<u32>, size: usize, bits: Vec<u64> },
}

impl Edges {
    /// An empty matrix for the nodes that are not gone.
    fn matrix(is_gone: &[bool]) -> Result<Self> {
        let mut size = 0;
        let place = |&is_gone: &bool| (size as u32, size += usize::from(!is_gone)).0;
        let places = is_gone.iter().map(place).gather()?;
        Ok(Self::Matrix { places, size, bits: filled(0, (size * size).div_ceil(64))? })
    }

    /// Whether it is new.
    #[inline]
    fn insert(&mut self, from: u32, to: u32) -> Result<bool> {
        match self {
            Self::Hashed(set) => set.room_for(1).map(|()| set.insert((from, to))),
            Self::Matrix { places, size, bits } => {
                let at = places[from as usize] as usize * *size + places[to as usize] as usize;
                let (word, bit) = (&mut bits[at / 64], 1 << (at % 64));
                let is_new = *word & bit == 0;
                if is_new {
                    *word |= bit;
                }
                Ok(is_new)
            }
        }
    }
}

/// The graph on the nodes that are not yet eliminated. Its lists may still name the others.
struct Remainder {
    edges: Edges,
    into: Vec<Neighbours>,
    out_of: Vec<Neighbours>,
    is_gone: Vec<bool>,
}

#[derive(Clone, Default)]
struct Neighbours {
    nodes: Vec<u32>,
    live: usize,
}

impl Remainder {
    fn new(graph: &Graph) -> Result<Self> {
        let empty = || filled(Neighbours::default(), graph.len());
        let (edges, is_gone) = (Edges::Hashed(FxHashSet::default()), filled(false, graph.len())?);
        let mut rest = Self { edges, into: empty()?, out_of: empty()?, is_gone };
        for (row, from) in graph.iter().zip(0..) {
            rest.connect(from, row)?;
        }
        Ok(rest)
    }

    fn switch_to_matrix(&mut self) -> Result<()> {
        self.edges = Edges::matrix(&self.is_gone)?;
        for (list, from) in self.out_of.iter().zip(0..) {
            watch::tick(1 + list.nodes.len())?;
            for &to in list.nodes.iter().filter(|&&to| !self.is_gone[to as usize]) {
                self.edges.insert(from, to)?;
            }
        }
        Ok(())
    }

    fn key(&self, node: u32) -> Reverse<(usize, u32)> {
        Reverse((self.into[node as usize].live * self.out_of[node as usize].live, node))
    }

    fn connect(&mut self, from: u32, targets: &[u32]) -> Result<()> {
        watch::tick(1 + 8 * targets.len())?;
        for &to in targets {
            if from == to || !self.edges.insert(from, to)? {
                continue;
            }
            for (list, other) in
                [(&mut self.out_of[from as usize], to), (&mut self.into[to as usize], from)]
            {
                list.nodes.try_push(other)?;
                list.live += 1;
            }
        }
        Ok(())
    }

    /// Returns the node's predecessors and successors.
    fn eliminate(&mut self, node: u32) -> Result<(Vec<u32>, Vec<u32>)> {
        self.is_gone[node as usize] = true;
        let [from, to] = [&mut self.into, &mut self.out_of].map(|lists| {
            let mut nodes = std::mem::take(&mut lists[node as usize].nodes);
            nodes.retain(|&other| !self.is_gone[other as usize]);
            nodes
        });
        to.iter().for_each(|&successor| self.into[successor as usize].live -= 1);
        for &predecessor in &from {
            self.out_of[predecessor as usize].live -= 1;
            self.connect(predecessor, &to)?;
        }
        Ok((from, to))
    }
}
