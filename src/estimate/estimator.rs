//! Estimates batches of boxes: in the vector kernel where that succeeds, and else one by one,
//! after a support analysis.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::chain::elimination::Effort;
use super::chain::support::{Reduction, Support, analyse};
use super::chain::{ABSENT, Chain, Sense, UnorderedChain};
use super::horizon::Seed;
use super::interval_chain::HiddenEdge;
use super::kernel::stiff::{EXTENDED_SLACK, extended_bound, loosened};
use super::kernel::{AnyKernel, Kernel, NewKernel, Task};
use super::lanes::{MAX_LANES, Mask, with_widest};
use super::lifting::{Lifting, exact_sides};
use super::ratio::divide;
use super::request::{Estimate, Probe, Request};
use super::substitution::{ROUNDED_ZERO, Weights};
use crate::error::Result;
use crate::model::Range;
use crate::number::Interval;
use crate::watch::{self, Gather, Grow, List};

/// The most doubles that one kernel may keep, in all its lanes.
const MAX_FOOTPRINT: usize = 60_000_000;
const MAX_SECOND_ORDER_AXES: usize = 400;
/// From this cost on, a chain is too large for the caches, and idle lanes are not free.
const LARGE_COST: usize = 20_000;
/// The most edges of reduced chains that are kept for reuse.
const CACHED_EDGES: usize = 1_000_000;
/// A range that starts below this may truly start, or end, at 0.
const NEAR_ZERO: f64 = 1e-9;
/// The size of a box that stands for a point, relative to its coordinates.
const PROBE_RADIUS: f64 = 1e-6;

/// How much effort goes into the ranges of nonlinear weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tightness {
    /// As much as pays in a run over many boxes.
    Balanced,
    /// As tight as doubles allow.
    Best,
}

/// One thread's means of estimating.
pub(crate) struct Estimator {
    lifting: Arc<Lifting>,
    domain: Arc<[Range]>,
    tightening: Option<(f64, usize)>,
    vectorize: bool,
    wide: Option<Box<dyn AnyKernel>>,
    narrow: Kernel<f64>,
    reduced: FxHashMap<UnorderedChain, Arc<Chain>>,
    cached_edges: usize,
    /// For the lifting's tail or condition.
    inner: Option<Box<Estimator>>,
}

impl Lifting {
    /// Whether the gradients of all nodes fit in memory.
    pub(crate) fn affords_second_order(&self) -> bool {
        self.axes().len() <= MAX_SECOND_ORDER_AXES && self.footprint(true) <= 4 * MAX_FOOTPRINT
    }

    /// The bytes that one [`Estimator`] comes to use, roughly.
    pub(crate) fn estimator_bytes(&self) -> usize {
        let footprint = self.footprint(self.affords_second_order());
        let inner = self.inner().map_or(0, |inner| inner.estimator_bytes());
        inner
            + 8 * footprint * if footprint * MAX_LANES <= MAX_FOOTPRINT { MAX_LANES + 1 } else { 1 }
    }

    fn inner(&self) -> Option<&Arc<Self>> {
        self.tail.as_ref().or(self.condition.as_ref())
    }

    /// The doubles that an estimate keeps for each box, roughly.
    fn footprint(&self, second_order: bool) -> usize {
        let vectors = 6 + if second_order {
            8 + self.axes().len() * if self.is_total() { 1 } else { 3 }
        } else {
            0
        };
        let entries = self.chain.edges.items().len() + self.chain.fill;
        vectors * self.chain.len() + 2 * entries + 12 * self.weights.program.steps.len()
    }
}

impl Estimator {
    pub(crate) fn new(
        lifting: Arc<Lifting>,
        domain: Arc<[Range]>,
        tightness: Tightness,
        vectorize: bool,
    ) -> Result<Self> {
        let program = &lifting.weights.program;
        let tightening = match (tightness, program.cost(|step| !program.is_affine(step))) {
            (_, 0) => None,
            (Tightness::Best, _) => Some((0.0, 64)),
            (Tightness::Balanced, terms) => (terms <= 100).then_some((0.02, 4)),
        };
        let footprint = lifting.footprint(lifting.affords_second_order());
        let inner =
            lifting.inner().map(|it| Self::new(it.clone(), domain.clone(), tightness, vectorize));
        Ok(Self {
            inner: inner.transpose()?.map(Box::new),
            vectorize: vectorize && footprint * MAX_LANES <= MAX_FOOTPRINT,
            narrow: Kernel::new(&lifting)?,
            wide: None,
            reduced: FxHashMap::default(),
            cached_edges: 0,
            lifting,
            domain,
            tightening,
        })
    }

