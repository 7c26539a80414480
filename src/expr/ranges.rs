//! The range of a term while its variables stay in theirs, and what a smaller range of the term
//! leaves of theirs. A Boolean is 0 or 1. Where a term has no value, its range says nothing.

use super::{Binary, Node, TermId, Terms, Unary, Value};
use crate::error::Result;
use crate::number::{Endpoint, Interval, greater, lesser};
use crate::watch::filled;

const FALSE: Interval = Interval::ZERO;
const TRUE: Interval = Interval::ONE;

fn truth(is_sure: bool, is_refuted: bool) -> Interval {
    Interval { lo: if is_sure { 1.0 } else { 0.0 }, hi: if is_refuted { 0.0 } else { 1.0 } }
}

fn not(x: Interval) -> Interval {
    TRUE.add(&x.neg())
}

fn hull(x: Interval, y: Interval) -> Interval {
    Interval { lo: lesser(x.lo, y.lo), hi: greater(x.hi, y.hi) }
}

fn at_most(hi: f64) -> Interval {
    Interval { hi, ..Interval::WHOLE }
}

fn at_least(lo: f64) -> Interval {
    Interval { lo, ..Interval::WHOLE }
}

impl Unary {
    pub(super) fn range(self, x: Interval) -> Interval {
        match self {
            Self::Not => not(x),
            Self::Negate => x.neg(),
            Self::Floor => Interval { lo: x.lo.floor(), hi: x.hi.floor() },
            Self::Ceil => Interval { lo: x.lo.ceil(), hi: x.hi.ceil() },
            Self::Round | Self::Truncate => Interval { lo: x.lo.floor(), hi: x.hi.ceil() },
            Self::Abs => {
                Interval { lo: greater(greater(x.lo, -x.hi), 0.0), hi: greater(x.hi, -x.lo) }
            }
            Self::Sign => {
                Interval { lo: x.lo.floor().clamp(-1.0, 1.0), hi: x.hi.ceil().clamp(-1.0, 1.0) }
            }
            Self::Exp => x.exp(),
        }
    }
}

impl Binary {
    pub(super) fn range(self, x: Interval, y: Interval) -> Interval {
        match self {
            Self::And | Self::Min => Interval { lo: lesser(x.lo, y.lo), hi: lesser(x.hi, y.hi) },
            Self::Or | Self::Max => Interval { lo: greater(x.lo, y.lo), hi: greater(x.hi, y.hi) },
            Self::Implies => Self::Or.range(not(x), y),
            Self::Iff | Self::Equal => truth(x.is_point() && x == y, x.hi < y.lo || y.hi < x.lo),
            Self::Unequal => not(Self::Equal.range(x, y)),
            Self::Less => truth(x.hi < y.lo, x.lo >= y.hi),
            Self::Greater => Self::Less.range(y, x),
            Self::AtMost => not(Self::Less.range(y, x)),
            Self::AtLeast => not(Self::Less.range(x, y)),
            Self::Add => x.add(&y),
            Self::Subtract => x.add(&y.neg()),
            Self::Multiply => x.mul(&y),
            Self::Divide => x.div(&y),
            Self::Modulo if x.lo >= 0.0 && x.hi < y.lo => x,
            Self::Modulo => Interval { lo: 0.0, hi: greater(y.hi, 0.0) },
            Self::Power if y.is_point() && y.lo.fract() == 0.0 && y.magnitude() < 1e9 => {
                let power = x.pow(y.magnitude() as u32);
                if y.lo < 0.0 { TRUE.div(&power) } else { power }
            }
            Self::Power if x.lo > 0.0 => x.ln().mul(&y).exp(),
            Self::Log if x.lo > 0.0 && y.lo > 0.0 => x.ln().div(&y.ln()),
            Self::Power | Self::Log => Interval::WHOLE,
        }
    }

    /// Where the operands, which are in `x` and `y`, must be for a result in `z`. If they differ, they
    /// do so by `gap` at least.
    fn preimage(self, [x, y, z]: [Interval; 3], gap: f64) -> [Interval; 2] {
        let swapped = |[a, b]: [Interval; 2]| [b, a];
        match self {
            Self::And | Self::Min => [
                if y.lo > z.hi { z } else { at_least(z.lo) },
                if x.lo > z.hi { z } else { at_least(z.lo) },
            ],
            Self::Or | Self::Max => {
                Self::Min.preimage([x, y, z].map(|it| it.neg()), gap).map(|it| it.neg())
            }
            Self::Implies => {
                let [a, b] = Self::Or.preimage([not(x), y, z], gap);
                [not(a), b]
            }
            Self::Iff | Self::Equal if z == TRUE => [y, x],
            // Operands that differ, and cannot be in one order, are in the other.
            Self::Iff | Self::Equal if z == FALSE && x.hi <= y.lo => {
                Self::Less.preimage([x, y, TRUE], gap)
            }
            Self::Iff | Self::Equal if z == FALSE && y.hi <= x.lo => {
                Self::Greater.preimage([x, y, TRUE], gap)
            }
            Self::Unequal => Self::Equal.preimage([x, y, not(z)], gap),
            Self::Less if z == TRUE => [at_most(y.hi.add_up(&-gap)), at_least(x.lo.add_down(&gap))],
            Self::Less if z == FALSE => [at_least(y.lo), at_most(x.hi)],
            Self::Greater => swapped(Self::Less.preimage([y, x, z], gap)),
            Self::AtLeast => Self::Less.preimage([x, y, not(z)], gap),
            Self::AtMost => Self::Greater.preimage([x, y, not(z)], gap),
            Self::Add => [z.add(&y.neg()), z.add(&x.neg())],
            Self::Subtract => [z.add(&y), x.add(&z.neg())],
            Self::Multiply => [z.div(&y), z.div(&x)],
            _ => [Interval::WHOLE; 2],
        }
    }
}

