//! The shortcuts of a root: the sum over all paths to each exit of its sub-model, computed in
//! topological order as sums of products of factors.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::layout::Layout;
use super::{Meter, Root};
use crate::error::Result;
use crate::model::{Edge, StateId};
use crate::number::Rational;
use crate::poly::{PolyId, Polynomial, Term};
use crate::transform::algebra::Algebra;
use crate::transform::chain::Chain;
use crate::watch::{self, Gather, Grow, filled};

/// Paths with a longer coefficient are not continued.
const MAX_COEFFICIENT_BITS: u64 = 1024;
/// The work that is counted for a term that stays in the model, so that work bounds memory too.
const WORK_OF_KEPT_TERM: usize = 16;

/// A coefficient times an interned product of factors.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Summand {
    product: PolyId,
    coefficient: Rational,
}

/// Summands, until [`tidy`] in any order and with repeats.
type Sum = Vec<Summand>;

type KeptSum = SmallVec<[Summand; 1]>;

/// The sums for some of the states. Their room is used again.
struct Sums {
    /// For each state, its place in `sums`, counted from 1.
    places: Vec<u32>,
    states: Vec<StateId>,
    sums: Vec<Sum>,
}

impl Sums {
    fn new(states: usize) -> Result<Self> {
        Ok(Self { places: filled(0, states)?, states: Vec::new(), sums: Vec::new() })
    }

    fn has(&self, state: StateId) -> bool {
        self.places[state.index()] != 0
    }

    fn of(&mut self, state: StateId) -> &mut Sum {
        if !self.has(state) {
            self.states.push(state);
            self.places[state.index()] = self.states.len() as u32;
            if self.sums.len() < self.states.len() {
                self.sums.push(Sum::new());
            }
        }
        &mut self.sums[self.places[state.index()] as usize - 1]
    }

    /// After this, so many more states can have a sum.
    fn room_for(&mut self, count: usize) -> Result<()> {
        self.states.room_for(count)?;
        self.sums.room_for(count)
    }

    fn clear(&mut self) {
        for (state, sum) in self.states.drain(..).zip(&mut self.sums) {
            self.places[state.index()] = 0;
            sum.clear();
        }
    }
}

/// Remembers the conversions between weights and sums.
#[derive(Default)]
struct Conversions {
    sums: FxHashMap<PolyId, KeptSum>,
    weights: FxHashMap<KeptSum, PolyId>,
}

impl Conversions {
    /// Adds `paths` times `weight` to `total`, and returns the work.
    fn add_product(
        &mut self,
        total: &mut Sum,
        paths: &Sum,
        weight: PolyId,
        algebra: &mut Algebra,
    ) -> Result<usize> {
        self.sums.room_for(1)?;
        let steps = match self.sums.entry(weight) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(summands(weight, algebra)?.into_iter().collect()),
        };
        total.room_for(steps.len() * paths.len())?;
        let mut work = 0;
        for step in &*steps {
            for path in paths {
                let coefficient = &path.coefficient * &step.coefficient;
                work += coefficient.to_words().map_or(coefficient.bits() as usize / 4, |_| 1);
                total.push(Summand {
                    product: algebra.multiply(path.product, step.product)?,
                    coefficient,
                });
            }
        }
        Ok(work)
    }

    fn weight(
        &mut self,
        sum: &mut Sum,
        algebra: &mut Algebra,
        meter: &mut Meter,
    ) -> Result<PolyId> {
        tidy(sum);
        if let Some(&known) = self.weights.get(&sum[..]) {
            return Ok(known);
        }
        meter.spend(WORK_OF_KEPT_TERM * sum.len())?;
        let term = |summand: &Summand| Term {
            powers: algebra.get(summand.product).terms()[0].powers.clone(),
            coefficient: summand.coefficient.clone(),
        };
        let id = algebra.intern(Polynomial::collect(sum.iter().map(term)))?;
        let id = algebra.simplify(id)?;
        self.weights.room_for(1)?;
        self.weights.insert(sum[..].into(), id);
        Ok(id)
    }
}

/// Room for one computation after another.
pub(super) struct Paths {
    inner: Sums,
    exits: Sums,
    reward: Sum,
    conversions: Conversions,
}

