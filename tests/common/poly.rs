//! The oracle's numbers and polynomials.

use std::collections::BTreeMap;
use std::ops::{Add, Mul, Sub};

use num_traits::{One, Zero};
use paralift::{ParamId, Polynomial, Rational};

pub type Q = num_rational::BigRational;

pub fn q(numerator: i64, denominator: i64) -> Q {
    Q::new(numerator.into(), denominator.into())
}

pub fn from_library(number: &Rational) -> Q {
    number.to_string().parse().unwrap()
}

pub fn to_library(number: &Q) -> Rational {
    number.to_string().parse().unwrap()
}

/// Maps each monomial, a sorted list of parameters with repeats, to its non-zero coefficient.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Poly(BTreeMap<Vec<usize>, Q>);

impl Poly {
    pub fn constant(value: Q) -> Self {
        Self::sum([(Vec::new(), value)])
    }

    pub fn ratio(numerator: i64, denominator: i64) -> Self {
        Self::constant(q(numerator, denominator))
    }

    pub fn parameter(index: usize) -> Self {
        Self::sum([(vec![index], Q::one())])
    }

    /// `1 - self`.
    pub fn complement(&self) -> Self {
        &Self::ratio(1, 1) - self
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn degree(&self) -> usize {
        self.0.keys().map(Vec::len).max().unwrap_or(0)
    }

    pub fn mentions(&self, parameter: usize) -> bool {
        self.0.keys().any(|monomial| monomial.contains(&parameter))
    }

    /// The polynomial of parameters that are `factors` times as large.
    pub fn stretched(&self, factors: &[Q]) -> Self {
        Self::sum(self.0.iter().map(|(monomial, coefficient)| {
            (monomial.clone(), coefficient / monomial.iter().map(|&at| &factors[at]).product::<Q>())
        }))
    }

    pub fn substituted(&self, parameter: usize, value: &Self) -> Self {
        let factor =
            |&at: &usize| if at == parameter { value.clone() } else { Self::parameter(at) };
        self.0.iter().fold(Self::default(), |sum, (monomial, coefficient)| {
            let first = Self::constant(coefficient.clone());
            &sum + &monomial.iter().map(factor).fold(first, |product, it| &product * &it)
        })
    }

    pub fn at(&self, point: &[Q]) -> Q {
        let term = |(monomial, coefficient): (&Vec<usize>, &Q)| {
            monomial.iter().fold(coefficient.clone(), |product, &index| product * &point[index])
        };
        self.0.iter().map(term).sum()
    }

    pub fn from_library(polynomial: &Polynomial) -> Self {
        Self::sum(polynomial.terms().iter().map(|term| {
            let powers = term.powers().iter();
            let monomial = powers.flat_map(|&(id, exponent)| vec![id.index(); exponent as usize]);
            (monomial.collect(), from_library(term.coefficient()))
        }))
    }

    pub fn to_library(&self) -> Polynomial {
        let terms = self.0.iter().map(|(monomial, coefficient)| {
            let powers = monomial.iter().map(|&index| (ParamId(index as u32), 1));
            (to_library(coefficient), powers.collect())
        });
        Polynomial::from_terms(terms).unwrap()
    }

    fn sum(terms: impl IntoIterator<Item = (Vec<usize>, Q)>) -> Self {
        let mut sum = BTreeMap::new();
        for (mut monomial, coefficient) in terms {
            monomial.sort_unstable();
            *sum.entry(monomial).or_insert_with(Q::zero) += coefficient;
        }
        sum.retain(|_, coefficient| !coefficient.is_zero());
        Self(sum)
    }
}

impl Add for &Poly {
    type Output = Poly;
    fn add(self, other: Self) -> Poly {
        Poly::sum(self.0.clone().into_iter().chain(other.0.clone()))
    }
}

impl Sub for &Poly {
    type Output = Poly;
    fn sub(self, other: Self) -> Poly {
        self + &(other * &Poly::ratio(-1, 1))
    }
}

impl Mul for &Poly {
    type Output = Poly;
    fn mul(self, other: Self) -> Poly {
        let pairs = self.0.iter().flat_map(|a| other.0.iter().map(move |b| (a, b)));
        Poly::sum(pairs.map(|((a, x), (b, y))| ([&a[..], b].concat(), x * y)))
    }
}
