//! Reads format version 1. No count in the file decides the size of an allocation: the model does.

use std::io::{self, BufRead, BufReader, ErrorKind};

use flate2::bufread::GzDecoder;
use num_bigint::{BigInt, Sign};
use num_traits::{Signed, Zero};

use super::exact::Room;
use super::{Checked, Fault, Fraction, Leaf, Limit, reject};
use crate::model::Model;
use crate::watch::{self, Grow};

pub(super) const MAGIC: &[u8; 20] = b"paralift certificate";
pub(super) const VERSION: u8 = 1;
/// The bits of an integer in a leaf.
pub(super) const MAX_BITS: u64 = 1 << 20;
/// The bits of the numerator and of the denominator of a witness's coordinate.
pub(super) const MAX_POINT_BITS: u64 = 1 << 17;
/// The same for a cut.
pub(super) const MAX_CUT_BITS: u64 = 1 << 12;

/// The bytes that tell the alternatives of the grammar apart.
pub(super) mod tag {
    pub(crate) const HOLDS: u8 = 0;
    pub(crate) const VIOLATED: u8 = 1;

    pub(crate) const EMPTY: u8 = 0;
    pub(crate) const BOUNDED: u8 = 1;
    pub(crate) const CUT: u8 = 2;

    pub(crate) const UNBOUNDED: u8 = 0;
    pub(crate) const INFINITE: u8 = 1;
    pub(crate) const CONSTANT: u8 = 2;
    pub(crate) const AFFINE: u8 = 3;
}

pub(super) enum Claimed {
    Holds,
    Violated(Vec<Fraction>),
}

pub(super) enum TreeItem {
    Empty,
    Bounded(Leaf),
    Cut { parameter: usize, at: Fraction },
}

pub(super) struct Reader<R>(pub(super) R);

fn fault(cause: io::Error) -> Fault {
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
    pub(super) fn open(mut file: R) -> Checked<Self> {
        let mut head = [0; MAGIC.len() + 1];
        file.read_exact(&mut head).map_err(fault)?;
        match head.strip_prefix(MAGIC) {
            Some([VERSION]) => Ok(Self(BufReader::new(GzDecoder::new(file)))),
            Some(&[other]) => reject(format!(
                "the file has format version {other}, and this paralift reads version {VERSION}"
            )),
            _ => reject("the file is not a certificate"),
        }
    }

    /// Reads on to the checksum, which must be the last thing in the file.
    pub(super) fn close(mut self) -> Checked<()> {
        let is_over = self.0.fill_buf().map_err(fault)?.is_empty()
            && self.0.get_mut().get_mut().fill_buf().map_err(fault)?.is_empty();
        if is_over { Ok(()) } else { damaged("it goes on after the proof") }
    }
}

impl<R: BufRead> Reader<R> {
    /// In place of [`Self::blocks`], only their number.
    pub(super) fn state_count(mut self) -> Checked<u64> {
        self.natural()
    }

    /// The block of each state.
    pub(super) fn blocks(&mut self, model: &Model) -> Checked<Vec<usize>> {
        let (states, parameters) = (model.state_count(), model.parameters.len());
        let given = (self.natural()?, self.natural()?);
        if given != (states as u64, parameters as u64) {
            return reject(format!(
                "it is for a model of {} states and {} parameters, \
                 and this one has {states} and {parameters}",
                given.0, given.1
            ));
        }
        let block = |number: usize| number.checked_sub(1).unwrap_or(super::NO_BLOCK);
        let mut blocks = Vec::new();
        blocks.room_for(states)?;
        for state in 0..states {
            watch::poll(state)?;
            blocks.push(block(self.below(states + 3, "a block is out of range")?));
        }
        Ok(blocks)
    }

    pub(super) fn claimed(&mut self, parameters: usize) -> Checked<Claimed> {
        match self.byte()? {
            tag::HOLDS => Ok(Claimed::Holds),
            tag::VIOLATED => {
                let mut room = Room::new();
                let point = (0..parameters).map(|_| self.fraction(MAX_POINT_BITS, &mut room));
                Ok(Claimed::Violated(point.collect::<Checked<_>>()?))
            }
            _ => damaged("the verdict is unknown"),
        }
    }

