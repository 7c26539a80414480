//! What makes a point well-defined: every row is a distribution, and no chosen reward is negative.
//!
//! Entries that are non-negative and sum to 1 are at most 1, so that needs no constraint.
//!
//! A model as it is given has a product of factors only for modules in lock step, whose commands
//! all sum to 1. So does their row. Each factor is a sum of its products with all choices of the other
//! modules, so the products are all non-negative exactly where the factors are. Where the state has
//! other steps too, one of those could make up for a negative product. The factors count there all
//! the same, as in PRISM, and `docs/formats.md` says so.

use rustc_hash::{FxHashMap, FxHashSet};

use super::rounded::MAX_SUM;
use super::{Model, Range, RoundedRow, StateId};
use crate::error::{Error, Result, excerpt};
use crate::number::{Interval, Rational};
use crate::poly::{Encloser, PolyId, Polynomial, Weight};
use crate::watch::{self, Gather, Grow, List, copy_of};

/// What a constraint asks of its polynomial at a well-defined point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Demand {
    /// It is at least 0.
    NonNegative,
    /// It is 0.
    Zero,
}

#[derive(Clone, Debug)]
pub(crate) struct Constraint {
    pub(crate) polynomial: Polynomial,
    pub(crate) demand: Demand,
    /// The demand in words, with a state that makes it.
    pub(crate) origin: String,
}

impl Constraint {
    pub(crate) fn holds_at(&self, point: &[Rational]) -> Result<bool> {
        let value = self.polynomial.evaluate(point)?;
        Ok(match self.demand {
            Demand::NonNegative => !value.is_negative(),
            Demand::Zero => value.is_zero(),
        })
    }

    /// Whether an inequality is in doubt anywhere in `domain`. That is exact for an affine one.
    pub(crate) fn may_fail_on(&self, domain: &[Range]) -> Result<bool> {
        let side = |range: &Range| Interval { lo: range.lower.clone(), hi: range.upper.clone() };
        let sides: Vec<_> = domain.iter().map(side).collect();
        let encloser = Encloser::new(&self.polynomial.copy()?.into())?;
        Ok(!encloser.is_affordable(&sides) || encloser.range(&sides, 16)?.lo.is_negative())
    }
}

/// The sum by which a [rounded row](super::rounded) is divided.
#[derive(Clone, Debug)]
pub(crate) struct Divisor {
    pub(crate) sum: Polynomial,
    /// A state that has such a row.
    pub(crate) place: String,
}

impl Divisor {
    /// That the sum is in the range in which its row means what was written.
    pub(crate) fn constraints(&self) -> [Constraint; 2] {
        let room = &Polynomial::constant(MAX_SUM.into()) - &self.sum;
        [(self.sum.clone(), "least 0".into()), (room, format!("most {MAX_SUM}"))].map(
            |(polynomial, limit)| {
                let origin = format!("the rounded row of {} must sum to at {limit}", self.place);
                Constraint { polynomial, demand: Demand::NonNegative, origin }
            },
        )
    }
}

/// The distinct constraints of a model, without those that hold everywhere by their form. Of
/// inequalities `s + c >= 0` that share `s` up to a positive factor, it has the one with the least `c`,
/// which implies the others. So states with coefficients of their own seldom add any.
#[derive(Clone, Debug, Default)]
pub(crate) struct Constraints {
    pub(crate) list: Vec<Constraint>,
    pub(crate) divisors: Vec<Divisor>,
}

