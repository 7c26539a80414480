//! Quotients of polynomials, and arithmetic on weights that may be such.
//!
//! A quotient has a value only where none of its divisors is 0. Arithmetic keeps every divisor of its
//! operands, also one that cancels, so that `p/p` still has no value at `p = 0`.

use std::borrow::Cow;
use std::cmp::Reverse;

use super::{Divisor, Expansion, Polynomial, Quotient, Term, Weight};
use crate::error::{Error, Result};
use crate::number::Rational;
use crate::watch::{self, Gather};

/// A numerator with more terms is not tried for a common factor.
const MAX_CANCELLED_TERMS: usize = 256;

impl Weight {
    pub(crate) fn divisors(&self) -> &[Divisor] {
        if let Self::Quotient(quotient) = self { &quotient.divisors } else { &[] }
    }

    pub(crate) fn numerator(&self) -> Result<Cow<'_, Polynomial>> {
        match self {
            Self::Quotient(quotient) => Ok(Cow::Borrowed(&quotient.numerator)),
            polynomial => polynomial.expanded(),
        }
    }

    pub(crate) fn denominator(&self) -> Result<Polynomial> {
        Expansion::default().cofactor(self.divisors(), &[])
    }

    /// The value, if it is the same wherever there is one.
    pub(crate) fn constant_where_defined(&self) -> Option<&Rational> {
        match self {
            Self::Quotient(quotient) if quotient.divisors.iter().all(|it| it.exponent == 0) => {
                quotient.numerator.as_constant()
            }
            other => other.as_constant(),
        }
    }

    /// The sum of many weights.
    pub(crate) fn total<'a>(parts: impl Iterator<Item = &'a Self> + Clone) -> Result<Self> {
        let common = Divisor::merged(parts.clone().map(Self::divisors), u32::max)?;
        let numerators = parts.map(|part| match common.is_empty() {
            true => part.expanded(),
            false => Expansion::default().times_multiple(part, &common).map(Cow::Owned),
        });
        Expansion::default().cancelled(Polynomial::sum(numerators.try_gather()?)?, common)
    }

    pub(crate) fn negated(&self) -> Result<Self> {
        watch::claim(self.bytes())?;
        Ok(Self::over(-&*self.numerator()?, self.divisors().to_vec()))
    }

    fn over(numerator: Polynomial, divisors: Vec<Divisor>) -> Self {
        match divisors.is_empty() {
            true => Self::Expanded(numerator),
            false => Self::Quotient(Box::new(Quotient { numerator, divisors })),
        }
    }
}

impl Divisor {
    fn key(&self) -> (&Polynomial, bool) {
        (&self.polynomial, self.is_rounding)
    }

    /// The divisors of all lists. `join` gives the exponent of one that occurs twice.
    pub(crate) fn merged<'a>(
        lists: impl IntoIterator<Item = &'a [Self]>,
        join: fn(u32, u32) -> u32,
    ) -> Result<Vec<Self>> {
        let mut all = lists.into_iter().flatten().gather()?;
        all.sort_unstable_by_key(|&one| one.key());
        let joined = all.chunk_by(|a, b| a.key() == b.key()).map(|same| {
            let exponent = same.iter().fold(0, |so_far, one| join(so_far, one.exponent));
            super::polynomial::check_degree(exponent.into())?;
            Ok(Self { polynomial: same[0].polynomial.copy()?, exponent, ..*same[0] })
        });
        joined.try_gather()
    }
}

impl Expansion {
    pub(crate) fn sum(&mut self, a: &Weight, b: &Weight) -> Result<Weight> {
        if a.divisors().is_empty() && b.divisors().is_empty() {
            return self.add(&*a.expanded()?, &*b.expanded()?).map(Weight::from);
        }
        let common = Divisor::merged([a.divisors(), b.divisors()], u32::max)?;
        let (a, b) = (self.times_multiple(a, &common)?, self.times_multiple(b, &common)?);
        let numerator = self.add(&a, &b)?;
        self.cancelled(numerator, common)
    }

    pub(crate) fn product(&mut self, a: &Weight, b: &Weight) -> Result<Weight> {
        let numerator = self.multiply(&*a.numerator()?, &*b.numerator()?)?;
        let divisors = Divisor::merged([a.divisors(), b.divisors()], u32::saturating_add)?;
        self.cancelled(numerator, divisors)
    }

    pub(crate) fn ratio(&mut self, a: &Weight, b: &Weight) -> Result<Weight> {
        let (scale, factors) = factors_of(&*b.numerator()?)?;
        let inverse = self.inverse(b, &scale, &factors)?;
        self.product(a, &inverse)
    }

    /// `weight` divided by the sum of its rounded row.
    pub(crate) fn rescaled(&mut self, weight: &Weight, sum: &Weight) -> Result<Weight> {
        let polynomial = sum.numerator()?.copy()?;
        if polynomial.as_constant().is_some() {
            return self.ratio(weight, sum);
        }
        let whole = [Divisor { polynomial, exponent: 1, is_rounding: true }];
        let inverse = self.inverse(sum, &Rational::ONE, &whole)?;
        self.product(weight, &inverse)
    }

