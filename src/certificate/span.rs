//! Boxes, and the range of a polynomial on one.
//!
//! A point of a box is `centre + radius * d`, with every `d_i` in `[-1, 1]`. A polynomial is
//! multiplied out in `d`, in full, and scaled so that its coefficients are integers.

use std::collections::BTreeMap;
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashMap;

use super::exact::{Room, compare, scaled, work_on};
use super::polynomial::{Poly, Powers, Term, degree};
use super::{Checked, Fraction, bernstein, reject};
use crate::watch::Grow;

/// The ends of a range are rounded outward to integers, so those are made this much finer.
const SPARE_BITS: u64 = 32;
/// The most bits that a box may add to a coefficient, as a power cannot be interrupted.
const MAX_BITS: u64 = 1 << 24;
/// Unless an enclosure is fine, it has no terms of a higher degree.
const ROUGH_DEGREE: u64 = 2;

/// The closed range of one parameter.
#[derive(Clone, Debug)]
pub(crate) struct Side {
    pub(crate) lo: Fraction,
    pub(crate) hi: Fraction,
    pub(crate) is_discrete: bool,
}

/// A box, by parameter.
pub(crate) type Sides = Vec<Arc<Side>>;

impl Side {
    pub(super) fn contains(&self, value: &Fraction) -> bool {
        compare(&self.lo, value).is_le() && compare(value, &self.hi).is_le()
    }

    pub(crate) fn is_point(&self) -> bool {
        compare(&self.lo, &self.hi).is_eq()
    }

    pub(crate) fn end(&self, is_upper: bool) -> &Fraction {
        if is_upper { &self.hi } else { &self.lo }
    }
}

/// A polynomial on a box. All its numbers are to be divided by `one`.
pub(crate) struct Enclosure {
    /// In `d`. The polynomial differs from their sum by `rest` at most.
    pub(crate) terms: Vec<Term>,
    pub(crate) rest: BigInt,
    pub(crate) lo: BigInt,
    pub(crate) hi: BigInt,
    pub(crate) one: BigInt,
}

/// A polynomial in `d`, in the making.
pub(super) type Terms = FxHashMap<Powers, BigInt>;

/// Encloses polynomials up to some degree on one box.
pub(crate) struct Span {
    /// By parameter: the centre and the radius, times a denominator.
    sides: BTreeMap<usize, (BigInt, BigInt)>,
    denominator: BigInt,
    degree: u64,
    /// Bounds the bits that the box adds to a coefficient.
    bits: u64,
    /// Whether an enclosure keeps all its terms, and gets its range from [`bernstein`].
    is_fine: bool,
    room: Room,
    /// The coefficients of `(centre + radius * d)^exponent`, by parameter and exponent.
    binomials: FxHashMap<(u32, u32), Vec<BigInt>>,
    /// The powers of the denominator that were needed, by exponent.
    fillers: FxHashMap<u64, BigInt>,
}

impl Span {
    pub(crate) fn new(sides: &Sides, degree: u64, is_fine: bool, room: Room) -> Checked<Self> {
        Self::on(sides.iter().enumerate().collect(), degree, is_fine, room)
    }

    /// For polynomials that have only these parameters.
    fn on(
        sides: BTreeMap<usize, &Arc<Side>>,
        degree: u64,
        is_fine: bool,
        mut room: Room,
    ) -> Checked<Self> {
        let mut lcm = BigInt::one();
        for end in sides.values().flat_map(|side| [&side.lo, &side.hi]) {
            lcm *= end.denom() / end.denom().gcd(&(&lcm % end.denom()));
            room.fit(2 * sides.len() as u64, lcm.bits())?;
            work_on(lcm.bits())?;
        }
        room.take(2 * sides.len() as u64, lcm.bits())?;
        let ends = sides.iter().map(|(&at, it)| (at, scaled(&it.lo, &lcm), scaled(&it.hi, &lcm)));
        let sides: BTreeMap<_, _> = ends.map(|(at, lo, hi)| (at, (&hi + &lo, hi - lo))).collect();
        let denominator = lcm * 2_u8;
        let widest = sides.values().map(|(centre, radius)| centre.bits().max(radius.bits()) + 1);
        let bits = widest.fold(denominator.bits(), u64::max) * degree;
        if bits > MAX_BITS {
            return reject("a number is too long");
        }
        let (binomials, fillers) = Default::default();
        Ok(Self { sides, denominator, degree, bits, is_fine, room, binomials, fillers })
    }

    /// The fine enclosure of one polynomial.
    pub(crate) fn range(poly: &Poly, sides: &Sides, room: Room) -> Checked<Enclosure> {
        let sides = poly.powers().map(|(at, _)| (at, &sides[at])).collect();
        Self::on(sides, poly.degree(), true, room)?.enclose(poly, &poly.scale)
    }

