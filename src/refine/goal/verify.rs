//! Verifying: every box must meet the bound, or one point must violate it.

use super::*;

pub(crate) struct Verify {
    claim: Claim,
    search: WitnessSearch,
}

impl Verify {
    pub(crate) fn new(bound: &Bound) -> Self {
        let (claim, refutation) = (Claim::new(bound), Claim::negation(bound));
        let search = WitnessSearch::new(Wanted::Violation { claim: claim.clone(), refutation });
        Self { claim, search }
    }
}

impl Goal for Verify {
    fn claims(&self) -> Vec<Claim> {
        vec![self.claim.clone()]
    }

    fn settle(&mut self, label: Label, sides: &[Interval], domain: &Domain) {
        self.search.pending.extend((label == Label::Unknown).then(|| domain.simplest(sides)));
    }

    fn look_for_witness(&mut self, with: Examiner, open: Open, regions: u64) -> Result<()> {
        self.search.advance(with, open, regions)
    }

    fn ending(&self, frontier: &Frontier) -> Option<Stop> {
        self.search.ending(frontier.ending())
    }

    /// The bound holds once no box is open or stuck, as each has met it or has no point.
    fn findings(&self, frontier: &Frontier) -> Findings<'_> {
        let (incumbent, sense) = (self.search.incumbent.as_ref(), Some(self.claim.sense));
        let witness = incumbent.filter(|best| best.is_violation).map(|best| &best.point[..]);
        let verdict = match (witness, frontier.ending()) {
            (Some(_), _) => Verdict::Violated,
            (None, Some(Stop::Done)) => Verdict::Holds,
            (None, _) => Verdict::Unknown,
        };
        Findings { verdict: Some(verdict), sense, incumbent, witness, partition: None }
    }
}
