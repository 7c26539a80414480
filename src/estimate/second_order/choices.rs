//! The guess for an MDP: that of the best scheduler at the centre.
//!
//! The residual of a choice is by how much its guess exceeds that of its state: 0 for the best one, and far
//! below 0 for a bad one. Where the best choice changes inside the box, the value has a kink, and the
//! residual is of first order.

use super::centre::Centre;
use crate::error::Result;
use crate::estimate::chain::{Block, Scheme};
use crate::estimate::interval_chain::IntervalChain;
use crate::estimate::interval_chain::row::best_choice;
use crate::estimate::lanes::{Lanes, Mask, vectorized};
use crate::estimate::linear::{ByEdge, System, reserve};
use crate::watch;

const MAX_ROUNDS: usize = 100;

/// A choice is changed only for one that is better by this share.
const WORTHWHILE: f64 = 1e-13;

/// When a node takes its best choice.
#[derive(Clone, Copy)]
enum Change {
    Any,
    /// In these lanes, if that is worthwhile.
    Better(Mask),
}

impl<V: Lanes> Centre<V> {
    /// Policy iteration, from a scheduler that takes every choice. The ends have their values.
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
                    Scheme::Sweep => self.sweep(imc, block.nodes.clone(), sign, Change::Any)?,
                    _ => self.iterate(imc, block, sign)?,
                }
            }
            self.factors
                .visits(System { chain, probabilities: ByEdge(&self.policy) }, &mut self.visits)
        })
    }

    #[inline(always)]
    fn sweep(
        &mut self,
        imc: IntervalChain<V>,
        nodes: impl Iterator<Item = usize>,
        sign: f64,
        change: Change,
    ) -> Result<()> {
        for node in nodes {
            watch::poll(node)?;
            if imc.chain.is_choice(node) {
                self.improve(imc, node, sign, change);
            }
            let (mut total, mut mass) =
                (imc.weights.centres[imc.chain.gains[node].index()], V::zero());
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
            // Sweeps carry an improvement on to the nodes before it, which saves rounds.
            let mut changed = 0;
            for node in
                block.nodes.clone().filter(|&node| round < MAX_ROUNDS && imc.chain.is_choice(node))
            {
                changed |= self.improve(
                    imc,
                    node,
                    sign,
                    if round == 0 { Change::Any } else { Change::Better(!0) },
                );
            }
            if changed == 0 {
                break;
            }
            for _ in 0..imc.chain.sweeps_per_solve(block) {
                let nodes = imc.chain.upward[block.nodes.clone()].iter().map(|&node| node as usize);
                self.sweep(imc, nodes, sign, Change::Better(changed))?;
            }
        }
        Ok(())
    }

    /// Returns the lanes in which the node gets another choice.
    #[inline(always)]
    fn improve(&mut self, imc: IntervalChain<V>, node: usize, sign: f64, change: Change) -> Mask {
        let (edges, shares) = (imc.chain.row(node), &mut self.policy[imc.chain.edges.span(node)]);
        let score = |at: usize| V::splat(sign) * self.values[edges[at].target()];
        let now = best_choice(edges, Some(shares), score).value;
        let best = best_choice(edges, None, score);
        let changed = match change {
            Change::Any => !0,
            Change::Better(lanes) => {
                lanes & (best.value - now).above(now.abs() * V::splat(WORTHWHILE))
            }
        };
        if changed != 0 {
            let is_changed = V::indicator(changed);
            for (at, share) in shares.iter_mut().enumerate() {
                *share = is_changed.if_positive(best.share(at), *share);
            }
        }
        changed
    }
}
