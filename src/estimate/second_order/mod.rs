//! The second-order bound.
//!
//! Guess `h_s(d) = x_s + g_s . d` from the value and the gradient at the centre of the box. At a
//! well-defined point, its residual is `rho_s = r_s + sum_t P_st (h_t - h_s)`, which is of second
//! order in the box's width. If `e > sup rho + P e` for every `P` of the interval chain, then
//! `W = h + e` has `W > r + P W` at every well-defined point. That is the very condition that the
//! [check](super::interval_chain::check) asks for, and so `W` bounds the value, whatever `x` and `g` are.
//!
//! Only the enclosure of `rho` must be rigorous. All its rounding errors are products of a weight's
//! size and a difference of `h`, so they are folded into the weights' rests.

mod centre;
mod choices;
mod monotone;
mod planes;
mod residuals;

pub(crate) use self::planes::least_multiplier;
pub(super) use centre::{Centre, Guess};
pub(super) use monotone::Derivatives;
pub(super) use planes::{Lagrangian, Plane};
pub(super) use residuals::Residuals;
