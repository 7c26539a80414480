"""Checkpoints, shares, and a real Dask cluster of two processes on the loopback address."""

import os
import signal
import threading
import time
from contextlib import nullcontext
from fractions import Fraction

import pytest

import paralift
from paralift import Budget, Session

REGION, VALUE = "*=0:1", "P=? [F s=4]"
TIGHT, LOW = "P<=0.06250000002 [F s=4]", "P<=9/256 [F s=4]"
# The low bound fails where 1/2 < p*p + q < 3/2.
VIOLATED = 1 - 2**0.5 / 6 - (2**0.5 - 1) / 6


def value(p, q):
    up = (p * p + q) / 2
    return (up * (1 - up)) ** 2


@pytest.fixture(scope="module")
def ridge(root):
    return paralift.load(root / "tests/common/ridge.pm")


@pytest.fixture(scope="module")
def cluster():
    __import__("distributed") if os.environ.get("CI") else pytest.importorskip("distributed")
    return __import__("paralift.cluster").cluster


@pytest.fixture(scope="module")
def client(cluster):
    with cluster._local_client(2) as client:
        yield client


class Watcher:
    """Hears the reports, and may kill a worker once, while that has a share."""

    def __init__(self, client, kills):
        self.client, self.kills, self.reports, self.was_shared = client, kills, [], False
        self.processes = client.run(os.getpid)

    def __call__(self, progress):
        self.reports.append(progress)
        busy = [address for address, tasks in self.client.processing().items() if tasks]
        self.was_shared |= bool(busy)
        if self.kills and busy:
            os.kill(self.processes[busy[0]], signal.SIGKILL)
            self.kills = False

    def check(self):
        regions = [it.regions for it in self.reports]
        assert self.was_shared
        assert not self.kills
        assert regions == sorted(regions)


@pytest.fixture(params=["whole", "killing"])
def watcher(request, cluster, client):
    """Dask does not always replace a worker, so a test that kills one has a cluster of its own."""
    kills = request.param == "killing"
    with cluster._local_client(2) if kills else nullcontext(client) as own:
        yield Watcher(own, kills)


def test_a_session_is_saved_divided_and_merged(ridge):
    whole, worker = (Session.verify(ridge, "P<=0.062501 [F s=4]", REGION) for _ in range(2))
    assert whole.run(Budget(pause=0)).stop == "time"
    worker.restore(whole.split(1))
    assert (whole.split(1), whole.is_finished) == (None, False)
    assert (worker.run().verdict, worker.is_finished) == ("unknown", True)
    assert [whole.merge(it) for it in (worker.best(), *[worker.save()] * 2)] == [False, True, False]
    assert whole.progress().pending == 0
    assert whole.run().verdict == "holds"
    with pytest.raises(paralift.InputError, match="another question"):
        Session.verify(ridge, LOW, REGION).restore(whole.save())
    with pytest.raises(TypeError):
        whole.restore("text")


def test_each_question_goes_on_from_its_checkpoint(ridge, tmp_path):
    for ask, *question in (
        (paralift.verify, TIGHT, REGION),
        (paralift.optimize, VALUE, REGION, "max"),
        (paralift.partition, LOW, REGION),
    ):
        limits = {"budget": Budget(regions=20), "checkpoint": tmp_path / ask.__name__}
        assert [ask(ridge, *question, **limits).regions for _ in range(2)] == [20, 40]


def test_verify_agrees_with_one_machine(cluster, watcher, ridge):
    result = cluster.verify(watcher.client, ridge, TIGHT, REGION, progress=watcher)
    alone = paralift.verify(ridge, TIGHT, REGION)
    watcher.check()
    assert (result.verdict, result.stop) == (alone.verdict, alone.stop) == ("holds", "done")
    assert 0.9 * alone.regions <= result.regions <= 1.1 * alone.regions


def test_optimize_agrees_with_one_machine(cluster, watcher, ridge):
    question = (ridge, VALUE, REGION, "max")
    result = cluster.optimize(watcher.client, *question, precision=3e-10, progress=watcher)
    watcher.check()
    for found in (result, paralift.optimize(*question, precision=3e-10)):
        lower, upper = found.bounds
        assert found.stop == "done"
        assert lower <= value(**found.witness) <= Fraction(1, 16) <= upper <= lower * (1 + 3e-10)


def test_partition_agrees_with_one_machine(cluster, watcher, ridge):
    question = (ridge, LOW, REGION)
    result = cluster.partition(watcher.client, *question, coverage=0.99997, progress=watcher)
    watcher.check()
    for found in (result, paralift.partition(*question, coverage=0.99997)):
        assert found.shares.violated <= VIOLATED <= 1 - found.shares.holds
        assert (found.stop, found.shares.unknown <= 3e-5) == ("done", True)
    assert result.label_at({"p": 0.5, "q": 0.75}) == "violated"
    heard = sum(len(it.new_boxes) for it in watcher.reports)
    assert result.boxes[heard - 1].label != "unknown" == result.boxes[heard].label


