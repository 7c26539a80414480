//! Assignments that are made one by one: those with indices, those whose target depends on the
//! state, and those that a reward of the step reads. It is the slow way, as no two states share it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::outcomes::out_of_range;
use crate::error::{Error, Result, excerpt};
use crate::expr::{Binary, Locate, Machine, Parsed, Value};
use crate::format::program::{Assignment, Branch, Target};
use crate::poly::Expansion;
use crate::watch::{self, Gather};

/// The state after these branches, which are taken together. All assignments with one index read
/// what those with lower ones have left. The transient variables stay assigned in `machine`.
pub(super) fn successor<'a>(
    branches: impl Iterator<Item = &'a Branch>,
    state: &[u64],
    machine: &mut Machine,
) -> Parsed<Vec<u64>> {
    let mut all = branches.flat_map(|branch| &branch.assignments).gather().located(0)?;
    watch::claim(64 * all.len() + 2 * size_of_val(state)).located(0)?;
    all.sort_by_key(|assignment| assignment.index);
    let mut before = state.to_vec();
    for together in all.chunk_by(|a, b| a.index == b.index) {
        let mut stage = Stage { after: before.clone(), ..Stage::default() };
        for assignment in together {
            stage.assign(assignment, &before, machine).located(assignment.value.at)?;
        }
        machine.assigned.extend(stage.transients);
        before = stage.after;
    }
    Ok(before)
}

/// Sets the bits of the variables that the assignments of a branch read or write.
pub(super) fn mark_variables(branch: &Branch, machine: &Machine, mask: &mut [u64]) {
    for Assignment { target, value, .. } in &branch.assignments {
        let (variable, place) = match *target {
            Target::Variable(at) => (Some(at), None),
            Target::Element(place) => (None, Some(place)),
            Target::Transient(_) => continue,
        };
        let read = place.into_iter().chain([value.term]).flat_map(|it| machine.terms.variables(it));
        for field in read.chain(variable).map(|at| machine.layout.variables[at].field) {
            field.set(mask, field.mask);
        }
    }
}

/// What the assignments with one index have done.
#[derive(Default)]
struct Stage {
    after: Vec<u64>,
    written: FxHashSet<usize>,
    transients: FxHashMap<usize, Result<Value>>,
}

impl Stage {
    fn assign(&mut self, next: &Assignment, before: &[u64], machine: &mut Machine) -> Result<()> {
        let value = match machine.evaluate(next.value.term, before) {
            Err(error) if error.is_stop() => return Err(error),
            value => value.cloned(),
        };
        let at = match next.target {
            Target::Variable(at) => at,
            Target::Element(place) => machine.locate(place, before)?,
            Target::Transient(at) => {
                // What several automata give adds up.
                let join =
                    if machine.terms.is_bool(next.value.term) { Binary::Or } else { Binary::Add };
                let sum = match self.transients.remove(&at) {
                    Some(other) => {
                        other.and_then(|it| join.apply(&it, &value?, &mut Expansion::default()))
                    }
                    None => value,
                };
                self.transients.insert(at, sum);
                return Ok(());
            }
        };
        let (variable, value) = (&machine.layout.variables[at], value?.integer()?);
        if !self.written.insert(at) {
            let name = excerpt(&variable.name);
            return Err(Error::invalid(format!("`{name}` is assigned twice in one step")));
        }
        let bits = variable.encode(value).ok_or_else(|| out_of_range(variable, value))?;
        variable.field.set(&mut self.after, bits);
        Ok(())
    }
}
