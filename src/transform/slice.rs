//! Slicing: keeps the part of a model that the objective can see.
//!
//! A path is decided when it meets a target, so all targets become one absorbing state. A state
//! with no path to a target in the graph has none at any point: its probability is 0 and its
//! expected reward infinite. All such states become one absorbing, blocked state. States that
//! reach the target surely in the graph are *not* merged with it, as an edge may be 0 at a point.
//!
//! Where a path can earn without a target, a state with a reward or a mark counts like one for that. A
//! blocked state then has the value of a path that never earns anything.

use super::chain::{Chain, Node};
use super::choices::Shape;
use crate::error::Result;
use crate::graph::Graph;
use crate::model::{Role, StateId};
use crate::poly::PolyId;
use crate::watch::{self, Gather, Phase};

/// The sweeps take no longer than so many over all states.
const MAX_SWEEPS: usize = 5;

pub(super) fn slice(chain: &mut Chain) -> Result<()> {
    slice_among(chain, chain.states().gather()?)
}

/// Slices, and applies `stand_in` as [`Chain::redirect`] does, in one pass over the rows. The
/// initial state stands for itself.
pub(super) fn slice_among(chain: &mut Chain, mut stand_in: Vec<StateId>) -> Result<()> {
    watch::announce(Phase::Slicing, chain.len())?;
    let kept: Vec<StateId> = chain.states().filter(|&s| stand_in[s.index()] == s).gather()?;
    let reaches_target = reaches_target(chain, &kept, &stand_in)?;
    let (mut target, mut blocked) = (None, None);
    // The starts go first, so that they stay.
    for state in chain.starts().gather()?.into_iter().chain(kept) {
        let Node { role, shape, .. } = &mut chain.nodes[state.index()];
        if *role == Role::Target {
            stand_in[state.index()] = *target.get_or_insert(state);
        } else if !reaches_target[state.index()] && *shape != Shape::Ends {
            *role = Role::Blocked;
            stand_in[state.index()] = *blocked.get_or_insert(state);
        }
    }
    for state in 0..stand_in.len() {
        stand_in[state] = stand_in[stand_in[state].index()];
    }
    chain.redirect(&stand_in)
}

/// Most edges lead to later states, so a few sweeps from the back settle most states, and read the rows in
/// order. Only the edges of the others are turned round for a search.
fn reaches_target(chain: &Chain, kept: &[StateId], stand_in: &[StateId]) -> Result<Vec<bool>> {
    let is_target = |&Node { role, reward, .. }| {
        role == Role::Target || (chain.earns_without_target && reward != PolyId::ZERO)
    };
    let mut reaches = chain.nodes.iter().map(is_target).gather()?;
    let is_in_doubt = |state: &StateId| chain.is_open(*state) && !reaches[state.index()];
    let mut doubts = kept.iter().rev().copied().filter(is_in_doubt).gather()?;
    let next = |state| chain.row(state).iter().map(|edge| stand_in[edge.target.index()].index());
    let (mut work, enough) = (0, MAX_SWEEPS * doubts.len());
    while work < enough {
        let before = doubts.len();
        for (step, &state) in doubts.iter().enumerate() {
            watch::poll(step)?;
            reaches[state.index()] = next(state).any(|target| reaches[target]);
        }
        doubts.retain(|state| !reaches[state.index()]);
        if doubts.len() == before {
            return Ok(reaches);
        }
        work += before;
    }
    let edges = doubts.iter().flat_map(|&state| next(state).map(move |target| (target, state.0)));
    Graph::group(chain.len(), edges)?.reach((0..chain.len()).filter(|&at| reaches[at]), |_| true)
}
