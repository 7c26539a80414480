//! The work that all questions about one objective share, whatever their regions and thresholds.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::Pmc;
use crate::error::Result;
use crate::estimate::{Feasibility, Lifting};
use crate::model::Objective;
use crate::transform::{Plan, Reduced, reduce};
use crate::watch::{self, Phase, copy_of};

/// The preparations that a model keeps.
const CAPACITY: usize = 8;

/// The most recent comes last.
pub(super) type Cache = Mutex<Vec<Entry>>;

pub(crate) type Prepared = (Arc<Lifting>, Arc<Feasibility>);

#[derive(Debug)]
pub(super) struct Entry(Objective, Plan, Prepared);

impl Pmc {
    /// Transforms the model, which is the first line of the paper's Algorithm 1, and lifts it.
    pub(crate) fn prepare(&self, objective: &Objective, plan: Plan) -> Result<Prepared> {
        if let Some(Entry(.., known)) =
            self.cache().iter().find(|it| it.1 == plan && it.0 == *objective)
        {
            return Ok(known.clone());
        }
        let Reduced { model, objective: reduced, .. } = &reduce(self.model(), objective, plan)?;
        let constraints = model.constraints(reduced.reward)?;
        let lifting = Arc::new(Lifting::new(model, reduced, &constraints)?);
        let prepared = (lifting, Arc::new(Feasibility::new(constraints)?));
        watch::announce(Phase::Solving, model.state_count())?;
        let objective = Objective { roles: copy_of(&objective.roles)?, ..*objective };
        let mut cache = self.cache();
        if cache.len() == CAPACITY {
            cache.remove(0);
        }
        cache.push(Entry(objective, plan, prepared.clone()));
        Ok(prepared)
    }

    /// The part of a preparation that needs no transformation.
    pub(crate) fn feasibility(&self, objective: &Objective) -> Result<Arc<Feasibility>> {
        if let Some(Entry(.., (_, known))) =
            self.cache().iter().find(|it| it.0.reward == objective.reward)
        {
            return Ok(Arc::clone(known));
        }
        Feasibility::new(self.model().constraints(objective.reward)?).map(Arc::new)
    }

    fn cache(&self) -> MutexGuard<'_, Vec<Entry>> {
        self.0.1.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
