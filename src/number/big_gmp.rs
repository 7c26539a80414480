//! Large rationals on GMP.

use std::cmp::Ordering;

use rug::integer::Order;
use rug::ops::Pow;

pub(super) type Big = rug::Rational;

/// `numerator / denominator`, which are in lowest terms.
pub(super) fn from_reduced(numerator: i128, denominator: i128) -> Big {
    Big::from((numerator, denominator))
}

pub(super) fn from_digits(digits: &str) -> Option<Big> {
    rug::Integer::from_str_radix(digits, 10).ok().map(Big::from)
}

pub(super) fn from_limbs(limbs: &[u64]) -> Big {
    rug::Integer::from_digits(limbs, Order::Lsf).into()
}

pub(super) fn to_limbs(value: &Big) -> (Vec<u64>, Vec<u64>) {
    (value.numer().to_digits(Order::Lsf), value.denom().to_digits(Order::Lsf))
}

pub(super) fn from_f64(value: f64) -> Option<Big> {
    Big::from_f64(value)
}

pub(super) fn to_words(value: &Big) -> Option<(i64, i64)> {
    Some((value.numer().to_i64()?, value.denom().to_i64()?))
}

/// The nearest double, or an infinity. GMP's own conversion rounds toward 0.
pub(super) fn to_f64(value: &Big) -> f64 {
    let inner = value.to_f64();
    let outer = if is_negative(value) { inner.next_down() } else { inner.next_up() };
    let (Some(near), Some(far)) = (Big::from_f64(inner), Big::from_f64(outer)) else {
        return inner;
    };
    match value.cmp_abs(&((near + far) / 2)) {
        Ordering::Less => inner,
        Ordering::Equal if inner.to_bits().is_multiple_of(2) => inner,
        _ => outer,
    }
}

pub(super) fn floor(value: &Big) -> Big {
    value.clone().floor()
}

pub(super) fn pow(value: &Big, exponent: u32) -> Big {
    value.clone().pow(exponent)
}

/// The roots of the numerator and the denominator, rounded down. `value` is not negative.
pub(super) fn roots(value: &Big, degree: u32) -> Big {
    Big::from((value.numer().clone().root(degree), value.denom().clone().root(degree)))
}

pub(super) fn bits(value: &Big) -> u64 {
    u64::from(value.numer().significant_bits()) + u64::from(value.denom().significant_bits())
}

pub(super) fn is_negative(value: &Big) -> bool {
    value.is_negative()
}

pub(super) fn sum(a: &Big, b: &Big) -> Big {
    Big::from(a + b)
}

pub(super) fn product(a: &Big, b: &Big) -> Big {
    Big::from(a * b)
}

/// `value` is not 0.
pub(super) fn reciprocal(value: &Big) -> Big {
    value.clone().recip()
}
