//! The public face of the refinement: a question that is worked on in runs.

mod boxes;
mod scheduler;
mod single;

use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::time::Instant;

pub(crate) use self::boxes::{BoxList, PartitionView};
pub use self::scheduler::{Decision, Scheduler, scheduler};
pub(super) use self::single::{ACCURACY, enclose_at};
pub use self::single::{bounds, enclose, enclose_states, evaluate, evaluate_states, review};
use super::algorithm::Refinement;
use super::checkpoint::{CheckpointFile, Digest};
use super::frontier::Frontier;
use super::goal::{Findings, Goal, Optimize, Partition, Verify};
use super::obstacle::Diagnosis;
use super::parts::Solver;
use super::question::review::{NO_CHANCE, NO_POINT_FOUND, NO_VOLUME_FOUND, vacuity_warning};
use super::question::{Domain, Method, Question, Scope};
use super::run::{Report, Run};
use super::{Budget, Direction, Obstacle, Options, Outcome, Progress, Review, Stop, Verdict};
use crate::error::{Error, Result};
use crate::estimate::Sense;
use crate::model::{Bound, Point, Property, Region};
use crate::pmc::Pmc;
use crate::watch;

/// The constraint that is to blame is not saved.
const NO_POINT: &str =
    "no point of the region is well-defined; a run without a checkpoint tells why";
const ONLY_A_SHARE: &str =
    "the checkpoint is only a share of the work, which must be merged into its session";

/// One question about a model, and the work done on it so far.
///
/// Making a session only checks its input. Each [`run`](Self::run) goes on where the last one
/// stopped. Any number of sessions may share one [`Pmc`], also across threads.
pub struct Session {
    /// One for each [part](super::parts), and at least one.
    pub(super) questions: Vec<Question>,
    pub(super) goal: Box<dyn Goal>,
    pub(super) frontier: Frontier,
    /// That of the boxes, which constraints may have narrowed. `None` until the first ones are queued.
    pub(super) domain: Option<Domain>,
    /// `None` until the model is prepared.
    pub(super) solver: Option<Solver>,
    pub(super) digest: OnceLock<Digest>,
    pub(super) checkpoint: Option<CheckpointFile>,
    /// The labelled boxes that were there at the end of the last run.
    pub(super) reported: usize,
    seconds: f64,
}

impl std::fmt::Debug for Session {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Session").field("method", &self.question().method).finish_non_exhaustive()
    }
}

impl Session {
    /// Asks whether `property` holds at every well-defined point of `region`.
    pub fn verify(
        pmc: &Pmc,
        property: &Property,
        region: &Region,
        options: &Options,
    ) -> Result<Self> {
        let method = Method::new(options, Scope::WorstPoints);
        let questions = Question::of_each(pmc, property.conjuncts(), region, |_| method)?;
        Ok(Self::new(Verify::new(&bounds_of(&questions)?), questions))
    }

    /// Asks for the optimum over the well-defined points of `region`, as bounds that differ by at
    /// most `precision` times the lower one. A bound in `property` is ignored.
    pub fn optimize(
        pmc: &Pmc,
        property: &Property,
        region: &Region,
        direction: Direction,
        precision: f64,
        options: &Options,
    ) -> Result<Self> {
        Self::optimize_where(pmc, (property, &[]), region, (direction, precision), options)
    }

    /// Like [`Self::optimize`], over the points at which `requirement` holds. That is a bound, or
    /// [several](Property::and). The witness meets each, and [`Outcome::infeasible`] tells that no point does.
    pub fn optimize_subject_to(
        pmc: &Pmc,
        property: &Property,
        requirement: &Property,
        region: &Region,
        direction: Direction,
        precision: f64,
        options: &Options,
    ) -> Result<Self> {
        let asked = (property, requirement.conjuncts());
        Self::optimize_where(pmc, asked, region, (direction, precision), options)
    }

