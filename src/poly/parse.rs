//! Reading polynomials, and expanding products within the limits on input.

use super::polynomial::{check_degree, check_term_count};
use super::{ParamId, Polynomial, Term};
use crate::error::{Error, Result, excerpt};
use crate::limits::{MAX_DIGITS, MAX_EXPANSION_WORK, MAX_NESTING};
use crate::number::Rational;
use crate::watch::{self, Grow};

/// The work spent on expanding one polynomial. Products fail once it is over the limit.
#[derive(Default)]
pub(crate) struct Expansion {
    work: u64,
}

impl Expansion {
    /// Accounts for `count` operations on terms with so many bits and parameters together.
    pub(crate) fn charge(&mut self, count: u64, bits: u64, width: u64) -> Result<()> {
        self.work += count * (1 + width / 8 + bits / 64 + (bits / 256).pow(2));
        if self.work > MAX_EXPANSION_WORK {
            return Err(Error::limit("a polynomial has too many terms to expand"));
        }
        watch::tick((1 + bits / 4) as usize)
    }

    pub(crate) fn spent(&self) -> u64 {
        self.work
    }

    pub(crate) fn add(&mut self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        for term in a.terms().iter().chain(b.terms()) {
            self.charge(1, term.coefficient.bits(), term.powers.len() as u64)?;
        }
        let sum = Polynomial::sum([a, b])?;
        check_term_count(sum.terms().len())?;
        Ok(sum)
    }

    pub(crate) fn multiply(&mut self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        check_degree(u64::from(a.degree()) + u64::from(b.degree()))?;
        let bits = |p: &Polynomial| p.terms().iter().map(|t| t.coefficient.bits()).max();
        let bits = bits(a).unwrap_or(0) + bits(b).unwrap_or(0);
        if bits > 7 * MAX_DIGITS as u64 {
            return Err(Error::limit(format!("a number has more than {MAX_DIGITS} digits")));
        }
        let width = |p: &Polynomial| p.terms().iter().map(|t| t.powers.len() as u64).max();
        let width = width(a).unwrap_or(0) + width(b).unwrap_or(0);
        self.charge(a.terms().len() as u64 * b.terms().len() as u64, bits, width)?;
        let product = a.times(b)?;
        check_term_count(product.terms().len())?;
        Ok(product)
    }

    pub(crate) fn power(&mut self, base: &Polynomial, exponent: u64) -> Result<Polynomial> {
        check_degree(u64::from(base.degree()).saturating_mul(exponent))?;
        let mut result = Polynomial::one();
        for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
            result = self.multiply(&result, &result)?;
            if exponent >> bit & 1 == 1 {
                result = self.multiply(&result, base)?;
            }
        }
        Ok(result)
    }

    pub(crate) fn divide(&mut self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        match b.as_constant() {
            Some(divisor) if divisor.is_zero() => Err(Error::invalid("division by zero")),
            Some(divisor) => self.multiply(a, &Polynomial::constant(Rational::ONE / divisor)),
            None => Err(Error::unsupported(
                "division by a parameter: probabilities and rewards must be polynomials",
            )),
        }
    }
}

/// Whether `name` can stand for a parameter in a polynomial or a region.
pub(crate) fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_alphabetic() || c == '_') && name.chars().all(is_name_char)
}

fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Reads `+ - * /`, `^` or `**`, brackets, decimals and the names that `lookup` knows.
pub(crate) fn parse_polynomial(
    text: &str,
    lookup: &mut dyn FnMut(&str) -> Result<ParamId>,
) -> Result<Polynomial> {
    let mut parser = Parser { rest: text, lookup, expansion: Expansion::default() };
    parser.parse().map_err(|error| error.at(format_args!("in `{}`", excerpt(text.trim()))))
}

/// The sum inside one pair of brackets, as far as it is read.
struct Level {
    finished: Vec<Term>,
    product: Polynomial,
    dividing: bool,
}

impl Level {
    fn new() -> Self {
        Self { finished: Vec::new(), product: Polynomial::one(), dividing: false }
    }

    fn end_product(&mut self) -> Result<()> {
        watch::claim(self.product.bytes())?;
        self.finished.room_for(self.product.terms().len())?;
        self.finished.extend_from_slice(self.product.terms());
        (self.product, self.dividing) = (Polynomial::one(), false);
        check_term_count(self.finished.len())
    }

    fn into_sum(mut self) -> Result<Polynomial> {
        self.end_product()?;
        Ok(Polynomial::collect(self.finished))
    }
}

struct Parser<'a> {
    rest: &'a str,
    lookup: &'a mut dyn FnMut(&str) -> Result<ParamId>,
    expansion: Expansion,
}

