//! The order in which the transformations run.

use std::sync::Arc;

use super::big_step::{Budget, group_rows, take_shortcuts};
use super::bisimulation::minimize;
use super::chain::Chain;
use super::eliminate::{Through, eliminate, relay_ends, skip_relays};
use super::export::export;
use super::journal::{Fate, Volume};
use super::series::merge_steps;
use super::slice::{slice, slice_among};
use crate::error::Result;
use crate::model::{Constraints, Model, Objective, StateId};
use crate::poly::Group;
use crate::watch::{self, Gather, Phase, filled};

/// Under `On`, a model has the work of one with this many more edges.
const ON_BASE_EDGES: u64 = 250_000;
/// Under `Auto`, the work that any model has: about a millisecond.
const AUTO_BASE_WORK: u64 = 10_000;
/// Under `Auto`, the further work for each edge of the given model: about what loading it took.
const AUTO_WORK_PER_EDGE: u64 = 2;
/// Under `Auto`, what it takes to factorize a weight. If that alone is too much, nothing is tried.
const AUTO_WORK_PER_WEIGHT: u64 = 4;
/// Under `Auto`, a longer stretch over one parameter leaves the whole model as it is.
const AUTO_DEGREE: u32 = 16;
/// Under `Auto`, the factor by which the edges and terms may grow.
const AUTO_GROWTH: usize = 2;

/// Whether to apply the big-step transformation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BigStep {
    /// Where it takes little work and leaves the model about as small.
    #[default]
    Auto,
    /// As far as the budgets allow.
    On,
    /// Never.
    Off,
}

/// The transformations to run after slicing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Plan {
    pub(crate) bisimulation: bool,
    pub(crate) eliminate_constants: bool,
    /// Whether to look for parameters that occur only together, and merge steps for that.
    pub(crate) seeks_groups: bool,
    pub(crate) big_step: BigStep,
}

impl Plan {
    pub(crate) const SLICE: Self = Self {
        bisimulation: false,
        eliminate_constants: false,
        seeks_groups: false,
        big_step: BigStep::Off,
    };

    /// Elimination and big-step change the count of steps, and know one start and no rates.
    pub(crate) fn fit_for(self, model: &Model, objective: &Objective) -> Self {
        let lumping = Self { eliminate_constants: false, big_step: BigStep::Off, ..self };
        if objective.is_plain(model) { self } else { lumping }
    }
}

/// What big-step did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Steps {
    pub(crate) shortcuts: usize,
    pub(crate) groupings: usize,
}

/// A transformed model. It has at most one target and one blocked state, both absorbing.
#[derive(Debug)]
pub(crate) struct Reduced {
    pub(crate) model: Model,
    pub(crate) objective: Objective,
    /// For each state of the given model, a state with the same value, if one is left.
    pub(crate) state_map: Vec<Option<StateId>>,
    /// For each state, the state of the given model that it comes from, if any.
    pub(crate) origins: Vec<Option<StateId>>,
    pub(crate) steps: Steps,
    /// At well-defined points, the value depends on the members of each only through its function.
    pub(crate) groups: Vec<Group>,
}

/// The limits on one shortcut.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub(super) degree: u32,
    pub(super) terms: usize,
}

impl Limits {
    pub(super) const DEFAULT: Self = Self { degree: 32, terms: 64 };
}

pub(crate) fn reduce(model: &Model, objective: &Objective, plan: Plan) -> Result<Reduced> {
    let transform = || {
        let mut pipeline = Pipeline::new(model, objective)?;
        pipeline.run(plan.fit_for(model, objective), Limits::DEFAULT).map(|()| pipeline)
    };
    let (pipeline, constraints) =
        watch::join(model.transition_count(), transform, || model.constraints(objective.reward));
    pipeline?.finish(constraints?)
}

/// Also tells what was done. The last entry puts the states in an order in which few edges lead to a later one.
pub(crate) fn reduce_on_record(
    model: &Model,
    objective: &Objective,
    plan: Plan,
    constraints: Arc<Constraints>,
) -> Result<(Reduced, Vec<Volume>)> {
    let mut pipeline = Pipeline::new(model, objective)?;
    pipeline.chain.journal.is_kept = true;
    pipeline.run(plan.fit_for(model, objective), Limits::DEFAULT)?;
    let (reduced, Pipeline { mut chain, mut volumes, .. }) =
        (pipeline.finish(constraints)?, pipeline);
    let (order, mut fates) = (chain.postorder(|_, _| true)?, filled(Fate::Dropped, chain.len())?);
    order
        .iter()
        .enumerate()
        .for_each(|(at, old)| fates[old.index()] = Fate::Became(StateId::at(at)));
    let roles = order.iter().map(|&old| chain.node(old).role).gather()?;
    chain.journal.states(fates, roles)?;
    volumes.push(chain.journal.close(chain.algebra));
    Ok((reduced, volumes))
}

