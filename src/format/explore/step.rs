//! The steps of one state.
//!
//! A step takes one enabled command from each group of a synchronisation, and all steps have the
//! same probability. So the outcomes of a synchronisation are the combinations of one enabled
//! branch from each of its groups. Rates multiply in the same way, and no step gets a share.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Context;
use super::commands::{Command, End, Pick, total};
use super::outcomes::Outcomes;
use super::sequence::{mark_variables, successor};
use super::weights::Weights;

use crate::error::{Error, Result, excerpt};
use crate::expr::{Locate, Parsed, Placed};
use crate::format::program::{GroupId, Rules, Target};
use crate::graph::Rows;
use crate::limits::MAX_ROW_SIZE;
use crate::poly::PolyId;
use crate::watch::{self, List};

/// The terms of a product of probabilities from which on it is kept factored.
const FACTORED_FROM: usize = 32;
/// The same in a state with other steps, where factors rule out more points than the row does.
const FACTORED_BESIDE_OTHERS_FROM: usize = 256;

/// The steps that make one row of a state.
pub(super) struct Selection {
    /// The commands that count as enabled, ascending.
    pub(super) commands: Vec<u32>,
    /// The one synchronisation that counts, if not all do.
    pub(super) sync: Option<usize>,
    pub(super) end: End,
}

/// The steps of one row.
#[derive(Default)]
pub(super) struct Steps {
    pub(super) total: usize,
    pub(super) shares: Vec<Share>,

    pub(super) earnings: Vec<Earning>,
    /// Whether they hold for this state alone, and not for all in its situation.
    pub(super) is_particular: bool,
    /// Otherwise, the bits of the state that they depend on beyond its situation. Mostly empty.
    pub(super) reads: Vec<u64>,
}

/// A synchronisation that has steps.
pub(super) struct Share {
    sync: usize,
    pub(super) action: usize,
    count: usize,
    /// The probability that one of them is taken, or their rate.
    pub(super) weight: PolyId,
}

/// The reward of a branch.
pub(super) struct Earning {
    pub(super) structure: usize,
    pub(super) value: PolyId,
    /// The probability that the branch is taken, or its rate.
    pub(super) probability: PolyId,
    pub(super) at: usize,
}

pub(super) struct Stepper<'a> {
    rules: &'a Rules,
    pub(super) commands: Vec<Command>,
    /// For each group, the synchronisations that start with it.
    leads: Rows<usize>,
    /// For each synchronisation, whether two of its groups can write one variable.
    is_contested: Vec<bool>,
    /// The enabled commands, and for each group its part of them.
    enabled: Vec<usize>,
    spans: Vec<Range<usize>>,
    steps: Steps,
    /// The branches of one synchronisation, and for each of its groups a wheel over them.
    picks: Vec<Pick>,
    wheels: Vec<Wheel>,
}

/// One digit of an odometer.
struct Wheel {
    values: Range<usize>,
    current: usize,
}

impl<'a> Stepper<'a> {
    /// The commands are sorted by their group.
    pub(super) fn new(rules: &'a Rules, context: &mut Context) -> Parsed<Self> {
        watch::claim(128 * (rules.commands.len() + rules.synchronisations.len())).located(0)?;
        let commands = rules.commands.iter().map(|command| Command::new(command, context));
        let all = || rules.synchronisations.iter().map(|sync| &sync.groups);
        let groups = all().flatten().copied().chain(rules.commands.iter().map(|c| c.group));
        let group_count = groups.max().map_or(0, |last| last + 1);
        let members = |&group: &GroupId| {
            let start = rules.commands.partition_point(|command| command.group < group);
            start..rules.commands.partition_point(|command| command.group <= group)
        };
        let is_contested = |groups: &Vec<GroupId>| {
            groups.len() > 1
                && !rules.has_indices
                && conflict(rules, groups.iter().flat_map(members)).is_some()
        };
        Ok(Self {
            rules,
            commands: commands.collect::<Parsed<_>>()?,
            leads: Rows::group(group_count, all().map(|groups| groups[0]).zip(0..)).located(0)?,
            is_contested: all().map(is_contested).collect(),
            enabled: Vec::new(),
            spans: vec![0..0; group_count],
            steps: Steps::default(),
            picks: Vec::new(),
            wheels: Vec::new(),
        })
    }

