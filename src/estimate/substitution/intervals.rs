//! The edges of an interval chain, whose ranges follow from those of their ends.

use super::Weights;
use crate::error::Result;
use crate::estimate::chain::support::Scheduler;
use crate::estimate::chain::{Chain, Edge, WeightId};
use crate::number::{Endpoint, Interval, Rational, greater, lesser};
use crate::poly::Weight;
use crate::watch::{self, Gather};

impl Weights {
    /// Either all edges of a row have ends, or none.
    pub(crate) fn has_intervals(&self, row: &[Edge]) -> bool {
        row.first().is_some_and(|edge| self.list[edge.weight.index()].ends.is_some())
    }

    fn ends(&self, weight: WeightId) -> [WeightId; 2] {
        self.list[weight.index()].ends.unwrap_or([weight; 2])
    }

    /// For all schedulers: from the least lower end to the largest upper one.
    pub(crate) fn set_intervals<T: Clone>(&self, ranges: &mut [Interval<T>]) {
        for &weight in &self.intervals {
            let [lower, upper] = self.ends(weight).map(|end| &ranges[end.index()]);
            ranges[weight.index()] = Interval { lo: lower.lo.clone(), hi: upper.hi.clone() };
        }
    }

    /// For one scheduler.
    pub(crate) fn follow<T: Endpoint>(
        &self,
        chain: &Chain,
        scheduler: &Scheduler,
        ranges: &mut [Interval<T>],
    ) -> Result<()> {
        for node in chain.inner().filter(|&node| self.has_intervals(chain.row(node))) {
            let row = scheduler
                .order(chain, node)
                .iter()
                .map(|&at| chain.edges.items()[at as usize])
                .gather()?;
            let shares = self.fill_in_order(&row, |end| ranges[end.index()].clone())?;
            row.iter().zip(shares).for_each(|(edge, share)| ranges[edge.weight.index()] = share);
        }
        Ok(())
    }

    /// Whether the edges from this position on get just their lower ends at every point. Ranges cannot tell
    /// that `p` and `1 - p` leave nothing, and a trace of an edge can make a reward infinite.
    fn is_full_before(&self, row: &[Edge], position: usize) -> Result<bool> {
        watch::tick(64 * row.len())?;
        let end = |(at, edge): (usize, &Edge)| {
            &*self.list[self.ends(edge.weight)[usize::from(at < position)].index()].polynomial
        };
        let sum = Weight::total(row.iter().enumerate().map(end))?;
        Ok(sum.constant_where_defined().is_some_and(|sum| *sum >= Rational::ONE))
    }

    /// Encloses the probabilities of a row that gives each edge in turn as much as it can. That is what is left
    /// beside the upper ends before it and the lower ends after it, kept within its own ends. It is a
    /// distribution at every point at which the row admits any.
    pub(crate) fn fill_in_order<T: Endpoint>(
        &self,
        row: &[Edge],
        range: impl Fn(WeightId) -> Interval<T>,
    ) -> Result<Vec<Interval<T>>> {
        watch::claim(256 * row.len())?;
        let (mut shares, mut after, mut left) =
            (Vec::with_capacity(row.len()), Interval::ZERO, Interval::ONE);
        for edge in row.iter().rev() {
            let with_own = after.add(&range(self.ends(edge.weight)[0]));
            shares.push(std::mem::replace(&mut after, with_own));
        }
        shares.reverse();
        let mut is_full = false;
        for (at, (edge, share)) in row.iter().zip(&mut shares).enumerate() {
            let ([lower, upper], rest) =
                (self.ends(edge.weight).map(&range), left.add(&share.neg()));
            left = left.add(&upper.neg());
            let may_vanish = lower.lo <= T::ZERO && rest.lo <= T::ZERO && rest.hi > T::ZERO;
            is_full = is_full || may_vanish && self.is_full_before(row, at)?;
            *share = match is_full {
                true => lower,
                false => Interval {
                    lo: greater(lower.lo, lesser(upper.lo, rest.lo)),
                    hi: greater(lower.hi, lesser(upper.hi, rest.hi)),
                },
            };
        }
        Ok(shares)
    }
}
