//! What the rounds of a session work with. A question has a *part* for each of its properties, and each box knows
//! which of them are open on it.
//!
//! | Question | First boxes | A part that is proved on a box | One that fails on all of it |
//! | --- | --- | --- | --- |
//! | Verifying `A & B` | One for each part, so that each can shrink to its own worst faces | settles it | |
//! | Partitioning `A & B` | One, with all parts | is closed, and the last settles it | makes it violated |
//! | Optimizing subject to `A & B` | The same, behind the objective | is closed | leaves it out |
//!
//! The first open part *owns* a box: its estimate, its history and its decision. Any other is a *guest*, which
//! partitions a copy of the box before that. What is proved of a box holds for all that are cut from it.
//!
//! A point is well-defined if it is so for all parts. They differ in their rewards and their conditions.

use std::sync::{Arc, OnceLock};

use super::decide::{BoxStatus, Claim, Decider, Decision, LoopPolicy, TrendPolicy, Workers};
use super::frontier::{Frontier, Lineage};
use super::goal::Goal;
use super::question::{Domain, Existence, Projection, Question, Scope, Setup};
use super::witness::Examiner;
use super::{Label, Review};
use crate::error::Result;
use crate::estimate::{Estimate, Feasibility};
use crate::model::Constraints;
use crate::number::Rational;
use crate::watch::{Gather, List};

pub(super) struct Part {
    pub(super) setup: Setup,
    pub(super) workers: Workers,
    trends: TrendPolicy,
    loops: LoopPolicy,
}

pub(super) struct Solver {
    /// All have the same domain and the same feasibility.
    pub(super) parts: Vec<Part>,
    pub(super) review: Review,
    /// Whether a point may lack a value in one part, while the estimates of another see nothing amiss.
    pub(super) may_lack_values: bool,
    projection: OnceLock<Projection>,
    /// The boxes of the round come first in `batch`, and have their statuses in the same order.
    pub(super) batch: Vec<Estimate>,
    pub(super) statuses: Vec<BoxStatus>,
}

/// Whether a point that meets the constraints is well-defined.
pub(super) fn all_have_values(parts: &[Part], point: &[Rational]) -> Result<bool> {
    parts.iter().try_fold(true, |all, it| Ok(all && it.setup.lifting.has_value_at(point)?))
}

impl Solver {
    /// The lines of Algorithm 1 before its loop: transforms the model, and queues the region. A
    /// refinement that goes on from a checkpoint has its `domain` already, and gets no first boxes.
    pub(super) fn start(
        questions: &[Question],
        goal: &mut dyn Goal,
        (domain, frontier): (Option<&Domain>, &mut Frontier),
    ) -> Result<Self> {
        let (is_first, (parts, may_lack_values)) = (domain.is_none(), set_up(questions, domain)?);
        let (first, Setup { domain, feasibility, .. }) = (&questions[0], &parts[0].setup);
        let existence = match domain.find_well_defined(feasibility)? {
            Existence::Found(point) if !all_have_values(&parts, &point)? => Existence::Undecided,
            other => other,
        };
        let mut review = first.review(feasibility, &existence)?;
        for other in &questions[1..] {
            let new = other.doubts()?.into_iter().filter(|it| !review.warnings.contains(it));
            review.warnings.extend(new.gather()?);
        }
        first.refuse_if_strict(&review.warnings)?;
        let (projection, batch, statuses) = Default::default();
        let this = Self { parts, review, may_lack_values, projection, batch, statuses };
        match existence {
            _ if is_first => *frontier = this.first_boxes(first, goal, existence),
            Existence::Disproved(constraint) => frontier.exclusion = Some(constraint),
            _ => {}
        }
        Ok(this)
    }

