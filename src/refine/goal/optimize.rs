//! Optimizing: no box may beat the best point by more than the precision.

use super::*;

pub(crate) struct Optimize {
    sense: Sense,
    /// Relative to the smaller of the two bounds.
    precision: f64,
    search: WitnessSearch,
}

impl Optimize {
    pub(crate) fn new(sense: Sense, precision: f64) -> Self {
        Self { sense, precision, search: WitnessSearch::new(Wanted::Optimum { sense, precision }) }
    }

    /// The signed value that no box may exceed.
    fn limit(&self) -> f64 {
        let margin = 0.99 * self.precision / (1.0 + self.precision);
        let best = self.search.incumbent.iter().map(|best| best.value).find(|it| it.is_finite());
        best.map_or(f64::NEG_INFINITY, |best| (best + best.abs() * margin).min(f64::MAX))
    }
}

impl Goal for Optimize {
    fn claims(&self) -> Vec<Claim> {
        vec![Claim::at_most(self.sense, self.limit())]
    }

    fn start_from(&mut self, point: Vec<Rational>) {
        self.search.pending.push(point);
    }

    fn settle(&mut self, label: Label, sides: &[Interval], domain: &Domain) {
        self.search.pending.extend((label == Label::Unknown).then(|| domain.simplest(sides)));
    }

    fn look_for_witness(&mut self, with: Examiner, open: Open, regions: u64) -> Result<()> {
        self.search.advance(with, open, regions)
    }

    /// A better point may have come since a box got stuck.
    fn ending(&self, frontier: &Frontier) -> Option<Stop> {
        let is_beaten = frontier.stuck_bound().is_some_and(|bound| bound <= self.limit());
        self.search.ending(frontier.ending().map(|end| if is_beaten { Stop::Done } else { end }))
    }

    fn findings(&self, _: &Frontier) -> Findings<'_> {
        let incumbent = self.search.incumbent.as_ref();
        let witness = incumbent.map(|best| &best.point[..]);
        Findings { sense: Some(self.sense), incumbent, witness, ..Findings::default() }
    }
}
