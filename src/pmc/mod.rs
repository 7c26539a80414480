//! The model as users hold it: shared, and with the preparation that sessions have done on it. The
//! layers below know only the plain [`Model`].

mod files;
mod prepared;
mod transform;

use std::sync::Arc;

use self::prepared::Cache;
pub(crate) use self::prepared::Prepared;

pub use self::transform::{Transformed, transform};
use crate::error::{Error, Result, excerpt};
use crate::expr::Variable;
use crate::model::{Edge, Freedom, Model, PmcBuilder, Property, StateId, check_index};
use crate::poly::{PolyId, Polynomial, Weight};
use crate::watch::Gather;

/// A Markov chain or an MDP whose probabilities or rates, and rewards, are polynomials over parameters, or their quotients.
///
/// Clones share the model, and the preparation that sessions have done on it.
#[derive(Clone, Debug)]
pub struct Pmc(Arc<(Model, Cache)>);

impl PmcBuilder {
    /// The model so far. Fails on a state without edges, on a negative constant, and on a
    /// constant row that does not sum to 1. A row that misses 1 as if it were rounded is divided by
    /// its sum, with a [warning](Pmc::warnings).
    pub fn build(&self) -> Result<Pmc> {
        self.assemble().map(Pmc::new)
    }
}

impl Pmc {
    pub(crate) fn new(model: Model) -> Self {
        Self(Arc::new((model, Cache::default())))
    }

    pub(crate) fn model(&self) -> &Model {
        &self.0.0
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.model().state_count()
    }

    /// The number of edges.
    pub fn transition_count(&self) -> usize {
        self.model().transition_count()
    }

    /// Whether the weights of the edges are rates, and not probabilities.
    pub fn is_continuous_time(&self) -> bool {
        self.model().is_continuous
    }

    /// The initial states, in ascending order.
    pub fn initial_states(&self) -> impl Iterator<Item = StateId> {
        self.model().initial_states()
    }

    /// The first initial state.
    pub fn initial_state(&self) -> StateId {
        self.model().initial
    }

    /// The names of the parameters.
    pub fn parameters(&self) -> &[String] {
        &self.model().parameters
    }

    /// The edges out of `state`, sorted by their distinct targets. Fails if it has several
    /// [choices](Self::choices), or [intervals](Self::intervals).
    pub fn edges(&self, state: StateId) -> Result<&[Edge]> {
        match self.choices(state)? {
            only if only.len() == 1 => self.choice_edges(only.start),
            _ => Err(Error::invalid(format!(
                "state {state} has several choices; read the edges of each"
            ))),
        }
    }

    /// Whether it is an MDP.
    pub fn has_choices(&self) -> bool {
        self.model().has_choices()
    }

    /// Whether it is an interval chain.
    pub fn has_intervals(&self) -> bool {
        matches!(self.model().freedom, Freedom::Intervals(_))
    }

    /// The number of choices of all states. A chain has one in each.
    pub fn choice_count(&self) -> usize {
        self.model().rows.len()
    }

    /// The numbers of a state's choices. They count through all states from 0.
    pub fn choices(&self, state: StateId) -> Result<std::ops::Range<usize>> {
        check_index("state", state.index(), self.state_count())
            .map(|()| self.model().choices(state))
    }

    /// Like [`Self::edges`], for a choice.
    pub fn choice_edges(&self, choice: usize) -> Result<&[Edge]> {
        check_index("choice", choice, self.choice_count())?;
        if self.model().lower_ends(StateId::at(choice)).is_some() {
            return Err(Error::invalid(format!("state {choice} has intervals; read their ends")));
        }
        Ok(self.model().rows.row(choice))
    }

    /// The name of a choice's action, which may be empty.
    pub fn action(&self, choice: usize) -> Result<&str> {
        check_index("choice", choice, self.choice_count()).map(|()| self.model().action(choice))
    }

    /// The edges out of a state of a chain, each as its target, its lower end and its upper end.
    pub fn intervals(&self, state: StateId) -> Result<Vec<(StateId, PolyId, PolyId)>> {
        check_index("state", state.index(), self.state_count())?;
        match self.model().intervals(state) {
            Some(row) => row.map(|it| (it.target, it.lower, it.upper)).gather(),
            None => self.edges(state)?.iter().map(|it| (it.target, it.weight, it.weight)).gather(),
        }
    }

    /// The size of the table of polynomials that edges and rewards refer to.
    pub fn polynomial_count(&self) -> usize {
        self.model().weights.len()
    }

