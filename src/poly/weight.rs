//! The weights of a model: polynomials, expanded or as sums of products, and their quotients.

use std::borrow::Cow;

use super::{Expansion, ParamId, Polynomial};
use crate::error::{Error, Result};
use crate::number::Rational;
use crate::watch::Gather;

/// `outer(factors[0], factors[1], ...)`: parameter `i` of `outer` stands for `factors[i]`.
/// So `p^20 * (1-p)^20` is one term, and is evaluated without cancellation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Factored {
    pub(crate) outer: Polynomial,
    pub(crate) factors: Box<[Polynomial]>,
}

/// A polynomial over a product of others. It has a value only where none of those is 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Quotient {
    pub(crate) numerator: Polynomial,
    /// Distinct, ascending, and at least one.
    pub(crate) divisors: Vec<Divisor>,
}

/// A factor of a denominator.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Divisor {
    /// It is no constant.
    pub(crate) polynomial: Polynomial,
    /// It is 0 if the factor has cancelled.
    pub(crate) exponent: u32,
    /// Whether it is the sum of a rounded row.
    pub(crate) is_rounding: bool,
}

/// The function on an edge, or a reward. Equal weights are equal functions; the converse holds
/// among expanded ones.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Weight {
    Expanded(Polynomial),
    Factored(Factored),
    Quotient(Box<Quotient>),
}

impl Weight {
    /// The value, if the weight is a constant in its form.
    pub(crate) fn as_constant(&self) -> Option<&Rational> {
        match self {
            Self::Expanded(polynomial) => polynomial.as_constant(),
            Self::Factored(factored) => factored.outer.as_constant(),
            Self::Quotient(_) => None,
        }
    }

    /// The parameters that occur, in ascending order.
    pub(crate) fn parameters(&self) -> Vec<ParamId> {
        let mut found: Vec<_> = match self {
            Self::Expanded(polynomial) => return polynomial.parameters(),
            Self::Factored(Factored { outer, factors }) => outer
                .parameters()
                .into_iter()
                .flat_map(|f| factors[f.index()].parameters())
                .collect(),
            Self::Quotient(_) => self.polynomials().flat_map(Polynomial::parameters).collect(),
        };
        found.sort_unstable();
        found.dedup();
        found
    }

    /// Its parts that are polynomials over the parameters.
    pub(crate) fn polynomials(&self) -> impl Iterator<Item = &Polynomial> {
        let (own, divisors): (&[Polynomial], &[Divisor]) = match self {
            Self::Expanded(polynomial) => (std::slice::from_ref(polynomial), &[]),
            Self::Factored(factored) => (&factored.factors, &[]),
            Self::Quotient(it) => (std::slice::from_ref(&it.numerator), &it.divisors),
        };
        own.iter().chain(divisors.iter().map(|divisor| &divisor.polynomial))
    }

    /// A bound on the total degree.
    pub(crate) fn degree(&self) -> u64 {
        self.degree_over(|_| true)
    }

    /// A bound on the degree in one parameter.
    pub(crate) fn degree_in(&self, parameter: ParamId) -> u64 {
        self.degree_over(|one| one == parameter)
    }

    fn degree_over(&self, counts: impl Fn(ParamId) -> bool) -> u64 {
        let degree = |polynomial: &Polynomial, of_variable: &dyn Fn(ParamId) -> u64| {
            let of_terms = polynomial.terms().iter().map(|term| {
                term.powers.iter().map(|&(base, power)| of_variable(base) * u64::from(power)).sum()
            });
            of_terms.max().unwrap_or(0)
        };
        let plain = |polynomial: &Polynomial| degree(polynomial, &|one| counts(one).into());
        match self {
            Self::Expanded(polynomial) => plain(polynomial),
            Self::Factored(Factored { outer, factors }) => {
                degree(outer, &|factor| plain(&factors[factor.index()]))
            }
            Self::Quotient(_) => u64::MAX,
        }
    }

    pub(crate) fn multiplies_factors(&self) -> bool {
        matches!(self, Self::Factored(factored) if factored.outer.degree() > 1)
    }

    /// `None` where a denominator is 0.
    pub(crate) fn evaluate(&self, point: &[Rational]) -> Result<Option<Rational>> {
        let parts = self.polynomials().map(|part| part.evaluate(point)).try_gather()?;
        let Self::Factored(Factored { outer, .. }) = self else {
            let mut below = Rational::ONE;
            for (divisor, value) in self.divisors().iter().zip(&parts[1..]) {
                below *= value.pow(divisor.exponent);
            }
            return Ok((!below.is_zero()).then(|| &parts[0] / below));
        };
        outer.evaluate(&parts).map(Some)
    }

    pub(crate) fn scaled(&self, by: &Rational) -> Result<Self> {
        crate::watch::claim(2 * self.bytes())?;
        let mut scaled = self.clone();
        let outer = match &mut scaled {
            Self::Expanded(outer) | Self::Factored(Factored { outer, .. }) => outer,
            Self::Quotient(quotient) => &mut quotient.numerator,
        };
        *outer = outer.scaled(by);
        Ok(scaled)
    }

    /// The memory that it takes, roughly.
    pub(crate) fn bytes(&self) -> usize {
        let outer = if let Self::Factored(factored) = self { factored.outer.bytes() } else { 0 };
        outer + self.polynomials().map(Polynomial::bytes).sum::<usize>()
    }

    /// The canonical form. Fails on a quotient, and over the limits on polynomials.
    pub(crate) fn expanded(&self) -> Result<Cow<'_, Polynomial>> {
        let Factored { outer, factors } = match self {
            Self::Expanded(polynomial) => return Ok(Cow::Borrowed(polynomial)),
            Self::Factored(factored) => factored,
            Self::Quotient(_) => {
                return Err(Error::unsupported("a quotient of polynomials is no polynomial"));
            }
        };
        let mut products = Vec::new();
        for term in outer.terms() {
            let mut expansion = Expansion::default();
            let mut product = Polynomial::constant(term.coefficient.clone());
            for &(factor, exponent) in &term.powers {
                let power = expansion.power(&factors[factor.index()], exponent.into())?;
                product = expansion.multiply(&product, &power)?;
            }
            products.push(product);
        }
        Ok(Cow::Owned(Polynomial::sum(&products)?))
    }

    pub(crate) fn to_text(&self, names: &[String]) -> String {
        match self {
            Self::Expanded(polynomial) => polynomial.to_text(names),
            Self::Factored(Factored { outer, factors }) => {
                let bracketed = |factor: &Polynomial| match factor.to_text(names) {
                    name if super::is_identifier(&name) => name,
                    sum => format!("({sum})"),
                };
                outer.to_text(&factors.iter().map(bracketed).collect::<Vec<_>>())
            }
            Self::Quotient(quotient) => {
                let divisors = quotient.divisors.iter().map(|divisor| {
                    match (divisor.polynomial.to_text(names), divisor.exponent) {
                        (text, 0) => format!("*({text})/({text})"),
                        (text, 1) => format!("/({text})"),
                        (text, exponent) => format!("/(({text})^{exponent})"),
                    }
                });
                format!("({}){}", quotient.numerator.to_text(names), divisors.collect::<String>())
            }
        }
    }
}

impl From<Polynomial> for Weight {
    fn from(polynomial: Polynomial) -> Self {
        Self::Expanded(polynomial)
    }
}

impl From<Rational> for Weight {
    fn from(value: Rational) -> Self {
        Self::Expanded(Polynomial::constant(value))
    }
}
