//! An estimate for a horizon. Layers are costly, and their guess has its error from both sides. So one run
//! bounds the opposite sense too, and the interval chain runs only where the guess leaves it a chance to
//! settle the box.

use super::{Kernel, Task, bound_of_guess, lanes_where, selected};
use crate::error::Result;
use crate::estimate::lanes::{Lanes, Mask};
use crate::estimate::request::{Estimate, Request};

impl<V: Lanes> Kernel<V> {
    pub(super) fn both_senses(
        &mut self,
        task: Task,
        batch: &mut [Estimate],
        lanes: Mask,
    ) -> Result<()> {
        let request = task.request;
        let other = Request {
            sense: request.sense.opposite(),
            enough: request.opposite.unwrap_or(f64::INFINITY),
            ..request
        };
        let (mut hopeful, passed) = (
            [lanes; 2],
            if request.second_order { self.second_order(task, batch, lanes)? } else { 0 },
        );
        if passed != 0 {
            let (guess, errors) = self.layers.guess(task.imc(&self.weights));
            let opposite = bound_of_guess(task.chain, other.sense, guess, errors);
            for (lane, estimate) in selected(batch, passed & opposite.finite()) {
                let rise: f64 = estimate.slopes.iter().map(|slope| slope.abs()).sum();
                estimate.opposite = estimate.opposite.min(opposite.lanes()[lane]);
                // The value reaches about this far in each sense.
                let reached = [
                    estimate.centre_value.max(2.0 * rise - opposite.lanes()[lane]),
                    (-estimate.centre_value).max(2.0 * rise - estimate.second_order),
                ];
                for ((hopeful, reached), enough) in
                    hopeful.iter_mut().zip(reached).zip([request.enough, other.enough])
                {
                    *hopeful &= !(Mask::from(enough.is_finite() && reached > enough) << lane);
                }
            }
        }
        let is_open = |one: &Estimate| {
            request.is_open(one) && request.opposite.is_none_or(|it| one.opposite > it)
        };
        let doubting = lanes_where(batch, lanes, |one| !one.history.prefers_second_order);
        let wanting = lanes_where(batch, hopeful[0] & doubting, is_open);
        if wanting != 0 {
            self.interval_chain(task, batch, wanting)?;
        }
        let wanting = lanes_where(batch, hopeful[1] & doubting, |one| {
            is_open(one) && request.opposite.is_some()
        });
        if wanting != 0 {
            let (passed, bounds) = self
                .first_order(Task { request: other, ..task }, (wanting, V::splat(f64::INFINITY)))?;
            for (lane, estimate) in selected(batch, passed) {
                estimate.history.prefers_second_order = estimate.opposite < bounds.lanes()[lane];
                estimate.opposite = estimate.opposite.min(bounds.lanes()[lane]);
            }
        }
        Ok(())
    }
}
