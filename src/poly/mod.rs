//! Polynomials over the parameters: expanded and factored forms, their text, and their ranges.

mod conditioning;
mod factored;
mod parse;
mod polynomial;
mod range;
mod table;

pub(crate) use factored::{Factored, Weight};
pub(crate) use parse::{Expansion, is_identifier, parse_polynomial};
pub(crate) use polynomial::Powers;
pub use polynomial::{ParamId, Polynomial, Term};
pub(crate) use range::Encloser;
pub use table::PolyId;
pub(crate) use table::WeightTable;
