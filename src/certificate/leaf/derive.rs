//! The limits that a leaf leaves out. Each such node gets, in its turn, the limit that its row suggests:
//! the tangent for a guess, and the least offset that passes [the rule](super::judge). So a chain without
//! cycles needs no numbers in the file. How the numbers are found has no bearing on soundness.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::judge::{Gain, Judge, Limits, Turn};
use super::limit::{Limit, ZERO, difference, swing};
use crate::certificate::chain::{Row, Shape};
use crate::certificate::{Checked, Enclosure, reject};
use crate::watch::filled;

/// The limit and the rank that a leaf gives a node.
#[derive(Clone)]
pub(crate) struct Given {
    pub(crate) node: usize,
    pub(crate) rank: u64,
    pub(crate) limit: Limit,
}

impl Judge<'_> {
    /// True limits for all nodes.
    pub(crate) fn complete(&self, given: &[Given]) -> Checked<Limits> {
        let limits = self.derive(given)?;
        for &Given { node, .. } in given {
            if !self.is_justified(&limits, node)? {
                return reject(format!("the limit of block {node} does not follow from the model"));
            }
        }
        Ok(limits)
    }

    /// They are true if those that are given are justified. A node sees no limit of one that comes later.
    pub(crate) fn derive(&self, given: &[Given]) -> Checked<Limits> {
        let (count, mut room) = (self.frame.rows.len(), self.frame.chain.room);
        let mut limits =
            Limits { list: filled(Limit::Unbounded, count)?, ranks: filled(0, count)? };
        let mut is_given = filled(false, count)?;
        for Given { node, rank, limit } in given {
            (limits.list[*node], limits.ranks[*node], is_given[*node]) =
                (limit.clone(), *rank, true);
        }
        for node in (0..count).filter(|&node| !is_given[node]) {
            limits.list[node] = self.derived(&mut limits, node)?;
            let bits = limits.list[node].parts().map_or(0, |parts| parts.0.bits());
            room.take(2 + self.grid.axes.len() as u64, bits.max(self.grid.denominator.bits()))?;
        }
        Ok(limits)
    }

    fn derived(&self, limits: &mut Limits, node: usize) -> Checked<Limit> {
        let row = &self.frame.rows[node];
        if let Some(end) = self.end(row) {
            return Ok(end.clone());
        }
        let ranks = row.links.iter().map(|link| limits.ranks[link.target]);
        limits.ranks[node] = 1 + ranks.max().unwrap_or(0);
        if row.shape == Shape::Choice {
            return Ok(self.chosen(row, &limits.list));
        }
        limits.list[node] = Limit::Infinite;
        if matches!(self.dead, Limit::Infinite) && self.is_justified(limits, node)? {
            return Ok(Limit::Infinite);
        }
        let turn = Turn::of(self.frame, node, &limits.list);
        let (limit, is_strict) = self.suggested(turn)?;
        limits.list[node] = limit;
        let turn = Turn::of(self.frame, node, &limits.list);
        let is_true = is_strict || self.is_grounded(turn, limits, node);
        let limit = std::mem::replace(&mut limits.list[node], Limit::Unbounded);
        Ok(if is_true { limit } else { self.top.clone() })
    }

    /// A limit that passes the inequality, and whether strictly; or else the one that all nodes have.
    pub(super) fn suggested(&self, turn: Turn) -> Checked<(Limit, bool)> {
        let guess = self.tangent(turn);
        let Some(residual) = self.residual(turn, &guess)? else {
            return Ok((self.top.clone(), true));
        };
        let mut offset = turn.exits().map(|(_, next)| next.0).min().unwrap_or(ZERO).clone();
        // Newton's method. The excess is convex in the offset, and has a kink for each link at most.
        for round in 0..turn.links.len() + 3 {
            let (drift, leaving) = self.drift(turn, &offset);
            let excess = drift + &residual;
            if excess.is_zero() || excess.is_negative() && (round > 0 || !leaving.is_positive()) {
                let limit = Limit::Finite { offset, guess };
                if limit.covers(&self.top) {
                    break;
                }
                return Ok((limit, excess.is_negative()));
            } else if leaving.is_positive() {
                offset += excess.div_ceil(&leaving);
            }
        }
        Ok((self.top.clone(), true))
    }

    /// The guess whose residual has no constant and no linear term, up to rounding down.
    pub(crate) fn tangent(&self, turn: Turn) -> Vec<BigInt> {
        let (axes, weights) = (&self.grid.axes, &self.frame.weights);
        let first = turn.exits().next().map_or(&[][..], |(_, next)| next.1);
        if axes.is_empty() {
            return Vec::new();
        }
        let [mut rise, mut total] = [(); 2].map(|()| vec![BigInt::ZERO; 1 + axes.len()]);
        let add = |sum: &mut [BigInt], weight: &Enclosure, function: &[BigInt]| {
            for (powers, n) in weight.terms.iter().filter(|_| !function.is_empty()) {
                match powers[..] {
                    [] => sum.iter_mut().zip(function).for_each(|(sum, it)| *sum += n * it),
                    [(parameter, 1)] => {
                        if let Ok(at) = axes.binary_search(&(parameter as usize)) {
                            sum[1 + at] += n * &function[0];
                        }
                    }
                    _ => {}
                }
            }
        };
        for (at, (link, (_, next))) in turn.exits().enumerate() {
            add(&mut total, &weights[link.weight], &[BigInt::from(1)]);
            if at > 0 {
                add(&mut rise, &weights[link.weight], &difference(next, first));
            }
        }
        if matches!(self.gain, Gain::Reward) {
            add(&mut rise, &weights[turn.row.gain], &[self.unit()]);
        }
        if !total[0].is_positive() {
            return first.to_vec();
        }
        let centre = rise[0].div_floor(&total[0]);
        let slopes =
            (1..rise.len()).map(|at| (&rise[at] - &centre * &total[at]).div_floor(&total[0]));
        let all = [centre.clone()].into_iter().chain(slopes).enumerate();
        all.map(|(at, number)| number + first.get(at).unwrap_or(ZERO)).collect()
    }

    /// A limit that is at least that of each link of a choice, or that of one if one is enough.
    pub(super) fn chosen(&self, row: &Row, list: &[Limit]) -> Limit {
        let limits = row.links.iter().map(|link| &list[link.target]);
        let height = |limit: &&Limit| match limit {
            Limit::Infinite => (0, BigInt::ZERO),
            Limit::Finite { offset, guess } => (1, offset + guess.first().unwrap_or(ZERO)),
            Limit::Unbounded => (2, BigInt::ZERO),
        };
        let best = match self.for_all_schedulers {
            true => limits.clone().max_by_key(height),
            false => limits.clone().min_by_key(height),
        };
        let Some(Limit::Finite { guess, .. }) = best.filter(|_| self.for_all_schedulers) else {
            return best.map_or(Limit::Unbounded, Limit::clone);
        };
        let above = limits.filter_map(Limit::parts).map(|(offset, other)| {
            let rise = difference(other, guess);
            offset + rise.first().unwrap_or(ZERO) + swing(&rise)
        });
        Limit::Finite { offset: above.max().unwrap_or_default(), guess: guess.clone() }
    }
}
