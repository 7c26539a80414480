//! What a result needs so that its property can still be asked once it is written to a file.

use crate::error::Result;
use crate::expr::Item;
use crate::model::{
    Edge, Filter, Freedom, Model, Objective, Property, Role, STAY_LABEL, StateId, TARGET_LABEL,
};
use crate::poly::PolyId;
use crate::watch::{Gather, List};

/// A file has no variables, so the target of a property that uses any gets a label. And Storm knows
/// only the labels that some state has, so those that the property needs and no state has go to a
/// new state, which no edge enters, unless a filter would take that too.
pub(super) fn keep_askable(
    model: &mut Model,
    objective: &mut Objective,
    property: &Property,
) -> Result<()> {
    let (mut needed, mut has_names) = (Vec::new(), false);
    for (item, _) in property.path.stay.items.iter().chain(&property.path.target.items) {
        match item {
            Item::Label(name) if &**name == "init" || model.labels.contains_key(&**name) => {
                needed.push(&**name)
            }
            Item::Label(_) | Item::Name(_) | Item::Call(..) => has_names = true,
            _ => {}
        }
    }
    let states = model.states();
    if has_names && !needed.contains(&TARGET_LABEL) {
        needed = Vec::new();
        for (name, members) in stand_ins(model, objective, property)? {
            model.labels.insert(name.to_owned(), members);
            needed.push(name);
        }
    }
    needed.retain(|name| model.labels.get(*name).is_some_and(Vec::is_empty));
    if needed.is_empty() || property.filter.as_ref().is_some_and(Filter::takes_all) {
        return Ok(());
    }
    let state = StateId::at(model.state_count());
    let own = [Edge { target: state, weight: PolyId::ONE }];
    match &mut model.freedom {
        Freedom::None => {}
        Freedom::Choices(choices) => choices.actions.push_row([0])?,
        Freedom::Intervals(lower) => lower.push_row(own)?,
    }
    model.rows.push_row(own)?;
    model.rewards.iter_mut().try_for_each(|structure| structure.totals.try_push(PolyId::ZERO))?;
    let representatives: Vec<_> = states.chain([model.initial]).gather()?;
    model.vocabulary =
        model.vocabulary.as_ref().map(|old| old.follow(&representatives)).transpose()?;
    model.labels.extend(needed.into_iter().map(|name| (name.to_owned(), vec![state])));
    objective.roles.try_push(Role::Blocked)
}

/// In a plain path the states that may not be passed are absorbing, so the target is enough.
fn stand_ins(
    model: &Model,
    objective: &Objective,
    property: &Property,
) -> Result<Vec<(&'static str, Vec<StateId>)>> {
    if property.path.is_plain() {
        let targets = model.states().filter(|&state| objective.role(state) == Role::Target);
        return Ok(vec![(TARGET_LABEL, targets.gather()?)]);
    }
    let conditions = [(TARGET_LABEL, &property.path.target), (STAY_LABEL, &property.path.stay)];
    let conditions = conditions.into_iter().filter(|(name, it)| {
        *name == TARGET_LABEL || it.items[..] != [(Item::Bool(true), it.at())]
    });
    conditions.map(|(name, condition)| Ok((name, model.states_with(condition)?))).try_gather()
}
