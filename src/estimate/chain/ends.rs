//! What a run is worth where it ends, and from which side that is bounded. This is all that the
//! solvers know of the difference between a probability and a reward.

use crate::estimate::lanes::Lanes;
use crate::model::{Kind, Objective};
use crate::number::Interval;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum End {
    Zero,
    One,
    Infinite,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Ends {
    /// For reaching the target. It is finite.
    pub(crate) goal: End,
    /// For missing it.
    pub(crate) fail: End,
    pub(crate) endless: Endless,
    /// No value is larger, and none is below 0.
    ceiling: End,
}

/// What a run is worth that never ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Endless {
    /// It has missed the target.
    Fails,
    /// The total of its gains, which is infinite unless it stays where there are none.
    Earns,
    /// The average of its gains. The gains of a run that ends do not count.
    Averages,
}

impl End {
    pub(crate) fn value(self) -> f64 {
        [0.0, 1.0, f64::INFINITY][self as usize]
    }
}

impl Ends {
    /// For the probability to reach a target, or the reward until then.
    pub(crate) fn plain(is_reward: bool) -> Self {
        let (goal, fail) =
            if is_reward { (End::Zero, End::Infinite) } else { (End::One, End::Zero) };
        Self { goal, fail, endless: Endless::Fails, ceiling: if is_reward { fail } else { goal } }
    }

    pub(crate) fn total() -> Self {
        Self { endless: Endless::Earns, ..Self::plain(true) }
    }

    pub(crate) fn of(objective: &Objective) -> Self {
        let plain = Self::plain(!objective.is_probability());
        match objective.kind {
            Kind::Total => Self::total(),
            Kind::LongRun => {
                Self { goal: End::Zero, fail: End::Zero, endless: Endless::Averages, ..plain }
            }
            Kind::Cumulative(_) | Kind::Instant(_) => Self { fail: End::Zero, ..plain },
            _ if objective.is_complement => Self { goal: plain.fail, fail: plain.goal, ..plain },
            _ => plain,
        }
    }

    pub(crate) fn ceiling(self) -> f64 {
        self.ceiling.value()
    }

    /// The values of the two terminal nodes. No edge may lead to an infinite one, which counts as 0.
    pub(crate) fn finite(self) -> [f64; 2] {
        [self.goal, self.fail].map(|end| f64::from(end == End::One))
    }

    /// Whether missing the target gives the largest signed value.
    pub(crate) fn is_failing_best(self, sense: Sense) -> bool {
        sense.sign() * self.fail.value() > sense.sign() * self.goal.value()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sense {
    Upper,
    Lower,
}

impl Sense {
    pub(crate) fn sign(self) -> f64 {
        if self == Self::Upper { 1.0 } else { -1.0 }
    }

    /// The largest signed value in `range`.
    #[inline(always)]
    pub(crate) fn signed_top<V: Lanes>(self, range: Interval<V>) -> V {
        if self == Self::Upper { range.hi } else { range.lo.neg() }
    }

    pub(crate) fn opposite(self) -> Self {
        if self == Self::Upper { Self::Lower } else { Self::Upper }
    }
}
