//! The robust solver: it finds values that pass the [check](super::check), by policy iteration with
//! direct solves, block by block, with a little slack added to every gain. The search need not be right.
//! Soundness rests on three things here: the ends get their values, a sweep gives each node its
//! backup after its successors have theirs, and a lane counts only if every cycle has passed and its
//! bound is finite.

mod correction;

use super::check::{Problem, Schedulers};
use super::row::Ranking;
use crate::error::Result;
use crate::estimate::chain::{Block, Scheme};
use crate::estimate::lanes::{Lanes, Mask, UNDERFLOW, vectorized};
use crate::estimate::linear::{self, ByEdge, Factors, System, reserve};
use crate::watch::{self, List};

/// The slack of a node at first, in roundings of the numbers in its row.
const FIRST_SLACK: f64 = 4.0;
/// The slack doubles in each round after these.
const PATIENT_ROUNDS: usize = 4;
const MAX_ROUNDS: usize = 36;
#[derive(Default)]
pub(crate) struct RobustSolver<V> {
    /// By node: the bound.
    pub(crate) values: Vec<V>,
    /// By edge: a policy that about attains it.
    pub(crate) policy: Vec<V>,
    /// The factors of that policy.
    pub(crate) factors: Factors<V>,
    /// The lanes that did not pass as their values went beyond what is useful.
    pub(crate) given_up: Mask,
    /// By node of the current block: the gain with its slack.
    inflated: Vec<V>,
    proposal: Vec<V>,
    ranking: Ranking<V>,
}

impl<V: Lanes> RobustSolver<V> {
    /// Returns the lanes in which [`Self::values`] passed the check. The policy outside of cycles
    /// is only kept if `KEEP_POLICY` is set.
    pub(crate) fn solve<const KEEP_POLICY: bool>(
        &mut self,
        mut problem: Problem<V>,
    ) -> Result<Mask> {
        vectorized!(V, {
            self.start(&problem)?;
            for block in &problem.chain.blocks {
                problem.lanes = self.solve_block::<KEEP_POLICY>(&problem, block)?;
            }
            Ok(problem.lanes & self.values[problem.chain.initial].finite())
        })
    }

    /// Gives the ends their values.
    #[inline(always)]
    pub(crate) fn start(&mut self, problem: &Problem<V>) -> Result<()> {
        reserve(&mut self.values, problem.chain.len())?;
        self.values[..2].copy_from_slice(&problem.ends);
        self.given_up = 0;
        self.ranking.make_room(problem.chain.longest_row)
    }

    /// The nodes that the block leads to have their values. Returns the lanes that pass.
    #[inline(always)]
    pub(crate) fn solve_block<const KEEP_POLICY: bool>(
        &mut self,
        problem: &Problem<V>,
        block: &Block,
    ) -> Result<Mask> {
        let is_sweep = matches!(block.scheme, Scheme::Sweep);
        if KEEP_POLICY || !is_sweep {
            reserve(&mut self.policy, problem.chain.edges.span(block.nodes.end - 1).end)?;
        }
        match is_sweep {
            true => self.sweep::<KEEP_POLICY>(problem, block).map(|()| problem.lanes),
            false if problem.lanes == 0 => Ok(0),
            false => self.iterate_policies(problem, block),
        }
    }

    #[inline(always)]
    fn sweep<const KEEP_POLICY: bool>(
        &mut self,
        problem: &Problem<V>,
        block: &Block,
    ) -> Result<()> {
        for node in block.nodes.clone() {
            watch::poll(node)?;
            let first = problem.chain.edges.span(node).start;
            self.values[node] = problem.backup(
                (node, &self.values),
                V::zero(),
                &mut self.ranking,
                #[inline(always)]
                |at, share| {
                    if KEEP_POLICY {
                        self.policy[first + at] = share;
                    }
                },
            );
        }
        Ok(())
    }

