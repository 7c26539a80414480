//! What steps do to a packed state, and with which probabilities.

use std::ops::Range;

use super::store::Successors;
use super::width;
use crate::error::{Error, Result, excerpt};
use crate::expr::{Field, FunctionId, Locate, Machine, Parsed, Usage, Variable};
use crate::format::program::{Assignment, Target};
use crate::graph::Rows;
use crate::poly::PolyId;
use crate::watch::{Grow, List};

/// The assignments of one branch.
#[derive(Default)]
pub(super) struct Update {
    constants: Vec<(Field, u64)>,
    computed: Vec<Computed>,
    /// Whether it has an assignment that neither list can hold.
    pub(super) is_partial: bool,
}

/// An assignment whose value is known only in a state, or is out of range.
#[derive(Clone, Copy)]
struct Computed {
    variable: usize,
    value: FunctionId,
    at: usize,
}

impl Update {
    pub(super) fn new(assignments: &[Assignment], machine: &mut Machine) -> Result<Self> {
        let mut update = Self::default();
        for &Assignment { target, value, .. } in assignments {
            let Target::Variable(variable) = target else {
                update.is_partial |= matches!(target, Target::Element(_));
                continue;
            };
            let target = &machine.layout.variables[variable];
            let constant = machine.terms.as_constant(value.term);
            match constant.and_then(|constant| target.encode(constant.integer().ok()?)) {
                Some(bits) => update.constants.push((target.field, bits)),
                None => {
                    let (value, at) = (machine.compile(value.term, Usage::Integer)?, value.at);
                    update.computed.push(Computed { variable, value, at });
                }
            }
        }
        Ok(update)
    }
}

/// All assignments of constants to the variables in one word.
#[derive(Clone, Copy)]
struct Write {
    keep: u64,
    bits: u64,
}

/// A list of outcomes. Each is the updates of one branch from each command of a step.
#[derive(Default)]
pub(super) struct Outcomes {
    weights: Vec<PolyId>,
    /// One for each outcome and word.
    writes: Vec<Write>,
    computed: Rows<Computed>,
}

impl Outcomes {
    pub(super) fn len(&self) -> usize {
        self.weights.len()
    }

    /// The words written and the assignments computed by all outcomes.
    pub(super) fn size(&self) -> usize {
        self.writes.len() + self.computed.items().len()
    }

    pub(super) fn push<'a>(
        &mut self,
        weight: PolyId,
        updates: impl Iterator<Item = &'a Update>,
        words: usize,
    ) -> Result<()> {
        let start = self.writes.len();
        self.writes.grow_to(start + words, Write { keep: u64::MAX, bits: 0 })?;
        for update in updates {
            for &(field, bits) in &update.constants {
                let write = &mut self.writes[start + field.word];
                write.keep &= !(field.mask << field.shift);
                write.bits |= bits << field.shift;
            }
            update.computed.iter().try_for_each(|&computed| self.computed.push(computed))?;
        }
        self.computed.end_row()?;
        self.weights.try_push(weight)
    }

    /// Adds an outcome that leads to `state` from any other.
    pub(super) fn push_state(&mut self, weight: PolyId, state: &[u64]) -> Result<()> {
        self.writes.try_extend(state.iter().map(|&bits| Write { keep: 0, bits }))?;
        self.computed.end_row()?;
        self.weights.try_push(weight)
    }

    /// Appends the successors of `state` under some of the outcomes.
    #[inline(always)]
    pub(super) fn apply<const WORDS: usize>(
        &self,
        chosen: Range<usize>,
        state: &[u64],
        machine: &mut Machine,
        out: &mut Successors,
    ) -> Parsed<()> {
        let words = width::<WORDS>(state.len());
        out.states.room_for(chosen.len() * words).located(0)?;
        out.weights.room_for(chosen.len()).located(0)?;
        for outcome in chosen {
            let (start, writes) = (out.states.len(), &self.writes[outcome * words..][..words]);
            let written =
                writes.iter().zip(state).map(|(write, old)| old & write.keep | write.bits);
            out.states.extend(written);
            out.weights.push(self.weights[outcome]);
            for &Computed { variable, value, at } in self.computed.row(outcome) {
                let variable = &machine.layout.variables[variable];
                let value = machine.integer(value, state).located(at)?;
                let Some(bits) = variable.encode(value) else {
                    return Err(out_of_range(variable, value).located(at));
                };
                variable.field.set(&mut out.states[start..], bits);
            }
        }
        Ok(())
    }
}

#[cold]
pub(super) fn out_of_range(Variable { name, lower, upper, .. }: &Variable, value: i64) -> Error {
    let (name, range) = (excerpt(name), format!("[{lower}..{upper}]"));
    Error::invalid(format!("the update sets `{name}` to {value}, outside its range {range}"))
}
