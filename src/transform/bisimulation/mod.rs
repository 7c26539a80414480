//! Strong bisimulation: merges states that have the same role, the same reward, and the same
//! total weight into every block.
//!
//! Weights are compared as polynomials, so at each point the blocks are a lumping of the chain
//! there, whichever edges are 0, and a lumping keeps the distribution of the blocks at every step, or with rates at
//! every time. So it keeps the value of every property.
//!
//! States with choices are merged if those lie in the same blocks. Refinement counts the choices in each
//! block, which can only miss a merge. So it runs again where choices have become one.
//!
//! One pass from the bottom up merges the states whose successors it has merged. That settles the
//! states that reach no cycle, and leaves fewer of the others for partition refinement.

mod partition;
mod refine;
mod signatures;

use super::algebra::Algebra;
use super::chain::{Chain, GONE, reweighted};
use super::choices::Shape;
use super::factors::renamed;
use crate::error::Result;
use crate::graph::Rows;
use crate::model::{Edge, Role, StateId};
use crate::poly::{ParamId, PolyId};
use crate::watch::{self, Gather, List, Phase, filled};
use refine::refine;
use signatures::Signatures;

/// In a signature, stands for all states that reach a cycle.
const CYCLIC: StateId = StateId(u32::MAX - 1);
/// In a signature, marks the reward.
const REWARD: StateId = StateId(u32::MAX - 2);

/// In a signature, marks a shape other than that of a distribution.
const SHAPE: StateId = StateId(u32::MAX - 3);

/// Replaces a sliced chain by its quotient.
pub(super) fn minimize(chain: &mut Chain) -> Result<()> {
    loop {
        let before = chain.edge_count();
        lump(chain)?;
        let has_choices = chain.nodes.iter().any(|node| node.shape == Shape::Choice);
        if !has_choices || chain.edge_count() >= before - before / 8 {
            return Ok(());
        }
    }
}

fn lump(chain: &mut Chain) -> Result<()> {
    watch::announce(Phase::Bisimulation, chain.len())?;
    let order = chain.postorder(|_, _| true)?;
    let rewards = chain.nodes.iter().map(|node| node.reward);
    let open =
        chain.nodes.iter().map(|node| (node.role == Role::Open).then_some(node.shape)).gather()?;
    let mut stand_in = if chain.algebra.factors.is_some() {
        let (mut algebra, keys) = comparable_weights(chain)?;
        let rows = &reweighted(&chain.rows, &keys)?;
        let rewards = rewards.map(|reward| keys[reward.index()]).gather()?;
        Lumping { rows, rewards, open, algebra: &mut algebra }.blocks(&order)?
    } else {
        let (rows, rewards) = (&*chain.rows, rewards.gather()?);
        Lumping { rows, rewards, open, algebra: &mut chain.algebra }.blocks(&order)?
    };
    if chain.states().eq(stand_in.iter().copied()) {
        return Ok(());
    }
    // Each block is led by its first state, or by its first start.
    let mut leaders = filled(GONE, chain.len())?;
    for start in chain.starts().gather()?.into_iter().rev() {
        leaders[stand_in[start.index()].index()] = start;
    }
    for (state, member) in chain.states().zip(&mut stand_in) {
        let leader = &mut leaders[member.index()];
        if *leader == GONE {
            *leader = state;
        }
        *member = *leader;
    }
    chain.redirect(&stand_in)
}

/// One function has many outer polynomials, so short ones are compared by their expansions. Long
/// ones keep their form, over variables that no parameter shares; that can only miss a merge.
fn comparable_weights(chain: &Chain) -> Result<(Algebra, Vec<PolyId>)> {
    let mut factors = chain.algebra.copy_factors()?;
    let mut algebra = Algebra::new(None);
    let keys = chain.map_weights(|id| {
        let outer = chain.algebra.get(id);
        let apart = || renamed(outer, |factor| ParamId(u32::MAX - factor.0));
        algebra.intern(factors.expand(outer)?.unwrap_or_else(apart))
    })?;
    Ok((algebra, keys))
}

/// What decides whether states are bisimilar.
struct Lumping<'a> {
    rows: &'a Rows<Edge>,
    rewards: Vec<PolyId>,
    /// The shape of each state that is open.
    open: Vec<Option<Shape>>,
    algebra: &'a mut Algebra,
}

