//! Checks a block map, and builds the chain of its blocks.
//!
//! The goal block has only targets. No path leads from the dead block to a target. The states of
//! any other block are open, and have the same reward and the same total weight into each block, as
//! polynomials. Their total weight into states without a block is the polynomial 0, so each of
//! those edges is 0 at a well-defined point. Thus the blocks are a lumping at every such point, and
//! a state has the value of its block.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;

use super::exact::scaled;
use super::{Checked, Fraction, fraction, reject};
use crate::model::{Demand, Model, Objective, Role, StateId};
use crate::poly::{PolyId, Polynomial};
use crate::watch::{self, Gather, Grow, List};

pub(crate) const GOAL: usize = 0;
pub(crate) const DEAD: usize = 1;
pub(crate) const NO_BLOCK: usize = usize::MAX;

/// Distinct parameters in ascending order, each with its exponent.
type Powers = Vec<(usize, u32)>;

/// A polynomial: the sum of the terms, divided by `scale`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Weight {
    pub(super) terms: Vec<(Powers, BigInt)>,
    pub(super) scale: BigInt,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Link {
    pub(crate) target: usize,
    pub(crate) weight: usize,
}

/// What leaves a block. The goal and the dead block have no links.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Row {
    pub(crate) reward: usize,
    pub(crate) links: Vec<Link>,
}

pub(crate) struct Quotient {
    /// By block. The weights of one row, its reward included, have the same scale.
    pub(crate) rows: Vec<Row>,
    pub(crate) initial: usize,
    pub(crate) is_reward: bool,
    pub(crate) weights: Vec<Weight>,
    /// What makes a point well-defined in the model as given.
    pub(crate) constraints: Vec<(Weight, Demand)>,
    /// The highest total degree of all these polynomials.
    pub(super) degree: u32,
}

impl Quotient {
    pub(crate) fn new(model: &Model, objective: &Objective, blocks: &[usize]) -> Checked<Self> {
        let mut lumper = Lumper::new(model, objective, blocks)?;
        let mut rows = vec![Row::default(); 2];
        for state in model.states() {
            watch::poll(state.index())?;
            lumper.place(state, &mut rows).map_err(|fault| {
                fault.at(format_args!("the block map does not fit the model at state {state}"))
            })?;
        }
        let initial = blocks[model.initial.index()];
        if initial == NO_BLOCK {
            return reject("the initial state has no block");
        }
        let mut table = Table::default();
        rows.iter_mut().try_for_each(|row| rescale(row, &lumper.table.weights, &mut table))?;
        let given = model.constraints(objective.reward)?;
        let constraints = given
            .list
            .iter()
            .map(|one| Ok((Weight::of(&one.polynomial)?, one.demand)))
            .try_gather()?;
        let all = table.weights.iter().chain(constraints.iter().map(|(weight, _)| weight));
        let degree = all.flat_map(|weight| &weight.terms).map(|term| degree(&term.0)).max();
        let (is_reward, degree) = (objective.reward.is_some(), degree.unwrap_or(0));
        Ok(Self { rows, initial, is_reward, weights: table.weights, constraints, degree })
    }
}

pub(super) fn degree(powers: &Powers) -> u32 {
    powers.iter().map(|&(_, exponent)| exponent).sum()
}

/// Moves the weights of `row` into `table`, over their common scale.
fn rescale(row: &mut Row, weights: &[Weight], table: &mut Table) -> Checked<()> {
    let scales = row.links.iter().map(|link| &weights[link.weight].scale);
    let scale = scales.fold(weights[row.reward].scale.clone(), |lcm, scale| lcm.lcm(scale));
    for id in row.links.iter_mut().map(|link| &mut link.weight).chain([&mut row.reward]) {
        let factor = &scale / &weights[*id].scale;
        let terms = weights[*id].terms.iter().map(|(powers, n)| (powers.clone(), n * &factor));
        *id = table.intern(Weight { terms: terms.collect(), scale: scale.clone() })?;
    }
    Ok(())
}

impl Weight {
    /// The parameters that occur, with repetitions.
    pub(crate) fn parameters(&self) -> impl Iterator<Item = usize> {
        self.terms.iter().flat_map(|(powers, _)| powers).map(|&(parameter, _)| parameter)
    }

    fn of(polynomial: &Polynomial) -> crate::Result<Self> {
        watch::claim(4 * polynomial.bytes())?;
        Ok(Self::sum(polynomial.terms().iter().map(|term| {
            let powers = term.powers().iter().map(|&(id, exponent)| (id.index(), exponent));
            (powers.collect(), fraction(term.coefficient()))
        })))
    }

