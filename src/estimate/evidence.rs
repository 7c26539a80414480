//! The numbers for a certificate, found by the solvers on ranges that the caller supplies.
//!
//! The caller's ranges and residuals are those of the certificate checker, so what passes the
//! robust solver's check here passes there, however the checker encloses polynomials. Nothing in
//! this module is trusted.

use std::sync::Arc;

use super::chain::elimination::Effort;
use super::chain::support::{Support, analyse};
use super::chain::{ABSENT, Chain, Edge, End, Ends, FAIL, GOAL, Sense, UnorderedChain, WeightId};
use super::interval_chain::RobustSolver;
use super::interval_chain::check::Problem;
use super::interval_chain::exact::{Meter, optimum};
use super::linear::{ByWeight, Factors, System};
use crate::error::Result;
use crate::number::{Endpoint, Interval, Rational, lesser};
use crate::watch::{self, Gather, filled};

/// What is known of the signed value of a node.
#[derive(Clone, Copy)]
pub(crate) enum NodeBound<T> {
    /// No bound, and none is needed.
    Nothing,
    /// The bound is a lower one, on a reward that is infinite.
    Infinite,
    Value(T),
}

/// For each of the caller's nodes, or `None` if the solver has failed.
type Found<T> = Result<Option<Vec<NodeBound<T>>>>;

/// The caller's weight `w` is `4 + 2w` as a probability, and the next as a gain.
fn as_probability(weight: usize) -> WeightId {
    WeightId::at(4 + 2 * weight)
}

fn by_weight_id<T: Clone>(
    nothing: T,
    free: T,
    by_weight: impl Iterator<Item = T>,
) -> Result<Vec<T>> {
    [nothing.clone(), free.clone(), free, nothing]
        .into_iter()
        .chain(by_weight.flat_map(|item| [item.clone(), item]))
        .gather()
}

/// A chain over the caller's nodes and weights. Node 0 is the goal, and node 1 has missed it.
pub(crate) struct ProofChain {
    chain: Chain,
    nodes: usize,
    sense: Sense,
    /// The last reduction, which the next box is likely to share.
    last: Option<(UnorderedChain, Arc<Chain>)>,
}

/// A [`ProofChain`] on one box, after the support analysis.
pub(crate) struct ProofBox<T> {
    chain: Arc<Chain>,
    /// By weight.
    ranges: Vec<Interval<T>>,
    /// For each of the caller's nodes, its node in `chain`.
    places: Vec<NodeBound<usize>>,
    is_collapsed: bool,
    sense: Sense,
}

impl ProofChain {
    /// `rows` has the nodes from 2 on: the weight of the reward, and each target with its weight.
    pub(crate) fn new(
        rows: impl Iterator<Item = (usize, impl Iterator<Item = (usize, usize)>)>,
        initial: usize,
        ends: Ends,
        sense: Sense,
    ) -> Result<Self> {
        let mut unordered = UnorderedChain::new(initial, ends, false)?;
        for (gain, edges) in rows {
            let edge = |(to, weight)| Edge { target: to as u32, weight: as_probability(weight) };
            unordered.push(edges.map(edge), WeightId(as_probability(gain).0 + 1))?;
        }
        // Where the least reward of the initial node is infinite, the analysis says no more than
        // that. So the chain starts one node earlier, with a free choice of going to the goal.
        let nodes = unordered.len();
        unordered.initial = nodes;
        let choices = [initial, GOAL].map(|to| Edge { target: to as u32, weight: WeightId::FREE });
        unordered.push(choices, WeightId::NOTHING)?;
        let chain = Chain::new(&unordered, Effort::ROUNDED)?;
        Ok(Self { chain, nodes, sense, last: None })
    }

    /// `ranges` is by weight. `None` if a row has no distribution, or the bound is infinite.
    pub(crate) fn on_box<T: Endpoint>(
        &mut self,
        ranges: impl Iterator<Item = Interval<T>>,
    ) -> Result<Option<ProofBox<T>>> {
        let mut ranges =
            by_weight_id(Interval::ZERO, Interval { lo: T::ZERO, hi: T::ONE }, ranges)?;
        for range in ranges.iter_mut().step_by(2) {
            range.hi = lesser(range.hi.clone(), T::ONE);
        }
        let sense = self.sense;
        let Support::Reduced(reduction) = analyse(&self.chain, &ranges, sense)? else {
            return Ok(None);
        };
        let chain = match self.last.take() {
            Some((unordered, chain)) if unordered == reduction.unordered => chain,
            _ => Arc::new(Chain::new(&reduction.unordered, Effort::ROUNDED)?),
        };
        let place = |&node: &u32| {
            let image = reduction.image.get(node as usize);
            match image.map_or(ABSENT, |&image| chain.numbering[image as usize]) {
                ABSENT => NodeBound::Nothing,
                at if at as usize != FAIL || chain.ends.fail != End::Infinite => {
                    NodeBound::Value(at as usize)
                }
                _ if sense == Sense::Lower => NodeBound::Infinite,
                _ => NodeBound::Nothing,
            }
        };
        let places = self.chain.numbering[..self.nodes].iter().map(place).gather()?;
        self.last = Some((reduction.unordered, Arc::clone(&chain)));
        let is_collapsed = reduction.is_collapsed;
        Ok(Some(ProofBox { chain, ranges, places, is_collapsed, sense }))
    }
}

