//! Slope arithmetic, after Krawczyk and Neumaier: enclosures of a function on a box that overshoot by
//! the square of its width. All rounding is that of [`Interval`].

use smallvec::SmallVec;

use crate::number::{Interval, greater, lesser};

/// One entry for each variable.
pub(super) type PerVariable<T> = SmallVec<[T; 4]>;

/// A function `f` on a box with the centre `c`. At each point `z` of the box, `f(z)` lies in `range`,
/// and `f(z) = f(c) + s . (z - c)` for some `s` within `slopes`.
#[derive(Clone, Debug)]
pub(super) struct SlopeForm {
    pub(super) range: Interval,
    /// Encloses `f(c)`.
    pub(super) centre: Interval,
    pub(super) slopes: PerVariable<Interval>,
}

impl SlopeForm {
    pub(super) fn constant(value: Interval, variables: usize) -> Self {
        Self { range: value, centre: value, slopes: smallvec::smallvec![Interval::ZERO; variables] }
    }

    pub(super) fn scaled(&self, by: &Interval) -> Self {
        let slopes = self.slopes.iter().map(|slope| slope.mul(by)).collect();
        Self { range: self.range.mul(by), centre: self.centre.mul(by), slopes }
    }

    pub(super) fn add(&self, other: &Self) -> Self {
        let slopes = self.slopes.iter().zip(&other.slopes).map(|(a, b)| a.add(b)).collect();
        Self { range: self.range.add(&other.range), centre: self.centre.add(&other.centre), slopes }
    }

    /// `fg - f(c)g(c) = f (g - g(c)) + g(c) (f - f(c))`.
    pub(super) fn mul(&self, other: &Self) -> Self {
        let pairs = self.slopes.iter().zip(&other.slopes);
        let slopes = pairs.map(|(f, g)| g.mul(&self.range).add(&f.mul(&other.centre))).collect();
        Self { range: self.range.mul(&other.range), centre: self.centre.mul(&other.centre), slopes }
    }

    /// With `h = f/g`, `h - h(c) = (f - f(c) - h(c) (g - g(c))) / g`.
    pub(super) fn div(&self, other: &Self) -> Self {
        let (centre, inverse) = (self.centre.div(&other.centre), Interval::ONE.div(&other.range));
        let pairs = self.slopes.iter().zip(&other.slopes);
        let slopes = pairs.map(|(f, g)| f.add(&g.mul(&centre).neg()).mul(&inverse)).collect();
        Self { range: self.range.mul(&inverse), centre, slopes }
    }

    /// Narrows the range by the slopes. `offsets` enclose `z - c`.
    pub(super) fn narrowed(mut self, offsets: &[Interval]) -> Self {
        let rises = self.slopes.iter().zip(offsets).map(|(slope, offset)| slope.mul(offset));
        let Interval { lo, hi } = rises.fold(self.centre, |sum, rise| sum.add(&rise));
        self.range = Interval { lo: greater(self.range.lo, lo), hi: lesser(self.range.hi, hi) };
        self
    }
}
