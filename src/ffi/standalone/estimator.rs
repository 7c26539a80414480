//! The estimate alone, for a host that has a refinement loop of its own.

use crate::ffi::boundary::arguments::{MAX_ENTRIES, try_lock};
use crate::ffi::boundary::budget::paralift_budget;
use crate::ffi::boundary::number::paralift_numbers;
use crate::ffi::model::pmc::paralift_pmc;
use crate::ffi::prelude::*;
use crate::ffi::question::options::paralift_options;
use crate::ffi::question::property::paralift_property;
use crate::ffi::session::boxes::{label_code, paralift_label};
use crate::{Bounds, BoxEstimate, Budget, Error, EstimateOptions, Estimator, Side};

/// The side from which a value is bounded: one of `PARALIFT_SIDE_*`.
pub type paralift_side = i32;
/// From both, at twice the cost of one.
pub const PARALIFT_SIDE_BOTH: paralift_side = 0;
/// From below. The upper bound is then 1, or infinite for a reward.
pub const PARALIFT_SIDE_LOWER: paralift_side = 1;
/// From above. The lower bound is then 0.
pub const PARALIFT_SIDE_UPPER: paralift_side = 2;

/// In place of a parameter to cut, if there is none.
pub const PARALIFT_NO_PARAMETER: u32 = 4294967295;

/// Bounds the value of one property of one model on any boxes. If the property has a bound, each box
/// gets a label, and a side that decides it is tightened no further. While one call uses it, others
/// fail with `PARALIFT_ERROR_BUSY`.
pub struct paralift_estimator(Mutex<Estimator>);

/// What is known of a batch of boxes. It never changes.
pub struct paralift_estimates {
    boxes: Vec<BoxEstimate>,
    /// The states whose bounds were asked for.
    states: usize,
}

const NO_BOUNDS: Bounds = Bounds { lower: f64::NAN, upper: f64::NAN };

/// Cuts the ranges that `read` gives, of so many parameters, into boxes for `estimate`.
unsafe fn estimate<T>(
    (estimator, budget): (*mut paralift_estimator, *const paralift_budget),
    (box_count, side, cuts, states): (usize, paralift_side, bool, bool),
    read: impl FnOnce(usize) -> Fallible<Vec<T>>,
    estimate: impl FnOnce(
        &mut Estimator,
        &[&[T]],
        EstimateOptions,
        &Budget,
    ) -> crate::Result<Vec<BoxEstimate>>,
) -> Fallible<paralift_estimates> {
    let known = [
        (PARALIFT_SIDE_BOTH, Side::Both),
        (PARALIFT_SIDE_LOWER, Side::Lower),
        (PARALIFT_SIDE_UPPER, Side::Upper),
    ];
    let options = EstimateOptions { side: constant(side, "PARALIFT_SIDE", &known)?, cuts, states };
    if box_count > MAX_ENTRIES {
        return Err(
            Error::limit(format!("{box_count} boxes are over the limit of {MAX_ENTRIES}")).into()
        );
    }
    let handle = handle!(estimator);
    let mut estimator = try_lock(&handle.0, "estimator")?;
    let (width, state_count) = (estimator.pmc().parameters().len(), estimator.pmc().state_count());
    handle_or_default!(budget).spend(|budget| {
        let ranges = budget.apply(|| read(box_count.saturating_mul(width)))?;
        let boxes = (0..box_count).map(|at| &ranges[at * width..][..width]).gather()?;
        let boxes = estimate(&mut estimator, &boxes, options, budget)?;
        Ok(paralift_estimates { boxes, states: if states { state_count } else { 0 } })
    })
}

/// Makes an estimator, which transforms and lifts the model once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_estimator_new(
    pmc: *const paralift_pmc,
    property: *const paralift_property,
    options: *const paralift_options,
    budget: *const paralift_budget,
    estimator: *mut *mut paralift_estimator,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let (estimator, pmc, property) = (out!(estimator), handle!(pmc), handle!(property));
        let options = handle_or_default!(options).0.get();
        let new = handle_or_default!(budget)
            .spend(|budget| Estimator::new(&pmc.0, &property.0, &options, budget))?;
        estimator.set_handle(paralift_estimator(Mutex::new(new)))
    })
}

/// Frees an estimator, and ends its threads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_estimator_free(estimator: *mut paralift_estimator) {
    free(estimator)
}

/// What could make true bounds mislead, on any box. The model has its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_estimator_warnings(
    estimator: *const paralift_estimator,
    warnings: *mut *mut *mut c_char,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let block = Block::texts(try_lock(&handle!(estimator).0, "estimator")?.warnings())?;
        out!(warnings).set_array(out!(count), block)
    })
}

