//! Tight enclosures of the range of a weight on a box, in doubles or in rationals.
//!
//! A parameter whose derivative has one sign is fixed at the better end, so the enclosure of a
//! monotone weight is exact. What remains is bounded by the centred form and bisected, best piece
//! first. Every piece keeps a sound bound, so stopping early only costs tightness.

use super::polynomial::afford_term;
use super::{Factored, ParamId, Polynomial, Weight};
use crate::error::Result;
use crate::number::{Endpoint, Interval, Rational, greater, lesser};
use crate::watch;

/// The search for one end stops once it is this close, relative to the end's size.
const TOLERANCE: f64 = 1e-14;

/// The most operations on machine words that one enclosure should take, roughly.
const MAX_EFFORT: f64 = 2e6;

/// A polynomial over the positions of a slice of intervals.
#[derive(Debug)]
struct Sum<T>(Vec<Product<T>>);

#[derive(Debug)]
struct Product<T> {
    coefficient: Interval<T>,
    powers: Vec<(usize, u32)>,
}

impl<T: Endpoint> Sum<T> {
    fn new(polynomial: &Polynomial, variables: &[ParamId]) -> Self {
        let position = |variable| variables.partition_point(|&other| other < variable);
        let products = polynomial.terms().iter().map(|term| Product {
            coefficient: Interval::around(&term.coefficient),
            powers: term.powers.iter().map(|&(v, exponent)| (position(v), exponent)).collect(),
        });
        Self(products.collect())
    }

    fn degree(&self) -> u64 {
        let of_product =
            |one: &Product<T>| one.powers.iter().map(|&(_, power)| u64::from(power)).sum();
        self.0.iter().map(of_product).max().unwrap_or(0)
    }

    fn operations(&self) -> usize {
        self.0.iter().map(|product| 8 * (product.powers.len() + 1).pow(2)).sum()
    }

    fn value(&self, inputs: &[Interval<T>]) -> Result<Interval<T>> {
        self.0.iter().try_fold(Interval::<T>::ZERO, |sum, Product { coefficient, powers }| {
            let bits =
                |&(at, power): &(usize, u32)| inputs[at].hi.growth_in_bits() * u64::from(power);
            match powers.iter().map(bits).sum() {
                0 => watch::tick(4 * (1 + powers.len()))?,
                bits => afford_term(bits, sum.hi.growth_in_bits())?,
            }
            let factors = powers.iter().map(|&(at, exponent)| inputs[at].pow(exponent));
            Ok(sum.add(&factors.fold(coefficient.clone(), |product, factor| product.mul(&factor))))
        })
    }

    fn gradient(&self, inputs: &[Interval<T>]) -> Result<Vec<Interval<T>>> {
        let mut gradient = vec![Interval::ZERO; inputs.len()];
        for Product { coefficient, powers } in &self.0 {
            for &(by, order) in powers {
                watch::tick(4 * powers.len())?;
                let scale = coefficient.mul(&Interval::around(&Rational::from(i64::from(order))));
                let factors = powers.iter().map(|&(at, e)| inputs[at].pow(e - u32::from(at == by)));
                gradient[by] = gradient[by].add(&factors.fold(scale, |a, b| a.mul(&b)));
            }
        }
        Ok(gradient)
    }
}

/// A weight, prepared for enclosing.
#[derive(Debug)]
pub(crate) struct Encloser<T> {
    parameters: Vec<ParamId>,
    outer: Sum<T>,
    /// What the variables of `outer` stand for, unless they are the parameters themselves.
    factors: Option<Vec<Sum<T>>>,
    degree: u64,
    /// The interval operations of one value with its gradient.
    operations: usize,
}

/// A part of the box, with a bound on the weight there.
struct Piece<T> {
    sides: Vec<Interval<T>>,
    bound: T,
    /// A value that the weight attains, roughly.
    attained: f64,
    /// The parameter to bisect, unless the piece is a point.
    loosest: Option<usize>,
}

impl<T: Endpoint> Encloser<T> {
    pub(crate) fn new(weight: &Weight) -> Result<Self> {
        watch::claim(2 * weight.bytes())?;
        let parameters = weight.parameters();
        let (outer, factors) = match weight {
            Weight::Factored(Factored { outer, factors }) => {
                let used = outer.parameters();
                let factors = used.iter().map(|f| Sum::new(&factors[f.index()], &parameters));
                (Sum::new(outer, &used), Some(factors.collect()))
            }
            other => (Sum::new(&*other.expanded()?, &parameters), None),
        };
        Ok(Self::of_sums(parameters, outer, factors))
    }

