//! What a run returns.

use crate::ffi::prelude::*;
use crate::ffi::question::point::paralift_point;
use crate::{Bounds, Cause, Outcome, Shares, Stop, Verdict};

/// Whether a property holds on a region: one of `PARALIFT_VERDICT_*`.
pub type paralift_verdict = i32;
/// Neither is proved.
pub const PARALIFT_VERDICT_UNKNOWN: paralift_verdict = 0;
/// Proved for every well-defined point.
pub const PARALIFT_VERDICT_HOLDS: paralift_verdict = 1;
/// Proved to fail at the witness.
pub const PARALIFT_VERDICT_VIOLATED: paralift_verdict = 2;

/// Why a run ended: one of `PARALIFT_STOP_*`. Later versions may add reasons.
pub type paralift_stop = i32;
/// The verdict, the precision or the coverage is reached.
pub const PARALIFT_STOP_DONE: paralift_stop = 0;
/// The budget's time ran out.
pub const PARALIFT_STOP_TIME: paralift_stop = 1;
/// The budget's regions ran out.
pub const PARALIFT_STOP_REGIONS: paralift_stop = 2;
/// The budget's memory ran out.
pub const PARALIFT_STOP_MEMORY: paralift_stop = 3;
/// A cancel or the callback asked for it.
pub const PARALIFT_STOP_CANCELLED: paralift_stop = 4;
/// More budget would not help. `paralift_result_obstacle` tells why.
pub const PARALIFT_STOP_EXHAUSTED: paralift_stop = 5;

/// What holds an answer up: one of `PARALIFT_CAUSE_*`. Later versions may add causes.
pub type paralift_cause = i32;
/// Nothing: the question is answered.
pub const PARALIFT_CAUSE_NONE: paralift_cause = 0;
/// Nothing but the budget is known to be in the way.
pub const PARALIFT_CAUSE_UNFINISHED: paralift_cause = 1;
/// The bound and the threshold differ by a relative 1e-9 at most.
pub const PARALIFT_CAUSE_TIE: paralift_cause = 2;
/// A loop closes in the box, or nearly does.
pub const PARALIFT_CAUSE_CLOSING_LOOP: paralift_cause = 3;
/// A denominator is 0 in the box.
pub const PARALIFT_CAUSE_POLE: paralift_cause = 4;
/// The box has ill-defined points, and no witness was found among the others.
pub const PARALIFT_CAUSE_BORDER: paralift_cause = 5;

/// The state of a session after one run. It never changes.
pub struct paralift_result(pub(in crate::ffi) Outcome);

pub(in crate::ffi) fn verdict_code(verdict: Verdict) -> paralift_verdict {
    match verdict {
        Verdict::Unknown => PARALIFT_VERDICT_UNKNOWN,
        Verdict::Holds => PARALIFT_VERDICT_HOLDS,
        Verdict::Violated => PARALIFT_VERDICT_VIOLATED,
    }
}

pub(in crate::ffi) unsafe fn write_bounds(
    has_bounds: *mut bool,
    lower: *mut f64,
    upper: *mut f64,
    find: impl FnOnce() -> Fallible<Option<Bounds>>,
) -> Fallible {
    let (has_bounds, lower, upper) = (out!(has_bounds), out!(lower), out!(upper));
    let bounds = find()?;
    has_bounds.set(bounds.is_some())?;
    lower.set(bounds.map_or(f64::NAN, |bounds| bounds.lower))?;
    upper.set(bounds.map_or(f64::NAN, |bounds| bounds.upper))
}

pub(in crate::ffi) unsafe fn write_shares(
    holds: *mut f64,
    violated: *mut f64,
    ill_defined: *mut f64,
    unknown: *mut f64,
    shares: Shares,
) -> Fallible {
    let places = [out!(holds), out!(violated), out!(ill_defined), out!(unknown)];
    let values = [shares.holds, shares.violated, shares.ill_defined, shares.unknown];
    places.into_iter().zip(values).try_for_each(|(place, value)| place.set(value))
}

/// Frees a result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_result_free(result: *mut paralift_result) {
    free(result)
}

/// The verdict. It is `PARALIFT_VERDICT_UNKNOWN` unless the session verifies.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_result_verdict(
    result: *const paralift_result,
    verdict: *mut paralift_verdict,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(verdict).set(verdict_code(handle!(result).0.verdict)))
}

/// Why the run ended.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_result_stop(
    result: *const paralift_result,
    stop: *mut paralift_stop,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        out!(stop).set(match handle!(result).0.stop {
            Stop::Done => PARALIFT_STOP_DONE,
            Stop::Time => PARALIFT_STOP_TIME,
            Stop::Regions => PARALIFT_STOP_REGIONS,
            Stop::Memory => PARALIFT_STOP_MEMORY,
            Stop::Cancelled => PARALIFT_STOP_CANCELLED,
            Stop::Exhausted => PARALIFT_STOP_EXHAUSTED,
        })
    })
}

