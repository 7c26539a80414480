//! Counts the edges into each old state, to tell when a shortcut makes one unreachable.

use crate::error::Result;
use crate::model::{Edge, StateId};
use crate::transform::chain::Chain;
use crate::watch::{self, List, filled};

/// A state that loses its last edge takes its own edges with it. A cycle of such states stays
/// counted, which can only forgo a shortcut. A rewritten state is never lost, as a finished row
/// leads to it.
pub(super) struct Liveness {
    entries: Vec<u32>,
    claimed: Vec<bool>,
    stack: Vec<StateId>,
    work: usize,
    /// The edges removed, less those added.
    saved: i64,
}

impl Liveness {
    pub(super) fn new(chain: &Chain) -> Result<Self> {
        let mut entries = filled(0, chain.len())?;
        entries[chain.initial.index()] = 1;
        chain.rows.items().iter().for_each(|edge| entries[edge.target.index()] += 1);
        Ok(Self {
            entries,
            claimed: filled(false, chain.len())?,
            stack: Vec::new(),
            work: 0,
            saved: 0,
        })
    }

    /// Whether `state` has one entry, and has never been claimed before. A later shortcut, which runs
    /// over the rows as given, can bring it back, and must not earn another one by that.
    pub(super) fn claim(&mut self, state: StateId) -> bool {
        self.entries[state.index()] == 1
            && !std::mem::replace(&mut self.claimed[state.index()], true)
    }

    /// How many edges fewer the model has than at the start, or 0.
    pub(super) fn saved_edges(&self) -> u64 {
        self.saved.max(0) as u64
    }

    pub(super) fn add(&mut self, row: &[Edge], chain: &Chain) -> Result<()> {
        self.saved -= self.spread(row, chain, |entries| {
            *entries += 1;
            *entries == 1
        })?;
        Ok(())
    }

    /// Returns the number of edges visited since the last call.
    pub(super) fn remove(&mut self, row: &[Edge], chain: &Chain) -> Result<usize> {
        self.saved += self.spread(row, chain, |entries| {
            *entries -= 1;
            *entries == 0
        })?;
        Ok(std::mem::take(&mut self.work))
    }

    /// Applies `count` to the targets of `row`, and goes on from those for which it says so.
    /// Returns the number of edges.
    fn spread(
        &mut self,
        row: &[Edge],
        chain: &Chain,
        count: impl Fn(&mut u32) -> bool,
    ) -> Result<i64> {
        let before = self.work;
        self.stack.try_extend(row.iter().map(|edge| edge.target))?;
        while let Some(state) = self.stack.pop() {
            self.work += 1;
            watch::poll(self.work)?;
            if self.entries.get_mut(state.index()).is_some_and(&count) {
                self.stack.try_extend(chain.row(state).iter().map(|edge| edge.target))?;
            }
        }
        Ok((self.work - before) as i64)
    }
}
