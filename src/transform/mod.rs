//! Transformations: each turns a model into a smaller or tighter one, with the same value at every
//! well-defined point.

mod algebra;
mod api;
mod big_step;
mod bisimulation;
mod chain;
mod choices;
mod eliminate;
mod export;
mod factors;
pub(crate) mod journal;
mod labels;
mod merge;
mod pipeline;
mod series;
mod slice;

pub(crate) use api::{Rewritten, rewrite};
pub use api::{TransformOptions, TransformStatistics, Transformation};
pub use merge::MergedParameter;
pub(crate) use merge::merge_in_place;
pub use pipeline::BigStep;
pub(crate) use pipeline::{Plan, Reduced, Steps, reduce, reduce_on_record};
