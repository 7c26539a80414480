//! The set of packed states, which numbers them in the order of their arrival.

use super::width;
use crate::error::Result;
use crate::model::{Edge, StateId};
use crate::poly::PolyId;
use crate::watch::{self, Grow, List};

/// Packed states, one after the other, and a probability for each.
#[derive(Default)]
pub(super) struct Successors {
    pub(super) states: Vec<u64>,
    pub(super) weights: Vec<PolyId>,
}

/// An open-addressing table, at most half full.
#[derive(Default)]
pub(super) struct Store {
    words: usize,
    count: usize,
    states: Vec<u64>,
    /// 0 if empty. Otherwise the low bits, as many as index the table, are a state's number plus
    /// 1, and the rest are bits of its hash, which spare most comparisons of states.
    slots: Vec<u32>,
    hashes: Vec<u32>,
}

impl Store {
    pub(super) fn new(initial: Vec<u64>) -> Self {
        let (words, slots, hashes) = (initial.len(), Vec::new(), Vec::new());
        Self { words, count: 1, states: initial, slots, hashes }
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.count
    }

    /// The words of all states.
    pub(super) fn size(&self) -> usize {
        self.states.len()
    }

    #[inline(always)]
    pub(super) fn get<const WORDS: usize>(&self, id: StateId) -> &[u64] {
        let words = width::<WORDS>(self.words);
        &self.states[id.index() * words..][..words]
    }

    /// The words of consecutive states.
    pub(super) fn range<const WORDS: usize>(&self, ids: std::ops::Range<usize>) -> &[u64] {
        let words = width::<WORDS>(self.words);
        &self.states[ids.start * words..ids.end * words]
    }

    pub(super) fn into_states(self) -> Vec<u64> {
        self.states
    }

    /// Sets `edges` to the successors, by their numbers.
    pub(super) fn insert_all<const WORDS: usize>(
        &mut self,
        new: &Successors,
        edges: &mut Vec<Edge>,
    ) -> Result<()> {
        let needed = 2 * (self.count + new.weights.len());
        if needed > self.slots.len() {
            self.rebuild::<WORDS>(needed.next_power_of_two().max(1 << 12))?;
        }
        let states = new.states.chunks_exact(width::<WORDS>(self.words));
        let mut hashes = std::mem::take(&mut self.hashes);
        hashes.clear();
        hashes.try_extend(states.clone().map(hash))?;
        edges.clear();
        edges.room_for(hashes.len())?;
        self.states.room_for(new.states.len())?;
        for (at, ((state, &hash), &weight)) in states.zip(&hashes).zip(&new.weights).enumerate() {
            if at.is_multiple_of(256) {
                prefetch(&self.slots, &hashes[at..hashes.len().min(at + 256)]);
            }
            edges.push(Edge { target: self.insert::<WORDS>(state, hash), weight });
        }
        self.hashes = hashes;
        Ok(())
    }

    #[inline(always)]
    fn insert<const WORDS: usize>(&mut self, state: &[u64], hash: u32) -> StateId {
        let (state, mask) = (&state[..width::<WORDS>(self.words)], (self.slots.len() - 1) as u32);
        let mut at = hash & mask;
        while let slot @ 1.. = self.slots[at as usize] {
            let id = StateId((slot & mask) - 1);
            if (slot ^ hash) & !mask == 0 && self.get::<WORDS>(id) == state {
                return id;
            }
            at = at.wrapping_add(1) & mask;
        }
        self.states.extend_from_slice(state);
        self.count += 1;
        self.slots[at as usize] = hash & !mask | self.count as u32;
        StateId::at(self.count - 1)
    }

    /// Grows the table in place, as fresh pages cost more than hashing all states again.
    fn rebuild<const WORDS: usize>(&mut self, size: usize) -> Result<()> {
        self.slots.clear();
        self.slots.grow_to(size, 0)?;
        let (words, mask, mut number) = (width::<WORDS>(self.words), (size - 1) as u32, 0);
        for batch in self.states.chunks(256 * words) {
            watch::tick(batch.len())?;
            self.hashes.clear();
            self.hashes.extend(batch.chunks_exact(words).map(hash));
            prefetch(&self.slots, &self.hashes);
            for hash in &self.hashes {
                let mut at = hash & mask;
                while self.slots[at as usize] != 0 {
                    at = at.wrapping_add(1) & mask;
                }
                number += 1;
                self.slots[at as usize] = hash & !mask | number;
            }
        }
        Ok(())
    }
}

/// These loads do not depend on one another, so the processor overlaps their cache misses.
#[inline(always)]
fn prefetch(slots: &[u32], hashes: &[u32]) {
    let first_slots = hashes.iter().map(|&hash| slots[hash as usize & (slots.len() - 1)]);
    std::hint::black_box(first_slots.fold(0, |all, slot| all | slot));
}

#[inline(always)]
fn hash(state: &[u64]) -> u32 {
    const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;
    let mix = |hash: u64, &word: &u64| {
        let product = u128::from(hash ^ word) * u128::from(GOLDEN);
        product as u64 ^ (product >> 64) as u64
    };
    (state.iter().fold(GOLDEN, mix).wrapping_mul(GOLDEN) >> 32) as u32
}
