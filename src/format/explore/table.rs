//! The rows that have been explored.

use super::rewards::Rewards;
use super::weights::Weights;
use crate::error::Result;
use crate::format::program::Rules;
use crate::graph::Rows;
use crate::model::{Choices, Edge, Freedom, Model, StateId};
use crate::poly::PolyId;
use crate::watch::{Gather, List};

pub(super) struct Table {
    pub(super) rows: Rows<Edge>,
    /// Unless each state has one row: by state, the synchronisation of each of its rows. It may be ahead of them.
    pub(super) actions: Option<Rows<u32>>,
}

impl Table {
    pub(super) fn new(rules: &Rules) -> Self {
        Self {
            rows: Rows::default(),
            actions: (rules.has_choices || rules.has_intervals).then(Rows::default),
        }
    }

    /// The number of states that have all their rows.
    pub(super) fn states(&self) -> usize {
        self.actions.as_ref().map_or(self.rows.len(), |actions| actions.row_of(self.rows.len()))
    }

    pub(super) fn edges(&self, state: usize) -> &[Edge] {
        self.rows
            .rows(self.actions.as_ref().map_or(state..state + 1, |actions| actions.span(state)))
    }

    #[inline(always)]
    pub(super) fn add_row(&mut self, edges: &mut [Edge], weights: &mut Weights) -> Result<()> {
        if edges.is_sorted_by(|a, b| a.target < b.target) {
            for &edge in &*edges {
                self.rows.push(Edge { weight: weights.export(edge.weight)?, ..edge })?;
            }
        } else {
            edges.sort_unstable_by_key(|edge| edge.target);
            for parallel in edges.chunk_by(|a, b| a.target == b.target) {
                let sum =
                    parallel.iter().try_fold(PolyId::ZERO, |sum, e| weights.add(sum, e.weight))?;
                self.rows.push(Edge { weight: weights.export(sum)?, ..parallel[0] })?;
            }
        }
        self.rows.end_row()
    }

    /// Lets the states up to `count` that have no rows yet loop, and earn nothing.
    fn close(&mut self, count: usize, rows_each: usize, rewards: &mut Rewards) -> Result<()> {
        let done = self.states();
        self.actions.iter_mut().for_each(|actions| actions.truncate(done));
        let kept = self.actions.as_ref().map_or(done, |actions| actions.items().len());
        self.rows.truncate(kept);
        for target in (done..count).map(StateId::at) {
            (0..rows_each)
                .try_for_each(|_| self.rows.push_row([Edge { target, weight: PolyId::ONE }]))?;
            self.actions
                .iter_mut()
                .try_for_each(|it| it.push_row(std::iter::repeat_n(0, rows_each)))?;
        }
        rewards.structures.iter_mut().try_for_each(|structure| {
            structure.totals.truncate(kept);
            structure.totals.grow_to(self.rows.len(), PolyId::ZERO)
        })
    }

    /// A model of `count` states, with its rows and its rewards.
    pub(super) fn finish(
        mut self,
        rules: &Rules,
        count: usize,
        mut rewards: Rewards,
    ) -> Result<Model> {
        self.close(count, 1 + usize::from(rules.has_intervals), &mut rewards)?;
        let mut model = Model { rows: self.rows, ..Model::default() };
        if rules.has_intervals {
            let [lower, upper] = [0, 1].map(|end| {
                Rows::collect(model.rows.iter().skip(end).step_by(2).map(|row| row.iter().copied()))
            });
            (model.freedom, model.rows) = (Freedom::Intervals(lower?), upper?);
            for structure in &mut rewards.structures {
                structure.totals = structure.totals.iter().skip(1).step_by(2).copied().gather()?;
            }
        } else if let Some(actions) = self.actions {
            let names = rules.synchronisations.iter().map(|sync| sync.name.clone()).gather()?;
            model.freedom = Freedom::Choices(Choices { actions, names });
        }
        model.rewards = rewards.finish(model.states().map(|state| model.choices(state).start))?;
        Ok(model)
    }
}
