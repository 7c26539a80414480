//! Whether limits meet a claim, if need be with multiples of affine constraints added.

use num_bigint::BigInt;

use super::rounding::nearest;
use crate::certificate::leaf::{Claim, Frame, Grid, Limit};
use crate::certificate::{Checked, Fraction, Sides, Span};
use crate::estimate::least_multiplier;
use crate::watch::filled;

/// Names of polynomials, each with a factor.
type Multipliers = Vec<(usize, Fraction)>;

/// A claim on a box.
pub(super) struct Goal<'a> {
    pub(super) claim: &'a Claim,
    pub(super) frame: &'a Frame<'a>,
    pub(super) sides: &'a Sides,
    pub(super) planes: &'a [usize],
    pub(super) threshold: f64,
}

impl Goal<'_> {
    /// Those with which the limits meet the claim, if any. And about how far they are from that without.
    pub(super) fn multipliers(
        &self,
        grid: &Grid,
        limits: &[Limit],
    ) -> Checked<(Option<Multipliers>, f64)> {
        let top = |limit: &Limit| match limit {
            Limit::Infinite => f64::NEG_INFINITY,
            _ => limit.span().map_or(f64::INFINITY, |span| nearest(&span.1, &grid.denominator)),
        };
        let starts = self.frame.chain.starts.iter().map(|&start| &limits[start]);
        let order = |a: &&Limit, b: &&Limit| top(a).total_cmp(&top(b));
        let start =
            if self.claim.for_all_starts { starts.max_by(order) } else { starts.min_by(order) };
        let is_met = |multipliers: &[_]| {
            self.claim.is_met((self.frame, self.sides), (grid, multipliers), limits)
        };
        let miss = start.map_or(f64::INFINITY, top) - self.threshold;
        if is_met(&[])? {
            return Ok((Some(Vec::new()), miss));
        }
        let guess = start.and_then(Limit::parts).map_or(&[][..], |parts| parts.1);
        let multipliers = self.tilts(grid, guess)?;
        Ok(((!multipliers.is_empty() && is_met(&multipliers)?).then_some(multipliers), miss))
    }

    /// Each multiplier in turn makes the largest value of the sum least.
    fn tilts(&self, grid: &Grid, guess: &[BigInt]) -> Checked<Multipliers> {
        let (chain, mut slopes, mut found) =
            (self.frame.chain, filled(0.0, self.sides.len())?, Vec::new());
        grid.axes
            .iter()
            .zip(guess.iter().skip(1))
            .for_each(|(&at, it)| slopes[at] = nearest(it, &grid.denominator));
        let mut span = Span::new(self.sides, 1, false, chain.room)?;
        for &name in self.planes.iter().filter(|_| !guess.is_empty()) {
            let plane = &chain.table[chain.names[name]];
            let plane = span.enclose(plane, &plane.scale)?;
            let terms = plane.terms.iter().map(|(powers, n)| {
                (powers.first().map(|it| it.0 as usize), nearest(n, &plane.one))
            });
            let height = terms.clone().filter(|term| term.0.is_none()).map(|term| term.1).sum();
            let normal = Vec::from_iter(terms.filter_map(|(at, slope)| Some((at?, slope))));
            let mut kinks = Vec::from_iter(
                normal.iter().map(|&(at, slope)| (-slopes[at] / slope, slope.abs())),
            );
            let multiplier = least_multiplier(height, &mut kinks);
            if let Some(exact) = Fraction::from_float(multiplier).filter(|_| multiplier > 0.0) {
                normal.iter().for_each(|&(at, slope)| slopes[at] += multiplier * slope);
                found.push((name, exact));
            }
        }
        Ok(found)
    }
}
