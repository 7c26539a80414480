//! Whether all, none or some of a box's points are well-defined.

use std::sync::{Arc, OnceLock};

use crate::error::Result;
use crate::estimate::substitution::cached;
use crate::model::{Constraint, Constraints, Demand, Range};
use crate::number::{Endpoint, Interval, Rational};
use crate::poly::{Encloser, ParamId, Weight};
use crate::watch::{Gather, List};

const BISECTIONS: usize = 8;
/// A range that ends this close to 0 is computed again, exactly.
const DOUBT: f64 = 1e-13;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WellDefined {
    /// Proved: every point is well-defined.
    Everywhere,
    /// Proved: this constraint fails at every point.
    Nowhere(usize),
    /// This constraint is the one most in doubt.
    InDoubt(usize),
}

impl WellDefined {
    pub(crate) fn constraint(self) -> Option<usize> {
        if let Self::Nowhere(at) | Self::InDoubt(at) = self { Some(at) } else { None }
    }
}

#[derive(Debug)]
pub(crate) struct Feasibility {
    pub(crate) constraints: Arc<Constraints>,
    /// Whether some constraint is that a divisor is not 0.
    pub(crate) has_divisors: bool,
    rounded: Vec<Encloser<f64>>,
    exact: Vec<OnceLock<Box<Encloser<Rational>>>>,
}

impl Feasibility {
    pub(crate) fn new(constraints: Arc<Constraints>) -> Result<Self> {
        let list = constraints.list.iter();
        let rounded = list.clone().map(encloser).try_gather()?;
        let has_divisors = list.clone().any(|it| it.demand == Demand::NonZero);
        Ok(Self {
            has_divisors,
            rounded,
            exact: list.map(|_| OnceLock::new()).gather()?,
            constraints,
        })
    }

    /// The work of [`Self::well_defined`] beyond that for affine constraints, in rough units.
    pub(crate) fn cost(&self) -> usize {
        self.rounded.iter().map(Encloser::bisection_cost).sum()
    }

    pub(crate) fn parameters_of(&self, constraint: usize) -> &[ParamId] {
        self.rounded[constraint].parameters()
    }

    /// Whether `point` meets the inequalities, up to rounding. Equations are not looked at.
    pub(crate) fn roughly_admits(&self, point: &[f64]) -> Result<bool> {
        let sides: Vec<Interval> = point.iter().copied().map(Interval::point).collect();
        for (constraint, encloser) in self.constraints.list.iter().zip(&self.rounded) {
            if constraint.demand == Demand::NonNegative && encloser.range(&sides, 0)?.hi <= -DOUBT {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The constraints that are not plainly met on `sides`.
    pub(crate) fn doubts(&self, sides: &[Interval]) -> Result<Vec<&Constraint>> {
        self.select(sides, |demand, range| is_met(demand, range) != Some(true))
    }

    /// The constraints whose polynomials may be 0 on `sides`, other than equations. There an edge
    /// vanishes, or a denominator.
    pub(crate) fn tight(&self, sides: &[Interval]) -> Result<Vec<&Constraint>> {
        self.select(sides, |demand, range| {
            demand != Demand::Zero && range.lo <= 0.0 && 0.0 <= range.hi
        })
    }

    fn select(
        &self,
        sides: &[Interval],
        wanted: fn(Demand, &Interval) -> bool,
    ) -> Result<Vec<&Constraint>> {
        let mut selected = Vec::new();
        for (constraint, encloser) in self.constraints.list.iter().zip(&self.rounded) {
            let is_wanted = wanted(constraint.demand, &encloser.range(sides, 0)?);
            selected.try_extend(is_wanted.then_some(constraint))?;
        }
        Ok(selected)
    }

    /// Speaks of the points of `sides` that lie in `domain`.
    pub(crate) fn well_defined(&self, sides: &[Interval], domain: &[Range]) -> Result<WellDefined> {
        let (mut found, mut worst) = (WellDefined::Everywhere, 0.0);
        let mut exact = None;
        for (at, constraint) in self.constraints.list.iter().enumerate() {
            let mut range = self.rounded[at].range(sides, 0)?;
            if self.rounded[at].bisection_cost() > 0 && is_met(constraint.demand, &range).is_none()
            {
                range = self.rounded[at].range(sides, BISECTIONS)?;
            }
            let mut met = is_met(constraint.demand, &range);
            let nearest = range.lo.abs().min(range.hi.abs());
            if met.is_none() && 0.0 < nearest && nearest < DOUBT {
                let exactly = cached(&self.exact[at], || encloser(constraint))?;
                let sides = exact.get_or_insert_with(|| exact_sides(sides, domain));
                if exactly.is_affordable(sides) {
                    met = is_met(constraint.demand, &exactly.range(sides, BISECTIONS)?);
                }
            }
            let violation = match constraint.demand {
                Demand::NonNegative => -range.lo,
                Demand::Zero => range.magnitude(),
                Demand::NonZero => 0.0,
            };
            match met {
                Some(false) => return Ok(WellDefined::Nowhere(at)),
                None if found == WellDefined::Everywhere || violation > worst => {
                    (found, worst) = (WellDefined::InDoubt(at), violation)
                }
                _ => {}
            }
        }
        Ok(found)
    }
}

fn encloser<T: Endpoint>(constraint: &Constraint) -> Result<Encloser<T>> {
    let weight = Weight::Expanded(constraint.polynomial.copy()?);
    Encloser::new(weight.conditioned()?.as_ref().unwrap_or(&weight))
}

fn is_met<T: Endpoint>(demand: Demand, range: &Interval<T>) -> Option<bool> {
    if demand == Demand::NonZero {
        return is_met(Demand::Zero, range).map(|is_zero| !is_zero);
    }
    let is_equality = demand == Demand::Zero;
    if range.hi < T::ZERO || (is_equality && range.lo > T::ZERO) {
        return Some(false);
    }
    (range.lo >= T::ZERO && (!is_equality || range.hi <= T::ZERO)).then_some(true)
}

/// The part of `sides` that lies in `domain`. A box of doubles may stick out of it by a rounding.
pub(crate) fn exact_sides(sides: &[Interval], domain: &[Range]) -> Vec<Interval<Rational>> {
    let side = |(side, range): (&Interval, &Range)| {
        let end = |end: f64, fallback: &Rational| {
            let end = Rational::from_f64(end).unwrap_or_else(|| fallback.clone());
            end.clamp(range.lower.clone(), range.upper.clone())
        };
        Interval { lo: end(side.lo, &range.lower), hi: end(side.hi, &range.upper) }
    };
    sides.iter().zip(domain).map(side).collect()
}
