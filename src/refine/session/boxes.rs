//! What the layers above may read of a partition.

use std::borrow::Cow;
use std::sync::Arc;

use crate::error::Result;
use crate::model::Range;
use crate::number::Interval;
use crate::refine::question::Domain;
use crate::refine::{Label, LabelledBox, Session, Shares};
use crate::watch::{Grow, List};

/// Boxes as they were at one time. Millions are listed in a moment, as the labelled ones are shared
/// with their session, and those that wait stay doubles until they are read.
#[derive(Default)]
pub(crate) struct BoxList {
    waiting: usize,
    sides: Vec<Interval>,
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
        Some(Cow::Owned(self.domain.label(Label::Unknown, sides)))
    }
}

/// The frame of a partition, without its boxes.
pub(crate) struct PartitionView<'a> {
    pub(crate) parameters: &'a [String],
    pub(crate) domain: &'a [Range],
    pub(crate) shares: Shares,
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
        let (domain, queue, stuck) = (&self.question.domain, &self.frontier.queue, self.stuck());
        let mut sides = queue.sides();
        let mut next = move || Vec::from_iter(sides.by_ref().take(domain.root.len()));
        (0..queue.len + stuck.len()).map(move |at| match at.checked_sub(queue.len) {
            Some(at) => stuck[at].clone(),
            None => domain.label(Label::Unknown, &next()),
        })
    }

    pub(crate) fn labelled_list(&self) -> BoxList {
        let labelled = self.findings().partition.map(|partition| Arc::clone(&partition.labelled));
        BoxList { labelled: labelled.unwrap_or_default(), ..BoxList::default() }
    }

    pub(crate) fn undecided_list(&self) -> Result<BoxList> {
        let (waiting, domain) = (self.frontier.queue.len, self.question.domain.clone());
        let mut sides = Vec::new();
        sides.room_for(waiting * domain.root.len())?;
        sides.try_extend(self.frontier.queue.sides())?;
        Ok(BoxList { waiting, sides, domain, ..BoxList::of(self.stuck())? })
    }

    fn stuck(&self) -> &[LabelledBox] {
        self.findings().partition.map_or(&[], |partition| &partition.stuck)
    }

    /// `None` unless this session partitions.
    pub(crate) fn as_partition(&self) -> Option<PartitionView<'_>> {
        let (parameters, domain) = (self.question.pmc.parameters(), &self.question.domain.ranges);
        let view = PartitionView { parameters, domain, shares: self.frontier.shares() };
        self.findings().partition.and(Some(view))
    }
}
