//! The conditions under which the numbers of a leaf bound the value on its box.
//!
//! The *signed* value is the value for an upper bound, and its negative for a lower one. A leaf
//! gives each block a limit `W = guess(d) + offset` on it. Fix a well-defined point of the box.
//!
//! A block is *settled* if its limit is true on its face: it is at least what a block of its kind
//! can have, or the block moves with positive probability to one of infinite reward. Every other
//! block with a finite limit must have `W >= signed reward + P W`, and must not move to a block
//! without a limit. Where the chain comes to a settled block almost surely, unrolling this
//! inequality proves the limit.
//!
//! That leaves closed classes of unsettled blocks, whose signed value is that of never arriving. A
//! class's block of least rank cannot move to a lower rank, so it must have one of two other
//! grounds. *Its inequality is strict*: averaged over the stationary distribution, that makes the
//! signed reward negative, so the bound is a lower one on a reward, which is infinite here. *Or its
//! limit covers never arriving*: then this is again such a bound, or else one on a probability, where
//! averaging shows that `W` is constant on the class. Either way the limit is true on all of it.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::exact::{Room, work_on};
use super::monomials::Terms;
use super::{Checked, DEAD, Fraction, Frame, GOAL, fraction, reject};
use crate::model::{Bound, Relation};
use crate::watch::Grow;

const ZERO: &BigInt = &BigInt::ZERO;

/// What a leaf says of the signed value of a block.
#[derive(Clone)]
pub(crate) enum Limit {
    /// Nothing.
    Unbounded,
    /// It is minus infinity: the bound is a lower one, on a reward that is infinite.
    Infinite,
    /// It is at most `offset + guess[0] + sum guess[1 + i] * d[axes[i]]`. An empty guess is 0.
    Finite { offset: BigInt, guess: Vec<BigInt> },
}

pub(crate) struct Leaf {
    /// Positive. All numbers of the limits are to be divided by it.
    pub(crate) denominator: BigInt,
    /// Parameters.
    pub(crate) axes: Vec<usize>,
    /// By block, as are the ranks.
    pub(crate) limits: Vec<Limit>,
    pub(crate) ranks: Vec<u64>,
}

impl Leaf {
    fn guess(&self, block: usize) -> &[BigInt] {
        if let Limit::Finite { guess, .. } = &self.limits[block] { guess } else { &[] }
    }

    /// The least and the largest value of a finite limit on the box.
    fn span(offset: &BigInt, guess: &[BigInt]) -> (BigInt, BigInt) {
        let centre = offset + guess.first().unwrap_or(ZERO);
        let swing: BigInt = guess.iter().skip(1).map(BigInt::abs).sum();
        (&centre - &swing, centre + swing)
    }
}

/// Checks leaves for one bound on one box.
pub(crate) struct Judge<'a, 'f> {
    pub(crate) frame: &'a mut Frame<'f>,
    pub(crate) is_upper: bool,
    is_strict: bool,
    /// Signed.
    threshold: Fraction,
}

impl<'a, 'f> Judge<'a, 'f> {
    pub(crate) fn new(frame: &'a mut Frame<'f>, bound: &Bound) -> Self {
        let (is_upper, threshold) = (bound.relation.is_upper(), fraction(&bound.threshold));
        let is_strict = matches!(bound.relation, Relation::Less | Relation::Greater);
        Self {
            frame,
            is_upper,
            is_strict,
            threshold: if is_upper { threshold } else { -threshold },
        }
    }

    pub(crate) fn check(&mut self, leaf: &Leaf) -> Checked<()> {
        if !self.meets_bound(leaf) {
            return reject("its limit for the initial state does not prove the bound");
        }
        for block in 0..leaf.limits.len() {
            if !self.is_justified(leaf, block)? {
                return reject(format!(
                    "the limit of block {block} does not follow from the model"
                ));
            }
        }
        Ok(())
    }

    pub(crate) fn meets_bound(&self, leaf: &Leaf) -> bool {
        match &leaf.limits[self.frame.quotient.initial] {
            Limit::Unbounded => false,
            Limit::Infinite => true,
            Limit::Finite { offset, guess } => {
                let largest = Leaf::span(offset, guess).1 * self.threshold.denom();
                let order = largest.cmp(&(self.threshold.numer() * &leaf.denominator));
                if self.is_strict { order.is_lt() } else { order.is_le() }
            }
        }
    }

    pub(crate) fn is_justified(&mut self, leaf: &Leaf, block: usize) -> Checked<bool> {
        work_on(leaf.denominator.bits() * self.frame.quotient.rows[block].links.len() as u64)?;
        let (offset, guess) = match &leaf.limits[block] {
            Limit::Unbounded => return Ok(true),
            Limit::Infinite => return Ok(self.is_infinite(leaf, block)),
            Limit::Finite { offset, guess } => (offset, guess),
        };
        let least = Leaf::span(offset, guess).0;
        let (is_reward, unit) = (self.frame.quotient.is_reward, &leaf.denominator);
        let covers_never = if is_reward { !self.is_upper } else { !least.is_negative() };
        match block {
            GOAL if is_reward => return Ok(!least.is_negative()),
            GOAL => return Ok(least >= if self.is_upper { unit.clone() } else { -unit }),
            DEAD => return Ok(covers_never),
            _ if self.is_upper && !is_reward && least >= *unit => return Ok(true),
            _ if !self.is_upper && !least.is_negative() => return Ok(true),
            _ => {}
        }
        if self.may_move(block, |to| matches!(leaf.limits[to], Limit::Infinite)) == Moves::Surely {
            return Ok(true);
        }
        if self.may_move(block, |to| matches!(leaf.limits[to], Limit::Unbounded)) != Moves::Never {
            return Ok(false);
        }
        let excess = self.residual(leaf, block)? + self.largest_drift(leaf, block, offset);
        Ok(match excess.cmp(ZERO) {
            Ordering::Less => true,
            Ordering::Greater => false,
            Ordering::Equal => {
                let is_lower = |to: usize| leaf.ranks[to] < leaf.ranks[block];
                covers_never || self.may_move(block, is_lower) == Moves::Surely
            }
        })
    }

