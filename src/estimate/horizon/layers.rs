//! Runs the stages of a horizon on boxes: the first layer, the [steps](super::step), and the weighted sums.

use super::choices::{decide, earn, opposed_ranges};
use super::poisson::Mixture;
use super::presence::Presence;
use super::step::Stepper;
use super::{Horizon, Stage};
use crate::error::{Error, Result};
use crate::estimate::chain::{FAIL, GOAL, Sense};
use crate::estimate::interval_chain::IntervalChain;
use crate::estimate::lanes::{Lanes, Mask, UNDERFLOW, allowance, vectorized};
use crate::estimate::linear::reset;
use crate::estimate::second_order::Guess;
use crate::limits::MAX_STEPS;
use crate::number::Interval;
use crate::watch::{Gather, List};

/// `τ` times any node's rates is at most 1 over this. It covers their rounding, and keeps a node's own value
/// from cancelling.
const HEADROOM: f64 = 1.02;

/// Which bound a layer holds.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Order {
    /// For each node, a bound on its signed value.
    First(Sense),
    /// For each node, the value of a guess, its slopes, and a bound on the size of its error.
    Second,
}

/// For one box, the values of an unbounded question. They are probabilities.
pub(crate) struct Seed {
    pub(crate) sense: Sense,
    /// By state: a bound on the signed value.
    pub(crate) bounds: Vec<f64>,
    /// The values of a guess, its gradients, and bounds on its signed errors, each by state. It may be empty.
    pub(crate) affine: Vec<f64>,
}

#[derive(Default)]
pub(crate) struct Layers<V> {
    now: Vec<V>,
    next: Vec<V>,
    /// For each node that is kept: the weighted sum of each of its numbers, and then that of their sizes.
    sums: Vec<V>,
    stepper: Stepper<V>,
    /// The nodes that move and have choices.
    deciding: Vec<u32>,
    /// By weight, for an interval chain under one scheduler.
    opposed: Vec<Interval<V>>,
    presence: Presence<V>,
}

/// What one run works on.
#[derive(Clone, Copy)]
struct Run<'a, V> {
    imc: IntervalChain<'a, V>,
    is_continuous: bool,
    earns: bool,
    order: Order,
    /// The numbers of one node.
    width: usize,
}

impl<V: Lanes> Layers<V> {
    /// Finds the last layer, for the starts or for all nodes that the chain keeps. Returns the lanes for which
    /// it has. `resolution` is the part of a value that may be left to the error.
    ///
    /// With seeds, an error is bounded only in their sense. A step keeps that, and treats both alike.
    pub(crate) fn run(
        &mut self,
        (imc, horizon): (IntervalChain<V>, &Horizon),
        order: Order,
        (seeds, resolution): (&[Seed], f64),
        mut lanes: Mask,
    ) -> Result<Mask> {
        vectorized!(V, {
            let width = if order == Order::Second { imc.axes() + 2 } else { 1 };
            let run = Run { imc, is_continuous: horizon.is_continuous, earns: false, order, width };
            reset(&mut self.stepper.shares, imc.axes(), V::zero())?;
            self.begin(run, horizon)?;
            self.plant(run, seeds);
            if self.presence.times.is_empty() {
                self.presence.guess(imc, horizon, resolution).inspect_err(|_| self.forget())?;
            }
            self.leave_out(run);
            for (at, stage) in horizon.stages.iter().enumerate() {
                if stage.closes_goal {
                    self.now.copy_within(FAIL * width..(FAIL + 1) * width, GOAL * width);
                }
                if stage.length.is_zero() && !stage.accumulates {
                    continue;
                }
                let run = Run { earns: stage.earns, ..run };
                let moving = |decides| {
                    stage
                        .moving(imc.chain)
                        .filter(move |&node| imc.chain.is_choice(node) == decides)
                };
                self.stepper.choose(imc, moving(false), &self.presence.times)?;
                self.deciding = moving(true).map(|node| node as u32).gather()?;
                self.next.clear();
                self.next.try_extend(self.now.iter().copied())?;
                let (unit, mixtures) = self.mixtures(run, stage, resolution, &mut lanes)?;
                self.stepper.scale(imc, unit)?;
                if mixtures.is_empty() {
                    (0..stage.steps()).try_for_each(|_| self.step(run))?;
                } else if at + 1 < horizon.stages.len() {
                    self.mix(run, &mixtures, (&self.stepper.nodes().gather()?, false))?;
                } else if imc.chain.keeps_all {
                    self.mix(run, &mixtures, (&(0..imc.chain.len()).gather()?, true))?;
                } else {
                    self.mix(run, &mixtures, (&imc.chain.starts().gather()?, true))?;
                }
            }
            // The second-order bound goes on as the unbounded one has it: one part after the other.
            self.next.clear();
            let all = (0..width).flat_map(|part| self.now[part..].iter().step_by(width));
            self.next.try_extend(all.copied()).map(|()| lanes)
        })
    }

