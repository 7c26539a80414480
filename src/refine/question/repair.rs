//! Finding well-defined rational points, also where they lie on a line such as `p + q = 1`.
//!
//! Broken constraints become equations, and Newton's method solves them in exact arithmetic, with
//! one parameter for each. That ends in one step where they are linear in those parameters. Any
//! result is checked against all constraints, so nothing else here needs to be right.

use std::collections::{BTreeMap, VecDeque};

use super::{Domain, Projection};
use crate::error::Result;
use crate::estimate::{Feasibility, WellDefined};
use crate::model::{Constraint, Demand};
use crate::number::Rational;
use crate::poly::{ParamId, Polynomial};
use crate::watch::{self, Gather};

const NEWTON_STEPS: usize = 12;
/// The boxes that the search for a first well-defined point looks at.
const SEARCHED_BOXES: usize = 2_000;
/// With costly constraints they are fewer, to stay within this work.
const SEARCH_WORK: usize = 500_000;
/// Of those, the first so many, and then every so-manieth, get a repair.
const REPAIRED_BOXES: usize = 32;
/// A coordinate with more bits is rounded.
const MAX_BITS: u64 = 160;

pub(crate) enum Existence {
    Found(Vec<Rational>),
    /// There is no well-defined point, and this constraint is part of the reason.
    Disproved(usize),
    Undecided,
}

/// `sum slopes[i] * step[i] = shortfall`, solved for `pivot`.
struct Equation {
    /// By parameter. None is 0.
    slopes: BTreeMap<usize, Rational>,
    shortfall: Rational,
    pivot: usize,
}

impl Equation {
    fn eliminate(&mut self, other: &Self) -> Result<()> {
        let Some(own) = self.slopes.get(&other.pivot) else { return watch::tick(4) };
        let factor = own / &other.slopes[&other.pivot];
        watch::claim(other.slopes.len() * (64 + factor.bits() as usize))?;
        for (&at, slope) in &other.slopes {
            *self.slopes.entry(at).or_default() -= &factor * slope;
        }
        self.slopes.retain(|_, slope| !slope.is_zero());
        self.shortfall -= factor * &other.shortfall;
        Ok(())
    }
}

impl Domain {
    pub(crate) fn projection(&self, feasibility: &Feasibility) -> Result<Projection> {
        Projection::new(&feasibility.doubts(&self.root)?, &self.root)
    }

    /// A point near `guess` that has a relative `margin` in the affine inequalities, if there are any.
    pub(crate) fn inside(
        &self,
        projection: &Projection,
        mut guess: Vec<f64>,
        margin: f64,
    ) -> Result<Option<Vec<Rational>>> {
        let softness =
            |at: usize| if self.ranges[at].discrete { 0.0 } else { self.root[at].width() };
        let is_inside = !projection.is_empty() && projection.apply(&mut guess, softness, margin)?;
        Ok(is_inside.then(|| self.snap(&guess, margin / 2.0)))
    }

