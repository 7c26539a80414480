//! Following a loop that closes can cost a thousand estimates. What that spends in vain comes out of a
//! credit, which the ordinary estimates earn. So it slows a run by a small factor at most, unless cuts
//! have long ceased to help.
//!
//! The count is of operations, never of time, so a run stays repeatable.

use super::BoxStatus;
use crate::estimate::Estimate;
use crate::refine::question::{Effort, Setup};

/// The credit at the start, in operations on intervals.
const FREE_WORK: f64 = 10_000.0;
/// A box earns so much for each pass over an edge, and counts as so many passes more.
const WORK_PER_PASS: f64 = 0.1;
const PASSES_PER_BOX: usize = 200;
/// A round of so few boxes needs no credit, as it would never earn any.
const FEW_BOXES: usize = 16;

#[derive(Default)]
pub(crate) struct LoopPolicy {
    /// Without [`FREE_WORK`].
    credit: f64,
    /// The mean work in vain, over the boxes of the last round that had any work.
    waste: f64,
}

impl LoopPolicy {
    /// Picks the boxes of a round that may follow loops: those on which cuts have not helped, or on
    /// which it has. Beyond the credit, the work doubles whenever all sides were cut in vain.
    pub(crate) fn grant(&self, setup: &Setup, batch: &[Estimate], statuses: &mut [BoxStatus]) {
        let (mut credit, is_small) = (FREE_WORK + self.credit, statuses.len() <= FEW_BOXES);
        let sides = setup.lifting.parameters().len().max(1) as u32;
        for (Estimate { history, .. }, status) in batch.iter().zip(statuses) {
            let (depth, stalled) = (status.lineage.depth, status.lineage.stalled);
            if (credit > 0.0 || is_small) && (stalled > sides || history.prefers_closing) {
                let work = Effort::at(stalled / sides).work.max(credit as usize);
                status.loop_effort = Some(Effort { work, ..Effort::at(depth) });
                credit -= if history.may_close { self.waste } else { 0.0 };
            }
        }
    }

    pub(crate) fn record(&mut self, setup: &Setup, statuses: &[BoxStatus]) {
        let tried = statuses.iter().filter(|status| status.loop_work > 0);
        let in_vain = tried.clone().filter(|status| status.decision.is_open());
        let waste = in_vain.map(|status| status.loop_work as f64).sum::<f64>();
        let passes = statuses.len() * (setup.lifting.cost + PASSES_PER_BOX);
        self.credit += WORK_PER_PASS * passes as f64 - waste;
        if let count @ 1.. = tried.count() {
            self.waste = waste / count as f64;
        }
    }
}
