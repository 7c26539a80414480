//! Random models and an exact oracle, shared by the test crates.
//!
//! ```ignore
//! let case = Case::random(seed);
//! let pmc = case.model.build();
//! for point in &case.points {
//!     if let Some(expected) = case.model.value_at(point) { /* compare with the library */ }
//! }
//! ```

// Each test crate uses its own part.
#![allow(dead_code, unused_imports)]

mod choices;
mod coins;
mod exponential;
mod generator;
mod groups;
mod kinds;
mod oracle;
mod poly;
mod rng;
mod sketch;

pub use choices::Freedom;
pub use coins::{Coins, Extreme};
pub use generator::{Case, Range, Shape};
pub use kinds::Kind;
pub use oracle::{Model, Value};
pub use poly::{Poly, Q, from_library, q, to_library};
pub use rng::Rng;
pub use sketch::{poly, sketch};
