//! The assignments of one destination.

use rustc_hash::FxHashSet;

use super::expression::Locals;
use super::json::{Json, Kind};
use super::transients::{Transient, Transients};
use crate::error::excerpt;
use crate::expr::{Expr, Locate, Node, Parsed, Placed};
use crate::format::program::{Assignment, Branch, Compiler, Part, Target};
use crate::watch::List;

pub(super) fn index_of(assignment: Json) -> Parsed<i64> {
    let Some(index) = assignment.get("index")?.value else { return Ok(0) };
    index.as_integer().ok_or_else(|| index.expected("an integer"))
}

/// Transient variables are renamed meanwhile, to their values during a step.
pub(super) fn compile<'a>(
    list: impl Iterator<Item = Json<'a>>,
    branch: &mut Branch,
    locals: &Locals,
    transients: &Transients,
    compiler: &mut Compiler,
) -> Parsed<()> {
    let mut sorted = list.map(|json| Ok((index_of(json)?, json))).collect::<Parsed<Vec<_>>>()?;
    sorted.sort_by_key(|&(index, _)| index);
    let mut assigned = FxHashSet::default();
    for (index, json) in sorted {
        let [target, value, _] = json.fields(["ref", "value", "index"])?;
        let (target, value) = (target.required()?, locals.expression(value.required()?)?);
        if !matches!(target.kind(), Kind::String | Kind::EscapedString | Kind::Object) {
            return Err(target.expected("a variable"));
        }
        let name = target.as_string().map(|name| locals.resolve(name));
        match name.and_then(|name| Some((name, transients.get(name)?))) {
            Some((name, _)) if !assigned.insert((name, index)) => {
                let cause = format!("`{}` is assigned twice in one update", excerpt(name));
                return Err(json.invalid(cause));
            }
            Some((_, transient)) => transient.assign(branch, &value, index, compiler)?,
            None => {
                let place = locals.expression(target)?;
                compiler.assign_to(&mut branch.assignments, &place, &value, index)?
            }
        }
    }
    Ok(())
}

impl Transient {
    /// A faulty value stops only the questions and the steps that read it.
    fn assign(
        &self,
        branch: &mut Branch,
        value: &Expr,
        index: i64,
        compiler: &mut Compiler,
    ) -> Parsed<()> {
        let (bound, at) = (compiler.binder.typed(value, self.structure.is_none()), value.at());
        if let Some(structure) = self.structure {
            let value = compiler.optional(Part::Reward(structure), |_| bound.clone())?;
            let value = value.filter(|_| self.is_a_sum(&compiler.rules));
            branch.rewards.extend(value.map(|value| (structure, value)));
        }
        let value = bound.or_else(|fault| {
            if fault.error.is_stop() {
                return Err(fault);
            }
            let node = Node::Undefined(fault.error.into());
            let term = compiler.binder.terms.intern(node, self.structure.is_none()).located(at)?;
            Ok(Placed { term, at: fault.at })
        })?;
        let target = Target::Transient(self.position);
        branch.assignments.try_push(Assignment { target, value, index }).located(at)
    }
}
