//! From the numbers of a leaf to a claim on its box.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`frame`], [`limit`] | Enclose the weights, and their sums with affine functions |
//! | [`judge`] | **The rule** |
//! | [`derive`](mod@derive) | The limits that the file leaves out |
//! | [`horizon`], [`words`] | Those after steps or a time |
//! | [`trends`] | The rule once more, for a derivative |

mod derive;
mod frame;
mod horizon;
mod judge;
mod limit;
mod trends;
mod words;

use num_bigint::BigInt;
use num_traits::{One, Signed};

pub(crate) use self::derive::Given;
pub(crate) use self::frame::Frame;
pub(crate) use self::judge::{Gain, Judge, Limits, Turn};
use self::limit::Sum;
pub(crate) use self::limit::{Grid, Limit};
pub(crate) use self::trends::Trends;
use super::chain::{Fact, Measure, ONE, Shape};
use super::{Checked, Fraction, Poly, Sides, Span, compare, fraction, reject};
use crate::model::{Bound, Extremum, Kind, Objective, Relation};
use crate::watch::filled;

pub(crate) struct Leaf {
    pub(crate) grid: Grid,
    pub(crate) limits: Vec<Given>,
    /// For the long run.
    pub(crate) biases: Vec<Given>,
    /// Names of polynomials, each with a factor.
    pub(crate) multipliers: Vec<(usize, Fraction)>,
}

/// A bound on the signed value.
#[derive(Clone)]
pub(crate) enum Threshold {
    MinusInfinity,
    Below(Fraction),
    AtMost(Fraction),
    PlusInfinity,
}

#[derive(Clone)]
pub(crate) struct Claim {
    pub(crate) is_upper: bool,
    pub(crate) threshold: Threshold,
    pub(crate) for_all_schedulers: bool,
    pub(crate) for_all_starts: bool,
}

impl Claim {
    pub(crate) fn of(objective: &Objective, Bound { relation, threshold }: &Bound) -> Self {
        let is_strict = matches!(relation, Relation::Less | Relation::Greater);
        Self::new(objective, (relation.is_upper(), is_strict), Some(fraction(threshold)))
    }

    /// `value` is `None` for infinity. A chain has the probability to meet a target, so a claim about the
    /// other runs is turned round.
    pub(crate) fn new(
        objective: &Objective,
        (is_upper, is_strict): (bool, bool),
        value: Option<Fraction>,
    ) -> Self {
        let for_all_schedulers =
            objective.extremum.is_none_or(|it| (it == Extremum::Max) == is_upper);
        let for_all_starts = objective.takes_largest == is_upper;
        let value = value.map(|it| if objective.is_complement { it - BigInt::one() } else { it });
        let threshold = match value.map(|it| if is_upper { it } else { -it }) {
            Some(signed) if is_strict => Threshold::Below(signed),
            Some(signed) => Threshold::AtMost(signed),
            None if is_upper => Threshold::PlusInfinity,
            None => Threshold::MinusInfinity,
        };
        Self {
            is_upper: is_upper != objective.is_complement,
            threshold,
            for_all_schedulers,
            for_all_starts,
        }
    }

    /// Whether all values meet it, as none is negative and no probability exceeds 1.
    pub(crate) fn is_trivial(&self, measure: &Measure) -> bool {
        let top = Fraction::from(BigInt::from(self.is_upper));
        match &self.threshold {
            Threshold::PlusInfinity => true,
            _ if self.is_upper && !measure.is_probability => false,
            Threshold::Below(threshold) => compare(&top, threshold).is_lt(),
            Threshold::AtMost(threshold) => compare(&top, threshold).is_le(),
            Threshold::MinusInfinity => false,
        }
    }

