//! Finds a leaf that the checker accepts for one box.
//!
//! It tries the short proofs first: the interval chain and then the second-order bound on a coarse
//! grid, both again on finer grids, and last the interval chain in exact arithmetic.

use num_bigint::BigInt;
use num_traits::One;

use super::ranks;
use super::rounding::{
    ALL_BITS, Grid, above, below, constant, exact_leaf, nearest, rational, unranked,
};
use crate::certificate::{Checked, Fraction, Frame, Judge, Leaf, Limit, Quotient};
use crate::error::Result;
use crate::estimate::{Ends, NodeBound, ProofBox, ProofChain, Sense, Tangent};
use crate::graph::Graph;
use crate::model::Bound;
use crate::number::Interval;
use crate::watch::{self, Gather, List, filled};

/// The bits that the first two grids have below the threshold's leading one.
const GRID_BITS: [i32; 2] = [22, 46];
/// A bound this close to the threshold, relative to its size, may miss it by rounding alone.
const NEAR: f64 = 1e-5;
/// The most numbers in a guess for all blocks.
const MAX_GUESS: usize = 8_000_000;

pub(super) enum Proof {
    Empty,
    Bounded(Leaf),
}

/// What exact arithmetic may spend on a box.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// In operations on machine words.
    work: u64,
    /// Whether it runs even if doubles say that the bound is far off.
    insists: bool,
}

impl Effort {
    /// For a box that cannot be cut.
    pub(super) const POINT: Self = Self { work: u64::MAX, insists: true };

    /// For a box below so many cuts of the run, and so many of the writer. It is more than the run
    /// had, and a leaf of the run may have been proved in this way.
    pub(super) fn at(depth: u32, added: u32) -> Self {
        Self { work: 5_000_000 << (depth / 2).min(20), insists: added == 0 }
    }
}

pub(super) struct Prover<'a> {
    quotient: &'a Quotient,
    bound: &'a Bound,
    chain: ProofChain,
    predecessors: Graph,
    /// The parameters that the chain depends on, ascending.
    axes: Vec<usize>,
    /// The least signed bound found on the current box, or NaN.
    best: f64,
}

impl<'a> Prover<'a> {
    pub(super) fn new(quotient: &'a Quotient, bound: &'a Bound) -> Result<Self> {
        let sense = if bound.relation.is_upper() { Sense::Upper } else { Sense::Lower };
        let rows = quotient.rows[2..]
            .iter()
            .map(|row| (row.reward, row.links.iter().map(|link| (link.target, link.weight))));
        let chain =
            ProofChain::new(rows, quotient.initial, Ends::plain(quotient.is_reward), sense)?;
        let targets =
            quotient.rows.iter().map(|row| row.links.iter().map(|link| link.target as u32));
        let mut axes = quotient.weights.iter().flat_map(|one| one.parameters()).gather()?;
        axes.sort_unstable();
        axes.dedup();
        let predecessors = Graph::collect(targets)?.reversed()?;
        Ok(Self { quotient, bound, chain, predecessors, axes, best: f64::NAN })
    }

    pub(super) fn axes(&self) -> &[usize] {
        &self.axes
    }

    pub(super) fn prove(&mut self, frame: &mut Frame, effort: Effort) -> Checked<Option<Proof>> {
        self.best = f64::NAN;
        let judge = &mut Judge::new(frame, self.bound);
        let trivial = self.trivial(judge)?;
        if let Some(leaf) = self.accepted(judge, Some(trivial))? {
            return Ok(Some(Proof::Bounded(leaf)));
        }
        if judge.frame.is_empty()? {
            return Ok(Some(Proof::Empty));
        }
        let mut leaf = self.in_doubles(judge)?;
        if leaf.is_none() && (effort.insists || !self.is_far_off()) {
            leaf = self.exactly(judge, effort.work)?;
        }
        Ok(leaf.map(Proof::Bounded))
    }

    /// `leaf`, with ranks, if the checker accepts it.
    fn accepted(&self, judge: &mut Judge, leaf: Option<Leaf>) -> Checked<Option<Leaf>> {
        let Some(mut leaf) = leaf.filter(|leaf| judge.meets_bound(leaf)) else { return Ok(None) };
        Ok(ranks::assign(judge, &mut leaf, &self.predecessors)?.then_some(leaf))
    }

    /// That no probability is above 1, or no value below 0.
    fn trivial(&self, judge: &Judge) -> Result<Leaf> {
        let mut limits = filled(Limit::Unbounded, self.quotient.rows.len())?;
        if !(judge.is_upper && self.quotient.is_reward) {
            limits[self.quotient.initial] = constant(u8::from(judge.is_upper).into());
        }
        unranked(BigInt::one(), Vec::new(), limits)
    }

    fn is_far_off(&self) -> bool {
        let threshold = self.bound.threshold.to_f64();
        let signed = if self.bound.relation.is_upper() { threshold } else { -threshold };
        self.best - signed > NEAR * threshold.abs().max(1e-100)
    }

