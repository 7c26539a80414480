//! Refinement: sessions, and what they report.

pub(super) mod run;

mod progress;

pub(super) mod result;

pub(super) mod boxes;

mod checkpoint;

pub(super) mod picture;
pub(super) mod plot;
