//! A PRISM program as it is written.

use crate::expr::{Expr, Lexer, Parsed, Renaming};
use crate::format::program::{Constant, Declaration};

/// A name, and where it stands.
pub(super) type Name<'a> = (&'a str, usize);

pub(super) fn name<'a>(lexer: &mut Lexer<'a>) -> Parsed<Name<'a>> {
    let at = lexer.at;
    if lexer.is("true") || lexer.is("false") {
        return Err(lexer.expected("a name"));
    }
    Ok((lexer.word("a name")?, at))
}

#[derive(Default)]
pub(super) struct File<'a> {
    pub(super) is_continuous: bool,
    pub(super) has_choices: bool,
    pub(super) constants: Vec<Constant<'a>>,
    pub(super) formulas: Vec<(Name<'a>, Expr)>,
    pub(super) labels: Vec<(Name<'a>, Expr)>,
    pub(super) globals: Vec<Declaration>,
    pub(super) modules: Vec<(Name<'a>, Module<'a>)>,
    pub(super) rewards: Vec<(Name<'a>, Vec<RewardItem<'a>>)>,
    pub(super) initial: Option<Expr>,
    pub(super) systems: Vec<System<'a>>,
    pub(super) ambiguity: Option<(usize, &'static str)>,
}

pub(super) struct System<'a> {
    /// May be empty.
    pub(super) name: Name<'a>,
    /// In postfix order, each with its place.
    pub(super) body: Vec<(Composition<'a>, usize)>,
}

pub(super) enum Composition<'a> {
    Module(&'a str),
    System(&'a str),
    Apply(Operator<'a>),
}

pub(super) enum Operator<'a> {
    /// `||`: two processes synchronise on the actions that both have.
    Shared,
    /// `|[a,b]|`, and `|||` with none.
    Listed(Vec<&'a str>),
    /// `{a<-b}` of one process, and `/{a}`, which renames to the empty action.
    Rename(Renaming<'a>),
}

pub(super) enum Module<'a> {
    Written(Body<'a>),
    Renamed(Name<'a>, Renaming<'a>),
}

#[derive(Default)]
pub(super) struct Body<'a> {
    pub(super) variables: Vec<Declaration>,
    pub(super) commands: Vec<Command<'a>>,
}

pub(super) struct Command<'a> {
    /// Empty for a command that does not synchronise.
    pub(super) action: &'a str,
    pub(super) guard: Expr,
    pub(super) updates: Vec<Update<'a>>,
}

pub(super) struct Update<'a> {
    pub(super) probability: Expr,
    pub(super) upper: Option<Expr>,
    pub(super) assignments: Vec<(Name<'a>, Expr)>,
}

pub(super) struct RewardItem<'a> {
    /// `None` for a state reward.
    pub(super) action: Option<Name<'a>>,
    pub(super) guard: Expr,
    pub(super) value: Expr,
}
