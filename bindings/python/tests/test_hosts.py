"""The estimator, NumPy, and what a user sees of objects and of wrong arguments."""

import errno
import math
import pickle
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

import paralift

FAILS, RARELY = 'P=? [F "failed"]', 'P<=0.2 [F "failed"]'
BOXES = [
    [(0.9, 1.0), (0.9, 1.0)],
    [(0.1, 0.2), (0.1, 0.2)],
    [(0.1, 0.9), (1.0, 1.0)],
    [(2.0, 3.0), (0.0, 1.0)],
]


def two_heads():
    builder = paralift.Builder(["p"])
    table = ["1 - p**1", "p", np.int8(1)]
    builder.add_rows(np.array([0, 2]), np.array([0, 1]), np.array([0, 1]), table)
    builder.add_rows(
        [0, 2, 3], [0, 2, 2], np.arange(3, dtype=np.uint8), table, first_state=np.int64(1)
    )
    builder.add_rewards("tosses", np.array([1, 1, 0], dtype=np.float32))
    builder.add_label("done", np.array([2]))
    return builder


@pytest.mark.parametrize(
    "boxes",
    [
        BOXES,
        np.array(BOXES),
        np.array(BOXES, dtype=np.float32),
        [{"q": tuple(map(str, q)), "p": p} for p, q in BOXES],
    ],
)
def test_the_estimator_takes_boxes_in_any_form(retry, boxes):
    found = paralift.Estimator(retry, RARELY).estimate(boxes, cuts=True, states=True)
    assert found.labels == ["holds", "violated", "unknown", "ill_defined"]
    assert found.cuts == [None, None, "p", None]
    assert found.well_defined == [True, True, True, False]
    assert found.lower[2] <= Fraction(1, 1000) < Fraction(729, 1000) <= found.upper[2] < 0.73
    assert Fraction(729, 1000) <= found.state_upper[2][retry.initial_state] < 0.73
    assert math.isnan(np.asarray(found.upper)[3])


def test_a_float_stands_for_its_decimal_in_a_box_too():
    builder = paralift.Builder("p")
    builder.add_rows([0, 2, 3, 4], [1, 2, 1, 2], [0, 1, 2, 2], ["p", "1-p", 1])
    estimator = paralift.Estimator(builder.build().with_label("a", [1]), 'P<0.3 [F "a"]')
    found = estimator.estimate([[(0.0, 0.3)], [(0.0, 0.29)], [(0.3, 0.3)]], cuts=True)
    assert found.labels == ["unknown", "holds", "violated"]
    assert found.cuts == ["p", None, None]
    with pytest.raises(paralift.InputError, match=r"box 0: the range of `p`.*is empty"):
        estimator.estimate([[(0.1 + 0.2, 0.3)]])
    with pytest.raises(paralift.InputError, match=r"box 1: the range of `p`.*NaN"):
        estimator.estimate([[(0.0, 0.3)], [(0.0, math.nan)]])
    with pytest.raises(paralift.InputError, match="box 0 must have one range"):
        estimator.estimate([{"q": (0, 1)}])


def test_one_box_does_not_pass_for_two_points_or_a_short_mask_for_states(retry):
    with pytest.raises(paralift.InputError, match="box 0 must be a pair of ends"):
        paralift.Estimator(retry, RARELY).estimate([(0.7, 1.0), (0.7, 1.0)])
    with pytest.raises(paralift.InputError, match="2 entries, for 13 states"):
        retry.with_label("short", [False, True])


def test_a_point_may_lie_beyond_all_doubles():
    text = "dtmc const double p; module m s : bool; [] true -> (s'=true); endmodule"
    model = paralift.loads(text + " rewards true : p; endrewards")
    assert paralift.evaluate(model, "R=? [F s]", {"p": 10**400}) == 10**400


def test_numpy_serves_for_numbers_ranges_and_rows(retry):
    region = {"p": np.array([0.8, 1], dtype=np.float32), "q": (np.float32(0.8), np.int64(1))}
    best = paralift.optimize(retry, FAILS, region, "max", precision=np.float32(1e-3))
    assert best.witness == {"p": Fraction(4, 5), "q": Fraction(4, 5)}
    point = {"p": np.array(0.5)}
    assert paralift.evaluate_states(two_heads().build(), 'R=? [F "done"]', point) == [6, 4, 0]
    text = "dtmc const bool b; const int n; module m s : [0..n]; [] b & s<n -> (s'=s+1); endmodule"
    assert paralift.loads(text, constants={"b": np.True_, "n": np.int32(4)}).state_count == 5


def test_mypy_takes_numpy(tmp_path):
    (tmp_path / "user.py").write_text("""
import numpy as np
import paralift

builder = paralift.Builder(["p"])
builder.add_edge(np.int64(0), np.int32(1), np.float32(0.5))
builder.add_rows(np.array([0, 1]), np.array([0]), np.arange(1), np.ones(1))
builder.add_label("a", np.ones(2) > 0)
model = builder.build()
region: paralift.Region = {"p": np.array([0.1, 0.2]), "q": (np.float32(0), np.int64(1))}
verdict: paralift.Verdict = paralift.verify(model, "", region).verdict
paralift.evaluate(model, "", {"p": np.float32(0.5)})
paralift.Estimator(model, "").estimate(paralift.partition(model, "", region).boxes.to_numpy().ends)
paralift.Estimator(model, "").estimate(np.zeros((1, 1, 2)))
paralift.evaluate(model, "", {"p": None})  # type: ignore[dict-item]
""")
    command = [sys.executable, "-m", "mypy", "--strict", "user.py"]
    outcome = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert outcome.returncode == 0, outcome.stdout


