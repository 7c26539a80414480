//! **Algorithm 1 of the paper**, in rounds. A round's size does not depend on the number of threads,
//! so neither does any result.
//!
//! It departs from the paper in three ways. A box on which the whole interval chain breaks the bound
//! proves nothing, as it may have no well-defined point; only a [witness](super::witness) does. A
//! box may shrink to the faces that have its worst value. And one that no cut would help is given
//! up as stuck.

use std::sync::OnceLock;

use super::decide::{BoxStatus, Decider, Decision, LoopPolicy, TrendPolicy, Workers};
use super::frontier::{Frontier, Lineage};
use super::goal::Goal;
use super::question::{Existence, Projection, Question, Scope, Setup};
use super::run::Run;
use super::witness::Examiner;
use super::{Label, Review, Stop};
use crate::error::Result;
use crate::estimate::{Estimate, MAX_LANES};
use crate::watch::{self, Grow};

/// The work of one round, in passes over an edge.
const ROUND_WORK: usize = 4_000_000;
const ROUND_BOXES: std::ops::RangeInclusive<usize> = 2 * MAX_LANES..=2048;

pub(super) struct Refinement<'a, 'b> {
    pub(super) solver: &'a mut Solver,
    pub(super) frontier: &'a mut Frontier,
    pub(super) goal: &'a mut dyn Goal,
    pub(super) run: &'a Run<'b>,
}

impl Refinement<'_, '_> {
    /// The loop. After an error, the refinement is still whole, and can be run again.
    pub(super) fn run(&mut self) -> Result<Stop> {
        self.solver.statuses.clear();
        self.look_for_witness()?;
        loop {
            if let Some(stop) = self.goal.ending(self.frontier).or_else(|| self.limit()) {
                return Ok(stop);
            }
            self.take()?;
            let estimated = self.estimate();
            self.decide_or_split();
            estimated?;
            self.look_for_witness()?;
            self.run.after_round(|| self.goal.findings(self.frontier).progress(self.frontier));
        }
    }

    /// Moves a batch of boxes out of the queue. None may be lost after that, so it first makes room
    /// for all that can become of them.
    fn take(&mut self) -> Result<()> {
        let Solver { setup, batch, statuses, .. } = self.solver;
        let Frontier { queue, tree, regions, .. } = self.frontier;
        let (dimension, least) = (setup.domain.root.len(), *ROUND_BOXES.start());
        let size = ROUND_WORK / (setup.lifting.cost + 16 * dimension + 1);
        let size = size.clamp(least, *ROUND_BOXES.end()).next_multiple_of(least).min(queue.len);
        let size = (size as u64).min(self.run.last_region - *regions) as usize;
        watch::check()?;
        let each = setup.lifting.groups.iter().map(|it| it.members.len()).fold(2, usize::max);
        let parts = (each * size).max(idle_lanes(setup));
        queue.room_for(parts)?;
        tree.iter_mut().try_for_each(|tree| tree.forks.room_for(2 * parts))?;
        self.goal.room_for(size)?;
        watch::claim(size * (256 + 128 * dimension))?;
        batch.resize_with(batch.len().max(size), || Estimate::new(setup.domain.root.clone()));
        statuses.clear();
        let taken = queue.take(&mut batch[..size], self.run.memory, idle_lanes(setup));
        statuses.extend(taken.map(BoxStatus::new));
        Ok(())
    }

    /// Bounds each box on some thread. That thread also works out the box's [`Decision`], as it may
    /// take exact arithmetic, but nothing changes until [`Self::decide_or_split`].
    fn estimate(&mut self) -> Result<()> {
        let (threads, claims) = (self.affordable_threads(), &self.goal.claims());
        let Solver { setup, workers, trends, loops, batch, statuses, .. } = self.solver;
        loops.grant(setup, batch, statuses);
        let decider = Decider { setup, claims, seeks_trends: trends.is_worthwhile() };
        let all = (&mut batch[..statuses.len()], &mut statuses[..]);
        workers.share(setup, all, threads, |estimator, chunk| decider.decide(estimator, chunk))?;
        let shrunk = statuses.iter().filter(|status| status.decision == Decision::Shrunk);
        trends.record(statuses.len(), shrunk.count());
        loops.record(setup, statuses);
        Ok(())
    }

