//! What makes a point well-defined: no divisor is 0, every row is a distribution or has no negative
//! rate, and no chosen reward is negative.
//!
//! Entries that are non-negative and sum to 1 are at most 1, so that needs no constraint. In an
//! MDP every choice counts. A row of intervals must admit a distribution, and have no negative end.
//!
//! A model as it is given has a product of factors only for modules in lock step, whose commands
//! all sum to 1. So does their row. Each factor is a sum of its products with all choices of the other
//! modules, so the products are all non-negative exactly where the factors are. Where the state has
//! other steps too, one of those could make up for a negative product. The factors count there all
//! the same, as in PRISM, and `docs/formats.md` says so.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{IntervalEdge, Model, Range, StateId};
use crate::error::{Result, excerpt};
use crate::number::{Interval, Rational};
use crate::poly::{Divisor, Encloser, Expansion, PolyId, Polynomial, Weight};
use crate::watch::{self, Gather, Grow, List, copy_of};

/// What a constraint asks of its polynomial at a well-defined point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Demand {
    /// It is at least 0.
    NonNegative,
    /// It is 0.
    Zero,
    /// It is not 0.
    NonZero,
}

#[derive(Clone, Debug)]
pub(crate) struct Constraint {
    pub(crate) polynomial: Polynomial,
    /// An inequality is about `polynomial` over these, each of which has a constraint of its own that
    /// it is not 0. The solver gets constraints that are [cleared](Constraints::cleared) of them.
    pub(crate) divisors: Vec<Polynomial>,
    pub(crate) demand: Demand,
    /// The demand in words, with a state that makes it.
    pub(crate) origin: String,
}

impl Constraint {
    pub(crate) fn new(polynomial: Polynomial, demand: Demand, origin: impl Into<String>) -> Self {
        Self { polynomial, divisors: Vec::new(), demand, origin: origin.into() }
    }

    pub(crate) fn non_negative(weight: &Weight, origin: String) -> Result<Self> {
        let odd = weight.divisors().iter().filter(|divisor| divisor.exponent % 2 == 1);
        let divisors = odd.map(|divisor| divisor.polynomial.copy()).try_gather()?;
        Ok(Self { divisors, ..Self::new(weight.numerator()?.copy()?, Demand::NonNegative, origin) })
    }

    /// The same, as a constraint without divisors.
    pub(crate) fn multiplied_out(&self) -> Result<Self> {
        Ok(Self::new(signed_like(&self.polynomial, &self.divisors)?, self.demand, &self.origin))
    }

    pub(crate) fn holds_at(&self, point: &[Rational]) -> Result<bool> {
        let mut value = self.polynomial.evaluate(point)?;
        for divisor in &self.divisors {
            value *= divisor.evaluate(point)?;
        }
        Ok(match self.demand {
            Demand::NonNegative => !value.is_negative(),
            Demand::Zero => value.is_zero(),
            Demand::NonZero => !value.is_zero(),
        })
    }

    /// Whether an inequality is in doubt anywhere in `domain`. That is exact for an affine one.
    pub(crate) fn may_fail_on(&self, domain: &[Range]) -> Result<bool> {
        let side = |range: &Range| Interval { lo: range.lower.clone(), hi: range.upper.clone() };
        let sides: Vec<_> = domain.iter().map(side).collect();
        let encloser = Encloser::new(&self.multiplied_out()?.polynomial.into())?;
        Ok(!encloser.is_affordable(&sides) || encloser.range(&sides, 16)?.lo.is_negative())
    }
}

/// A polynomial with the sign of `numerator` over `divisors`, where none of those is 0.
pub(super) fn signed_like<'a>(
    numerator: &Polynomial,
    divisors: impl IntoIterator<Item = &'a Polynomial>,
) -> Result<Polynomial> {
    let mut work = Expansion::default();
    divisors.into_iter().try_fold(numerator.copy()?, |product, next| work.multiply(&product, next))
}

/// The distinct constraints of a model, without those that hold everywhere by their form. Of
/// inequalities `s + c >= 0` that share `s` up to a positive factor, it has the one with the least `c`,
/// which implies the others. So states with coefficients of their own seldom add any.
#[derive(Clone, Debug, Default)]
pub(crate) struct Constraints {
    pub(crate) list: Vec<Constraint>,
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
        for (state, choice) in model.all_choices() {
            watch::poll(choice)?;
            if let Some(row) = model.intervals(state) {
                collector.add_intervals(state, row)?;
                continue;
            }
            let row = model.rows.row(choice);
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
        for (state, id) in reward.iter().flat_map(|&at| model.reward_entries(at)) {
            collector.add_non_negative("reward", state, id)?;
        }
        Ok(Self { list: collector.finish()? })
    }

