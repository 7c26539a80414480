//! One estimate in each lane: the second-order bound, then the interval chain where it may help.

mod both_senses;
mod nodes;
pub(super) mod stiff;
#[cfg(test)]
mod tests;

use super::chain::{Chain, Sense};
use super::horizon::{Layers, Order, Seed};
use super::interval_chain::check::{Problem, Schedulers};
use super::interval_chain::{Blame, HiddenEdge, IntervalChain, RobustSolver};
use super::lanes::{ForLanes, Lanes, Mask, UNDERFLOW, vectorized};
use super::lifting::Lifting;
use super::linear::reserve;
use super::long_run::LongRun;
use super::request::{Estimate, Probe, Request, Tangent};
use super::second_order::{Centre, Derivatives, Guess, Lagrangian, Residuals};
use super::substitution::{Side, Substitution};
use crate::error::Result;
use crate::number::Interval;
use crate::watch;

/// The second-order bound guides unless it overshoots so many times as far as the interval chain.
const SECOND_ORDER_HEAD_START: f64 = 1000.0;
/// A slope below this multiple of the second-order error is seldom proved to keep its sign.
const CLEAR_SLOPE: f64 = 1.5;

/// From this cost on, the rounds of an MDP are worth saving where they are in vain.
const DEAR_ROUNDS: usize = 20_000;

/// Those of a chain with a dear block are too, where its bound will miss by this share.
const FAR: f64 = 0.25;

/// A bound that misses by less than this share may be tied, and is still of use.
const NEAR: f64 = 1e-6;

/// What one call of a kernel works on.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub(crate) lifting: &'a Lifting,
    pub(crate) chain: &'a Chain,
    pub(crate) request: Request,
    /// The looseness from which a nonlinear weight is bisected, and how often at most.
    pub(crate) tightening: Option<(f64, usize)>,
    pub(crate) collapsed: &'a [HiddenEdge],
    /// By lane, for a horizon that has a tail.
    pub(crate) seeds: &'a [Seed],
}

/// A [`Kernel`] of any width. Each call takes at most as many boxes as it has lanes.
pub(crate) trait AnyKernel: Send {
    fn width(&self) -> usize;

    /// Encloses the weights on the boxes.
    fn substitute(&mut self, lifting: &Lifting, batch: &[Estimate]) -> Result<()>;

    /// Lowers the bounds of the boxes in `lanes`, on the weights as they are enclosed. Returns the
    /// lanes in which some check passed.
    fn bound(&mut self, task: Task, batch: &mut [Estimate], lanes: Mask) -> Result<Mask>;

    /// Those of `lanes` in which rounding alone may keep some weight above 0.
    fn may_be_zero(&self, lanes: Mask) -> Mask;

    /// Those of `lanes` in which an edge or a gain may vanish.
    fn vanishing(&self, lanes: Mask) -> Mask;

    /// Guesses the value and the gradient at each point.
    fn probe(&mut self, lifting: &Lifting, probes: &mut [Probe]) -> Result<()>;
}

/// Makes a kernel.
#[derive(Clone, Copy)]
pub(crate) struct NewKernel<'a>(pub(crate) &'a Lifting);

impl ForLanes for NewKernel<'_> {
    type Output = Result<Box<dyn AnyKernel>>;
    fn with<V: Lanes>(self) -> Self::Output {
        Ok(Box::new(Kernel::<V>::new(self.0)?))
    }
}

/// All the space that estimates need. It grows to its size with the first boxes.
pub(crate) struct Kernel<V> {
    pub(crate) weights: Substitution<V>,
    pub(crate) centre: Centre<V>,
    pub(crate) robust: RobustSolver<V>,
    residuals: Residuals<V>,
    layers: Layers<V>,
    long_run: LongRun<V>,
    derivatives: Derivatives<V>,
    blame: Blame<V>,
    lagrangian: Lagrangian,
    gains: Vec<V>,
    /// The interval chain of the current box, with the lanes that passed, if another thread has solved it.
    ahead: Option<(RobustSolver<V>, Mask)>,
}

/// The boxes of `lanes`, each with its lane.
fn selected(batch: &mut [Estimate], lanes: Mask) -> impl Iterator<Item = (usize, &mut Estimate)> {
    batch.iter_mut().enumerate().filter(move |(lane, _)| lanes >> lane & 1 == 1)
}

