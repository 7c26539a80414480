//! The greatest common divisor by Lehmer's method, on which exact arithmetic spends most of its
//! time. num-bigint's own takes one pass over the numbers for each bit; this takes one for some 30.
//!
//! Euclid's steps are run on the leading words for as long as their quotients are certain, and then
//! applied to the whole numbers at once. Every step has determinant 1 or -1, so it keeps the divisor.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

const HEAD_BITS: u64 = 62;
/// From this length on, a divisor can take longer than a stopped call may go on.
const LONG_BITS: u64 = 1 << 15;

/// Gives 1 for long numbers once the call is stopped. A fraction then keeps its value, and is not in
/// lowest terms; the next check ends the call that has it.
pub(super) fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (a, b) = (a.magnitude(), b.magnitude());
    let (large, small) = if a >= b { (a, b) } else { (b, a) };
    if small.is_zero() {
        return large.clone().into();
    }
    let (mut a, mut b) = (small.clone(), large % small);
    while b.bits() > 64 {
        if b.bits() > LONG_BITS && crate::watch::is_over() {
            return 1.into();
        }
        let shift = a.bits() - HEAD_BITS;
        (a, b) = match certain_steps(head(&a, shift), head(&b, shift)) {
            [[_, 0], _] => (b.clone(), a % b),
            [first, second] => (combination(&a, &b, first), combination(&a, &b, second)),
        };
    }
    match b.to_u64() {
        Some(word @ 1..) => (a % word).to_u64().unwrap_or(0).gcd(&word).into(),
        _ => a.into(),
    }
}

fn head(number: &BigUint, shift: u64) -> i64 {
    (number >> shift).to_i64().unwrap_or(0)
}

/// The matrix of the steps that all pairs of numbers with these leading words share.
fn certain_steps(mut x: i64, mut y: i64) -> [[i64; 2]; 2] {
    let (mut top, mut bottom) = ([1, 0], [0, 1]);
    while y + bottom[0] != 0 && y + bottom[1] != 0 {
        let quotient = (x + top[0]) / (y + bottom[0]);
        if quotient != (x + top[1]) / (y + bottom[1]) {
            break;
        }
        (top, bottom) = (bottom, [0, 1].map(|at| top[at] - quotient * bottom[at]));
        (x, y) = (y, x - quotient * y);
    }
    [top, bottom]
}

/// The size of `s a + t b`, where `s` and `t` do not have the same sign.
fn combination(a: &BigUint, b: &BigUint, [s, t]: [i64; 2]) -> BigUint {
    let (first, second) = (a * s.unsigned_abs(), b * t.unsigned_abs());
    if first >= second { first - second } else { second - first }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_the_binary_method() {
        let power = |base: i32, exponent: u32| BigInt::from(base).pow(exponent);
        let mut numbers = vec![BigInt::ZERO, BigInt::from(1), BigInt::from(1)];
        for at in 2..400 {
            numbers.push(&numbers[at] + &numbers[at - 1]);
        }
        numbers = numbers.into_iter().step_by(21).collect();
        for exponent in [1, 31, 62, 63, 64, 65, 127, 128, 300, 930] {
            numbers.extend([power(2, exponent), power(2, exponent) - 1, power(-6, exponent)]);
            numbers.push((power(7, exponent) + 4) * (power(3, 90) + 2));
        }
        for (a, b) in numbers.iter().flat_map(|a| numbers.iter().map(move |b| (a, b))) {
            assert_eq!(gcd(a, b), a.gcd(b), "{a}, {b}");
        }
    }
}
