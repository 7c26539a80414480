//! Closed intervals whose arithmetic rounds outward, on doubles or on exact rationals.
//!
//! Doubles are rounded to nearest and then moved by one step if, and only if, the error of the
//! operation points the wrong way. So exact results stay exact: `1 - 1` is 0.
//!
//! An overflow is rounded too: downward it gives the largest double. So no lower end is plus
//! infinity, no upper end is minus infinity, and no end is NaN.

use super::Rational;

/// A number type with arithmetic that is rounded down. Rounding up is its mirror image.
pub(crate) trait Endpoint: Clone + PartialOrd + std::fmt::Debug {
    const ZERO: Self;
    const ONE: Self;
    fn below(value: &Rational) -> Self;
    fn negated(&self) -> Self;
    fn add_down(&self, other: &Self) -> Self;
    fn mul_down(&self, other: &Self) -> Self;
    fn approximate(&self) -> f64;
    /// How much longer a product gets with each such factor.
    fn growth_in_bits(&self) -> u64;
    /// A short number near the middle of `[lo, hi]`, inside it.
    fn between(lo: &Self, hi: &Self) -> Self;

    fn add_up(&self, other: &Self) -> Self {
        self.negated().add_down(&other.negated()).negated()
    }

    fn mul_up(&self, other: &Self) -> Self {
        self.negated().mul_down(other).negated()
    }
}

impl Endpoint for f64 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;

    fn below(value: &Rational) -> Self {
        if let Some((numerator, denominator)) = value.to_words()
            && numerator.abs().max(denominator) < 1 << 53
        {
            let (numerator, denominator) = (numerator as f64, denominator as f64);
            let nearest = numerator / denominator;
            let too_large = nearest.mul_add(denominator, -numerator) > 0.0;
            return if too_large { nearest.next_down() } else { nearest };
        }
        let mut guess = value.to_f64().min(f64::MAX);
        while Rational::from_f64(guess).is_some_and(|exact| exact > *value) {
            guess = guess.next_down();
        }
        while Rational::from_f64(guess.next_up()).is_some_and(|exact| exact <= *value) {
            guess = guess.next_up();
        }
        guess
    }

    fn negated(&self) -> Self {
        -self
    }

    #[inline]
    fn add_down(&self, other: &Self) -> Self {
        let sum = self + other;
        let second = sum - self;
        let error = (self - (sum - second)) + (other - second);
        if error >= 0.0 { sum } else { sum.next_down() }
    }

    #[inline]
    fn mul_down(&self, other: &Self) -> Self {
        if *self == 0.0 || *other == 0.0 {
            return 0.0;
        }
        let product = self * other;
        if product.abs() < 1e-280 {
            // The error itself may underflow here.
            let is_positive = (*self > 0.0) == (*other > 0.0);
            return if is_positive { product.next_down().max(0.0) } else { product.next_down() };
        }
        if self.mul_add(*other, -product) >= 0.0 { product } else { product.next_down() }
    }

    fn approximate(&self) -> f64 {
        *self
    }

    fn growth_in_bits(&self) -> u64 {
        0
    }

    fn between(lo: &Self, hi: &Self) -> Self {
        let (middle, reach) = (0.5 * lo + 0.5 * hi, 0.125 * hi - 0.125 * lo);
        if reach < f64::MIN_POSITIVE {
            return middle.clamp(*lo, *hi);
        }
        // The multiple of the largest power of two that the middle quarter holds.
        let step = f64::from_bits(reach.to_bits() & 0x7ff << 52);
        let mut multiples =
            [4.0 * step, 2.0 * step, step].map(|s| (middle / s).round() * s).into_iter();
        multiples.find(|cut| (cut - middle).abs() <= reach).unwrap_or(middle).clamp(*lo, *hi) + 0.0
    }
}

impl Endpoint for Rational {
    const ZERO: Self = Rational::ZERO;
    const ONE: Self = Rational::ONE;

    fn below(value: &Rational) -> Self {
        value.clone()
    }

    fn negated(&self) -> Self {
        -self
    }

    fn add_down(&self, other: &Self) -> Self {
        self + other
    }

    fn mul_down(&self, other: &Self) -> Self {
        self * other
    }

    fn approximate(&self) -> f64 {
        self.to_f64()
    }

    fn growth_in_bits(&self) -> u64 {
        self.bits()
    }

