//! Parameters whose worst value is always an end of their range.
//!
//! Let a parameter occur at one node only, and affinely there. What the node earns before it is
//! visited again, `a`, and the chance of that visit, `b`, are then affine in the parameter, and the
//! node's value `a / (1 - b)` is monotone in it. Where `b` is 1 or `a` is infinite at an end, the
//! values inside still lie between those at the ends. The initial value rises with the node's.
//! So a box whose points are all well-defined has its extremes on the parameter's two faces.

use crate::error::Result;
use crate::estimate::chain::Chain;
use crate::estimate::substitution::Weights;
use crate::poly::ParamId;
use crate::watch::{self, filled};

/// The nodes at which something occurs.
#[derive(Clone, Copy, PartialEq)]
enum Places {
    None,
    One(usize),
    Many,
}

impl Places {
    fn add(&mut self, other: Self) {
        *self = match (*self, other) {
            (Self::None, any) | (any, Self::None) => any,
            (a, b) if a == b => a,
            _ => Self::Many,
        };
    }
}

/// Ascending.
pub(super) fn find(chain: &Chain, weights: &Weights) -> Result<Vec<ParamId>> {
    let mut of_weights = filled(Places::None, weights.list.len())?;
    for node in chain.inner() {
        watch::poll(node)?;
        for weight in chain.row(node).iter().map(|edge| edge.weight).chain([chain.gains[node]]) {
            of_weights[weight.index()].add(Places::One(node));
        }
    }
    let mut of_axes = vec![Places::None; weights.parameters.len()];
    for at in weights.varying.iter().map(|weight| weight.index()) {
        let polynomial = &weights.list[at].polynomial;
        for axis in weights.program.axes.row(weights.steps[at]).iter().map(|&axis| axis as usize) {
            of_axes[axis].add(of_weights[at]);
            let is_open = of_axes[axis] != Places::Many;
            watch::tick(if is_open { polynomial.bytes() / 16 } else { 1 })?;
            if is_open && polynomial.degree_in(weights.parameters[axis]) > 1 {
                of_axes[axis] = Places::Many;
            }
        }
    }
    let pairs = weights.parameters.iter().zip(of_axes);
    Ok(pairs.filter(|&(_, places)| places != Places::Many).map(|(&one, _)| one).collect())
}