    fn in_doubles(&mut self, judge: &mut Judge) -> Checked<Option<Leaf>> {
        let ranges = judge.frame.weights.iter().map(|weight| Interval {
            lo: below(&weight.lo, &weight.one).max(0.0),
            hi: above(&weight.hi, &weight.one),
        });
        let Some(on_box) = self.chain.on_box(ranges)? else { return Ok(None) };
        let size = self.bound.threshold.to_f64().abs();
        let leading = if size.is_normal() { size.log2() as i32 } else { 0 };
        let [coarse, fine] = GRID_BITS.map(|bits| (bits - leading).clamp(bits / 2, ALL_BITS));
        for bits in [coarse, fine, ALL_BITS] {
            if bits == ALL_BITS && size > 0.0 && self.is_far_off() {
                break;
            }
            for attempt in [Self::interval_chain, Self::second_order] {
                let leaf = attempt(self, judge, &on_box, Grid(bits))?;
                if let Some(leaf) = self.accepted(judge, leaf)? {
                    return Ok(Some(leaf));
                }
            }
        }
        Ok(None)
    }

    fn interval_chain(
        &mut self,
        _: &mut Judge,
        on_box: &ProofBox<f64>,
        grid: Grid,
    ) -> Checked<Option<Leaf>> {
        let Some(bounds) = on_box.bounds(grid.slack())? else { return Ok(None) };
        if let NodeBound::Value(bound) = bounds[self.quotient.initial] {
            self.best = self.best.min(bound);
        }
        Ok(grid.leaf(bounds, &[], |bound| grid.steps(bound).map(constant))?)
    }

    fn second_order(
        &mut self,
        judge: &mut Judge,
        on_box: &ProofBox<f64>,
        grid: Grid,
    ) -> Checked<Option<Leaf>> {
        let Some(guesses) = self.guesses(judge.frame, on_box)? else { return Ok(None) };
        let reach = match &guesses[self.quotient.initial] {
            NodeBound::Value(guess) => guess[0] + guess[1..].iter().map(|x| x.abs()).sum::<f64>(),
            _ => f64::NAN,
        };
        let affine = |guess: Vec<f64>| {
            let guess = guess.into_iter().map(|x| grid.steps(x)).collect::<Option<_>>()?;
            Some(Limit::Finite { offset: BigInt::ZERO, guess })
        };
        let Some(mut leaf) = grid.leaf(guesses, &self.axes, affine)? else { return Ok(None) };
        let mut residuals = Vec::new();
        for (block, row) in self.quotient.rows.iter().enumerate() {
            let scale = &judge.frame.weights[row.reward].one * &leaf.denominator;
            residuals.try_push(above(&judge.residual(&leaf, block)?, &scale))?;
        }
        let Some(errors) = on_box.errors(&residuals, grid.slack())? else { return Ok(None) };
        if let NodeBound::Value(error) = errors[self.quotient.initial] {
            self.best = self.best.min(reach + error);
        }
        for (limit, error) in leaf.limits.iter_mut().zip(errors) {
            if let (Limit::Finite { offset, .. }, NodeBound::Value(error)) = (limit, error) {
                let Some(steps) = grid.steps(error) else { return Ok(None) };
                *offset = steps;
            }
        }
        Ok(Some(leaf))
    }

    fn guesses(
        &self,
        frame: &Frame,
        on_box: &ProofBox<f64>,
    ) -> Result<Option<Vec<NodeBound<Vec<f64>>>>> {
        if self.quotient.rows.len() * (1 + self.axes.len()) > MAX_GUESS {
            return Ok(None);
        }
        watch::claim(frame.weights.iter().map(|weight| 256 + 32 * weight.terms.len()).sum())?;
        let tangents = frame.weights.iter().map(|weight| {
            let mut tangent = Tangent::default();
            for (&monomial, coefficient) in &weight.terms {
                match frame.monomials.factors(monomial) {
                    [] => tangent.value = nearest(coefficient, &weight.one),
                    [parameter] => {
                        let axis = self.axes.partition_point(|other| other < parameter);
                        tangent.slopes.push((axis, nearest(coefficient, &weight.one)));
                    }
                    _ => {}
                }
            }
            tangent
        });
        on_box.guesses(tangents, self.axes.len())
    }

    fn exactly(&mut self, judge: &mut Judge, work: u64) -> Checked<Option<Leaf>> {
        let mut ranges = Vec::new();
        for weight in &judge.frame.weights {
            watch::claim(1024 + weight.one.bits() as usize)?;
            let end = |end: &BigInt| rational(&Fraction::new(end.clone(), weight.one.clone()));
            ranges.try_push(Interval { lo: end(&weight.lo)?, hi: end(&weight.hi)? })?;
        }
        let Some(on_box) = self.chain.on_box(ranges.into_iter())? else {
            return Ok(None);
        };
        self.accepted(judge, on_box.optimum(work)?.map(exact_leaf).transpose()?.flatten())
    }
}