    /// Carries the decisions out, in the order in which the boxes were taken.
    fn decide_or_split(&mut self) {
        let Self { solver: Solver { setup, batch, statuses, .. }, frontier, goal, .. } = self;
        let parts = 2 * statuses.iter().filter(|it| it.decision.is_open()).count();
        let more_cuts =
            (idle_lanes(setup).saturating_sub(frontier.queue.len) / parts.max(1)).max(1).ilog2();
        for (estimate, status) in batch.iter_mut().zip(&*statuses) {
            let BoxStatus { lineage, well_defined, decision, .. } = *status;
            frontier.regions += u64::from(decision != Decision::Pending);
            if estimate.history.is_well_defined
                && !estimate.may_lack_value
                && !estimate.is_empty
                && decision != Decision::Pending
            {
                frontier.is_inhabited = Some(true);
            }
            if decision == Decision::Settled(Label::IllDefined) {
                frontier.exclusion = well_defined.constraint().or(frontier.exclusion);
            }
            match decision {
                Decision::Settled(label) => {
                    frontier.settle(label, estimate, lineage);
                    goal.settle(label, &estimate.sides, &setup.domain);
                }
                Decision::Split(cut) => frontier.split(setup, estimate, lineage, (cut, more_cuts)),
                Decision::Faces(parameter) => {
                    let faces = setup.domain.ends(&estimate.sides, parameter).map(|end| (end, 0.5));
                    for (side, part) in lineage.parts(faces, lineage.node) {
                        estimate.with_side(parameter, side, |face| frontier.queue.push(face, part));
                    }
                }
                Decision::Path(group) => {
                    let path = setup.domain.path(&estimate.sides, &setup.lifting.groups[group]);
                    let faces = path.unwrap_or_else(|| vec![estimate.sides.clone()]);
                    let part = lineage.part(1.0 / faces.len() as f64, lineage.node);
                    for sides in faces {
                        let whole = std::mem::replace(&mut estimate.sides, sides);
                        frontier.queue.push(estimate, part);
                        estimate.sides = whole;
                    }
                }
                Decision::Pending | Decision::Shrunk => frontier.queue.push(estimate, lineage),
            }
        }
    }

    fn look_for_witness(&mut self) -> Result<()> {
        let threads = self.affordable_threads();
        let Solver { setup, workers, projection, batch, statuses, .. } = self.solver;
        let open = batch.iter().zip(&*statuses).filter(|(_, status)| status.decision.is_open());
        let open: Vec<&Estimate> = open.map(|(estimate, _)| estimate).collect();
        let examiner = Examiner { setup, workers, threads, projection };
        self.goal.look_for_witness(examiner, &open, self.frontier.regions)
    }

    fn affordable_threads(&self) -> usize {
        self.run.memory.saturating_sub(self.box_bytes())
            / self.solver.setup.lifting.estimator_bytes()
    }

    fn limit(&self) -> Option<Stop> {
        let Solver { setup, workers, .. } = &*self.solver;
        let solvers = workers.estimators.len() * setup.lifting.estimator_bytes();
        self.run.limit(self.frontier.regions, self.box_bytes() + solvers)
    }

    fn box_bytes(&self) -> usize {
        let partition = self.goal.findings(self.frontier).partition;
        let kept = partition.map_or(0, |it| it.labelled.len() + it.stuck.len());
        self.frontier.bytes() + kept * (64 + 48 * self.solver.setup.domain.root.len())
    }
}

/// The boxes that a round should have at least, as fewer would take about as long. That counts only where
/// an estimate is dear.
fn idle_lanes(setup: &Setup) -> usize {
    if setup.lifting.is_dear() { *ROUND_BOXES.start() } else { 0 }
}

/// What the rounds of a session work with.
pub(super) struct Solver {
    pub(super) setup: Setup,
    pub(super) review: Review,
    workers: Workers,
    projection: OnceLock<Projection>,
    trends: TrendPolicy,
    loops: LoopPolicy,
    /// The boxes of the round come first in `batch`, and have their statuses in the same order.
    batch: Vec<Estimate>,
    statuses: Vec<BoxStatus>,
}

impl Solver {
    /// The lines of Algorithm 1 before its loop: transforms the model, and queues the region.
    pub(super) fn start(question: &Question, goal: &mut dyn Goal) -> Result<(Self, Frontier)> {
        let mut setup = question.set_up()?;
        if setup.method.scope == Scope::WorstPoints && setup.method.uses_constraints {
            setup.narrow()?;
        }
        let existence = match setup.domain.find_well_defined(&setup.feasibility)? {
            Existence::Found(point) if !setup.lifting.has_value_at(&point)? => Existence::Undecided,
            other => other,
        };
        let review = question.review(&setup.feasibility, &existence)?;
        question.refuse_if_strict(&review.warnings)?;
        let workers = Workers::new(&setup)?;
        let bound = setup.lifting.trivial_bound(goal.claims()[0].sense);
        let mut frontier = Frontier::new(question, &setup.domain, bound);
        if let Existence::Disproved(constraint) = existence {
            (frontier.exclusion, frontier.is_inhabited) = (Some(constraint), Some(false));
        } else if let Existence::Found(point) = existence {
            frontier.is_inhabited = Some(true);
            goal.start_from(point);
        }
        // A certificate needs the cuts that show it.
        if frontier.is_vacuous() && !setup.method.records_cuts {
            frontier.queue = Default::default();
            frontier.settle(Label::IllDefined, &Estimate::default(), Lineage::ROOT);
            goal.settle(Label::IllDefined, &setup.domain.root, &setup.domain);
        }
        let (projection, trends, loops, batch, statuses) = Default::default();
        Ok((Self { setup, review, workers, projection, trends, loops, batch, statuses }, frontier))
    }
}