/// Where and why the question is not answered: the cause, the box that holds the answer up as text for
/// `paralift_region_parse`, the cause in words, and what the user can do. It is a diagnosis, and is not
/// proved. With `PARALIFT_CAUSE_NONE` the texts are empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_result_obstacle(
    result: *const paralift_result,
    cause: *mut paralift_cause,
    region: *mut *mut c_char,
    explanation: *mut *mut c_char,
    advice: *mut *mut c_char,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let (cause, region, explanation, advice) =
            (out!(cause), out!(region), out!(explanation), out!(advice));
        let result = handle!(result);
        let obstacle = result.0.obstacle.as_ref();
        let texts =
            obstacle.map(|it| [it.region.to_string(), it.explanation.clone(), it.advice.clone()]);
        let [a, b, c] = texts.unwrap_or_default().map(|text| Block::text(&text));
        let blocks = [region, explanation, advice].into_iter().zip([a?, b?, c?]);
        blocks.into_iter().try_for_each(|(place, text)| place.set_block(text))?;
        cause.set(obstacle.map_or(PARALIFT_CAUSE_NONE, |it| match it.cause {
            Cause::Unfinished => PARALIFT_CAUSE_UNFINISHED,
            Cause::Tie => PARALIFT_CAUSE_TIE,
            Cause::ClosingLoop => PARALIFT_CAUSE_CLOSING_LOOP,
            Cause::Pole => PARALIFT_CAUSE_POLE,
            Cause::Border => PARALIFT_CAUSE_BORDER,
        }))
    })
}

/// Whether the region is proved to have no well-defined point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_result_vacuous(
    result: *const paralift_result,
    vacuous: *mut bool,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(vacuous).set(handle!(result).0.vacuous))
}

/// Whether it is proved that no well-defined point meets the bounds that the optimum is subject to.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_result_infeasible(
    result: *const paralift_result,
    infeasible: *mut bool,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(infeasible).set(handle!(result).0.infeasible))
}

/// The bound that the witness violates, as a position among `paralift_property_conjuncts`. Unless the verdict is
/// `PARALIFT_VERDICT_VIOLATED`, `is_violated` is false and the position is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_result_violated_conjunct(
    result: *const paralift_result,
    is_violated: *mut bool,
    position: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let (is_violated, position, found) =
            (out!(is_violated), out!(position), handle!(result).0.violated_conjunct);
        is_violated.set(found.is_some()).and(position.set(found.unwrap_or(0)))
    })
}

/// Proved bounds, rounded outward and possibly infinite, on the optimum that is sought or that the
/// property limits (the maximum for `<` and `<=`). A partition, several bounds at once, and a vacuous or
/// infeasible region have none: then `has_bounds` is false, and both are NaN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_result_bounds(
    result: *const paralift_result,
    has_bounds: *mut bool,
    lower: *mut f64,
    upper: *mut f64,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || write_bounds(has_bounds, lower, upper, || Ok(handle!(result).0.bounds)))
}

/// A well-defined point that violates the property, or that attains the inner bound of the optimum
/// that is sought. Null if there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_result_witness(
    result: *const paralift_result,
    witness: *mut *mut paralift_point,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || write_point(out!(witness), &handle!(result).0.witness))
}

/// A well-defined point at which the property holds, if a partition has found one, and no share of that kind.
/// Else null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_result_holds_at(
    result: *const paralift_result,
    point: *mut *mut paralift_point,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || write_point(out!(point), &handle!(result).0.holds_at))
}

/// Like `paralift_result_holds_at`, for a point at which the property fails. It may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_result_violated_at(
    result: *const paralift_result,
    point: *mut *mut paralift_point,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || write_point(out!(point), &handle!(result).0.violated_at))
}

pub(in crate::ffi) fn write_point(
    place: Out<*mut paralift_point>,
    point: &Option<crate::Point>,
) -> Fallible {
    match point.clone() {
        Some(point) => place.set_handle(paralift_point(Setting::new(point))),
        None => place.set(std::ptr::null_mut()),
    }
}

/// The shares of the region's volume, which sum to 1: where the property is proved or the optimum
/// found cannot be beaten, where a partition proves it to fail, without a well-defined point, and
/// the rest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_result_shares(
    result: *const paralift_result,
    holds: *mut f64,
    violated: *mut f64,
    ill_defined: *mut f64,
    unknown: *mut f64,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || write_shares(holds, violated, ill_defined, unknown, handle!(result).0.shares))
}

/// The number of boxes estimated, in all runs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_result_regions(
    result: *const paralift_result,
    regions: *mut u64,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(regions).set(handle!(result).0.regions))
}

/// The time of all runs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_result_seconds(
    result: *const paralift_result,
    seconds: *mut f64,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(seconds).set(handle!(result).0.seconds))
}

/// What the user should know about this answer. The model has its own warnings.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_result_warnings(
    result: *const paralift_result,
    warnings: *mut *mut *mut c_char,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        out!(warnings).set_array(out!(count), Block::texts(&handle!(result).0.warnings)?)
    })
}

/// Tells that the answer leaves out a part of the region as ill-defined, and names a row that causes
/// it. Empty if every point is proved to be well-defined, or if the run stopped before its first box.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_result_excluded(
    result: *const paralift_result,
    text: *mut *mut c_char,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        out!(text).set_block(Block::text(handle!(result).0.excluded.as_deref().unwrap_or(""))?)
    })
}
