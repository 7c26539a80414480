//! Arithmetic on interned polynomials. A program has few distinct ones, so each sum and product is
//! computed once.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Context;
use crate::error::{Error, Result};
use crate::expr::{FunctionId, Locate, Parsed, Placed, Usage, Value};
use crate::limits::MAX_WEIGHT_SIZE;
use crate::model::is_rounded;
use crate::number::Rational;
use crate::poly::{
    Expansion, Factored, Operation, ParamId, PolyId, Polynomial, Term, Weight, WeightTable,
};
use crate::watch::{Grow, List};

#[derive(Default)]
pub(super) struct Weights {
    /// Intermediate results too.
    all: WeightTable,
    size: usize,
    sums: FxHashMap<(PolyId, PolyId), PolyId>,
    products: FxHashMap<(PolyId, PolyId), PolyId>,
    long_products: FxHashMap<Vec<PolyId>, PolyId>,
    shares: FxHashMap<(usize, usize), PolyId>,
    /// The table of the model: only what its edges and rewards use.
    exported: WeightTable,
    exported_ids: Vec<Option<PolyId>>,
}

impl Weights {
    pub(super) fn as_constant(&self, id: PolyId) -> Option<&Rational> {
        self.all[id].as_constant()
    }

    pub(super) fn constant_where_defined(&self, id: PolyId) -> Option<&Rational> {
        self.all[id].constant_where_defined()
    }

    /// Whether this sum of so many branches misses 1 as if they were rounded.
    pub(super) fn is_rounded(&self, sum: PolyId, branches: usize) -> Result<bool> {
        Ok(sum != PolyId::ONE && is_rounded(&self.all[sum], branches)?)
    }

    #[inline(always)]
    pub(super) fn add(&mut self, a: PolyId, b: PolyId) -> Result<PolyId> {
        if a == PolyId::ZERO || b == PolyId::ZERO {
            return Ok(a.max(b));
        }
        if let Some(&sum) = self.sums.get(&(a, b)) {
            return Ok(sum);
        }
        self.sums.room_for(1)?;
        self.compute(Expansion::sum, a, b).inspect(|&sum| _ = self.sums.insert((a, b), sum))
    }

    #[inline(always)]
    pub(super) fn multiply(&mut self, a: PolyId, b: PolyId) -> Result<PolyId> {
        if a == PolyId::ONE || b == PolyId::ONE {
            return Ok(if a == PolyId::ONE { b } else { a });
        }
        if let Some(&product) = self.products.get(&(a, b)) {
            return Ok(product);
        }
        self.products.room_for(1)?;
        self.compute(Expansion::product, a, b).inspect(|&id| _ = self.products.insert((a, b), id))
    }

    /// The product of many weights, which is not multiplied out.
    pub(super) fn product(&mut self, mut weights: Vec<PolyId>) -> Result<PolyId> {
        weights.sort_unstable();
        if let Some(&product) = self.long_products.get(&weights) {
            return Ok(product);
        }
        self.long_products.room_for(1)?;
        self.factored(&weights).inspect(|&id| _ = self.long_products.insert(weights, id))
    }

    /// Equal weights stand together.
    fn factored(&mut self, weights: &[PolyId]) -> Result<PolyId> {
        let (mut coefficient, mut powers, mut factors) = (Rational::ONE, Vec::new(), Vec::new());
        for same in weights.chunk_by(|a, b| a == b) {
            match self.as_constant(same[0]) {
                Some(constant) => coefficient *= constant.pow(same.len() as u32),
                None => {
                    powers.push((ParamId::at(factors.len()), same.len() as u32));
                    factors.push(self.all[same[0]].expanded()?.copy()?);
                }
            }
        }
        // The constraints take a product to have the sign of its factors.
        if factors.len() < 2 || !coefficient.is_positive() {
            return weights.iter().try_fold(PolyId::ONE, |product, &id| self.multiply(product, id));
        }
        let (size, outer) =
            (4 * factors.len(), Polynomial::collect([Term::new(coefficient, powers)]));
        self.add_to_table(Weight::Factored(Factored { outer, factors: factors.into() }), size)
    }

