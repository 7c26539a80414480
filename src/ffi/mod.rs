//! The C ABI. `include/paralift.h` is generated from this module; its opening comment, which is in
//! `cbindgen.toml`, is the contract with the host.
//!
//! Every function is one closure inside [`call`](boundary::call::call), and touches its pointers only through
//! the macros of [`boundary::arguments`]. All of those uses are safe for one reason, the contract: a pointer
//! is null, which is checked, or it is valid for what the function's documentation says.

#![allow(unsafe_code, unsafe_op_in_unsafe_fn, non_camel_case_types)]

// The order of the modules is that of the header.
#[macro_use]
mod boundary;

mod model;

mod question;

mod session;

mod standalone;

/// What the file of each handle needs.
mod prelude {
    pub(super) use std::ffi::c_char;
    pub(super) use std::sync::Mutex;

    pub(super) use super::boundary::arguments::{Array, Out, Setting, constant, entry};
    pub(super) use super::boundary::block::Block;
    pub(super) use super::boundary::budget::call_bound;
    pub(super) use super::boundary::call::{call, free};
    pub(super) use super::boundary::status::{Failure, Fallible, paralift_error, paralift_status};
    pub(super) use crate::watch::{self, Gather, List};
}
