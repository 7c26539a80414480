//! The work that all questions about one objective share, whatever their thresholds. Their regions
//! matter only to a model that divides by parameters.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::Pmc;
use crate::error::Result;
use crate::estimate::{Feasibility, Lifting};
use crate::model::{Objective, Scales};
use crate::number::{Interval, Rational};
use crate::poly::Polynomial;
use crate::transform::{Plan, Reduced, reduce};
use crate::watch::{self, Phase, copy_of};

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
            divisors => Scales::on(Arc::clone(divisors), &sides()),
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
        let Reduced { model, objective: reduced, .. } = &reduce(self.model(), objective, plan)?;
        let constraints = model.constraints(reduced.reward)?.cleared(scales)?;
        let cleared = model.cleared(reduced, scales)?;
        let lifting = Lifting::new(cleared.as_ref().unwrap_or(model), reduced, &constraints)?;
        let prepared = (Arc::new(lifting), Arc::new(Feasibility::new(constraints)?));
        watch::announce(Phase::Solving, model.state_count())?;
        let objective = Objective { roles: copy_of(&objective.roles)?, ..*objective };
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
        let cleared = model.cleared(objective, scales)?;
        let lifting = Lifting::of_all_states(
            cleared.as_ref().unwrap_or(model),
            objective,
            &feasibility.constraints,
        )?;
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
