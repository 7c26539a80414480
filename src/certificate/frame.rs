//! The polynomials of a chain on one box.
//!
//! A point of the box is `centre + radius * d`, with every `d_i` in `[-1, 1]`. Each polynomial is
//! multiplied out in `d`, in full, and scaled so that its coefficients are integers.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::exact::{Room, scaled, work_on};
use super::monomials::{Monomials, Terms};
use super::quotient::{Row, Weight, degree};
use super::{Checked, Quotient, Side, bernstein};
use crate::model::Demand;
use crate::watch::{self, Grow, List};

/// The ends of a range are rounded outward to integers, so those are made this much finer.
const SPARE_BITS: u64 = 32;
/// A polynomial on the box. All its numbers are to be divided by `one`.
pub(crate) struct Enclosure {
    pub(crate) terms: Terms,
    pub(crate) lo: BigInt,
    pub(crate) hi: BigInt,
    pub(crate) one: BigInt,
}

pub(crate) struct Frame<'a> {
    pub(crate) quotient: &'a Quotient,
    /// As [`Quotient::weights`]. The ranges speak of well-defined points, so none starts below 0.
    pub(crate) weights: Vec<Enclosure>,
    pub(crate) monomials: &'a mut Monomials,
    /// By parameter: the centre and the radius, times `denominator`.
    spans: Vec<(BigInt, BigInt)>,
    denominator: BigInt,
    /// Bounds the bits that the box adds to a coefficient.
    bits: u64,
    room: Room,
}

impl<'a> Frame<'a> {
    pub(crate) fn new(
        quotient: &'a Quotient,
        sides: &[Side],
        monomials: &'a mut Monomials,
    ) -> Checked<Self> {
        let mut lcm = BigInt::one();
        for end in sides.iter().flat_map(|side| [&side.lo, &side.hi]) {
            lcm *= end.denom() / end.denom().gcd(&(&lcm % end.denom()));
            Room::new().fit(2 * sides.len() as u64, lcm.bits())?;
            work_on(lcm.bits())?;
        }
        Room::new().take(2 * sides.len() as u64, lcm.bits())?;
        let ends = sides.iter().map(|side| (scaled(&side.lo, &lcm), scaled(&side.hi, &lcm)));
        let spans: Vec<_> = ends.map(|(lo, hi)| (&hi + &lo, hi - lo)).collect();
        let denominator = lcm * 2_u8;
        let widest = spans.iter().map(|(centre, radius)| centre.bits().max(radius.bits()) + 1);
        let bits = widest.fold(denominator.bits(), u64::max) * u64::from(quotient.degree);
        let (weights, room) = (Vec::new(), Room::new());
        let mut frame = Self { quotient, weights, monomials, spans, denominator, bits, room };
        for weight in &quotient.weights {
            let enclosure = frame.enclose(weight)?;
            frame
                .weights
                .try_push(Enclosure { lo: enclosure.lo.max(BigInt::zero()), ..enclosure })?;
        }
        Ok(frame)
    }

    /// Whether a constraint or a row rules out every point of the box.
    pub(crate) fn is_empty(&mut self) -> Checked<bool> {
        for (weight, demand) in &self.quotient.constraints {
            let Enclosure { lo, hi, .. } = self.enclose(weight)?;
            if hi.is_negative() || (*demand == Demand::Zero && lo.is_positive()) {
                return Ok(true);
            }
        }
        Ok(self.quotient.rows[2..].iter().any(|row| !self.has_distribution(row)))
    }

    fn has_distribution(&self, row: &Row) -> bool {
        let ranges = || row.links.iter().map(|link| &self.weights[link.weight]);
        let one = &self.weights[row.reward].one;
        ranges().all(|range| range.lo <= range.hi)
            && ranges().map(|range| &range.lo).sum::<BigInt>() <= *one
            && ranges().map(|range| &range.hi).sum::<BigInt>() >= *one
    }

    pub(crate) fn enclose(&mut self, weight: &Weight) -> Checked<Enclosure> {
        self.room.take(3, self.bits + weight.scale.bits())?;
        let mut terms = Terms::default();
        for (powers, coefficient) in &weight.terms {
            let missing = self.quotient.degree - degree(powers);
            let mut product =
                vec![(0, (coefficient * self.denominator.pow(missing)) << SPARE_BITS)];
            for &(parameter, exponent) in powers {
                product = self.times_power(&product, parameter, exponent)?;
            }
            terms.room_for(product.len())?;
            product.into_iter().for_each(|(id, part)| *terms.entry(id).or_default() += part);
        }
        terms.retain(|_, coefficient| !coefficient.is_zero());
        let (mut lo, mut hi) = self.monomials.rough_range(&terms);
        if let Some((least, most)) = bernstein::range(&terms, self.monomials, &self.room)? {
            (lo, hi) = (lo.max(least), hi.min(most));
            watch::check()?;
        }
        let one = (&weight.scale * self.denominator.pow(self.quotient.degree)) << SPARE_BITS;
        Ok(Enclosure { terms, lo, hi, one })
    }

    /// `terms * (centre + radius * d)^exponent`, by the binomial theorem.
    fn times_power(
        &mut self,
        terms: &[(usize, BigInt)],
        parameter: usize,
        exponent: u32,
    ) -> Checked<Vec<(usize, BigInt)>> {
        let (centre, radius) = &self.spans[parameter];
        let last = if radius.is_zero() { 0 } else { exponent };
        let (mut product, mut binomial) = (Vec::new(), BigInt::one());
        let mut raised: Vec<usize> = terms.iter().map(|term| term.0).collect();
        for order in 0..=last {
            self.room.take(terms.len() as u64, self.bits + terms[0].1.bits())?;
            work_on(self.bits * terms.len() as u64)?;
            product.room_for(terms.len())?;
            let factor = &binomial * centre.pow(exponent - order) * radius.pow(order);
            for (monomial, (_, coefficient)) in raised.iter_mut().zip(terms) {
                if order > 0 {
                    *monomial = self.monomials.times(*monomial, parameter)?;
                }
                product.push((*monomial, coefficient * &factor));
            }
            binomial = binomial * (exponent - order) / (order + 1);
        }
        Ok(product)
    }
}
