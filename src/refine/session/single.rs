//! Questions that need no refinement: one estimate, and the value at one point.

use std::sync::Arc;

use crate::error::{Error, ErrorKind, Result};
use crate::estimate::{Estimate, Estimator, Lifting, Request, Sense, Tightness};
use crate::model::{Kind, Objective, Point, Property, Region, Scales};
use crate::number::{Interval, Rational, Value};
use crate::pmc::Pmc;
use crate::refine::question::{Existence, Method, Question, Scope};
use crate::refine::{Bounds, Budget, Evaluation, Options, Review};
use crate::transform::Plan;
use crate::watch::{self, Gather};

/// The relative width that an enclosure aims at.
pub(in crate::refine) const ACCURACY: f64 = 1e-9;
/// What a horizon leaves to the error of an enclosure: the second where the first is too much.
const RESOLUTIONS: [f64; 2] = [1e-24, 0.0];

/// A single box gets the effort of one that is so many cuts smaller.
const EXTRA_DEPTH: u32 = 8;

/// One estimate of the value on `region`, without splitting. `None` if the region is proved to
/// have no well-defined point. A bound in `property` is ignored.
///
/// Fails with [`ErrorKind::Interrupted`](crate::ErrorKind::Interrupted) if the budget's time or
/// token stops it.
pub fn bounds(
    pmc: &Pmc,
    property: &Property,
    region: &Region,
    options: &Options,
    budget: &Budget,
) -> Result<Option<Bounds>> {
    let method = Method { tightness: Tightness::Best, ..Method::new(options, Scope::EveryPoint) };
    budget.apply(|| estimate_once(&Question::new(pmc, property, region, method)?))
}

fn estimate_once(question: &Question) -> Result<Option<Bounds>> {
    let setup = question.set_up()?;
    if question.method.is_strict {
        question.refuse_if_strict(&question.review_alone(&setup.feasibility)?.warnings)?;
    }
    if matches!(setup.domain.find_well_defined(&setup.feasibility)?, Existence::Disproved(_)) {
        return Ok(None);
    }
    let mut estimator = setup.estimator()?;
    let mut bounds = Bounds { lower: 0.0, upper: f64::INFINITY };
    for sense in [Sense::Lower, Sense::Upper] {
        let mut batch = [Estimate::new(setup.domain.root.clone())];
        batch[0].history.needs_support = true;
        estimator.estimate(&mut batch, Request::for_bound(sense, setup.method.second_order))?;
        let effort = setup.effort_on(&setup.domain.root, EXTRA_DEPTH);
        setup.follow_loops(&mut batch[0], (sense, f64::NEG_INFINITY), effort)?;
        if batch[0].is_empty {
            return Ok(None);
        }
        bounds.tighten(sense, batch[0].bound);
    }
    Ok((bounds.lower <= bounds.upper).then_some(bounds))
}

/// Reviews a question without answering it, as a session does before it starts. This serves the
/// calls whose answer is a bare value; a [`Point`] converts into a region. Beyond the ranges that a
/// session takes, only the property is reviewed. The bounds of a conjunction are reviewed one by one.
pub fn review(pmc: &Pmc, property: &Property, region: &Region, budget: &Budget) -> Result<Review> {
    budget.apply(|| {
        let mut all = Review::default();
        for part in property.conjuncts() {
            let Review { mut warnings, excluded } = review_one(pmc, part, region)?;
            warnings.retain(|it| !all.warnings.contains(it));
            all.warnings.extend(warnings);
            all.excluded = all.excluded.or(excluded);
        }
        Ok(all)
    })
}

fn review_one(pmc: &Pmc, property: &Property, region: &Region) -> Result<Review> {
    let question = match Question::new(pmc, property, region, Method::default()) {
        // A point can be evaluated although no box of doubles holds it.
        Err(error) if error.kind() == ErrorKind::Limit => {
            let warnings =
                property.doubts(pmc.model(), &property.resolve(pmc.model())?.objective)?;
            return Ok(Review { warnings, excluded: None });
        }
        question => question?,
    };
    let feasibility = pmc.feasibility(&question.query.objective, &question.scales()?)?;
    question.review_alone(&feasibility)
}

