//! The chain that a proof speaks of: rows of polynomials. It starts as the model, and steps change it.
//!
//! At each well-defined point, no weight or gain is negative, and each row is what its shape says. Every
//! step keeps that, and the value of each start.
//!
//! | Module | The chain |
//! | --- | --- |
//! | [`given`] | of a model |
//! | [`lump`] | of its blocks |
//! | [`rewrite`] | with other rows |
//! | [`variables`] | over other parameters |

mod given;
mod lump;
mod rewrite;
mod table;
mod variables;

use std::sync::OnceLock;

use num_bigint::BigInt;
use num_integer::Integer;
use smallvec::SmallVec;

pub(crate) use self::lump::{DEAD, GOAL, Image};
pub(crate) use self::rewrite::{Change, NamedRow, Pass, Rewrite};
pub(crate) use self::table::{Fact, Id, ONE, Table, ZERO};
pub(crate) use self::variables::Merge;
use super::{Checked, Poly, Room, Sides, reject};
use crate::model::{Demand, Kind};
use crate::watch::{self, Grow, IndexSet, List};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// A target. It has no links.
    Goal,
    /// No run from here meets a target or a mark, or earns what counts. It has no links.
    Dead,
    /// A scheduler takes one of the links, in no time. Each has the weight 1, and there is no gain.
    Choice,
    /// The weights sum to 1.
    Distribution,
    /// They sum to the pace.
    Shares,
    /// They have any sum. Where that is 0, a run stays for ever.
    Rates,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Link {
    pub(crate) target: usize,
    pub(crate) weight: Id,
}

pub(crate) type Links = SmallVec<[Link; 2]>;

/// What leaves a node. The weights and the gain are the model's, times the pace, which is positive.
#[derive(Clone, PartialEq)]
pub(crate) struct Row {
    pub(crate) shape: Shape,
    /// Whether it is a target within a window.
    pub(crate) is_marked: bool,
    pub(crate) gain: Id,
    pub(crate) pace: Id,
    /// To distinct nodes, ascending.
    pub(crate) links: Links,
}

impl Row {
    fn new(shape: Shape, gain: Id, links: Links) -> Self {
        Self { shape, is_marked: false, gain, pace: ONE, links }
    }

    /// Its weights, its gain and its pace.
    pub(crate) fn ids(&self) -> impl Iterator<Item = Id> + Clone {
        self.links.iter().map(|link| link.weight).chain([self.gain, self.pace])
    }

