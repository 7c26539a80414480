//! The guarded-command form that PRISM programs and JANI models both compile to.

mod compiler;
mod constants;
mod needs;

use std::sync::Arc;

pub(super) use compiler::{Compiler, Declaration, Initial, Sort};
pub(super) use constants::{Constant, Constants};
pub(super) use needs::{Needs, Open};

use crate::expr::{Fault, Placed, TermId, Terms};
use crate::model::{Constraint, Symbols};

pub(super) struct Program {
    pub(super) symbols: Arc<Symbols>,
    pub(super) terms: Terms,
    pub(super) rules: Rules,
}

#[derive(Default)]
pub(super) struct Rules {
    /// Whether the branches have rates.
    pub(super) is_continuous: bool,
    /// Whether a scheduler picks among the steps of a state.
    pub(super) has_choices: bool,
    /// Whether some branch has an upper end.
    pub(super) has_intervals: bool,
    /// For each variable, its initial value, unless that is left to `initial_conditions`.
    pub(super) initial_values: Vec<Option<i64>>,
    pub(super) initial_conditions: Vec<Placed>,
    pub(super) commands: Vec<Command>,
    pub(super) synchronisations: Vec<Synchronisation>,
    pub(super) labels: Vec<(String, Placed)>,
    pub(super) reward_names: Vec<String>,
    pub(super) reward_items: Vec<RewardItem>,
    /// What each step earns, by the position of the structure, once its assignments are made.
    pub(super) step_rewards: Vec<(usize, Placed)>,
    /// So many of the last structures serve only properties inside the file.
    pub(super) spare_rewards: usize,
    /// Whether some assignment has an index other than 0.
    pub(super) has_indices: bool,
    /// They stop only a question that needs their part.
    pub(super) faults: Vec<(Part, Fault)>,
    /// Each with its place in the source.
    pub(super) warnings: Vec<(usize, &'static str)>,
    /// The ranges that the source declares for parameters.
    pub(super) declared: Vec<Constraint>,
}

/// What a question may do without.
pub(super) enum Part {
    Label(Box<str>),
    /// A position in [`Rules::reward_names`].
    Reward(usize),
    Constant(Box<str>),
}

impl Rules {
    /// Whether every step needs its assignments made one by one.
    pub(super) fn is_sequential(&self) -> bool {
        self.has_indices || !self.step_rewards.is_empty()
    }

    /// Keeps the first place of each warning.
    pub(super) fn warn(&mut self, at: usize, cause: &'static str) {
        if self.warnings.iter().all(|&(_, other)| other != cause) {
            self.warnings.push((at, cause));
        }
    }
}

/// A set of commands of which a step takes one, such as those of one module with one action.
pub(super) type GroupId = usize;

/// A step takes one enabled command of each group, and their updates together.
pub(super) struct Synchronisation {
    /// Not empty, and distinct.
    pub(super) groups: Vec<GroupId>,
    /// A number for the action of its steps.
    /// Rewards go by it.
    pub(super) action: usize,
    /// What a scheduler calls its steps. It may be empty.
    pub(super) name: String,
}

pub(super) struct Command {
    pub(super) group: GroupId,
    pub(super) guard: Placed,
    /// With a rate of its own, its branches have probabilities also in continuous time.
    pub(super) rate: Option<Placed>,
    pub(super) branches: Vec<Branch>,
}

pub(super) struct Branch {
    pub(super) probability: Placed,
    /// With it, the probability is only the lower end of an interval.
    pub(super) upper: Option<Placed>,
    pub(super) assignments: Vec<Assignment>,
    /// What taking the branch earns, by the position of the reward structure.
    pub(super) rewards: Vec<(usize, Placed)>,
}

#[derive(Clone, Copy)]
pub(super) struct Assignment {
    pub(super) target: Target,
    pub(super) value: Placed,
    /// It reads what the assignments of its step with a lower index have written.
    pub(super) index: i64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Target {
    Variable(usize),
    /// The element of an array that the state chooses.
    Element(TermId),
    Transient(usize),
}

pub(super) struct RewardItem {
    /// A position in [`Rules::reward_names`].
    pub(super) structure: usize,
    /// The action of the steps that earn it, or `None` for a state reward.
    pub(super) step: Option<usize>,
    pub(super) guard: Placed,
    pub(super) value: Placed,
}
