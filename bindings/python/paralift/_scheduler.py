"""The scheduler that attains the value of an MDP or an interval chain at a point."""

from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple, NoReturn

from . import _abi, _values
from ._budget import Budget, Call
from ._ffi import FilePath
from ._model import Model, subject
from ._values import Point


class Decision(NamedTuple):
    """What a scheduler does in one state."""

    state: int
    step: int
    """It applies once a path has taken so many steps, until the state's next decision does."""
    choice: int
    """The position among the state's choices."""
    action: str
    successors: dict[int, Fraction]
    """The probability of each target at the point."""


class Scheduler:
    """The result of `scheduler`."""

    decisions: list[Decision]
    """Those of the states that a path can meet under it, by state and then by step."""
    is_exact: bool
    """Otherwise exact arithmetic took too long, and it is the best up to rounding."""

    def __init__(self, handle: _abi.Scheduler) -> None:
        self._handle = handle
        self.is_exact = _abi.scheduler_is_exact(handle)
        starts, targets, shares = _abi.scheduler_successors(handle)
        edges = list(zip(targets, _values.fractions(shares), strict=True))
        rows = (dict(edges[start:end]) for start, end in pairwise(starts))
        columns = (*_abi.scheduler_decisions(handle), _abi.scheduler_actions(handle), rows)
        self.decisions = list(map(Decision, *columns))

    def __repr__(self) -> str:
        return f"<Scheduler with {len(self.decisions)} decisions>"

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Scheduler cannot be copied or pickled; its decisions can")

    def to_csv(self) -> str:
        """The decisions as a table, with the model's variables."""
        return Call(None).run(lambda _: _abi.scheduler_to_csv(self._handle))

    def write_csv(self, path: FilePath) -> None:
        """Writes all of `to_csv` to a file, or nothing."""
        Call(None).run(lambda _: _abi.scheduler_write_csv(self._handle, path))


def scheduler(
    model: Model, prop: str, point: Point = "", *, budget: Budget | None = None
) -> Scheduler:
    """A scheduler that attains the value at a well-defined point, such as `Result.witness`."""
    question = (*subject(model, prop), _values.point(point))
    return Scheduler(Call(budget).run(lambda limits: _abi.scheduler_new(*question, limits)))
