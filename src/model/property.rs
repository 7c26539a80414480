//! Properties as they are written, such as `P<=0.2 [F<=100 "error"]`.

use std::fmt;

use super::Extremum;
use super::Relation;
use super::property_parser::sole_property;
use crate::error::{Error, ErrorKind, Result, excerpt, suggestion};
use crate::expr::{Expr, Item, Lexer, Source};
use crate::number::Rational;

/// A question about a probability or an expected reward, such as `P<=0.2 [F "error"]`.
#[derive(Clone, Debug)]
pub struct Property {
    pub(crate) text: String,
    pub(crate) measure: Measure,
    /// The `min` or `max` after the operator. It says nothing about a chain.
    pub(crate) extremum: Option<Extremum>,
    /// `None` for `=?`.
    pub(crate) bound: Option<(Relation, Expr)>,
    pub(crate) path: Path,
    pub(crate) filter: Option<Filter>,
    /// A warning about a part that other tools read differently.
    pub(crate) ambiguity: Option<&'static str>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    /// With [`Operator::LongRun`], this is `S`.
    Probability,
    /// The reward structure that the model's language takes where none is named.
    Reward,
    /// The reward structure at this position, from 1.
    RewardAt(Expr),
    RewardNamed(String),
    /// Storm's `T`.
    Time,
}

/// What stands in the square brackets. A condition that the operator does not have is `true`.
#[derive(Clone, Debug)]
pub(crate) struct Path {
    pub(crate) operator: Operator,
    /// The condition on the left of `U`, `W` or `R`, or the one after `||`.
    pub(crate) stay: Expr,
    pub(crate) target: Expr,
    pub(crate) window: Window,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    /// Also `F`.
    Until,
    Globally,
    WeakUntil,
    Release,
    Next,
    Conditional,
    Cumulative,
    Instant,
    LongRun,
}

/// A range of steps, or of time. Each end tells whether it is left out.
#[derive(Clone, Debug, Default)]
pub(crate) struct Window {
    pub(crate) from: Option<(Expr, bool)>,
    pub(crate) to: Option<(Expr, bool)>,
}

/// The states to start from, and how their values become one.
#[derive(Clone, Debug)]
pub(crate) struct Filter {
    pub(crate) function: Aggregate,
    pub(crate) states: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aggregate {
    Min,
    Max,
    /// There must be just one.
    State,
    Forall,
    Exists,
}

impl Aggregate {
    pub(super) const NAMES: [(&str, Self); 5] = [
        ("min", Self::Min),
        ("max", Self::Max),
        ("state", Self::State),
        ("forall", Self::Forall),
        ("exists", Self::Exists),
    ];
}

impl Path {
    /// Without a window.
    pub(crate) fn new(operator: Operator, stay: Option<Expr>, target: Option<Expr>) -> Self {
        let [stay, target] = [stay, target].map(|it| it.unwrap_or(Expr::of(Item::Bool(true), 0)));
        Self { operator, stay, target, window: Window::default() }
    }

    /// Whether it is `F` or `U`, with no window.
    pub(crate) fn is_plain(&self) -> bool {
        self.operator == Operator::Until && self.window.from.is_none() && self.window.to.is_none()
    }
}

impl Window {
    pub(crate) fn ends(&self) -> impl Iterator<Item = &Expr> {
        self.from.iter().chain(&self.to).map(|(end, _)| end)
    }
}

impl fmt::Display for Window {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let or_equal = |is_strict: &bool| if *is_strict { "" } else { "=" };
        match (&self.from, &self.to) {
            (None, None) => Ok(()),
            (Some((from, is_strict)), None) => write!(f, ">{}({from})", or_equal(is_strict)),
            (None, Some((to, is_strict))) => write!(f, "<{}({to})", or_equal(is_strict)),
            (Some((from, _)), Some((to, _))) => write!(f, "[{from},{to}]"),
        }
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { operator, stay, target, window } = self;
        match operator {
            Operator::Until if matches!(stay.items[..], [(Item::Bool(true), _)]) => {
                write!(f, "F{window} {target}")
            }
            Operator::Until => write!(f, "{stay} U{window} {target}"),
            Operator::Globally => write!(f, "G{window} {target}"),
            Operator::WeakUntil => write!(f, "{stay} W{window} {target}"),
            Operator::Release => write!(f, "{stay} R{window} {target}"),
            Operator::Next => write!(f, "X {target}"),
            Operator::Conditional => write!(f, "F {target} || F {stay}"),
            Operator::Cumulative => write!(f, "C{window}"),
            Operator::Instant => window.ends().try_for_each(|time| write!(f, "I={time}")),
            Operator::LongRun => f.write_str("S"),
        }
    }
}

