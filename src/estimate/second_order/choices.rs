//! The guess for an MDP: that of the best scheduler at the centre.
//!
//! The node of each choice then gets the guess of its state. So its residual is by how much that choice
//! misses the state's guess: it is of second order for the best one, and far below 0 for a bad one. Where the
//! best choice changes inside the box, the value has a kink, and the residual is of first order.

use super::centre::Centre;
use crate::error::Result;
use crate::estimate::chain::{Block, Scheme, TERMINALS};
use crate::estimate::interval_chain::IntervalChain;
use crate::estimate::interval_chain::row::best_choice;
use crate::estimate::lanes::{Lanes, Mask, UNDERFLOW, vectorized};
use crate::estimate::linear::{ByEdge, System, reserve, reset};
use crate::watch;

const MAX_ROUNDS: usize = 100;

/// A choice is changed only for one that is better by this share.
const WORTHWHILE: f64 = 1e-13;

impl<V: Lanes> Centre<V> {
    /// Policy iteration, from a scheduler that takes every choice. The values of the inner nodes are their gains.
    pub(super) fn schedule(&mut self, imc: IntervalChain<V>, sign: f64) -> Result<()> {
        vectorized!(V, {
            let chain = imc.chain;
            reserve(&mut self.policy, chain.edges.items().len())?;
            for node in chain.inner() {
                let even =
                    chain.is_choice(node).then(|| V::splat(1.0 / chain.row(node).len() as f64));
                for (share, edge) in
                    self.policy[chain.edges.span(node)].iter_mut().zip(chain.row(node))
                {
                    *share = even.unwrap_or(imc.weights.centres[edge.weight.index()]);
                }
            }
            for block in &chain.blocks {
                match block.scheme {
                    Scheme::Sweep => self.sweep(imc, block, sign)?,
                    _ => self.iterate(imc, block, sign)?,
                }
            }
            self.factors
                .visits(System { chain, probabilities: ByEdge(&self.policy) }, &mut self.visits)
        })
    }

    #[inline(always)]
    fn sweep(&mut self, imc: IntervalChain<V>, block: &Block, sign: f64) -> Result<()> {
        for node in block.nodes.clone() {
            watch::poll(node)?;
            if imc.chain.is_choice(node) {
                self.improve(imc, node, sign, true);
            }
            let (mut total, mut mass) = (self.values[node], V::zero());
            for (&share, edge) in
                self.policy[imc.chain.edges.span(node)].iter().zip(imc.chain.row(node))
            {
                (total, mass) = (total + share * self.values[edge.target()], mass + share);
            }
            self.values[node] = if imc.chain.has_loose_rows { total / mass } else { total };
        }
        Ok(())
    }

    /// A lane that has settled gets the same values in later rounds.
    #[inline(always)]
    fn iterate(&mut self, imc: IntervalChain<V>, block: &Block, sign: f64) -> Result<()> {
        for round in 0..=MAX_ROUNDS {
            for node in block.nodes.clone() {
                self.values[node] = imc.weights.centres[imc.chain.gains[node].index()];
            }
            let system = System { chain: imc.chain, probabilities: ByEdge(&self.policy) };
            self.factors.factor(system, block)?;
            self.factors.solve(system, block, &mut self.values)?;
            let mut changed = 0;
            for node in
                block.nodes.clone().filter(|&node| round < MAX_ROUNDS && imc.chain.is_choice(node))
            {
                changed |= self.improve(imc, node, sign, round == 0);
            }
            if changed == 0 {
                break;
            }
        }
        Ok(())
    }

    /// Returns the lanes in which the node gets another choice.
    #[inline(always)]
    fn improve(&mut self, imc: IntervalChain<V>, node: usize, sign: f64, is_first: bool) -> Mask {
        let (edges, shares) = (imc.chain.row(node), &mut self.policy[imc.chain.edges.span(node)]);
        let score = |target: usize| V::splat(sign) * self.values[target];
        let now = best_choice(edges, Some(shares), score).value;
        let best = best_choice(edges, None, score);
        let changed =
            if is_first { !0 } else { (best.value - now).above(now.abs() * V::splat(WORTHWHILE)) };
        if changed != 0 {
            let is_changed = V::indicator(changed);
            for (at, share) in shares.iter_mut().enumerate() {
                *share = is_changed.if_positive(best.share(at), *share);
            }
        }
        changed
    }

    /// Gives each choice the guess of its state. One that may be the best somewhere in the box blames the
    /// axes along which it gains.
    pub(super) fn share_guesses(&mut self, imc: IntervalChain<V>, sign: f64) -> Result<()> {
        vectorized!(V, {
            let nodes = imc.chain.len();
            reset(&mut self.kinks, imc.axes(), V::zero())?;
            for node in imc.chain.inner().filter(|&node| imc.chain.is_choice(node)) {
                watch::poll(node)?;
                for choice in imc.chain.row(node).iter().map(|edge| edge.target()) {
                    let (rise, tilt) = self.guess(imc).difference(choice, node);
                    let part = (V::splat(sign) * rise + tilt).guess_greater(V::zero())
                        / (tilt + V::splat(UNDERFLOW));
                    for (kink, gradient) in
                        self.kinks.iter_mut().zip(self.gradients.chunks_exact_mut(nodes))
                    {
                        *kink = *kink
                            + self.visits[node].abs()
                                * part
                                * (gradient[choice] - gradient[node]).abs();
                        if choice >= TERMINALS {
                            gradient[choice] = gradient[node];
                        }
                    }
                    if choice >= TERMINALS {
                        self.values[choice] = self.values[node];
                    }
                }
            }
            Ok(())
        })
    }
}
