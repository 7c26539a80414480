//! Region refinement: estimate a box, and split it if that settles nothing. **The paper's
//! Algorithm 1 is [`algorithm`].** No module imports one below it.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`outcome`] | What users are told |
//! | [`question`] | The model, the property and the region; the method; which points are well-defined |
//! | [`frontier`] | The queue of open boxes, and the account of the settled ones |
//! | [`decide`] | From the estimate of a box to what becomes of it, on all threads |
//! | [`witness`] | The search for a point that violates a bound, or attains an optimum |
//! | [`goal`] | Verifying, optimizing and partitioning: what each claims, and when it is done |
//! | [`obstacle`] | Where and why there is no answer |
//! | [`run`] | The budget and the progress reports of one run |
//! | [`parts`] | What the loop works with, for each property of a question |
//! | [`algorithm`] | The loop |
//! | [`session`] | The public calls |
//! | [`checkpoint`] | A session's work as bytes: saving, dividing and merging it |
//! | [`sweep`](mod@sweep) | The estimate of many points |
//! | [`estimator`] | The estimate alone, for a host's own loop |
//! | [`certify`] | Writing and checking certificates |

mod algorithm;
mod certify;
mod checkpoint;
mod decide;
mod estimator;
mod frontier;
mod goal;
mod obstacle;
mod outcome;
mod parts;
mod question;
mod run;
mod session;
mod sweep;
mod witness;

pub use certify::{CertificateCheck, CertificateSummary, check_certificate};
pub use estimator::{BoxEstimate, EstimateOptions, Estimator, Side};
pub use outcome::{
    Bounds, Cause, Evaluation, HalfSpace, Label, LabelledBox, Obstacle, Outcome, Progress, Review,
    Shares, Stop, Verdict,
};
pub use question::options::{Budget, Direction, Options, Splitting};
pub(crate) use question::review::refuse_warnings;
pub(crate) use session::{BoxList, PartitionView};
pub use session::{
    Decision, Scheduler, Session, bounds, enclose, enclose_states, evaluate, evaluate_states,
    review, scheduler,
};
pub use sweep::{PointStatus, Sweep, sweep};
