//! An order of elimination by nested dissection (George and Liu). A level of a breadth-first search separates
//! the graph. It comes last, and the parts are ordered in the same way, so no entry fills in between them.

use super::Plan;
use crate::error::Result;
use crate::graph::Graph;
use crate::watch::{self, Gather, Grow, List, filled};

/// The factors may have so many entries in each triangle, which then take about a gigabyte on two threads.
const MAX_ENTRIES: usize = 16_000_000;
/// A part that is nested deeper is left as it is.
const MAX_DEPTH: u32 = 64;
/// The level of a node that has its place, or is in another part.
const APART: u32 = u32::MAX;
const UNSEEN: u32 = u32::MAX - 1;

pub(super) struct Dissection {
    /// With each edge in both directions, and without loops.
    graph: Graph,
    /// From the last node to the first.
    order: Vec<u32>,
    /// By node, in the current search.
    levels: Vec<u32>,
    /// The most levels that a search has had.
    pub(super) diameter: usize,
    /// Whether nearly all edges went both ways already.
    pub(super) is_symmetric: bool,
}

impl Dissection {
    pub(super) fn of(given: &Graph) -> Result<Self> {
        let (back, mut graph, mut row) = (given.reversed()?, Graph::default(), Vec::new());
        for node in 0..given.len() {
            row.try_extend(
                given
                    .row(node)
                    .iter()
                    .chain(back.row(node))
                    .filter(|&&it| it as usize != node)
                    .copied(),
            )?;
            row.sort_unstable();
            row.dedup();
            graph.push_row(row.drain(..))?;
        }
        let is_symmetric = 8 * graph.items().len() <= 9 * given.items().len();
        // A node with very many neighbours would leave a search only a few levels.
        let is_hub = |node: &u32| graph.span(*node as usize).len() > 10 * given.len().isqrt();
        let all = 0..given.len() as u32;
        let (order, others) =
            (all.clone().filter(is_hub).gather()?, all.filter(|it| !is_hub(it)).gather()?);
        let mut this =
            Self { levels: filled(APART, given.len())?, graph, order, diameter: 0, is_symmetric };
        let mut parts = Vec::new();
        this.add_components(&others, 0, &mut parts)?;
        while let Some((part, depth)) = parts.pop() {
            let rest = this.separate(part, depth)?;
            this.add_components(&rest, depth + 1, &mut parts)?;
        }
        Ok(this)
    }

    /// Each ends with a node that is far from its first.
    fn add_components(
        &mut self,
        nodes: &[u32],
        depth: u32,
        parts: &mut Vec<(Vec<u32>, u32)>,
    ) -> Result<()> {
        nodes.iter().for_each(|&node| self.levels[node as usize] = UNSEEN);
        for &node in nodes {
            if self.levels[node as usize] == UNSEEN {
                parts.try_push((self.search(node)?, depth))?;
            }
        }
        nodes.iter().for_each(|&node| self.levels[node as usize] = APART);
        Ok(())
    }

    /// The unseen nodes that `root` reaches, by their levels.
    fn search(&mut self, root: u32) -> Result<Vec<u32>> {
        let (mut found, mut done) = (vec![root], 0);
        self.levels[root as usize] = 0;
        while let Some(&node) = found.get(done) {
            let (row, level) = (self.graph.row(node as usize), self.levels[node as usize]);
            watch::tick(4 + row.len()).and_then(|()| found.room_for(row.len()))?;
            for &next in row {
                if self.levels[next as usize] == UNSEEN {
                    self.levels[next as usize] = level + 1;
                    found.push(next);
                }
            }
            done += 1;
        }
        Ok(found)
    }

    /// Places a separator of a connected part, or all of it. Returns the other nodes.
    fn separate(&mut self, part: Vec<u32>, depth: u32) -> Result<Vec<u32>> {
        part.iter().for_each(|&node| self.levels[node as usize] = UNSEEN);
        let found = self.search(part[part.len() - 1])?;
        let level = |node: u32| self.levels[node as usize];
        let layers = found.chunk_by(|&a, &b| level(a) == level(b)).gather()?;
        self.diameter = self.diameter.max(layers.len());
        // The best layer is small beside the product of what it separates.
        let (mut before, mut best, mut least) = (0, None, f64::INFINITY);
        for layer in layers.iter().filter(|_| depth < MAX_DEPTH) {
            let cost = layer.len() as f64 / (before * (found.len() - before - layer.len())) as f64;
            if cost < least {
                (best, least) = (Some(level(layer[0])), cost);
            }
            before += layer.len();
        }
        let separates = |&node: &u32| {
            let mut next = self.graph.row(node as usize).iter();
            best.is_none_or(|best| level(node) == best && next.any(|&it| level(it) == best + 1))
        };
        self.order.try_extend(found.iter().copied().filter(separates))?;
        let rest = found.iter().copied().filter(|it| !separates(it)).gather()?;
        found.iter().for_each(|&node| self.levels[node as usize] = APART);
        Ok(rest)
    }

    /// A node leads to its later neighbours, and to all that the nodes lead to which have it for their first.
    /// `None` if a factorisation would take more multiplications than `budget`.
    pub(super) fn plan(&self, budget: usize) -> Result<Option<Plan>> {
        let (order, mut position) =
            (self.order.iter().rev().copied().gather()?, filled(0, self.order.len())?);
        order.iter().zip(0..).for_each(|(&node, at)| position[node as usize] = at);
        let (mut children, mut taken_by) =
            (filled(Vec::new(), order.len())?, filled(APART, order.len())?);
        let (mut upper, mut row, mut work) = (Graph::default(), Vec::new(), 0_usize);
        for (&node, at) in order.iter().zip(0..) {
            let own = self.graph.row(node as usize).iter().map(|&next| position[next as usize]);
            let inherited = std::mem::take(&mut children[at as usize])
                .into_iter()
                .flat_map(|child| upper.row(child));
            let is_new = |&next: &u32| {
                next > at && std::mem::replace(&mut taken_by[next as usize], at) != at
            };
            row.try_extend(inherited.copied().chain(own).filter(is_new))?;
            row.sort();
            work += row.len() * row.len();
            if work >= budget || upper.items().len() > MAX_ENTRIES {
                return Ok(None);
            }
            row.first()
                .map(|&parent| children[parent as usize].try_push(at as usize))
                .transpose()?;
            watch::tick(4 * row.len()).and_then(|()| upper.push_row(row.drain(..)))?;
        }
        Plan::new(order, [upper.reversed()?, upper], work).map(Some)
    }
}
