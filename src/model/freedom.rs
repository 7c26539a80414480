//! What a model leaves to a scheduler: one of several rows, or a distribution within intervals.

use std::ops::Range;

use super::assemble::Place;
use super::{Edge, Model, StateId};
use crate::error::excerpt;
use crate::graph::Rows;
use crate::poly::{PolyId, Weight};
use crate::{Error, Rational, Result, watch};

#[derive(Clone, Debug, Default)]
pub(crate) enum Freedom {
    #[default]
    None,
    Choices(Choices),
    /// By state, the lower ends. The model's rows have the upper ones, and so all edges that count.
    Intervals(Rows<Edge>),
}

/// The row groups of an MDP.
#[derive(Clone, Debug, Default)]
pub(crate) struct Choices {
    /// For each state, the action of each of its rows. It has at least one.
    pub(crate) actions: Rows<u32>,
    /// By action. A name may be empty.
    pub(crate) names: Vec<String>,
}

/// Which value over all schedulers is asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extremum {
    Min,
    Max,
}

/// An edge of an interval chain.
#[derive(Clone, Copy)]
pub(crate) struct IntervalEdge {
    pub(crate) target: StateId,
    pub(crate) lower: PolyId,
    pub(crate) upper: PolyId,
}

pub(crate) fn refuse_interval_mdp() -> Error {
    Error::unsupported("interval MDPs are not supported; a model has choices or intervals")
}

/// Refuses constant ends that no probability lies between, before other intervals into their state hide that.
pub(crate) fn check_ends(ends: [Option<&Rational>; 2]) -> Result<()> {
    match ends {
        [Some(lower), Some(upper)] if lower > upper => Err(Error::invalid(format!(
            "the interval {} is empty",
            excerpt(&format!("[{lower}, {upper}]"))
        ))),
        _ => Ok(()),
    }
}

impl Extremum {
    /// By the end of an operator, such as `Pmax`.
    pub(crate) fn of(operator: &str) -> Option<Self> {
        [Self::Min, Self::Max].into_iter().find(|it| operator.ends_with(it.name()))
    }

    pub(crate) fn name(self) -> &'static str {
        if self == Self::Min { "min" } else { "max" }
    }
}

impl Freedom {
    /// What such a model is called, unless it is an ordinary chain.
    pub(crate) fn noun(&self) -> Option<&'static str> {
        match self {
            Self::None => None,
            Self::Choices(_) => Some("MDP"),
            Self::Intervals(_) => Some("interval chain"),
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        match self {
            Self::None => 0,
            Self::Choices(Choices { actions, names }) => {
                12 * actions.items().len() + names.iter().map(|it| 32 + it.len()).sum::<usize>()
            }
            Self::Intervals(lower) => 8 * (lower.len() + lower.items().len()),
        }
    }
}

impl Model {
    pub(crate) fn has_choices(&self) -> bool {
        matches!(self.freedom, Freedom::Choices(_))
    }

    /// The positions of a state's rows. A chain has one, at the state's own position.
    pub(crate) fn choices(&self, state: StateId) -> Range<usize> {
        match &self.freedom {
            Freedom::Choices(choices) => choices.actions.span(state.index()),
            _ => state.index()..state.index() + 1,
        }
    }

    pub(crate) fn state_of(&self, choice: usize) -> StateId {
        match &self.freedom {
            Freedom::Choices(choices) => StateId::at(choices.actions.row_of(choice)),
            _ => StateId::at(choice),
        }
    }

    /// The positions of all rows, each with its state.
    pub(crate) fn all_choices(&self) -> impl Iterator<Item = (StateId, usize)> + Clone {
        self.states().flat_map(|state| self.choices(state).map(move |choice| (state, choice)))
    }

    pub(crate) fn action(&self, choice: usize) -> &str {
        match &self.freedom {
            Freedom::Choices(Choices { actions, names }) => {
                &names[actions.items()[choice] as usize]
            }
            _ => "",
        }
    }

    /// The lower ends of a state's row, unless they equal the upper ones.
    #[inline]
    pub(crate) fn lower_ends(&self, state: StateId) -> Option<&[Edge]> {
        let Freedom::Intervals(lower) = &self.freedom else { return None };
        Some(lower.row(state.index())).filter(|&ends| ends != self.row(state))
    }

    /// The row of a state that has intervals. An edge whose upper end is 0 comes last.
    pub(crate) fn intervals(
        &self,
        state: StateId,
    ) -> Option<impl Iterator<Item = IntervalEdge> + Clone> {
        let (lowers, uppers) = (self.lower_ends(state)?, self.row(state));
        let end = |row: &[Edge], target| {
            row.binary_search_by_key(&target, |it| it.target)
                .map_or(PolyId::ZERO, |at| row[at].weight)
        };
        let unused = lowers.iter().filter(move |it| end(uppers, it.target) == PolyId::ZERO);
        Some(uppers.iter().chain(unused).map(move |&Edge { target, .. }| IntervalEdge {
            target,
            lower: end(lowers, target),
            upper: end(uppers, target),
        }))
    }

    /// The row of a state whose lower or upper ends sum to 1 at every point, and so leave nothing to decide.
    pub(crate) fn forced_row(&self, state: StateId) -> Result<Option<&[Edge]>> {
        for ends in self.lower_ends(state).into_iter().chain([self.row(state)]) {
            let sum = Weight::total(ends.iter().map(|edge| &self.weights[edge.weight]))?;
            if sum.constant_where_defined().is_some_and(Rational::is_one) {
                return Ok(Some(ends));
            }
        }
        Ok(None)
    }

    /// What must be at least 0 for a row of intervals to admit a distribution, beside its lower
    /// ends. Each comes with its name.
    pub(super) fn slacks(
        &self,
        row: impl Iterator<Item = IntervalEdge> + Clone,
    ) -> Result<Vec<(&'static str, Weight)>> {
        let less =
            |a: &Weight, b: &Weight| Weight::total([a, &b.scaled(&-Rational::ONE)?].into_iter());
        let (table, one) = (&self.weights, &self.weights[PolyId::ONE]);
        watch::claim(256 * row.clone().count())?;
        let least = Weight::total(row.clone().map(|it| &table[it.lower]))?;
        let most = Weight::total(row.clone().map(|it| &table[it.upper]))?;
        let widths =
            row.map(|it| ("the width of an interval", less(&table[it.upper], &table[it.lower])));
        let sums = [
            ("1 less the sum of the lower ends", less(one, &least)),
            ("the sum of the upper ends less 1", less(&most, one)),
        ];
        widths.chain(sums).map(|(what, slack)| Ok((what, slack?))).collect()
    }

    /// Refuses a row of intervals that admits no distribution at any point, by its form.
    pub(crate) fn check_intervals(&self, place: Place) -> Result<()> {
        for (state, row) in self.states().filter_map(|state| Some((state, self.intervals(state)?)))
        {
            let lowers = row.clone().map(|it| ("a lower end", &self.weights[it.lower]));
            let slacks = self.slacks(row.clone()).map_err(|error| error.at(place(state)))?;
            for (what, weight) in lowers.chain(slacks.iter().map(|(what, it)| (*what, it))) {
                if let Some(value) = weight.as_constant().filter(|it| it.is_negative()) {
                    let cause = format!("its intervals admit no distribution: {what} is {value}");
                    return Err(Error::invalid(cause).at(place(state)));
                }
            }
        }
        Ok(())
    }
}