    /// The rows of a state in which the commands `enabled` are so. An MDP has one for each step, and an
    /// interval chain one for either end.
    pub(super) fn rows(&mut self, enabled: &[u32], stays: bool) -> Parsed<Vec<Selection>> {
        let all = |end| Selection { commands: enabled.to_vec(), sync: None, end };
        if self.rules.has_intervals {
            return Ok(vec![all(End::Lower), all(End::Upper)]);
        } else if !self.rules.has_choices || stays {
            return Ok(vec![all(End::Upper)]);
        }
        self.set_enabled(enabled);
        self.count_steps(None)?;
        let mut rows = Vec::new();
        for &Share { sync, count, .. } in &self.steps.shares {
            let groups = &self.rules.synchronisations[sync].groups;
            watch::claim(count * (64 + 4 * groups.len())).located(0)?;
            for mut rest in 0..count {
                let command = |&group: &GroupId| {
                    let members = &enabled[self.spans[group].clone()];
                    let digit = rest % members.len();
                    rest /= members.len();
                    members[digit]
                };
                let mut commands: Vec<_> = groups.iter().rev().map(command).collect();
                commands.sort_unstable();
                rows.try_push(Selection { commands, sync: Some(sync), end: End::Upper })
                    .located(0)?;
            }
        }
        Ok(if rows.is_empty() { vec![all(End::Upper)] } else { rows })
    }

    /// Appends the outcomes of one row of `state`. A state without a step loops, and so does one that `stays`.
    pub(super) fn step(
        &mut self,
        state: &[u64],
        (row, stays): (&Selection, bool),
        context: &mut Context,
        out: &mut Outcomes,
    ) -> Parsed<&Steps> {
        self.set_enabled(&row.commands);
        self.count_steps(row.sync)?;
        self.steps.earnings.clear();
        self.steps.reads.clear();
        self.steps.is_particular = false;
        if self.steps.total == 0 || stays {
            self.steps.shares.clear();
        }
        if self.rules.has_intervals && row.end == End::Lower {
            self.check_intervals(state, context)?;
        }
        let (size_limit, before) = (out.size() + MAX_ROW_SIZE, out.len());

        for at in 0..self.steps.shares.len() {
            let Share { sync, count, .. } = self.steps.shares[at];
            self.check_writes(sync, context)?;
            self.collect_picks((sync, row.end), state, context)?;

            // A command whose rates are all 0 has no branch.
            if self.wheels.iter().all(|wheel| !wheel.values.is_empty()) {
                self.steps.shares[at].weight =
                    self.weight_beside(None, count, &mut context.weights).located(0)?;
                self.note_earnings(sync, count, state, context)?;
                self.combine(state, context, out, size_limit)?;
            }
        }
        if out.len() == before && (self.steps.shares.is_empty() || !self.rules.has_intervals) {
            self.steps.total *= usize::from(stays);
            out.push(PolyId::ONE, std::iter::empty(), state.len()).located(0)?;
        }
        Ok(&self.steps)
    }

    fn set_enabled(&mut self, enabled: &[u32]) {
        self.enabled.drain(..).for_each(|at| self.spans[self.commands[at].group] = 0..0);
        self.enabled.extend(enabled.iter().map(|&at| at as usize));
        for (position, &at) in self.enabled.iter().enumerate().rev() {
            let span = &mut self.spans[self.commands[at].group];
            *span = position..span.end.max(position + 1);
        }
    }

    fn count_steps(&mut self, only: Option<usize>) -> Parsed<()> {
        self.steps.total = 0;
        self.steps.shares.clear();
        let mut position = 0;
        while let Some(first) = self.enabled.get(position).map(|&at| &self.commands[at]) {
            for &sync in
                self.leads.row(first.group).iter().filter(|&&sync| only.is_none_or(|it| it == sync))
            {
                let groups = self.rules.synchronisations[sync].groups.iter();
                let mut sizes = groups.map(|&group| self.spans[group].len());
                let product = |count: usize, size| (size > 0).then(|| count.saturating_mul(size));
                if let Some(count) = sizes.try_fold(1, product) {
                    let action = self.rules.synchronisations[sync].action;
                    self.steps.shares.push(Share { sync, action, count, weight: PolyId::ZERO });
                    self.steps.total = self.steps.total.saturating_add(count);
                }
            }
            if self.steps.total > MAX_ROW_SIZE {
                return Err(too_many_successors().located(first.at));
            }
            position = self.spans[first.group].end;
        }
        Ok(())
    }

    fn check_writes(&self, sync: usize, context: &Context) -> Parsed<()> {
        let groups = self.rules.synchronisations[sync].groups.iter();
        let enabled = groups.flat_map(|&group| &self.enabled[self.spans[group].clone()]).copied();
        let found = self.is_contested[sync].then(|| conflict(self.rules, enabled));
        let Some((variable, at)) = found.flatten() else { return Ok(()) };
        let name = excerpt(&context.machine.layout.variables[variable].name);
        Err(Error::invalid(format!("two commands that synchronise both set `{name}`")).located(at))
    }

