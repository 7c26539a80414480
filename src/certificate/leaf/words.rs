//! The steps of a horizon in machine words, as long integers take many times as long.
//!
//! The weights of a distribution sum to 1. So with the guess `g` of its first link, the signed value after a step is
//! at most
//!
//! ```text
//! g + [ signed gain + sum_t w_t (guess_t - g) ] + sum_t w_t offset_t
//! ```
//!
//! The bracket is multiplied out in `d`. Its constant and its terms in the axes are added to `g`, for the new guess.
//! Its other terms, the last sum and all that a rounding drops go into the new offset, each at its largest.
//!
//! Every operation is checked, or has operands of half its width. `None` tells that a number does not fit, or that a
//! row has another shape. Then [`horizon`](super::horizon) takes the steps itself.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::horizon::{Layer, Stage, Sums};
use super::judge::Gain;
use super::limit::Limit;
use crate::certificate::chain::{Row, Shape};
use crate::certificate::polynomial::raise;
use crate::certificate::{Checked, Enclosure, Powers};
use crate::watch::{self, Gather, Grow, IndexSet, List, filled};

/// The bits of a chance below its point, and the most of a grid.
const POINT: u32 = 60;
const ONE: i64 = 1 << POINT;

/// An enclosure times a factor, rounded to integers.
struct Weight {
    /// For each term and each part of a guess: that part, the monomial of their product, and the term's coefficient.
    products: Vec<(usize, usize, i64)>,
    /// By how much the terms may be off. Without axes there are none, and it is `hi`, which only a gain uses.
    rest: i64,
    lo: i64,
    hi: i64,
}

impl Weight {
    fn new(
        Enclosure { terms, rest, lo, hi, one }: &Enclosure,
        factor: &BigInt,
        (axes, monomials): (&[usize], &mut IndexSet<Powers>),
    ) -> Option<Self> {
        let [lo, hi] = if factor.is_positive() { [lo, hi] } else { [hi, lo] }.map(|it| it * factor);
        let (lo, hi) = (lo.div_floor(one).to_i64()?, hi.div_ceil(one).to_i64()?);
        if axes.is_empty() {
            return Some(Self { products: Vec::new(), rest: hi, lo, hi });
        }
        let (mut products, mut rest) = (Vec::new(), (rest * factor.abs()).div_ceil(one));
        for (powers, n) in terms {
            let (coefficient, dropped) = (n * factor).div_mod_floor(one);
            rest += u8::from(!dropped.is_zero());
            for part in 0..=axes.len() {
                let mut product = powers.clone();
                part.checked_sub(1).inspect(|&at| raise(&mut product, (axes[at] as u32, 1)));
                products.push((part, monomials.insert_full(product).0, coefficient.to_i64()?));
            }
        }
        Some(Self { products, rest: rest.to_i64()?, lo, hi })
    }

    /// Adds its terms times an affine function to the bracket, and the most that those lack to `spare`.
    fn add_to(&self, bracket: &mut [i128], spare: &mut i128, function: &[i64]) -> Option<()> {
        for &(part, monomial, coefficient) in &self.products {
            add(&mut bracket[monomial], coefficient, function[part])?;
        }
        function.iter().try_for_each(|part| add(spare, self.rest, part.checked_abs()?))
    }
}

fn add(sum: &mut i128, a: i64, b: i64) -> Option<()> {
    sum.checked_add(i128::from(a) * i128::from(b)).map(|new| *sum = new)
}

/// Of a limit: its value at the centre, and by how much it can differ from that.
fn extent(limit: &[i64]) -> (i128, i128) {
    let swing = limit[2..].iter().map(|&slope| i128::from(slope).abs());
    (i128::from(limit[0]) + i128::from(limit[1]), swing.sum())
}

/// A limit is `width` words: its offset, and its guess at the centre and by axis. Without axes, each guess is 0.
pub(super) struct Words<'a> {
    stage: &'a Stage<'a>,
    width: usize,
    /// By weight of the frame: as a chance, and as a signed gain in steps of the grid.
    weights: Vec<[Option<Weight>; 2]>,
    /// By monomial: whether all its exponents are even. The first is 1, and the axes follow.
    is_even: Vec<bool>,
    /// By monomial. All are 0 between two rows.
    bracket: Vec<i128>,
    /// By link: its offset, and the ends of its weight.
    links: Vec<[i64; 3]>,
}