    fn first_boxes(&self, first: &Question, goal: &mut dyn Goal, existence: Existence) -> Frontier {
        let (parts, domain) = (&self.parts, &self.parts[0].setup.domain);
        let root = |open| {
            let owner = Lineage { open, ..Lineage::ROOT }.owner();
            (open, parts[owner].setup.lifting.trivial_bound(goal.claims(owner)[0].sense))
        };
        let roots = Vec::from_iter(goal.roots(parts.len()).into_iter().map(root));
        let mut frontier = Frontier::new(first, domain, &roots);
        if let Existence::Disproved(constraint) = existence {
            (frontier.exclusion, frontier.is_inhabited) = (Some(constraint), Some(false));
        } else if let Existence::Found(point) = existence {
            frontier.is_inhabited = Some(true);
            goal.start_from(point);
        }
        if frontier.is_vacuous() {
            frontier.queue = Default::default();
            frontier.settle(Label::IllDefined, &Estimate::default(), Lineage::ROOT);
            goal.settle(0, Label::IllDefined, &domain.root, domain);
        }
        frontier
    }

    /// Puts the boxes of each owner next to each other, in the order in which they came.
    pub(super) fn sort_by_owner(&mut self) {
        if self.statuses.is_sorted_by_key(|it| it.lineage.owner()) {
            return;
        }
        let boxes = self.batch.iter_mut().map(std::mem::take);
        let mut all = Vec::from_iter(self.statuses.drain(..).zip(boxes));
        all.sort_by_key(|(status, _)| status.lineage.owner());
        for ((status, estimate), place) in all.into_iter().zip(&mut self.batch) {
            *place = estimate;
            self.statuses.push(status);
        }
    }

    /// Gives each box of the round its decision.
    pub(super) fn decide(&mut self, goal: &dyn Goal, threads: usize) -> Result<()> {
        let Self { parts, batch, statuses, .. } = self;
        for (at, part) in parts.iter_mut().enumerate().skip(1) {
            part.visit(at, &goal.claims(at), (batch, statuses), threads)?;
        }
        let mut rest = &mut batch[..];
        for own in statuses.chunk_by_mut(|a, b| a.lineage.owner() == b.lineage.owner()) {
            let (owner, boxes) = (own[0].lineage.owner(), std::mem::take(&mut rest));
            let (boxes, later) = boxes.split_at_mut(own.len());
            parts[owner].decide((&goal.claims(owner), false), (boxes, own), threads)?;
            rest = later;
        }
        Ok(())
    }

    /// For the points of one part, with its boxes that the round has left open.
    pub(super) fn examiner(
        &mut self,
        part: usize,
        threads: usize,
    ) -> (Examiner<'_>, Vec<&Estimate>) {
        let Self { parts, projection, batch, statuses, .. } = self;
        let is_wanted = |it: &BoxStatus| it.decision.is_open() && it.lineage.owner() == part;
        let open = batch.iter().zip(&*statuses).filter(|it| is_wanted(it.1)).map(|it| it.0);
        let mut others = Vec::from_iter(parts.iter_mut().map(|it| (&it.setup, &mut it.workers)));
        let (setup, workers) = others.remove(part);
        (
            Examiner { setup, workers, threads, exact_work: u64::MAX, projection, part, others },
            open.collect(),
        )
    }
}

/// Also tells whether one [may lack values](Solver::may_lack_values).
fn set_up(questions: &[Question], narrowed: Option<&Domain>) -> Result<(Vec<Part>, bool)> {
    let mut setups = questions.iter().map(Question::set_up).try_gather()?;
    let (mut domain, mut feasibility) =
        (narrowed.unwrap_or(&setups[0].domain).clone(), setups[0].feasibility.clone());
    for setup in &mut setups {
        if questions[0].method.scope == Scope::WorstPoints && narrowed.is_none() {
            setup.domain = domain;
            setup.narrow()?;
            domain = setup.domain.clone();
        }
    }
    for setup in &setups[1..] {
        let Constraints { list: more } =
            setup.feasibility.constraints.without(&feasibility.constraints)?;
        if !more.is_empty() {
            let mut all = feasibility.constraints.without(&Constraints::default())?;
            all.list.try_extend(more)?;
            feasibility = Arc::new(Feasibility::new(all.into())?);
        }
    }
    let may_lack_values = setups.len() > 1 && setups.iter().any(|it| it.lifting.is_conditional());
    let mut parts = Vec::<Part>::new();
    for mut setup in setups {
        (setup.domain, setup.feasibility) = (domain.clone(), feasibility.clone());
        // The worst face of a box may be one on which a condition has no chance.
        setup.method.shrinks_boxes &= !may_lack_values;
        let workers = match parts.first() {
            Some(first) => Workers::beside(&setup, &first.workers)?,
            None => Workers::new(&setup)?,
        };
        parts.push(Part { setup, workers, trends: Default::default(), loops: Default::default() });
    }
    Ok((parts, may_lack_values))
}

