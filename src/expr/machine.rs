//! Evaluating terms on packed states.
//!
//! There is one evaluator, exact and slow. Most terms read only a few bits of a state, so a table
//! indexed by those bits remembers each result, and nearly every evaluation is one look-up.

use rustc_hash::FxHashMap;

use super::arrays::position;
use super::{Binary, Field, Layout, Node, TermId, Terms, Value};
use crate::error::{Error, Result};
use crate::poly::Expansion;
use crate::watch::{self, Grow, List, filled};

/// The most bits that index one table.
const TABLE_BITS: u32 = 14;
/// The cells of all tables together.
const TABLE_CELLS: usize = 1 << 22;
/// Cells hold their result xor this, so that a fresh table is all zeros.
const UNKNOWN: i64 = i64::MIN;

/// A term with its table.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FunctionId(u32);

/// How a result is put into a cell. Each usage of a term has its own table.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Usage {
    Integer,
    Weight,
}

struct Function {
    term: TermId,
    inputs: Box<[Field]>,
    /// Empty if the term reads too many bits.
    table: Box<[i64]>,
}

pub(crate) struct Machine<'a> {
    pub(crate) terms: &'a Terms,
    pub(crate) layout: &'a Layout,
    functions: Vec<Function>,
    ids: FxHashMap<(TermId, Usage), FunctionId>,
    cells: usize,
    /// For each term, the evaluation that last needed it, and its value then.
    results: Vec<(u64, Value)>,
    evaluation: u64,
    stack: Vec<TermId>,
    /// What the current step has assigned to transient variables. A fault counts once it is read. No
    /// table may be used unless this is empty.
    pub(crate) assigned: FxHashMap<usize, Result<Value>>,
}

/// What evaluating one node came to.
enum Step {
    Done(Value),
    Needs(TermId),
}

fn no_value() -> Error {
    Error::invalid("an array stands in the place of a single value")
}

impl<'a> Machine<'a> {
    pub(crate) fn new(terms: &'a Terms, layout: &'a Layout) -> Result<Self> {
        Ok(Self {
            terms,
            layout,
            functions: Vec::new(),
            ids: FxHashMap::default(),
            cells: 0,
            results: filled((0, false.into()), terms.len())?,
            evaluation: 0,
            stack: Vec::new(),
            assigned: FxHashMap::default(),
        })
    }

    pub(crate) fn compile(&mut self, term: TermId, usage: Usage) -> Result<FunctionId> {
        if let Some(&id) = self.ids.get(&(term, usage)) {
            return Ok(id);
        }
        self.terms.afford_walk(term)?;
        self.ids.room_for(1)?;
        let fields = self.terms.variables(term).map(|at| self.layout.variables[at].field);
        let inputs: Box<[Field]> = fields.take(TABLE_BITS as usize + 1).collect();
        let bits: u32 = inputs.iter().map(|field| field.width).sum();
        let function = if bits <= TABLE_BITS && self.cells + (1 << bits) <= TABLE_CELLS {
            self.cells += 1 << bits;
            Function { term, inputs, table: filled(0, 1 << bits)?.into() }
        } else {
            Function { term, inputs: Box::default(), table: Box::default() }
        };
        let id = FunctionId(self.functions.len() as u32);
        self.functions.try_push(function)?;
        self.ids.insert((term, usage), id);
        Ok(id)
    }

    /// The value of a function of [`Usage::Integer`]. A Boolean is 0 or 1.
    #[inline(always)]
    pub(crate) fn integer(&mut self, id: FunctionId, state: &[u64]) -> Result<i64> {
        self.call(id, state, Value::integer)
    }

    /// The value of a function, as `encode` made it into a word now or earlier.
    #[inline(always)]
    pub(crate) fn call(
        &mut self,
        id: FunctionId,
        state: &[u64],
        encode: impl FnOnce(&Value) -> Result<i64>,
    ) -> Result<i64> {
        let function = &self.functions[id.0 as usize];
        let cell =
            function.inputs.iter().fold(0, |cell, field| cell << field.width | field.get(state));
        match function.table.get(cell as usize) {
            Some(&known) if known != 0 => Ok(known ^ UNKNOWN),
            _ => self.fill(id, cell as usize, state, encode),
        }
    }

