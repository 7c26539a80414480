//! Reads both formats. No count in the file decides the size of an allocation, and every parameter and
//! node that it returns exists, except in the rows of a step.

use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use flate2::bufread::GzDecoder;
use num_bigint::{BigInt, Sign};
use num_traits::{Signed, Zero};

use super::chain::{Change, DEAD, GOAL, Image, Link, Merge, NamedRow, Pass, Rewrite, Step};
use super::exact::MAX_MADE_BITS;
use super::leaf::{Given, Grid, Leaf, Limit, Trends};
use super::polynomial::{MAX_DEGREE, degree};
use super::{Checked, End, Extended, Fault, Fraction, Item, Poly, Powers, Room, reject};
use crate::watch::List;

pub(super) const MAGIC: &[u8; 20] = b"paralift certificate";
pub(super) const VERSION: u8 = 2;
/// The bits of an integer in a leaf.
const MAX_BITS: u64 = 1 << 20;
/// The bits of the numerator and of the denominator of a witness's coordinate.
const MAX_POINT_BITS: u64 = 1 << 17;
/// The same for a cut.
const MAX_CUT_BITS: u64 = 1 << 12;

/// The bytes that tell the alternatives of the grammar apart.
pub(crate) mod tag {
    /// Statements. The first two are also labels.
    pub(crate) const HOLDS: u8 = 0;
    pub(crate) const VIOLATED: u8 = 1;
    pub(crate) const OPTIMUM: u8 = 2;
    pub(crate) const PARTITION: u8 = 3;
    /// Further labels, beside [`CUT`].
    pub(crate) const ILL_DEFINED: u8 = 3;
    pub(crate) const UNKNOWN: u8 = 4;

    /// Items. The first also ends a list of steps.
    pub(crate) const EMPTY: u8 = 0;
    pub(crate) const BOUNDED: u8 = 1;
    pub(crate) const CUT: u8 = 2;
    pub(crate) const ENDS: u8 = 3;
    pub(crate) const TRENDS: u8 = 4;
    pub(crate) const FACE: u8 = 5;
    pub(crate) const CHARTS: u8 = 6;
    pub(crate) const MERGE: u8 = 7;
    pub(crate) const NAME: u8 = 8;
    pub(crate) const LUMP: u8 = 9;
    pub(crate) const REWRITE: u8 = 10;

    /// Limits.
    pub(crate) const UNBOUNDED: u8 = 0;
    pub(crate) const INFINITE: u8 = 1;
    pub(crate) const CONSTANT: u8 = 2;
    pub(crate) const AFFINE: u8 = 3;
}

pub(super) struct Reader<R> {
    stream: R,
    /// In format 1: what it has in other places than format 2, or leaves out.
    old: Option<Old>,
    parameters: usize,
    /// Each item starts with the first, and the second is what is left of that.
    rooms: [Room; 2],
}

/// How far a file of format 1 is read.
#[derive(Clone, Copy, PartialEq)]
enum Old {
    BeforeBlocks,
    InTree,
    AfterWitness,
}

pub(crate) fn fault(cause: io::Error) -> Fault {
    match cause.kind() {
        _ if cause.raw_os_error().is_some() => Fault::Io(cause),
        ErrorKind::UnexpectedEof => Fault::Rejected("the file is cut short".into()),
        _ => Fault::Rejected(format!("the file is damaged: {cause}")),
    }
}

fn damaged<T>(what: &str) -> Checked<T> {
    reject(format!("the file is damaged: {what}"))
}

impl<R: BufRead> Reader<BufReader<GzDecoder<R>>> {
    pub(super) fn open(mut file: R, parameters: usize, room: Room) -> Checked<Self> {
        let mut head = [0; MAGIC.len() + 1];
        file.read_exact(&mut head).map_err(fault)?;
        let old = match head.strip_prefix(MAGIC) {
            Some([1]) => Some(Old::BeforeBlocks),
            Some([VERSION]) => None,
            Some(&[other]) => {
                return reject(format!(
                    "the file has format version {other}, and this paralift reads those up to {VERSION}"
                ));
            }
            _ => return reject("the file is not a certificate"),
        };
        Ok(Self { old, ..Self::new(BufReader::new(GzDecoder::new(file)), parameters, room) })
    }

