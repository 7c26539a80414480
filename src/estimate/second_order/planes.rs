//! What the affine constraints of well-definedness add on a box that they cut through.
//!
//! The second-order bound takes the largest value of an affine guess `h` on the box, which may lie
//! at an ill-defined corner. But where a constraint `c >= 0` holds, `h <= h + m c` for every
//! `m >= 0`, and for `c = 0` every `m` will do. So any multipliers give a sound bound. Each is chosen
//! in turn to make it least, and only the last sum needs rigour.

use crate::error::Result;
use crate::estimate::request::Estimate;
use crate::estimate::substitution::Side;
use crate::model::{Constraint, Constraints, Demand};
use crate::number::{Interval, Rational};
use crate::poly::ParamId;
use crate::watch::{self, List};

/// `constant + sum of factor * parameter`, which is at least 0 or is 0.
#[derive(Debug)]
pub(crate) struct Plane {
    constant: Coefficient,
    terms: Vec<(ParamId, Coefficient)>,
    pub(crate) is_equation: bool,
}

#[derive(Debug)]
struct Coefficient {
    exact: Rational,
    rounded: Interval,
}

impl Coefficient {
    fn new(exact: &Rational) -> Self {
        Self { exact: exact.clone(), rounded: Interval::around(exact) }
    }
}

impl Plane {
    pub(crate) fn all_of(constraints: &Constraints) -> Result<Vec<Self>> {
        let mut planes = Vec::new();
        for constraint in constraints.list.iter().filter(|it| it.demand != Demand::NonZero) {
            watch::claim(constraint.polynomial.bytes())?;
            planes.try_extend(Self::of(constraint))?;
        }
        Ok(planes)
    }

    fn of(constraint: &Constraint) -> Option<Self> {
        let (mut constant, mut terms) = (Coefficient::new(&Rational::ZERO), Vec::new());
        for term in constraint.polynomial.terms() {
            match *term.powers {
                [] => constant = Coefficient::new(&term.coefficient),
                [(parameter, 1)] => terms.push((parameter, Coefficient::new(&term.coefficient))),
                _ => return None,
            }
        }
        Some(Self { constant, terms, is_equation: constraint.demand == Demand::Zero })
    }

    /// Its value at the centre of a box. Sets `normal` to its slope along each of its parameters, for a step of
    /// one radius.
    pub(crate) fn place(
        &self,
        sides: &[Interval],
        normal: &mut Vec<(usize, Interval)>,
    ) -> Interval {
        normal.clear();
        self.terms.iter().fold(self.constant.rounded, |height, (parameter, factor)| {
            let Side { centre, radius, .. } = Side::covering(sides[parameter.index()]);
            normal.push((parameter.index(), factor.rounded.mul(&Interval::point(radius))));
            height.add(&factor.rounded.mul(&Interval::point(centre)))
        })
    }

    /// Shrinks `sides` around its points that meet this constraint, unless there is none.
    pub(crate) fn narrow(&self, sides: &mut [Interval<Rational>]) -> Result<()> {
        watch::tick(64 * self.terms.len())?;
        let signs = [Rational::ONE, -Rational::ONE];
        for sign in &signs[..1 + usize::from(self.is_equation)] {
            let largest = self.terms.iter().map(|(parameter, factor)| {
                let (side, factor) = (&sides[parameter.index()], sign * &factor.exact);
                (&factor * &side.lo).max(factor * &side.hi)
            });
            let room = sign * &self.constant.exact + largest.sum::<Rational>();
            for (parameter, factor) in self.terms.iter().filter(|_| !room.is_negative()) {
                let (side, reach) = (&mut sides[parameter.index()], &room / (sign * &factor.exact));
                if (sign * &factor.exact).is_positive() {
                    side.lo = (&side.hi - reach).max(side.lo.clone());
                } else {
                    side.hi = (&side.lo - reach).min(side.hi.clone());
                }
            }
        }
        Ok(())
    }
}

/// An affine function of the offsets `d` in `[-1, 1]` from the centre of a box.
#[derive(Default)]
pub(crate) struct Lagrangian {
    /// By parameter.
    slopes: Vec<Interval>,
    /// The slope of the current plane along each of its parameters.
    normal: Vec<(usize, Interval)>,
    /// Where the bound bends as a function of the multiplier, and by how much.
    kinks: Vec<(f64, f64)>,
}

impl Lagrangian {
    /// An upper bound on `centre_value + slopes . d + error` at the box's well-defined points.
    pub(crate) fn bound(
        &mut self,
        planes: &[Plane],
        estimate: &Estimate,
        error: f64,
    ) -> Result<f64> {
        self.slopes.clear();
        self.slopes.extend(estimate.slopes.iter().copied().map(Interval::point));
        let mut total = Interval::point(estimate.centre_value).add(&Interval::point(error));
        for plane in planes {
            watch::tick(16 * plane.terms.len())?;
            let height = plane.place(&estimate.sides, &mut self.normal);
            let multiplier = self.best_multiplier(height.hi, plane.is_equation);
            if multiplier != 0.0 && multiplier.is_finite() {
                let multiplier = Interval::point(multiplier);
                total = total.add(&multiplier.mul(&height));
                for (at, slope) in &self.normal {
                    self.slopes[*at] = self.slopes[*at].add(&multiplier.mul(slope));
                }
            }
        }
        let rises = self.slopes.iter().map(|slope| Interval::point(slope.magnitude()));
        Ok(rises.fold(total, |total, rise| total.add(&rise)).hi)
    }

    /// Minimises the convex `m * height + sum |slope + m * normal|`.
    fn best_multiplier(&mut self, height: f64, is_equation: bool) -> f64 {
        let tilting = self.normal.iter().filter(|(_, normal)| normal.hi != 0.0);
        self.kinks.clear();
        self.kinks.extend(
            tilting.map(|(at, normal)| (-self.slopes[*at].hi / normal.hi, normal.hi.abs())),
        );
        let best = least_multiplier(height, &mut self.kinks);
        if is_equation { best } else { best.max(0.0) }
    }
}

/// The `m` that minimises `m * height + sum weight * |m - at|`, over the pairs `(at, weight)`.
pub(crate) fn least_multiplier(height: f64, kinks: &mut [(f64, f64)]) -> f64 {
    kinks.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut derivative = height - kinks.iter().map(|&(_, weight)| weight).sum::<f64>();
    let mut best = 0.0;
    for &(at, weight) in &*kinks {
        if derivative < 0.0 {
            (best, derivative) = (at, derivative + 2.0 * weight);
        }
    }
    best
}
