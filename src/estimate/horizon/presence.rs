//! Where a run is likely to be. The other nodes are left out of the steps, with any value that a node can
//! have. That is sound whichever they are, so all here is a guess. It often leaves out the fastest rates too,
//! and with them most of the steps.
//!
//! The guess is the expected time in each node, at the centre of the box, of a run that ends at a constant
//! rate. Mass is pushed along the edges until little is left.

use super::Horizon;
use crate::error::Result;
use crate::estimate::interval_chain::IntervalChain;
use crate::estimate::lanes::{Lanes, Mask, UNDERFLOW, vectorized};
use crate::estimate::linear::reset;
use crate::limits::MAX_STEPS;
use crate::watch;

/// The rate at which the run ends, times the horizon.
const DECAY: f64 = 6.0;
/// A box may lose this multiple of the resolution, times the square of its relative width. So the loss
/// shrinks as the second-order error does.
const COARSENESS: f64 = 1e10;
/// A node is left out if it is entered less often than this share of the probability that may be lost.
const RARITY: f64 = 1.0 / 16.0;
/// Below this resolution, no node is worth leaving out.
const FINEST: f64 = 1e-40;

#[derive(Default)]
pub(super) struct Presence<V> {
    /// By node: positive in the lanes in which it takes steps. It is empty until it is guessed.
    pub(super) times: Vec<V>,
    /// By node: the mass that has entered it and not yet left, and the mean time of a stay.
    waiting: Vec<V>,
    stays: Vec<V>,
}

impl<V: Lanes> Presence<V> {
    pub(super) fn guess(
        &mut self,
        imc: IntervalChain<V>,
        horizon: &Horizon,
        resolution: f64,
    ) -> Result<()> {
        vectorized!(V, {
            let (chain, time) = (imc.chain, horizon.length());
            if chain.keeps_all || chain.favours.is_some() || resolution < FINEST {
                return reset(&mut self.times, chain.len(), V::splat(1.0));
            }
            let width = relative_width(imc);
            let lost = V::splat(resolution)
                * (width * width * V::splat(COARSENESS)).guess_greater(V::splat(1.0));
            let lost = (lost / largest_value(imc, horizon)).guess_lesser(V::splat(0.01));
            let survival = V::splat((-DECAY).exp());
            let rare = lost * survival * V::splat(RARITY);
            let steps = self.measure_stays(imc, DECAY / time)? * V::splat(time);
            let remainder = lost.guess_greater(width * width * V::splat(0.1)) * survival;
            let is_done = V::indicator(self.spread(imc, (rare, remainder), steps)?);
            for (time, &stay) in self.times.iter_mut().zip(&self.stays) {
                let kept = time.if_above(rare, *time * stay, V::zero());
                *time = is_done.if_positive(kept, V::splat(1.0));
            }
            Ok(())
        })
    }

    /// Returns the largest rate at which a node is left.
    #[inline(always)]
    fn measure_stays(&mut self, imc: IntervalChain<V>, decay: f64) -> Result<V> {
        reset(&mut self.stays, imc.chain.len(), V::zero())?;
        let mut fastest = V::zero();
        for node in imc.chain.inner() {
            let mut rate = V::splat(decay);
            for edge in imc.chain.row(node).iter().filter(|edge| edge.target() != node) {
                rate = rate + imc.weights.centres[edge.weight.index()].abs();
            }
            (self.stays[node], fastest) = (V::splat(1.0) / rate, fastest.greater(rate));
        }
        Ok(fastest)
    }

    /// Counts in `times` how often each node is entered. Returns the lanes in which no more than `remainder`
    /// is left, after fewer sweeps than the horizon has `steps`.
    #[inline(always)]
    fn spread(
        &mut self,
        imc: IntervalChain<V>,
        (rare, remainder): (V, V),
        steps: V,
    ) -> Result<Mask> {
        let chain = imc.chain;
        reset(&mut self.times, chain.len(), V::zero())?;
        reset(&mut self.waiting, chain.len(), V::zero())?;
        chain.starts().for_each(|start| self.waiting[start] = V::splat(1.0));
        let (mut open, mut done, mut sweeps) = (V::splat(MAX_STEPS as f64).above(steps), 0, 0.0);
        while open != 0 {
            let (least, mut moved) =
                (V::indicator(open).if_positive(rare, V::splat(f64::INFINITY)), V::zero());
            for node in chain.inner() {
                watch::poll(node)?;
                let waiting = self.waiting[node];
                if waiting.above(least) == 0 {
                    continue;
                }
                let mass = waiting.if_above(least, waiting, V::zero());
                (self.waiting[node], moved) = (waiting - mass, moved + mass);
                self.times[node] = self.times[node] + mass;
                let time = mass * self.stays[node];
                for edge in chain.row(node).iter().filter(|edge| edge.target() != node) {
                    let flow = time * imc.weights.centres[edge.weight.index()].abs();
                    self.waiting[edge.target()] = self.waiting[edge.target()] + flow;
                }
            }
            watch::tick(chain.len())?;
            sweeps += 1.0;
            done |= open & remainder.above(moved);
            open &= !done & steps.above(V::splat(sweeps)) & moved.finite();
        }
        Ok(done)
    }
}

/// The largest width of a weight, as a share of its upper end.
#[inline(always)]
fn relative_width<V: Lanes>(imc: IntervalChain<V>) -> V {
    let mut widest = V::zero();
    for weight in &imc.weights.table.varying {
        let range = imc.weights.ranges[weight.index()];
        widest = ((range.hi - range.lo) / (range.hi + V::splat(UNDERFLOW))).guess_greater(widest);
    }
    widest
}

#[inline(always)]
fn largest_value<V: Lanes>(imc: IntervalChain<V>, horizon: &Horizon) -> V {
    if !horizon.has_rewards {
        return V::splat(1.0);
    }
    let mut largest = V::splat(UNDERFLOW);
    for gain in &imc.chain.gains {
        largest = largest.guess_greater(imc.weights.ranges[gain.index()].hi);
    }
    largest * V::splat(if horizon.stages[0].accumulates { horizon.length() } else { 1.0 })
}