    /// Reads on to the checksum, which must be the last thing in the file.
    pub(super) fn close(&mut self) -> Checked<()> {
        let is_over = self.stream.fill_buf().map_err(fault)?.is_empty()
            && self.stream.get_mut().get_mut().fill_buf().map_err(fault)?.is_empty();
        if is_over { Ok(()) } else { damaged("it goes on after the proof") }
    }
}

impl<R: Read> Reader<R> {
    pub(super) fn new(stream: R, parameters: usize, room: Room) -> Self {
        Self { stream, old: None, parameters, rooms: [room; 2] }
    }

    pub(super) fn sizes(&mut self, states: usize, parts: usize) -> Checked<()> {
        let (given, parameters) = ((self.natural()?, self.natural()?), self.parameters);
        if given != (states as u64, parameters as u64) {
            return reject(format!(
                "it is for a model of {} states and {} parameters, \
                 and this one has {states} and {parameters}",
                given.0, given.1
            ));
        }
        match if self.old.is_some() { 1 } else { self.natural()? } {
            given if given == parts as u64 => Ok(()),
            given => {
                reject(format!("it is for {given} bounds at once, and the property has {parts}"))
            }
        }
    }

    /// One of the steps that come before the statement, or `None` after the last.
    pub(super) fn first_step(&mut self, nodes: usize) -> Checked<Option<Step>> {
        if self.old.is_none() {
            return match self.item(nodes)? {
                Item::Step(step) => Ok(Some(step)),
                Item::Empty => Ok(None),
                _ => damaged("a step is of no known kind"),
            };
        } else if self.old.replace(Old::InTree) != Some(Old::BeforeBlocks) {
            return Ok(None);
        }
        let block = |this: &mut Self| this.below(nodes + 3, "a block is out of range");
        let image =
            |this: &mut Self| Ok(block(this)?.checked_sub(1).map_or(Image::None, Image::Block));
        Ok(Some(Step::Lump(self.repeat(nodes, image)?)))
    }

    pub(super) fn statement(&mut self) -> Checked<u8> {
        let last = if self.old.is_some() { tag::VIOLATED } else { tag::PARTITION };
        Ok(self.below(usize::from(last) + 1, "the verdict is unknown")? as u8)
    }

    pub(super) fn part(&mut self, parts: usize) -> Checked<usize> {
        if self.old.is_some() { Ok(0) } else { self.below(parts, "the property has no such part") }
    }

    pub(super) fn point(&mut self) -> Checked<Vec<Fraction>> {
        (self.old, self.rooms[1]) = (self.old.and(Some(Old::AfterWitness)), self.rooms[0]);
        self.repeat(self.parameters, |this| this.fraction(MAX_POINT_BITS))
    }

    pub(super) fn value(&mut self) -> Checked<Option<Extended>> {
        match self.below(3, "a value is of no known kind")? {
            0 => Ok(None),
            1 => Ok(Some(None)),
            _ => Ok(Some(Some(self.fraction(MAX_CUT_BITS)?))),
        }
    }

    pub(super) fn cut(&mut self) -> Checked<(usize, Fraction)> {
        self.rooms[1] = self.rooms[0];
        Ok((self.below(self.parameters, "a cut has no parameter")?, self.fraction(MAX_CUT_BITS)?))
    }

    /// For a chain of so many nodes.
    pub(super) fn item(&mut self, nodes: usize) -> Checked<Item> {
        self.rooms[1] = self.rooms[0];
        let kind = if self.old == Some(Old::AfterWitness) { tag::BOUNDED } else { self.byte()? };
        Ok(match kind {
            tag::EMPTY => Item::Empty,
            tag::BOUNDED => Item::Bounded(self.leaf(nodes)?),
            tag::CUT => self.cut().map(|(parameter, at)| Item::Cut(parameter, at))?,
            _ if self.old.is_some() => return damaged("a part of the tree is of no known kind"),
            tag::ENDS => Item::Ends(self.parameter()?),
            tag::TRENDS => {
                let grid = self.grid()?;
                let limits =
                    [self.given(nodes, grid.axes.len())?, self.given(nodes, grid.axes.len())?];
                let ends = self.list(|this| Ok((this.end()?, this.given(nodes, 0)?)))?;
                Item::Trends(Trends { grid, limits, ends })
            }
            tag::FACE => Item::Face(self.end()?),
            tag::CHARTS => Item::Charts([self.end()?, self.end()?]),
            tag::MERGE => {
                let (parameter, function) = (self.parameter()?, self.index()?);
                Item::Merge(Merge { parameter, function, weights: self.list(Self::index)? })
            }
            tag::NAME => Item::Step(Step::Name(self.polynomial()?)),
            tag::LUMP => Item::Step(Step::Lump(self.images(nodes)?)),
            tag::REWRITE => {
                let (added, changes) = (self.list(Self::row)?, self.list(Self::change)?);
                Item::Step(Step::Rewrite(Rewrite { added, changes }))
            }
            _ => return damaged("a part of the tree is of no known kind"),
        })
    }

