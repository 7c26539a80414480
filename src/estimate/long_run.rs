//! The average of the gains in the long run.
//!
//! For any numbers `e`, the sum `sum_t P_st (e_t - e_s)` averages to 0 in each recurrent class, whichever
//! edges vanish. So the average of the gains `f` is at most the largest `f_s + sum_t P_st (e_t - e_s)` of a
//! bottom component, over all `P` of the interval chain. A good `e` makes those all alike. There are two
//! ways to one:
//!
//! - [Corrections](LongRun::correct) solve the chain at the centre for what is still uneven. They are cheap,
//!   and converge on a small box.
//! - Each row has one more edge, of weight `δ`, which is taken from its loop and leads to an end of value 0.
//!   An `e` that passes the [check](super::interval_chain::check) has `f_s + sum_t P_st (e_t - e_s) < δ e_s`.
//!   So `δe` is a new list of gains, which varies far less, and [a few such rounds](LongRun::flatten) do.
//!
//! For the second-order bound, the average and a first `e`, the bias, are guessed as affine functions. The
//! gains are then what those miss.
//!
//! Every other node has the mean of the values of its successors, and passes the check without a gain.

use super::chain::{Block, Chain, FAIL, GOAL, Sense, WeightId};
use super::interval_chain::check::Problem;
use super::interval_chain::row::Ranking;
use super::interval_chain::{IntervalChain, RobustSolver};
use super::lanes::{Lanes, Mask, UNDERFLOW, allowance, vectorized};
use super::linear::{Factors, reserve, reset};
use super::second_order::{Guess, Residuals};
use crate::error::Result;
use crate::number::{Interval, Rational};
use crate::watch;

/// `δ` is 2 to the negative of this. A round shrinks the spread of the gains by `δ` times the steps that the
/// chain takes to mix, and adds the rounding of numbers that are `1/δ` times their average.
pub(super) const DISCOUNT_BITS: u32 = 40;
const DISCOUNT: f64 = 1.0 / (1_u64 << DISCOUNT_BITS) as f64;
const ROUNDS: usize = 5;
const CORRECTIONS: usize = 24;
/// Corrections are given up once the spread is so many times the least so far.
const DIVERGENCE: f64 = 4.0;
/// Above this cost of a chain, cuts are cheaper than rounds.
const MAX_ROUND_COST: usize = 10_000_000;
/// The rounds end once the spread is this share of the bound on what is left, or this share of the guess.
const FLAT: (f64, f64) = (1.0 / 64.0, 1e-12);

#[derive(Default)]
pub(crate) struct LongRun<V> {
    factors: Factors<V>,
    /// By node: its visits, or its share of the time in a bottom component.
    weights: Vec<V>,
    /// The values and then the gradients of `h`, and those of the average.
    bias: Vec<V>,
    average: Vec<V>,
    gains: Vec<V>,
    /// By node: the `e` of the corrections, and the gains that it leaves.
    totals: Vec<V>,
    uneven: Vec<V>,
    ranking: Ranking<V>,
}

fn is_bottom(chain: &Chain, block: &Block) -> bool {
    chain.row(block.nodes.start).last().is_some_and(|edge| edge.target() == GOAL)
}

/// A bound without rounding, for a threshold such as 0 or 1: an average lies between the gains of the nodes in
/// which a run can stay. If no edge outside the bottom components vanishes, those are just their nodes.
pub(super) fn extreme_gain(
    chain: &Chain,
    ranges: &[Interval<Rational>],
    sense: Sense,
) -> Result<Rational> {
    watch::tick(chain.edges.items().len())?;
    let nodes = |of_bottom| {
        chain
            .blocks
            .iter()
            .filter(move |it| is_bottom(chain, it) == of_bottom)
            .flat_map(|it| it.nodes.clone())
    };
    let exits = || {
        nodes(false).flat_map(|node| chain.row(node).iter().filter(move |it| it.target() != node))
    };
    let may_stay = exits().any(|edge| !ranges[edge.weight.index()].lo.is_positive());
    let may_fail = exits().map(|edge| edge.target()).chain(chain.starts()).any(|node| node == FAIL);
    let gains = nodes(true).chain(nodes(false).filter(|_| may_stay)).map(|node| chain.gains[node]);
    let gains =
        gains.chain(may_fail.then_some(WeightId::NOTHING)).map(|gain| &ranges[gain.index()]);
    let extreme = if sense == Sense::Upper {
        gains.map(|it| &it.hi).max()
    } else {
        gains.map(|it| &it.lo).min()
    };
    extreme.unwrap_or(&Rational::ZERO).copy()
}

