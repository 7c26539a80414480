//! Elimination of states whose rows are constant.
//!
//! An edge of weight `w` into such a state is replaced by `w` times its row, and earns `w` times
//! its reward. This takes two steps of a path at once, so it keeps the value wherever the rows are
//! distributions. A constant loop `c < 1` is left surely, after `1/(1-c)` visits on average, so
//! the rest of its row and the reward are scaled by that. A parametric loop can be 1 at a point,
//! and is never touched.

use super::chain::{Chain, Draft, GONE, Node};
use super::choices::Shape;
use crate::error::Result;
use crate::model::{Edge, StateId};
use crate::number::Rational;
use crate::poly::PolyId;
use crate::watch::{self, List, Phase, filled};

/// A longer row is not copied, as a line of constant states would take quadratic time.
const MAX_COPIED_EDGES: usize = 32;
/// A row or reward with a longer coefficient is not copied, so that coefficients stay short.
const MAX_COPIED_BITS: u64 = 96;
/// A reward with more terms is not copied.
const MAX_COPIED_TERMS: usize = 8;

/// The edges through which a state may be eliminated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Through {
    /// Constant ones. To spread a parametric weight over several edges, or into a reward, lets the
    /// interval chain choose each share on its own, which loosens its bounds.
    ConstantEdges,
    AnyEdges,
}

/// Removes the *relays*: the open states with one edge of weight 1 and no reward.
pub(super) fn skip_relays(chain: &mut Chain) -> Result<()> {
    let ends = relay_ends(chain)?;
    if chain.states().eq(ends.iter().copied()) { Ok(()) } else { chain.redirect(&ends) }
}

/// For each state, the first state on its way that is no relay, or one on a cycle of relays.
pub(super) fn relay_ends(chain: &Chain) -> Result<Vec<StateId>> {
    let passes_on = |state| {
        let Node { reward, shape, .. } = chain.node(state);
        state != chain.initial
            && chain.is_open(state)
            && reward == PolyId::ZERO
            && shape != Shape::Ends
    };
    let next = |state| match chain.row(state) {
        &[Edge { target, weight: PolyId::ONE }] if passes_on(state) => target,
        _ => state,
    };
    let (mut ends, mut line) = (filled(GONE, chain.len())?, Vec::new());
    for mut state in chain.states().rev() {
        watch::poll(state.index())?;
        // A state on the line is its own end until the line stops, which also stops a cycle.
        while ends[state.index()] == GONE {
            ends[state.index()] = state;
            line.try_push(state)?;
            state = next(state);
        }
        let end = ends[state.index()];
        line.drain(..).for_each(|passed| ends[passed.index()] = end);
    }
    Ok(ends)
}

/// Eliminates constant states from the bottom up, each only if that adds no edges.
pub(super) fn eliminate(chain: &mut Chain, through: Through) -> Result<()> {
    watch::announce(Phase::Elimination, chain.len())?;
    let mut pass = Pass::new(chain, through)?;
    if !pass.has_candidate() {
        return Ok(());
    }
    let mut row = Vec::new();
    for state in pass.chain.postorder(|_, _| true)? {
        pass.rewrite(state, &mut row)?;
    }
    let rows = pass.draft.finish(chain.len())?;
    chain.replace_rows(rows)
}

/// The edges into a state.
#[derive(Clone, Copy, Default)]
struct Entries {
    /// Those that can take its row, from states yet to be rewritten.
    waiting: u32,
    /// Those that keep it alive.
    lasting: u32,
}

struct Pass<'c, 'a> {
    chain: &'c mut Chain<'a>,
    through: Through,
    entries: Vec<Entries>,
    eliminated: Vec<bool>,
    draft: Draft,
}

impl<'c, 'a> Pass<'c, 'a> {
    fn new(chain: &'c mut Chain<'a>, through: Through) -> Result<Self> {
        let (entries, eliminated) =
            (filled(Entries::default(), chain.len())?, filled(false, chain.len())?);
        let mut pass = Self { chain, through, entries, eliminated, draft: Draft::default() };
        pass.entries[pass.chain.initial.index()].lasting += 1;
        for state in pass.chain.states() {
            for at in pass.chain.rows.span(state.index()) {
                watch::poll(at)?;
                *pass.counter(state, pass.chain.rows.items()[at]) += 1;
            }
        }
        Ok(pass)
    }