fn lanes_where(batch: &[Estimate], lanes: Mask, wanted: impl Fn(&Estimate) -> bool) -> Mask {
    lanes & batch.iter().zip(0..).map(|(one, lane)| Mask::from(wanted(one)) << lane).sum::<Mask>()
}

/// The second-order bound gains faster from a split, so it guides even while it is the worse one.
fn follows_second_order(estimate: &Estimate) -> bool {
    let overshoot = |bound: f64| bound - estimate.centre_value;
    overshoot(estimate.second_order) < SECOND_ORDER_HEAD_START * overshoot(estimate.bound)
}

/// Whether some slope stands out from the second-order error enough to have a provable sign.
fn has_clear_slope(estimate: &Estimate) -> bool {
    let rise: f64 = estimate.slopes.iter().map(|slope| slope.abs()).sum();
    let error = estimate.second_order - estimate.centre_value - rise;
    estimate.slopes.iter().any(|slope| slope.abs() >= CLEAR_SLOPE * error)
}

fn scatter<V: Lanes>(lifting: &Lifting, by_axis: &[V], lane: usize, by_parameter: &mut [f64]) {
    for (parameter, value) in lifting.axes().iter().zip(by_axis) {
        by_parameter[parameter.index()] = value.lanes()[lane];
    }
}

fn bound_of_guess<V: Lanes>(chain: &Chain, sense: Sense, guess: Guess<V>, errors: &[V]) -> V {
    vectorized!(
        V,
        chain.bound_from(
            sense,
            #[inline(always)]
            |start| guess.bound(start, V::splat(sense.sign()), errors[start])
        )
    )
}

fn bound_of_tangent<V: Lanes>(chain: &Chain, sense: Sense, guess: Guess<V>) -> V {
    vectorized!(V, guess.bound(chain.initial, V::splat(sense.sign()), V::zero()))
}

/// The start whose value counts at the centre of a box.
fn deciding_start<V: Lanes>(chain: &Chain, guess: Guess<V>, lane: usize) -> usize {
    let key = |start: usize| {
        guess.values[start].lanes()[lane] * if chain.takes_largest { 1.0 } else { -1.0 }
    };
    chain
        .starts()
        .reduce(|best, next| if key(next) > key(best) { next } else { best })
        .unwrap_or(chain.initial)
}

/// The interval chain of a total. Returns the lanes that pass.
fn bound_totals<V: Lanes>(
    imc: IntervalChain<V>,
    (robust, gains): (&mut RobustSolver<V>, &mut Vec<V>),
    (sense, schedulers): (Sense, Schedulers<V>),
    (lanes, useful): (Mask, V),
) -> Result<Mask> {
    reserve(gains, imc.chain.len())?;
    vectorized!(V, {
        for (gain, weight) in gains.iter_mut().zip(&imc.chain.gains) {
            *gain = sense.signed_top(imc.weights.ranges[weight.index()]);
        }
    });
    let ends = imc.chain.ends.finite().map(|end| V::splat(sense.sign() * end));
    robust.solve::<true>(Problem {
        ends,
        schedulers,
        useful,
        tolerance: 0.0,
        ..imc.problem(gains, lanes)
    })
}

impl<'a> Task<'a> {
    pub(crate) fn imc<V>(&self, weights: &'a Substitution<V>) -> IntervalChain<'a, V> {
        IntervalChain { chain: self.chain, weights }
    }

    /// By lane: a signed bound above this is not worth the search.
    fn useful<V: Lanes>(&self, batch: &[Estimate]) -> V {
        let Self { chain, request, .. } = self;
        let is_dear = chain.others.is_empty()
            && !chain.keeps_all
            && match chain.favours {
                Some(_) => self.lifting.cost > DEAR_ROUNDS,
                None => chain.has_dear_block && request.enough.is_finite(),
            };
        V::from_fn(|lane| {
            match batch.get(lane).filter(|one| is_dear && one.history.is_well_defined) {
                Some(_) if request.is_all_or_nothing => {
                    request.enough + NEAR * request.enough.abs() + UNDERFLOW.sqrt()
                }
                Some(_) if chain.favours.is_none() => {
                    request.enough + FAR * request.enough.abs() + UNDERFLOW.sqrt()
                }
                Some(one) => one.bound + NEAR * one.bound.abs() + UNDERFLOW.sqrt(),
                None => f64::INFINITY,
            }
        })
    }
}

impl<V: Lanes> Kernel<V> {
    pub(crate) fn new(lifting: &Lifting) -> Result<Self> {
        let axes = lifting.axes().len();
        Ok(Self {
            weights: Substitution::new(&lifting.weights)?,
            centre: Centre::default(),
            robust: RobustSolver::default(),
            residuals: Residuals::default(),
            layers: Layers::default(),
            long_run: LongRun::default(),
            derivatives: Derivatives::default(),
            blame: Blame::new(axes)?,
            lagrangian: Lagrangian::default(),
            gains: Vec::new(),
            ahead: None,
        })
    }

