//! The numbers for a certificate, found by the solvers on ranges that the caller supplies.
//!
//! The caller's ranges and residuals are those of the certificate checker, so what passes the
//! robust solver's check here passes there, however the checker encloses polynomials. Nothing in
//! this module is trusted.

use std::sync::Arc;

use super::chain::elimination::Effort;
use super::chain::support::{Scheduler, Support, analyse_under};
use super::chain::{
    ABSENT, Chain, Edge, End, Ends, FAIL, GOAL, Sense, TERMINALS, UnorderedChain, WeightId,
};
use super::interval_chain::RobustSolver;
use super::interval_chain::check::Problem;
use super::interval_chain::exact::{Meter, optimum};
use super::linear::{ByEdge, Factors, System};
use crate::error::Result;
use crate::number::{Endpoint, Interval, Rational, lesser};
use crate::watch::{self, Gather, List, filled};

/// The weights that the solvers reserve come before the caller's.
const RESERVED: usize = 3;
/// The most rounds of the search for the best choices at a centre.
const POLICY_ROUNDS: usize = 32;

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

/// What the edges of a node mean.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Choice,
    Distribution,
    /// They sum to 1 at most, and a loop takes the rest.
    Rates,
    /// It has none, and goes to the goal.
    End,
}

/// The ranges of all edges, and then those of the gains of all nodes but the terminals.
pub(crate) type Ranges<T> = Vec<Interval<T>>;

/// A chain over the caller's nodes. Node 0 is the goal, and node 1 has missed it.
pub(crate) struct ProofChain {
    chain: Arc<Chain>,
    nodes: usize,
    edges: usize,
    sense: Sense,
    /// The last reduction, which the next box is likely to share.
    last: Option<(UnorderedChain, Arc<Chain>)>,
}

/// A [`ProofChain`] on one box.
pub(crate) struct ProofBox<T> {
    chain: Arc<Chain>,
    /// By weight.
    ranges: Ranges<T>,
    /// For each of the caller's nodes, its node in `chain`.
    places: Vec<NodeBound<usize>>,
    is_collapsed: bool,
    sense: Sense,
}

impl ProofChain {
    /// `rows` has the nodes from 2 on, each with its targets.
    pub(crate) fn new<'a>(
        rows: impl Iterator<Item = (Form, &'a [usize])> + Clone,
        starts: &[usize],
        ends: Ends,
        (sense, for_all_schedulers): (Sense, bool),
    ) -> Result<Self> {
        let (mut unordered, mut next) = (UnorderedChain::new(GOAL, ends, false)?, RESERVED..);
        let edges = rows.clone().map(|row| row.1.len()).sum();
        let free = |to: usize| Edge { target: to as u32, weight: WeightId::FREE };
        for ((form, targets), node) in rows.zip(TERMINALS..) {
            let own = targets.iter().zip(&mut next).map(|(&to, at)| Edge {
                weight: if form == Form::Choice { WeightId::CHOICE } else { WeightId::at(at) },
                ..free(to)
            });
            let rest =
                (form == Form::Rates).then_some(node).or((form == Form::End).then_some(GOAL));
            unordered.push(
                own.chain(rest.map(free)),
                WeightId::at(RESERVED + edges + node - TERMINALS),
            )?;
            if form == Form::Choice {
                unordered.favours = Some(if for_all_schedulers { sense } else { sense.opposite() });
            }
        }
        // Where the least reward of a start is infinite, the analysis says no more than that. So the
        // chain starts one node earlier, with a free choice of going to the goal.
        let nodes = unordered.len();
        (unordered.initial, unordered.keeps_all) = (nodes, starts.len() > 1);
        let way_out = (ends.fail == End::Infinite).then_some(GOAL);
        unordered.push(starts.iter().copied().chain(way_out).map(free), WeightId::NOTHING)?;
        Ok(Self {
            chain: Arc::new(Chain::new(&unordered, Effort::ROUNDED)?),
            nodes,
            edges,
            sense,
            last: None,
        })
    }

    fn by_weight<T: Endpoint>(&self, mut ranges: Ranges<T>) -> Result<Ranges<T>> {
        for range in &mut ranges[..self.edges] {
            range.hi = lesser(range.hi.clone(), T::ONE);
        }
        let free = Interval { lo: T::ZERO, hi: T::ONE };
        [Interval::ZERO, free.clone(), free].into_iter().chain(ranges).gather()
    }

    /// As it is, for gains that have nothing to do with its ranges.
    pub(crate) fn whole(&self, ranges: Ranges<f64>) -> Result<ProofBox<f64>> {
        let place = |&node: &u32| {
            if node == ABSENT { NodeBound::Nothing } else { NodeBound::Value(node as usize) }
        };
        let places = self.chain.numbering[..self.nodes].iter().map(place).gather()?;
        let (chain, ranges) = (self.chain.clone(), self.by_weight(ranges)?);
        Ok(ProofBox { chain, ranges, places, is_collapsed: false, sense: self.sense })
    }

