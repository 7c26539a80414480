//! A question: a model, a property and a region that fit together, and the method to answer it.

mod domain;
mod method;
pub(super) mod options;
mod plainer;
mod projection;
mod repair;
pub(super) mod review;

use std::sync::Arc;

pub(super) use self::domain::{Cut, Domain};
pub(super) use self::method::{Method, Scope};
use self::plainer::Plainer;
pub(super) use self::projection::Projection;
pub(super) use self::repair::Existence;
use crate::error::{Error, Result, excerpt};
use crate::estimate::{Estimate, Estimator, Feasibility, Inquiry, Lifting, Sense};
use crate::model::{Bound, Demand, Point, Property, Query, Region, Scales};
use crate::number::{Interval, Rational};
use crate::pmc::Pmc;
use crate::watch::{self, Gather};

/// The largest size of a range's end. Boxes are doubles, and a discrete one must be exact.
pub(crate) const MAX_END: f64 = 1e300;
const MAX_DISCRETE_END: f64 = 1e15;
const PIECES_PER_CUT: usize = 32;
const FIRST_WORK: usize = 1024;
const MAX_DOUBLINGS: u32 = 20;
/// A box that is estimated on its own gets no more effort than one of this depth: a tenth of a second.
const MAX_LONE_DEPTH: u32 = 10;

/// The most that is spent on a box where a loop closes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    pub(crate) pieces: usize,
    pub(crate) work: usize,
}

impl Effort {
    /// The pieces grow with each cut, and the work doubles.
    pub(crate) fn at(depth: u32) -> Self {
        let work = FIRST_WORK << depth.min(MAX_DOUBLINGS);
        Self { pieces: PIECES_PER_CUT * (depth as usize + 2), work }
    }
}

pub(crate) struct Question {
    pub(crate) pmc: Pmc,
    pub(crate) property: Property,
    pub(crate) query: Query,
    pub(crate) domain: Domain,
    /// By parameter: whether the region gave it no range, as the question does not use it.
    left_out: Vec<bool>,
    pub(crate) method: Method,
}

/// A question once its model is transformed and lifted: all that estimating a box needs.
#[derive(Clone)]
pub(crate) struct Setup {
    pub(crate) lifting: Arc<Lifting>,
    pub(crate) feasibility: Arc<Feasibility>,
    pub(crate) plainer: Option<Arc<Plainer>>,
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
        if method.keeps_planes && domain.ranges.iter().any(|range| range.logarithmic) {
            return Err(Error::unsupported("planes are not supported on a logarithmic scale"));
        }
        let left_out = pmc.parameters().iter().map(|name| on.get(name).is_none()).collect();
        let (pmc, property) = (pmc.clone(), property.clone());
        Ok(Self { pmc, property, query, domain, left_out, method })
    }

    /// Questions about the same points. `method` takes the position of one.
    pub(crate) fn of_each<'a>(
        pmc: &Pmc,
        properties: impl IntoIterator<Item = &'a Property>,
        on: &Region,
        method: impl Fn(usize) -> Method,
    ) -> Result<Vec<Self>> {
        let numbered = properties.into_iter().enumerate();
        let all = numbered.map(|(at, it)| Self::new(pmc, it, on, method(at))).try_gather()?;
        // Each has given the parameters that are left out a value that suits its own rewards.
        let differs =
            |&at: &usize| all.iter().any(|it| it.domain.ranges[at] != all[0].domain.ranges[at]);
        match (0..pmc.parameters().len()).find(differs) {
            Some(at) => Err(Region::lacks(&pmc.parameters()[at])),
            None => Ok(all),
        }
    }

    pub(crate) fn bound(&self) -> Result<&Bound> {
        let cause = "the property has `=?` where a bound such as `<=0.2` is needed";
        self.query.bound.as_ref().ok_or_else(|| Error::invalid(cause))
    }

    /// The values of a point of the region. A parameter that has only one there needs none.
    pub(crate) fn locate(&self, point: &Point) -> Result<Vec<Rational>> {
        let (model, mut whole) = (self.pmc.model(), point.clone());
        let ranges = || model.parameters.iter().zip(&*self.domain.ranges);
        for ((name, range), &is_left_out) in ranges().zip(&self.left_out) {
            let is_named = || point.iter().any(|(own, _)| own == name);
            if is_left_out && !is_named() || range.lower == range.upper && point.get(name).is_none()
            {
                whole.set(name, range.lower.clone());
            }
        }
        let values = whole.resolve(&model.parameters)?;
        for ((name, range), value) in ranges().zip(&values) {
            if *value < range.lower || range.upper < *value || range.discrete && !value.is_integer()
            {
                let value = excerpt(&value.to_string());
                return Err(Error::invalid(format!(
                    "the point with {name}={value} is outside the region"
                )));
            }
        }
        Ok(values)
    }

    /// Runs the paper's `BigStep` among the other transformations, and lifts the result.
    pub(crate) fn set_up(&self) -> Result<Setup> {
        let scales = self.scales()?;
        let prepare = || self.pmc.prepare(&self.query.objective, self.method.plan, &scales);
        let (lifting, feasibility) = watch::with_threads(self.method.threads, prepare)?;
        let plainer = Plainer::of(self, scales);
        Ok(Setup {
            lifting,
            feasibility,
            plainer,
            domain: self.domain.clone(),
            method: self.method,
        })
    }

    pub(crate) fn scales(&self) -> Result<Scales> {
        self.pmc.scales(|| self.domain.exact(&self.domain.root))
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
            *range = range.narrowed(side.lo, side.hi);
        }
        self.domain = Domain::new(ranges.into());
        Ok(())
    }

    /// If a loop may close on the box, lowers its bound towards `enough`. The row of a quotient has such a
    /// loop where its denominator is 0. Returns the work.
    pub(crate) fn follow_loops(
        &self,
        estimate: &mut Estimate,
        (sense, enough): (Sense, f64),
        Effort { pieces, work }: Effort,
    ) -> Result<usize> {
        let may_have_pole = self.feasibility.has_divisors && !estimate.history.is_well_defined;
        let is_open = !estimate.is_empty && estimate.bound > enough;
        if !(self.method.follows_loops && is_open && (estimate.history.may_close || may_have_pole))
        {
            return Ok(0);
        }
        let doubts = &self.feasibility.doubts(&estimate.sides)?;
        estimate.history.may_close |= doubts.iter().any(|it| it.demand == Demand::NonZero);
        if !estimate.history.may_close {
            return Ok(0);
        }
        let (bound, work) = self.lifting.closing_bound(Inquiry {
            sides: &self.domain.exact(&estimate.sides),
            doubts,
            sense,
            enough,
            pieces,
            work,
        })?;
        estimate.history.prefers_closing = bound < estimate.bound;
        estimate.bound = estimate.bound.min(bound);
        Ok(work)
    }

    /// For a box without a lineage: by about the cuts that would make it from the unit cube, and `extra`.
    pub(crate) fn effort_on(&self, sides: &[Interval], extra: u32) -> Effort {
        let parameters = self.lifting.parameters();
        let widest = parameters.iter().map(|at| sides[at.index()].width()).fold(0.0, f64::max);
        let halvings = 1023_u32.saturating_sub((widest.to_bits() >> 52) as u32);
        Effort::at((extra + halvings * parameters.len().min(3) as u32).min(MAX_LONE_DEPTH))
    }

    pub(crate) fn estimator(&self) -> Result<Estimator> {
        let Method { tightness, vectorize, .. } = self.method;
        Estimator::new(self.lifting.clone(), self.domain.ranges.clone(), tightness, vectorize)
    }
}
