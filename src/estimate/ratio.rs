//! A conditional probability `N/D`, from the estimates of its two parts.
//!
//! Where `D > 0`, the signed quotient is at most `σλ` if `σN - λσD <= 0`, for a `λ` that is not negative. The
//! tangents bound `σN` and `-σD` by affine functions, so that is one more of those. Their slopes cancel in
//! it, and the bound is again of second order.

use super::chain::Sense;
use super::request::{Estimate, Tangent};
use crate::number::Interval;

const ROUNDS: usize = 12;

/// Takes in an estimate of `N` in this sense, and one of `D` in the other.
pub(super) fn divide(estimate: &mut Estimate, sense: Sense, [above, below]: [&Estimate; 2]) {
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
