//! The certificate format and its checker. `docs/certificates.md` defines the format and proves
//! that the conditions imply the verdict.
//!
//! The checker takes a model, its constraints, objectives, bounds and a domain from
//! [`model`](crate::model), and uses nothing of the transformations, the estimates or the
//! refinement. All its arithmetic is on num-bigint's integers and num-rational's fractions.
//!
//! | Module | What it checks |
//! | --- | --- |
//! | [`read`] | the bytes are in the format, and within its limits |
//! | [`polynomial`], [`span`], [`bernstein`] | nothing: they multiply polynomials, and enclose them on a box |
//! | [`chain`] | each step from the model to a simpler chain keeps the value |
//! | [`leaf`] | limits bound the value on a box |
//! | [`place`] | each item of a tree leaves no point out |
//! | this one | the trees are complete, and prove the statement |
//!
//! [`write`](mod@write) is no part of the checker.

mod bernstein;
pub(crate) mod chain;
mod exact;
pub(crate) mod leaf;
mod place;
mod polynomial;
mod read;
mod span;
mod write;

use std::io::BufRead;
use std::sync::Arc;

use num_integer::Integer;

use self::chain::Chain;
pub(crate) use self::exact::{Fraction, Room, compare, fraction};
use self::leaf::Claim;
pub(crate) use self::place::{End, Item, Met, Place, cut};
pub(crate) use self::polynomial::{Poly, Powers};
use self::read::Reader;
pub(crate) use self::read::{fault, tag};
pub(crate) use self::span::{Enclosure, Side, Sides, Span};
pub(crate) use self::write::Encoder;
use crate::error::Error;
use crate::model::{Bound, Constraints, Model, Objective, Range};
use crate::watch::{self, List};

/// The places that may wait for their turn.
pub(crate) const MAX_DEPTH: usize = 1 << 15;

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

pub(crate) fn reject<T>(reason: impl Into<String>) -> Checked<T> {
    Err(Fault::Rejected(reason.into()))
}

/// What is measured. It is no interval chain, no conditional probability, and no `X` with rates.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub(crate) model: &'a Model,
    pub(crate) objective: &'a Objective,
}

/// What the caller asks about.
pub(crate) struct Question<'a> {
    /// One for each property of a conjunction, with its bound. There is at least one.
    pub(crate) parts: Vec<(Subject<'a>, Option<&'a Bound>)>,
    /// Those of all parts.
    pub(crate) constraints: Vec<&'a Constraints>,
    pub(crate) domain: &'a [Range],
    pub(crate) room: Room,
}

/// A number, or `None` for infinity.
pub(crate) type Extended = Option<Fraction>;

/// What an accepted certificate proves.
pub(crate) enum Proved {
    Holds,
    Violated,
    Optimum {
        is_maximum: bool,
        /// No well-defined point has a better value. `None` if there is no such point.
        bound: Option<Extended>,
        /// A well-defined point, whose value is no worse than the number.
        witness: Option<(Extended, Vec<Fraction>)>,
    },
    /// Boxes whose insides are disjoint, each with the [`tag`] of its label.
    Partition(Vec<(u8, Sides)>),
}

impl Question<'_> {
    pub(crate) fn region(&self) -> Sides {
        let side = |it: &Range| Side {
            lo: fraction(&it.lower),
            hi: fraction(&it.upper),
            is_discrete: it.discrete,
        };
        self.domain.iter().map(side).map(Arc::new).collect()
    }

    /// The chain of a part, as the model has it.
    pub(crate) fn chain(&self, part: usize) -> Checked<Chain> {
        Chain::of(self.parts[part].0, &self.constraints, (&self.region(), self.room))
    }

    /// That the bound of a part holds, or that it fails.
    pub(crate) fn claim(&self, part: usize, holds: bool) -> Checked<Claim> {
        let (Subject { objective, .. }, Some(bound)) = self.parts[part] else {
            return Err(Error::invalid(
                "the property has `=?` where a bound such as `<=0.2` is needed",
            )
            .into());
        };
        Ok(Claim::of(objective, &if holds { bound.clone() } else { bound.negated() }))
    }

    /// The box that is `point`, if that lies in the region and is well-defined.
    pub(crate) fn witness(&self, chain: &Arc<Chain>, point: &[Fraction]) -> Checked<Place> {
        let mut place = Place { chain: chain.clone(), sides: self.region() };
        for (side, value) in place.sides.iter_mut().zip(point) {
            if !side.contains(value)
                || side.is_discrete && !value.numer().is_multiple_of(value.denom())
            {
                return reject("the witness lies outside the region");
            }
            *side = Arc::new(Side { lo: value.clone(), hi: value.clone(), ..**side });
        }
        for &constraint in &chain.constraints {
            if place.meets(constraint)? != Met::Everywhere {
                return reject("the witness is not well-defined");
            }
        }
        Ok(place)
    }
}

/// The states of the model that a certificate claims to be for.
pub(crate) fn state_count(file: impl BufRead) -> Option<usize> {
    Reader::open(file, 0, Room::new(None)).and_then(|mut it| it.natural()).ok()?.try_into().ok()
}

