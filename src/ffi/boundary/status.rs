//! Statuses, and a failure on its way to the host.

use std::ffi::CString;

use crate::error::{Error, ErrorKind};

/// `PARALIFT_OK`, or one of `PARALIFT_ERROR_*`. Later versions may add errors.
pub type paralift_status = i32;
/// The call succeeded.
pub const PARALIFT_OK: paralift_status = 0;
/// A null pointer, text that is not UTF-8, or an integer that is none of its type's constants.
pub const PARALIFT_ERROR_ARGUMENT: paralift_status = 1;
/// A file could not be read or written.
pub const PARALIFT_ERROR_IO: paralift_status = 2;
/// Text does not follow its grammar.
pub const PARALIFT_ERROR_SYNTAX: paralift_status = 3;
/// The input makes no sense, such as an unknown label or an index out of range.
pub const PARALIFT_ERROR_INVALID: paralift_status = 4;
/// The input uses a feature that paralift does not have.
pub const PARALIFT_ERROR_UNSUPPORTED: paralift_status = 5;
/// The input exceeds a documented limit.
pub const PARALIFT_ERROR_LIMIT: paralift_status = 6;
/// The budget stopped a call that has no partial answer.
pub const PARALIFT_ERROR_INTERRUPTED: paralift_status = 7;
/// The session, estimator or builder is in use, by another thread or by the call of this callback.
pub const PARALIFT_ERROR_BUSY: paralift_status = 8;
/// The process may take no more memory. The call has freed what it took, and others may succeed.
pub const PARALIFT_ERROR_MEMORY: paralift_status = 9;
/// A fault in paralift. A builder, session or estimator that it struck can only be freed.
pub const PARALIFT_ERROR_INTERNAL: paralift_status = 10;

/// Why a call failed.
pub struct paralift_error {
    pub(in crate::ffi) status: paralift_status,
    pub(in crate::ffi) message: CString,
    pub(in crate::ffi) errno: i32,
}

/// A failure on its way to the boundary.
#[derive(Debug)]
pub(in crate::ffi) struct Failure {
    pub(in crate::ffi) status: paralift_status,
    message: String,
    errno: i32,
}

pub(in crate::ffi) type Fallible<T = ()> = Result<T, Failure>;

impl Failure {
    fn new(status: paralift_status, message: String) -> Self {
        Self { status, message, errno: 0 }
    }
    pub(in crate::ffi) fn argument(message: String) -> Self {
        Self::new(PARALIFT_ERROR_ARGUMENT, message)
    }

    pub(in crate::ffi) fn busy(what: &str) -> Self {
        let message =
            format!("the {what} is in use, by another thread or by this callback's own call");
        Self::new(PARALIFT_ERROR_BUSY, message)
    }

    pub(in crate::ffi) fn memory(bytes: usize) -> Self {
        Self::new(PARALIFT_ERROR_MEMORY, format!("no memory for {bytes} bytes"))
    }

    pub(in crate::ffi) fn internal(cause: &str) -> Self {
        Self::new(PARALIFT_ERROR_INTERNAL, format!("internal error: {cause}"))
    }

    /// A panic left the object half changed.
    pub(in crate::ffi) fn broken(what: &str) -> Self {
        Self::internal(&format!("an earlier one broke the {what}"))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::Io => PARALIFT_ERROR_IO,
            ErrorKind::Syntax => PARALIFT_ERROR_SYNTAX,
            ErrorKind::Invalid => PARALIFT_ERROR_INVALID,
            ErrorKind::Unsupported => PARALIFT_ERROR_UNSUPPORTED,
            ErrorKind::Limit => PARALIFT_ERROR_LIMIT,
            ErrorKind::Interrupted => PARALIFT_ERROR_INTERRUPTED,
            ErrorKind::Memory => PARALIFT_ERROR_MEMORY,
        };
        Self { status, message: error.to_string(), errno: error.errno().unwrap_or(0) }
    }
}

impl From<Failure> for paralift_error {
    fn from(Failure { status, message, errno }: Failure) -> Self {
        Self {
            status,
            errno,
            message: CString::new(message.replace('\0', "\\0")).unwrap_or_default(),
        }
    }
}
