//! The weights and the constraints of a chain, rewritten exactly in coordinates that fit one box.
//!
//! A coordinate is the distance of a parameter from the simplest fraction in its side. A weight that
//! vanishes on a face then has that coordinate in every term. Where an affine constraint cuts through
//! the box, its value becomes a coordinate, in place of one of its parameters.

use super::elimination::Field;
use super::graded::{Arithmetic, Graded};
use crate::error::Result;
use crate::estimate::substitution::ClampedWeight;
use crate::model::{Constraint, Demand};
use crate::number::{Interval, Rational};
use crate::poly::{Encloser, Factored, ParamId, Polynomial, Powers, Term, Weight};
use crate::watch::{self, Gather, Grow, IndexSet, List};

/// Below this degree, no weight is left as a sum of products.
const LEAST_FACTORED_DEGREE: u64 = 3;

/// A polynomial whose coefficients are enclosed.
struct Sum(Vec<(Interval, Powers)>);

pub(super) struct Local {
    /// By coordinate.
    pub(super) ranges: Vec<Interval>,
    /// Over the coordinates.
    factors: Vec<Sum>,
    /// Over the factors, as are the constraints.
    weights: Vec<Sum>,
    constraints: Vec<(Demand, Sum)>,
}

/// What is found on one piece.
pub(super) struct Evaluated {
    pub(super) weights: Vec<Option<Graded>>,
    pub(super) constraints: Vec<(Demand, Option<Graded>)>,
}

impl Local {
    pub(super) fn new(
        weights: &[&ClampedWeight],
        doubts: &[&Constraint],
        sides: &[Interval<Rational>],
    ) -> Result<Self> {
        let mut frame = Frame::new(sides);
        let mut constraints = Vec::new();
        for &Constraint { polynomial, demand, .. } in doubts {
            let borders = frame.straighten(polynomial, *demand)?.into_iter().flatten();
            constraints.try_extend(borders.map(|border| (Demand::NonNegative, border)))?;
            constraints.try_push((*demand, polynomial.copy()?))?;
        }
        // Exits may have their border only as a factor. No probability is above 1, so their loop shows it.
        for weight in weights.iter().filter(|it| it.ceiling == 1.0 && it.polynomial.degree() == 1) {
            let rest = &Polynomial::one() - &*weight.polynomial.expanded()?;
            if weight.exact_range(sides, 0, true)?.is_some_and(|range| range.hi.is_one()) {
                let borders = frame.straighten(&rest, Demand::NonNegative)?.into_iter().flatten();
                constraints.try_extend(borders.map(|border| (Demand::NonNegative, border)))?;
            }
        }
        let mut factors = IndexSet::default();
        let weights =
            weights.iter().map(|it| over_factors(&it.polynomial, &mut factors)).try_gather()?;
        let mut entered =
            |(demand, it): (_, Polynomial)| Ok((demand, over_factors(&it.into(), &mut factors)?));
        let constraints = constraints.into_iter().map(&mut entered).try_gather()?;
        let factors = factors.iter().map(|factor| frame.rewritten(factor)).try_gather()?;
        let mut used = factors.iter().flat_map(Polynomial::parameters).gather()?;
        used.sort_unstable();
        used.dedup();
        let position = |one| ParamId::at(used.partition_point(|&other| other < one));
        let factors = factors.iter().map(|factor| Sum::new(factor, position)).try_gather()?;
        let ranges = used.iter().map(|at| &frame.ranges[at.index()]);
        let ranges = ranges.map(|range| Interval::spanning(&range.lo, &range.hi)).collect();
        Ok(Self { ranges, factors, weights, constraints })
    }

    /// The operations of [`Self::evaluate`], roughly.
    pub(super) fn cost(&self) -> usize {
        self.factors.iter().chain(&self.weights).map(|sum| sum.0.len()).sum()
    }

    pub(super) fn evaluate(&self, with: &Arithmetic) -> Result<Evaluated> {
        let coordinates = (0..self.ranges.len()).map(|at| with.coordinate(at)).gather()?;
        let factors = self.factors.iter().map(|sum| sum.at(&coordinates, with)).try_gather()?;
        let constraints =
            self.constraints.iter().map(|(demand, sum)| Ok((*demand, sum.at(&factors, with)?)));
        let weights = self.weights.iter().map(|sum| sum.at(&factors, with)).try_gather()?;
        Ok(Evaluated { weights, constraints: constraints.try_gather()? })
    }
}

/// A sum of products with positive coefficients cancels nothing, and keeps its factors. Any other
/// weight becomes one factor, so that it cancels exactly when that is rewritten.
fn over_factors(weight: &Weight, factors: &mut IndexSet<Polynomial>) -> Result<Sum> {
    let mut enter = |factor: Polynomial| {
        factors.room_for(1).map(|()| ParamId::at(factors.insert_full(factor).0))
    };
    let is_kept = |outer: &Polynomial| {
        let is_positive = |term: &Term| term.coefficient.is_positive();
        weight.degree() >= LEAST_FACTORED_DEGREE
            && (outer.terms().len() == 1 || outer.terms().iter().all(is_positive))
    };
    match weight {
        Weight::Factored(Factored { outer, factors }) if is_kept(outer) => {
            let ids = factors.iter().map(|factor| enter(factor.copy()?)).try_gather()?;
            Sum::new(outer, |factor| ids[factor.index()])
        }
        Weight::Expanded(outer) if is_kept(outer) || outer.as_constant().is_some() => {
            let own = outer.parameters();
            let ids = own.iter().map(|&one| enter(Polynomial::parameter(one))).try_gather()?;
            Sum::new(outer, |one| ids[own.partition_point(|&other| other < one)])
        }
        _ => Sum::new(&Polynomial::parameter(enter(weight.expanded()?.copy()?)?), |same| same),
    }
}

