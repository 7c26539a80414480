//! Writes format version 2. Each item is read back before it goes out, so nothing beyond the
//! reader's limits is ever written.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use num_bigint::BigInt;
use num_traits::Signed;

use super::chain::{Change, DEAD, GOAL, Image, NamedRow, Step};
use super::leaf::{Given, Grid, Limit};
use super::read::{MAGIC, Reader, VERSION, tag};
use super::{Checked, End, Extended, Fault, Fraction, Item, Question, Room};
use crate::watch::{self, Grow};

/// The bytes that are compressed between two looks at the clock.
const PIECE: usize = 1 << 16;

pub(crate) struct Encoder<W: Write> {
    stream: GzEncoder<W>,
    parameters: usize,
    room: Room,
    /// The item in the making.
    item: Vec<u8>,
}

impl<W: Write> Encoder<W> {
    /// Writes all that comes before the first step.
    pub(crate) fn new(mut file: W, question: &Question) -> Checked<Self> {
        file.write_all(MAGIC).and_then(|()| file.write_all(&[VERSION])).map_err(Fault::Io)?;
        let (stream, parameters) =
            (GzEncoder::new(file, Compression::new(4)), question.domain.len());
        let mut this = Self { stream, parameters, room: question.room, item: Vec::new() };
        this.indices(&[question.parts[0].0.model.state_count(), parameters, question.parts.len()])?;
        Ok(this)
    }

    /// Tags, flags and the numbers of parts.
    pub(crate) fn indices(&mut self, numbers: &[usize]) -> Checked<()> {
        numbers.iter().for_each(|&number| self.index(number));
        self.send()
    }

    pub(crate) fn point(&mut self, point: &[Fraction]) -> Checked<()> {
        point.iter().for_each(|value| self.fraction(value));
        self.reader().point()?;
        self.send()
    }

    pub(crate) fn value(&mut self, value: Option<&Extended>) -> Checked<()> {
        self.index(value.map_or(0, |it| 1 + usize::from(it.is_some())));
        value.into_iter().flatten().for_each(|it| self.fraction(it));
        self.send()
    }

    /// For a chain of so many nodes.
    pub(crate) fn item(&mut self, item: &Item, nodes: usize) -> Checked<()> {
        match item {
            Item::Empty => self.item.push(tag::EMPTY),
            Item::Bounded(leaf) => {
                self.item.push(tag::BOUNDED);
                self.grid(&leaf.grid)?;
                self.given(&leaf.limits).and_then(|()| self.given(&leaf.biases))?;
                self.list(&leaf.multipliers, |this, (name, factor)| {
                    this.index(*name);
                    this.fraction(factor);
                    Ok(())
                })?;
            }
            Item::Cut(parameter, at) => {
                self.item.push(tag::CUT);
                self.index(*parameter);
                self.fraction(at);
            }
            Item::Ends(parameter) => {
                self.item.push(tag::ENDS);
                self.index(*parameter);
            }
            Item::Trends(trends) => {
                self.item.push(tag::TRENDS);
                self.grid(&trends.grid)?;
                trends.limits.iter().try_for_each(|given| self.given(given))?;
                self.list(&trends.ends, |this, (end, given)| {
                    this.end(end);
                    this.given(given)
                })?;
            }
            Item::Face(end) => {
                self.item.push(tag::FACE);
                self.end(end);
            }
            Item::Charts(ends) => {
                self.item.push(tag::CHARTS);
                ends.iter().for_each(|end| self.end(end));
            }
            Item::Merge(merge) => {
                self.item.push(tag::MERGE);
                self.index(merge.parameter);
                self.index(merge.function);
                self.counted(&merge.weights)?;
            }
            Item::Step(step) => self.step(step)?,
        }
        self.reader().item(nodes)?;
        self.send()
    }

    pub(crate) fn finish(self) -> Checked<W> {
        self.stream.finish().map_err(Fault::Io)
    }

    fn reader(&self) -> Reader<&[u8]> {
        Reader::new(&self.item[..], self.parameters, self.room)
    }