    fn leaf(&mut self, nodes: usize) -> Checked<Leaf> {
        let grid = self.grid()?;
        let (axes, mut next) = (grid.axes.len(), 0..);
        if self.old.is_some() {
            let limits = self.repeat(nodes, |this| this.limit(next.next().unwrap_or(0), axes))?;
            return Ok(Leaf { grid, limits, biases: Vec::new(), multipliers: Vec::new() });
        }
        let (limits, biases) = (self.given(nodes, axes)?, self.given(nodes, axes)?);
        let multipliers = self.list(|this| Ok((this.index()?, this.fraction(MAX_CUT_BITS)?)))?;
        Ok(Leaf { grid, limits, biases, multipliers })
    }

    fn grid(&mut self) -> Checked<Grid> {
        let denominator = self.denominator(MAX_BITS)?;
        let count = self.below(self.parameters + 1, "a leaf has too many axes")?;
        let axes =
            self.repeat(count, |this| this.below(this.parameters, "an axis is no parameter"))?;
        Ok(Grid { denominator, axes, is_fine: self.old.is_some() || self.flag()? })
    }

    /// For distinct nodes.
    fn given(&mut self, nodes: usize, axes: usize) -> Checked<Vec<Given>> {
        let mut next = 0;
        self.list(|this| {
            next += 1 + this.below(nodes - next, "a limit is of no state")?;
            this.limit(next - 1, axes)
        })
    }

    fn limit(&mut self, node: usize, axes: usize) -> Checked<Given> {
        let rank = self.natural()?;
        let limit = match self.byte()? {
            tag::UNBOUNDED => Limit::Unbounded,
            tag::INFINITE => Limit::Infinite,
            kind @ (tag::CONSTANT | tag::AFFINE) => {
                let (offset, length) =
                    (self.integer(MAX_BITS)?, if kind == tag::AFFINE { 1 + axes } else { 0 });
                Limit::Finite { offset, guess: self.repeat(length, |this| this.integer(MAX_BITS))? }
            }
            _ => return damaged("a limit is of no known kind"),
        };
        Ok(Given { node, rank, limit })
    }

    /// Each block is told by its distance from the last one that was neither the goal nor dead.
    fn images(&mut self, nodes: usize) -> Checked<Vec<Image>> {
        let mut last = DEAD;
        self.repeat(nodes, |this| {
            Ok(match this.natural()? {
                0 => Image::None,
                1 => Image::Relay,
                2 => Image::Block(GOAL),
                3 => Image::Block(DEAD),
                code => {
                    last = moved(last, code - 4, nodes + 2)?;
                    Image::Block(last)
                }
            })
        })
    }

    fn change(&mut self) -> Checked<Change> {
        let mut last = 0;
        let passes = self.list(|this| {
            last = moved(last, this.natural()?, usize::MAX)?;
            Ok(Pass { node: last, held: this.list(Self::index)? })
        })?;
        Ok(Change { passes, scale: self.index()?.checked_sub(1), row: self.row()? })
    }

    fn row(&mut self) -> Checked<NamedRow> {
        let (gain, mut last) = (self.index()?, 0);
        let links = self.list(|this| {
            last = moved(last, this.natural()?, usize::MAX)?;
            Ok(Link { target: last, weight: this.index()? })
        })?;
        Ok(NamedRow { gain, links })
    }

