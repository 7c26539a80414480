//! The estimate of one box on which the check has failed, or is known to: on the chain that the support
//! analysis leaves, and if need be with more digits.

use std::sync::Arc;

use super::{Estimator, NEAR_ZERO};
use crate::error::Result;
use crate::estimate::chain::elimination::Effort;
use crate::estimate::chain::support::{Reduction, Scheduler, Support, analyse_under};
use crate::estimate::chain::{ABSENT, Chain, UnorderedChain};
use crate::estimate::interval_chain::HiddenEdge;
use crate::estimate::kernel::stiff::{EXTENDED_SLACK, extended_bound, loosened};
use crate::estimate::kernel::{AnyKernel, Task};
use crate::estimate::lifting::exact_sides;
use crate::estimate::request::{Estimate, Request};
use crate::estimate::substitution::ROUNDED_ZERO;
use crate::number::Interval;
use crate::watch::{Grow, List};

/// The most edges of reduced chains that are kept for reuse.
const CACHED_EDGES: usize = 1_000_000;

impl Estimator {
    pub(super) fn estimate_with_support(
        &mut self,
        task: Task,
        estimate: &mut Estimate,
    ) -> Result<()> {
        for scheduler in self.schedulers(task, &estimate.sides)? {
            self.estimate_under(task, scheduler.as_ref(), estimate)?;
            if estimate.is_empty || !task.request.is_open(estimate) {
                break;
            }
        }
        Ok(())
    }

    fn estimate_under(
        &mut self,
        task: Task,
        scheduler: Option<&Scheduler>,
        estimate: &mut Estimate,
    ) -> Result<()> {
        self.substitute(&estimate.sides, scheduler)?;
        let ranges = &self.narrow.weights.ranges;
        let analyse = |ranges: &[Interval]| {
            analyse_under(task.chain, ranges, (task.request.sense, scheduler))
        };
        if self.bound_reduced(task, analyse(ranges)?, estimate)? {
            return Ok(());
        }
        estimate.history.may_close = true;
        let is_bounded = match loosened(&task.lifting.weights, &self.narrow.weights.ranges)? {
            Some(ranges) => {
                let request = Request { second_order: false, ..task.request };
                self.bound_reduced(Task { request, ..task }, analyse(&ranges)?, estimate)?
            }
            None => false,
        };
        if !is_bounded {
            estimate.slack = f64::INFINITY;
        }
        Ok(())
    }

    /// Tells whether the bound is settled, or a check has passed.
    fn bound_reduced(
        &mut self,
        task: Task,
        support: Support,
        estimate: &mut Estimate,
    ) -> Result<bool> {
        let reduction = match support {
            Support::Reduced(reduction) => reduction,
            Support::Empty => {
                estimate.is_empty = true;
                return Ok(true);
            }
            Support::Infinite => {
                estimate.bound = estimate.bound.min(task.request.sense.sign() * f64::INFINITY);
                (estimate.history.needs_support, estimate.history.may_close) = (true, true);
                return Ok(true);
            }
        };
        let Reduction { unordered, is_collapsed, is_equivalent, image } = reduction;
        estimate.history.needs_support = image.iter().zip(0..).any(|(&to, from)| to != from);
        estimate.history.prefers_second_order = false;
        estimate.history.may_close |= !is_equivalent;
        let chain = self.reduced_chain(unordered)?;
        let request = Request {
            second_order: task.request.second_order && !is_collapsed,
            monotonicity: task.request.monotonicity && is_equivalent,
            ..task.request
        };
        let collapsed =
            if is_collapsed { hidden_edges(task.chain, &image, &chain)? } else { Vec::new() };
        let task = Task { chain: &chain, request, collapsed: &collapsed, ..task };
        let passed = self.narrow.bound(task, std::slice::from_mut(estimate), 1)? != 0;
        if passed && !request.is_blurred(estimate.bound, estimate.slack) {
            return Ok(true);
        }
        estimate.history.may_close = true;
        let Some(bound) = extended_bound(task, &mut self.narrow)? else {
            return Ok(passed);
        };
        (estimate.bound, estimate.history.needs_support) = (estimate.bound.min(bound), true);
        estimate.slack = if passed { estimate.slack * EXTENDED_SLACK } else { f64::INFINITY };
        Ok(true)
    }

    /// Encloses again, without needless rounding, the weights that may be 0.
    pub(super) fn settle_zeros(&mut self, sides: &[Interval]) -> Result<()> {
        let mut exact = None;
        for weight in self.lifting.weights.varying.iter().map(|weight| weight.index()) {
            let range = &mut self.narrow.weights.ranges[weight];
            if range.lo >= NEAR_ZERO {
                continue;
            }
            let mut tight = self.lifting.weights.list[weight].range(sides, 0)?;
            if tight.lo == 0.0 && tight.hi > 0.0 && tight.hi < ROUNDED_ZERO {
                let sides = exact.get_or_insert_with(|| exact_sides(sides, &self.domain));
                let exact = self.lifting.weights.list[weight].exact_range(sides, 0, false)?;
                tight = exact.map_or(tight, |Interval { lo, hi }| Interval::spanning(&lo, &hi));
            }
            *range = Interval { lo: range.lo.max(tight.lo), hi: range.hi.min(tight.hi) };
        }
        Ok(())
    }

    pub(super) fn reduced_chain(&mut self, unordered: UnorderedChain) -> Result<Arc<Chain>> {
        if let Some(chain) = self.reduced.get(&unordered) {
            return Ok(Arc::clone(chain));
        }
        let chain = Arc::new(Chain::new(&unordered, Effort::ROUNDED)?);
        if self.cached_edges > CACHED_EDGES {
            (self.reduced, self.cached_edges) = Default::default();
        }
        self.cached_edges += unordered.len() + unordered.edges.items().len() + chain.fill;
        self.reduced.room_for(1)?;
        self.reduced.insert(unordered, Arc::clone(&chain));
        Ok(chain)
    }
}

/// The edges of `whole` that are inside collapsed nodes of `reduced`, sorted by that node.
fn hidden_edges(whole: &Chain, image: &[u32], reduced: &Chain) -> Result<Vec<HiddenEdge>> {
    let mut hidden = Vec::new();
    for node in whole.inner().filter(|&node| image[node] as usize >= whole.len()) {
        let merged = reduced.numbering[image[node] as usize];
        let edges = whole.row(node).iter().filter(|_| merged != ABSENT);
        hidden.try_extend(edges.map(|edge| (merged as usize, edge.weight)))?;
    }
    hidden.sort_unstable();
    Ok(hidden)
}