    fn optimize_where(
        pmc: &Pmc,
        (property, requirements): (&Property, &[Property]),
        region: &Region,
        (direction, precision): (Direction, f64),
        options: &Options,
    ) -> Result<Self> {
        if !(1e-12..=1.0).contains(&precision) {
            let cause = format!("the precision {precision} is not between 1e-12 and 1");
            return Err(Error::invalid(cause));
        }
        let sense = if direction == Direction::Maximize { Sense::Upper } else { Sense::Lower };
        let scope = |part| if part == 0 { Scope::WorstPoints } else { Scope::EveryPoint };
        let all = [property].into_iter().chain(requirements);
        let questions = Question::of_each(pmc, all, region, |it| Method::new(options, scope(it)))?;
        Ok(Self::new(Optimize::new(sense, precision, &bounds_of(&questions[1..])?), questions))
    }

    /// Asks for labelled boxes that cover the share `coverage` of `region`, the largest first.
    pub fn partition(
        pmc: &Pmc,
        property: &Property,
        region: &Region,
        coverage: f64,
        options: &Options,
    ) -> Result<Self> {
        if !(0.0..=1.0).contains(&coverage) {
            return Err(Error::invalid(format!("the coverage {coverage} is not between 0 and 1")));
        }
        let method = Method::new(options, Scope::EveryPoint);
        let questions = Question::of_each(pmc, property.conjuncts(), region, |_| method)?;
        Ok(Self::new(Partition::new(&bounds_of(&questions)?, coverage), questions))
    }

    fn new(goal: impl Goal + 'static, questions: Vec<Question>) -> Self {
        let (frontier, goal) = (Frontier::before(&questions[0]), Box::new(goal));
        let (domain, solver, digest, checkpoint, reported, seconds) = Default::default();
        Self { questions, goal, frontier, domain, solver, digest, checkpoint, reported, seconds }
    }

    /// The first. All have its model and its region.
    pub(super) fn question(&self) -> &Question {
        &self.questions[0]
    }

    /// Works until the question is answered or the budget is spent.
    pub fn run(&mut self, budget: &Budget) -> Result<Outcome> {
        self.run_with(budget, None)
    }

    /// Like [`Self::run`]. Calls `report` on this thread: after the first box, then about every
    /// 50 ms, and at the end. While a box or the preparation takes longer, the last report is
    /// repeated with the time of now. A [`ControlFlow::Break`] cancels the run.
    pub fn run_with_progress(
        &mut self,
        budget: &Budget,
        mut report: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Outcome> {
        self.run_with(budget, Some(&mut report))
    }

    /// A report between runs. Its new boxes are those since the last report or run, such as merged ones.
    pub fn progress(&mut self) -> Progress<'_> {
        let count = self.boxes().len();
        let first = std::mem::replace(&mut self.reported, count);
        let all = self.findings().progress(&self.frontier);
        Progress { seconds: self.seconds, new_boxes: &all.new_boxes[first..], ..all }
    }