    /// To be called when the boxes change.
    pub(crate) fn forget(&mut self) {
        self.presence.times.clear();
    }

    /// By node, after a run of the first order.
    pub(crate) fn bounds(&self) -> &[V] {
        &self.next
    }

    /// After a run of the second order: the guess, and by node a bound on its error.
    pub(crate) fn guess(&self, imc: IntervalChain<V>) -> (Guess<'_, V>, &[V]) {
        (
            Guess::within(&self.next, imc.chain.len(), imc.axes()),
            &self.next[(imc.axes() + 1) * imc.chain.len()..],
        )
    }

    /// By axis: its part in the errors of all nodes.
    pub(crate) fn shares(&self) -> &[V] {
        &self.stepper.shares
    }

    #[inline(always)]
    fn begin(&mut self, run: Run<V>, horizon: &Horizon) -> Result<()> {
        let (IntervalChain { chain, weights }, ends) = (run.imc, run.imc.chain.ends.finite());
        reset(&mut self.now, run.width * chain.len(), V::zero())?;
        for (node, (own, &gain)) in
            self.now.chunks_exact_mut(run.width).zip(&chain.gains).enumerate()
        {
            own[0] = match (horizon.end_of(chain, node), run.order) {
                (Some(end), Order::First(sense)) => V::splat(sense.sign() * ends[end]),
                (Some(end), Order::Second) => V::splat(ends[end]),
                (None, Order::First(sense)) => sense.signed_top(weights.ranges[gain.index()]),
                (None, Order::Second) => {
                    // The rest covers the rounding of this sum.
                    own[run.width - 1] = weights.rests[gain.index()];
                    for (&axis, parabola) in weights.parabolas(gain) {
                        own[1 + axis as usize] = parabola.linear;
                        own[run.width - 1] = own[run.width - 1] + parabola.square.abs();
                    }
                    weights.centres[gain.index()]
                }
            };
        }
        Ok(())
    }

    fn plant(&mut self, run: Run<V>, seeds: &[Seed]) {
        for (lane, Seed { sense, bounds, affine }) in seeds.iter().enumerate() {
            let nodes = self.now.chunks_exact_mut(run.width).skip(run.imc.chain.inner().start);
            for (state, own) in nodes.take(bounds.len()).enumerate() {
                for (part, number) in own.iter_mut().enumerate() {
                    number.lanes_mut()[lane] =
                        match (run.order, affine.get(part * bounds.len() + state)) {
                            (Order::First(_), _) => bounds[state],
                            (_, Some(error)) if part + 1 == run.width => error.max(0.0),
                            (_, Some(&given)) => given,
                            (_, None) if part == 0 => sense.sign() * bounds[state],
                            (_, None) => 0.0,
                        };
                }
            }
        }
    }

    /// Gives the nodes that are left out what holds of every value: it is between 0 and the top.
    #[inline(always)]
    fn leave_out(&mut self, run: Run<V>) {
        let top = self.top(run);
        for node in run.imc.chain.inner().filter(|&node| !run.imc.chain.row(node).is_empty()) {
            for (part, number) in self.now[node * run.width..][..run.width].iter_mut().enumerate() {
                let any = if part + 1 == run.width { top } else { V::zero() };
                *number = self.presence.times[node].if_positive(*number, any);
            }
        }
    }

    /// `τ`, and the weights for each lane, or none if only the last layer counts. A lane whose rates may be too
    /// high is given up.
    #[inline(always)]
    fn mixtures(
        &self,
        run: Run<V>,
        stage: &Stage,
        resolution: f64,
        lanes: &mut Mask,
    ) -> Result<(V, Vec<Mixture>)> {
        if !run.is_continuous {
            let sums = (0..V::COUNT)
                .filter(|_| stage.accumulates)
                .map(|_| Mixture::all_before(stage.steps()));
            return Ok((V::splat(1.0), sums.collect()));
        }
        let (fastest, time) =
            (self.stepper.fastest(run.imc), Interval::<f64>::around(&stage.length));
        let unit = (V::splat(1.0) / (fastest.hi * V::splat(HEADROOM)))
            .guess_lesser(V::splat(time.hi.max(UNDERFLOW)));
        let largest = self.top(run) * V::splat(if stage.accumulates { time.hi } else { 1.0 });
        let tails = V::splat(resolution) / largest.guess_greater(V::splat(1.0));
        let mut mixtures = Vec::new();
        for lane in 0..V::COUNT {
            let (is_wanted, unit) = (*lanes >> lane & 1 == 1, unit.lanes()[lane]);
            if is_wanted && fastest.lo.lanes()[lane] * time.lo > MAX_STEPS as f64 {
                return Err(too_many_steps());
            }
            let mean = time.div(&Interval::point(unit));
            let is_possible = is_wanted
                && fastest.hi.lanes()[lane].is_finite()
                && mean.hi <= 2.0 * MAX_STEPS as f64;
            *lanes &= !(Mask::from(!is_possible) << lane);
            let mixture = is_possible
                .then(|| Mixture::poisson(mean, tails.lanes()[lane].max(UNDERFLOW)))
                .transpose()?
                .unwrap_or_default();
            mixtures.push(if stage.accumulates { mixture.accumulated(unit) } else { mixture });
        }
        Ok((unit, mixtures))
    }

