//! Examines candidate points. Only what is proved here becomes a witness or an inner bound: the
//! point is rational, lies in the region, is well-defined in exact arithmetic, and its value is
//! enclosed by checked bounds or computed exactly.

use crate::error::Result;
use crate::estimate::{Estimate, Estimator, Request, Sense};
use crate::number::{Interval, Rational};
use crate::refine::decide::{Claim, signed};
use crate::refine::question::Setup;

/// What makes a point worth having.
#[derive(Clone, Debug)]
pub(crate) enum Wanted {
    /// It meets `refutation`, the negation of `claim`.
    Violation { claim: Claim, refutation: Claim },
    /// It has a larger signed value than any before, known to this relative precision.
    Optimum { sense: Sense, precision: f64 },
}

impl Wanted {
    pub(crate) fn sense(&self) -> Sense {
        match self {
            Self::Violation { claim, .. } => claim.sense,
            Self::Optimum { sense, .. } => *sense,
        }
    }
}

/// The best point so far.
#[derive(Clone, Debug)]
pub(crate) struct Incumbent {
    pub(crate) point: Vec<Rational>,
    /// The signed value there is at least this.
    pub(crate) value: f64,
    pub(crate) is_violation: bool,
}

/// A point of the domain, which may be ill-defined.
pub(crate) struct Candidate {
    pub(crate) point: Vec<Rational>,
    /// A guess at that of the signed value, or empty.
    pub(crate) gradient: Vec<f64>,
}

impl From<Vec<Rational>> for Candidate {
    fn from(point: Vec<Rational>) -> Self {
        Self { point, gradient: Vec::new() }
    }
}

pub(crate) struct Examiner<'a> {
    pub(crate) setup: &'a Setup,
    pub(crate) estimator: &'a mut Estimator,
}

impl Examiner<'_> {
    /// The well-defined point near the candidate, if it violates the claim or beats `rival`.
    pub(crate) fn examine(
        &mut self,
        Candidate { point, gradient }: Candidate,
        wanted: &Wanted,
        rival: Option<f64>,
    ) -> Result<Option<Incumbent>> {
        let Setup { domain, feasibility, lifting, .. } = self.setup;
        let Some(point) = domain.repair(feasibility, point, &gradient)? else { return Ok(None) };
        if !lifting.has_value_at(&point)? {
            return Ok(None);
        }
        let (sense, size) = match wanted {
            Wanted::Violation { claim, .. } => (claim.sense, claim.enough),
            Wanted::Optimum { sense, .. } => (*sense, rival.unwrap_or(f64::INFINITY)),
        };
        let Estimate { bound: hi, opposite, .. } = self.estimate_at(&point, size, sense)?;
        if rival.is_some_and(|rival| hi <= rival) {
            return Ok(None);
        }
        let mut value = match lifting.is_two_sided() {
            true => -opposite,
            false => -self.estimate_at(&point, size, sense.opposite())?.bound,
        };
        let (mut is_violation, is_in_doubt) = match wanted {
            Wanted::Violation { claim, refutation } => {
                let is_violation = -value <= refutation.enough;
                (is_violation, !is_violation && hi > claim.enough)
            }
            Wanted::Optimum { precision, .. } => (
                false,
                value != hi && (hi - value > precision / 8.0 * value.abs() || value.is_infinite()),
            ),
        };
        if is_in_doubt && let [Some(exact)] = &lifting.exact_values(&point)?[..] {
            value = signed(exact, sense).lo;
            is_violation =
                matches!(wanted, Wanted::Violation { claim, .. } if !claim.is_met_by(exact));
        }
        let is_better = is_violation || rival.is_none_or(|rival| value > rival);
        Ok(is_better.then_some(Incumbent { point, value, is_violation }))
    }

    /// `size` is that of the values which matter.
    fn estimate_at(&mut self, point: &[Rational], size: f64, sense: Sense) -> Result<Estimate> {
        let is_two_sided = self.setup.lifting.is_two_sided();
        let mut estimate = Estimate::new(point.iter().map(Interval::around).collect());
        estimate.history.prefers_second_order = is_two_sided;
        let best = Request::for_bound(sense, is_two_sided);
        let request = Request { enough: best.enough, ..best.until(size) };
        self.estimator.estimate(std::slice::from_mut(&mut estimate), request).map(|()| estimate)
    }
}