impl Constraints {
    /// Leaves out the weights that are not `wanted`, and the sums of their rows.
    pub(crate) fn collect(
        model: &Model,
        reward: Option<usize>,
        wanted: impl Fn(&Weight) -> bool,
    ) -> Result<Self> {
        let mut collector = Collector::new(model, wanted)?;
        let mut seen_rows = FxHashSet::<Vec<PolyId>>::default();
        let mut weights = Vec::new();
        for state in model.states() {
            watch::poll(state.index())?;
            let row = model.row(state);
            if row.iter().all(|edge| collector.is_constant[edge.weight.index()]) {
                continue;
            }
            weights.clear();
            weights.try_extend(row.iter().map(|edge| edge.weight))?;
            weights.sort_unstable();
            if !seen_rows.contains(&weights) {
                collector.add_row(state, &weights)?;
                seen_rows.room_for(1)?;
                seen_rows.insert(copy_of(&weights)?);
            }
        }
        for (state, id) in reward.iter().flat_map(|&at| model.rewards[at].entries()) {
            collector.add_non_negative("reward", state, id)?;
        }
        let (mut divisors, mut is_seen) = (Vec::new(), watch::filled(false, model.weights.len())?);
        for &RoundedRow { state, sum, own_loop } in &model.rounded {
            collector.add_non_negative("probability", state, own_loop)?;
            if !std::mem::replace(&mut is_seen[sum.index()], true) {
                let (sum, place) = (model.weights[sum].expanded()?.copy()?, model.describe(state));
                divisors.try_push(Divisor { sum, place })?;
            }
        }
        Ok(Self { list: collector.finish()?, divisors })
    }

    /// Those that `known` does not have.
    pub(crate) fn without(&self, known: &Self) -> Result<Self> {
        watch::claim(64 * (known.list.len() + known.divisors.len()))?;
        let had: FxHashSet<_> = known.list.iter().map(|it| (&it.polynomial, it.demand)).collect();
        let sums: FxHashSet<_> = known.divisors.iter().map(|divisor| &divisor.sum).collect();
        let list = self.list.iter().filter(|it| !had.contains(&(&it.polynomial, it.demand)));
        let list = list.map(|it| watch::claim(256 + it.polynomial.bytes()).map(|()| it.clone()));
        let divisors = self.divisors.iter().filter(|divisor| !sums.contains(&divisor.sum));
        Ok(Self { list: list.try_gather()?, divisors: divisors.cloned().gather()? })
    }

    /// Refuses a box on which the rewritten rows may not mean what the rounded ones do.
    pub(crate) fn check_divisors(&self, sides: &[Interval]) -> Result<()> {
        for Divisor { sum, place } in &self.divisors {
            let range = Encloser::new(&sum.copy()?.into())?.range(sides, 0)?;
            if !(range.lo > 0.0 && range.hi <= MAX_SUM as f64) {
                return Err(Error::unsupported(format!(
                    "the row of {place} is rounded, but at such large values of the parameters \
                     its sum may be far from 1; write its probabilities so that they sum to 1"
                )));
            }
        }
        Ok(())
    }

    /// A constraint that rules `point` out, or `None` if it is well-defined.
    pub(crate) fn broken_at(&self, point: &[Rational]) -> Result<Option<&Constraint>> {
        for constraint in &self.list {
            if !constraint.holds_at(point)? {
                return Ok(Some(constraint));
            }
        }
        Ok(None)
    }
}

struct Collector<'a> {
    model: &'a Model,
    is_constant: Vec<bool>,
    is_wanted: Vec<bool>,
    seen_weights: Vec<bool>,
    seen_sums: FxHashSet<Polynomial>,
    seen_factors: FxHashSet<&'a Polynomial>,
    /// By the scaled part of an inequality that has parameters: its scaled constant, and its place.
    tightest: FxHashMap<Polynomial, (Rational, usize)>,
    list: Vec<(StateId, Source<'a>)>,
}

