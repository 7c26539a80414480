"""The three questions on a Dask cluster. It needs `pip install paralift[cluster]`.

Each function takes a `distributed.Client`, or `None` for a local cluster of its own, and else what
the plain function takes. It returns what that returns.
"""

import queue
import threading
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from typing import Any, SupportsFloat

from . import _values
from ._budget import Budget, Call
from ._coordinator import Coordinator, Report, work_on
from ._errors import warn
from ._ffi import FilePath
from ._model import Model
from ._questions import Partition, _certified, _prepared, _with_boxes
from ._results import Result
from ._session import Direction, Listener, Options, Session
from ._values import Region

try:
    import distributed
except ImportError as error:
    raise ImportError("paralift.cluster needs Dask: pip install 'paralift[cluster]'") from error

__all__ = ["optimize", "partition", "verify"]

_Ask = Callable[..., Session]
_CENSUS_SECONDS = 1.0


def verify(
    client: "distributed.Client | None",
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
    """Proves the property on the region, or finds a witness, which stops all workers."""
    ask = partial(Session.verify, model, prop, region, discrete=_values.names(discrete, "discrete"))
    session = _prepared(ask(options=options), certificate, checkpoint)
    result = _run(client, session, _Question(ask, options), budget, progress)
    return _certified(session, result, certificate, budget)


def optimize(
    client: "distributed.Client | None",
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
    """Encloses the optimum. Each share starts with the best point that any worker has found."""
    bounds, discrete = _values.names(subject_to, "subject_to"), _values.names(discrete, "discrete")
    ask = partial(Session.optimize, model, prop, region, direction, subject_to=bounds)
    ask = partial(ask, precision=precision, discrete=discrete)
    session = _prepared(ask(options=options), certificate, checkpoint)
    result = _run(client, session, _Question(ask, options), budget, progress)
    return _certified(session, result, certificate, budget)


def partition(
    client: "distributed.Client | None",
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
    """Labels boxes until the share `coverage` of the region is decided, or a little more."""
    discrete, log = _values.names(discrete, "discrete"), _values.names(log, "log")
    ask = partial(Session.partition, model, prop, region, coverage=coverage)
    ask = partial(ask, discrete=discrete, log=log)
    session = _prepared(ask(options=options), certificate, checkpoint)
    result = _run(client, session, _Question(ask, options), budget, progress)
    return _certified(session, _with_boxes(session, result), certificate, budget)


def _run(
    client: "distributed.Client | None",
    session: Session,
    question: "_Question",
    budget: Budget | None,
    progress: Listener | None,
) -> Result:
    if client is not None and not isinstance(client, distributed.Client):
        raise TypeError(f"`client` must be a Dask Client or None, not {type(client).__name__}")
    Call(budget)
    coordinator = Coordinator(session, budget or Budget(), progress)
    result = coordinator.run(lambda: _workers(client, question))
    warn(result.warnings)
    return result


class _Question(distributed.WorkerPlugin):  # type: ignore[misc]
    """Dask brings it to each worker once, also to one that joins later."""

    def __init__(self, ask: _Ask, options: Options | None) -> None:
        options = options or Options()
        self._ask = partial(
            ask, options=replace(options, threads=options.threads or 1, strict=False)
        )
        self.name = f"paralift-{uuid.uuid4().hex}"

    def setup(self, worker: object) -> None:
        self._is_over, self._own = threading.Event(), threading.local()

    def teardown(self, worker: object) -> None:
        self._is_over.set()

    def work(self, share: bytes, budget: Budget) -> Report:
        if not hasattr(self._own, "session"):
            self._own.session = self._ask()
        return work_on(self._own.session, share, replace(budget, cancel=self._is_over))


def _work(name: str, share: bytes, budget: Budget) -> Report:
    question: _Question = distributed.get_worker().plugins[name]
    return question.work(share, budget)


class _Workers:
    """Dask runs the task of a worker that dies once more, on another one."""

    now = staticmethod(time.monotonic)

    def __init__(self, client: "distributed.Client", name: str) -> None:
        self._client, self._name = client, name
        self._done: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._census = (-_CENSUS_SECONDS, 1)
        self.futures: set[Any] = set()

    def slots(self) -> int:
        if self.now() >= self._census[0] + _CENSUS_SECONDS:
            self._census = (self.now(), sum(self._client.nthreads().values()))
        return self._census[1]

    def submit(self, share: bytes, budget: Budget) -> None:
        future = self._client.submit(_work, self._name, share, budget, pure=False)
        self.futures.add(future)
        future.add_done_callback(self._done.put)

    def collect(self, seconds: float) -> Report | None:
        try:
            future = self._done.get(timeout=seconds)
        except queue.Empty:
            return None
        self.futures.remove(future)
        report: Report = future.result()
        return report


@contextmanager
def _local_client(processes: int | None = None) -> Iterator["distributed.Client"]:
    """Dask serves HTTP even without a dashboard, and by default on every address."""
    local = distributed.LocalCluster(
        n_workers=processes,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    )
    with local, distributed.Client(local, set_as_default=False) as client:
        yield client


@contextmanager
def _workers(client: "distributed.Client | None", question: _Question) -> Iterator[_Workers]:
    with ExitStack() as stack:
        if client is None:
            client = stack.enter_context(_local_client())
        client.register_plugin(question, name=question.name)
        stack.callback(client.unregister_worker_plugin, question.name)
        workers = _Workers(client, question.name)
        stack.callback(lambda: client.cancel(list(workers.futures)))
        yield workers