    fn of_sums(parameters: Vec<ParamId>, outer: Sum<T>, factors: Option<Vec<Sum<T>>>) -> Self {
        let inner = factors.iter().flatten();
        let degree = outer.degree() * inner.clone().map(Sum::degree).max().unwrap_or(1);
        let operations = outer.operations() + inner.map(Sum::operations).sum::<usize>();
        Self { parameters, outer, factors, degree, operations }
    }

    fn is_affine(&self) -> bool {
        self.degree <= 1 && self.factors.is_none()
    }

    /// How many pieces of `sides` can be bounded within [`MAX_EFFORT`].
    fn affordable_pieces(&self, sides: &[Interval<T>]) -> f64 {
        let sides = self.parameters.iter().map(|parameter| &sides[parameter.index()]);
        let bits = sides.map(|side| side.lo.growth_in_bits().max(side.hi.growth_in_bits())).max();
        let words = 1.0 + bits.unwrap_or(0) as f64 * self.degree as f64 / 256.0;
        MAX_EFFORT / (self.operations as f64 * words * words)
    }

    /// The interval operations of one bisection, of which an affine weight needs none.
    pub(crate) fn bisection_cost(&self) -> usize {
        if self.is_affine() { 0 } else { self.operations }
    }

    /// Whether [`Self::range`] is quick on `sides`. In rationals, a high degree can make it take hours.
    pub(crate) fn is_affordable(&self, sides: &[Interval<T>]) -> bool {
        self.is_affine() || self.affordable_pieces(sides) >= 1.0
    }

    pub(crate) fn parameters(&self) -> &[ParamId] {
        &self.parameters
    }

    /// Encloses the range on `sides`, which is indexed by parameter, with at most `bisections` for
    /// each end.
    pub(crate) fn range(&self, sides: &[Interval<T>], bisections: usize) -> Result<Interval<T>> {
        if self.is_affine() {
            watch::tick(4 * self.outer.0.len())?;
            return Ok(self.outer.0.iter().fold(Interval::ZERO, |sum, term| {
                match term.powers.first() {
                    Some(&(at, _)) => {
                        sum.add(&term.coefficient.mul(&sides[self.parameters[at].index()]))
                    }
                    None => sum.add(&term.coefficient),
                }
            }));
        }
        let bisections = bisections.min((self.affordable_pieces(sides) / 16.0) as usize);
        let sides: Vec<_> = self.parameters.iter().map(|p| sides[p.index()].clone()).collect();
        let lo = self.supremum(sides.clone(), true, bisections)?.negated();
        Ok(Interval { lo, hi: self.supremum(sides, false, bisections)? })
    }

    fn supremum(&self, sides: Vec<Interval<T>>, negate: bool, mut bisections: usize) -> Result<T> {
        let mut best = self.piece(sides, negate)?;
        let mut attained = best.attained;
        let mut others: Vec<Piece<T>> = Vec::new();
        while let Some(at) = best.loosest
            && bisections > 0
            && best.bound.approximate() - attained > TOLERANCE * attained.abs()
        {
            bisections -= 1;
            let cut = T::between(&best.sides[at].lo, &best.sides[at].hi);
            let mut halves = [best.sides.clone(), best.sides];
            (halves[0][at].hi, halves[1][at].lo) = (cut.clone(), cut);
            for half in halves {
                let mut piece = self.piece(half, negate)?;
                piece.bound = lesser(piece.bound, best.bound.clone());
                attained = attained.max(piece.attained);
                others.push(piece);
            }
            let is_higher = |a: usize, b: usize| others[a].bound > others[b].bound;
            let top = (1..others.len()).fold(0, |top, i| if is_higher(i, top) { i } else { top });
            best = others.swap_remove(top);
        }
        Ok(best.bound)
    }

