//! Merges steps in series over different parameters, where that leaves parameters that occur
//! [only together](Group).
//!
//! A message that must pass two channels has the rows `p, 1-p` and `q, 1-q`, which fail into one state. With the
//! second row in place of the edge to it, the first becomes `p·q, 1 - p·q`. That takes two steps of a path at
//! once, and the skipped state earns nothing. So it keeps the value wherever the rows are distributions.

use rustc_hash::{FxHashMap, FxHashSet};

use super::chain::{Chain, Draft};
use crate::error::Result;
use crate::model::{Edge, Model, StateId};
use crate::poly::{Group, MAX_MEMBERS, ParamId, PolyId, Polynomial};
use crate::watch::{self, Gather, Grow, List, filled};

/// A longer row takes no other in, and neither does one with a weight of more bytes.
const MAX_EDGES: usize = 8;
const MAX_BYTES: usize = 4096;

/// Returns the groups, and leaves the chain as it is if there is none. Steps are merged only if they `may_skip`.
pub(super) fn merge_steps(chain: &mut Chain, given: &Model, may_skip: bool) -> Result<Vec<Group>> {
    let count = given.parameters.len();
    let mut pass = Pass { chain, parameters: FxHashMap::default() };
    let (mut draft, mut lone) = (Draft::default(), FxHashSet::default());
    let (mut used, mut row) = (filled(false, pass.chain.algebra.len())?, Vec::new());
    let (mut queue, mut is_seen) =
        (pass.chain.starts().gather()?, filled(false, pass.chain.len())?);
    queue.retain(|start| !std::mem::replace(&mut is_seen[start.index()], true));
    while let Some(&state) = queue.get(draft.len()) {
        row.clear();
        row.try_extend(pass.chain.row(state).iter().copied())?;
        for _ in 0..if may_skip && pass.chain.is_chance(state) { 2 * MAX_MEMBERS } else { 0 } {
            if !pass.take_in(state, &mut row)? {
                break;
            }
        }
        let reward = pass.chain.node(state).reward;
        pass.chain.journal.change(state, (&row, reward), (false, None))?;
        used.grow_to(pass.chain.algebra.len(), false)?;
        for id in row.iter().map(|edge| edge.weight).chain([reward]) {
            if !std::mem::replace(&mut used[id.index()], true)
                && let &[only] = pass.parameters(id)?
            {
                lone.room_for(1)?;
                lone.extend((only.index() < count).then_some(only));
            }
        }
        // Most models show within a few rows that each parameter occurs on its own.
        if lone.len() + 2 > count {
            return Ok(Vec::new());
        }
        let new = row.iter().map(|edge| edge.target);
        queue.try_extend(new.filter(|it| !std::mem::replace(&mut is_seen[it.index()], true)))?;
        draft.set(state, &row)?;
    }
    let groups = groups_in(chain, &used, given)?;
    if !groups.is_empty() {
        let rows = draft.finish(chain.len())?;
        chain.replace_rows(rows)?;
    }
    Ok(groups)
}

/// A weight that is a polynomial in a quotient depends on a group as the quotient's parts do.
fn groups_in(chain: &Chain, used: &[bool], given: &Model) -> Result<Vec<Group>> {
    let (mut factors, mut own) = (chain.algebra.copy_factors()?, Vec::new());
    for id in (0..used.len()).filter(|&at| used[at]).map(PolyId::at) {
        let expanded = match chain.algebra.factors {
            Some(_) => factors.expand(chain.algebra.get(id))?,
            None => Some(chain.algebra.get(id).copy()?),
        };
        let Some(expanded) = expanded else { return Ok(Vec::new()) };
        own.try_push(expanded)?;
    }
    let count = given.parameters.len();
    let stand_ins = own.iter().flat_map(Polynomial::parameters).filter(|it| it.index() >= count);
    let parts =
        stand_ins.flat_map(|it| given.weights[PolyId::at(it.index() - count)].polynomials());
    Group::all_in(&own.iter().chain(parts).gather()?, count)
}

struct Pass<'c, 'a> {
    chain: &'c mut Chain<'a>,
    parameters: FxHashMap<PolyId, Vec<ParamId>>,
}

impl Pass<'_, '_> {
    fn parameters(&mut self, id: PolyId) -> Result<&[ParamId]> {
        watch::claim(64).and_then(|()| self.parameters.room_for(1))?;
        Ok(self.parameters.entry(id).or_insert_with(|| self.chain.algebra.parameters(id)))
    }

    /// `None` if a weight is too large to be multiplied.
    fn parameters_of(&mut self, row: &[Edge]) -> Result<Option<Vec<ParamId>>> {
        let mut all = Vec::new();
        for edge in row {
            if self.chain.algebra.get(edge.weight).bytes() > MAX_BYTES {
                return Ok(None);
            }
            all.extend(self.parameters(edge.weight)?);
        }
        Ok(Some(all))
    }

    /// Replaces one edge of `row` by the row behind it. That must have other parameters, and leave the result no
    /// longer than both were. Tells whether there was such an edge.
    fn take_in(&mut self, state: StateId, row: &mut Vec<Edge>) -> Result<bool> {
        for at in 0..if row.len() <= MAX_EDGES { row.len() } else { 0 } {
            let (chain, Edge { target, weight }) = (&*self.chain, row[at]);
            let next = chain.row(target);
            let is_new = |edge: &&Edge| row.iter().all(|own| own.target != edge.target);
            if target == state
                || next.len() > MAX_EDGES
                || row.len() - 1 + next.iter().filter(is_new).count() > row.len().max(next.len())
                || !(chain.is_open(target) && chain.is_chance(target))
                || chain.node(target).reward != PolyId::ZERO
                || next.iter().any(|edge| edge.target == target)
            {
                continue;
            }
            let mut next = next.to_vec();
            let Some((own, others)) = self.parameters_of(row)?.zip(self.parameters_of(&next)?)
            else {
                continue;
            };
            // Where a row's sum is not always 1, that it must be is what keeps the interval chain tight.
            if !own.is_empty()
                && own.iter().all(|it| !others.contains(it))
                && self.chain.algebra.total(row)? == PolyId::ONE
                && self.chain.algebra.total(&next)? == PolyId::ONE
            {
                self.chain.algebra.scale(&mut next, weight)?;
                self.chain.journal.pass(target, std::iter::empty())?;
                row.remove(at);
                row.extend(next);
                return self.chain.algebra.merge(row).map(|()| true);
            }
        }
        Ok(false)
    }
}
