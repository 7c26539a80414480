//! Expanded polynomials with rational coefficients, in a canonical form.

use std::borrow::Borrow;
use std::fmt::Write;
use std::ops::{Add, Neg, Sub};

use smallvec::SmallVec;

use crate::error::{Error, Result};
use crate::limits::{MAX_DEGREE, MAX_EXACT_BITS, MAX_TERMS};
use crate::number::Rational;
use crate::watch::{self, Grow, List};

id_type! {
    /// A parameter: its position in [`Pmc::parameters`](crate::Pmc::parameters).
    ParamId
}

/// A model may have millions of short terms and polynomials. They are held without an allocation,
/// or freeing them would take seconds.
pub(crate) type Powers = SmallVec<[(ParamId, u32); 3]>;

/// A coefficient times powers of parameters.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term {
    /// Sorted by parameter; no exponent is 0.
    pub(crate) powers: Powers,
    pub(crate) coefficient: Rational,
}

impl Term {
    /// The coefficient, which is never 0.
    pub fn coefficient(&self) -> &Rational {
        &self.coefficient
    }

    /// The parameters in ascending order, each with its positive exponent.
    pub fn powers(&self) -> &[(ParamId, u32)] {
        &self.powers
    }

    pub(crate) fn degree(&self) -> u32 {
        self.powers.iter().map(|&(_, exponent)| exponent).sum()
    }

    pub(crate) fn exponent(&self, base: ParamId) -> u32 {
        self.powers.iter().find(|one| one.0 == base).map_or(0, |one| one.1)
    }

    /// The memory that it takes, roughly.
    pub(crate) fn bytes(&self) -> usize {
        let digits = self.coefficient.to_words().map_or(128 + self.coefficient.bits() / 8, |_| 0);
        size_of::<Self>() + 32 + size_of_val(&self.powers[..]) + digits as usize
    }

    /// Takes `powers` in any order, with repeats and zero exponents.
    pub(crate) fn new(
        coefficient: Rational,
        powers: impl IntoIterator<Item = (ParamId, u32)>,
    ) -> Self {
        let mut powers: Powers = powers.into_iter().filter(|&(_, exponent)| exponent > 0).collect();
        powers.sort_unstable();
        powers.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            kept.1 += if same { later.1 } else { 0 };
            same
        });
        Self { powers, coefficient }
    }
}

/// A polynomial over parameters. Equal polynomials have equal terms.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Polynomial {
    /// Sorted by their powers, which are distinct; the constant term comes first.
    terms: SmallVec<[Term; 1]>,
}

impl Polynomial {
    /// The sum of terms, each a coefficient with `(parameter, exponent)` pairs in any order.
    pub fn from_terms(
        terms: impl IntoIterator<Item = (Rational, Vec<(ParamId, u32)>)>,
    ) -> Result<Self> {
        let mut checked = Vec::new();
        for (coefficient, powers) in terms {
            check_degree(powers.iter().map(|&(_, exponent)| u64::from(exponent)).sum())?;
            let term = Term::new(coefficient, powers);
            watch::claim(term.bytes())?;
            checked.push(term);
            check_term_count(checked.len())?;
        }
        Ok(Self::tidied(checked.into()))
    }

    /// The terms. The zero polynomial has none.
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// The sum of terms in any order.
    pub(crate) fn collect(terms: impl IntoIterator<Item = Term>) -> Self {
        Self::tidied(terms.into_iter().collect())
    }

    fn tidied(mut terms: SmallVec<[Term; 1]>) -> Self {
        terms.sort_by(|a, b| a.powers.cmp(&b.powers));
        terms.dedup_by(|later, kept| {
            let same = later.powers == kept.powers;
            if same {
                kept.coefficient += &later.coefficient;
            }
            same
        });
        terms.retain(|term| !term.coefficient.is_zero());
        terms.shrink_to_fit();
        Self { terms }
    }

    pub(crate) fn sum(parts: impl IntoIterator<Item = impl Borrow<Self>>) -> Result<Self> {
        let mut total = Total::default();
        for part in parts {
            part.borrow().terms.iter().try_for_each(|term| total.add(term.clone()))?;
        }
        total.finish()
    }