    fn fractions(&self) -> impl Iterator<Item = (Powers, Fraction)> {
        let coefficient = |n: &BigInt| Fraction::new_raw(n.clone(), self.scale.clone());
        self.terms.iter().map(move |(powers, n)| (powers.clone(), coefficient(n)))
    }

    /// In the one form that its function has: sorted terms other than 0, over the least scale.
    fn sum(terms: impl Iterator<Item = (Powers, Fraction)>) -> Self {
        let mut totals = BTreeMap::<Powers, Fraction>::new();
        terms.for_each(|(powers, coefficient)| *totals.entry(powers).or_default() += coefficient);
        totals.retain(|_, total| !total.is_zero());
        let scale = totals.values().fold(BigInt::one(), |lcm, total| lcm.lcm(total.denom()));
        let terms = totals.into_iter().map(|(powers, total)| (powers, scaled(&total, &scale)));
        Self { terms: terms.collect(), scale }
    }
}

/// Numbers distinct weights.
#[derive(Default)]
struct Table {
    weights: Vec<Weight>,
    ids: FxHashMap<Weight, usize>,
}

impl Table {
    fn intern(&mut self, weight: Weight) -> Checked<usize> {
        let bytes =
            |(powers, n): &(Powers, BigInt)| 128 + 16 * powers.len() + n.bits() as usize / 8;
        watch::claim(2 * weight.terms.iter().map(bytes).sum::<usize>())?;
        self.weights.room_for(1)?;
        self.ids.room_for(1)?;
        Ok(*self.ids.entry(weight).or_insert_with_key(|weight| {
            self.weights.push(weight.clone());
            self.weights.len() - 1
        }))
    }
}

struct Lumper<'a> {
    model: &'a Model,
    objective: &'a Objective,
    blocks: &'a [usize],
    /// Its weight 0 is the polynomial 0.
    table: Table,
    /// For sorted lists of the model's polynomials, their sum in the table.
    sums: FxHashMap<Vec<PolyId>, usize>,
}

impl<'a> Lumper<'a> {
    fn new(model: &'a Model, objective: &'a Objective, blocks: &'a [usize]) -> Checked<Self> {
        let mut table = Table::default();
        table.intern(Weight::sum(std::iter::empty()))?;
        Ok(Self { model, objective, blocks, table, sums: FxHashMap::default() })
    }

    /// Checks that `state` belongs in its block. The first state of a block gives it its row.
    fn place(&mut self, state: StateId, rows: &mut Vec<Row>) -> Checked<()> {
        let mut successors = self.model.row(state).iter().map(|edge| edge.target.index());
        match (self.blocks[state.index()], self.objective.role(state)) {
            (NO_BLOCK, _) | (GOAL, Role::Target) | (DEAD, Role::Blocked) => {}
            (DEAD, Role::Open) if successors.all(|next| self.blocks[next] == DEAD) => {}
            (GOAL, _) => return reject("it is no target"),
            (DEAD, _) => return reject("it may reach a target"),
            (_, Role::Target | Role::Blocked) => return reject("paths end there"),
            (block, Role::Open) => {
                let row = self.row(state)?;
                match rows.get(block) {
                    Some(first) if *first == row => {}
                    Some(_) => return reject("it differs from the first state of its block"),
                    None if block == rows.len() => rows.try_push(row)?,
                    None => return reject("its block is out of order"),
                }
            }
        }
        Ok(())
    }

    fn row(&mut self, state: StateId) -> Checked<Row> {
        let edges = self.model.row(state).iter();
        watch::claim(64 * edges.len())?;
        let mut edges: Vec<_> = edges.map(|e| (self.blocks[e.target.index()], e.weight)).collect();
        edges.sort_unstable();
        let mut links = Vec::new();
        for parallel in edges.chunk_by(|a, b| a.0 == b.0) {
            match (parallel[0].0, self.sum(parallel.iter().map(|edge| edge.1).collect())?) {
                (_, 0) => {}
                (NO_BLOCK, _) => return reject("it leads to a state without a block"),
                (target, weight) => links.push(Link { target, weight }),
            }
        }
        Ok(Row {
            reward: self.sum(vec![self.objective.reward_of(self.model, (state, state.index()))])?,
            links,
        })
    }

    fn sum(&mut self, ids: Vec<PolyId>) -> Checked<usize> {
        if let Some(&known) = self.sums.get(&ids) {
            return Ok(known);
        }
        let mut terms = Vec::new();
        for &id in &ids {
            terms.extend(Weight::of(&*self.model.weights[id].expanded()?)?.fractions());
        }
        let sum = self.table.intern(Weight::sum(terms.into_iter()))?;
        self.sums.room_for(1)?;
        self.sums.insert(ids, sum);
        Ok(sum)
    }
}
