"""Copies, pickles, masks, warnings, and a lack of memory or of threads."""

import copy
import dataclasses
import multiprocessing
import os
import pickle
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from pathlib import Path

import pytest

import paralift

CLAIM = 'P<=0.2 [F "failed"]'
WAYS = [copy.copy, copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))]


@pytest.mark.parametrize("duplicate", WAYS)
def test_a_copy_outlives_its_original(root, duplicate):
    model = paralift.load(root / "examples/retry.pm")
    reports = []
    result = paralift.verify(model, CLAIM, "*=0:1")
    partition = paralift.partition(model, CLAIM, "q=0:1, p=0:1", progress=reports.append)
    originals = [result, partition, reports[-1], partition.boxes]
    copies = [duplicate(value) for value in originals]
    assert copies == originals
    pictures = [partition.to_svg(), partition.to_svg("q", "p", title="other")]
    twin, smaller = duplicate(model), duplicate(paralift.transform(model, CLAIM))
    del model, result, partition, reports, originals
    assert [copies[1].to_svg(), copies[1].to_svg("q", "p", title="other")] == pictures
    assert paralift.evaluate(twin, "P=? [F tries=1]", "*=1/2") > 0
    assert paralift.evaluate(smaller.model, CLAIM, "*=1/2") == Fraction(27, 64)


def test_a_partition_turns_into_a_dict(retry):
    partition = paralift.partition(retry, CLAIM, "*=0:1", coverage=0.5)
    assert dataclasses.asdict(partition)["boxes"] == partition.boxes


@pytest.mark.parametrize("duplicate", WAYS)
def test_what_changes_refuses_to_be_copied(retry, duplicate):
    for value in paralift.Builder(), paralift.Session.verify(retry, CLAIM, "*=0:1"), retry._handle:
        with pytest.raises(TypeError, match="cannot be copied"):
            duplicate(value)


def test_a_model_and_a_partition_cross_into_a_spawned_process(retry):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        theirs = pool.submit(paralift.partition, retry, CLAIM, "*=0:1").result()
        picture = pool.submit(theirs.to_svg).result()
    ours = paralift.partition(retry, CLAIM, "*=0:1")
    assert (theirs.boxes, picture) == (ours.boxes, ours.to_svg())


def test_damaged_bytes_are_refused(retry):
    with pytest.raises(paralift.ParseError, match="damaged"):
        paralift.Model.deserialize(retry.serialize()[:-1])


def labelled(states):
    builder = paralift.Builder()
    for state in range(3):
        builder.add_edge(state, state, 1)
    builder.add_label("g", states)
    return builder.build().labels()["g"]


def test_a_mask_selects_its_true_states():
    numpy = pytest.importorskip("numpy")
    for mask in [False, False, True], numpy.arange(3) == 2, (state == 2 for state in range(3)):
        assert labelled(mask) == [2]
    assert labelled(numpy.array([0, 0, 1])) == labelled({0, 1}) == [0, 1]
    for odd in [0, True], {2: True, 1: False}:
        with pytest.raises(TypeError):
            labelled(odd)
    with pytest.raises(TypeError):
        paralift.Builder().add_edge(True, 0, 1)


def test_warnings_are_raised_at_the_callers_line(root):
    with pytest.warns(paralift.ModelWarning, match="rescaled"):
        paralift.load(root / "tests/faults/rounded-row.pm")
    question = (paralift.load(root / "tests/faults/forgotten-command.pm"), 'P<=0.1 [F "lost"]')
    for ask in paralift.verify, paralift.bounds, paralift.evaluate:
        with pytest.warns(paralift.ModelWarning, match="deadlock") as caught:
            ask(*question, "p=1/2")
        assert [warning.filename for warning in caught] == [__file__]
    with pytest.raises(paralift.InputError, match="deadlock"):
        paralift.verify(*question, "p=1/2", options=paralift.Options(strict=True))


def test_a_part_that_is_left_out_is_named(retry):
    excluded = paralift.verify(retry, CLAIM, "*=0.9:2").excluded
    assert "ill-defined" in excluded
    assert paralift.review(retry, CLAIM, "*=0.9:2") == paralift.Review([], excluded)


def test_a_quotient_is_built_and_an_obstacle_is_told():
    builder = paralift.Builder(["p", "q"])
    for edge in (0, 1, "(2*p+q)/(3*p+3*q)"), (0, 2, "(p+2*q)/(3*p+3*q)"), (1, 1, 1), (2, 2, 1):
        builder.add_edge(*edge)
    builder.add_label("g", [1])
    race, claim = builder.build(), 'P<=0.67 [F "g"]'
    assert paralift.evaluate(race, claim, {"p": -1, "q": -2}) == Fraction(4, 9)
    assert sorted(len(below) for _, below in race.quotients())[-3:] == [1, 2, 2]
    assert paralift.verify(race, claim, "*=0:1").obstacle is None
    plain, budget = paralift.Options(plain=True), paralift.Budget(regions=2000)
    obstacle = paralift.verify(race, claim, "*=0:1", options=plain, budget=budget).obstacle
    assert (obstacle.cause, obstacle.region[:6]) == ("pole", "0<=p<=")


def test_calls_work_where_no_thread_can_start(retry, monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert paralift.verify(retry, CLAIM, "*=0.9:1", progress=id).verdict == "holds"
    with pytest.raises(ZeroDivisionError):
        paralift.partition(retry, CLAIM, "*=0:1", coverage=1, progress=lambda _: 1 / 0)
    assert retry.to_drn() and retry.labels()


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_no_cap_on_memory_ends_the_process(root, tmp_path):
    command = [sys.executable, Path(__file__).with_name("ladder.py"), root, tmp_path]
    # Otherwise each call would find room in the arena that an earlier thread has left.
    environment = {**os.environ, "MALLOC_ARENA_MAX": "1", "MALLOC_TRIM_THRESHOLD_": "0"}
    done = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert done.returncode == 0, done.stderr
    failures = dict(line.split() for line in done.stdout.splitlines())
    assert len(failures) == 10 and "0" not in failures.values(), failures