    pub(super) fn tree_item(&mut self, blocks: usize, parameters: usize) -> Checked<TreeItem> {
        match self.byte()? {
            tag::EMPTY => Ok(TreeItem::Empty),
            tag::BOUNDED => self.leaf(blocks, parameters).map(TreeItem::Bounded),
            tag::CUT => Ok(TreeItem::Cut {
                parameter: self.below(parameters, "a cut has no parameter")?,
                at: self.fraction(MAX_CUT_BITS, &mut Room::new())?,
            }),
            _ => damaged("a part of the tree is of no known kind"),
        }
    }

    pub(super) fn leaf(&mut self, blocks: usize, parameters: usize) -> Checked<Leaf> {
        let room = &mut Room::new();
        let denominator = self.denominator(MAX_BITS, room)?;
        let count = self.below(parameters + 1, "a leaf has too many axes")?;
        let axes = (0..count).map(|_| self.below(parameters, "an axis is no parameter"));
        let axes = axes.collect::<Checked<_>>()?;
        let mut leaf = Leaf { denominator, axes, limits: Vec::new(), ranks: Vec::new() };
        leaf.limits.room_for(blocks)?;
        leaf.ranks.room_for(blocks)?;
        for block in 0..blocks {
            watch::poll(block)?;
            leaf.ranks.push(self.natural()?);
            leaf.limits.push(match self.byte()? {
                tag::UNBOUNDED => Limit::Unbounded,
                tag::INFINITE => Limit::Infinite,
                kind @ (tag::CONSTANT | tag::AFFINE) => {
                    let offset = self.integer(MAX_BITS, room)?;
                    let length = if kind == tag::AFFINE { 1 + count } else { 0 };
                    let guess = (0..length).map(|_| self.integer(MAX_BITS, room));
                    Limit::Finite { offset, guess: guess.collect::<Checked<_>>()? }
                }
                _ => return damaged("a limit is of no known kind"),
            });
        }
        Ok(leaf)
    }

    fn byte(&mut self) -> Checked<u8> {
        let mut byte = [0];
        self.0.read_exact(&mut byte).map_err(fault)?;
        Ok(byte[0])
    }

    /// Digits to the base 128, the lowest first.
    fn digits(&mut self, most: u64) -> Checked<Vec<u8>> {
        let mut digits = Vec::with_capacity(16);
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
    fn natural(&mut self) -> Checked<u64> {
        Ok(self.digits(9)?.iter().rev().fold(0, |high, &digit| high << 7 | u64::from(digit)))
    }

    fn below(&mut self, limit: usize, complaint: &str) -> Checked<usize> {
        match usize::try_from(self.natural()?) {
            Ok(number) if number < limit => Ok(number),
            _ => damaged(complaint),
        }
    }

    fn integer(&mut self, most_bits: u64, room: &mut Room) -> Checked<BigInt> {
        let digits = self.digits(most_bits.div_ceil(7))?;
        let mantissa = BigInt::from_radix_le(Sign::Plus, &digits, 128).unwrap_or_default();
        let tail = if mantissa.is_zero() { 0 } else { self.natural()? };
        let (shift, is_negative) = (tail / 2, tail % 2 == 1);
        if mantissa.bits() + shift > most_bits {
            return reject("a number is too long");
        }
        room.take(1, mantissa.bits() + shift)?;
        Ok(if is_negative { -(mantissa << shift) } else { mantissa << shift })
    }

    fn denominator(&mut self, most_bits: u64, room: &mut Room) -> Checked<BigInt> {
        let number = self.integer(most_bits, room)?;
        if number.is_positive() { Ok(number) } else { damaged("a denominator is not positive") }
    }

    fn fraction(&mut self, most_bits: u64, room: &mut Room) -> Checked<Fraction> {
        Ok(Fraction::new_raw(self.integer(most_bits, room)?, self.denominator(most_bits, room)?))
    }
}
