//! Transformations.

use crate::ffi::boundary::budget::paralift_budget;
use crate::ffi::boundary::number::paralift_numbers;
use crate::ffi::model::pmc::paralift_pmc;
use crate::ffi::model::terms::PowersOut;
use crate::ffi::prelude::*;
use crate::ffi::question::options::{paralift_big_step, read_big_step};
use crate::ffi::question::property::paralift_property;
use crate::{Demand, StateId, TransformOptions, Transformation, Transformed, transform};

/// A way to rewrite a model for a property: one of `PARALIFT_TRANSFORMATION_*`. Each slices first.
pub type paralift_transformation = i32;
/// Merges the targets, merges the states that cannot reach one, and drops what is unreachable.
pub const PARALIFT_TRANSFORMATION_SLICE: paralift_transformation = 0;
/// Removes states whose rows are constant, where that adds no edges.
pub const PARALIFT_TRANSFORMATION_ELIMINATE_CONSTANTS: paralift_transformation = 1;
/// Merges strongly bisimilar states.
pub const PARALIFT_TRANSFORMATION_BISIMULATION: paralift_transformation = 2;
/// Takes shortcuts over single parameters, and groups them by common factors.
pub const PARALIFT_TRANSFORMATION_BIG_STEP: paralift_transformation = 3;
/// All of the above, as verification runs them.
pub const PARALIFT_TRANSFORMATION_REDUCE: paralift_transformation = 4;
/// Reduces without big-step, merges steps in series, and replaces parameters that then occur only
/// together by one: see `paralift_transformed_merged_parameters`.
pub const PARALIFT_TRANSFORMATION_MERGE: paralift_transformation = 5;

/// What a constraint asks of its polynomial: one of `PARALIFT_DEMAND_*`. Later versions may add some.
pub type paralift_demand = i32;
/// It is at least 0.
pub const PARALIFT_DEMAND_NON_NEGATIVE: paralift_demand = 0;
/// It is 0.
pub const PARALIFT_DEMAND_ZERO: paralift_demand = 1;
/// It is not 0.
pub const PARALIFT_DEMAND_NON_ZERO: paralift_demand = 2;

/// In a state map, a state that was removed.
pub const PARALIFT_NO_STATE: u32 = 4294967295;

/// The settings of a transformation.
#[derive(Default)]
pub struct paralift_transform_options(Setting<TransformOptions>);

/// A new model, and how it came from the old one. It never changes.
pub struct paralift_transformed(Transformed);

fn read_transformation(transformation: paralift_transformation) -> Fallible<Transformation> {
    let known = [
        (PARALIFT_TRANSFORMATION_SLICE, Transformation::Slice),
        (PARALIFT_TRANSFORMATION_ELIMINATE_CONSTANTS, Transformation::EliminateConstants),
        (PARALIFT_TRANSFORMATION_BISIMULATION, Transformation::Bisimulation),
        (PARALIFT_TRANSFORMATION_BIG_STEP, Transformation::BigStep),
        (PARALIFT_TRANSFORMATION_REDUCE, Transformation::Reduce),
        (PARALIFT_TRANSFORMATION_MERGE, Transformation::Merge),
    ];
    constant(transformation, "PARALIFT_TRANSFORMATION", &known)
}

/// Makes the default options for a transformation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_transform_options_new(
    options: *mut *mut paralift_transform_options,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(options).set_handle(paralift_transform_options::default()))
}

/// Frees options for a transformation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_transform_options_free(options: *mut paralift_transform_options) {
    free(options)
}

/// Sets whether `PARALIFT_TRANSFORMATION_REDUCE` includes big-step. The default is
/// `PARALIFT_BIG_STEP_AUTO`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_transform_options_set_big_step(
    options: *mut paralift_transform_options,
    big_step: paralift_big_step,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let big_step = read_big_step(big_step)?;
        handle!(options).0.edit(|options| options.big_step = big_step)
    })
}

/// Sets the highest degree of a shortcut, at most 10,000. The default is 32.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_transform_options_set_max_degree(
    options: *mut paralift_transform_options,
    max_degree: u32,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || handle!(options).0.edit(|options| options.max_degree = max_degree))
}

/// Sets the number of terms beyond which a shortcut is not extended. The default is 64.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_transform_options_set_max_terms(
    options: *mut paralift_transform_options,
    max_terms: usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || handle!(options).0.edit(|options| options.max_terms = max_terms))
}

/// Rewrites `pmc` into a model on which `property` has the same value at every well-defined point.
/// It has the same parameters, labels and well-defined points, and the property's reward structure
/// alone. Only `PARALIFT_TRANSFORMATION_MERGE` changes parameters.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_transform(
    pmc: *const paralift_pmc,
    property: *const paralift_property,
    transformation: paralift_transformation,
    options: *const paralift_transform_options,
    budget: *const paralift_budget,
    transformed: *mut *mut paralift_transformed,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let (transformed, pmc, property) = (out!(transformed), handle!(pmc), handle!(property));
        let transformation = read_transformation(transformation)?;
        let mut options = handle_or_default!(options).0.get();
        let result = handle_or_default!(budget).spend(|budget| {
            (options.timeout, options.cancel) = (budget.time, budget.cancel.clone());
            transform(&pmc.0, &property.0, transformation, &options)
        });
        transformed.set_handle(paralift_transformed(result?))
    })
}