    /// The kernel that is fastest for so many boxes.
    fn kernel(&mut self, boxes: usize) -> Result<&mut dyn AnyKernel> {
        let least = if self.lifting.chain.cost() > LARGE_COST && self.lifting.horizon.is_none() {
            4
        } else {
            2
        };
        if self.vectorize && boxes >= least && self.wide.is_none() {
            self.vectorize = watch::has_room(self.lifting.estimator_bytes());
            self.wide =
                self.vectorize.then(|| with_widest(NewKernel(&self.lifting))).transpose()?;
        }
        Ok(match &mut self.wide {
            Some(wide) if boxes >= least => wide.as_mut(),
            _ => &mut self.narrow,
        })
    }

    /// Lowers the bound of each box that is not known to be empty, and fills in its findings. The
    /// result for a box does not depend on the others.
    pub(crate) fn estimate(&mut self, batch: &mut [Estimate], request: Request) -> Result<()> {
        match self.lifting.condition {
            Some(_) => {
                batch.chunks_mut(MAX_LANES).try_for_each(|it| self.estimate_ratio(it, request))
            }
            None => self.estimate_chain(batch, request),
        }
    }

    /// Bounds the probability of both events in this sense, and that of the condition in the other.
    fn estimate_ratio(&mut self, batch: &mut [Estimate], request: Request) -> Result<()> {
        let (sense, trivial) = (request.sense, self.lifting.trivial_bound(request.sense));
        let part = Request {
            enough: f64::NEG_INFINITY,
            monotonicity: false,
            keeps_tangent: true,
            ..request
        };
        let fresh = |wanted: &dyn Fn(usize) -> bool| {
            let copy = |(at, one): (usize, &Estimate)| {
                let is_empty = one.is_empty || one.bound == f64::NEG_INFINITY || !wanted(at);
                watch::claim(64 * one.sides.len()).map(|()| Estimate {
                    bound: f64::INFINITY,
                    is_empty,
                    ..one.clone()
                })
            };
            batch.iter().enumerate().map(copy).try_gather()
        };
        let (mut above, mut below) = (fresh(&|_| true)?, fresh(&|_| true)?);
        self.estimate_chain(&mut above, part)?;
        let Some(inner) = &mut self.inner else { return Ok(()) };
        inner.estimate(&mut below, Request { sense: sense.opposite(), ..part })?;
        // The condition has a chance where a lower bound on either is positive.
        let (lower, is_upper) =
            (if sense == Sense::Upper { &below } else { &above }, sense == Sense::Upper);
        let mut other = fresh(&|at| lower[at].bound >= 0.0)?;
        inner.estimate(&mut other, part)?;
        for (at, estimate) in
            batch.iter_mut().enumerate().filter(|(_, it)| it.bound > f64::NEG_INFINITY)
        {
            estimate.clear_findings();
            estimate.bound = estimate.bound.min(trivial);
            divide(estimate, sense, [&above[at], &below[at]]);
            let [least, most] =
                if is_upper { [&below[at], &other[at]] } else { [&other[at], &below[at]] };
            estimate.is_empty |=
                above[at].is_empty || below[at].is_empty || most.bound <= 0.0 && !most.is_empty;
            estimate.may_lack_value = lower[at].bound >= 0.0 && least.bound >= 0.0;
            estimate.history.may_close |= estimate.may_lack_value;
        }
        Ok(())
    }

