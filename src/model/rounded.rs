//! Rows whose numbers were rounded when they were written down. Such a row is divided by its sum.

use super::{Edge, Freedom, Model};
use crate::error::Result;
use crate::graph::Rows;
use crate::number::Rational;
use crate::poly::{Expansion, PolyId, Term, Weight};
use crate::watch;

/// Whether the sum of so many edges is not 1, but as close as rounding would leave it: within 1e-6
/// for each edge, at least 1e-5 and at most 1e-3, in each coefficient of the miss. In a quotient, each
/// term of the miss is measured against a term of the denominator that divides it.
pub(crate) fn is_rounded(sum: &Weight, edges: usize) -> Result<bool> {
    let tolerance = Rational::from(edges.clamp(10, 1000) as i64) / Rational::from(1_000_000);
    let denominator = sum.denominator()?;
    let miss = &*sum.numerator()? - &denominator;
    watch::tick(miss.terms().len() * denominator.terms().len())?;
    let is_slight = |term| {
        let mut shares = denominator.terms().iter().filter_map(|by| Term::divided(term, by));
        shares.any(|share| share.coefficient().abs() <= tolerance)
    };
    Ok(!miss.is_zero() && miss.terms().iter().all(is_slight))
}

impl Model {
    /// Divides the weights of some rows, which ascend, by the sum of each. None of them has intervals.
    pub(super) fn divide_rows(&mut self, sums: &[(usize, PolyId)]) -> Result<()> {
        let lower =
            if let Freedom::Intervals(lower) = &mut self.freedom { Some(lower) } else { None };
        for old in [&mut self.rows].into_iter().chain(lower) {
            let (mut rows, mut sums) = (Rows::default(), sums.iter().peekable());
            for (at, row) in old.iter().enumerate() {
                let sum = sums.next_if(|(next, _)| *next == at).map(|&(_, sum)| sum);
                for &edge in row {
                    let divided =
                        sum.map(|sum| self.weights.apply(Expansion::rescaled, edge.weight, sum));
                    rows.push(Edge {
                        weight: divided.transpose()?.unwrap_or(edge.weight),
                        ..edge
                    })?;
                }
                rows.end_row()?;
            }
            *old = rows;
        }
        Ok(())
    }
}
