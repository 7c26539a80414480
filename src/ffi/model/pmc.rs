//! Reading a model back.

use crate::error::{excerpt, suggestion};
use crate::ffi::boundary::arguments::{MAX_ENTRIES, out_of_range};
use crate::ffi::prelude::*;
use crate::{Error, Pmc, PolyId, StateId};

/// A Markov chain or an MDP whose probabilities or rates, and rewards, are polynomials over parameters. It never
/// changes, and keeps the preparation that sessions have done on it for later ones.
pub struct paralift_pmc(pub(in crate::ffi) Pmc);

/// Frees a model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_free(pmc: *mut paralift_pmc) {
    free(pmc)
}

/// The number of states.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_state_count(
    pmc: *const paralift_pmc,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(count).set(handle!(pmc).0.state_count()))
}

/// The number of edges.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_transition_count(
    pmc: *const paralift_pmc,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(count).set(handle!(pmc).0.transition_count()))
}

/// The size of the table of polynomials that edges and rewards refer to. Some may be unused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_polynomial_count(
    pmc: *const paralift_pmc,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(count).set(handle!(pmc).0.polynomial_count()))
}

/// Whether the weights of the edges are rates, and not probabilities.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_is_continuous_time(
    pmc: *const paralift_pmc,
    is_continuous: *mut bool,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(is_continuous).set(handle!(pmc).0.is_continuous_time()))
}

/// The initial states, in ascending order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_initial_states(
    pmc: *const paralift_pmc,
    states: *mut *mut u32,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let all = handle!(pmc).0.initial_states().map(|state| state.0).gather()?;
        out!(states).set_array(out!(count), Block::array(all)?)
    })
}

/// The first initial state.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_initial_state(
    pmc: *const paralift_pmc,
    state: *mut u32,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(state).set(handle!(pmc).0.initial_state().0))
}

/// The names of the parameters, by their numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_parameters(
    pmc: *const paralift_pmc,
    names: *mut *mut *mut c_char,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        out!(names).set_array(out!(count), Block::texts(handle!(pmc).0.parameters())?)
    })
}

/// All edges, as `paralift_builder_add_rows` takes them. A row is sorted by its distinct targets.
/// Fails on an MDP and on an interval chain.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_rows(
    pmc: *const paralift_pmc,
    row_starts: *mut *mut usize,
    state_count: *mut usize,
    targets: *mut *mut u32,
    weights: *mut *mut u32,
    edge_count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let (row_starts, state_count) = (out!(row_starts), out!(state_count));
        let (targets, weights, edge_count) = (out!(targets), out!(weights), out!(edge_count));
        let pmc = handle!(pmc);
        if let Some(noun) = pmc.0.model().freedom.noun() {
            return Err(Error::invalid(format!(
                "the model is an {noun}; read its row groups or its intervals"
            ))
            .into());
        }
        let rows = &pmc.0.model().rows;
        let start_block = Block::starts(rows.iter().map(<[_]>::len))?;
        let target_block = Block::array(rows.items().iter().map(|edge| edge.target.0))?;
        let weight_block = Block::array(rows.items().iter().map(|edge| edge.weight.0))?;
        row_starts.set_block(start_block)?;
        state_count.set(rows.len())?;
        targets.set_block(target_block)?;
        weights.set_array(edge_count, weight_block)
    })
}

/// The table of polynomials as text. Those that big-step made are in factored form.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_polynomials(
    pmc: *const paralift_pmc,
    texts: *mut *mut *mut c_char,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let (texts, count, pmc) = (out!(texts), out!(count), handle!(pmc));
        let table = (0..pmc.0.polynomial_count()).map(|at| pmc.0.polynomial_text(PolyId::at(at)));
        texts.set_array(count, Block::texts(table.try_gather()?)?)
    })
}

/// The names of the labels, in alphabetical order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_labels(
    pmc: *const paralift_pmc,
    names: *mut *mut *mut c_char,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        out!(names).set_array(out!(count), Block::texts(handle!(pmc).0.model().labels.keys())?)
    })
}

