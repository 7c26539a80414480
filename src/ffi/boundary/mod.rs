//! What every function passes through: checked pointers, statuses, panics, budgets.

#[macro_use]
pub(super) mod arguments;

pub(super) mod call;

mod environment;

pub(super) mod status;

mod error;

pub(super) mod block;

pub(super) mod number;

pub(super) mod budget;
