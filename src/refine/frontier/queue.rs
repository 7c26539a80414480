//! The boxes that wait, in flat storage.
//!
//! Boxes leave in the order they came, so no part of the region starves another. In a partition those
//! with the largest undecided volume go before that. Once the queue is large, the newest leave first, which keeps it from growing.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use crate::error::Result;
use crate::estimate::{Estimate, History, Planes};
use crate::number::Interval;

use crate::watch::{self, Grow};

/// From this size on, the newest boxes leave first.
const DEEP_FROM_BYTES: usize = 128 << 20;

/// The volumes beyond planes are summed as integers, so that they can be taken out again. This is the region's.
const WHOLE: f64 = (1_u128 << 100) as f64;

/// What the refinement knows of a box, beside its estimate.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lineage {
    pub(crate) depth: u32,
    /// The splits since the bound last came clearly closer to the claim.
    pub(crate) stalled: u32,
    /// How far it was from the claim then.
    pub(crate) gap: f64,
    /// The share of the region that the box answers for.
    pub(crate) volume: f64,
    /// The [parts](crate::refine::parts) of the question that are open on it, as bits. The first is its *owner*.
    pub(crate) open: u64,
}

impl Lineage {
    pub(crate) const ROOT: Self =
        Self { depth: 0, stalled: 0, gap: f64::INFINITY, volume: 1.0, open: 1 };

    pub(crate) fn owner(self) -> usize {
        self.open.trailing_zeros() as usize
    }

    /// Whether more than one part is open.
    pub(crate) fn is_shared(self) -> bool {
        !self.open.is_power_of_two()
    }

    /// Those of two halves, each a side with its share of the volume.
    pub(crate) fn parts(self, parts: [(Interval, f64); 2]) -> [(Interval, Self); 2] {
        parts.map(|(side, share)| (side, self.part(share)))
    }

    pub(crate) fn part(self, share: f64) -> Self {
        Self { depth: self.depth + 1, volume: self.volume * share, ..self }
    }
}

/// A box that is not settled.
#[derive(Clone, Debug)]
pub(crate) struct OpenBox {
    pub(crate) sides: Vec<Interval>,
    pub(crate) bound: f64,
    pub(crate) history: History,
    pub(crate) lineage: Lineage,
    pub(crate) planes: Option<Arc<Planes>>,
    /// Whether it is given up, as no cut would help.
    pub(crate) is_stuck: bool,
}

struct Header {
    lineage: Lineage,
    history: History,
    bound: f64,
    cover: Option<Box<Cover>>,
}

/// The planes of a box, and the share of the region that lies in the box and beyond each.
struct Cover {
    planes: Arc<Planes>,
    volumes: [f64; 2],
}

impl Header {
    fn covered(&self) -> [f64; 2] {
        self.cover.as_ref().map_or([0.0; 2], |cover| cover.volumes)
    }

    fn undecided(&self) -> f64 {
        (self.lineage.volume - self.covered().iter().sum::<f64>()).max(0.0)
    }
}

#[derive(Default)]
struct Pile {
    headers: VecDeque<Header>,
    sides: VecDeque<Interval>,
}

#[derive(Default)]
pub(crate) struct Queue {
    /// By the bits of the volume, if the largest boxes go first; else there is one.
    piles: BTreeMap<u64, Pile>,
    largest_first: bool,
    dimension: usize,
    pub(crate) len: usize,
    /// The boxes that have planes, and the volumes beyond those.
    with_planes: usize,
    covered: [u128; 2],
}

impl Queue {
    pub(crate) fn new(dimension: usize, largest_first: bool) -> Self {
        Self { largest_first, dimension, ..Self::default() }
    }

    /// An empty one of the same kind.
    pub(crate) fn blank(&self) -> Self {
        Self::new(self.dimension, self.largest_first)
    }

    /// A copy of the boxes that are next.
    pub(crate) fn first(&self, count: usize) -> Result<Self> {
        let mut copy = self.blank();
        copy.room_for(count)?;
        for open in self.boxes().take(count) {
            watch::tick(8 + self.dimension).map(|()| copy.push_box(open))?;
        }
        Ok(copy)
    }

    pub(crate) fn drop_first(&mut self, count: usize) {
        let void = &mut Estimate::default();
        (0..count).for_each(|_| _ = self.pop(false, void));
    }

    /// Each box, in the order in which they would leave a small queue.
    pub(crate) fn boxes(&self) -> impl Iterator<Item = OpenBox> {
        let mut all = self.sides();
        self.piles.values().rev().flat_map(|pile| &pile.headers).map(move |header| {
            let Header { lineage, history, bound, .. } = *header;
            let sides = all.by_ref().take(self.dimension).collect();
            let planes = header.cover.as_ref().map(|cover| cover.planes.clone());
            OpenBox { sides, bound, history, lineage, planes, is_stuck: false }
        })
    }

    /// The shares of the region in which planes prove the first claim, and the second.
    pub(crate) fn covered(&self) -> [f64; 2] {
        self.covered.map(|units| units as f64 / WHOLE)
    }

    /// With room for the buffers to double.
    pub(crate) fn bytes(&self) -> usize {
        2 * self.len * (size_of::<Header>() + self.dimension * size_of::<Interval>())
            + self.with_planes * (128 + 16 * self.dimension)
    }

    /// After this, so many boxes can be pushed: a large pile has the room, and a small one grows
    /// by little.
    pub(crate) fn room_for(&mut self, count: usize) -> Result<()> {
        for pile in self.piles.values_mut().filter(|pile| pile.headers.len() > count) {
            pile.headers.room_for(count)?;
            pile.sides.room_for(count * self.dimension)?;
        }
        watch::claim(4 * count * (size_of::<Header>() + self.dimension * size_of::<Interval>()))
    }

