//! Local search for good points, from several starts at once. One solve for the values and one for the visits
//! give the whole gradient.
//!
//! Each coordinate has a step of its own, which grows while its direction stays and shrinks when that turns
//! (resilient propagation). That needs no scale, so it climbs a value as well as its logarithm, and it ends on
//! the faces of the region where the optimum lies there. A step is projected into the affine constraints, in a
//! metric in which it is the gradient. So the climb rests only where no direction within those gains. The
//! results are guesses.

use super::examine::Examiner;
use crate::error::Result;
use crate::estimate::{Estimator, Probe, Sense};
use crate::number::Interval;
use crate::refine::question::{Projection, Setup};
use crate::watch;

const GROWTH: f64 = 1.3;
const SHRINKAGE: f64 = -0.5;
/// Under a constraint, a slope counts as at least this share of the steepest.
const FLAT: f64 = 1e-30;
/// A step makes progress if it raises the value by this share.
const PROGRESS: f64 = 1e-5;

/// A point with a guess at its signed value.
#[derive(Clone, Debug)]
pub(crate) struct Guess {
    pub(crate) point: Vec<f64>,
    pub(crate) value: f64,
}

pub(crate) fn centre(sides: &[Interval]) -> Vec<f64> {
    sides.iter().map(|side| 0.5 * side.lo + 0.5 * side.hi).collect()
}

/// One climb, beside the [`Probe`] that has its next point.
pub(super) struct Climber {
    /// Each carries the sign of the last move.
    strides: Vec<f64>,
    last_good: Vec<f64>,
    best: Option<Guess>,
    /// The value after the last step that made progress, and the steps since.
    mark: f64,
    pub(super) idle_steps: usize,
}

/// Climbs that take their steps together.
#[derive(Default)]
pub(super) struct Party {
    probes: Vec<Probe>,
    pub(super) climbers: Vec<Climber>,
}

impl Party {
    /// Starts a climb in this place of the party, or after the last, with strides that are a share of `sides`.
    pub(super) fn start(
        &mut self,
        at: usize,
        mut point: Vec<f64>,
        (sides, share): (&[Interval], f64),
        within: &Projection,
    ) -> Result<()> {
        watch::claim(64 * sides.len())?;
        let strides: Vec<f64> = sides.iter().map(|side| share * (side.hi - side.lo)).collect();
        within.apply(&mut point, |at| strides[at], 0.0)?;
        let (last_good, mark) = (point.clone(), f64::NEG_INFINITY);
        let climber = Climber { strides, last_good, best: None, mark, idle_steps: 0 };
        let place = at..(at + 1).min(self.probes.len());
        self.probes.splice(place.clone(), [Probe::new(point)]);
        self.climbers.splice(place, [climber]);
        Ok(())
    }

    /// The first of the best points that were seen.
    pub(super) fn best(&self) -> Option<&Guess> {
        let all = self.climbers.iter().filter_map(|climber| climber.best.as_ref());
        all.reduce(|best, next| if next.value > best.value { next } else { best })
    }

    /// Each climb takes so many steps, on some thread.
    pub(super) fn climb(&mut self, by: &mut Examiner, sense: Sense, steps: usize) -> Result<()> {
        let (setup, within) = (by.setup, by.projection()?);
        let take_steps =
            |estimator: &mut Estimator, (probes, climbers): (&mut [Probe], &mut [Climber])| {
                for _ in 0..steps {
                    estimator.probe(probes)?;
                    for (probe, climber) in probes.iter_mut().zip(&mut *climbers) {
                        climber.step(probe, sense, setup, within)?;
                    }
                }
                Ok(())
            };
        by.workers.share(setup, (&mut self.probes, &mut self.climbers), by.threads, take_steps)
    }
}

impl Climber {
    fn step(
        &mut self,
        probe: &mut Probe,
        sense: Sense,
        setup: &Setup,
        within: &Projection,
    ) -> Result<()> {
        let value = sense.sign() * probe.value;
        self.idle_steps += 1;
        if !value.is_finite()
            || within.is_partial && !setup.feasibility.roughly_admits(&probe.point)?
        {
            self.retreat(&mut probe.point);
            return Ok(());
        }
        if self.best.as_ref().is_none_or(|best| value > best.value) {
            self.best = Some(Guess { point: probe.point.clone(), value });
        }
        if value - PROGRESS * value.abs() > self.mark {
            (self.mark, self.idle_steps) = (value, 0);
        }
        self.last_good.copy_from_slice(&probe.point);
        let (slopes, root) = (&mut probe.gradient, &setup.domain.root);
        slopes.iter_mut().for_each(|it| *it = if it.is_nan() { 0.0 } else { *it * sense.sign() });
        // A trial step tells the directions within the constraints.
        self.stride(&mut probe.point, slopes, (root, within))?;
        for (at, stride) in self.strides.iter_mut().enumerate() {
            let (agreement, width) = (
                (probe.point[at] - self.last_good[at]) * stride.signum(),
                root[at].hi - root[at].lo,
            );
            if agreement != 0.0 {
                *stride = (*stride * if agreement > 0.0 { GROWTH } else { SHRINKAGE })
                    .clamp(-width, width);
            }
        }
        if !self.stride(&mut probe.point, slopes, (root, within))? {
            self.retreat(&mut probe.point);
        }
        Ok(())
    }

    /// Sets `point` to a step from the last good one. Tells whether it meets the affine constraints.
    fn stride(
        &self,
        point: &mut [f64],
        slopes: &[f64],
        (root, within): (&[Interval], &Projection),
    ) -> Result<bool> {
        watch::tick(4 * point.len())?;
        for (at, x) in point.iter_mut().enumerate() {
            let step = if slopes[at] == 0.0 { 0.0 } else { self.strides[at].copysign(slopes[at]) };
            *x = (self.last_good[at] + step).clamp(root[at].lo, root[at].hi);
        }
        let steepest = slopes.iter().fold(f64::MIN_POSITIVE, |most, slope| most.max(slope.abs()));
        within.apply(point, |at| self.strides[at].abs() / (slopes[at].abs() / steepest + FLAT), 0.0)
    }

    /// Goes back part of the way from a point that has no value.
    fn retreat(&mut self, point: &mut [f64]) {
        for ((x, good), stride) in point.iter_mut().zip(&self.last_good).zip(&mut self.strides) {
            *x += 0.25 * (good - *x);
            *stride *= 0.5;
        }
    }
}
