//! Proves that the signed value does not fall where a parameter moves to one end of its side.
//!
//! Let `u` be a well-defined point, `v` the same with the parameter at that end, and `e > 0` their distance.
//! The signed values `V` at `v` solve the rows there. So at `u`, by the mean value theorem, they miss the
//! inequality of [the rule](super::judge) by `e` times a *local* term: the derivative of
//! `signed gain + sum_t w_t (V_t - V)` away from the end, in which only the gain and the weights vary. If limits `E`
//! pass the rule with those terms for gains, then `V + e E` passes it at `u`. Where `E <= 0`, that is at most `V`.
//!
//! `E` has no ground but strictness and ranks, and none at all where `V` may be infinite.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::frame::Frame;
use super::judge::{Gain, Judge, Limits};
use super::limit::{Grid, Limit, Sum, difference, swing};
use super::{Claim, Given};
use crate::certificate::chain::Shape;
use crate::certificate::{Checked, Enclosure, End, Sides, Span, reject};
use crate::watch::{Gather, List};

pub(crate) struct Trends {
    pub(crate) grid: Grid,
    /// For the signed values, and for their negatives.
    pub(crate) limits: [Vec<Given>; 2],
    /// Each with its `E`, which has no guesses.
    pub(crate) ends: Vec<(End, Vec<Given>)>,
}

impl Trends {
    pub(crate) fn check(&self, frame: &Frame, sides: &Sides, claim: &Claim) -> Checked<()> {
        let judge = claim.judge(frame, &self.grid);
        let opposite =
            Claim { is_upper: !claim.is_upper, ..claim.clone() }.judge(frame, &self.grid);
        let values = [judge.complete(&self.limits[0])?, opposite.complete(&self.limits[1])?];
        let flat = Grid { axes: Vec::new(), ..self.grid.clone() };
        for (end, given) in &self.ends {
            let terms = judge.local_terms(&values, sides, *end)?;
            let judge = judge.of_changes(&flat, &terms);
            if !judge.never_rises(&judge.complete(given)?.list) {
                return reject("the value may be worse away from a face");
            }
        }
        Ok(())
    }
}

impl<'a> Judge<'a> {
    pub(crate) fn of_changes(&self, grid: &'a Grid, terms: &'a [Option<BigInt>]) -> Self {
        let zero = Limit::constant(BigInt::ZERO);
        let dead = if self.dead.parts().is_some() { zero.clone() } else { Limit::Unbounded };
        let (never, top, gain) = (Limit::Unbounded, Limit::Unbounded, Gain::Listed(terms));
        Self { grid, gain, goal: zero, dead, never, top, ..self.clone() }
    }

    pub(crate) fn never_rises(&self, changes: &[Limit]) -> bool {
        let tops = self.frame.chain.starts.iter().map(|&start| changes[start].span());
        tops.into_iter().all(|span| span.is_some_and(|span| !span.1.is_positive()))
    }

    /// By node: an upper bound on twice the local term.
    pub(crate) fn local_terms(
        &self,
        values: &[Limits; 2],
        sides: &Sides,
        end: End,
    ) -> Checked<Vec<Option<BigInt>>> {
        let (slopes, away) =
            (self.derivatives(sides, end.parameter)?, if end.is_upper { -1 } else { 1 });
        let both = values[0].list.iter().zip(&values[1].list);
        let values = both.map(|(upper, lower)| self.on_face([upper, lower], end)).gather()?;
        let mut terms = Vec::new();
        'rows: for (row, own) in self.frame.rows.iter().zip(&values) {
            terms.try_push(None)?;
            let Some((own, own_width)) = own else { continue };
            let (mut sum, mut doubt) = (Sum::new(self.grid, self.frame.chain.room), BigInt::ZERO);
            for link in &row.links {
                let Some(slope) = &slopes[link.weight] else { continue };
                let Some((next, width)) = &values[link.target] else { continue 'rows };
                sum.add(
                    slope,
                    &if away > 0 { difference(next, own) } else { difference(own, next) },
                )?;
                // The derivatives of a distribution sum to 0, so any number will do for the node's own value.
                let width = if row.shape == Shape::Distribution {
                    width.clone()
                } else {
                    width + own_width
                };
                doubt += slope.lo.abs().max(slope.hi.abs()) * width;
            }
            slopes[row.gain].iter().try_for_each(|it| sum.add(it, &[self.unit() * 2 * away]))?;
            *terms.last_mut().unwrap_or(&mut None) =
                Some((sum.top() + doubt).div_ceil(self.frame.one(row)));
        }
        Ok(terms)
    }

    /// By weight, unless it is 0.
    fn derivatives(&self, sides: &Sides, parameter: usize) -> Checked<Vec<Option<Enclosure>>> {
        let (chain, mut list) = (self.frame.chain, Vec::new());
        let scaled = chain.scaled()?;
        let mut span = Span::new(sides, scaled.degree, self.grid.is_fine, chain.room)?;
        for (id, scale) in &scaled.weights {
            let slope =
                Some(chain.table[*id].derivative(parameter)).filter(|it| !it.terms.is_empty());
            list.try_push(slope.map(|slope| span.enclose(&slope, scale)).transpose()?)?;
        }
        Ok(list)
    }

    /// On the face, twice the signed value is within the number of the affine function.
    fn on_face(&self, limits: [&Limit; 2], end: End) -> Option<(Vec<BigInt>, BigInt)> {
        let [upper, lower] = limits.map(|limit| {
            let mut function = limit.function()?;
            for at in (1..function.len()).filter(|at| self.grid.axes[at - 1] == end.parameter) {
                let slope = std::mem::replace(&mut function[at], BigInt::zero());
                function[0] += if end.is_upper { slope } else { -slope };
            }
            Some(function)
        });
        let (upper, lower) = upper.zip(lower)?;
        let width = difference(&upper, &difference(&[], &lower));
        Some((difference(&upper, &lower), (&width[0] + swing(&width)).max(BigInt::ZERO)))
    }
}
