"""Each question in one call. Every answer speaks of the well-defined points of the region."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import SupportsFloat, TypeVar

from . import _abi, _ffi, _values
from ._boxes import Boxes
from ._budget import Budget, Call
from ._errors import Error, warn
from ._ffi import FilePath
from ._model import Model, subject
from ._picture import Map
from ._plot import Drawable
from ._results import Bounds, Check, Result, Review, read_bounds, read_check
from ._session import Direction, Listener, Options, Session, options_handle
from ._values import Point, Region

_Answer = TypeVar("_Answer")
_Result = TypeVar("_Result", bound=Result)


@dataclass(frozen=True, repr=False)
class Partition(Result, Drawable):
    """A result with the boxes that cover the region. A notebook shows it as a picture."""

    boxes: Boxes
    _picture: Map = field(repr=False, compare=False)

    def label_at(self, point: Point) -> _abi.Label:
        """What is proved at a point of the region. A pickled partition cannot tell."""
        return self._picture.label_at(point)

    def _draw(self, options: _abi.PlotOptions) -> _abi.Picture:
        return self._picture.draw(options)

    @property
    def _title(self) -> str:
        return self._picture.title


def verify(
    model: Model,
    prop: str,
    region: Region,
    *,
    discrete: Iterable[str] = (),
    options: Options | None = None,
    budget: Budget | None = None,
    progress: Listener | None = None,
    certificate: FilePath | None = None,
    checkpoint: FilePath | None = None,
) -> Result:
    """Proves the property on the region, or finds a witness at which it fails.

    `&` may join several bounds. The parameters in `discrete` take only integers. `progress` is as
    in `Session.run`.
    Unless the verdict is unknown, its evidence is written to the file `certificate`. If that fails,
    as when the budget ends, the exception has the answer as its `result`. The work is saved in the
    file `checkpoint`, now and then and at the end, and goes on from it if it exists.
    """
    session = Session.verify(model, prop, region, discrete=discrete, options=options)
    result = _prepared(session, certificate, checkpoint).run(budget, progress)
    return _certified(session, result, certificate, budget)


def _prepared(
    session: Session, certificate: FilePath | None, checkpoint: FilePath | None
) -> Session:
    if certificate is not None:
        _ffi.path(certificate, "certificate")
    if checkpoint is not None:
        _ffi.path(checkpoint, "checkpoint")
        session.set_checkpoint(checkpoint)
    return session


def _certified(
    session: Session, result: _Result, certificate: FilePath | None, budget: Budget | None
) -> _Result:
    if certificate is None or (result._goal == "verify" and result.verdict == "unknown"):
        return result
    if budget and budget.seconds is not None:
        budget = replace(budget, seconds=max(0, budget.seconds - result.seconds))
    try:
        session.write_certificate(certificate, budget)
    except Error as error:
        error.result = result
        raise
    return result


def check_certificate(
    model: Model,
    prop: str,
    region: Region,
    path: FilePath,
    *,
    discrete: Iterable[str] = (),
    budget: Budget | None = None,
) -> Check:
    """Checks what a certificate proves, in exact arithmetic and without the solver.

    A file that is damaged, wrong or for another question is rejected, which raises nothing.
    """
    question = (*subject(model, prop), _values.region(region, discrete))
    check = _reviewed(question, budget, lambda it: _abi.check_certificate(*question, path, it))
    return read_check(check, model.parameters)


def optimize(
    model: Model,
    prop: str,
    region: Region,
    direction: Direction,
    *,
    subject_to: str | Iterable[str] = (),
    precision: SupportsFloat = 1e-6,
    discrete: Iterable[str] = (),
    options: Options | None = None,
    budget: Budget | None = None,
    progress: Listener | None = None,
    certificate: FilePath | None = None,
    checkpoint: FilePath | None = None,
) -> Result:
    """Encloses the optimum in bounds that differ by at most `precision` times the lower one.

    Only the points count at which every bound of `subject_to` holds. If there is none, the result
    is `infeasible`. `certificate` and `checkpoint` are as in `verify`.
    """
    session = Session.optimize(
        model,
        prop,
        region,
        direction,
        subject_to=subject_to,
        precision=precision,
        discrete=discrete,
        options=options,
    )
    result = _prepared(session, certificate, checkpoint).run(budget, progress)
    return _certified(session, result, certificate, budget)


def partition(
    model: Model,
    prop: str,
    region: Region,
    *,
    coverage: SupportsFloat = 0.99,
    discrete: Iterable[str] = (),
    log: Iterable[str] = (),
    options: Options | None = None,
    budget: Budget | None = None,
    progress: Listener | None = None,
    certificate: FilePath | None = None,
    checkpoint: FilePath | None = None,
) -> Partition:
    """Labels boxes, the largest first, until the share `coverage` of the region is decided.

    The parameters in `log` are on a logarithmic scale, where each decade counts the same.
    `certificate` and `checkpoint` are as in `verify`.
    """
    session = Session.partition(
        model, prop, region, coverage=coverage, discrete=discrete, log=log, options=options
    )
    result = _prepared(session, certificate, checkpoint).run(budget, progress)
    return _certified(session, _with_boxes(session, result), certificate, budget)


def _with_boxes(session: Session, result: Result) -> Partition:
    boxes, picture = session.boxes(), session._picture
    picture.boxes, picture.shares = boxes, result.shares
    picture.examples = (result.holds_at or "", result.violated_at or "")
    return Partition(**vars(result), boxes=boxes, _picture=picture)


def bounds(
    model: Model,
    prop: str,
    region: Region,
    *,
    discrete: Iterable[str] = (),
    options: Options | None = None,
    budget: Budget | None = None,
) -> Bounds | None:
    """One estimate, without splitting. `None` if no point is well-defined."""
    question = (*subject(model, prop), _values.region(region, discrete))
    method = options_handle(options)
    return read_bounds(*_reviewed(question, budget, lambda it: _abi.bounds(*question, method, it)))


def evaluate(
    model: Model, prop: str, point: Point = "", *, budget: Budget | None = None
) -> Fraction | float:
    """The value at a well-defined point: a `Fraction`, or `math.inf`.

    It is a float where it may be irrational, as after a time, or where its fraction takes too much
    work. `enclose` has proved bounds.
    """
    return _values_of(*_at_point(model, prop, point, budget, of_all_states=False))[0]


def evaluate_states(
    model: Model, prop: str, point: Point = "", *, budget: Budget | None = None
) -> list[Fraction | float]:
    """Like `evaluate`, for each state as the one to start from. See `Model.valuations`."""
    return _values_of(*_at_point(model, prop, point, budget, of_all_states=True))


def enclose(model: Model, prop: str, point: Point = "", *, budget: Budget | None = None) -> Bounds:
    """Proved bounds on the value at a well-defined point, mostly within a relative 1e-9."""
    return Bounds(*_at_point(model, prop, point, budget, of_all_states=False)[1])


def enclose_states(
    model: Model, prop: str, point: Point = "", *, budget: Budget | None = None
) -> list[Bounds]:
    """Like `enclose`, for each state as the one to start from."""
    _, ends = _at_point(model, prop, point, budget, of_all_states=True)
    return list(map(Bounds, ends[::2], ends[1::2]))


def _at_point(
    model: Model, prop: str, point: Point, budget: Budget | None, *, of_all_states: bool
) -> tuple[_abi.Numbers, Sequence[float]]:
    handles, at = subject(model, prop), _values.point(point)
    question = (*handles, _abi.region_from_point(at))
    return _reviewed(question, budget, lambda it: _abi.enclose(*handles, at, of_all_states, it))


def _values_of(exact: _abi.Numbers, ends: Sequence[float]) -> list[Fraction | float]:
    middles = (lower / 2 + upper / 2 for lower, upper in zip(ends[::2], ends[1::2], strict=True))
    return list(_values.fractions(exact)) or list(middles)


def review(
    model: Model,
    prop: str,
    region: Region,
    *,
    discrete: Iterable[str] = (),
    budget: Budget | None = None,
) -> Review:
    """What a result would tell of this question, without an answer and without raising it."""
    question = (*subject(model, prop), _values.region(region, discrete))
    excluded, warnings = Call(budget).run(lambda limits: _abi.review(*question, limits))
    return Review(warnings, excluded or None)


def _reviewed(
    question: tuple[_abi.Pmc, _abi.Property, _abi.Region],
    budget: Budget | None,
    ask: Callable[[_abi.Budget], _Answer],
) -> _Answer:
    """An answer that has no place for warnings, which are raised. One time limit covers both."""

    def work(limits: _abi.Budget) -> tuple[_Answer, list[str]]:
        start = time.monotonic()
        answer = ask(limits)
        if budget and budget.seconds is not None:
            _abi.budget_set_time(limits, max(0, budget.seconds - (time.monotonic() - start)))
        return answer, _abi.review(*question, limits)[1]

    answer, warnings = Call.briefly(budget, work)
    if warnings:
        warn(warnings)
    return answer
