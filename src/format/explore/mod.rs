//! Building the chain of a guarded-command program, breadth first from its initial states.
//!
//! States are expanded in batches, and only then are their successors looked up, so that the
//! cache misses of those look-ups overlap. In a large model, a second thread looks one batch up while the next is
//! expanded. The numbering is that of a plain breadth-first search.

mod commands;
mod extent;
mod harmless;
mod initial;
mod outcomes;
mod planner;
mod rewards;
mod sequence;
mod step;
mod store;
mod table;
mod weights;

use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

pub(super) use self::extent::explore;

use self::planner::Planner;
use self::store::{Store, Successors};
use self::table::Table;
use self::weights::Weights;
use super::program::{Open, Rules};
use super::size::SizeLimits;
use crate::error::{Error, Result};
use crate::expr::{Fault, Locate, Machine, Parsed, Usage};

use crate::model::{Edge, Model, StateId};

use crate::watch::{self, Gather, List};

/// The successors that are collected before they are looked up.
const BATCH: usize = 256;
/// From so many states on, batches grow with the model, up to a limit, and overlap.
const PIPED_FROM: usize = 1 << 15;
const MAX_BATCH: usize = 1 << 14;
/// The hot loops take the words of a state as a constant. This one makes them look it up.
const ANY_WIDTH: usize = 0;

#[inline(always)]
fn width<const WORDS: usize>(actual: usize) -> usize {
    if WORDS == ANY_WIDTH { actual } else { WORDS }
}

/// Why exploration failed: for one place in the source, or for the model as a whole.
enum Stop {
    At(Fault),
    Whole(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Whole(error)
    }
}

/// What evaluating the rules needs.
struct Context<'a> {
    machine: Machine<'a>,
    weights: Weights,
    /// The place of the first command whose probabilities were rounded.
    first_rescaled: Option<usize>,
    is_continuous: bool,
}

/// The successors of consecutive states, and where each row ends. Looking them up gives the edges.
#[derive(Default)]
struct Batch {
    successors: Successors,
    ends: Vec<usize>,
    edges: Vec<Edge>,
}

/// The states that get their rows. The others loop.
enum Expand {
    All,
    While(Open),
    Within(FxHashSet<Box<[u64]>>),
}

struct Explorer<'a> {
    limits: &'a SizeLimits,
    expand: Expand,
    context: Context<'a>,
    planner: Planner<'a>,
    store: Store,
    /// So many of the first states are initial.
    initial_count: usize,
    table: Table,
    /// The states of each label of the program, and then the deadlocks.
    labels: Vec<Vec<StateId>>,
    label_entries: usize,
}

/// A state may loop only if the property is known to be decided there. Where this evaluation fails,
/// that of the question, which takes the parts of a label in another order, may find it open.
fn is_open(
    machine: &mut Machine,
    condition: Open,
    is_initial: bool,
    state: &[u64],
) -> Result<bool> {
    let condition = machine.compile(condition[usize::from(!is_initial)], Usage::Integer)?;
    match machine.integer(condition, state) {
        Err(error) if error.is_stop() => Err(error),
        truth => Ok(truth != Ok(0)),
    }
}

impl<'a> Explorer<'a> {
    fn new(
        rules: &'a Rules,
        machine: Machine<'a>,
        limits: &'a SizeLimits,
        expand: Expand,
    ) -> Parsed<Self> {
        let mut context = Context {
            machine,
            weights: Weights::default(),
            first_rescaled: None,
            is_continuous: rules.is_continuous,
        };
        let store = initial::find(rules, &mut context.machine)?;
        Ok(Self {
            limits,
            expand,
            initial_count: store.len(),
            store,
            planner: Planner::new(rules, &mut context)?,
            context,
            table: Table::new(rules),
            labels: vec![Vec::new(); rules.labels.len() + 1],
            label_entries: 0,
        })
    }

    fn is_complete(&self) -> bool {
        self.table.states() == self.store.len()
    }

    fn state(&self, id: StateId) -> &[u64] {
        self.store.get::<ANY_WIDTH>(id)
    }

    fn is_open(&mut self, condition: Open, id: StateId) -> Result<bool> {
        is_open(
            &mut self.context.machine,
            condition,
            id.index() < self.initial_count,
            self.store.get::<ANY_WIDTH>(id),
        )
    }

    /// Goes on to the end, or until more than `enough` states are known. A failure is final.
    fn run(&mut self, enough: usize) -> std::result::Result<(), Stop> {
        match self.context.machine.layout.words() {
            1 => self.run_on::<1>(enough),
            2 => self.run_on::<2>(enough),
            _ => self.run_on::<ANY_WIDTH>(enough),
        }
    }

