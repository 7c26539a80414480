//! Open boxes that are lent to another session. They stay open here until its account of them comes back, under the
//! ticket of just these boxes. So a share that is missing proves nothing, and none counts twice.

use super::{Frontier, Queue};
use crate::error::Result;

/// Names a share.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Ticket(pub(crate) [u8; 16]);

impl Ticket {
    /// No share has it.
    pub(crate) const NONE: Self = Self([0; 16]);

    /// A number below 2^24 that differs between most shares.
    pub(crate) fn seed(self) -> u64 {
        self.0[..3].iter().fold(0, |high, &byte| high << 8 | u64::from(byte))
    }
}

impl Frontier {
    /// With these boxes, and nothing settled. It has no ticket yet.
    pub(crate) fn share(&self, queue: Queue) -> Self {
        Self { queue, is_inhabited: self.is_inhabited, ..Self::default() }
    }

    /// The boxes are a copy of those that are next.
    pub(crate) fn lend(&mut self, ticket: Ticket, boxes: Queue) {
        self.queue.drop_first(boxes.len);
        self.lent.insert(ticket, boxes);
    }

    /// The share of the region that is undecided in the lent boxes.
    pub(crate) fn lent_volume(&self) -> f64 {
        self.lent.values().map(Queue::volume).sum()
    }

    pub(crate) fn recall(&mut self) -> Result<()> {
        self.queue.room_for(self.pending() - self.queue.len)?;
        let lent = std::mem::take(&mut self.lent);
        lent.values().flat_map(Queue::boxes).for_each(|open| self.queue.push_box(open));
        Ok(())
    }

    /// Replaces a loan by what has become of it. What that has lent in turn waits again.
    pub(crate) fn merge(&mut self, share: Self) -> Result<()> {
        self.queue.room_for(share.pending())?;
        self.given_up.room_for(share.given_up.len)?;
        share.ticket.iter().for_each(|ticket| _ = self.lent.remove(ticket));
        share.queues().flat_map(Queue::boxes).for_each(|open| self.queue.push_box(open));
        self.regions += share.regions;
        self.foreign_regions += share.regions;
        self.shares.holds += share.shares.holds;
        self.shares.violated += share.shares.violated;
        self.shares.ill_defined += share.shares.ill_defined;
        self.proved_bound =
            self.proved_bound.into_iter().chain(share.proved_bound).reduce(f64::max);
        share.given_up.boxes().for_each(|open| self.give_up(open));
        self.is_inhabited = self.is_inhabited.or(share.is_inhabited);
        Ok(())
    }
}
