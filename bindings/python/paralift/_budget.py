"""Limits on a call, and how a long call stays open to Ctrl-C.

Python runs signal handlers only between its own instructions. So the library works on a thread of
its own while the caller's thread waits, and cancels that work on any exception. Where no thread can
start, the caller's thread does the work, and only the budget's limits stop it.
A call that may be shorter than the start of a thread is first tried there too, for a moment.
"""

import ctypes
import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from typing import TypeVar

from . import _abi, _ffi
from ._errors import StoppedError, wrong_type
from ._progress import Line, describe_phase

_Answer = TypeVar("_Answer")
_POLL_SECONDS = 0.02
_MOMENT = _abi.budget_new()
_abi.budget_set_time(_MOMENT, 0.01)


@dataclass(frozen=True, kw_only=True)
class Budget:
    """Limits that each call gets afresh. Only refinement heeds `regions`."""

    seconds: float | None = None
    regions: int | None = None
    """The boxes to estimate."""
    memory: int | None = None
    """Bytes for boxes and solvers, or a certificate's numbers. The model is not counted."""
    cancel: threading.Event | None = None
    """Stops the call once any thread sets it."""
    certificate_size: int | None = None
    """The bytes of a certificate that is written. `None` is 4 GiB."""
    pause: float | None = None
    """After so many seconds, a run ends with its current round of boxes. That loses no work."""


@dataclass(frozen=True)
class Activity:
    """A report while a model is loaded or transformed."""

    phase: _abi.Phase
    done: int
    """The states that the phase is done with, or 0 if it does not count them."""
    states: int
    """Those that it knows of."""
    seconds: float


def _read_activity(report: _abi.Progress) -> Activity:
    return Activity(*_abi.progress_phase(report), _abi.progress_seconds(report))


class Call:
    """One call into the library under a budget."""

    def __init__(
        self, budget: Budget | None, progress: Callable[[Activity], object] | None = None
    ) -> None:
        budget = budget or Budget()
        if not isinstance(budget, Budget):
            raise wrong_type("budget", "a Budget", budget)
        if budget.cancel is not None and not hasattr(budget.cancel, "is_set"):
            raise wrong_type("cancel", "a threading.Event", budget.cancel)
        self._cancel = budget.cancel
        self._budget = _abi.budget_new()
        if budget.seconds is not None:
            _abi.budget_set_time(self._budget, budget.seconds)
        if budget.pause is not None:
            _abi.budget_set_pause(self._budget, budget.pause)
        if budget.regions is not None:
            _abi.budget_set_regions(self._budget, budget.regions)
        if budget.memory is not None:
            _ffi.integer(budget.memory, "memory", ctypes.c_size_t)
            _abi.budget_set_memory(self._budget, budget.memory)
        if budget.certificate_size is not None:
            _ffi.integer(budget.certificate_size, "certificate_size", ctypes.c_uint64)
            _abi.budget_set_certificate_size(self._budget, budget.certificate_size)
        # What the worker wants done on the caller's thread. `None` ends the wait.
        self._errands: queue.SimpleQueue[Callable[[], object] | None] = queue.SimpleQueue()
        self._errand_done = threading.Semaphore(0)
        self._is_abandoned = self._is_alone = False
        self._line = Line.if_wanted()
        self._callback = self.reporter(progress, _read_activity, describe_phase)
        _abi.budget_set_callback(self._budget, self._callback)

    @staticmethod
    def briefly(budget: Budget | None, work: Callable[[_abi.Budget], _Answer]) -> _Answer:
        """For work that is mostly short, and that can be stopped and done again."""
        if budget is None:
            try:
                return work(_MOMENT)
            except StoppedError:
                pass
        return Call(budget).run(work)

    def reporter(
        self,
        progress: Callable[[_Answer], object] | None,
        read: Callable[[_abi.Progress], _Answer],
        describe: Callable[[_abi.Progress], str],
    ) -> _ffi.Callback | None:
        """Has the caller's thread give each report to `progress`, or else show it."""
        if progress is None:
            if not (line := self._line):
                return None
            return _ffi.Callback(lambda it: setattr(line, "text", describe(_abi.Progress(it))))
        self._line = None
        if not callable(progress):
            raise wrong_type("progress", "a function", progress)

        def hear(address: int) -> None:
            # The report lives only until this returns, so it is read here.
            report = read(_abi.Progress(address))
            self._on_caller(lambda: progress(report))

        return _ffi.Callback(hear)

    def run(self, work: Callable[[_abi.Budget], _Answer]) -> _Answer:
        """The budget also holds for the functions that `work` calls without one."""
        answer: Future[_Answer] = Future()
        worker = threading.Thread(target=self._work, args=(work, answer), daemon=True)
        try:
            self._forward_cancel()
            try:
                worker.start()
            except RuntimeError:
                self._is_alone = True
                self._work(work, answer)
            self._serve()
        except BaseException:
            self._is_abandoned = True
            _abi.budget_cancel(self._budget)
            self._errand_done.release()
            if worker.is_alive():
                worker.join()
            raise
        finally:
            if self._line:
                self._line.erase()
        return answer.result()

    def _on_caller(self, errand: Callable[[], object]) -> None:
        """From the worker: has the caller's thread do something, and waits for that."""
        if self._is_alone:
            self._run_here(errand)
        elif not self._is_abandoned:
            self._errands.put(errand)
            self._errand_done.acquire()

    def _run_here(self, errand: Callable[[], object]) -> None:
        """No exception may pass through the library, so it waits for the end of the call."""

        def fail() -> None:
            raise failure

        try:
            if not self._is_abandoned:
                errand()
            self._forward_cancel()
        except BaseException as error:
            failure, self._is_abandoned = error, True
            _abi.budget_cancel(self._budget)
            self._errands.put(fail)

    def _work(self, work: Callable[[_abi.Budget], _Answer], answer: Future[_Answer]) -> None:
        try:
            _abi.budget_bind(self._budget)
            answer.set_result(work(self._budget))
        except BaseException as error:
            answer.set_exception(error)
        if self._is_alone:
            _abi.budget_bind(_abi.budget_new())
        self._errands.put(None)

    def _serve(self) -> None:
        while True:
            try:
                errand = self._errands.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                self._forward_cancel()
                if self._line:
                    self._line.draw()
                continue
            if errand is None:
                return
            errand()
            self._forward_cancel()
            self._errand_done.release()

    def _forward_cancel(self) -> None:
        if self._cancel and self._cancel.is_set():
            _abi.budget_cancel(self._budget)
