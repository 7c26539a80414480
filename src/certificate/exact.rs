//! The checker's numbers, and the memory that they may take.

use std::cmp::Ordering;

use num_bigint::BigInt;

use super::{Checked, reject};
use crate::error::Error;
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
pub(crate) fn compare(a: &Fraction, b: &Fraction) -> Ordering {
    (a.numer() * b.denom()).cmp(&(b.numer() * a.denom()))
}

/// `number * scale`, for a multiple `scale` of the denominator.
pub(super) fn scaled(number: &Fraction, scale: &BigInt) -> BigInt {
    number.numer() * (scale / number.denom())
}

/// The most bits of a coefficient or an end that the file makes. A greatest common divisor cannot be
/// interrupted, and takes a moment at this length.
pub(super) const MAX_MADE_BITS: u64 = 1 << 17;

pub(super) fn within_bits(bits: u64) -> Checked<()> {
    if bits > MAX_MADE_BITS { reject("a number is too long") } else { Ok(()) }
}

/// Accounts for an operation on so many bits.
pub(super) fn work_on(bits: u64) -> Checked<()> {
    Ok(watch::tick(16 + bits as usize)?)
}

/// What is left of the memory for one purpose, such as the numbers of a leaf. Each gets a copy.
#[derive(Clone, Copy)]
pub(crate) struct Room {
    left: u64,
    /// Whether the caller's budget has set it, and not the format.
    is_budget: bool,
}

impl Room {
    const MEBIBYTES: u64 = 512;
    /// So many purposes share a budget.
    const PURPOSES: u64 = 4;

    pub(crate) fn new(budget: Option<usize>) -> Self {
        let (most, share) = (Self::MEBIBYTES << 20, budget.map(|it| it as u64 / Self::PURPOSES));
        let left = share.map_or(most, |share| share.min(most));
        Self { left, is_budget: left < most }
    }

    /// Pays for `count` integers of so many bits.
    pub(crate) fn take(&mut self, count: u64, bits: u64) -> Checked<()> {
        let bytes = self.fit(count, bits)?;
        self.left -= bytes;
        Ok(watch::claim((bytes + 96 * count) as usize)?)
    }

    /// The bytes of `count` integers of so many bits, if they are left.
    pub(super) fn fit(self, count: u64, bits: u64) -> Checked<u64> {
        match count.saturating_mul(32 + bits / 8) {
            bytes if bytes <= self.left => Ok(bytes),
            _ if self.is_budget => Err(Error::memory().into()),
            _ => reject(format!("its numbers take more than {} MiB", Self::MEBIBYTES)),
        }
    }
}
