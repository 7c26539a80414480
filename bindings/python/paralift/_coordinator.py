"""Deals the open boxes of a session out to workers, in shares that come back after a short time.

What a share has left open is dealt out again. So a hard one gets divided, and a lost one costs
little.
"""

import math
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, replace
from typing import Protocol

from . import _abi
from ._budget import Budget, Call
from ._errors import FileError, InputError
from ._progress import Line, describe_work
from ._results import Progress, Result
from ._session import Listener, Session

# A question that takes less needs no workers.
_ALONE_SECONDS = 0.1
# A share works for this part of the time so far, within these seconds. That much may be wasted.
_SLICE_PART, _SLICE_SECONDS = 1 / 25, (0.05, 10.0)
_REPORT_SECONDS, _SAVE_SECONDS = 0.1, 10.0
# Beyond the time limit, the shares get so long to come back.
_GRACE_SECONDS = 1.0
# Dask warns of a task with more than 10 MB.
_SHARE_BYTES = 8_000_000
# Of a worker's memory, a share takes this part at first. Its boxes are larger there, and multiply.
_MEMORY_PART = 1 / 16
# A save that fails, or a warning in strict mode, counts only if the last run has it too.
_PASSING = (FileError, InputError)


@dataclass(frozen=True)
class Report:
    """What has become of a share."""

    work: bytes
    stop: _abi.Stop
    regions: int
    seconds: float
    allowed_regions: int


class Workers(Protocol):
    def now(self) -> float: ...

    def slots(self) -> int:
        """The shares that can be worked on at once."""

    def submit(self, share: bytes, budget: Budget) -> None:
        """Has some worker call `work_on`."""

    def collect(self, seconds: float) -> Report | None:
        """Waits so long at most for one."""


def work_on(session: Session, share: bytes, budget: Budget) -> Report:
    session.restore(share)
    started = time.monotonic()
    result = session._run(Call(budget), None)
    seconds = time.monotonic() - started
    return Report(session.save(), result.stop, result.regions, seconds, budget.regions or 0)


class Coordinator:
    def __init__(self, session: Session, budget: Budget, progress: Listener | None) -> None:
        self._session, self._budget, self._listener = session, budget, progress
        self._line = None if progress else Line.if_wanted()
        self._progress = session.progress()
        self._last_region = self._progress.regions + _or_infinity(budget.regions)
        self._busy, self._promised_regions = 0, 0
        self._regions_per_second = math.inf
        self._stop: _abi.Stop | None = None
        self._next_report, self._next_save = 0.0, _SAVE_SECONDS

    def run(self, hire: Callable[[], AbstractContextManager[Workers]]) -> Result:
        started, session = time.monotonic(), self._session
        session.recall()
        if self._listener and len(self._progress.new_boxes):
            self._listener(self._progress)
        pause = min(_ALONE_SECONDS, _or_infinity(self._budget.pause))
        with suppress(*_PASSING):
            result = session._run(Call(replace(self._budget, pause=pause)), self._listener)
            is_late = time.monotonic() - started >= self._time_limit()
            if result.stop not in ("time", "memory") or is_late:
                return result
        try:
            with hire() as workers:
                self._workers, self._origin = workers, workers.now() - (time.monotonic() - started)
                self._deal_and_merge()
                seconds = self._seconds()
        finally:
            if self._line:
                self._line.erase()
            result = self._settle()
        self._tell(seconds)
        stop = result.stop if session.is_finished else self._stop or "regions"
        return replace(result, stop=stop, seconds=seconds)

    def _deal_and_merge(self) -> None:
        self._tell(self._seconds())
        while not self._session.is_finished and not self._is_out_of_time():
            self._deal()
            if not self._busy:
                return
            if report := self._workers.collect(_REPORT_SECONDS):
                self._merge(report)
            self._look_around()

    def _time_limit(self) -> float:
        return min(_or_infinity(self._budget.seconds), _or_infinity(self._budget.pause))

    def _seconds(self) -> float:
        return self._workers.now() - self._origin

    def _is_out_of_time(self) -> bool:
        """Once the time is up, nothing more is dealt out. After the grace, nothing is awaited."""
        if self._budget.cancel and self._budget.cancel.is_set():
            self._stop = "cancelled"
            return True
        if self._seconds() >= self._time_limit():
            self._stop = self._stop or "time"
        end = _or_infinity(self._budget.seconds) + _GRACE_SECONDS
        return self._seconds() >= end or bool(self._stop and not self._workers.slots())

    def _deal(self) -> None:
        while not self._stop and (idle := max(1, self._workers.slots()) - self._busy) > 0:
            left = self._last_region - self._progress.regions - self._promised_regions
            if left <= 0:
                return
            now, (least, most) = self._seconds(), _SLICE_SECONDS
            pause = min(max(least, _SLICE_PART * now), most, max(0, self._time_limit() - now))
            # Boxes that a worker would not get to just travel there and back.
            box_bytes = 32 + 16 * len(self._session._parameters)
            room = min(_SHARE_BYTES, _MEMORY_PART * _or_infinity(self._budget.memory))
            enough = 1 + min(self._regions_per_second * pause / 2, room / box_bytes)
            fraction = min(1 / (idle + 1), enough / max(1, self._progress.pending))
            if not (share := self._session.split(fraction)):
                return
            regions = math.ceil(left / idle) if left < math.inf else None
            seconds = None if self._budget.seconds is None else max(0, self._budget.seconds - now)
            budget = Budget(
                seconds=seconds, pause=pause, regions=regions, memory=self._budget.memory
            )
            self._workers.submit(share, budget)
            self._busy, self._promised_regions = (
                self._busy + 1,
                self._promised_regions + (regions or 0),
            )

    def _merge(self, report: Report) -> None:
        self._session.merge(report.work)
        self._busy -= 1
        self._promised_regions -= report.allowed_regions
        self._progress = replace(self._progress, regions=self._progress.regions + report.regions)
        if report.stop == "time" and report.regions:
            self._regions_per_second = report.regions / report.seconds
        elif report.stop == "memory":
            self._stop = "memory"

    def _look_around(self) -> None:
        """Each of the two takes a tenth of the time at most."""
        if (now := self._seconds()) >= self._next_report:
            self._tell(now)
            self._next_report = now + max(_REPORT_SECONDS, 10 * (self._seconds() - now))
        if (now := self._seconds()) >= self._next_save:
            self._tell(now)
            with suppress(*_PASSING):
                self._settle()
            self._next_save = now + max(_SAVE_SECONDS, 10 * (self._seconds() - now))

    def _tell(self, seconds: float) -> None:
        self._progress = progress = replace(self._session.progress(), seconds=seconds)
        if self._listener:
            self._listener(progress)
        elif self._line and self._busy:
            settled = 1 - progress.shares.unknown
            self._line.text = f"{describe_work(progress.regions, settled)}, {self._busy} workers"
            self._line.draw()

    def _settle(self) -> Result:
        """A run without boxes examines the points that wait, and saves the checkpoint."""
        return self._session._run(Call(Budget(regions=0)), self._hear_boxes)

    def _hear_boxes(self, progress: Progress) -> None:
        if self._listener and len(progress.new_boxes):
            self._listener(replace(progress, seconds=self._progress.seconds))


def _or_infinity(limit: float | None) -> float:
    return math.inf if limit is None else limit
