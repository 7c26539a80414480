//! What a step has beyond its rows where a scheduler decides. The best choice for a sum of rewards is not
//! that for each of them, so each step adds its gains. Then each state takes the best of its choices.

use super::layers::Order;
use crate::error::Result;
use crate::estimate::chain::{Edge, WeightId};
use crate::estimate::interval_chain::IntervalChain;
use crate::estimate::lanes::{Lanes, UNDERFLOW, allowance, vectorized};
use crate::number::Interval;
use crate::watch;

/// Adds the gain of each of `nodes` to its numbers in `layer`.
pub(super) fn earn<V: Lanes>(
    imc: IntervalChain<V>,
    order: Order,
    nodes: impl Iterator<Item = usize>,
    layer: &mut [V],
) {
    vectorized!(V, {
        let (weights, axes) = (imc.weights, imc.axes());
        for node in nodes.filter(|&node| imc.chain.gains[node] != WeightId::NOTHING) {
            let gain = imc.chain.gains[node];
            if let Order::First(sense) = order {
                let sum = layer[node] + sense.signed_top(weights.ranges[gain.index()]);
                layer[node] = sum + (sum.abs() * V::splat(allowance(2)) + V::splat(UNDERFLOW));
                continue;
            }
            let own = &mut layer[node * (axes + 2)..][..axes + 2];
            own[0] = own[0] + weights.centres[gain.index()];
            let (mut error, mut size) = (own[axes + 1] + weights.rests[gain.index()], own[0].abs());
            for (&axis, parabola) in weights.parabolas(gain) {
                let slope = &mut own[1 + axis as usize];
                *slope = *slope + parabola.linear;
                (error, size) = (error + parabola.square.abs(), size + slope.abs());
            }
            // A coefficient has taken one addition, and a term of the error one for each axis and 3 more.
            own[axes + 1] = error + (size + error) * V::splat(allowance(axes + 4));
        }
    })
}

/// Gives each of `nodes` the numbers of its best choice, which has taken its step.
///
/// The best of several bounds is a bound on the best value. With guesses, the best value is no worse than
/// that of the choice whose guess is taken, and no better than the guess and the error of any other.
pub(super) fn decide<V: Lanes>(
    imc: IntervalChain<V>,
    order: Order,
    nodes: &[u32],
    layer: &mut [V],
    shares: &mut [V],
) -> Result<()> {
    vectorized!(V, {
        let (axes, sign) = (imc.axes(), V::splat(imc.chain.favours.map_or(1.0, |it| it.sign())));
        for node in nodes.iter().map(|&node| node as usize) {
            watch::poll(node)?;
            let choices = imc.chain.row(node);
            if let Order::First(sense) = order {
                let mut best = layer[choices[0].target()];
                for edge in &choices[1..] {
                    let next = layer[edge.target()];
                    best = if imc.chain.opposes(sense) {
                        best.lesser(next)
                    } else {
                        best.greater(next)
                    };
                }
                layer[node] = best;
                continue;
            }
            // The nodes of choices come after those of states.
            let (own, later) = layer[node * (axes + 2)..].split_at_mut(axes + 2);
            let numbers =
                |edge: &Edge| &later[(edge.target() - node - 1) * (axes + 2)..][..axes + 2];
            own.copy_from_slice(numbers(&choices[0]));
            for choice in choices[1..].iter().map(numbers) {
                let lead = sign * (choice[0] - own[0]);
                for (number, &other) in own.iter_mut().zip(choice) {
                    *number = lead.if_positive(other, *number);
                }
            }
            for choice in choices.iter().map(numbers) {
                let (rise, mut tilt) = (sign * (choice[0] - own[0]), V::zero());
                for axis in 1..=axes {
                    tilt = tilt + (choice[axis] - own[axis]).abs();
                }
                // A difference takes an addition for each axis, and 3 more.
                let rounding =
                    (rise.abs() + tilt + choice[axes + 1]) * V::splat(allowance(axes + 4));
                own[axes + 1] = own[axes + 1].greater(choice[axes + 1] + (rise + tilt) + rounding);
                for (axis, share) in shares.iter_mut().enumerate() {
                    *share = *share
                        + (rise + tilt)
                            .if_positive((choice[1 + axis] - own[1 + axis]).abs(), V::zero());
                }
            }
        }
        Ok(())
    })
}

/// The ranges of an interval chain whose scheduler prefers the successors with the least bounds in `layer`.
/// It is a scheduler like any other, though it changes from step to step.
pub(super) fn opposed_ranges<V: Lanes>(
    imc: IntervalChain<V>,
    nodes: impl Iterator<Item = usize>,
    layer: &[V],
    ranges: &mut Vec<Interval<V>>,
) -> Result<()> {
    ranges.clear();
    watch::List::try_extend(ranges, imc.weights.ranges.iter().copied())?;
    for row in
        nodes.map(|node| imc.chain.row(node)).filter(|row| imc.weights.table.has_intervals(row))
    {
        let mut row = watch::copy_of(row)?;
        for lane in 0..V::COUNT {
            let value = |edge: &Edge| layer[edge.target()].lanes()[lane];
            row.sort_unstable_by(|a, b| {
                value(a).total_cmp(&value(b)).then(a.weight.cmp(&b.weight))
            });
            let range = |id: WeightId| {
                let Interval { lo, hi } = &imc.weights.ranges[id.index()];
                Interval { lo: lo.lanes()[lane], hi: hi.lanes()[lane] }
            };
            for (edge, share) in row.iter().zip(imc.weights.table.fill_in_order(&row, range)?) {
                let range = &mut ranges[edge.weight.index()];
                (range.lo.lanes_mut()[lane], range.hi.lanes_mut()[lane]) = (share.lo, share.hi);
            }
        }
    }
    Ok(())
}