/// A model on its way through the transformations.
pub(super) struct Pipeline<'a> {
    given: &'a Model,
    objective: &'a Objective,
    chain: Chain<'a>,
    steps: Steps,
    groups: Vec<Group>,
    /// The journals of earlier chains, if they are kept.
    volumes: Vec<Volume>,
}

impl<'a> Pipeline<'a> {
    pub(super) fn new(given: &'a Model, objective: &'a Objective) -> Result<Self> {
        let chain = Chain::new(given, objective)?;
        let (steps, groups, volumes) = Default::default();
        Ok(Self { given, objective, chain, steps, groups, volumes })
    }

    pub(super) fn run(&mut self, plan: Plan, limits: Limits) -> Result<()> {
        shrink(&mut self.chain, plan)?;
        // Shortcuts over one parameter would hide a product of two. Merging steps is an elimination.
        if plan.seeks_groups && self.given.parameters.len() > 1 {
            self.groups = merge_steps(&mut self.chain, self.given, plan.eliminate_constants)?;
            self.chain.journal.discard();
        }
        let Some(budget) = self.budget(plan.big_step, limits) else { return Ok(()) };
        watch::announce(Phase::BigStep, self.chain.len())?;
        let mut chain = self.chain.factorized()?;
        let Some(mut steps) = take_shortcuts(&mut chain, budget)? else {
            return Ok(());
        };
        if steps != Steps::default() {
            shrink(&mut chain, plan)?;
        }
        steps.groupings += group_rows(&mut chain)?;
        if steps != Steps::default() && (plan.big_step == BigStep::On || pays(&self.chain, &chain)?)
        {
            let Chain { journal, algebra, .. } = std::mem::replace(&mut self.chain, chain);
            self.volumes.extend(journal.is_kept.then(|| journal.close(algebra)));
            self.steps = steps;
        }
        Ok(())
    }

    /// Eliminates constant states even where that loosens the interval chain.
    pub(super) fn eliminate_all(&mut self) -> Result<()> {
        slice_without_relays(&mut self.chain)?;
        eliminate(&mut self.chain, Through::AnyEdges)
    }

    /// The constraints are those of the given model.
    pub(super) fn finish(&mut self, constraints: Arc<Constraints>) -> Result<Reduced> {
        // Edges that add up to 0 may have been a state's only way to the target.
        while std::mem::take(&mut self.chain.algebra.cancelled) {
            slice(&mut self.chain)?;
        }
        let reduced = export(&self.chain, self.given, self.objective, constraints)?;
        Ok(Reduced { steps: self.steps, groups: std::mem::take(&mut self.groups), ..reduced })
    }

    fn budget(&self, mode: BigStep, Limits { degree, terms }: Limits) -> Option<Budget> {
        match mode {
            BigStep::Off => None,
            BigStep::On => {
                let edges = self.chain.edge_count() as u64 + ON_BASE_EDGES;
                let work = edges.saturating_mul(terms as u64);
                Some(Budget { degree, terms, work, all_or_nothing: false })
            }
            BigStep::Auto => {
                let work =
                    AUTO_BASE_WORK + AUTO_WORK_PER_EDGE * self.given.transition_count() as u64;
                let budget =
                    Budget { degree: degree.min(AUTO_DEGREE), terms, work, all_or_nothing: true };
                (AUTO_WORK_PER_WEIGHT * self.chain.algebra.len() as u64 <= work).then_some(budget)
            }
        }
    }
}

/// Whether the solver will have little more to do for each region.
fn pays(before: &Chain, after: &Chain) -> Result<bool> {
    let size = |chain: &Chain| -> Result<usize> {
        let terms = chain.map_weights(|id| Ok(chain.algebra.get(id).terms().len()))?;
        Ok(chain.edge_count() + terms.iter().sum::<usize>())
    };
    Ok(size(after)? <= AUTO_GROWTH * size(before)?)
}

/// Relays go first: that is cheap, and lets bisimulation merge states that differ only in delay.
/// Other elimination goes last, as it could treat bisimilar states differently.
fn shrink(chain: &mut Chain, plan: Plan) -> Result<()> {
    if plan.eliminate_constants {
        slice_without_relays(chain)?;
    } else {
        slice(chain)?;
    }
    if plan.bisimulation {
        minimize(chain)?;
    }
    if plan.eliminate_constants {
        skip_relays(chain)?;
        eliminate(chain, Through::ConstantEdges)?;
    }
    Ok(())
}

fn slice_without_relays(chain: &mut Chain) -> Result<()> {
    slice_among(chain, relay_ends(chain)?)
}