def test_a_witness_of_a_worker_ends_the_question(cluster, client, ridge, monkeypatch):
    """Only the workers may look at boxes, and the ridge would take them for ever."""
    question = (ridge, "P<1/16 [F s=4]", "p=0.31:0.77,q=0.1:0.97")
    monkeypatch.setattr("paralift._coordinator._ALONE_SECONDS", 0)
    assert Session.verify(*question).run(Budget(pause=0)).verdict == "unknown"
    result = cluster.verify(client, *question)
    assert (result.verdict, value(**result.witness)) == ("violated", Fraction(1, 16))


def test_limits_stop_the_cluster_and_keep_its_work(cluster, client, ridge, tmp_path):
    question, path = (client, ridge, "P<=0.0625000000001 [F s=4]", REGION), tmp_path / "work"
    timed = cluster.verify(*question, budget=Budget(seconds=0.6), checkpoint=path)
    counted = cluster.verify(*question, budget=Budget(regions=400_000), checkpoint=path)
    assert (timed.stop, counted.stop) == ("time", "regions")
    assert counted.regions == timed.regions + 400_000
    cancel = threading.Event()
    threading.Timer(0.5, cancel.set).start()
    stopped = cluster.verify(*question, budget=Budget(cancel=cancel), checkpoint=path)
    kept = paralift.verify(*question[1:], budget=Budget(regions=0), checkpoint=path)
    assert (stopped.stop, stopped.verdict, stopped.regions) == (
        "cancelled",
        "unknown",
        kept.regions,
    )
    while any(client.processing().values()):
        time.sleep(0.05)
    plugins = client.run(lambda dask_worker: list(dask_worker.plugins))
    assert not [name for names in plugins.values() for name in names if "paralift" in name]


def test_a_save_that_fails_for_a_while_ends_no_run(cluster, client, ridge, tmp_path):
    folder = tmp_path / "disk"
    folder.mkdir()

    def outage(_):
        if any(client.processing().values()):
            folder.mkdir(exist_ok=True)
        elif folder.exists() and not failed:
            failed.append(folder.rmdir())

    failed, path = [], folder / "work"
    result = cluster.verify(client, ridge, TIGHT, REGION, progress=outage, checkpoint=path)
    assert (result.verdict, bool(failed), path.exists()) == ("holds", True, True)


def test_a_checkpoint_beyond_the_memory_of_a_share_is_dealt_out(cluster, client, ridge, tmp_path):
    question, path = (ridge, "P<=0.0625000000001 [F s=4]", REGION), tmp_path / "work"
    paralift.verify(*question, budget=Budget(regions=200_000), checkpoint=path)
    budget = Budget(memory=4 << 20, regions=2000)
    alone = paralift.verify(*question, budget=budget, checkpoint=path)
    shared = cluster.verify(client, *question, budget=budget, checkpoint=path)
    assert (alone.stop, alone.regions) == ("memory", 200_000)
    assert shared.regions > 200_000


def test_a_pause_ends_the_wait_for_workers(cluster, ridge):
    question = (ridge, "P<=0.0625000000001 [F s=4]", REGION)
    with cluster._local_client(0) as empty:
        assert cluster.verify(empty, *question, budget=Budget(pause=0.3)).stop == "time"


def test_the_local_cluster_listens_on_the_loopback_address_alone(client):
    import psutil

    own = psutil.Process()
    sockets = [it for one in (own, *own.children(True)) for it in one.net_connections()]
    assert {it.laddr.ip for it in sockets if it.status == "LISTEN"} == {"127.0.0.1"}


def test_without_a_client_there_is_a_local_cluster(cluster, ridge):
    assert cluster.verify(None, ridge, TIGHT, REGION).verdict == "holds"
    with pytest.raises(TypeError, match="Client"):
        cluster.verify(ridge, ridge, TIGHT, REGION)


def test_strict_mode_refuses_a_restored_question_before_its_first_share():
    """Only the points with p + q = 1 are well-defined."""
    rows = "[] s=0 -> p : (s'=1) + q : (s'=0); [] s=1 -> true;"
    model = paralift.loads(
        f"dtmc const double p; const double q; module m s : [0..1]; {rows} endmodule"
    )
    question = (model, "P<=0.5 [X s=1]", REGION)
    loose = Session.partition(*question)
    with pytest.warns(paralift.ModelWarning):
        loose.run(Budget(regions=0))
    strict = Session.partition(*question, options=paralift.Options(strict=True))
    strict.restore(loose.save())
    with pytest.raises(paralift.InputError, match="strict"):
        strict.split(1)
