//! Moves a point of doubles into the affine constraints, one after the other. It only makes guesses. Time and
//! memory are linear in the constraints.

use std::cmp::Reverse;

use crate::error::Result;
use crate::model::{Constraint, Demand};
use crate::number::Interval;
use crate::watch::{self, List};

/// A later constraint may undo an earlier one, so there are up to so many passes.
const PASSES: usize = 8;

/// `constant + Σ factor · parameter`, which is at least 0 or is 0.
struct Border {
    constant: f64,
    terms: Vec<(usize, f64)>,
    is_equation: bool,
}

/// The affine constraints that may fail in a box, the longest first.
pub(crate) struct Projection {
    borders: Vec<Border>,
    sides: Vec<Interval>,
    /// Whether other inequalities may fail too.
    pub(crate) is_partial: bool,
}

impl Border {
    fn of(Constraint { polynomial, demand, .. }: &Constraint) -> Option<Self> {
        let (mut constant, mut terms) = (0.0, Vec::new());
        for term in polynomial.terms() {
            match *term.powers() {
                [] => constant = term.coefficient().to_f64(),
                [(parameter, 1)] => terms.push((parameter.index(), term.coefficient().to_f64())),
                _ => return None,
            }
        }
        Some(Self { constant, terms, is_equation: *demand == Demand::Zero })
    }

    /// By how much its value must change, to be `margin` times its size inside.
    fn shortfall(&self, point: &[f64], margin: f64) -> f64 {
        let terms = self.terms.iter().map(|&(at, factor)| factor * point[at]);
        let (value, size) =
            terms.fold((self.constant, 0.0), |it, term| (it.0 + term, it.1 + term.abs()));
        let shortfall = if self.is_equation { -value } else { (margin * size - value).max(0.0) };
        if shortfall.abs() > 4.0 * f64::EPSILON * size { shortfall } else { 0.0 }
    }
}

impl Projection {
    pub(crate) fn new(doubts: &[&Constraint], sides: &[Interval]) -> Result<Self> {
        let (mut borders, mut is_partial) = (Vec::new(), false);
        for constraint in doubts.iter().filter(|it| it.demand != Demand::NonZero) {
            watch::claim(constraint.polynomial.bytes())?;
            let border = Border::of(constraint);
            is_partial |= border.is_none();
            borders.try_extend(border)?;
        }
        borders.sort_by_key(|border| Reverse(border.terms.len()));
        Ok(Self { borders, sides: watch::copy_of(sides)?, is_partial })
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.borders.is_empty()
    }

    /// Each parameter gives way in proportion to its `softness`, until it is at an end of its range. Tells
    /// whether the point has come to meet all these constraints.
    pub(crate) fn apply(
        &self,
        point: &mut [f64],
        softness: impl Fn(usize) -> f64,
        margin: f64,
    ) -> Result<bool> {
        for _ in 0..PASSES {
            let mut is_met = true;
            for border in &self.borders {
                // Each step either meets the constraint, or brings a parameter to an end.
                for _ in 0..=border.terms.len() {
                    watch::tick(4 * border.terms.len())?;
                    let shortfall = border.shortfall(point, margin);
                    is_met &= shortfall == 0.0;
                    if shortfall == 0.0 || !self.step(border, shortfall, point, &softness) {
                        break;
                    }
                }
            }
            if is_met {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn step(
        &self,
        border: &Border,
        shortfall: f64,
        point: &mut [f64],
        softness: impl Fn(usize) -> f64,
    ) -> bool {
        let give = |at: usize, factor: f64, x: f64| {
            let Interval { lo, hi } = self.sides[at];
            let has_room = if (factor > 0.0) == (shortfall > 0.0) { x < hi } else { x > lo };
            if has_room { factor * softness(at) } else { 0.0 }
        };
        let terms = border.terms.iter();
        let force = shortfall
            / terms.clone().map(|&(at, factor)| factor * give(at, factor, point[at])).sum::<f64>();
        for &(at, factor) in terms.filter(|_| force.is_finite()) {
            let moved = point[at] + force * give(at, factor, point[at]);
            point[at] = moved.clamp(self.sides[at].lo, self.sides[at].hi);
        }
        force.is_finite()
    }
}
