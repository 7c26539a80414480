//! A set of signatures in two allocations. A hash only finds the slot; signatures are compared.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::error::Result;
use crate::graph::Rows;
use crate::model::{Edge, StateId};
use crate::watch::{List, filled};

const EMPTY: u32 = 0;

pub(super) struct Signatures {
    /// An open-addressed table of positions in `signatures`, counted from 1. At most half full.
    slots: Vec<u32>,
    signatures: Rows<Edge>,
    owners: Vec<StateId>,
}

impl Signatures {
    /// A set that can take `count` signatures.
    pub(super) fn with_capacity(count: usize) -> Result<Self> {
        let slots = filled(EMPTY, (2 * count).next_power_of_two())?;
        Ok(Self { slots, signatures: Rows::default(), owners: Vec::new() })
    }

    /// The first state that came with this signature, which may be `state`.
    pub(super) fn first_with(&mut self, signature: &[Edge], state: StateId) -> Result<StateId> {
        let mask = self.slots.len() - 1;
        let mut slot = FxBuildHasher.hash_one(signature) as usize & mask;
        while self.slots[slot] != EMPTY {
            let at = self.slots[slot] as usize - 1;
            if self.signatures.row(at) == signature {
                return Ok(self.owners[at]);
            }
            slot = (slot + 1) & mask;
        }
        self.signatures.push_row(signature.iter().copied())?;
        self.owners.try_push(state)?;
        self.slots[slot] = self.owners.len() as u32;
        Ok(state)
    }
}