/// The exact value at `point`, which must be well-defined. A bound in `property` is ignored. Where the value
/// may be irrational, or its fraction takes too much work, this fails and [`enclose`] serves.
///
/// Fails with [`ErrorKind::Interrupted`](crate::ErrorKind::Interrupted) if the budget's time or
/// token stops it.
pub fn evaluate(pmc: &Pmc, property: &Property, point: &Point, budget: &Budget) -> Result<Value> {
    budget
        .apply(|| AtPoint::new(pmc, property, point, false)?.only_exact())
        .map(|mut all| all.remove(0))
}

/// Like [`evaluate`], for each state as the one to start from.
pub fn evaluate_states(
    pmc: &Pmc,
    property: &Property,
    point: &Point,
    budget: &Budget,
) -> Result<Vec<Value>> {
    budget.apply(|| AtPoint::new(pmc, property, point, true)?.only_exact())
}

/// Like [`evaluate`], with proved bounds where there is no exact value.
pub fn enclose(
    pmc: &Pmc,
    property: &Property,
    point: &Point,
    budget: &Budget,
) -> Result<Evaluation> {
    budget
        .apply(|| AtPoint::new(pmc, property, point, false)?.enclose())
        .map(|mut all| all.remove(0))
}

/// Like [`enclose`], for each state as the one to start from.
pub fn enclose_states(
    pmc: &Pmc,
    property: &Property,
    point: &Point,
    budget: &Budget,
) -> Result<Vec<Evaluation>> {
    budget.apply(|| AtPoint::new(pmc, property, point, true)?.enclose())
}

fn prepare(
    pmc: &Pmc,
    objective: &Objective,
    (plan, scales): (Plan, &Scales),
    of_all_states: bool,
) -> Result<Arc<Lifting>> {
    let prepared = match of_all_states {
        true => pmc.prepare_whole(objective, scales),
        false => pmc.prepare(objective, plan, scales),
    };
    prepared.map(|(lifting, _)| lifting)
}

/// The question on the chain at a point. Its weights are computed exactly, so that none loses digits, and an
/// edge that vanishes is gone.
fn instance(
    pmc: &Pmc,
    objective: &Objective,
    point: &[Rational],
    of_all_states: bool,
) -> Result<Arc<Lifting>> {
    let (model, objective) = pmc.model().at_point(objective, point)?;
    let plan = Plan { bisimulation: true, ..Plan::SLICE };
    prepare(&Pmc::new(model), &objective, (plan, &Scales::default()), of_all_states)
}

/// What there is at a point, or else why that is ill-defined.
type IfDefined<T> = std::result::Result<T, String>;

/// `point` has a value for each parameter.
pub(in crate::refine) fn enclose_at(
    pmc: &Pmc,
    objective: &Objective,
    point: Vec<Rational>,
) -> Result<IfDefined<Evaluation>> {
    Ok(match AtPoint::resolved(pmc, objective.copy()?, point, false)? {
        Ok(question) => Ok(question.enclose()?.remove(0)),
        Err(cause) => Err(cause),
    })
}

/// A question about one well-defined point.
struct AtPoint<'a> {
    pmc: &'a Pmc,
    objective: Objective,
    lifting: Arc<Lifting>,
    point: Vec<Rational>,
    of_all_states: bool,
}

impl<'a> AtPoint<'a> {
    fn new(pmc: &'a Pmc, property: &Property, point: &Point, of_all_states: bool) -> Result<Self> {
        let model = pmc.model();
        let objective =
            if of_all_states { property.of_any_start(model)? } else { property.clone() }
                .resolve(model)?
                .objective;
        let point = match of_all_states {
            true => model.coordinates(point, &objective, model.states())?,
            false => model.coordinates(point, &objective, objective.starts.iter().copied())?,
        };
        Self::resolved(pmc, objective, point, of_all_states)?
            .map_err(|cause| Error::invalid(format!("the point is not well-defined: {cause}")))
    }

