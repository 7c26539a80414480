//! The boxes that a host gives: in doubles or exact, and checked before any is estimated.

use crate::error::{Error, Result};
use crate::estimate::exact_sides;
use crate::model::Range;
use crate::number::{Interval, Rational};
use crate::refine::question::MAX_END;

/// One box: the ends of a range for each parameter.
#[derive(Clone, Copy)]
pub(super) enum Given<'a> {
    Doubles(&'a [(f64, f64)]),
    Exact(&'a [(Rational, Rational)]),
}

impl Given<'_> {
    fn len(self) -> usize {
        match self {
            Self::Doubles(ranges) => ranges.len(),
            Self::Exact(ranges) => ranges.len(),
        }
    }

    /// One side, rounded outward.
    pub(super) fn side(self, at: usize) -> Interval {
        match self {
            Self::Doubles(ranges) => Interval { lo: ranges[at].0, hi: ranges[at].1 },
            Self::Exact(ranges) => Interval::spanning(&ranges[at].0, &ranges[at].1),
        }
    }

    /// `rounded` are its [sides](Self::side), and lie in `domain`.
    pub(super) fn exact(self, rounded: &[Interval], domain: &[Range]) -> Vec<Interval<Rational>> {
        let Self::Exact(ranges) = self else { return exact_sides(rounded, domain) };
        ranges.iter().cloned().map(|(lo, hi)| Interval { lo, hi }).collect()
    }

    pub(super) fn check(self, parameters: &[String]) -> Result<()> {
        let (ranges, wanted) = (self.len(), parameters.len());
        if ranges != wanted {
            let cause =
                format!("it needs {wanted} ranges, one for each parameter, and has {ranges}");
            return Err(Error::invalid(cause));
        }
        for (at, name) in parameters.iter().enumerate() {
            let Interval { lo, hi } = self.side(at);
            let fault = match self {
                _ if lo.is_nan() || hi.is_nan() => "has an end that is NaN".to_owned(),
                Self::Exact(ranges) if ranges[at].0 > ranges[at].1 => "is empty".to_owned(),
                _ if lo > hi => "is empty".to_owned(),
                _ if lo < -MAX_END || hi > MAX_END => format!("goes beyond {MAX_END:e}"),
                _ => continue,
            };
            return Err(Error::invalid(format!(
                "the range of `{name}`, {lo:?} to {hi:?}, {fault}"
            )));
        }
        Ok(())
    }
}
