//! Questions that need no refinement: one estimate, and the value at one point.

use crate::error::{Error, ErrorKind, Result};
use crate::estimate::{Estimate, Request, Sense, Tightness};
use crate::model::{Objective, Point, Property, Region, Scales, StateId};
use crate::number::{Interval, Value};
use crate::pmc::{Pmc, Prepared};
use crate::refine::question::{Existence, Method, Question, Scope};
use crate::refine::{Bounds, Budget, Options, Review};
use crate::watch;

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
/// session takes, only the property is reviewed.
pub fn review(pmc: &Pmc, property: &Property, region: &Region, budget: &Budget) -> Result<Review> {
    budget.apply(|| {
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
    })
}

/// The exact value at `point`, which must be well-defined. A bound in `property` is ignored.
///
/// Fails with [`ErrorKind::Interrupted`](crate::ErrorKind::Interrupted) if the budget's time or
/// token stops it.
pub fn evaluate(pmc: &Pmc, property: &Property, point: &Point, budget: &Budget) -> Result<Value> {
    let lift = |objective: &_, scales: &_| pmc.prepare(objective, Method::default().plan, scales);
    budget
        .apply(|| values_at(pmc, property, point, [pmc.initial_state()], lift))
        .map(|mut values| values.remove(0))
}

/// Like [`evaluate`], for each state as the one to start from.
pub fn evaluate_states(
    pmc: &Pmc,
    property: &Property,
    point: &Point,
    budget: &Budget,
) -> Result<Vec<Value>> {
    let lift = |objective: &_, scales: &_| pmc.prepare_whole(objective, scales);
    budget.apply(|| values_at(pmc, property, point, pmc.model().states(), lift))
}

fn values_at(
    pmc: &Pmc,
    property: &Property,
    point: &Point,
    asked: impl IntoIterator<Item = StateId>,
    lift: impl FnOnce(&Objective, &Scales) -> Result<Prepared>,
) -> Result<Vec<Value>> {
    let objective = property.resolve(pmc.model())?.objective;
    let point = pmc.model().coordinates(point, &objective, asked)?;
    let (lifting, feasibility) =
        lift(&objective, &pmc.scales(|| point.iter().cloned().map(Interval::point).collect())?)?;
    if let Some(broken) = feasibility.constraints.broken_at(&point)? {
        return Err(Error::invalid(format!("the point is not well-defined: {}", broken.origin)));
    }
    let values = lifting.exact_values(&point)?;
    // The last fraction is in lowest terms only if the call was not stopped meanwhile.
    watch::check()?;
    values.ok_or_else(|| Error::limit("the model is too densely connected to be solved exactly"))
}