    /// By induction on ranks, such a block misses the goal with positive probability: it moves with
    /// positive probability to one of a lower rank, or only to ones of at most its own.
    fn is_infinite(&self, leaf: &Leaf, block: usize) -> bool {
        let is_infinite = |to: usize| matches!(leaf.limits[to], Limit::Infinite);
        let is_lower = |to: usize| is_infinite(to) && leaf.ranks[to] < leaf.ranks[block];
        let is_other = |to: usize| !is_infinite(to) || leaf.ranks[to] > leaf.ranks[block];
        match block {
            _ if self.is_upper || !self.frame.quotient.is_reward => false,
            GOAL | DEAD => block == DEAD,
            _ => {
                self.may_move(block, is_lower) == Moves::Surely
                    || self.may_move(block, is_other) == Moves::Never
            }
        }
    }

    /// Whether the probability of moving into a set of blocks is positive.
    fn may_move(&self, block: usize, is_inside: impl Fn(usize) -> bool) -> Moves {
        let row = &self.frame.quotient.rows[block];
        if !row.links.iter().any(|link| is_inside(link.target)) {
            return Moves::Never;
        }
        let [mut lo, mut hi, mut other_lo, mut other_hi] = [BigInt::ZERO; 4];
        for link in &row.links {
            let range = &self.frame.weights[link.weight];
            if is_inside(link.target) {
                (lo, hi) = (lo + &range.lo, hi + &range.hi);
            } else {
                (other_lo, other_hi) = (other_lo + &range.lo, other_hi + &range.hi);
            }
        }
        let one = &self.frame.weights[row.reward].one;
        if !hi.is_positive() || other_lo >= *one {
            Moves::Never
        } else if lo.is_positive() || other_hi < *one {
            Moves::Surely
        } else {
            Moves::Perhaps
        }
    }

    /// An upper bound on `signed reward + sum_t P_t (guess_t - guess_block)`, times the row's `one`
    /// and the leaf's denominator. It leaves out the links to limits that are not finite.
    pub(crate) fn residual(&mut self, leaf: &Leaf, block: usize) -> Checked<BigInt> {
        let Frame { quotient, weights, monomials, .. } = &mut *self.frame;
        let (row, own, mut terms) = (&quotient.rows[block], leaf.guess(block), Terms::default());
        work_on(0)?;
        let mut widest = 0;
        for link in &row.links {
            let (weight, next) = (&weights[link.weight], leaf.guess(link.target));
            let is_finite = matches!(leaf.limits[link.target], Limit::Finite { .. });
            if !is_finite || !weight.hi.is_positive() {
                continue;
            }
            for at in 0..own.len().max(next.len()) {
                let rise = next.get(at).unwrap_or(ZERO) - own.get(at).unwrap_or(ZERO);
                for (&id, coefficient) in weight.terms.iter().filter(|_| !rise.is_zero()) {
                    let id = if at == 0 { id } else { monomials.times(id, leaf.axes[at - 1])? };
                    terms.room_for(1)?;
                    let total = terms.entry(id).or_default();
                    *total += coefficient * &rise;
                    widest = widest.max(total.bits());
                    Room::new().fit(terms.len() as u64, widest)?;
                    work_on(widest)?;
                }
            }
        }
        let reward = &weights[row.reward];
        let unit = if self.is_upper { leaf.denominator.clone() } else { -&leaf.denominator };
        if terms.is_empty() {
            return Ok(unit * if self.is_upper { &reward.hi } else { &reward.lo });
        }
        reward.terms.iter().for_each(|(&id, part)| *terms.entry(id).or_default() += part * &unit);
        Ok(monomials.rough_range(&terms).1)
    }

    /// An upper bound on `sum_t P_t offset_t - own` over the distributions within the ranges that
    /// use only finite limits, scaled like [`Self::residual`].
    ///
    /// For any `pivot`, the sum is `pivot + sum_t P_t (offset_t - pivot)`, and each of these terms
    /// is largest at one end of its range. The search for a good pivot has no bearing on soundness.
    fn largest_drift(&self, leaf: &Leaf, block: usize, own: &BigInt) -> BigInt {
        let (row, weights) = (&self.frame.quotient.rows[block], &self.frame.weights);
        let finite = row.links.iter().filter_map(|link| match &leaf.limits[link.target] {
            Limit::Finite { offset, .. } => Some((offset, &weights[link.weight])),
            _ => None,
        });
        let mut links: Vec<_> = finite.collect();
        links.sort_unstable_by(|a, b| b.0.cmp(a.0));
        let one = &weights[row.reward].one;
        let (mut mass, mut pivot): (BigInt, _) = (links.iter().map(|link| &link.1.lo).sum(), own);
        for &(offset, range) in &links {
            (mass, pivot) = (mass + &range.hi - &range.lo, offset);
            if mass >= *one {
                break;
            }
        }
        links.iter().fold((pivot - own) * one, |total, &(offset, range)| {
            total + (offset - pivot) * if offset > pivot { &range.hi } else { &range.lo }
        })
    }
}

/// At the well-defined points of the box.
#[derive(PartialEq)]
enum Moves {
    Never,
    Perhaps,
    Surely,
}
