//! Interval substitution: every weight of a chain, enclosed on one box in each lane.

mod intervals;
mod program;
mod taylor;
mod weights;

use std::sync::Arc;

pub(crate) use self::taylor::Side;
use self::taylor::{Parabola, TaylorModels};
pub(crate) use self::weights::{ClampedWeight, Weights, cached};
use super::chain::WeightId;
use super::lanes::{Lanes, Mask, UNDERFLOW, vectorized};
use crate::error::Result;
use crate::number::Interval;
use crate::watch::filled;

/// A range from 0 to less than this may be nothing but rounding.
pub(crate) const ROUNDED_ZERO: f64 = 1e-14;

pub(crate) struct Substitution<V> {
    pub(crate) table: Arc<Weights>,
    /// By axis. The caller fills them in.
    pub(crate) sides: Vec<Side<V>>,
    /// By weight, as are the next two: encloses the values at well-defined points.
    pub(crate) ranges: Vec<Interval<V>>,
    pub(crate) centres: Vec<V>,
    /// The rest of the Taylor model, with the rounding of the residuals that it enters.
    pub(crate) rests: Vec<V>,
    models: TaylorModels<V>,
}

impl<V: Lanes> Substitution<V> {
    pub(crate) fn new(table: &Arc<Weights>) -> Result<Self> {
        let (weights, axes) = (table.list.len(), table.parameters.len());
        let blank = Interval { lo: V::zero(), hi: V::zero() };
        let mut this = Self {
            sides: filled(Side::covering(blank), axes)?,
            ranges: filled(blank, weights)?,
            centres: filled(V::zero(), weights)?,
            rests: filled(V::zero(), weights)?,
            models: TaylorModels::new(&table.program, axes)?,
            table: Arc::clone(table),
        };
        for weight in (0..weights).filter(|&weight| table.is_constant[weight]) {
            this.publish(WeightId::at(weight));
            let Interval { lo, hi } = table.list[weight].range(&[], 0)?;
            this.ranges[weight] = Interval { lo: V::splat(lo), hi: V::splat(hi) };
        }
        this.ranges[WeightId::FREE.index()].hi = V::splat(1.0);
        this.ranges[WeightId::CHOICE.index()].hi = V::splat(1.0);
        Ok(this)
    }

    /// Encloses all weights on [`Self::sides`].
    pub(crate) fn run(&mut self) -> Result<()> {
        self.models.run(&self.table.program, &self.sides)?;
        vectorized!(V, {
            for at in 0..self.table.varying.len() {
                self.publish(self.table.varying[at]);
            }
        });
        self.table.set_intervals(&mut self.ranges);
        Ok(())
    }

    /// An end that is not finite gives way to the limits of a well-defined point.
    #[inline(always)]
    fn publish(&mut self, weight: WeightId) {
        let at = weight.index();
        let model = &self.models.models[self.table.steps[at]];
        let ceiling = V::splat(self.table.list[at].ceiling);
        self.ranges[at] = Interval {
            lo: model.range.lo.tighter_lower(V::zero()),
            hi: model.range.hi.tighter_upper(ceiling),
        };
        self.centres[at] = model.value;
        self.rests[at] = model.rest
            + (model.size * V::splat(self.table.residual_rounding) + V::splat(UNDERFLOW));
    }

    #[inline(always)]
    pub(crate) fn parabolas(&self, weight: WeightId) -> impl Iterator<Item = (&u32, &Parabola<V>)> {
        self.models.parabolas(&self.table.program, self.table.steps[weight.index()])
    }

    /// Tells how much of a weight's rest each of its axes is to blame for.
    #[inline(always)]
    pub(crate) fn apportion(&self, weight: WeightId) -> Apportioning<V> {
        let axes = self.table.program.axes.span(self.table.steps[weight.index()]).len();
        if axes < 2 || self.table.is_affine(weight) {
            return Apportioning(None);
        }
        let mut largest = V::zero();
        for (_, parabola) in self.parabolas(weight) {
            largest = largest.guess_greater(swing(parabola));
        }
        Apportioning(Some(V::splat(1.0) / largest))
    }

    /// The lanes in which some range may be nothing but the rounding of a 0.
    pub(crate) fn may_be_zero(&self) -> Mask {
        vectorized!(V, {
            let mut lanes = 0;
            for weight in &self.table.varying {
                let Interval { lo, hi } = self.ranges[weight.index()];
                lanes |= !lo.above(V::zero()) & V::splat(ROUNDED_ZERO).above(hi);
            }
            lanes
        })
    }

    /// The lanes in which some weight that depends on a parameter is not proved to be positive.
    pub(crate) fn vanishing(&self) -> Mask {
        vectorized!(V, {
            let mut lanes = 0;
            for weight in &self.table.varying {
                lanes |= !self.ranges[weight.index()].lo.above(V::zero());
            }
            lanes
        })
    }

    /// Bisects the nonlinear weights whose Taylor model is loose by more than `share` of their
    /// range, in the lanes of `lanes`.
    pub(crate) fn tighten<'a>(
        &mut self,
        lanes: Mask,
        sides_of: impl Fn(usize) -> &'a [Interval],
        (share, bisections): (f64, usize),
    ) -> Result<()> {
        for at in self.table.varying.iter().map(|weight| weight.index()) {
            if self.table.is_affine(WeightId::at(at)) {
                continue;
            }
            let range = &mut self.ranges[at];
            let is_tight = ((range.hi - range.lo) * V::splat(share)).above(self.rests[at]);
            for lane in (0..V::COUNT).filter(|lane| (lanes & !is_tight) >> lane & 1 == 1) {
                let tight = self.table.list[at].range(sides_of(lane), bisections)?;
                let (lo, hi) = (&mut range.lo.lanes_mut()[lane], &mut range.hi.lanes_mut()[lane]);
                (*lo, *hi) = (lo.max(tight.lo), hi.min(tight.hi));
            }
        }
        Ok(())
    }
}

/// The rest of a weight has its mixed terms, which a cut of a narrow side hardly shrinks. So an axis is
/// blamed for it by how far it moves the weight. This is 1 over the most that any does.
pub(crate) struct Apportioning<V>(Option<V>);

impl<V: Lanes> Apportioning<V> {
    #[inline(always)]
    pub(crate) fn of(&self, rest: V, axis: &Parabola<V>) -> V {
        match self.0 {
            Some(unit) => rest * (swing(axis) * unit),
            None => rest,
        }
    }
}

#[inline(always)]
fn swing<V: Lanes>(parabola: &Parabola<V>) -> V {
    parabola.linear.abs() + parabola.square.abs() + V::splat(UNDERFLOW)
}