impl<V: Lanes> LongRun<V> {
    #[inline(always)]
    pub(crate) fn guess(&self, imc: IntervalChain<V>) -> Guess<'_, V> {
        Guess::within(&self.average, imc.chain.len(), imc.axes())
    }

    /// Guesses the values at the centre, and the gradients along so many axes.
    pub(crate) fn solve(&mut self, imc: IntervalChain<V>, axes: usize) -> Result<()> {
        let (chain, nodes) = (imc.chain, imc.chain.len());
        chain.blocks.iter().try_for_each(|block| self.factors.factor(imc.at_centre(), block))?;
        self.factors.visits(imc.at_centre(), &mut self.weights)?;
        reset(&mut self.bias, (1 + imc.axes()) * nodes, V::zero())?;
        reset(&mut self.average, (1 + imc.axes()) * nodes, V::zero())?;
        for block in &chain.blocks {
            let is_bottom = is_bottom(chain, block);
            vectorized!(V, {
                for node in block.nodes.clone().filter(|_| is_bottom) {
                    self.weights[node] = (self.weights[node] * V::splat(DISCOUNT))
                        .guess_greater(V::splat(UNDERFLOW));
                    self.bias[node] = imc.weights.centres[chain.gains[node].index()];
                }
            });
            for part in 0..=axes {
                watch::tick(block.nodes.len())?;
                match is_bottom {
                    true => {
                        let (gains, weights) = (&mut self.bias[part * nodes..], &self.weights);
                        let average = balance(imc, (&mut self.factors, weights), block, gains)?;
                        self.average[part * nodes..][block.nodes.clone()].fill(average);
                    }
                    false => self.factors.solve(
                        imc.at_centre(),
                        block,
                        &mut self.average[part * nodes..],
                    )?,
                }
                if part == 0 && axes > 0 {
                    self.add_slopes(imc, block, is_bottom);
                }
            }
        }
        Ok(())
    }

    fn add_slopes(&mut self, imc: IntervalChain<V>, block: &Block, is_bottom: bool) {
        let nodes = imc.chain.len();
        let (values, gradients) =
            if is_bottom { &mut self.bias } else { &mut self.average }.split_at_mut(nodes);
        vectorized!(V, {
            for node in block.nodes.clone() {
                let gain = if is_bottom { imc.chain.gains[node] } else { WeightId::NOTHING };
                imc.local_slopes(
                    (node, gain),
                    values,
                    V::splat(1.0),
                    #[inline(always)]
                    |axis, term| {
                        gradients[axis * nodes + node] = gradients[axis * nodes + node] + term
                    },
                );
            }
        });
    }

    /// Leaves in `robust` a bound on each node's signed error of the guess. Returns the lanes in which it has.
    pub(crate) fn bound_errors(
        &mut self,
        imc: IntervalChain<V>,
        (residuals, robust): (&mut Residuals<V>, &mut RobustSolver<V>),
        sense: Sense,
        lanes: Mask,
    ) -> Result<Mask> {
        vectorized!(V, {
            let (average, bias) =
                (self.guess(imc), Guess::within(&self.bias, imc.chain.len(), imc.axes()));
            residuals.start(imc)?;
            for (block, node) in
                imc.chain.blocks.iter().flat_map(|it| it.nodes.clone().map(move |node| (it, node)))
            {
                watch::poll(node)?;
                let (edges, visits, expansion) =
                    (imc.chain.row(node), self.weights[node].abs(), &mut residuals.expansion);
                if !is_bottom(imc.chain, block) {
                    let parts =
                        expansion.expand(imc, average, node, (WeightId::NOTHING, edges), visits);
                    residuals.finish(node, parts, visits, sense.sign());
                    continue;
                }
                let row = (imc.chain.gains[node], &edges[..edges.len() - 1]);
                let (constant, rest) = expansion.expand(imc, bias, node, row, visits);
                let mut size = average.values[node].abs();
                for (linear, slope) in expansion.linear.iter_mut().zip(average.slopes(node)) {
                    (*linear, size) = (*linear - slope, size + slope.abs());
                }
                // The average is one more term of the residual, and is rounded as the others are.
                let rest = rest + size * V::splat(imc.weights.table.residual_rounding);
                residuals.finish(
                    node,
                    (constant - average.values[node], rest),
                    visits,
                    sense.sign(),
                );
            }
            self.gains.clear();
            reserve(&mut self.gains, imc.chain.len())?;
            self.gains.copy_from_slice(&residuals.gains[..imc.chain.len()]);
            self.total(imc, robust, None, lanes)
        })
    }

    /// Leaves in `robust` a bound on each node's signed value in the interval chain.
    pub(crate) fn bound_values(
        &mut self,
        imc: IntervalChain<V>,
        robust: &mut RobustSolver<V>,
        sense: Sense,
        lanes: Mask,
    ) -> Result<Mask> {
        vectorized!(V, {
            reset(&mut self.gains, imc.chain.len(), V::zero())?;
            for block in imc.chain.blocks.iter().filter(|block| is_bottom(imc.chain, block)) {
                let shift = self.shift(block, sense);
                for node in block.nodes.clone() {
                    let top = sense.signed_top(imc.weights.ranges[imc.chain.gains[node].index()]);
                    self.gains[node] = sum_above(top, shift.neg());
                }
            }
            self.total(imc, robust, Some(sense), lanes)
        })
    }

    /// A finite number near the signed average of a block. The rounds are more accurate without it.
    #[inline(always)]
    fn shift(&self, block: &Block, sense: Sense) -> V {
        let guess = self.average[block.nodes.start];
        V::splat(f64::INFINITY).if_above(guess.abs(), guess * V::splat(sense.sign()), V::zero())
    }

    /// With a sense, the gains of each bottom component lack its [shift](Self::shift).
    #[inline(always)]
    fn total(
        &mut self,
        imc: IntervalChain<V>,
        robust: &mut RobustSolver<V>,
        shifted: Option<Sense>,
        mut lanes: Mask,
    ) -> Result<Mask> {
        robust.start(&imc.problem(&[], lanes))?;
        let tolerance = if shifted.is_some() { 0.0 } else { imc.problem(&[], lanes).tolerance };
        let affords_rounds = imc.chain.cost() <= MAX_ROUND_COST;
        for block in &imc.chain.blocks {
            if !is_bottom(imc.chain, block) {
                let problem = Problem { tolerance, ..imc.problem(&self.gains, lanes) };
                lanes = robust.solve_block::<false>(&problem, block)?;
                continue;
            }
            let (mut bound, uneven) = self.correct(imc, block, lanes)?;
            if uneven != 0 && affords_rounds {
                bound = self.flatten((imc, tolerance), robust, block, uneven)?.tighter_upper(bound);
            }
            if let Some(sense) = shifted {
                bound = sum_above(bound, self.shift(block, sense));
            }
            robust.values[block.nodes.clone()].fill(bound);
        }
        Ok(lanes)
    }

    /// The largest of a block's gains, their spread, and the lanes in which that is worth more work.
    #[inline(always)]
    fn survey(&self, gains: &[V], block: &Block) -> (V, V, Mask) {
        let (mut top, mut bottom) = (gains[block.nodes.start], gains[block.nodes.start]);
        for &gain in &gains[block.nodes.clone()] {
            (top, bottom) = (top.greater(gain), bottom.guess_lesser(gain));
        }
        let guess = self.average[block.nodes.start].abs().guess_greater(V::zero());
        let enough = top.abs() * V::splat(FLAT.0) + guess * V::splat(FLAT.1);
        (top, top - bottom, (top - bottom).above(enough) | !top.finite())
    }

    /// A bound on the average of the gains in each recurrent class of a bottom component, and those of the
    /// `open` lanes in which it may be loose.
    #[inline(always)]
    fn correct(
        &mut self,
        imc: IntervalChain<V>,
        block: &Block,
        mut open: Mask,
    ) -> Result<(V, Mask)> {
        let (nodes, infinity) = (block.nodes.clone(), V::splat(f64::INFINITY));
        let (mut best, mut least, mut loose) = (infinity, infinity, open);
        reserve(&mut self.totals, imc.chain.len())?;
        reserve(&mut self.uneven, imc.chain.len())?;
        self.ranking.make_room(imc.chain.longest_row)?;
        self.totals[nodes.clone()].fill(V::zero());
        self.uneven[nodes.clone()].copy_from_slice(&self.gains[nodes.clone()]);
        for _ in 0..CORRECTIONS {
            let (top, spread, is_uneven) = self.survey(&self.uneven, block);
            best = V::indicator(open).if_positive(top.tighter_upper(best), best);
            (loose, least) = (loose & (is_uneven | !open), spread.guess_lesser(least));
            open &= is_uneven & (least * V::splat(DIVERGENCE)).above(spread);
            if open == 0 {
                break;
            }
            watch::tick(imc.chain.fill + 8 * nodes.len())?;
            balance(imc, (&mut self.factors, &self.weights), block, &mut self.uneven)?;
            for node in nodes.clone() {
                self.totals[node] = self.totals[node] + self.uneven[node];
            }
            for node in nodes.clone() {
                let (own, row) =
                    (self.totals[node], imc.problem(&[], open).row(node, &self.totals));
                let gain = row.maximize(self.gains[node], own, &mut self.ranking, |_, _| {});
                // That has taken `δ` times the node's own off, for the edge to the end.
                self.uneven[node] = sum_above(gain, own * V::splat(DISCOUNT));
            }
        }
        Ok((best, loose))
    }

    /// Such a bound from the rounds, or infinity in the lanes that are not `open`.
    #[inline(always)]
    fn flatten(
        &mut self,
        (imc, tolerance): (IntervalChain<V>, f64),
        robust: &mut RobustSolver<V>,
        block: &Block,
        mut open: Mask,
    ) -> Result<V> {
        let mut best = V::splat(f64::INFINITY);
        for round in 0..=ROUNDS {
            let (top, _, is_uneven) = self.survey(&self.gains, block);
            best = V::indicator(open).if_positive(top.tighter_upper(best), best);
            open &= is_uneven;
            if open == 0 || round == ROUNDS {
                break;
            }
            let problem = Problem { tolerance, ..imc.problem(&self.gains, open) };
            open &= robust.solve_block::<false>(&problem, block)?;
            for node in block.nodes.clone() {
                self.gains[node] = sum_above(robust.values[node] * V::splat(DISCOUNT), V::zero());
            }
        }
        Ok(best)
    }
}

