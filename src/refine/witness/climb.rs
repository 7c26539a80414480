//! Local search for good points, from several starts at once.
//!
//! Each coordinate has a step of its own, which grows while the gradient keeps its sign and
//! shrinks when it turns (resilient propagation). That needs no scale, and ends on the faces of the
//! region where the optimum lies there. The results are guesses.

use super::examine::Examiner;
use crate::error::Result;
use crate::estimate::{Probe, Sense};
use crate::number::Interval;

const GROWTH: f64 = 1.3;
const SHRINKAGE: f64 = -0.5;

/// A point with a guess at its signed value.
#[derive(Clone, Debug)]
pub(crate) struct Guess {
    pub(crate) point: Vec<f64>,
    pub(crate) value: f64,
}

pub(crate) fn centre(sides: &[Interval]) -> Vec<f64> {
    sides.iter().map(|side| 0.5 * side.lo + 0.5 * side.hi).collect()
}

impl Examiner<'_> {
    /// Climbs from the centre of each box, for at most `steps` steps or until a value passes
    /// `enough`. Returns the best point seen.
    pub(crate) fn climb(
        &mut self,
        starts: &[&[Interval]],
        sense: Sense,
        enough: f64,
        steps: usize,
    ) -> Result<Option<Guess>> {
        crate::watch::claim(32 * starts.len() * self.setup.domain.root.len())?;
        let mut probes: Vec<Probe> = starts.iter().map(|sides| Probe::new(centre(sides))).collect();
        let stride =
            |sides: &&[Interval]| sides.iter().map(|side| 0.25 * (side.hi - side.lo)).collect();
        let mut strides: Vec<Vec<f64>> = starts.iter().map(stride).collect();
        let mut last_good: Vec<Vec<f64>> = probes.iter().map(|probe| probe.point.clone()).collect();
        let mut best: Option<Guess> = None;
        for _ in 0..steps {
            self.estimator.probe(&mut probes)?;
            for ((probe, strides), last_good) in
                probes.iter_mut().zip(&mut strides).zip(&mut last_good)
            {
                let value = sense.sign() * probe.value;
                if !value.is_finite() || !self.setup.feasibility.roughly_admits(&probe.point)? {
                    retreat(&mut probe.point, last_good, strides);
                    continue;
                }
                if best.as_ref().is_none_or(|best| value > best.value) {
                    best = Some(Guess { point: probe.point.clone(), value });
                }
                last_good.copy_from_slice(&probe.point);
                advance(probe, strides, sense, &self.setup.domain.root);
            }
            if best.as_ref().is_some_and(|best| best.value > enough) {
                break;
            }
        }
        Ok(best)
    }
}

/// A stride carries the sign of the last move.
fn advance(probe: &mut Probe, strides: &mut [f64], sense: Sense, root: &[Interval]) {
    for (((x, stride), slope), range) in
        probe.point.iter_mut().zip(strides).zip(&probe.gradient).zip(root)
    {
        let agreement = sense.sign() * slope * stride.signum();
        if agreement > 0.0 {
            *stride = (*stride * GROWTH).clamp(range.lo - range.hi, range.hi - range.lo);
        } else if agreement < 0.0 {
            *stride *= SHRINKAGE;
        } else {
            continue;
        }
        *x = (*x + *stride).clamp(range.lo, range.hi);
    }
}

/// Goes back part of the way from a point that has no value.
fn retreat(point: &mut [f64], last_good: &[f64], strides: &mut [f64]) {
    for ((x, good), stride) in point.iter_mut().zip(last_good).zip(strides) {
        *x += 0.25 * (good - *x);
        *stride *= 0.5;
    }
}
