//! Rewrites a polynomial over the factors `p` and `a - p`, where that cancels less.
//!
//! Multiplied out, `p^20 (1-p)^20` has coefficients of 10^5 and a value below 10^-12, so rounding
//! and interval arithmetic drown it. A probability is mostly a short sum of such products, and two
//! identities find that form again, one parameter at a time: *raising* every term to the full
//! degree with `1 = p + (1 - p)`, which gives the Bernstein form, and *shifting* by `p = a - (a - p)`.

use super::{Factored, ParamId, Polynomial, Term, Weight};
use crate::error::Result;
use crate::number::Rational;
use crate::watch;

/// Below this total degree, a polynomial stays as it is.
const LEAST_DEGREE: u32 = 3;
/// The largest degree in one parameter that is rewritten, and the most terms made on the way.
const MAX_DEGREE: u32 = 256;
const MAX_TERMS: usize = 40_000;
/// The largest size of a shift.
const MAX_SHIFT_BITS: u64 = 64;

impl Weight {
    /// The same function, in a form that is enclosed better, if there is one.
    pub(crate) fn conditioned(&self) -> Result<Option<Self>> {
        watch::claim(self.bytes())?;
        Ok(match self {
            Self::Expanded(polynomial) if polynomial.degree() >= LEAST_DEGREE => {
                rewritten(polynomial)?.map(Self::Factored)
            }
            _ => None,
        })
    }
}

/// Factor `2i` is the `i`-th parameter that occurs, and factor `2i + 1` is its distance from `a`.
fn rewritten(polynomial: &Polynomial) -> Result<Option<Factored>> {
    let parameters = polynomial.parameters();
    let factor = |one: ParamId| ParamId::at(2 * parameters.partition_point(|&other| other < one));
    let renamed = polynomial.terms().iter().map(|term| {
        let powers = term.powers.iter().map(|&(one, exponent)| (factor(one), exponent));
        Term::new(term.coefficient.clone(), powers)
    });
    let (mut outer, mut is_better) = (Polynomial::collect(renamed), false);
    let mut factors = Vec::new();
    for &parameter in &parameters {
        let mut origin = Rational::ONE;
        watch::tick(outer.terms().len())?;
        if let Some(rewriting) = Rewriting::of(&outer, factor(parameter))
            && let Some(better) = rewriting.best()?
        {
            ((outer, origin), is_better) = (better, true);
        }
        let own = Polynomial::parameter(parameter);
        let distance = &Polynomial::constant(origin) - &own;
        factors.extend([own, distance]);
    }
    Ok(is_better.then(|| Factored { outer, factors: factors.into() }))
}

/// The ways to rewrite the powers of `base`, with the factor after it.
#[derive(Clone, Copy)]
struct Rewriting<'a> {
    outer: &'a Polynomial,
    base: ParamId,
    degree: u32,
}

impl<'a> Rewriting<'a> {
    fn of(outer: &'a Polynomial, base: ParamId) -> Option<Self> {
        let degree = outer.terms().iter().map(|term| term.exponent(base)).max()?;
        let is_small = degree <= MAX_DEGREE && outer.terms().len() * degree as usize <= MAX_TERMS;
        is_small.then_some(Self { outer, base, degree })
    }

    /// The shortest form that is clearly better, with its `a`.
    fn best(self) -> Result<Option<(Polynomial, Rational)>> {
        let raised = (self.degree >= LEAST_DEGREE).then(|| self.raised()).transpose()?;
        let raised = raised.filter(|form| 2.0 * bulk(form) < bulk(self.outer));
        let mut forms: Vec<_> = raised.map(|form| (form, Rational::ONE)).into_iter().collect();
        for origin in [Rational::ONE].into_iter().chain(self.mean_root()) {
            let form = self.shifted(&origin)?;
            if 3 * form.terms().len() <= 2 * self.outer.terms().len() {
                forms.push((form, origin));
            }
        }
        Ok(forms.into_iter().min_by_key(|(form, _)| form.terms().len()))
    }

    /// Of a polynomial in `base` alone. A shift by it turns `(p - a)^n` into one term.
    fn mean_root(self) -> Option<Rational> {
        let coefficient = |degree: u32| {
            let mut terms = self.outer.terms().iter();
            terms.find(|term| term.powers[..] == [(self.base, degree)]).map(|t| &t.coefficient)
        };
        let leading = coefficient(self.degree)? * Rational::from(-i64::from(self.degree));
        let root = coefficient(self.degree - 1)? / leading;
        (!root.is_one() && root.bits() <= MAX_SHIFT_BITS).then_some(root)
    }

    fn raised(self) -> Result<Polynomial> {
        self.expand(|own| self.degree - own, |_, taken| (Rational::ONE, self.degree - taken))
    }

    fn shifted(self, origin: &Rational) -> Result<Polynomial> {
        let sign = |taken: u32| Rational::from(if taken.is_multiple_of(2) { 1 } else { -1 });
        self.expand(|own| own, |own, taken| (sign(taken) * origin.pow(own - taken), 0))
    }

    /// Replaces `base^own` in each term by a binomial sum with `order(own)` as its power. Its
    /// summand with `taken` of the next factor gets the scale and the power of `base` from `rest`.
    fn expand(
        self,
        order: impl Fn(u32) -> u32,
        rest: impl Fn(u32, u32) -> (Rational, u32),
    ) -> Result<Polynomial> {
        let mut terms = Vec::new();
        for term in self.outer.terms() {
            let (own, mut coefficient) = (term.exponent(self.base), term.coefficient.clone());
            for taken in 0..=order(own) {
                let (scale, kept) = rest(own, taken);
                let others = term.powers.iter().copied().filter(|one| one.0 != self.base);
                let powers = others.chain([(self.base, kept), (ParamId(self.base.0 + 1), taken)]);

                let term = Term::new(scale * &coefficient, powers);
                watch::claim(2 * term.bytes())?;
                terms.push(term);
                coefficient *= Rational::from(i64::from(order(own) - taken));
                coefficient = coefficient / Rational::from(i64::from(taken + 1));
            }
        }
        Ok(Polynomial::collect(terms))
    }
}

/// The sum of the terms' absolute values where every factor is 1/2. Errors grow with it.
fn bulk(outer: &Polynomial) -> f64 {
    let size = |term: &Term| term.coefficient.to_f64().abs() * 0.5_f64.powi(term.degree() as i32);
    outer.terms().iter().map(size).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::parse_weight;

    #[test]
    fn products_are_found_again_and_the_function_stays() {
        for (text, terms) in [
            ("p^20*(1-p)^20", 1),
            ("(1-p)^5*(1-q)^4*q/3", 1),
            ("q*(1-p)^6 + p^3*(1-p)^3", 2),
            ("1 - (1-a)*(1-b)*(1-c)*(1-d)*e", 2),
            ("1 - (p-10)^16", 2),
        ] {
            let parsed = parse_weight(text, &mut |name| Ok(ParamId(name.as_bytes()[0].into())));
            let given = parsed.unwrap();
            let conditioned = given.conditioned().unwrap().expect(text);
            let Weight::Factored(factored) = &conditioned else { panic!("{text} stays as it is") };
            assert_eq!(factored.outer.terms().len(), terms, "{text}");
            assert_eq!(conditioned.expanded().unwrap(), given.expanded().unwrap());
        }
    }
}
