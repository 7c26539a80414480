//! Properties as they are written: `P~b [F φ]`, `P~b [φ U ψ]` and `R{"name"}~b [F φ]`.

use std::fmt;

use super::Relation;
use crate::error::{Error, ErrorKind, Result, excerpt, suggestion};
use crate::expr::{Expr, Fault, Item, Lexer, Parsed, Source, Token};
use crate::number::Rational;

/// A question about a probability or an expected reward, such as `P<=0.2 [F "error"]`.
#[derive(Clone, Debug)]
pub struct Property {
    pub(crate) text: String,
    pub(crate) measure: Measure,
    /// `None` for `=?`.
    pub(crate) bound: Option<(Relation, Expr)>,
    /// What must hold until the target does.
    pub(crate) stay: Expr,
    pub(crate) target: Expr,
    /// A warning about a part that other tools read differently.
    pub(crate) ambiguity: Option<&'static str>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    Probability,
    /// The reward structure that the model's language takes where none is named.
    Reward,
    /// The reward structure at this position, from 1.
    RewardAt(Expr),
    RewardNamed(String),
}

impl std::str::FromStr for Property {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::read(Source { name: "property", text })
    }
}

impl fmt::Display for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Property {
    pub(crate) fn from_parts(
        measure: Measure,
        bound: Option<(Relation, Expr)>,
        stay: Expr,
        target: Expr,
    ) -> Self {
        let operator = match &measure {
            Measure::Probability => "P".to_owned(),
            Measure::Reward => "R".to_owned(),
            Measure::RewardAt(position) => format!("R{{{position}}}"),
            Measure::RewardNamed(name) => format!("R{{\"{name}\"}}"),
        };
        let comparison = match &bound {
            None => "=?".to_owned(),
            Some((Relation::Less, threshold)) => format!("<{threshold}"),
            Some((Relation::AtMost, threshold)) => format!("<={threshold}"),
            Some((Relation::AtLeast, threshold)) => format!(">={threshold}"),
            Some((Relation::Greater, threshold)) => format!(">{threshold}"),
        };
        let text = match stay.items[..] {
            [(Item::Bool(true), _)] => format!("{operator}{comparison} [F {target}]"),
            _ => format!("{operator}{comparison} [{stay} U {target}]"),
        };
        Self { text, measure, bound, stay, target, ambiguity: None }
    }

    /// The same property with another threshold. Fails if it has `=?`.
    pub fn with_threshold(&self, threshold: Rational) -> Result<Self> {
        let Self { measure, bound, stay, target, ambiguity, .. } = self.clone();
        let cause = "the property has `=?`, so it has no threshold to replace";
        let (relation, _) = bound.ok_or_else(|| Error::invalid(cause))?;
        let bound = Some((relation, Expr::of(Item::Number(threshold), 0)));
        Ok(Self { ambiguity, ..Self::from_parts(measure, bound, stay, target) })
    }

    /// The same text for each way to write the same query, whatever its bound.
    pub(crate) fn without_bound(&self) -> String {
        Self::from_parts(self.measure.clone(), None, self.stay.clone(), self.target.clone()).text
    }

    /// The property of this name among those inside a file, or else the text as a property.
    pub(crate) fn find(text_or_name: &str, embedded: &[(String, Result<Self>)]) -> Result<Self> {
        if let Some((_, property)) = embedded.iter().find(|(name, _)| name == text_or_name) {
            return property.clone();
        }
        text_or_name.parse().map_err(|error: Error| {
            if error.kind() != ErrorKind::Syntax
                || text_or_name.contains('[')
                || embedded.is_empty()
            {
                return error;
            }
            let hint = suggestion(text_or_name, embedded.iter().map(|(name, _)| &**name));
            Error::invalid(format!(
                "the file has no property named `{}`{hint}",
                excerpt(text_or_name)
            ))
        })
    }

    /// Reads one property, which may have comments, a name and a closing `;`.
    pub(crate) fn read(source: Source) -> Result<Self> {
        sole_property(&mut Lexer::new(source.text)).map_err(|fault| source.explain(fault))
    }
}

fn sole_property(lexer: &mut Lexer) -> Parsed<Property> {
    if lexer.ahead().is(":") && lexer.quoted().is_some() {
        lexer.advance();
    }
    let brackets = open_brackets(lexer);
    let start = *lexer;
    let measure = measure(lexer)?;
    let bound = bound(lexer)?;
    lexer.expect("[")?;
    lexer.has_arrays = true;
    let inside = *lexer;
    let (stay, target) = bracketed_path(lexer, &measure)
        .map_err(|fault| foreign_operator(inside).unwrap_or(fault))?;
    let text = start.text_until(lexer.at);
    (0..brackets).try_for_each(|_| lexer.expect(")"))?;
    while lexer.eat(";") {}
    let ambiguity = lexer.ambiguity.map(|(_, cause)| cause);
    match lexer.token {
        Token::End => Ok(Property { text, measure, bound, stay, target, ambiguity }),
        Token::Word(_) | Token::Quoted(_) => {
            Err(Error::invalid("a second property starts here; give one at a time")
                .located(lexer.at))
        }
        _ => Err(lexer.expected("the end of the property")),
    }
}

fn open_brackets(lexer: &mut Lexer) -> usize {
    std::iter::from_fn(|| lexer.eat("(").then_some(())).count()
}

