"""The boxes of a partition. They stay in the library until they are read."""

import importlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import repeat
from typing import Any, NamedTuple, overload

from . import _abi, _values
from ._budget import Call

PARTS = (1, 2)
"""`PARALIFT_PART_*`, for `Box.holds_where` and `Box.violated_where`."""


@dataclass(frozen=True)
class HalfSpace:
    """The points at which the sum of each parameter times its slope is at most `at_most`."""

    slopes: dict[str, Fraction]
    at_most: Fraction


@dataclass(frozen=True)
class Box:
    """A box of a partition. The label speaks of its well-defined points."""

    label: _abi.Label
    ranges: dict[str, tuple[Fraction, Fraction]]
    """This serves as a region."""
    holds_where: HalfSpace | None = field(default=None, repr=False)
    """With `Options(planes=True)`, the part of an unknown box in which the property holds."""
    violated_where: HalfSpace | None = field(default=None, repr=False)
    """The part in which it fails."""


class BoxArrays(NamedTuple):
    """Boxes as arrays of NumPy's."""

    labels: Any
    """A text for each box."""
    ends: Any
    """Floats close to the ends, in the shape (boxes, parameters, 2)."""


class Boxes(Sequence[Box]):
    """A sequence of boxes that never changes. It equals a list of the same boxes."""

    def __init__(
        self, parameters: list[str], *lists: _abi.Boxes, boxes: Sequence[Box] = ()
    ) -> None:
        self._parameters, self._boxes = parameters, boxes
        self._lists = [(handle, _abi.boxes_count(handle)) for handle in lists]

    def __len__(self) -> int:
        return len(self._boxes) + sum(count for _, count in self._lists)

    def __iter__(self) -> Iterator[Box]:
        yield from self._boxes
        for (codes, numbers), (handle, count) in zip(self._all(), self._lists, strict=True):
            ranges = zip(*[_values.ranges(numbers)] * len(self._parameters), strict=False)
            named = map(zip, repeat(self._parameters), ranges if self._parameters else repeat(()))
            labels = map(_abi.LABEL.__getitem__, codes)
            yield from map(Box, labels, map(dict, named), *self._half_spaces(handle, 0, count))

    def _half_spaces(self, boxes: _abi.Boxes, first: int, most: int) -> list[list[Any]]:
        """A column for each of `PARTS`, or none if no box has one."""
        parts, found = Call(None).run(lambda _: _abi.boxes_half_spaces(boxes, first, most))
        if not any(parts):
            return []
        numbers = iter(_values.fractions(found))

        def take() -> HalfSpace:
            return HalfSpace({name: next(numbers) for name in self._parameters}, next(numbers))

        halves = [take() if part & bit else None for part in parts for bit in PARTS]
        return [halves[::2], halves[1::2]]

    def to_numpy(self) -> BoxArrays:
        """Needs NumPy."""
        numpy = importlib.import_module("numpy")
        names = numpy.array([_abi.LABEL[code] for code in range(len(_abi.LABEL))])
        labels = [numpy.array([box.label for box in self._boxes], dtype=names.dtype)]
        ends = [numpy.array([[*box.ranges.values()] for box in self._boxes], dtype=float).ravel()]
        for codes, numbers in self._all():
            labels.append(names[numpy.asarray(codes)])
            ends.append(numpy.asarray(_abi.numbers_to_doubles(numbers)))
        shape = (len(self), len(self._parameters), 2)
        return BoxArrays(numpy.concatenate(labels), numpy.concatenate(ends).reshape(shape))

    def _all(self) -> list[tuple[Sequence[int], _abi.Numbers]]:
        return Call(None).run(lambda _: [_abi.boxes_all(handle) for handle, _ in self._lists])

    @overload
    def __getitem__(self, index: int) -> Box: ...
    @overload
    def __getitem__(self, index: slice) -> list[Box]: ...
    def __getitem__(self, index: int | slice) -> Box | list[Box]:
        if isinstance(index, slice):
            places = range(len(self))[index]
            is_few = 16 * len(places) < len(self)
            return [self[at] for at in places] if is_few else list(self)[index]
        at = index + len(self) if index < 0 else index
        if 0 <= at < len(self._boxes):
            return self._boxes[at]
        for handle, count in self._lists:
            if 0 <= at < count:
                lower, upper = (
                    map(_values.to_fraction, it) for it in _abi.boxes_ranges(handle, at)
                )
                ranges = zip(self._parameters, zip(lower, upper, strict=True), strict=True)
                halves = (column[0] for column in self._half_spaces(handle, at, 1))
                return Box(_abi.boxes_label(handle, at), dict(ranges), *halves)
            at -= count
        raise IndexError(f"there is no box {index} among {len(self)}")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Boxes | list) and (self is other or list(self) == list(other))

    def __hash__(self) -> int:
        return len(self)

    def __getstate__(self) -> dict[str, object]:
        return vars(Boxes(self._parameters, boxes=list(self)))

    def __copy__(self) -> "Boxes":
        return self

    def __deepcopy__(self, memo: dict[int, Any]) -> "Boxes":
        return self

    def __repr__(self) -> str:
        return f"<{len(self)} boxes>"
