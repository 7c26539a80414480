//! Keeps a margin of memory free, so that no small allocation ever fails: that would abort the host.
//!
//! Asking the system takes microseconds. So a thread gets a credit, which is a part of the room
//! that it found, and asks again when that is spent. Claims are charged by their size. Allocations
//! that nobody claims are small, and write to what they get, so they are charged by the time.

use std::cell::Cell;
use std::time::Instant;

use super::headroom;
use crate::error::{Error, Result};

const MIB: usize = 1 << 20;
/// No thread fills fresh memory faster.
const BYTES_PER_NANOSECOND: u128 = 4;
/// What a call may use before it asks for the first time.
const FIRST_CREDIT: usize = MIB / 4;
/// A call that uses less asks for the address space alone, which is the quick part.
const SHORT_CALL: usize = 16 * MIB;
const MAX_CREDIT: usize = 64 * MIB;
/// The margin grows from the least to the full one with the claims of a call. So a small question
/// has an answer where a large one has just failed.
const LEAST_MARGIN: usize = 2 * MIB;
const FULL_MARGIN: usize = 32 * MIB;
/// The address space of a thread: its stack, and the arena that glibc maps for it, which takes
/// twice its size to align.
const THREAD_SPACE: usize = 132 * MIB;

#[derive(Clone, Copy)]
struct Gauge {
    credit: usize,
    /// The sum of the call's claims.
    claimed: usize,
    has_asked: bool,
    last_check: Option<Instant>,
}

const FRESH: Gauge = Gauge { credit: FIRST_CREDIT, claimed: 0, has_asked: false, last_check: None };

thread_local! {
    static GAUGE: Cell<Gauge> = const { Cell::new(FRESH) };
}

/// Runs a call. Before and after it, the host may have used memory, or changed its limits.
pub(super) fn afresh<R>(call: impl FnOnce() -> R) -> R {
    let outer = GAUGE.replace(FRESH);
    let result = call();
    GAUGE.set(Gauge { claimed: outer.claimed, ..FRESH });
    result
}

pub(super) fn claim(bytes: usize) -> Result<()> {
    let gauge = GAUGE.get();
    Gauge { claimed: gauge.claimed.saturating_add(bytes), ..gauge }.charge(bytes, bytes)
}

pub(super) fn pass_time(now: Instant) -> Result<()> {
    let gauge = GAUGE.get();
    let elapsed = gauge.last_check.map_or(0, |last| (now - last).as_nanos());
    let used = usize::try_from(elapsed * BYTES_PER_NANOSECOND).unwrap_or(usize::MAX);
    Gauge { last_check: Some(now), ..gauge }.charge(used, 0)
}

/// Whether a claim would pass, for memory that only makes the work faster.
pub(crate) fn has_room(bytes: usize) -> bool {
    GAUGE.get().charge(bytes, bytes).is_ok()
}

/// How many more threads leave half of the address space to the work.
pub(crate) fn affordable_threads() -> usize {
    headroom::address_space() / 2 / THREAD_SPACE
}

impl Gauge {
    /// `wanted` is the part of `bytes` that is not allocated yet.
    fn charge(mut self, bytes: usize, wanted: usize) -> Result<()> {
        let credit = self.credit.checked_sub(bytes).or_else(|| self.ask(wanted));
        GAUGE.set(Self { credit: credit.unwrap_or(0), ..self });
        credit.map(drop).ok_or_else(Error::memory)
    }

    /// The new credit, if there is room. It is a quarter of that, as other threads have theirs.
    /// At least it is a part of the margin, or work near the cap would do nothing but ask.
    #[cold]
    fn ask(&mut self, wanted: usize) -> Option<usize> {
        let needed = wanted.saturating_add(self.margin());
        let is_short = !std::mem::replace(&mut self.has_asked, true) && wanted < SHORT_CALL;
        let mut spare = match headroom::address_space().checked_sub(needed) {
            Some(spare) => spare,
            None => headroom::is_in_heap(needed).then_some(0)?,
        };
        if !is_short {
            spare = spare.min(
                headroom::physical(needed.saturating_add(4 * MAX_CREDIT)).checked_sub(needed)?,
            );
        }
        Some((spare / 4).clamp(self.margin() / 8, if is_short { SHORT_CALL } else { MAX_CREDIT }))
    }

    fn margin(&self) -> usize {
        FULL_MARGIN.min(self.claimed.saturating_mul(16).saturating_add(LEAST_MARGIN))
    }
}