fn measure(lexer: &mut Lexer) -> Parsed<Measure> {
    match lexer.spelling() {
        "P" | "Pmin" | "Pmax" => {
            lexer.advance();
            Ok(Measure::Probability)
        }
        "R" | "Rmin" | "Rmax" => {
            lexer.advance();
            let measure = if lexer.eat("{") { structure(lexer)? } else { Measure::Reward };
            let _ = lexer.eat("min") || lexer.eat("max");
            Ok(measure)
        }
        "S" | "LRA" => Err(lexer.unsupported("steady-state properties")),
        "T" | "Tmin" | "Tmax" => Err(lexer.unsupported("expected-time properties")),
        "filter" => Err(lexer.unsupported("filters")),
        "multi" => Err(lexer.unsupported("multi-objective properties")),
        "const" | "label" | "formula" => Err(lexer.unsupported("declarations beside a property")),
        _ => Err(lexer.expected("a property such as `P<=0.2 [F \"error\"]`")),
    }
}

fn structure(lexer: &mut Lexer) -> Parsed<Measure> {
    let measure = match lexer.quoted() {
        Some(name) => Measure::RewardNamed(name.to_owned()),
        None => Measure::RewardAt(lexer.expression()?.checked()?),
    };
    lexer.expect("}")?;
    Ok(measure)
}

fn bound(lexer: &mut Lexer) -> Parsed<Option<(Relation, Expr)>> {
    let relation = match lexer.spelling() {
        "<" => Relation::Less,
        "<=" => Relation::AtMost,
        ">=" => Relation::AtLeast,
        ">" => Relation::Greater,
        "=" if lexer.ahead().is("?") => {
            *lexer = lexer.ahead().ahead();
            return Ok(None);
        }
        _ => return Err(lexer.expected("`<`, `<=`, `>=`, `>` or `=?`")),
    };
    lexer.advance();
    let threshold = lexer.expression()?.checked()?;
    if lexer.is(",") {
        return Err(Error::syntax("a decimal comma; write a point, as in 0.5").located(lexer.at));
    }
    Ok(Some((relation, threshold)))
}

/// Reads a path formula, the brackets around it, and the `]` after it.
fn bracketed_path(lexer: &mut Lexer, measure: &Measure) -> Parsed<(Expr, Expr)> {
    let brackets = brackets_around_path(*lexer);
    (0..brackets).for_each(|_| _ = lexer.advance());
    let path = path(lexer, measure)?;
    (0..brackets).try_for_each(|_| lexer.expect(")"))?;
    lexer.expect("]").map(|()| path)
}

/// Of the brackets at the start, those that are still open at the path operator. The others belong
/// to the condition before it.
fn brackets_around_path(mut lexer: Lexer) -> usize {
    let mut depth = open_brackets(&mut lexer);
    let mut least = depth;
    while !lexer.is("F") && !lexer.is("U") && lexer.token != Token::End {
        depth = (depth + usize::from(lexer.is("("))).saturating_sub(usize::from(lexer.is(")")));
        least = least.min(depth);
        lexer.advance();
    }
    least
}

/// Reads `F ψ` or `φ U ψ`.
fn path(lexer: &mut Lexer, measure: &Measure) -> Parsed<(Expr, Expr)> {
    let stay = if lexer.eat("F") {
        Expr::of(Item::Bool(true), lexer.at)
    } else if *measure == Measure::Probability {
        let stay = lexer.expression()?.checked()?;
        if !lexer.eat("U") {
            return Err(lexer.expected("`U`, or `F` before the target"));
        }
        stay
    } else {
        return Err(match lexer.spelling() {
            "C" => lexer.unsupported("cumulative rewards"),
            "I" => lexer.unsupported("instantaneous rewards"),
            "S" | "LRA" => lexer.unsupported("steady-state rewards"),
            _ => lexer.expected("`F`, the only path operator of a reward"),
        });
    };
    if matches!(lexer.spelling(), "<" | "<=" | "=" | ">=" | ">" | "[" | "{" | "^") {
        return Err(lexer.unsupported("step-bounded properties"));
    }
    Ok((stay, lexer.expression()?.checked()?))
}

/// Names the operator that kept a path formula from being read, if there is one.
fn foreign_operator(mut lexer: Lexer) -> Option<Fault> {
    let is_bracketed = (0..brackets_around_path(lexer)).map(|_| lexer.advance()).count() > 0;
    let start = lexer.at;
    let (mut has_operator, mut depth, mut is_index) = (false, 0_isize, false);
    while lexer.token != Token::End {
        let next = lexer.ahead();
        let takes_operand = !matches!(next.token, Token::Symbol(_) | Token::End)
            || matches!(next.spelling(), "(" | "!");
        let is_bounded = matches!(next.spelling(), "<" | "<=" | "=" | ">=" | ">" | "[");
        let what = match lexer.spelling() {
            "F" | "U" if is_bounded && !has_operator => return None,
            "F" if lexer.at == start => None,
            "U" if !has_operator && depth == 0 => None,
            "F" | "U" if takes_operand => Some("nested path operators"),
            ")" if depth <= 0 && is_bracketed && !matches!(next.spelling(), ")" | "]" | "") => {
                Some("nested path operators")
            }
            "G" if takes_operand => Some("`G` (globally) formulas"),
            "X" if takes_operand => Some("`X` (next) formulas"),
            "W" if takes_operand => Some("`W` (weak until) formulas"),
            "R" if takes_operand => Some("`R` (release) formulas"),
            "|" if next.is("|") => Some("conditional properties (`||`)"),
            "[" if !is_index => Some("nested `P` and `R` operators"),
            _ => None,
        };
        if let Some(what) = what {
            return Some(lexer.unsupported(what));
        }
        has_operator |= lexer.is("F") || lexer.is("U");
        depth += isize::from(lexer.is("(")) - isize::from(lexer.is(")"));
        is_index = matches!(lexer.token, Token::Word(_))
            && next.at == lexer.at + lexer.spelling().len()
            || lexer.is("]");
        lexer = next;
    }
    None
}
