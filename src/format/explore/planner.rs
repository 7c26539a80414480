//! Plans: the outcomes, rewards and labels that many states have in common.
//!
//! All of these follow from a state's situation: which guards hold in it, and the values of the
//! probabilities and rewards behind those guards. A program has far fewer situations than states,
//! so the plan for each is made once, for the first state in it. A few kinds of step look at the
//! state itself. They get a plan for each value of the bits that they read, or for each state.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Context;
use super::outcomes::Outcomes;
use super::rewards::Rewards;
use super::step::{Stepper, too_many_successors};
use super::weights::Quantity;
use crate::expr::{Locate, Parsed, Selector};
use crate::format::program::Rules;
use crate::graph::Rows;
use crate::limits::MAX_ROW_SIZE;
use crate::model::StateId;
use crate::poly::PolyId;
use crate::watch::{self, Grow};

/// All plans are forgotten once they have this many entries together.
const CAPACITY: usize = 1 << 20;
/// In a situation, it ends the guards, or stands for a value that cannot be computed. Making the
/// plan reports that, if the value is needed.
const NONE: u32 = u32::MAX;
/// It ends the guards of a state that loops.
const STAYS: u32 = NONE - 1;

/// Ranges of the lists in [`Plans`].
#[derive(Clone)]
pub(super) struct Plan {
    pub(super) outcomes: Range<usize>,
    pub(super) rows: Range<usize>,
    pub(super) rewards: Range<usize>,
    pub(super) labels: Range<usize>,
}

type PlansByBits = FxHashMap<Vec<u64>, Plan>;

#[derive(Default)]
pub(super) struct Plans {
    by_situation: FxHashMap<Box<[u32]>, Plan>,
    /// For a situation that is not enough: the bits of a state that count too, and a plan by those.
    by_bits: FxHashMap<Box<[u32]>, (Vec<u64>, PlansByBits)>,
    size: usize,
    pub(super) outcomes: Outcomes,
    /// Of each row: its outcomes, and its synchronisation or else the first. A chain lists none.
    pub(super) rows: Vec<(usize, u32)>,
    /// One for each row and structure, as ids of the model's table.
    pub(super) rewards: Vec<PolyId>,
    /// Positions in the program's labels. The one after the last is `deadlock`.
    pub(super) labels: Vec<usize>,
}

pub(super) struct Planner<'a> {
    rules: &'a Rules,
    /// Over the guards of the commands, then those of the reward items, then the labels.
    selector: Selector,
    /// For each guard, the probabilities and rewards behind it that depend on the state.
    varying: Rows<Quantity>,
    situation: Vec<u32>,
    stepper: Stepper<'a>,
    pub(super) rewards: Rewards,
    pub(super) plans: Plans,
}

fn masked(state: &[u64], mask: &[u64]) -> Vec<u64> {
    state.iter().zip(mask).map(|(word, mask)| word & mask).collect()
}

impl<'a> Planner<'a> {
    pub(super) fn new(rules: &'a Rules, context: &mut Context) -> Parsed<Self> {
        let count = rules.commands.len() + rules.reward_items.len() + rules.labels.len();
        watch::claim(64 * count).located(0)?;
        let mut guards: Vec<_> = rules.commands.iter().map(|command| command.guard).collect();
        guards.extend(rules.reward_items.iter().map(|item| item.guard));
        guards.extend(rules.labels.iter().map(|(_, condition)| condition));
        let selector = Selector::new(&guards, &mut context.machine)?;
        let (stepper, rewards) = (Stepper::new(rules, context)?, Rewards::new(rules, context)?);
        let varies = |quantity: &Quantity| matches!(quantity, Quantity::Varying(..));
        let mut varying =
            Rows::collect(stepper.commands.iter().map(|next| next.quantities().filter(varies)))
                .located(0)?;
        let others = rewards.quantities().map(Some).chain(rules.labels.iter().map(|_| None));
        for value in others {
            varying.push_row(value.filter(varies)).located(0)?;
        }
        let (situation, plans) = Default::default();
        Ok(Self { rules, selector, varying, situation, stepper, rewards, plans })
    }

