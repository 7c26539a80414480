//! **The one rule** under which limits bound the signed values on a box.
//!
//! The *signed* value is the value for an upper bound, and its negative for a lower one. Each node has a
//! limit `W = guess(d) + offset` on it. Fix a well-defined point of the box, and a scheduler without memory.
//!
//! A node is *settled* if its limit is true on its face: it is at least what a node of its kind can have, or
//! the node moves with positive probability to one of infinite reward. Every other node with a finite limit
//! must have `signed gain + sum_t w_t (W_t - W) <= 0`, and must not move to a node without a limit. Where the
//! chain comes to a settled node almost surely, unrolling this inequality proves the limit.
//!
//! That leaves closed classes of unsettled nodes. A class's node of least rank cannot move to a lower rank, so
//! it must have one of two other grounds. *Its inequality is strict*: averaged over the stationary
//! distribution, that makes the signed gain negative, so the bound is a lower one on a reward, which is
//! infinite here. *Or its limit covers never arriving*: then this is again such a bound, or else averaging
//! shows that nothing is gained and `W` is constant on the class. Either way the limit is true on all of it.
//!
//! Some scheduler without memory is optimal. So a bound for all schedulers needs this of each link of a
//! choice. Where one scheduler is enough, it takes the first link that passes.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::frame::{Frame, Moves};
use super::limit::{Grid, Limit, Sum, ZERO, difference};
use crate::certificate::Checked;
use crate::certificate::chain::{Link, Row, Shape};
use crate::certificate::exact::work_on;

/// By node.
pub(crate) struct Limits {
    pub(crate) list: Vec<Limit>,
    pub(crate) ranks: Vec<u64>,
}

/// The signed gain of a node.
#[derive(Clone, Copy)]
pub(crate) enum Gain<'a> {
    Nothing,
    /// That of its row.
    Reward,
    /// That, less the pace times the node's limit in this list.
    Beyond(&'a [Limit]),
    /// At most this, in steps of the grid. A node without a number must be unbounded.
    Listed(&'a [Option<BigInt>]),
}

/// Its limits are constant, and true.
#[derive(Clone)]
pub(crate) struct Judge<'a> {
    pub(crate) frame: &'a Frame<'a>,
    pub(crate) grid: &'a Grid,
    pub(crate) is_upper: bool,
    pub(crate) for_all_schedulers: bool,
    pub(crate) gain: Gain<'a>,
    /// Of the goal, and of marked nodes.
    pub(crate) goal: Limit,
    pub(crate) dead: Limit,
    /// Of a run that never arrives, and gains nothing.
    pub(crate) never: Limit,
    /// Of any node.
    pub(crate) top: Limit,
    /// By node: whether its own limit is known to cover never arriving. It may be empty.
    pub(crate) may_stay: &'a [bool],
}

/// A row under a scheduler, and the limits that it leads to.
#[derive(Clone, Copy)]
pub(crate) struct Turn<'a> {
    pub(crate) row: &'a Row,
    pub(crate) links: &'a [Link],
    /// The node whose limit is in question, if `next` has a place for it.
    pub(crate) node: Option<usize>,
    pub(crate) next: &'a [Limit],
}

impl<'a> Turn<'a> {
    /// With all links of a node.
    pub(crate) fn of(frame: &Frame<'a>, node: usize, next: &'a [Limit]) -> Self {
        Self { row: &frame.rows[node], links: &frame.rows[node].links, node: Some(node), next }
    }

    /// The links to other nodes with finite limits, each with its offset and its guess.
    pub(super) fn exits(self) -> impl Iterator<Item = (&'a Link, (&'a BigInt, &'a [BigInt]))> {
        let others = self.links.iter().filter(move |link| Some(link.target) != self.node);
        others.filter_map(move |link| Some((link, self.next[link.target].parts()?)))
    }
}

