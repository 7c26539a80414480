//! A partition of `0..n` whose blocks split in time proportional to their marked members.

use crate::error::Result;
use crate::graph::Rows;
use crate::poly::PolyId;
use crate::watch::{Gather, Grow, copy_of, filled};

/// A stretch of [`Partition::members`], with the marked ones first.
#[derive(Clone, Copy)]
struct Block {
    start: u32,
    marked_end: u32,
    end: u32,
}

#[derive(Clone, Copy, Default)]
struct Place {
    block: u32,
    position: u32,
}

pub(super) struct Partition {
    members: Vec<u32>,
    places: Vec<Place>,
    blocks: Vec<Block>,
}

impl Partition {
    /// Puts elements with equal keys, which are below `keys.len()`, into one block.
    pub(super) fn new(keys: &[u32]) -> Result<Self> {
        let pairs = keys.iter().enumerate().map(|(element, &key)| (key as usize, element as u32));
        let groups = Rows::group(keys.len(), pairs)?;
        let places = filled(Place::default(), keys.len())?;
        let mut partition = Self { members: copy_of(groups.items())?, places, blocks: Vec::new() };
        partition.blocks.room_for(keys.len())?;
        for span in (0..groups.len()).map(|key| groups.span(key)).filter(|span| !span.is_empty()) {
            partition.add_block(span.start as u32, span.end as u32);
        }
        Ok(partition)
    }

    pub(super) fn block_count(&self) -> u32 {
        self.blocks.len() as u32
    }

    pub(super) fn members(&self, block: u32) -> &[u32] {
        let Block { start, end, .. } = self.blocks[block as usize];
        &self.members[start as usize..end as usize]
    }

    /// For each element, the first member of its block.
    pub(super) fn leaders(&self) -> Result<Vec<u32>> {
        self.places.iter().map(|place| self.members(place.block)[0]).gather()
    }

    /// Marks an unmarked element. Returns its block if that can split and had no mark yet.
    pub(super) fn mark(&mut self, element: u32) -> Option<u32> {
        let Place { block: id, position } = self.places[element as usize];
        let block = &mut self.blocks[id as usize];
        if block.end - block.start == 1 {
            return None;
        }
        let (free, other) = (block.marked_end, self.members[block.marked_end as usize]);
        self.members.swap(free as usize, position as usize);
        self.places[other as usize].position = position;
        self.places[element as usize].position = free;
        block.marked_end += 1;
        (free == block.start).then_some(id)
    }

    /// Gives the marked members a new block for each of their keys, and clears the marks. The
    /// unmarked members keep the old block; if there are none, those with the last key do.
    pub(super) fn split(&mut self, block: u32, keys: &[PolyId]) {
        let Block { mut start, marked_end, end } = self.blocks[block as usize];
        let key = |element: &u32| keys[*element as usize];
        let marked = &mut self.members[start as usize..marked_end as usize];
        if !marked.is_sorted_by_key(key) {
            marked.sort_unstable_by_key(key);
            for (position, &element) in (start..).zip(&*marked) {
                self.places[element as usize].position = position;
            }
        }
        while start < marked_end {
            let rest = &self.members[start as usize..marked_end as usize];
            let count = rest.iter().take_while(|element| key(element) == key(&rest[0])).count();
            let stop = start + count as u32;
            if stop == end {
                break;
            }
            self.add_block(start, stop);
            start = stop;
        }
        self.blocks[block as usize] = Block { start, marked_end: start, end };
    }

    fn add_block(&mut self, start: u32, end: u32) {
        let block = self.block_count();
        for position in start..end {
            self.places[self.members[position as usize] as usize] = Place { block, position };
        }
        self.blocks.push(Block { start, marked_end: start, end });
    }
}