/// What is known of a state.
#[derive(Clone, Copy)]
struct Class {
    /// A bisimilar state, which is its own leader.
    leader: StateId,
    /// Whether it reaches a cycle. True until the bottom-up pass comes to it.
    is_cyclic: bool,
}

impl Lumping<'_> {
    /// For each state, a member of its block, the same for the whole block.
    fn blocks(mut self, postorder: &[StateId]) -> Result<Vec<StateId>> {
        let classes = self.merge_bottom_up(postorder)?;
        let mut leaders: Vec<StateId> = classes.iter().map(|class| class.leader).gather()?;
        let is_unsettled = |at: &usize| classes[*at].is_cyclic && leaders[*at].index() == *at;
        let unsettled: Vec<_> =
            (0..classes.len()).filter(is_unsettled).map(StateId::at).gather()?;
        let keys = self.first_split(&unsettled, &classes)?;
        let entries = self.entries_among(&unsettled, &leaders)?;
        for (state, at) in unsettled.iter().zip(refine(&entries, &keys, self.algebra)?) {
            leaders[state.index()] = unsettled[at as usize];
        }
        classes.iter().map(|class| leaders[class.leader.index()]).gather()
    }

    fn merge_bottom_up(&mut self, order: &[StateId]) -> Result<Vec<Class>> {
        let alone = |at| Class { leader: StateId::at(at), is_cyclic: self.open[at].is_some() };
        let mut classes: Vec<Class> = (0..order.len()).map(alone).gather()?;
        let (mut signatures, mut signature) = (Signatures::with_capacity(order.len())?, Vec::new());
        for (step, &state) in order.iter().enumerate() {
            watch::poll(step)?;
            if let Some(shape) = self.open[state.index()] {
                let mut is_cyclic = false;
                self.sign(state, &mut signature, |target| {
                    is_cyclic |= classes[target.index()].is_cyclic;
                    classes[target.index()].leader
                })?;
                if shape == Shape::Choice {
                    signature
                        .iter_mut()
                        .filter(|it| it.target < SHAPE)
                        .for_each(|it| it.weight = PolyId::ONE);
                }
                let leader = signatures.first_with(&signature, state)?;
                classes[state.index()] = Class { leader, is_cyclic };
            }
        }
        Ok(classes)
    }

    /// Keys that tell `states` apart by their rewards and their weights into the settled blocks.
    fn first_split(&mut self, states: &[StateId], classes: &[Class]) -> Result<Vec<u32>> {
        let (mut signatures, mut signature) =
            (Signatures::with_capacity(states.len())?, Vec::new());
        let key = |(at, &state)| {
            self.sign(state, &mut signature, |target| match classes[target.index()] {
                Class { is_cyclic: true, .. } => CYCLIC,
                Class { leader, .. } => leader,
            })?;
            Ok(signatures.first_with(&signature, StateId::at(at))?.0)
        };
        states.iter().enumerate().map(key).try_gather()
    }

    /// The total weight into each block, the shape and the reward.
    fn sign(
        &mut self,
        state: StateId,
        signature: &mut Vec<Edge>,
        mut block: impl FnMut(StateId) -> StateId,
    ) -> Result<()> {
        signature.clear();
        let row = self.rows.row(state.index()).iter();
        signature.try_extend(row.map(|edge| Edge { target: block(edge.target), ..*edge }))?;
        self.algebra.merge(signature)?;
        if let Some(shape) = self.open[state.index()].filter(|&shape| shape != Shape::Chance) {
            signature.try_push(Edge { target: SHAPE, weight: PolyId(shape as u32) })?;
        }
        signature.try_push(Edge { target: REWARD, weight: self.rewards[state.index()] })
    }

    /// The edges from `states` to those that they lead, turned round. States are numbered by their
    /// place in the list.
    fn entries_among(&self, states: &[StateId], leaders: &[StateId]) -> Result<Rows<Edge>> {
        let mut place = filled(GONE, self.rows.len())?;
        states.iter().enumerate().for_each(|(at, state)| place[state.index()] = StateId::at(at));
        let mut edges = Vec::new();
        for (at, state) in states.iter().enumerate() {
            watch::poll(at)?;
            for edge in self.rows.row(state.index()) {
                let to = place[leaders[edge.target.index()].index()];
                if to != GONE {
                    edges.try_push((to.index(), Edge { target: StateId::at(at), ..*edge }))?;
                }
            }
        }
        Rows::group(states.len(), edges.iter().copied())
    }
}
