//! The bounds in the types of constants, parameters and transient variables.

use super::transients::Transients;
use crate::error::{Error, excerpt};
use crate::expr::{Binary, Expr, Item, Locate, Parsed, Value};
use crate::format::program::{Compiler, Part};
use crate::model::Constraint;
use crate::watch::List;

pub(super) struct Limit {
    name: String,
    at: usize,
    is_lower: bool,
    bound: Expr,
}

/// A constant that the model has not used yet can stop only a property that does, and a transient
/// variable only one that has it as its reward.
pub(super) fn check(
    limits: &[Limit],
    transients: &Transients,
    compiler: &mut Compiler,
) -> Parsed<()> {
    let used: Vec<bool> =
        limits.iter().map(|limit| compiler.binder.has_used(&limit.name)).collect();
    for (limit, is_used) in limits.iter().zip(used) {
        let part = match transients.get(&limit.name).and_then(|transient| transient.structure) {
            Some(structure) => Part::Reward(structure),
            None if is_used => {
                limit.check(compiler)?;
                continue;
            }
            // Without a value, it is beyond no bound.
            None if compiler.binder.bind(&limit.own()).is_err_and(|it| !it.error.is_stop()) => {
                continue;
            }
            None => Part::Constant((*limit.name).into()),
        };
        compiler.optional(part, |compiler| limit.check(compiler))?;
    }
    Ok(())
}

impl Limit {
    pub(super) fn both(
        name: &str,
        at: usize,
        lower: Option<Expr>,
        upper: Option<Expr>,
    ) -> Vec<Self> {
        let limit = |is_lower, bound| Self { name: name.to_owned(), at, is_lower, bound };
        lower
            .map(|it| limit(true, it))
            .into_iter()
            .chain(upper.map(|it| limit(false, it)))
            .collect()
    }

    fn own(&self) -> Expr {
        Expr::of(Item::Name((*self.name).into()), self.at)
    }

    /// Refuses a number beyond the bound. For a value with parameters, the bound is kept, to be
    /// held against regions. A value that follows the state is not looked at.
    fn check(&self, compiler: &mut Compiler) -> Parsed<()> {
        let own = self.own();
        let (larger, smaller) =
            if self.is_lower { (&own, &self.bound) } else { (&self.bound, &own) };
        let mut room = Expr { items: [&larger.items[..], &smaller.items].concat() };
        room.push(Item::Binary(Binary::Subtract), self.at);
        let room = compiler.binder.typed(&room, false)?.term;
        let (name, side) = (excerpt(&self.name), if self.is_lower { "lower" } else { "upper" });
        let bound = excerpt(&self.bound.to_string());
        match compiler.binder.terms.as_constant(room) {
            Some(Value::Number(room)) if room.is_negative() => {
                let cause = format!("the value of `{name}` is beyond its {side} bound {bound}");
                Err(Error::invalid(cause).located(self.at))
            }
            Some(Value::Parametric(room)) => {
                let origin = format!("`{name}` has the {side} bound {bound}");
                let constraint = Constraint::non_negative(room, origin).located(self.at)?;
                compiler.rules.declared.try_push(constraint).located(self.at)
            }
            _ => Ok(()),
        }
    }
}
