//! From a model that divides by parameters to one of polynomials, with the same values on a box.
//!
//! Let `m` be a multiple of all denominators of a row and of its reward, with `0 < m <= 1` at the
//! well-defined points of the box. Multiply the edges and the reward by `m`, and let a loop take the
//! rest. The new row leaves its state as the old one does, after `1/m` times as many turns, each of
//! which earns `m` times as much. So probabilities to reach and expected rewards stay. Counts of steps
//! do not, which is why the model itself keeps its quotients.
//!
//! `m` is a product of divisors, each over a bound on its size. One that has both signs on the box
//! gets an even exponent.
//!
//! In an MDP, the loop leads back to the choice. That changes nothing for a scheduler without memory,
//! and one of those is optimal. Both ends of an interval are scaled, and both loops get `1 - m` more.
//!
//! Rates go the same way. `m` then also has a constant factor, with which they sum to at most 1.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::constraints::signed_like;
use super::{Constraint, Constraints, Edge, Freedom, Model, Objective, RewardStructure, StateId};
use crate::error::{Error, Result};
use crate::graph::Rows;
use crate::number::{Interval, Rational};
use crate::poly::{Divisor, Encloser, Expansion, ParamId, PolyId, Polynomial, Weight, WeightTable};
use crate::watch::{self, Gather, Grow, List};

const BISECTIONS: usize = 16;
const MAX_BITS: u32 = 1 << 20;
/// Each numerator is paired with so many earlier ones that have its denominator.
const PARTNERS: usize = 4;

/// What is known of each divisor of a model on some box.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scales {
    /// Ascending.
    divisors: Arc<[Polynomial]>,
    list: Vec<Scale>,
    /// In a model with rates, by divisor: its size is at least 2 to this power, if that is known.
    floors: Vec<Option<i32>>,
}

/// It is coarse, so that many boxes share a preparation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Scale {
    /// 1 if the divisor is nowhere negative, -1 if it is nowhere positive, and else 0.
    sign: i64,
    /// Its size is at most 2 to this power.
    bits: i32,
}

/// Among the scales of one model.
impl PartialEq for Scales {
    fn eq(&self, other: &Self) -> bool {
        self.list == other.list && self.floors == other.floors
    }
}

impl Scales {
    /// `divisors` are [those of the model](Model::divisors).
    pub(crate) fn on(
        divisors: Arc<[Polynomial]>,
        sides: &[Interval<Rational>],
        has_rates: bool,
    ) -> Result<Self> {
        let rounded = sides.iter().map(|side| Interval::spanning(&side.lo, &side.hi)).gather()?;
        let list =
            divisors.iter().map(|divisor| Scale::of(divisor, sides, &rounded)).try_gather()?;
        let floor = |divisor: &Polynomial| {
            let encloser = Encloser::new(&divisor.copy()?.into())?;
            let least = |bisections| {
                encloser.range(&rounded, bisections).map(|it: Interval| it.lo.max(-it.hi))
            };
            let least = least(BISECTIONS)
                .and_then(|it| if it > 0.0 { Ok(it) } else { least(64 * BISECTIONS) })?;
            Ok((least.is_normal() && least > 0.0)
                .then(|| 4 * (bits_above(least) - 1).div_euclid(4)))
        };
        let floors = divisors.iter().filter(|_| has_rates).map(floor).try_gather()?;
        Ok(Self { divisors, list, floors })
    }

    /// A power of 2 that the sum of these rates does not exceed, unless a denominator may be 0.
    pub(crate) fn above<'a>(
        &self,
        rates: impl Iterator<Item = &'a Weight>,
    ) -> Result<Option<Rational>> {
        let mut sum = Rational::ZERO;
        for rate in rates {
            let mut below = 0;
            for Divisor { polynomial, exponent, .. } in rate.divisors() {
                let Some(floor) = self.floors[self.position(polynomial)?] else { return Ok(None) };
                below += i64::from(floor) * i64::from(*exponent);
            }
            for term in rate.numerator()?.terms() {
                let bits = term.powers().iter().map(|&(base, exponent)| {
                    Ok(i64::from(self.of(&Polynomial::parameter(base))?.bits) * i64::from(exponent))
                });
                sum += term.coefficient().abs() * power_of_two(bits.sum::<Result<i64>>()? - below)?;
            }
        }
        let (whole, inverse) = (
            sum.ceil(),
            if sum.is_zero() { Rational::ONE } else { (Rational::ONE / &sum).floor() },
        );
        let mut power = power_of_two(if inverse.is_zero() {
            whole.bits() as i64
        } else {
            2 - inverse.bits() as i64
        })?;
        while power < sum {
            power *= Rational::from(2);
        }
        Ok(Some(power))
    }

    fn position(&self, divisor: &Polynomial) -> Result<usize> {
        self.divisors
            .binary_search(divisor)
            .map_err(|_| Error::invalid("a divisor has no constraint"))
    }

    fn of(&self, divisor: &Polynomial) -> Result<Scale> {
        self.position(divisor).map(|at| self.list[at])
    }

    /// The factors of `m`, and its constant.
    fn multiple<'a>(
        &self,
        weights: impl Iterator<Item = &'a Weight>,
    ) -> Result<(Vec<Divisor>, Rational)> {
        let mut factors = Divisor::merged(weights.map(Weight::divisors), u32::max)?;
        let mut constant = Rational::ONE;
        for Divisor { polynomial, exponent, .. } in &mut factors {
            let Scale { sign, bits } = self.of(polynomial)?;
            *exponent += if sign == 0 { *exponent % 2 } else { 0 };
            watch::claim(bits.unsigned_abs() as usize * *exponent as usize)?;
            let unit = Rational::from(if sign < 0 { -1 } else { 1 });
            constant *= (unit * power_of_two(-i64::from(bits))?).pow(*exponent);
        }
        Ok((factors, constant))
    }
}