/// A box of a partition on which its owner holds goes to the next open part, if there is one.
fn hand_over(estimate: &mut Estimate, status: &mut BoxStatus) {
    let BoxStatus { lineage, decision, wanted_cut, .. } = status;
    if *decision == Decision::Settled(Label::Holds) && lineage.is_shared() {
        let open = lineage.open & (lineage.open - 1);
        *lineage = Lineage { open, stalled: 0, gap: f64::INFINITY, ..*lineage };
        (estimate.history, estimate.bound) = (estimate.history.of_points(), f64::INFINITY);
        *decision = wanted_cut.map_or(Decision::Settled(Label::Unknown), Decision::Split);
    }
}

impl Part {
    fn decide(
        &mut self,
        (claims, is_guest): (&[Claim], bool),
        (batch, statuses): (&mut [Estimate], &mut [BoxStatus]),
        threads: usize,
    ) -> Result<()> {
        let Self { setup, workers, trends, loops } = self;
        loops.grant(setup, batch, statuses);
        let decider = Decider { setup, claims, seeks_trends: trends.is_worthwhile(), is_guest };
        let all = (&mut *batch, &mut *statuses);
        let decided =
            workers.share(setup, all, threads, |estimator, it| decider.decide(estimator, it));
        // Also after a stop, as the decisions so far are carried out.
        if claims.len() > 1 {
            batch.iter_mut().zip(&mut *statuses).for_each(|(it, status)| hand_over(it, status));
        }
        decided?;
        let shrunk = statuses.iter().filter(|status| status.decision == Decision::Shrunk);
        trends.record(statuses.len(), shrunk.count());
        loops.record(setup, statuses);
        Ok(())
    }

    /// Decides copies of the boxes of which this part, with the number `at`, is a guest.
    fn visit(
        &mut self,
        at: usize,
        claims: &[Claim],
        (batch, statuses): (&mut [Estimate], &mut [BoxStatus]),
        threads: usize,
    ) -> Result<()> {
        let is_host = |BoxStatus { lineage, decision, .. }: &BoxStatus| {
            *decision == Decision::Pending && lineage.open >> at & 1 == 1 && lineage.owner() != at
        };
        let hosts = batch.iter_mut().zip(statuses).filter(|it| is_host(it.1)).gather()?;
        let copy = |(host, status): &(&mut Estimate, &mut BoxStatus)| {
            let mut copy = Estimate::new(host.sides.clone());
            copy.history = host.history.of_points();
            (copy, BoxStatus::new(Lineage { open: 1 << at, ..status.lineage }))
        };
        let (mut copies, mut found): (Vec<_>, Vec<_>) = hosts.iter().map(copy).unzip();
        if !hosts.is_empty() {
            self.decide((claims, true), (&mut copies, &mut found), threads)?;
        }
        for ((host, status), (copy, found)) in hosts.into_iter().zip(copies.into_iter().zip(found))
        {
            host.history.is_well_defined = copy.history.is_well_defined;
            match found.decision {
                Decision::Settled(Label::Holds) => status.lineage.open &= !(1 << at),
                // No point of the box meets all bounds, whatever the other parts find.
                Decision::Settled(Label::Violated | Label::IllDefined) => {
                    (status.decision, host.bound) = (found.decision, f64::NEG_INFINITY);
                    host.is_empty = copy.is_empty;
                }
                Decision::Split(cut) => {
                    // Each of n guests gets its turn within 2n cuts.
                    let turn = status.lineage.depth / 2 % (status.lineage.open.count_ones() - 1);
                    if status.fences.len() <= turn as usize || status.wanted_cut.is_none() {
                        status.wanted_cut = Some(cut);
                    }
                    status.fences.push(copy.planes);
                }
                _ => status.fences.push(copy.planes),
            }
        }
        Ok(())
    }
}