impl<T> ProofBox<T> {
    fn findings<U>(&self, value: impl Fn(usize) -> U) -> Result<Vec<NodeBound<U>>> {
        let finding = |place: &NodeBound<usize>| match *place {
            NodeBound::Nothing => NodeBound::Nothing,
            NodeBound::Infinite => NodeBound::Infinite,
            NodeBound::Value(node) => NodeBound::Value(value(node)),
        };
        self.places.iter().map(finding).gather()
    }
}

impl ProofBox<Rational> {
    /// The signed optimum of the interval chain, unless it takes more than `work`.
    pub(crate) fn optimum(&self, work: u64) -> Found<Rational> {
        let values = Meter::within(work, |mut meter| {
            optimum(&self.chain, &self.ranges, self.sense, &mut meter)
        })?;
        let signed = |x: &Rational| if self.sense == Sense::Upper { x.clone() } else { -x };
        watch::claim(values.iter().flatten().map(|value| 128 + value.bits() as usize / 8).sum())?;
        values.map(|values| self.findings(|node| signed(&values[node]))).transpose()
    }
}

/// A weight at the centre of a box.
#[derive(Clone, Default)]
pub(crate) struct Tangent {
    pub(crate) value: f64,
    /// Axes, each with the slope along it for a step of one radius.
    pub(crate) slopes: Vec<(usize, f64)>,
}

impl ProofBox<f64> {
    fn signed_goal(&self) -> f64 {
        self.sense.sign() * self.chain.ends.goal.value()
    }

    /// Signed bounds of the interval chain, which hold by more than `slack` at each inner node.
    pub(crate) fn bounds(&self, slack: f64) -> Found<f64> {
        let gain = |weight: &WeightId| self.sense.signed_top(self.ranges[weight.index()]);
        self.totals(self.chain.gains.iter().map(gain).gather()?, self.signed_goal(), slack)
    }

    /// The same for the total of `residuals`, which has an entry for each of the caller's nodes.
    pub(crate) fn errors(&self, residuals: &[f64], slack: f64) -> Found<f64> {
        let mut gains = filled(0.0, self.chain.len())?;
        for (place, &residual) in self.places.iter().zip(residuals) {
            if let NodeBound::Value(node) = *place {
                gains[node] = residual;
            }
        }
        self.totals(gains, 0.0, slack)
    }

    fn totals(&self, mut gains: Vec<f64>, goal: f64, slack: f64) -> Found<f64> {
        if slack > 0.0 {
            gains.iter_mut().for_each(|gain| *gain = (*gain + slack).next_up());
        }
        let is_constant: Vec<bool> =
            self.ranges.iter().map(|range| range.hi <= range.lo.next_up().next_up()).gather()?;
        let problem = Problem::new(&self.chain, (&self.ranges, &is_constant), &gains, [goal, 0.0]);
        let mut solver = RobustSolver::<f64>::default();
        let passed = solver.solve::<false>(problem)? != 0;
        passed.then(|| self.findings(|node| solver.values[node])).transpose()
    }

    /// The signed value at the centre, and then its slope along each axis. `tangents` is by weight.
    pub(crate) fn guesses(
        &self,
        tangents: impl Iterator<Item = Tangent>,
        axes: usize,
    ) -> Found<Vec<f64>> {
        if self.is_collapsed {
            return Ok(None);
        }
        let (chain, sign) = (&*self.chain, self.sense.sign());
        let tangents = by_weight_id(Tangent::default(), Tangent::default(), tangents)?;
        let centres: Vec<f64> = tangents.iter().map(|tangent| tangent.value).gather()?;
        let system = System { chain, probabilities: ByWeight(&centres) };
        let mut factors = Factors::default();
        chain.blocks.iter().try_for_each(|block| factors.factor(system, block))?;
        let mut solve = |gains: &mut Vec<f64>| {
            chain.blocks.iter().try_for_each(|block| factors.solve(system, block, gains))
        };
        let mut values: Vec<f64> =
            chain.gains.iter().map(|r| sign * centres[r.index()]).gather()?;
        values[GOAL] = self.signed_goal();
        solve(&mut values)?;
        let mut slopes = (0..axes).map(|_| filled(0.0, chain.len())).try_gather()?;
        for node in chain.inner() {
            let edges = chain.row(node).iter();
            let rises = edges.map(|edge| (edge.weight, values[edge.target()] - values[node]));
            for (weight, rise) in rises.chain([(chain.gains[node], sign)]) {
                for &(axis, slope) in &tangents[weight.index()].slopes {
                    slopes[axis][node] += slope * rise;
                }
            }
        }
        slopes.iter_mut().try_for_each(solve)?;
        let columns = || std::iter::once(&values).chain(&slopes);
        watch::claim(self.places.len() * 8 * (axes + 4))?;
        self.findings(|node| columns().map(|column| column[node]).collect()).map(Some)
    }
}
