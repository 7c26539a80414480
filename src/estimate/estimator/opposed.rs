//! The support analysis of a box, under one scheduler where that is enough.

use super::Estimator;
use crate::error::Result;
use crate::estimate::chain::support::{Scheduler, trial_boxes};
use crate::estimate::chain::{ABSENT, Sense};
use crate::estimate::kernel::{AnyKernel, Task};
use crate::estimate::lifting::exact_sides;
use crate::estimate::request::{Estimate, Request};
use crate::number::Interval;
use crate::watch::Gather;

impl Estimator {
    /// Encloses the weights on `sides` in the narrow kernel, with care for those that may be 0.
    pub(super) fn substitute(
        &mut self,
        sides: &[Interval],
        scheduler: Option<&Scheduler>,
    ) -> Result<()> {
        self.narrow.substitute(&self.lifting, &[Estimate::new(sides.to_vec())])?;
        self.settle_zeros(sides)?;
        self.lifting.weights.set_intervals(&mut self.narrow.weights.ranges);
        scheduler.map_or(Ok(()), |it| {
            self.lifting.weights.follow(&self.lifting.chain, it, &mut self.narrow.weights.ranges)
        })
    }

    /// What to bound a box under, the most promising first. `None` stands for all schedulers.
    pub(super) fn schedulers(
        &mut self,
        task: Task,
        sides: &[Interval],
    ) -> Result<Vec<Option<Scheduler>>> {
        if !task.chain.opposes(task.request.sense) {
            return Ok(vec![None]);
        }
        self.substitute(sides, None)?;
        let (wanted, mut found) = (1 + self.narrow.vanishing(1) as usize, Vec::new());
        for trial in trial_boxes(&exact_sides(sides, &self.domain)) {
            let trial: Vec<_> =
                trial.iter().map(|side| Interval::spanning(&side.lo, &side.hi)).collect();
            found.extend(self.best_scheduler(task, &trial)?.map(Some));
            if found.len() == wanted {
                break;
            }
        }
        found.dedup();
        // No trial has a distribution, not even the box. The analysis will find that again.
        found.extend(found.is_empty().then_some(None));
        Ok(found)
    }

    /// By the values of doubles, if they pass the check.
    pub(super) fn best_scheduler(
        &mut self,
        task: Task,
        sides: &[Interval],
    ) -> Result<Option<Scheduler>> {
        self.substitute(sides, None)?;
        let request = Request::for_bound(task.chain.favours.unwrap_or(Sense::Upper), false);
        let ranges = crate::watch::copy_of(&self.narrow.weights.ranges)?;
        Scheduler::best(task.chain, &ranges, |unordered| {
            let chain = &*self.reduced_chain(unordered)?;
            let has_passed =
                self.narrow.first_order(Task { chain, request, ..task }, (1, f64::INFINITY))?.0
                    != 0;
            let value = |&node: &u32| {
                (node != ABSENT).then(|| {
                    if has_passed { self.narrow.robust.values[node as usize] } else { 0.0 }
                })
            };
            chain.numbering.iter().map(|node| value(node).filter(|it| !it.is_nan())).gather()
        })
    }
}