/// Frees the result of a transformation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_transformed_free(transformed: *mut paralift_transformed) {
    free(transformed)
}

/// The new model, as a handle of its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_transformed_pmc(
    transformed: *const paralift_transformed,
    pmc: *mut *mut paralift_pmc,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(pmc).set_handle(paralift_pmc(handle!(transformed).0.pmc().clone())))
}

/// For each old state, the new state that has its value, or `PARALIFT_NO_STATE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_transformed_state_map(
    transformed: *const paralift_transformed,
    states: *mut *mut u32,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        out!(states).set_array(out!(count), state_block(handle!(transformed).0.state_map())?)
    })
}

/// The constraints on well-defined points that the new model keeps, but that none of its own rows
/// or rewards states. A copy made from its rows or its DRN may have more well-defined points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_transformed_lost_constraints(
    transformed: *const paralift_transformed,
    constraints: *mut *mut *mut c_char,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        out!(constraints).set_array(out!(count), Block::texts(handle!(transformed).0.lost())?)
    })
}

/// The parameters that have come in place of others, and the value of each as a polynomial in those
/// of the old model, such as `p*q`. The new model drops the constraints that single out a replaced
/// parameter. They are among the lost ones, whose polynomials are over the old parameters too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_transformed_merged_parameters(
    transformed: *const paralift_transformed,
    names: *mut *mut *mut c_char,
    definitions: *mut *mut *mut c_char,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let (names, definitions, count) = (out!(names), out!(definitions), out!(count));
        let transformed = handle!(transformed);
        let merged = transformed.0.merged_parameters();
        let texts = Block::texts(merged.iter().map(|it| &it.definition))?;
        names.set_block(Block::texts(merged.iter().map(|it| &it.name))?)?;
        definitions.set_array(count, texts)
    })
}

/// The number of states before and after.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_transformed_states(
    transformed: *const paralift_transformed,
    before: *mut usize,
    after: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let (before, after) = (out!(before), out!(after));
        let statistics = *handle!(transformed).0.statistics();
        before.set(statistics.states_before)?;
        after.set(statistics.states_after)
    })
}

/// The number of edges before and after.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_transformed_transitions(
    transformed: *const paralift_transformed,
    before: *mut usize,
    after: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let (before, after) = (out!(before), out!(after));
        let statistics = *handle!(transformed).0.statistics();
        before.set(statistics.transitions_before)?;
        after.set(statistics.transitions_after)
    })
}

/// The number of rows that big-step replaced by shortcuts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_transformed_shortcuts(
    transformed: *const paralift_transformed,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(count).set(handle!(transformed).0.statistics().shortcuts))
}

/// The number of states that big-step added for common factors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_transformed_groupings(
    transformed: *const paralift_transformed,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(count).set(handle!(transformed).0.statistics().groupings))
}

/// The time that the transformation took.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_transformed_seconds(
    transformed: *const paralift_transformed,
    seconds: *mut f64,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(seconds).set(handle!(transformed).0.statistics().seconds))
}

/// For each new state, the old state that it comes from. It has that state's value if the state map
/// leads back to it. Else big-step has split it off that state's row. Only a last state that carries
/// labels has `PARALIFT_NO_STATE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_transformed_origins(
    transformed: *const paralift_transformed,
    states: *mut *mut u32,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        out!(states).set_array(out!(count), state_block(handle!(transformed).0.origins())?)
    })
}

/// The lost constraints in the same order, as `paralift_builder_add_polynomials` takes polynomials,
/// and what is demanded of each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_transformed_lost_polynomials(
    transformed: *const paralift_transformed,
    demands: *mut *mut paralift_demand,
    count: *mut usize,
    term_starts: *mut *mut usize,
    polynomial_count: *mut usize,
    coefficients: *mut *mut paralift_numbers,
    power_starts: *mut *mut usize,
    term_count: *mut usize,
    parameters: *mut *mut u32,
    exponents: *mut *mut u32,
    power_count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let (demands, count, transformed) = (out!(demands), out!(count), handle!(transformed));
        let (starts, coefficients) =
            ((out!(term_starts), out!(polynomial_count)), out!(coefficients));
        let powers = PowersOut::new(power_starts, term_count, parameters, exponents, power_count)?;
        let lost = transformed.0.lost_polynomials().gather()?;
        let codes = Block::array(lost.iter().map(|(_, demand)| match demand {
            Demand::NonNegative => PARALIFT_DEMAND_NON_NEGATIVE,
            Demand::Zero => PARALIFT_DEMAND_ZERO,
            Demand::NonZero => PARALIFT_DEMAND_NON_ZERO,
        }))?;
        powers.set_table(lost.iter().map(|&(polynomial, _)| polynomial), starts, coefficients)?;
        demands.set_array(count, codes)
    })
}

fn state_block(states: &[Option<StateId>]) -> Fallible<Block<u32>> {
    Block::array(states.iter().map(|state| state.map_or(PARALIFT_NO_STATE, |state| state.0)))
}
