//! Between the checker's integers and the solver's numbers.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Float, One, ToPrimitive, Zero};

use crate::certificate::{Fraction, Leaf, Limit, fraction};
use crate::error::Result;
use crate::estimate::NodeBound;
use crate::number::Rational;
use crate::watch::{self, Grow, filled};

/// Every double is a multiple of 2 to the minus this.
pub(super) const ALL_BITS: i32 = 1074;

pub(super) fn rational(number: &Fraction) -> Result<Rational> {
    number.to_string().parse()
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

/// The multiples of 2 to the minus this.
#[derive(Clone, Copy)]
pub(super) struct Grid(pub(super) i32);

impl Grid {
    /// How much rounding to the grid may add to a double.
    pub(super) fn slack(self) -> f64 {
        if self.0 >= ALL_BITS { 0.0 } else { 0.5_f64.powi(self.0.min(1000)) }
    }

    /// Rounds up, to a count of steps.
    pub(super) fn steps(self, value: f64) -> Option<BigInt> {
        let (mantissa, exponent, sign) = value.is_finite().then(|| value.integer_decode())?;
        let negated = BigInt::from(mantissa) * -sign;
        let shift = i32::from(exponent) + self.0;
        Some(-if shift >= 0 { negated << shift } else { negated >> -shift })
    }

    /// A leaf with these limits. `None` if a number is not finite.
    pub(super) fn leaf<T>(
        self,
        findings: Vec<NodeBound<T>>,
        axes: &[usize],
        limit: impl Fn(T) -> Option<Limit>,
    ) -> Result<Option<Leaf>> {
        leaf_of(findings, BigInt::one() << self.0, axes, limit)
    }
}

fn leaf_of<T>(
    findings: Vec<NodeBound<T>>,
    denominator: BigInt,
    axes: &[usize],
    limit: impl Fn(T) -> Option<Limit>,
) -> Result<Option<Leaf>> {
    let mut limits = Vec::new();
    limits.room_for(findings.len())?;
    for finding in findings {
        watch::claim((1 + axes.len()) * (64 + denominator.bits() as usize / 8))?;
        let limit = match finding {
            NodeBound::Nothing => Some(Limit::Unbounded),
            NodeBound::Infinite => Some(Limit::Infinite),
            NodeBound::Value(value) => limit(value),
        };
        let Some(limit) = limit else { return Ok(None) };
        limits.push(limit);
    }
    unranked(denominator, axes.to_vec(), limits).map(Some)
}

pub(super) fn constant(offset: BigInt) -> Limit {
    Limit::Finite { offset, guess: Vec::new() }
}

pub(super) fn unranked(denominator: BigInt, axes: Vec<usize>, limits: Vec<Limit>) -> Result<Leaf> {
    Ok(Leaf { denominator, axes, ranks: filled(0, limits.len())?, limits })
}

/// A leaf with exactly these limits.
pub(super) fn exact_leaf(findings: Vec<NodeBound<Rational>>) -> Result<Option<Leaf>> {
    let mut lcm = BigInt::one();
    for finding in &findings {
        if let NodeBound::Value(value) = finding {
            watch::tick((lcm.bits() + value.bits()) as usize)?;
            let value = fraction(value);
            lcm *= value.denom() / value.denom().gcd(&(&lcm % value.denom()));
        }
    }
    let scaled = |value: Fraction| constant(value.numer() * (&lcm / value.denom()));
    leaf_of(findings, lcm.clone(), &[], |value| Some(scaled(fraction(&value))))
}