    /// While one batch is looked up, the one before it gets its rows, and the one after it is expanded.
    fn run_on<const WORDS: usize>(&mut self, enough: usize) -> std::result::Result<(), Stop> {
        let (mut expanded, mut found) = (Batch::default(), Batch::default());
        let (mut next, mut waiting, mut fault) = (self.table.states(), Vec::new(), None);
        loop {
            let known = self.store.len();
            let (most, is_piped) = if known < PIPED_FROM {
                (BATCH, false)
            } else {
                ((known / 16).min(MAX_BATCH), true)
            };
            let is_idle = expanded.ends.is_empty() && found.ends.is_empty();
            let goes_on = next < known && known <= enough && fault.is_none();
            if is_idle && !goes_on {
                return fault.map_or(Ok(()), Err);
            }
            let count = if goes_on && (is_piped || is_idle) { most.min(known - next) } else { 0 };
            waiting.clear();
            waiting.try_extend(self.store.range::<WORDS>(next..next + count).iter().copied())?;
            let mut store = std::mem::take(&mut self.store);
            let (own, looked_up) = watch::join(
                8 * expanded.successors.weights.len().min(found.edges.len() + 2 * count),
                || {
                    self.add_rows(&mut found)?;
                    fault = fault.take().or(self
                        .expand_all::<WORDS>(&waiting, (&mut next, most), &mut found)
                        .err());
                    Ok(())
                },
                || store.insert_all::<WORDS>(&expanded.successors, &mut expanded.edges),
            );
            self.store = store;
            looked_up.and(own)?;
            std::mem::swap(&mut expanded, &mut found);
            watch::advance(self.table.states(), self.store.len());
            self.check_size()?;
        }
    }

    /// Empties the batch.
    fn add_rows(&mut self, batch: &mut Batch) -> Result<()> {
        let mut start = 0;
        for end in batch.ends.drain(..) {
            self.table.add_row(&mut batch.edges[start..end], &mut self.context.weights)?;
            start = end;
        }
        batch.successors.states.clear();
        batch.successors.weights.clear();
        watch::tick(4 * start)
    }

    /// Expands the `next` states, whose words these are, until they have the `most` successors. After a failure,
    /// the batch has no rows.
    fn expand_all<const WORDS: usize>(
        &mut self,
        states: &[u64],
        (next, most): (&mut usize, usize),
        batch: &mut Batch,
    ) -> std::result::Result<(), Stop> {
        let layout = self.context.machine.layout;
        for state in states.chunks_exact(width::<WORDS>(layout.words())) {
            watch::poll(*next)?;
            let outcome = self.expand::<WORDS>(
                StateId::at(*next),
                state,
                (&mut batch.successors, &mut batch.ends),
            );
            if let Err(fault) = outcome {
                *batch = Batch::default();
                let cause = format!("{}, in state {}", fault.error, layout.describe(state));
                return Err(Stop::At(Error::new(fault.error.kind(), cause).located(fault.at)));
            }
            *next += 1;
            if batch.successors.weights.len() >= most {
                break;
            }
        }
        Ok(())
    }

    /// Adds the successors of a state to the batch, with the end of each row, and records its labels and rewards.
    #[inline(always)]
    fn expand<const WORDS: usize>(
        &mut self,
        id: StateId,
        state: &[u64],
        (successors, ends): (&mut Successors, &mut Vec<usize>),
    ) -> Parsed<()> {
        let stays = match &self.expand {
            Expand::All => false,
            Expand::While(open) => {
                !is_open(&mut self.context.machine, *open, id.index() < self.initial_count, state)
                    .located(0)?
            }
            Expand::Within(open) => !open.contains(state),
        };
        let plan = self.planner.plan(id, state, stays, &mut self.context)?;
        let Planner { plans, rewards, .. } = &mut self.planner;

        self.label_entries += plan.labels.len();
        for &label in &plans.labels[plan.labels] {
            self.labels[label].try_push(id).located(0)?;
        }
        for of_row in plans.rewards[plan.rewards].chunks(rewards.structures.len().max(1)) {
            for (structure, &reward) in rewards.structures.iter_mut().zip(of_row) {
                structure.totals.try_push(reward).located(0)?;
            }
        }
        let mut end = successors.weights.len();
        if let Some(actions) = &mut self.table.actions {
            let rows = &plans.rows[plan.rows];
            actions.push_row(rows.iter().map(|row| row.1)).located(0)?;
            ends.try_extend(rows.iter().map(|row| (end += row.0, end).1)).located(0)?;
        } else {
            ends.push(end + plan.outcomes.len());
        }
        plans.outcomes.apply::<WORDS>(plan.outcomes, state, &mut self.context.machine, successors)
    }

    fn check_size(&self) -> Result<()> {
        let (limits, done) = (self.limits, self.table.rows.len());
        limits.check_states(self.store.len())?;
        limits.check_size("transitions", self.table.rows.items().len())?;
        limits.check_size("words of variables", self.store.size())?;
        limits.check_size("label entries", self.label_entries)?;
        limits.check_size("rewards", done.saturating_mul(self.planner.rewards.structures.len()))
    }

    /// The model without its parameters and vocabulary, and its packed states.
    fn finish(self, rules: &Rules) -> Result<(Model, Vec<u64>)> {
        let mut model = self.table.finish(rules, self.store.len(), self.planner.rewards)?;
        let deadlocks = watch::copy_of(&self.labels[rules.labels.len()])?;
        // A JANI model may have labels of its own with the names of the built-in ones.
        let initial = (0..self.initial_count).map(StateId::at).gather()?;
        let (more_initial, is_continuous) = (watch::copy_of(&initial[1..])?, rules.is_continuous);
        let mut labels = BTreeMap::from([("init".to_owned(), initial)]);
        let names = rules.labels.iter().map(|(name, _)| name.clone()).chain(["deadlock".into()]);
        labels.extend(names.collect::<Vec<_>>().into_iter().zip(self.labels).rev());
        let weights = self.context.weights.into_exported();
        model = Model { weights, is_continuous, more_initial, labels, deadlocks, ..model };
        Ok((model, self.store.into_states()))
    }
}