    /// Those that `known` does not have.
    pub(crate) fn without(&self, known: &Self) -> Result<Self> {
        fn key(it: &Constraint) -> (&Polynomial, &[Polynomial], Demand) {
            (&it.polynomial, &it.divisors, it.demand)
        }
        watch::claim(64 * known.list.len())?;
        let had: FxHashSet<_> = known.list.iter().map(key).collect();
        let list = self.list.iter().filter(|it| !had.contains(&key(it)));
        let list = list.map(|it| watch::claim(256 + it.polynomial.bytes()).map(|()| it.clone()));
        Ok(Self { list: list.try_gather()? })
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
    seen_sums: FxHashSet<Weight>,
    seen_slacks: FxHashSet<Weight>,
    seen_factors: FxHashSet<&'a Polynomial>,
    seen_divisors: FxHashSet<&'a Polynomial>,
    /// By the scaled part of an inequality that has parameters: its scaled constant, and its place.
    tightest: FxHashMap<Polynomial, (Rational, usize)>,
    list: Vec<(StateId, Source<'a>)>,
}

/// What makes a constraint.
enum Source<'a> {
    /// A probability or a reward, by that name.
    Weight(&'static str, PolyId),
    Factor(&'a Polynomial),
    Divisor(&'a Divisor),
    Sum(Box<Weight>),
    /// What a row of intervals needs to admit a distribution, by that name.
    Slack(&'static str, Box<Weight>),
}

impl<'a> Collector<'a> {
    fn new(model: &'a Model, wanted: impl Fn(&Weight) -> bool) -> Result<Self> {
        let weights = || model.weights.iter();
        let is_constant = weights().map(|weight| weight.as_constant().is_some()).gather()?;
        let is_wanted = weights().map(wanted).gather()?;
        let seen_weights = is_constant.iter().zip(&is_wanted).map(|(a, b)| *a || !b).gather()?;
        let (seen_sums, seen_factors, seen_divisors, tightest, list) = Default::default();
        Ok(Self {
            model,
            is_constant,
            is_wanted,
            seen_weights,
            seen_sums,
            seen_slacks: FxHashSet::default(),
            seen_factors,
            seen_divisors,
            tightest,
            list,
        })
    }

    fn add_row(&mut self, state: StateId, weights: &[PolyId]) -> Result<()> {
        weights
            .iter()
            .try_for_each(|&id| self.add_non_negative(self.model.weight_noun(), state, id))?;
        if self.model.is_continuous
            || weights.iter().any(|&id| !self.is_wanted[id.index()] || self.factors(id).is_some())
        {
            return Ok(());
        }
        let sum = Weight::total(weights.iter().map(|&id| &self.model.weights[id]))?;
        watch::claim(sum.bytes()).and_then(|()| self.seen_sums.room_for(1))?;
        let is_one = sum.constant_where_defined().is_some_and(Rational::is_one);
        if !is_one && self.seen_sums.insert(sum.clone()) {
            self.list.try_push((state, Source::Sum(sum.into())))?;
        }
        Ok(())
    }

    fn add_intervals(
        &mut self,
        state: StateId,
        row: impl Iterator<Item = IntervalEdge> + Clone,
    ) -> Result<()> {
        let mut ends = row.clone().flat_map(|edge| [edge.lower, edge.upper]);
        if ends.clone().all(|id| self.is_constant[id.index()]) {
            return Ok(());
        }
        ends.try_for_each(|id| self.add_non_negative("end", state, id))?;
        for (what, slack) in self.model.slacks(row)? {
            watch::claim(2 * slack.bytes()).and_then(|()| self.seen_slacks.room_for(1))?;
            let is_met = slack.constant_where_defined().is_some_and(|it| !it.is_negative());
            if !is_met && self.seen_slacks.insert(slack.clone()) {
                self.list.try_push((state, Source::Slack(what, slack.into())))?;
            }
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
        if let Weight::Quotient(quotient) = &self.model.weights[id] {
            self.seen_divisors.room_for(quotient.divisors.len())?;
            let new =
                quotient.divisors.iter().filter(|it| self.seen_divisors.insert(&it.polynomial));
            self.list.try_extend(new.map(|divisor| (state, Source::Divisor(divisor))))?;
            return self.list.try_push((state, Source::Weight(what, id)));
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
                    let text = excerpt(&model.weights[id].to_text(&model.parameters));
                    let origin =
                        format!("the row of {place} has the {what} {text}, which must be >= 0");
                    Constraint::non_negative(&model.weights[id], origin)?
                }
                Source::Factor(factor) => {
                    let text = excerpt(&factor.to_text(&model.parameters));
                    let origin = format!(
                        "a command in {place} has the probability {text}, which must be >= 0"
                    );
                    Constraint::new(factor.copy()?, Demand::NonNegative, origin)
                }
                Source::Divisor(Divisor { polynomial, is_rounding, .. }) => {
                    let text = excerpt(&polynomial.to_text(&model.parameters));
                    let row = if *is_rounding { "rounded row" } else { "row" };
                    let origin =
                        format!("the {row} of {place} divides by {text}, which must not be 0");
                    Constraint::new(polynomial.copy()?, Demand::NonZero, origin)
                }
                Source::Slack(what, slack) => {
                    let text = excerpt(&slack.to_text(&model.parameters));
                    Constraint::non_negative(
                        &slack,
                        format!("in the row of {place}, {what} is {text}, which must be >= 0"),
                    )?
                }
                Source::Sum(sum) => {
                    watch::claim(2 * sum.bytes())?;
                    let text = excerpt(&sum.to_text(&model.parameters));
                    let origin = format!("the row of {place} sums to {text}, which must be 1");
                    Constraint::new(&*sum.numerator()? - &sum.denominator()?, Demand::Zero, origin)
                }
            })
        };
        list.into_iter().map(|source| watch::claim(512).and(constraint(source))).try_gather()
    }
}
