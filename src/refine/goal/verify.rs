//! Verifying: every box must meet its bound, or one point must violate some bound.

use super::*;

pub(crate) struct Verify {
    /// By part.
    parts: Vec<(Claim, WitnessSearch)>,
}

impl Verify {
    pub(crate) fn new(bounds: &[&Bound]) -> Self {
        let part = |[claim, refutation]: [Claim; 2]| {
            (claim.clone(), WitnessSearch::new(Wanted::Violation { claim, refutation }))
        };
        Self { parts: bounds.iter().copied().map(Claim::both).map(part).collect() }
    }

    fn violation(&self) -> Option<(usize, &Incumbent)> {
        let found = self.parts.iter().map(|(_, search)| search.incumbent.as_ref()).enumerate();
        found.filter_map(|(part, best)| Some((part, best?))).find(|(_, best)| best.is_violation)
    }
}

impl Goal for Verify {
    fn claims(&self, part: usize) -> Vec<Claim> {
        vec![self.parts[part].0.clone()]
    }

    fn roots(&self, parts: usize) -> Vec<u64> {
        (0..parts).map(|part| 1 << part).collect()
    }

    fn settle(&mut self, owner: usize, label: Label, sides: &[Interval], domain: &Domain) {
        self.parts[owner]
            .1
            .pending
            .extend((label == Label::Unknown).then(|| domain.simplest(sides)));
    }

    fn look_for_witness(&mut self, with: Examiner, open: Open, frontier: &Frontier) -> Result<()> {
        let is_over = self.violation().is_some();
        if is_over {
            Ok(())
        } else {
            self.parts[with.part].1.advance(with, open, frontier.own_regions())
        }
    }

    fn ending(&self, frontier: &Frontier) -> Option<Stop> {
        let is_idle = self.parts.iter().all(|(_, search)| search.pending.is_empty());
        self.violation().map(|_| Stop::Done).or(frontier.ending().filter(|_| is_idle))
    }

    /// The bounds hold once no box is open or stuck, as each has met its own or has no point. The boxes of each
    /// part cover the region.
    fn findings(&self, frontier: &Frontier) -> Findings<'_> {
        let only = if let [only] = &self.parts[..] { Some(only) } else { None };
        let (culprit, found) = self.violation().unzip();
        let verdict = match (found, frontier.ending()) {
            (Some(_), _) => Verdict::Violated,
            (None, Some(Stop::Done)) => Verdict::Holds,
            (None, _) => Verdict::Unknown,
        };
        Findings {
            verdict: Some(verdict),
            sense: only.map(|(claim, _)| claim.sense),
            incumbent: found.or(self.parts[0].1.incumbent.as_ref()),
            witness: found.map(|best| &best.point[..]),
            culprit,
            ..Findings::default()
        }
    }

    fn aim(&self) -> Aim {
        Aim::Verdict
    }

    fn blank(&self) -> Box<dyn Goal> {
        let part = |(claim, search): &(Claim, WitnessSearch)| (claim.clone(), search.blank());
        Box::new(Self { parts: self.parts.iter().map(part).collect() })
    }

    fn kept(&self) -> Result<Kept> {
        Ok(Kept::of(self.parts.iter().map(|(_, search)| search.points()).collect()))
    }

    fn absorb(&mut self, kept: Kept) {
        self.parts.iter_mut().zip(kept.points).for_each(|((_, search), it)| search.absorb(it));
    }
}
