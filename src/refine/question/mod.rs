//! A question: a model, a property and a region that fit together, and the method to answer it.

mod domain;
mod method;
pub(super) mod options;
mod repair;
pub(super) mod review;

use std::sync::Arc;

pub(super) use self::domain::{Cut, Domain};
pub(super) use self::method::{Method, Scope};
pub(super) use self::repair::Existence;
use crate::error::{Error, Result};
use crate::estimate::{Estimator, Feasibility, Lifting};
use crate::model::{Bound, Property, Query, Region};
use crate::pmc::Pmc;
use crate::watch;

/// The largest size of a range's end. Boxes are doubles, and a discrete one must be exact.
pub(crate) const MAX_END: f64 = 1e300;
const MAX_DISCRETE_END: f64 = 1e15;

pub(crate) struct Question {
    pub(crate) pmc: Pmc,
    property: Property,
    pub(crate) query: Query,
    pub(crate) domain: Domain,
    pub(crate) method: Method,
}

/// A question once its model is transformed and lifted: all that estimating a box needs.
#[derive(Clone)]
pub(crate) struct Setup {
    pub(crate) lifting: Arc<Lifting>,
    pub(crate) feasibility: Arc<Feasibility>,
    pub(crate) domain: Domain,
    pub(crate) method: Method,
}

impl Question {
    pub(crate) fn new(pmc: &Pmc, property: &Property, on: &Region, method: Method) -> Result<Self> {
        let query = property.resolve(pmc.model())?;
        watch::claim(256 * pmc.parameters().len())?;
        let domain = Domain::new(pmc.model().domain(on, &query.objective)?.into());
        for (at, name) in pmc.parameters().iter().enumerate() {
            let limit = if domain.ranges[at].discrete { MAX_DISCRETE_END } else { MAX_END };
            if domain.root[at].magnitude() > limit {
                return Err(Error::limit(format!("the range of `{name}` goes beyond {limit:e}")));
            }
        }
        if method.records_cuts {
            refuse_rounded_rows(pmc)?;
        }
        Ok(Self { pmc: pmc.clone(), property: property.clone(), query, domain, method })
    }

    pub(crate) fn bound(&self) -> Result<&Bound> {
        let cause = "the property has `=?` where a bound such as `<=0.2` is needed";
        self.query.bound.as_ref().ok_or_else(|| Error::invalid(cause))
    }

    /// Runs the paper's `BigStep` among the other transformations, and lifts the result.
    pub(crate) fn set_up(&self) -> Result<Setup> {
        let (lifting, feasibility) = self.pmc.prepare(&self.query.objective, self.method.plan)?;
        feasibility.constraints.check_divisors(&self.domain.root)?;
        Ok(Setup { lifting, feasibility, domain: self.domain.clone(), method: self.method })
    }
}

impl Setup {
    /// Drops from the region what single affine constraints rule out, so that a border such as
    /// `2p <= 1` becomes the exact end of a range.
    pub(crate) fn narrow(&mut self) -> Result<()> {
        let mut sides = self.domain.exact(&self.domain.root);
        self.lifting.narrow(&mut sides)?;
        let mut ranges = self.domain.ranges.to_vec();
        for (range, side) in ranges.iter_mut().zip(sides).filter(|(range, _)| !range.discrete) {
            (range.lower, range.upper) = (side.lo, side.hi);
        }
        self.domain = Domain::new(ranges.into());
        Ok(())
    }

    pub(crate) fn estimator(&self) -> Result<Estimator> {
        let Method { tightness, vectorize, .. } = self.method;
        Estimator::new(self.lifting.clone(), self.domain.ranges.clone(), tightness, vectorize)
    }
}

/// The checker reads rows as polynomials, and would take the rewritten ones on trust.
pub(crate) fn refuse_rounded_rows(pmc: &Pmc) -> Result<()> {
    let model = pmc.model();
    let given = model.rounded.first().map(|row| model.describe(row.state));
    let mut divisors = model.kept_constraints().flat_map(|it| &it.divisors);
    match given.or_else(|| Some(divisors.next()?.place.clone())) {
        Some(place) => Err(Error::unsupported(format!(
            "certificates for a rounded row with parameters are not supported: write the \
             probabilities of {place} so that they sum to 1 exactly"
        ))),
        None => Ok(()),
    }
}