    fn estimate_chain(&mut self, mut batch: &mut [Estimate], request: Request) -> Result<()> {
        let lifting = Arc::clone(&self.lifting);
        let second_order = request.second_order && lifting.affords_second_order();
        let monotonicity =
            request.monotonicity && lifting.is_total() && lifting.chain.others.is_empty();
        let request = Request { second_order, monotonicity, ..request };
        let (chain, tightening) = (&lifting.chain, self.tightening);
        let task =
            Task { lifting: &lifting, chain, request, tightening, collapsed: &[], seeds: &[] };
        while !batch.is_empty() {
            watch::check()?;
            let count = batch.len();
            let (now, later) = batch.split_at_mut(self.kernel(count)?.width().min(count));
            let seeds = &self.seeds(now, request)?;
            let (kernel, task) = (self.kernel(count)?, Task { seeds, ..task });
            let (mut open, mut fast): (Mask, Mask) = (0, 0);
            for (lane, estimate) in now.iter_mut().enumerate() {
                estimate.clear_findings();
                estimate.bound = estimate.bound.min(lifting.trivial_bound(request.sense));
                estimate.opposite = lifting.trivial_bound(request.sense.opposite());
                open |= Mask::from(!estimate.is_empty && request.is_open(estimate)) << lane;
                let needs_support = estimate.history.needs_support || lifting.has_infinite_end;
                fast |= Mask::from(!needs_support || !lifting.is_total()) << lane;
            }
            if open & fast != 0 {
                kernel.substitute(&lifting, now)?;
                open &= !kernel.bound(task, now, open & fast)?;
                let faint = now.iter().zip(0..).map(|(one, lane)| {
                    Mask::from(request.is_open(one) && one.bound.abs() < NEAR_ZERO && !one.is_empty)
                        << lane
                });
                open |= kernel.may_be_zero(faint.sum());
            }
            for (lane, estimate) in now.iter_mut().enumerate() {
                if !lifting.is_total() {
                    estimate.history.may_close =
                        lifting.horizon.is_none() && self.may_vanish(estimate)?;
                } else if open >> lane & 1 == 1
                    || request.is_blurred(estimate.bound, estimate.slack)
                {
                    self.estimate_with_support(task, estimate)?;
                }
            }
            batch = later;
        }
        Ok(())
    }

    /// For each box, the values from which a horizon with a tail starts. They are by the axes of its chain.
    fn seeds(&mut self, batch: &[Estimate], request: Request) -> Result<Vec<Seed>> {
        let (Some(tail), Some(inner)) = (&self.lifting.tail, &mut self.inner) else {
            return Ok(Vec::new());
        };
        let (trivial, states) = (tail.trivial_bound(request.sense), tail.asked.len());
        let seed = |estimate: &Estimate| {
            let mut own = Estimate::new(estimate.sides.clone());
            let mut seed = inner
                .bound_asked(&mut own, Request::for_bound(request.sense, request.second_order))?;
            seed.bounds.iter_mut().for_each(|bound| *bound = bound.min(trivial));
            let parts: Vec<_> = seed.affine.chunks(states).collect();
            if !parts.is_empty() && seed.affine.iter().all(|it| it.is_finite()) {
                let along = self
                    .lifting
                    .axes()
                    .iter()
                    .map(|it| tail.axes().binary_search(it).ok().map(|at| 1 + at));
                let places = [Some(0)].into_iter().chain(along).chain([Some(parts.len() - 1)]);
                let parts = &parts;
                let affine = places.flat_map(|at| {
                    (0..states).map(move |state| at.map_or(0.0, |at| parts[at][state]))
                });
                return Ok(Seed { affine: affine.gather()?, ..seed });
            }
            Ok(Seed { affine: Vec::new(), ..seed })
        };
        batch.iter().map(seed).try_gather()
    }

