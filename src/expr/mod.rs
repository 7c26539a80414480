//! The expression language that PRISM programs, JANI models and properties share.
//!
//! Text becomes an [`Expr`]. A [`Binder`] looks its names up in a [`Scope`] and yields typed,
//! folded [`Terms`]. A [`Machine`] evaluates those on packed states, and a [`Selector`] finds
//! which of many conditions hold in one. No stage recurses but over the dimensions of an array, and
//! all arithmetic is exact or enclosed.

mod arrays;
mod bind;
mod irrational;
mod layout;
mod lexer;
mod machine;
mod names;
mod parser;
mod ranges;
mod scope;
mod selector;
mod source;
mod syntax;
mod terms;
mod value;

pub(crate) use bind::{Binder, Placed, Renaming};
pub(crate) use layout::{Field, Layout, Variable};
pub(crate) use lexer::{Lexer, Token};
pub(crate) use machine::{FunctionId, Machine, Usage};
pub(crate) use names::{quoted_name, split_quoted};
pub(crate) use ranges::Ranges;
pub(crate) use scope::{Definition, Scope, Type, missing_value};
pub(crate) use selector::Selector;
pub(crate) use source::{Fault, Locate, Parsed, Source};
pub(crate) use syntax::{Binary, Expr, Item, Unary};
pub(crate) use terms::{Node, TermId, Terms};
pub(crate) use value::{Value, size_of_weight};
