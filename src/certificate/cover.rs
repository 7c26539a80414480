//! The boxes of a split tree, in the order of its leaves.
//!
//! The file gives only cuts. Every box comes from the caller's region by cuts whose two parts cover
//! what was cut, and the walk ends only when both parts of every cut have had their turn.

use num_bigint::BigInt;
use num_integer::Integer;

use super::exact::compare;
use super::{Checked, Fraction, fraction, reject};
use crate::model::Range;

/// The cuts above one leaf.
const MAX_DEPTH: usize = 1 << 15;

/// The closed range of one parameter.
#[derive(Clone, Debug)]
pub(crate) struct Side {
    pub(crate) lo: Fraction,
    pub(crate) hi: Fraction,
}

impl Side {
    fn of(range: &Range) -> Self {
        Self { lo: fraction(&range.lower), hi: fraction(&range.upper) }
    }

    fn contains(&self, value: &Fraction) -> bool {
        compare(&self.lo, value).is_le() && compare(value, &self.hi).is_le()
    }
}

/// A cut above the current box.
struct Turn {
    parameter: usize,
    /// The end that the current part has lost.
    lost: Fraction,
    /// Where the upper part starts, until that is the current one.
    upper_start: Option<Fraction>,
}

pub(crate) struct Cover<'a> {
    domain: &'a [Range],
    sides: Vec<Side>,
    path: Vec<Turn>,
}

impl<'a> Cover<'a> {
    pub(crate) fn new(domain: &'a [Range]) -> Self {
        Self { domain, sides: domain.iter().map(Side::of).collect(), path: Vec::new() }
    }

    /// The current box, by parameter.
    pub(crate) fn sides(&self) -> &[Side] {
        &self.sides
    }

    /// Goes on to the lower part of the current box.
    pub(crate) fn cut(&mut self, parameter: usize, at: Fraction) -> Checked<()> {
        let (end, start) = if self.domain[parameter].discrete {
            let floor = at.numer().div_floor(at.denom());
            (Fraction::from(floor.clone()), Fraction::from(floor + BigInt::from(1)))
        } else {
            (at.clone(), at)
        };
        let side = &mut self.sides[parameter];
        if !side.contains(&end) || !side.contains(&start) {
            return reject("a cut lies outside its box, so it may be for another region");
        }
        if self.path.len() == MAX_DEPTH {
            return reject(format!("the tree is more than {MAX_DEPTH} cuts deep"));
        }
        let lost = std::mem::replace(&mut side.hi, end);
        self.path.push(Turn { parameter, lost, upper_start: Some(start) });
        Ok(())
    }

    /// Goes on from a leaf to the next box. False if the region is covered.
    pub(crate) fn advance(&mut self) -> bool {
        while let Some(Turn { parameter, lost, upper_start }) = self.path.pop() {
            let side = &mut self.sides[parameter];
            let Some(start) = upper_start else {
                side.lo = lost;
                continue;
            };
            side.hi = lost;
            let lost = std::mem::replace(&mut side.lo, start);
            self.path.push(Turn { parameter, lost, upper_start: None });
            return true;
        }
        false
    }
}

/// The box that is `point`, if that lies in the domain.
pub(super) fn point_box(domain: &[Range], point: &[Fraction]) -> Checked<Vec<Side>> {
    let side = |(range, value): (&Range, &Fraction)| {
        let is_integer = value.numer().is_multiple_of(value.denom());
        if !Side::of(range).contains(value) || (range.discrete && !is_integer) {
            return reject("it lies outside the region");
        }
        Ok(Side { lo: value.clone(), hi: value.clone() })
    };
    domain.iter().zip(point).map(side).collect()
}
