//! Reading polynomials and their quotients.

use super::polynomial::check_term_count;
use super::{Expansion, ParamId, Polynomial, Term, Weight};
use crate::error::{Error, Result, excerpt};
use crate::limits::MAX_NESTING;
use crate::number::Rational;
use crate::watch::{self, Grow};

/// Whether `name` can stand for a parameter in a polynomial or a region.
pub(crate) fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_alphabetic() || c == '_') && name.chars().all(is_name_char)
}

fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Reads `+ - * /`, `^` or `**`, brackets, decimals and the names that `lookup` knows.
pub(crate) fn parse_weight(
    text: &str,
    lookup: &mut dyn FnMut(&str) -> Result<ParamId>,
) -> Result<Weight> {
    let mut parser = Parser { rest: text, lookup, expansion: Expansion::default() };
    parser.parse().map_err(|error| error.at(format_args!("in `{}`", excerpt(text.trim()))))
}

/// The sum inside one pair of brackets, as far as it is read.
struct Level {
    finished: Vec<Term>,
    /// The sum of the products that are quotients.
    quotients: Option<Weight>,
    product: Weight,
    dividing: bool,
}

impl Level {
    fn new() -> Self {
        Self {
            finished: Vec::new(),
            quotients: None,
            product: Rational::ONE.into(),
            dividing: false,
        }
    }

    fn end_product(&mut self, expansion: &mut Expansion) -> Result<()> {
        watch::claim(self.product.bytes())?;
        self.dividing = false;
        match (std::mem::replace(&mut self.product, Rational::ONE.into()), &mut self.quotients) {
            (Weight::Expanded(product), _) => {
                self.finished.room_for(product.terms().len())?;
                self.finished.extend_from_slice(product.terms());
            }
            (quotient, Some(sum)) => *sum = expansion.sum(sum, &quotient)?,
            (quotient, none) => *none = Some(quotient),
        }
        check_term_count(self.finished.len())
    }

    fn into_sum(mut self, expansion: &mut Expansion) -> Result<Weight> {
        self.end_product(expansion)?;
        let polynomial = Polynomial::collect(self.finished).into();
        match self.quotients {
            Some(quotients) => expansion.sum(&polynomial, &quotients),
            None => Ok(polynomial),
        }
    }
}

struct Parser<'a> {
    rest: &'a str,
    lookup: &'a mut dyn FnMut(&str) -> Result<ParamId>,
    expansion: Expansion,
}

impl Parser<'_> {
    fn parse(&mut self) -> Result<Weight> {
        let (mut level, mut outer) = (Level::new(), Vec::new());
        loop {
            if self.eat('-') {
                level.product = level.product.negated()?;
            } else if self.eat('(') {
                outer.push(std::mem::replace(&mut level, Level::new()));
                if outer.len() > MAX_NESTING {
                    return Err(Error::limit(format!("more than {MAX_NESTING} open brackets")));
                }
            } else if !self.eat('+') {
                let atom = self.atom()?;
                self.take_factor(&mut level, atom.into())?;
                while let Some(enclosing) = outer.pop_if(|_| self.eat(')')) {
                    let sum =
                        std::mem::replace(&mut level, enclosing).into_sum(&mut self.expansion)?;
                    self.take_factor(&mut level, sum)?;
                }
                self.rest = self.rest.trim_start();
                if self.rest.is_empty() && outer.is_empty() {
                    return level.into_sum(&mut self.expansion);
                }
                self.operator(&mut level)?;
            }
        }
    }

    /// Leaves a `+` or `-` in place, as the sign of the next product.
    fn operator(&mut self, level: &mut Level) -> Result<()> {
        if self.rest.starts_with(['+', '-']) {
            return level.end_product(&mut self.expansion);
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

    fn take_factor(&mut self, level: &mut Level, mut factor: Weight) -> Result<()> {
        if self.eat('^') || self.rest.strip_prefix("**").map(|rest| self.rest = rest).is_some() {
            let exponent = self.exponent()?;
            factor = self.expansion.raised(&factor, exponent)?;
        }
        level.product = if level.dividing {
            self.expansion.ratio(&level.product, &factor)?
        } else {
            self.expansion.product(&level.product, &factor)?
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
        Ok(parse_weight(text, &mut lookup)?.to_text(&names))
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
    fn quotients_cancel_and_keep_their_divisors() {
        for (text, reduced) in [
            ("p/(2*p + 2*q)", "(1/2*p)/(p + q)"),
            ("1 - p/(p+q)", "(q)/(p + q)"),
            ("(p^2 - q^2)/(p - q)", "(p + q)*(p - q)/(p - q)"),
            ("1/(1/p)", "(p)*(p)/(p)"),
            ("0/p", "(0)*(p)/(p)"),
            ("q/(p^2 - p^3)", "(q)/(1 - p)/((p)^2)"),
            ("(p/q)^-2", "(q^2)/((p)^2)*(q)/(q)"),
        ] {
            assert_eq!(read(text).unwrap(), reduced);
            assert_eq!(read(reduced).unwrap(), reduced);
        }
    }

    #[test]
    fn refusals_have_their_kind() {
        let deep = "(".repeat(100_000);
        for (text, kind) in [
            ("1/(1/p - p^-1)", ErrorKind::Invalid),
            ("(1/p)^999999999", ErrorKind::Limit),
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
