//! Parameter lifting's set-up: a model and an objective, prepared once for any number of boxes.

mod extremal;
mod feasibility;

use std::sync::Arc;

pub(crate) use self::feasibility::{Feasibility, WellDefined, exact_sides};
use super::chain::elimination::Effort;
use super::chain::{
    Chain, Edge, End, Ends, FAIL, GOAL, Sense, TERMINALS, UnorderedChain, WeightId,
};
use super::closing::{self, Inquiry};
use super::interval_chain::exact::{ExactBound, exact_bound};
use super::second_order::Plane;
use super::substitution::{ClampedWeight, Weights};
use crate::error::{Error, Result};
use crate::model::{Constraints, Demand, Model, Objective, Role, StateId};
use crate::number::{Interval, Rational, Value};
use crate::poly::{ParamId, PolyId};
use crate::watch::{self, Gather, List, Phase, filled};

/// The ceilings of a probability and of a gain.
const CEILINGS: [f64; 2] = [1.0, f64::INFINITY];

#[derive(Debug)]
pub(crate) struct Lifting {
    pub(super) chain: Chain,
    pub(super) weights: Arc<Weights>,
    /// Whether an edge leads to an end of infinite value, which only a support analysis can handle.
    pub(super) has_infinite_end: bool,
    pub(super) planes: Vec<Plane>,
    /// The nodes whose values are asked for: the initial one, or that of each state.
    pub(super) asked: Vec<u32>,
    /// The work of one estimate, in passes over an edge.
    pub(crate) cost: usize,
    /// The parameters at whose ends a well-defined box has its [extremes](extremal), ascending.
    pub(crate) extremal: Vec<ParamId>,
}

impl Lifting {
    pub(crate) fn new(model: &Model, objective: &Objective, given: &Constraints) -> Result<Self> {
        Self::of(model, objective, given, false)
    }

    /// For the values of all states, also of those that the initial one does not reach.
    pub(crate) fn of_all_states(
        model: &Model,
        objective: &Objective,
        given: &Constraints,
    ) -> Result<Self> {
        Self::of(model, objective, given, true)
    }

    fn of(model: &Model, objective: &Objective, given: &Constraints, all: bool) -> Result<Self> {
        watch::announce(Phase::Lifting, model.state_count())?;
        let has_loose_rows = given.list.iter().any(|one| one.demand == Demand::Zero);
        let (unordered, weights) = set_up(model, objective, has_loose_rows)?;
        let chain = Chain::new(&UnorderedChain { keeps_all: all, ..unordered }, Effort::ROUNDED)?;
        let asked = model.states().filter(|&state| all || state == model.initial);
        let asked = asked.map(|state| chain.numbering[node_of(objective, state)]).gather()?;
        let weights = Arc::new(Weights::new(weights, chain.longest_row)?);
        let mut targets =
            chain.edges.items().iter().map(|edge| edge.target()).chain([chain.initial]);
        Ok(Self {
            has_infinite_end: chain.ends.fail == End::Infinite && targets.any(|node| node == FAIL),
            planes: Plane::all_of(given)?,
            asked,
            cost: chain.cost() + weights.program.cost(|_| true),
            extremal: extremal::find(&chain, &weights)?,
            chain,
            weights,
        })
    }

    /// The parameters that the value depends on, ascending.
    pub(crate) fn parameters(&self) -> &[ParamId] {
        &self.weights.parameters
    }

    /// The signed bound that holds on any box.
    pub(crate) fn trivial_bound(&self, sense: Sense) -> f64 {
        if sense == Sense::Upper { self.chain.ends.ceiling() } else { 0.0 }
    }

    /// Shrinks a box around its well-defined points, as far as each affine constraint tells.
    pub(crate) fn narrow(&self, sides: &mut [Interval<Rational>]) -> Result<()> {
        self.planes.iter().try_for_each(|plane| plane.narrow(sides))
    }

    /// The optimum of the interval chain, unless it takes more operations on words than `work`.
    pub(crate) fn exact_bound(
        &self,
        sides: &[Interval<Rational>],
        sense: Sense,
        work: u64,
    ) -> Result<Option<ExactBound>> {
        exact_bound((&self.chain, &self.weights, &self.asked), sides, sense, work)
    }

    /// The signed bound that serves where a [loop closes](closing), and the work that it took.
    pub(crate) fn closing_bound(&self, inquiry: Inquiry) -> Result<(f64, usize)> {
        closing::bound(&self.chain, &self.weights, inquiry)
    }

    /// The values that are asked for at a well-defined point, unless the chain is too densely connected.
    pub(crate) fn exact_values(&self, point: &[Rational]) -> Result<Option<Vec<Value>>> {
        let sides: Vec<_> = point.iter().cloned().map(Interval::point).collect();
        match self.exact_bound(&sides, Sense::Upper, u64::MAX)? {
            Some(ExactBound::Found(values)) => Ok(Some(values)),
            Some(ExactBound::Empty) => Err(Error::invalid("the point is not well-defined")),
            None => Ok(None),
        }
    }
}

fn node_of(objective: &Objective, state: StateId) -> usize {
    match objective.role(state) {
        Role::Target => GOAL,
        Role::Blocked => FAIL,
        Role::Open => TERMINALS + state.index(),
    }
}

/// Where a probability and a reward become the same problem. A probability gains nothing on its
/// way, and the two differ in what their ends are worth.
fn set_up(
    model: &Model,
    objective: &Objective,
    has_loose_rows: bool,
) -> Result<(UnorderedChain, Vec<ClampedWeight>)> {
    let node = |state| node_of(objective, state);
    let (probability, gain) = (0, 1);
    let fixed =
        |value: Rational, kind: usize| ClampedWeight::new(Arc::new(value.into()), CEILINGS[kind]);
    let mut weights = vec![fixed(Rational::ZERO, gain), fixed(Rational::ONE, probability)];
    let mut ids = filled([None; 2], model.weights.len())?;
    ids[PolyId::ZERO.index()][gain] = Some(WeightId::NOTHING);
    let mut weight = |polynomial: PolyId, kind: usize| -> Result<WeightId> {
        let id = &mut ids[polynomial.index()][kind];
        if id.is_none() {
            let given = model.weights.shared(polynomial);
            let polynomial = given.conditioned()?.map_or(given, Arc::new);
            weights.try_push(ClampedWeight::new(polynomial, CEILINGS[kind]))?;
        }
        Ok(*id.get_or_insert(WeightId::at(weights.len() - 1)))
    };
    let ends = Ends::of(objective.reward.is_some());
    let mut chain = UnorderedChain::new(node(model.initial), ends, has_loose_rows)?;
    for state in model.states() {
        if objective.role(state) != Role::Open {
            chain.push([], WeightId::NOTHING)?;
            continue;
        }
        let gain = weight(objective.reward_of(model, state), gain)?;
        for edge in model.row(state) {
            let target = node(edge.target) as u32;
            chain.edges.push(Edge { target, weight: weight(edge.weight, probability)? })?;
        }
        chain.push([], gain)?;
    }
    Ok((chain, weights))
}
