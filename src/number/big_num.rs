//! Large rationals on num-rational.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::gcd::gcd;

pub(super) type Big = num_rational::BigRational;

/// `numerator / denominator`, which are in lowest terms.
pub(super) fn from_reduced(numerator: i128, denominator: i128) -> Big {
    Big::new_raw(numerator.into(), denominator.into())
}

pub(super) fn from_digits(digits: &str) -> Option<Big> {
    BigInt::parse_bytes(digits.as_bytes(), 10).map(Big::from_integer)
}

pub(super) fn from_limbs(limbs: &[u64]) -> Big {
    Big::from_integer(super::from_limbs(limbs).into())
}

pub(super) fn to_limbs(value: &Big) -> (Vec<u64>, Vec<u64>) {
    (value.numer().to_u64_digits().1, value.denom().to_u64_digits().1)
}

pub(super) fn from_f64(value: f64) -> Option<Big> {
    Big::from_float(value)
}

pub(super) fn to_words(value: &Big) -> Option<(i64, i64)> {
    Some((value.numer().to_i64()?, value.denom().to_i64()?))
}

/// The nearest double, or an infinity.
pub(super) fn to_f64(value: &Big) -> f64 {
    value.to_f64().unwrap_or(0.0)
}

pub(super) fn floor(value: &Big) -> Big {
    value.floor()
}

pub(super) fn pow(value: &Big, exponent: u32) -> Big {
    Big::new_raw(value.numer().pow(exponent), value.denom().pow(exponent))
}

/// The roots of the numerator and the denominator, rounded down. `value` is not negative.
pub(super) fn roots(value: &Big, degree: u32) -> Big {
    Big::new(value.numer().nth_root(degree), value.denom().nth_root(degree))
}

pub(super) fn bits(value: &Big) -> u64 {
    value.numer().bits() + value.denom().bits()
}

pub(super) fn is_negative(value: &Big) -> bool {
    value.numer().sign() == num_bigint::Sign::Minus
}

/// Cancels before it multiplies, so that every divisor is sought among the smaller numbers.
pub(super) fn sum(a: &Big, b: &Big) -> Big {
    let shared = gcd(a.denom(), b.denom());
    let (of_a, of_b) = (a.denom() / &shared, b.denom() / &shared);
    let numerator = a.numer() * of_b + b.numer() * &of_a;
    let common = gcd(&numerator, &shared);
    Big::new_raw(numerator / &common, of_a * (b.denom() / common))
}

pub(super) fn product(a: &Big, b: &Big) -> Big {
    let (first, second) = (gcd(a.numer(), b.denom()), gcd(b.numer(), a.denom()));
    let numerator = (a.numer() / &first) * (b.numer() / &second);
    Big::new_raw(numerator, (a.denom() / second) * (b.denom() / first))
}

/// `value` is not 0.
pub(super) fn reciprocal(value: &Big) -> Big {
    value.recip()
}
