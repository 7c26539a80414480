//! Irrational numbers, such as π or `log(3,2)`. Only an enclosure of one is known. That is enough to
//! compare or round it, unless it is too close to call, and never enough for a weight.

use std::hash::{Hash, Hasher};

use super::{Binary, Unary, Value};
use crate::error::{Error, Result};
use crate::number::{Interval, Rational};
use crate::poly::Expansion;

/// Equal enclosures need not be equal numbers, but no operator can tell those apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Irrational(pub(super) Interval);

/// No end of an interval is NaN.
impl Eq for Irrational {}

impl Hash for Irrational {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.0.lo + 0.0).to_bits().hash(state);
    }
}

impl Irrational {
    pub(super) fn inexact(self) -> Error {
        let decimal = format!("{:.9e}", 0.5 * self.0.lo + 0.5 * self.0.hi).parse().unwrap_or(0.0);
        Error::unsupported(format!(
            "an irrational number stands where an exact one is needed; write a decimal in its \
             place, such as {decimal:?}, or leave it undefined and give it as a constant"
        ))
    }
}

impl From<Interval> for Value {
    fn from(enclosure: Interval) -> Self {
        match Rational::from_f64(enclosure.lo).filter(|_| enclosure.is_point()) {
            Some(exact) => Self::Number(exact),
            None => Self::Irrational(Irrational(enclosure)),
        }
    }
}

impl Value {
    /// The whole line for a polynomial.
    pub(super) fn enclosure(&self) -> Interval {
        match self {
            Self::Number(number) => Interval::around(number),
            Self::Irrational(Irrational(enclosure)) => *enclosure,
            Self::Parametric(_) => Interval::WHOLE,
        }
    }
}

fn undecided(symbol: &str) -> Error {
    Error::unsupported(format!(
        "an irrational number is too close to call for `{symbol}`; write a decimal in its place"
    ))
}

impl Unary {
    pub(super) fn on_irrational(self, x: Interval) -> Result<Value> {
        if matches!(self, Self::Negate | Self::Abs | Self::Exp) {
            return Ok(self.range(x).into());
        }
        // The others never fall, so what both ends agree on holds between them.
        let at = |end| Rational::from_f64(end).map(|end| self.apply(&Value::Number(end)));
        match (at(x.lo).transpose()?, at(x.hi).transpose()?) {
            (Some(lo), Some(hi)) if lo == hi => Ok(lo),
            _ => Err(undecided(self.symbol())),
        }
    }
}

impl Binary {
    /// One operand is irrational, or this is a root or a logarithm that is.
    pub(super) fn on_irrational(self, a: &Value, b: &Value) -> Result<Value> {
        let (x, y) = (a.enclosure(), b.enclosure());
        let is_zero = |value: &Value| value.number().is_ok_and(Rational::is_zero);
        match self {
            Self::Modulo => a.number().and(b.number()).map(|_| a.clone()),
            Self::Divide if is_zero(b) => Err(super::value::division_by_zero()),
            Self::Min | Self::Max if x.hi < y.lo || y.hi < x.lo => {
                Ok(if (x.hi < y.lo) == (self == Self::Min) { a } else { b }.clone())
            }
            Self::Power if is_zero(a) && y.lo > 0.0 => Ok(a.clone()),
            Self::Power if x.hi < 0.0 && b.integer().is_err() => {
                Err(Error::invalid("a negative number has no power but with an integer exponent"))
            }
            _ => match self.range(x, y) {
                found if found == Interval::WHOLE => Err(undecided(self.symbol())),
                found if self.yields_bool() && !found.is_point() => Err(undecided(self.symbol())),
                found => Ok(found.into()),
            },
        }
    }
}

/// `base ^ exponent`, where the exponent is no integer.
pub(super) fn root(base: &Rational, exponent: &Rational, work: &mut Expansion) -> Result<Value> {
    work.charge(1, base.bits(), 0)?;
    let exact = exponent.to_words().filter(|_| !base.is_negative()).and_then(|(power, degree)| {
        Some([base.root(degree.try_into().ok()?)?, power.into()].map(Value::Number))
    });
    match (exact, [base, exponent].map(|number| Value::Number(number.clone()))) {
        (Some([root, power]), _) => Binary::Power.apply(&root, &power, work),
        (None, [base, exponent]) => Binary::Power.on_irrational(&base, &exponent),
    }
}

pub(super) fn logarithm(a: &Value, b: &Value) -> Result<Value> {
    let is_unfit = |value: &Value| value.enclosure().hi <= 0.0;
    if is_unfit(a) || is_unfit(b) || b.number().is_ok_and(Rational::is_one) {
        return Err(Error::invalid("`log` needs a positive number, and a positive base but 1"));
    }
    let exact = a.number().ok().zip(b.number().ok()).and_then(|(x, base)| x.log(base));
    exact.map_or_else(|| Binary::Log.on_irrational(a, b), |log| Ok(Value::Number(log)))
}
