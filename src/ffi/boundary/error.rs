//! What the host reads of an error, and the version.

use std::ffi::c_char;

use super::call::free;
use super::status::{PARALIFT_OK, paralift_error, paralift_status};

/// The first number of the version of this header. `paralift_version` tells that of the library.
pub const PARALIFT_VERSION_MAJOR: u32 = 0;
/// The second number.
pub const PARALIFT_VERSION_MINOR: u32 = 1;
/// The third number.
pub const PARALIFT_VERSION_PATCH: u32 = 0;

const _: () = assert!(matches!(
    (
        number(env!("CARGO_PKG_VERSION_MAJOR")),
        number(env!("CARGO_PKG_VERSION_MINOR")),
        number(env!("CARGO_PKG_VERSION_PATCH"))
    ),
    (Ok(PARALIFT_VERSION_MAJOR), Ok(PARALIFT_VERSION_MINOR), Ok(PARALIFT_VERSION_PATCH))
));

const fn number(digits: &str) -> Result<u32, std::num::ParseIntError> {
    u32::from_str_radix(digits, 10)
}

/// The version of the library, such as `0.1.0`. The text is static.
#[unsafe(no_mangle)]
pub extern "C" fn paralift_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The status that the failed call returned; `PARALIFT_OK` for null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_error_status(error: *const paralift_error) -> paralift_status {
    error.as_ref().map_or(PARALIFT_OK, |error| error.status)
}

/// The cause and the place of the failure; empty for null. The text lives as long as the error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_error_message(error: *const paralift_error) -> *const c_char {
    error.as_ref().map_or(c"", |error| &error.message).as_ptr()
}

/// Frees an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_error_free(error: *mut paralift_error) {
    free(error)
}

/// The system's `errno` behind `PARALIFT_ERROR_IO`; 0 if there is none, and for null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_error_errno(error: *const paralift_error) -> i32 {
    error.as_ref().map_or(0, |error| error.errno)
}