/// Turns the gains of a bottom component into the totals of their excess over their average, at the centre.
/// Returns that average. The weights are the shares of the time.
fn balance<V: Lanes>(
    imc: IntervalChain<V>,
    (factors, weights): (&mut Factors<V>, &[V]),
    block: &Block,
    gains: &mut [V],
) -> Result<V> {
    vectorized!(V, {
        let (weights, nodes) = (&weights[block.nodes.clone()], block.nodes.clone());
        let rough = take_mean(weights, &mut gains[nodes.clone()]);
        factors.solve(imc.at_centre(), block, gains)?;
        Ok(rough + take_mean(weights, &mut gains[nodes]) * V::splat(DISCOUNT))
    })
}

/// Subtracts the mean, and returns it.
#[inline(always)]
fn take_mean<V: Lanes>(weights: &[V], values: &mut [V]) -> V {
    let (mut total, mut mass) = (V::zero(), V::zero());
    for (&weight, &value) in weights.iter().zip(&*values) {
        (total, mass) = (total + weight * value, mass + weight);
    }
    let mean = total / mass;
    for value in values {
        *value = *value - mean;
    }
    mean
}

#[inline(always)]
fn sum_above<V: Lanes>(a: V, b: V) -> V {
    let sum = a + b;
    sum + (sum.abs() * V::splat(allowance(2)) + V::splat(UNDERFLOW))
}