    fn polynomial(&mut self) -> Checked<Poly> {
        let scale = self.denominator(MAX_MADE_BITS)?;
        let terms = self.list(|this| {
            let power = |this: &mut Self| Ok((this.index()? as u32, this.index()? as u32));
            let powers = Powers::from(this.list(power)?);
            let is_tidy = powers.is_sorted_by(|a, b| a.0 < b.0) && powers.iter().all(|it| it.1 > 0);
            if !is_tidy || degree(&powers) > MAX_DEGREE {
                return damaged("a term is not in its form");
            }
            Ok((powers, this.integer(MAX_MADE_BITS)?))
        })?;
        Ok(Poly::new(terms, scale))
    }

    fn end(&mut self) -> Checked<End> {
        Ok(End { parameter: self.parameter()?, is_upper: self.flag()? })
    }

    fn parameter(&mut self) -> Checked<usize> {
        self.below(self.parameters, "a parameter is out of range")
    }

    /// After the count.
    fn list<T>(&mut self, mut read: impl FnMut(&mut Self) -> Checked<T>) -> Checked<Vec<T>> {
        let count = self.index()?;
        self.repeat(count, |this| this.rooms[1].take(1, 0).and_then(|()| read(this)))
    }

    fn repeat<T>(
        &mut self,
        count: usize,
        mut read: impl FnMut(&mut Self) -> Checked<T>,
    ) -> Checked<Vec<T>> {
        let mut list = Vec::new();
        for step in 0..count {
            crate::watch::poll(step)?;
            list.try_push(read(self)?)?;
        }
        Ok(list)
    }

    pub(super) fn byte(&mut self) -> Checked<u8> {
        let mut byte = [0];
        self.stream.read_exact(&mut byte).map_err(fault)?;
        Ok(byte[0])
    }

    pub(super) fn flag(&mut self) -> Checked<bool> {
        Ok(self.below(2, "a flag is neither 0 nor 1")? == 1)
    }

    /// Digits to the base 128, the lowest first.
    fn digits(&mut self, most: u64) -> Checked<smallvec::SmallVec<[u8; 16]>> {
        let mut digits = smallvec::SmallVec::new();
        for _ in 0..most {
            let byte = self.byte()?;
            digits.push(byte & 0x7f);
            if byte < 0x80 {
                return Ok(digits);
            }
        }
        reject("a number is too long")
    }

    /// Below 2^63.
    pub(super) fn natural(&mut self) -> Checked<u64> {
        Ok(self.digits(9)?.iter().rev().fold(0, |high, &digit| high << 7 | u64::from(digit)))
    }

    fn index(&mut self) -> Checked<usize> {
        self.below(u32::MAX as usize, "a count or a name is too large")
    }

    fn below(&mut self, limit: usize, complaint: &str) -> Checked<usize> {
        match usize::try_from(self.natural()?) {
            Ok(number) if number < limit => Ok(number),
            _ => damaged(complaint),
        }
    }

    fn integer(&mut self, most_bits: u64) -> Checked<BigInt> {
        let digits = self.digits(most_bits.div_ceil(7))?;
        let mantissa = BigInt::from_radix_le(Sign::Plus, &digits, 128).unwrap_or_default();
        let tail = if mantissa.is_zero() { 0 } else { self.natural()? };
        let (shift, is_negative) = (tail / 2, tail % 2 == 1);
        if mantissa.bits() + shift > most_bits {
            return reject("a number is too long");
        }
        self.rooms[1].take(1, mantissa.bits() + shift)?;
        Ok(if is_negative { -(mantissa << shift) } else { mantissa << shift })
    }

    fn denominator(&mut self, most_bits: u64) -> Checked<BigInt> {
        let number = self.integer(most_bits)?;
        if number.is_positive() { Ok(number) } else { damaged("a denominator is not positive") }
    }

    fn fraction(&mut self, most_bits: u64) -> Checked<Fraction> {
        Ok(Fraction::new_raw(self.integer(most_bits)?, self.denominator(most_bits)?))
    }
}

/// An even code moves up by its half, and an odd one down by its half and one more.
fn moved(from: usize, code: u64, end: usize) -> Checked<usize> {
    let distance = usize::try_from(code.div_ceil(2)).unwrap_or(usize::MAX);
    let to = if code.is_multiple_of(2) {
        from.checked_add(distance)
    } else {
        from.checked_sub(distance)
    };
    to.filter(|&to| to < end).map_or_else(|| damaged("a block is out of range"), Ok)
}
