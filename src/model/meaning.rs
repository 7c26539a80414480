//! From the operators of a property, and the truth of its conditions in each state, to an objective.
//!
//! `G`, `W` and `R` are complements of `U`, as in PRISM: `φ R ψ` is `!(!φ U !ψ)`, and `φ W ψ` is
//! `!(φ & !ψ U !φ & !ψ)`.

use super::objective::{GIVEN, MARKED};
use super::{
    Aggregate, Extremum, Kind, Measure, Model, Objective, OfStates, Operator, Property, Relation,
    Role, StateId,
};
use crate::error::{Error, Result, excerpt};
use crate::expr::{Binder, Expr, Item};
use crate::limits::MAX_STEPS;
use crate::number::Rational;
use crate::watch::{self, Gather};

/// The bits that tell which of a property's [conditions](Property::conditions) hold in a state.
const STAY: u8 = 1;
pub(super) const TARGET: u8 = 2;
const FILTERED: u8 = 4;

impl Property {
    pub(super) fn kind(&self, binder: &mut Binder, is_continuous: bool) -> Result<Kind> {
        let mut end = |end: &Option<(Expr, bool)>, inward: i64| {
            let Some((expr, is_strict)) = end else { return Ok(None) };
            let time = horizon(expr, binder, is_continuous)?;
            let is_moved = *is_strict && !is_continuous;
            Ok(Some((
                time + Rational::from(inward * i64::from(is_moved)),
                *is_strict && is_continuous,
            )))
        };
        let (from, to) = (end(&self.path.window.from, 1)?, end(&self.path.window.to, -1)?);
        let (start, is_open) = from.unwrap_or_default();
        if to.as_ref().is_some_and(|to| to.0 < start || (to.0 == start && (to.1 || is_open))) {
            return Err(Error::invalid("the interval of steps or of time is empty"));
        }
        let length = to.map(|(to, _)| to - &start);
        let from = (is_open || start.is_positive()).then_some(start);
        Ok(match (self.path.operator, length) {
            _ if self.measure == Measure::Time => Kind::Time,
            (Operator::Next, _) if is_continuous => Kind::Next,
            (Operator::Next, _) => {
                Kind::Window { from: Some(Rational::ONE), length: Some(Rational::ZERO) }
            }
            (Operator::Conditional, _) => Kind::Conditional,
            (Operator::LongRun, _) => Kind::LongRun,
            (Operator::Cumulative, length) => length.map_or(Kind::Total, Kind::Cumulative),
            (Operator::Instant, time) => Kind::Instant(time.unwrap_or_default()),
            (_, None) if from.is_none() => Kind::Reach,
            (_, length) => Kind::Window { from, length },
        })
    }

    pub(super) fn objective(
        &self,
        model: &Model,
        kind: Kind,
        reward: Option<usize>,
        truths: &[u8],
    ) -> Result<Objective> {
        if let (Kind::Instant(_), Some(at)) = (&kind, reward)
            && model.rewards[at].of_states == OfStates::Lost
        {
            let cause =
                "`I` needs the rewards of states, and this model has them added to those of steps";
            return Err(Error::unsupported(cause));
        }
        let classes = (0..4).map(|truths| self.class(&kind, truths)).collect::<Vec<_>>();
        let class = |truths: &u8| classes[usize::from(truths & (STAY | TARGET))];
        let roles = truths.iter().map(|it| class(it).0).gather()?;
        let has_marks = classes.iter().any(|&(_, marks)| marks != 0);
        let marks = truths.iter().filter(|_| has_marks).map(|it| class(it).1).gather()?;
        let starts = match self.filter {
            Some(_) => model.states().filter(|it| truths[it.index()] & FILTERED != 0).gather()?,
            None => model.initial_states().gather()?,
        };
        let is_complement = matches!(
            self.path.operator,
            Operator::Globally | Operator::WeakUntil | Operator::Release
        );
        // A model that is only an outline has no state.
        let takes_largest = truths.is_empty() || self.takes_largest(model, &starts)?;
        if kind == Kind::Conditional && starts.len() > 1 {
            return Err(Error::unsupported(
                "conditional probabilities of several states are not supported",
            ));
        }
        let extremum =
            model.freedom.noun().map(|noun| self.extremum_in(noun, &kind)).transpose()?;
        watch::check()?;
        Ok(Objective { kind, roles, marks, reward, is_complement, starts, takes_largest, extremum })
    }