    /// `scale` is a multiple of that of `poly`. Enclosures with equal scales have an equal `one`.
    pub(crate) fn enclose(&mut self, poly: &Poly, scale: &BigInt) -> Checked<Enclosure> {
        let bits = self.bits + poly.bits() + scale.bits();
        self.room.take(4, bits)?;
        let mut terms =
            Vec::from_iter(self.shift(poly, (scale / &poly.scale) << SPARE_BITS, bits)?);
        terms.retain(|term| !term.1.is_zero());
        let (mut lo, mut hi) = rough_range(terms.iter().map(|term| (&term.0, &term.1)));
        let mut rest = BigInt::zero();
        if !self.is_fine {
            let high = terms.extract_if(.., |term| degree(&term.0) > ROUGH_DEGREE);
            high.for_each(|term| rest += term.1.abs());
            terms.shrink_to_fit();
        } else if let Some((least, most)) = bernstein::range(&terms, self.room)? {
            (lo, hi) = (lo.max(least), hi.min(most));
        }
        self.room.take(terms.len() as u64, bits)?;
        Ok(Enclosure { terms, rest, lo, hi, one: (scale * self.filler(0)) << SPARE_BITS })
    }

    /// What a term of this degree lacks of the common denominator.
    fn filler(&mut self, degree: u64) -> &BigInt {
        let missing = self.degree - degree;
        self.fillers.entry(missing).or_insert_with(|| self.denominator.pow(missing as u32))
    }

    /// Replaces one parameter after the other by its `centre + radius * d`. A term waits under the
    /// next parameter that it has, where it meets those that have come to equal it.
    fn shift(&mut self, poly: &Poly, factor: BigInt, bits: u64) -> Checked<Terms> {
        const DONE: u32 = u32::MAX;
        let (mut waiting, mut room) = (BTreeMap::<u32, Terms>::new(), self.room);
        let next = |powers: &Powers, at: usize| powers.get(at).map_or(DONE, |power| power.0);
        for (powers, n) in &poly.terms {
            room.take(2, bits)?;
            let n = n * &factor * self.filler(degree(powers));
            waiting.entry(next(powers, 0)).or_default().insert(powers.clone(), n);
        }
        while let Some((parameter, terms)) = waiting.pop_first() {
            if parameter == DONE {
                return Ok(terms);
            }
            for (powers, n) in terms {
                let at = powers.partition_point(|power| power.0 < parameter);
                let (factors, later) = (self.binomial(powers[at])?, next(&powers, at + 1));
                let later = waiting.entry(later).or_default();
                room.take(factors.len() as u64, bits)?;
                later.room_for(factors.len())?;
                for (factor, order) in factors.iter().zip(0..) {
                    let mut powers = powers.clone();
                    if order == 0 {
                        powers.remove(at);
                    } else {
                        powers[at].1 = order;
                    }
                    *later.entry(powers).or_default() += factor * &n;
                }
            }
        }
        Ok(Terms::default())
    }

    fn binomial(&mut self, power @ (parameter, exponent): (u32, u32)) -> Checked<&[BigInt]> {
        if !self.binomials.contains_key(&power) {
            let (centre, radius) = &self.sides[&(parameter as usize)];
            let (mut list, mut binomial) = (Vec::new(), BigInt::one());
            let last = if radius.is_zero() { 0 } else { exponent };
            self.room.take(1 + u64::from(last), self.bits)?;
            for order in 0..=last {
                work_on(self.bits)?;
                list.push(&binomial * centre.pow(exponent - order) * radius.pow(order));
                binomial = binomial * (exponent - order) / (order + 1);
            }
            self.binomials.insert(power, list);
        }
        Ok(&self.binomials[&power])
    }
}

/// The sum of the ranges of terms in `d`.
pub(super) fn rough_range<'a>(
    terms: impl IntoIterator<Item = (&'a Powers, &'a BigInt)>,
) -> (BigInt, BigInt) {
    let (mut lo, mut hi) = (BigInt::zero(), BigInt::zero());
    for (powers, n) in terms {
        match (powers.is_empty(), powers.iter().all(|power| power.1 % 2 == 0), n.is_positive()) {
            (true, ..) => (lo, hi) = (lo + n, hi + n),
            (_, true, true) => hi += n,
            (_, true, false) => lo += n,
            (_, false, true) => (lo, hi) = (lo - n, hi + n),
            (_, false, false) => (lo, hi) = (lo + n, hi - n),
        }
    }
    (lo, hi)
}
