//! The vector kernel: one box in each lane of a register.
//!
//! The estimator is written once against [`Lanes`]. Every implementation does the same IEEE
//! operations in the same order, with no fused multiply-add, so a box gets the same estimate, to
//! the bit, in any lane of any width.
//!
//! **Overflow.** A number that is not finite says nothing: it may come from a partial sum that
//! overflowed where the whole would not. Arithmetic passes such a number on, and only a selection
//! can drop one. So there is no plain minimum or maximum here. Each selection names what its
//! operands are, and treats them so that no false bound comes out:
//!
//! | The operands | Selection | One that is not finite |
//! | --- | --- | --- |
//! | all count | [`Lanes::greater`], [`Lanes::lesser`], [`Lanes::hull`] | makes the result NaN |
//! | each is a bound by itself | [`Lanes::tighter_upper`], [`Lanes::tighter_lower`] | is never better |
//! | guesses, which a check follows | [`Lanes::guess_greater`], [`Lanes::guess_lesser`] | may be dropped |

use std::ops::{Add, Div, Mul, Sub};

use crate::number::Interval;

mod extended;
mod portable;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use extended::Extended;

/// The most lanes that any implementation has.
pub(crate) const MAX_LANES: usize = 8;

/// Twice the largest relative error of one rounded operation.
pub(crate) const ROUNDING: f64 = f64::EPSILON;

/// The share of a sum's size that covers its rounding, if no term of it passes through more than so
/// many rounded operations. The size is the sum of the terms' absolute values.
///
/// With `u = 2^-53`, `n` operations change a term by a share of at most `n u / (1 - n u)` (Higham,
/// *Accuracy and Stability of Numerical Algorithms*, lemma 3.1). This is `2 n u`, which leaves room
/// for the denominator, and for a size and an allowance that are rounded themselves.
#[inline(always)]
pub(crate) fn allowance(operations: usize) -> f64 {
    operations as f64 * ROUNDING
}

/// Added to every error bound, to cover underflow. Its square is still a normal number.
pub(crate) const UNDERFLOW: f64 = 1e-140;

/// A set of lanes, as bits.
pub(crate) type Mask = u32;

pub(crate) trait Lanes:
    Copy
    + Default
    + Send
    + Sync
    + 'static
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    const COUNT: usize;
    /// [`ROUNDING`] for this type.
    const ROUNDING: f64 = ROUNDING;

    fn splat(value: f64) -> Self;
    fn abs(self) -> Self;
    /// `then` in the lanes where `self > other`, else `otherwise`.
    fn if_above(self, other: Self, then: Self, otherwise: Self) -> Self;
    /// The lanes where `self > other`.
    fn above(self, other: Self) -> Mask;
    fn lanes(&self) -> &[f64];
    fn lanes_mut(&mut self) -> &mut [f64];
    /// Runs `work`, which should be `#[inline(always)]`, compiled for this type's instructions.
    fn enter<R>(work: impl FnOnce() -> R) -> R;

    #[inline(always)]
    fn zero() -> Self {
        Self::splat(0.0)
    }

    #[inline(always)]
    fn neg(self) -> Self {
        Self::zero() - self
    }

    /// 0 where `self` is finite, and NaN elsewhere.
    #[inline(always)]
    fn taint(self) -> Self {
        self * Self::zero()
    }

    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        self.guess_greater(other) + (self.taint() + other.taint())
    }

    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        self.guess_lesser(other) + (self.taint() + other.taint())
    }

    /// The least and the largest.
    #[inline(always)]
    fn hull([w, x, y, z]: [Self; 4]) -> Interval<Self> {
        let taint = (w + x + y + z).taint();
        Interval {
            lo: w.guess_lesser(x).guess_lesser(y.guess_lesser(z)) + taint,
            hi: w.guess_greater(x).guess_greater(y.guess_greater(z)) + taint,
        }
    }

    /// The upper bound `known`, or `self` where that is finite and lower.
    #[inline(always)]
    fn tighter_upper(self, known: Self) -> Self {
        (self + self.taint()).guess_lesser(known)
    }

    /// The lower bound `known`, or `self` where that is finite and higher.
    #[inline(always)]
    fn tighter_lower(self, known: Self) -> Self {
        (self + self.taint()).guess_greater(known)
    }

    /// Gives `other` if either is NaN.
    #[inline(always)]
    fn guess_greater(self, other: Self) -> Self {
        self.if_above(other, self, other)
    }

    /// Gives `other` if either is NaN.
    #[inline(always)]
    fn guess_lesser(self, other: Self) -> Self {
        other.if_above(self, self, other)
    }

    /// The lanes that are neither infinite nor NaN.
    #[inline(always)]
    fn finite(self) -> Mask {
        Self::splat(f64::INFINITY).above(self.abs())
    }

    #[inline(always)]
    fn from_fn(mut value: impl FnMut(usize) -> f64) -> Self {
        let mut all = Self::zero();
        all.lanes_mut().iter_mut().enumerate().for_each(|(lane, slot)| *slot = value(lane));
        all
    }

    /// 1 in the lanes of `mask`, else 0.
    #[inline(always)]
    fn indicator(mask: Mask) -> Self {
        Self::from_fn(|lane| f64::from(mask >> lane & 1))
    }

    /// `then` in the lanes where `self` is positive, else `otherwise`.
    #[inline(always)]
    fn if_positive(self, then: Self, otherwise: Self) -> Self {
        self.if_above(Self::zero(), then, otherwise)
    }
}

