//! The work that all questions about one objective share, whatever their thresholds. Their regions
//! matter only to a model that has rates, or divides by parameters.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::Pmc;
use crate::error::{Error, Result};
use crate::estimate::{Feasibility, Lifting, Setting};
use crate::model::{Constraints, Kind, Model, Objective, Scales};
use crate::number::{Interval, Rational};
use crate::poly::Polynomial;
use crate::transform::{Plan, Reduced, reduce};
use crate::watch::{self, Gather, Phase};

/// The preparations that a model keeps.
const CAPACITY: usize = 8;

#[derive(Debug, Default)]
pub(super) struct Cache {
    /// The most recent comes last.
    entries: Mutex<Vec<Entry>>,
    divisors: OnceLock<Arc<[Polynomial]>>,
}

pub(crate) type Prepared = (Arc<Lifting>, Arc<Feasibility>);

#[derive(Debug)]
struct Entry {
    objective: Objective,
    plan: Plan,
    scales: Scales,
    prepared: Prepared,
}

/// Also returns the constraints, without divisors.
fn lift(
    model: &Model,
    objective: &Objective,
    plan: Plan,
    scales: &Scales,
) -> Result<(Lifting, Arc<Constraints>)> {
    match objective.kind {
        Kind::Next => {
            let (jumps, objective) = model.first_jumps(objective, &objective.starts)?;
            lift(&jumps, &objective, plan, scales)
        }
        Kind::Conditional => {
            let (product, [both, condition]) = model.remembering(objective)?;
            let (both, constraints) = lift(&product, &both, plan, scales)?;
            Ok((both.given(lift(model, &condition, plan, scales)?.0), constraints))
        }
        _ => {
            let Reduced { model, objective, groups, .. } = &reduce(model, objective, plan)?;
            let constraints = model.constraints(objective.reward)?.cleared(scales)?;
            let mut lifting = Lifting::new(
                model,
                objective,
                Setting { constraints: &constraints, scales, keeps_all: false },
            )?;
            lifting.groups.clone_from(groups);
            watch::announce(Phase::Solving, model.state_count()).map(|()| (lifting, constraints))
        }
    }
}

impl Pmc {
    pub(crate) fn divisors(&self) -> Result<&Arc<[Polynomial]>> {
        let place = &self.0.1.divisors;
        let find = || self.model().divisors().map(|found| place.get_or_init(|| found.into()));
        place.get().map_or_else(find, Ok)
    }

    /// What a preparation needs to know of the box on which it is to serve.
    pub(crate) fn scales(&self, sides: impl FnOnce() -> Vec<Interval<Rational>>) -> Result<Scales> {
        match self.divisors()? {
            none if none.is_empty() => Ok(Scales::default()),
            divisors => Scales::on(Arc::clone(divisors), &sides(), self.model().is_continuous),
        }
    }

    /// Transforms the model, which is the first line of the paper's Algorithm 1, and lifts it.
    pub(crate) fn prepare(
        &self,
        objective: &Objective,
        plan: Plan,
        scales: &Scales,
    ) -> Result<Prepared> {
        let fits =
            |it: &&Entry| it.plan == plan && it.scales == *scales && it.objective == *objective;
        if let Some(known) = self.cache().iter().find(fits) {
            return Ok(known.prepared.clone());
        }
        let (lifting, constraints) = lift(self.model(), objective, plan, scales)?;
        let prepared = (Arc::new(lifting), Arc::new(Feasibility::new(constraints)?));
        let objective = objective.copy()?;
        let mut cache = self.cache();
        if cache.len() == CAPACITY {
            cache.remove(0);
        }
        cache.push(Entry { objective, plan, scales: scales.clone(), prepared: prepared.clone() });
        Ok(prepared)
    }

    /// Lifts the model as it is, for the values of all states.
    pub(crate) fn prepare_whole(&self, objective: &Objective, scales: &Scales) -> Result<Prepared> {
        let (model, feasibility) = (self.model(), self.feasibility(objective, scales)?);
        model.focus.check_whole("a value for each state")?;
        let setting = Setting { constraints: &feasibility.constraints, scales, keeps_all: true };
        let lifting = match objective.kind {
            Kind::Conditional => {
                return Err(Error::unsupported(
                    "conditional probabilities of several states are not supported",
                ));
            }
            Kind::Next => {
                let (jumps, objective) = model.first_jumps(objective, &model.states().gather()?)?;
                Lifting::new(&jumps, &objective, setting)?.of_first(model.state_count())
            }
            _ => Lifting::new(model, objective, setting)?,
        };
        watch::announce(Phase::Solving, model.state_count()).map(|()| (lifting.into(), feasibility))
    }

    /// The part of a preparation that needs no transformation.
    pub(crate) fn feasibility(
        &self,
        objective: &Objective,
        scales: &Scales,
    ) -> Result<Arc<Feasibility>> {
        let fits = |it: &&Entry| it.objective.reward == objective.reward && it.scales == *scales;
        if let Some(known) = self.cache().iter().find(fits) {
            return Ok(Arc::clone(&known.prepared.1));
        }
        Feasibility::new(self.model().constraints(objective.reward)?.cleared(scales)?).map(Arc::new)
    }

    fn cache(&self) -> MutexGuard<'_, Vec<Entry>> {
        self.0.1.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
