//! Points.

use crate::error::excerpt;
use crate::ffi::boundary::number::paralift_numbers;
use crate::ffi::prelude::*;
use crate::limits::MAX_PARAMETERS;
use crate::{Error, Point};

/// An exact value for each parameter, by name. `*` stands for every parameter that is not named.
#[derive(Default)]
pub struct paralift_point(pub(in crate::ffi) Setting<Point>);

/// Makes a point without values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_point_new(
    point: *mut *mut paralift_point,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(point).set_handle(paralift_point::default()))
}

/// Reads a point such as `p=1/2, *=0.3`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_point_parse(
    text: *const c_char,
    point: *mut *mut paralift_point,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(point).set_handle(paralift_point(Setting::new(text!(text).parse()?))))
}

/// Loads a file with the text of a point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_point_load(
    path: *const c_char,
    point: *mut *mut paralift_point,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        out!(point).set_handle(paralift_point(Setting::new(Point::load(path!(path))?)))
    })
}

/// Frees a point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_point_free(point: *mut paralift_point) {
    free(point)
}

/// Sets or replaces the value of a parameter, or of `*`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_point_set(
    point: *mut paralift_point,
    name: *const c_char,
    value: *const c_char,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let (name, value) = (text!(name), number!(value));
        handle!(point).0.edit(|point| point.set(name, value))
    })
}

/// The value of a parameter: its own, or else that of `*`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_point_get(
    point: *const paralift_point,
    name: *const c_char,
    value: *mut *mut c_char,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let name = text!(name);
        let found = handle!(point).0.with(|point| point.get(name).cloned());
        let found = found.ok_or_else(|| {
            Error::invalid(format!("the point has no value for `{}`", excerpt(name)))
        })?;
        out!(value).set_block(Block::text(&found.to_string())?)
    })
}

/// The names and their values, in the order in which they were given. A witness has the model's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_point_entries(
    point: *const paralift_point,
    names: *mut *mut *mut c_char,
    values: *mut *mut *mut c_char,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let (names, values, count) = (out!(names), out!(values), out!(count));
        let point = handle!(point).0.get();
        let name_block = Block::texts(point.iter().map(|(name, _)| name))?;
        let value_block = Block::texts(point.iter().map(|(_, value)| value.to_string()))?;
        names.set_block(name_block)?;
        values.set_array(count, value_block)
    })
}

/// The point as text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_point_to_text(
    point: *const paralift_point,
    text: *mut *mut c_char,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(text).set_block(Block::text(&handle!(point).0.get().to_string())?))
}

/// Makes a point with one of `values` for each name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_point_from_numbers(
    names: *const *const c_char,
    name_count: usize,
    values: *const paralift_numbers,
    point: *mut *mut paralift_point,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let (names, values, mut new) =
            (array!(names, name_count, MAX_PARAMETERS), handle!(values), Point::new());
        values.expect("values", name_count)?;
        for at in 0..name_count {
            new.set(names.name(at)?, values.finite(at)?);
        }
        out!(point).set_handle(paralift_point(Setting::new(new)))
    })
}

/// Like `paralift_point_entries`, with the values as a list of numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_point_numbers(
    point: *const paralift_point,
    names: *mut *mut *mut c_char,
    count: *mut usize,
    values: *mut *mut paralift_numbers,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let (names, count, values, point) =
            (out!(names), out!(count), out!(values), handle!(point).0.get());
        let numbers = paralift_numbers::of(point.iter().map(|(_, value)| value))?;
        names.set_array(count, Block::texts(point.iter().map(|(name, _)| name))?)?;
        values.set_handle(numbers)
    })
}
