//! Lanes in plain Rust: one double, and four in an array.

use super::{Lanes, Mask};

impl Lanes for f64 {
    const COUNT: usize = 1;

    #[inline(always)]
    fn splat(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn abs(self) -> Self {
        f64::abs(self)
    }

    #[inline(always)]
    fn if_above(self, other: Self, then: Self, otherwise: Self) -> Self {
        if self > other { then } else { otherwise }
    }

    #[inline(always)]
    fn above(self, other: Self) -> Mask {
        Mask::from(self > other)
    }

    #[inline(always)]
    fn lanes(&self) -> &[f64] {
        std::slice::from_ref(self)
    }

    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [f64] {
        std::slice::from_mut(self)
    }

    #[inline(always)]
    fn enter<R>(work: impl FnOnce() -> R) -> R {
        work()
    }
}

#[cfg(any(test, not(target_arch = "x86_64")))]
pub(super) use quad::Quad;

#[cfg(any(test, not(target_arch = "x86_64")))]
mod quad {
    use super::{Lanes, Mask};
    use std::array::from_fn;

    /// Four lanes, which the compiler maps to the vectors that every processor of the target has:
    /// two NEON registers on AArch64.
    #[derive(Clone, Copy, Default)]
    #[repr(align(32))]
    pub(in super::super) struct Quad([f64; 4]);

    macro_rules! operators {
        ($($name:ident $method:ident),*) => {$(
            impl std::ops::$name for Quad {
                type Output = Self;
                #[inline(always)]
                fn $method(self, other: Self) -> Self {
                    Self(from_fn(|i| self.0[i].$method(other.0[i])))
                }
            }
        )*};
    }
    operators!(Add add, Sub sub, Mul mul, Div div);

    impl Lanes for Quad {
        const COUNT: usize = 4;

        #[inline(always)]
        fn splat(value: f64) -> Self {
            Self([value; 4])
        }

        #[inline(always)]
        fn abs(self) -> Self {
            Self(self.0.map(f64::abs))
        }

        #[inline(always)]
        fn if_above(self, other: Self, then: Self, otherwise: Self) -> Self {
            Self(from_fn(|i| self.0[i].if_above(other.0[i], then.0[i], otherwise.0[i])))
        }

        #[inline(always)]
        fn above(self, other: Self) -> Mask {
            (0..4).map(|i| self.0[i].above(other.0[i]) << i).sum()
        }

        #[inline(always)]
        fn lanes(&self) -> &[f64] {
            &self.0
        }

        #[inline(always)]
        fn lanes_mut(&mut self) -> &mut [f64] {
            &mut self.0
        }

        #[inline(always)]
        fn enter<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
    }
}