    fn both_bounds(&mut self, task: Task, batch: &mut [Estimate], lanes: Mask) -> Result<Mask> {
        if let Some(tightening) = task.tightening {
            let wanting = lanes_where(batch, lanes, |one| !one.history.prefers_second_order);
            self.weights.tighten(wanting, |lane| &batch[lane].sides, tightening)?;
        }
        if !task.request.second_order {
            // A box may have its history from a run with other options.
            selected(batch, lanes).for_each(|(_, one)| one.history.prefers_second_order = false);
        }
        if task.lifting.is_two_sided() {
            return self.both_senses(task, batch, lanes).map(|()| lanes);
        }
        let mut passed =
            if task.request.second_order { self.second_order(task, batch, lanes)? } else { 0 };
        let fixable =
            lanes_where(batch, passed, |one| task.request.may_fix(one) && has_clear_slope(one));
        if fixable != 0 {
            let imc = task.imc(&self.weights);
            let sign = task.request.sense.sign();
            let Self { derivatives, centre, residuals, robust, .. } = self;
            derivatives.prove(imc, centre, residuals, robust, sign, fixable)?;
            for (lane, estimate) in selected(batch, fixable) {
                scatter(task.lifting, &self.derivatives.signs, lane, &mut estimate.trends);
            }
        }
        let open = lanes_where(batch, lanes, |one| task.request.is_open(one));
        let wanting = lanes_where(batch, open, |one| !one.history.prefers_second_order);
        if wanting != 0 {
            passed = passed & !wanting | self.interval_chain(task, batch, wanting)?;
        }
        Ok(passed | lanes & !open)
    }

