//! A property as it applies to one model: what is measured, and against which bound.

use std::cmp::Ordering;

use super::{Model, StateId};
use crate::number::Rational;
use crate::poly::PolyId;

/// What a state means for the path formula `φ U ψ`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    /// `φ` holds and `ψ` does not: the path goes on.
    Open,
    /// `ψ` holds.
    Target,
    /// Neither holds: the path has missed the target.
    Blocked,
}

/// The quantity that a property speaks of.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Objective {
    /// Indexed by state.
    pub(crate) roles: Vec<Role>,
    /// The index of the reward structure, or `None` for a probability.
    pub(crate) reward: Option<usize>,
}

impl Objective {
    pub(crate) fn role(&self, state: StateId) -> Role {
        self.roles[state.index()]
    }

    /// The reward for leaving `state`; 0 for a probability.
    pub(crate) fn reward_of(&self, model: &Model, state: StateId) -> PolyId {
        self.reward.map_or(PolyId::ZERO, |at| model.rewards[at].totals[state.index()])
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Less,
    AtMost,
    AtLeast,
    Greater,
}

impl Relation {
    /// Whether the relation limits the value from above.
    pub(crate) fn is_upper(self) -> bool {
        matches!(self, Self::Less | Self::AtMost)
    }

    /// Whether a value that compares so with the threshold meets the relation.
    pub(crate) fn admits(self, order: Ordering) -> bool {
        match self {
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::AtLeast => order.is_ge(),
            Self::Greater => order.is_gt(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Bound {
    pub(crate) relation: Relation,
    pub(crate) threshold: Rational,
}

impl Bound {
    /// The bound that holds exactly where this one fails.
    pub(crate) fn negated(&self) -> Self {
        let relation = match self.relation {
            Relation::Less => Relation::AtLeast,
            Relation::AtMost => Relation::Greater,
            Relation::AtLeast => Relation::Less,
            Relation::Greater => Relation::AtMost,
        };
        Self { relation, threshold: self.threshold.clone() }
    }
}

/// The result of [`Property::resolve`](super::Property::resolve).
#[derive(Clone, Debug)]
pub(crate) struct Query {
    pub(crate) objective: Objective,
    /// `None` for `=?`.
    pub(crate) bound: Option<Bound>,
}
