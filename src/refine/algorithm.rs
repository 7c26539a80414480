//! **Algorithm 1 of the paper**, in rounds. A round's size does not depend on the number of threads,
//! so neither does any result.
//!
//! It departs from the paper in three ways. A box on which the whole interval chain breaks the bound
//! proves nothing, as it may have no well-defined point; only a [witness](super::witness) does. A
//! box may shrink to the faces that have its worst value. And one that no cut would help is given
//! up as stuck.

use std::time::Instant;

use super::decide::{BoxStatus, Decision};
use super::frontier::Frontier;
use super::goal::Goal;
use super::parts::Solver;
use super::run::Run;
use super::{Label, Stop};
use crate::error::Result;
use crate::estimate::{Estimate, MAX_LANES};
use crate::watch;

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
    /// The loop. After an error, the refinement is still whole, and can be run again. It returns no stop
    /// after the first round that ends beyond `pause`.
    pub(super) fn run(&mut self, pause: Option<Instant>) -> Result<Option<Stop>> {
        self.solver.statuses.clear();
        self.look_for_witness()?;
        loop {
            if let Some(stop) = self.goal.ending(self.frontier).or_else(|| self.limit()) {
                return Ok(Some(stop));
            }
            self.take()?;
            let estimated = self.estimate();
            self.decide_or_split();
            estimated?;
            self.look_for_witness()?;
            self.run.after_round(|| self.goal.findings(self.frontier).progress(self.frontier));
            if pause.is_some_and(|pause| Instant::now() >= pause) {
                return Ok(self.goal.ending(self.frontier));
            }
        }
    }

    /// Moves a batch of boxes out of the queue. None may be lost after that, so it first makes room
    /// for all that can become of them.
    fn take(&mut self) -> Result<()> {
        if self.frontier.queue.len == 0 || self.goal.awaits_loans(self.frontier) {
            self.frontier.recall()?;
        }
        let (idle, Solver { parts, batch, statuses, .. }) =
            (idle_lanes(self.solver), &mut *self.solver);
        let Frontier { queue, given_up, regions, .. } = self.frontier;
        let (root, liftings) =
            (&parts[0].setup.domain.root, parts.iter().map(|it| &it.setup.lifting));
        let (dimension, least) = (root.len(), *ROUND_BOXES.start());
        let size =
            ROUND_WORK / (liftings.clone().map(|it| it.cost).sum::<usize>() + 16 * dimension + 1);
        let size = size.clamp(least, *ROUND_BOXES.end()).next_multiple_of(least).min(queue.len);
        let size = (size as u64).min(self.run.last_region - *regions) as usize;
        watch::check()?;
        let each =
            liftings.flat_map(|it| &it.groups).map(|it| it.members.len()).fold(2, usize::max);
        let pieces = (each * size).max(idle);
        queue.room_for(pieces).and_then(|()| given_up.room_for(size))?;
        self.goal.room_for(size)?;
        watch::claim(size * parts.len() * (256 + 128 * dimension))?;
        batch.resize_with(batch.len().max(size), || Estimate::new(root.clone()));
        statuses.clear();
        statuses.extend(queue.take(&mut batch[..size], self.run.memory, idle).map(BoxStatus::new));
        self.solver.sort_by_owner();
        Ok(())
    }

    /// Bounds each box on some thread. That thread also works out the box's [`Decision`], as it may
    /// take exact arithmetic, but nothing changes until [`Self::decide_or_split`].
    fn estimate(&mut self) -> Result<()> {
        let threads = self.affordable_threads();
        self.solver.decide(self.goal, threads)
    }

    /// Carries the decisions out, in the order in which the boxes were taken.
    fn decide_or_split(&mut self) {
        let (idle, Self { solver, frontier, goal, .. }) = (idle_lanes(self.solver), self);
        let Solver { parts, batch, statuses, may_lack_values, .. } = solver;
        let halves = 2 * statuses.iter().filter(|it| it.decision.is_open()).count();
        let more_cuts = (idle.saturating_sub(frontier.queue.len) / halves.max(1)).max(1).ilog2();
        for (estimate, status) in batch.iter_mut().zip(&*statuses) {
            let BoxStatus { lineage, well_defined, decision, .. } = *status;
            let setup = &parts[lineage.owner()].setup;
            frontier.regions += u64::from(decision != Decision::Pending);
            if estimate.history.is_well_defined
                && !(estimate.may_lack_value || *may_lack_values)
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
                    goal.settle(lineage.owner(), label, &estimate.sides, &setup.domain);
                }
                Decision::Split(cut) => frontier.split(setup, estimate, lineage, (cut, more_cuts)),
                Decision::Faces(parameter) => {
                    let faces = setup.domain.ends(&estimate.sides, parameter).map(|end| (end, 0.5));
                    for (side, part) in lineage.parts(faces) {
                        estimate.with_side(parameter, side, |face| frontier.queue.push(face, part));
                    }
                }
                Decision::Path(group) => {
                    let path = setup.domain.path(&estimate.sides, &setup.lifting.groups[group]);
                    let faces = path.unwrap_or_else(|| vec![estimate.sides.clone()]);
                    let part = lineage.part(1.0 / faces.len() as f64);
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
        for part in 0..self.solver.parts.len() {
            let (examiner, open) = self.solver.examiner(part, threads);
            self.goal.look_for_witness(examiner, &open, self.frontier)?;
        }
        Ok(())
    }

    fn affordable_threads(&self) -> usize {
        let bytes = self.solver.parts.iter().map(|it| it.setup.lifting.estimator_bytes());
        self.run.memory.saturating_sub(self.box_bytes()) / bytes.sum::<usize>()
    }

    fn limit(&self) -> Option<Stop> {
        let parts = self.solver.parts.iter();
        let solvers =
            parts.map(|it| it.workers.estimators.len() * it.setup.lifting.estimator_bytes());
        self.run.limit(self.frontier.regions, self.box_bytes() + solvers.sum::<usize>())
    }

    fn box_bytes(&self) -> usize {
        let partition = self.goal.findings(self.frontier).partition;
        let kept = partition.map_or(0, |it| it.labelled.len());
        self.frontier.undecided().map(|queue| queue.bytes()).sum::<usize>()
            + kept * (64 + 48 * self.solver.parts[0].setup.domain.root.len())
    }
}

/// The boxes that a round should have at least, as fewer would take about as long. That counts only where
/// an estimate is dear.
fn idle_lanes(solver: &Solver) -> usize {
    if solver.parts.iter().any(|it| it.setup.lifting.is_dear()) { *ROUND_BOXES.start() } else { 0 }
}
