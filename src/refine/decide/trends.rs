//! Proving derivatives can double the cost of a box. It is kept up only while it pays.
//!
//! The count is of boxes and rounds, never of time, so a run stays repeatable.

/// So many boxes are tried before any judgement.
const TRIAL: u64 = 256;
/// It pays if it shrinks one box in so many.
const PAYING: u64 = 16;
/// Where it does not pay, it is still tried in one round of so many.
const RETRY: u64 = 8;

#[derive(Default)]
pub(crate) struct TrendPolicy {
    rounds: u64,
    /// Both counts fade, so that they follow the run.
    tried: u64,
    shrunk: u64,
}

impl TrendPolicy {
    /// Whether the next round should prove derivatives.
    pub(crate) fn is_worthwhile(&self) -> bool {
        self.tried < TRIAL
            || self.shrunk * PAYING >= self.tried
            || self.rounds.is_multiple_of(RETRY)
    }

    /// Ends a round of `boxes`, of which `shrunk` were shrunk.
    pub(crate) fn record(&mut self, boxes: usize, shrunk: usize) {
        if self.is_worthwhile() {
            let fade = if self.tried > 4 * TRIAL { 2 } else { 1 };
            self.tried = self.tried / fade + boxes as u64;
            self.shrunk = self.shrunk / fade + shrunk as u64;
        }
        self.rounds += 1;
    }
}