    pub(crate) fn find_well_defined(&self, feasibility: &Feasibility) -> Result<Existence> {
        let mut boxes = VecDeque::from([self.root.clone()]);
        let (mut reason, mut is_complete) = (0, true);
        let affordable = SEARCH_WORK / (feasibility.cost() + 1);
        for count in 0..affordable.clamp(4, SEARCHED_BOXES) {
            watch::check()?;
            let Some(sides) = boxes.pop_front() else {
                let disproved = is_complete.then_some(Existence::Disproved(reason));
                return Ok(disproved.unwrap_or(Existence::Undecided));
            };
            let doubtful = match feasibility.well_defined(&sides, &self.ranges)? {
                WellDefined::Everywhere => return Ok(Existence::Found(self.middle(&sides))),
                WellDefined::InDoubt(constraint) => constraint,
                WellDefined::Nowhere(constraint) => {
                    reason = constraint;
                    continue;
                }
            };
            if (count < REPAIRED_BOXES || count % REPAIRED_BOXES == 0)
                && let Some(point) = self.repair(feasibility, self.middle(&sides), &[])?
            {
                return Ok(Existence::Found(point));
            }
            if count == 0
                && let middle = self.middle(&sides).iter().map(Rational::to_f64).collect()
                && let Some(point) = self.inside(&self.projection(feasibility)?, middle, 1e-3)?
                && feasibility.constraints.broken_at(&point)?.is_none()
            {
                return Ok(Existence::Found(point));
            }
            let Some(cut) = self.widest_cut(&sides, feasibility.parameters_of(doubtful)) else {
                is_complete = false;
                continue;
            };
            for (side, _) in self.halves(&sides, cut) {
                watch::claim(size_of_val(&sides[..]))?;
                let mut half = sides.clone();
                half[cut.parameter.index()] = side;
                boxes.push_back(half);
            }
        }
        Ok(Existence::Undecided)
    }

    /// A well-defined point of the domain near `point`, which lies in the domain. With a `gradient`, the
    /// parameters move first that lose least along it. From the best corner, that fills each row as the
    /// interval chain's policy does.
    pub(crate) fn repair(
        &self,
        feasibility: &Feasibility,
        mut point: Vec<Rational>,
        gradient: &[f64],
    ) -> Result<Option<Vec<Rational>>> {
        let constraints = &feasibility.constraints;
        let mut is_active = constraints.list.iter().map(|c| c.demand == Demand::Zero).gather()?;
        let mut is_free: Vec<bool> =
            self.ranges.iter().map(|r| !r.discrete && r.lower < r.upper).collect();
        let mut steps = 0;
        while steps < NEWTON_STEPS {
            watch::check()?;
            let met = constraints.list.iter().map(|one| one.holds_at(&point)).try_gather()?;
            if !met.contains(&false) {
                return Ok(Some(point));
            }
            is_active.iter_mut().zip(met).for_each(|(active, met)| *active |= !met);
            let active = constraints.list.iter().zip(&is_active).filter(|(_, active)| **active);
            let equations = self.linearize(
                active.map(|(constraint, _)| constraint),
                &point,
                &is_free,
                gradient,
            )?;
            if equations.iter().all(|equation| equation.shortfall.is_zero()) {
                break;
            }
            steps += usize::from(!self.take_step(&equations, &mut point, &mut is_free));
            let short = self.shortened(&point);
            if short != point && constraints.broken_at(&short)?.is_none() {
                return Ok(Some(short));
            }
        }
        Ok(None)
    }

