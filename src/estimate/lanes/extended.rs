//! One lane of about 32 digits, as the unevaluated sum of two doubles, for stiff chains.
//!
//! With `u = 2^-53`, the sum below has a relative error under `4 u^2`, and the product under
//! `7 u^2` (Joldes, Muller and Popescu, 2017). An overflow gives NaN. Quotients only serve guesses.

use std::ops::{Add, Div, Mul, Sub};

use super::{Lanes, Mask};

/// `low` is at most half a unit in the last place of `high`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extended {
    high: f64,
    low: f64,
}

impl Extended {
    pub(crate) fn rounded_up(self) -> f64 {
        if self.low <= 0.0 { self.high } else { self.high.next_up() }
    }

    /// Exact.
    #[inline(always)]
    fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let from_b = high - a;
        Self { high, low: (a - (high - from_b)) + (b - from_b) }
    }

    /// Exact, unless it underflows.
    #[inline(always)]
    fn product(a: f64, b: f64) -> Self {
        let halves = |x: f64| {
            let scaled = x * 134_217_729.0;
            let head = scaled - (scaled - x);
            (head, x - head)
        };
        let (high, (a1, a2), (b1, b2)) = (a * b, halves(a), halves(b));
        Self { high, low: (((a1 * b1 - high) + a1 * b2) + a2 * b1) + a2 * b2 }
    }
}

impl Add for Extended {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (highs, lows) = (Self::sum(self.high, other.high), Self::sum(self.low, other.low));
        let rough = Self::sum(highs.high, highs.low + lows.high);
        Self::sum(rough.high, rough.low + lows.low)
    }
}

impl Sub for Extended {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + Self { high: -other.high, low: -other.low }
    }
}

impl Mul for Extended {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let highs = Self::product(self.high, other.high);
        Self::sum(highs.high, highs.low + (self.high * other.low + self.low * other.high))
    }
}

impl Div for Extended {
    type Output = Self;
    #[inline(always)]
    fn div(self, other: Self) -> Self {
        let rough = self.high / other.high;
        Self::sum(rough, (self - other * Self::splat(rough)).high / other.high)
    }
}

impl Lanes for Extended {
    const COUNT: usize = 1;
    /// `64 u^2`, which is more than twice the error of a product.
    const ROUNDING: f64 = 16.0 * f64::EPSILON * f64::EPSILON;

    #[inline(always)]
    fn splat(high: f64) -> Self {
        Self { high, low: 0.0 }
    }

    #[inline(always)]
    fn abs(self) -> Self {
        if self.high < 0.0 { Self { high: -self.high, low: -self.low } } else { self }
    }

    #[inline(always)]
    fn if_above(self, other: Self, then: Self, otherwise: Self) -> Self {
        if self.above(other) == 1 { then } else { otherwise }
    }

    #[inline(always)]
    fn above(self, other: Self) -> Mask {
        Mask::from(self.high > other.high || (self.high == other.high && self.low > other.low))
    }

    fn lanes(&self) -> &[f64] {
        std::slice::from_ref(&self.high)
    }

    fn lanes_mut(&mut self) -> &mut [f64] {
        self.low = 0.0;
        std::slice::from_mut(&mut self.high)
    }

    fn enter<R>(work: impl FnOnce() -> R) -> R {
        work()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::Rational;

    fn exact(number: Extended) -> Rational {
        Rational::from_f64(number.high).unwrap() + Rational::from_f64(number.low).unwrap()
    }

    #[test]
    fn sums_and_products_are_within_half_the_stated_rounding() {
        let thirds = (1..60).map(|i| Extended::splat(f64::from(i - 30)) / Extended::splat(3.0));
        let tiny = Extended::splat(1.0) / Extended::splat(7e17);
        let numbers: Vec<_> = thirds.flat_map(|x| [x, x + tiny, x * x * tiny]).collect();
        let share = Rational::from_f64(Extended::ROUNDING / 2.0).unwrap();
        for (&a, &b) in numbers.iter().flat_map(|a| numbers.iter().step_by(5).map(move |b| (a, b)))
        {
            let (x, y) = (exact(a), exact(b));
            for (found, truth) in [(a + b, &x + &y), (a - b, &x - &y), (a * b, &x * &y)] {
                assert!((exact(found) - &truth).abs() <= truth.abs() * &share, "{a:?}, {b:?}");
            }
            assert_eq!(a.above(b) == 1, x > y);
            assert!(Rational::from_f64(a.rounded_up()).unwrap() >= x);
        }
    }
}
