//! What a question is made of.

pub(super) mod property;

pub(super) mod region;

pub(super) mod point;

pub(super) mod options;
