//! The scheduler that attains the value at a point.

use crate::Scheduler;
use crate::ffi::boundary::budget::paralift_budget;
use crate::ffi::boundary::number::paralift_numbers;
use crate::ffi::model::pmc::paralift_pmc;
use crate::ffi::prelude::*;
use crate::ffi::question::point::paralift_point;
use crate::ffi::question::property::paralift_property;

/// The decisions that attain the value of an MDP or an interval chain at a point. It never changes.
pub struct paralift_scheduler(Scheduler);

/// Finds a scheduler that attains the value of `property` at a well-defined point, such as a witness.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_scheduler_new(
    pmc: *const paralift_pmc,
    property: *const paralift_property,
    point: *const paralift_point,
    budget: *const paralift_budget,
    scheduler: *mut *mut paralift_scheduler,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let (scheduler, pmc, property, point) =
            (out!(scheduler), handle!(pmc), handle!(property), handle!(point).0.get());
        let find = |budget: &_| crate::scheduler(&pmc.0, &property.0, &point, budget);
        scheduler.set_handle(paralift_scheduler(handle_or_default!(budget).spend(find)?))
    })
}

/// Frees a scheduler.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_scheduler_free(scheduler: *mut paralift_scheduler) {
    free(scheduler)
}

/// Whether exact arithmetic has found it. Otherwise that took too long, and it is the best up to rounding.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_scheduler_is_exact(
    scheduler: *const paralift_scheduler,
    is_exact: *mut bool,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(is_exact).set(handle!(scheduler).0.is_exact()))
}

/// The decisions, by state and then by step. Each applies once a path has taken so many steps, until the
/// state's next one does. Its choice is a position among those of the state. A state has none if it leaves
/// nothing to decide, or if no path meets it under this scheduler while the property is open.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_scheduler_decisions(
    scheduler: *const paralift_scheduler,
    states: *mut *mut u32,
    steps: *mut *mut usize,
    choices: *mut *mut usize,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let (states, steps, choices, count, scheduler) =
            (out!(states), out!(steps), out!(choices), out!(count), handle!(scheduler));
        let all = || scheduler.0.decisions().iter();
        let (state_block, step_block) =
            (Block::array(all().map(|it| it.state.0))?, Block::array(all().map(|it| it.step))?);
        let choice_block = Block::array(all().map(|it| it.choice))?;
        states
            .set_block(state_block)
            .and(steps.set_block(step_block))
            .and(choices.set_array(count, choice_block))
    })
}

/// For each decision, the name of its action, which may be empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_scheduler_actions(
    scheduler: *const paralift_scheduler,
    names: *mut *mut *mut c_char,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let (names, count, scheduler) = (out!(names), out!(count), handle!(scheduler));
        names.set_array(count, Block::texts(scheduler.0.decisions().iter().map(|it| &it.action))?)
    })
}

/// For each decision, a compressed row of the states that it can lead to, and their probabilities at the point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_scheduler_successors(
    scheduler: *const paralift_scheduler,
    row_starts: *mut *mut usize,
    decision_count: *mut usize,
    targets: *mut *mut u32,
    edge_count: *mut usize,
    probabilities: *mut *mut paralift_numbers,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let (row_starts, decision_count, targets) =
            (out!(row_starts), out!(decision_count), out!(targets));
        let (edge_count, probabilities, scheduler) =
            (out!(edge_count), out!(probabilities), handle!(scheduler));
        let rows = || scheduler.0.decisions().iter().map(|it| &it.successors);
        let (starts, target_block) = (
            Block::starts(rows().map(Vec::len))?,
            Block::array(rows().flatten().map(|it| it.0.0))?,
        );
        probabilities.set_handle(paralift_numbers::of(rows().flatten().map(|it| &it.1))?)?;
        row_starts
            .set_block(starts)
            .and(decision_count.set(rows().len()))
            .and(targets.set_array(edge_count, target_block))
    })
}

/// The decisions as a table with the model's variables, in CSV.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_scheduler_to_csv(
    scheduler: *const paralift_scheduler,
    text: *mut *mut c_char,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || out!(text).set_block(Block::text(&handle!(scheduler).0.to_csv()?)?))
}

/// Writes that table to a file: all of it, or nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_scheduler_write_csv(
    scheduler: *const paralift_scheduler,
    path: *const c_char,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || Ok(handle!(scheduler).0.write_csv(path!(path))?))
}
