//! What a scheduler decides, as nodes of a chain, and back.
//!
//! Each row of a state that has several becomes a node of its own, to which the state leads in no time.
//! The transformations then need to know little. They treat the row of a choice like that of any state, and
//! leave the edges to it alone. They keep the value of every scheduler, and so the least and the largest.

use super::chain::{Chain, GONE, Node};
use crate::error::Result;
use crate::graph::Rows;
use crate::model::{Edge, Model, Objective, Role, StateId};
use crate::number::Rational;
use crate::poly::PolyId;
use crate::watch::{self, Gather, List, filled};

/// What the edges of a node mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// They are a distribution, or rates.
    Chance,
    /// They lead to its choices, each with the weight 1.
    Choice,
    /// They lead to its lower ends with the weight 1, and to its upper ends with 2. So the same ends have 3.
    Intervals,
    /// They are the ends of intervals. Edges into states of one value add up, as the intervals do.
    Ends,
}

impl Chain<'_> {
    /// Takes the rows of a model that has a scheduler. The nodes of its states exist, and `ids` are its weights.
    pub(super) fn unfold(
        &mut self,
        model: &Model,
        objective: &Objective,
        ids: &[PolyId],
    ) -> Result<()> {
        let (mut rows, mut added, two) =
            (Rows::default(), Vec::new(), self.algebra.number(Rational::from(2))?);
        let renamed = |edge: &Edge| Edge { weight: ids[edge.weight.index()], ..*edge };
        for state in model.states() {
            let (own, choices) = (self.node(state), model.choices(state));
            let representative = self.representative_after(own).unwrap_or(state);
            let mut add = |row, weight, shape, reward| {
                rows.push(Edge { target: StateId::at(self.nodes.len()), weight })?;
                self.nodes.try_push(Node { shape, reward, representative, ..own })?;
                added.try_push(row)
            };
            match model.lower_ends(state) {
                _ if own.role != Role::Open => {}
                Some(lower) => {
                    add(lower, PolyId::ONE, Shape::Ends, PolyId::ZERO)?;
                    add(model.row(state), two, Shape::Ends, PolyId::ZERO)?;
                    self.nodes[state.index()].shape = Shape::Intervals;
                }
                None if choices.len() > 1 => {
                    for choice in choices {
                        let reward = ids[objective.reward_of(model, (state, choice)).index()];
                        add(model.rows.row(choice), PolyId::ONE, Shape::Chance, reward)?;
                    }
                    let reward =
                        if objective.marks_of(state) == 0 { PolyId::ZERO } else { own.reward };
                    self.nodes[state.index()] = Node { shape: Shape::Choice, reward, ..own };
                }
                None => model.row(state).iter().try_for_each(|edge| rows.push(renamed(edge)))?,
            }
            rows.end_row()?;
        }
        added.into_iter().try_for_each(|row| rows.push_row(row.iter().map(renamed)))?;
        self.rows = std::borrow::Cow::Owned(rows);
        Ok(())
    }

    pub(super) fn is_chance(&self, node: StateId) -> bool {
        self.node(node).shape == Shape::Chance
    }

    /// The rows and the rewards of a node as a state: one for each choice, or else its own or its upper ends.
    /// A choice that leads straight to another has lost a relay, so no count of steps matters.
    pub(super) fn folded(&self, node: StateId) -> impl Iterator<Item = (&[Edge], PolyId)> {
        let (row, Node { shape, reward, .. }) = (self.row(node), self.node(node));
        let own = match shape {
            Shape::Choice => None,
            Shape::Intervals => {
                Some(self.row(row[usize::from(row[0].weight == PolyId::ONE)].target))
            }
            Shape::Chance | Shape::Ends => Some(row),
        };
        let choices = row.iter().filter(move |_| own.is_none()).map(|edge| {
            match self.is_chance(edge.target) && self.is_open(edge.target) {
                true => (self.row(edge.target), self.node(edge.target).reward),
                false => (std::slice::from_ref(edge), PolyId::ZERO),
            }
        });
        own.map(|row| (row, reward)).into_iter().chain(choices)
    }

    pub(super) fn lower_ends(&self, node: StateId) -> Option<&[Edge]> {
        let row = Some(self.row(node)).filter(|_| self.node(node).shape == Shape::Intervals)?;
        Some(self.row(row.iter().find(|edge| edge.weight == PolyId::ONE).unwrap_or(&row[0]).target))
    }

    /// For each node its number among those that are states, or [`GONE`].
    pub(super) fn number_states(&self) -> Result<Vec<StateId>> {
        if self.states().all(|node| self.is_chance(node)) {
            return self.states().gather();
        }
        let (mut number, mut stack) = (filled(GONE, self.len())?, self.starts().gather()?);
        while let Some(node) = stack.pop() {
            if std::mem::replace(&mut number[node.index()], StateId(0)) == GONE {
                for row in self.folded(node).map(|(row, _)| row).chain(self.lower_ends(node)) {
                    watch::tick(4 + row.len())?;
                    stack.try_extend(row.iter().map(|edge| edge.target))?;
                }
            }
        }
        let reached = number.iter_mut().filter(|number| **number != GONE);
        reached.enumerate().for_each(|(at, number)| *number = StateId::at(at));
        Ok(number)
    }
}
