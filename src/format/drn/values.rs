//! The probabilities and rewards of a DRN file. Each distinct text is parsed once.

use rustc_hash::FxHashMap;

use super::lines::without_comment;
use crate::error::{Error, Result, excerpt};
use crate::expr::{Lexer, Token, size_of_weight};
use crate::limits::MAX_WEIGHT_SIZE;
use crate::model::{Model, PmcBuilder};
use crate::number::Rational;
use crate::poly::PolyId;
use crate::watch::{self, Grow};

pub(super) struct Values<'a> {
    /// Holds the parameters and the table of polynomials.
    builder: PmcBuilder,
    known: FxHashMap<&'a str, PolyId>,
    growth: usize,
    /// The first text with a sign before a power, which Storm reads differently.
    pub(super) ambiguous: Option<&'a str>,
}

impl<'a> Values<'a> {
    pub(super) fn new(parameters: &str) -> Result<Self> {
        let mut builder = PmcBuilder::new();
        for name in parameters.split_whitespace() {
            builder.add_parameter(name)?;
        }
        Ok(Self { builder, known: FxHashMap::default(), growth: 0, ambiguous: None })
    }

    /// Reads a line of the form `$0 : p*q`.
    pub(super) fn define(&mut self, line: &'a str) -> Result<()> {
        let (name, text) = line.split_once(':').ok_or_else(|| Error::syntax("expected `:`"))?;
        let id = self.get(text.trim())?;
        self.known.room_for(1)?;
        if self.known.insert(name.trim(), id).is_some() {
            return Err(Error::invalid(format!("`{}` is defined twice", excerpt(name.trim()))));
        }
        Ok(())
    }

    #[inline]
    pub(super) fn get(&mut self, text: &'a str) -> Result<PolyId> {
        match text {
            "0" => Ok(PolyId::ZERO),
            "1" => Ok(PolyId::ONE),
            _ => self.known.get(text).copied().map_or_else(|| self.parse(text), Ok),
        }
    }

    fn parse(&mut self, text: &'a str) -> Result<PolyId> {
        watch::tick(16 * text.len())?;
        self.known.room_for(1)?;
        let bare = without_comment(text).trim();
        let id = match self.known.get(bare) {
            Some(&id) => id,
            None if bare.starts_with('$') => {
                return Err(Error::invalid(format!("unknown placeholder `{}`", excerpt(bare))));
            }
            None if bare.starts_with('[') => match self.interval(bare)? {
                [lower, upper] if lower == upper => lower,
                _ => return Err(Error::unsupported("only a probability can be an interval")),
            },
            None => self.expand(bare)?,
        };
        self.known.insert(text, id);
        Ok(id)
    }

    /// Reads `[0.1, p]`.
    pub(super) fn interval(&mut self, text: &'a str) -> Result<[PolyId; 2]> {
        let inside =
            without_comment(text).trim().strip_prefix('[').and_then(|it| it.strip_suffix(']'));
        let ends = inside.filter(|it| !it.contains('[')).and_then(|it| it.split_once(','));
        let (lower, upper) =
            ends.ok_or_else(|| Error::syntax("expected an interval such as `[0.1, 0.2]`"))?;
        Ok([self.get(lower.trim())?, self.get(upper.trim())?])
    }

    /// A short text can stand for a large polynomial, so what they add to their texts is limited.
    fn expand(&mut self, text: &'a str) -> Result<PolyId> {
        let id = self.builder.parse_polynomial(text)?;
        if self.ambiguous.is_none() && has_signed_power(text) {
            self.ambiguous = Some(text);
        }
        let size = size_of_weight(self.builder.weight(id));
        self.growth += size.saturating_sub(text.len());
        if self.growth > MAX_WEIGHT_SIZE {
            return Err(Error::limit("the distinct polynomials of the model are too large"));
        }
        Ok(id)
    }

    pub(super) fn constant(&self, id: PolyId) -> Option<&Rational> {
        self.builder.weight(id).as_constant()
    }

    /// The parameters and the table, as the start of a model.
    pub(super) fn into_model(self) -> Model {
        self.builder.into_model()
    }
}

/// Whether a sign stands before an even power, as in `-p^2` or `q * -(1-p)^2`.
fn has_signed_power(text: &str) -> bool {
    if !text.contains('^') {
        return false;
    }
    // For each open bracket, and for the operand at hand, whether a sign stands before it.
    let (mut brackets, mut is_signed) = (Vec::new(), false);
    let (mut lexer, mut follows_operand) = (Lexer::new(text), false);
    while lexer.token != Token::End {
        let token = lexer.advance();
        match token {
            Token::Symbol("-") => is_signed = !follows_operand,
            Token::Symbol("(") => brackets.push(std::mem::take(&mut is_signed)),
            Token::Symbol(")") => is_signed = brackets.pop().unwrap_or(false),
            Token::Symbol("^") if is_signed && !lexer.is_odd_number() => return true,
            Token::Symbol(_) => is_signed = false,
            _ => {}
        }
        follows_operand = matches!(token, Token::Word(_) | Token::Number(_) | Token::Symbol(")"));
    }
    false
}
