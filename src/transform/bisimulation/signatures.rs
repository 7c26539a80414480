//! A set of signatures in two allocations. A hash only finds the slot; signatures are compared.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::error::Result;
use crate::graph::Rows;
use crate::model::{Edge, StateId};
use crate::watch::{self, List, filled};

const EMPTY: u32 = 0;
/// The table starts with so many slots, or as few as it can come to need.
const FIRST_SLOTS: usize = 1 << 14;

pub(super) struct Signatures {
    /// An open-addressed table, at most half full. The low bits of a slot, as many as index the table, are a
    /// position in `hashes`, counted from 1. The others are bits of that hash, which spare most comparisons.
    slots: Vec<u32>,
    hashes: Vec<u32>,
    /// Each is followed by an edge to its owner.
    signatures: Rows<Edge>,
}

impl Signatures {
    /// A set for at most `count` signatures. It grows with those that differ, and so stays in the caches longer.
    pub(super) fn with_capacity(count: usize) -> Result<Self> {
        let slots = filled(EMPTY, (2 * count + 2).next_power_of_two().min(FIRST_SLOTS))?;
        Ok(Self { slots, hashes: Vec::new(), signatures: Rows::default() })
    }

    fn grow(&mut self) -> Result<()> {
        self.slots = filled(EMPTY, 4 * self.slots.len())?;
        let mask = (self.slots.len() - 1) as u32;
        for (&hash, number) in self.hashes.iter().zip(1..) {
            watch::poll(number as usize)?;
            let mut at = hash & mask;
            while self.slots[at as usize] != EMPTY {
                at = at.wrapping_add(1) & mask;
            }
            self.slots[at as usize] = hash & !mask | number;
        }
        Ok(())
    }

    /// The first state that came with this signature, which may be `state`.
    pub(super) fn first_with(&mut self, signature: &[Edge], state: StateId) -> Result<StateId> {
        if 2 * (self.hashes.len() + 1) > self.slots.len() && self.slots.len() < 1 << 31 {
            self.grow()?;
        }
        let (hash, mask) =
            (FxBuildHasher.hash_one(signature) as u32, (self.slots.len() - 1) as u32);
        let mut at = hash & mask;
        while let slot @ 1.. = self.slots[at as usize] {
            if (slot ^ hash) & !mask == 0
                && let [known @ .., owner] = self.signatures.row((slot & mask) as usize - 1)
                && known == signature
            {
                return Ok(owner.target);
            }
            at = at.wrapping_add(1) & mask;
        }
        self.signatures.push_row(
            signature.iter().copied().chain([Edge { target: state, ..Edge::default() }]),
        )?;
        self.hashes.try_push(hash)?;
        self.slots[at as usize] = hash & !mask | self.hashes.len() as u32;
        Ok(state)
    }
}