impl std::str::FromStr for Property {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::read(Source { name: "property", text })
    }
}

impl fmt::Display for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Property {
    pub(crate) fn from_parts(
        (measure, extremum): (Measure, Option<Extremum>),
        bound: Option<(Relation, Expr)>,
        path: Path,
        filter: Option<Filter>,
    ) -> Self {
        let (operator, inside) = match &measure {
            Measure::Probability if path.operator == Operator::LongRun => {
                ("S".to_owned(), path.target.to_string())
            }
            Measure::Probability => ("P".to_owned(), path.to_string()),
            Measure::Reward => ("R".to_owned(), path.to_string()),
            Measure::RewardAt(position) => (format!("R{{{position}}}"), path.to_string()),
            Measure::RewardNamed(name) => (format!("R{{\"{name}\"}}"), path.to_string()),
            Measure::Time => ("T".to_owned(), path.to_string()),
        };
        let comparison = match &bound {
            None => "=?".to_owned(),
            Some((Relation::Less, threshold)) => format!("<{threshold}"),
            Some((Relation::AtMost, threshold)) => format!("<={threshold}"),
            Some((Relation::AtLeast, threshold)) => format!(">={threshold}"),
            Some((Relation::Greater, threshold)) => format!(">{threshold}"),
        };
        let mut text =
            format!("{operator}{}{comparison} [{inside}]", extremum.map_or("", Extremum::name));
        if let Some(Filter { function, states }) = &filter {
            let name = Aggregate::NAMES.iter().find(|it| it.1 == *function).map_or("", |it| it.0);
            text = format!("filter({name}, {text}, {states})");
        }
        Self { text, measure, extremum, bound, path, filter, ambiguity: None }
    }

    /// The same property with another threshold. Fails if it has `=?`.
    pub fn with_threshold(&self, threshold: Rational) -> Result<Self> {
        let Self { measure, extremum, bound, path, filter, ambiguity, .. } = self.clone();
        let cause = "the property has `=?`, so it has no threshold to replace";
        let (relation, _) = bound.ok_or_else(|| Error::invalid(cause))?;
        let bound = Some((relation, Expr::of(Item::Number(threshold), 0)));
        Ok(Self { ambiguity, ..Self::from_parts((measure, extremum), bound, path, filter) })
    }

    /// The same text for each way to write the same query, whatever its bound and its extremum.
    pub(crate) fn without_bound(&self) -> String {
        Self::from_parts((self.measure.clone(), None), None, self.path.clone(), self.filter.clone())
            .text
    }

    /// Its conditions on states.
    pub(crate) fn conditions(&self) -> impl Iterator<Item = &Expr> + Clone {
        [&self.path.stay, &self.path.target]
            .into_iter()
            .chain(self.filter.iter().map(|it| &it.states))
    }

    /// The property of this name among those inside a file, or else the text as a property.
    pub(crate) fn find(text_or_name: &str, embedded: &[(String, Result<Self>)]) -> Result<Self> {
        if let Some((_, property)) = embedded.iter().find(|(name, _)| name == text_or_name) {
            return property.clone();
        }
        text_or_name.parse().map_err(|error: Error| {
            if error.kind() != ErrorKind::Syntax
                || text_or_name.contains('[')
                || embedded.is_empty()
            {
                return error;
            }
            let hint = suggestion(text_or_name, embedded.iter().map(|(name, _)| &**name));
            Error::invalid(format!(
                "the file has no property named `{}`{hint}",
                excerpt(text_or_name)
            ))
        })
    }

    /// Reads one property, which may have comments, a name and a closing `;`.
    pub(crate) fn read(source: Source) -> Result<Self> {
        sole_property(&mut Lexer::new(source.text)).map_err(|fault| source.explain(fault))
    }
}

impl Filter {
    pub(crate) fn takes_all(&self) -> bool {
        matches!(self.states.items[..], [(Item::Bool(true), _)])
    }

    pub(crate) fn takes_initial(&self) -> bool {
        matches!(&self.states.items[..], [(Item::Label(name), _)] if &**name == "init")
    }
}
