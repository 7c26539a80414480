//! What the layers above may read of a partition.

use std::borrow::Cow;
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::estimate::Planes;
use crate::model::{Point, Range};
use crate::number::{Interval, Rational};
use crate::refine::frontier::Queue;
use crate::refine::parts::{Solver, all_have_values};
use crate::refine::question::Domain;
use crate::refine::{Label, LabelledBox, Session, Shares};
use crate::watch::{self, Gather, Grow, List};

/// Boxes as they were at one time. Millions are listed in a moment, as the labelled ones are shared
/// with their session, and those that wait stay doubles until they are read.
#[derive(Default)]
pub(crate) struct BoxList {
    waiting: usize,
    sides: Vec<Interval>,
    /// It is empty if the session keeps none.
    planes: Vec<Option<Arc<Planes>>>,
    domain: Domain,
    /// They come after those that wait.
    labelled: Arc<Vec<LabelledBox>>,
}

impl BoxList {
    pub(crate) fn of(boxes: &[LabelledBox]) -> Result<Self> {
        Ok(Self { labelled: Arc::new(LabelledBox::copy_all(boxes)?), ..Self::default() })
    }

    pub(crate) fn len(&self) -> usize {
        self.waiting + self.labelled.len()
    }

    pub(crate) fn get(&self, index: usize) -> Option<Cow<'_, LabelledBox>> {
        if let Some(at) = index.checked_sub(self.waiting) {
            return self.labelled.get(at).map(Cow::Borrowed);
        }
        let sides = &self.sides[index * self.domain.root.len()..][..self.domain.root.len()];
        Some(Cow::Owned(
            self.domain.undecided(sides, self.planes.get(index).and_then(Option::as_ref)),
        ))
    }
}

/// The frame of a partition, without its boxes.
pub(crate) struct PartitionView<'a> {
    pub(crate) parameters: &'a [String],
    pub(crate) domain: &'a [Range],
    pub(crate) shares: Shares,
    /// The points of [`Outcome::holds_at`](crate::Outcome::holds_at) and its sibling.
    pub(crate) examples: [Option<&'a [Rational]>; 2],
}

impl Session {
    /// The boxes of a partition that are labelled so far, in the order they came.
    pub fn boxes(&self) -> &[LabelledBox] {
        self.findings().partition.map_or(&[], |partition| &partition.labelled)
    }

    /// The boxes that are not decided. In a partition, they and [`Self::boxes`] cover the region.
    pub fn undecided_boxes(&self) -> Vec<LabelledBox> {
        self.undecided().collect()
    }

    /// [`Self::undecided_boxes`], one at a time. There may be more than fit in memory.
    pub fn undecided(&self) -> impl ExactSizeIterator<Item = LabelledBox> {
        let (domain, queues) = (&self.question().domain, || self.frontier.undecided());
        let mut boxes = queues().flat_map(Queue::boxes);
        (0..queues().map(|queue| queue.len).sum::<usize>()).map(move |_| {
            let open = boxes.next().expect("the boxes are counted");
            domain.undecided(&open.sides, open.planes.as_ref())
        })
    }

    /// What the partition so far proves at a point of its region. A point that is ill-defined gets that label,
    /// whichever box it lies in. The time grows with the number of boxes. A restored session needs a run first.
    pub fn label_at(&self, point: &Point) -> Result<Label> {
        let point = &self.question().locate(point)?;
        self.findings().partition.ok_or_else(|| Error::invalid("only a partition has labels"))?;
        let Some(Solver { parts, .. }) = &self.solver else { return Ok(Label::Unknown) };
        if parts[0].setup.feasibility.constraints.broken_at(point)?.is_some()
            || !all_have_values(parts, point)?
        {
            return Ok(Label::IllDefined);
        }
        let contains =
            |it: &LabelledBox| it.ranges.iter().zip(point).all(|((lo, hi), x)| lo <= x && x <= hi);
        for (step, labelled) in self.boxes().iter().enumerate() {
            watch::poll(step)?;
            if contains(labelled) {
                return Ok(labelled.label);
            }
        }
        let near: Vec<Interval> = point.iter().map(Interval::around).collect();
        for found in self.undecided_near(&near) {
            let found = Some(found?).filter(contains);
            let mut halves = found.iter().flat_map(LabelledBox::half_spaces);
            if let Some((label, _)) = halves.find(|(_, half)| half.contains(point)) {
                return Ok(label);
            }
        }
        Ok(Label::Unknown)
    }

    /// The undecided boxes that have planes, and meet `window`.
    pub(crate) fn undecided_near(
        &self,
        window: &[Interval],
    ) -> impl Iterator<Item = Result<LabelledBox>> {
        let (mut sides, mut own) = (self.frontier.queues().flat_map(Queue::sides), Vec::new());
        self.frontier.queues().flat_map(Queue::planes).filter_map(move |planes| {
            own.clear();
            own.extend(sides.by_ref().take(window.len()));
            let meets = own.iter().zip(window).all(|(a, b)| a.lo <= b.hi && b.lo <= a.hi);
            let found = || {
                (meets && planes.is_some()).then(|| self.question().domain.undecided(&own, planes))
            };
            watch::tick(8 + window.len()).map(|()| found()).transpose()
        })
    }

    pub(crate) fn labelled_list(&self) -> BoxList {
        let labelled = self.findings().partition.map(|partition| Arc::clone(&partition.labelled));
        BoxList { labelled: labelled.unwrap_or_default(), ..BoxList::default() }
    }

    pub(crate) fn undecided_list(&self) -> Result<BoxList> {
        let (domain, queues) = (self.question().domain.clone(), || self.frontier.undecided());
        let (waiting, mut sides) = (queues().map(|queue| queue.len).sum(), Vec::new());
        sides.room_for(waiting * domain.root.len())?;
        sides.try_extend(queues().flat_map(Queue::sides))?;
        let count = if self.question().method.keeps_planes { waiting } else { 0 };
        let planes = queues().flat_map(Queue::planes).take(count).map(|it| it.cloned()).gather()?;
        Ok(BoxList { waiting, sides, planes, domain, ..BoxList::default() })
    }

    pub(super) fn examples(&self) -> [Option<&[Rational]>; 2] {
        self.findings().partition.map_or([None; 2], |it| it.examples(self.frontier.shares()))
    }

    /// `None` unless this session partitions.
    pub(crate) fn as_partition(&self) -> Option<PartitionView<'_>> {
        let (parameters, domain) =
            (self.question().pmc.parameters(), &self.question().domain.ranges);
        let (shares, examples) = (self.frontier.shares(), self.examples());
        let view = PartitionView { parameters, domain, shares, examples };
        self.findings().partition.and(Some(view))
    }
}
