//! The matrix exponential, by Taylor's series and squaring, in pairs of doubles. With its diagonal raised,
//! the matrix has no negative entry. So nothing cancels, and each result has 25 correct digits.

use std::ops::{Add, Mul};

use num_traits::{One, ToPrimitive, Zero};

use super::oracle::Row;
use super::{Q, q};

const TERMS: i64 = 40;

/// A sum of two doubles.
#[derive(Clone, Copy, Default)]
struct Pair(f64, f64);

impl Pair {
    fn new(large: f64, small: f64) -> Self {
        Self(large + small, small - (large + small - large))
    }

    fn of(number: &Q) -> Self {
        let first = number.to_f64().unwrap();
        Self(first, (number - Q::from_float(first).unwrap()).to_f64().unwrap())
    }

    fn exact(self) -> Q {
        Q::from_float(self.0).unwrap() + Q::from_float(self.1).unwrap()
    }

    /// The simplest fraction nearby, so that a rational value comes out as it is.
    fn fraction(self) -> Q {
        let sum = self.exact();
        let doubt = &sum * q(10, 1).pow(-24);
        simplest(&sum - &doubt, sum + doubt)
    }
}

fn simplest(lower: Q, upper: Q) -> Q {
    let whole = lower.floor();
    if lower.ceil() <= upper {
        return lower.ceil();
    }
    simplest((upper - &whole).recip(), (lower - &whole).recip()).recip() + whole
}

impl Add for Pair {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let first = Self::new(self.0.max(other.0), self.0.min(other.0));
        Self::new(first.0, first.1 + self.1 + other.1)
    }
}

impl Mul for Pair {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let first = self.0 * other.0;
        Self::new(first, self.0.mul_add(other.0, -first) + self.0 * other.1 + self.1 * other.0)
    }
}

type Matrix = Vec<Vec<Pair>>;

fn dot(row: &[Pair], column: impl Iterator<Item = Pair>) -> Pair {
    row.iter()
        .zip(column)
        .filter(|it| it.0.0 > 0.0)
        .fold(Pair::default(), |sum, (&a, b)| sum + a * b)
}

fn product(a: &Matrix, b: &Matrix) -> Matrix {
    a.iter().map(|row| (0..b.len()).map(|j| dot(row, b.iter().map(|it| it[j]))).collect()).collect()
}

/// `e^(Q time) values`, and the integral of the rewards. For that they are one more column, of a state
/// whose value is 1.
pub(super) fn after_time(rows: &[Row], time: &Q, values: &[Q], rewards: Option<&[Q]>) -> Vec<Q> {
    let (size, exits) = (rows.len() + 1, rows.iter().map(|row| row.values().sum::<Q>()));
    let exits: Vec<Q> = exits.chain([Q::zero()]).collect();
    let raise = exits.iter().max().unwrap();
    let squarings = (raise * time).ceil().to_integer().bits() + 1;
    let step = time / q(1 << squarings, 1);
    let entry = |i: usize, j: usize| {
        let rate = rows.get(i).and_then(|row| row.get(&j)).cloned().unwrap_or_default();
        let reward = rewards.and_then(|it| it.get(i)).filter(|_| j == rows.len()).cloned();
        let own = if i == j { raise - &exits[i] } else { Q::zero() };
        Pair::of(&((rate + own + reward.unwrap_or_default()) * &step))
    };
    let small: Matrix = (0..size).map(|i| (0..size).map(|j| entry(i, j)).collect()).collect();
    let (mut sum, mut lowering, raise) =
        (vec![vec![Pair::default(); size]; size], Q::one(), raise * &step);
    for term in (1..=TERMS).rev() {
        let inverse = Pair::of(&q(1, term));
        sum = product(&small, &sum);
        for (i, row) in sum.iter_mut().enumerate() {
            row.iter_mut().for_each(|it| *it = *it * inverse);
            row[i] = row[i] + Pair(1.0, 0.0);
        }
        lowering = Pair::of(&(Q::one() + &raise * lowering / q(term, 1))).exact();
    }
    let lowering = Pair::of(&lowering.recip());
    sum.iter_mut().flatten().for_each(|it| *it = *it * lowering);
    let power = (0..squarings).fold(sum, |power, _| product(&power, &power));
    let values: Vec<_> = values.iter().map(Pair::of).chain([Pair(1.0, 0.0)]).collect();
    power[..rows.len()].iter().map(|row| dot(row, values.iter().copied()).fraction()).collect()
}