impl Parser<'_> {
    fn parse(&mut self) -> Result<Polynomial> {
        let (mut level, mut outer) = (Level::new(), Vec::new());
        loop {
            if self.eat('-') {
                watch::claim(level.product.bytes())?;
                level.product = -&level.product;
            } else if self.eat('(') {
                outer.push(std::mem::replace(&mut level, Level::new()));
                if outer.len() > MAX_NESTING {
                    return Err(Error::limit(format!("more than {MAX_NESTING} open brackets")));
                }
            } else if !self.eat('+') {
                let atom = self.atom()?;
                self.take_factor(&mut level, atom)?;
                while let Some(enclosing) = outer.pop_if(|_| self.eat(')')) {
                    let sum = std::mem::replace(&mut level, enclosing).into_sum()?;
                    self.take_factor(&mut level, sum)?;
                }
                self.rest = self.rest.trim_start();
                if self.rest.is_empty() && outer.is_empty() {
                    return level.into_sum();
                }
                self.operator(&mut level)?;
            }
        }
    }

    /// Leaves a `+` or `-` in place, as the sign of the next product.
    fn operator(&mut self, level: &mut Level) -> Result<()> {
        if self.rest.starts_with(['+', '-']) {
            return level.end_product();
        }
        level.dividing = self.eat('/');
        if level.dividing || self.eat('*') {
            return Ok(());
        }
        if self.rest.starts_with(',') {
            return Err(Error::syntax("a decimal comma; write a point, as in 0.5"));
        }
        Err(self.expected(if self.rest.is_empty() { "`)`" } else { "an operator" }))
    }

    fn take_factor(&mut self, level: &mut Level, mut factor: Polynomial) -> Result<()> {
        if self.eat('^') || self.rest.strip_prefix("**").map(|rest| self.rest = rest).is_some() {
            let exponent = self.exponent()?;
            factor = self.expansion.power(&factor, exponent.unsigned_abs())?;
            level.dividing ^= exponent < 0;
        }
        level.product = if level.dividing {
            self.expansion.divide(&level.product, &factor)?
        } else {
            self.expansion.multiply(&level.product, &factor)?
        };
        Ok(())
    }

    fn exponent(&mut self) -> Result<i64> {
        let (bracketed, negative) = (self.eat('('), self.eat('-'));
        let value = self.atom()?.as_constant().and_then(Rational::to_i64);
        let value = value.ok_or_else(|| Error::unsupported("an exponent must be an integer"))?;
        if bracketed && !self.eat(')') {
            return Err(self.expected("`)`"));
        }
        Ok(if negative { -value } else { value })
    }

    fn atom(&mut self) -> Result<Polynomial> {
        self.rest = self.rest.trim_start();
        let is_number = self.rest.starts_with(|c: char| c.is_ascii_digit() || c == '.');
        let length = match is_number {
            true => Rational::literal_length(self.rest.as_bytes()),
            false => self.rest.find(|c| !is_name_char(c)).unwrap_or(self.rest.len()),
        };
        if length == 0 {
            return Err(self.expected("a number or a parameter"));
        }
        let (word, rest) = self.rest.split_at(length);
        self.rest = rest;
        match is_number {
            true => word.parse().map(Polynomial::constant),
            false => (self.lookup)(word).map(Polynomial::parameter),
        }
    }

    fn eat(&mut self, symbol: char) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn expected(&self, what: &str) -> Error {
        Error::syntax(match self.rest {
            "" => format!("expected {what} at the end"),
            rest => format!("expected {what} at `{}`", excerpt(rest)),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;

    fn read(text: &str) -> Result<String> {
        let names: Vec<String> = "pqabcd".chars().map(String::from).collect();
        let mut lookup =
            |name: &str| Ok(ParamId::at(names.iter().position(|n| n == name).unwrap()));
        Ok(parse_polynomial(text, &mut lookup)?.to_text(&names))
    }

    #[test]
    fn precedence_is_the_usual_one() {
        for (text, expanded) in [
            ("(-1 * (p+(-1)))/(1)", "1 - p"),
            ("-p^2", "-1*p^2"),
            ("-p**2 * q ** 3", "-1*p^2*q^3"),
            ("1/2*p - 1/-4", "1/4 + 1/2*p"),
            ("(p+q)^2 - 2*p*q", "p^2 + q^2"),
            ("p/2/2^-1*q", "p*q"),
            ("1 - -1e-1*p - p/10", "1"),
        ] {
            assert_eq!(read(text).unwrap(), expanded);
        }
    }

    #[test]
    fn refusals_have_their_kind() {
        let deep = "(".repeat(100_000);
        for (text, kind) in [
            ("1/p", ErrorKind::Unsupported),
            ("p^-1", ErrorKind::Unsupported),
            ("p^0.5", ErrorKind::Unsupported),
            ("p/(1-1)", ErrorKind::Invalid),
            ("2p", ErrorKind::Syntax),
            ("p^2^3", ErrorKind::Syntax),
            ("(p", ErrorKind::Syntax),
            ("p)", ErrorKind::Syntax),
            ("", ErrorKind::Syntax),
            ("p^999999999", ErrorKind::Limit),
            ("9^999999999", ErrorKind::Limit),
            ("(p+q+a+b+c+d)^200", ErrorKind::Limit),
            (&deep, ErrorKind::Limit),
        ] {
            assert_eq!(read(text).unwrap_err().kind(), kind, "{}", excerpt(text));
        }
    }
}
