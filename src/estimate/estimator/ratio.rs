//! A conditional probability `N/D`, from the estimates of its two parts.
//!
//! Where `D > 0`, the signed quotient is at most `σλ` if `σN - λσD <= 0`, for a `λ` that is not negative. The
//! tangents bound `σN` and `-σD` by affine functions, so that is one more of those. Their slopes cancel in
//! it, and the bound is again of second order.

use super::Estimator;
use crate::error::Result;
use crate::estimate::chain::Sense;
use crate::estimate::request::{Estimate, Request, Tangent};
use crate::number::Interval;
use crate::watch::{self, Gather};

const ROUNDS: usize = 12;

impl Estimator {
    /// Bounds the probability of both events in this sense, and that of the condition in the other.
    pub(super) fn estimate_ratio(
        &mut self,
        batch: &mut [Estimate],
        request: Request,
    ) -> Result<()> {
        let (sense, trivial) = (request.sense, self.lifting.trivial_bound(request.sense));
        let part = Request {
            enough: f64::NEG_INFINITY,
            monotonicity: false,
            keeps_tangent: true,
            ..request
        };
        let fresh = |wanted: &dyn Fn(usize) -> bool| {
            let copy = |(at, one): (usize, &Estimate)| {
                let is_empty = one.is_empty || one.bound == f64::NEG_INFINITY || !wanted(at);
                watch::claim(64 * one.sides.len()).map(|()| Estimate {
                    bound: f64::INFINITY,
                    is_empty,
                    ..one.clone()
                })
            };
            batch.iter().enumerate().map(copy).try_gather()
        };
        let (mut above, mut below) = (fresh(&|_| true)?, fresh(&|_| true)?);
        self.estimate_chain(&mut above, part)?;
        let Some(inner) = &mut self.inner else { return Ok(()) };
        inner.estimate(&mut below, Request { sense: sense.opposite(), ..part })?;
        // The condition has a chance where a lower bound on either is positive.
        let (lower, is_upper) =
            (if sense == Sense::Upper { &below } else { &above }, sense == Sense::Upper);
        let mut other = fresh(&|at| lower[at].bound >= 0.0)?;
        inner.estimate(&mut other, part)?;
        for (at, estimate) in
            batch.iter_mut().enumerate().filter(|(_, it)| it.bound > f64::NEG_INFINITY)
        {
            estimate.clear_findings();
            estimate.bound = estimate.bound.min(trivial);
            divide(estimate, sense, [&above[at], &below[at]]);
            let [least, most] =
                if is_upper { [&below[at], &other[at]] } else { [&other[at], &below[at]] };
            estimate.is_empty |=
                above[at].is_empty || below[at].is_empty || most.bound <= 0.0 && !most.is_empty;
            estimate.may_lack_value = lower[at].bound >= 0.0 && least.bound >= 0.0;
            estimate.history.may_close |= estimate.may_lack_value;
        }
        Ok(())
    }
}

/// Takes in an estimate of `N` in this sense, and one of `D` in the other.
fn divide(estimate: &mut Estimate, sense: Sense, [above, below]: [&Estimate; 2]) {
    let sign = sense.sign();
    let (most, least) = (Interval::point(above.bound), Interval::point(-sign * below.bound));
    let first = if least.lo > 0.0 { most.div(&least).hi } else { f64::INFINITY };
    let tangents = above.tangent.as_ref().zip(below.tangent.as_ref());
    estimate.second_order =
        tangents.and_then(|(a, b)| tight_ratio(a, b, sign)).map_or(f64::INFINITY, |it| sign * it);
    estimate.history.prefers_second_order = estimate.second_order < first.min(estimate.bound);
    estimate.bound = estimate.bound.min(first).min(estimate.second_order);
    estimate.history.needs_support = above.history.needs_support || below.history.needs_support;
    estimate.history.may_close = above.history.may_close || below.history.may_close;
    estimate.centre_value = above.centre_value / below.centre_value.abs();
    let ratio = Some(estimate.centre_value.abs()).filter(|it| it.is_finite()).unwrap_or(0.5);
    let size = below.centre_value.abs().max(f64::MIN_POSITIVE);
    for at in 0..estimate.sides.len() {
        estimate.slopes[at] = (above.slopes[at] + ratio * below.slopes[at]) / size;
        estimate.blame[at] = (above.blame[at] + ratio * below.blame[at]) / size;
    }
}

/// A `λ` for which `a + λb` is nowhere positive. Dinkelbach's iteration guesses the best one.
fn tight_ratio(a: &Tangent, b: &Tangent, sign: f64) -> Option<f64> {
    let slopes = || a.slopes.iter().zip(&b.slopes);
    let mut ratio = (a.value / b.value).abs();
    for _ in 0..ROUNDS {
        let (mut of_a, mut of_b) = (a.value + a.error, b.value + b.error);
        for (x, y) in slopes() {
            let end = (x + ratio * y).signum();
            (of_a, of_b) = (of_a + end * x, of_b + end * y);
        }
        ratio = -of_a / of_b;
    }
    let is_proved = |ratio: &f64| {
        let mixed = |x: f64, y: f64| {
            Interval::point(x).add(&Interval::point(y).mul(&Interval::point(*ratio)))
        };
        let rises = slopes().map(|(&x, &y)| Interval::point(mixed(x, y).magnitude()));
        rises
            .fold(mixed(a.value, b.value).add(&mixed(a.error, b.error)), |sum, rise| sum.add(&rise))
            .hi
            <= 0.0
    };
    [1e-14, 1e-11]
        .into_iter()
        .map(|margin| ratio * (1.0 + sign * margin))
        .filter(|it| it.is_finite() && *it >= 0.0)
        .find(is_proved)
}
