//! Values, and what the operators do to them.

use std::borrow::Cow;
use std::sync::Arc;

use super::irrational::{Irrational, logarithm, root};
use super::{Binary, Unary};
use crate::error::{Error, Result, excerpt};
use crate::limits::MAX_DIGITS;
use crate::number::Rational;
use crate::poly::{Expansion, Polynomial, Weight};

/// Truth values are the numbers 0 and 1: the types of terms keep the two apart.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Number(Rational),
    /// Never a constant, and never factored.
    Parametric(Arc<Weight>),
    Irrational(Irrational),
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::Number(if truth { Rational::ONE } else { Rational::ZERO })
    }
}

impl From<Weight> for Value {
    fn from(weight: Weight) -> Self {
        match weight.as_constant() {
            Some(constant) => Self::Number(constant.clone()),
            None => Self::Parametric(Arc::new(weight)),
        }
    }
}

impl Value {
    pub(crate) fn is_true(&self) -> bool {
        !matches!(self, Self::Number(number) if number.is_zero())
    }

    pub(crate) fn number(&self) -> Result<&Rational> {
        match self {
            Self::Number(number) => Ok(number),
            Self::Parametric(_) => Err(Error::invalid("expected a number without parameters")),
            Self::Irrational(number) => Err(number.inexact()),
        }
    }

    pub(crate) fn integer(&self) -> Result<i64> {
        let number = self.number()?;
        number.to_i64().ok_or_else(|| {
            let kind = if number.is_integer() { "a 64-bit integer" } else { "an integer" };
            Error::invalid(format!("the value {} is not {kind}", excerpt(&number.to_string())))
        })
    }

    pub(crate) fn weight(&self) -> Result<Cow<'_, Weight>> {
        match self {
            Self::Parametric(weight) => Ok(Cow::Borrowed(weight)),
            _ => Ok(Cow::Owned(self.number()?.clone().into())),
        }
    }

    /// If it has parameters, and does not divide by any.
    pub(crate) fn as_polynomial(&self) -> Option<&Polynomial> {
        let Self::Parametric(weight) = self else { return None };
        if let Weight::Expanded(polynomial) = &**weight { Some(polynomial) } else { None }
    }

    /// Roughly the machine words that the value takes.
    pub(crate) fn size(&self) -> usize {
        match self {
            Self::Number(number) => size_of_number(number),
            Self::Parametric(weight) => size_of_weight(weight),
            Self::Irrational(_) => 2,
        }
    }
}

fn size_of_number(number: &Rational) -> usize {
    1 + number.bits() as usize / 64
}

/// Its exponents, and the words of its coefficients.
pub(crate) fn size_of_weight(weight: &Weight) -> usize {
    let terms = weight.polynomials().flat_map(Polynomial::terms);
    terms.map(|term| size_of_number(term.coefficient()) + term.powers().len()).sum()
}

pub(super) fn division_by_zero() -> Error {
    Error::invalid("division by zero")
}

impl Unary {
    pub(super) fn apply(self, value: &Value) -> Result<Value> {
        let x = match (self, value) {
            (Self::Negate, Value::Parametric(weight)) => return weight.negated().map(Value::from),
            (_, Value::Irrational(_)) => return self.on_irrational(value.enclosure()),
            _ => value.number()?,
        };
        Ok(Value::Number(match self {
            Self::Not => return Ok(x.is_zero().into()),
            Self::Negate => -x,
            Self::Floor => x.floor(),
            Self::Ceil => x.ceil(),
            Self::Round => (x + Rational::ONE / Rational::from(2)).floor(),
            Self::Truncate if x.is_negative() => x.ceil(),
            Self::Truncate => x.floor(),
            Self::Abs => x.abs(),
            Self::Exp => return self.on_irrational(value.enclosure()),
            Self::Sign => (i64::from(x.is_positive()) - i64::from(x.is_negative())).into(),
        }))
    }
}

impl Binary {
    pub(crate) fn apply(self, a: &Value, b: &Value, work: &mut Expansion) -> Result<Value> {
        let (x, y) = match (a, b) {
            (Value::Number(x), Value::Number(y)) => (x, y),
            (Value::Parametric(_), _) | (_, Value::Parametric(_)) => {
                return self.expand(a, b, work);
            }
            _ if self == Self::Log => return logarithm(a, b),
            _ => return self.on_irrational(a, b),
        };
        let result = match self {
            Self::Implies => return Ok((x.is_zero() || !y.is_zero()).into()),
            Self::Or => return Ok((!x.is_zero() || !y.is_zero()).into()),
            Self::And => return Ok((!x.is_zero() && !y.is_zero()).into()),
            Self::Iff | Self::Equal => return Ok((x == y).into()),
            Self::Unequal => return Ok((x != y).into()),
            Self::Less => return Ok((x < y).into()),
            Self::AtMost => return Ok((x <= y).into()),
            Self::AtLeast => return Ok((x >= y).into()),
            Self::Greater => return Ok((x > y).into()),
            Self::Divide | Self::Modulo if y.is_zero() => return Err(division_by_zero()),
            Self::Power if !y.is_integer() => return root(x, y, work),
            Self::Power => return self.expand(a, b, work),
            Self::Log => {
                return work.charge(256, x.bits() + y.bits(), 0).and_then(|()| logarithm(a, b));
            }
            Self::Add => x + y,
            Self::Subtract => x - y,
            Self::Multiply => x * y,
            Self::Divide => x / y,
            Self::Modulo => modulo(a.integer()?, b.integer()?)?.into(),
            Self::Min => x.min(y).clone(),
            Self::Max => x.max(y).clone(),
        };
        if result.to_words().is_none() {
            if result.bits() > 7 * MAX_DIGITS as u64 {
                return Err(Error::limit(format!("a number has more than {MAX_DIGITS} digits")));
            }
            work.charge(1, x.bits() + y.bits(), 0)?;
        }
        Ok(Value::Number(result))
    }

    fn expand(self, a: &Value, b: &Value, work: &mut Expansion) -> Result<Value> {
        let (x, y) = (a.weight()?, b.weight()?);
        Ok(Value::from(match self {
            Self::Add => work.sum(&x, &y)?,
            Self::Subtract => work.sum(&x, &y.negated()?)?,
            Self::Multiply => work.product(&x, &y)?,
            Self::Divide => work.ratio(&x, &y)?,
            Self::Power => {
                let exponent = b.integer().map_err(|_| {
                    Error::unsupported(
                        "an exponent must be an integer of 64 bits, for a polynomial",
                    )
                })?;
                work.raised(&x, exponent)?
            }
            _ => return Err(Error::invalid(format!("`{}` takes no parameter", self.symbol()))),
        }))
    }
}

fn modulo(dividend: i64, divisor: i64) -> Result<i64> {
    if divisor < 0 {
        return Err(Error::invalid(format!("`mod` needs a positive divisor, not {divisor}")));
    }
    Ok(dividend.rem_euclid(divisor))
}
