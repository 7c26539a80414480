//! By how much the affine guess misses each row.

use super::centre::{Centre, Guess};
use crate::error::Result;
use crate::estimate::chain::{Edge, Sense, WeightId};
use crate::estimate::interval_chain::IntervalChain;

use crate::estimate::lanes::{Lanes, UNDERFLOW, allowance, vectorized};
use crate::estimate::linear::{reserve, reset};
use crate::number::Interval;
use crate::watch::{self, List};

/// The residual of the guess at each node, enclosed over the box.
#[derive(Default)]
pub(crate) struct Residuals<V> {
    /// By node: the supremum of `sign * rho`.
    pub(crate) gains: Vec<V>,
    /// By node: the supremum of `-sign * rho`.
    pub(crate) losses: Vec<V>,
    /// For an MDP, by edge: the same supremum for each choice, whose residual is the difference of the guesses.
    pub(crate) premiums: Vec<V>,
    pub(crate) expansion: Expansion<V>,
}

/// The polynomial `gain + sum_t w_t (h_t - h_node)` of one row.
#[derive(Default)]
pub(crate) struct Expansion<V> {
    /// By axis: its part in the residuals so far, weighted by visits.
    pub(crate) shares: Vec<V>,
    /// The coefficients: of `d_j`, and of `d_i d_j` for the `i` in `touched`.
    pub(crate) linear: Vec<V>,
    quadratic: Vec<V>,
    touched: Vec<usize>,
    is_touched: Vec<bool>,
    /// The difference of the gradients across one edge.
    tilt: Vec<V>,
}

impl<V: Lanes> Residuals<V> {
    pub(crate) fn enclose(
        &mut self,
        imc: IntervalChain<V>,
        centre: &Centre<V>,
        sense: Sense,
    ) -> Result<()> {
        vectorized!(V, {
            let sign = sense.sign();
            self.start(imc)?;

            for node in imc.chain.inner() {
                watch::poll(node)?;
                if imc.chain.is_choice(node) {
                    self.enclose_choices(imc, centre, node, sign)?;
                    continue;
                }
                let (row, visits) =
                    ((imc.chain.gains[node], imc.chain.row(node)), centre.visits[node].abs());
                let parts = self.expansion.expand(imc, centre.guess(imc), node, row, visits);
                self.finish(node, parts, visits, sign);
            }
            Ok(())
        })
    }

