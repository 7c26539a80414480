//! What the transformations did, as evidence for a certificate. Nothing here is trusted.

use super::algebra::Algebra;
use crate::error::Result;
use crate::model::{Edge, Role, StateId};
use crate::poly::{ParamId, PolyId, Polynomial};
use crate::watch::{Gather, List, copy_of};

/// What has become of a state.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fate {
    Dropped,
    /// It only passed a run on.
    Skipped,
    Became(StateId),
}

pub(crate) struct NewRow {
    pub(crate) edges: Vec<Edge>,
    pub(crate) reward: PolyId,
}

/// A state whose row was followed, and the targets at which the paths through it have ended.
pub(crate) type Passed = (StateId, Vec<StateId>);

pub(crate) struct Rewritten {
    /// It starts with the state that has got the row.
    pub(crate) passed: Vec<Passed>,
    /// If its loop was removed: 1 less that.
    pub(crate) leaving: Option<PolyId>,
    pub(crate) row: NewRow,
}

pub(crate) enum Entry {
    /// The fate of each old state, and the role of each new one.
    States(Vec<Fate>, Vec<Role>),
    /// The first rows of new states, and changes that all speak of the rows before any of them.
    Rows(Vec<NewRow>, Vec<Rewritten>),
}

/// The entries of one chain, with its weights.
pub(crate) struct Volume {
    pub(crate) entries: Vec<Entry>,
    algebra: Algebra,
}

impl Volume {
    /// A polynomial over the parameters, or else over [factors](Self::factor).
    pub(crate) fn weight(&self, id: PolyId) -> &Polynomial {
        self.algebra.get(id)
    }

    pub(crate) fn factor(&self, variable: ParamId) -> Option<&Polynomial> {
        self.algebra.factors.as_ref().map(|factors| factors.get(variable))
    }
}

/// Unless it is kept, it forgets all that it is told.
#[derive(Default)]
pub(super) struct Journal {
    pub(super) is_kept: bool,
    entries: Vec<Entry>,
    /// The entry in the making.
    added: Vec<NewRow>,
    changes: Vec<Rewritten>,
    passed: Vec<Passed>,
}

impl Journal {
    pub(super) fn new(is_kept: bool) -> Self {
        Self { is_kept, ..Self::default() }
    }

    pub(super) fn close(self, algebra: Algebra) -> Volume {
        Volume { entries: self.entries, algebra }
    }

    pub(super) fn states(&mut self, fates: Vec<Fate>, roles: Vec<Role>) -> Result<()> {
        self.entries.try_push(Entry::States(fates, roles))
    }

    pub(super) fn add(&mut self, edges: &[Edge], reward: PolyId) -> Result<()> {
        if self.is_kept {
            self.added.try_push(NewRow { edges: copy_of(edges)?, reward })
        } else {
            Ok(())
        }
    }

    pub(super) fn pass(
        &mut self,
        state: StateId,
        ends: impl Iterator<Item = StateId>,
    ) -> Result<()> {
        if self.is_kept { self.passed.try_push((state, ends.gather()?)) } else { Ok(()) }
    }

    /// `state` has got a row by the passes since the last change, which may leave out its own. It is no change
    /// without any pass, added state or removed loop.
    pub(super) fn change(
        &mut self,
        state: StateId,
        (edges, reward): (&[Edge], PolyId),
        (is_grouped, leaving): (bool, Option<PolyId>),
    ) -> Result<()> {
        let mut passed = std::mem::take(&mut self.passed);
        if !self.is_kept || passed.is_empty() && !is_grouped && leaving.is_none() {
            return Ok(());
        } else if passed.first().is_none_or(|first| first.0 != state) {
            passed.insert(0, (state, Vec::new()));
        }
        self.changes.try_push(Rewritten {
            passed,
            leaving,
            row: NewRow { edges: copy_of(edges)?, reward },
        })
    }

    /// Ends the entry in the making.
    pub(super) fn commit(&mut self) -> Result<()> {
        let (added, changes) = (std::mem::take(&mut self.added), std::mem::take(&mut self.changes));
        if changes.is_empty() { Ok(()) } else { self.entries.try_push(Entry::Rows(added, changes)) }
    }

    pub(super) fn discard(&mut self) {
        (self.added, self.changes, self.passed) = Default::default();
    }
}
