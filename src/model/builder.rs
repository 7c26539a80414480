//! Building a model in code.

use rustc_hash::FxHashMap;

use super::{Edge, Model, RewardStructure, StateId, check_index};
use crate::error::{Error, Result, excerpt, suggestion};
use crate::graph::Rows;
use crate::limits::{DEFAULT_MAX_STATES, MAX_PARAMETERS};
use crate::poly::{Expansion, ParamId, PolyId, Polynomial, Weight, is_identifier, parse_weight};
use crate::watch::{self, Grow, filled};

/// Collects the parameters, edges, labels and rewards of a [`Pmc`](crate::Pmc), in any order.
///
/// The states are 0 up to the largest one mentioned, and each needs an edge. State 0 is the
/// initial one unless another is set. A call that fails changes nothing.
#[derive(Clone, Debug, Default)]
pub struct PmcBuilder {
    model: Model,
    parameter_ids: FxHashMap<String, ParamId>,
    state_count: usize,
    edges: Vec<(StateId, Edge)>,
    /// Each with the position of its structure.
    step_rewards: Vec<(usize, (StateId, PolyId))>,
}

impl PmcBuilder {
    /// An empty builder.
    pub fn new() -> Self {
        Self::default()
    }

    /// Declares a parameter. Its name has letters, digits and `_`, and starts with no digit.
    pub fn add_parameter(&mut self, name: &str) -> Result<ParamId> {
        if !is_identifier(name) {
            return Err(Error::invalid(format!("`{}` is no name for a parameter", excerpt(name))));
        }
        if self.parameter_ids.contains_key(name) {
            return Err(Error::invalid(format!("the parameter `{name}` is declared twice")));
        }
        if self.parameter_ids.len() == MAX_PARAMETERS {
            return Err(Error::limit(format!("more than {MAX_PARAMETERS} parameters")));
        }
        watch::claim(2 * name.len() + 64)?;
        self.parameter_ids.room_for(1)?;
        self.model.parameters.room_for(1)?;
        let id = ParamId::at(self.model.parameters.len());
        self.model.parameters.push(name.to_owned());
        self.parameter_ids.insert(name.to_owned(), id);
        Ok(id)
    }

    /// Enters a polynomial over declared parameters into the table. Equal ones get one id.
    pub fn add_polynomial(&mut self, polynomial: Polynomial) -> Result<PolyId> {
        if let Some(last) = polynomial.parameters().last() {
            check_index("parameter", last.index(), self.model.parameters.len())?;
        }
        self.model.weights.intern(polynomial)
    }

    /// Like [`Self::add_polynomial`], from text such as `1/2 * p * (1 - q)^2`. The text may
    /// divide by parameters, as `a / (a + b)` does.
    pub fn parse_polynomial(&mut self, text: &str) -> Result<PolyId> {
        let polynomial = parse_weight(text, &mut |name| {
            self.parameter_ids.get(name).copied().ok_or_else(|| {
                let hint = suggestion(name, self.model.parameters.iter().map(String::as_str));
                Error::invalid(format!("`{}` is not a declared parameter{hint}", excerpt(name)))
            })
        })?;
        self.model.weights.intern(polynomial)
    }

    /// Enters the quotient of two entries of the table. Where an edge or a chosen reward has it, a
    /// point at which `denominator` is 0 is not well-defined.
    pub fn add_quotient(&mut self, numerator: PolyId, denominator: PolyId) -> Result<PolyId> {
        check_index("polynomial", numerator.max(denominator).index(), self.model.weights.len())?;
        self.model.weights.apply(Expansion::ratio, numerator, denominator)
    }

    /// Adds an edge. Edges between the same two states add up.
    pub fn add_edge(&mut self, from: StateId, to: StateId, weight: PolyId) -> Result<()> {
        check_index("polynomial", weight.index(), self.model.weights.len())?;
        self.edges.room_for(1)?;
        self.mention(from.max(to))?;
        self.edges.push((from, Edge { target: to, weight }));
        Ok(())
    }

    /// Sets the initial state.
    pub fn set_initial_state(&mut self, state: StateId) -> Result<()> {
        self.set_initial_states(&[state])
    }

    /// Sets one or more initial states. A bound must then hold in all of them, and a query needs a filter.
    pub fn set_initial_states(&mut self, states: &[StateId]) -> Result<()> {
        let mut states = watch::copy_of(states)?;
        states.sort_unstable();
        states.dedup();
        self.mention(*states.last().ok_or_else(|| Error::invalid("no state is initial"))?)?;
        (self.model.initial, self.model.more_initial) = (states.remove(0), states);
        Ok(())
    }

    /// Makes the weights of all edges rates, or probabilities again. With rates, a state without an edge
    /// is absorbing, and a reward is earned in each unit of time.
    pub fn set_continuous_time(&mut self, is_continuous: bool) {
        self.model.is_continuous = is_continuous;
    }