    /// Without `min` or `max`, a bound must hold for all schedulers.
    pub(super) fn implied_extremum(&self) -> Option<Extremum> {
        let worst =
            |relation: Relation| if relation.is_upper() { Extremum::Max } else { Extremum::Min };
        self.extremum.or(self.bound.as_ref().map(|(relation, _)| worst(*relation)))
    }

    fn extremum_in(&self, noun: &str, kind: &Kind) -> Result<Extremum> {
        let what = match kind {
            Kind::LongRun => "long-run averages",
            Kind::Conditional => "conditional probabilities",
            _ => return self.implied_extremum().ok_or_else(|| needs_extremum(noun)),
        };
        Err(Error::unsupported(format!("{what} of an {noun} are not supported")))
    }

    /// The same, with a bound that lets a model have several initial states. It is for the value of
    /// each state.
    pub(crate) fn of_any_start(&self, model: &Model) -> Result<Self> {
        if let (Some(noun), None) = (model.freedom.noun(), self.implied_extremum()) {
            return Err(needs_extremum(noun));
        }
        let any = (Relation::AtMost, Expr::of(Item::Number(Rational::ONE), 0));
        Ok(Self { bound: self.bound.clone().or(Some(any)), ..self.clone() })
    }

    /// The role and the marks of a state.
    fn class(&self, kind: &Kind, truths: u8) -> (Role, u8) {
        let (left, right) = (truths & STAY != 0, truths & TARGET != 0);
        let (stays, is_target) = match self.path.operator {
            Operator::Globally => (true, !right),
            Operator::WeakUntil => (left && !right, !left && !right),
            Operator::Release => (!left, !right),
            _ => (left, right),
        };
        let marked = if is_target { MARKED } else { 0 };
        match kind {
            Kind::LongRun | Kind::Next if self.measure == Measure::Probability => {
                (Role::Open, marked)
            }
            Kind::Conditional => (Role::Open, marked | if left { GIVEN } else { 0 }),
            Kind::Total | Kind::LongRun | Kind::Cumulative(_) | Kind::Instant(_) => (Role::Open, 0),
            Kind::Window { from: Some(_), .. } if stays => (Role::Open, marked),
            _ if is_target => (Role::Target, 0),
            _ => (if stays { Role::Open } else { Role::Blocked }, 0),
        }
    }

    /// Without a filter, a bound must hold in all initial states.
    fn takes_largest(&self, model: &Model, starts: &[StateId]) -> Result<bool> {
        let is_upper = self.bound.as_ref().map(|(relation, _)| relation.is_upper());
        let function = self.filter.as_ref().map_or(Aggregate::Forall, |filter| filter.function);
        let cause = match (starts, function, is_upper) {
            ([], ..) => return Err(Error::invalid("no state passes the filter")),
            ([_], ..) | (_, Aggregate::Max, _) => return Ok(true),
            (_, Aggregate::Min, _) => return Ok(false),
            (_, Aggregate::Forall, Some(is_upper)) => return Ok(is_upper),
            (_, Aggregate::Exists, Some(is_upper)) => return Ok(!is_upper),
            _ if self.filter.is_none() => "several states are initial",
            _ => "several states pass the filter",
        };
        let [first, second] = [0, 1].map(|at| model.describe(starts[at]));
        Err(Error::invalid(format!(
            "{cause}, such as {first} and {second}; ask for one value, as in `filter(max, ..., \"init\")`"
        )))
    }
}

fn needs_extremum(noun: &str) -> Error {
    Error::invalid(format!(
        "the value of an {noun} depends on the scheduler, so `min` or `max` is needed, as in `Pmax=?` or `Rmin=?`"
    ))
}

/// One end of a window.
fn horizon(expr: &Expr, binder: &mut Binder, is_continuous: bool) -> Result<Rational> {
    let what = if is_continuous { "a time bound" } else { "a step bound" };
    let time = binder.constant(expr, false, what).map_err(|fault| fault.error)?.number()?.clone();
    let text = excerpt(&time.to_string());
    if time.is_negative() {
        Err(Error::invalid(format!("{what} is negative: {text}")))
    } else if is_continuous {
        Ok(time)
    } else if !time.is_integer() {
        Err(Error::invalid(format!("{what} is no integer: {text}")))
    } else if time > Rational::from(MAX_STEPS as i64) {
        Err(Error::limit(format!("{what} is over the limit of {MAX_STEPS}: {text}")))
    } else {
        Ok(time)
    }
}
