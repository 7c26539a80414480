//! The estimate alone, for a host that has a refinement loop of its own.

mod batch;
mod request;
mod round;

use self::batch::Given;
pub use self::request::{BoxEstimate, EstimateOptions, Side};
use self::round::{Round, Task};
use super::decide::{Claim, Workers};
use super::question::{MAX_END, Method, Question, Scope, Setup};
use super::{Bounds, Budget, Label, Options};
use crate::error::Result;
use crate::estimate::{Estimate, Request, Sense, WellDefined};
use crate::model::{Property, Region, Scales};
use crate::number::{Interval, Rational};
use crate::pmc::{Pmc, Prepared};
use crate::watch::{self, Gather};

/// The boxes that are worked on at once.
const ROUND: usize = 2048;

/// Bounds the value of one property of one model on any boxes. It is prepared once, and a box of a
/// batch then costs about what a region costs a [`Session`](super::Session).
///
/// If the property has a bound, each box gets a label, and a side that decides it is tightened no
/// further. What is found of a box does not depend on the number of threads.
///
/// ```
/// use paralift::{Budget, EstimateOptions, Estimator, Label, LoadOptions, Options, Pmc};
///
/// let pmc = Pmc::load("examples/retry.pm", &LoadOptions::default())?;
/// let (property, budget) = (r#"P<=0.05 [F "failed"]"#.parse()?, Budget::default());
/// let mut estimator = Estimator::new(&pmc, &property, &Options::default(), &budget)?;
/// let boxes = [[(0.9, 1.0), (0.9, 1.0)], [(0.1, 0.2), (0.5, 0.6)]];
/// let found = estimator.estimate(&boxes, EstimateOptions::default(), &budget)?;
/// assert_eq!([found[0].label, found[1].label], [Label::Holds, Label::Violated]);
/// # Ok::<(), paralift::Error>(())
/// ```
pub struct Estimator {
    question: Question,
    warnings: Vec<String>,
    /// Those of the boxes at hand. They change only in a model that divides by parameters.
    scales: Scales,
    reduced: (Setup, Workers),
    /// For the model as given, once the bounds of all states are asked for.
    whole: Option<(Setup, Workers)>,
    /// A box whose points are all well-defined. It spares those inside it the constraints.
    well_defined: Option<Vec<Interval>>,
    batch: Vec<Estimate>,
}

fn staffed(question: &Question, (lifting, feasibility): Prepared) -> Result<(Setup, Workers)> {
    let setup = Setup {
        lifting,
        feasibility,
        plainer: None,
        domain: question.domain.clone(),
        method: question.method,
    };
    Workers::new(&setup).map(|workers| (setup, workers))
}

impl std::fmt::Debug for Estimator {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Estimator").field("method", &self.question.method).finish_non_exhaustive()
    }
}

impl Estimator {
    /// Transforms and lifts the model. [`Options::splitting`] plays no part.
    pub fn new(pmc: &Pmc, property: &Property, options: &Options, budget: &Budget) -> Result<Self> {
        budget.apply(|| {
            let method = Method::new(options, Scope::EveryPoint);
            let (mut all, end) = (Region::new(), Rational::from_f64(MAX_END).unwrap_or_default());
            all.set_range("*", -&end, end)?;
            let question = Question::new(pmc, property, &all, method)?;
            let warnings = property.doubts(pmc.model(), &question.query.objective)?;
            question.refuse_if_strict(&warnings)?;
            let unit = Interval { lo: Rational::ZERO, hi: Rational::ONE };
            let scales = pmc.scales(|| vec![unit; pmc.parameters().len()])?;
            let prepared = pmc.prepare(&question.query.objective, method.plan, &scales)?;
            let (reduced, (whole, well_defined, batch)) =
                (staffed(&question, prepared)?, Default::default());
            Ok(Self { question, warnings, scales, reduced, whole, well_defined, batch })
        })
    }

    /// What could make true bounds mislead, on any box. The model has [its own](Pmc::warnings).
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn pmc(&self) -> &Pmc {
        &self.question.pmc
    }

    /// Estimates boxes, each with a closed range for every parameter, in the model's order. A double
    /// stands for its exact value.
    ///
    /// Fails with [`ErrorKind::Interrupted`](crate::ErrorKind::Interrupted) if the budget's time or
    /// token stops it. The estimator can be used again.
    pub fn estimate(
        &mut self,
        boxes: &[impl AsRef<[(f64, f64)]>],
        options: EstimateOptions,
        budget: &Budget,
    ) -> Result<Vec<BoxEstimate>> {
        let given = boxes.iter().map(|one| Given::Doubles(one.as_ref()));
        budget.apply(|| self.estimate_all(&given.gather()?, options))
    }

    /// Like [`Self::estimate`], with exact ends.
    pub fn estimate_exact(
        &mut self,
        boxes: &[impl AsRef<[(Rational, Rational)]>],
        options: EstimateOptions,
        budget: &Budget,
    ) -> Result<Vec<BoxEstimate>> {
        let given = boxes.iter().map(|one| Given::Exact(one.as_ref()));
        budget.apply(|| self.estimate_all(&given.gather()?, options))
    }

