"""The estimate alone, for a refinement loop of the caller's own."""

import re
from array import array
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NoReturn

from . import _abi, _values
from ._boxes import Box
from ._budget import Budget, Call
from ._errors import InputError, warn, wrong_type
from ._model import Model, subject
from ._session import Options, options_handle
from ._values import Ends

_NO_PARAMETER = 2**32 - 1
# So few boxes may be done before a thread has started.
_FEW = 16


@dataclass(frozen=True)
class Estimates:
    """What is known of a batch, with an entry for each box in every field.

    `numpy.asarray` takes the arrays without a copy.
    """

    lower: "array[float]"
    """With `upper`, bounds on the value at the well-defined points. NaN if there are none."""
    upper: "array[float]"
    labels: list[_abi.Label]
    """What is proved of those points, with the property's bound if it has one."""
    well_defined: list[bool]
    """Whether every point is proved to be. Then any point of a violated box is a witness."""
    cuts: list[str | None]
    """On request, the parameter that is most to blame for an unknown box, if a cut would help."""
    state_lower: "list[array[float]]" = field(repr=False)
    """On request, with `state_upper`, the bounds of every state."""
    state_upper: "list[array[float]]" = field(repr=False)


class Estimator:
    """Bounds the value of one property on any boxes. It serves one call at a time.

    If the property has a bound, a side that decides it is tightened no further.
    """

    def __init__(
        self,
        model: Model,
        prop: str,
        *,
        options: Options | None = None,
        budget: Budget | None = None,
    ) -> None:
        question = (*subject(model, prop), options_handle(options))
        self._handle = Call(budget).run(lambda limits: _abi.estimator_new(*question, limits))
        self._prop, self._parameters = prop, model.parameters
        warn(_abi.estimator_warnings(self._handle))

    def __reduce__(self) -> NoReturn:
        raise TypeError("an Estimator cannot be copied or pickled; its Model can")

    def __repr__(self) -> str:
        return f"<Estimator of {self._prop} over {self._parameters}>"

    def estimate(
        self,
        boxes: Iterable[Box | Mapping[str, Ends] | Collection[Ends]],
        side: _abi.Side = "both",
        *,
        cuts: bool = False,
        states: bool = False,
        budget: Budget | None = None,
    ) -> Estimates:
        """Each box has a pair of ends for every parameter, by name or in the model's order.

        An array of the shape (boxes, parameters, 2) is the fastest. `states` solves the model as
        given, without transformations and one box at a time, which costs far more.
        """
        count, ends = self._flattened(boxes)
        request, handle = (side, cuts, states), self._handle
        is_floats = all(type(end) is float for end in ends)
        texts = [] if is_floats else [_values.to_text(end, "boxes") for end in ends]

        def ask(limits: _abi.Budget) -> _abi.Estimates:
            exact = (
                _abi.numbers_from_decimals(ends) if is_floats else _abi.numbers_from_texts(texts)
            )
            return _abi.estimator_estimate_exact(handle, count, exact, *request, limits)

        try:
            found = Call.briefly(budget, ask) if count <= _FEW else Call(budget).run(ask)
        except InputError as error:
            message = re.sub(r"^(?:number |texts\[)(\d+)\]?", self._place_of_end, str(error))
            raise type(error)(message) from None
        return self._read(found)

    def _place_of_end(self, index: re.Match[str]) -> str:
        box, parameter = divmod(int(index[1]) // 2, len(self._parameters))
        return f"box {box}: the range of `{self._parameters[parameter]}`"

    def _flattened(self, boxes: Any) -> tuple[int, list[Any]]:
        width = len(self._parameters)
        if getattr(boxes, "dtype", None) == "float64" and boxes.shape[1:] == (width, 2):
            return len(boxes), boxes.ravel().tolist()
        if isinstance(boxes, str | Mapping) or not isinstance(boxes, Iterable):
            raise wrong_type("boxes", "a sequence of boxes", boxes)
        count, ends = 0, list[Any]()
        for count, box in enumerate(boxes, 1):
            for name, pair in zip(self._parameters, self._ranges(box, count - 1), strict=True):
                ends += _values.ends(name, pair)
        return count, ends

    def _ranges(self, box: Any, index: int) -> Collection[Ends]:
        ranges = box.ranges if isinstance(box, Box) else box
        if isinstance(ranges, str) or not isinstance(ranges, Collection):
            raise wrong_type(f"boxes[{index}]", "a mapping or a sequence of ranges", box)
        is_named = isinstance(ranges, Mapping)
        if len(ranges) != len(self._parameters) or (is_named and {*ranges} != {*self._parameters}):
            raise InputError(f"box {index} must have one range for each of {self._parameters}")
        if isinstance(ranges, Mapping):
            return [ranges[name] for name in self._parameters]
        # Otherwise one box of two ranges would pass for two points.
        if not all(map(_values.has_ends, ranges)):
            raise InputError(f"box {index} must be a pair of ends for each parameter, or a mapping")
        return ranges

    def _read(self, found: _abi.Estimates) -> Estimates:
        lower, upper, labels, well_defined, cuts = _abi.estimates_boxes(found)
        below, above = _abi.estimates_states(found)
        size = len(below) // max(1, len(lower))
        starts = range(0, len(below), size or 1)
        return Estimates(
            lower,
            upper,
            [_abi.LABEL[label] for label in labels],
            list(map(bool, well_defined)),
            [None if cut == _NO_PARAMETER else self._parameters[cut] for cut in cuts],
            [below[start : start + size] for start in starts],
            [above[start : start + size] for start in starts],
        )
