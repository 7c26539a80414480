//! The same elimination in fractions, at one point.

use std::cell::RefCell;

use super::elimination::{self, Eliminator, Field, Hindrance};
use super::piece::Split;
use crate::error::{Error, Result};
use crate::estimate::chain::Chain;
use crate::estimate::interval_chain::exact::Meter;
use crate::estimate::substitution::Weights;
use crate::number::{Interval, Rational, Value};
use crate::watch::{self, Gather};

struct Fractions(RefCell<Meter>);

impl Field for Fractions {
    type Number = Rational;

    fn one(&self) -> Rational {
        Rational::ONE
    }

    fn add(&self, a: &Rational, b: &Rational) -> Rational {
        a + b
    }

    fn mul(&self, a: &Rational, b: &Rational) -> Rational {
        a * b
    }

    fn div(&self, a: &Rational, b: &Rational) -> Rational {
        a / b
    }

    fn prove_positive(&self, number: &Rational) -> std::result::Result<(), Split> {
        if number.is_positive() { Ok(()) } else { Err(Split::None) }
    }

    fn pay(&self, number: &Rational) -> Result<()> {
        watch::claim(128).and_then(|()| self.0.borrow_mut().count(number))
    }
}

/// The values of the `asked` nodes on a box that is a well-defined point, unless they take more than `work`.
pub(crate) fn at_point(
    (chain, weights, asked): (&Chain, &Weights, &[u32]),
    sides: &[Interval<Rational>],
    work: u64,
) -> Result<Option<Vec<Value>>> {
    Meter::within(work, |mut meter| {
        let ranges = meter.ranges(weights, sides)?.into_iter();
        let weights = &ranges.map(|range| range.hi.is_positive().then_some(range.hi)).gather()?;
        let values =
            match (Eliminator { chain, weights, with: &Fractions(meter.into()), scheduler: 0 })
                .values()
            {
                Ok(values) => values,
                Err(Hindrance::Stopped(error)) => return Err(error),
                Err(Hindrance::Sign(_)) => {
                    return Err(Error::limit("a sum of positive numbers is not positive"));
                }
            };
        let value = |&node: &u32| match &values[node as usize] {
            elimination::Value::Finite(value) => Value::Finite(value.clone().unwrap_or_default()),
            elimination::Value::Infinite => Value::Infinite,
        };
        asked.iter().map(value).gather()
    })
}
