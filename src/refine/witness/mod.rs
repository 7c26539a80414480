//! The search for witnesses and optimal points, beside the refinement.
//!
//! Candidates are box centres whose value looks good, the corners that estimates point to, the
//! simplest fractions in boxes and the roots of weights (where edges vanish and values jump), and the
//! ends of climbs. All but the centres cost extra, so they are tried at growing intervals, from a credit
//! that grows with the boxes estimated. Nothing here depends on time or on the number of threads.

mod climb;
mod examine;
mod roam;

use self::climb::{Guess, Party, centre};
use self::examine::Candidate;
pub(super) use self::examine::{Examiner, Incumbent, Wanted};
use self::roam::{MANY, Roaming};
use super::Stop;
use super::question::Setup;
use crate::error::Result;
use crate::estimate::{Estimate, MAX_LANES};
use crate::number::Rational;
use crate::watch::Gather;

/// The work that the search may spend at the start, in passes over an edge.
const FREE_WORK: f64 = 20_000.0;
/// The candidates that each estimated box pays for.
const CREDIT_PER_BOX: f64 = 0.125;
/// On a model of any size, a first corner is tried once a split has not settled the claim.
const FIRST_CORNER: f64 = 2.0;
/// The boxes before the first climb.
const FIRST_CLIMB: u64 = 12;
const CLIMB_STEPS: usize = 48;
/// The most roots that are tried in one box.
const ROOTS: usize = 6;

