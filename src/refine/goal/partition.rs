//! Partitioning: each box meets all bounds or the negation of one, until enough of the region is labelled.
//!
//! A map without a box of some kind would suggest that there is no such point. So one is sought, from the open boxes.

use super::*;
use crate::estimate::MAX_LANES;
use crate::watch::Grow;

/// The boxes before the first search for a point, unless the partition ends sooner.
const FIRST_SEARCH: u64 = 256;
/// What exact arithmetic may spend on such a point.
const EXACT_WORK: u64 = 300_000;

pub(crate) struct Partition {
    claims: Vec<[Claim; 2]>,
    coverage: f64,
    /// Shared with the lists that a host has taken.
    pub(crate) labelled: Arc<Vec<LabelledBox>>,
    /// A point at which all bounds hold, and one at which some fails.
    examples: [Option<Vec<Rational>>; 2],
    /// By part, the boxes at its last search for those.
    searched: Vec<u64>,
}

impl Partition {
    pub(crate) fn new(bounds: &[&Bound], coverage: f64) -> Self {
        Self::of(bounds.iter().copied().map(Claim::both).collect(), coverage)
    }

    fn of(claims: Vec<[Claim; 2]>, coverage: f64) -> Self {
        let (labelled, examples) = Default::default();
        Self { searched: vec![0; claims.len()], claims, coverage, labelled, examples }
    }

    /// For "holds" and for "violated", if a point is known and no box.
    pub(crate) fn examples(&self, shares: Shares) -> [Option<&[Rational]>; 2] {
        [0, 1].map(|kind| self.examples[kind].as_deref().filter(|_| lacks(shares)[kind]))
    }
}

fn lacks(shares: Shares) -> [bool; 2] {
    [shares.holds == 0.0, shares.violated == 0.0]
}

impl Goal for Partition {
    fn claims(&self, part: usize) -> Vec<Claim> {
        self.claims[part].to_vec()
    }

    fn room_for(&mut self, boxes: usize) -> Result<()> {
        if Arc::get_mut(&mut self.labelled).is_none() {
            self.labelled = Arc::new(LabelledBox::copy_all(&self.labelled)?);
        }
        Arc::make_mut(&mut self.labelled).room_for(boxes)
    }

    fn settle(&mut self, _: usize, label: Label, sides: &[Interval], domain: &Domain) {
        if label != Label::Unknown {
            Arc::make_mut(&mut self.labelled).push(domain.label(label, sides));
        }
    }

    fn look_for_witness(&mut self, mut with: Examiner, _: Open, frontier: &Frontier) -> Result<()> {
        let (part, regions) = (with.part, frontier.regions);
        let is_due = regions >= FIRST_SEARCH.max(8 * self.searched[part])
            || regions > self.searched[part] && self.ending(frontier).is_some();
        // A share cannot tell which kinds of boxes the map lacks.
        if !is_due || frontier.ticket.is_some() {
            return Ok(());
        }
        with.exact_work = EXACT_WORK;
        for kind in (0..2).filter(|&kind| lacks(frontier.shares())[kind]) {
            if self.examples[kind].is_some() {
                continue;
            }
            let [refutation, claim] = [kind, 1 - kind].map(|at| self.claims[part][at].clone());
            let search = WitnessSearch::new(Wanted::Violation { claim, refutation });
            let starts = frontier.some_open(MAX_LANES);
            let Some(point) = search.glance(&mut with, starts, regions)? else { continue };
            let others = self.claims.iter().enumerate().filter(|it| it.0 != part && kind == 0);
            if with.meets_others(&point, others.map(|(_, both)| &both[0]))? {
                self.examples[kind] = Some(point);
            }
        }
        self.searched[part] = regions;
        Ok(())
    }

    fn ending(&self, frontier: &Frontier) -> Option<Stop> {
        let is_covered = self.coverage < 1.0 && frontier.shares().unknown <= 1.0 - self.coverage;
        if is_covered { Some(Stop::Done) } else { frontier.ending() }
    }

    fn findings(&self, _: &Frontier) -> Findings<'_> {
        Findings { partition: Some(self), ..Findings::default() }
    }

    /// Its own boxes never run out along a border.
    fn awaits_loans(&self, frontier: &Frontier) -> bool {
        let own = || frontier.shares().unknown - frontier.lent_volume();
        !frontier.lent.is_empty() && own() <= (1.0 - self.coverage) / 2.0
    }

    fn aim(&self) -> Aim {
        Aim::Map
    }

    fn blank(&self) -> Box<dyn Goal> {
        Box::new(Self::of(self.claims.clone(), self.coverage))
    }

    fn kept(&self) -> Result<Kept> {
        let (labelled, examples) = (self.labelled.clone(), self.examples.clone());
        Ok(Kept { labelled, examples, ..Kept::of(Vec::new()) })
    }

    fn absorb(&mut self, Kept { labelled, examples, .. }: Kept) {
        if !labelled.is_empty() {
            Arc::make_mut(&mut self.labelled).extend(Arc::unwrap_or_clone(labelled));
        }
        self.examples.iter_mut().zip(examples).for_each(|(own, new)| *own = own.take().or(new));
    }
}
