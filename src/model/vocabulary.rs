//! What the source of a model knows beyond its labels: variables, constants, formulas, properties.

use std::sync::Arc;

use super::{Property, StateId};
use crate::error::Result;
use crate::expr::{Layout, Scope};
use crate::watch::Gather;

/// The declarations of a program.
#[derive(Debug, Default)]
pub(crate) struct Symbols {
    pub(crate) scope: Scope,
    pub(crate) layout: Layout,
    /// The properties in the file, by name. One that cannot be read is an error only when chosen.
    pub(crate) properties: Vec<(String, Result<Property>)>,
}

/// The declarations of a program, and the values of its variables in each state of a model.
#[derive(Debug)]
pub(crate) struct Vocabulary {
    pub(crate) symbols: Arc<Symbols>,
    /// All states, one after the other.
    pub(crate) states: Vec<u64>,
}

impl Vocabulary {
    /// The variables of `state`, packed by the layout of the symbols.
    pub(crate) fn packed(&self, state: StateId) -> &[u64] {
        let words = self.symbols.layout.words();
        &self.states[state.index() * words..][..words]
    }

    /// The state as the user knows it, such as `(s=3, done=false)`.
    pub(crate) fn describe(&self, state: StateId) -> String {
        self.symbols.layout.describe(self.packed(state))
    }

    /// The vocabulary of a model whose state `i` stands for `representatives[i]` of this one.
    pub(crate) fn follow(&self, representatives: &[StateId]) -> Result<Arc<Self>> {
        let states =
            representatives.iter().flat_map(|&state| self.packed(state)).copied().gather()?;
        Ok(Arc::new(Self { symbols: Arc::clone(&self.symbols), states }))
    }
}