impl<'a> Words<'a> {
    /// Only on a grid of a power of 2, as another one may be there to keep a tie exact.
    pub(super) fn new(stage: &'a Stage<'a>) -> Checked<Option<Self>> {
        let (frame, grid) = (stage.judge.frame, stage.judge.grid);
        let is_chance = |row: &Row| row.shape == Shape::Distribution || stage.is_fixed(row);
        let is_choice = |row: &Row| {
            row.shape == Shape::Choice
                && row.links.iter().all(|it| is_chance(&frame.rows[it.target]))
        };
        let linear = grid.axes.iter().map(|&axis| Powers::from_elem((axis as u32, 1), 1));
        let mut monomials = IndexSet::from_iter([Powers::new()].into_iter().chain(linear));
        let (mut weights, mut room, width) = (Vec::new(), frame.chain.room, 2 + grid.axes.len());
        let terms: usize = frame.weights.iter().map(|weight| 1 + weight.terms.len()).sum();
        let size = (3 * (frame.rows.len() + terms)).saturating_mul(width) as u64;
        if !grid.denominator.to_i64().is_some_and(|it| it <= ONE && it.count_ones() == 1)
            || monomials.len() <= grid.axes.len()
            || !frame.rows.iter().all(|row| is_chance(row) || is_choice(row))
            || room.fit(size, 0).is_err()
        {
            return Ok(None);
        }
        room.take(size, 0)?;
        for weight in &frame.weights {
            monomials.room_for(weight.terms.len() * width)?;
            watch::tick(weight.terms.len() * weight.one.bits() as usize)?;
            let times = |factor| Weight::new(weight, &factor, (&grid.axes, &mut monomials));
            weights.try_push([ONE.into(), stage.judge.unit()].map(times))?;
        }
        let is_even = monomials.iter().map(|it| it.iter().all(|it| it.1 % 2 == 0)).gather()?;
        let bracket = filled(0, is_even.len())?;
        Ok(Some(Self { stage, width, weights, is_even, bracket, links: Vec::new() }))
    }

    /// As [`Stage::walk`].
    pub(super) fn walk(
        &mut self,
        first: &[Limit],
        (steps, shares): (u64, &[BigInt]),
    ) -> Checked<Option<(Layer, Sums)>> {
        let (mut layer, width) = (Vec::new(), self.width);
        for limit in first {
            let Some(words) = self.words(limit) else { return Ok(None) };
            layer.try_extend(words)?;
        }
        let (mut next, mut sums) = (watch::copy_of(&layer)?, filled(0, layer.len())?);
        for step in 0..=steps {
            std::mem::swap(&mut layer, &mut next);
            if step > 0 && !self.step(&next, &mut layer)? {
                return Ok(None);
            }
            let mut parts = sums.iter_mut().zip(&layer);
            if let Some(share) = shares.get(step as usize).filter(|it| !it.is_zero())
                && !share.to_i64().is_some_and(|it| parts.all(|(a, &b)| add(a, it, b).is_some()))
            {
                return Ok(None);
            }
        }
        let limit = |words: &[i64]| Limit::Finite {
            offset: words[0].into(),
            guess: words[1..].iter().filter(|_| width > 2).map(|&it| it.into()).collect(),
        };
        let function = |sum: &[i128]| {
            let slopes = sum[2..].iter().map(|&it| it.into());
            [BigInt::from(sum[0]) + sum[1]].into_iter().chain(slopes).collect()
        };
        Ok(Some((
            layer.chunks(width).map(limit).gather()?,
            sums.chunks(width).map(function).gather()?,
        )))
    }

    fn words(&self, limit: &Limit) -> Option<Vec<i64>> {
        let (offset, guess) = limit.parts()?;
        let parts = if self.width == 2 {
            limit.function()?
        } else {
            [std::slice::from_ref(offset), guess].concat()
        };
        (0..self.width).map(|at| parts.get(at).map_or(Some(0), BigInt::to_i64)).collect()
    }

