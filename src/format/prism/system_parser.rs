//! The grammar of `system ... endsystem`, by operator precedence on an explicit stack.

use super::syntax::{Composition, Operator, System, name};
use crate::error::Error;
use crate::expr::{Lexer, Locate, Parsed, Renaming, Token};
use crate::limits::MAX_NESTING;
use crate::watch::{self, List};

const MIXED: &str = "`|[...]|` binds before `||`, and that before `|||`, as in PRISM, but Storm \
    reads them from left to right; add brackets";

/// Reads what follows the word `system`, which stands at `at`.
pub(super) fn system<'a>(lexer: &mut Lexer<'a>, at: usize) -> Parsed<System<'a>> {
    // A name in quotes is that of this system, unless it is the first operand.
    let next = lexer.ahead();
    let is_named =
        next.is("(") || (!matches!(next.token, Token::Symbol(_)) && !next.is("endsystem"));
    let name = is_named.then(|| lexer.quoted()).flatten().unwrap_or("");
    let mut parser = Parser::default();
    loop {
        parser.operand(lexer)?;
        let at = lexer.at;
        let Some((level, operator)) = parallel(lexer)? else { break };
        if matches!(parser.waiting.last(), Some(Some((other, ..))) if *other < level) {
            lexer.ambiguity.get_or_insert((at, MIXED));
        }
        parser.finish_from(level);
        parser.waiting.push(Some((level, operator, at)));
    }
    parser.finish_from(0);
    lexer.expect(if parser.waiting.is_empty() { "endsystem" } else { ")" })?;
    Ok(System { name: (name, at), body: parser.body })
}

#[derive(Default)]
struct Parser<'a> {
    body: Vec<(Composition<'a>, usize)>,
    /// An operator waits with how tightly it binds and its place, and an open bracket as `None`.
    waiting: Vec<Option<(u8, Operator<'a>, usize)>>,
}

impl<'a> Parser<'a> {
    /// Reads a module or a system, with the brackets around it and the renamings after it.
    fn operand(&mut self, lexer: &mut Lexer<'a>) -> Parsed<()> {
        watch::claim(1024).located(lexer.at)?;
        while lexer.eat("(") {
            if self.waiting.iter().filter(|it| it.is_none()).count() == MAX_NESTING {
                return Err(Error::limit(format!("more than {MAX_NESTING} open brackets"))
                    .located(lexer.at));
            }
            self.waiting.push(None);
        }
        let at = lexer.at;
        let operand = match lexer.quoted() {
            Some(other) => Composition::System(other),
            None if lexer.is("endsystem") => return Err(lexer.expected("a module")),
            None => Composition::Module(lexer.word("a module")?),
        };
        self.body.try_push((operand, at)).located(at)?;
        while let (at, "/" | "{" | ")") = (lexer.at, lexer.spelling()) {
            if lexer.is(")") {
                self.finish_from(0);
                self.waiting.pop().ok_or_else(|| lexer.expected("`endsystem`"))?;
                lexer.advance();
            } else {
                self.body
                    .try_push((Composition::Apply(action_renaming(lexer)?), at))
                    .located(at)?;
            }
        }
        Ok(())
    }

    fn finish_from(&mut self, level: u8) {
        let is_due = |top: &mut Option<(u8, _, _)>| top.as_ref().is_some_and(|it| it.0 >= level);
        while let Some((_, operator, at)) = self.waiting.pop_if(is_due).flatten() {
            self.body.push((Composition::Apply(operator), at));
        }
    }
}

/// Reads `|||`, `||` or `|[a,b]|`, which bind ever more tightly.
fn parallel<'a>(lexer: &mut Lexer<'a>) -> Parsed<Option<(u8, Operator<'a>)>> {
    if !lexer.eat("|") {
        return Ok(None);
    }
    let mut actions = Vec::new();
    if lexer.eat("[") {
        while !lexer.is("]") && (actions.is_empty() || lexer.eat(",")) {
            actions.try_push(name(lexer)?.0).located(lexer.at)?;
        }
        lexer.expect("]").and_then(|()| lexer.expect("|"))?;
        return Ok(Some((2, Operator::Listed(actions))));
    }
    lexer.expect("|")?;
    Ok(Some(if lexer.eat("|") { (0, Operator::Listed(actions)) } else { (1, Operator::Shared) }))
}

/// Reads `/{a,b}` or `{a<-b,c<-d}`.
fn action_renaming<'a>(lexer: &mut Lexer<'a>) -> Parsed<Operator<'a>> {
    let (hides, mut renaming) = (lexer.eat("/"), Renaming::default());
    lexer.expect("{")?;
    while renaming.is_empty() || lexer.eat(",") {
        let (old, at) = name(lexer)?;
        watch::claim(128).located(at)?;
        if !(hides || (lexer.eat("<") && lexer.eat("-"))) {
            return Err(lexer.expected("`<-`"));
        }
        if renaming.insert(old, if hides { "" } else { name(lexer)?.0 }).is_some() && !hides {
            return Err(Error::invalid(format!("`{old}` is renamed twice")).located(at));
        }
    }
    lexer.expect("}").map(|()| Operator::Rename(renaming))
}
