//! What a session is after. The loop is the same for all goals, and asks them only this.

mod optimize;
mod partition;
mod verify;

pub(super) use self::optimize::Optimize;
pub(super) use self::partition::Partition;
pub(super) use self::verify::Verify;
use super::decide::Claim;
use super::frontier::Frontier;
use super::question::Domain;
use super::witness::{Examiner, Incumbent, Open, Wanted, WitnessSearch};
use super::{Bounds, Label, LabelledBox, Progress, Shares, Stop, Verdict};
use crate::error::Result;
use crate::estimate::Sense;
use crate::model::Bound;
use crate::number::{Interval, Rational};

pub(super) trait Goal: Send {
    /// What settles a box now, for a [part](super::parts). The first claim labels it as holding, and a second as
    /// violated.
    fn claims(&self, part: usize) -> Vec<Claim>;

    /// The parts that are open on each first box, as bits.
    fn roots(&self, parts: usize) -> Vec<u64> {
        vec![u64::MAX >> (64 - parts)]
    }

    /// Hears of a well-defined point, before the first box.
    fn start_from(&mut self, _point: Vec<Rational>) {}

    /// After this, so many boxes can be settled.
    fn room_for(&mut self, _boxes: usize) -> Result<()> {
        Ok(())
    }

    /// Hears of a box that does not come back. One that is [`Label::Unknown`] is stuck.
    fn settle(&mut self, owner: usize, label: Label, sides: &[Interval], domain: &Domain);

    /// For the boxes that the examiner's part owns.
    fn look_for_witness(&mut self, with: Examiner, open: Open, frontier: &Frontier) -> Result<()>;

    /// Why there is nothing more to do, if so.
    fn ending(&self, frontier: &Frontier) -> Option<Stop>;

    fn findings(&self, frontier: &Frontier) -> Findings<'_>;
}

/// What a goal has found, beside the bounds of the [`Frontier`].
#[derive(Default)]
pub(super) struct Findings<'a> {
    /// Only verifying has one.
    pub(super) verdict: Option<Verdict>,
    /// The sense of all bounds. A partition has both.
    pub(super) sense: Option<Sense>,
    /// Of an optimum.
    pub(super) precision: f64,
    pub(super) incumbent: Option<&'a Incumbent>,
    /// The point to show.
    pub(super) witness: Option<&'a [Rational]>,
    /// The part that the witness violates.
    pub(super) culprit: Option<usize>,
    /// No point meets the bounds that an optimum is subject to.
    pub(super) is_infeasible: bool,
    pub(super) partition: Option<&'a Partition>,
}

impl<'a> Findings<'a> {
    /// With all labelled boxes, and without the time.
    pub(super) fn progress(&self, frontier: &Frontier) -> Progress<'a> {
        let bounds = self.sense.filter(|_| !frontier.is_vacuous()).map(|sense| {
            let attained = self.incumbent.map_or(f64::NEG_INFINITY, |best| best.value);
            let signed = Interval { lo: attained, hi: frontier.bound() };
            let Interval { lo, hi } = if sense == Sense::Upper { signed } else { signed.neg() };
            let [lower, upper] = [lo, hi].map(|end| end.clamp(0.0, frontier.ceiling) + 0.0);
            Bounds { lower, upper }
        });
        let (shares, regions, pending) = (frontier.shares(), frontier.regions, frontier.queue.len);
        let new_boxes = self.partition.map_or(&[][..], |partition| &partition.labelled);
        Progress { bounds, shares, regions, seconds: 0.0, pending, new_boxes }
    }
}