    /// The count that an edge of the old rows belongs to. Only a distribution can take another one in.
    fn counter(&mut self, from: StateId, edge: Edge) -> &mut u32 {
        let entries = &mut self.entries[edge.target.index()];
        let may_spread =
            self.through == Through::AnyEdges || self.chain.algebra.is_constant(edge.weight);
        match may_spread && self.chain.is_chance(from) {
            true => &mut entries.waiting,
            false => &mut entries.lasting,
        }
    }

    fn has_candidate(&self) -> bool {
        self.chain.states().any(|state| {
            let row = self.chain.row(state);
            let has_loop = || row.iter().any(|edge| edge.target == state);
            (self.entries[state.index()].lasting == 0 || has_loop()) && self.is_constant(state, row)
        })
    }

    fn is_constant(&self, state: StateId, row: &[Edge]) -> bool {
        self.chain.is_open(state)
            && self.chain.is_chance(state)
            && row.iter().all(|edge| self.chain.algebra.is_constant(edge.weight))
    }

    fn rewrite(&mut self, state: StateId, row: &mut Vec<Edge>) -> Result<()> {
        row.clear();
        for at in self.chain.rows.span(state.index()) {
            let edge = self.chain.rows.items()[at];
            *self.counter(state, edge) -= 1;
            if self.eliminated[edge.target.index()] {
                self.substitute(state, edge, row)?;
            } else {
                row.try_push(edge)?;
            }
        }
        self.chain.algebra.merge(row)?;
        let is_constant = self.is_constant(state, row);
        let leaving = if is_constant { self.remove_loop(state, row)? } else { None };
        let reward = self.chain.node(state).reward;
        self.chain.journal.change(state, (row, reward), (false, leaving))?;
        self.chain.journal.commit()?;
        row.iter().for_each(|edge| self.entries[edge.target.index()].lasting += 1);
        self.eliminated[state.index()] = is_constant && self.pays(state, row);
        self.draft.set(state, row)
    }

    /// Adds to `row` what `edge` amounts to without its target.
    fn substitute(&mut self, state: StateId, edge: Edge, row: &mut Vec<Edge>) -> Result<()> {
        let Chain { algebra, nodes, journal, .. } = &mut *self.chain;
        journal.pass(edge.target, std::iter::empty())?;
        let was_last = self.entries[edge.target.index()].waiting == 0;
        for next in self.draft.row(edge.target) {
            row.try_push(Edge { weight: algebra.multiply(edge.weight, next.weight)?, ..*next })?;
            self.entries[next.target.index()].lasting -= u32::from(was_last);
        }
        let earned = algebra.multiply(edge.weight, nodes[edge.target.index()].reward)?;
        nodes[state.index()].reward = algebra.add(nodes[state.index()].reward, earned)?;
        Ok(())
    }

    /// Returns 1 less the loop, if it has removed one.
    fn remove_loop(&mut self, state: StateId, row: &mut Vec<Edge>) -> Result<Option<PolyId>> {
        let Chain { algebra, nodes, .. } = &mut *self.chain;
        let Some(at) = row.iter().position(|edge| edge.target == state) else { return Ok(None) };
        let leaving = algebra.constant(row[at].weight).map(|stay| Rational::ONE - stay);
        let Some(leaving) = leaving.filter(Rational::is_positive) else { return Ok(None) };
        let visits = algebra.number(Rational::ONE / &leaving)?;
        row.remove(at);
        algebra.scale(row, visits)?;
        nodes[state.index()].reward = algebra.multiply(nodes[state.index()].reward, visits)?;
        algebra.number(leaving).map(Some)
    }

    fn pays(&self, state: StateId, row: &[Edge]) -> bool {
        let is_short = |id: PolyId| {
            let terms = self.chain.algebra.get(id).terms();
            terms.len() <= MAX_COPIED_TERMS
                && terms.iter().all(|term| term.coefficient.bits() <= MAX_COPIED_BITS)
        };
        let Entries { waiting, lasting } = self.entries[state.index()];
        let reward = self.chain.node(state).reward;
        lasting == 0
            && row.len() <= MAX_COPIED_EDGES
            && waiting as usize * row.len() <= waiting as usize + row.len()
            && row.iter().all(|edge| is_short(edge.weight))
            && is_short(reward)
            // Parametric edges times parametric rewards would raise the degree.
            && (self.through == Through::ConstantEdges || self.chain.algebra.is_constant(reward))
    }
}