def test_boxes_are_the_same_one_by_one_all_at_once_and_as_arrays(retry):
    for region in ("*=0:1", {"p": (Fraction(1, 3**50), 1), "q": (0, 1)}):
        boxes = paralift.partition(retry, RARELY, region, coverage=0.9).boxes
        assert list(boxes) == [boxes[at] for at in range(len(boxes))]
        for labels, ends in (boxes.to_numpy(), pickle.loads(pickle.dumps(boxes)).to_numpy()):
            assert labels.tolist() == [box.label for box in boxes]
            assert np.allclose(
                ends, np.array([[*box.ranges.values()] for box in boxes], dtype=float)
            )
    assert paralift.verify(retry, RARELY, boxes[0].ranges).verdict == boxes[0].label


def test_all_states_come_with_their_variables(retry):
    values, variables = paralift.evaluate_states(retry, FAILS, "*=1/2"), retry.valuations()
    assert values[0] == Fraction(27, 64)
    assert {len(column) for column in variables.values()} == {len(values)}
    assert {variables["tries"][state] for state in retry.labels()["failed"]} == {3}
    assert math.inf in paralift.evaluate_states(retry, 'R=? [F "failed"]', "*=1/2")


def test_a_transformation_tells_origins_constraints_and_phases():
    builder, phases = paralift.Builder("p"), []
    builder.add_rows([0, 2, 4, 5, 6], [1, 3, 2, 3, 2, 3], [0, 1, 0, 1, 2, 2], ["p", "1-p", 1])
    model = builder.build().with_label("g", [False, False, True, False])
    after = paralift.transform(
        model, 'P=? [F "g"]', "big_step", progress=lambda it: phases.append(it.phase)
    )
    assert after.origins == [0, 2, 3]
    assert after.lost_polynomials[0] == ([(1, {"p": 1})], "non_negative")
    assert after.model.terms()[after.model.rows()[2][0]] == [(1, {"p": 2})]
    assert phases[:2] == ["slicing", "big_step"]
    with pytest.raises(ZeroDivisionError):
        paralift.loads(model.to_drn(), progress=lambda _: 1 / 0)


def test_a_repr_shows_what_was_found(retry):
    best, parts = (
        paralift.optimize(retry, FAILS, "*=0:1", "min"),
        paralift.partition(retry, RARELY, "*=0:1"),
    )
    assert best.verdict == parts.verdict == "unknown"
    assert repr(best).startswith("Result(stop='done', vacuous=False, bounds=Bounds(lower=0.0")
    assert repr(parts).startswith("Partition(stop='done', vacuous=False, shares=")
    session = paralift.Session.verify(retry, RARELY, "*=1")
    assert repr(session) == f"<Session to verify {RARELY}: not run yet>"
    assert repr(session.run()).startswith("Result(verdict='holds'")
    assert repr(two_heads()) == "<Builder with 5 edges and the parameters ['p']>"


def test_errors_speak_python(tmp_path):
    with pytest.raises(paralift.FileError) as caught:
        paralift.load(tmp_path / "missing.pm")
    assert caught.value.errno == pickle.loads(pickle.dumps(caught.value)).errno == errno.ENOENT
    with pytest.raises(paralift.InputError, match='constants="N=2"'):
        paralift.loads("dtmc const int N; module m s : [0..N]; endmodule")


@pytest.mark.parametrize(
    "name", ["model", "prop", "region", "discrete", "options", "budget", "progress", "certificate"]
)
def test_a_wrong_type_is_named_in_a_question(retry, name):
    with pytest.raises(TypeError, match=f"`{name}` must be"):
        paralift.verify(**{"model": retry, "prop": RARELY, "region": "*=1", name: 1.5})


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("path", lambda _: paralift.load(3)),
        ("content", lambda _: paralift.loads(3)),
        ("constants", lambda _: paralift.loads("", constants=3)),
        ("max_states", lambda _: paralift.loads("", max_states="3")),
        ("point", lambda model: paralift.evaluate(model, FAILS, [1, 1])),
        ("q", lambda model: paralift.evaluate(model, FAILS, {"q": None})),
        ("coverage", lambda model: paralift.partition(model, RARELY, "*=1", coverage="1")),
        ("seconds", lambda model: model.to_drn(paralift.Budget(seconds="1"))),
        (
            "threads",
            lambda model: paralift.Estimator(model, FAILS, options=paralift.Options(threads=1.5)),
        ),
        ("boxes", lambda model: paralift.Estimator(model, FAILS).estimate("*=1")),
        ("target", lambda _: paralift.Builder().add_edge(0, 1.0, 1)),
        ("probability", lambda _: paralift.Builder().add_edge(0, 1, None)),
        (r"targets\[0\]", lambda _: paralift.Builder().add_rows([0, 1], np.zeros(1), [0], [1])),
    ],
)
def test_a_wrong_type_is_named_elsewhere(retry, name, call):
    with pytest.raises(TypeError, match=f"`{name}` must be"):
        call(retry)