    /// Sets the wheels for a synchronisation.
    fn collect_picks(
        &mut self,
        (sync, end): (usize, End),
        state: &[u64],
        context: &mut Context,
    ) -> Parsed<()> {
        self.picks.clear();
        self.wheels.clear();
        for &group in &self.rules.synchronisations[sync].groups {
            let (members, start) = (&self.enabled[self.spans[group].clone()], self.picks.len());
            for &at in members {
                self.commands[at].add_picks((at, end), state, context, &mut self.picks)?;
            }
            self.wheels.push(Wheel { values: start..self.picks.len(), current: start });
        }
        Ok(())
    }

    /// A row of intervals can only tell that all its edges sum to 1. That is as much as its commands say if just
    /// one step has intervals, its partners are sure, and every other command sums to 1 on its own.
    fn check_intervals(&self, state: &[u64], context: &mut Context) -> Parsed<()> {
        let members = |group: GroupId| {
            self.enabled[self.spans[group].clone()].iter().map(|&at| &self.commands[at])
        };
        let (mut found, mut is_exact) = (None, true);
        for &Share { sync, count, .. } in &self.steps.shares {
            let groups = &self.rules.synchronisations[sync].groups;
            for (&group, command) in
                groups.iter().flat_map(|group| members(*group).map(move |it| (group, it)))
            {
                if command.has_intervals() {
                    let mut partners =
                        groups.iter().filter(|&&it| it != group).flat_map(|&it| members(it));
                    is_exact &= found.replace(command.at).is_none()
                        && count == self.spans[group].len()
                        && partners.all(|it| it.branches.len() == 1);
                } else {
                    let sum = command.sum(state, context)?;
                    is_exact &=
                        sum.is_none_or(|sum| context.weights.constant_where_defined(sum).is_some());
                }
            }
        }
        let cause = "intervals are not supported beside other intervals, in step with a command that branches, \
                     or beside a command whose sum has parameters; write one command for the state";
        found.filter(|_| !is_exact).map_or(Ok(()), |at| Err(Error::unsupported(cause).located(at)))
    }

    /// What the wheels other than `own` weigh together. They make `count` steps.
    fn weight_beside(
        &self,
        own: Option<usize>,
        count: usize,
        weights: &mut Weights,
    ) -> Result<PolyId> {
        if !self.rules.is_continuous {
            return weights.share(count, self.steps.total);
        }
        let mut others = self.wheels.iter().enumerate().filter(|&(at, _)| Some(at) != own);
        others.try_fold(PolyId::ONE, |product, (_, wheel)| {
            let sum = total(&self.picks[wheel.values.clone()], weights)?;
            weights.multiply(product, sum)
        })
    }

    /// Notes what the branches on the wheels earn. Their synchronisation has `count` steps.
    fn note_earnings(
        &mut self,
        sync: usize,
        count: usize,
        state: &[u64],
        context: &mut Context,
    ) -> Parsed<()> {
        for (position, &group) in self.rules.synchronisations[sync].groups.iter().enumerate() {
            let count = count / self.spans[group].len();
            for pick in &self.picks[self.wheels[position].values.clone()] {
                let &Command { ref branches, at, .. } = &self.commands[pick.command];
                for &(structure, value) in &branches[pick.branch].rewards {
                    let value = context.weight(value, state)?;
                    let share = self
                        .weight_beside(Some(position), count, &mut context.weights)
                        .located(at)?;
                    let probability = context.weights.multiply(share, pick.weight).located(at)?;
                    let earning = Earning { structure, value, probability, at };
                    self.steps.earnings.try_push(earning).located(at)?;
                }
            }
        }
        Ok(())
    }

    /// Whether the products of the wheels are too large to multiply out, and need not be: all enabled
    /// commands sum to 1, and the order of assignments plays no part.
    fn is_lock_step(&self, state: &[u64], context: &mut Context) -> Parsed<bool> {
        let weights = |wheel: &Wheel| self.picks[wheel.values.clone()].iter().map(|it| it.weight);
        let from =
            if self.steps.shares.len() == 1 { FACTORED_FROM } else { FACTORED_BESIDE_OTHERS_FROM };
        let mut is_so = self.wheels.len() > 1
            && !self.rules.is_sequential()
            && !self.rules.is_continuous
            && !self.rules.has_intervals
            && context.weights.growth(self.wheels.iter().map(weights)).located(0)? >= from;
        for &at in &self.enabled {
            is_so = is_so && self.commands[at].sum(state, context)? == Some(PolyId::ONE);
        }
        Ok(is_so)
    }

