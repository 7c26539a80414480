//! With many parameters, boxes seldom come near a good point. So climbs from scattered starts go on beside the
//! refinement, round after round. One that has stopped gaining starts anew. Their share of the work fades as
//! new starts find nothing better.

use super::climb::{Guess, Party};
use super::examine::Examiner;
use crate::error::Result;
use crate::estimate::{MAX_LANES, Sense};

/// From so many parameters on.
pub(super) const MANY: usize = 24;
const CLIMBS: usize = 2 * MAX_LANES;
/// The steps between two looks at the results.
const STAGE: usize = 8;
/// A climb that has made no progress in so many steps is over.
const PATIENCE: usize = 16;
/// The steps that a box pays for at first, for each parameter, and at most.
const STEPS_PER_BOX: (f64, f64) = (1.0 / 32.0, 32.0);
/// The first strides, as a share of the ranges. Climbs start in the middle half of those.
const STRIDE: f64 = 0.05;

#[derive(Default)]
pub(super) struct Roaming {
    party: Party,
    /// The climbs that were started, and those since the last better point.
    pub(super) starts: u64,
    starts_in_vain: usize,
    best: Option<f64>,
    /// The boxes that have paid, and the steps that are left of that.
    regions: u64,
    credit: f64,
}

/// A number in [0, 1) that looks random: SplitMix64's finalizer.
fn scattered(seed: u64) -> f64 {
    let mix = |bits: u64, (shift, factor): (u32, u64)| (bits ^ bits >> shift).wrapping_mul(factor);
    let steps = [(30, 0xbf58_476d_1ce4_e5b9), (27, 0x94d0_49bb_1331_11eb), (31, 1)];
    (steps.into_iter().fold(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15), mix) >> 11) as f64
        / (1_u64 << 53) as f64
}

impl Roaming {
    /// Takes the steps that so many boxes in all have paid for, or fewer if a signed value passes `enough`.
    /// Returns a point that is better than all before.
    pub(super) fn advance(
        &mut self,
        by: &mut Examiner,
        (sense, enough): (Sense, f64),
        regions: u64,
    ) -> Result<Option<Guess>> {
        let rate =
            (STEPS_PER_BOX.0 * by.setup.lifting.parameters().len() as f64).min(STEPS_PER_BOX.1);
        let boxes = regions - std::mem::replace(&mut self.regions, regions);
        self.credit += boxes as f64 * rate / (1.0 + self.starts_in_vain as f64 / CLIMBS as f64);
        let mut found: Option<Guess> = None;
        while self.credit >= STAGE as f64 && found.as_ref().is_none_or(|it| it.value <= enough) {
            self.restart(by)?;
            self.party.climb(by, sense, STAGE)?;
            self.credit -= STAGE as f64;
            if let Some(best) = self.party.best().filter(|it| Some(it.value) > self.best) {
                (self.best, self.starts_in_vain, found) = (Some(best.value), 0, Some(best.clone()));
            }
        }
        Ok(found)
    }

    fn restart(&mut self, by: &Examiner) -> Result<()> {
        let (root, within) = (&by.setup.domain.root, by.projection()?);
        for at in 0..CLIMBS {
            if self.party.climbers.get(at).is_none_or(|it| it.idle_steps >= PATIENCE) {
                (self.starts, self.starts_in_vain) = (self.starts + 1, self.starts_in_vain + 1);
                let shares = (self.starts << 32..).map(|seed| 0.25 + 0.5 * scattered(seed));
                let point =
                    root.iter().zip(shares).map(|(side, it)| side.lo * (1.0 - it) + side.hi * it);
                self.party.start(at, point.collect(), (root, STRIDE), within)?;
            }
        }
        Ok(())
    }
}
