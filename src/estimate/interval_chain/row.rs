//! One row of an interval chain: its best distribution, and a rigorous bound on what that gives.
//!
//! For any distribution `a` within the intervals and any number `m`,
//! `sum a_t x_t = m + sum a_t (x_t - m) <= m + sum max(lo_t (x_t - m), hi_t (x_t - m))`.
//! So the bound is sound for every pivot `m`, and needs no sorting to be right. It is exact for
//! the `m` at which the greedy fill runs out of mass.

use crate::error::Result;
use crate::estimate::chain::Edge;
use crate::estimate::lanes::{Lanes, UNDERFLOW};
use crate::number::Interval;
use crate::watch::Grow;

/// Rows up to this length rank their edges by comparing all pairs, in all lanes at once.
const PAIRWISE_LIMIT: usize = 40;

#[derive(Clone, Copy)]
pub(crate) struct Row<'a, V> {
    pub(crate) edges: &'a [Edge],
    /// By weight.
    pub(crate) ranges: &'a [Interval<V>],
    /// By node.
    pub(crate) values: &'a [V],
    /// No interval is wider than its rounding.
    pub(crate) is_constant: bool,
}

/// Space for ranking the edges of a row.
#[derive(Default)]
pub(crate) struct Ranking<V> {
    entries: Vec<Entry<V>>,
    order: Vec<(f64, usize)>,
}

#[derive(Clone, Copy)]
struct Entry<V> {
    value: V,
    gap: V,
    /// The gaps of the edges that are filled before this one.
    before: V,
}

impl<V: Lanes> Ranking<V> {
    #[inline(always)]
    pub(crate) fn make_room(&mut self, edges: usize) -> Result<()> {
        self.entries.clear();
        self.order.clear();
        self.entries.room_for(edges).and_then(|()| self.order.room_for(edges))
    }

    #[inline(always)]
    fn rank(&mut self) {
        let entries = &mut self.entries[..];
        if entries.len() > PAIRWISE_LIMIT {
            return Self::sort_each_lane(entries, &mut self.order);
        }
        for later in 1..entries.len() {
            let (earlier, rest) = entries.split_at_mut(later);
            let Entry { value, gap, mut before } = rest[0];
            for other in earlier {
                other.before = other.before + value.if_above(other.value, gap, V::zero());
                before = before + value.if_above(other.value, V::zero(), other.gap);
            }
            rest[0].before = before;
        }
    }

    fn sort_each_lane(entries: &mut [Entry<V>], order: &mut Vec<(f64, usize)>) {
        for lane in 0..V::COUNT {
            order.clear();
            order.extend(entries.iter().map(|entry| entry.value.lanes()[lane]).zip(0..));
            order.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
            let mut before = 0.0;
            for &(_, at) in order.iter() {
                entries[at].before.lanes_mut()[lane] = before;
                before += entries[at].gap.lanes()[lane];
            }
        }
    }
}

