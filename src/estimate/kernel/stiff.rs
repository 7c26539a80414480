//! Chains that take too many steps for doubles.
//!
//! The robust solver adds a rounding's worth of slack to every step, so its bound is off by that
//! times the expected steps, and from about 10^15 steps on its check fails. Two things help: the
//! same solver with twice the digits, and treating what is nearly an end component as one.

use super::{Kernel, Task};
use crate::error::Result;
use crate::estimate::chain::Scheme;
use crate::estimate::interval_chain::RobustSolver;
use crate::estimate::interval_chain::check::Problem;
use crate::estimate::lanes::{Extended, Lanes};
use crate::estimate::request::Request;
use crate::estimate::substitution::Weights;
use crate::number::Interval;
use crate::watch::{Gather, copy_of};

/// An edge is nearly optional if its least probability is below this share of its range's width.
const NEARLY_OPTIONAL: f64 = 1e-2;
/// More digits cannot shrink a slack below this share of the bound, as the weights are doubles.
const LEAST_BLUR: f64 = 1e-11;
/// Where no claim is at stake, a slack below this share of the bound is let be.
const TOLERATED_BLUR: f64 = 1e-7;

/// The slack with more digits, as a share of that in doubles.
pub(crate) const EXTENDED_SLACK: f64 = Extended::ROUNDING / f64::ROUNDING;

/// More digits are tried on any chain up to this cost.
const CHEAP: usize = 20_000;
/// On a costlier one they are tried if the box's centre takes so many steps. Else a split does better.
const STIFF_STEPS: f64 = 1e6;

impl Request {
    /// Whether the bound would be clearly better without its slack.
    pub(crate) fn is_blurred(&self, bound: f64, slack: f64) -> bool {
        let gap = bound - self.enough;
        let stake = if gap.is_finite() { gap } else { TOLERATED_BLUR * bound.abs() };
        gap > 0.0 && slack > stake.max(LEAST_BLUR * bound.abs())
    }
}

/// The signed bound of the interval chain on the weights of `kernel`, if its check passes with more digits.
pub(crate) fn extended_bound(task: Task, kernel: &mut Kernel<f64>) -> Result<Option<f64>> {
    if !is_promising(task, kernel)? {
        return Ok(None);
    }
    let (sense, ranges) = (task.request.sense, &kernel.weights.ranges);
    let extend =
        |&Interval { lo, hi }| Interval { lo: Extended::splat(lo), hi: Extended::splat(hi) };
    let gains = task.chain.gains.iter().map(|id| sense.signed_top(extend(&ranges[id.index()])));
    let (ranges, gains) = (ranges.iter().map(extend).gather()?, gains.gather()?);
    let ends = task.chain.ends.finite().map(|end| Extended::splat(sense.sign() * end));
    let mut solver = RobustSolver::default();
    let passed = solver.solve::<false>(Problem::new(
        task.chain,
        (&ranges, &task.lifting.weights.is_constant),
        &gains,
        ends,
    ))?;
    let bound = task.chain.bound_from(sense, |start| solver.values[start].rounded_up());
    Ok((passed == 1 && bound.is_finite()).then_some(bound))
}

fn is_promising(task: Task, kernel: &mut Kernel<f64>) -> Result<bool> {
    if task.chain.blocks.iter().any(|block| matches!(block.scheme, Scheme::Iterative)) {
        return Ok(false);
    }
    if task.chain.cost() <= CHEAP {
        return Ok(true);
    }
    kernel.centre.solve(task.imc(&kernel.weights))?;
    Ok(kernel.centre.visits.iter().sum::<f64>() > STIFF_STEPS)
}

/// Wider ranges, in which every edge that is nearly optional is optional; `None` if there is no
/// such edge. A support analysis of them is sound for the given ranges too.
pub(crate) fn loosened(weights: &Weights, ranges: &[Interval]) -> Result<Option<Vec<Interval>>> {
    let (mut ranges, mut any) = (copy_of(ranges)?, false);
    for weight in weights.varying.iter().map(|weight| weight.index()) {
        let Interval { lo, hi } = &mut ranges[weight];
        let margin = (*hi - *lo) * NEARLY_OPTIONAL;
        if weights.list[weight].ceiling == 1.0 && margin > 0.0 {
            any |= 0.0 < *lo && *lo <= margin;
            (*lo, *hi) = ((*lo - margin).max(0.0), (*hi + margin).min(1.0));
        }
    }
    Ok(any.then_some(ranges))
}