    /// It has no limits. Input goes through [`Expansion`](super::Expansion).
    pub(crate) fn times(&self, other: &Self) -> Result<Self> {
        if let ([a], [b]) = (self.terms(), other.terms()) {
            let term = Term::new(
                &a.coefficient * &b.coefficient,
                a.powers.iter().chain(&b.powers).copied(),
            );
            return watch::claim(term.bytes()).map(|()| Self::collect([term]));
        }
        let mut total = Total::default();
        total.terms.room_for((self.terms.len() * other.terms.len()).min(Total::BATCH))?;
        for (a, b) in self.terms.iter().flat_map(|a| other.terms.iter().map(move |b| (a, b))) {
            let powers = a.powers.iter().chain(&b.powers).copied();
            total.add(Term::new(&a.coefficient * &b.coefficient, powers))?;
        }
        total.finish()
    }

    /// The memory that it takes, roughly.
    pub(crate) fn bytes(&self) -> usize {
        32 + self.terms.iter().map(Term::bytes).sum::<usize>()
    }

    /// `clone`, which can fail.
    pub(crate) fn copy(&self) -> Result<Self> {
        watch::claim(self.bytes()).map(|()| self.clone())
    }

    pub(crate) fn constant(value: Rational) -> Self {
        Self::collect([Term::new(value, [])])
    }

    pub(crate) fn one() -> Self {
        Self::constant(Rational::ONE)
    }

    pub(crate) fn parameter(parameter: ParamId) -> Self {
        Self::collect([Term::new(Rational::ONE, [(parameter, 1)])])
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    pub(crate) fn as_constant(&self) -> Option<&Rational> {
        static ZERO: Rational = Rational::ZERO;
        match &self.terms[..] {
            [] => Some(&ZERO),
            [term] if term.powers.is_empty() => Some(&term.coefficient),
            _ => None,
        }
    }

    /// The total degree.
    pub(crate) fn degree(&self) -> u32 {
        self.terms.iter().map(Term::degree).max().unwrap_or(0)
    }

    /// The parameters that occur, in ascending order.
    pub(crate) fn parameters(&self) -> Vec<ParamId> {
        let powers = self.terms.iter().flat_map(|term| &term.powers);
        let mut found: Vec<ParamId> = powers.map(|&(parameter, _)| parameter).collect();
        found.sort_unstable();
        found.dedup();
        found
    }

    pub(crate) fn scaled(&self, factor: &Rational) -> Self {
        if factor.is_zero() {
            return Self::default();
        }
        let mut scaled = self.clone();
        scaled.terms.iter_mut().for_each(|term| term.coefficient *= factor);
        scaled
    }

    /// The constant and the other terms, both divided by the size of the first of those.
    pub(crate) fn split_scaled(&self) -> Result<(Rational, Self)> {
        watch::claim(2 * self.bytes())?;
        let (constant, others) =
            self.terms.split_at(self.terms.partition_point(|it| it.powers.is_empty()));
        let size = others.first().map_or(Rational::ONE, |term| term.coefficient.abs());
        let scaled = |term: &Term| Term { coefficient: &term.coefficient / &size, ..term.clone() };
        Ok((
            constant.iter().map(|term| scaled(term).coefficient).sum(),
            Self::collect(others.iter().map(scaled)),
        ))
    }

    pub(crate) fn derivative(&self, parameter: ParamId) -> Self {
        let derive = |term: &Term| {
            let at = term.powers.iter().position(|&(other, _)| other == parameter)?;
            let mut powers = term.powers.clone();
            let factor = Rational::from(i64::from(powers[at].1));
            powers[at].1 -= 1;
            Some(Term::new(&term.coefficient * factor, powers))
        };
        Self::collect(self.terms.iter().filter_map(derive))
    }

    /// The value at `point`, which is indexed by parameter.
    pub(crate) fn evaluate(&self, point: &[Rational]) -> Result<Rational> {
        self.terms.iter().try_fold(Rational::ZERO, |sum, Term { powers, coefficient }| {
            let bits = powers.iter().map(|&(p, power)| point[p.index()].bits() * u64::from(power));
            afford_term(bits.sum(), sum.bits())?;
            let powers = powers.iter().map(|&(p, exponent)| point[p.index()].pow(exponent));
            Ok(sum + powers.fold(coefficient.clone(), |product, power| product * power))
        })
    }

    /// What is left once the parameters that have a `value` take it.
    pub(crate) fn restricted<'a>(
        &self,
        value: impl Fn(ParamId) -> Option<&'a Rational>,
    ) -> Result<Self> {
        let mut total = Total::default();
        for term in &self.terms {
            let mut term = term.clone();
            for (base, exponent) in &mut term.powers {
                if let Some(value) = value(*base) {
                    afford_term(value.bits() * u64::from(*exponent), term.coefficient.bits())?;
                    term.coefficient *= value.pow(std::mem::take(exponent));
                }
            }
            total.add(Term::new(term.coefficient, term.powers))?;
        }
        total.finish()
    }

