//! Writing and checking certificates.

use crate::ffi::boundary::budget::paralift_budget;
use crate::ffi::model::pmc::paralift_pmc;
use crate::ffi::prelude::*;
use crate::ffi::question::point::paralift_point;
use crate::ffi::question::property::paralift_property;
use crate::ffi::question::region::paralift_region;
use crate::ffi::session::boxes::paralift_boxes;
use crate::ffi::session::result::{
    paralift_verdict, verdict_code, write_bounds, write_point, write_shares,
};
use crate::ffi::session::run::paralift_session;
use crate::refine::BoxList;
use crate::{CertificateCheck, Direction, Shares, Verdict, check_certificate};

/// What a certificate proves: one of `PARALIFT_PROOF_*`. Later versions may add kinds.
pub type paralift_proof = i32;
/// Nothing: it is damaged, wrong, or for another question.
pub const PARALIFT_PROOF_REJECTED: paralift_proof = 0;
/// That the property holds, or that it is violated.
pub const PARALIFT_PROOF_VERDICT: paralift_proof = 1;
/// Bounds on the least value.
pub const PARALIFT_PROOF_MINIMUM: paralift_proof = 2;
/// Bounds on the largest value.
pub const PARALIFT_PROOF_MAXIMUM: paralift_proof = 3;
/// The labels of boxes.
pub const PARALIFT_PROOF_PARTITION: paralift_proof = 4;

/// What the check of a certificate found. It never changes.
pub struct paralift_check(CertificateCheck);

/// Writes the evidence for what the session has found to a file: all of it, or nothing. That is a verdict of
/// holds or violated, the bounds on an optimum with its witness, or the labelled boxes. After a failure the
/// session still has its result. `leaves` is as in `paralift_check_leaves`.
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
/// `property` on `region`. A rejection is a success too: ask `paralift_check_proof`. A failure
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
        check.set_handle(paralift_check(found))
    })
}

/// Frees the result of a check.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_check_free(check: *mut paralift_check) {
    free(check)
}

/// The verdict that the certificate proves. It is `PARALIFT_VERDICT_UNKNOWN` if it is rejected, or proves
/// something else.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_check_verdict(
    check: *const paralift_check,
    verdict: *mut paralift_verdict,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        out!(verdict).set(verdict_code(match handle!(check).0 {
            CertificateCheck::Accepted { verdict, .. } => verdict,
            _ => Verdict::Unknown,
        }))
    })
}

/// The parts into which the proof divides the region: 1 for a witness, and 0 after a rejection.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_check_leaves(
    check: *const paralift_check,
    leaves: *mut u64,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        out!(leaves).set(match handle!(check).0 {
            CertificateCheck::Accepted { leaves, .. }
            | CertificateCheck::Optimum { leaves, .. }
            | CertificateCheck::Partition { leaves, .. } => leaves,
            CertificateCheck::Rejected { .. } => 0,
        })
    })
}

/// The first condition that failed. Empty if the certificate is accepted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_check_reason(
    check: *const paralift_check,
    reason: *mut *mut c_char,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        // The reason may quote the file, which may hold anything.
        let text = match &handle!(check).0 {
            CertificateCheck::Rejected { reason, .. } => reason.replace('\0', "\\0"),
            _ => String::new(),
        };
        out!(reason).set_block(Block::text(&text)?)
    })
}

/// The kind of thing that the certificate proves.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_check_proof(
    check: *const paralift_check,
    proof: *mut paralift_proof,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        out!(proof).set(match handle!(check).0 {
            CertificateCheck::Rejected { .. } => PARALIFT_PROOF_REJECTED,
            CertificateCheck::Accepted { .. } => PARALIFT_PROOF_VERDICT,
            CertificateCheck::Optimum { direction: Direction::Minimize, .. } => {
                PARALIFT_PROOF_MINIMUM
            }
            CertificateCheck::Optimum { .. } => PARALIFT_PROOF_MAXIMUM,
            CertificateCheck::Partition { .. } => PARALIFT_PROOF_PARTITION,
        })
    })
}

/// The proved bounds on an optimum. There are none if no point is well-defined, or the certificate proves
/// something else; both ends are NaN then.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_check_bounds(
    check: *const paralift_check,
    has_bounds: *mut bool,
    lower: *mut f64,
    upper: *mut f64,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        write_bounds(has_bounds, lower, upper, || match handle!(check).0 {
            CertificateCheck::Optimum { bounds, .. } => Ok(bounds),
            _ => Ok(None),
        })
    })
}

/// A well-defined point whose value lies within the bounds on an optimum, or null if there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_check_witness(
    check: *const paralift_check,
    witness: *mut *mut paralift_point,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || match &handle!(check).0 {
        CertificateCheck::Optimum { witness: point, .. } => write_point(out!(witness), point),
        _ => write_point(out!(witness), &None),
    })
}

/// The shares of the region's volume whose labels are proved. Unless the certificate is of a partition, all
/// is unknown.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_check_shares(
    check: *const paralift_check,
    holds: *mut f64,
    violated: *mut f64,
    ill_defined: *mut f64,
    unknown: *mut f64,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let shares = match handle!(check).0 {
            CertificateCheck::Partition { shares, .. } => shares,
            _ => Shares { unknown: 1.0, ..Shares::default() },
        };
        write_shares(holds, violated, ill_defined, unknown, shares)
    })
}

/// The boxes whose labels are proved. Unless the certificate is of a partition, there are none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_check_boxes(
    check: *const paralift_check,
    boxes: *mut *mut paralift_boxes,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let list = match &handle!(check).0 {
            CertificateCheck::Partition { boxes, .. } => BoxList::of(boxes)?,
            _ => BoxList::default(),
        };
        out!(boxes).set_handle(paralift_boxes(list))
    })
}
