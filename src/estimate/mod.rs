//! From a box of parameter values to a sound bound on the value there.
//!
//! There is one problem: rows of weights with gains, and values at the two ends. Every bound in doubles is a
//! guess `x` that passes one [check](interval_chain::check), row by row. It is always an upper
//! bound, on the *signed* value: the value for [`Sense::Upper`], and its negative for
//! [`Sense::Lower`].
//!
//! No module imports one below it.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`lanes`] | Doubles, one box in each lane of a register, and their rounding |
//! | [`chain`] | The rows and the ends. The paper's `EliminateECs` is [`chain::support`] |
//! | [`request`] | What is asked of a box, and what is found |
//! | [`substitution`] | The range of each weight on a box: the paper's `ConstructiMC` |
//! | [`linear`] | Guesses: the values and visits of an ordinary chain |
//! | [`interval_chain`] | **The check**, and policy iteration for a guess that passes it |
//! | [`second_order`] | A tighter bound: an affine guess, whose error passes the same check |
//! | [`horizon`] | Both bounds for a number of steps or a time, one layer after the other |
//! | [`long_run`] | Both bounds for an average, by the same check with a slight discount |
//! | [`closing`] | A bound where a loop closes, by elimination on exact powers of the distances to faces |
//! | [`lifting`] | Sets the problem up for a model, as a probability or as a reward |
//! | [`kernel`], [`estimator`] | Run all that on a batch of boxes. A conditional probability is a ratio of two such runs |
//! | [`half_space`] | The part of a box in which the second-order bound meets a claim, and its volume |
//! | [`formula`] | The steps and the elimination once more, recorded as a circuit over the parameters |
//! | [`evidence`] | The same solvers, for the numbers of a certificate |
//!
//! A state of an MDP with several choices is a node with a [free edge](chain::WeightId::CHOICE) to each, and
//! each choice is a node with its row. An edge of an interval chain has the range that its ends span. Then a
//! bound for all schedulers is a bound for all chains within the ranges, as ever. Where one scheduler is
//! enough, it is fixed first: at the centre in the kernel, or [before the support analysis](chain::support::Scheduler).

mod chain;
mod closing;
mod estimator;
mod evidence;
mod formula;
mod half_space;
mod horizon;
mod interval_chain;
mod kernel;
mod lanes;
mod lifting;
mod linear;
mod long_run;
mod request;
mod second_order;
mod substitution;

pub(crate) use chain::{Ends, Sense};
pub(crate) use closing::Inquiry;
pub(crate) use estimator::{Estimator, Rule, Tightness};
pub(crate) use evidence::{Centre, Form, NodeBound, ProofBox, ProofChain, Ranges};
pub(crate) use formula::record_value;
pub(crate) use half_space::{Half, Planes};
pub(crate) use interval_chain::exact::ExactBound;
pub(crate) use lanes::MAX_LANES;
pub(crate) use lifting::{Feasibility, Lifting, Setting, WellDefined, exact_sides};
pub(crate) use request::{Estimate, History, Probe, Request};
pub(crate) use second_order::least_multiplier;
