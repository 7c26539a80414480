//! The method of a session.

use crate::ffi::prelude::*;
use crate::{BigStep, Options, Splitting};

/// Whether to apply the big-step transformation: one of `PARALIFT_BIG_STEP_*`.
pub type paralift_big_step = i32;
/// Where it takes little work and leaves the model about as small.
pub const PARALIFT_BIG_STEP_AUTO: paralift_big_step = 0;
/// As far as its budgets allow.
pub const PARALIFT_BIG_STEP_ON: paralift_big_step = 1;
/// Never.
pub const PARALIFT_BIG_STEP_OFF: paralift_big_step = 2;

/// How the parameter to split is chosen: one of `PARALIFT_SPLITTING_*`.
pub type paralift_splitting = i32;
/// The one that the estimate blames most.
pub const PARALIFT_SPLITTING_ESTIMATE: paralift_splitting = 0;
/// Each in turn.
pub const PARALIFT_SPLITTING_ROUND_ROBIN: paralift_splitting = 1;

/// The method of a session. No option can make an answer wrong.
#[derive(Default)]
pub struct paralift_options(pub(in crate::ffi) Setting<Options>);

pub(in crate::ffi) fn read_big_step(big_step: paralift_big_step) -> Fallible<BigStep> {
    let known = [
        (PARALIFT_BIG_STEP_AUTO, BigStep::Auto),
        (PARALIFT_BIG_STEP_ON, BigStep::On),
        (PARALIFT_BIG_STEP_OFF, BigStep::Off),
    ];
    constant(big_step, "PARALIFT_BIG_STEP", &known)
}

/// Makes the default options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_options_new(
    options: *mut *mut paralift_options,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(options).set_handle(paralift_options::default()))
}

/// Frees options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_options_free(options: *mut paralift_options) {
    free(options)
}

/// Sets the most threads to use, the caller's included; 0, the default, is one for each core.
/// Results do not depend on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_options_set_threads(
    options: *mut paralift_options,
    threads: usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || handle!(options).0.edit(|options| options.threads = threads))
}

/// Sets whether to apply big-step. The default is `PARALIFT_BIG_STEP_AUTO`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_options_set_big_step(
    options: *mut paralift_options,
    big_step: paralift_big_step,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let big_step = read_big_step(big_step)?;
        handle!(options).0.edit(|options| options.big_step = big_step)
    })
}

/// Uses only the interval chain of the model as given: no bisimulation, no second-order bound, and
/// big-step only if it is `PARALIFT_BIG_STEP_ON`. Off by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_options_set_plain(
    options: *mut paralift_options,
    plain: bool,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || handle!(options).0.edit(|options| options.plain = plain))
}

/// Sets how boxes are split. The default is `PARALIFT_SPLITTING_ESTIMATE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_options_set_splitting(
    options: *mut paralift_options,
    splitting: paralift_splitting,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let known = [
            (PARALIFT_SPLITTING_ESTIMATE, Splitting::Estimate),
            (PARALIFT_SPLITTING_ROUND_ROBIN, Splitting::RoundRobin),
        ];
        let splitting = constant(splitting, "PARALIFT_SPLITTING", &known)?;
        handle!(options).0.edit(|options| options.splitting = splitting)
    })
}

/// Estimates several boxes at once with vector instructions. On by default. Results do not depend
/// on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_options_set_vectorize(
    options: *mut paralift_options,
    vectorize: bool,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || handle!(options).0.edit(|options| options.vectorize = vectorize))
}

/// Has no effect: every session can write a certificate.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_options_set_certify(
    options: *mut paralift_options,
    certify: bool,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || handle!(options).0.edit(|options| options.certify = certify))
}

/// Lets a partition prove the parts of an undecided box that lie beyond a plane, and count them in
/// its shares. Off by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_options_set_planes(
    options: *mut paralift_options,
    planes: bool,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || handle!(options).0.edit(|options| options.planes = planes))
}

/// Makes a run and `paralift_bounds` fail with `PARALIFT_ERROR_INVALID` in place of an answer that
/// has a warning, or whose model has one, or that is vacuous. Off by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_options_set_strict(
    options: *mut paralift_options,
    strict: bool,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || handle!(options).0.edit(|options| options.strict = strict))
}