    /// Returns the lanes that passed the check.
    fn second_order(&mut self, task: Task, batch: &mut [Estimate], lanes: Mask) -> Result<Mask> {
        let (imc, sense) = (task.imc(&self.weights), task.request.sense);
        let mut spread = V::zero();
        let shares: &[V];
        let (passed, guess, errors) = if let Some(horizon) = &task.lifting.horizon {
            let passed = self.layers.run(
                (imc, horizon),
                Order::Second,
                (task.seeds, task.request.resolution),
                lanes,
            )?;
            let (guess, errors) = self.layers.guess(imc);
            shares = self.layers.shares();
            (passed, guess, errors)
        } else if task.lifting.is_total() {
            // A box on its own leaves a core idle, which can bound the interval chain in case that is needed.
            let runs_ahead = matches!(batch, [one] if !one.history.prefers_second_order)
                && task.request.blame
                && task.chain.favours.is_none()
                && watch::has_helper(task.lifting.cost);
            let ahead = (lanes, task.useful::<V>(batch));
            let guess = || {
                self.centre.solve(imc)?;
                self.centre.differentiate(imc, task.request.predicts)?;
                self.residuals.enclose(imc, &self.centre, sense)?;
                let schedulers = self.centre.schedulers(task.chain, sense);
                // A tangent is of use as long as its lowest point is.
                let reach = |sense| bound_of_tangent(task.chain, sense, self.centre.guess(imc));
                let useful = match task.request.keeps_tangent {
                    true => ahead.1 + reach(sense.opposite()),
                    false => ahead.1 - reach(sense),
                };
                let hopeful = lanes & !V::zero().above(useful);
                let problem = Problem {
                    schedulers,
                    useful,
                    premiums: &self.residuals.premiums,
                    ..self.centre.near(imc.problem(&self.residuals.gains, hopeful))
                };
                self.robust.solve::<false>(problem)
            };
            let (passed, ahead) =
                watch::join(if runs_ahead { task.lifting.cost } else { 0 }, guess, || {
                    let (mut solver, all) =
                        (RobustSolver::default(), (sense, Schedulers::All(None)));
                    let passed = runs_ahead
                        .then(|| bound_totals(imc, (&mut solver, &mut self.gains), all, ahead));
                    Ok(passed.transpose()?.map(|passed| (solver, passed)))
                });
            let passed = passed?;
            self.ahead = ahead?;
            (shares, spread) = (&self.residuals.expansion.shares, self.centre.spread);
            (passed, self.centre.guess(imc), &self.robust.values[..])
        } else {
            self.long_run.solve(imc, imc.axes())?;
            let passed = self.long_run.bound_errors(
                imc,
                (&mut self.residuals, &mut self.robust),
                sense,
                lanes,
            )?;
            shares = &self.residuals.expansion.shares;
            (passed, self.long_run.guess(imc), &self.robust.values[..])
        };
        let bounds = bound_of_guess(task.chain, sense, guess, errors);
        for (lane, estimate) in selected(batch, lanes) {
            let (start, sign) = (deciding_start(task.chain, guess, lane), sense.sign());
            estimate.centre_value = sign * guess.values[start].lanes()[lane];
            scatter(task.lifting, shares, lane, &mut estimate.blame);
            for (parameter, slope) in task.lifting.axes().iter().zip(guess.slopes(start)) {
                estimate.slopes[parameter.index()] = sign * slope.lanes()[lane];
            }
            let (mut bound, error) = (bounds.lanes()[lane], errors[start].lanes()[lane]);
            if passed >> lane & 1 == 0 || !bound.is_finite() {
                bound = f64::INFINITY;
            } else if task.chain.others.is_empty() {
                if !estimate.history.is_well_defined {
                    bound =
                        bound.min(self.lagrangian.bound(&task.lifting.planes, estimate, error)?);
                }
                if task.request.keeps_tangent {
                    estimate.tangent = Some(Tangent {
                        value: estimate.centre_value,
                        slopes: estimate.slopes.clone(),
                        error,
                    });
                }
            }
            estimate.second_order = bound;
            let predicted = estimate.centre_value + spread.lanes()[lane];
            estimate.history.prefers_second_order |= task.request.predicts && bound < predicted;
            estimate.history.prefers_second_order &= estimate.second_order < estimate.bound;
            estimate.bound = estimate.bound.min(estimate.second_order);
        }
        Ok(passed & bounds.finite())
    }

    /// Returns the lanes that passed the check, and their signed bounds.
    pub(crate) fn first_order(
        &mut self,
        task: Task,
        (lanes, useful): (Mask, V),
    ) -> Result<(Mask, V)> {
        let (imc, sense) = (task.imc(&self.weights), task.request.sense);
        let (passed, values) = if let Some(horizon) = &task.lifting.horizon {
            (
                self.layers.run(
                    (imc, horizon),
                    Order::First(sense),
                    (task.seeds, task.request.resolution),
                    lanes,
                )?,
                self.layers.bounds(),
            )
        } else if task.lifting.is_total() {
            let is_scheduled = task.chain.opposes(sense) && !task.lifting.has_intervals();
            if is_scheduled && !task.request.second_order {
                self.centre.solve(imc)?;
            }
            let schedulers = match is_scheduled || task.request.second_order {
                true => self.centre.schedulers(task.chain, sense),
                false => Schedulers::All(None),
            };
            let passed = match self.ahead.take() {
                Some((solver, passed)) => {
                    self.robust = solver;
                    passed & lanes
                }
                None => {
                    let space = (&mut self.robust, &mut self.gains);
                    bound_totals(imc, space, (sense, schedulers), (lanes, useful))?
                }
            };
            (passed, &self.robust.values[..])
        } else {
            if !task.request.second_order {
                self.long_run.solve(imc, 0)?;
            }
            (
                self.long_run.bound_values(imc, &mut self.robust, sense, lanes)?,
                &self.robust.values[..],
            )
        };
        let bounds = vectorized!(
            V,
            task.chain.bound_from(
                sense,
                #[inline(always)]
                |start| values[start]
            )
        );
        Ok((passed & bounds.finite(), bounds))
    }

