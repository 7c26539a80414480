//! Multiplying polynomials out, within the limits on input.

use super::polynomial::{check_degree, check_term_count};
use super::{ParamId, Polynomial, Term};
use crate::error::{Error, Result};
use crate::limits::{MAX_DIGITS, MAX_EXPANSION_WORK};
use crate::watch::{self, Gather};

/// The work spent on expanding one polynomial. Products fail once it is over the limit.
#[derive(Default)]
pub(crate) struct Expansion {
    work: u64,
}

impl Expansion {
    /// Accounts for `count` operations on terms with so many bits and parameters together.
    pub(crate) fn charge(&mut self, count: u64, bits: u64, width: u64) -> Result<()> {
        self.work += count * (1 + width / 8 + bits / 64 + (bits / 256).pow(2));
        if self.work > MAX_EXPANSION_WORK {
            return Err(Error::limit("a polynomial has too many terms to expand"));
        }
        watch::tick((1 + bits / 4) as usize)
    }

    pub(crate) fn spent(&self) -> u64 {
        self.work
    }

    pub(crate) fn add(&mut self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        for term in a.terms().iter().chain(b.terms()) {
            self.charge(1, term.coefficient.bits(), term.powers.len() as u64)?;
        }
        let sum = Polynomial::sum([a, b])?;
        check_term_count(sum.terms().len())?;
        Ok(sum)
    }

    pub(crate) fn multiply(&mut self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        check_degree(u64::from(a.degree()) + u64::from(b.degree()))?;
        let bits = |p: &Polynomial| p.terms().iter().map(|t| t.coefficient.bits()).max();
        let bits = bits(a).unwrap_or(0) + bits(b).unwrap_or(0);
        if bits > 7 * MAX_DIGITS as u64 {
            return Err(Error::limit(format!("a number has more than {MAX_DIGITS} digits")));
        }
        let width = |p: &Polynomial| p.terms().iter().map(|t| t.powers.len() as u64).max();
        let width = width(a).unwrap_or(0) + width(b).unwrap_or(0);
        self.charge(a.terms().len() as u64 * b.terms().len() as u64, bits, width)?;
        let product = a.times(b)?;
        check_term_count(product.terms().len())?;
        Ok(product)
    }

    pub(crate) fn power(&mut self, base: &Polynomial, exponent: u64) -> Result<Polynomial> {
        check_degree(u64::from(base.degree()).saturating_mul(exponent))?;
        let mut result = Polynomial::one();
        for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
            result = self.multiply(&result, &result)?;
            if exponent >> bit & 1 == 1 {
                result = self.multiply(&result, base)?;
            }
        }
        Ok(result)
    }
}

impl Polynomial {
    /// With `by` in place of `parameter`, by Horner's scheme, within the limits on input.
    pub(crate) fn substituted(&self, parameter: ParamId, by: &Self) -> Result<Self> {
        let mut terms =
            self.terms().iter().map(|term| (term.exponent(parameter), term)).gather()?;
        terms.sort_by_key(|&(exponent, _)| std::cmp::Reverse(exponent));
        let (mut result, mut work) = (Self::default(), Expansion::default());
        let mut groups = terms.chunk_by(|a, b| a.0 == b.0).peekable();
        while let Some(group) = groups.next() {
            let rest = group.iter().map(|(_, term)| {
                Term::new(
                    term.coefficient.clone(),
                    term.powers.iter().copied().filter(|it| it.0 != parameter),
                )
            });
            result = work.add(&result, &Self::collect(rest))?;
            for _ in groups.peek().map_or(0, |next| next[0].0)..group[0].0 {
                result = work.multiply(&result, by)?;
            }
        }
        Ok(result)
    }
}