    /// A lane that has passed keeps its policy and its slack, so later rounds give it the same
    /// values again.
    #[inline(always)]
    fn iterate_policies(&mut self, problem: &Problem<V>, block: &Block) -> Result<Mask> {
        let edges = &problem.chain.edges;
        let span = edges.span(block.nodes.start).start..edges.span(block.nodes.end - 1).end;
        reserve(&mut self.proposal, span.len() + block.nodes.len())?;
        self.inflated.clear();
        self.inflated.try_extend(problem.gains[block.nodes.clone()].iter().copied())?;
        for node in block.nodes.clone() {
            let shares = &mut self.policy[edges.span(node)];
            match problem.schedulers {
                Schedulers::All(Some(start)) | Schedulers::One(start)
                    if problem.chain.is_choice(node) =>
                {
                    shares.copy_from_slice(&start[edges.span(node)])
                }
                _ => problem.row(node, &self.values).spread(shares),
            }
        }
        let may_correct = Self::may_correct(problem, block);
        if may_correct && let Some(factors) = problem.nearby {
            self.values[block.nodes.clone()].fill(V::zero());
            if self.correct(problem, block, factors)? {
                return Ok(problem.lanes);
            }
            // The values so far point to a better first policy.
            if self.check_and_improve(problem, block, V::ROUNDING)?.1 != 0 {
                self.policy[span.clone()].copy_from_slice(&self.proposal[..span.len()]);
            }
        }
        let is_direct = matches!(block.scheme, Scheme::Direct(_));
        let mut slack = if is_direct { FIRST_SLACK * V::ROUNDING } else { 4.0 * linear::TOLERANCE };
        let (mut alive, mut ceiling) = (problem.lanes, V::zero());
        for round in 0..MAX_ROUNDS {
            watch::tick(4 * span.len())?;

            self.values[block.nodes.clone()].copy_from_slice(&self.inflated);
            self.add_premiums(problem, block);
            let system = System { chain: problem.chain, probabilities: ByEdge(&self.policy) };
            self.factors.factor(system, block)?;
            self.factors.solve(system, block, &mut self.values)?;
            slack *= if round < PATIENT_ROUNDS { 1.0 } else { 2.0 };
            let (passed, finite) = self.check_and_improve(problem, block, slack)?;
            let largest = largest_size(&self.values[block.nodes.clone()])
                .guess_greater(largest_size(&problem.ends));
            if round == 0 {
                ceiling = (largest + V::splat(UNDERFLOW)) * V::splat(1.0 / V::ROUNDING);
            }
            // Past the ceiling, the rounding of one step outweighs what the chain earns.
            alive &= finite & (passed | ceiling.above(largest));
            // Each round only raises the values.
            if block.nodes.contains(&problem.chain.initial) {
                self.given_up |=
                    alive & !passed & self.values[problem.chain.initial].above(problem.useful);
                alive &= !self.given_up;
            }
            if alive & !passed == 0 || round + 1 == MAX_ROUNDS {
                return Ok(alive & passed);
            }
            if may_correct {
                let factors = std::mem::take(&mut self.factors);
                let has_passed = self.correct(problem, block, &factors);
                self.factors = factors;
                if has_passed? {
                    return Ok(alive);
                }
            }
            if problem.chain.favours.is_some() && matches!(problem.schedulers, Schedulers::All(_)) {
                self.look_ahead(problem, block, round)?;
            }
            let (shares, gains) = self.proposal.split_at(span.len());
            let failed = V::indicator(!passed);
            adopt(failed, &mut self.policy[span.clone()], shares);
            adopt(failed, &mut self.inflated, gains);
        }
        Ok(0)
    }

    /// Adds to the values, which are gains so far, what the choices of the policy gain.
    #[inline(always)]
    fn add_premiums(&mut self, problem: &Problem<V>, block: &Block) {
        for node in block
            .nodes
            .clone()
            .filter(|&node| !problem.premiums.is_empty() && problem.chain.is_choice(node))
        {
            for at in problem.chain.edges.span(node) {
                self.values[node] = self.values[node]
                    + self.policy[at]
                        .if_positive(self.policy[at] * problem.premiums[at], V::zero());
            }
        }
    }