    fn run_with<'a>(&mut self, budget: &'a Budget, report: Option<Report<'a>>) -> Result<Outcome> {
        let before = self.findings().progress(&self.frontier);
        let new_boxes = &before.new_boxes[..self.reported];
        let before = Progress { seconds: self.seconds, new_boxes, ..before };
        let (started, run) = (Instant::now(), Run::new(budget, report, before));
        let stop =
            run.watch(|| self.refine(&run, budget.pause.and_then(|it| started.checked_add(it))));
        let saved = watch::aside(|| self.write_checkpoint());
        self.reported = self.boxes().len();
        run.finish(|| self.findings().progress(&self.frontier));
        self.seconds += started.elapsed().as_secs_f64();
        let ending = self.goal.ending(&self.frontier).filter(|_| self.solver.is_some());
        let mut outcome = self.outcome(ending.unwrap_or(stop?));
        match saved {
            Err(error) if outcome.stop != Stop::Done && !error.is_stop() => return Err(error),
            Err(error) => outcome.warnings.push(format!("the checkpoint was not saved: {error}")),
            Ok(()) => {}
        }
        self.question().refuse_if_strict(&outcome.warnings).map(|()| outcome)
    }

    fn refine(&mut self, run: &Run, pause: Option<Instant>) -> Result<Stop> {
        loop {
            let next_save = self.checkpoint.as_ref().and_then(CheckpointFile::next_save);
            let (solver, frontier, goal) = self.prepare()?;
            let mut refinement = Refinement { solver, frontier, goal, run };
            match refinement.run(pause.into_iter().chain(next_save).min())? {
                Some(stop) => return Ok(stop),
                None if pause.is_some_and(|pause| Instant::now() >= pause) => {
                    return Ok(Stop::Time);
                }
                // A disk that is full for a while should not end the work. The last save decides.
                None => _ = self.write_checkpoint(),
            }
        }
    }

    pub(super) fn prepare(&mut self) -> Result<(&mut Solver, &mut Frontier, &mut dyn Goal)> {
        let Self { questions, goal, frontier, domain, solver, .. } = self;
        let solver = match solver {
            Some(solver) => solver,
            none => {
                let solver = Solver::start(questions, &mut **goal, (domain.as_ref(), frontier))?;
                *domain = Some(solver.parts[0].setup.domain.clone());
                none.insert(solver)
            }
        };
        Ok((solver, frontier, &mut **goal))
    }

    pub(super) fn findings(&self) -> Findings<'_> {
        self.goal.findings(&self.frontier)
    }

    fn outcome(&self, stop: Stop) -> Outcome {
        let (found, frontier, solver) = (self.findings(), &self.frontier, self.solver.as_ref());
        let Review { mut warnings, excluded } =
            solver.map(|it| it.review.clone()).unwrap_or_default();
        if let Some(solver) = solver.filter(|_| frontier.is_inhabited != Some(true)) {
            let has_condition = solver.parts.iter().any(|it| it.setup.lifting.is_conditional());
            warnings.push(match frontier.is_vacuous() {
                true if frontier.exclusion.is_none() && frontier.foreign_regions > 0 => {
                    NO_POINT.to_owned()
                }
                true if has_condition && frontier.exclusion.is_none() => NO_CHANCE.to_owned(),
                true => vacuity_warning(&solver.parts[0].setup.feasibility, frontier.exclusion),
                false => found.incumbent.map_or(NO_POINT_FOUND, |_| NO_VOLUME_FOUND).to_owned(),
            });
        }
        warnings.extend(
            frontier.ticket.filter(|_| self.checkpoint.is_some()).map(|_| ONLY_A_SHARE.to_owned()),
        );
        let (Progress { bounds, shares, regions, .. }, pmc) =
            (found.progress(frontier), &self.question().pmc);
        let named = |point: &[_]| Point::from_values(pmc.parameters(), point);
        let [holds_at, violated_at] = self.examples().map(|it| it.map(named));
        // A restored answer waits for the preparation, which gives it its warnings.
        let is_reviewed = solver.is_some();
        Outcome {
            verdict: found.verdict.filter(|_| is_reviewed).unwrap_or(Verdict::Unknown),
            stop,
            vacuous: is_reviewed && frontier.is_vacuous(),
            infeasible: is_reviewed && found.is_infeasible,
            violated_conjunct: found.culprit.filter(|_| is_reviewed),
            bounds,
            witness: found.witness.filter(|_| is_reviewed || found.verdict.is_none()).map(named),
            holds_at,
            violated_at,
            shares,
            regions,
            seconds: self.seconds,
            warnings,
            excluded,
            obstacle: (stop != Stop::Done).then(|| self.obstacle()).flatten(),
        }
    }

    /// A run has its outcome even if an outer budget leaves nothing for this.
    fn obstacle(&self) -> Option<Obstacle> {
        let open = self.frontier.worst()?;
        let (part, is_alone) = (open.lineage.owner(), self.questions.len() == 1);
        let setup = self.solver.as_ref().map(|it| &it.parts[part].setup);
        let (question, claim) = (&self.questions[part], &self.goal.claims(part).pop()?);
        watch::aside(|| Diagnosis { question, setup, open, claim, is_alone }.obstacle()).ok()
    }
}

fn bounds_of(questions: &[Question]) -> Result<Vec<&Bound>> {
    questions.iter().map(Question::bound).collect()
}
