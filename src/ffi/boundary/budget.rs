//! Budgets, and how a cancel finds the calls that it stops.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering, fence};
use std::sync::{Arc, PoisonError};
use std::time::Duration;

use crate::ffi::prelude::*;
use crate::{Activity, Budget, CancelToken, Error, with_progress};

/// Limits that each call gets afresh, and a way to cancel calls. Runs of a session heed all
/// limits; other calls heed the time and the cancel. With or without a budget, a call keeps to the
/// memory that the process may still take.
#[derive(Default)]
pub struct paralift_budget {
    limits: Setting<Budget>,
    pub(in crate::ffi) listener: Setting<Option<Listener>>,
    is_cancelled: AtomicBool,
    /// Each running call has a token of its own, so that a session can be cancelled alone.
    calls: Mutex<Vec<Arc<CancelToken>>>,
}

type Listener = Arc<dyn Fn(&Activity) -> ControlFlow<()> + Send + Sync>;

impl paralift_budget {
    /// Runs `work` under these limits. Cancelling this budget meanwhile cancels `token`.
    pub(in crate::ffi) fn spend_with<R>(
        &self,
        token: CancelToken,
        work: impl FnOnce(&Budget) -> R,
    ) -> R {
        let budget = Budget { cancel: token.clone(), ..self.limits.get() };
        let token = Arc::new(token);
        self.edit_calls(|calls| calls.push(Arc::clone(&token)));
        let _enlisted = Enlisted { budget: self, token };
        match self.listener.get() {
            Some(listener) => with_progress(&*listener, || work(&budget)),
            None => work(&budget),
        }
    }

    pub(in crate::ffi) fn spend<R>(&self, work: impl FnOnce(&Budget) -> R) -> R {
        self.spend_with(CancelToken::new(), work)
    }

    fn edit_calls(&self, edit: impl FnOnce(&mut Vec<Arc<CancelToken>>)) {
        edit(&mut self.calls.lock().unwrap_or_else(PoisonError::into_inner));
        self.spread_cancel();
    }

    /// Never waits, since a signal handler may have interrupted the holder of the lock. That
    /// holder either spreads the cancel now, or comes here once it lets go.
    fn spread_cancel(&self) {
        fence(Ordering::SeqCst);
        if self.is_cancelled.load(Ordering::SeqCst)
            && let Ok(calls) = self.calls.try_lock()
        {
            calls.iter().for_each(|token| token.cancel());
        }
    }
}

thread_local! {
    static BOUND: RefCell<Option<Arc<paralift_budget>>> = const { RefCell::new(None) };
}

/// [`call`], for a function that can take long and has no budget among its arguments.
pub(in crate::ffi) unsafe fn call_bound(
    error: *mut *mut paralift_error,
    body: impl FnOnce() -> Fallible,
) -> paralift_status {
    call(error, || match BOUND.try_with(|bound| bound.borrow().clone()) {
        Ok(Some(budget)) => budget.spend(|budget| budget.apply(body)),
        _ => Budget::default().apply(body),
    })
}

/// Takes a call off its budget's list, also after a panic.
struct Enlisted<'a> {
    budget: &'a paralift_budget,
    token: Arc<CancelToken>,
}

impl Drop for Enlisted<'_> {
    fn drop(&mut self) {
        self.budget.edit_calls(|calls| calls.retain(|other| !Arc::ptr_eq(other, &self.token)));
    }
}

/// Makes a budget without limits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_budget_new(
    budget: *mut *mut paralift_budget,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(budget).set_handle(paralift_budget::default()))
}

/// Frees a budget.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_budget_free(budget: *mut paralift_budget) {
    free(budget)
}

/// Limits the time of a call. `INFINITY` lifts the limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_budget_set_time(
    budget: *mut paralift_budget,
    seconds: f64,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let time = duration(seconds)?;
        handle!(budget).limits.edit(|limits| limits.time = time)
    })
}

/// After this time, a run ends with its current round of boxes, and with `PARALIFT_STOP_TIME`. Unlike the limit on the
/// time, this loses no work, and each run makes some progress. `INFINITY` lifts it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_budget_set_pause(
    budget: *mut paralift_budget,
    seconds: f64,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let pause = duration(seconds)?;
        handle!(budget).limits.edit(|limits| limits.pause = pause)
    })
}

/// `None` for ever.
pub(in crate::ffi) fn duration(seconds: f64) -> Fallible<Option<Duration>> {
    if seconds.is_nan() || seconds < 0.0 {
        return Err(Error::invalid(format!("{seconds} seconds is no time limit")).into());
    }
    Ok(Duration::try_from_secs_f64(seconds.abs()).ok())
}

/// Limits the boxes that a run estimates. `UINT64_MAX` lifts the limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_budget_set_regions(
    budget: *mut paralift_budget,
    regions: u64,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || handle!(budget).limits.edit(|limits| limits.regions = Some(regions)))
}

/// Limits the memory of a session's boxes and solvers, or of the numbers of a certificate; the model is
/// not counted. `SIZE_MAX` lifts the limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_budget_set_memory(
    budget: *mut paralift_budget,
    bytes: usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || handle!(budget).limits.edit(|limits| limits.memory = Some(bytes)))
}

/// Limits the size of a certificate that is written. The default is 4 GiB, and `UINT64_MAX` lifts the limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_budget_set_certificate_size(
    budget: *mut paralift_budget,
    bytes: u64,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || handle!(budget).limits.edit(|limits| limits.certificate_size = Some(bytes)))
}

/// Stops every call that uses this budget, now or later, until `paralift_budget_reset`. Sessions
/// keep their work, and go on under another budget. Does not wait.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_budget_cancel(
    budget: *mut paralift_budget,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let budget = handle!(budget);
        budget.is_cancelled.store(true, Ordering::SeqCst);
        budget.spread_cancel();
        Ok(())
    })
}

/// Gives a budget to this thread's calls that take none as an argument: building a model, copying
/// it out, writing a file, making a session. They fail with `PARALIFT_ERROR_INTERRUPTED` once it
/// stops them. It takes the place of an earlier one, and lives until then; null gives none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_budget_bind(
    budget: *const paralift_budget,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let budget = if budget.is_null() { None } else { Some(handle!(budget)) };
        // A thread that is ending has lost its variables.
        let _ = BOUND.try_with(|bound| bound.replace(budget));
        Ok(())
    })
}

/// Withdraws a cancel for the calls to come. The limits stay.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_budget_reset(
    budget: *mut paralift_budget,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        handle!(budget).is_cancelled.store(false, Ordering::SeqCst);
        Ok(())
    })
}
