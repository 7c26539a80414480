//! Solves a component whose factors would be too large. Like all guesses, it needs no rigour.
//!
//! Gauss-Seidel sweeps make every value accurate relative to its own size, but crawl where the chain
//! mixes slowly. So between bursts of them, BiCGSTAB (van der Vorst) removes the slow part of the
//! error, with one sweep as its preconditioned matrix. A lane stops for good once it has converged,
//! whatever the others do.

use super::system::{Probabilities, System};
use crate::error::Result;
use crate::estimate::chain::Block;
use crate::estimate::lanes::{Lanes, Mask, vectorized};
use crate::watch::{self, Grow};

/// Iteration stops once no value moves by more than this share of its size.
pub(crate) const TOLERANCE: f64 = 1e-14;
const BURSTS: usize = 200;
const SWEEPS_PER_BURST: usize = 24;
const KRYLOV_STEPS: usize = 400;
/// BiCGSTAB stops once the squared residual has shrunk to this share.
const KRYLOV_GAIN: f64 = 1e-16;

/// The equations of one block. Vectors are indexed from its first node.
#[derive(Clone, Copy)]
pub(crate) struct Component<'a, V, P> {
    pub(crate) system: System<'a, P>,
    pub(crate) block: &'a Block,
    /// 1 over the probability of leaving each node.
    pub(crate) inverse_pivots: &'a [V],
}

/// The vectors that an iteration needs. They are kept for the next one.
#[derive(Default)]
pub(crate) struct Workspace<V>([Vec<V>; 7]);

impl<V: Lanes, P: Probabilities<V>> Component<'_, V, P> {
    /// Turns the gains in `x`, which include those from outside the block, into totals.
    pub(crate) fn solve(&self, x: &mut [V], workspace: &mut Workspace<V>) -> Result<()> {
        for vector in &mut workspace.0 {
            vector.clear();
            vector.room_for(x.len())?;
        }
        let [gains, krylov @ ..] = &mut workspace.0;
        x.clone_into(gains);
        let mut moving: Mask = !0;
        for _ in 0..BURSTS {
            for _ in 0..SWEEPS_PER_BURST {
                watch::check()?;
                moving &= self.sweep(gains, x, moving);
                if moving == 0 {
                    return Ok(());
                }
            }
            self.accelerate(gains, x, moving, krylov)?;
        }
        Ok(())
    }

    /// Returns the lanes in which some value still moves.
    fn sweep(&self, gains: &[V], x: &mut [V], lanes: Mask) -> Mask {
        vectorized!(V, {
            let (active, mut moving) = (V::indicator(lanes), 0);
            for (at, &gain) in gains.iter().enumerate() {
                let (total, size) = self.inflow(at, x);
                let value = active.if_positive((gain + total) * self.inverse_pivots[at], x[at]);
                let allowed = (gain.abs() + size) * self.inverse_pivots[at] * V::splat(TOLERANCE);
                moving |= (value - x[at]).abs().above(allowed.abs());
                x[at] = value;
            }
            moving
        })
    }

    /// What the edges of a node to others in the block are worth, and the size of those terms.
    #[inline(always)]
    fn inflow(&self, at: usize, x: &[V]) -> (V, V) {
        let first = self.block.nodes.start;
        let (mut total, mut size) = (V::zero(), V::zero());
        for (target, probability) in self.system.row(first + at) {
            if target >= first && target != first + at {
                let term = probability * x[target - first];
                (total, size) = (total + term, size + term.abs());
            }
        }
        (total, size)
    }

    /// Sets `image` to what a sweep without gains takes away from `vector`.
    #[inline(always)]
    fn apply(&self, vector: &[V], image: &mut [V]) {
        image.copy_from_slice(vector);
        for at in 0..image.len() {
            image[at] = self.inflow(at, image).0 * self.inverse_pivots[at];
        }
        for (swept, &before) in image.iter_mut().zip(vector) {
            *swept = before - *swept;
        }
    }

    /// Moves `x` to the best iterate of BiCGSTAB, if that is better.
    fn accelerate(
        &self,
        gains: &[V],
        x: &mut [V],
        mut lanes: Mask,
        vectors: &mut [Vec<V>; 6],
    ) -> Result<()> {
        vectors.iter_mut().for_each(|vector| x.clone_into(vector));
        let [iterate, residual, shadow, direction, image, second] = vectors;
        self.sweep(gains, residual, !0);
        vectorized!(V, {
            add_multiple(residual, V::splat(-1.0), x);
            shadow.copy_from_slice(residual);
            direction.copy_from_slice(residual);
            let mut rho = dot(residual, residual);
            let (mut least, goal) = (rho, rho * V::splat(KRYLOV_GAIN));
            for _ in 0..KRYLOV_STEPS {
                watch::check()?;
                self.apply(direction, image);
                let alpha = rho / dot(shadow, image);
                add_multiple(iterate, alpha, direction);
                add_multiple(residual, alpha.neg(), image);
                self.apply(residual, second);
                let omega = dot(second, residual) / dot(second, second);
                add_multiple(iterate, omega, residual);
                add_multiple(residual, omega.neg(), second);
                let error = dot(residual, residual);
                let improved = V::indicator(lanes & least.above(error));
                least = improved.if_positive(error, least);
                for (best, &value) in x.iter_mut().zip(iterate.iter()) {
                    *best = improved.if_positive(value, *best);
                }
                lanes &= error.above(goal) & error.finite();
                if lanes == 0 {
                    break;
                }
                let before = std::mem::replace(&mut rho, dot(shadow, residual));
                let beta = rho / before * alpha / omega;
                for at in 0..direction.len() {
                    direction[at] = residual[at] + beta * (direction[at] - omega * image[at]);
                }
            }
            Ok(())
        })
    }
}

#[inline(always)]
fn dot<V: Lanes>(a: &[V], b: &[V]) -> V {
    let mut total = V::zero();
    for (&a, &b) in a.iter().zip(b) {
        total = total + a * b;
    }
    total
}

#[inline(always)]
fn add_multiple<V: Lanes>(total: &mut [V], factor: V, other: &[V]) {
    for (total, &other) in total.iter_mut().zip(other) {
        *total = *total + factor * other;
    }
}
