import math
from decimal import Decimal
from fractions import Fraction
from xml.etree import ElementTree

import pytest

import paralift
from paralift import Options

FAILURE = 'P=? [F "failed"]'


def at_most(threshold):
    return f'P<={threshold} [F "failed"]'


def failure(p, q):
    return (1 - p * q) ** 3


@pytest.mark.parametrize(
    "options",
    [
        None,
        Options(plain=True, threads=1),
        Options(big_step="on", vectorize=False),
        Options(big_step="off", splitting="round_robin"),
    ],
)
def test_verify_proves_and_refutes(retry, options):
    proof = paralift.verify(retry, at_most("0.047"), "0.8<=*<=1", options=options)
    assert (proof.verdict, proof.stop, proof.vacuous, proof.witness) == (
        "holds",
        "done",
        False,
        None,
    )
    assert 0.046656 <= proof.bounds.upper <= 0.047
    refutation = paralift.verify(retry, at_most("0.046"), "0.8<=*<=1", options=options)
    assert refutation.verdict == "violated"
    assert all(Fraction(4, 5) <= value <= 1 for value in refutation.witness.values())
    assert failure(**refutation.witness) > Fraction("0.046")


@pytest.mark.parametrize(
    ("threshold", "other", "verdict"), [("0.047", "0.046", "holds"), ("0.046", "0.047", "violated")]
)
def test_a_certificate_proves_only_what_is_true(retry, tmp_path, threshold, other, verdict):
    region, path, budget = {"*": (0.8, 1)}, tmp_path / "proof", paralift.Budget(seconds=600)
    paralift.verify(retry, at_most(threshold), region, certificate=path, budget=budget)
    check = paralift.check_certificate(retry, at_most(threshold), region, path)
    assert (check.accepted, check.verdict, check.reason) == (True, verdict, "")
    check = paralift.check_certificate(retry, at_most(other), region, path)
    assert (check.accepted, check.verdict, check.leaves) == (False, "unknown", 0)
    assert check.reason


def test_a_certificate_proves_an_optimum_or_a_map(retry, tmp_path):
    region, path = "0.8<=*<=1", tmp_path / "proof"
    found = paralift.optimize(retry, FAILURE, region, "max", certificate=path)
    check = paralift.check_certificate(retry, FAILURE, region, path)
    assert (check.accepted, check.proof, check.verdict) == (True, "maximum", "unknown")
    assert check.witness == found.witness
    assert check.bounds.lower <= 0.046656 <= check.bounds.upper < 0.046657
    assert "maximum" in repr(check)

    paralift.partition(retry, at_most("0.01"), region, coverage=0.9, certificate=path)
    check = paralift.check_certificate(retry, at_most("0.01"), region, path)
    assert check.proof == "partition"
    assert check.shares.holds + check.shares.violated >= 0.9
    for box in check.boxes:
        for end in (0, 1):
            value = failure(**{name: ends[end] for name, ends in box.ranges.items()})
            assert (value <= Fraction("0.01")) == (box.label == "holds")
    assert paralift.check_certificate(retry, at_most("0.02"), region, path).proof == "rejected"


def test_a_certificate_that_fails_costs_no_verdict(retry, tmp_path):
    path, budget = tmp_path / "proof", paralift.Budget(certificate_size=30)
    with pytest.raises(paralift.LimitError, match="30 bytes") as caught:
        paralift.verify(retry, at_most("0.047"), "0.8<=*<=1", certificate=path, budget=budget)
    assert caught.value.result.verdict == "holds"
    assert not path.exists()


def test_no_verdict_leaves_no_certificate(retry, tmp_path):
    question, path = (retry, at_most("0.047"), "0.8<=*<=1"), tmp_path / "proof"
    result = paralift.verify(*question, certificate=path, budget=paralift.Budget(regions=0))
    assert result.verdict == "unknown"
    with pytest.raises(paralift.FileError, match="proof"):
        paralift.check_certificate(*question, path)


def test_a_result_has_no_truth_value(retry):
    with pytest.raises(TypeError, match="verdict"):
        bool(paralift.verify(retry, at_most(0), "*=0:1"))


@pytest.mark.filterwarnings("ignore::paralift.ModelWarning")
def test_a_vacuous_answer_is_flagged(retry):
    region = {"p": (-2, -1), "q": "1/2"}
    result = paralift.verify(retry, at_most(0), region)
    assert (result.verdict, result.vacuous, result.bounds) == ("holds", True, None)
    assert result.warnings
    assert paralift.bounds(retry, FAILURE, region) is None