    /// How many terms the product of one weight from each list can have. A list counts only if it
    /// brings a new parameter, as the products of few parameters stay small.
    pub(super) fn growth(
        &self,
        lists: impl Iterator<Item = impl Iterator<Item = PolyId>>,
    ) -> Result<usize> {
        let (mut seen, mut sizes) = (FxHashSet::default(), Vec::new());
        for list in lists {
            let (known, mut terms) = (seen.len(), 1);
            for id in list.filter(|&id| self.as_constant(id).is_none()) {
                let weight = self.all[id].numerator()?;
                terms = terms.max(weight.terms().len());
                seen.extend(weight.parameters());
            }
            sizes.extend((seen.len() > known).then_some(terms));
        }
        Ok(if sizes.len() < 2 { 1 } else { sizes.into_iter().fold(1, usize::saturating_mul) })
    }

    /// Divides by the sum of a rounded command.
    pub(super) fn rescale(&mut self, weight: PolyId, sum: PolyId) -> Result<PolyId> {
        self.compute(Expansion::rescaled, weight, sum)
    }

    /// `part / whole`, where `whole` is positive.
    #[inline(always)]
    pub(super) fn share(&mut self, part: usize, whole: usize) -> Result<PolyId> {
        if part == whole {
            return Ok(PolyId::ONE);
        }
        if let Some(&share) = self.shares.get(&(part, whole)) {
            return Ok(share);
        }
        let share = self.all.intern(Rational::from(part as i64) / Rational::from(whole as i64))?;
        self.shares.room_for(1)?;
        self.shares.insert((part, whole), share);
        Ok(share)
    }

    /// The id of a weight in the table of the model.
    #[inline(always)]
    pub(super) fn export(&mut self, id: PolyId) -> Result<PolyId> {
        match self.exported_ids.get(id.index()) {
            Some(&Some(exported)) => Ok(exported),
            _ => self.export_new(id),
        }
    }

    pub(super) fn into_exported(self) -> WeightTable {
        self.exported
    }

    #[cold]
    fn export_new(&mut self, id: PolyId) -> Result<PolyId> {
        self.exported_ids.grow_to(self.all.len(), None)?;
        Ok(*self.exported_ids[id.index()]
            .insert(self.exported.intern_beside(self.all[id].clone(), Some(&self.all))?))
    }

    #[cold]
    fn compute(&mut self, operation: Operation, a: PolyId, b: PolyId) -> Result<PolyId> {
        let result = operation(&mut Expansion::default(), &self.all[a], &self.all[b])?;
        self.intern(&result.into())
    }

    pub(super) fn intern(&mut self, value: &Value) -> Result<PolyId> {
        self.add_to_table(value.weight()?.into_owned(), value.size())
    }

    fn add_to_table(&mut self, weight: Weight, size: usize) -> Result<PolyId> {
        let count = self.all.len();
        let id = self.all.intern(weight)?;
        self.size += if self.all.len() > count { size } else { 0 };
        if self.size > MAX_WEIGHT_SIZE {
            return Err(Error::limit("the distinct polynomials of the model are too large"));
        }
        Ok(id)
    }
}

/// A probability or a reward.
#[derive(Clone, Copy)]
pub(super) enum Quantity {
    Fixed(PolyId),
    /// It depends on the state. With its place in the source.
    Varying(FunctionId, usize),
}

impl Context<'_> {
    pub(super) fn quantity(&mut self, Placed { term, at }: Placed) -> Parsed<Quantity> {
        match self.machine.terms.as_constant(term) {
            Some(value) => self.weights.intern(value).map(Quantity::Fixed).located(at),
            None => {
                Ok(Quantity::Varying(self.machine.compile(term, Usage::Weight).located(at)?, at))
            }
        }
    }

    #[inline(always)]
    pub(super) fn weight(&mut self, quantity: Quantity, state: &[u64]) -> Parsed<PolyId> {
        match quantity {
            Quantity::Fixed(id) => Ok(id),
            Quantity::Varying(function, at) => {
                let encode = |value: &Value| self.weights.intern(value).map(|id| id.0.into());
                self.machine.call(function, state, encode).map(|id| PolyId(id as u32)).located(at)
            }
        }
    }
}
