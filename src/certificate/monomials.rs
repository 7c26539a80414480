//! Polynomials in the offsets `d` from the centre of a box, over numbered monomials.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use rustc_hash::FxHashMap;

use super::{Checked, reject};
use crate::watch::{self, Grow};

/// The factors of all distinct monomials in `d` together.
const MAX_FACTORS: usize = 1 << 24;

/// A polynomial in `d`: the coefficient of each monomial.
pub(crate) type Terms = FxHashMap<usize, BigInt>;

/// Numbers the monomials in `d`. Number 0 is the constant 1.
pub(crate) struct Monomials {
    /// The parameters of each, sorted, with repetitions.
    factors: Vec<Vec<usize>>,
    ids: FxHashMap<Vec<usize>, usize>,
    products: FxHashMap<(usize, usize), usize>,
    size: usize,
}

impl Monomials {
    pub(crate) fn new() -> Self {
        let (ids, products) = Default::default();
        Self { factors: vec![Vec::new()], ids, products, size: 0 }
    }

    pub(crate) fn factors(&self, monomial: usize) -> &[usize] {
        &self.factors[monomial]
    }

    /// The product of `monomial` and the `d` of `parameter`.
    pub(super) fn times(&mut self, monomial: usize, parameter: usize) -> Checked<usize> {
        if let Some(&known) = self.products.get(&(monomial, parameter)) {
            return Ok(known);
        }
        let mut factors = self.factors[monomial].clone();
        factors.insert(factors.partition_point(|&other| other < parameter), parameter);
        self.size += factors.len() + 4;
        if self.size > MAX_FACTORS {
            return reject("its polynomials have too many terms");
        }
        watch::claim(16 * factors.len() + 64)?;
        self.factors.room_for(1)?;
        self.ids.room_for(1)?;
        self.products.room_for(1)?;
        let product = *self.ids.entry(factors).or_insert_with_key(|factors| {
            self.factors.push(factors.clone());
            self.factors.len() - 1
        });
        self.products.insert((monomial, parameter), product);
        Ok(product)
    }

    /// The sum of the ranges of the terms.
    pub(super) fn rough_range(&self, terms: &Terms) -> (BigInt, BigInt) {
        let (mut lo, mut hi) = (BigInt::zero(), BigInt::zero());
        for (&monomial, coefficient) in terms {
            let is_square =
                self.factors[monomial].chunk_by(usize::eq).all(|power| power.len() % 2 == 0);
            match (monomial, is_square, coefficient.is_positive()) {
                (0, ..) => (lo, hi) = (lo + coefficient, hi + coefficient),
                (_, true, true) => hi += coefficient,
                (_, true, false) => lo += coefficient,
                (_, false, true) => (lo, hi) = (lo - coefficient, hi + coefficient),
                (_, false, false) => (lo, hi) = (lo + coefficient, hi - coefficient),
            }
        }
        (lo, hi)
    }
}
