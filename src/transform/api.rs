//! One transformation on request, for a host or a file.

use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::labels::keep_askable;
use super::merge::{MergedParameter, merge_parameters};
use super::pipeline::{Limits, Pipeline};
use super::{BigStep, Plan, Reduced};
use crate::error::{Error, Result};
use crate::limits::MAX_DEGREE;
use crate::model::{Constraint, Constraints, Demand, Kind, Measure, Model, Property};
use crate::number::Rational;
use crate::poly::{Polynomial, Weight};
use crate::watch::{self, CancelToken, Grow, List};

/// A way to rewrite a model for a property. Each slices first, and keeps the property's value at
/// every well-defined point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Transformation {
    /// Merges the targets, merges the states that cannot reach one, and drops what is unreachable.
    Slice,
    /// Removes states whose rows are constant, where that adds no edges. Like big-step, it is only for
    /// unbounded probabilities and rewards until a target, without rates and from one initial state.
    EliminateConstants,
    /// Merges strongly bisimilar states.
    Bisimulation,
    /// Takes shortcuts over single parameters, and groups them by common factors.
    BigStep,
    /// All of the above that keep the property, as verification runs them.
    Reduce,
    /// Reduces without big-step, merges steps in series over different parameters, and replaces parameters
    /// that then occur only together by [one](crate::Transformed::merged_parameters). The result has the
    /// value of the given model where each new parameter has that of its definition.
    Merge,
}

/// The settings of [`transform`](crate::transform()).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TransformOptions {
    /// Whether [`Transformation::Reduce`] includes big-step. Default: [`BigStep::Auto`].
    pub big_step: BigStep,
    /// The highest degree of a shortcut, at most 10,000. Default: 32.
    pub max_degree: u32,
    /// A shortcut is not extended once it has more terms. Big-step's total work is limited in
    /// proportion to this and to the size of the model. Default: 64.
    pub max_terms: usize,
    /// Fail with [`ErrorKind::Interrupted`](crate::ErrorKind) after this long. Default: none.
    pub timeout: Option<Duration>,
    /// Fail with [`ErrorKind::Interrupted`](crate::ErrorKind) once this is cancelled.
    pub cancel: CancelToken,
}

impl Default for TransformOptions {
    fn default() -> Self {
        Self {
            big_step: BigStep::default(),
            max_degree: Limits::DEFAULT.degree,
            max_terms: Limits::DEFAULT.terms,
            timeout: None,
            cancel: CancelToken::new(),
        }
    }
}

/// What a transformation did.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TransformStatistics {
    /// The states of the given model.
    pub states_before: usize,
    /// The edges of the given model.
    pub transitions_before: usize,
    /// The states of the result.
    pub states_after: usize,
    /// The edges of the result.
    pub transitions_after: usize,
    /// The rows that big-step replaced by shortcuts.
    pub shortcuts: usize,
    /// The states that big-step added for common factors.
    pub groupings: usize,
    /// The time taken.
    pub seconds: f64,
}

/// A transformed model, with all that its host is told.
pub(crate) struct Rewritten {
    pub(crate) reduced: Reduced,
    pub(crate) statistics: TransformStatistics,
    /// The inherited constraints that no row states, over the given parameters.
    pub(crate) lost: Vec<Constraint>,
    pub(crate) merged: Vec<MergedParameter>,
}