    /// No derivative of an MDP is proved, so a choice needs no loss. One that may be the best somewhere in the
    /// box blames the axes along which it gains.
    #[inline(always)]
    fn enclose_choices(
        &mut self,
        imc: IntervalChain<V>,
        centre: &Centre<V>,
        node: usize,
        sign: f64,
    ) -> Result<()> {
        reserve(&mut self.premiums, imc.chain.edges.items().len())?;
        let (guess, favoured) =
            (centre.guess(imc), V::splat(imc.chain.favours.map_or(sign, Sense::sign)));
        self.gains[node] = V::zero();
        for (premium, edge) in
            self.premiums[imc.chain.edges.span(node)].iter_mut().zip(imc.chain.row(node))
        {
            let (rise, tilt) = guess.difference(edge.target(), node);
            // A term is a difference, and then takes an addition for each axis, and 2 more.
            *premium = V::splat(sign) * rise
                + tilt
                + (rise.abs() + tilt) * V::splat(allowance(imc.axes() + 3));
            let part =
                (favoured * rise + tilt).guess_greater(V::zero()) / (tilt + V::splat(UNDERFLOW));
            for (share, (to, from)) in self
                .expansion
                .shares
                .iter_mut()
                .zip(guess.slopes(edge.target()).zip(guess.slopes(node)))
            {
                *share = *share + centre.visits[node].abs() * part * (to - from).abs();
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn start(&mut self, imc: IntervalChain<V>) -> Result<()> {
        reserve(&mut self.gains, imc.chain.len())?;
        reserve(&mut self.losses, imc.chain.len())?;
        self.expansion.start(imc.axes())
    }

    /// Encloses what was [expanded](Expansion::expand).
    #[inline(always)]
    pub(crate) fn finish(&mut self, node: usize, (constant, rest): (V, V), visits: V, sign: f64) {
        let Interval { lo, hi } = self.expansion.collect(visits);
        let (below, above) = (rest - constant - lo, rest + constant + hi);
        (self.gains[node], self.losses[node]) =
            if sign > 0.0 { (above, below) } else { (below, above) };
    }
}

impl<V: Lanes> Expansion<V> {
    /// Also clears the shares.
    #[inline(always)]
    pub(crate) fn start(&mut self, axes: usize) -> Result<()> {
        [&mut self.shares, &mut self.linear, &mut self.tilt]
            .into_iter()
            .try_for_each(|it| reset(it, axes, V::zero()))?;
        self.is_touched.grow_to(axes, false)?;
        reserve(&mut self.quadratic, axes * axes)
    }

    /// Multiplies a row out. Returns its constant, and a bound on all that is neither that nor in
    /// `linear` or `quadratic`.
    #[inline(always)]
    pub(crate) fn expand(
        &mut self,
        imc: IntervalChain<V>,
        Guess { values, gradients }: Guess<V>,
        node: usize,
        (gain, edges): (WeightId, &[Edge]),
        visits: V,
    ) -> (V, V) {
        let (axes, nodes) = (self.tilt.len(), values.len());
        let (mut constant, mut rest) = (V::zero(), V::splat(UNDERFLOW));
        if gain != WeightId::NOTHING {
            self.tilt.fill(V::zero());
            constant = imc.weights.centres[gain.index()];
            rest = rest + self.add_parabolas(imc, gain, V::splat(1.0), V::zero(), visits);
        }
        for edge in edges {
            let probability = imc.weights.centres[edge.weight.index()];
            let rise = values[edge.target()] - values[node];
            let mut steepness = V::zero();
            for axis in 0..axes {
                let gradient = &gradients[axis * nodes..];
                let tilt = gradient[edge.target()] - gradient[node];
                (self.tilt[axis], steepness) = (tilt, steepness + tilt.abs());
                self.linear[axis] = self.linear[axis] + probability * tilt;
            }
            constant = constant + probability * rise;
            rest = rest + self.add_parabolas(imc, edge.weight, rise, steepness, visits);
        }
        (constant, rest)
    }

    /// Adds what the weight's dependence on the parameters, times `rise + tilt . d`, gives up to
    /// second order. Returns a bound on the remainder.
    #[inline(always)]
    fn add_parabolas(
        &mut self,
        imc: IntervalChain<V>,
        weight: WeightId,
        rise: V,
        steepness: V,
        visits: V,
    ) -> V {
        let axes = self.tilt.len();
        let unexplained = imc.weights.rests[weight.index()] * (rise.abs() + steepness);
        let (mut rest, parts) = (unexplained, imc.weights.apportion(weight));
        for (&axis, parabola) in imc.weights.parabolas(weight) {
            let axis = axis as usize;
            if !std::mem::replace(&mut self.is_touched[axis], true) {
                self.touched.push(axis);
            }
            self.linear[axis] = self.linear[axis] + parabola.linear * rise;
            let products = &mut self.quadratic[axis * axes..][..axes];
            for (product, &tilt) in products.iter_mut().zip(&self.tilt) {
                *product = *product + parabola.linear * tilt;
            }
            products[axis] = products[axis] + parabola.square * rise;
            let cubic = parabola.square.abs() * steepness;
            rest = rest + cubic;
            self.shares[axis] =
                self.shares[axis] + visits * (cubic + parts.of(unexplained, parabola));
        }
        rest
    }

    /// Encloses the terms in `linear` and `quadratic`, and clears them.
    #[inline(always)]
    pub(crate) fn collect(&mut self, visits: V) -> Interval<V> {
        let axes = self.tilt.len();
        let (mut swing, mut lo, mut hi) = (V::zero(), V::zero(), V::zero());
        for term in &mut self.linear {
            swing = swing + std::mem::replace(term, V::zero()).abs();
        }
        for &i in &self.touched {
            for j in 0..axes {
                let mut term = std::mem::replace(&mut self.quadratic[i * axes + j], V::zero());
                if i == j {
                    (lo, hi) = (lo + V::zero().lesser(term), hi + V::zero().greater(term));
                } else {
                    if self.is_touched[j] {
                        term =
                            term + std::mem::replace(&mut self.quadratic[j * axes + i], V::zero());
                    }
                    swing = swing + term.abs();
                }
                let share = visits * term.abs();
                self.shares[i] = self.shares[i] + share;
                self.shares[j] = self.shares[j] + share;
            }
            self.is_touched[i] = false;
        }
        self.touched.clear();
        Interval { lo: lo - swing, hi: hi + swing }
    }
}
