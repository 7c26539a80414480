//! The way into the library and out again: panics stop here, and the floating-point environment
//! changes hands.
//!
//! Rust prints a panic from a hook before it unwinds, and there is one hook for each copy of the
//! standard library. A host that is itself Rust may share that copy. So the first call puts a
//! filter in front of the hook that it finds. The filter drops a panic only if its thread is inside
//! a call, callbacks excepted, or is one of the library's workers, whose panics are thrown again on
//! the calling thread. Every other panic reaches the host's hook as before.

use std::any::Any;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Once};

use super::arguments::Out;
use super::environment::Environment;
use super::status::{Failure, Fallible, PARALIFT_OK, paralift_error, paralift_status};

thread_local! {
    /// The host's environment, while this thread runs the library's code.
    static HOST: Cell<Option<Environment>> = const { Cell::new(None) };
static IS_IN_CALLBACK: Cell<bool> = const { Cell::new(false) };
}

/// Runs the body of a C function. `error` is null, or can be written.
pub(in crate::ffi) unsafe fn call(
    error: *mut *mut paralift_error,
    body: impl FnOnce() -> Fallible,
) -> paralift_status {
    let mut body = Some(body);
    call_once(error, &mut || body.take().map_or(Ok(()), |body| body()))
}

/// Never inlined, so that no arithmetic of `body` is moved across the change of environment.
#[inline(never)]
unsafe fn call_once(
    error: *mut *mut paralift_error,
    body: &mut dyn FnMut() -> Fallible,
) -> paralift_status {
    filter_panics();
    // A signal handler may have interrupted another call on this thread.
    let interrupted = HOST.get();
    enter();
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| {
        Environment::check_default()?;
        // A host with coroutines may leave callbacks out of order, so no call trusts the limits that
        // its thread had before.
        crate::watch::aside(std::hint::black_box(body))
    }));
    leave();
    HOST.set(interrupted);
    match outcome.unwrap_or_else(|payload| Err(panic_failure(&*payload))) {
        Ok(()) => PARALIFT_OK,
        Err(failure) => {
            let status = failure.status;
            let _ = Out::new(error, "error").and_then(|error| error.set_handle(failure.into()));
            status
        }
    }
}

/// Gives up the host's count of a handle, which is as for [`handle`](super::arguments::handle).
pub(in crate::ffi) unsafe fn free<T>(pointer: *mut T) {
    if !pointer.is_null() {
        call(std::ptr::null_mut(), || {
            Arc::decrement_strong_count(pointer);
            Ok(())
        });
    }
}

/// Runs the host's code from inside a call. What it does to the environment is the host's to keep.
#[inline(never)]
pub(in crate::ffi) fn call_host<R>(callback: impl FnOnce() -> R) -> R {
    leave();
    let was_in_callback = IS_IN_CALLBACK.replace(true);
    let result = callback();
    IS_IN_CALLBACK.set(was_in_callback);
    enter();
    result
}

pub(in crate::ffi) fn is_in_callback() -> bool {
    IS_IN_CALLBACK.get()
}

fn enter() {
    HOST.set(Some(Environment::current()));
    Environment::DEFAULT.install();
}

fn leave() {
    if let Some(host) = HOST.take() {
        host.install();
    }
}

fn filter_panics() {
    static FILTER: Once = Once::new();
    // A thread that is unwinding may not change the hook.
    if !FILTER.is_completed() && !std::thread::panicking() {
        FILTER.call_once(|| {
            let hook = panic::take_hook();
            panic::set_hook(Box::new(move |info| {
                if HOST.get().is_none() && !is_worker() {
                    hook(info);
                }
            }));
        });
    }
}

/// Workers are named `paralift-0`, `paralift-1` and so on.
fn is_worker() -> bool {
    let thread = std::thread::current();
    let number = thread.name().and_then(|name| name.strip_prefix("paralift-"));
    number.is_some_and(|number| number.parse::<usize>().is_ok())
}

fn panic_failure(payload: &(dyn Any + Send)) -> Failure {
    let formatted = payload.downcast_ref::<String>().map(String::as_str);
    let message = formatted.or_else(|| payload.downcast_ref::<&str>().copied());
    Failure::internal(message.unwrap_or("a panic without a message"))
}

#[cfg(test)]
mod tests {
    use std::ffi::CStr;
    use std::process::Command;

    use super::super::error::*;
    use super::super::status::*;
    use super::*;

    fn message_of(body: impl FnOnce() -> Fallible) -> String {
        let mut error = std::ptr::null_mut();
        // SAFETY: `error` can be written, and is freed after its last use.
        unsafe {
            assert_eq!(call(&raw mut error, body), PARALIFT_ERROR_INTERNAL);
            let message = CStr::from_ptr(paralift_error_message(error)).to_str().unwrap().into();
            paralift_error_free(error);
            message
        }
    }

    #[test]
    fn a_panic_keeps_its_message() {
        assert_eq!(message_of(|| panic!("ours")), "internal error: ours");
        let on_a_worker = || {
            let pool = rayon::ThreadPoolBuilder::new().thread_name(|at| format!("paralift-{at}"));
            pool.build().unwrap().install(|| panic!("ours, on worker {}", std::hint::black_box(1)))
        };
        assert_eq!(message_of(on_a_worker), "internal error: ours, on worker 1");
        assert!(panic::catch_unwind(|| panic!("the host's")).is_err());
    }

    #[test]
    fn a_call_from_a_signal_handler_leaves_the_interrupted_one_whole() {
        let message = message_of(|| {
            assert_eq!(message_of(|| panic!("inner")), "internal error: inner");
            panic!("host kept: {}", HOST.get().is_some())
        });
        assert_eq!(message, "internal error: host kept: true");
    }

    #[test]
    fn only_the_hosts_panics_are_printed() {
        let mut test = Command::new(std::env::current_exe().unwrap());
        let output = test.args(["--nocapture", "a_panic_keeps_its_message"]).output().unwrap();
        let printed = String::from_utf8(output.stderr).unwrap();
        assert!(
            printed.contains("the host's") && printed.matches("panicked at").count() == 1,
            "{printed}"
        );
    }
}
