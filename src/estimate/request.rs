//! What the estimator is asked, and what it finds out about a box.

use std::sync::Arc;

use super::Planes;
use super::chain::Sense;
use crate::number::Interval;
use crate::poly::ParamId;

/// That of a request which knows nothing of the value's size.
const RESOLUTION: f64 = 1e-30;

/// What is asked of a batch of boxes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    pub(crate) sense: Sense,
    /// A signed bound of this size or less is good enough.
    pub(crate) enough: f64,
    pub(crate) second_order: bool,
    /// Whether to look for derivatives of one sign.
    pub(crate) monotonicity: bool,
    /// Whether a box that stays open is split by its blame.
    pub(crate) blame: bool,
    /// Whether the boxes have no [`History`], so that the slopes must tell which bound is better.
    pub(crate) predicts: bool,
    /// What is good enough in the opposite sense, if that settles a box too. Only a lifting that
    /// [is two-sided](super::Lifting::is_two_sided) looks at it.
    pub(crate) opposite: Option<f64>,
    /// The part of a value that a horizon may leave to the error, in Poisson tails and rare states.
    pub(crate) resolution: f64,
    /// Whether a bound that is not good enough is of no use.
    pub(crate) is_all_or_nothing: bool,
    /// Whether the estimate is to keep the second-order bound as a function.
    pub(crate) keeps_tangent: bool,
}

impl Request {
    /// For the best bound, with no thought of splitting.
    pub(crate) fn for_bound(sense: Sense, second_order: bool) -> Self {
        let (enough, [monotonicity, blame, predicts, keeps_tangent]) =
            (f64::NEG_INFINITY, [false; 4]);
        Self {
            sense,
            enough,
            second_order,
            monotonicity,
            blame,
            predicts,
            opposite: None,
            resolution: RESOLUTION,
            keeps_tangent,
            is_all_or_nothing: false,
        }
    }

    /// With a bound that is good enough.
    pub(crate) fn until(self, enough: f64) -> Self {
        let resolution =
            if enough.is_finite() { (1e-12 * enough.abs()).min(1e-14) } else { RESOLUTION };
        Self { enough, resolution, ..self }
    }

    pub(super) fn is_open(&self, estimate: &Estimate) -> bool {
        estimate.bound > self.enough
    }

    pub(super) fn may_fix(&self, estimate: &Estimate) -> bool {
        self.monotonicity && estimate.history.is_well_defined && self.is_open(estimate)
    }
}

/// What a box passes on to its parts.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct History {
    /// Every point is well-defined.
    pub(crate) is_well_defined: bool,
    /// No weight of an MDP vanishes.
    pub(crate) is_interior: bool,
    /// The second-order bound was the better one, so the interval chain can be skipped.
    pub(crate) prefers_second_order: bool,
    /// The support analysis changed the chain, so the vector kernel would likely fail.
    pub(crate) needs_support: bool,
    /// The bound for closing loops was the best one.
    pub(crate) prefers_closing: bool,
    /// A loop may close on the box, or comes too near to that for the check.
    pub(crate) may_close: bool,
}

impl History {
    /// What holds whichever value is bounded.
    pub(crate) fn of_points(self) -> Self {
        Self { is_well_defined: self.is_well_defined, ..Self::default() }
    }
}

/// One box, and all that is found out about it. Its lists are indexed by parameter.
#[derive(Clone, Debug, Default)]
pub(crate) struct Estimate {
    pub(crate) sides: Vec<Interval>,
    pub(crate) history: History,
    /// Proved: at no well-defined point is the signed value larger. Estimating only lowers it.
    pub(crate) bound: f64,
    /// Proved: the box has no well-defined point.
    pub(crate) is_empty: bool,
    /// Proved: the signed value rises (1) or falls (-1) along the parameter, or else 0.
    pub(crate) trends: Vec<f64>,
    /// A guess at the signed value at the centre, or NaN.
    pub(crate) centre_value: f64,
    /// How much of the overshoot each parameter is to blame for.
    pub(crate) blame: Vec<f64>,
    /// Which way the signed value seems to rise.
    pub(crate) slopes: Vec<f64>,
    /// About how much of the bound is owed to rounding; infinite if no check passed.
    pub(crate) slack: f64,

    /// Proved like `bound`, for the opposite sense, or infinite.
    pub(crate) opposite: f64,
    /// Whether a point that meets the constraints may be ill-defined, as a condition has no chance there.
    pub(crate) may_lack_value: bool,
    /// Proved on this box, or on one that it was cut from. The estimator leaves them alone.
    pub(crate) planes: Option<Arc<Planes>>,
    /// Whether some bound that an optimum is subject to is not proved on the box.
    pub(crate) is_fenced: bool,
    /// For such a box: a guess at the best point that meets those bounds, and at its signed value.
    pub(crate) lead: Option<(Vec<f64>, f64)>,
    /// Whether its bound overshoots mostly because of those bounds, and not of its own value.
    pub(crate) blames_fences: bool,
    pub(super) second_order: f64,
    pub(super) tangent: Option<Tangent>,
}

/// Proved: the signed value is at most `value + slopes . d + error`, for the offsets `d` in `[-1, 1]` from the
/// centre. All are finite.
#[derive(Clone, Debug)]
pub(super) struct Tangent {
    pub(super) value: f64,
    pub(super) slopes: Vec<f64>,
    pub(super) error: f64,
}

impl Estimate {
    pub(crate) fn new(sides: Vec<Interval>) -> Self {
        let [trends, blame, slopes] = [(); 3].map(|()| vec![0.0; sides.len()]);
        let mut new =
            Self { sides, bound: f64::INFINITY, trends, blame, slopes, ..Self::default() };
        new.clear_findings();
        new
    }

    /// Has `work` done on the box with one side replaced.
    pub(crate) fn with_side(&mut self, of: ParamId, side: Interval, work: impl FnOnce(&mut Self)) {
        let whole = std::mem::replace(&mut self.sides[of.index()], side);
        work(self);
        self.sides[of.index()] = whole;
    }

    /// Makes a two-sided estimate one in the opposite sense. Its tangent's error holds for both.
    pub(crate) fn turn(&mut self) {
        if let Some(Tangent { value, slopes, .. }) = &mut self.tangent {
            slopes.iter_mut().chain([value]).for_each(|it| *it = -*it);
        }
        (self.bound, self.opposite, self.centre_value) =
            (self.opposite, self.bound, -self.centre_value);
    }

    pub(super) fn clear_findings(&mut self) {
        (self.centre_value, self.slack, self.second_order) = (f64::NAN, 0.0, f64::INFINITY);
        (self.history.may_close, self.opposite, self.tangent) = (false, f64::INFINITY, None);
        (self.lead, self.blames_fences) = (None, false);
        [&mut self.trends, &mut self.blame, &mut self.slopes]
            .into_iter()
            .for_each(|list| list.fill(0.0));
    }
}

/// A point, with guesses at the value and the gradient there.
#[derive(Clone, Debug)]
pub(crate) struct Probe {
    pub(crate) point: Vec<f64>,
    pub(crate) value: f64,
    pub(crate) gradient: Vec<f64>,
}

impl Probe {
    pub(crate) fn new(point: Vec<f64>) -> Self {
        Self { value: f64::NAN, gradient: vec![0.0; point.len()], point }
    }
}