/// The states that have a label, in ascending order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_label_states(
    pmc: *const paralift_pmc,
    label: *const c_char,
    states: *mut *mut u32,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let (pmc, label) = (handle!(pmc), text!(label));
        let members = pmc.0.model().labels.get(label).ok_or_else(|| {
            let hint = suggestion(label, pmc.0.labels().map(|(name, _)| name));
            Error::invalid(format!("there is no label `{}`{hint}", excerpt(label)))
        })?;
        out!(states).set_array(out!(count), Block::array(members.iter().map(|state| state.0))?)
    })
}

/// The names of the reward structures, by their numbers. A name may be empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_reward_structures(
    pmc: *const paralift_pmc,
    names: *mut *mut *mut c_char,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let block = Block::texts(handle!(pmc).0.rewards().map(|(name, _)| name))?;
        out!(names).set_array(out!(count), block)
    })
}

/// For each state, the polynomial that leaving it earns in the reward structure of this number.
/// An MDP has one for each choice.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_rewards(
    pmc: *const paralift_pmc,
    structure: usize,
    polynomials: *mut *mut u32,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let pmc = handle!(pmc);
        let totals = &entry("reward structure", &pmc.0.model().rewards, structure)?.totals;
        out!(polynomials).set_array(out!(count), Block::array(totals.iter().map(|id| id.0))?)
    })
}

/// What was odd about the input, such as rows that were rescaled.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_warnings(
    pmc: *const paralift_pmc,
    warnings: *mut *mut *mut c_char,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(warnings).set_array(out!(count), Block::texts(handle!(pmc).0.warnings())?))
}

/// Makes the same model with one more label, so that a property can have any set of states as its
/// target. Fails if the model has that label already.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_with_label(
    pmc: *const paralift_pmc,
    label: *const c_char,
    states: *const u32,
    state_count: usize,
    labelled: *mut *mut paralift_pmc,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let states =
            array!(states, state_count, MAX_ENTRIES).items.iter().copied().map(StateId).gather()?;
        out!(labelled).set_handle(paralift_pmc(handle!(pmc).0.with_label(text!(label), &states)?))
    })
}

/// The names of the variables of a PRISM or JANI model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_variables(
    pmc: *const paralift_pmc,
    names: *mut *mut *mut c_char,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        out!(names)
            .set_array(out!(count), Block::texts(handle!(pmc).0.variables().map(|(name, _)| name))?)
    })
}

/// The names of the values from 0 on, if the variable of this number is a Boolean or a location. An
/// integer has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_value_names(
    pmc: *const paralift_pmc,
    variable: usize,
    names: *mut *mut *mut c_char,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let pmc = handle!(pmc);
        let missing = || out_of_range("variable", variable, pmc.0.variables().len());
        out!(names).set_array(
            out!(count),
            Block::texts(pmc.0.variables().nth(variable).ok_or_else(missing)?.1)?,
        )
    })
}

/// The least and the largest value that the first variable is declared to take, then those of the
/// second, and so on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_variable_ranges(
    pmc: *const paralift_pmc,
    ends: *mut *mut i64,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let pmc = handle!(pmc);
        let all = pmc.0.variable_ranges().flat_map(<[i64; 2]>::from);
        out!(ends).set_array(out!(count), Block::array(all)?)
    })
}

/// The states to which the source gives no step, in ascending order. They loop.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_deadlocks(
    pmc: *const paralift_pmc,
    states: *mut *mut u32,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let pmc = handle!(pmc);
        let all = pmc.0.deadlocks().iter().map(|state| state.0);
        out!(states).set_array(out!(count), Block::array(all)?)
    })
}

/// The value of each variable in state 0, then those in state 1, and so on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_valuations(
    pmc: *const paralift_pmc,
    values: *mut *mut i64,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let pmc = handle!(pmc);
        let all =
            pmc.0.model().states().flat_map(|state| pmc.0.valuation(state).into_iter().flatten());
        out!(values).set_array(out!(count), Block::array(all)?)
    })
}
