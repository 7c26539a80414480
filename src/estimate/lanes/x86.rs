//! Lanes on AVX2 and AVX-512.
//!
//! Both types are private, and reach generic code only after their instructions were detected.
//! That is the reason for every call of an intrinsic here.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::{ForLanes, Lanes, Mask};

pub(super) fn with_widest<W: ForLanes>(work: W) -> W::Output {
    if is_x86_feature_detected!("avx512f") {
        return work.with::<Avx512>();
    }
    with_avx2(work).unwrap_or_else(W::with::<f64>)
}

/// Gives `work` back if the processor lacks AVX2.
pub(super) fn with_avx2<W: ForLanes>(work: W) -> Result<W::Output, W> {
    if is_x86_feature_detected!("avx2") { Ok(work.with::<Avx2>()) } else { Err(work) }
}

macro_rules! detected {
    ($call:expr) => {
        // SAFETY: the type is in use, so its instructions were detected.
        unsafe { $call }
    };
}

macro_rules! lanes {
    (
        $name:ident($register:ty; $count:literal), $feature:literal, $splat:ident,
        [$($operator:ident $method:ident $intrinsic:ident),*],
        abs: $abs:expr, if_above: $if_above:expr, above: $above:expr $(,)?
    ) => {
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        struct $name($register);

        $(impl std::ops::$operator for $name {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(detected!($intrinsic(self.0, other.0)))
            }
        })*

        impl Default for $name {
            fn default() -> Self {
                Self::zero()
            }
        }

        impl Lanes for $name {
            const COUNT: usize = $count;

            #[inline(always)]
            fn splat(value: f64) -> Self {
                Self(detected!($splat(value)))
            }

            #[inline(always)]
            fn abs(self) -> Self {
                Self(detected!($abs(self.0)))
            }

            #[inline(always)]
            fn if_above(self, other: Self, then: Self, otherwise: Self) -> Self {
                Self(detected!($if_above(self.0, other.0, then.0, otherwise.0)))
            }

            #[inline(always)]
            fn above(self, other: Self) -> Mask {
                detected!($above(self.0, other.0))
            }

            #[inline(always)]
            fn lanes(&self) -> &[f64] {
                // SAFETY: the register is `$count` doubles, and is aligned for them.
                unsafe { &*std::ptr::from_ref(self).cast::<[f64; $count]>() }
            }

            #[inline(always)]
            fn lanes_mut(&mut self) -> &mut [f64] {
                // SAFETY: as in `lanes`, and any doubles make a valid register.
                unsafe { &mut *std::ptr::from_mut(self).cast::<[f64; $count]>() }
            }

            #[inline(always)]
            fn enter<R>(work: impl FnOnce() -> R) -> R {
                #[target_feature(enable = $feature)]
                fn compiled<R>(work: impl FnOnce() -> R) -> R {
                    work()
                }
                detected!(compiled(work))
            }
        }
    };
}

lanes! {
    Avx2(__m256d; 4), "avx2", _mm256_set1_pd,
    [Add add _mm256_add_pd, Sub sub _mm256_sub_pd, Mul mul _mm256_mul_pd, Div div _mm256_div_pd],
    abs: abs_256, if_above: if_above_256, above: above_256,
}

lanes! {
    Avx512(__m512d; 8), "avx512f", _mm512_set1_pd,
    [Add add _mm512_add_pd, Sub sub _mm512_sub_pd, Mul mul _mm512_mul_pd, Div div _mm512_div_pd],
    abs: _mm512_abs_pd, if_above: if_above_512, above: above_512,
}

#[inline]
#[target_feature(enable = "avx2")]
fn abs_256(a: __m256d) -> __m256d {
    _mm256_andnot_pd(_mm256_set1_pd(-0.0), a)
}

#[inline]
#[target_feature(enable = "avx2")]
fn if_above_256(a: __m256d, b: __m256d, then: __m256d, otherwise: __m256d) -> __m256d {
    _mm256_blendv_pd(otherwise, then, _mm256_cmp_pd::<_CMP_GT_OQ>(a, b))
}

#[inline]
#[target_feature(enable = "avx2")]
fn above_256(a: __m256d, b: __m256d) -> Mask {
    _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_GT_OQ>(a, b)) as Mask
}

#[inline]
#[target_feature(enable = "avx512f")]
fn if_above_512(a: __m512d, b: __m512d, then: __m512d, otherwise: __m512d) -> __m512d {
    _mm512_mask_blend_pd(_mm512_cmp_pd_mask::<_CMP_GT_OQ>(a, b), otherwise, then)
}

#[inline]
#[target_feature(enable = "avx512f")]
fn above_512(a: __m512d, b: __m512d) -> Mask {
    _mm512_cmp_pd_mask::<_CMP_GT_OQ>(a, b).into()
}