pub(crate) fn rewrite(
    model: &Model,
    property: &Property,
    transformation: Transformation,
    options: &TransformOptions,
) -> Result<Rewritten> {
    let start = Instant::now();
    watch::check()?;
    let limits = Limits { degree: options.max_degree, terms: options.max_terms };
    if limits.degree > MAX_DEGREE {
        let cause = format!("max_degree is {}, over the limit of {MAX_DEGREE}", limits.degree);
        return Err(Error::limit(cause));
    }
    let objective = property.resolve(model)?.objective;
    let keeps_steps = !objective.is_plain(model) || objective.kind == Kind::Time;
    if keeps_steps
        && matches!(transformation, Transformation::EliminateConstants | Transformation::BigStep)
    {
        return Err(Error::unsupported(
            "elimination and big-step keep only unbounded probabilities and rewards until a target, in \
             a discrete-time model with one initial state",
        ));
    } else if !model.initial_states().eq(objective.starts.iter().copied())
        || property.filter.as_ref().is_some_and(|it| !it.takes_all() && !it.takes_initial())
    {
        return Err(Error::unsupported(
            "a transformation needs a filter to take just the initial states, as \"init\" does",
        ));
    }
    let mut pipeline = Pipeline::new(model, &objective)?;
    let nothing = Plan::SLICE;
    let shrinking = Plan { bisimulation: true, eliminate_constants: !keeps_steps, ..nothing };
    let big_step = if keeps_steps { BigStep::Off } else { options.big_step };
    match transformation {
        Transformation::Slice => pipeline.run(nothing, limits)?,
        Transformation::EliminateConstants => pipeline.eliminate_all()?,
        Transformation::Bisimulation => {
            pipeline.run(Plan { bisimulation: true, ..nothing }, limits)?
        }
        Transformation::BigStep => {
            pipeline.run(Plan { big_step: BigStep::On, ..nothing }, limits)?
        }
        Transformation::Reduce => pipeline.run(Plan { big_step, ..shrinking }, limits)?,
        Transformation::Merge => pipeline.run(Plan { seeks_groups: true, ..shrinking }, limits)?,
    }
    let mut reduced = pipeline.finish(model.constraints(objective.reward)?)?;
    let new = &mut reduced.model;
    new.warnings.extend(property.doubts(model, &objective)?);
    // A column without a name was chosen by its position, which it loses.
    if let Measure::RewardNamed(name) = &property.measure {
        new.rewards[0].name.clone_from(name);
    }
    if objective.kind == Kind::Time {
        (new.rewards, reduced.objective.reward) = Default::default();
    }
    if new.purposes.is_empty() || property.other_purpose(model, &objective).is_some() {
        new.purposes.push(property.purpose(new, &reduced.objective));
    }
    keep_askable(new, &mut reduced.objective, property)?;
    reduced.origins.grow_to(reduced.model.state_count(), None)?;
    let lost = lost_constraints(&reduced)?;
    let merged =
        if reduced.groups.is_empty() { Vec::new() } else { merge_parameters(&mut reduced.model)? };
    let statistics = TransformStatistics {
        states_before: model.state_count(),
        transitions_before: model.transition_count(),
        states_after: reduced.model.state_count(),
        transitions_after: reduced.model.transition_count(),
        shortcuts: reduced.steps.shortcuts,
        groupings: reduced.steps.groupings,
        seconds: start.elapsed().as_secs_f64(),
    };
    Ok(Rewritten { reduced, statistics, lost, merged })
}

/// Products of factors are not multiplied out, which would cost more than making them did. They
/// have a higher degree than the weights that they came from, and seldom state a constraint of those.
fn lost_constraints(Reduced { model, objective, .. }: &Reduced) -> Result<Vec<Constraint>> {
    let inherited = model.constraints(objective.reward)?;
    let degree = inherited.list.iter().map(|one| one.polynomial.degree()).max().unwrap_or(0);
    let is_low =
        |weight: &Weight| !weight.multiplies_factors() || weight.degree() <= u64::from(degree);
    let own = match Constraints::collect(model, objective.reward, is_low) {
        Err(error) if !error.is_stop() => Constraints::default(),
        own => own?,
    };
    let (mut carried, mut lost) = (FxHashSet::default(), Vec::new());
    carried.room_for(own.list.len())?;
    for constraint in &own.list {
        carried.insert(normal_form(&constraint.multiplied_out()?)?);
    }
    for constraint in &inherited.list {
        let constraint = constraint.multiplied_out()?;
        lost.try_extend((!carried.contains(&normal_form(&constraint)?)).then_some(constraint))?;
    }
    Ok(lost)
}

/// The constraint, scaled so that its multiples look the same.
fn normal_form(constraint: &Constraint) -> Result<(Demand, Polynomial)> {
    let Constraint { polynomial, demand, .. } = constraint;
    watch::claim(polynomial.bytes())?;
    let lead = polynomial.terms().first().map_or(Rational::ONE, |term| match demand {
        Demand::NonNegative => term.coefficient.abs(),
        Demand::Zero | Demand::NonZero => term.coefficient.clone(),
    });
    Ok((*demand, polynomial.scaled(&(Rational::ONE / lead))))
}
