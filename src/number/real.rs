//! Roots and logarithms: exact where they are rational, and enclosed by doubles where they are not.
//! The enclosures come from a series with its remainder, so they do not trust the system's `exp`.

use super::{Interval, Rational};

/// The bits that the powers which confirm a logarithm may have.
const MAX_POWER_BITS: u64 = 1 << 20;

impl Interval {
    pub(crate) const WHOLE: Self = Self { lo: f64::NEG_INFINITY, hi: f64::INFINITY };
    /// The double next to π is below it.
    pub(crate) const PI: Self =
        Self { lo: std::f64::consts::PI, hi: std::f64::consts::PI.next_up() };

    /// The whole line, if the divisor may be 0.
    pub(crate) fn div(&self, divisor: &Self) -> Self {
        if divisor.lo <= 0.0 && divisor.hi >= 0.0 {
            return Self::WHOLE;
        }
        self.mul(&Self { lo: (1.0 / divisor.hi).next_down(), hi: (1.0 / divisor.lo).next_up() })
    }

    pub(crate) fn exp(&self) -> Self {
        Self { lo: exp(self.lo).lo, hi: exp(self.hi).hi }
    }

    /// The natural logarithm of what is positive in the interval.
    pub(crate) fn ln(&self) -> Self {
        let guesses = |x: f64, side: f64| {
            let steps = (0..64).map(move |doublings| side * f64::EPSILON * 2_f64.powi(doublings));
            steps.map(move |step| x.ln() + step * x.ln().abs().max(1.0)).filter(|it| it.is_finite())
        };
        // A guess counts only once `exp`, which rises, has confirmed it.
        let lo = guesses(self.lo, -1.0).find(|&guess| exp(guess).hi <= self.lo);
        let hi = guesses(self.hi, 1.0).find(|&guess| exp(guess).lo >= self.hi);
        Self { lo: lo.unwrap_or(f64::NEG_INFINITY), hi: hi.unwrap_or(f64::INFINITY) }
    }
}

fn exp(x: f64) -> Interval {
    const TERMS: u32 = 20;
    if x.abs() > 1024.0 {
        let (lo, hi) = if x < 0.0 { (0.0, f64::MIN_POSITIVE) } else { (f64::MAX, f64::INFINITY) };
        return Interval { lo, hi };
    }
    let (mut small, mut power) = (x, 1);
    while small.abs() > 0.5 {
        (small, power) = (small / 2.0, 2 * power);
    }
    // Horner's scheme. The tail that it starts from is within that of the geometric series at 1/2.
    let series = (1..=TERMS).rfold(Interval { lo: 0.0, hi: 2.0 }, |tail, n| {
        Interval::ONE.add(&tail.mul(&Interval::point(small)).div(&Interval::point(n.into())))
    });
    series.pow(power)
}

impl Rational {
    /// The logarithm, if it is a short fraction. Both are positive, and `base` is not 1.
    pub(crate) fn log(&self, base: &Self) -> Option<Self> {
        let Interval { lo, hi } = Interval::around(self).ln().div(&Interval::around(base).ln());
        let guess = Self::simplest_in(&Self::from_f64(lo)?, &Self::from_f64(hi)?);
        let power = |x: &Self, exponent: i64| {
            let size = u32::try_from(exponent.abs()).ok()?;
            let power = (x.bits() * u64::from(size) <= MAX_POWER_BITS).then(|| x.pow(size))?;
            Some(if exponent < 0 { Self::ONE / power } else { power })
        };
        let (numerator, denominator) = guess.to_words()?;
        (power(self, denominator)? == power(base, numerator)?).then_some(guess)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Rational {
        text.parse().unwrap()
    }

    #[test]
    fn enclosures_are_tight_and_hold_the_known_digits() {
        let point = Interval::point;
        for (found, digits) in [
            (Interval::PI, "3.14159265358979323846"),
            (point(1.0).exp(), "2.71828182845904523536"),
            (point(-10.0).exp(), "4.53999297624848515356e-5"),
            (point(100.0).exp(), "2.68811714181613544841e43"),
            (point(2.0).ln(), "0.69314718055994530942"),
            (point(0.125).ln(), "-2.07944154167983592825"),
            (point(10.0).ln(), "2.30258509299404568402"),
        ] {
            let known: Interval = Interval::around(&number(digits));
            assert!(found.lo <= known.lo && known.hi <= found.hi, "{found:?} and {digits}");
            assert!(found.width() < 1e-12 * found.magnitude(), "{found:?}");
        }
        assert_eq!(Interval::WHOLE.exp(), Interval { lo: 0.0, hi: f64::INFINITY });
        assert_eq!(Interval::WHOLE.ln(), Interval::WHOLE);
    }

    #[test]
    fn rational_roots_and_logarithms_are_exact() {
        assert_eq!(number("27/8").root(3), Some(number("3/2")));
        assert_eq!(number("1e-80").root(2), Some(number("1e-40")));
        assert_eq!(number("4/3").root(2), None);
        for (x, base, log) in [("1000", "10", "3"), ("1/8", "4", "-3/2"), ("1", "7", "0")] {
            assert_eq!(number(x).log(&number(base)), Some(number(log)));
        }
        assert_eq!(number("3").log(&number("2")), None);
        assert_eq!(number("1000000000000000001").log(&number("10")), None);
    }
}
