//! MDPs and interval chains: building them, and reading them back.

use super::builder::paralift_builder;
use super::pmc::paralift_pmc;
use crate::ffi::boundary::arguments::{MAX_ENTRIES, Starts};
use crate::ffi::prelude::*;
use crate::limits::DEFAULT_MAX_STATES;
use crate::{Error, PolyId, StateId};

fn edges(targets: &[u32], weights: &[u32]) -> crate::Result<Vec<(StateId, PolyId)>> {
    targets.iter().zip(weights).map(|(&target, &weight)| (StateId(target), PolyId(weight))).gather()
}

/// Makes the model an MDP, and gives `state` a choice. It goes to `targets[k]` with the entered polynomial
/// `weights[k]`. The name of the action may be empty. Choices are numbered from 0, as they are added.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_builder_add_choice(
    builder: *mut paralift_builder,
    state: u32,
    action: *const c_char,
    targets: *const u32,
    weights: *const u32,
    edge_count: usize,
    choice: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let (choice, action) = (out!(choice), text!(action));
        let edges = edges(
            array!(targets, edge_count, MAX_ENTRIES).items,
            array!(weights, edge_count, MAX_ENTRIES).items,
        )?;
        choice.set(handle!(builder).lock()?.add_choice(StateId(state), action, &edges)?)
    })
}

/// Adds the choices of `state_count` states from `first_state` on, and gives the number of the first. State
/// `first_state + s` has the rows from `group_starts[s]` up to `group_starts[s + 1]`, and at least one. The rows
/// are as in `paralift_builder_add_row_chunk`. `actions` has a name for each, or is empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_builder_add_row_groups(
    builder: *mut paralift_builder,
    first_state: u32,
    group_starts: *const usize,
    state_count: usize,
    row_starts: *const usize,
    choice_count: usize,
    targets: *const u32,
    weights: *const u32,
    edge_count: usize,
    actions: *const *const c_char,
    action_count: usize,
    first_choice: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let (first_choice, actions) =
            (out!(first_choice), array!(actions, action_count, MAX_ENTRIES));
        let (targets, weights) =
            (array!(targets, edge_count, MAX_ENTRIES), array!(weights, edge_count, MAX_ENTRIES));
        let rows = starts!(row_starts, choice_count, MAX_ENTRIES, edge_count);
        let groups = starts!(group_starts, state_count, DEFAULT_MAX_STATES, choice_count);
        if action_count != 0 && action_count != choice_count {
            return Err(Error::invalid(format!(
                "`actions` has {action_count} names, for {choice_count} choices"
            ))
            .into());
        } else if let Some((at, _)) = groups.parts().find(|(_, group)| group.is_empty()) {
            return Err(Error::invalid(format!(
                "`group_starts[{at}]` starts a group without a row"
            ))
            .into());
        }
        first_choice.set(handle!(builder).lock()?.all_or_nothing(|builder| {
            let first = builder.choice_count();
            for (state, row) in
                groups.parts().flat_map(|(state, group)| group.map(move |row| (state, row)))
            {
                let action = if action_count == 0 { "" } else { actions.text(row)? };
                let edges = edges(&targets.items[rows.part(row)], &weights.items[rows.part(row)])?;
                let added = builder.add_choice(
                    StateId(first_state.saturating_add(state as u32)),
                    action,
                    &edges,
                );
                added.map_err(|error| error.at(format_args!("row {row}")))?;
            }
            Fallible::Ok(first)
        })?)
    })
}

/// Like `paralift_builder_add_step_rewards`, for each of `choice_count` choices from `first_choice` on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_builder_add_choice_rewards(
    builder: *mut paralift_builder,
    structure: *const c_char,
    first_choice: usize,
    rewards: *const u32,
    choice_count: usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let rewards = array!(rewards, choice_count, MAX_ENTRIES)
            .items
            .iter()
            .copied()
            .map(PolyId)
            .gather()?;
        Ok(handle!(builder).lock()?.add_choice_rewards(text!(structure), first_choice, &rewards)?)
    })
}