/// Runs a block in code that is compiled for the instructions of a [`Lanes`] type.
macro_rules! vectorized {
    ($lanes:ty, $body:expr) => {
        <$lanes as $crate::estimate::lanes::Lanes>::enter(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use vectorized;

/// Work that can be set up for any [`Lanes`] type.
pub(crate) trait ForLanes {
    type Output;
    fn with<V: Lanes>(self) -> Self::Output;
}

/// Sets `work` up for the widest lanes that this processor has. This is the only way to the types
/// that need particular instructions.
pub(crate) fn with_widest<W: ForLanes>(work: W) -> W::Output {
    #[cfg(target_arch = "x86_64")]
    return x86::with_widest(work);
    #[cfg(not(target_arch = "x86_64"))]
    work.with::<portable::Quad>()
}

/// Like [`Lanes::enter`]. For a type with one lane it also allows the widest instructions, for loops over lists.
#[inline(always)]
pub(crate) fn on_widest<V: Lanes, R>(work: impl FnOnce() -> R) -> R {
    struct Enter<F>(F);
    impl<R, F: FnOnce() -> R> ForLanes for Enter<F> {
        type Output = R;
        fn with<W: Lanes>(self) -> R {
            W::enter(self.0)
        }
    }
    if V::COUNT == 1 { with_widest(Enter(work)) } else { V::enter(work) }
}

/// The result of `work` on every type that this processor can run.
#[cfg(test)]
pub(crate) fn with_each<W: ForLanes + Clone>(work: W) -> Vec<W::Output> {
    let mut results = vec![work.clone().with::<f64>(), work.clone().with::<portable::Quad>()];
    #[cfg(target_arch = "x86_64")]
    results.extend(x86::with_avx2(work.clone()).ok());
    results.push(with_widest(work));
    results
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_selection_turns_an_overflow_into_a_bound() {
        for odd in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
            for (a, b) in [(odd, 1.0), (1.0, odd)] {
                let Interval { lo, hi } = f64::hull([a, 2.0, b, 3.0]);
                assert!([a.greater(b), a.lesser(b), lo, hi].iter().all(|it| it.is_nan()));
            }
            assert_eq!((odd.tighter_upper(1.0), odd.tighter_lower(1.0)), (1.0, 1.0));
        }
        assert_eq!((0.5.tighter_upper(1.0), 1.5.tighter_lower(1.0)), (0.5, 1.5));
    }
}
