"""A question about a model, and the work done on it so far."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Literal, NoReturn, SupportsFloat

from . import _abi, _ffi, _values
from ._boxes import Boxes
from ._budget import Budget, Call
from ._errors import InputError, warn, wrong_type
from ._model import Model, subject
from ._picture import Map
from ._plot import Drawable
from ._progress import describe_run
from ._results import Goal, Progress, Result, read_progress, read_result
from ._values import Point, Region

Direction = Literal["min", "max"]
Listener = Callable[[Progress], object]


@dataclass(frozen=True, kw_only=True)
class Options:
    """The method. No option can make an answer wrong."""

    threads: int = 0
    """0 is one for each core."""
    big_step: _abi.BigStep = "auto"
    plain: bool = False
    """Only the interval chain of the model as given, with big-step only if that is `"on"`."""
    splitting: _abi.Splitting = "estimate"
    vectorize: bool = True
    certify: bool = False
    """Has no effect: every session can write a certificate."""
    strict: bool = False
    """Raise `InputError` in place of an answer that has a warning or is vacuous."""
    planes: bool = False
    """A partition also decides the parts of boxes that lie beyond a plane."""


def options_handle(options: Options | None) -> _abi.Options:
    if options and not isinstance(options, Options):
        raise wrong_type("options", "an Options", options)
    return _new_options(options) if options else _default_options()


@lru_cache(maxsize=1)
def _default_options() -> _abi.Options:
    return _new_options(Options())


def _new_options(options: Options) -> _abi.Options:
    handle = _abi.options_new()
    _abi.options_set_threads(handle, options.threads)
    _abi.options_set_big_step(handle, options.big_step)
    _abi.options_set_plain(handle, options.plain)
    _abi.options_set_splitting(handle, options.splitting)
    _abi.options_set_vectorize(handle, options.vectorize)
    _abi.options_set_certify(handle, options.certify)
    _abi.options_set_strict(handle, options.strict)
    _abi.options_set_planes(handle, options.planes)
    return handle


class Session(Drawable):
    """Refinement that can be stopped and resumed. It serves one call at a time.

    `verify`, `optimize` and `partition` make one and check the input, and `run` does the work.
    """

    def __init__(self, handle: _abi.Session, model: Model, title: str, goal: Goal) -> None:
        self._handle, self._parameters, self._goal = handle, model.parameters, goal
        self._state = "not run yet"
        self._picture = Map(title, self._parameters, handle)

    def __repr__(self) -> str:
        return f"<Session to {self._goal} {self._picture.title}: {self._state}>"

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Session cannot be copied or pickled; its results can")

    @classmethod
    def verify(
        cls,
        model: Model,
        prop: str,
        region: Region,
        *,
        discrete: Iterable[str] = (),
        options: Options | None = None,
    ) -> "Session":
        """Asks what `paralift.verify` asks."""
        question = (*subject(model, prop), _values.region(region, discrete))
        method = options_handle(options)
        handle = Call(None).run(lambda _: _abi.session_new_verify(*question, method))
        return cls(handle, model, prop, "verify")

    @classmethod
    def optimize(
        cls,
        model: Model,
        prop: str,
        region: Region,
        direction: Direction,
        *,
        subject_to: str | Iterable[str] = (),
        precision: SupportsFloat = 1e-6,
        discrete: Iterable[str] = (),
        options: Options | None = None,
    ) -> "Session":
        """Asks what `paralift.optimize` asks."""
        _ffi.text(direction, "direction")
        if direction not in ("min", "max"):
            raise InputError(f"the direction {direction!r} is neither 'min' nor 'max'")
        way: _abi.Direction = "maximize" if direction == "max" else "minimize"
        asked, ranges = subject(model, prop), _values.region(region, discrete)
        method = options_handle(options)
        bounds = [subject(model, it)[1] for it in _values.names(subject_to, "subject_to")]

        def make(_: _abi.Budget) -> _abi.Session:
            if not bounds:
                return _abi.session_new_optimize(*asked, ranges, way, precision, method)
            both = (*asked, reduce(_abi.property_and, bounds))
            return _abi.session_new_optimize_subject_to(*both, ranges, way, precision, method)

        handle = Call(None).run(make)
        return cls(handle, model, prop, "optimize")

    @classmethod
    def partition(
        cls,
        model: Model,
        prop: str,
        region: Region,
        *,
        coverage: SupportsFloat = 0.99,
        discrete: Iterable[str] = (),
        log: Iterable[str] = (),
        options: Options | None = None,
    ) -> "Session":
        """Asks what `paralift.partition` asks."""
        discrete, method = _values.names(discrete, "discrete"), (coverage, options_handle(options))
        log = _values.names(log, "log")
        question = (*subject(model, prop), _values.region(region, discrete, log))
        handle = Call(None).run(lambda _: _abi.session_new_partition(*question, *method))
        session, ranges = cls(handle, model, prop, "partition"), _abi.region_to_text(question[2])
        session._picture.region, session._picture.discrete = ranges, discrete
        session._picture.log = log
        return session

    def run(self, budget: Budget | None = None, progress: Listener | None = None) -> Result:
        """Works until the question is answered or the budget is spent. The next run goes on.

        `progress` is called on this thread: after the first box, then about every 50 ms, and at
        the end. If it raises, or on Ctrl-C, the run stops and the exception passes to the caller.
        """
        result = self._run(Call(budget), progress)
        warn(result.warnings)
        return result

    def _run(self, call: Call, progress: Listener | None) -> Result:
        report = call.reporter(
            progress, lambda it: read_progress(it, self._parameters), describe_run
        )
        found = call.run(lambda limits: _abi.session_run(self._handle, limits, report))
        result = read_result(found, self._goal)
        self._state = f"stop={result.stop!r} after {result.regions} regions"
        return result

    def set_checkpoint(self, path: _ffi.FilePath, seconds: SupportsFloat = 10) -> None:
        """Has each run save its work to `path`, about once in so many `seconds` and when it stops.

        If the file exists, the session is first restored from it.
        """
        Call(None).run(lambda _: _abi.session_set_checkpoint(self._handle, path, seconds))

    def save(self) -> bytes:
        """The work so far, for `restore` or `merge` in this or any later release."""
        return Call(None).run(lambda _: _abi.session_save(self._handle))

    def restore(self, work: bytes) -> None:
        """Replaces the work so far by that of `save` or `split`, for the same question.

        With a share, the session works on that alone, and its verdict is never `"holds"`.
        """
        Call(None).run(lambda _: _abi.session_restore(self._handle, work))

    def split(self, fraction: SupportsFloat) -> bytes | None:
        """Lends this fraction of the boxes that wait. `None` if none does, or the work is over.

        Another session restores the share, runs for any time, and saves what is to be merged.
        """
        return Call(None).run(lambda _: _abi.session_split(self._handle, fraction)) or None

    def merge(self, work: bytes) -> bool:
        """Takes in a share's result, and tells whether that has counted, which it does once.

        Its best point is taken in any case.
        """
        return Call(None).run(lambda _: _abi.session_merge(self._handle, work))

    def best(self) -> bytes:
        """The best point so far, which any session of this question can merge."""
        return Call(None).run(lambda _: _abi.session_best(self._handle))

    def recall(self) -> None:
        """Takes back all shares that are not merged."""
        Call(None).run(lambda _: _abi.session_recall(self._handle))

    def progress(self) -> Progress:
        """A report between runs. Its new boxes are those since the last report or run."""
        heard: list[Progress] = []
        call = Call(None)
        report = call.reporter(heard.append, lambda it: read_progress(it, self._parameters), str)
        call.run(lambda _: _abi.session_report(self._handle, report))
        return heard[0]

    @property
    def is_finished(self) -> bool:
        """Whether a run would estimate no further box."""
        return _abi.session_is_finished(self._handle)

    def write_certificate(self, path: _ffi.FilePath, budget: Budget | None = None) -> int:
        """Writes the evidence for the verdict, the optimum or the labelled boxes.

        The file is written whole or not at all. Returns the number of its leaves.
        """
        call = Call(budget)
        return call.run(lambda limits: _abi.session_write_certificate(self._handle, path, limits))

    def boxes(self) -> Boxes:
        """The labelled boxes of a partition in the order they came, then the undecided ones."""
        labelled = _abi.session_boxes(self._handle)
        return Boxes(self._parameters, labelled, _abi.session_undecided_boxes(self._handle))

    def label_at(self, point: Point) -> _abi.Label:
        """What the partition so far proves at a point of its region."""
        return self._picture.label_at(point)

    def _draw(self, options: _abi.PlotOptions) -> _abi.Picture:
        return self._picture.draw(options)

    @property
    def _title(self) -> str:
        return self._picture.title