/// Makes the model an interval chain, and adds an edge whose probability lies between two entered polynomials.
/// Ends between the same states add up.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_builder_add_interval(
    builder: *mut paralift_builder,
    source: u32,
    target: u32,
    lower: u32,
    upper: u32,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        Ok(handle!(builder).lock()?.add_interval(
            StateId(source),
            StateId(target),
            PolyId(lower),
            PolyId(upper),
        )?)
    })
}

/// Whether the model is an MDP.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_has_choices(
    pmc: *const paralift_pmc,
    has_choices: *mut bool,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(has_choices).set(handle!(pmc).0.has_choices()))
}

/// Whether the model is an interval chain.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_has_intervals(
    pmc: *const paralift_pmc,
    has_intervals: *mut bool,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(has_intervals).set(handle!(pmc).0.has_intervals()))
}

/// The number of choices of all states. A chain has one in each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_choice_count(
    pmc: *const paralift_pmc,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(count).set(handle!(pmc).0.choice_count()))
}

/// All choices, as `paralift_builder_add_row_groups` takes them. Fails on an interval chain.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_row_groups(
    pmc: *const paralift_pmc,
    group_starts: *mut *mut usize,
    state_count: *mut usize,
    row_starts: *mut *mut usize,
    choice_count: *mut usize,
    targets: *mut *mut u32,
    weights: *mut *mut u32,
    edge_count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let (group_starts, state_count, row_starts, choice_count) =
            (out!(group_starts), out!(state_count), out!(row_starts), out!(choice_count));
        let (targets, weights, edge_count, pmc) =
            (out!(targets), out!(weights), out!(edge_count), handle!(pmc));
        if pmc.0.has_intervals() {
            return Err(Error::invalid("the model is an interval chain; read its intervals").into());
        }
        let model = pmc.0.model();
        let groups = Block::starts(model.states().map(|state| model.choices(state).len()))?;
        let rows = Block::starts(model.rows.iter().map(<[_]>::len))?;
        let target_block = Block::array(model.rows.items().iter().map(|edge| edge.target.0))?;
        let weight_block = Block::array(model.rows.items().iter().map(|edge| edge.weight.0))?;
        group_starts.set_block(groups).and(state_count.set(model.state_count()))?;
        row_starts.set_block(rows).and(choice_count.set(model.rows.len()))?;
        targets.set_block(target_block).and(weights.set_array(edge_count, weight_block))
    })
}

/// The name of the action of each choice, which may be empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_actions(
    pmc: *const paralift_pmc,
    names: *mut *mut *mut c_char,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let (names, count, pmc) = (out!(names), out!(count), handle!(pmc));
        names.set_array(
            count,
            Block::texts((0..pmc.0.choice_count()).map(|choice| pmc.0.model().action(choice)))?,
        )
    })
}

/// Like `paralift_pmc_rows`, with both ends of each edge. Fails where a state has several choices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_intervals(
    pmc: *const paralift_pmc,
    row_starts: *mut *mut usize,
    state_count: *mut usize,
    targets: *mut *mut u32,
    lower_ends: *mut *mut u32,
    upper_ends: *mut *mut u32,
    edge_count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let (row_starts, state_count, targets) =
            (out!(row_starts), out!(state_count), out!(targets));
        let (lower_ends, upper_ends, edge_count, pmc) =
            (out!(lower_ends), out!(upper_ends), out!(edge_count), handle!(pmc));
        let mut rows = crate::graph::Rows::default();
        pmc.0.model().states().try_for_each(|state| rows.push_row(pmc.0.intervals(state)?))?;
        let (starts, target_block) = (
            Block::starts(rows.iter().map(<[_]>::len))?,
            Block::array(rows.items().iter().map(|it| it.0.0))?,
        );
        let (lower, upper) = (
            Block::array(rows.items().iter().map(|it| it.1.0))?,
            Block::array(rows.items().iter().map(|it| it.2.0))?,
        );
        row_starts
            .set_block(starts)
            .and(state_count.set(rows.len()))
            .and(targets.set_block(target_block))?;
        lower_ends.set_block(lower).and(upper_ends.set_array(edge_count, upper))
    })
}
