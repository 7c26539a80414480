//! The affine guess: the values and their gradients at the centre of a box.

use crate::error::Result;

use crate::estimate::chain::{Chain, Sense};
use crate::estimate::interval_chain::IntervalChain;
use crate::estimate::interval_chain::check::{Problem, Schedulers};
use crate::estimate::lanes::{Lanes, allowance, vectorized};
use crate::estimate::linear::{ByEdge, Factors, System, reserve, reset};
use crate::watch;

/// The chain at the centre of each box.
#[derive(Default)]
pub(crate) struct Centre<V> {
    /// By node.
    pub(crate) values: Vec<V>,
    /// By node.
    pub(crate) visits: Vec<V>,
    /// By axis, then by node, for a step of one radius.
    pub(crate) gradients: Vec<V>,
    /// The sum of the sizes of all local slopes, weighted by visits. By about this much the interval
    /// chain rises over the centre's value, as each node picks a corner of its own.
    pub(crate) spread: V,
    /// For an MDP, by edge: its probability under the best scheduler.
    pub(super) policy: Vec<V>,

    pub(super) factors: Factors<V>,
}

/// An affine function of the offsets from the centre of a box, for each node.
#[derive(Clone, Copy)]
pub(crate) struct Guess<'a, V> {
    /// By node, and no longer.
    pub(crate) values: &'a [V],
    /// By axis, then by node, and no longer.
    pub(crate) gradients: &'a [V],
}

impl<'a, V: Lanes> Guess<'a, V> {
    /// From a list with the values and then the gradients, which may go on.
    #[inline(always)]
    pub(crate) fn within(all: &'a [V], nodes: usize, axes: usize) -> Self {
        Self { values: &all[..nodes], gradients: &all[nodes..][..axes * nodes] }
    }

    #[inline(always)]
    pub(crate) fn slopes(self, node: usize) -> impl Iterator<Item = V> {
        self.gradients.chunks_exact(self.values.len()).map(
            #[inline(always)]
            move |gradient| gradient[node],
        )
    }

    /// Of `h` at a node less that at another: its value, and the size of its slopes.
    #[inline(always)]
    pub(crate) fn difference(self, node: usize, other: usize) -> (V, V) {
        let mut tilt = V::zero();
        for gradient in self.gradients.chunks_exact(self.values.len()) {
            tilt = tilt + (gradient[node] - gradient[other]).abs();
        }
        (self.values[node] - self.values[other], tilt)
    }

    /// An upper bound on `sign * h + error` at a node, over the box.
    #[inline(always)]
    pub(crate) fn bound(self, node: usize, sign: V, error: V) -> V {
        let (mut rise, mut axes) = (V::zero(), 0);
        for slope in self.slopes(node) {
            (rise, axes) = (rise + slope.abs(), axes + 1);
        }
        let value = sign * self.values[node];
        let size = value.abs() + rise + error.abs();
        // A slope takes an addition for each axis, and the 3 here; the allowance takes a product.
        value + rise + error + size * V::splat(allowance(axes + 4))
    }
}

impl<V: Lanes> Centre<V> {
    /// Finds the values and the visits.
    pub(crate) fn solve(&mut self, imc: IntervalChain<V>) -> Result<()> {
        reserve(&mut self.values, imc.chain.len())?;
        vectorized!(V, {
            for (value, gain) in self.values.iter_mut().zip(&imc.chain.gains) {
                *value = imc.weights.centres[gain.index()];
            }
            self.values[..2].copy_from_slice(&imc.chain.ends.finite().map(V::splat));
        });
        if let Some(sense) = imc.chain.favours {
            return self.schedule(imc, sense.sign());
        }
        for block in &imc.chain.blocks {
            self.factors.factor(imc.at_centre(), block)?;
            self.factors.solve(imc.at_centre(), block, &mut self.values)?;
        }
        self.factors.visits(imc.at_centre(), &mut self.visits)
    }

    /// Finds the gradient at every node, after [`Self::solve`].
    pub(crate) fn differentiate(&mut self, imc: IntervalChain<V>, with_spread: bool) -> Result<()> {
        let nodes = imc.chain.len();
        reset(&mut self.gradients, imc.axes() * nodes, V::zero())?;
        vectorized!(V, {
            let gradients = &mut self.gradients[..];
            for node in imc.chain.inner() {
                imc.local_slopes(
                    (node, imc.chain.gains[node]),
                    &self.values,
                    V::splat(1.0),
                    #[inline(always)]
                    |axis, term| {
                        gradients[axis * nodes + node] = gradients[axis * nodes + node] + term
                    },
                );
            }
            self.spread = V::zero();
            for slopes in
                gradients.chunks_exact(nodes).take(if with_spread { usize::MAX } else { 0 })
            {
                for (slope, &visits) in slopes.iter().zip(&self.visits) {
                    self.spread = self.spread + visits * slope.abs();
                }
            }
        });
        let scheduled = System { chain: imc.chain, probabilities: ByEdge(&self.policy) };
        for gradient in self.gradients.chunks_exact_mut(nodes) {
            watch::tick(imc.chain.fill + nodes)?;
            for block in &imc.chain.blocks {
                match imc.chain.favours {
                    None => self.factors.solve(imc.at_centre(), block, gradient)?,
                    Some(_) => self.factors.solve(scheduled, block, gradient)?,
                }
            }
        }
        Ok(())
    }

    /// With the factors at the centre, after [`Self::solve`].
    #[inline(always)]
    pub(crate) fn near<'a>(&'a self, problem: Problem<'a, V>) -> Problem<'a, V> {
        Problem { nearby: Some(&self.factors), ..problem }
    }

    /// After [`Self::solve`].
    #[inline(always)]
    pub(crate) fn schedulers(&self, chain: &Chain, sense: Sense) -> Schedulers<'_, V> {
        if chain.opposes(sense) {
            Schedulers::One(&self.policy)
        } else {
            Schedulers::All(Some(&self.policy))
        }
    }

    #[inline(always)]
    pub(crate) fn guess(&self, imc: IntervalChain<V>) -> Guess<'_, V> {
        Guess { values: &self.values[..imc.chain.len()], gradients: &self.gradients }
    }
}
