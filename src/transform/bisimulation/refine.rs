//! Partition refinement for the states that reach a cycle.
//!
//! A *splitter* is a block; every block is split by its states' total weights into it. When a
//! block that has served splits, its largest part need not serve: the weight into that part is the
//! weight into the whole less the weights into the others. So a state is in `log n` splitters at
//! most, and the work is `O(m log n)` additions, beside the sorting of the parts.

use super::partition::Partition;
use crate::error::Result;
use crate::graph::Rows;
use crate::model::Edge;
use crate::poly::PolyId;
use crate::transform::algebra::Algebra;
use crate::watch::{self, Grow, List, filled};

/// The coarsest lumping that keeps states with different `keys` apart, as a leader for each state.
/// `entries` lists the edges into each state, with their sources for targets. States with equal
/// keys have equal total weights.
pub(super) fn refine(
    entries: &Rows<Edge>,
    keys: &[u32],
    algebra: &mut Algebra,
) -> Result<Vec<u32>> {
    if keys.is_empty() {
        return Ok(Vec::new());
    }
    let mut partition = Partition::new(keys)?;
    let mut splitters = Splitters { stack: Vec::new(), is_waiting: filled(false, keys.len())? };
    splitters.stack.room_for(keys.len())?;
    splitters.add_parts(&partition, 0, 1);
    let mut totals = Totals::new(keys.len())?;
    let mut touched = Vec::new();
    while let Some(splitter) = splitters.pop() {
        for &member in partition.members(splitter) {
            watch::tick(8 + entries.span(member as usize).len())?;
            entries.row(member as usize).iter().try_for_each(|&edge| totals.add(edge))?;
        }
        totals.finish(algebra)?;
        let entering =
            totals.sources.iter().filter(|&&s| totals.weights[s as usize] != PolyId::ZERO);
        touched.try_extend(entering.filter_map(|&source| partition.mark(source)))?;
        for block in touched.drain(..) {
            let first_new = partition.block_count();
            partition.split(block, &totals.weights);
            splitters.add_parts(&partition, block, first_new);
        }
        totals.clear();
    }
    partition.leaders()
}

/// The blocks that have yet to serve as splitters.
struct Splitters {
    stack: Vec<u32>,
    is_waiting: Vec<bool>,
}

impl Splitters {
    /// Takes note that the blocks from `first_new` on were split off `block`.
    fn add_parts(&mut self, partition: &Partition, block: u32, first_new: u32) {
        let parts = (first_new..partition.block_count()).chain([block]);
        let spared = match self.is_waiting[block as usize] {
            true => Some(block),
            false => parts.clone().max_by_key(|&part| partition.members(part).len()),
        };
        for part in parts.filter(|&part| Some(part) != spared) {
            self.is_waiting[part as usize] = true;
            self.stack.push(part);
        }
    }

    fn pop(&mut self) -> Option<u32> {
        self.stack.pop().inspect(|&block| self.is_waiting[block as usize] = false)
    }
}

/// The total weight of each state into one splitter.
struct Totals {
    weights: Vec<PolyId>,
    /// The states with an edge into it.
    sources: Vec<u32>,
    /// Their edges after the first.
    further: Vec<Edge>,
}

impl Totals {
    fn new(count: usize) -> Result<Self> {
        Ok(Self { weights: filled(PolyId::ZERO, count)?, sources: Vec::new(), further: Vec::new() })
    }

    fn add(&mut self, edge: Edge) -> Result<()> {
        let total = &mut self.weights[edge.target.index()];
        if *total != PolyId::ZERO {
            self.further.try_push(edge)?;
        } else if edge.weight != PolyId::ZERO {
            *total = edge.weight;
            self.sources.try_push(edge.target.0)?;
        }
        Ok(())
    }

    fn finish(&mut self, algebra: &mut Algebra) -> Result<()> {
        algebra.merge(&mut self.further)?;
        for edge in self.further.drain(..) {
            let total = &mut self.weights[edge.target.index()];
            *total = algebra.add(*total, edge.weight)?;
        }
        Ok(())
    }

    fn clear(&mut self) {
        self.sources.drain(..).for_each(|source| self.weights[source as usize] = PolyId::ZERO);
    }
}