    /// Tells whether all has fitted. The fixed nodes have their limits in both layers.
    fn step(&mut self, next: &[i64], layer: &mut [i64]) -> Checked<bool> {
        let (stage, width) = (self.stage, self.width);
        let (top, mut own) = (self.words(&stage.judge.top), vec![0; width]);
        watch::tick(layer.len())?;
        // A choice takes no time, so it comes after the nodes that it links to.
        for is_choice in [false, true] {
            let is_due =
                |row: &Row| (row.shape == Shape::Choice) == is_choice && !stage.is_fixed(row);
            for (node, row) in stage.judge.frame.rows.iter().enumerate().filter(|it| is_due(it.1)) {
                let work = if is_choice {
                    self.choose(row, layer, &mut own)
                } else {
                    self.advance(row, next, &mut own)
                };
                let Some(work) = work else { return Ok(false) };
                let (centre, swing) = extent(&own);
                let best = top.as_ref().filter(|top| centre - swing >= extent(top).0);
                layer[node * width..][..width].copy_from_slice(best.unwrap_or(&own));
                watch::tick(work)?;
            }
        }
        Ok(true)
    }

    /// Leaves the limit of a distribution in `own`, and returns the work.
    fn advance(&mut self, row: &Row, next: &[i64], own: &mut [i64]) -> Option<usize> {
        let Self { stage, width, weights, is_even, bracket, links } = self;
        let limit = |node: usize| &next[node * *width..][..*width];
        let (first, mut spare, rise) = (&limit(row.links[0].target)[1..], 0, &mut own[1..]);
        links.clear();
        for link in &row.links {
            let (weight, other) = (weights[link.weight][0].as_ref()?, limit(link.target));
            links.push([other[0], weight.lo, weight.hi]);
            for (at, part) in rise.iter_mut().enumerate() {
                *part = other[1 + at].checked_sub(first[at])?;
            }
            if rise.iter().any(|&part| part != 0) {
                weight.add_to(bracket, &mut spare, rise)?;
            }
        }
        let gain = matches!(stage.judge.gain, Gain::Reward).then(|| &weights[row.gain][1]);
        if let Some(gain) = gain {
            rise.fill(0);
            rise[0] = ONE;
            gain.as_ref()?.add_to(bracket, &mut spare, rise)?;
        }
        for (at, part) in rise.iter_mut().enumerate() {
            let sum = std::mem::take(&mut bracket[at]);
            *part = first[at].checked_add((sum >> POINT).try_into().ok()?)?;
            spare = spare.checked_add(sum & i128::from(ONE - 1))?;
        }
        let (all, mut work) =
            (row.links.iter().map(|link| &weights[link.weight][0]), *width * links.len());
        for &(_, monomial, _) in all.chain(gain).flatten().flat_map(|it| &it.products) {
            let sum = std::mem::take(&mut bracket[monomial]);
            spare = spare.checked_add(if is_even[monomial] {
                sum.max(0)
            } else {
                sum.checked_abs()?
            })?;
            work += 2;
        }
        // The last sum is `pivot + sum_t w_t (offset_t - pivot)`, for any pivot.
        links.sort_unstable_by(|a, b| b[0].cmp(&a[0]));
        let mut mass: i128 = links.iter().map(|it| i128::from(it[1])).sum();
        let fills = |&&[_, lo, hi]: &&[i64; 3]| {
            mass += i128::from(hi) - i128::from(lo);
            mass >= i128::from(ONE)
        };
        let pivot = links.iter().find(fills).or(links.last())?[0];
        for &[offset, lo, hi] in &*links {
            add(&mut spare, offset.checked_sub(pivot)?, if offset > pivot { hi } else { lo })?;
        }
        own[0] = pivot.checked_sub((spare.checked_neg()? >> POINT).try_into().ok()?)?;
        Some(work)
    }

    /// Likewise, as [`Judge::chosen`](super::Judge::chosen).
    fn choose(&self, row: &Row, layer: &[i64], own: &mut [i64]) -> Option<usize> {
        let limits = row.links.iter().map(|link| &layer[link.target * self.width..][..self.width]);
        let (height, for_all) = (|it: &&[i64]| extent(it).0, self.stage.judge.for_all_schedulers);
        let best = if for_all {
            limits.clone().max_by_key(height)
        } else {
            limits.clone().min_by_key(height)
        }?;
        own.copy_from_slice(best);
        for other in limits.filter(|_| for_all) {
            let slopes = other.iter().zip(best).skip(2).map(|(&a, &b)| i128::from(a.abs_diff(b)));
            let above = extent(other).0 - i128::from(best[1]) + slopes.sum::<i128>();
            own[0] = own[0].max(above.try_into().ok()?);
        }
        Some(self.width * row.links.len())
    }
}