    fn resolved(
        pmc: &'a Pmc,
        objective: Objective,
        point: Vec<Rational>,
        of_all_states: bool,
    ) -> Result<IfDefined<Self>> {
        let (model, plan) = (pmc.model(), Method::default().plan);
        let scales = &pmc.scales(|| point.iter().cloned().map(Interval::point).collect())?;
        if of_all_states {
            model.focus.check_whole("a value for each state")?;
        }
        // A preparation with the parameters serves later points too, if it can give exact values.
        let is_total =
            matches!(objective.kind, Kind::Reach | Kind::Time | Kind::Total | Kind::Conditional);
        let prepared = is_total
            .then(|| prepare(pmc, &objective, (plan, scales), of_all_states))
            .transpose()?;
        let feasibility = pmc.feasibility(&objective, scales)?;
        if let Some(broken) = feasibility.constraints.broken_at(&point)? {
            return Ok(Err(broken.origin.clone()));
        }
        let lifting =
            prepared.map_or_else(|| instance(pmc, &objective, &point, of_all_states), Ok)?;
        if !lifting.has_value_at(&point)? {
            return Ok(Err("the condition has the probability 0".to_owned()));
        }
        Ok(Ok(Self { pmc, objective, lifting, point, of_all_states }))
    }

    fn exact(&self) -> Result<Vec<Option<Value>>> {
        // The last fraction is in lowest terms only if the call was not stopped meanwhile.
        self.lifting
            .exact_values(&self.point, u64::MAX)
            .and_then(|values| watch::check().map(|()| values))
    }

    fn only_exact(&self) -> Result<Vec<Value>> {
        let known = self.exact()?;
        known.iter().all(Option::is_some).then(|| known.into_iter().flatten().gather()).ok_or_else(|| {
            Error::limit(
                "the value may be irrational, or the model is too large or too densely connected to be solved \
                 exactly; enclose the value instead",
            )
        })?
    }

    fn enclose(&self) -> Result<Vec<Evaluation>> {
        let known = self.exact()?;
        let rounded = if known.contains(&None) { self.rounded(known.len())? } else { Vec::new() };
        let evaluation = |(at, exact): (usize, Option<Value>)| {
            let enclosure = exact.as_ref().map(Value::enclosure);
            let bounds =
                enclosure.map_or_else(|| rounded[at], |it| Bounds { lower: it.lo, upper: it.hi });
            Evaluation { exact, bounds }
        };
        known.into_iter().enumerate().map(evaluation).gather()
    }

    fn rounded(&self, count: usize) -> Result<Vec<Bounds>> {
        let lifting = match self.lifting.parameters() {
            [] => self.lifting.clone(),
            _ => instance(self.pmc, &self.objective, &self.point, self.of_all_states)?,
        };
        let trivial = Bounds { lower: 0.0, upper: lifting.trivial_bound(Sense::Upper) };
        let mut found = watch::filled(trivial, count)?;
        let mut estimator = Estimator::new(lifting.clone(), [].into(), Tightness::Best, false)?;
        for resolution in RESOLUTIONS {
            for sense in [Sense::Lower, Sense::Upper] {
                let request = Request { resolution, ..Request::for_bound(sense, true) };
                let mut batch = [Estimate::new(Vec::new())];
                batch[0].history.prefers_second_order = lifting.is_two_sided();
                let signed = match self.of_all_states {
                    true => estimator.bound_states(&mut batch[0], request)?,
                    false => {
                        estimator.estimate(&mut batch, request).map(|()| vec![batch[0].bound])?
                    }
                };
                found.iter_mut().zip(signed).for_each(|(one, bound)| one.tighten(sense, bound));
                if lifting.is_two_sided() && !self.of_all_states {
                    found[0].tighten(sense.opposite(), batch[0].opposite);
                    break;
                }
            }
            let is_tight = |one: &Bounds| one.upper - one.lower <= ACCURACY * one.lower;
            if !lifting.has_horizon() || found.iter().all(is_tight) {
                break;
            }
        }
        Ok(found)
    }
}
