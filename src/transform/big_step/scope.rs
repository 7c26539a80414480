//! Finding the sub-model for a root and a parameter, from the graph alone.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::layout::{Kind, Layout};
use super::{Meter, Root};
use crate::error::Result;
use crate::model::{Edge, StateId};
use crate::poly::ParamId;
use crate::transform::chain::Chain;
use crate::watch::{Grow, List, filled};

/// What the current search knows about a state.
#[derive(Clone, Copy, Default)]
struct Visit {
    /// The search that this is about.
    search: u64,
    is_inner: bool,
    is_exit: bool,
    /// The degree of the paths to it.
    degree: u32,
}

/// Room for one search after another.
pub(super) struct Search {
    visits: Vec<Visit>,
    number: u64,
    waiting: BinaryHeap<Reverse<(u32, StateId)>>,
    exits: usize,
    inner: Vec<StateId>,
    /// For each inner state, the number of exits if the sub-model ended just before it.
    widths: Vec<usize>,
}

impl Search {
    pub(super) fn new(states: usize) -> Result<Self> {
        Ok(Self {
            visits: filled(Visit::default(), states)?,
            number: 0,
            waiting: BinaryHeap::new(),
            exits: 0,
            inner: Vec::new(),
            widths: Vec::new(),
        })
    }

    /// The states to skip, in topological order. There are none unless the parameter occurs in
    /// two states, the root included.
    pub(super) fn find(
        &mut self,
        root: &Root,
        parameter: ParamId,
        chain: &Chain,
        layout: &Layout,
        meter: &mut Meter,
    ) -> Result<&[StateId]> {
        (self.number, self.exits) = (self.number + 1, 0);
        self.waiting.clear();
        self.inner.clear();
        self.widths.clear();
        self.follow(root.state, &root.row, layout.degree(root.state), parameter, layout)?;
        while let Some(Reverse((_, state))) = self.waiting.pop() {
            self.widths.try_push(self.exits + self.waiting.len() + 1)?;
            let degree = self.visits[state.index()].degree.saturating_add(layout.degree(state));
            if degree > meter.budget.degree || meter.is_empty() {
                meter.was_limited = true;
                self.end_where_narrow();
                break;
            }
            self.inner.try_push(state)?;
            self.follow(state, chain.row(state), degree, parameter, layout)?;
            meter.spend(chain.row(state).len())?;
        }
        let inner = self.inner.iter().filter(|&&state| layout.kind(state) != Kind::Constant);
        let occurrences = inner.take(2).count() + usize::from(layout.degree(root.state) > 0);
        Ok(if occurrences > 1 { &self.inner } else { &[] })
    }

    fn follow(
        &mut self,
        from: StateId,
        row: &[Edge],
        degree: u32,
        over: ParamId,
        layout: &Layout,
    ) -> Result<()> {
        self.waiting.room_for(row.len())?;
        for &Edge { target, .. } in row {
            let visit = &mut self.visits[target.index()];
            if visit.search != self.number {
                *visit = Visit { search: self.number, ..Visit::default() };
            }
            if layout.continues(from, target) && layout.gamma(target).contains(&over) {
                visit.degree = visit.degree.max(degree);
                if !std::mem::replace(&mut visit.is_inner, true) {
                    self.waiting.push(Reverse((layout.position(target), target)));
                }
            } else if !std::mem::replace(&mut visit.is_exit, true) {
                self.exits += 1;
            }
        }
        Ok(())
    }

    /// Every exit becomes a root in its turn, so a sub-model that a budget cuts short ends at the
    /// point in its second half where it has the fewest.
    fn end_where_narrow(&mut self) {
        let ends = self.inner.len().div_ceil(2)..self.widths.len();
        if let Some(end) = ends.rev().min_by_key(|&end| self.widths[end]) {
            self.inner.truncate(end);
        }
    }
}
