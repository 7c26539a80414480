//! Building a model in code.

use rustc_hash::FxHashMap;

use super::{
    Choices, Edge, Freedom, Model, RewardStructure, StateId, check_ends, check_index,
    refuse_interval_mdp,
};
use crate::error::{Error, Result, excerpt, suggestion};
use crate::graph::Rows;
use crate::limits::{DEFAULT_MAX_STATES, MAX_PARAMETERS};
use crate::poly::{Expansion, ParamId, PolyId, Polynomial, Weight, is_identifier, parse_weight};
use crate::watch::{self, Gather, Grow, IndexSet, List, filled};

/// Collects the parameters, edges, labels and rewards of a [`Pmc`](crate::Pmc), in any order.
///
/// With a [choice](Self::add_choice) the model is an MDP, and with an [interval](Self::add_interval) an
/// interval chain.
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
    /// The state and the action of each choice, and its edges.
    choices: Vec<(StateId, u32)>,
    choice_edges: Rows<Edge>,
    actions: IndexSet<String>,
    /// The position of a structure, a choice and its reward.
    choice_rewards: Vec<(usize, usize, PolyId)>,
    /// The positions in `edges` that are upper ends, ascending, each with its lower end.
    lower_ends: Vec<(usize, PolyId)>,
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

    /// Adds an edge whose probability the scheduler picks between `lower` and `upper`. Ends between the same
    /// two states add up, and an ordinary edge is an interval of one value.
    pub fn add_interval(
        &mut self,
        from: StateId,
        to: StateId,
        lower: PolyId,
        upper: PolyId,
    ) -> Result<()> {
        check_index("polynomial", lower.max(upper).index(), self.model.weights.len())?;
        check_ends([lower, upper].map(|end| self.model.weights[end].as_constant()))
            .map_err(|error| error.at(format_args!("state {from}")))?;
        self.lower_ends.room_for(1)?;
        self.add_edge(from, to, upper).map(|()| self.lower_ends.push((self.edges.len() - 1, lower)))
    }

    /// Gives `state` a choice with these edges, each a target and its probability. The name of the action may be
    /// empty. Returns the number of the choice; they count from 0.
    ///
    /// The model has the choices of each state in this order. What [`Self::add_edge`] gives a state is one
    /// more choice, which comes first.
    pub fn add_choice(
        &mut self,
        state: StateId,
        action: &str,
        edges: &[(StateId, PolyId)],
    ) -> Result<usize> {
        let mut last = state;
        for &(target, weight) in edges {
            check_index("polynomial", weight.index(), self.model.weights.len())?;
            last = last.max(target);
        }
        watch::claim(64 + action.len()).and_then(|()| self.actions.room_for(1))?;
        self.all_or_nothing(|this| {
            this.mention(last)?;
            let action = this.actions.insert_full(action.to_owned()).0 as u32;
            this.choice_edges
                .push_row(edges.iter().map(|&(target, weight)| Edge { target, weight }))?;
            this.choices.try_push((state, action)).map(|()| this.choices.len() - 1)
        })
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

    /// Like [`Self::add_step_rewards`], for each [choice](Self::add_choice) from `first` on.
    pub fn add_choice_rewards(
        &mut self,
        structure: &str,
        first: usize,
        rewards: &[PolyId],
    ) -> Result<()> {
        for (choice, reward) in (first..=usize::MAX).zip(rewards) {
            watch::poll(choice).and_then(|()| check_index("choice", choice, self.choices.len()))?;
            let known = check_index("polynomial", reward.index(), self.model.weights.len());
            known.map_err(|error| error.at(format_args!("the reward of choice {choice}")))?;
        }
        self.choice_rewards.room_for(rewards.len())?;
        self.add_rewards(structure, StateId(0), &[])?;
        let at = self.model.rewards.iter().take_while(|it| it.name != structure).count();
        let new = rewards.iter().enumerate().map(|(offset, &reward)| (at, first + offset, reward));
        self.choice_rewards.extend(new.filter(|it| it.2 != PolyId::ZERO));
        Ok(())
    }

    /// Makes the rows of `model`, which has one for each state, those of an MDP. Returns the row of each choice.
    fn group_choices(&self, model: &mut Model) -> Result<Vec<usize>> {
        let own =
            self.choices.iter().enumerate().map(|(choice, (state, _))| (state.index(), choice));
        let (groups, plain) =
            (Rows::group(self.state_count, own)?, std::mem::take(&mut model.rows));
        let (mut actions, mut places) = (Rows::default(), filled(0, self.choices.len())?);
        for (group, plain) in groups.iter().zip(plain.iter()) {
            if group.is_empty() || !plain.is_empty() {
                model.rows.push_row(plain.iter().copied())?;
                actions.push(self.actions.len() as u32)?;
            }
            for &choice in group {
                places[choice] = model.rows.len();
                model.rows.push_row(self.choice_edges.row(choice).iter().copied())?;
            }
            actions.push_row(group.iter().map(|&choice| self.choices[choice].1))?;
        }
        let names = self.actions.iter().cloned().chain([String::new()]).gather()?;
        model.freedom = Freedom::Choices(Choices { actions, names });
        Ok(places)
    }

    fn lower_rows(&self) -> Result<Rows<Edge>> {
        let mut edges = self.edges.iter().map(|&(from, edge)| (from.index(), edge)).gather()?;
        self.lower_ends.iter().for_each(|&(at, lower)| edges[at].1.weight = lower);
        Rows::group(self.state_count, edges.iter().copied())
    }

    pub(crate) fn assemble(&self) -> Result<Model> {
        if self.state_count == 0 {
            return Err(Error::invalid("the model has no states"));
        }
        let mut model = self.model.copy()?;
        let edges = self.edges.iter().map(|&(from, edge)| (from.index(), edge));
        model.rows = Rows::group(self.state_count, edges)?;
        let mut places = Vec::new();
        match (self.choices.is_empty(), self.lower_ends.is_empty()) {
            (true, true) => {}
            _ if model.is_continuous => {
                return Err(Error::unsupported(
                    "choices and intervals are not supported in continuous time",
                ));
            }
            (false, true) => places = self.group_choices(&mut model)?,
            (true, false) => model.freedom = Freedom::Intervals(self.lower_rows()?),
            (false, false) => return Err(refuse_interval_mdp()),
        }
        for (at, given) in self.model.rewards.iter().enumerate() {
            model.rewards[at].totals = filled(PolyId::ZERO, model.rows.len())?;
            model.rewards[at].summands.clear();
            for (step, &reward) in given.summands.iter().enumerate() {
                watch::poll(step).and_then(|()| model.add_reward(at, reward, None))?;
            }
        }
        for (step, &(at, reward)) in self.step_rewards.iter().enumerate() {
            watch::poll(step)
                .and_then(|()| model.add_reward(at, reward, Some(model.choices(reward.0))))?;
        }
        for (step, &(at, choice, reward)) in self.choice_rewards.iter().enumerate() {
            let (state, row) = (self.choices[choice].0, places[choice]);
            watch::poll(step)
                .and_then(|()| model.add_reward(at, (state, reward), Some(row..row + 1)))?;
        }
        model.assemble(&|state| format!("state {state}"))
    }

    /// Keeps all the polynomials and edges that `add` enters, or none.
    pub(crate) fn all_or_nothing<T, E>(
        &mut self,
        add: impl FnOnce(&mut Self) -> std::result::Result<T, E>,
    ) -> std::result::Result<T, E> {
        let before = (self.model.weights.len(), self.edges.len(), self.state_count);
        let (choices, intervals) = (self.choices.len(), self.lower_ends.len());
        add(self).inspect_err(|_| {
            self.model.weights.truncate(before.0);
            self.edges.truncate(before.1);
            self.state_count = before.2;
            self.choices.truncate(choices);
            self.choice_edges.truncate(choices);
            self.lower_ends.truncate(intervals);
        })
    }

    pub(crate) fn choice_count(&self) -> usize {
        self.choices.len()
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
