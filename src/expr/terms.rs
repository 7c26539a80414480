//! Expressions with their names resolved: typed, with constants folded and equal parts shared.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Binary, Unary, Value};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::MAX_EXPRESSION_SIZE;
use crate::poly::{Expansion, ParamId};
use crate::watch::{self, Grow, List};

/// A position in [`Terms`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TermId(u32);

impl TermId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Constant(Value),
    /// Such as a division of constants by zero. It is an error only where it is evaluated.
    Undefined(Box<Error>),
    Variable(usize),
    Unary(Unary, TermId),
    Binary(Binary, TermId, TermId),
    IfElse(TermId, TermId, TermId),
    /// It is never evaluated as a whole. It counts as a Boolean if its elements do.
    Array(Box<[TermId]>),
    /// An array of values, and an index that depends on the state.
    Element(TermId, TermId),
    /// As [`Item::Counter`](super::Item::Counter). It is gone once its array is made.
    Counter(usize),
    /// As [`Item::Assigned`](super::Item::Assigned).
    Assigned(usize, TermId),
}

impl Node {
    pub(super) fn operands(&self) -> impl Iterator<Item = TermId> {
        let (few, many): ([_; 3], &[TermId]) = match *self {
            Self::Unary(_, a) | Self::Assigned(_, a) => ([Some(a), None, None], &[]),
            Self::Binary(_, a, b) | Self::Element(a, b) => ([Some(a), Some(b), None], &[]),
            Self::IfElse(a, b, c) => ([Some(a), Some(b), Some(c)], &[]),
            Self::Array(ref elements) => ([None; 3], elements),
            _ => ([None; 3], &[]),
        };
        few.into_iter().flatten().chain(many.iter().copied())
    }
}

#[derive(Debug)]
struct Term {
    node: Node,
    is_bool: bool,
    /// One of the parameters in it.
    parameter: Option<ParamId>,
    /// Its nodes, shared ones as often as they occur. It saturates.
    nodes: u32,
}

/// A value that no state or step changes is always a [`Node::Constant`] or [`Node::Undefined`].
/// Each term comes after its operands.
#[derive(Debug, Default)]
pub(crate) struct Terms {
    terms: Vec<Term>,
    ids: FxHashMap<(Node, bool), TermId>,
    size: usize,
}

impl Terms {
    pub(super) fn len(&self) -> usize {
        self.terms.len()
    }

    pub(crate) fn node(&self, id: TermId) -> &Node {
        &self.terms[id.index()].node
    }

    pub(crate) fn is_bool(&self, id: TermId) -> bool {
        self.terms[id.index()].is_bool
    }

    pub(crate) fn parameter(&self, id: TermId) -> Option<ParamId> {
        self.terms[id.index()].parameter
    }

    pub(crate) fn as_constant(&self, id: TermId) -> Option<&Value> {
        match self.node(id) {
            Node::Constant(value) => Some(value),
            _ => None,
        }
    }

    pub(crate) fn intern(&mut self, node: Node, is_bool: bool) -> Result<TermId> {
        let key = (node, is_bool);
        if let Some(&id) = self.ids.get(&key) {
            return Ok(id);
        }
        let node = key.0.clone();
        self.size += match &node {
            Node::Constant(value) => value.size(),
            Node::Array(elements) => {
                watch::claim(8 * elements.len()).map(|()| 1 + elements.len() / 4)?
            }
            _ => 1,
        };
        if self.size > MAX_EXPRESSION_SIZE {
            return Err(Error::limit("the expressions are too large once they are expanded"));
        }
        let parameter = match &node {
            Node::Constant(Value::Parametric(weight)) => weight.parameters().first().copied(),
            _ => node.operands().find_map(|operand| self.parameter(operand)),
        };
        let below = node.operands().map(|operand| self.terms[operand.index()].nodes);
        let nodes = below.fold(1, u32::saturating_add);
        self.terms.room_for(1)?;
        self.ids.room_for(1)?;
        let id = TermId(self.terms.len() as u32);
        self.terms.push(Term { node, is_bool, parameter, nodes });
        self.ids.insert(key, id);
        Ok(id)
    }

    pub(super) fn unary(&mut self, operator: Unary, a: TermId) -> Result<TermId> {
        let is_bool = operator == Unary::Not;
        self.check_operand(operator.symbol(), a, is_bool)?;
        let node = match self.node(a) {
            Node::Constant(value) => Node::Constant(operator.apply(value)?),
            Node::Undefined(_) => return Ok(a),
            _ => Node::Unary(operator, a),
        };
        self.intern(node, is_bool)
    }