    /// Gives `states` a label. With no states, it only declares the label.
    pub fn add_label(&mut self, label: &str, states: &[StateId]) -> Result<()> {
        let mut new = Vec::new();
        self.model.labels.get_mut(label).unwrap_or(&mut new).room_for(states.len())?;
        watch::claim(label.len() + 128)?;
        if let Some(&last) = states.iter().max() {
            self.mention(last)?;
        }
        self.model.labels.entry(label.to_owned()).or_insert(new).extend(states);
        Ok(())
    }

    /// Adds a reward for leaving `state` to the structure of this name, which may be empty.
    /// Rewards of one state add up, and each must be non-negative at a well-defined point.
    pub fn add_reward(&mut self, structure: &str, state: StateId, reward: PolyId) -> Result<()> {
        self.add_rewards(structure, state, &[reward])
    }

    /// Like [`Self::add_reward`], with a reward for each state from `first` on. With none, it only
    /// declares the structure.
    pub fn add_rewards(
        &mut self,
        structure: &str,
        first: StateId,
        rewards: &[PolyId],
    ) -> Result<()> {
        let (mut new, mut last) = (RewardStructure::default(), None);
        for (at, reward) in rewards.iter().enumerate() {
            watch::poll(at)?;
            let known = check_index("polynomial", reward.index(), self.model.weights.len());
            known.map_err(|error| {
                error.at(format_args!("the reward of state {}", first.index() + at))
            })?;
            check_state(*last.insert(StateId::at(first.index() + at)))?;
        }
        let structures = &mut self.model.rewards;
        structures.room_for(1)?;
        let known = structures.iter_mut().find(|other| other.name == structure);
        let is_new = known.is_none();
        let summands = &mut known.unwrap_or(&mut new).summands;
        summands.room_for(rewards.len())?;
        summands.extend(
            rewards.iter().enumerate().map(|(at, &id)| (StateId::at(first.index() + at), id)),
        );
        structures.extend(is_new.then(|| RewardStructure { name: structure.to_owned(), ..new }));
        last.map_or(Ok(()), |last| self.mention(last))
    }

    /// Like [`Self::add_rewards`], for the step out of each state. `I=k` does not count such a reward, and
    /// with rates it is earned at each firing.
    pub fn add_step_rewards(
        &mut self,
        structure: &str,
        first: StateId,
        rewards: &[PolyId],
    ) -> Result<()> {
        self.step_rewards.room_for(rewards.len())?;
        self.add_rewards(structure, first, rewards)?;
        for (at, known) in
            self.model.rewards.iter_mut().enumerate().filter(|it| it.1.name == structure)
        {
            let new = known.summands.drain(known.summands.len() - rewards.len()..);
            self.step_rewards.extend(new.filter(|it| it.1 != PolyId::ZERO).map(|it| (at, it)));
        }
        Ok(())
    }

    pub(crate) fn assemble(&self) -> Result<Model> {
        if self.state_count == 0 {
            return Err(Error::invalid("the model has no states"));
        }
        let mut model = self.model.copy()?;
        let edges = self.edges.iter().map(|&(from, edge)| (from.index(), edge));
        model.rows = Rows::group(self.state_count, edges)?;
        for structure in &mut model.rewards {
            structure.totals = filled(PolyId::ZERO, self.state_count)?;
            for (step, &(state, reward)) in structure.summands.iter().enumerate() {
                watch::poll(step)?;
                let total = &mut structure.totals[state.index()];
                *total = model.weights.add(*total, reward)?;
            }
        }
        for (step, &(at, reward)) in self.step_rewards.iter().enumerate() {
            watch::poll(step).and_then(|()| model.add_reward(at, reward, true))?;
        }
        model.assemble(&|state| format!("state {state}"))
    }

    /// Keeps all the polynomials and edges that `add` enters, or none.
    pub(crate) fn all_or_nothing<T, E>(
        &mut self,
        add: impl FnOnce(&mut Self) -> std::result::Result<T, E>,
    ) -> std::result::Result<T, E> {
        let before = (self.model.weights.len(), self.edges.len(), self.state_count);
        add(self).inspect_err(|_| {
            self.model.weights.truncate(before.0);
            self.edges.truncate(before.1);
            self.state_count = before.2;
        })
    }

    pub(crate) fn polynomial_count(&self) -> usize {
        self.model.weights.len()
    }

    pub(crate) fn weight(&self, id: PolyId) -> &Weight {
        &self.model.weights[id]
    }

    /// The parameters and polynomials so far, for a reader that collects its own rows.
    pub(crate) fn into_model(self) -> Model {
        self.model
    }

    fn mention(&mut self, state: StateId) -> Result<()> {
        check_state(state)?;
        self.state_count = self.state_count.max(state.index() + 1);
        Ok(())
    }
}

fn check_state(state: StateId) -> Result<()> {
    if state.index() >= DEFAULT_MAX_STATES {
        let cause = format!("state {state} is over the limit of {DEFAULT_MAX_STATES} states");
        return Err(Error::limit(cause));
    }
    Ok(())
}
