//! The certificate format and its checker. `docs/certificates.md` defines the format and proves
//! that the conditions imply the verdict.
//!
//! The checker takes a model, its constraints, an objective, a bound and a domain from
//! [`model`](crate::model), and uses nothing of the transformations, the estimates or the
//! refinement. All its arithmetic is on num-bigint's integers and num-rational's fractions.
//!
//! | Module | What it checks |
//! | --- | --- |
//! | [`read`] | the bytes are in the format, and within its limits |
//! | [`quotient`] | the block map keeps the value at every well-defined point |
//! | [`cover`] | the leaves cover the region |
//! | [`frame`], [`monomials`], [`bernstein`] | nothing: they enclose polynomials on a box |
//! | [`leaf`] | the numbers of a leaf bound the value on its box |
//!
//! [`write`](mod@write) is no part of the checker.

mod bernstein;
mod cover;
mod exact;
mod frame;
mod leaf;
mod monomials;
mod quotient;
mod read;
mod write;

use std::io::BufRead;

pub(crate) use cover::{Cover, Side};
pub(crate) use exact::{Fraction, fraction};
pub(crate) use frame::Frame;
pub(crate) use leaf::{Judge, Leaf, Limit};
pub(crate) use monomials::Monomials;
pub(crate) use quotient::{DEAD, GOAL, NO_BLOCK, Quotient};
pub(crate) use write::Encoder;

use crate::error::Error;
use crate::model::{Bound, Model, Objective, Range};
use crate::watch;
use read::{Claimed, Reader, TreeItem};

/// Why a check did not end in acceptance.
#[derive(Debug)]
pub(crate) enum Fault {
    /// The certificate proves nothing.
    Rejected(String),
    /// The file could not be read.
    Io(std::io::Error),
    /// The check could not be made.
    Failed(Error),
}

pub(crate) type Checked<T> = Result<T, Fault>;

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl Fault {
    /// Puts the place of a rejection before its reason.
    fn at(self, place: impl std::fmt::Display) -> Self {
        match self {
            Self::Rejected(reason) => Self::Rejected(format!("{place}: {reason}")),
            other => other,
        }
    }
}

fn reject<T>(reason: impl Into<String>) -> Checked<T> {
    Err(Fault::Rejected(reason.into()))
}

/// What the caller wants proved or refuted.
#[derive(Clone, Copy)]
pub(crate) struct Statement<'a> {
    pub(crate) model: &'a Model,
    pub(crate) objective: &'a Objective,
    pub(crate) bound: &'a Bound,
    pub(crate) domain: &'a [Range],
}

/// What an accepted certificate proves.
pub(crate) enum Proved {
    Holds { leaves: u64 },
    Violated,
}

/// The states of the model that a certificate claims to be for.
pub(crate) fn state_count(file: impl BufRead) -> Option<usize> {
    Reader::open(file).and_then(Reader::state_count).ok()?.try_into().ok()
}

pub(crate) fn check(statement: Statement, file: impl BufRead) -> Checked<Proved> {
    let mut reader = Reader::open(file)?;
    let blocks = reader.blocks(statement.model)?;
    let quotient = Quotient::new(statement.model, statement.objective, &blocks)?;
    let proved = match reader.claimed(statement.domain.len())? {
        Claimed::Holds => Proved::Holds { leaves: check_tree(statement, &quotient, &mut reader)? },
        Claimed::Violated(point) => {
            let leaf = reader.leaf(quotient.rows.len(), point.len())?;
            check_witness(statement, &quotient, &point, &leaf)
                .map_err(|fault| fault.at("the witness"))?;
            Proved::Violated
        }
    };
    reader.close()?;
    Ok(proved)
}

/// Returns the number of leaves.
fn check_tree(
    statement: Statement,
    quotient: &Quotient,
    reader: &mut Reader<impl BufRead>,
) -> Checked<u64> {
    let (mut cover, mut monomials) = (Cover::new(statement.domain), Monomials::new());
    let mut leaves = 0;
    loop {
        watch::check()?;
        let leaf = match reader.tree_item(quotient.rows.len(), statement.domain.len())? {
            TreeItem::Cut { parameter, at } => {
                cover.cut(parameter, at)?;
                continue;
            }
            TreeItem::Empty => None,
            TreeItem::Bounded(leaf) => Some(leaf),
        };
        leaves += 1;
        let checked =
            Frame::new(quotient, cover.sides(), &mut monomials).and_then(|mut frame| match &leaf {
                Some(leaf) => Judge::new(&mut frame, statement.bound).check(leaf),
                None if frame.is_empty()? => Ok(()),
                None => reject("nothing rules out its points"),
            });
        checked.map_err(|fault| fault.at(format_args!("leaf {leaves}")))?;
        if !cover.advance() {
            return Ok(leaves);
        }
    }
}

/// The point is in the region and well-defined, and `leaf` proves the opposite bound there.
pub(crate) fn check_witness(
    statement: Statement,
    quotient: &Quotient,
    point: &[Fraction],
    leaf: &Leaf,
) -> Checked<()> {
    let (sides, mut monomials) = (cover::point_box(statement.domain, point)?, Monomials::new());
    let mut frame = Frame::new(quotient, &sides, &mut monomials)?;
    // On a point every enclosure is exact, so a constraint that is not ruled out is met.
    if frame.is_empty()? {
        return reject("it is not well-defined");
    }
    Judge::new(&mut frame, &statement.bound.negated()).check(leaf)
}