    /// After the support analysis. Where one scheduler is enough, it is the best within `trial`. `None` if a row
    /// has no distribution, or the bound is infinite.
    pub(crate) fn analysed<T: Endpoint>(
        &mut self,
        ranges: Ranges<T>,
        trial: impl FnOnce() -> Result<Ranges<f64>>,
    ) -> Result<Option<ProofBox<T>>> {
        let (ranges, sense) = (self.by_weight(ranges)?, self.sense);
        let scheduler = match self.chain.opposes(sense) {
            true => self.scheduler(&self.by_weight(trial()?)?)?,
            false => None,
        };
        let Support::Reduced(reduction) =
            analyse_under(&self.chain, &ranges, (sense, scheduler.as_ref()))?
        else {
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

    fn scheduler(&self, ranges: &Ranges<f64>) -> Result<Option<Scheduler>> {
        Scheduler::best(&self.chain, ranges, |unordered| {
            let chain =
                Chain::new(&UnorderedChain { keeps_all: true, ..unordered }, Effort::ROUNDED)?;
            let solver = extreme(&chain, ranges, self.sense.opposite())?;
            let value = |at: u32| solver.as_ref().map_or(0.0, |it| it.values[at as usize]);
            chain
                .numbering
                .iter()
                .map(|&at| (at != ABSENT).then(|| value(at)).filter(|it| !it.is_nan()))
                .gather()
        })
    }
}

/// The solver, if it has passed the check.
fn solved(problem: Problem<f64>) -> Result<Option<RobustSolver<f64>>> {
    let mut solver = RobustSolver::default();
    Ok((solver.solve::<true>(problem)? != 0).then_some(solver))
}

fn constants(ranges: &Ranges<f64>) -> Result<Vec<bool>> {
    ranges.iter().map(|range| range.hi <= range.lo.next_up().next_up()).gather()
}

/// The signed bounds of the interval chain, and a policy that about attains them.
fn extreme(chain: &Chain, ranges: &Ranges<f64>, sense: Sense) -> Result<Option<RobustSolver<f64>>> {
    let gains =
        chain.gains.iter().map(|weight| sense.signed_top(ranges[weight.index()])).gather()?;
    solved(Problem::new(
        chain,
        (ranges, &constants(ranges)?),
        &gains,
        [sense.sign() * chain.ends.goal.value(), 0.0],
    ))
}

impl<T> ProofBox<T> {
    pub(crate) fn findings<U>(&self, value: impl Fn(usize) -> U) -> Result<Vec<NodeBound<U>>> {
        let finding = |place: &NodeBound<usize>| match *place {
            NodeBound::Nothing => NodeBound::Nothing,
            NodeBound::Infinite => NodeBound::Infinite,
            NodeBound::Value(node) => NodeBound::Value(value(node)),
        };
        self.places.iter().map(finding).gather()
    }

    /// The caller's nodes that have a value, each with its node here.
    fn placed(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> {
        let place = |(own, place): (usize, &_)| {
            if let &NodeBound::Value(at) = place { Some((own, at)) } else { None }
        };
        self.places.iter().enumerate().filter_map(place)
    }

    /// From the caller's nodes. A choice has none, also where it stands for an end component.
    fn gains(&self, given: &[f64]) -> Result<Vec<f64>> {
        let mut gains = filled(0.0, self.chain.len())?;
        let placed = self.placed().filter(|&(_, at)| at >= TERMINALS && !self.chain.is_choice(at));
        placed.for_each(|(own, at)| gains[at] = given[own]);
        Ok(gains)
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

impl ProofBox<f64> {
    /// Bounds on the total of `gains`, which hold by more than `slack` at each inner node. `premium` is
    /// the gain of a choice that leads from one of the caller's nodes to another.
    pub(crate) fn totals(
        &self,
        (gains, goal): (&[f64], f64),
        premium: impl Fn(usize, usize) -> f64,
        slack: f64,
    ) -> Found<f64> {
        let (chain, mut gains, mut premiums) = (&*self.chain, self.gains(gains)?, Vec::new());
        if slack > 0.0 {
            gains.iter_mut().for_each(|gain| *gain = (*gain + slack).next_up());
        }
        if chain.favours.is_some() {
            let mut origins = filled(GOAL, chain.len())?;
            self.placed().rev().for_each(|(own, at)| origins[at] = own);
            for (node, origin) in origins.iter().enumerate() {
                let of = |edge: &Edge| {
                    if chain.is_choice(node) {
                        premium(*origin, origins[edge.target()])
                    } else {
                        0.0
                    }
                };
                premiums.try_extend(chain.row(node).iter().map(of))?;
            }
        }
        let is_constant = constants(&self.ranges)?;
        let problem = Problem::new(chain, (&self.ranges, &is_constant), &gains, [goal, 0.0]);
        let solver = solved(Problem { premiums: &premiums, ..problem })?;
        solver.map(|solver| self.findings(|node| solver.values[node])).transpose()
    }

    /// The chain whose edges have these weights, under the best choices for `gains`.
    pub(crate) fn centre(
        &self,
        weights: &[f64],
        gains: (&[f64], f64),
    ) -> Result<Option<Centre<'_>>> {
        let chain = &*self.chain;
        let policy =
            match chain.favours.map(|_| extreme(chain, &self.ranges, self.sense)).transpose()? {
                _ if self.is_collapsed => return Ok(None),
                Some(None) => return Ok(None),
                solver => solver.flatten().map(|solver| solver.policy),
            };
        let (mut probabilities, mut totals) = (Vec::new(), Vec::new());
        for node in 0..chain.len() {
            let weight = |(edge, at): (&Edge, usize)| match (edge.weight, &policy) {
                _ if edge.target() == node => 0.0,
                (WeightId::CHOICE, Some(policy)) => policy[at],
                (WeightId::FREE | WeightId::CHOICE, _) => 1.0,
                (weight, _) => weights[weight.index() - RESERVED].max(0.0),
            };
            let row = chain.row(node).iter().zip(chain.edges.span(node)).map(weight);
            let total: f64 = row.clone().sum();
            probabilities.try_extend(row.map(|weight| weight / total))?;
            totals.try_push(total)?;
        }
        let mut centre =
            Centre { on_box: self, probabilities, totals, factors: Factors::default() };
        for _ in 0..POLICY_ROUNDS {
            let system = System { chain, probabilities: ByEdge(&centre.probabilities) };
            chain.blocks.iter().try_for_each(|block| centre.factors.factor(system, block))?;
            if policy.is_none() || !centre.improve(gains)? {
                return Ok(Some(centre));
            }
        }
        Ok(None)
    }
}

/// One ordinary chain, factored.
pub(crate) struct Centre<'a> {
    on_box: &'a ProofBox<f64>,
    /// By edge. The loops are left out.
    probabilities: Vec<f64>,
    /// By node: what its weights were divided by.
    totals: Vec<f64>,
    factors: Factors<f64>,
}

impl Centre<'_> {
    /// The expected totals, by the caller's node. It is NaN for one that has no value.
    pub(crate) fn solve(&mut self, gains: (&[f64], f64)) -> Result<Vec<f64>> {
        self.values(gains).and_then(|values| self.by_own_node(&values))
    }

    /// The expected visits from the starts, likewise.
    pub(crate) fn visits(&self) -> Result<Vec<f64>> {
        let (chain, mut visits) = (&*self.on_box.chain, Vec::new());
        let system = System { chain, probabilities: ByEdge(&self.probabilities) };
        self.factors.visits(system, &mut visits).and_then(|()| self.by_own_node(&visits))
    }

    fn by_own_node(&self, numbers: &[f64]) -> Result<Vec<f64>> {
        let mut all = filled(f64::NAN, self.on_box.places.len())?;
        self.on_box.placed().for_each(|(own, at)| all[own] = numbers[at]);
        Ok(all)
    }

    fn values(&mut self, (gains, goal): (&[f64], f64)) -> Result<Vec<f64>> {
        let (chain, mut values) = (&*self.on_box.chain, self.on_box.gains(gains)?);
        chain.inner().for_each(|node| values[node] /= self.totals[node]);
        values[GOAL] = goal;
        let system = System { chain, probabilities: ByEdge(&self.probabilities) };
        chain.blocks.iter().try_for_each(|block| self.factors.solve(system, block, &mut values))?;
        Ok(values)
    }

    /// Tells whether a choice has changed.
    fn improve(&mut self, gains: (&[f64], f64)) -> Result<bool> {
        let (chain, values, mut has_changed) = (&*self.on_box.chain, self.values(gains)?, false);
        for node in chain.inner().filter(|&node| chain.is_choice(node)) {
            let value = |at: usize| values[chain.edges.items()[at].target()];
            let best = chain.edges.span(node).max_by(|&a, &b| value(a).total_cmp(&value(b)));
            if let Some(best) =
                best.filter(|&at| value(at) > values[node] + 1e-12 * values[node].abs())
            {
                chain
                    .edges
                    .span(node)
                    .for_each(|at| self.probabilities[at] = f64::from(at == best));
                has_changed = true;
            }
        }
        Ok(has_changed)
    }
}