impl Paths {
    pub(super) fn new(states: usize) -> Result<Self> {
        let (inner, exits) = (Sums::new(states)?, Sums::new(states)?);
        Ok(Self { inner, exits, reward: Sum::new(), conversions: Conversions::default() })
    }

    /// Leads `root` past the states `inner`, which are in topological order. Paths that are over a
    /// budget at an inner state end there.
    pub(super) fn shortcut(
        &mut self,
        root: &mut Root,
        inner: &[StateId],
        chain: &mut Chain,
        layout: &Layout,
        meter: &mut Meter,
    ) -> Result<()> {
        let Chain { algebra, rows, nodes, journal, .. } = chain;
        self.inner.room_for(inner.len())?;
        inner.iter().for_each(|&state| self.inner.of(state).clear());
        let mut paths = vec![Summand { product: PolyId::ONE, coefficient: Rational::ONE }];
        journal.pass(root.state, self.ends(root.state, &root.row, layout))?;
        meter.spend(self.extend(&paths, root.state, &root.row, root.reward, algebra, layout)?)?;
        for &state in inner {
            paths.clear();
            std::mem::swap(&mut paths, self.inner.of(state));
            tidy(&mut paths);
            let is_long = |summand: &Summand| summand.coefficient.bits() > MAX_COEFFICIENT_BITS;
            if paths.len() > meter.budget.terms || paths.iter().any(is_long) || meter.is_empty() {
                meter.was_limited = true;
                self.exits.of(state).append(&mut paths);
            } else {
                let (row, reward) = (rows.row(state.index()), nodes[state.index()].reward);
                journal.pass(state, self.ends(state, row, layout))?;
                meter.spend(self.extend(&paths, state, row, reward, algebra, layout)?)?;
            }
            if paths.capacity() > 8 {
                paths = Sum::new();
            }
        }
        root.row.clear();
        root.row.room_for(self.exits.states.len())?;
        for (&target, sum) in self.exits.states.iter().zip(&mut self.exits.sums) {
            root.row.push(Edge { target, weight: self.conversions.weight(sum, algebra, meter)? });
        }
        root.row.retain(|edge| edge.weight != PolyId::ZERO);
        root.row.sort_unstable();
        root.reward = self.conversions.weight(&mut self.reward, algebra, meter)?;
        self.inner.clear();
        self.exits.clear();
        self.reward.clear();
        Ok(())
    }

    /// The inner states at which a path ends if it comes from `state`.
    fn ends(&self, state: StateId, row: &[Edge], layout: &Layout) -> impl Iterator<Item = StateId> {
        let targets = row.iter().map(|edge| edge.target);
        targets.filter(move |&target| self.inner.has(target) && !layout.continues(state, target))
    }

    /// Continues the paths to `state` by one step, and returns the work.
    fn extend(
        &mut self,
        paths: &Sum,
        state: StateId,
        row: &[Edge],
        reward: PolyId,
        algebra: &mut Algebra,
        layout: &Layout,
    ) -> Result<usize> {
        self.exits.room_for(row.len() + 1)?;
        let mut work = self.conversions.add_product(&mut self.reward, paths, reward, algebra)?;
        for &Edge { target, weight } in row {
            let stays = self.inner.has(target) && layout.continues(state, target);
            let total = if stays { self.inner.of(target) } else { self.exits.of(target) };
            work += self.conversions.add_product(total, paths, weight, algebra)?;
        }
        Ok(work)
    }
}

fn summands(weight: PolyId, algebra: &mut Algebra) -> Result<Sum> {
    watch::claim(algebra.get(weight).bytes())?;
    let terms = algebra.get(weight).terms().to_vec().into_iter();
    let summand = |Term { powers, coefficient }| {
        let product = Term { powers, coefficient: Rational::ONE };
        Ok(Summand { product: algebra.intern(Polynomial::collect([product]))?, coefficient })
    };
    terms.map(summand).try_gather()
}

fn tidy(sum: &mut Sum) {
    sum.sort_unstable_by_key(|summand| summand.product);
    sum.dedup_by(|later, kept| {
        let same = later.product == kept.product;
        if same {
            kept.coefficient += &later.coefficient;
        }
        same
    });
}