    fn between(lo: &Self, hi: &Self) -> Self {
        let margin = (hi - lo) / Rational::from(4);
        Rational::simplest_in(&(lo + &margin), &(hi - &margin))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Interval<T = f64> {
    pub(crate) lo: T,
    pub(crate) hi: T,
}

pub(crate) fn lesser<T: PartialOrd>(a: T, b: T) -> T {
    debug_assert!(a.partial_cmp(&b).is_some(), "no end of an interval is NaN");
    if b < a { b } else { a }
}

pub(crate) fn greater<T: PartialOrd>(a: T, b: T) -> T {
    debug_assert!(a.partial_cmp(&b).is_some(), "no end of an interval is NaN");
    if b > a { b } else { a }
}

impl<T: Endpoint> Interval<T> {
    pub(crate) const ZERO: Self = Self { lo: T::ZERO, hi: T::ZERO };
    pub(crate) const ONE: Self = Self { lo: T::ONE, hi: T::ONE };

    pub(crate) fn point(value: T) -> Self {
        Self { lo: value.clone(), hi: value }
    }

    /// The least interval that holds `[lo, hi]`.
    pub(crate) fn spanning(lo: &Rational, hi: &Rational) -> Self {
        Self { lo: T::below(lo), hi: T::below(&-hi).negated() }
    }

    pub(crate) fn around(value: &Rational) -> Self {
        Self::spanning(value, value)
    }

    pub(crate) fn is_point(&self) -> bool {
        self.lo == self.hi
    }

    /// The width, roughly.
    pub(crate) fn width(&self) -> f64 {
        self.hi.add_up(&self.lo.negated()).approximate()
    }

    /// The largest absolute value, roughly.
    pub(crate) fn magnitude(&self) -> f64 {
        self.lo.approximate().abs().max(self.hi.approximate().abs())
    }

    pub(crate) fn neg(&self) -> Self {
        Self { lo: self.hi.negated(), hi: self.lo.negated() }
    }

    pub(crate) fn add(&self, other: &Self) -> Self {
        Self { lo: self.lo.add_down(&other.lo), hi: self.hi.add_up(&other.hi) }
    }

    pub(crate) fn mul(&self, other: &Self) -> Self {
        let (Self { lo: a, hi: b }, Self { lo: c, hi: d }) = (self, other);
        if *c >= T::ZERO {
            let lo = a.mul_down(if *a >= T::ZERO { c } else { d });
            return Self { lo, hi: b.mul_up(if *b >= T::ZERO { d } else { c }) };
        }
        if *d <= T::ZERO {
            let lo = b.mul_down(if *b >= T::ZERO { c } else { d });
            return Self { lo, hi: a.mul_up(if *a >= T::ZERO { d } else { c }) };
        }
        if *a >= T::ZERO || *b <= T::ZERO {
            return other.mul(self);
        }
        Self { lo: lesser(a.mul_down(d), b.mul_down(c)), hi: greater(a.mul_up(c), b.mul_up(d)) }
    }

    fn square(&self) -> Self {
        let lo = greater(greater(self.lo.clone(), self.hi.negated()), T::ZERO);
        let hi = greater(self.hi.clone(), self.lo.negated());
        Self { lo: lo.mul_down(&lo), hi: hi.mul_up(&hi) }
    }

    pub(crate) fn pow(&self, exponent: u32) -> Self {
        match exponent {
            0 => Self::ONE,
            1 => self.clone(),
            _ if exponent.is_multiple_of(2) => self.square().pow(exponent / 2),
            _ => {
                let power = |end: &T| {
                    let end = Self::point(end.clone());
                    end.mul(&end.pow(exponent - 1))
                };
                Self { lo: power(&self.lo).lo, hi: power(&self.hi).hi }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn exact(value: f64) -> Rational {
        Rational::from_f64(value).unwrap()
    }

    #[test]
    fn results_are_the_nearest_doubles_outside() {
        let values = [0.0, 1.0, -1.0, 0.1, -0.3, 1.0 / 3.0, 1e-17, 7e100, 0.5];
        for (a, b) in values.iter().flat_map(|a| values.map(|b| (*a, b))) {
            let (x, y) = (Interval::point(a), Interval::point(b));
            assert_eq!(x.add(&y), Interval::around(&(exact(a) + exact(b))));
            assert_eq!(x.mul(&y), Interval::around(&(exact(a) * exact(b))));
        }
        let third: Interval = Interval::around(&"1/3".parse().unwrap());
        assert_eq!((third.lo, third.hi), (1.0 / 3.0, (1.0f64 / 3.0).next_up()));
    }

    #[test]
    fn overflow_and_underflow_stay_enclosed() {
        let (huge, tiny) = (Interval::point(1e300), Interval::point(1e-300));
        assert_eq!(huge.mul(&huge), Interval { lo: f64::MAX, hi: f64::INFINITY });
        assert_eq!(tiny.mul(&tiny), Interval { lo: 0.0, hi: 5e-324 });
        let beyond: Interval = Interval::around(&"-1e400".parse().unwrap());
        assert_eq!(beyond, Interval { lo: f64::NEG_INFINITY, hi: f64::MIN });
    }

    #[test]
    fn a_product_is_the_hull_of_those_of_the_ends() {
        let ends = [-7.0, -2.0, 0.0, 3.0, 5.0];
        let all =
            || (0..5).flat_map(|lo| (lo..5).map(move |hi| Interval { lo: ends[lo], hi: ends[hi] }));
        for (a, b) in all().flat_map(|a| all().map(move |b| (a, b))) {
            let mut products = [a.lo * b.lo, a.lo * b.hi, a.hi * b.lo, a.hi * b.hi];
            products.sort_by(f64::total_cmp);
            assert_eq!(a.mul(&b), Interval { lo: products[0], hi: products[3] });
        }
    }

    #[test]
    fn powers_know_their_sign() {
        let range = Interval { lo: -2.0, hi: 1.0 };
        assert_eq!(range.pow(2), Interval { lo: 0.0, hi: 4.0 });
        assert_eq!(range.pow(3), Interval { lo: -8.0, hi: 1.0 });
    }
}
