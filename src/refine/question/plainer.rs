//! The model with fewer transformations, as a second opinion on a tie.
//!
//! A shortcut keeps all values, but can loosen the interval chain. Splitting makes up for that, except
//! where the threshold is exactly the optimum, which only an interval chain that is exact can prove.

use std::sync::Arc;

use super::Question;
use crate::error::Result;
use crate::estimate::Lifting;
use crate::model::{Objective, Scales};
use crate::pmc::Pmc;
use crate::transform::{BigStep, Plan};

/// A model with more edges is not prepared again.
const MAX_EDGES: usize = 100_000;

pub(crate) struct Plainer {
    pmc: Pmc,
    objective: Objective,
    scales: Scales,
    plans: Vec<Plan>,
}

impl Plainer {
    pub(super) fn of(question: &Question, scales: Scales) -> Option<Arc<Self>> {
        let Question { pmc, query, method, .. } = question;
        let own = method.plan.fit_for(pmc.model(), &query.objective);
        let mut plans = vec![Plan { big_step: BigStep::Off, ..own }, Plan::SLICE];
        plans.dedup();
        plans.retain(|plan| *plan != own);
        (pmc.model().transition_count() <= MAX_EDGES).then(|| {
            Arc::new(Self { pmc: pmc.clone(), objective: query.objective.clone(), scales, plans })
        })
    }

    /// Each is prepared when it is first needed. It has the same value at every well-defined point.
    pub(crate) fn liftings(&self) -> impl Iterator<Item = Result<Arc<Lifting>>> {
        self.plans.iter().map(|&plan| Ok(self.pmc.prepare(&self.objective, plan, &self.scales)?.0))
    }
}
