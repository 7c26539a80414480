//! Optimizing: no box may beat the best point by more than the precision. Only points that meet the requirements
//! count.

use super::*;

pub(crate) struct Optimize {
    sense: Sense,
    /// Relative to the smaller of the two bounds.
    precision: f64,
    /// The claims of the parts after the first.
    requirements: Vec<[Claim; 2]>,
    /// Whether there are some, and each box that is settled has no point that meets them.
    is_barren: bool,
    search: WitnessSearch,
}

impl Optimize {
    pub(crate) fn new(sense: Sense, precision: f64, bounds: &[&Bound]) -> Self {
        let requirements = bounds.iter().copied().map(Claim::new).collect();
        let search = WitnessSearch::new(Wanted::Optimum { sense, precision, requirements });
        let requirements = bounds.iter().copied().map(Claim::both).collect();
        Self { sense, precision, requirements, is_barren: !bounds.is_empty(), search }
    }

    /// The signed value that no box may exceed.
    fn limit(&self) -> f64 {
        let margin = 0.99 * self.precision / (1.0 + self.precision);
        let best = self.search.incumbent.iter().map(|best| best.value).find(|it| it.is_finite());
        best.map_or(f64::NEG_INFINITY, |best| (best + best.abs() * margin).min(f64::MAX))
    }

    /// Whether it is in doubt that any point meets the requirements.
    fn awaits_point(&self) -> bool {
        !self.requirements.is_empty() && self.search.incumbent.is_none()
    }

    /// No point is feasible once no box is open or stuck, and each has failed a requirement or has no point.
    fn is_infeasible(&self, frontier: &Frontier) -> bool {
        self.is_barren && frontier.ending() == Some(Stop::Done)
    }
}

impl Goal for Optimize {
    fn claims(&self, part: usize) -> Vec<Claim> {
        match part.checked_sub(1) {
            Some(at) => self.requirements[at].to_vec(),
            None if self.awaits_point() => vec![Claim::awaiting_point(self.sense)],
            None => vec![Claim::at_most(self.sense, self.limit())],
        }
    }

    fn start_from(&mut self, point: Vec<Rational>) {
        self.search.pending.push(point);
    }

    fn settle(&mut self, _: usize, label: Label, sides: &[Interval], domain: &Domain) {
        self.is_barren &= label != Label::Holds;
        if label == Label::Unknown || label == Label::Holds && self.awaits_point() {
            self.search.pending.push(domain.simplest(sides));
        }
    }

    fn look_for_witness(&mut self, with: Examiner, open: Open, frontier: &Frontier) -> Result<()> {
        if with.part == 0 {
            self.search.advance(with, open, frontier.own_regions())
        } else {
            Ok(())
        }
    }

    /// A better point may have come since a box got stuck.
    fn ending(&self, frontier: &Frontier) -> Option<Stop> {
        let is_beaten = frontier.stuck_bound().is_some_and(|bound| bound <= self.limit());
        self.search.ending(frontier.ending().map(|end| match end {
            _ if frontier.ticket.is_some() => end,
            _ if self.awaits_point() && !self.is_infeasible(frontier) => Stop::Exhausted,
            _ if is_beaten => Stop::Done,
            end => end,
        }))
    }

    fn findings(&self, frontier: &Frontier) -> Findings<'_> {
        let incumbent = self.search.incumbent.as_ref();
        let witness = incumbent.map(|best| &best.point[..]);
        let is_infeasible = self.is_infeasible(frontier);
        let sense = (!is_infeasible).then_some(self.sense);
        Findings { sense, incumbent, witness, is_infeasible, ..Findings::default() }
    }

    fn aim(&self) -> Aim {
        Aim::Optimum { sense: self.sense, precision: self.precision }
    }

    fn blank(&self) -> Box<dyn Goal> {
        let (requirements, search) = (self.requirements.clone(), self.search.blank());
        Box::new(Self { is_barren: !requirements.is_empty(), requirements, search, ..*self })
    }

    fn kept(&self) -> Result<Kept> {
        Ok(Kept { is_barren: self.is_barren, ..Kept::of(vec![self.search.points()]) })
    }

    fn absorb(&mut self, kept: Kept) {
        self.is_barren &= kept.is_barren;
        kept.points.into_iter().for_each(|points| self.search.absorb(points));
    }
}