/// The boxes that the last round left undecided.
pub(crate) type Open<'a> = &'a [&'a Estimate];

/// What a search passes on to another.
pub(crate) struct Points {
    pub(crate) best: Option<Incumbent>,
    pub(crate) pending: Vec<Vec<Rational>>,
    /// The scattered starts that are used up.
    pub(crate) climbs: u64,
}

pub(crate) struct WitnessSearch {
    pub(crate) wanted: Wanted,
    pub(crate) incumbent: Option<Incumbent>,
    /// Points that must be examined before the search may end.
    pub(crate) pending: Vec<Vec<Rational>>,
    /// Candidates paid for.
    spent: f64,
    /// The counts of boxes from which the next extra candidates are due.
    next_corners: u64,
    next_climb: u64,
    /// The roots tried, so that each has its turn.
    roots: usize,
    roaming: Roaming,
}

impl WitnessSearch {
    pub(crate) fn new(wanted: Wanted) -> Self {
        let (incumbent, pending, spent, next_corners, roots, roaming) = Default::default();
        Self {
            wanted,
            incumbent,
            pending,
            spent,
            next_corners,
            next_climb: FIRST_CLIMB,
            roots,
            roaming,
        }
    }

    pub(crate) fn blank(&self) -> Self {
        Self::new(self.wanted.clone())
    }

    pub(crate) fn points(&self) -> Points {
        Points {
            best: self.incumbent.clone(),
            pending: self.pending.clone(),
            climbs: self.roaming.starts,
        }
    }

    pub(crate) fn absorb(&mut self, Points { best, pending, climbs }: Points) {
        let merit = |it: &Incumbent| (it.is_violation, it.value);
        if best.as_ref().map(merit) > self.incumbent.as_ref().map(merit) {
            self.incumbent = best;
        }
        self.pending.extend(pending);
        self.roaming.starts = self.roaming.starts.max(climbs);
    }

    /// A point that nothing can beat ends the refinement. Else the ending of the frontier counts, once no
    /// point is pending.
    pub(crate) fn ending(&self, frontier: Option<Stop>) -> Option<Stop> {
        if self.is_over() { Some(Stop::Done) } else { frontier.filter(|_| self.pending.is_empty()) }
    }

    /// Whether nothing can beat the incumbent.
    fn is_over(&self) -> bool {
        self.incumbent.as_ref().is_some_and(|best| best.is_violation || best.value == f64::INFINITY)
    }

    /// A guess above this is examined.
    fn bar(&self) -> f64 {
        match (&self.wanted, &self.incumbent) {
            (Wanted::Violation { claim, .. }, _) => claim.enough,
            (Wanted::Optimum { precision, .. }, Some(best)) if best.value.is_finite() => {
                best.value + best.value.abs() * precision / 4.0
            }
            (Wanted::Optimum { .. }, _) => f64::NEG_INFINITY,
        }
    }

    /// Where a point takes as long as a round, a better optimum must close a part of the gap to be worth it.
    fn worthless_gain(&self, open: Open) -> f64 {
        let gap = open.iter().map(|one| one.bound - self.bar()).fold(0.0, f64::max);
        let is_optimum = matches!(self.wanted, Wanted::Optimum { .. });
        if is_optimum && gap.is_finite() { gap / 16.0 } else { 0.0 }
    }

    fn examine(&mut self, examiner: &mut Examiner, candidate: impl Into<Candidate>) -> Result<()> {
        let candidate = candidate.into();
        let is_known = self.incumbent.as_ref().is_some_and(|best| best.point == candidate.point);
        if !self.is_over() && !is_known {
            let rival = self.incumbent.as_ref().map(|best| best.value);
            if let Some(better) = examiner.examine(candidate, &self.wanted, rival)? {
                self.incumbent = Some(better);
            }
        }
        Ok(())
    }

    /// `count` is that of all boxes so far.
    pub(crate) fn advance(&mut self, mut by: Examiner, open: Open, count: u64) -> Result<()> {
        self.follow(&mut by, open, count)?;
        while let Some(point) = self.pending.last() {
            self.examine(&mut by, point.clone())?;
            self.pending.pop();
        }
        Ok(())
    }

    /// One short search from some boxes, for a share of the work that so many have taken.
    pub(crate) fn glance(
        mut self,
        by: &mut Examiner,
        open: Vec<Estimate>,
        regions: u64,
    ) -> Result<Option<Vec<Rational>>> {
        let Some(last) = open.last() else { return Ok(None) };
        for sides in [&last.sides, &by.setup.domain.root] {
            self.examine(by, by.setup.domain.simplest(sides))?;
        }
        let steps = free_candidates(by.setup) as usize + regions as usize / (4 * MAX_LANES);
        if steps > 1 && !self.is_over() {
            let found = self.climb(by, &Vec::from_iter(&open), steps.min(CLIMB_STEPS))?;
            found.iter().try_for_each(|guess| self.pursue(by, guess))?;
        }
        Ok(self.incumbent.filter(|best| best.is_violation).map(|best| best.point))
    }

    /// Examines ever closer fractions, for as long as the guess promises more.
    fn pursue(&mut self, examiner: &mut Examiner, guess: &Guess) -> Result<()> {
        let mut tried = None;
        for reach in [1e-2, 1e-5, 1e-10] {
            let point = examiner.setup.domain.snap(&guess.point, reach);
            if guess.value > self.bar() && tried.as_ref() != Some(&point) {
                self.examine(examiner, point.clone())?;
            }
            tried = Some(point);
        }
        // On several borders at once, no short fractions may be found that meet them all.
        if guess.value > self.bar() && !self.is_over() {
            let Setup { domain, .. } = examiner.setup;
            let inside = domain.inside(examiner.projection()?, guess.point.clone(), 1e-9)?;
            inside
                .filter(|it| Some(it) != tried.as_ref())
                .map(|it| self.examine(examiner, it))
                .transpose()?;
        }
        Ok(())
    }

    fn follow(&mut self, examiner: &mut Examiner, open: Open, regions: u64) -> Result<()> {
        let is_dear = examiner.setup.lifting.is_dear();
        for is_well_defined in [true, false] {
            let bar = self.bar() + if is_dear { self.worthless_gain(open) } else { 0.0 };
            let promising = open.iter().filter(|one| {
                one.history.is_well_defined == is_well_defined
                    && one.centre_value > bar
                    && !one.is_fenced
            });
            if let Some(best) = promising.max_by(|a, b| a.centre_value.total_cmp(&b.centre_value)) {
                let guess = Guess { point: centre(&best.sides), value: best.centre_value };
                self.pursue(examiner, &guess)?;
            }
        }
        if matches!(&self.wanted, Wanted::Optimum { requirements, .. } if !requirements.is_empty())
        {
            self.follow_leads(examiner, open)?;
        }
        let earned = free_candidates(examiner.setup)
            + CREDIT_PER_BOX * regions as f64 / if is_dear { MAX_LANES as f64 } else { 1.0 }
            + if regions > 1 { FIRST_CORNER } else { 0.0 };
        if open.is_empty() || self.is_over() {
            return Ok(());
        }
        if examiner.setup.lifting.parameters().len() >= MANY {
            let found =
                self.roaming.advance(examiner, (self.wanted.sense(), self.enough()), regions)?;
            self.follow_up(examiner, found.as_ref())?;
        } else if regions >= self.next_climb && earned - self.spent >= 8.0 {
            self.next_climb = regions * 8;
            let found =
                self.climb(examiner, open, CLIMB_STEPS.min((earned - self.spent) as usize))?;
            self.follow_up(examiner, found.as_ref())?;
        }
        if regions >= self.next_corners && earned - self.spent >= 2.0 {
            self.next_corners = regions * 3 / 2 + 1;
            self.try_corners(examiner, open, regions)?;
        }
        Ok(())
    }

    /// Under requirements, the best points lie on a border that corners and climbs take no notice of.
    fn follow_leads(&mut self, examiner: &mut Examiner, open: Open) -> Result<()> {
        let domain = &examiner.setup.domain;
        let leads = open.iter().filter_map(|one| one.lead.as_ref());
        if let Some((point, value)) = leads.max_by(|a, b| a.1.total_cmp(&b.1)) {
            self.pursue(examiner, &Guess { point: point.clone(), value: *value })?;
            if *value > self.bar() {
                self.examine(examiner, domain.snap(point, 0.0))?;
            }
        }
        let blind = open.iter().filter(|one| !one.is_fenced && one.centre_value.is_nan());
        let best = blind.max_by(|a, b| a.bound.total_cmp(&b.bound));
        best.map_or(Ok(()), |best| self.examine(examiner, domain.middle(&best.sides)))
    }

    fn climb(
        &mut self,
        examiner: &mut Examiner,
        open: Open,
        steps: usize,
    ) -> Result<Option<Guess>> {
        self.spent += steps as f64 / 2.0;
        let best = open.iter().max_by(|a, b| promise(a).total_cmp(&promise(b)));
        let spread = open.iter().step_by(open.len().div_ceil(MAX_LANES - 1));
        let mut party = Party::default();
        for (at, Estimate { sides, .. }) in best.into_iter().chain(spread).copied().enumerate() {
            party.start(at, centre(sides), (sides, 0.25), examiner.projection()?)?;
        }
        for _ in 0..steps {
            party.climb(examiner, self.wanted.sense(), 1)?;
            if party.best().is_some_and(|best| best.value > self.enough()) {
                break;
            }
        }
        Ok(party.best().cloned())
    }

    /// A guess above this ends a climb.
    fn enough(&self) -> f64 {
        if matches!(self.wanted, Wanted::Violation { .. }) { self.bar() } else { f64::INFINITY }
    }

    fn follow_up(&mut self, examiner: &mut Examiner, found: Option<&Guess>) -> Result<()> {
        match found {
            Some(guess) if guess.value > self.bar() => self.pursue(examiner, guess),
            // Not a witness, but a better inner bound to report.
            Some(guess) => self.examine(examiner, examiner.setup.domain.snap(&guess.point, 1e-5)),
            None => Ok(()),
        }
    }

    /// Looks into the box with the worst bound, and into another one in turn.
    fn try_corners(&mut self, examiner: &mut Examiner, open: Open, turn: u64) -> Result<()> {
        let setup = examiner.setup;
        let worst = open.iter().max_by(|a, b| a.bound.total_cmp(&b.bound));
        let other = open.get((turn.wrapping_mul(0x9e37_79b9) >> 8) as usize % open.len());
        for one in worst.into_iter().chain(other.filter(|_| open.len() > 2)) {
            self.spent += 1.0;
            self.examine(examiner, corner(setup, one))?;
            if !one.history.prefers_second_order {
                self.spent += 1.0;
                self.examine(examiner, setup.domain.simplest(&one.sides))?;
            }
            if one.centre_value.is_nan() {
                self.examine(examiner, setup.domain.middle(&one.sides))?;
            }
            if turn >= FIRST_CLIMB && (one.history.may_close || !one.history.is_well_defined) {
                self.try_roots(examiner, one)?;
            }
        }
        Ok(())
    }

    /// Moves the box's corner, or its middle, along one parameter to where an edge vanishes.
    fn try_roots(&mut self, examiner: &mut Examiner, one: &Estimate) -> Result<()> {
        let Setup { domain, feasibility, .. } = examiner.setup;
        let tight = feasibility.tight(&one.sides)?.into_iter().map(|it| &it.polynomial);
        let moves = tight.flat_map(|it| it.parameters().into_iter().map(move |along| (it, along)));
        let moves = moves.gather()?;
        for _ in 0..moves.len().min(ROOTS) {
            let (polynomial, along) = moves[self.roots % moves.len()];
            let start = match (self.roots / moves.len()).is_multiple_of(2) {
                true => corner(examiner.setup, one).point,
                false => domain.middle(&one.sides),
            };
            (self.roots, self.spent) = (self.roots + 1, self.spent + 1.0);
            if let Some(root) = domain.onto_root(polynomial, along, start)? {
                self.examine(examiner, root)?;
            }
        }
        Ok(())
    }
}

fn free_candidates(setup: &Setup) -> f64 {
    FREE_WORK / (setup.lifting.cost + 500) as f64
}

/// The corner that the slopes point to.
fn corner(setup: &Setup, Estimate { sides, slopes, .. }: &Estimate) -> Candidate {
    let ends = setup.domain.exact(sides).into_iter().zip(slopes);
    let point = ends.map(|(side, &slope)| if slope > 0.0 { side.hi } else { side.lo }).collect();
    let gradient = slopes.iter().zip(sides).map(|(slope, side)| slope / side.width()).collect();
    Candidate { point, gradient }
}

fn promise(estimate: &Estimate) -> f64 {
    if estimate.centre_value.is_nan() { estimate.bound } else { estimate.centre_value }
}