    #[cold]
    fn fill(
        &mut self,
        id: FunctionId,
        cell: usize,
        state: &[u64],
        encode: impl FnOnce(&Value) -> Result<i64>,
    ) -> Result<i64> {
        let result = encode(self.evaluate(self.functions[id.0 as usize].term, state)?)?;
        if let Some(cell) = self.functions[id.0 as usize].table.get_mut(cell) {
            *cell = result ^ UNKNOWN;
        }
        Ok(result)
    }

    /// Evaluates each shared part once, and only the operands that `&`, `|`, `=>` and `?` need.
    pub(crate) fn evaluate(&mut self, term: TermId, state: &[u64]) -> Result<&Value> {
        let mut work = Expansion::default();
        self.evaluation += 1;
        self.stack.clear();
        self.stack.push(term);
        let mut steps = 0;
        while let Some(&top) = self.stack.last() {
            steps += 1;
            watch::poll(steps)?;
            match self.step(top, state, &mut work)? {
                Step::Needs(operand) => self.stack.try_push(operand)?,
                Step::Done(value) => {
                    self.results[top.index()] = (self.evaluation, value);
                    self.stack.pop();
                }
            }
        }
        watch::tick(steps)?;
        Ok(&self.results[term.index()].1)
    }

    /// The variable that `place` stands for in a state. It is one, or an element of an array.
    pub(crate) fn locate(&mut self, mut place: TermId, state: &[u64]) -> Result<usize> {
        loop {
            place = match *self.terms.node(place) {
                Node::Variable(at) => return Ok(at),
                Node::Element(array, index) => {
                    let elements = self.terms.elements(array).unwrap_or_default();
                    elements[position(self.evaluate(index, state)?, elements.len())?]
                }
                _ => return self.evaluate(place, state).and(Err(no_value())),
            };
        }
    }

    #[inline]
    fn step(&self, term: TermId, state: &[u64], work: &mut Expansion) -> Result<Step> {
        let known = |operand: TermId| {
            let (evaluation, value) = &self.results[operand.index()];
            self.terms.as_constant(operand).or((*evaluation == self.evaluation).then_some(value))
        };
        let copy = |operand| known(operand).cloned().map_or(Step::Needs(operand), Step::Done);
        Ok(match *self.terms.node(term) {
            Node::Constant(_) => copy(term),
            Node::Undefined(ref error) => return Err((**error).clone()),
            Node::Array(_) | Node::Counter(_) => return Err(no_value()),
            Node::Element(array, index) => match (known(index), self.terms.elements(array)) {
                (Some(at), Some(elements)) => copy(elements[position(at, elements.len())?]),
                _ => Step::Needs(index),
            },
            Node::Assigned(transient, otherwise) => match self.assigned.get(&transient) {
                Some(value) => Step::Done(value.clone()?),
                None => copy(otherwise),
            },
            Node::Variable(at) => {
                Step::Done(Value::Number(self.layout.variables[at].value(state).into()))
            }
            Node::Unary(operator, a) => match known(a) {
                Some(x) => Step::Done(operator.apply(x)?),
                None => Step::Needs(a),
            },
            Node::Binary(operator, a, b) => match (operator, known(a), known(b)) {
                (_, None, _) => Step::Needs(a),
                (Binary::And, Some(x), _) if !x.is_true() => Step::Done(false.into()),
                (Binary::Or, Some(x), _) if x.is_true() => Step::Done(true.into()),
                (Binary::Implies, Some(x), _) if !x.is_true() => Step::Done(true.into()),
                (_, _, None) => Step::Needs(b),
                (_, Some(x), Some(y)) => Step::Done(operator.apply(x, y, work)?),
            },
            Node::IfElse(condition, a, b) => match known(condition) {
                Some(truth) => copy(if truth.is_true() { a } else { b }),
                None => Step::Needs(condition),
            },
        })
    }
}
