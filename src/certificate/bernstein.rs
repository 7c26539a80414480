//! The range of a polynomial in `d` by its Bernstein coefficients.
//!
//! Write each `d_i` as `t_i - s_i`, with `s_i + t_i = 1` and neither negative. The polynomial and
//! the constant 1 then are sums `sum c_J B_J` and `sum w_J B_J` over the same products `B_J >= 0`,
//! with every `w_J > 0`. So the polynomial lies between the least and the largest `c_J / w_J`.
//! The corners of the box are among these, which makes the range exact in most ties.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::Checked;
use super::exact::{Room, work_on};
use super::polynomial::{Term, degree};

/// The most coefficients that are worked out.
const MAX_SIZE: usize = 4096;
/// The highest degree in one parameter for which they are.
const MAX_DEGREE: usize = 128;

/// `None` if the polynomial is linear, or too large.
pub(super) fn range(terms: &[Term], mut room: Room) -> Checked<Option<(BigInt, BigInt)>> {
    let degrees = nonlinear_degrees(terms);
    let (mut strides, mut size) = (BTreeMap::new(), 1_usize);
    for (&parameter, &degree) in &degrees {
        strides.insert(parameter, size);
        size = size.saturating_mul(degree + 1);
    }
    if size == 1 || size > MAX_SIZE || degrees.values().any(|&degree| degree > MAX_DEGREE) {
        return Ok(None);
    }
    room.take(size as u64, terms.iter().map(|term| term.1.bits()).max().unwrap_or(0))?;
    let (mut values, mut weights) = (vec![BigInt::zero(); size], vec![BigInt::zero(); size]);
    weights[0] = BigInt::one();
    // A parameter that occurs only in a linear term just widens the range.
    let mut swing = BigInt::zero();
    for (powers, coefficient) in terms {
        let steps = powers.iter().map(|(at, exponent)| Some(strides.get(at)? * *exponent as usize));
        match steps.sum::<Option<usize>>() {
            Some(at) => values[at] += coefficient,
            None => swing += coefficient.abs(),
        }
    }
    for (&degree, &stride) in degrees.values().zip(strides.values()) {
        for first in (0..size).filter(|at| at / stride % (degree + 1) == 0) {
            work_on((degree * degree) as u64 * (16 + values[first].bits() / 64))?;
            convert(&mut values[first..], stride, degree);
            convert(&mut weights[first..], stride, degree);
        }
    }
    let lo = values.iter().zip(&weights).map(|(value, weight)| value.div_floor(weight)).min();
    let hi = values.iter().zip(&weights).map(|(value, weight)| value.div_ceil(weight)).max();
    Ok(lo.zip(hi).map(|(lo, hi)| (lo - &swing, hi + &swing)))
}

/// The degree in each parameter that occurs in a nonlinear term.
fn nonlinear_degrees(terms: &[Term]) -> BTreeMap<u32, usize> {
    let mut degrees = BTreeMap::new();
    for &(parameter, exponent) in terms.iter().filter(|it| degree(&it.0) > 1).flat_map(|it| &it.0) {
        let degree = degrees.entry(parameter).or_insert(0);
        *degree = (exponent as usize).max(*degree);
    }
    degrees
}

/// Turns the coefficients of `d^j` into those of `t^j s^(degree - j)`, by Horner's rule. They stand
/// at every `stride`th place.
fn convert(coefficients: &mut [BigInt], stride: usize, degree: usize) {
    let mut total = vec![BigInt::zero(); degree + 1];
    // A power of `s + t`.
    let mut binomials = total.clone();
    (total[0], binomials[0]) = (coefficients[degree * stride].clone(), BigInt::one());
    for done in 1..=degree {
        for j in (1..=done).rev() {
            total[j] = &total[j - 1] - &total[j];
            binomials[j] = &binomials[j - 1] + &binomials[j];
        }
        total[0] = -&total[0];
        for j in 0..=done {
            total[j] += &coefficients[(degree - done) * stride] * &binomials[j];
        }
    }
    total.into_iter().enumerate().for_each(|(j, value)| coefficients[j * stride] = value);
}
