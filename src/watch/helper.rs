//! A second thread for a moment, where one piece of work has two independent parts.
//!
//! Both parts do the same with or without it, so no result depends on the number of threads.

use std::cell::Cell;
use std::num::NonZero;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, Builder};
use std::time::Duration;

use super::{affordable_threads, check, with_limits};
use crate::error::Result;

/// How often a thread that waits for others looks at the clock.
pub(crate) const GLANCE: Duration = Duration::from_millis(10);
/// Less work than this, in simple operations, is done before a new thread has started.
const WORTH_A_THREAD: usize = 30_000;

thread_local! {
    /// The most threads that the current work may use; 0 is one for each core.
    static THREADS: Cell<usize> = const { Cell::new(1) };
}

/// Lets `work` use so many threads, this one included. Other work has only its own.
pub(crate) fn with_threads<R>(threads: usize, work: impl FnOnce() -> R) -> R {
    struct Restore(usize);
    impl Drop for Restore {
        fn drop(&mut self) {
            THREADS.set(self.0);
        }
    }
    let _outer = Restore(THREADS.replace(threads));
    work()
}

/// Whether [`join`] would start a thread for so much work.
pub(crate) fn has_helper(work: usize) -> bool {
    if work >= WORTH_A_THREAD && THREADS.get() == 0 {
        THREADS.set(thread::available_parallelism().map_or(1, NonZero::get));
    }
    work >= WORTH_A_THREAD && THREADS.get() > 1 && affordable_threads() > 0
}

/// Runs both, also if one fails. `other` takes about so much `work`, and may get a thread.
pub(crate) fn join<A, B: Send>(
    work: usize,
    own: impl FnOnce() -> A,
    other: impl FnOnce() -> Result<B> + Send,
) -> (A, Result<B>) {
    if !has_helper(work) {
        return (own(), other());
    }
    let other = Mutex::new(Some(other));
    let run_other = || other.lock().unwrap_or_else(PoisonError::into_inner).take().map(|it| it());
    with_limits(|limits| {
        thread::scope(|scope| {
            let (sender, ended) = mpsc::channel::<()>();
            let helper =
                Builder::new().name("paralift-helper".into()).spawn_scoped(scope, move || {
                    let _until_the_end = sender;
                    limits.apply(run_other)
                });
            let first = with_threads(1, own);
            // A check passes on the reports of progress. What makes it fail stops the helper too.
            while ended.recv_timeout(GLANCE) == Err(RecvTimeoutError::Timeout) {
                _ = check();
            }
            let joined = helper
                .ok()
                .map(|it| it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            // Where the system refuses a thread, the work is still there.
            let second = joined.flatten().or_else(run_other);
            (
                first,
                second.unwrap_or_else(|| unreachable!("one of the two threads has taken the work")),
            )
        })
    })
}