    /// Whether an edge may vanish on a box that is still open, which can change the recurrent classes.
    fn may_vanish(&self, estimate: &Estimate) -> Result<bool> {
        let Weights { varying, list, .. } = &*self.lifting.weights;
        for weight in
            varying.iter().map(|weight| &list[weight.index()]).filter(|it| it.ceiling == 1.0)
        {
            let Interval { lo, hi } = weight.range(&estimate.sides, 0)?;
            if lo <= NEAR_ZERO * hi.max(1e-3) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn estimate_with_support(&mut self, task: Task, estimate: &mut Estimate) -> Result<()> {
        self.narrow.substitute(task.lifting, std::slice::from_ref(estimate))?;
        self.settle_zeros(&estimate.sides)?;
        let ranges = &self.narrow.weights.ranges;
        let analyse = |ranges: &[Interval]| analyse(task.chain, ranges, task.request.sense);
        if self.bound_reduced(task, analyse(ranges)?, estimate)? {
            return Ok(());
        }
        estimate.history.may_close = true;
        let is_bounded = match loosened(&task.lifting.weights, &self.narrow.weights.ranges)? {
            Some(ranges) => {
                let request = Request { second_order: false, ..task.request };
                self.bound_reduced(Task { request, ..task }, analyse(&ranges)?, estimate)?
            }
            None => false,
        };
        if !is_bounded {
            estimate.slack = f64::INFINITY;
        }
        Ok(())
    }

    /// The signed bound of each state, for a lifting that keeps all.
    pub(crate) fn bound_states(
        &mut self,
        estimate: &mut Estimate,
        request: Request,
    ) -> Result<Vec<f64>> {
        self.bound_asked(estimate, request).map(|found| found.bounds)
    }

    fn bound_asked(&mut self, estimate: &mut Estimate, request: Request) -> Result<Seed> {
        let lifting = Arc::clone(&self.lifting);
        let request = Request {
            second_order: request.second_order && lifting.affords_second_order(),
            ..request
        };
        let seeds = &self.seeds(std::slice::from_ref(estimate), request)?;
        self.narrow.substitute(&lifting, std::slice::from_ref(estimate))?;
        self.settle_zeros(&estimate.sides)?;
        if let Some(tightening) = self.tightening {
            self.narrow.weights.tighten(1, |_| &estimate.sides, tightening)?;
        }
        let task = Task {
            lifting: &lifting,
            chain: &lifting.chain,
            request,
            tightening: None,
            collapsed: &[],
            seeds,
        };
        let asked = lifting.asked.iter().map(|&node| node as usize);
        if !lifting.is_total() {
            return self.narrow.bound_nodes(task, estimate, &asked.gather()?);
        }
        let support = analyse(&lifting.chain, &self.narrow.weights.ranges, request.sense)?;
        let Support::Reduced(Reduction { unordered, image, is_collapsed, .. }) = support else {
            let bounds = watch::filled(f64::INFINITY, lifting.asked.len())?;
            return Ok(Seed { sense: request.sense, bounds, affine: Vec::new() });
        };
        let chain = &*self.reduced_chain(unordered)?;
        let request = Request { second_order: request.second_order && !is_collapsed, ..request };
        let nodes = asked.map(|node| chain.numbering[image[node] as usize] as usize).gather()?;
        self.narrow.bound_nodes(Task { chain, request, ..task }, estimate, &nodes)
    }

    /// Tells whether the bound is settled, or a check has passed.
    fn bound_reduced(
        &mut self,
        task: Task,
        support: Support,
        estimate: &mut Estimate,
    ) -> Result<bool> {
        let reduction = match support {
            Support::Reduced(reduction) => reduction,
            Support::Empty => {
                estimate.is_empty = true;
                return Ok(true);
            }
            Support::Infinite => {
                estimate.bound = estimate.bound.min(task.request.sense.sign() * f64::INFINITY);
                (estimate.history.needs_support, estimate.history.may_close) = (true, true);
                return Ok(true);
            }
        };
        let Reduction { unordered, is_collapsed, is_equivalent, image } = reduction;
        estimate.history.needs_support = image.iter().zip(0..).any(|(&to, from)| to != from);
        estimate.history.prefers_second_order = false;
        estimate.history.may_close |= !is_equivalent;
        let chain = self.reduced_chain(unordered)?;
        let request = Request {
            second_order: task.request.second_order && !is_collapsed,
            monotonicity: task.request.monotonicity && is_equivalent,
            ..task.request
        };
        let collapsed =
            if is_collapsed { hidden_edges(task.chain, &image, &chain)? } else { Vec::new() };
        let task = Task { chain: &chain, request, collapsed: &collapsed, ..task };
        let passed = self.narrow.bound(task, std::slice::from_mut(estimate), 1)? != 0;
        if passed && !request.is_blurred(estimate.bound, estimate.slack) {
            return Ok(true);
        }
        estimate.history.may_close = true;
        let Some(bound) = extended_bound(task, &mut self.narrow)? else {
            return Ok(passed);
        };
        (estimate.bound, estimate.history.needs_support) = (estimate.bound.min(bound), true);
        estimate.slack = if passed { estimate.slack * EXTENDED_SLACK } else { f64::INFINITY };
        Ok(true)
    }

    /// Encloses again, without needless rounding, the weights that may be 0.
    fn settle_zeros(&mut self, sides: &[Interval]) -> Result<()> {
        let mut exact = None;
        for weight in self.lifting.weights.varying.iter().map(|weight| weight.index()) {
            let range = &mut self.narrow.weights.ranges[weight];
            if range.lo >= NEAR_ZERO {
                continue;
            }
            let mut tight = self.lifting.weights.list[weight].range(sides, 0)?;
            if tight.lo == 0.0 && tight.hi > 0.0 && tight.hi < ROUNDED_ZERO {
                let sides = exact.get_or_insert_with(|| exact_sides(sides, &self.domain));
                let exact = self.lifting.weights.list[weight].exact_range(sides, 0, false)?;
                tight = exact.map_or(tight, |Interval { lo, hi }| Interval::spanning(&lo, &hi));
            }
            *range = Interval { lo: range.lo.max(tight.lo), hi: range.hi.min(tight.hi) };
        }
        Ok(())
    }

    fn reduced_chain(&mut self, unordered: UnorderedChain) -> Result<Arc<Chain>> {
        if let Some(chain) = self.reduced.get(&unordered) {
            return Ok(Arc::clone(chain));
        }
        let chain = Arc::new(Chain::new(&unordered, Effort::ROUNDED)?);
        if self.cached_edges > CACHED_EDGES {
            (self.reduced, self.cached_edges) = Default::default();
        }
        self.cached_edges += unordered.len() + unordered.edges.items().len() + chain.fill;
        self.reduced.room_for(1)?;
        self.reduced.insert(unordered, Arc::clone(&chain));
        Ok(chain)
    }

    /// Guesses the value and the gradient at each point, whether or not it is well-defined.
    pub(crate) fn probe(&mut self, mut probes: &mut [Probe]) -> Result<()> {
        let lifting = Arc::clone(&self.lifting);
        if !lifting.is_total() || lifting.condition.is_some() || !lifting.chain.others.is_empty() {
            return self.probe_by_estimates(probes);
        }
        while !probes.is_empty() {
            watch::check()?;
            let kernel = self.kernel(probes.len())?;
            let (now, later) = probes.split_at_mut(kernel.width().min(probes.len()));
            kernel.probe(&lifting, now)?;
            probes = later;
        }
        Ok(())
    }

    /// The guess of the second-order bound serves, on a tiny box.
    fn probe_by_estimates(&mut self, probes: &mut [Probe]) -> Result<()> {
        let around = |&at: &f64| Interval {
            lo: at - at.abs() * PROBE_RADIUS - PROBE_RADIUS.powi(3),
            hi: at + at.abs() * PROBE_RADIUS + PROBE_RADIUS.powi(3),
        };
        let mut batch: Vec<_> =
            probes.iter().map(|it| Estimate::new(it.point.iter().map(around).collect())).collect();
        batch.iter_mut().for_each(|it| it.history.prefers_second_order = true);
        self.estimate(&mut batch, Request::for_bound(Sense::Upper, true))?;
        for (probe, found) in probes.iter_mut().zip(batch) {
            probe.value = found.centre_value;
            probe.gradient = found
                .slopes
                .iter()
                .zip(&found.sides)
                .map(|(slope, side)| 2.0 * slope / side.width())
                .collect();
        }
        Ok(())
    }
}

/// The edges of `whole` that are inside collapsed nodes of `reduced`, sorted by that node.
fn hidden_edges(whole: &Chain, image: &[u32], reduced: &Chain) -> Result<Vec<HiddenEdge>> {
    let mut hidden = Vec::new();
    for node in whole.inner().filter(|&node| image[node] as usize >= whole.len()) {
        let merged = reduced.numbering[image[node] as usize];
        let edges = whole.row(node).iter().filter(|_| merged != ABSENT);
        hidden.try_extend(edges.map(|edge| (merged as usize, edge.weight)))?;
    }
    hidden.sort_unstable();
    Ok(hidden)
}
