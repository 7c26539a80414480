//! Finding the initial states.
//!
//! Each part of the initial condition narrows the ranges of its variables, until none can. Then the
//! first range with several values is halved, and both halves are searched in turn. A state that is
//! left is checked exactly.

use std::collections::VecDeque;

use super::ANY_WIDTH;
use super::store::{Store, Successors};
use crate::error::{Error, Result};
use crate::expr::{Locate, Machine, Node, Parsed, Ranges, TermId};
use crate::format::program::Rules;
use crate::graph::Rows;
use crate::limits::{MAX_INITIAL_SEARCH, MAX_INITIAL_STATES};
use crate::poly::PolyId;
use crate::watch::{self, Gather, Grow, List, filled};

/// Each state that is found earns the search this much work.
const WORK_PER_STATE: usize = 1_000;

pub(super) fn find(rules: &Rules, machine: &mut Machine) -> Parsed<Store> {
    let at = rules.initial_conditions.first().map_or(0, |condition| condition.at);
    let mut search = Search::new(rules, machine).located(at)?;
    let first = search.next().located(at)?;
    let first = first.ok_or_else(|| Error::invalid("no state is initial")).located(at)?;
    let mut store = Store::new(first);
    while let Some(next) = search.next().located(at)? {
        if store.len() == MAX_INITIAL_STATES {
            return Err(Error::limit(format!("more than {MAX_INITIAL_STATES} states are initial"))
                .located(at));
        }
        search.work = search.work.saturating_sub(WORK_PER_STATE);
        let next = Successors { states: next, weights: vec![PolyId::ONE] };
        store.insert_all::<ANY_WIDTH>(&next, &mut Vec::new()).located(at)?;
    }
    Ok(store)
}

/// The least and the largest value of a variable.
type Span = [i64; 2];

struct Search<'a, 'b> {
    machine: &'b mut Machine<'a>,
    ranges: Ranges<'a>,
    /// The parts of each conjunct of the condition.
    conjuncts: Rows<TermId>,
    /// For each variable, the conjuncts that have it.
    watchers: Rows<usize>,
    /// The conjuncts that may narrow a span.
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
    spans: Vec<Span>,
    /// The spans that variables had before they were narrowed.
    trail: Vec<(usize, Span)>,
    /// The halves that are left to search, each with the length that the trail had.
    halves: Vec<(usize, Option<(usize, Span)>)>,
    work: usize,
}

impl<'a, 'b> Search<'a, 'b> {
    fn new(rules: &Rules, machine: &'b mut Machine<'a>) -> Result<Self> {
        let (terms, variables) = (machine.terms, &machine.layout.variables);
        let spans = variables.iter().zip(&rules.initial_values);
        let spans = spans.map(|(it, value)| value.map_or([it.lower, it.upper], |value| [value; 2]));
        let (mut conjuncts, mut uses) = (Rows::default(), Vec::new());
        for whole in &rules.initial_conditions {
            terms.afford_walk(whole.term)?;
            for conjunct in terms.conjuncts(whole.term) {
                uses.try_extend(terms.variables(conjunct).map(|at| (at, conjuncts.len())))?;
                conjuncts.push_row(terms.parts(conjunct)?)?;
                check_work(4 * conjuncts.items().len())?;
            }
        }
        Ok(Self {
            ranges: Ranges::new(terms)?,
            watchers: Rows::group(variables.len(), uses.iter().copied())?,
            queue: (0..conjuncts.len()).gather()?.into(),
            is_queued: filled(true, conjuncts.len())?,
            conjuncts,
            spans: spans.gather()?,
            trail: Vec::new(),
            halves: vec![(0, None)],
            work: 0,
            machine,
        })
    }

    fn next(&mut self) -> Result<Option<Vec<u64>>> {
        while let Some((length, half)) = self.halves.pop() {
            self.trail.drain(length..).rev().for_each(|(at, span)| self.spans[at] = span);
            half.into_iter().try_for_each(|(at, span)| self.narrow(at, span))?;
            if !self.propagate()? {
                continue;
            }
            let mut rest = half.map_or(0, |(at, _)| at)..self.spans.len();
            if let Some(at) = rest.find(|&at| self.spans[at][0] < self.spans[at][1]) {
                let [lower, upper] = self.spans[at];
                let middle = lower.wrapping_add_unsigned(upper.abs_diff(lower) / 2);
                let halves = [[middle + 1, upper], [lower, middle]];
                self.halves.try_extend(halves.map(|span| (self.trail.len(), Some((at, span)))))?;
            } else if let Some(state) = self.state_if_initial()? {
                return Ok(Some(state));
            }
        }
        Ok(None)
    }

    fn narrow(&mut self, variable: usize, span: Span) -> Result<()> {
        self.trail.try_push((variable, std::mem::replace(&mut self.spans[variable], span)))?;
        let watchers = self.watchers.row(variable).iter();
        self.queue
            .extend(watchers.filter(|&&at| !std::mem::replace(&mut self.is_queued[at], true)));
        self.spend(8 + self.watchers.row(variable).len())
    }

    /// Empties the queue. Returns whether each span still has a value.
    fn propagate(&mut self) -> Result<bool> {
        let (mut is_possible, mut narrowed) = (true, Vec::new());
        while let Some(conjunct) = self.queue.pop_front() {
            self.is_queued[conjunct] = false;
            if !is_possible {
                continue;
            }
            let parts = self.conjuncts.row(conjunct);
            self.ranges.enclose(parts, |at| self.spans[at]);
            is_possible = self.ranges.require(parts);
            narrowed.room_for(parts.len())?;
            for &part in parts.iter().filter(|_| is_possible) {
                if let Node::Variable(at) = *self.machine.terms.node(part) {
                    let ([lower, upper], range) = (self.spans[at], self.ranges.of(part));
                    let span =
                        [lower.max(range.lo.ceil() as i64), upper.min(range.hi.floor() as i64)];
                    narrowed.extend((span != [lower, upper]).then_some((at, span)));
                }
            }
            self.spend(parts.len())?;
            for (at, span) in narrowed.drain(..) {
                is_possible &= span[0] <= span[1];
                self.narrow(at, span)?;
            }
        }
        Ok(is_possible)
    }

    /// Each span has one value.
    fn state_if_initial(&mut self) -> Result<Option<Vec<u64>>> {
        self.spend(self.spans.len() + 4 * self.conjuncts.items().len())?;
        let mut state = filled(0, self.machine.layout.words())?;
        for (variable, [value, _]) in self.machine.layout.variables.iter().zip(&self.spans) {
            variable.field.set(&mut state, value.abs_diff(variable.lower));
        }
        for &conjunct in self.conjuncts.iter().filter_map(<[_]>::last) {
            if !self.machine.evaluate(conjunct, &state)?.is_true() {
                return Ok(None);
            }
        }
        Ok(Some(state))
    }

    fn spend(&mut self, work: usize) -> Result<()> {
        self.work += work;
        watch::tick(8 * work).and_then(|()| check_work(self.work))
    }
}

fn check_work(work: usize) -> Result<()> {
    if work > MAX_INITIAL_SEARCH {
        let cause = "the initial condition is too hard to solve; write it as `x=0 & y=1`";
        return Err(Error::limit(cause));
    }
    Ok(())
}
