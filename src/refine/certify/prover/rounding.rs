//! Between the checker's integers and the solver's numbers.

use num_bigint::BigInt;
use num_traits::{Float, Signed, ToPrimitive, Zero};

use crate::certificate::{Fraction, Poly, Sides, fraction};
use crate::error::Result;
use crate::number::Rational;
use crate::poly::{ParamId, Polynomial, Term};
use crate::watch::Gather;

/// Every double is a multiple of 2 to the minus this.
pub(super) const ALL_BITS: i32 = 1074;

pub(in crate::refine::certify) fn rational(number: &Fraction) -> Result<Rational> {
    let [numerator, denominator] =
        [number.numer(), number.denom()].map(|it| it.magnitude().to_u64_digits());
    Rational::from_limbs(number.is_negative(), &numerator, &denominator)
}

pub(in crate::refine::certify) fn polynomial(poly: &Poly) -> Result<Polynomial> {
    let terms = poly.terms.iter().map(|(powers, n)| {
        let coefficient = rational(&Fraction::new_raw(n.clone(), poly.scale.clone()))?;
        Ok(Term::new(coefficient, powers.iter().map(|&(base, exponent)| (ParamId(base), exponent))))
    });
    terms.try_gather().map(Polynomial::collect)
}

pub(in crate::refine::certify) fn simplest_point(sides: &Sides) -> Result<Vec<Fraction>> {
    let simplest = |lo, hi| Ok(fraction(&Rational::simplest_in(&rational(lo)?, &rational(hi)?)));
    sides.iter().map(|side| simplest(&side.lo, &side.hi)).try_gather()
}

pub(super) fn nearest(numerator: &BigInt, denominator: &BigInt) -> f64 {
    Fraction::new_raw(numerator.clone(), denominator.clone()).to_f64().unwrap_or(f64::NAN)
}

/// A double that is at least the quotient, and equal to it if that is 0, 1 or -1.
pub(super) fn above(numerator: &BigInt, denominator: &BigInt) -> f64 {
    let is_exact = numerator.is_zero() || numerator.magnitude() == denominator.magnitude();
    let nearest = nearest(numerator, denominator);
    if is_exact { nearest } else { nearest.next_up() }
}

pub(super) fn below(numerator: &BigInt, denominator: &BigInt) -> f64 {
    0.0 - above(&-numerator, denominator)
}

/// Rounds up, to a count of steps of `1 / denominator`. `None` if it is not finite.
pub(super) fn steps(value: f64, denominator: &BigInt) -> Option<BigInt> {
    let (mantissa, exponent, sign) = value.is_finite().then(|| value.integer_decode())?;
    let negated = denominator * mantissa * -sign;
    Some(-if exponent >= 0 { negated << exponent } else { negated >> -exponent })
}
