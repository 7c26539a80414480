//! Writes format version 1. Each item is read back before it goes out, so nothing beyond the
//! reader's limits is ever written.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use num_bigint::BigInt;
use num_traits::Signed;

use super::read::{MAGIC, Reader, VERSION, tag};
use super::{Checked, Fault, Fraction, Leaf, Limit, NO_BLOCK};
use crate::watch::{self, Grow};

/// The bytes that are compressed between two looks at the clock.
const PIECE: usize = 1 << 16;

pub(crate) struct Encoder<W: Write> {
    stream: GzEncoder<W>,
    parameters: usize,
    /// The item in the making.
    item: Vec<u8>,
}

impl<W: Write> Encoder<W> {
    /// Writes all that comes before the verdict.
    pub(crate) fn new(mut file: W, parameters: usize, blocks: &[usize]) -> Checked<Self> {
        file.write_all(MAGIC).and_then(|()| file.write_all(&[VERSION])).map_err(Fault::Io)?;
        let stream = GzEncoder::new(file, Compression::default());
        let mut this = Self { stream, parameters, item: Vec::new() };
        this.natural(blocks.len() as u64);
        this.natural(parameters as u64);
        for &block in blocks {
            this.natural(if block == NO_BLOCK { 0 } else { block as u64 + 1 });
            if this.item.len() >= PIECE {
                this.send()?;
            }
        }
        this.send()?;
        Ok(this)
    }

    /// The tree follows.
    pub(crate) fn holds(&mut self) -> Checked<()> {
        self.item.push(tag::HOLDS);
        self.send()
    }

    pub(crate) fn violated(&mut self, point: &[Fraction], leaf: &Leaf) -> Checked<()> {
        self.item.push(tag::VIOLATED);
        point.iter().for_each(|value| self.fraction(value));
        self.leaf(leaf)?;
        let mut reader = Reader(&self.item[..]);
        reader.claimed(self.parameters)?;
        reader.leaf(leaf.limits.len(), self.parameters)?;
        self.send()
    }

    pub(crate) fn cut(&mut self, parameter: usize, at: &Fraction) -> Checked<()> {
        self.item.push(tag::CUT);
        self.natural(parameter as u64);
        self.fraction(at);
        self.send_tree_item(0)
    }

    pub(crate) fn empty(&mut self) -> Checked<()> {
        self.item.push(tag::EMPTY);
        self.send_tree_item(0)
    }

    pub(crate) fn bounded(&mut self, leaf: &Leaf) -> Checked<()> {
        self.item.push(tag::BOUNDED);
        self.leaf(leaf)?;
        self.send_tree_item(leaf.limits.len())
    }

    pub(crate) fn finish(self) -> Checked<W> {
        self.stream.finish().map_err(Fault::Io)
    }

    fn send_tree_item(&mut self, blocks: usize) -> Checked<()> {
        Reader(&self.item[..]).tree_item(blocks, self.parameters)?;
        self.send()
    }

    fn send(&mut self) -> Checked<()> {
        for piece in self.item.chunks(PIECE) {
            watch::tick(piece.len())?;
            self.stream.write_all(piece).map_err(Fault::Io)?;
        }
        self.item.clear();
        Ok(())
    }

    fn leaf(&mut self, leaf: &Leaf) -> Checked<()> {
        self.integer(&leaf.denominator);
        self.natural(leaf.axes.len() as u64);
        leaf.axes.iter().for_each(|&axis| self.natural(axis as u64));
        for (limit, &rank) in leaf.limits.iter().zip(&leaf.ranks) {
            // Room for many short numbers. A longer one grows the item by no more than it is.
            self.item.room_for(PIECE)?;
            watch::tick(16 * (1 + leaf.axes.len()))?;
            self.natural(rank);
            match limit {
                Limit::Unbounded => self.item.push(tag::UNBOUNDED),
                Limit::Infinite => self.item.push(tag::INFINITE),
                Limit::Finite { offset, guess } => {
                    self.item.push(if guess.is_empty() { tag::CONSTANT } else { tag::AFFINE });
                    std::iter::once(offset).chain(guess).for_each(|number| self.integer(number));
                }
            }
        }
        Ok(())
    }

    fn natural(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.item.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.item.push(number as u8);
    }

    fn integer(&mut self, number: &BigInt) {
        let Some(shift) = number.trailing_zeros() else { return self.item.push(0) };
        let digits = (number.magnitude() >> shift).to_radix_le(128);
        let continued = |(at, digit): (usize, &u8)| digit | u8::from(at + 1 < digits.len()) << 7;
        self.item.extend(digits.iter().enumerate().map(continued));
        self.natural(2 * shift + u64::from(number.is_negative()));
    }

    fn fraction(&mut self, number: &Fraction) {
        self.integer(number.numer());
        self.integer(number.denom());
    }
}
