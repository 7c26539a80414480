//! Limits after a number of steps, or a time. The checker derives each layer of limits from the one
//! before, so the file needs none of them.
//!
//! A value after a step is `(gain + sum_t w_t x_t) / sum_t w_t`, so a limit that passes the inequality
//! of [the rule](super::judge) against the earlier layer bounds it. Rates are uniformised. A time is then
//! a Poisson mixture of steps, whose weights are rounded down. What they lack counts with the largest signed
//! value that any node can have after so many steps.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::Given;
use super::frame::Frame;
use super::judge::{Gain, Judge, Turn};
use super::limit::{Limit, ZERO};
use crate::certificate::chain::{Link, Row, Shape};
use crate::certificate::exact::work_on;
use crate::certificate::{Checked, Fraction, Room, Sides, fraction, reject};
use crate::model::Kind;
use crate::watch::{Gather, List, filled};

/// The most steps that a time may take on average.
const MAX_MEAN: u32 = 1 << 20;

type Layer = Vec<Limit>;

/// `judge` is that of the unbounded question, and `given` serves a window without an end.
pub(super) fn limits(judge: &Judge, sides: &Sides, given: &[Given]) -> Checked<Layer> {
    let (chain, zero) = (judge.frame.chain, Limit::constant(BigInt::ZERO));
    let (from, length) = match &chain.measure.kind {
        Kind::Window { from, length } => {
            (from.as_ref().map(fraction), length.as_ref().map(fraction))
        }
        Kind::Cumulative(time) | Kind::Instant(time) => (None, Some(fraction(time))),
        _ => return reject("the property has no horizon"),
    };
    let mut layer = match (&chain.measure.kind, &length) {
        (_, None) => judge.complete(given)?.list,
        (Kind::Instant(_), _) => each_node(
            judge,
            |_| false,
            |_, row| {
                let links = &[Link { target: 0, weight: row.pace }];
                let turn = Turn { row, links, node: None, next: std::slice::from_ref(&zero) };
                Ok(judge.suggested(turn)?.0)
            },
        )?,
        _ => judge.frame.rows.iter().map(|row| judge.end(row).unwrap_or(&zero).clone()).gather()?,
    };
    let longest = from.iter().chain(&length).max().filter(|time| time.is_positive());
    let rate =
        longest.filter(|_| chain.measure.is_continuous).map(|time| fastest(judge.frame, time));
    let rate = rate.transpose()?;
    let uniform = rate.as_ref().map(|rate| chain.uniformised(rate)).transpose()?;
    let frame = uniform.as_ref().map(|it| Frame::new(it, sides, judge.grid.is_fine)).transpose()?;
    let gain = if matches!(chain.measure.kind, Kind::Cumulative(_)) {
        Gain::Reward
    } else {
        Gain::Nothing
    };
    let judge = &Judge { frame: frame.as_ref().unwrap_or(judge.frame), gain, ..judge.clone() };
    let mut stage = Stage { judge, rate, is_window: true };
    if let Some(length) = length {
        layer = stage.run(layer, &length)?;
    }
    stage.is_window = false;
    let Some(from) = from else { return Ok(layer) };
    // A run that meets a target before the window has left the open states. Its last step may.
    let last = Fraction::from(BigInt::from(!chain.measure.is_continuous));
    layer = stage.run(layer, &last)?;
    for (limit, _) in layer.iter_mut().zip(&chain.rows).filter(|it| it.1.shape == Shape::Goal) {
        *limit = zero.clone();
    }
    stage.run(layer, &(from - last))
}

/// A rate that no node's exits exceed together, and whose product with `time` is a positive integer.
fn fastest(frame: &Frame, time: &Fraction) -> Checked<Fraction> {
    let mut most = BigInt::one();
    for (node, row) in frame.rows.iter().enumerate() {
        let (exits, pace) =
            (row.links.iter().filter(|it| it.target != node), &frame.weights[row.pace].lo);
        if !pace.is_positive() {
            return reject("a rate may have no bound");
        }
        work_on(pace.bits())?;
        let sum: BigInt = exits.map(|link| &frame.weights[link.weight].hi).sum();
        most = most.max((sum * time.numer()).div_ceil(&(pace * time.denom())));
    }
    if most > MAX_MEAN.into() {
        reject("its time takes too many steps")
    } else {
        Ok(Fraction::from(most) / time)
    }
}

/// A layer. A choice takes no time, so it gets its limit from that layer, unless it `is_fixed`.
fn each_node(
    judge: &Judge,
    is_fixed: impl Fn(&Row) -> bool,
    limit: impl Fn(usize, &Row) -> Checked<Limit>,
) -> Checked<Layer> {
    let (rows, mut layer, mut room) = (judge.frame.rows, Vec::new(), judge.frame.chain.room);
    let is_chosen = |row: &Row| row.shape == Shape::Choice && !is_fixed(row);
    for (node, row) in rows.iter().enumerate() {
        room.take(2 + judge.grid.axes.len() as u64, judge.grid.denominator.bits())?;
        layer.try_push(if is_chosen(row) { Limit::Unbounded } else { limit(node, row)? })?;
    }
    for (node, row) in rows.iter().enumerate().filter(|it| is_chosen(it.1)) {
        layer[node] = judge.chosen(row, &layer);
    }
    Ok(layer)
}

