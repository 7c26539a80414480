//! The expected reward for leaving each state, by each of its rows.
//!
//! The items of a structure add up to one reward for the state and one for each action. Those sums
//! must be non-negative; a single item need not be.
//!
//! A structure that has both kinds gets a twin with its state rewards alone, for `I`.

use rustc_hash::FxHashSet;

use super::Context;
use super::step::Steps;
use super::weights::{Quantity, Weights};
use crate::error::Result;
use crate::expr::{Locate, Parsed};
use crate::format::program::Rules;
use crate::model::{OfStates, RewardStructure, StateId};
use crate::poly::PolyId;
use crate::watch::Gather;
use crate::watch::{Grow, List};

struct Item {
    structure: usize,
    step: Option<usize>,
    value: Quantity,
    at: usize,
}

/// The sum of the items of one structure for the state, or for one action.
struct Sum {
    /// The first of the items.
    item: usize,
    value: PolyId,
    share: PolyId,
}

pub(super) struct Rewards {
    items: Vec<Item>,
    /// Those of the program, and then the twins.
    pub(super) structures: Vec<RewardStructure>,
    /// For each structure of the program, the position of its twin.
    twins: Vec<Option<usize>>,
    /// For each structure, the total of the current state.
    totals: Vec<PolyId>,
    sums: Vec<Sum>,
    seen_summands: FxHashSet<(usize, PolyId)>,
}

impl Rewards {
    pub(super) fn new(rules: &Rules, context: &mut Context) -> Parsed<Self> {
        let mut items = Vec::new();
        for item in &rules.reward_items {
            let (value, at) = (context.quantity(item.value)?, item.value.at);
            items
                .try_push(Item { structure: item.structure, step: item.step, value, at })
                .located(at)?;
        }
        let named = |name: &String| RewardStructure { name: name.clone(), ..Default::default() };
        let mut structures: Vec<_> = rules.reward_names.iter().map(named).collect();
        let branches = rules.commands.iter().flat_map(|command| &command.branches);
        let on_steps =
            branches.flat_map(|it| &it.rewards).chain(&rules.step_rewards).map(|it| it.0);
        let mut twins = vec![None; structures.len()];
        for at in on_steps.chain(items.iter().filter(|it| it.step.is_some()).map(|it| it.structure))
        {
            twins[at]
                .get_or_insert_with(|| (structures.len(), structures.push(Default::default())).0);
        }
        let totals = vec![PolyId::ZERO; structures.len()];
        let (sums, seen_summands) = Default::default();
        Ok(Self { items, structures, twins, totals, sums, seen_summands })
    }

    /// `first_rows` are those of the states.
    pub(super) fn finish(
        mut self,
        first_rows: impl Iterator<Item = usize> + Clone,
    ) -> Result<Vec<RewardStructure>> {
        for (at, twin) in
            self.twins.iter().enumerate().filter_map(|(at, twin)| Some((at, (*twin)?)))
        {
            let own = first_rows.clone().map(|row| self.structures[twin].totals[row]).gather()?;
            self.structures[at].of_states = OfStates::Own(own);
        }
        self.structures.truncate(self.twins.len());
        Ok(self.structures)
    }

    /// The value of each item.
    pub(super) fn quantities(&self) -> impl Iterator<Item = Quantity> {
        self.items.iter().map(|item| item.value)
    }

    /// For each structure, the exported reward of a state where the guards of `holding` hold.
    pub(super) fn of_state(
        &mut self,
        id: StateId,
        state: &[u64],
        mut holding: impl Iterator<Item = usize>,
        steps: &Steps,
        context: &mut Context,
    ) -> Parsed<impl Iterator<Item = Result<PolyId>>> {
        holding.try_for_each(|item| self.add_item(item, state, steps, context))?;
        let weights = &mut context.weights;
        while let Some(Sum { item, value, share }) = self.sums.pop() {
            let Item { structure, step, at, .. } = self.items[item];
            if let Some(twin) = self.twins[structure].filter(|_| step.is_none()) {
                self.totals[twin] = value;
            }
            self.earn(id, structure, value, share, weights).located(at)?;
        }
        for next in &steps.earnings {
            self.earn(id, next.structure, next.value, next.probability, weights)
                .located(next.at)?;
        }
        Ok(self
            .totals
            .iter_mut()
            .map(|total| weights.export(std::mem::replace(total, PolyId::ZERO))))
    }

    fn add_item(
        &mut self,
        at: usize,
        state: &[u64],
        steps: &Steps,
        context: &mut Context,
    ) -> Parsed<()> {
        let item = &self.items[at];
        let mut shares = steps.shares.iter().filter(|share| Some(share.action) == item.step);
        let sum =
            shares.try_fold(PolyId::ZERO, |sum, share| context.weights.add(sum, share.weight));
        let share = match (item.step, sum.located(item.at)?) {
            (None, _) => PolyId::ONE,
            (_, PolyId::ZERO) => return Ok(()),
            (_, sum) => sum,
        };
        let value = context.weight(item.value, state)?;
        let key = |item: &Item| (item.structure, item.step);
        match self.sums.iter_mut().rfind(|sum| key(&self.items[sum.item]) == key(item)) {
            Some(sum) => sum.value = context.weights.add(sum.value, value).located(item.at)?,
            None => self.sums.push(Sum { item: at, value, share }),
        }
        Ok(())
    }

    fn earn(
        &mut self,
        state: StateId,
        structure: usize,
        value: PolyId,
        probability: PolyId,
        weights: &mut Weights,
    ) -> Result<()> {
        let is_harmless = weights.as_constant(value).is_some_and(|value| !value.is_negative());
        self.seen_summands.room_for(1)?;
        if !is_harmless && self.seen_summands.insert((structure, value)) {
            self.structures[structure].summands.try_push((state, weights.export(value)?))?;
        }
        let expected = weights.multiply(value, probability)?;
        self.totals[structure] = weights.add(self.totals[structure], expected)?;
        Ok(())
    }
}
