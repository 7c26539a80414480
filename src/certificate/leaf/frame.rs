//! The polynomials of a chain on one box, and what their ranges alone tell of a row.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::certificate::chain::{Chain, Link, Row, Shape};
use crate::certificate::{Checked, Enclosure, Sides, Span};
use crate::watch::List;

pub(crate) struct Frame<'a> {
    pub(crate) chain: &'a Chain,
    /// Their ids are positions in `weights`, and all those of one row have the same `one`.
    pub(crate) rows: &'a [Row],
    /// The ranges speak of well-defined points, so none starts below 0.
    pub(crate) weights: Vec<Enclosure>,
    is_nonzero: &'a [bool],
}

/// With which probability a row leads into a set of nodes, at the well-defined points of the box.
#[derive(PartialEq)]
pub(crate) enum Moves {
    Never,
    Perhaps,
    /// It is positive.
    Surely,
}

impl<'a> Frame<'a> {
    pub(crate) fn new(chain: &'a Chain, sides: &Sides, is_fine: bool) -> Checked<Self> {
        let (scaled, mut weights) = (chain.scaled()?, Vec::new());
        let mut span = Span::new(sides, scaled.degree, is_fine, chain.room)?;
        for (id, scale) in &scaled.weights {
            let enclosure = span.enclose(&chain.table[*id], scale)?;
            weights.try_push(Enclosure { lo: enclosure.lo.max(BigInt::zero()), ..enclosure })?;
        }
        Ok(Self { chain, rows: &scaled.rows, weights, is_nonzero: &scaled.is_nonzero })
    }

    pub(crate) fn one(&self, row: &Row) -> &BigInt {
        &self.weights[row.gain].one
    }

    /// Whether the ranges of some row admit nothing of its shape.
    pub(crate) fn is_empty(&self) -> bool {
        self.rows.iter().any(|row| {
            let ranges = || row.links.iter().map(|link| &self.weights[link.weight]);
            ranges().any(|range| range.lo > range.hi)
                || row.shape == Shape::Distribution
                    && (ranges().map(|range| &range.lo).sum::<BigInt>() > *self.one(row)
                        || ranges().map(|range| &range.hi).sum::<BigInt>() < *self.one(row))
        })
    }

    /// `links` are those of the row, or the one that a scheduler takes.
    pub(crate) fn moves(
        &self,
        row: &Row,
        links: &[Link],
        is_inside: impl Fn(usize) -> bool,
    ) -> Moves {
        if !links.iter().any(|link| is_inside(link.target)) {
            return Moves::Never;
        }
        let (mut may, mut must, mut other_lo, mut other_hi) =
            (false, false, BigInt::ZERO, BigInt::ZERO);
        for link in links {
            let range = &self.weights[link.weight];
            if is_inside(link.target) {
                may |= range.hi.is_positive();
                must |= range.lo.is_positive() || self.is_nonzero[link.weight];
            } else {
                (other_lo, other_hi) = (other_lo + &range.lo, other_hi + &range.hi);
            }
        }
        let (has_no_rest, has_rest) = match row.shape {
            Shape::Rates => (false, false),
            Shape::Shares => (false, !other_hi.is_positive()),
            _ => (other_lo >= *self.one(row), other_hi < *self.one(row)),
        };
        match () {
            () if !may || has_no_rest => Moves::Never,
            () if must || has_rest => Moves::Surely,
            () => Moves::Perhaps,
        }
    }
}