impl Judge<'_> {
    pub(crate) fn is_justified(&self, limits: &Limits, node: usize) -> Checked<bool> {
        let (row, own) = (&self.frame.rows[node], &limits.list[node]);
        work_on(self.grid.denominator.bits() * row.links.len() as u64)?;
        if let Some(end) = self.end(row) {
            return Ok(own.covers(end));
        } else if own.covers(&self.top) {
            return Ok(true);
        }
        let turn = Turn::of(self.frame, node, &limits.list);
        if row.shape != Shape::Choice {
            return self.passes(turn, limits, node);
        }
        for links in row.links.chunks(1) {
            if self.passes(Turn { links, ..turn }, limits, node)? != self.for_all_schedulers {
                return Ok(!self.for_all_schedulers);
            }
        }
        Ok(self.for_all_schedulers)
    }

    /// The signed value of a node at which runs end.
    pub(crate) fn end(&self, row: &Row) -> Option<&Limit> {
        match row.shape {
            _ if row.is_marked => Some(&self.goal),
            Shape::Goal => Some(&self.goal),
            Shape::Dead => Some(&self.dead),
            _ => None,
        }
    }

    fn passes(&self, turn: Turn, limits: &Limits, node: usize) -> Checked<bool> {
        let Some((offset, guess)) = limits.list[node].parts() else {
            return Ok(self.is_infinite(turn, limits, node));
        };
        if self.moves(turn, |to| matches!(turn.next[to], Limit::Infinite)) == Moves::Surely {
            return Ok(true);
        }
        let Some(residual) = self.residual(turn, guess)? else { return Ok(false) };
        Ok(match (residual + self.drift(turn, offset).0).cmp(ZERO) {
            Ordering::Less => true,
            Ordering::Equal => self.is_grounded(turn, limits, node),
            Ordering::Greater => false,
        })
    }

    /// Whether the inequality of a node need not be strict.
    pub(super) fn is_grounded(&self, turn: Turn, limits: &Limits, node: usize) -> bool {
        self.moves(turn, |to| limits.ranks[to] < limits.ranks[node]) == Moves::Surely
            || limits.list[node].covers(&self.never)
            || self.may_stay.get(node) == Some(&true)
    }

    /// By induction on ranks, such a node misses the goal with positive probability: it moves with
    /// positive probability to one of a lower rank, or only to ones of at most its own.
    fn is_infinite(&self, turn: Turn, Limits { list, ranks }: &Limits, node: usize) -> bool {
        let is_infinite = |to: usize| matches!(list[to], Limit::Infinite);
        matches!(self.dead, Limit::Infinite)
            && (self.moves(turn, |to| is_infinite(to) && ranks[to] < ranks[node]) == Moves::Surely
                || self.moves(turn, |to| !is_infinite(to) || ranks[to] > ranks[node])
                    == Moves::Never)
    }

    fn moves(&self, turn: Turn, is_inside: impl Fn(usize) -> bool) -> Moves {
        self.frame.moves(turn.row, turn.links, is_inside)
    }

    /// The grid's 1, with the sign of the bound.
    pub(crate) fn unit(&self) -> BigInt {
        if self.is_upper { self.grid.denominator.clone() } else { -&self.grid.denominator }
    }

    /// An upper bound on `signed gain + sum_t w_t (guess_t - guess)`, times the row's `one` and the grid's
    /// denominator. It leaves out the links to infinite limits. `None` if the row may lead to no limit.
    pub(crate) fn residual(&self, turn: Turn, guess: &[BigInt]) -> Checked<Option<BigInt>> {
        let is_open = |to| Some(to) != turn.node && matches!(turn.next[to], Limit::Unbounded);
        if self.moves(turn, is_open) != Moves::Never {
            return Ok(None);
        }
        let (weights, mut sum) = (&self.frame.weights, Sum::new(self.grid, self.frame.chain.room));
        for (link, (_, next)) in turn.exits().filter(|it| weights[it.0.weight].hi.is_positive()) {
            sum.add(&weights[link.weight], &difference(next, guess))?;
        }
        let (reward, node) = (&weights[turn.row.gain], turn.node.unwrap_or_default());
        match self.gain {
            Gain::Nothing => {}
            Gain::Listed(list) => {
                return Ok(list[node].as_ref().map(|it| sum.top() + it * &reward.one));
            }
            Gain::Reward if sum.is_empty() => {
                return Ok(Some(self.unit() * if self.is_upper { &reward.hi } else { &reward.lo }));
            }
            Gain::Reward => sum.add(reward, &[self.unit()])?,
            Gain::Beyond(averages) => {
                let Some(average) = averages[node].function() else { return Ok(None) };
                sum.add(reward, &[self.unit()])?;
                sum.add(&weights[turn.row.pace], &difference(&[], &average))?;
            }
        }
        Ok(Some(sum.top()))
    }

    /// An upper bound on `sum_t w_t (offset_t - own)` over the weights within the ranges that use only finite
    /// limits, scaled like [`Self::residual`]. The second number tells how fast that falls as `own` grows.
    ///
    /// Each term is largest at one end of its range. In a distribution the sum is also
    /// `pivot - own + sum_t w_t (offset_t - pivot)`, and the search for a good pivot has no bearing on soundness.
    pub(crate) fn drift(&self, turn: Turn, own: &BigInt) -> (BigInt, BigInt) {
        let (weights, one) = (&self.frame.weights, self.frame.one(turn.row));
        let stay = turn.links.iter().find(|link| Some(link.target) == turn.node);
        let links = turn.exits().map(|(link, (offset, _))| (offset, link));
        let mut links: smallvec::SmallVec<[_; 4]> = links.chain(stay.map(|it| (own, it))).collect();
        let (is_whole, mut pivot) = (!matches!(turn.row.shape, Shape::Shares | Shape::Rates), own);
        if is_whole {
            links.sort_unstable_by(|a, b| b.0.cmp(a.0));
            let mut mass: BigInt = links.iter().map(|it| &weights[it.1.weight].lo).sum();
            for &(offset, link) in &links {
                (mass, pivot) =
                    (mass + &weights[link.weight].hi - &weights[link.weight].lo, offset);
                if mass >= *one {
                    break;
                }
            }
        }
        let end = |offset: &BigInt, link: &Link| {
            if offset > pivot { &weights[link.weight].hi } else { &weights[link.weight].lo }
        };
        let terms =
            links.iter().filter(|it| it.0 != pivot).map(|it| (it.0 - pivot) * end(it.0, it.1));
        let leaving = match stay {
            None if is_whole => one.clone(),
            Some(stay) if pivot != own => one - end(own, stay),
            _ => turn
                .exits()
                .map(|(link, (offset, _))| end(offset, link))
                .fold(BigInt::zero(), |a, b| a + b),
        };
        (terms.fold((pivot - own) * one, |total, term| total + term), leaving)
    }
}
