//! How a session works, and how long it may.

use std::time::Duration;

use crate::transform::BigStep;
use crate::watch::{self, CancelToken};

/// How the parameter to split is chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Splitting {
    /// The one that the estimate blames most.
    #[default]
    Estimate,
    /// Each in turn.
    RoundRobin,
}

/// Which optimum is sought.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// The least value.
    Minimize,
    /// The largest value.
    Maximize,
}

/// The method of a session. No option can make an answer wrong.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The most threads to use, the caller's included; 0, the default, is one for each core.
    /// Results do not depend on it.
    pub threads: usize,
    /// Whether to apply the big-step transformation. The default is [`BigStep::Auto`].
    pub big_step: BigStep,
    /// Use only the interval chain of the model as given: no bisimulation, no second-order bound,
    /// and big-step only if it is [`BigStep::On`]. Off by default.
    pub plain: bool,
    /// The default is [`Splitting::Estimate`].
    pub splitting: Splitting,
    /// Estimate several boxes at once with the processor's vector instructions. On by default.
    /// Results do not depend on it.
    pub vectorize: bool,
    /// Has no effect: every session can [write a certificate](super::super::Session::write_certificate).
    pub certify: bool,
    /// Fail with [`ErrorKind::Invalid`](crate::ErrorKind::Invalid) in place of an answer that has a
    /// warning, or whose model has one, or that is vacuous. Off by default.
    pub strict: bool,
    /// Let a partition prove the parts of an undecided box that lie beyond a plane, and count them in its
    /// shares. Off by default.
    pub planes: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            threads: 0,
            big_step: BigStep::Auto,
            plain: false,
            splitting: Splitting::Estimate,
            vectorize: true,
            certify: false,
            strict: false,
            planes: false,
        }
    }
}

/// The limits of one call. The default has none but the memory that the process may still take,
/// under its resource limits, in its cgroup and on the machine. Every call keeps to that.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Budget {
    /// The time that this run may take.
    pub time: Option<Duration>,
    /// After this time, a run ends with its current round of boxes. Unlike `time`, this loses no work, and each run
    /// makes some progress.
    pub pause: Option<Duration>,
    /// The boxes that this run may estimate.
    pub regions: Option<u64>,
    /// The bytes that the session's boxes and solvers may take, or the numbers of a certificate. The model is
    /// not counted.
    pub memory: Option<usize>,
    /// The bytes that a certificate may take on the disk. The default is 4 GiB.
    pub certificate_size: Option<u64>,
    /// Stops the run from another thread.
    pub cancel: CancelToken,
}

impl Budget {
    /// Runs `work` under the time and the cancel token, for the calls that take no budget of their
    /// own, such as [`PmcBuilder::build`](crate::PmcBuilder::build) or
    /// [`Pmc::write_drn`](crate::Pmc::write_drn). Those that it makes on this thread fail with
    /// [`ErrorKind::Interrupted`](crate::ErrorKind::Interrupted) once either stops them.
    pub fn apply<R>(&self, work: impl FnOnce() -> R) -> R {
        watch::under(&self.cancel, self.time, work)
    }
}
