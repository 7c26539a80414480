//! The volume of the unit cube under a plane: the chance that `X = Σ a_i·U_i` is at most `x`, for independent
//! `U_i` that are uniform on [0, 1].
//!
//! The closed form, a signed sum over the corners, cancels badly where the slopes differ in size. So the largest
//! slope is integrated first. With `X_j` for the sum over the `j` smallest, let `G(j, m, x) = E[(x - X_j)₊^m] / m!`:
//!
//! ```text
//! G(j, m, x) = (G(j - 1, m + 1, x) - G(j - 1, m + 1, x - a_j)) / a_j
//! ```
//!
//! That is used only while `x` is within the range of `X_j`, where it cancels little. Below, `G` is 0. Above, it is a
//! polynomial in the central moments of `X_j`, with no negative term.

use crate::estimate::lanes::allowance;
use crate::number::Endpoint;

/// The work doubles with each slope. Further ones count as if their `U` were 1.
const MAX_SLOPES: usize = 12;
/// Slopes are rounded up to multiples of this share of the largest, so that their sums are exact.
const GRAIN: f64 = 1.0 / (1_u64 << 40) as f64;
/// No term passes more roundings: for each slope, 3 for each of up to 6 even powers in its own moments, a product
/// and up to 6 additions to join the others', 3 in Horner's scheme, and 2 in the recursion.
const ROUNDINGS: usize = 30 * (MAX_SLOPES + 1);

/// A lower bound on the chance. The slopes are not negative.
pub(super) fn share_below(slopes: &mut [f64], mut x: f64) -> f64 {
    slopes.sort_unstable_by(f64::total_cmp);
    if slopes.iter().fold(0.0, |sum, slope| sum.add_up(slope)) <= x {
        return 1.0;
    }
    let (small, slopes) = slopes.split_at(slopes.len().saturating_sub(MAX_SLOPES));
    x = small.iter().fold(x, |rest, slope| rest.add_down(&-slope));
    let Some(&largest) = slopes.last().filter(|it| x > 0.0 && (1e-250..1e250).contains(*it)) else {
        return 0.0;
    };
    let grain = f64::from_bits(largest.to_bits() & 0x7ff << 52) * GRAIN;
    let mut sums = Sums::default();
    slopes.iter().for_each(|slope| sums.add((slope / grain).ceil().max(1.0) * GRAIN));
    let (chance, size) = sums.integral(slopes.len(), (x / grain).floor() * GRAIN);
    (chance - size * allowance(ROUNDINGS)).clamp(0.0, 1.0)
}

/// What is known of each `X_j`. A grain to the 12th power is far from underflow.
struct Sums {
    count: usize,
    /// The largest value of each.
    tops: [f64; MAX_SLOPES + 1],
    /// `E[(X_j - top/2)^k] / k!` for each even `k`. The odd ones are 0.
    moments: [[f64; MAX_SLOPES / 2 + 1]; MAX_SLOPES + 1],
}

impl Default for Sums {
    fn default() -> Self {
        let mut moments = [[0.0; MAX_SLOPES / 2 + 1]; MAX_SLOPES + 1];
        moments[0][0] = 1.0;
        Self { count: 0, tops: [0.0; MAX_SLOPES + 1], moments }
    }
}

impl Sums {
    /// The moments of a sum are the convolution of those of its parts. A slope has `(a/2)^k / (k + 1)!`.
    fn add(&mut self, slope: f64) {
        let (before, mut own) = (self.moments[self.count], 1.0);
        self.count += 1;
        self.tops[self.count] = self.tops[self.count - 1] + slope;
        for half in 0..before.len() {
            for (moment, earlier) in self.moments[self.count][half..].iter_mut().zip(before) {
                *moment += own * earlier;
            }
            own = own * (slope * slope) / (4 * (2 * half + 2) * (2 * half + 3)) as f64;
        }
    }

    /// `G(j, count - j, x)`, and the sum of the sizes of its terms.
    fn integral(&self, j: usize, x: f64) -> (f64, f64) {
        if x <= 0.0 {
            return (0.0, 0.0);
        } else if x < self.tops[j] {
            let slope = self.tops[j] - self.tops[j - 1];
            let (whole, beyond) = (self.integral(j - 1, x), self.integral(j - 1, x - slope));
            return ((whole.0 - beyond.0) / slope, (whole.1 + beyond.1) / slope);
        }
        let (power, offset, mut total) = (self.count - j, x - 0.5 * self.tops[j], 1.0);
        for k in 1..=power {
            let moment = if k % 2 == 0 { self.moments[j][k / 2] } else { 0.0 };
            total = total * offset / (power - k + 1) as f64 + moment;
        }
        (total, total)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::Rational;

    /// The closed form, in exact arithmetic.
    fn exact_share(slopes: &[f64], x: f64) -> Rational {
        let exact = |value: f64| Rational::from_f64(value).unwrap();
        let term = |corner: u32| {
            let chosen = slopes.iter().enumerate().filter(|(at, _)| corner >> at & 1 == 1);
            let rest = chosen.fold(exact(x), |rest, (_, &slope)| rest - exact(slope));
            let power = rest.max(Rational::ZERO).pow(slopes.len() as u32);
            if corner.count_ones().is_multiple_of(2) { power } else { -power }
        };
        let total: Rational = (0..1 << slopes.len()).map(term).sum();
        slopes
            .iter()
            .zip(1..)
            .fold(total, |rest, (&slope, k)| rest / exact(slope) / Rational::from(k))
    }

    #[test]
    fn the_share_is_just_below_the_closed_form_however_the_slopes_differ() {
        for (count, ratio) in (1..=8).flat_map(|n| [1.0, 0.7, 0.1, 1e-3, 1e-9].map(|it| (n, it))) {
            let slopes: Vec<f64> = (0..count).map(|at| 3e-7 * f64::powi(ratio, at)).collect();
            for part in [-0.1, 1e-4, 0.3, 0.5, 0.9, 0.99999, 1.1] {
                let x = part * slopes.iter().sum::<f64>();
                let (found, exact) = (share_below(&mut slopes.clone(), x), exact_share(&slopes, x));
                assert!(Rational::from_f64(found).unwrap() <= exact, "{slopes:?} {x}");
                assert!(found > exact.to_f64() - 1e-8, "{slopes:?} {x}");
            }
        }
    }

    #[test]
    fn slopes_beyond_the_limit_count_in_full() {
        // Twelve equal slopes are symmetric about 6, and the two small ones take 0.002 away.
        let mut slopes = [vec![1.0; 12], vec![0.001; 2]].concat();
        assert!((0.4999..=0.5).contains(&share_below(&mut slopes, 6.002)));
    }
}
