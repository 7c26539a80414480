//! The limits on the size of a model, which every reader keeps to.

use crate::error::{Error, Result};
use crate::limits::{DEFAULT_MAX_STATES, MAX_SIZE_PER_STATE};

pub(super) struct SizeLimits {
    pub(super) max_states: usize,
    /// The states to explore beyond those that the properties need.
    pub(super) states_beyond: usize,
}

impl SizeLimits {
    pub(super) fn new(max_states: usize, states_beyond: usize) -> Self {
        Self { max_states: max_states.min(1 << 30), states_beyond }
    }

    #[inline]
    pub(super) fn check_states(&self, count: usize) -> Result<()> {
        if count > self.max_states {
            let cause = format!("the model has more than the limit of {} states", self.max_states);
            return Err(Error::limit(cause));
        }
        Ok(())
    }

    /// Bounds what can grow faster than the states do, such as transitions.
    #[inline]
    pub(super) fn check_size(&self, what: &str, count: usize) -> Result<()> {
        let limit = self.max_states.max(DEFAULT_MAX_STATES).saturating_mul(MAX_SIZE_PER_STATE);
        if count > limit {
            return Err(Error::limit(format!(
                "the model has more than the limit of {limit} {what}"
            )));
        }
        Ok(())
    }
}
