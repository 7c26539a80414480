//! Grouping: the parts `c_i * f` of a row become one edge `c * f`, with `c` the sum of the `c_i`,
//! into a new state that goes on with the constants `c_i / c`. A part `r * f` of the reward becomes
//! that state's reward `r / c`.
//!
//! The interval chain then chooses `f` once. Every part is non-negative on its own wherever the
//! model is well-defined (see [`factors`](crate::transform::factors)), so both rows are
//! distributions there.

use std::borrow::Cow;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Root;
use crate::error::Result;
use crate::model::{Edge, Role, StateId};
use crate::number::Rational;
use crate::poly::{PolyId, Polynomial};
use crate::transform::algebra::Algebra;
use crate::transform::chain::{Chain, Draft, Node};
use crate::transform::choices::Shape;
use crate::watch::{self, Grow, List, copy_of};

/// A row with a longer weight is grouped by whole weights only: the range of a long sum is much
/// narrower than the ranges of its terms together.
const MAX_SPLIT_TERMS: usize = 4;
/// As the target of a part, marks the reward.
const REWARD: StateId = StateId(u32::MAX);

/// Groups every row of a chain over factors where that tightens it. Returns the number of groups.
pub(in crate::transform) fn group_rows(chain: &mut Chain) -> Result<usize> {
    let (mut grouper, mut draft) = (Grouper::default(), Draft::default());
    let mut nodes = copy_of(&chain.nodes)?;
    for state in chain.states() {
        let (row, reward) = (chain.row(state), chain.node(state).reward);
        // Of two edges, either one fixes the other.
        if row.len() <= 2 && chain.algebra.is_constant(reward) {
            draft.set(state, row)?;
            continue;
        }
        let (mut root, before) = (Root { state, row: row.to_vec(), reward }, nodes.len());
        for group in grouper.group(&mut root, false, chain, &mut nodes)? {
            draft.set(group.state, &group.row)?;
        }
        chain.journal.change(state, (&root.row, root.reward), (nodes.len() > before, None))?;
        draft.set(state, &root.row)?;
        nodes[state.index()].reward = root.reward;
    }
    let count = nodes.len() - chain.len();
    chain.rows = Cow::Owned(draft.finish(nodes.len())?);
    chain.nodes = nodes;
    chain.journal.commit().map(|()| count)
}

/// `coefficient * factor`, where the coefficient is a constant.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Part {
    factor: PolyId,
    target: StateId,
    coefficient: PolyId,
}

#[derive(Default)]
pub(super) struct Grouper {
    /// The parts of each weight, by terms or whole.
    splits: FxHashMap<(PolyId, bool), SmallVec<[Part; 1]>>,
}

impl Grouper {
    /// Groups the row of `root`, and returns the new states, which it adds to `nodes`. The
    /// constant edges form a group only `with_constants`.
    pub(super) fn group(
        &mut self,
        root: &mut Root,
        with_constants: bool,
        chain: &mut Chain,
        nodes: &mut Vec<Node>,
    ) -> Result<Vec<Root>> {
        let own = nodes[root.state.index()];
        let Some(representative) =
            chain.representative_after(own).filter(|_| own.shape == Shape::Chance)
        else {
            return Ok(Vec::new());
        };
        let algebra = &mut chain.algebra;
        let parts = self.parts(root, algebra)?;
        let (mut groups, mut row) = (Vec::new(), Vec::new());
        for alike in parts.chunk_by(|a, b| a.factor == b.factor) {
            let (factor, state) = (alike[0].factor, StateId::at(nodes.len()));
            let is_wanted = match alike {
                [_] => false,
                [_, last] if factor == PolyId::ONE => with_constants && last.target != REWARD,
                _ => with_constants || factor != PolyId::ONE,
            };
            match is_wanted.then(|| gather(alike, state, algebra)).transpose()?.flatten() {
                Some((group, total)) => {
                    row.push(Edge { target: state, weight: algebra.multiply(total, factor)? });
                    nodes.try_push(Node {
                        role: Role::Open,
                        reward: group.reward,
                        representative,
                        ..own
                    })?;
                    chain.journal.add(&group.row, group.reward)?;
                    groups.push(group);
                }
                None => {
                    for &Part { target, coefficient, .. } in alike {
                        row.push(Edge { target, weight: algebra.multiply(coefficient, factor)? });
                    }
                }
            }
        }
        if !groups.is_empty() {
            algebra.merge(&mut row)?;
            root.reward = take_reward(&mut row);
            root.row = row;
        }
        Ok(groups)
    }

    /// The parts of the row and the reward, sorted by factor.
    fn parts(&mut self, root: &Root, algebra: &mut Algebra) -> Result<Vec<Part>> {
        watch::claim(256 * root.row.len())?;
        let edges = root.row.iter().copied().chain([Edge { target: REWARD, weight: root.reward }]);
        let by_terms =
            edges.clone().all(|edge| algebra.get(edge.weight).terms().len() <= MAX_SPLIT_TERMS);
        let mut parts = Vec::new();
        for Edge { target, weight } in edges {
            self.splits.room_for(1)?;
            let split = match self.splits.entry((weight, by_terms)) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => new.insert(split(weight, by_terms, algebra)?),
            };
            parts.extend(split.iter().map(|part| Part { target, ..*part }));
        }
        parts.sort_unstable();
        Ok(parts)
    }
}

/// The parts of a weight, without targets.
fn split(weight: PolyId, by_terms: bool, algebra: &mut Algebra) -> Result<SmallVec<[Part; 1]>> {
    let terms = algebra.get(weight).terms().to_vec();
    let pieces = terms.chunks(if by_terms { 1 } else { usize::MAX });
    let part = |piece: &[crate::poly::Term]| {
        let coefficient = piece[0].coefficient.clone();
        let factor = Polynomial::collect(piece.to_vec()).scaled(&(Rational::ONE / &coefficient));
        let (factor, coefficient) = (algebra.intern(factor)?, algebra.number(coefficient)?);
        Ok(Part { factor, target: StateId::default(), coefficient })
    };
    pieces.map(part).collect()
}

/// The new state for parts with one factor, and the sum of their edges' coefficients.
fn gather(parts: &[Part], state: StateId, algebra: &mut Algebra) -> Result<Option<(Root, PolyId)>> {
    let edge = |part: &Part| Edge { target: part.target, weight: part.coefficient };
    let mut row: Vec<Edge> = parts.iter().map(edge).collect();
    let reward = take_reward(&mut row);
    let total = algebra.total(&row)?;
    // Only a model without well-defined points has a total that is not positive.
    let Some(sum) = algebra.constant(total).filter(|total| total.is_positive()) else {
        return Ok(None);
    };
    let share = algebra.number(Rational::ONE / sum)?;
    algebra.scale(&mut row, share)?;
    Ok(Some((Root { state, row, reward: algebra.multiply(reward, share)? }, total)))
}

/// Removes the reward from the end of a sorted row.
fn take_reward(row: &mut Vec<Edge>) -> PolyId {
    row.pop_if(|edge| edge.target == REWARD).map_or(PolyId::ZERO, |edge| edge.weight)
}