/// What makes a constraint.
enum Source<'a> {
    /// A probability or a reward, by that name.
    Weight(&'static str, PolyId),
    Factor(&'a Polynomial),
    Sum(Box<Polynomial>),
}

impl<'a> Collector<'a> {
    fn new(model: &'a Model, wanted: impl Fn(&Weight) -> bool) -> Result<Self> {
        let weights = || (0..model.weights.len()).map(|at| &model.weights[PolyId::at(at)]);
        let is_constant = weights().map(|weight| weight.as_constant().is_some()).gather()?;
        let is_wanted = weights().map(wanted).gather()?;
        let seen_weights = is_constant.iter().zip(&is_wanted).map(|(a, b)| *a || !b).gather()?;
        let (seen_sums, seen_factors, tightest, list) = Default::default();
        Ok(Self {
            model,
            is_constant,
            is_wanted,
            seen_weights,
            seen_sums,
            seen_factors,
            tightest,
            list,
        })
    }

    fn add_row(&mut self, state: StateId, weights: &[PolyId]) -> Result<()> {
        weights.iter().try_for_each(|&id| self.add_non_negative("probability", state, id))?;
        if weights.iter().any(|&id| !self.is_wanted[id.index()] || self.factors(id).is_some()) {
            return Ok(());
        }
        let sum = Polynomial::sum(
            weights.iter().map(|&id| self.model.weights[id].expanded()).try_gather()?,
        )?;
        self.seen_sums.room_for(1)?;
        if sum != Polynomial::one() && self.seen_sums.insert(sum.copy()?) {
            self.list.try_push((state, Source::Sum(sum.into())))?;
        }
        Ok(())
    }

    fn factors(&self, id: PolyId) -> Option<&'a [Polynomial]> {
        match &self.model.weights[id] {
            Weight::Factored(product) if self.model.inherited.is_none() => Some(&product.factors),
            _ => None,
        }
    }

    fn add_non_negative(&mut self, what: &'static str, state: StateId, id: PolyId) -> Result<()> {
        if std::mem::replace(&mut self.seen_weights[id.index()], true) {
            return Ok(());
        }
        let Some(factors) = self.factors(id) else {
            let whole = self.model.weights[id].expanded()?;
            return self.add_inequality(&whole, (state, Source::Weight(what, id)));
        };
        watch::tick(16 * factors.len()).and_then(|()| self.seen_factors.room_for(factors.len()))?;
        for factor in factors {
            if self.seen_factors.insert(factor) {
                self.add_inequality(factor, (state, Source::Factor(factor)))?;
            }
        }
        Ok(())
    }

    fn add_inequality(
        &mut self,
        polynomial: &Polynomial,
        source: (StateId, Source<'a>),
    ) -> Result<()> {
        let (constant, shape) = polynomial.split_scaled()?;
        self.tightest.room_for(1)?;
        let new = (constant.clone(), self.list.len());
        let (least, at) = self.tightest.entry(shape).or_insert(new);
        if *at == self.list.len() {
            self.list.try_push(source)?;
        } else if constant < *least {
            (*least, self.list[*at]) = (constant, source);
        }
        Ok(())
    }

    fn finish(self) -> Result<Vec<Constraint>> {
        let Self { model, list, tightest, .. } = self;
        drop(tightest);
        let constraint = |(state, source)| {
            let place = model.describe(state);
            Ok(match source {
                Source::Weight(what, id) => {
                    let polynomial = model.weights[id].expanded()?.copy()?;
                    let text = excerpt(&model.weights[id].to_text(&model.parameters));
                    let origin =
                        format!("the row of {place} has the {what} {text}, which must be >= 0");
                    Constraint { polynomial, demand: Demand::NonNegative, origin }
                }
                Source::Factor(factor) => {
                    let text = excerpt(&factor.to_text(&model.parameters));
                    let origin = format!(
                        "a command in {place} has the probability {text}, which must be >= 0"
                    );
                    Constraint { polynomial: factor.copy()?, demand: Demand::NonNegative, origin }
                }
                Source::Sum(sum) => {
                    watch::claim(2 * sum.bytes())?;
                    let text = excerpt(&sum.to_text(&model.parameters));
                    let origin = format!("the row of {place} sums to {text}, which must be 1");
                    Constraint {
                        polynomial: &*sum - &Polynomial::one(),
                        demand: Demand::Zero,
                        origin,
                    }
                }
            })
        };
        list.into_iter().map(|source| watch::claim(512).and(constraint(source))).try_gather()
    }
}
