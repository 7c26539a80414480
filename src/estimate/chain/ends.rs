//! What a run is worth where it ends, and from which side that is bounded. This is all that the
//! solvers know of the difference between a probability and a reward.

use crate::estimate::lanes::Lanes;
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
    /// For missing it, also by never ending.
    pub(crate) fail: End,
}

impl End {
    pub(crate) fn value(self) -> f64 {
        [0.0, 1.0, f64::INFINITY][self as usize]
    }
}

impl Ends {
    pub(crate) fn of(is_reward: bool) -> Self {
        match is_reward {
            false => Self { goal: End::One, fail: End::Zero },
            true => Self { goal: End::Zero, fail: End::Infinite },
        }
    }

    /// No value is larger, and none is below 0.
    pub(crate) fn ceiling(self) -> f64 {
        self.goal.value().max(self.fail.value())
    }

    /// Whether missing the target gives the largest signed value.
    pub(crate) fn is_failing_best(self, sense: Sense) -> bool {
        sense.sign() * self.fail.value() > sense.sign() * self.goal.value()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
