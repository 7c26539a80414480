//! A best scheduler of a model without parameters, for users to read.

use std::sync::Arc;

use super::Estimator;
use crate::error::{Error, Result};
use crate::estimate::chain::support::Scheduler;
use crate::estimate::chain::{ABSENT, Sense, TERMINALS};
use crate::estimate::horizon::exact::{Observer, values};
use crate::estimate::interval_chain::exact::{Meter, best_scheduler};
use crate::estimate::kernel::Task;
use crate::estimate::request::{Estimate, Request};
use crate::number::{Interval, Rational};
use crate::watch::{self, Gather, List};

/// What exact arithmetic may spend before doubles take over.
const EXACT_WORK: u64 = 1_000_000;

/// From a step on, a state gives each of its choices, or of its intervals, this probability.
pub(crate) struct Rule {
    pub(crate) step: usize,
    pub(crate) shares: Vec<Rational>,
}

/// The rules of each state in which a scheduler decides, the latest first.
pub(crate) struct Rules {
    pub(crate) by_state: Vec<Vec<Rule>>,
    /// Whether no rounding has played a part.
    pub(crate) is_exact: bool,
}

impl Estimator {
    /// The lifting keeps all states.
    pub(crate) fn rules(&mut self) -> Result<Rules> {
        let lifting = Arc::clone(&self.lifting);
        let (chain, weights) = (&lifting.chain, &*lifting.weights);
        let ranges = Meter::within(u64::MAX, |mut meter| meter.ranges(weights, &[]))?
            .ok_or_else(too_long)?;
        if lifting.horizon.is_some() {
            return self.rules_of_steps(&ranges);
        }
        let exact =
            Meter::within(EXACT_WORK, |mut meter| best_scheduler(chain, &ranges, &mut meter))?
                .flatten();
        let (is_exact, request) = (exact.is_some(), Request::for_bound(Sense::Upper, false));
        let task = Task {
            lifting: &lifting,
            chain,
            request,
            tightening: None,
            collapsed: &[],
            seeds: &[],
        };
        let scheduler = if is_exact { exact } else { self.best_scheduler(task, &[])? };
        let scheduler: Scheduler =
            scheduler.ok_or_else(|| Error::invalid("the point is not well-defined"))?;
        let mut followed = watch::copy_of(&ranges)?;
        weights.follow(chain, &scheduler, &mut followed)?;
        let rules = |state: usize| {
            let node = Some(chain.numbering[TERMINALS + state])
                .filter(|&it| it != ABSENT)
                .map(|it| it as usize);
            let rule = |node: usize| {
                let share = |at: usize| match chain.is_choice(node) {
                    true => {
                        Rational::from(i64::from(scheduler.order(chain, node)[0] as usize == at))
                    }
                    false => followed[chain.edges.items()[at].weight.index()].lo.clone(),
                };
                Ok(Rule { step: 0, shares: chain.edges.span(node).map(share).gather()? })
            };
            node.filter(|&node| lifting.is_free(node)).map(rule).into_iter().try_gather()
        };
        Ok(Rules { by_state: (0..lifting.asked.len()).map(rules).try_gather()?, is_exact })
    }

    fn rules_of_steps(&mut self, ranges: &[Interval<Rational>]) -> Result<Rules> {
        for (is_exact, work) in [(true, 10 * EXACT_WORK), (false, u64::MAX)] {
            let lifting = Arc::clone(&self.lifting);
            let (Some(horizon), Some(sense)) = (&lifting.horizon, lifting.chain.favours) else {
                break;
            };
            let (mut rules, seeds) = self.rules_of_tail(sense)?;
            rules.by_state.iter_mut().flatten().for_each(|rule| rule.step = horizon.step_count());
            rules.is_exact &= is_exact;
            let note = &mut |(node, step): (usize, usize), shares: Vec<Rational>| {
                let Some(known) =
                    rules.by_state.get_mut(node - TERMINALS).filter(|_| lifting.is_free(node))
                else {
                    return Ok(());
                };
                if let Some(later) = known.last_mut().filter(|later| later.shares == shares) {
                    later.step = step;
                    return Ok(());
                }
                watch::claim(64 * shares.len()).and_then(|()| known.try_push(Rule { step, shares }))
            };
            let observer = Observer { note, rounds: !is_exact };
            let run = |meter| {
                values((&lifting.chain, horizon), (ranges, sense), seeds, (meter, observer))
            };
            if Meter::within(work, run)?.is_some() {
                return Ok(rules);
            }
        }
        Err(too_long())
    }

    /// The rules once a window without an end has begun, and the values of the states then.
    fn rules_of_tail(&mut self, sense: Sense) -> Result<(Rules, Option<Vec<Rational>>)> {
        let (Some(tail), Some(inner)) = (&self.lifting.tail, &mut self.inner) else {
            let by_state = self.lifting.asked.iter().map(|_| Vec::new()).gather()?;
            return Ok((Rules { by_state, is_exact: true }, None));
        };
        let rules = inner.rules()?;
        if let Some(exact) = tail.exact_probabilities(&[], sense, EXACT_WORK)? {
            return Ok((rules, Some(exact)));
        }
        let bounds =
            inner.bound_states(&mut Estimate::new(Vec::new()), Request::for_bound(sense, false))?;
        let seeds = bounds
            .iter()
            .map(|bound| Rational::from_f64(bound.abs()).unwrap_or_default())
            .gather()?;
        Ok((Rules { is_exact: false, ..rules }, Some(seeds)))
    }
}

fn too_long() -> Error {
    Error::limit("the numbers of the scheduler are too long")
}
