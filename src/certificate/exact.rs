//! The checker's numbers.

use std::cmp::Ordering;

use num_bigint::BigInt;

use super::{Checked, reject};
use crate::number::Rational;
use crate::watch;

/// The denominator is positive. The fraction need not be in lowest terms.
pub(crate) type Fraction = num_rational::BigRational;

/// A number of the model, the property or the region.
pub(crate) fn fraction(number: &Rational) -> Fraction {
    match number.to_words() {
        Some((numerator, denominator)) => Fraction::new_raw(numerator.into(), denominator.into()),
        None => number.to_string().parse().expect("a rational prints as a fraction"),
    }
}

/// Stands in for the comparison of num-rational, which recurses as deep as two numbers agree.
pub(super) fn compare(a: &Fraction, b: &Fraction) -> Ordering {
    (a.numer() * b.denom()).cmp(&(b.numer() * a.denom()))
}

/// `number * scale`, for a multiple `scale` of the denominator.
pub(super) fn scaled(number: &Fraction, scale: &BigInt) -> BigInt {
    number.numer() * (scale / number.denom())
}

/// Accounts for an operation on so many bits.
pub(super) fn work_on(bits: u64) -> Checked<()> {
    Ok(watch::tick(16 + bits as usize)?)
}

/// What is left of the memory for the numbers of one leaf, or for the polynomials on its box.
#[derive(Clone)]
pub(super) struct Room(u64);

impl Room {
    const MEBIBYTES: u64 = 512;

    pub(super) fn new() -> Self {
        Self(Self::MEBIBYTES << 20)
    }

    /// Pays for `count` integers of so many bits.
    pub(super) fn take(&mut self, count: u64, bits: u64) -> Checked<()> {
        let bytes = self.fit(count, bits)?;
        self.0 -= bytes;
        Ok(watch::claim((bytes + 96 * count) as usize)?)
    }

    /// The bytes of `count` integers of so many bits, if they are left.
    pub(super) fn fit(&self, count: u64, bits: u64) -> Checked<u64> {
        let bytes = count.saturating_mul(32 + bits / 8);
        if bytes > self.0 {
            return reject(format!("its numbers take more than {} MiB", Self::MEBIBYTES));
        }
        Ok(bytes)
    }
}