    fn estimate_all(
        &mut self,
        boxes: &[Given],
        wanted: EstimateOptions,
    ) -> Result<Vec<BoxEstimate>> {
        let dimension = self.pmc().parameters().len();
        for (at, given) in boxes.iter().enumerate() {
            watch::tick(8 * dimension + 1)?;
            given.check(self.pmc().parameters()).map_err(|it| it.at(format_args!("box {at}")))?;
        }
        let blank = BoxEstimate {
            bounds: Some(self.trivial_bounds()),
            label: Label::Unknown,
            is_well_defined: false,
            cut: None,
            states: Vec::new(),
        };
        let mut answers = watch::filled(blank, boxes.len())?;
        let size = (ROUND * 64 / dimension.max(64)).max(1);
        for (boxes, answers) in boxes.chunks(size).zip(answers.chunks_mut(size)) {
            let mut tasks: Vec<Task> = boxes.iter().copied().zip(answers).gather()?;
            self.take(boxes)?;
            self.bound_initial_state(&mut tasks, wanted)?;
            if wanted.states {
                self.bound_all_states(&mut tasks, wanted.side)?;
            }
        }
        Ok(answers)
    }

    fn trivial_bounds(&self) -> Bounds {
        Bounds { lower: 0.0, upper: self.reduced.0.lifting.trivial_bound(Sense::Upper) }
    }

    /// Fills the batch, and tries the constraints once for all its boxes.
    fn take(&mut self, boxes: &[Given]) -> Result<()> {
        let Question { pmc, query, domain, method, .. } = &self.question;
        let new = boxes.len().saturating_sub(self.batch.len());
        watch::claim(new * (256 + 48 * domain.root.len()))?;
        self.batch.resize_with(self.batch.len() + new, || Estimate::new(domain.root.clone()));
        let batch = &mut self.batch[..boxes.len()];
        for (estimate, given) in batch.iter_mut().zip(boxes) {
            estimate.sides.iter_mut().enumerate().for_each(|(at, side)| *side = given.side(at));
        }
        let mut hull = self.well_defined.clone().unwrap_or_else(|| batch[0].sides.clone());
        for estimate in &*batch {
            for (hull, side) in hull.iter_mut().zip(&estimate.sides) {
                *hull = Interval { lo: hull.lo.min(side.lo), hi: hull.hi.max(side.hi) };
            }
        }
        let scales = pmc.scales(|| domain.exact(&hull))?;
        if scales != self.scales {
            let prepared = pmc.prepare(&query.objective, method.plan, &scales)?;
            (self.reduced, self.whole, self.scales) =
                (staffed(&self.question, prepared)?, None, scales);
        }
        if self.well_defined.as_ref() != Some(&hull)
            && self.reduced.0.feasibility.well_defined(&hull, &domain.ranges)?
                == WellDefined::Everywhere
        {
            self.well_defined = Some(hull);
        }
        for estimate in batch {
            let is_inside = |known: &Vec<Interval>| {
                known.iter().zip(&estimate.sides).all(|(a, b)| a.lo <= b.lo && b.hi <= a.hi)
            };
            estimate.history.is_well_defined = self.well_defined.as_ref().is_some_and(is_inside);
        }
        Ok(())
    }

    fn bound_initial_state(&mut self, tasks: &mut [Task], wanted: EstimateOptions) -> Result<()> {
        let (setup, workers) = &mut self.reduced;
        let bound = self.question.query.bound.as_ref();
        let claims = bound
            .map(Claim::both)
            .map(|[holds, fails]| [(holds, Label::Holds), (fails, Label::Violated)]);
        let round = Round { setup, claims: claims.as_ref().map_or(&[], |it| it), wanted };
        let all = (&mut self.batch[..tasks.len()], tasks);
        workers.share(setup, all, usize::MAX, |estimator, chunk| round.estimate(estimator, chunk))
    }

    fn bound_all_states(&mut self, tasks: &mut [Task], side: Side) -> Result<()> {
        let (trivial, Question { pmc, query, .. }) = (self.trivial_bounds(), &self.question);
        let (setup, workers) = match &mut self.whole {
            Some(whole) => whole,
            none => none.insert(staffed(
                &self.question,
                pmc.prepare_whole(&query.objective, &self.scales)?,
            )?),
        };
        let all = (&mut self.batch[..tasks.len()], tasks);
        workers.share(setup, all, usize::MAX, |estimator, (batch, tasks)| {
            for (estimate, (_, answer)) in
                batch.iter_mut().zip(tasks).filter(|(it, _)| !it.is_empty)
            {
                answer.states = watch::filled(trivial, pmc.state_count())?;
                for &sense in side.senses() {
                    let request = Request::for_bound(sense, setup.method.second_order);
                    let found = estimator.bound_states(estimate, request)?;
                    answer.states.iter_mut().zip(found).for_each(|(it, to)| it.tighten(sense, to));
                }
            }
            Ok(())
        })
    }
}
