//! Arithmetic on interned weights. A model has few distinct weights, so results are remembered,
//! and most operations are one look-up.

use rustc_hash::FxHashMap;

use super::factors::Factors;
use crate::error::Result;
use crate::model::Edge;
use crate::number::Rational;
use crate::poly::{ParamId, PolyId, Polynomial};
use crate::watch::{self, Grow, IndexSet};

/// A table of polynomials. Their variables are the parameters, or else [`Factors`]. Equal ids
/// stand for equal functions; over the parameters the converse holds too.
pub(super) struct Algebra {
    polynomials: IndexSet<Polynomial>,
    sums: FxHashMap<(PolyId, PolyId), PolyId>,
    products: FxHashMap<(PolyId, PolyId), PolyId>,
    simplified: FxHashMap<PolyId, PolyId>,
    pub(super) factors: Option<Factors>,
    /// Set when the edges into one state have added up to 0.
    pub(super) cancelled: bool,
}

impl Algebra {
    pub(super) fn new(factors: Option<Factors>) -> Self {
        Self {
            polynomials: [Polynomial::default(), Polynomial::one()].into_iter().collect(),
            sums: FxHashMap::default(),
            products: FxHashMap::default(),
            simplified: FxHashMap::default(),
            factors,
            cancelled: false,
        }
    }

    pub(super) fn copy_factors(&self) -> Result<Factors> {
        self.factors.as_ref().map_or_else(|| Ok(Factors::default()), Factors::copy)
    }

    pub(super) fn len(&self) -> usize {
        self.polynomials.len()
    }

    pub(super) fn get(&self, id: PolyId) -> &Polynomial {
        &self.polynomials[id.index()]
    }

    pub(super) fn constant(&self, id: PolyId) -> Option<&Rational> {
        self.get(id).as_constant()
    }

    pub(super) fn is_constant(&self, id: PolyId) -> bool {
        self.constant(id).is_some()
    }

    /// The parameters that occur, in ascending order.
    pub(super) fn parameters(&self, id: PolyId) -> Vec<ParamId> {
        let polynomial = self.get(id);
        self.factors.as_ref().map_or_else(|| polynomial.parameters(), |f| f.parameters(polynomial))
    }

    /// The degree in the parameters.
    pub(super) fn degree(&self, id: PolyId) -> u32 {
        let polynomial = self.get(id);
        self.factors.as_ref().map_or_else(|| polynomial.degree(), |f| f.degree(polynomial))
    }

    pub(super) fn intern(&mut self, polynomial: Polynomial) -> Result<PolyId> {
        watch::claim(polynomial.bytes())?;
        self.polynomials.room_for(1)?;
        Ok(PolyId::at(self.polynomials.insert_full(polynomial).0))
    }

    pub(super) fn number(&mut self, value: Rational) -> Result<PolyId> {
        self.intern(Polynomial::constant(value))
    }

    pub(super) fn add(&mut self, a: PolyId, b: PolyId) -> Result<PolyId> {
        let key = (a.min(b), a.max(b));
        if key.0 == PolyId::ZERO {
            return Ok(key.1);
        }
        if let Some(&sum) = self.sums.get(&key) {
            return Ok(sum);
        }
        let sum = self.intern(Polynomial::sum([self.get(a), self.get(b)])?)?;
        self.sums.room_for(1)?;
        self.sums.insert(key, sum);
        Ok(sum)
    }

    /// The caller keeps the product small: one side is a constant or a single term.
    pub(super) fn multiply(&mut self, a: PolyId, b: PolyId) -> Result<PolyId> {
        match (a.min(b), a.max(b)) {
            (PolyId::ZERO, _) => Ok(PolyId::ZERO),
            (PolyId::ONE, other) => Ok(other),
            key => self.products.get(&key).copied().map(Ok).unwrap_or_else(|| {
                let product = self.intern(self.get(a).times(self.get(b))?)?;
                self.products.room_for(1)?;
                self.products.insert(key, product);
                Ok(product)
            }),
        }
    }

    /// Multiplies every weight by a constant.
    pub(super) fn scale(&mut self, row: &mut [Edge], factor: PolyId) -> Result<()> {
        for edge in row {
            edge.weight = self.multiply(edge.weight, factor)?;
        }
        Ok(())
    }

    /// The sum of the weights. It adds halves, so that a row with `k` different parameters leaves
    /// `k log k` terms in the table, not `k²`, and recurses `log k` deep.
    pub(super) fn total(&mut self, edges: &[Edge]) -> Result<PolyId> {
        match edges {
            [] => Ok(PolyId::ZERO),
            [edge] => Ok(edge.weight),
            _ => {
                let (left, right) = edges.split_at(edges.len() / 2);
                let (left, right) = (self.total(left)?, self.total(right)?);
                self.add(left, right)
            }
        }
    }

    /// Sorts a row by target, adds up the edges into each, and drops sums that are 0.
    #[inline]
    pub(super) fn merge(&mut self, row: &mut Vec<Edge>) -> Result<()> {
        if row.is_sorted_by(|a, b| a.target < b.target) {
            return Ok(());
        }
        row.sort_unstable();
        let (mut start, mut kept) = (0, 0);
        while let Some(&Edge { target, mut weight }) = row.get(start) {
            let count = row[start..].iter().take_while(|edge| edge.target == target).count();
            if count > 1 {
                let sum = self.total(&row[start..start + count])?;
                weight = self.simplify(sum)?;
            }
            start += count;
            if weight == PolyId::ZERO {
                self.cancelled = true;
            } else {
                row[kept] = Edge { target, weight };
                kept += 1;
            }
        }
        row.truncate(kept);
        Ok(())
    }

    /// Over factors, finds the single term that a sum such as `p*p + p*(1-p)` amounts to.
    pub(super) fn simplify(&mut self, id: PolyId) -> Result<PolyId> {
        let Some(factors) = &mut self.factors else { return Ok(id) };
        let outer = &self.polynomials[id.index()];
        if outer.terms().len() < 2 {
            return Ok(id);
        }
        if let Some(&known) = self.simplified.get(&id) {
            return Ok(known);
        }
        let term = match factors.expand(outer)? {
            Some(expanded) => factors.as_product(&expanded)?,
            None => None,
        };
        let simple = term.map_or(Ok(id), |term| self.intern(term))?;
        self.simplified.room_for(1)?;
        self.simplified.insert(id, simple);
        Ok(simple)
    }
}
