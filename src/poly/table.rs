//! The table of distinct weights that a model's edges and rewards refer to.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Expansion, Polynomial, Weight};
use crate::error::Result;
use crate::number::Rational;
use crate::watch::{self, Gather, Grow, IndexSet};

id_type! {
    /// A polynomial, or a quotient of two: its position in a model's table of distinct ones.
    PolyId
}

impl PolyId {
    pub(crate) const ZERO: Self = Self(0);
    pub(crate) const ONE: Self = Self(1);
}

/// Arithmetic on two weights, such as [`Expansion::sum`].
pub(crate) type Operation = fn(&mut Expansion, &Weight, &Weight) -> Result<Weight>;

/// Interns weights. It always holds [`PolyId::ZERO`] and [`PolyId::ONE`].
#[derive(Clone, Debug)]
pub(crate) struct WeightTable {
    weights: IndexSet<Arc<Weight>>,
    sums: FxHashMap<(PolyId, PolyId), PolyId>,
}

impl Default for WeightTable {
    fn default() -> Self {
        let weights = [Rational::ZERO, Rational::ONE].map(|value| Arc::new(Weight::from(value)));
        Self { weights: weights.into_iter().collect(), sums: FxHashMap::default() }
    }
}

impl WeightTable {
    pub(crate) fn len(&self) -> usize {
        self.weights.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Weight> + Clone {
        self.weights.iter().map(Arc::as_ref)
    }

    /// Forgets the weights from `len` on, none of which is part of a sum.
    pub(crate) fn truncate(&mut self, len: usize) {
        self.weights.truncate(len);
    }

    /// What a clone takes, which shares the weights.
    pub(crate) fn bytes_of_clone(&self) -> usize {
        40 * self.weights.capacity() + 24 * self.sums.capacity()
    }

    pub(crate) fn shared(&self, id: PolyId) -> Arc<Weight> {
        Arc::clone(&self.weights[id.index()])
    }

    pub(crate) fn intern(&mut self, weight: impl Into<Weight>) -> Result<PolyId> {
        self.intern_beside(weight, None)
    }

    /// Shares the weight with `other`, if that has it.
    pub(crate) fn intern_beside(
        &mut self,
        weight: impl Into<Weight>,
        other: Option<&Self>,
    ) -> Result<PolyId> {
        let weight = match weight.into() {
            Weight::Factored(factored) if factored.outer.as_constant().is_some() => {
                Weight::Expanded(factored.outer)
            }
            weight => weight,
        };
        watch::claim(weight.bytes())?;
        if let Some(at) = self.weights.get_index_of(&weight) {
            return Ok(PolyId::at(at));
        }
        self.weights.room_for(1)?;
        let known = other.and_then(|other| other.weights.get(&weight)).cloned();
        Ok(PolyId::at(self.weights.insert_full(known.unwrap_or_else(|| Arc::new(weight))).0))
    }

    /// The sum of some weights. Of a long list, no partial sum enters the table.
    pub(crate) fn sum(&mut self, ids: &[PolyId]) -> Result<PolyId> {
        if ids.len() <= 3 || ids.iter().any(|&id| !self[id].divisors().is_empty()) {
            return ids.iter().try_fold(PolyId::ZERO, |sum, &id| self.add(sum, id));
        }
        let multiple = |same: &[PolyId]| {
            Ok(self[same[0]].expanded()?.scaled(&Rational::from(same.len() as i64)))
        };
        let parts = ids.chunk_by(|a, b| a == b).map(multiple).try_gather()?;
        self.intern(Polynomial::sum(&parts)?)
    }

    pub(crate) fn apply(&mut self, operation: Operation, a: PolyId, b: PolyId) -> Result<PolyId> {
        self.intern(operation(&mut Expansion::default(), &self[a], &self[b])?)
    }

    /// The sum of two weights, expanded unless one of them is 0. Sums are remembered.
    pub(crate) fn add(&mut self, a: PolyId, b: PolyId) -> Result<PolyId> {
        let key = (a.min(b), a.max(b));
        if key.0 == PolyId::ZERO {
            return Ok(key.1);
        }
        if let Some(&sum) = self.sums.get(&key) {
            return Ok(sum);
        }
        let sum = match self[a].divisors().is_empty() && self[b].divisors().is_empty() {
            true => self.intern(Polynomial::sum([self[a].expanded()?, self[b].expanded()?])?)?,
            false => self.apply(Expansion::sum, a, b)?,
        };
        self.sums.room_for(1)?;
        self.sums.insert(key, sum);
        Ok(sum)
    }
}

impl std::ops::Index<PolyId> for WeightTable {
    type Output = Weight;
    fn index(&self, id: PolyId) -> &Weight {
        &self.weights[id.index()]
    }
}
