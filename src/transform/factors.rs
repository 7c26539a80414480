//! The shared factors, such as `p` and `1-p`, in which big-step writes its polynomials.
//!
//! A polynomial over factors is called *outer*. Every term of an outer polynomial is, as a
//! function, a positive multiple of a product of the model's weights, or a sum of such. So each
//! term on its own is non-negative at every well-defined point, and can be given an edge.

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::number::Rational;
use crate::poly::{Factored, ParamId, Polynomial, Powers, Term};
use crate::watch::{self, Gather, Grow, IndexSet};

/// Outer polynomials up to this degree are expanded to compare them.
const MAX_COMPARED_DEGREE: u32 = 16;
/// Longer polynomials are not searched for the factors `p` and `1-p`.
const MAX_RECOGNISED_TERMS: usize = 256;

/// Distinct polynomials over the parameters. Variable `i` of an outer polynomial is the `i`th.
#[derive(Default)]
pub(super) struct Factors {
    list: IndexSet<Polynomial>,
    expansions: FxHashMap<Powers, Polynomial>,
}

impl Factors {
    pub(super) fn get(&self, variable: ParamId) -> &Polynomial {
        &self.list[variable.index()]
    }

    /// The same factors.
    pub(super) fn copy(&self) -> Result<Self> {
        let mut copy = Self::default();
        self.list.iter().try_for_each(|factor| copy.intern(factor.copy()?).map(drop))?;
        Ok(copy)
    }

    /// A polynomial over the parameters, as a single outer term.
    pub(super) fn factorize(&mut self, polynomial: &Polynomial) -> Result<Polynomial> {
        if let Some(product) = self.as_product(polynomial)? {
            return Ok(product);
        }
        let size = polynomial.terms()[0].coefficient.abs();
        let factor = self.intern(polynomial.scaled(&(Rational::ONE / &size)))?;
        Ok(Polynomial::parameter(factor).scaled(&size))
    }

    /// The outer polynomial of a weight that has a list of factors of its own.
    pub(super) fn adopt(&mut self, weight: &Factored) -> Result<Polynomial> {
        let ids = weight.factors.iter().map(|factor| self.intern(factor.copy()?)).try_gather()?;
        Ok(renamed(&weight.outer, |own| ids[own.index()]))
    }

    /// The polynomial as one outer term, if it is a constant, or a positive multiple of powers of
    /// parameters `p` and of their complements `1-p`.
    pub(super) fn as_product(&mut self, polynomial: &Polynomial) -> Result<Option<Polynomial>> {
        if polynomial.as_constant().is_some() {
            return Ok(Some(polynomial.clone()));
        }
        let Some((coefficient, exponents)) = product_shape(polynomial) else { return Ok(None) };
        let mut powers = Powers::new();
        for (parameter, plain, complements) in exponents {
            let parameter = Polynomial::parameter(parameter);
            powers.push((self.intern(&Polynomial::one() - &parameter)?, complements));
            powers.push((self.intern(parameter)?, plain));
        }
        let product = Polynomial::collect([Term::new(coefficient.clone(), powers)]);
        Ok((self.expand_any(&product)? == *polynomial).then_some(product))
    }

    /// The degree in the parameters.
    pub(super) fn degree(&self, outer: &Polynomial) -> u32 {
        let of_power = |&(factor, exponent): &(ParamId, u32)| self.get(factor).degree() * exponent;
        let degrees = outer.terms().iter().map(|term| term.powers.iter().map(of_power).sum());
        degrees.max().unwrap_or(0)
    }

    /// The parameters that occur, in ascending order.
    pub(super) fn parameters(&self, outer: &Polynomial) -> Vec<ParamId> {
        let used = outer.parameters().into_iter();
        let mut found: Vec<_> = used.flat_map(|factor| self.get(factor).parameters()).collect();
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The polynomial over the parameters, if it multiplies no factors or has a low degree.
    pub(super) fn expand(&mut self, outer: &Polynomial) -> Result<Option<Polynomial>> {
        let is_cheap = outer.degree() <= 1 || self.degree(outer) <= MAX_COMPARED_DEGREE;
        is_cheap.then(|| self.expand_any(outer)).transpose()
    }

    fn expand_any(&mut self, outer: &Polynomial) -> Result<Polynomial> {
        let mut parts = Vec::new();
        for Term { powers, coefficient } in outer.terms() {
            if !self.expansions.contains_key(powers) {
                let mut factors = powers.iter().flat_map(|&(factor, exponent)| {
                    std::iter::repeat_n(self.get(factor), exponent as usize)
                });
                let product =
                    factors.try_fold(Polynomial::one(), |product, factor| product.times(factor))?;
                self.expansions.room_for(1)?;
                self.expansions.insert(powers.clone(), product);
            }
            watch::claim(self.expansions[powers].bytes())?;
            parts.push(self.expansions[powers].scaled(coefficient));
        }
        Polynomial::sum(parts)
    }

    fn intern(&mut self, factor: Polynomial) -> Result<ParamId> {
        watch::claim(factor.bytes())?;
        self.list.room_for(1)?;
        Ok(ParamId::at(self.list.insert_full(factor).0))
    }
}

/// A parameter `p`, with the exponents of `p` and of `1-p`.
type Exponents = (ParamId, u32, u32);

/// The coefficient and the exponents that the polynomial has if it is such a product. Then its lowest
/// term holds the powers of `p`, and its highest term adds those of `1-p`.
fn product_shape(polynomial: &Polynomial) -> Option<(&Rational, Vec<Exponents>)> {
    let terms = polynomial.terms();
    let lowest = terms.iter().min_by_key(|term| term.degree())?;
    let highest = terms.iter().max_by_key(|term| term.degree())?;
    if lowest.coefficient.is_negative() || terms.len() > MAX_RECOGNISED_TERMS {
        return None;
    }
    let (mut exponents, mut count) = (Vec::new(), 1usize);
    for &(parameter, top) in &highest.powers {
        let at = lowest.powers.binary_search_by_key(&parameter, |power| power.0);
        let plain = at.map_or(0, |at| lowest.powers[at].1);
        let complements = top.checked_sub(plain)?;
        count = count.saturating_mul(complements as usize + 1);
        exponents.push((parameter, plain, complements));
    }
    (count == terms.len()).then_some((&lowest.coefficient, exponents))
}

/// The polynomial with each variable replaced by another.
pub(super) fn renamed(polynomial: &Polynomial, name: impl Fn(ParamId) -> ParamId) -> Polynomial {
    let rename = |term: &Term| {
        let powers = term.powers.iter().map(|&(variable, exponent)| (name(variable), exponent));
        Term::new(term.coefficient.clone(), powers)
    };
    Polynomial::collect(polynomial.terms().iter().map(rename))
}