    /// Replaces the values of the `kept` nodes by their weighted sums over the layers. What the weights get
    /// wrong, and the rounding, joins the errors. A lane takes no notice of layers that it does not need,
    /// and before the last stage none of the nodes that it leaves out.
    #[inline(always)]
    fn mix(
        &mut self,
        run: Run<V>,
        mixtures: &[Mixture],
        (kept, is_last): (&[usize], bool),
    ) -> Result<()> {
        let (width, top, used) =
            (run.width, self.top(run), || mixtures.iter().filter(|it| it.end() > 0));
        let (start, end) = (
            used().map(Mixture::start).min().unwrap_or(0),
            used().map(Mixture::end).max().unwrap_or(0),
        );
        reset(&mut self.sums, (width + 1) * kept.len(), V::zero())?;
        let mut shares = self.stepper.shares.clone();
        for layer in 0..end {
            let weight = if layer < start {
                V::zero()
            } else {
                V::from_fn(|lane| mixtures[lane].weight(layer))
            };
            let sums = self.sums.chunks_exact_mut(width + 1).zip(kept);
            for (sums, &node) in sums.take(if layer >= start { usize::MAX } else { 0 }) {
                for part in 0..width {
                    let term =
                        weight.if_positive(weight * self.now[node * width + part], V::zero());
                    (sums[part], sums[width]) = (sums[part] + term, sums[width] + term.abs());
                }
            }
            for (kept, &now) in shares.iter_mut().zip(&self.stepper.shares) {
                *kept = weight.if_positive(now, *kept);
            }
            if layer + 1 < end {
                self.step(run)?;
            }
        }
        self.stepper.shares = shares;
        // A term takes a product and an addition for each layer, and its size one for each part too.
        let error = V::from_fn(|lane| {
            let mixture = &mixtures[lane];
            2.0 * mixture.error + allowance(mixture.end() - mixture.start() + width + 4)
        });
        let missing = V::from_fn(|lane| mixtures[lane].missing) * top;
        for (sums, &node) in self.sums.chunks_exact(width + 1).zip(kept) {
            let (own, margin) = (
                &mut self.now[node * width..][..width],
                sums[width] * error + missing + V::splat(UNDERFLOW),
            );
            let is_present = if is_last { V::splat(1.0) } else { self.presence.times[node] };
            for part in 0..width {
                let sum = if part + 1 == width { sums[part] + margin } else { sums[part] };
                own[part] = is_present.if_positive(sum, own[part]);
            }
        }
        Ok(())
    }

    /// No node's value is larger now, and so none is in a later layer. It is not needed for a lower bound.
    #[inline(always)]
    fn top(&self, run: Run<V>) -> V {
        let mut top = V::zero();
        for own in
            self.now.chunks_exact(run.width).filter(|_| run.order != Order::First(Sense::Lower))
        {
            let mut size = V::zero();
            for number in own {
                size = size + number.abs();
            }
            top = top.greater(size + size);
        }
        top.tighter_upper(V::splat(run.imc.chain.ends.ceiling()))
    }

    fn step(&mut self, run: Run<V>) -> Result<()> {
        match run.order {
            Order::First(sense) => {
                let mut problem = run.imc.problem(&[], 0);
                if run.imc.chain.opposes(sense) && !run.imc.weights.table.intervals.is_empty() {
                    opposed_ranges(run.imc, self.stepper.nodes(), &self.now, &mut self.opposed)?;
                    problem.ranges = &self.opposed;
                }
                self.stepper.intervals(problem, run.is_continuous, &self.now, &mut self.next)?
            }
            Order::Second => self.stepper.guesses(run.imc, &self.now, &mut self.next)?,
        }
        if run.earns {
            earn(run.imc, run.order, self.stepper.nodes(), &mut self.next);
        }
        if !self.deciding.is_empty() {
            decide(run.imc, run.order, &self.deciding, &mut self.next, &mut self.stepper.shares)?;
        }
        std::mem::swap(&mut self.now, &mut self.next);
        Ok(())
    }
}

fn too_many_steps() -> Error {
    Error::limit(format!(
        "the time bound, times the rate at which a state is left, is over the limit of {MAX_STEPS} steps"
    ))
}