struct Stage<'a> {
    judge: &'a Judge<'a>,
    /// Of the steps, if they are uniformised.
    rate: Option<Fraction>,
    /// Whether marked nodes keep their limits.
    is_window: bool,
}

impl Stage<'_> {
    fn run(&self, mut layer: Layer, length: &Fraction) -> Checked<Layer> {
        match &self.rate {
            Some(rate) if length.is_positive() => return self.mixture(layer, &(rate * length)),
            Some(_) => {}
            None => {
                for _ in 0..length.to_integer().to_u64().unwrap_or(u64::MAX) {
                    layer = self.step(&layer)?;
                }
            }
        }
        Ok(layer)
    }

    /// Whether the node keeps its value.
    fn is_fixed(&self, row: &Row) -> bool {
        row.links.is_empty() || self.is_window && row.is_marked
    }

    fn step(&self, next: &[Limit]) -> Checked<Layer> {
        let is_fixed = |row: &Row| self.is_fixed(row);
        each_node(self.judge, is_fixed, |node, row| match is_fixed(row) {
            true => Ok(next[node].clone()),
            false => Ok(self.judge.suggested(Turn { row, links: &row.links, node: None, next })?.0),
        })
    }

    fn mixture(&self, mut layer: Layer, mean: &Fraction) -> Checked<Layer> {
        let (unit, width) = (&self.judge.grid.denominator, 1 + self.judge.grid.axes.len());
        let highest = |layer: &[Limit]| {
            layer.iter().try_fold(BigInt::ZERO, |most, limit| Some(most.max(limit.span()?.1)))
        };
        self.judge.frame.chain.room.clone().take((layer.len() * width) as u64, 2 * unit.bits())?;
        let (mut sums, first) = (filled(vec![BigInt::ZERO; width], layer.len())?, highest(&layer));
        // No step adds more. The weights lack so much of their total, and of their mean.
        let earns = matches!(self.judge.gain, Gain::Reward);
        let gain = if earns { highest(&self.step(&layer)?) } else { Some(BigInt::ZERO) };
        let (mut mass, mut moment) = (unit.clone(), (mean * unit).ceil().to_integer());
        for (steps, weight) in poisson(mean, unit, self.judge.frame.chain.room)?.iter().enumerate()
        {
            if steps > 0 {
                layer = self.step(&layer)?;
            }
            (mass, moment) = (mass - weight, moment - weight * steps);
            for (sum, limit) in sums.iter_mut().zip(&layer).filter(|_| !weight.is_zero()) {
                let Some(function) = limit.function() else { return reject("a step has no limit") };
                sum.iter_mut().zip(function).for_each(|(sum, part)| *sum += part * weight);
            }
        }
        let Some((first, gain)) = first.zip(gain) else { return reject("a step has no limit") };
        let offset = (mass * first + moment * gain).div_ceil(unit) + width;
        let guess = |sum: Vec<BigInt>| sum.iter().map(|part| part.div_floor(unit)).collect();
        let nodes = layer.iter_mut().zip(sums).zip(self.judge.frame.rows);
        for ((limit, sum), _) in nodes.filter(|it| !self.is_fixed(it.1)) {
            *limit = Limit::Finite { offset: offset.clone(), guess: guess(sum) };
        }
        Ok(layer)
    }
}

/// The Poisson probabilities of 0, 1 and so on, in steps of `1 / unit`, and none too large.
fn poisson(mean: &Fraction, unit: &BigInt, mut memory: Room) -> Checked<Vec<BigInt>> {
    // `mean^k / k!` in those steps: rounded up for their total, and down for each.
    let next = |term: &BigInt, k: usize| (term * mean.numer()).div_mod_floor(&(mean.denom() * k));
    let (mut term, mut total, mut count) = (unit << 32_u8, BigInt::ZERO, 0_usize);
    let room = |count: usize| mean.denom() * (count + 1) - mean.numer();
    while !room(count).is_positive() || &term * unit > total {
        work_on(term.bits())?;
        memory.take(1, unit.bits())?;
        (total, count) = (total + &term, count + 1);
        term = next(&term, count).0 + 1_u8;
    }
    // The other terms fall at least as fast as the next one does.
    total += (term * mean.denom() * (count + 1)).div_ceil(&room(count));
    let (mut term, mut weights) = (unit << 32_u8, Vec::new());
    for k in 1..=count {
        work_on(total.bits())?;
        weights.try_push(&term * unit / &total)?;
        term = next(&term, k).0;
    }
    weights.truncate(weights.iter().rposition(|weight| weight > ZERO).map_or(0, |last| last + 1));
    Ok(weights)
}
