//! What big-step needs to know about the graph: an order of the states, the edges at which
//! sub-models end, and the map γ.

use crate::error::Result;
use crate::graph::{Graph, Rows};
use crate::model::StateId;
use crate::poly::{ParamId, PolyId};
use crate::transform::chain::Chain;
use crate::watch::{self, Gather, filled};

/// γ keeps this many parameters for a state, so that it takes linear space.
const MAX_NEXT_PARAMETERS: usize = 16;

/// The parameters in a state's row and reward.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Kind {
    #[default]
    Constant,
    Single(ParamId),
    /// It has several, or the state is not open, or a scheduler has a say in it.
    Other,
}

impl Kind {
    fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Constant, kind) | (kind, Self::Constant) => kind,
            _ if self == other => self,
            _ => Self::Other,
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Facts {
    kind: Kind,
    /// The highest degree in the row and the reward.
    degree: u32,
    position: u32,
    has_reward: bool,
    /// Its strongly connected component, if the chain has rewards.
    component: u32,
}

pub(super) struct Layout {
    facts: Vec<Facts>,
    /// γ, from the last position to the first.
    next_parameters: Rows<ParamId>,
}

impl Layout {
    pub(super) fn new(chain: &Chain) -> Result<Self> {
        let mut layout = Self { facts: classify(chain)?, next_parameters: Rows::default() };
        if layout.facts.iter().any(|facts| facts.has_reward) {
            layout.find_components(chain)?;
        }
        let order = layout.sort(chain)?;
        let mut next = Vec::new();
        for &state in order.items().iter().rev() {
            next.clear();
            match layout.kind(state) {
                Kind::Single(parameter) => next.push(parameter),
                Kind::Constant => {
                    let targets = chain.row(state).iter().map(|edge| edge.target);
                    let ahead = targets.filter(|&target| layout.continues(state, target));
                    next.extend(ahead.flat_map(|target| layout.gamma(target)));
                    next.sort_unstable();
                    next.dedup();
                }
                Kind::Other => {}
            }
            layout.next_parameters.push_row(next.iter().copied().take(MAX_NEXT_PARAMETERS))?;
        }
        Ok(layout)
    }

    pub(super) fn kind(&self, state: StateId) -> Kind {
        self.facts[state.index()].kind
    }

    /// The degree of the row and the reward; 0 for a new state.
    pub(super) fn degree(&self, state: StateId) -> u32 {
        self.facts.get(state.index()).map_or(0, |facts| facts.degree)
    }

    pub(super) fn position(&self, state: StateId) -> u32 {
        self.facts[state.index()].position
    }

    /// The parameters of the single-parameter states that `state` reaches by constant edges alone.
    pub(super) fn gamma(&self, state: StateId) -> &[ParamId] {
        self.next_parameters.row(self.facts.len() - 1 - self.position(state) as usize)
    }

    /// Whether a sub-model may go on behind this edge. Such edges lead to later positions, so they
    /// form no cycle. No edge leads back to a new state, so all of its edges qualify.
    pub(super) fn continues(&self, from: StateId, to: StateId) -> bool {
        from.index() >= self.facts.len()
            || (self.position(from) < self.position(to) && !self.ends_round(from, to))
    }

    /// A cycle that earns its reward at one stage is cut right after that stage. Shortcuts then
    /// span whole rounds of a protocol, which keeps the symmetry that bisimulation finds.
    fn ends_round(&self, from: StateId, to: StateId) -> bool {
        let (from, to) = (&self.facts[from.index()], &self.facts[to.index()]);
        from.has_reward && !to.has_reward && from.component == to.component
    }

    fn find_components(&mut self, chain: &Chain) -> Result<()> {
        let graph: Graph = chain.rows.map(|edge| edge.target.0)?;
        for (component, members) in (0..).zip(graph.components(0..chain.len())?.iter()) {
            members.iter().for_each(|&state| self.facts[state as usize].component = component);
        }
        Ok(())
    }

    /// Sorts the states topologically, in layers by the most parametric steps that lead to them.
    fn sort(&mut self, chain: &Chain) -> Result<Rows<StateId>> {
        let mut order = chain.postorder(|from, to| !self.ends_round(from, to))?;
        order.reverse();
        self.place(&order);
        let mut layers = filled(0, chain.len())?;
        for (step, &state) in order.iter().enumerate() {
            watch::poll(step)?;
            let next = layers[state.index()] + usize::from(self.degree(state) > 0);
            for edge in chain.row(state).iter().filter(|edge| self.continues(state, edge.target)) {
                layers[edge.target.index()] = layers[edge.target.index()].max(next);
            }
        }
        let order = Rows::group(chain.len(), order.iter().map(|&s| (layers[s.index()], s)))?;
        self.place(order.items());
        Ok(order)
    }

    fn place(&mut self, order: &[StateId]) {
        (0..).zip(order).for_each(|(at, state)| self.facts[state.index()].position = at);
    }
}

fn classify(chain: &Chain) -> Result<Vec<Facts>> {
    let weights = chain.map_weights(|id| {
        let kind = match chain.algebra.parameters(id)[..] {
            [] => Kind::Constant,
            [parameter] => Kind::Single(parameter),
            _ => Kind::Other,
        };
        Ok((kind, chain.algebra.degree(id)))
    })?;
    let facts = |state| {
        let reward = chain.node(state).reward;
        let mut facts = Facts { has_reward: reward != PolyId::ZERO, ..Facts::default() };
        for id in chain.row(state).iter().map(|edge| edge.weight).chain([reward]) {
            let (kind, degree) = weights[id.index()];
            (facts.kind, facts.degree) = (facts.kind.and(kind), facts.degree.max(degree));
        }
        if chain.is_open(state) && chain.is_chance(state) {
            facts
        } else {
            Facts { kind: Kind::Other, ..facts }
        }
    };
    chain.states().map(facts).gather()
}