    fn piece(&self, mut sides: Vec<Interval<T>>, negate: bool) -> Result<Piece<T>> {
        let signed = |range: Interval<T>| if negate { range.neg() } else { range };
        let gradient = loop {
            if sides.iter().all(Interval::is_point) {
                let value = signed(self.value(&sides)?);
                let attained = value.lo.approximate();
                return Ok(Piece { sides, bound: value.hi, attained, loosest: None });
            }
            let gradient: Vec<_> = self.gradient(&sides)?.into_iter().map(signed).collect();
            if !fix_monotone(&mut sides, &gradient) {
                break gradient;
            }
        };
        let centre: Vec<_> =
            sides.iter().map(|side| Interval::point(T::between(&side.lo, &side.hi))).collect();
        let value = signed(self.value(&centre)?);
        let (mut centred, mut loosest) = (value.hi, (0.0, None));
        for (at, side) in sides.iter().enumerate() {
            let rise = greater(gradient[at].mul(&side.add(&centre[at].neg())).hi, T::ZERO);
            if rise.approximate() > loosest.0 {
                loosest = (rise.approximate(), Some(at));
            }
            centred = centred.add_up(&rise);
        }
        let bound = lesser(signed(self.value(&sides)?).hi, centred);
        Ok(Piece { sides, bound, attained: value.lo.approximate(), loosest: loosest.1 })
    }

    fn value(&self, sides: &[Interval<T>]) -> Result<Interval<T>> {
        match &self.factors {
            None => self.outer.value(sides),
            Some(factors) => self.outer.value(&values(factors, sides)?),
        }
    }

    /// By the position in [`Self::parameters`], as is `sides`.
    pub(crate) fn gradient(&self, sides: &[Interval<T>]) -> Result<Vec<Interval<T>>> {
        let Some(factors) = &self.factors else { return self.outer.gradient(sides) };
        let mut gradient = vec![Interval::ZERO; sides.len()];
        for (factor, outer) in factors.iter().zip(self.outer.gradient(&values(factors, sides)?)?) {
            for (total, inner) in gradient.iter_mut().zip(factor.gradient(sides)?) {
                *total = total.add(&outer.mul(&inner));
            }
        }
        Ok(gradient)
    }
}

fn values<T: Endpoint>(factors: &[Sum<T>], sides: &[Interval<T>]) -> Result<Vec<Interval<T>>> {
    factors.iter().map(|factor| factor.value(sides)).collect()
}

/// Moves each side along which the weight is monotone to its higher end. Tells whether any moved.
fn fix_monotone<T: Endpoint>(sides: &mut [Interval<T>], gradient: &[Interval<T>]) -> bool {
    let mut moved = false;
    for (side, slope) in sides.iter_mut().zip(gradient).filter(|(side, _)| !side.is_point()) {
        if slope.lo >= T::ZERO {
            side.lo = side.hi.clone();
        } else if slope.hi <= T::ZERO {
            side.hi = side.lo.clone();
        }
        moved |= side.is_point();
    }
    moved
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::parse_weight;

    fn range<T: Endpoint>(text: &str, sides: &[(&str, &str)]) -> Interval<T> {
        let polynomial = parse_weight(text, &mut |name| Ok(ParamId(u32::from(name == "q"))));
        let side = |(lo, hi): &(&str, &str)| Interval::spanning(&number(lo), &number(hi));
        let sides: Vec<_> = sides.iter().map(side).collect();
        Encloser::new(&polynomial.unwrap()).unwrap().range(&sides, 64).unwrap()
    }

    fn number(text: &str) -> Rational {
        text.parse().unwrap()
    }

    #[test]
    fn ranges_are_tight_in_both_arithmetics() {
        for (text, sides, lo, hi) in [
            ("p*(1-p)", &[("0.3", "0.6")][..], "0.21", "0.25"),
            ("p^2*(1-p)", &[("0", "1")], "0", "4/27"),
            ("p^3 - 3*p", &[("-1.5", "2")], "-2", "2"),
            ("p*q - p", &[("-1", "0.5"), ("0", "3")], "-2", "1"),
        ] {
            let (lo, hi) = (number(lo), number(hi));
            let exact = range::<Rational>(text, sides);
            assert!(exact.lo <= lo && hi <= exact.hi, "{text}");
            // Exact cuts are short fractions and not midpoints, so they close in more slowly.
            assert!(exact.width() - (&hi - &lo).to_f64() < 1e-7, "{text}");
            let (rounded, least) = (range::<f64>(text, sides), Interval::<f64>::spanning(&lo, &hi));
            assert!(rounded.lo <= least.lo && least.hi <= rounded.hi, "{text}");
            assert!(rounded.width() - least.width() < 1e-12, "{text}");
        }
    }
}
