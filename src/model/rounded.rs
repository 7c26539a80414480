//! Rows whose numbers were rounded when they were written down. Such a row is divided by its sum.
//!
//! A sum `d` with parameters would leave fractions `n/d`. The row `n/2` with a loop of `1 - d/2`
//! and the reward `r·d/2` is polynomial. Where `0 < d <= 2` it leaves the state as the fractions
//! do, after `2/d` turns on average, so it has the same probabilities to reach and the same
//! expected rewards. It takes more steps, which no property counts.

use super::{Edge, Model, StateId};
use crate::error::Result;
use crate::graph::Rows;
use crate::number::Rational;
use crate::poly::{PolyId, Polynomial};
use crate::watch::List;

/// The largest sum that a row with parameters can be divided by.
pub(super) const MAX_SUM: i64 = 2;

/// A row whose sum has parameters, and which was given a loop in place of a division.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RoundedRow {
    pub(crate) state: StateId,
    pub(crate) sum: PolyId,
    /// The loop that the row had before. It must not be negative, which the new one would hide.
    pub(crate) own_loop: PolyId,
}

/// Whether the sum of so many edges is not 1, but as close as rounding would leave it: within 1e-6
/// for each edge, at least 1e-5 and at most 1e-3, in each coefficient.
pub(crate) fn is_rounded(sum: &Polynomial, edges: usize) -> bool {
    let tolerance = Rational::from(edges.clamp(10, 1000) as i64) / Rational::from(1_000_000);
    let miss = sum - &Polynomial::one();
    !miss.is_zero() && miss.terms().iter().all(|term| term.coefficient().abs() <= tolerance)
}

impl Model {
    /// Divides the weights and the rewards of some states, which ascend, by the sum of each.
    pub(super) fn divide_rows(&mut self, sums: &[(StateId, PolyId)]) -> Result<()> {
        let (old, mut sums) = (std::mem::take(&mut self.rows), sums.iter().peekable());
        let mut rows = Rows::default();
        for (state, row) in old.iter().enumerate() {
            match sums.next_if(|(next, _)| next.index() == state) {
                Some(&(state, sum)) => rows.push_row(self.divide_row(state, row, sum)?)?,
                None => rows.push_row(row.iter().copied())?,
            }
        }
        self.rows = rows;
        Ok(())
    }

    fn divide_row(&mut self, state: StateId, row: &[Edge], sum: PolyId) -> Result<Vec<Edge>> {
        let constant = self.weights[sum].as_constant().cloned();
        let factor = Rational::ONE / constant.clone().unwrap_or(MAX_SUM.into());
        let factor = self.weights.intern(factor)?;
        for structure in &mut self.rewards {
            let total = &mut structure.totals[state.index()];
            *total = self.weights.multiply(*total, factor)?;
        }
        let mut edges = Vec::new();
        for &edge in row {
            edges.try_push(Edge { weight: self.weights.multiply(edge.weight, factor)?, ..edge })?;
        }
        if constant.is_none() {
            let taken = self.weights.multiply(sum, factor)?;
            let rest = &Polynomial::one() - &*self.weights[taken].expanded()?;
            let (mut weight, mut own_loop) = (self.weights.intern(rest)?, PolyId::ZERO);
            if let Ok(at) = row.binary_search_by_key(&state, |edge| edge.target) {
                own_loop = row[at].weight;
                weight = self.weights.add(weight, edges.remove(at).weight)?;
            }
            edges.try_push(Edge { target: state, weight })?;
            edges.sort();
            self.rounded.try_push(RoundedRow { state, sum, own_loop })?;
        }
        Ok(edges)
    }
}