    /// A polynomial of the table, expanded into terms. Fails on a [quotient](Self::quotient), except
    /// that the sums by which rounded rows are divided are left out.
    pub fn polynomial(&self, id: PolyId) -> Result<Polynomial> {
        let weight = self.weight(id)?;
        if weight.divisors().iter().all(|divisor| divisor.is_rounding) {
            return weight.numerator()?.copy();
        }
        let text = excerpt(&weight.to_text(self.parameters()));
        Err(Error::unsupported(format!(
            "entry {id} of the table is the quotient {text}; read it as one"
        )))
    }

    /// An entry of the table as its numerator and its denominator, which is 1 for a polynomial.
    pub fn quotient(&self, id: PolyId) -> Result<(Polynomial, Polynomial)> {
        let weight = self.weight(id)?;
        Ok((weight.numerator()?.copy()?, weight.denominator()?))
    }

    /// A polynomial of the table as text, in factored form if it is held so.
    pub fn polynomial_text(&self, id: PolyId) -> Result<String> {
        let weight = self.weight(id)?;
        crate::watch::claim(weight.bytes()).map(|()| weight.to_text(self.parameters()))
    }

    /// The labels in alphabetical order, each with its states in ascending order.
    pub fn labels(&self) -> impl ExactSizeIterator<Item = (&str, &[StateId])> {
        self.model().labels.iter().map(|(name, states)| (name.as_str(), states.as_slice()))
    }

    /// The reward structures: each one's name, which may be empty, and for every state the reward
    /// for leaving it, or with rates for a unit of time in it. That includes the rewards of its steps. An MDP has one for every choice.
    pub fn rewards(&self) -> impl ExactSizeIterator<Item = (&str, &[PolyId])> {
        self.model().rewards.iter().map(|one| (one.name.as_str(), one.totals.as_slice()))
    }

    /// The variables of a PRISM or JANI model. A Boolean or a location comes with the names of its
    /// values from 0 on.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = (&str, &[String])> {
        self.layout()
            .iter()
            .map(|variable| (variable.name.as_str(), variable.value_names.as_slice()))
    }

    /// The least and the largest value that each [variable](Self::variables) is declared to take.
    pub fn variable_ranges(&self) -> impl ExactSizeIterator<Item = (i64, i64)> {
        self.layout().iter().map(|variable| (variable.lower, variable.upper))
    }

    fn layout(&self) -> &[Variable] {
        self.model().vocabulary.as_ref().map_or(&[], |it| &it.symbols.layout.variables)
    }

    /// The states to which the source gives no step, in ascending order. They loop.
    pub fn deadlocks(&self) -> &[StateId] {
        &self.model().deadlocks
    }

    /// The value of each [variable](Self::variables) in `state`.
    pub fn valuation(&self, state: StateId) -> Result<impl Iterator<Item = i64>> {
        check_index("state", state.index(), self.state_count())?;
        Ok(self.model().vocabulary.iter().flat_map(move |vocabulary| {
            let variables = vocabulary.symbols.layout.variables.iter();
            variables.map(move |variable| variable.value(vocabulary.packed(state)))
        }))
    }

    /// The same model with one more label, so that a property can have any set of states as its
    /// target. Fails if the model has that label already.
    pub fn with_label(&self, label: &str, states: &[StateId]) -> Result<Self> {
        if label == "init" || self.model().labels.contains_key(label) {
            return Err(Error::invalid(format!(
                "the model has the label `{}` already",
                excerpt(label)
            )));
        }
        for (at, state) in states.iter().enumerate() {
            let known = check_index("state", state.index(), self.state_count());
            known.map_err(|error| error.at(format_args!("states[{at}]")))?;
        }
        let (mut model, mut states) = (self.model().copy()?, crate::watch::copy_of(states)?);
        states.sort_unstable();
        states.dedup();
        model.labels.insert(label.to_owned(), states);
        Ok(Self::new(model))
    }

    /// What was odd about the input, such as rows that were rescaled.
    pub fn warnings(&self) -> &[String] {
        &self.model().warnings
    }

    fn weight(&self, id: PolyId) -> Result<&Weight> {
        check_index("polynomial", id.index(), self.polynomial_count())?;
        Ok(&self.model().weights[id])
    }

    /// The names of the properties inside the model's JANI file.
    pub fn property_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.embedded_properties().iter().map(|(name, _)| name.as_str())
    }

    /// The property of this name inside the model's JANI file, or else the text as a property.
    pub fn property(&self, text_or_name: &str) -> Result<Property> {
        Property::find(text_or_name, self.embedded_properties())
    }

    fn embedded_properties(&self) -> &[(String, Result<Property>)] {
        self.model().vocabulary.as_ref().map_or(&[], |it| &it.symbols.properties)
    }
}