/// Also returns the number of leaves.
pub(crate) fn check(question: &Question, file: impl BufRead) -> Checked<(Proved, u64)> {
    let mut reader = Reader::open(file, question.domain.len(), question.room)?;
    reader.sizes(question.parts[0].0.model.state_count(), question.parts.len())?;
    let (mut chains, region) = (Vec::new(), question.region());
    for part in 0..question.parts.len() {
        let mut chain = question.chain(part)?;
        while let Some(step) = reader.first_step(chain.rows.len())? {
            chain.apply(&step, &region)?;
        }
        chains.push(Arc::new(chain));
    }
    let mut check = Check { question, reader, chains, leaves: 0 };
    let proved = check.statement(region)?;
    check.reader.close().map(|()| (proved, check.leaves))
}

struct Check<'a, R> {
    question: &'a Question<'a>,
    reader: Reader<R>,
    /// By part. Each has the value of its model at all well-defined points of the region.
    chains: Vec<Arc<Chain>>,
    leaves: u64,
}

impl<R: BufRead> Check<'_, R> {
    fn statement(&mut self, region: Sides) -> Checked<Proved> {
        match self.reader.statement()? {
            tag::HOLDS => self.holds(&region).map(|()| Proved::Holds),
            tag::VIOLATED => {
                let part = self.reader.part(self.chains.len())?;
                self.witness(part, &self.question.claim(part, false)?).map(|_| Proved::Violated)
            }
            tag::OPTIMUM if self.chains.len() == 1 => self.optimum(region),
            tag::PARTITION => self.partition(region),
            _ => reject("the file is damaged: the verdict is unknown"),
        }
    }

    fn holds(&mut self, sides: &Sides) -> Checked<()> {
        (0..self.chains.len())
            .try_for_each(|part| self.on_box(part, sides, Some(&self.question.claim(part, true)?)))
    }

    fn witness(&mut self, part: usize, claim: &Claim) -> Checked<Vec<Fraction>> {
        let point = self.reader.point()?;
        let place = self.question.witness(&self.chains[part], &point)?;
        self.tree(place, Some(claim)).map(|()| point)
    }

    fn optimum(&mut self, region: Sides) -> Checked<Proved> {
        let (objective, is_maximum) = (self.question.parts[0].0.objective, self.reader.flag()?);
        let claim =
            |is_upper, value: &Extended| Claim::new(objective, (is_upper, false), value.clone());
        let bound = self.reader.value()?;
        self.on_box(0, &region, bound.as_ref().map(|it| claim(is_maximum, it)).as_ref())?;
        let witness = match self.reader.value()? {
            Some(value) => Some((value.clone(), self.witness(0, &claim(!is_maximum, &value))?)),
            None => None,
        };
        Ok(Proved::Optimum { is_maximum, bound, witness })
    }

    fn partition(&mut self, region: Sides) -> Checked<Proved> {
        let (mut waiting, mut boxes) = (vec![region], Vec::new());
        while let Some(sides) = waiting.pop() {
            watch::claim(64 + 16 * sides.len())?;
            let label = self.reader.byte()?;
            match label {
                tag::UNKNOWN => continue,
                tag::CUT => {
                    let (parameter, at) = self.reader.cut()?;
                    if sides[parameter].is_point() {
                        return reject("a cut makes the same box twice");
                    }
                    wait(&mut waiting, cut(&sides, parameter, &at)?.into())?;
                    continue;
                }
                tag::HOLDS => self.holds(&sides)?,
                tag::VIOLATED => {
                    let part = self.reader.part(self.chains.len())?;
                    self.on_box(part, &sides, Some(&self.question.claim(part, false)?))?;
                }
                tag::ILL_DEFINED => self.on_box(0, &sides, None)?,
                _ => return reject("the file is damaged: a label is unknown"),
            }
            boxes.try_push((label, sides))?;
        }
        Ok(Proved::Partition(boxes))
    }

    fn on_box(&mut self, part: usize, sides: &Sides, claim: Option<&Claim>) -> Checked<()> {
        self.tree(Place { chain: self.chains[part].clone(), sides: sides.clone() }, claim)
    }

    /// It ends only when every place has had its turn.
    fn tree(&mut self, root: Place, claim: Option<&Claim>) -> Checked<()> {
        // With each place comes what the chains of those that wait for longer have left of the memory.
        let mut waiting = vec![(root, self.question.room)];
        while let Some((place, room)) = waiting.pop() {
            watch::check()?;
            let (item, leaf) = (self.reader.item(place.chain.rows.len())?, self.leaves + 1);
            let places = place.check(&item, claim).and_then(|()| place.after(&item));
            let places = places.map_err(|fault| fault.at(format_args!("leaf {leaf}")))?;
            self.leaves += u64::from(places.is_empty());
            let mut rooms = [room; 2];
            if let [_, later] = &places[..]
                && waiting.last().is_some_and(|it| !Arc::ptr_eq(&it.0.chain, &later.chain))
            {
                rooms[0].take(1, 8 * later.chain.bytes() as u64)?;
            }
            wait(&mut waiting, places.into_iter().zip(rooms).collect())?;
        }
        Ok(())
    }
}

/// The first of `new` is the next to leave.
pub(crate) fn wait<T>(waiting: &mut Vec<T>, new: Vec<T>) -> Checked<()> {
    waiting.extend(new.into_iter().rev());
    if waiting.len() > MAX_DEPTH + 1 {
        reject(format!("the tree is more than {MAX_DEPTH} cuts deep"))
    } else {
        Ok(())
    }
}