    /// The plan of a state, which `stays` if it loops whatever its commands say. It is valid until the
    /// next call.
    #[inline(always)]
    pub(super) fn plan(
        &mut self,
        id: StateId,
        state: &[u64],
        stays: bool,
        context: &mut Context,
    ) -> Parsed<Plan> {
        self.selector.select(state, &mut context.machine, &mut self.situation)?;
        let holding = self.situation.len();
        if stays {
            self.situation.push(STAYS);
        } else if !self.varying.items().is_empty() {
            self.situation.push(NONE);
            for at in 0..holding {
                for &quantity in self.varying.row(self.situation[at] as usize) {
                    self.situation.push(match context.weight(quantity, state) {
                        Err(fault) if fault.error.is_stop() => return Err(fault),
                        value => value.map_or(NONE, |id| id.0),
                    });
                }
            }
        }
        match self.plans.by_situation.get(&self.situation[..]) {
            Some(plan) => Ok(plan.clone()),
            None => match self
                .plans
                .by_bits
                .get(&self.situation[..])
                .and_then(|(mask, plans)| plans.get(&masked(state, mask)))
            {
                Some(plan) => Ok(plan.clone()),
                None => self.make_plan(id, state, holding, context),
            },
        }
    }

    #[inline(never)]
    fn make_plan(
        &mut self,
        id: StateId,
        state: &[u64],
        holding: usize,
        context: &mut Context,
    ) -> Parsed<Plan> {
        if self.plans.size + self.plans.outcomes.size() > CAPACITY {
            self.plans = Plans::default();
        }
        let stays = self.situation.get(holding) == Some(&STAYS);
        let (plans, holding) = (&mut self.plans, &self.situation[..holding]);
        let first_item = self.rules.commands.len();
        let first_label = first_item + self.rules.reward_items.len();
        let (commands, rest) =
            holding.split_at(holding.partition_point(|&at| at < first_item as u32));
        let (items, labels) = rest.split_at(rest.partition_point(|&at| at < first_label as u32));
        let starts = (plans.outcomes.len(), plans.rewards.len(), plans.labels.len());

        let (first_row, size_limit) = (plans.rows.len(), plans.outcomes.size() + MAX_ROW_SIZE);
        let (mut is_deadlock, mut is_particular, mut reads) = (false, false, Vec::new());
        for row in self.stepper.rows(commands, stays)? {
            let before = plans.outcomes.len();
            let steps = self.stepper.step(state, (&row, stays), context, &mut plans.outcomes)?;
            let items = items.iter().filter(|_| !stays).map(|&at| at as usize - first_item);
            watch::claim(64 + 8 * (self.situation.len() + self.rewards.structures.len()))
                .located(0)?;
            for reward in self.rewards.of_state(id, state, items, steps, context)? {
                plans.rewards.push(reward.located(0)?);
            }
            if self.rules.has_choices || self.rules.has_intervals {
                if plans.outcomes.size() > size_limit {
                    return Err(too_many_successors().located(0));
                }
                plans.rows.push((plans.outcomes.len() - before, row.sync.unwrap_or(0) as u32));
            }
            (is_deadlock, is_particular) = (steps.total == 0, is_particular || steps.is_particular);
            reads.resize(reads.len().max(steps.reads.len()), 0);
            reads.iter_mut().zip(&steps.reads).for_each(|(all, more)| *all |= more);
        }
        plans.by_situation.room_for(1).located(0)?;
        plans.labels.extend(labels.iter().map(|&at| at as usize - first_label));
        plans.labels.extend(is_deadlock.then_some(self.rules.labels.len()));

        let plan = Plan {
            outcomes: starts.0..plans.outcomes.len(),
            rows: first_row..plans.rows.len(),
            rewards: starts.1..plans.rewards.len(),
            labels: starts.2..plans.labels.len(),
        };
        plans.size += self.situation.len() + plan.rewards.len();
        if !is_particular && reads.is_empty() {
            plans.by_situation.insert(self.situation[..].into(), plan.clone());
        } else if !is_particular {
            let (mask, by_bits) = plans.by_bits.entry(self.situation[..].into()).or_default();
            watch::claim(256 + size_of_val(state)).and_then(|()| by_bits.room_for(1)).located(0)?;
            *mask = reads;
            by_bits.insert(masked(state, mask), plan.clone());
        }
        Ok(plan)
    }
}
