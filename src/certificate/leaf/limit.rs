//! What a leaf says of a node, and sums of weights times such functions.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::certificate::exact::work_on;
use crate::certificate::polynomial::raise;
use crate::certificate::span::{Terms, rough_range};
use crate::certificate::{Checked, Enclosure, Room};
use crate::watch::Grow;

pub(super) const ZERO: &BigInt = &BigInt::ZERO;

/// What all limits of a leaf share.
#[derive(Clone)]
pub(crate) struct Grid {
    /// Positive. All their numbers are to be divided by it.
    pub(crate) denominator: BigInt,
    /// Parameters.
    pub(crate) axes: Vec<usize>,
    /// Whether the weights get fine enclosures.
    pub(crate) is_fine: bool,
}

impl Grid {
    /// With axes, it is a guess, as only those have a tangent.
    pub(crate) fn constant(&self, value: BigInt) -> Limit {
        if self.axes.is_empty() {
            return Limit::constant(value);
        }
        let slopes = self.axes.iter().map(|_| BigInt::ZERO);
        Limit::Finite { offset: BigInt::ZERO, guess: [value].into_iter().chain(slopes).collect() }
    }
}

/// What is said of the signed value of a node.
#[derive(Clone)]
pub(crate) enum Limit {
    /// Nothing.
    Unbounded,
    /// It is minus infinity: the bound is a lower one, on a reward that is infinite.
    Infinite,
    /// It is at most `offset + guess[0] + sum guess[1 + i] * d[axes[i]]`. An empty guess is 0.
    Finite { offset: BigInt, guess: Vec<BigInt> },
}

impl Limit {
    pub(crate) fn constant(offset: BigInt) -> Self {
        Self::Finite { offset, guess: Vec::new() }
    }

    pub(crate) fn parts(&self) -> Option<(&BigInt, &[BigInt])> {
        if let Self::Finite { offset, guess } = self { Some((offset, guess)) } else { None }
    }

    /// Of a finite limit: its value at the centre, and then its slopes.
    pub(super) fn function(&self) -> Option<Vec<BigInt>> {
        let (offset, guess) = self.parts()?;
        let centre = offset + guess.first().unwrap_or(ZERO);
        Some([centre].into_iter().chain(guess.iter().skip(1).cloned()).collect())
    }

    /// The least and the largest value of a finite limit on the box.
    pub(crate) fn span(&self) -> Option<(BigInt, BigInt)> {
        let (offset, guess) = self.parts()?;
        let (centre, swing) = (offset + guess.first().unwrap_or(ZERO), swing(guess));
        Some((&centre - &swing, centre + swing))
    }

    /// Whether it is true wherever `truth` is.
    pub(super) fn covers(&self, truth: &Self) -> bool {
        match (self, truth) {
            (Self::Unbounded, _) | (_, Self::Infinite) => true,
            _ => self.span().zip(truth.span()).is_some_and(|(own, truth)| own.0 >= truth.1),
        }
    }
}

/// By how much an affine function can differ from its value at the centre.
pub(super) fn swing(function: &[BigInt]) -> BigInt {
    function
        .iter()
        .skip(1)
        .fold(BigInt::ZERO, |sum, it| if it.is_negative() { sum - it } else { sum + it })
}

/// `a - b`, for affine functions.
pub(super) fn difference(a: &[BigInt], b: &[BigInt]) -> Vec<BigInt> {
    (0..a.len().max(b.len()))
        .map(|at| a.get(at).unwrap_or(ZERO) - b.get(at).unwrap_or(ZERO))
        .collect()
}

/// A sum of enclosures with the same `one`, each times an affine function.
pub(super) struct Sum<'a> {
    axes: &'a [usize],
    room: Room,
    terms: Terms,
    rest: BigInt,
}

impl<'a> Sum<'a> {
    pub(super) fn new(grid: &'a Grid, room: Room) -> Self {
        Self { axes: &grid.axes, room, terms: Terms::default(), rest: BigInt::ZERO }
    }

    pub(super) fn add(&mut self, weight: &Enclosure, function: &[BigInt]) -> Checked<()> {
        for (at, factor) in function.iter().enumerate().filter(|it| !it.1.is_zero()) {
            let bits = weight.one.bits().max(weight.hi.bits()) + factor.bits();
            self.room.fit(self.terms.len() as u64, bits)?;
            work_on(bits / 8 * weight.terms.len() as u64)?;
            self.terms.room_for(weight.terms.len())?;
            for (powers, coefficient) in &weight.terms {
                let mut powers = powers.clone();
                if at > 0 {
                    raise(&mut powers, (self.axes[at - 1] as u32, 1));
                }
                *self.terms.entry(powers).or_default() += coefficient * factor;
            }
            if !weight.rest.is_zero() {
                self.rest += &weight.rest * factor.abs();
            }
        }
        Ok(())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.terms.is_empty() && self.rest.is_zero()
    }

    /// It is nowhere larger on the box.
    pub(super) fn top(&self) -> BigInt {
        rough_range(&self.terms).1 + &self.rest
    }
}
