//! What a session is after. The loop is the same for all goals, and asks them only this.

mod optimize;
mod partition;
mod verify;

use std::sync::Arc;

pub(super) use self::optimize::Optimize;
pub(super) use self::partition::Partition;
pub(super) use self::verify::Verify;
use super::decide::Claim;
use super::frontier::Frontier;
use super::question::Domain;
use super::witness::{Examiner, Incumbent, Open, Points, Wanted, WitnessSearch};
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

    /// Whether the boxes that are lent hold it up, although others wait.
    fn awaits_loans(&self, _: &Frontier) -> bool {
        false
    }

    fn aim(&self) -> Aim;

    /// The same goal, before any work.
    fn blank(&self) -> Box<dyn Goal>;

    fn kept(&self) -> Result<Kept>;

    /// Adds what was found of other boxes. There is [room](Self::room_for) for those that are labelled.
    fn absorb(&mut self, kept: Kept);

    /// What a share starts with. Its climbs start so many places further on.
    fn points(&self, seed: u64) -> Result<Kept> {
        let mut kept = self.kept()?.points();
        kept.points.iter_mut().for_each(|it| it.climbs += seed);
        Ok(kept)
    }
}

/// What tells goals apart whose boxes are settled differently.
#[derive(Clone, Copy)]
pub(super) enum Aim {
    Verdict,
    Optimum { sense: Sense, precision: f64 },
    Map,
}

/// All that a goal has to save. Each has only some of it.
pub(super) struct Kept {
    /// By search.
    pub(super) points: Vec<Points>,
    /// Whether no box so far has a point that meets the requirements of an optimum.
    pub(super) is_barren: bool,
    pub(super) labelled: Arc<Vec<LabelledBox>>,
    pub(super) examples: [Option<Vec<Rational>>; 2],
}

impl Kept {
    fn of(points: Vec<Points>) -> Self {
        let (labelled, examples) = Default::default();
        Self { points, is_barren: true, labelled, examples }
    }

    /// Without all that is about boxes.
    pub(super) fn points(self) -> Self {
        let best = |it: Points| Points { pending: Vec::new(), ..it };
        Self { examples: self.examples, ..Self::of(self.points.into_iter().map(best).collect()) }
    }
}

/// What a goal has found, beside the bounds of the [`Frontier`].
#[derive(Default)]
pub(super) struct Findings<'a> {
    /// Only verifying has one.
    pub(super) verdict: Option<Verdict>,
    /// The sense of all bounds. A partition has both.
    sense: Option<Sense>,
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
        let (shares, regions, pending) = (frontier.shares(), frontier.regions, frontier.pending());
        let new_boxes = self.partition.map_or(&[][..], |partition| &partition.labelled);
        Progress { bounds, shares, regions, seconds: 0.0, pending, new_boxes }
    }
}
