//! DRN, Storm's explicit format: a header, then each state with its labels, rewards and edges.

mod body;
mod header;
mod lines;
mod values;
mod write;

pub(super) use body::read;

use crate::error::{Error, Result};

/// Starts a comment that lists labels which no state has. DRN itself cannot declare them.
const UNUSED_LABELS: &str = "// labels without states:";

/// Starts a comment with a property for which the model was transformed.
const PURPOSE: &str = "// transformed for:";

/// Starts a comment that lists the positions of the rewards in which those of steps are added to those
/// of states.
const ADDED_UP: &str = "// rewards of states and steps together:";

fn check_count(what: &str, count: usize, limit: usize) -> Result<()> {
    if count > limit { Err(Error::limit(format!("more than {limit} {what}"))) } else { Ok(()) }
}
