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
use super::words::Words;
use crate::certificate::chain::{Link, Row, Shape};
use crate::certificate::exact::work_on;
use crate::certificate::{Checked, Fraction, Room, Sides, fraction, reject};
use crate::model::Kind;
use crate::watch::{Gather, List, filled};

/// The most steps that a time may take on average.
const MAX_MEAN: u32 = 1 << 20;

pub(super) type Layer = Vec<Limit>;
/// By node: an affine function.
pub(super) type Sums = Vec<Vec<BigInt>>;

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

pub(super) struct Stage<'a> {
    pub(super) judge: &'a Judge<'a>,
    /// Of the steps, if they are uniformised.
    rate: Option<Fraction>,
    /// Whether marked nodes keep their limits.
    is_window: bool,
}

impl Stage<'_> {
    fn run(&self, layer: Layer, length: &Fraction) -> Checked<Layer> {
        match &self.rate {
            _ if !length.is_positive() => Ok(layer),
            Some(rate) => self.mixture(layer, &(rate * length)),
            None => {
                Ok(self.walk(layer, (length.to_integer().to_u64().unwrap_or(u64::MAX), &[]))?.0)
            }
        }
    }

    /// The layer after so many steps. And the sum of the layers from the given one on, each times its share.
    fn walk(&self, mut layer: Layer, (steps, shares): (u64, &[BigInt])) -> Checked<(Layer, Sums)> {
        let (grid, mut room) = (self.judge.grid, self.judge.frame.chain.room);
        room.take((layer.len() * (1 + grid.axes.len())) as u64, 2 * grid.denominator.bits())?;
        if let Some(mut words) = Words::new(self)?
            && let Some(walked) = words.walk(&layer, (steps, shares))?
        {
            return Ok(walked);
        }
        let mut sums = filled(vec![BigInt::ZERO; 1 + grid.axes.len()], layer.len())?;
        for step in 0..=steps {
            if step > 0 {
                layer = self.step(&layer)?;
            }
            let Some(share) = shares.get(step as usize).filter(|it| !it.is_zero()) else {
                continue;
            };
            for (sum, limit) in sums.iter_mut().zip(&layer) {
                let Some(function) = limit.function() else { return reject("a step has no limit") };
                sum.iter_mut().zip(function).for_each(|(sum, part)| *sum += part * share);
            }
        }
        Ok((layer, sums))
    }

    /// Whether the node keeps its value.
    pub(super) fn is_fixed(&self, row: &Row) -> bool {
        row.links.is_empty() || self.is_window && row.is_marked
    }

    fn step(&self, next: &[Limit]) -> Checked<Layer> {
        let is_fixed = |row: &Row| self.is_fixed(row);
        each_node(self.judge, is_fixed, |node, row| match is_fixed(row) {
            true => Ok(next[node].clone()),
            false => Ok(self.judge.suggested(Turn { row, links: &row.links, node: None, next })?.0),
        })
    }

    fn mixture(&self, layer: Layer, mean: &Fraction) -> Checked<Layer> {
        let (unit, width) = (&self.judge.grid.denominator, 1 + self.judge.grid.axes.len());
        let highest = |layer: &[Limit]| {
            layer.iter().try_fold(BigInt::ZERO, |most, limit| Some(most.max(limit.span()?.1)))
        };
        // No step adds more.
        let earns = matches!(self.judge.gain, Gain::Reward);
        let gain = if earns { highest(&self.step(&layer)?) } else { Some(BigInt::ZERO) };
        let Some((first, gain)) = highest(&layer).zip(gain) else {
            return reject("a step has no limit");
        };
        // The weights lack so much of their total, and of their mean.
        let weights = poisson(mean, unit, self.judge.frame.chain.room)?;
        let (mut mass, mut moment) = (unit.clone(), (mean * unit).ceil().to_integer());
        for (steps, weight) in weights.iter().enumerate() {
            (mass, moment) = (mass - weight, moment - weight * steps);
        }
        let (mut layer, sums) =
            self.walk(layer, (weights.len().saturating_sub(1) as u64, &weights))?;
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
    // `mean^k / k!`, scaled so that the largest is `peak`: rounded down for each, and up for their total.
    let (peak, mode) = (unit << 32_u8, mean.to_integer().to_usize().unwrap_or(usize::MAX));
    let mut times = |[lo, hi]: &[BigInt; 2], above: &BigInt, below: &BigInt| {
        work_on(peak.bits())?;
        memory.take(1, peak.bits())?;
        Checked::Ok([(lo * above).div_floor(below), (hi * above).div_ceil(below)])
    };
    let (mut weights, mut total) = (vec![peak.clone()], peak.clone());
    let [mut earlier, mut later] = [(); 2].map(|()| [peak.clone(), peak.clone()]);
    for k in (1..=mode).rev() {
        earlier = times(&earlier, &(mean.denom() * k), mean.numer())?;
        weights.try_push(earlier[0].clone())?;
        total += &earlier[1];
    }
    weights.reverse();
    loop {
        later = times(&later, mean.numer(), &(mean.denom() * weights.len()))?;
        if &later[1] * unit <= total {
            break;
        }
        weights.try_push(later[0].clone())?;
        total += &later[1];
    }
    // From that term on, which is past the mean, they fall at least as fast as the next one does.
    let fall = mean.denom() * (weights.len() + 1);
    total += (&later[1] * &fall).div_ceil(&(&fall - mean.numer()));
    for weight in &mut weights {
        work_on(total.bits())?;
        *weight = &*weight * unit / &total;
    }
    weights.truncate(weights.iter().rposition(|weight| weight > ZERO).map_or(0, |last| last + 1));
    Ok(weights)
}