    /// Text that [`parse_weight`](super::parse_weight) and Storm read back.
    pub(crate) fn to_text(&self, names: &[String]) -> String {
        let mut text = String::new();
        for term in &self.terms {
            text += match (text.is_empty(), term.coefficient.is_negative()) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            let size = term.coefficient.abs();
            let leading_minus = text == "-";
            let mut separator = "";
            if !size.is_one() || term.powers.is_empty() || leading_minus {
                let _ = write!(text, "{size}");
                separator = "*";
            }
            for &(parameter, exponent) in &term.powers {
                let _ = write!(text, "{separator}{}", names[parameter.index()]);
                if exponent > 1 {
                    let _ = write!(text, "^{exponent}");
                }
                separator = "*";
            }
        }
        if text.is_empty() { "0".to_owned() } else { text }
    }
}

/// A sum of terms in the making. Like terms are added now and then, so that no sort takes long.
#[derive(Default)]
struct Total {
    terms: Vec<Term>,
    /// How many of the terms are sorted and distinct.
    collected: usize,
}

impl Total {
    const BATCH: usize = 1 << 16;

    fn add(&mut self, term: Term) -> Result<()> {
        watch::claim(term.bytes())?;
        self.terms.try_push(term)?;
        if self.terms.len() > self.collected + Self::BATCH {
            self.terms = std::mem::take(self).finish()?.terms.into_vec();
            self.collected = self.terms.len();
        }
        Ok(())
    }

    fn finish(self) -> Result<Polynomial> {
        // The sort has a buffer of its own.
        watch::claim(size_of_val(&self.terms[..]))?;
        Ok(Polynomial::tidied(self.terms.into()))
    }
}

/// Comes before a term of so many bits is computed exactly, and added to a sum of so many.
pub(super) fn afford_term(bits: u64, bits_of_sum: u64) -> Result<()> {
    if bits > MAX_EXACT_BITS {
        return Err(Error::limit(format!("a term at the point has over {MAX_EXACT_BITS} bits")));
    }
    watch::claim(64 + (bits + bits_of_sum) as usize)
}

pub(super) fn check_degree(degree: u64) -> Result<()> {
    if degree > u64::from(MAX_DEGREE) {
        return Err(Error::limit(format!("the degree {degree} is over the limit of {MAX_DEGREE}")));
    }
    Ok(())
}

pub(super) fn check_term_count(count: usize) -> Result<()> {
    if count > MAX_TERMS {
        return Err(Error::limit(format!("a polynomial has more than {MAX_TERMS} terms")));
    }
    Ok(())
}

/// Arithmetic without limits, for operands whose size the caller has bounded.
impl Add for &Polynomial {
    type Output = Polynomial;
    fn add(self, other: Self) -> Polynomial {
        Polynomial::collect(self.terms.iter().chain(&other.terms).cloned())
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;
    fn sub(self, other: Self) -> Polynomial {
        self.add(&other.neg())
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;
    fn neg(self) -> Polynomial {
        self.scaled(&Rational::from(-1))
    }
}