    fn send(&mut self) -> Checked<()> {
        for piece in self.item.chunks(PIECE) {
            watch::tick(piece.len())?;
            self.stream.write_all(piece).map_err(Fault::Io)?;
        }
        self.item.clear();
        Ok(())
    }

    fn step(&mut self, step: &Step) -> Checked<()> {
        match step {
            Step::Name(poly) => {
                self.item.push(tag::NAME);
                self.integer(&poly.scale);
                self.list(&poly.terms, |this, (powers, coefficient)| {
                    this.index(powers.len());
                    powers
                        .iter()
                        .flat_map(|it| [it.0, it.1])
                        .for_each(|it| this.natural(it.into()));
                    this.integer(coefficient);
                    Ok(())
                })
            }
            Step::Lump(images) => {
                self.item.push(tag::LUMP);
                let mut last = DEAD;
                self.each(images, |this, image| {
                    this.index(match *image {
                        Image::None => 0,
                        Image::Relay => 1,
                        Image::Block(GOAL) => 2,
                        Image::Block(DEAD) => 3,
                        Image::Block(block) => 4 + distance(&mut last, block),
                    });
                    Ok(())
                })
            }
            Step::Rewrite(rewrite) => {
                self.item.push(tag::REWRITE);
                self.list(&rewrite.added, Self::row)
                    .and_then(|()| self.list(&rewrite.changes, Self::change))
            }
        }
    }

    fn change(&mut self, Change { passes, scale, row }: &Change) -> Checked<()> {
        let mut last = 0;
        self.list(passes, |this, it| {
            this.index(distance(&mut last, it.node));
            this.counted(&it.held)
        })?;
        self.index(scale.map_or(0, |name| name + 1));
        self.row(row)
    }

    fn row(&mut self, row: &NamedRow) -> Checked<()> {
        self.index(row.gain);
        let mut last = 0;
        self.list(&row.links, |this, link| {
            this.index(distance(&mut last, link.target));
            this.index(link.weight);
            Ok(())
        })
    }

    fn grid(&mut self, grid: &Grid) -> Checked<()> {
        self.integer(&grid.denominator);
        self.counted(&grid.axes).map(|()| self.index(grid.is_fine.into()))
    }

    fn given(&mut self, given: &[Given]) -> Checked<()> {
        let mut next = 0;
        self.list(given, |this, Given { node, rank, limit }| {
            this.index(node - std::mem::replace(&mut next, node + 1));
            this.natural(*rank);
            match limit {
                Limit::Unbounded => this.item.push(tag::UNBOUNDED),
                Limit::Infinite => this.item.push(tag::INFINITE),
                Limit::Finite { offset, guess } => {
                    this.item.push(if guess.is_empty() { tag::CONSTANT } else { tag::AFFINE });
                    std::iter::once(offset).chain(guess).for_each(|number| this.integer(number));
                }
            }
            Ok(())
        })
    }

    fn end(&mut self, end: &End) {
        self.index(end.parameter);
        self.index(end.is_upper.into());
    }

    fn counted(&mut self, numbers: &[usize]) -> Checked<()> {
        self.list(numbers, |this, &number| {
            this.index(number);
            Ok(())
        })
    }

    fn list<T>(
        &mut self,
        list: &[T],
        write: impl FnMut(&mut Self, &T) -> Checked<()>,
    ) -> Checked<()> {
        self.index(list.len());
        self.each(list, write)
    }

    fn each<T>(
        &mut self,
        list: &[T],
        mut write: impl FnMut(&mut Self, &T) -> Checked<()>,
    ) -> Checked<()> {
        list.iter().try_for_each(|entry| {
            // Room for many short numbers. A longer one grows the item by no more than it is.
            self.item.room_for(PIECE).and_then(|()| watch::tick(64))?;
            write(self, entry)
        })
    }

    fn index(&mut self, number: usize) {
        self.natural(number as u64);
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

/// The code of the way from `last` to `next`, which becomes the last.
fn distance(last: &mut usize, next: usize) -> usize {
    let last = std::mem::replace(last, next);
    if next >= last { 2 * (next - last) } else { 2 * (last - next) - 1 }
}
