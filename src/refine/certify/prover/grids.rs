//! The grids on which a leaf is tried.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::One;

use super::rounding::{ALL_BITS, nearest};
use super::{Effort, Prover};
use crate::certificate::chain::Chain;
use crate::certificate::leaf::Frame;
use crate::model::Kind;

/// The bits that the first two grids have below the threshold's leading one.
const GRID_BITS: [i32; 2] = [40, 72];
/// The bits of the largest value under a horizon, which leaves some of a word for slopes and errors.
const WORD_BITS: i32 = 56;
/// The roundings of all steps of a horizon spoil about so many bits at most.
const LOST_BITS: u32 = 24;
/// The most bits of a grid on which steps are exact.
const MAX_EXACT_BITS: u64 = 1 << 15;

/// Of a horizon, or with rates its time.
fn steps(chain: &Chain) -> Option<f64> {
    match &chain.measure.kind {
        Kind::Window { from, length } => {
            Some(from.iter().chain(length).map(|it| it.to_f64()).sum())
        }
        Kind::Cumulative(time) | Kind::Instant(time) => Some(time.to_f64() + 1.0),
        _ => None,
    }
}

/// About that of any node under a horizon, and at least 1.
fn largest_value(frame: &Frame) -> f64 {
    let gains = frame.rows.iter().map(|row| &frame.weights[row.gain]);
    let gain = gains.map(|it| nearest(&it.hi, &it.one)).fold(1.0, f64::max);
    match &frame.chain.measure.kind {
        Kind::Cumulative(time) => gain * time.to_f64().max(1.0),
        _ => gain,
    }
}

impl Prover {
    /// Whether the next grid is worth a try. Under a horizon, the roundings on this one must explain the miss. Poisson
    /// weights are on the grid too, and their roundings count with the largest value.
    pub(super) fn wants_finer(&self, frame: &Frame, denominator: &BigInt, effort: Effort) -> bool {
        if steps(frame.chain).is_none() {
            return effort.insists || self.is_near();
        }
        let size = if frame.chain.measure.is_continuous { largest_value(frame) } else { 1.0 };
        let rounding = size * nearest(&(BigInt::one() << LOST_BITS), denominator);
        self.miss <= rounding + 4.0 * f64::EPSILON * self.threshold().abs()
    }

    /// From coarse to fine.
    pub(super) fn denominators(&self, frame: &Frame) -> Vec<BigInt> {
        let size = self.threshold().abs();
        let leading = if size.is_normal() { size.log2() as i32 } else { 0 };
        let bits = GRID_BITS.map(|bits| (bits - leading).clamp(bits / 2, ALL_BITS));
        let mut all =
            Vec::from_iter(bits.into_iter().chain([ALL_BITS]).map(|bits| BigInt::one() << bits));
        let Some(steps) = steps(frame.chain) else { return all };
        // The first is the finest on which the checker can take the steps in machine words.
        let room = WORD_BITS - largest_value(frame).log2().clamp(0.0, WORD_BITS.into()) as i32;
        all[0] = BigInt::one() << room.max(1);
        let each = frame
            .weights
            .iter()
            .flat_map(|it| [&it.lo, &it.hi].map(|end| &it.one / it.one.gcd(end)));
        let each =
            each.fold(
                BigInt::one(),
                |lcm, it| if lcm.bits() > MAX_EXACT_BITS { lcm } else { lcm.lcm(&it) },
            );
        if !frame.chain.measure.is_continuous && each.bits() as f64 * steps <= MAX_EXACT_BITS as f64
        {
            all.push(each.pow(steps as u32));
        }
        all
    }
}