    /// Returns the lanes that passed the check, or in which that would have been of no use.
    fn interval_chain(&mut self, task: Task, batch: &mut [Estimate], lanes: Mask) -> Result<Mask> {
        let useful = task.useful::<V>(batch);
        let hopeless = V::from_fn(|lane| batch.get(lane).map_or(0.0, |one| one.centre_value))
            .above(useful)
            & lanes;
        if hopeless == lanes {
            return Ok(lanes);
        }
        let (passed, bounds) = self.first_order(task, (lanes & !hopeless, useful))?;
        for (lane, estimate) in selected(batch, passed) {
            let bound = bounds.lanes()[lane];
            estimate.history.prefers_second_order = estimate.second_order < bound;
            estimate.bound = estimate.bound.min(bound);
        }
        if task.lifting.is_total() {
            self.guide(task, batch, passed)?;
        }
        Ok(passed | hopeless | self.robust.given_up)
    }

    /// Sets the slopes and the blame by the interval chain's policy, where that has given the bound.
    fn guide(&mut self, task: Task, batch: &mut [Estimate], passed: Mask) -> Result<()> {
        let (imc, sign) = (task.imc(&self.weights), task.request.sense.sign());
        let guiding = lanes_where(batch, passed, |one| {
            task.request.is_open(one) && !one.history.prefers_second_order
        });
        if guiding != 0 {
            self.blame.measure(imc, &self.robust, sign)?;
            for (lane, estimate) in selected(batch, guiding) {
                scatter(task.lifting, &self.blame.slopes, lane, &mut estimate.slopes);
                estimate.slack = self.blame.slack.lanes()[lane];
            }
        }
        let blamed =
            lanes_where(batch, guiding, |one| task.request.blame && !follows_second_order(one));
        if blamed != 0 {
            self.blame.share_out(imc, &self.robust.values, task.collapsed);
            for (lane, estimate) in selected(batch, blamed) {
                scatter(task.lifting, &self.blame.shares, lane, &mut estimate.blame);
            }
        }
        Ok(())
    }
}

impl<V: Lanes> AnyKernel for Kernel<V> {
    fn width(&self) -> usize {
        V::COUNT
    }

    fn substitute(&mut self, lifting: &Lifting, batch: &[Estimate]) -> Result<()> {
        self.layers.forget();
        vectorized!(V, {
            for (side, parameter) in self.weights.sides.iter_mut().zip(lifting.axes()) {
                let range = |lane: usize| batch[lane.min(batch.len() - 1)].sides[parameter.index()];
                let (lo, hi) =
                    (V::from_fn(|lane| range(lane).lo), V::from_fn(|lane| range(lane).hi));
                *side = Side::covering(Interval { lo, hi });
            }
        });
        self.weights.run()
    }

    fn bound(&mut self, task: Task, batch: &mut [Estimate], lanes: Mask) -> Result<Mask> {
        let passed = self.both_bounds(task, batch, lanes);
        self.ahead = None;
        passed
    }

    fn vanishing(&self, lanes: Mask) -> Mask {
        lanes & self.weights.vanishing()
    }

    fn may_be_zero(&self, lanes: Mask) -> Mask {
        if lanes == 0 { 0 } else { lanes & self.weights.may_be_zero() }
    }

    fn probe(&mut self, lifting: &Lifting, probes: &mut [Probe]) -> Result<()> {
        for (side, parameter) in self.weights.sides.iter_mut().zip(lifting.axes()) {
            let centre =
                V::from_fn(|lane| probes[lane.min(probes.len() - 1)].point[parameter.index()]);
            *side =
                Side { range: Interval { lo: centre, hi: centre }, centre, radius: V::splat(1.0) };
        }
        self.weights.run()?;
        let imc = IntervalChain { chain: lifting.usual_chain(), weights: &self.weights };
        self.centre.solve(imc)?;
        self.blame.sum_slopes(imc, &self.centre.values, &self.centre.visits, 1.0)?;
        for (lane, probe) in probes.iter_mut().enumerate() {
            probe.value = self.centre.values[imc.chain.initial].lanes()[lane];
            scatter(lifting, &self.blame.slopes, lane, &mut probe.gradient);
        }
        Ok(())
    }
}