    /// Independent equations in reduced row echelon form. One that contradicts the others is left
    /// out.
    fn linearize<'a>(
        &self,
        active: impl Iterator<Item = &'a Constraint>,
        point: &[Rational],
        is_free: &[bool],
        gradient: &[f64],
    ) -> Result<Vec<Equation>> {
        let mut equations: Vec<Equation> = Vec::new();
        for Constraint { polynomial, demand, .. } in active {
            let mut slopes = BTreeMap::new();
            for parameter in polynomial.parameters().into_iter().filter(|p| is_free[p.index()]) {
                watch::claim(polynomial.bytes())?;
                let slope = polynomial.derivative(parameter).evaluate(point)?;
                slopes.extend((!slope.is_zero()).then_some((parameter.index(), slope)));
            }
            let mut shortfall = -polynomial.evaluate(point)?;
            if *demand == Demand::NonNegative && polynomial.degree() > 1 {
                // A curved boundary is never hit exactly, so aim past it.
                shortfall = shortfall.max(Rational::ZERO) * Rational::from(17) / Rational::from(16);
            }
            let mut equation = Equation { slopes, shortfall, pivot: 0 };
            equations.iter().try_for_each(|earlier| equation.eliminate(earlier))?;
            let merit = |at: &usize| {
                let mut powers = polynomial.terms().iter().flat_map(|term| term.powers());
                let is_linear = powers.all(|&(p, exponent)| p != ParamId::at(*at) || exponent == 1);
                let (range, slope) = (&self.ranges[*at], &equation.slopes[at]);
                let rises = slope.is_positive() == equation.shortfall.is_positive();
                let end = if rises { &range.upper } else { &range.lower };
                let reach = (slope * (end - &point[*at])).abs();
                let gain = gradient.get(*at).map(|it| if rises { *it } else { -it });
                let gain = gain.and_then(|it| Rational::from_f64(it / slope.to_f64().abs()));
                (is_linear, !reach.is_zero(), gain, reach)
            };
            watch::tick(polynomial.terms().len().pow(2))?;
            if let Some(pivot) = equation.slopes.keys().copied().max_by_key(merit) {
                equation.pivot = pivot;
                equations.iter_mut().try_for_each(|earlier| earlier.eliminate(&equation))?;
                equations.push(equation);
            }
        }
        Ok(equations)
    }

    /// A parameter that would leave its range stays at the end of it. Tells whether any did.
    fn take_step(&self, system: &[Equation], point: &mut [Rational], is_free: &mut [bool]) -> bool {
        let mut any = false;
        for Equation { slopes, shortfall, pivot } in system {
            let mut wanted = &point[*pivot] + shortfall / &slopes[pivot];
            if wanted.bits() > MAX_BITS {
                wanted = nearby(&wanted, 15);
            }
            let range = &self.ranges[*pivot];
            point[*pivot] = wanted.clone().clamp(range.lower.clone(), range.upper.clone());
            is_free[*pivot] = point[*pivot] == wanted;
            any |= !is_free[*pivot];
        }
        any
    }

    /// Moves one parameter of `point` to a rational root of `polynomial`, if it finds one in the domain.
    /// Newton's method runs on `f / f'`, whose roots are simple also where `f` only touches 0.
    pub(crate) fn onto_root(
        &self,
        polynomial: &Polynomial,
        parameter: ParamId,
        mut point: Vec<Rational>,
    ) -> Result<Option<Vec<Rational>>> {
        let (at, range) = (parameter.index(), &self.ranges[parameter.index()]);
        let f =
            polynomial.restricted(|other| (other != parameter).then(|| &point[other.index()]))?;
        let slope = f.derivative(parameter);
        let curve = slope.derivative(parameter);
        for _ in 0..if range.discrete { 0 } else { NEWTON_STEPS } {
            let [a, b, c] = [f.evaluate(&point)?, slope.evaluate(&point)?, curve.evaluate(&point)?];
            let denominator = &b * &b - &a * c;
            if a.is_zero() || denominator.is_zero() {
                return Ok(a.is_zero().then_some(point));
            }
            let exact = &point[at] - a * b / denominator;
            let next = if exact.bits() > MAX_BITS { nearby(&exact, 20) } else { exact };
            if next < range.lower || range.upper < next {
                break;
            }
            point[at] = nearby(&next, 8).clamp(range.lower.clone(), range.upper.clone());
            if !f.evaluate(&point)?.is_zero() {
                point[at] = next;
            }
        }
        Ok(None)
    }

    /// Where Newton's method closes in on a simple root, this is the root.
    fn shortened(&self, point: &[Rational]) -> Vec<Rational> {
        let coordinates =
            point.iter().zip(self.ranges.iter()).map(|(value, range)| match range.discrete {
                true => value.clone(),
                false => nearby(value, 8).clamp(range.lower.clone(), range.upper.clone()),
            });
        coordinates.collect()
    }
}

/// The simplest number that agrees with `value` in so many digits.
fn nearby(value: &Rational, digits: u32) -> Rational {
    let reach = value.abs() / Rational::from(10).pow(digits);
    Rational::simplest_in(&(value - &reach), &(value + &reach))
}
