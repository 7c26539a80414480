//! The calls that need no session.

mod single;

mod estimator;

mod transform;

mod certificate;
