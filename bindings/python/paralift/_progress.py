"""The line that shows the progress of a long call, in a notebook or on a terminal."""

import os
import sys
import threading
import time
from typing import Any

from . import _abi

_QUIET_SECONDS = 0.5
_PAUSE_SECONDS = 0.1
_PHASES = {
    "other": "working",
    "elimination": "eliminating states",
    "bisimulation": "merging states",
    "big_step": "taking big steps",
    "lifting": "preparing the solver",
}
_is_wanted: bool | None = None


def show_progress(wanted: bool | None = True) -> None:
    """Sets whether a long call on the main thread shows a line, unless it is given a `progress`.

    The default, `None`, shows it in notebooks and at a prompt, and not in scripts. Nothing is ever
    drawn into a pipe or a file.
    """
    global _is_wanted
    _is_wanted = wanted


def describe_phase(report: _abi.Progress) -> str:
    phase, done, states = _abi.progress_phase(report)
    if phase == "exploring":
        return f"exploring, {done} of {states} states so far"
    return _PHASES.get(phase, phase) + (f", {_percent(done / states)}" if done and states else "")


def describe_run(report: _abi.Progress) -> str:
    if not (regions := _abi.progress_regions(report)):
        return "preparing the model, and its first box"
    return describe_work(regions, sum(_abi.progress_shares(report)[:3]))


def describe_work(regions: int, settled: float) -> str:
    return f"{regions} regions, {_percent(settled)} settled"


def _percent(share: float) -> str:
    return f"{100 * share:.4g}%" if share < 0.9999 else ">99.99%"


class Line:
    """Any thread may set `text`, and the caller's thread draws it."""

    def __init__(self, notebook: Any) -> None:
        self.text = "working"
        self._notebook, self._started = notebook, time.monotonic()
        self._next = self._started + _QUIET_SECONDS
        self._display: Any = None
        self._width = 0

    @classmethod
    def if_wanted(cls) -> "Line | None":
        ipython = sys.modules.get("IPython")
        shell = ipython.get_ipython() if ipython else None
        is_wanted = bool(shell or hasattr(sys, "ps1")) if _is_wanted is None else _is_wanted
        if not is_wanted or threading.current_thread() is not threading.main_thread():
            return None
        if ipython and hasattr(shell, "kernel"):
            return cls(ipython.display)
        return cls(None) if _columns() else None

    def draw(self) -> None:
        if (now := time.monotonic()) < self._next:
            return
        self._next, line = now + _PAUSE_SECONDS, f"{now - self._started:.1f} s, {self.text}"
        if self._display:
            self._display.update({"text/plain": line}, raw=True)
        elif self._notebook:
            self._display = self._notebook.display({"text/plain": line}, raw=True, display_id=True)
        elif columns := _columns():
            self._width = min(max(self._width, len(line)), columns - 1)
            print(f"\r{line:{self._width}.{self._width}}", end="", file=sys.stderr, flush=True)

    def erase(self) -> None:
        if self._display:
            self._display.update({"text/plain": ""}, raw=True)
        elif self._width and _columns():
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)


def _columns() -> int:
    """Of standard error, and 0 unless that is a terminal."""
    try:
        return os.get_terminal_size(sys.stderr.fileno()).columns or 80
    except (AttributeError, OSError, ValueError):
        return 0
