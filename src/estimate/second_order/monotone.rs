//! Proves the sign of a derivative on a whole box, so that its parameter can be fixed at one end.
//!
//! The box must be well-defined throughout. The second-order check, passed in both directions,
//! shows that every chain in it reaches a terminal, so the value `V` is differentiable there, and
//! it encloses `V - h` at every node. The derivative of `V` is the expected total of the local
//! derivatives `r' + sum_t P'_st (V_t - m)`, for any offset `m`, as the `P'_st` sum
//! to 0. These are enclosed, and the robust solver bounds their total.
//!
//! The remainder of a weight's Taylor model is a polynomial of degree `n` at most. By Markov's
//! inequality, its derivative on `[-1, 1]` is at most `n^2` times its bound.

use super::centre::Centre;
use super::residuals::Residuals;
use crate::error::Result;
use crate::estimate::chain::WeightId;
use crate::estimate::interval_chain::{IntervalChain, RobustSolver};
use crate::estimate::lanes::{Lanes, Mask, UNDERFLOW, allowance, vectorized};
use crate::estimate::linear::{reserve, reset};
use crate::number::Interval;
use crate::watch::{self, List};

#[derive(Default)]
pub(crate) struct Derivatives<V> {
    /// By axis: 1 where `sign * V` is proved to rise, -1 where it is proved to fall, else 0.
    pub(crate) signs: Vec<V>,
    /// By node: encloses `V - h`.
    errors: Vec<Interval<V>>,
    /// By axis, then by node: encloses the local derivative.
    local: Vec<Interval<V>>,
    gains: Vec<V>,
}

impl<V: Lanes> Derivatives<V> {
    /// `robust` holds the checked totals of the residuals' gains, in all of `lanes`.
    pub(crate) fn prove(
        &mut self,
        imc: IntervalChain<V>,
        centre: &Centre<V>,
        residuals: &Residuals<V>,
        robust: &mut RobustSolver<V>,
        sign: f64,
        lanes: Mask,
    ) -> Result<()> {
        vectorized!(V, {
            let nodes = imc.chain.len();
            reset(&mut self.signs, imc.axes(), V::zero())?;
            self.errors.clear();
            self.errors
                .try_extend(robust.values[..nodes].iter().map(|&hi| Interval { lo: hi, hi }))?;
            let lanes =
                robust.solve::<false>(centre.near(imc.problem(&residuals.losses, lanes)))?;
            if lanes == 0 {
                return Ok(());
            }
            for (error, &loss) in self.errors.iter_mut().zip(&robust.values) {
                let (below, above) = if sign > 0.0 { (loss, error.hi) } else { (error.hi, loss) };
                *error = Interval { lo: below.neg(), hi: above };
            }
            self.enclose_local(imc, centre)?;
            for axis in 0..imc.axes() {
                watch::tick(nodes)?;
                let rising = centre.gradients[axis * nodes + imc.chain.initial];
                let proved = self.prove_axis(imc, centre, robust, (axis, rising), lanes)?;
                self.signs[axis] =
                    V::indicator(proved) * rising.if_positive(V::splat(sign), V::splat(-sign));
            }
            Ok(())
        })
    }

    /// Returns the lanes in which the derivative keeps the sign that `rising` has.
    #[inline(always)]
    fn prove_axis(
        &mut self,
        imc: IntervalChain<V>,
        centre: &Centre<V>,
        robust: &mut RobustSolver<V>,
        (axis, rising): (usize, V),
        lanes: Mask,
    ) -> Result<Mask> {
        let nodes = imc.chain.len();
        reserve(&mut self.gains, nodes)?;
        let (mut opposed, mut expected) = (0, V::zero());
        for node in imc.chain.inner() {
            let local = self.local[axis * nodes + node];
            let against = rising.if_positive(local.lo.neg(), local.hi);
            opposed |= against.above(V::zero()) | !against.finite();
            expected = expected + centre.visits[node] * against;
            self.gains[node] = against;
        }
        let side = imc.weights.sides[axis].range;
        let lanes = lanes & side.hi.above(side.lo);
        let hopeful = lanes & opposed & V::zero().above(expected);
        if hopeful == 0 {
            return Ok(lanes & !opposed);
        }
        let passed = robust.solve::<false>(centre.near(imc.problem(&self.gains, hopeful)))?;
        Ok(lanes & !opposed | passed & V::zero().above(robust.values[imc.chain.initial]))
    }

    #[inline(always)]
    fn enclose_local(&mut self, imc: IntervalChain<V>, centre: &Centre<V>) -> Result<()> {
        let nodes = imc.chain.len();
        reset(&mut self.local, imc.axes() * nodes, Interval { lo: V::zero(), hi: V::zero() })?;
        for node in imc.chain.inner() {
            watch::poll(node)?;
            self.add(imc, node, imc.chain.gains[node], V::splat(1.0), V::zero());
            let edges = imc.chain.row(node);
            if edges.iter().all(|edge| imc.weights.table.is_constant[edge.weight.index()]) {
                continue;
            }
            // Against the first edge's guess, which for two edges is tighter than the node's own.
            let anchor = edges[0].target();
            for edge in edges {
                let error = self.errors[edge.target()];
                let rise = centre.values[edge.target()] - centre.values[anchor];
                let mut swing = (error.hi - error.lo) * V::splat(0.5);
                for gradient in centre.gradients.chunks_exact(nodes) {
                    swing = swing + (gradient[edge.target()] - gradient[anchor]).abs();
                }
                let size = rise.abs() + error.hi.abs() + error.lo.abs() + swing.abs();
                // Each term is a difference, and then takes an addition for each axis. The middle
                // takes 3 roundings, and this line 2.
                let swing = swing + size * V::splat(allowance(imc.axes() + 6));
                let middle = rise + (error.hi + error.lo) * V::splat(0.5);
                self.add(imc, node, edge.weight, middle, swing);
            }
        }
        Ok(())
    }

    /// Adds the derivatives of a weight, times a factor that is within `swing` of `middle`. The
    /// weight's rest covers the rounding.
    #[inline(always)]
    fn add(&mut self, imc: IntervalChain<V>, node: usize, weight: WeightId, middle: V, swing: V) {
        let degree =
            imc.weights.table.program.degrees[imc.weights.table.steps[weight.index()]] as f64;
        // The degree's conversion and three products are rounded.
        let rest =
            imc.weights.rests[weight.index()] * V::splat(degree * degree * (1.0 + allowance(4)));
        for (&axis, parabola) in imc.weights.parabolas(weight) {
            let doubt =
                (parabola.square.abs() + parabola.square.abs() + rest) * (middle.abs() + swing);
            let radius = (parabola.linear.abs() * swing + doubt)
                * V::splat(1.0 + imc.weights.table.residual_rounding);
            let (term, radius) = (parabola.linear * middle, radius + V::splat(UNDERFLOW));
            let local = &mut self.local[axis as usize * imc.chain.len() + node];
            *local = Interval { lo: local.lo + (term - radius), hi: local.hi + (term + radius) };
        }
    }
}
