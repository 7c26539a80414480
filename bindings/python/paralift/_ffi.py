"""The library, and how values cross to it and back.

ctypes releases the interpreter lock during each call. It would cut integers and texts short, and
pass any pointer for any other, so each argument is checked here.
"""

import ctypes
import operator
import os
import sys
from array import array
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any, ClassVar, NoReturn, SupportsFloat, SupportsIndex

from ._errors import BY_STATUS, Error, FileError, InputError, wrong_type

FilePath = str | os.PathLike[str]

_SUFFIX = {"darwin": ".dylib", "win32": ".dll"}.get(sys.platform, ".so")
_library = ctypes.CDLL(str(Path(__file__).with_name("libparalift" + _SUFFIX)))
_library.paralift_version.restype = ctypes.c_char_p
_library.paralift_error_message.restype = ctypes.c_char_p

VERSION: str = _library.paralift_version().decode()
# The names of the statuses. The generated module fills this in.
STATUS: dict[int, str] = {}


def destructor(name: str) -> Any:
    function = _library[name]
    function.restype = None
    return function


class Handle(ctypes.c_void_p):
    """A pointer that owns what the library writes into it, from the moment that it is written."""

    free: ClassVar[Any] = None

    def __del__(self) -> None:
        if self.value and self.free:
            self.free(self)
            self.value = None

    def __reduce_ex__(self, protocol: object) -> NoReturn:
        """A copy of the pointer would be freed twice, and means nothing in another process."""
        raise TypeError(f"a paralift {type(self).__name__} cannot be copied or pickled")


class Block(Handle):
    """A text or an array."""

    free = destructor("paralift_free")

    def text(self) -> str:
        return ctypes.string_at(self).decode()

    def content(self, count: int) -> bytes:
        return (ctypes.c_char * count).from_address(self.value or 0).raw

    def texts(self, count: int) -> list[str]:
        entries: Any = (ctypes.c_char_p * count).from_address(self.value or 0)
        return [entry.decode() for entry in entries[:]]

    def numbers(self, kind: Any, count: int) -> "array[Any]":
        return array(kind._type_.replace("?", "B"), self.content(count * ctypes.sizeof(kind)))


class Callback:
    """Gives the address of each report to `hear`, which must not raise, while this object lives."""

    _TYPE = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p, ctypes.c_void_p)

    def __init__(self, hear: Callable[[int], object]) -> None:
        def report(address: int, _: object) -> int:
            hear(address)
            return 0

        self._as_parameter_ = self._TYPE(report)


class _Failure(Handle):
    free = destructor("paralift_error_free")


def call(name: str, *arguments: object) -> None:
    failure = _Failure()
    if status := getattr(_library, name)(*arguments, ctypes.byref(failure)):
        message = _library.paralift_error_message(failure).decode()
        error = BY_STATUS.get(STATUS.get(status, ""), Error)(message)
        if isinstance(error, FileError):
            error.errno = _library.paralift_error_errno(failure) or None
        raise error


def handle(value: Handle, kind: type[Handle]) -> Handle:
    if not isinstance(value, kind):
        raise TypeError(f"expected {kind.__name__}, not {type(value).__name__}")
    return value


def choice(value: str, name: str, names: Mapping[int, str]) -> ctypes.c_int32:
    text(value, name)
    for constant, known in names.items():
        if known == value:
            return ctypes.c_int32(constant)
    raise InputError(f"`{name}`: {value!r} is none of {', '.join(map(repr, names.values()))}")


def text(value: str, name: str) -> bytes:
    if not isinstance(value, str):
        raise wrong_type(name, "a str", value)
    return _without_nul(value.encode())


def path(value: FilePath, name: str) -> bytes:
    if not isinstance(value, str | bytes | os.PathLike):
        raise wrong_type(name, "a str or a path", value)
    return _without_nul(os.fsencode(value))


def _without_nul(value: bytes) -> bytes:
    if b"\0" in value:
        raise InputError(f"{value[:60]!r} contains a NUL character")
    return value


def texts(values: Collection[str], name: str) -> object:
    return (ctypes.c_char_p * len(values))(*(text(value, name) for value in values))


def buffer(value: bytes, name: str) -> bytes:
    if not isinstance(value, bytes):
        raise wrong_type(name, "bytes", value)
    return value


def truth(value: bool, name: str) -> object:
    if isinstance(value, str):
        raise wrong_type(name, "a bool", value)
    return ctypes.c_bool(value)


def real(value: SupportsFloat, name: str) -> object:
    if not hasattr(value, "__float__"):
        raise wrong_type(name, "a number", value)
    return ctypes.c_double(float(value))


def integer(value: SupportsIndex, name: str, kind: Any) -> object:
    is_state = kind is ctypes.c_uint32
    if not hasattr(value, "__index__") or (is_state and isinstance(value, bool)):
        raise wrong_type(name, "an integer", value)
    converted = kind(operator.index(value))
    if converted.value != value:
        raise InputError(f"`{name}`: {value} is not between 0 and {kind(-1).value}")
    return converted


def numbers(values: Collection[Any], name: str, kind: Any) -> object:
    if isinstance(values, str) or not isinstance(values, Collection):
        raise wrong_type(name, "a sequence of numbers", values)
    try:
        packed = array(kind._type_, values.tolist() if hasattr(values, "tolist") else list(values))
    except (TypeError, OverflowError):
        for at, value in enumerate(values):
            integer(value, f"{name}[{at}]", kind)
        raise
    return (kind * len(packed)).from_buffer(packed)


def length(first: int, *others: int) -> object:
    if first < 0 or any(other != first for other in others):
        raise InputError("the lengths of the sequences do not fit together")
    return ctypes.c_size_t(first)
