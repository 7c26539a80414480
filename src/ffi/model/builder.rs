//! Building a model edge by edge.

use std::sync::MutexGuard;

use super::pmc::paralift_pmc;
use crate::ffi::boundary::arguments::{MAX_ENTRIES, try_lock};
use crate::ffi::boundary::call::is_in_callback;
use crate::ffi::prelude::*;
use crate::{PmcBuilder, PolyId, StateId};

/// Collects the parts of a model. The states are 0 up to the largest one mentioned, and each needs
/// an edge unless the weights are rates. A call that fails changes nothing.
#[derive(Default)]
pub struct paralift_builder(Mutex<PmcBuilder>);

impl paralift_builder {
    /// A callback never waits, as the call that it belongs to may hold this builder or another.
    pub(in crate::ffi) fn lock(&self) -> Fallible<MutexGuard<'_, PmcBuilder>> {
        if is_in_callback() {
            return try_lock(&self.0, "builder");
        }
        self.0.lock().map_err(|_| Failure::broken("builder"))
    }
}

/// Makes an empty builder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_builder_new(
    builder: *mut *mut paralift_builder,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(builder).set_handle(paralift_builder::default()))
}

/// Frees a builder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_builder_free(builder: *mut paralift_builder) {
    free(builder)
}

/// Declares a parameter. Parameters are numbered from 0. A name has letters, digits and `_`, and
/// starts with no digit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_builder_add_parameter(
    builder: *mut paralift_builder,
    name: *const c_char,
    parameter: *mut u32,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(parameter).set(handle!(builder).lock()?.add_parameter(text!(name))?.0))
}

/// Enters a polynomial over declared parameters, such as `1/2 * p * (1 - q)^2`, and gives its
/// number for edges and rewards. Equal polynomials get one number. The text may divide by
/// parameters, as `a / (a + b)` does, here and wherever a builder takes a polynomial as text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_builder_add_polynomial(
    builder: *mut paralift_builder,
    text: *const c_char,
    polynomial: *mut u32,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        out!(polynomial).set(handle!(builder).lock()?.parse_polynomial(text!(text))?.0)
    })
}

/// Enters the quotient of two entered polynomials or quotients, and gives its number. Where an edge or
/// a chosen reward has it, a point at which `denominator` is 0 is not well-defined.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_builder_add_quotient(
    builder: *mut paralift_builder,
    numerator: u32,
    denominator: u32,
    quotient: *mut u32,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let (quotient, [a, b]) = (out!(quotient), [numerator, denominator].map(PolyId));
        quotient.set(handle!(builder).lock()?.add_quotient(a, b)?.0)
    })
}

/// Adds an edge whose probability or rate is an entered polynomial. Edges between the same states add up.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_builder_add_edge(
    builder: *mut paralift_builder,
    source: u32,
    target: u32,
    polynomial: u32,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        Ok(handle!(builder).lock()?.add_edge(
            StateId(source),
            StateId(target),
            PolyId(polynomial),
        )?)
    })
}

/// Sets the initial state. The default is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_builder_set_initial_state(
    builder: *mut paralift_builder,
    state: u32,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || Ok(handle!(builder).lock()?.set_initial_state(StateId(state))?))
}

/// Sets one or more initial states. A bound must then hold in all of them, and a query needs a filter.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_builder_set_initial_states(
    builder: *mut paralift_builder,
    states: *const u32,
    state_count: usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let states = array!(states, state_count, MAX_ENTRIES).items.iter().copied().map(StateId);
        Ok(handle!(builder).lock()?.set_initial_states(&states.gather()?)?)
    })
}

/// Makes the weights of all edges rates, or probabilities, which is the default. With rates, a state
/// without an edge is absorbing, and a reward is earned in each unit of time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_builder_set_continuous_time(
    builder: *mut paralift_builder,
    is_continuous: bool,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        handle!(builder).lock()?.set_continuous_time(is_continuous);
        Ok(())
    })
}

/// Gives states a label. With no states, it only declares the label.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_builder_add_label(
    builder: *mut paralift_builder,
    label: *const c_char,
    states: *const u32,
    state_count: usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let states = array!(states, state_count, MAX_ENTRIES).items.iter().copied().map(StateId);
        Ok(handle!(builder).lock()?.add_label(text!(label), &states.gather()?)?)
    })
}

/// Adds an entered polynomial as a reward for leaving `state` to the reward structure of this name,
/// which may be empty. Rewards of one state add up.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_builder_add_reward(
    builder: *mut paralift_builder,
    structure: *const c_char,
    state: u32,
    polynomial: u32,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        Ok(handle!(builder).lock()?.add_reward(
            text!(structure),
            StateId(state),
            PolyId(polynomial),
        )?)
    })
}

/// Makes the model; the builder stays as it is. Fails on a state without edges, a negative constant,
/// and a constant row that does not sum to 1. A row that misses 1 as if it were rounded is divided by
/// its sum, with a warning.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_builder_build(
    builder: *const paralift_builder,
    pmc: *mut *mut paralift_pmc,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || out!(pmc).set_handle(paralift_pmc(handle!(builder).lock()?.build()?)))
}

/// Like `paralift_builder_add_reward`, with an entered polynomial for each of `state_count` states from
/// `first_state` on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_builder_add_rewards(
    builder: *mut paralift_builder,
    structure: *const c_char,
    first_state: u32,
    rewards: *const u32,
    state_count: usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let rewards =
            array!(rewards, state_count, MAX_ENTRIES).items.iter().copied().map(PolyId).gather()?;
        Ok(handle!(builder).lock()?.add_rewards(
            text!(structure),
            StateId(first_state),
            &rewards,
        )?)
    })
}

/// Like `paralift_builder_add_rewards`, for the step out of each state. `I=k` does not count such a
/// reward, and with rates it is earned at each firing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_builder_add_step_rewards(
    builder: *mut paralift_builder,
    structure: *const c_char,
    first_state: u32,
    rewards: *const u32,
    state_count: usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let rewards =
            array!(rewards, state_count, MAX_ENTRIES).items.iter().copied().map(PolyId).gather()?;
        Ok(handle!(builder).lock()?.add_step_rewards(
            text!(structure),
            StateId(first_state),
            &rewards,
        )?)
    })
}
