//! The weights of a stage's layers, with bounds on what is rounded and what is left out.
//!
//! Poisson probabilities are found from the mode outwards, by their ratios, and then divided by their sum,
//! as Fox and Glynn do. Beyond either end the ratios stay below the last one, `r`. So all that is left out
//! there weighs less than the last weight times `r/(1-r)`, and summed once more, `r/(1-r)^2`.

use crate::error::Result;
use crate::estimate::lanes::{ROUNDING, allowance};
use crate::number::Interval;
use crate::watch::{self, List};

#[derive(Default)]
pub(super) struct Mixture {
    /// The weight of each layer before `first`.
    early: f64,
    first: usize,
    /// From `first` on.
    weights: Vec<f64>,
    /// Bounds the relative error of each weight.
    pub(super) error: f64,
    /// Bounds the sum of all that the weights lack beyond that.
    pub(super) missing: f64,
}

impl Mixture {
    /// Of each layer before this one.
    pub(super) fn all_before(end: usize) -> Self {
        Self { early: 1.0, first: end, ..Self::default() }
    }

    /// For a mean in `mean`, which is finite and not negative. Each tail is cut where it is under `tail`.
    pub(super) fn poisson(mean: Interval, tail: f64) -> Result<Self> {
        let (mode, centre) = (mean.hi as usize, mean.hi);
        let is_enough =
            |weight: f64, ratio: f64| ratio < 1.0 && weight * ratio <= tail * (1.0 - ratio).powi(2);
        let (mut weights, mut first) = (vec![1.0], mode);
        while first > 0 && !is_enough(weights[mode - first], first as f64 / centre) {
            watch::poll(first)?;
            weights.try_push(weights[mode - first] * (first as f64 / centre))?;
            first -= 1;
        }
        weights.reverse();
        loop {
            let (last, ratio) =
                (weights[weights.len() - 1], centre / (first + weights.len()) as f64);
            if is_enough(last, ratio) {
                break;
            }
            watch::poll(weights.len()).and_then(|()| weights.try_push(last * ratio))?;
        }
        let (sum, count) = (weights.iter().sum::<f64>(), weights.len());
        weights.iter_mut().for_each(|weight| *weight /= sum);
        // A weight is at most `count` ratios from the mode, each with 2 roundings and the mean's doubt. So is
        // each term of the sum, which has `count` roundings more, and lacks the tails.
        let doubt = if count > 1 { mean.width() / mean.lo + ROUNDING } else { 0.0 };
        let error = allowance(6 * count + 4) + 4.0 * (count as f64 * doubt + tail);
        let error = if error < 1e-3 { error } else { f64::NAN };
        Ok(Self { early: 0.0, first, weights, error, missing: 4.0 * tail })
    }

    /// For each layer, `unit` times the weight of all later ones.
    pub(super) fn accumulated(mut self, unit: f64) -> Self {
        let mut later = 0.0;
        for weight in self.weights.iter_mut().rev() {
            later += std::mem::replace(weight, later * unit);
        }
        let (error, missing) = (
            self.error + allowance(self.weights.len() + 2),
            self.missing * unit * (self.end() + 2) as f64,
        );
        Self { early: later * unit, error, missing, ..self }
    }

    /// The first layer from which on all weights are 0.
    pub(super) fn end(&self) -> usize {
        self.first + self.weights.len()
    }

    /// The first layer that has a weight.
    pub(super) fn start(&self) -> usize {
        if self.early > 0.0 { 0 } else { self.first }
    }

    pub(super) fn weight(&self, layer: usize) -> f64 {
        layer
            .checked_sub(self.first)
            .map_or(self.early, |at| self.weights.get(at).copied().unwrap_or(0.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_weights_have_the_moments_of_the_distribution() {
        for mean in [0.0, 1e-30, 0.3, 1.0, 17.5, 4e6] {
            let mixture = Mixture::poisson(Interval::point(mean), 1e-60).unwrap();
            let moment = |of: &Mixture, power| {
                (0..of.end()).map(|k| of.weight(k) * (k as f64).powi(power)).sum::<f64>()
            };
            let is_near = |found: f64, wanted: f64| (found - wanted).abs() <= 1e-9 * wanted;
            assert!(
                is_near(moment(&mixture, 1), mean)
                    && is_near(moment(&mixture, 2), mean + mean * mean)
            );
            assert!(
                mixture.error < 1e-9 && (mean > 20.0 || is_near(mixture.weight(0), (-mean).exp()))
            );
            assert!(is_near(moment(&mixture.accumulated(0.5), 0), 0.5 * mean));
        }
    }
}