/// Estimates a batch of boxes. `ends` has the lower and the upper end for each parameter of the first
/// box, in the model's order, then those of the next. A double stands for its exact value.
///
/// `cuts` asks for the parameter to cut. `states` asks for the bounds of every state, which solves
/// the model as given, without transformations and one box at a time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_estimator_estimate(
    estimator: *mut paralift_estimator,
    box_count: usize,
    ends: *const f64,
    end_count: usize,
    side: paralift_side,
    cuts: bool,
    states: bool,
    budget: *const paralift_budget,
    estimates: *mut *mut paralift_estimates,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let (estimates, ends) = (out!(estimates), array!(ends, end_count, MAX_ENTRIES).items);
        let read = |count: usize| {
            if end_count != count.saturating_mul(2) {
                let cause = format!(
                    "`ends` has {end_count} numbers, but must have {}",
                    count.saturating_mul(2)
                );
                return Err(Error::invalid(cause).into());
            }
            Ok(ends.chunks_exact(2).map(|pair| (pair[0], pair[1])).gather()?)
        };
        let request = (box_count, side, cuts, states);
        estimates.set_handle(estimate((estimator, budget), request, read, |it, a, b, c| {
            it.estimate(a, b, c)
        })?)
    })
}

/// Like `paralift_estimator_estimate`, with exact ends.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_estimator_estimate_exact(
    estimator: *mut paralift_estimator,
    box_count: usize,
    ends: *const paralift_numbers,
    side: paralift_side,
    cuts: bool,
    states: bool,
    budget: *const paralift_budget,
    estimates: *mut *mut paralift_estimates,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let (estimates, ends) = (out!(estimates), handle!(ends));
        let (request, read) = ((box_count, side, cuts, states), |count| Ok(ends.ranges(count)?));
        estimates.set_handle(estimate((estimator, budget), request, read, |it, a, b, c| {
            it.estimate_exact(a, b, c)
        })?)
    })
}

/// Frees the estimates of a batch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_estimates_free(estimates: *mut paralift_estimates) {
    free(estimates)
}

/// For each box:
/// - `lower` and `upper` bound the value at its well-defined points. Both are NaN if there are none.
/// - `labels` tells what is proved of those points.
/// - `well_defined` tells whether every point is proved to be. Then any point of a violated box is a
///   witness.
/// - `cuts` has, on request and if the label is unknown, the parameter that is most to blame, or
///   `PARALIFT_NO_PARAMETER` if no cut would help. A loop should also cut the widest side now and
///   then, as blame can miss.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_estimates_boxes(
    estimates: *const paralift_estimates,
    lower: *mut *mut f64,
    upper: *mut *mut f64,
    labels: *mut *mut paralift_label,
    well_defined: *mut *mut bool,
    cuts: *mut *mut u32,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let (ends, labels, cuts) = ([out!(lower), out!(upper)], out!(labels), out!(cuts));
        let (well_defined, count, estimates) =
            (out!(well_defined), out!(count), handle!(estimates));
        let boxes = || estimates.boxes.iter();
        let label_block = Block::array(boxes().map(|it| label_code(it.label)))?;
        let truth_block = Block::array(boxes().map(|it| it.is_well_defined))?;
        let cut_block =
            Block::array(boxes().map(|it| it.cut.map_or(PARALIFT_NO_PARAMETER, |cut| cut.0)))?;
        set_bounds(boxes().map(|it| it.bounds.unwrap_or(NO_BOUNDS)), ends, count)?;
        labels.set_block(label_block)?;
        well_defined.set_block(truth_block)?;
        cuts.set_block(cut_block)
    })
}

/// The bounds of every state of the first box, then those of the next; none unless they were asked
/// for. They are NaN on a box with no well-defined point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_estimates_states(
    estimates: *const paralift_estimates,
    lower: *mut *mut f64,
    upper: *mut *mut f64,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let (ends, count, estimates) =
            ([out!(lower), out!(upper)], out!(count), handle!(estimates));
        let padded = estimates.boxes.iter().flat_map(|it| {
            it.states.iter().copied().chain(std::iter::repeat(NO_BOUNDS)).take(estimates.states)
        });
        set_bounds(padded, ends, count)
    })
}

fn set_bounds(
    bounds: impl Iterator<Item = Bounds> + Clone,
    [lower, upper]: [Out<*mut f64>; 2],
    count: Out<usize>,
) -> Fallible {
    let lower_block = Block::array(bounds.clone().map(|it| it.lower))?;
    upper.set_array(count, Block::array(bounds.map(|it| it.upper))?)?;
    lower.set_block(lower_block)
}