    fn ids_mut(&mut self) -> impl Iterator<Item = &mut Id> {
        let weights = self.links.iter_mut().map(|link| &mut link.weight);
        weights.chain([&mut self.gain, &mut self.pace])
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Constraint {
    pub(crate) id: Id,
    pub(crate) demand: Demand,
    /// It is this times divisors, none of which is 0 at a well-defined point.
    pub(crate) numerator: Id,
}

/// What is measured on a run.
#[derive(Clone)]
pub(crate) struct Measure {
    pub(crate) kind: Kind,
    pub(crate) is_probability: bool,
    pub(crate) is_continuous: bool,
}

impl Measure {
    /// Whether the value stays if a run takes more steps or fewer, or takes them at another pace.
    pub(crate) fn ignores_steps(&self) -> bool {
        matches!(self.kind, Kind::Reach | Kind::Time | Kind::Total)
    }

    /// Whether gains count only on a run that meets a target.
    pub(crate) fn needs_target(&self) -> bool {
        matches!(self.kind, Kind::Reach | Kind::Time)
    }
}

/// The rows once more, with one scale for all polynomials of a row.
#[derive(Clone)]
pub(crate) struct Scaled {
    /// Their ids are positions in `weights`.
    pub(crate) rows: Vec<Row>,
    pub(crate) weights: IndexSet<(Id, BigInt)>,
    /// By weight: whether it is known not to be 0.
    pub(crate) is_nonzero: Vec<bool>,
    /// The highest of all weights and constraints.
    pub(crate) degree: u64,
}

/// A change of the chain that leaves its parameters as they are.
pub(crate) enum Step {
    /// Gives the next name to a polynomial over names.
    Name(Poly),
    /// By node.
    Lump(Vec<Image>),
    Rewrite(Rewrite),
}

#[derive(Clone)]
pub(crate) struct Chain {
    pub(crate) table: Table,
    pub(crate) rows: Vec<Row>,
    pub(crate) starts: Vec<usize>,
    /// A point of the box is well-defined if it meets them all.
    pub(crate) constraints: Vec<Constraint>,
    /// The polynomials that the file can name. The parameters come first.
    pub(crate) names: Vec<Id>,
    pub(crate) measure: Measure,
    pub(crate) room: Room,
    scaled: OnceLock<Scaled>,
}

impl Chain {
    pub(crate) fn apply(&mut self, step: &Step, sides: &Sides) -> Checked<()> {
        self.scaled.take();
        match step {
            Step::Name(outer) => {
                outer.powers().try_for_each(|(name, _)| self.named(name).map(drop))?;
                let id = self.table.compose(outer, &self.names, sides)?;
                Ok(self.names.try_push(id)?)
            }
            Step::Lump(images) => self.lump(images),
            Step::Rewrite(rewrite) => self.rewrite(rewrite, sides),
        }
    }

    pub(crate) fn named(&self, name: usize) -> Checked<Id> {
        self.names.get(name).map_or_else(|| reject("a polynomial has no such name"), |&id| Ok(id))
    }

    /// `clone`, which can fail.
    pub(crate) fn copy(&self) -> Checked<Self> {
        watch::claim(self.bytes())?;
        Ok(Self { scaled: OnceLock::new(), ..self.clone() })
    }

    pub(super) fn bytes(&self) -> usize {
        let links: usize = self.rows.iter().map(|row| 8 + row.links.len()).sum();
        32 * (links + self.names.len()) + self.table.bytes()
    }

    /// From now on, only the points that meet this count.
    pub(super) fn constrain(&mut self, poly: Poly, demand: Demand) -> Checked<()> {
        self.constrain_product(poly.clone(), poly, demand)
    }

    fn constrain_product(&mut self, numerator: Poly, poly: Poly, demand: Demand) -> Checked<()> {
        self.scaled.take();
        if demand == Demand::Zero {
            let negated = self.table.intern(poly.negated())?;
            self.table.assume(negated, Fact::NonNegative)?;
        }
        let (id, numerator) = (self.table.intern(poly)?, self.table.intern(numerator)?);
        let fact = if demand == Demand::NonZero { Fact::NonZero } else { Fact::NonNegative };
        self.table.assume(id, fact)?;
        Ok(self.constraints.try_push(Constraint { id, demand, numerator })?)
    }

    /// Sorts the links of a row, adds up those into one node, and drops those that are 0.
    fn tidy(&mut self, mut row: Row) -> Checked<Row> {
        watch::claim(64 + 32 * row.links.len())?;
        // Even one that is 0 at the model's points would count elsewhere after a merge, where a value
        // could then exceed 1.
        if row.gain != ZERO && self.measure.is_probability && self.measure.kind != Kind::LongRun {
            return reject("a row has a gain, and a probability is asked");
        }
        let mut given = std::mem::take(&mut row.links);
        given.sort_unstable_by_key(|link| link.target);
        for parallel in given.chunk_by(|a, b| a.target == b.target) {
            let weight = match row.shape {
                Shape::Choice => ONE,
                _ => self.table.sum(parallel.iter().map(|link| link.weight))?,
            };
            row.links.extend((weight != ZERO).then_some(Link { weight, ..parallel[0] }));
        }
        Ok(row)
    }

    /// [`Self::tidy`], for a row in which nothing is negative.
    fn admit(&mut self, row: Row) -> Checked<Row> {
        let row = self.tidy(row)?;
        row.ids().try_for_each(|id| self.table.assume(id, Fact::NonNegative))?;
        Ok(row)
    }

    pub(crate) fn scaled(&self) -> Checked<&Scaled> {
        if let Some(scaled) = self.scaled.get() {
            return Ok(scaled);
        }
        let (mut rows, mut weights) = (Vec::new(), IndexSet::default());
        for row in &self.rows {
            let scales = row.ids().map(|id| &self.table[id].scale);
            let scale = scales.fold(BigInt::from(1), |lcm, scale| lcm.lcm(scale));
            watch::claim((2 + row.links.len()) * (64 + scale.bits() as usize / 8))?;
            weights.room_for(2 + row.links.len())?;
            let mut row = row.clone();
            row.ids_mut().for_each(|id| *id = weights.insert_full((*id, scale.clone())).0);
            rows.try_push(row)?;
        }
        let ids = weights.iter().map(|weight| weight.0);
        let is_nonzero = ids.clone().map(|id| self.table.knows(id, Fact::NonZero)).collect();
        let all = ids.chain(self.constraints.iter().map(|constraint| constraint.id));
        let degree = all.map(|id| self.table[id].degree()).max().unwrap_or(0);
        Ok(self.scaled.get_or_init(|| Scaled { rows, weights, is_nonzero, degree }))
    }
}
