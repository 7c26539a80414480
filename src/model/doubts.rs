//! What makes the answer to a property true and misleading, whatever the region.

use super::{Measure, Model, Objective, Property, Role, StateId};
use crate::error::{Result, excerpt};
use crate::expr::{Expr, Item};
use crate::watch::{self, List, copy_of, filled};

/// The label that stands for the target in a transformed model, which may lose its variables.
pub(crate) const TARGET_LABEL: &str = "paralift_target";
/// The same for the other condition of a property, where that is needed.
pub(crate) const STAY_LABEL: &str = "paralift_stay";

impl Property {
    /// The warnings about this property, which means `objective` in `model`.
    pub(crate) fn doubts(&self, model: &Model, objective: &Objective) -> Result<Vec<String>> {
        let ambiguity =
            self.ambiguity.map(|cause| format!("in `{}`: {cause}", excerpt(&self.text)));
        let deadlock = first_deadlock(model, objective)?.map(|state| {
            format!(
                "{} is a deadlock, and comes before the property is decided: it has no step, and \
                 is taken to loop for ever",
                model.describe(state)
            )
        });
        let other = self.other_purpose(model, objective).map(|purpose| {
            format!("the model was transformed for `{purpose}`; other values may be wrong in it")
        });
        Ok([ambiguity, deadlock, other].into_iter().flatten().collect())
    }

    /// One line for what is measured, which is the same however that is spelled out and bounded.
    pub(crate) fn purpose(&self, model: &Model, objective: &Objective) -> String {
        let name = |at: usize| Measure::RewardNamed(model.rewards[at].name.clone());
        let measure = objective.reward.map_or(self.measure.clone(), name);
        let plain = Self::from_parts((measure, None), None, self.path.clone(), self.filter.clone());
        plain.text.replace(char::is_control, " ")
    }

    /// Whether the two differ in their conditions and their reward structures at most.
    fn has_form_of(&self, other: &Self) -> bool {
        let form = |Self { measure, path, .. }: &Self| {
            let is_reward = !matches!(measure, Measure::Probability | Measure::Time);
            (is_reward, *measure == Measure::Time, path.operator, path.window.to_string())
        };
        form(self) == form(other)
    }

    /// A property other than this one for which `model` was transformed. The states cannot tell: a
    /// merged state has the labels of just one of its members.
    pub(crate) fn other_purpose<'a>(
        &self,
        model: &'a Model,
        objective: &Objective,
    ) -> Option<&'a str> {
        let is_only =
            |expr: &Expr, item: Item| matches!(&expr.items[..], [(one, _)] if *one == item);
        match &model.purposes[..] {
            [] => None,
            [only]
                if is_only(&self.path.target, Item::Label(TARGET_LABEL.into()))
                    && (is_only(&self.path.stay, Item::Bool(true))
                        || is_only(&self.path.stay, Item::Label(STAY_LABEL.into())))
                    && only.parse().is_ok_and(|it: Self| self.has_form_of(&it)) =>
            {
                None
            }
            all => {
                let own = self.purpose(model, objective);
                all.iter().map(String::as_str).find(|other| *other != own)
            }
        }
    }
}

/// A deadlock that a path can reach while the property is open.
fn first_deadlock(model: &Model, objective: &Objective) -> Result<Option<StateId>> {
    let (deadlocks, is_open) = (&model.deadlocks, |state| objective.role(state) == Role::Open);
    if !deadlocks.iter().any(|&state| is_open(state)) {
        return Ok(None);
    }
    let (mut is_seen, mut stack) =
        (filled(false, model.state_count())?, copy_of(&objective.starts)?);
    while let Some(state) = stack.pop() {
        if !is_open(state) || std::mem::replace(&mut is_seen[state.index()], true) {
            continue;
        }
        let row = model.row(state);
        if row.len() == 1 && row[0].target == state && deadlocks.binary_search(&state).is_ok() {
            return Ok(Some(state));
        }
        watch::tick(4 + row.len())?;
        stack.try_extend(row.iter().map(|edge| edge.target))?;
    }
    Ok(None)
}