impl<V: Lanes> Row<'_, V> {
    #[inline(always)]
    fn range(&self, edge: Edge) -> Interval<V> {
        self.ranges[edge.weight.index()]
    }

    /// An upper bound on `gain + sum a_t x_t - origin` over all distributions `a` of the row,
    /// rounding included. It is NaN if an input is. `choose` gets each position in the row with
    /// its probability in the best distribution.
    #[inline(always)]
    pub(crate) fn maximize(
        &self,
        gain: V,
        origin: V,
        ranking: &mut Ranking<V>,
        mut choose: impl FnMut(usize, V),
    ) -> V {
        let one = V::splat(1.0);
        match *self.edges {
            [only] => {
                choose(0, one);
                let rise = self.values[only.target()] - origin;
                padded(gain + rise, gain.abs() + rise.abs(), 1)
            }
            _ if self.is_constant => {
                for (at, &edge) in self.edges.iter().enumerate() {
                    choose(at, self.range(edge).hi);
                }
                self.bound_at(origin, gain, origin)
            }
            [first, second] => {
                let (a, b) = (self.range(first), self.range(second));
                let (x, y) = (self.values[first.target()], self.values[second.target()]);
                let a_share =
                    x.if_above(y, a.hi.guess_lesser(one - b.lo), a.lo.guess_greater(one - b.hi));
                let b_share =
                    x.if_above(y, b.lo.guess_greater(one - a.hi), b.hi.guess_lesser(one - a.lo));
                choose(0, a_share);
                choose(1, b_share);
                pair_bound(gain, y - origin, a, x - y).tighter_upper(pair_bound(
                    gain,
                    x - origin,
                    b,
                    y - x,
                ))
            }
            _ => {
                let pivot = self.fill_greedily(ranking, choose);
                // The second pivot keeps a value that is near the origin accurate.
                self.bound_at(pivot, gain, origin)
                    .tighter_upper(self.bound_at(origin, gain, origin))
            }
        }
    }

    #[inline(always)]
    fn bound_at(&self, pivot: V, gain: V, origin: V) -> V {
        let rise = pivot - origin;
        let (mut total, mut size) = (gain + rise, gain.abs() + rise.abs());
        for &edge in self.edges {
            let term = largest_product(self.range(edge), self.values[edge.target()] - pivot);
            (total, size) = (total + term, size + term.abs());
        }
        padded(total, size, self.edges.len())
    }

    /// Gives each edge its lower end, and the remaining mass to the best edges first. Returns the
    /// value of the edge at which the mass runs out.
    #[inline(always)]
    fn fill_greedily(&self, ranking: &mut Ranking<V>, mut choose: impl FnMut(usize, V)) -> V {
        let (mut mass, mut pivot) = (V::splat(1.0), V::splat(f64::INFINITY));
        ranking.entries.clear();
        for &edge in self.edges {
            let (range, value) = (self.range(edge), self.values[edge.target()]);
            (mass, pivot) = (mass - range.lo, pivot.guess_lesser(value));
            ranking.entries.push(Entry { value, gap: range.hi - range.lo, before: V::zero() });
        }
        ranking.rank();
        for (at, (&edge, entry)) in self.edges.iter().zip(&ranking.entries).enumerate() {
            let left = mass - entry.before;
            choose(at, self.range(edge).lo + left.guess_greater(V::zero()).guess_lesser(entry.gap));
            pivot = left.if_above(entry.gap, pivot, pivot.guess_greater(entry.value));
        }
        pivot
    }

    /// A distribution that uses every edge that any distribution uses.
    #[inline(always)]
    pub(crate) fn spread(&self, shares: &mut [V]) {
        let (mut mass, mut gaps) = (V::splat(1.0), V::splat(UNDERFLOW));
        for &edge in self.edges {
            let range = self.range(edge);
            (mass, gaps) = (mass - range.lo, gaps + (range.hi - range.lo));
        }
        let part = (mass / gaps).guess_greater(V::zero()).guess_lesser(V::splat(1.0));
        for (&edge, share) in self.edges.iter().zip(shares) {
            let range = self.range(edge);
            *share = range.lo + part * (range.hi - range.lo);
        }
    }
}

/// The choice that a node takes in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Taken<V> {
    pub(crate) value: V,
    position: V,
}

impl<V: Lanes> Taken<V> {
    #[inline(always)]
    pub(crate) fn share(self, position: usize) -> V {
        (self.position - V::splat(position as f64)).abs().if_positive(V::zero(), V::splat(1.0))
    }
}

/// The choice whose position has the largest score, which is NaN if any is not finite. With `fixed`
/// probabilities, it is the last one that has any.
#[inline(always)]
pub(crate) fn best_choice<V: Lanes>(
    edges: &[Edge],
    fixed: Option<&[V]>,
    score: impl Fn(usize) -> V,
) -> Taken<V> {
    let (mut value, mut position) = (score(0), V::zero());
    for at in 1..edges.len() {
        let (next, place) = (score(at), V::splat(at as f64));
        (value, position) = match fixed {
            Some(shares) => {
                (shares[at].if_positive(next, value), shares[at].if_positive(place, position))
            }
            None => (next.greater(value), next.if_above(value, place, position)),
        };
    }
    Taken { value, position }
}

#[inline(always)]
fn largest_product<V: Lanes>(range: Interval<V>, factor: V) -> V {
    factor.if_positive(range.hi, range.lo) * factor
}

#[inline(always)]
fn pair_bound<V: Lanes>(gain: V, rise: V, range: Interval<V>, difference: V) -> V {
    let term = largest_product(range, difference);
    padded(gain + rise + term, gain.abs() + rise.abs() + term.abs(), 1)
}

/// Adds the [allowance](crate::estimate::lanes::allowance) for a sum of `terms + 2` numbers whose
/// absolute values sum to `size`. Each takes 2 roundings of its own, `terms + 1` additions, and the
/// one here.
#[inline(always)]
pub(super) fn padded<V: Lanes>(total: V, size: V, terms: usize) -> V {
    total + (size * V::splat((terms + 4) as f64 * V::ROUNDING) + V::splat(UNDERFLOW))
}