/// The exponent field of a double gives a power of two above its size.
fn bits_above(size: f64) -> i32 {
    (size.to_bits() >> 52) as i32 - 1022
}

fn power_of_two(bits: i64) -> Result<Rational> {
    let size = u32::try_from(bits.unsigned_abs()).ok().filter(|size| *size <= MAX_BITS);
    let size =
        size.ok_or_else(|| Error::limit("a rate is too large or too small at these values"))?;
    let power = watch::claim(size as usize).map(|()| Rational::from(2).pow(size))?;
    Ok(if bits < 0 { Rational::ONE / power } else { power })
}

impl Scale {
    fn of(
        divisor: &Polynomial,
        sides: &[Interval<Rational>],
        rounded: &[Interval],
    ) -> Result<Self> {
        let weight = Weight::from(divisor.copy()?);
        let range = Encloser::new(&weight)?.range(rounded, BISECTIONS)?;
        let mut sign = if range.lo >= 0.0 { 1 } else { -i64::from(range.hi <= 0.0) };
        let size = range.magnitude();
        let mut above = size.is_finite().then(|| bits_above(size));
        if sign == 0 || above.is_none() {
            let encloser = Encloser::new(&weight)?;
            if encloser.is_affordable(sides) {
                let Interval { lo, hi } = encloser.range(sides, BISECTIONS)?;
                sign = if lo.is_negative() { -i64::from(!hi.is_positive()) } else { 1 };
                above = above.or_else(|| lo.abs().max(hi.abs()).ceil().bits().try_into().ok());
            }
        }
        let above =
            above.ok_or_else(|| Error::limit("a denominator is too large at these values"))?;
        Ok(Self { sign, bits: 1 + 4 * (above + 2).div_euclid(4) })
    }
}

impl Model {
    /// All that any weight or constraint divides by, ascending. With rates, each parameter counts too, as
    /// their sizes bound those.
    pub(crate) fn divisors(&self) -> Result<Vec<Polynomial>> {
        let own = self.weights.iter().flat_map(Weight::divisors).map(|it| &it.polynomial);
        let kept = self.kept_constraints().flat_map(|it| &it.list).flat_map(|it| &it.divisors);
        let sized = (0..self.parameters.len()).filter(|_| self.is_continuous);
        let sized = sized.map(|at| Polynomial::parameter(ParamId::at(at))).gather()?;
        let mut all = own.chain(kept).chain(&sized).gather()?;
        all.sort_unstable();
        all.dedup();
        all.into_iter().map(Polynomial::copy).try_gather()
    }

    /// The chain of polynomials for `objective`, on the box of `scales`. `None` if that is this model.
    pub(crate) fn cleared(&self, objective: &Objective, scales: &Scales) -> Result<Option<Self>> {
        if scales.list.is_empty() && !self.is_continuous {
            return Ok(None);
        }
        let (mut new, mut totals) = (Self { initial: self.initial, ..Self::default() }, Vec::new());
        let mut known = FxHashMap::default();
        let mut lower = Rows::default();
        for (state, choice) in self.all_choices() {
            let (row, reward) = (self.rows.row(choice), objective.reward_of(self, (state, choice)));
            if self.lower_ends(state).is_some() {
                totals.try_push(self.clear_intervals(
                    (state, reward),
                    scales,
                    &mut new,
                    &mut lower,
                )?)?;
                continue;
            }
            let own = row.iter().find(|edge| edge.target == state);
            let exits = row.iter().filter(|edge| edge.target != state);
            let last = [own.map_or(PolyId::ZERO, |edge| edge.weight), reward];
            known.room_for(1)?;
            let cleared = match known.entry(exits.clone().map(|it| it.weight).chain(last).gather()?)
            {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => {
                    let cleared = self.cleared_row(entry.key(), scales, &mut new.weights)?;
                    entry.insert(cleared)
                }
            };
            let targets = exits.map(|edge| edge.target).chain([state]);
            let edges = targets.zip(&*cleared).map(|(target, &weight)| Edge { target, weight });
            let mut edges = edges.filter(|edge| edge.weight != PolyId::ZERO).gather()?;
            edges.sort_unstable();
            if let Freedom::Intervals(_) = self.freedom {
                lower.push_row(edges.iter().copied())?;
            }
            new.rows.push_row(edges)?;
            totals.try_push(cleared[cleared.len() - 1])?;
        }
        new.freedom = match &self.freedom {
            Freedom::Intervals(_) => Freedom::Intervals(lower),
            other => watch::claim(other.bytes()).map(|()| other.clone())?,
        };
        new.tidy_rows(&|state| self.describe(state))?;
        new.rewards.resize_with(objective.reward.unwrap_or(0), Default::default);
        new.rewards.push(RewardStructure { totals, ..RewardStructure::default() });
        Ok(Some(new))
    }

