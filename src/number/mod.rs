//! Exact rationals, and intervals of doubles that are rounded outward.

#[cfg_attr(feature = "gmp", path = "big_gmp.rs")]
#[cfg_attr(not(feature = "gmp"), path = "big_num.rs")]
mod big;
#[cfg(not(feature = "gmp"))]
mod gcd;
mod interval;
mod parse;
mod rational;
mod real;
mod simplest;
mod value;

pub(crate) use interval::{Endpoint, Interval, greater, lesser};
pub use rational::Rational;
pub use value::Value;