/// A range for each term. A term is given by its [parts](Terms::parts).
pub(crate) struct Ranges<'a> {
    terms: &'a Terms,
    of_terms: Vec<Interval>,
    /// For each term, whether it takes only integers by its form.
    is_integer: Vec<bool>,
}

impl<'a> Ranges<'a> {
    pub(crate) fn new(terms: &'a Terms) -> Result<Self> {
        Ok(Self {
            terms,
            of_terms: filled(Interval::WHOLE, terms.len())?,
            is_integer: filled(false, terms.len())?,
        })
    }

    pub(crate) fn of(&self, term: TermId) -> Interval {
        self.of_terms[term.index()]
    }

    /// Finds the range of each part from those of the variables.
    pub(crate) fn enclose(&mut self, parts: &[TermId], of_variable: impl Fn(usize) -> [i64; 2]) {
        for &part in parts {
            self.is_integer[part.index()] = self.takes_integers(part);
            self.of_terms[part.index()] = match *self.terms.node(part) {
                Node::Constant(ref value) => value.enclosure(),
                Node::Variable(at) => {
                    let [lower, upper] = of_variable(at);
                    Interval::spanning(&lower.into(), &upper.into())
                }
                Node::Unary(operator, a) => operator.range(self.of(a)),
                Node::Binary(operator, a, b) => operator.range(self.of(a), self.of(b)),
                Node::IfElse(condition, a, _) if self.of(condition) == TRUE => self.of(a),
                Node::IfElse(condition, _, b) if self.of(condition) == FALSE => self.of(b),
                Node::IfElse(_, a, b) => hull(self.of(a), self.of(b)),
                _ if self.terms.is_bool(part) => hull(FALSE, TRUE),
                _ => Interval::WHOLE,
            };
        }
    }

    fn takes_integers(&self, part: TermId) -> bool {
        use Binary::{Add, Max, Min, Modulo, Multiply, Subtract};
        match self.terms.node(part) {
            Node::Constant(value) => matches!(value, Value::Number(number) if number.is_integer()),
            Node::Variable(_) | Node::Unary(Unary::Floor | Unary::Ceil | Unary::Round, _) => true,
            node @ (Node::Unary(Unary::Negate | Unary::Abs, _)
            | Node::Binary(Add | Subtract | Multiply | Modulo | Min | Max, ..)
            | Node::IfElse(..)) => node.operands().all(|it| self.is_integer[it.index()]),
            _ => self.terms.is_bool(part),
        }
    }

    /// After [`Self::enclose`], drops from the ranges of the parts what would make the whole, a
    /// condition, false. Returns whether anything is left.
    pub(crate) fn require(&mut self, parts: &[TermId]) -> bool {
        parts.last().is_none_or(|&whole| self.narrow(whole, TRUE))
            && parts.iter().rev().all(|&part| self.narrow_operands(part))
    }

    fn narrow_operands(&mut self, part: TermId) -> bool {
        let own = self.of(part);
        match *self.terms.node(part) {
            Node::Unary(operator @ (Unary::Not | Unary::Negate), a) => {
                self.narrow(a, operator.range(own))
            }
            Node::Unary(Unary::Abs, a) => self.narrow(a, hull(own, own.neg())),
            Node::Binary(operator, a, b) => {
                let gap = f64::from(self.is_integer[a.index()] && self.is_integer[b.index()]);
                let [x, y] = operator.preimage([self.of(a), self.of(b), own], gap);
                self.narrow(a, x) && self.narrow(b, y)
            }
            Node::IfElse(condition, a, b) => {
                let misses = |branch| Binary::Equal.range(self.of(branch), own) == FALSE;
                self.narrow(condition, truth(misses(b), misses(a)))
            }
            _ => true,
        }
    }

    fn narrow(&mut self, term: TermId, to: Interval) -> bool {
        let range = &mut self.of_terms[term.index()];
        *range = Interval { lo: greater(range.lo, to.lo), hi: lesser(range.hi, to.hi) };
        if self.is_integer[term.index()] {
            *range = Interval { lo: range.lo.ceil(), hi: range.hi.floor() };
        }
        range.lo <= range.hi
    }
}
