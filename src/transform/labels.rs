//! What a result needs so that its property can still be asked once it is written to a file.

use crate::error::Result;
use crate::expr::Item;
use crate::model::{Edge, Model, Objective, Property, Role, StateId, TARGET_LABEL};
use crate::poly::PolyId;
use crate::watch::{Gather, List};

/// A file has no variables, so the target of a property that uses any gets a label. And Storm knows
/// only the labels that some state has, so those that the property needs and no state has go to a
/// new state, which no edge enters.
pub(super) fn keep_askable(
    model: &mut Model,
    objective: &mut Objective,
    property: &Property,
) -> Result<()> {
    let (mut needed, mut has_names) = (Vec::new(), false);
    for (item, _) in property.stay.items.iter().chain(&property.target.items) {
        match item {
            Item::Label(name) if &**name == "init" || model.labels.contains_key(&**name) => {
                needed.push(&**name)
            }
            Item::Label(_) | Item::Name(_) | Item::Call(..) => has_names = true,
            _ => {}
        }
    }
    let states = (0..model.rows.len()).map(StateId::at);
    if has_names && !needed.contains(&TARGET_LABEL) {
        let targets = states.clone().filter(|&state| objective.role(state) == Role::Target);
        model.labels.insert(TARGET_LABEL.to_owned(), targets.gather()?);
        needed = vec![TARGET_LABEL];
    }
    needed.retain(|name| model.labels.get(*name).is_some_and(Vec::is_empty));
    if needed.is_empty() {
        return Ok(());
    }
    let state = StateId::at(model.rows.len());
    model.rows.push_row([Edge { target: state, weight: PolyId::ONE }])?;
    model.rewards.iter_mut().try_for_each(|structure| structure.totals.try_push(PolyId::ZERO))?;
    let representatives: Vec<_> = states.chain([model.initial]).gather()?;
    model.vocabulary =
        model.vocabulary.as_ref().map(|old| old.follow(&representatives)).transpose()?;
    model.labels.extend(needed.into_iter().map(|name| (name.to_owned(), vec![state])));
    objective.roles.try_push(Role::Blocked)
}