    /// Adds the upper ends to the rows of `new`, and the others to `lower`. Returns the reward.
    fn clear_intervals(
        &self,
        (state, reward): (StateId, PolyId),
        on: &Scales,
        new: &mut Self,
        lower: &mut Rows<Edge>,
    ) -> Result<PolyId> {
        let ends = [self.row(state), self.lower_ends(state).unwrap_or(&[])];
        let all = ends.into_iter().flatten().map(|edge| edge.weight).chain([reward]);
        let (factors, constant) = on.multiple(all.map(|id| &self.weights[id]))?;
        let times = |id| {
            Ok::<_, Error>(
                Expansion::default().times_multiple(&self.weights[id], &factors)?.scaled(&constant),
            )
        };
        let rest = new.weights.intern(&Polynomial::one() - &times(PolyId::ONE)?)?;
        for (row, rows) in ends.into_iter().zip([&mut new.rows, lower]) {
            for edge in row {
                rows.push(Edge { weight: new.weights.intern(times(edge.weight)?)?, ..*edge })?;
            }
            rows.push_row([Edge { target: state, weight: rest }])?;
        }
        new.weights.intern(times(reward)?)
    }

    /// `row` has the edges to other states, the loop and the reward.
    fn cleared_row(
        &self,
        row: &[PolyId],
        on: &Scales,
        to: &mut WeightTable,
    ) -> Result<Vec<PolyId>> {
        let weights = || row.iter().map(|&id| &self.weights[id]);
        if !self.is_continuous && weights().all(|weight| weight.divisors().is_empty()) {
            return weights()
                .map(|it| to.intern_beside(it.clone(), Some(&self.weights)))
                .try_gather();
        }
        let (factors, constant) = on.multiple(weights())?;
        let times = |it| Ok(Expansion::default().times_multiple(it, &factors)?.scaled(&constant));
        let (mut cleared, exits) = (weights().map(times).try_gather()?, row.len() - 2);
        if self.is_continuous {
            let rates =
                cleared[..exits].iter().map(|rate| rate.copy().map(Weight::from)).try_gather()?;
            let unit = Rational::ONE / on.above(rates.iter())?.unwrap_or(Rational::ONE);
            cleared.iter_mut().for_each(|weight| *weight = weight.scaled(&unit));
        }
        cleared[exits] = &Polynomial::one() - &Polynomial::sum(&cleared[..exits])?;
        cleared.into_iter().map(|weight| to.intern(weight)).try_gather()
    }
}

impl Constraints {
    /// Constraints without divisors, which the same points of the box of `scales` meet.
    pub(crate) fn cleared(self: Arc<Self>, scales: &Scales) -> Result<Arc<Self>> {
        if scales.list.is_empty() {
            return Ok(self);
        }
        let (mut list, mut seen) = (Vec::new(), FxHashSet::default());
        let mut add = |polynomial: Polynomial, like: &Constraint| {
            seen.room_for(1)?;
            let is_new = seen.insert((polynomial.copy()?, like.demand));
            list.try_extend(is_new.then(|| Constraint::new(polynomial, like.demand, &like.origin)))
        };
        let mut numerators = FxHashMap::<Vec<&Polynomial>, Vec<Polynomial>>::default();
        for constraint in &self.list {
            let (mut numerator, mut unsigned) = (constraint.polynomial.copy()?, Vec::new());
            for divisor in &constraint.divisors {
                match scales.of(divisor)?.sign {
                    0 => unsigned.push(divisor),
                    sign => numerator = numerator.scaled(&sign.into()),
                }
            }
            add(signed_like(&numerator, unsigned.iter().copied())?, constraint)?;
            // Two numerators over one denominator both have its sign, so their product is not
            // negative. That rules out the boxes along a pole, which neither does alone.
            if !unsigned.is_empty() {
                numerators.room_for(1)?;
                let earlier = numerators.entry(unsigned).or_default();
                for other in earlier.iter().rev().take(PARTNERS) {
                    add(signed_like(&numerator, [other])?, constraint)?;
                }
                earlier.try_push(numerator)?;
            }
        }
        Ok(Arc::new(Self { list }))
    }
}
