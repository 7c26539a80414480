//! The edges of an interval chain, whose ranges follow from those of their ends.

use super::Weights;
use crate::error::Result;
use crate::estimate::chain::support::Scheduler;
use crate::estimate::chain::{Chain, Edge, WeightId};
use crate::number::{Endpoint, Interval, greater, lesser};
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
        for (edge, share) in row.iter().zip(&mut shares) {
            let ([lower, upper], rest) =
                (self.ends(edge.weight).map(&range), left.add(&share.neg()));
            left = left.add(&upper.neg());
            *share = Interval {
                lo: greater(lower.lo, lesser(upper.lo, rest.lo)),
                hi: greater(lower.hi, lesser(upper.hi, rest.hi)),
            };
        }
        Ok(shares)
    }
}