    pub(crate) fn push(&mut self, estimate: &Estimate, lineage: Lineage) {
        let Estimate { history, bound, ref sides, .. } = *estimate;
        self.insert(
            sides,
            estimate.planes.clone(),
            Header { lineage, history, bound, cover: None },
        );
    }

    pub(crate) fn push_box(
        &mut self,
        OpenBox { sides, bound, history, lineage, planes, .. }: OpenBox,
    ) {
        self.insert(&sides, planes, Header { lineage, history, bound, cover: None });
    }

    fn insert(&mut self, sides: &[Interval], planes: Option<Arc<Planes>>, header: Header) {
        let lineage = header.lineage;
        let cover = planes.map(|planes| {
            let share = |at: usize| planes[at].as_ref().map_or(0.0, |it| it.share_of(sides));
            Box::new(Cover { volumes: [0, 1].map(|at| share(at) * lineage.volume), planes })
        });
        let header = Header { cover, ..header };
        self.with_planes += usize::from(header.cover.is_some());
        self.covered = [0, 1].map(|at| self.covered[at] + (header.covered()[at] * WHOLE) as u128);
        // The exponent and four bits more: volumes in one pile differ by a sixteenth at most.
        let key = if self.largest_first { header.undecided().to_bits() >> 48 } else { 0 };
        let pile = self.piles.entry(key).or_default();
        pile.headers.push_back(header);
        pile.sides.extend(sides);
        self.len += 1;
    }

    /// Moves the next boxes `into` a batch, and if it can at least the `fewest`. `bytes` is the limit on memory.
    pub(crate) fn take(
        &mut self,
        into: &mut [Estimate],
        bytes: usize,
        fewest: usize,
    ) -> impl Iterator<Item = Lineage> {
        let newest = self.bytes() > DEEP_FROM_BYTES.min(bytes / 2);
        // The parts of one box must not overtake a larger box.
        let least = self.next_volume().filter(|_| self.largest_first).map_or(0.0, |it| 0.625 * it);
        into.iter_mut().enumerate().map_while(move |(at, estimate)| {
            if self.next_volume()? >= least || at < fewest {
                self.pop(newest, estimate)
            } else {
                None
            }
        })
    }

    pub(super) fn next_volume(&self) -> Option<f64> {
        self.piles.values().rev().find_map(|pile| pile.headers.front()).map(Header::undecided)
    }

    fn pop(&mut self, newest: bool, estimate: &mut Estimate) -> Option<Lineage> {
        while self.len > 0 && self.piles.last_key_value()?.1.headers.is_empty() {
            self.piles.pop_last();
        }
        let Pile { headers, sides } = self.piles.values_mut().next_back()?;
        let header = if newest { headers.pop_back() } else { headers.pop_front() }?;
        let first = if newest { sides.len() - self.dimension } else { 0 };
        let stored = sides.drain(first..first + self.dimension);
        estimate.sides.iter_mut().zip(stored).for_each(|(side, stored)| *side = stored);
        (estimate.history, estimate.bound, estimate.is_empty) =
            (header.history, header.bound, false);
        self.len -= 1;
        self.with_planes -= usize::from(header.cover.is_some());
        self.covered = [0, 1].map(|at| self.covered[at] - (header.covered()[at] * WHOLE) as u128);
        estimate.planes = header.cover.map(|cover| cover.planes);
        Some(header.lineage)
    }

    pub(super) fn volume(&self) -> f64 {
        self.piles.values().flat_map(|pile| &pile.headers).map(Header::undecided).sum()
    }

    /// The largest bound of a waiting box.
    pub(crate) fn bound(&self) -> f64 {
        let headers = self.piles.values().flat_map(|pile| &pile.headers);
        headers.map(|header| header.bound).fold(f64::NEG_INFINITY, f64::max)
    }

    /// One of the largest boxes if those go first, and else one with the largest bound. What is known
    /// of it was found on the box that it was cut from, so it takes in the other part if that is next.
    pub(crate) fn worst(&self) -> Option<OpenBox> {
        let pile = self.piles.values().rev().find(|pile| !pile.headers.is_empty())?;
        let key =
            |it: &Header| (if self.largest_first { 0.0 } else { it.bound }, it.lineage.stalled);
        let places = pile.headers.iter().enumerate();
        let (at, first) = places.reduce(|a, b| if key(b.1) > key(a.1) { b } else { a })?;
        let Header { lineage, history, bound, .. } = *first;
        let is_sibling = |it: &&Header| {
            it.bound == bound
                && (it.lineage.depth, it.lineage.open) == (lineage.depth, lineage.open)
        };
        let other = pile.headers.get(at + 1).filter(is_sibling).map_or(at, |_| at + 1);
        let [own, other] = [at, other].map(|at| pile.sides.range(at * self.dimension..));
        let hull =
            |(a, b): (&Interval, &Interval)| Interval { lo: a.lo.min(b.lo), hi: a.hi.max(b.hi) };
        let sides = own.zip(other).take(self.dimension).map(hull).collect();
        Some(OpenBox { sides, bound, history, lineage, planes: None, is_stuck: false })
    }

    /// The planes of each box, in the order of [`Self::sides`].
    pub(crate) fn planes(&self) -> impl Iterator<Item = Option<&Arc<Planes>>> {
        let headers = self.piles.values().rev().flat_map(|pile| &pile.headers);
        headers.map(|header| header.cover.as_ref().map(|cover| &cover.planes))
    }

    /// The sides of all boxes, the largest boxes first.
    pub(crate) fn sides(&self) -> impl Iterator<Item = Interval> {
        self.piles.values().rev().flat_map(|pile| &pile.sides).copied()
    }
}