impl Sum {
    fn new(polynomial: &Polynomial, rename: impl Fn(ParamId) -> ParamId) -> Result<Self> {
        let term = |Term { coefficient, powers }: &Term| {
            (
                Interval::around(coefficient),
                powers.iter().map(|&(base, power)| (rename(base), power)).collect(),
            )
        };
        watch::claim(polynomial.bytes())?;
        polynomial.terms().iter().map(term).gather().map(Self)
    }

    fn at(&self, inputs: &[Option<Graded>], with: &Arithmetic) -> Result<Option<Graded>> {
        watch::claim(64 * inputs.len().min(64) * (1 + self.0.len()))?;
        let terms = self.0.iter().filter_map(|(coefficient, powers)| {
            let start = (*coefficient != Interval::ONE || powers.is_empty())
                .then(|| with.constant(*coefficient));
            powers.iter().try_fold(start, |product, &(base, exponent)| {
                let power = with.pow(inputs[base.index()].as_ref()?, exponent);
                Some(Some(product.map(|it| with.mul(&it, &power)).unwrap_or(power)))
            })?
        });
        Ok(terms.reduce(|sum, term| with.add(&sum, &term)))
    }
}

/// The change from parameters to coordinates. A coordinate has the number of a parameter.
struct Frame {
    /// By parameter: its value where its coordinate is 0.
    anchors: Vec<Rational>,
    ranges: Vec<Interval<Rational>>,
    /// What is then put for some coordinates, in this order.
    replacements: Vec<(ParamId, Polynomial)>,
}

impl Frame {
    fn new(sides: &[Interval<Rational>]) -> Self {
        let anchors: Vec<_> =
            sides.iter().map(|it| Rational::simplest_in(&it.lo, &it.hi)).collect();
        let ranges = sides.iter().zip(&anchors).map(|(side, at)| side.add(&Interval::point(-at)));
        Self { ranges: ranges.collect(), anchors, replacements: Vec::new() }
    }

    fn rewritten(&self, polynomial: &Polynomial) -> Result<Polynomial> {
        let mut result = polynomial.copy()?;
        for parameter in polynomial.parameters() {
            let anchor = Polynomial::constant(self.anchors[parameter.index()].clone());
            result =
                result.substituted(parameter, &(&anchor + &Polynomial::parameter(parameter)))?;
        }
        for (coordinate, by) in &self.replacements {
            result = result.substituted(*coordinate, by)?;
        }
        result.restricted(|at| {
            Some(&self.ranges[at.index()]).filter(|it| it.is_point()).map(|it| &it.lo)
        })
    }

    /// Makes a coordinate of a constraint that is affine in several. Its range holds the values at all
    /// points of the box that meet it. Returns the borders of the side that it replaces, as
    /// inequalities over the parameters.
    fn straighten(
        &mut self,
        constraint: &Polynomial,
        demand: Demand,
    ) -> Result<Option<[Polynomial; 2]>> {
        if constraint.degree() != 1 {
            return Ok(None);
        }
        let affine = self.rewritten(constraint)?;
        let slopes =
            affine.terms().iter().filter_map(|it| Some((it.powers.first()?.0, &it.coefficient)));
        // The best is one that nothing vanishes with. Next is one that the new coordinate is a part of.
        let merit = |&(at, slope): &(ParamId, &Rational)| {
            let Interval { lo, hi } = &self.ranges[at.index()];
            (lo.is_negative() && hi.is_positive(), slope.is_positive() == hi.is_positive())
        };
        let free = slopes.clone().filter(|(at, _)| self.replacements.iter().all(|it| it.0 != *at));
        let Some((at, slope)) = free.max_by_key(merit).filter(|_| slopes.count() > 1) else {
            return Ok(None);
        };
        let Interval { lo, hi } = Encloser::new(&affine.copy()?.into())?.range(&self.ranges, 0)?;
        let range = match demand {
            Demand::NonNegative => {
                Interval { lo: lo.max(Rational::ZERO), hi: hi.max(Rational::ZERO) }
            }
            Demand::Zero => Interval::ZERO,
            Demand::NonZero => Interval { lo, hi },
        };
        let own = Polynomial::parameter(at);
        let by = &own + &(&own - &affine).scaled(&(Rational::ONE / slope));
        let Interval { lo, hi } = std::mem::replace(&mut self.ranges[at.index()], range);
        let [lo, hi] = [lo, hi].map(|end| Polynomial::constant(end + &self.anchors[at.index()]));
        self.replacements.try_push((at, by))?;
        Ok(Some([&own - &lo, &hi - &own]))
    }
}