    /// With the values that runs have where they end, or never do.
    pub(crate) fn judge<'a>(&self, frame: &'a Frame<'a>, grid: &'a Grid) -> Judge<'a> {
        let (measure, &Self { is_upper, for_all_schedulers, .. }) = (&frame.chain.measure, self);
        let zero = || Limit::constant(BigInt::ZERO);
        let one =
            grid.constant(if is_upper { grid.denominator.clone() } else { -&grid.denominator });
        let infinity = if is_upper { Limit::Unbounded } else { Limit::Infinite };
        let (goal, largest) =
            if measure.is_probability { (one.clone(), one) } else { (zero(), infinity.clone()) };
        let dead =
            if measure.needs_target() && !measure.is_probability { infinity } else { zero() };
        let (never, top) = (dead.clone(), if is_upper { largest } else { zero() });
        let judge = Judge {
            frame,
            grid,
            is_upper,
            for_all_schedulers,
            gain: Gain::Reward,
            goal,
            dead,
            never,
            top,
            may_stay: &[],
        };
        match measure.kind {
            Kind::LongRun => Judge { gain: Gain::Nothing, never: Limit::Unbounded, ..judge },
            _ => judge,
        }
    }

    /// Whether the limits of the starts prove it. Adding what is nowhere negative at well-defined points
    /// keeps a limit true, and can lower it where the box has others.
    pub(crate) fn is_met(
        &self,
        (frame, sides): (&Frame, &Sides),
        (grid, multipliers): (&Grid, &[(usize, Fraction)]),
        limits: &[Limit],
    ) -> Checked<bool> {
        let (chain, mut parts) = (frame.chain, Vec::new());
        for (name, factor) in multipliers {
            let id = chain.named(*name)?;
            if factor.is_negative() || !chain.table.knows(id, Fact::NonNegative) {
                return reject("it adds a polynomial that may be negative");
            }
            chain.room.fit(
                (parts.len() + 1) as u64 * chain.table[id].terms.len() as u64,
                chain.table[id].bits() + factor.numer().bits(),
            )?;
            parts.push(chain.table[id].times_number(factor));
        }
        let added = Poly::sum(&Vec::from_iter(&parts), chain.room)?;
        let mut span = Span::new(sides, added.degree(), true, chain.room)?;
        let (one, added) =
            (span.enclose(&chain.table[ONE], &added.scale)?, span.enclose(&added, &added.scale)?);
        for &start in &chain.starts {
            let is_met = match (&self.threshold, limits[start].function()) {
                (Threshold::Below(threshold) | Threshold::AtMost(threshold), Some(function)) => {
                    let mut sum = Sum::new(grid, chain.room);
                    sum.add(&one, &function)?;
                    sum.add(&added, std::slice::from_ref(&grid.denominator))?;
                    let limit = threshold.numer() * &one.one * &grid.denominator;
                    let order = (sum.top() * threshold.denom()).cmp(&limit);
                    if matches!(self.threshold, Threshold::Below(_)) {
                        order.is_lt()
                    } else {
                        order.is_le()
                    }
                }
                _ => matches!(limits[start], Limit::Infinite),
            };
            if is_met != self.for_all_starts {
                return Ok(is_met);
            }
        }
        Ok(self.for_all_starts)
    }
}

impl Leaf {
    pub(crate) fn check(&self, frame: &Frame, sides: &Sides, claim: &Claim) -> Checked<()> {
        match claim.is_met(
            (frame, sides),
            (&self.grid, &self.multipliers),
            &self.all_limits(frame, sides, claim)?,
        )? {
            true => Ok(()),
            false => reject("its limit for the initial state does not prove the bound"),
        }
    }

    /// True limits, by node.
    pub(crate) fn all_limits(
        &self,
        frame: &Frame,
        sides: &Sides,
        claim: &Claim,
    ) -> Checked<Vec<Limit>> {
        let judge = claim.judge(frame, &self.grid);
        match frame.chain.measure.kind {
            _ if frame.chain.measure.ignores_steps() => Ok(judge.complete(&self.limits)?.list),
            Kind::LongRun => self.averages(judge),
            _ => horizon::limits(&judge, sides, &self.limits),
        }
    }

    /// In the long run nothing is gained on the way, and a closed class is worth its average. The limit is
    /// constant on such a class. If one of its nodes has a finite *bias*, then all have, and these pass the
    /// inequality with the reward beyond the limit for a gain. Averaging that shows that the limit covers the
    /// class's average.
    fn averages(&self, judge: Judge) -> Checked<Vec<Limit>> {
        // It would count as a step, and the limits and the biases might follow different schedulers.
        if judge.frame.rows.iter().any(|row| row.shape == Shape::Choice) {
            return reject("there is a choice in the long run");
        }
        let mut may_stay = filled(false, judge.frame.rows.len())?;
        self.biases.iter().for_each(|it| may_stay[it.node] = it.limit.parts().is_some());
        let averages = Judge { may_stay: &may_stay, ..judge.clone() }.complete(&self.limits)?.list;
        judge
            .of_biases(&averages)
            .complete(&self.biases)
            .map_err(|fault| fault.at("the biases"))?;
        Ok(averages)
    }
}

impl<'a> Judge<'a> {
    pub(crate) fn of_biases(&self, averages: &'a [Limit]) -> Self {
        let [goal, dead, top] = [(); 3].map(|()| Limit::Unbounded);
        Self {
            gain: Gain::Beyond(averages),
            goal,
            dead,
            never: Limit::Infinite,
            top,
            ..self.clone()
        }
    }
}