def test_discrete_parameters_take_integers(root):
    # The tosses end at every p strictly between 0 and 1, and at neither of these.
    question = (paralift.load(root / "examples/fair-coin.drn"), 'P<=0 [F "done"]', {"p": [0, 1]})
    assert paralift.verify(*question).verdict == "violated"
    assert paralift.verify(*question, discrete=["p"]).verdict == "holds"


@pytest.mark.parametrize(("direction", "at"), [("max", Fraction(4, 5)), ("min", Fraction(9, 10))])
def test_optimize_meets_the_precision(retry, direction, at):
    result = paralift.optimize(retry, FAILURE, {"*": (0.8, 0.9)}, direction, precision=1e-9)
    lower, upper = result.bounds
    assert lower <= failure(at, at) <= upper <= lower * (1 + 1e-9)
    assert lower <= failure(**result.witness) <= upper


def test_the_boxes_of_a_partition_have_true_labels_and_add_up(retry):
    parts = paralift.partition(retry, at_most("0.2"), "*=0:1", coverage=0.95)
    areas = dict.fromkeys(vars(parts.shares), 0)
    for box in parts.boxes:
        (p0, p1), (q0, q1) = box.ranges["p"], box.ranges["q"]
        areas[box.label] += (p1 - p0) * (q1 - q0)
        assert box.label != "holds" or failure(p0, q0) <= Fraction(1, 5)
        assert box.label != "violated" or failure(p1, q1) > Fraction(1, 5)
    assert sum(areas.values()) == 1
    assert 0 < areas["unknown"] <= Fraction(1, 20)
    assert vars(parts.shares) == pytest.approx({name: float(a) for name, a in areas.items()})
    assert parts.boxes[-2:] == [parts.boxes[len(parts.boxes) - 2], parts.boxes[-1]]


def test_a_partition_shows_itself(retry):
    def texts(svg):
        return [element.text for element in ElementTree.fromstring(svg).iterfind("{*}text")]

    parts = paralift.partition(retry, at_most("0.2"), "*=0:1", coverage=0.9)
    assert {at_most("0.2"), "p", "q"} <= set(texts(parts._repr_svg_()))
    assert {"<é>", "q", "at p=1/3"} <= set(texts(parts.to_svg("q", at={"p": "1/3"}, title="<é>")))
    assert paralift.Session.verify(retry, at_most("0.2"), "*=0:1")._repr_svg_() is None


def test_bounds_enclose_the_values(retry):
    lower, upper = paralift.bounds(retry, FAILURE, "0.8<=*<=0.9")
    assert 0.0068 < lower <= Fraction("0.006859") < Fraction("0.046656") <= upper < 0.0467


@pytest.mark.parametrize("tenth", [Fraction(1, 10), 0.1, Decimal("1E-1"), "1/10", "1e-1"])
def test_every_kind_of_number_is_exact(retry, tenth):
    assert paralift.evaluate(retry, FAILURE, {"p": tenth, "q": 1}) == Fraction(729, 1000)


def test_numbers_may_be_longer_than_python_prints(retry):
    p = Fraction(1, 10**5000 + 1)
    assert paralift.evaluate(retry, FAILURE, {"p": p, "q": 1}) == failure(p, 1)


def test_a_value_may_be_infinite(root):
    coin = paralift.load(root / "examples/fair-coin.drn")
    assert paralift.evaluate(coin, 'R=? [F "done"]', "p=0") == math.inf
    assert paralift.bounds(coin, 'R=? [F "done"]', "p=0:1").upper == math.inf


@pytest.mark.parametrize(
    "transformation", ["slice", "eliminate_constants", "bisimulation", "big_step", "reduce"]
)
def test_a_transformation_keeps_the_value(retry, transformation):
    result = paralift.transform(retry, FAILURE, transformation, max_degree=8, max_terms=16)
    assert result.model.state_count < retry.state_count == len(result.state_map)
    assert result.state_map[retry.initial_state] == result.model.initial_state
    for model in (result.model, paralift.loads(result.model.to_drn())):
        assert paralift.evaluate(model, FAILURE, "p=1/3, q=1/2") == Fraction(125, 216)


def test_a_transformation_tells_what_it_drops(retry):
    result = paralift.transform(retry, "P=? [F s=1 | s=4]")
    assert None in result.state_map
    assert "q" in result.lost_constraints[0]
