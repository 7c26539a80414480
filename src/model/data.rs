//! The parametric Markov model, as plain data.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Constraint, Constraints, Focus, Freedom, Vocabulary};
use crate::error::{Error, Result};
use crate::graph::{Graph, Rows};
use crate::poly::{PolyId, WeightTable};
use crate::watch::{self, List};

id_type! {
    /// A state. States are numbered from 0.
    StateId
}

/// One entry of a row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Edge {
    /// The state that the edge leads to.
    pub target: StateId,
    /// Its probability, or its rate in a continuous-time model.
    pub weight: PolyId,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct RewardStructure {
    /// May be empty.
    pub(crate) name: String,
    /// What each row earns for a step, or in a unit of time: its state and action rewards together.
    pub(crate) totals: Vec<PolyId>,
    pub(crate) of_states: OfStates,
    /// Summands of those totals that must be non-negative on their own, such as a state reward
    /// beside an action reward. One mention of each weight is enough.
    pub(crate) summands: Vec<(StateId, PolyId)>,
}

/// The part of a structure's totals that the states earn, and not their steps.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum OfStates {
    #[default]
    All,
    /// By state.
    Own(Vec<PolyId>),
    /// A file or a transformation has kept only the totals.
    Lost,
}

/// What a [`Pmc`](crate::Pmc) shares. All indices are in range, and each reward structure has a
/// total for every row.
#[derive(Clone, Debug, Default)]
pub(crate) struct Model {
    pub(crate) parameters: Vec<String>,
    pub(crate) weights: WeightTable,
    /// One for each state, or in an MDP for each choice.
    pub(crate) rows: Rows<Edge>,
    pub(crate) freedom: Freedom,
    /// Whether the weights are rates. A row then has any sum, and is not empty: a loop does nothing.
    pub(crate) is_continuous: bool,
    pub(crate) initial: StateId,
    /// Further initial states, ascending. A model with any has the label `init`.
    pub(crate) more_initial: Vec<StateId>,
    pub(crate) labels: BTreeMap<String, Vec<StateId>>,
    pub(crate) rewards: Vec<RewardStructure>,
    /// Storm exports reward structures in any order, so the first of a DRN file is no default.
    pub(crate) has_unordered_rewards: bool,
    pub(crate) warnings: Vec<String>,
    pub(crate) vocabulary: Option<Arc<Vocabulary>>,
    /// For a transformed model, the constraints of the model as given. They imply its own.
    pub(crate) inherited: Option<Arc<Constraints>>,
    /// For a transformed model, the properties whose values the transformations kept.
    pub(crate) purposes: Vec<String>,
    /// The ranges that the source declares for parameters. Other points are still well-defined.
    pub(crate) declared: Vec<Constraint>,
    /// The states to which the source gives no step, in ascending order. They loop.
    pub(crate) deadlocks: Vec<StateId>,

    pub(crate) focus: Focus,
}

impl Model {
    pub(crate) fn state_count(&self) -> usize {
        match &self.freedom {
            Freedom::Choices(choices) => choices.actions.len(),
            _ => self.rows.len(),
        }
    }

    pub(crate) fn transition_count(&self) -> usize {
        self.rows.items().len()
    }

    /// In an MDP, the edges of all its choices, one after the other.
    pub(crate) fn row(&self, state: StateId) -> &[Edge] {
        self.rows.rows(self.choices(state))
    }

    /// All that must be non-negative in a reward structure, each with a state that has it.
    pub(crate) fn reward_entries(&self, at: usize) -> impl Iterator<Item = (StateId, PolyId)> {
        let RewardStructure { totals, summands, .. } = &self.rewards[at];
        summands
            .iter()
            .copied()
            .chain(self.all_choices().map(|(state, choice)| (state, totals[choice])))
    }

    pub(crate) fn states(&self) -> impl DoubleEndedIterator<Item = StateId> + Clone + use<> {
        (0..self.state_count()).map(StateId::at)
    }

    pub(crate) fn initial_states(&self) -> impl Iterator<Item = StateId> + Clone {
        [self.initial].into_iter().chain(self.more_initial.iter().copied())
    }

    /// What an edge has, in a message.
    pub(crate) fn weight_noun(&self) -> &'static str {
        if self.is_continuous { "rate" } else { "probability" }
    }

    /// A state as the user knows it, such as `state 3 (s=1, done=false)`.
    pub(crate) fn describe(&self, state: StateId) -> String {
        match &self.vocabulary {
            Some(vocabulary) => format!("state {state} {}", vocabulary.describe(state)),
            None => format!("state {state}"),
        }
    }

    /// The edges of the states that `is_open` admits, without their weights.
    pub(crate) fn graph(&self, is_open: impl Fn(StateId) -> bool) -> Result<Graph> {
        let rows = self.states().map(|state| if is_open(state) { self.row(state) } else { &[] });
        Graph::collect(rows.map(|row| row.iter().map(|edge| edge.target.0)))
    }

    /// What makes a point well-defined when the reward structure `reward` is chosen. A transformed
    /// model answers for the model as it was given.
    pub(crate) fn constraints(&self, reward: Option<usize>) -> Result<Arc<Constraints>> {
        if let Some(inherited) = &self.inherited {
            return Ok(Arc::clone(inherited));
        }
        let mut all = Constraints::collect(self, reward, |_| true)?;
        all.list.try_extend(self.lost_constraints(reward).cloned())?;
        Ok(Arc::new(all))
    }

    /// Those of them that come from rows which the model no longer has.
    pub(crate) fn lost_constraints(
        &self,
        reward: Option<usize>,
    ) -> impl Iterator<Item = &Constraint> + Clone {
        let asked = self.focus.questions.iter().filter(move |asked| asked.reward == reward);
        self.inherited
            .as_deref()
            .into_iter()
            .chain(asked.map(|it| &it.beyond))
            .flat_map(|it| &it.list)
    }

    /// The constraints of rows that the model no longer has, as it was transformed or cut.
    pub(crate) fn kept_constraints(&self) -> impl Iterator<Item = &Constraints> {
        let beyond = self.focus.questions.iter().map(|asked| &asked.beyond);
        self.inherited.as_deref().into_iter().chain(beyond)
    }

    /// `clone`, which can fail.
    pub(crate) fn copy(&self) -> Result<Self> {
        let labels = self.labels.iter().map(|(name, states)| 128 + name.len() + 4 * states.len());
        let rewards = self.rewards.iter().map(|one| 8 * one.totals.len() + 8 * one.summands.len());
        let rows = 8 * (self.rows.len() + self.rows.items().len()) + self.freedom.bytes();
        let bytes = rows + self.weights.bytes_of_clone() + labels.chain(rewards).sum::<usize>();
        let lists = 4 * (self.deadlocks.len() + self.more_initial.len());
        watch::claim(bytes + lists + 256 * self.parameters.len()).map(|()| self.clone())
    }
}

pub(crate) fn check_index(what: &str, index: usize, count: usize) -> Result<()> {
    if index >= count {
        return Err(Error::invalid(format!("{what} {index} is out of range: there are {count}")));
    }
    Ok(())
}
