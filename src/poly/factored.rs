//! Polynomials as sums of products of factors, and the weights of a model.

use std::borrow::Cow;

use super::{Expansion, ParamId, Polynomial};
use crate::error::Result;
use crate::number::Rational;

/// `outer(factors[0], factors[1], ...)`: parameter `i` of `outer` stands for `factors[i]`.
/// So `p^20 * (1-p)^20` is one term, and is evaluated without cancellation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Factored {
    pub(crate) outer: Polynomial,
    pub(crate) factors: Box<[Polynomial]>,
}

/// The polynomial on an edge, or a reward. Equal weights are equal functions; the converse holds
/// among expanded ones.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Weight {
    Expanded(Polynomial),
    Factored(Factored),
}

impl Weight {
    /// The value, if the weight is a constant in its form.
    pub(crate) fn as_constant(&self) -> Option<&Rational> {
        match self {
            Self::Expanded(polynomial) => polynomial.as_constant(),
            Self::Factored(factored) => factored.outer.as_constant(),
        }
    }

    /// The parameters that occur, in ascending order.
    pub(crate) fn parameters(&self) -> Vec<ParamId> {
        match self {
            Self::Expanded(polynomial) => polynomial.parameters(),
            Self::Factored(Factored { outer, factors }) => {
                let used = outer.parameters().into_iter();
                let mut found: Vec<_> =
                    used.flat_map(|f| factors[f.index()].parameters()).collect();
                found.sort_unstable();
                found.dedup();
                found
            }
        }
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
        }
    }

    pub(crate) fn multiplies_factors(&self) -> bool {
        matches!(self, Self::Factored(factored) if factored.outer.degree() > 1)
    }

    /// The memory that it takes, roughly.
    pub(crate) fn bytes(&self) -> usize {
        match self {
            Self::Expanded(polynomial) => polynomial.bytes(),
            Self::Factored(Factored { outer, factors }) => {
                outer.bytes() + factors.iter().map(Polynomial::bytes).sum::<usize>()
            }
        }
    }

    /// The canonical form. Fails where that is over the limits on polynomials.
    pub(crate) fn expanded(&self) -> Result<Cow<'_, Polynomial>> {
        let Factored { outer, factors } = match self {
            Self::Expanded(polynomial) => return Ok(Cow::Borrowed(polynomial)),
            Self::Factored(factored) => factored,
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