    /// Adds up the picks of a wheel that do the same to `state`, so that no products need to be.
    fn merge_picks(&mut self, state: &[u64], context: &mut Context) -> Parsed<()> {
        self.steps.reads.resize(state.len(), 0);
        for wheel in self.wheels.iter_mut().filter(|wheel| wheel.values.len() > 1) {
            let (mut by_effect, mut end) = (FxHashMap::default(), wheel.values.start);
            for at in wheel.values.clone() {
                let pick = self.picks[at];
                let branch = &self.rules.commands[pick.command].branches[pick.branch];
                let effect = successor([branch].into_iter(), state, &mut context.machine)?;
                context.machine.assigned.clear();
                mark_variables(branch, &context.machine, &mut self.steps.reads);
                let first = *by_effect.entry(effect).or_insert(end);
                if first == end {
                    (self.picks[end], end) = (pick, end + 1);
                } else {
                    let sum = &mut self.picks[first].weight;
                    *sum = context.weights.add(*sum, pick.weight).located(branch.probability.at)?;
                }
            }
            wheel.values.end = end;
        }
        Ok(())
    }

    /// Appends an outcome for each position of the wheels.
    fn combine(
        &mut self,
        state: &[u64],
        context: &mut Context,
        out: &mut Outcomes,
        size_limit: usize,
    ) -> Parsed<()> {
        let at = self.commands[self.picks[0].command].at;
        let is_lock_step = self.is_lock_step(state, context)?;
        if is_lock_step {
            self.merge_picks(state, context)?;
        }
        let mut sizes = self.wheels.iter().map(|wheel| wheel.values.len());
        let count = sizes.try_fold(1, usize::checked_mul).unwrap_or(usize::MAX);
        let steps = if self.rules.is_continuous { 1 } else { self.steps.total };
        let share = context.weights.share(1, steps).located(at)?;
        for _ in 0..count {
            if count > MAX_ROW_SIZE || out.size() > size_limit {
                return Err(too_many_successors().located(at));
            }

            let mut factors = self.wheels.iter().map(|wheel| self.picks[wheel.current].weight);
            let weight = match is_lock_step {
                true => context.weights.product(factors.chain([share]).collect()),
                false => {
                    factors.try_fold(share, |product, next| context.weights.multiply(product, next))
                }
            };
            self.add_outcome(weight.located(at)?, state, context, out)?;
            for wheel in &mut self.wheels {
                wheel.current += 1;
                if wheel.current < wheel.values.end {
                    break;
                }
                wheel.current = wheel.values.start;
            }
        }
        Ok(())
    }

    /// Appends the outcome of the wheels as they stand.
    fn add_outcome(
        &mut self,
        probability: PolyId,
        state: &[u64],
        context: &mut Context,
        out: &mut Outcomes,
    ) -> Parsed<()> {
        let (rules, chosen) =
            (self.rules, self.wheels.iter().map(|wheel| self.picks[wheel.current]));
        let updates =
            chosen.clone().map(|it| &self.commands[it.command].branches[it.branch].update);
        let at = self.commands[self.picks[0].command].at;
        if !rules.is_sequential() && !updates.clone().any(|it| it.is_partial) {
            return out.push(probability, updates, state.len()).located(at);
        }
        self.steps.is_particular = true;
        let branches = chosen.map(|it| &rules.commands[it.command].branches[it.branch]);
        let next = successor(branches, state, &mut context.machine)?;
        for &(structure, Placed { term, at }) in &rules.step_rewards {
            let value =
                context.machine.evaluate(term, &next).and_then(|it| context.weights.intern(it));
            let earning = Earning { structure, value: value.located(at)?, probability, at };
            self.steps.earnings.try_push(earning).located(at)?;
        }
        context.machine.assigned.clear();
        out.push_state(probability, &next).located(at)
    }
}

/// A variable that two of these commands from different groups write, and where one does.
fn conflict(rules: &Rules, commands: impl Iterator<Item = usize>) -> Option<(usize, usize)> {
    let mut writers = FxHashMap::default();
    commands.map(|at| &rules.commands[at]).find_map(|command| {
        let mut assignments = command.branches.iter().flat_map(|branch| &branch.assignments);
        assignments.find_map(|next| {
            let Target::Variable(variable) = next.target else { return None };
            let is_taken = *writers.entry(variable).or_insert(command.group) != command.group;
            is_taken.then_some((variable, next.value.at))
        })
    })
}

pub(super) fn too_many_successors() -> Error {
    Error::limit(format!("the successors of one state exceed the limit of {MAX_ROW_SIZE}"))
}
