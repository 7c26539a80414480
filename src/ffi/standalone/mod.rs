//! The calls that need no session.

mod single;

mod scheduler;

mod estimator;

mod transform;

mod certificate;