    pub(crate) fn raised(&mut self, base: &Weight, exponent: i64) -> Result<Weight> {
        let one = Weight::from(Rational::ONE);
        let base = if exponent < 0 { &self.ratio(&one, base)? } else { base };
        let mut divisors = watch::claim(base.bytes()).map(|()| base.divisors().to_vec())?;
        for divisor in &mut divisors {
            let raised = u64::from(divisor.exponent).saturating_mul(exponent.unsigned_abs());
            divisor.exponent = super::polynomial::check_degree(raised).map(|()| raised as u32)?;
        }
        Ok(Weight::over(self.power(&*base.numerator()?, exponent.unsigned_abs())?, divisors))
    }

    /// `weight` times the product of `multiple`, which has each of its divisors at least as often.
    pub(crate) fn times_multiple(
        &mut self,
        weight: &Weight,
        multiple: &[Divisor],
    ) -> Result<Polynomial> {
        let cofactor = self.cofactor(multiple, weight.divisors())?;
        self.multiply(&*weight.numerator()?, &cofactor)
    }

    fn cofactor(&mut self, multiple: &[Divisor], part: &[Divisor]) -> Result<Polynomial> {
        multiple.iter().try_fold(Polynomial::one(), |product, divisor| {
            let own = part.binary_search_by_key(&divisor.key(), Divisor::key);
            let exponent = divisor.exponent - own.map_or(0, |at| part[at].exponent);
            let power = self.power(&divisor.polynomial, exponent.into())?;
            self.multiply(&product, &power)
        })
    }

    /// Of a weight whose numerator is `scale` times `factors`.
    fn inverse(&mut self, of: &Weight, scale: &Rational, factors: &[Divisor]) -> Result<Weight> {
        let numerator = self.cofactor(of.divisors(), &[])?.scaled(&(Rational::ONE / scale));
        let gone = of.divisors().iter().map(|it| Divisor { exponent: 0, ..it.clone() }).gather()?;
        Ok(Weight::over(numerator, Divisor::merged([factors, &gone], u32::max)?))
    }

    fn cancelled(&mut self, mut numerator: Polynomial, mut all: Vec<Divisor>) -> Result<Weight> {
        for divisor in &mut all {
            while divisor.exponent > 0
                && let Some(rest) = self.divided_exactly(&numerator, &divisor.polynomial)?
            {
                (numerator, divisor.exponent) = (rest, divisor.exponent - 1);
            }
        }
        Ok(Weight::over(numerator, all))
    }

    /// Long division. `None` if it leaves a remainder, or is too long.
    fn divided_exactly(&mut self, a: &Polynomial, b: &Polynomial) -> Result<Option<Polynomial>> {
        let (mut rest, mut terms) = (Cow::Borrowed(a), Vec::new());
        while let (Some(top), Some(lead)) = (leading(&rest), leading(b)) {
            let is_long = rest.terms().len().max(terms.len()) > MAX_CANCELLED_TERMS;
            let Some(term) = Term::divided(top, lead).filter(|_| !is_long) else { return Ok(None) };
            let taken = self.multiply(&Polynomial::collect([term.clone()]), b)?;
            rest = Cow::Owned(self.add(&rest, &-&taken)?);
            terms.push(term);
        }
        Ok(Some(Polynomial::collect(terms)))
    }
}

/// In the lexicographic order, which multiplying by a term keeps.
fn leading(polynomial: &Polynomial) -> Option<&Term> {
    let key = |&(parameter, exponent): &(_, u32)| (Reverse(parameter), exponent);
    polynomial.terms().iter().max_by(|a, b| a.powers.iter().map(key).cmp(b.powers.iter().map(key)))
}

impl Term {
    pub(crate) fn divided(&self, by: &Self) -> Option<Self> {
        let powers = self.powers.iter().map(|&(base, power)| (base, power - by.exponent(base)));
        let divides = by.powers.iter().all(|&(base, power)| power <= self.exponent(base));
        divides.then(|| Self::new(&self.coefficient / &by.coefficient, powers))
    }
}

/// A constant, and factors whose first coefficient is 1: the parameters that all terms have, and the rest.
fn factors_of(polynomial: &Polynomial) -> Result<(Rational, Vec<Divisor>)> {
    watch::claim(2 * polynomial.bytes())?;
    let terms = polynomial.terms();
    let first = terms.first().ok_or_else(|| Error::invalid("division by zero"))?;
    let least = |base| terms.iter().map(|term| term.exponent(base)).min().unwrap_or(0);
    let common = Term::new(Rational::ONE, first.powers.iter().map(|it| (it.0, least(it.0))));
    let rest = Polynomial::collect(terms.iter().filter_map(|term| Term::divided(term, &common)));
    let scale = rest.terms()[0].coefficient.clone();
    let rest = (rest.terms().len() > 1).then(|| (rest.scaled(&(Rational::ONE / &scale)), 1));
    let factors = common.powers.iter().map(|&(base, power)| (Polynomial::parameter(base), power));
    let divisor = |(polynomial, exponent)| Divisor { polynomial, exponent, is_rounding: false };
    Ok((scale, factors.chain(rest).map(divisor).collect()))
}
