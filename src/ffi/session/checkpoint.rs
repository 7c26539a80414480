//! A session's work as bytes: saving, dividing and merging it.

use std::ffi::c_void;

use super::run::paralift_session;
use crate::Session;
use crate::ffi::boundary::budget::duration;
use crate::ffi::prelude::*;

unsafe fn write_bytes(
    session: *const paralift_session,
    (bytes, size): (*mut *mut c_void, *mut usize),
    make: impl FnOnce(&mut Session) -> crate::Result<Vec<u8>>,
) -> Fallible {
    let (bytes, size) = (Out::new(bytes.cast(), "bytes")?, out!(size));
    bytes.set_array(size, Block::<u8>::array(make(&mut *handle!(session).lock()?)?)?)
}

/// The work so far, as `size` bytes for `paralift_session_restore` or `paralift_session_merge` in this or any
/// later release, on any machine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_session_save(
    session: *const paralift_session,
    bytes: *mut *mut c_void,
    size: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || write_bytes(session, (bytes, size), |it| it.save()))
}

/// Replaces the work so far by that of `paralift_session_save` or `paralift_session_split`. The question must be
/// the same, but for its options and the coverage of a partition. After a failure the session is as it was.
///
/// With a share, the session works on that alone. It can find a witness, but its verdict is never "holds", and its
/// last run ends with `PARALIFT_STOP_EXHAUSTED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_session_restore(
    session: *mut paralift_session,
    bytes: *const c_void,
    byte_count: usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let bytes = bytes.cast::<u8>();
        Ok(handle!(session).lock()?.restore(array!(bytes, byte_count, usize::MAX).items)?)
    })
}

/// Lends a share of the work: this fraction (above 0, up to 1) of the boxes that wait, and at least one. Another
/// session restores it, runs for any time, and saves what is to be merged. `size` is 0 if no box waits, or the
/// question is answered.
///
/// Until then the boxes count as open. A run that is done with the others recalls them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_session_split(
    session: *mut paralift_session,
    fraction: f64,
    bytes: *mut *mut c_void,
    size: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    let split = |it: &mut Session| it.split(fraction).map(Option::unwrap_or_default);
    call_bound(error, || write_bytes(session, (bytes, size), split))
}

/// Takes in what a session has saved of a share. That has not `counted` if the share was merged before, was
/// recalled, or is another session's. Its best point is taken in any case.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_session_merge(
    session: *mut paralift_session,
    bytes: *const c_void,
    byte_count: usize,
    counted: *mut bool,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let (bytes, counted) = (bytes.cast::<u8>(), out!(counted));
        counted.set(handle!(session).lock()?.merge(array!(bytes, byte_count, usize::MAX).items)?)
    })
}

/// The best point so far, in a few bytes that any session of this question can merge.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_session_best(
    session: *const paralift_session,
    bytes: *mut *mut c_void,
    size: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || write_bytes(session, (bytes, size), |it| it.best()))
}

/// Takes back all shares that are not merged, so that their boxes wait again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_session_recall(
    session: *mut paralift_session,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || Ok(handle!(session).lock()?.recall()?))
}

/// Whether a run would estimate no further box.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_session_is_finished(
    session: *const paralift_session,
    is_finished: *mut bool,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(is_finished).set(handle!(session).lock()?.is_finished()))
}

/// Has each run save its work to `path`: when it stops, and about once in so many `seconds`, unless that would take
/// more than a tenth of the time. The file is replaced whole or not at all.
///
/// If it exists, the session is first restored from it, and takes up its lent and its stuck boxes again. One that
/// cannot be restored is a failure, and stays as it is. A run whose last save fails is a failure too, unless it has its answer; then that has a warning.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_session_set_checkpoint(
    session: *mut paralift_session,
    path: *const c_char,
    seconds: f64,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let interval = duration(seconds)?.unwrap_or(std::time::Duration::MAX);
        Ok(handle!(session).lock()?.set_checkpoint(path!(path), interval)?)
    })
}
