//! Questions that need no session.

use crate::Value;
use crate::ffi::boundary::budget::paralift_budget;
use crate::ffi::boundary::number::paralift_numbers;
use crate::ffi::model::pmc::paralift_pmc;
use crate::ffi::prelude::*;
use crate::ffi::question::options::paralift_options;
use crate::ffi::question::point::paralift_point;
use crate::ffi::question::property::paralift_property;
use crate::ffi::question::region::paralift_region;
use crate::ffi::session::result::write_bounds;

/// One estimate of the value on `region`, without splitting, rounded outward. If the region is
/// proved to have no well-defined point, `has_bounds` is false and both are NaN. A bound in
/// `property` is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_bounds(
    pmc: *const paralift_pmc,
    property: *const paralift_property,
    region: *const paralift_region,
    options: *const paralift_options,
    budget: *const paralift_budget,
    has_bounds: *mut bool,
    lower: *mut f64,
    upper: *mut f64,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let (pmc, property, region) = (handle!(pmc), handle!(property), handle!(region).0.get());
        let (options, budget) = (handle_or_default!(options).0.get(), handle_or_default!(budget));
        write_bounds(has_bounds, lower, upper, || {
            Ok(budget
                .spend(|budget| crate::bounds(&pmc.0, &property.0, &region, &options, budget))?)
        })
    })
}

/// What `paralift_result_excluded` and `paralift_result_warnings` would tell of this question, for
/// the calls whose answer is a bare value. A point is a region too: `paralift_region_from_point`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_review(
    pmc: *const paralift_pmc,
    property: *const paralift_property,
    region: *const paralift_region,
    budget: *const paralift_budget,
    excluded: *mut *mut c_char,
    warnings: *mut *mut *mut c_char,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let (excluded, warnings, count) = (out!(excluded), out!(warnings), out!(count));
        let (pmc, property, region) = (handle!(pmc), handle!(property), handle!(region).0.get());
        let review = handle_or_default!(budget)
            .spend(|budget| crate::review(&pmc.0, &property.0, &region, budget))?;
        let texts = Block::texts(&review.warnings)?;
        excluded.set_block(Block::text(&review.excluded.unwrap_or_default())?)?;
        warnings.set_array(count, texts)
    })
}

/// Makes the region that has just this point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_region_from_point(
    point: *const paralift_point,
    region: *mut *mut paralift_region,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        out!(region).set_handle(paralift_region(Setting::new((&handle!(point).0.get()).into())))
    })
}

/// The value at a well-defined point: `exact` is a fraction or `inf`, and `value` a double close to
/// it. `exact` is empty where the value may be irrational, as after a time, or where its fraction takes
/// too much work; `paralift_enclose` then has proved bounds. A bound in `property` is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_evaluate(
    pmc: *const paralift_pmc,
    property: *const paralift_property,
    point: *const paralift_point,
    budget: *const paralift_budget,
    exact: *mut *mut c_char,
    value: *mut f64,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let (exact, value) = (out!(exact), out!(value));
        let (pmc, property, point) = (handle!(pmc), handle!(property), handle!(point).0.get());
        let found = handle_or_default!(budget)
            .spend(|budget| crate::enclose(&pmc.0, &property.0, &point, budget))?;
        exact.set_block(Block::text(
            &found.exact.as_ref().map(Value::to_string).unwrap_or_default(),
        )?)?;
        value.set(found.to_f64())
    })
}

/// Proved bounds on the value at a well-defined point, or on that of each state as the one to start
/// from. `ends` has a lower and an upper one for each, in turn. `exact` has the values themselves, or is
/// empty where `paralift_evaluate` has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_enclose(
    pmc: *const paralift_pmc,
    property: *const paralift_property,
    point: *const paralift_point,
    of_all_states: bool,
    budget: *const paralift_budget,
    exact: *mut *mut paralift_numbers,
    ends: *mut *mut f64,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let (exact, ends, count) = (out!(exact), out!(ends), out!(count));
        let (pmc, property, point) = (handle!(pmc), handle!(property), handle!(point).0.get());
        let found = handle_or_default!(budget).spend(|budget| match of_all_states {
            true => crate::enclose_states(&pmc.0, &property.0, &point, budget),
            false => crate::enclose(&pmc.0, &property.0, &point, budget).map(|one| vec![one]),
        })?;
        let pairs = found.iter().flat_map(|one| [one.bounds.lower, one.bounds.upper]).gather()?;
        let block = Block::array(pairs)?;
        let is_exact = found.iter().all(|one| one.exact.is_some());
        let values = found.into_iter().filter_map(|one| one.exact).filter(|_| is_exact);
        exact.set_handle(paralift_numbers(values.gather()?))?;
        ends.set_array(count, block)
    })
}

/// Like `paralift_evaluate_number`, for each state as the one to start from.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_evaluate_states(
    pmc: *const paralift_pmc,
    property: *const paralift_property,
    point: *const paralift_point,
    budget: *const paralift_budget,
    values: *mut *mut paralift_numbers,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let (pmc, property, point) = (handle!(pmc), handle!(property), handle!(point).0.get());
        let evaluate = |budget: &_| crate::evaluate_states(&pmc.0, &property.0, &point, budget);
        out!(values).set_handle(paralift_numbers(handle_or_default!(budget).spend(evaluate)?))
    })
}

/// Like `paralift_evaluate`, with the value as a list of one number. Fails unless it is exact.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_evaluate_number(
    pmc: *const paralift_pmc,
    property: *const paralift_property,
    point: *const paralift_point,
    budget: *const paralift_budget,
    value: *mut *mut paralift_numbers,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let (pmc, property, point) = (handle!(pmc), handle!(property), handle!(point).0.get());
        let evaluate = |budget: &_| crate::evaluate(&pmc.0, &property.0, &point, budget);
        out!(value).set_handle(paralift_numbers(vec![handle_or_default!(budget).spend(evaluate)?]))
    })
}
