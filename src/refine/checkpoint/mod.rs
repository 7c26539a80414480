//! A session's work as bytes, which can be saved, divided and merged. `docs/checkpoints.md` has the format.
//!
//! All that is stored speaks of the model as it was loaded: that a box has no larger value than its bound, or
//! that the settled boxes and the open ones together have the worst value of the region. So it stays true whichever
//! way a later session transforms the model.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`digest`] | What names a question |
//! | [`content`] | The bytes, and what is checked of them |
//! | [`file`](mod@file) | The file that runs keep up to date |

mod content;
mod digest;
mod file;

use self::content::Work;
pub(super) use self::digest::Digest;
pub(super) use self::file::CheckpointFile;
use super::Session;
use super::frontier::{Frontier, Queue, Ticket};
use super::goal::Kept;
use crate::error::{Error, Result};
use crate::format::bytes::appending;

impl Session {
    /// The work so far, for [`Self::restore`] or [`Self::merge`] in this or any later release.
    pub fn save(&self) -> Result<Vec<u8>> {
        self.encode(&self.frontier, &self.goal.kept()?)
    }

    /// Replaces the work so far by that of [`Self::save`] or [`Self::split`]. The question must be the same, but for
    /// its options and the coverage of a partition. After an error the session is as it was.
    ///
    /// With a share, the session works on that alone. It can find a witness, but its verdict is never "holds", and
    /// its bounds and its shares leave room for the rest of the region.
    pub fn restore(&mut self, bytes: &[u8]) -> Result<()> {
        let Work { domain, frontier, kept } = self.decode(bytes)?;
        let mut goal = self.goal.blank();
        goal.room_for(kept.labelled.len())?;
        goal.absorb(kept);
        if self.domain.as_ref().map(|it| &it.ranges) != domain.as_ref().map(|it| &it.ranges) {
            self.solver = None;
        }
        self.frontier = if domain.is_some() { frontier } else { Frontier::before(self.question()) };
        (self.goal, self.domain, self.reported) = (goal, domain, 0);
        Ok(())
    }

    /// Lends a share of the work: this fraction of the boxes that wait, and at least one. Another session
    /// [restores](Self::restore) it, runs for any time, and [saves](Self::save) what is to be [merged](Self::merge).
    /// `None` if no box waits, or the question is answered.
    ///
    /// Until then the boxes count as open. A run that is done with the others [recalls](Self::recall) them.
    pub fn split(&mut self, fraction: f64) -> Result<Option<Vec<u8>>> {
        if !(fraction > 0.0 && fraction <= 1.0) {
            let cause = format!("the fraction {fraction} of a share is not above 0 and at most 1");
            return Err(Error::invalid(cause));
        }
        self.prepare()?;
        if self.is_finished() || self.frontier.queue.len == 0 {
            return Ok(None);
        }
        let count = (fraction * self.frontier.queue.len as f64).ceil() as usize;
        let mut share = self.frontier.share(self.frontier.queue.first(count)?);
        let ticket = content::ticket(&share.queue, &self.frontier)?;
        share.ticket = Some(ticket);
        let bytes = self.encode(&share, &self.goal.points(ticket.seed())?)?;
        self.frontier.lend(ticket, share.queue);
        Ok(Some(bytes))
    }

    /// Takes in what a session has [saved](Self::save) of a share. Tells whether that counted: it does not if the
    /// share was merged before, was recalled, or is another session's. Its best point is taken in any case.
    pub fn merge(&mut self, bytes: &[u8]) -> Result<bool> {
        let Work { domain, frontier, kept } = self.decode(bytes)?;
        let is_own = domain.is_some_and(|it| {
            self.domain.as_ref().is_some_and(|own| own.ranges == it.ranges)
                && frontier.ticket.is_some_and(|ticket| self.frontier.lent.contains_key(&ticket))
        });
        if is_own {
            self.goal.room_for(kept.labelled.len())?;
            self.frontier.merge(frontier)?;
        }
        self.goal.absorb(if is_own { kept } else { kept.points() });
        Ok(is_own)
    }

    /// The best point so far, in a few bytes that any session of this question can [merge](Self::merge).
    pub fn best(&self) -> Result<Vec<u8>> {
        let mut nothing = self.frontier.share(Queue::default());
        nothing.ticket = Some(Ticket::NONE);
        self.encode(&nothing, &self.goal.points(0)?)
    }

    /// Takes back all shares that are not merged, so that their boxes wait again.
    pub fn recall(&mut self) -> Result<()> {
        self.frontier.recall()
    }

    /// Whether a run would estimate no further box.
    pub fn is_finished(&self) -> bool {
        self.domain.is_some() && self.goal.ending(&self.frontier).is_some()
    }

    fn encode(&self, frontier: &Frontier, kept: &Kept) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.stream((frontier, kept), appending(&mut bytes))?;
        Ok(bytes)
    }

    fn stream(
        &self,
        work: (&Frontier, &Kept),
        sink: impl FnMut(&mut Vec<u8>) -> Result<()>,
    ) -> Result<()> {
        content::encode((self.digest()?, self.domain.as_ref()), work, sink)
    }

    fn decode(&self, bytes: &[u8]) -> Result<Work> {
        content::decode(bytes, self.digest()?, &self.questions, self.goal.aim())
    }

    fn digest(&self) -> Result<&Digest> {
        let make = || Digest::of(&self.questions, self.goal.aim());
        self.digest.get().map_or_else(|| make().map(|new| self.digest.get_or_init(|| new)), Ok)
    }
}
