//! Sessions: making, running and cancelling them.

use std::ffi::c_void;
use std::sync::MutexGuard;

use super::boxes::{label_code, paralift_boxes, paralift_label};
use super::progress::{paralift_progress_callback, report};
use super::result::paralift_result;
use crate::ffi::boundary::arguments::try_lock;
use crate::ffi::boundary::budget::paralift_budget;
use crate::ffi::model::pmc::paralift_pmc;
use crate::ffi::prelude::*;
use crate::ffi::question::options::paralift_options;
use crate::ffi::question::point::paralift_point;
use crate::ffi::question::property::paralift_property;
use crate::ffi::question::region::paralift_region;
use crate::{CancelToken, Direction, Options, Pmc, Property, Region, Session};

/// Which optimum is sought: one of `PARALIFT_DIRECTION_*`.
pub type paralift_direction = i32;
/// The least value.
pub const PARALIFT_DIRECTION_MINIMIZE: paralift_direction = 0;
/// The largest value.
pub const PARALIFT_DIRECTION_MAXIMIZE: paralift_direction = 1;

/// One question about a model, and the work done on it so far. While one call uses it, others fail
/// with `PARALIFT_ERROR_BUSY`, except for `paralift_session_cancel`.
pub struct paralift_session {
    session: Mutex<Session>,
    /// Reset at the start of each run.
    cancel: CancelToken,
}

impl paralift_session {
    unsafe fn new(
        pmc: *const paralift_pmc,
        property: *const paralift_property,
        region: *const paralift_region,
        options: *const paralift_options,
        ask: impl FnOnce(&Pmc, &Property, &Region, &Options) -> crate::Result<Session>,
    ) -> Fallible<Self> {
        let options = handle_or_default!(options).0.get();
        let session =
            ask(&handle!(pmc).0, &handle!(property).0, &handle!(region).0.get(), &options)?;
        Ok(Self { session: Mutex::new(session), cancel: CancelToken::new() })
    }

    pub(in crate::ffi) fn lock(&self) -> Fallible<MutexGuard<'_, Session>> {
        try_lock(&self.session, "session")
    }
}

/// Makes a session that asks whether `property` holds at every well-defined point of `region`. This
/// only checks the input; `paralift_session_run` does the work.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_session_new_verify(
    pmc: *const paralift_pmc,
    property: *const paralift_property,
    region: *const paralift_region,
    options: *const paralift_options,
    session: *mut *mut paralift_session,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        out!(session).set_handle(paralift_session::new(
            pmc,
            property,
            region,
            options,
            Session::verify,
        )?)
    })
}

/// Makes a session that asks for the optimum over the well-defined points of `region`, as bounds
/// that differ by at most `precision` (1e-12 to 1) times the lower one. A bound in `property` is
/// ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_session_new_optimize(
    pmc: *const paralift_pmc,
    property: *const paralift_property,
    region: *const paralift_region,
    direction: paralift_direction,
    precision: f64,
    options: *const paralift_options,
    session: *mut *mut paralift_session,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let direction = direction_of(direction)?;
        let ask = |pmc: &_, property: &_, region: &_, options: &_| {
            Session::optimize(pmc, property, region, direction, precision, options)
        };
        out!(session).set_handle(paralift_session::new(pmc, property, region, options, ask)?)
    })
}

/// Like `paralift_session_new_optimize`, over the points at which `requirement` holds. That is a bound, or
/// several joined by `&`. The witness meets each, and `paralift_result_infeasible` tells that no point does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_session_new_optimize_subject_to(
    pmc: *const paralift_pmc,
    property: *const paralift_property,
    requirement: *const paralift_property,
    region: *const paralift_region,
    direction: paralift_direction,
    precision: f64,
    options: *const paralift_options,
    session: *mut *mut paralift_session,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let (direction, bound) = (direction_of(direction)?, handle!(requirement));
        let ask = |pmc: &_, property: &_, region: &_, options: &_| {
            Session::optimize_subject_to(
                pmc, property, &bound.0, region, direction, precision, options,
            )
        };
        out!(session).set_handle(paralift_session::new(pmc, property, region, options, ask)?)
    })
}

fn direction_of(code: paralift_direction) -> Fallible<Direction> {
    let known = [
        (PARALIFT_DIRECTION_MINIMIZE, Direction::Minimize),
        (PARALIFT_DIRECTION_MAXIMIZE, Direction::Maximize),
    ];
    constant(code, "PARALIFT_DIRECTION", &known)
}

/// Makes a session that asks for labelled boxes which cover the share `coverage` (0 to 1) of
/// `region`, the largest first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_session_new_partition(
    pmc: *const paralift_pmc,
    property: *const paralift_property,
    region: *const paralift_region,
    coverage: f64,
    options: *const paralift_options,
    session: *mut *mut paralift_session,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let ask = |pmc: &_, property: &_, region: &_, options: &_| {
            Session::partition(pmc, property, region, coverage, options)
        };
        out!(session).set_handle(paralift_session::new(pmc, property, region, options, ask)?)
    })
}

/// Frees a session.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_session_free(session: *mut paralift_session) {
    free(session)
}

/// Works until the question is answered, the budget is spent or the run is cancelled. All of these
/// succeed, and `paralift_result_stop` tells them apart. The next run goes on from there.
///
/// `callback` may be null. It is called on this thread with `user_data`: after the first box, then
/// about every 50 ms, and at the end. While a box or the preparation takes longer, the last report
/// is repeated with the time of now.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_session_run(
    session: *mut paralift_session,
    budget: *const paralift_budget,
    callback: paralift_progress_callback,
    user_data: *mut c_void,
    result: *mut *mut paralift_result,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let (result, handle) = (out!(result), handle!(session));
        let mut session = handle.lock()?;
        handle.cancel.reset();
        let outcome =
            handle_or_default!(budget).spend_with(handle.cancel.clone(), |budget| match callback {
                None => session.run(budget),
                Some(_) => {
                    session.run_with_progress(budget, |now| report(callback, user_data, now))
                }
            });
        result.set_handle(paralift_result(outcome?))
    })
}

/// Calls `callback` once, with a report between runs. Its new boxes are those since the last report or run, such
/// as merged ones.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_session_report(
    session: *mut paralift_session,
    callback: paralift_progress_callback,
    user_data: *mut c_void,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let _ = report(callback, user_data, &handle!(session).lock()?.progress());
        Ok(())
    })
}

/// Stops the run that is in progress, from any thread, and does not wait. It has no effect on later
/// runs; to stop a run that may not have started yet, use `paralift_budget_cancel`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_session_cancel(
    session: *mut paralift_session,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        handle!(session).cancel.cancel();
        Ok(())
    })
}

/// The boxes of a partition that are labelled so far, in the order they came.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_session_boxes(
    session: *const paralift_session,
    boxes: *mut *mut paralift_boxes,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(boxes).set_handle(paralift_boxes(handle!(session).lock()?.labelled_list())))
}

/// What the partition so far proves at a point of its region. A point that is ill-defined gets that
/// label, whichever box it lies in. The time grows with the number of boxes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_session_label_at(
    session: *const paralift_session,
    point: *const paralift_point,
    label: *mut paralift_label,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let (label, point) = (out!(label), handle!(point).0.get());
        label.set(label_code(handle!(session).lock()?.label_at(&point)?))
    })
}

/// The boxes that are not decided. In a partition, they and the labelled ones cover the region.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_session_undecided_boxes(
    session: *const paralift_session,
    boxes: *mut *mut paralift_boxes,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        out!(boxes).set_handle(paralift_boxes(handle!(session).lock()?.undecided_list()?))
    })
}
