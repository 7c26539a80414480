"""An exception for each status of the C interface that a caller can act on, and warnings."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._results import Result


class ModelWarning(UserWarning):
    """Something about a model or a question that could make a true answer mislead."""


def warn(messages: Iterable[str]) -> None:
    """Raises each message as a warning, at the caller's line."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, ModelWarning, stacklevel=level)


def wrong_type(name: str, wanted: str, value: object) -> TypeError:
    return TypeError(f"`{name}` must be {wanted}, not {type(value).__name__}")


class Error(Exception):
    """Any failure that the library reports. The message names the cause and the place."""

    result: "Result | None" = None
    """The answer, if only its certificate has failed."""


class FileError(Error, OSError):
    """A file could not be read or written. `errno` is the system's, if it gave one."""

    def __reduce__(self) -> tuple[type["FileError"], tuple[object, ...], dict[str, object]]:
        return type(self), self.args, {**vars(self), "errno": self.errno}


class InputError(Error, ValueError):
    """The input makes no sense, such as an unknown label."""


class ParseError(InputError):
    """Text does not follow its grammar."""


class UnsupportedError(InputError):
    """The input uses a feature that paralift does not have."""


class LimitError(InputError):
    """The input exceeds a documented limit."""


class StoppedError(Error):
    """The budget stopped a call that has no partial answer."""


class BusyError(Error):
    """The session or estimator is in use, by another thread or by the run that reports."""


BY_STATUS: dict[str, type[Exception]] = {
    "argument": InputError,
    "io": FileError,
    "syntax": ParseError,
    "invalid": InputError,
    "unsupported": UnsupportedError,
    "limit": LimitError,
    "interrupted": StoppedError,
    "busy": BusyError,
    "memory": MemoryError,
}