    /// Improves the proposed policy by sweeps. They carry a better choice on to the nodes before it, for which each
    /// would take a round. Where choices tie, the slack decides among them. So after the first round, which has
    /// none, the sweeps take the slack that the values have: a larger one would favour the nodes that come first.
    #[inline(always)]
    fn look_ahead(&mut self, problem: &Problem<V>, block: &Block, round: usize) -> Result<()> {
        let (chain, first) = (problem.chain, problem.chain.edges.span(block.nodes.start).start);
        let (shares, gains) =
            self.proposal.split_at_mut(chain.edges.span(block.nodes.end - 1).end - first);
        let gains = if round == 0 { gains } else { &self.inflated[..] };
        for _ in 0..chain.sweeps_per_solve(block) {
            for node in chain.upward[block.nodes.clone()].iter().map(|&node| node as usize) {
                watch::poll(node)?;
                let shares = &mut shares[chain.edges.span(node).start - first..];
                let value = problem.backup(
                    (node, &self.values),
                    V::zero(),
                    &mut self.ranking,
                    #[inline(always)]
                    |at, share| shares[at] = share,
                );
                self.values[node] = value + (gains[node - block.nodes.start] - problem.gains[node]);
            }
        }
        Ok(())
    }

    /// Returns the lanes that pass, and those whose values are finite. Leaves the best policy for
    /// these values in `proposal`, and after it the gains with which the next round should pass.
    #[inline(always)]
    fn check_and_improve(
        &mut self,
        problem: &Problem<V>,
        block: &Block,
        slack: f64,
    ) -> Result<(Mask, Mask)> {
        let edges = &problem.chain.edges;
        let first = edges.span(block.nodes.start).start;
        let (shares, gains) =
            self.proposal.split_at_mut(edges.span(block.nodes.end - 1).end - first);
        let (mut passed, mut finite) = (!0, !0);
        for (node, inflated) in block.nodes.clone().zip(gains) {
            watch::poll(node)?;
            let (row, values, value) =
                (problem.chain.row(node), &self.values[..], self.values[node]);
            let shares = &mut shares[edges.span(node).start - first..];
            let (gain, mut attained, mut size) = (problem.gains[node], V::zero(), V::zero());
            let (passes, excess) = problem.check(
                (node, values),
                &mut self.ranking,
                #[inline(always)]
                |at, share| {
                    shares[at] = share;
                    if row[at].target() != node {
                        let next = values[row[at].target()];
                        attained = attained + share * (next - value);
                        size = size + share * (next.abs() + value.abs());
                    }
                },
            );
            passed &= passes;
            finite &= excess.finite();
            if problem.chain.is_choice(node) {
                // Its backup is exact, and its premium is like a gain.
                attained = excess - gain;
                for (&share, premium) in
                    shares.iter().zip(problem.premiums.get(edges.span(node)).unwrap_or(&[]))
                {
                    size = size
                        + share.if_positive(
                            premium.abs() * V::splat(1.0 + problem.tolerance / slack),
                            V::zero(),
                        );
                }
            }
            let overshoot = (excess - (gain + attained)).abs();
            let margin = (size + gain.abs()) * V::splat(slack) + V::splat(UNDERFLOW);
            *inflated =
                gain + (overshoot + overshoot + margin + gain.abs() * V::splat(problem.tolerance));
        }
        Ok((passed, finite))
    }
}

#[inline(always)]
fn largest_size<V: Lanes>(values: &[V]) -> V {
    let mut largest = V::zero();
    for value in values {
        largest = largest.guess_greater(value.abs());
    }
    largest
}

#[inline(always)]
fn adopt<V: Lanes>(lanes: V, current: &mut [V], proposed: &[V]) {
    for (current, &proposed) in current.iter_mut().zip(proposed) {
        *current = lanes.if_positive(proposed, *current);
    }
}
