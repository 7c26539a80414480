//! Polynomials with rational coefficients, each in the one form that its function has.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use smallvec::SmallVec;

use super::exact::{Room, scaled, within_bits, work_on};
use super::{Checked, Fraction, fraction, reject};
use crate::poly::Polynomial;

pub(super) const MAX_DEGREE: u64 = 1 << 24;

/// Distinct variables in ascending order, each with its positive exponent.
pub(crate) type Powers = SmallVec<[(u32, u32); 2]>;

pub(crate) type Term = (Powers, BigInt);

/// The sum of the terms, divided by `scale`. They ascend, none is 0, and `scale` is the least that
/// is positive.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Poly {
    pub(crate) terms: Vec<Term>,
    pub(crate) scale: BigInt,
}

pub(crate) fn degree(powers: &Powers) -> u64 {
    powers.iter().map(|&(_, exponent)| u64::from(exponent)).sum()
}

pub(super) fn raise(powers: &mut Powers, (variable, exponent): (u32, u32)) {
    match powers.binary_search_by_key(&variable, |power| power.0) {
        Ok(at) => powers[at].1 += exponent,
        Err(at) => powers.insert(at, (variable, exponent)),
    }
}

impl Poly {
    /// From terms in any order, and a positive scale.
    pub(crate) fn new(mut terms: Vec<Term>, mut scale: BigInt) -> Self {
        terms.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|later, kept| (later.0 == kept.0).then(|| kept.1 += &later.1).is_some());
        terms.retain(|term| !term.1.is_zero());
        let common = content(&terms, scale.clone());
        if !common.is_one() {
            terms.iter_mut().for_each(|term| term.1 /= &common);
            scale /= common;
        }
        Self { terms, scale }
    }

    pub(crate) fn constant(value: &Fraction) -> Self {
        Self::new(vec![(Powers::new(), value.numer().clone())], value.denom().clone())
    }

    pub(crate) fn variable(variable: usize) -> Self {
        Self::new(vec![(Powers::from_elem((variable as u32, 1), 1), BigInt::one())], BigInt::one())
    }

    pub(crate) fn of(polynomial: &Polynomial, mut room: Room) -> Checked<Self> {
        let values = polynomial.terms().iter().map(|term| fraction(term.coefficient()));
        let scale = values.clone().fold(BigInt::one(), |lcm, value| lcm.lcm(value.denom()));
        room.take(polynomial.terms().len() as u64, scale.bits())?;
        let terms = polynomial.terms().iter().zip(values).map(|(term, value)| {
            let powers = term.powers().iter().map(|&(id, exponent)| (id.0, exponent));
            (powers.collect(), scaled(&value, &scale))
        });
        Ok(Self::new(terms.collect(), scale.clone()))
    }

    pub(crate) fn degree(&self) -> u64 {
        self.terms.iter().map(|term| degree(&term.0)).max().unwrap_or(0)
    }

    /// The variables that occur, with repetitions, and each with its exponent there.
    pub(crate) fn powers(&self) -> impl Iterator<Item = (usize, u32)> {
        self.terms.iter().flat_map(|term| &term.0).map(|&(at, exponent)| (at as usize, exponent))
    }

    pub(crate) fn degree_in(&self, variable: usize) -> u32 {
        self.powers().filter(|power| power.0 == variable).map(|power| power.1).max().unwrap_or(0)
    }

    /// No term takes more.
    pub(super) fn bits(&self) -> u64 {
        let bits = self.terms.iter().map(|term| term.1.bits() + 64 * term.0.len() as u64);
        bits.max().unwrap_or(0) + self.scale.bits()
    }

    pub(crate) fn times_number(&self, factor: &Fraction) -> Self {
        let terms = self.terms.iter().map(|(powers, n)| (powers.clone(), n * factor.numer()));
        Self::new(terms.collect(), &self.scale * factor.denom())
    }

    pub(crate) fn negated(&self) -> Self {
        self.times_number(&-Fraction::one())
    }

    /// The one of its positive multiples that has coprime integers for coefficients.
    pub(super) fn primitive(&self) -> Self {
        Self::new(self.terms.clone(), content(&self.terms, BigInt::zero()).max(BigInt::one()))
    }

    pub(super) fn derivative(&self, variable: usize) -> Self {
        let terms = self.terms.iter().filter_map(|(powers, n)| {
            let (mut powers, at) =
                (powers.clone(), powers.iter().position(|it| it.0 as usize == variable)?);
            let n = n * powers[at].1;
            powers[at].1 -= 1;
            powers.retain(|power| power.1 > 0);
            Some((powers, n))
        });
        Self::new(terms.collect(), self.scale.clone())
    }

    pub(crate) fn sum(parts: &[&Self], mut room: Room) -> Checked<Self> {
        let (mut scale, mut terms) = (BigInt::one(), Vec::new());
        let longest = parts.iter().map(|part| part.scale.bits()).max().unwrap_or(0);
        for part in parts {
            scale = scale.lcm(&part.scale);
            within_bits(scale.bits().saturating_sub(longest))?;
            work_on(scale.bits())?;
        }
        for part in parts {
            room.take(part.terms.len() as u64, part.bits() + scale.bits())?;
            let factor = &scale / &part.scale;
            terms.extend(part.terms.iter().map(|(powers, n)| (powers.clone(), n * &factor)));
        }
        Ok(Self::new(terms, scale))
    }

    pub(crate) fn times(&self, other: &Self, mut room: Room) -> Checked<Self> {
        if self.degree() + other.degree() > MAX_DEGREE {
            return reject("the degree of a polynomial is too high");
        }
        let (mut terms, bits) = (Vec::new(), self.bits() + other.bits());
        within_bits(bits)?;
        for (own, a) in &self.terms {
            room.take(other.terms.len() as u64, bits)?;
            terms.extend(other.terms.iter().map(|(powers, b)| {
                let mut product = own.clone();
                powers.iter().for_each(|&power| raise(&mut product, power));
                (product, a * b)
            }));
        }
        Ok(Self::new(terms, &self.scale * &other.scale))
    }

    /// With a polynomial in place of each variable.
    pub(crate) fn compose(&self, inner: impl Fn(usize) -> Self, mut room: Room) -> Checked<Self> {
        let mut parts = Vec::new();
        for (powers, n) in &self.terms {
            let mut part = Self::constant(&Fraction::new_raw(n.clone(), self.scale.clone()));
            for &(variable, exponent) in powers {
                let factor = inner(variable as usize);
                for _ in 0..exponent {
                    work_on(0)?;
                    part = part.times(&factor, room)?;
                }
            }
            room.take(1 + part.terms.len() as u64, part.bits())?;
            parts.push(part);
        }
        Self::sum(&Vec::from_iter(&parts), room)
    }

    /// With `value` in place of one variable.
    pub(crate) fn with(&self, variable: usize, value: &Self, room: Room) -> Checked<Self> {
        self.compose(|at| if at == variable { value.clone() } else { Self::variable(at) }, room)
    }
}

/// The greatest common divisor of `number` and all coefficients.
fn content(terms: &[Term], mut number: BigInt) -> BigInt {
    for (_, coefficient) in terms {
        number = match number.is_zero() {
            true => coefficient.abs(),
            false if number.is_one() => break,
            false => number.gcd(&(coefficient % &number)),
        };
    }
    number
}