    pub(super) fn binary(
        &mut self,
        operator: Binary,
        [a, b]: [TermId; 2],
        work: &mut Expansion,
    ) -> Result<TermId> {
        use Binary::*;
        let takes_bool = match operator {
            Implies | Iff | Or | And => true,
            Equal | Unequal => self.is_bool(a),
            _ => false,
        };
        self.check_operand(operator.symbol(), a, takes_bool)?;
        self.check_operand(operator.symbol(), b, takes_bool)?;
        let node = match (operator, self.node(a), self.node(b)) {
            (And, Node::Constant(x), _) => return Ok(if x.is_true() { b } else { a }),
            (Or, Node::Constant(x), _) => return Ok(if x.is_true() { a } else { b }),
            (Implies, Node::Constant(x), _) if x.is_true() => return Ok(b),
            (Implies, Node::Constant(_), _) => Node::Constant(true.into()),
            (And, _, Node::Constant(y)) => return Ok(if y.is_true() { a } else { b }),
            (_, Node::Constant(x), Node::Constant(y)) => match operator.apply(x, y, work) {
                Err(error) if error.kind() == ErrorKind::Invalid => Node::Undefined(error.into()),
                outcome => Node::Constant(outcome?),
            },
            (_, undefined @ Node::Undefined(_), _)
            | (_, Node::Constant(_), undefined @ Node::Undefined(_)) => undefined.clone(),
            _ => Node::Binary(operator, a, b),
        };
        self.intern(node, operator.yields_bool())
    }

    pub(super) fn if_else(&mut self, [condition, a, b]: [TermId; 3]) -> Result<TermId> {
        let is_bool = self.is_bool(a);
        self.check_operand("?", condition, true)?;
        if self.elements(a).or(self.elements(b)).is_some() {
            return match self.as_constant(condition) {
                Some(truth) => Ok(if truth.is_true() { a } else { b }),
                None => self.columnwise(&[a, b], &|terms, pair| {
                    terms.if_else([condition, pair[0], pair[1]])
                }),
            };
        }
        self.check_operand(":", b, is_bool)?;
        let node = match (self.node(condition), self.as_constant(b)) {
            (Node::Constant(truth), _) => return Ok(if truth.is_true() { a } else { b }),
            (undefined @ Node::Undefined(_), _) => undefined.clone(),
            (_, Some(other)) if is_bool && !other.is_true() => {
                Node::Binary(Binary::And, condition, a)
            }
            _ => Node::IfElse(condition, a, b),
        };
        self.intern(node, is_bool)
    }

    pub(super) fn check_operand(&self, symbol: &str, operand: TermId, is_bool: bool) -> Result<()> {
        match (is_bool, self.is_bool(operand)) {
            _ if self.elements(operand).is_some() => {
                Err(Error::invalid(format!("`{symbol}` takes no array")))
            }
            (true, false) => {
                Err(Error::invalid(format!("`{symbol}` needs a Boolean, not a number")))
            }
            (false, true) => {
                Err(Error::invalid(format!("`{symbol}` needs a number, not a Boolean")))
            }
            _ => Ok(()),
        }
    }

    /// Comes before a walk through the term, such as [`Self::conjuncts`] or [`Self::variables`].
    pub(crate) fn afford_walk(&self, id: TermId) -> Result<()> {
        watch::claim(32 * self.len().min(self.terms[id.index()].nodes as usize))
    }

    /// All distinct parts of a term, each after its operands. The last is the term itself.
    pub(crate) fn parts(&self, id: TermId) -> Result<Vec<TermId>> {
        self.afford_walk(id)?;
        let (mut parts, mut seen, mut done) = (vec![id], FxHashSet::default(), 0);
        while let Some(&next) = parts.get(done) {
            parts.try_extend(self.node(next).operands().filter(|&operand| seen.insert(operand)))?;
            done += 1;
        }
        parts.sort_unstable();
        Ok(parts)
    }

    /// The distinct parts of a conjunction, from left to right.
    pub(crate) fn conjuncts(&self, id: TermId) -> Vec<TermId> {
        let (mut found, mut stack, mut seen) = (Vec::new(), vec![id], FxHashSet::default());
        while let Some(id) = stack.pop() {
            match *self.node(id) {
                _ if !seen.insert(id) => {}
                Node::Binary(Binary::And, a, b) => stack.extend([b, a]),
                _ => found.push(id),
            }
        }
        found
    }

    /// The variable and the value, if the condition says no more than that they are equal.
    pub(crate) fn as_equation(&self, id: TermId) -> Option<(usize, i64)> {
        match *self.node(id) {
            Node::Variable(variable) => Some((variable, 1)),
            Node::Unary(Unary::Not, a) => match *self.node(a) {
                Node::Variable(variable) => Some((variable, 0)),
                _ => None,
            },
            Node::Binary(Binary::Equal, a, b) => match (self.node(a), self.node(b)) {
                (&Node::Variable(variable), Node::Constant(Value::Number(value)))
                | (Node::Constant(Value::Number(value)), &Node::Variable(variable)) => {
                    Some((variable, value.to_i64()?))
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// The distinct variables in a term.
    pub(crate) fn variables(&self, id: TermId) -> impl Iterator<Item = usize> {
        let (mut stack, mut seen) = (vec![id], FxHashSet::default());
        std::iter::from_fn(move || {
            loop {
                match self.node(stack.pop()?) {
                    Node::Variable(variable) => return Some(*variable),
                    node => stack.extend(node.operands().filter(|&operand| seen.insert(operand))),
                }
            }
        })
    }
}
