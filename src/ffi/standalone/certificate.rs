//! Writing and checking certificates.

use crate::ffi::boundary::budget::paralift_budget;
use crate::ffi::model::pmc::paralift_pmc;
use crate::ffi::prelude::*;
use crate::ffi::question::property::paralift_property;
use crate::ffi::question::region::paralift_region;
use crate::ffi::session::result::{paralift_verdict, verdict_code};
use crate::ffi::session::run::paralift_session;
use crate::{CertificateCheck, Verdict, check_certificate};

/// What the check of a certificate found. It never changes.
pub struct paralift_check {
    verdict: Verdict,
    leaves: u64,
    reason: String,
}

impl From<CertificateCheck> for paralift_check {
    fn from(check: CertificateCheck) -> Self {
        match check {
            CertificateCheck::Accepted { verdict, leaves } => {
                Self { verdict, leaves, reason: String::new() }
            }
            // The reason may quote the file, which may hold anything.
            CertificateCheck::Rejected { reason, .. } => {
                Self { verdict: Verdict::Unknown, leaves: 0, reason: reason.replace('\0', "\\0") }
            }
        }
    }
}

/// Writes the evidence for the verdict to a file: all of it, or nothing. The session must verify,
/// with `paralift_options_set_certify`, and have come to holds or violated. `leaves` is as in
/// `paralift_check_leaves`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_session_write_certificate(
    session: *const paralift_session,
    path: *const c_char,
    budget: *const paralift_budget,
    leaves: *mut u64,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let (leaves, handle, path) = (out!(leaves), handle!(session), path!(path));
        let session = handle.lock()?;
        let summary =
            handle_or_default!(budget).spend(|budget| session.write_certificate(path, budget))?;
        leaves.set(summary.leaves)
    })
}

/// Checks, in exact arithmetic and without the solver, what the certificate at `path` proves of
/// `property` on `region`. A rejection is a success too: ask `paralift_check_verdict`. A failure
/// means that no check was made.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_check_certificate(
    pmc: *const paralift_pmc,
    property: *const paralift_property,
    region: *const paralift_region,
    path: *const c_char,
    budget: *const paralift_budget,
    check: *mut *mut paralift_check,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let (check, path) = (out!(check), path!(path));
        let (pmc, property, region) = (handle!(pmc), handle!(property), handle!(region).0.get());
        let found = handle_or_default!(budget)
            .spend(|budget| check_certificate(&pmc.0, &property.0, &region, path, budget))?;
        check.set_handle(found.into())
    })
}

/// Frees the result of a check.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_check_free(check: *mut paralift_check) {
    free(check)
}

/// What the certificate proves. `PARALIFT_VERDICT_UNKNOWN` means that it is rejected: it is damaged,
/// wrong, or for another question.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_check_verdict(
    check: *const paralift_check,
    verdict: *mut paralift_verdict,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(verdict).set(verdict_code(handle!(check).verdict)))
}

/// The boxes that cover the region: 1 for a witness, and 0 after a rejection.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_check_leaves(
    check: *const paralift_check,
    leaves: *mut u64,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(leaves).set(handle!(check).leaves))
}

/// The first condition that failed. Empty if the certificate is accepted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_check_reason(
    check: *const paralift_check,
    reason: *mut *mut c_char,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(reason).set_block(Block::text(&handle!(check).reason)?))
}
