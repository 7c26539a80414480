import math
from fractions import Fraction

import pytest

import paralift

SOON = 'P<=0.64 [F<=1 "down"]'


@pytest.fixture
def builder():
    """It fails at the rate f, and is repaired at the rate 3."""
    builder = paralift.Builder(["f"], continuous_time=True)
    builder.add_edge(0, 1, "f")
    builder.add_edge(1, 0, 3)
    builder.add_label("down", [1])
    builder.add_step_rewards("failures", [1])
    return builder


def test_a_value_is_a_fraction_where_it_can_be(builder):
    model = builder.build()
    assert model.is_continuous_time
    assert paralift.evaluate(model, "R=? [S]", "f=1") == Fraction(3, 4)
    assert paralift.evaluate(model, SOON, "f=1") == pytest.approx(-math.expm1(-1), rel=1e-11)
    assert paralift.evaluate_states(model, SOON, "f=2") == pytest.approx([-math.expm1(-2), 1])


def test_an_irrational_value_is_enclosed(builder):
    lower, upper = paralift.enclose(builder.build(), SOON, "f=1")
    assert lower <= -math.expm1(-1) <= upper <= lower + 1e-10
    assert paralift.enclose_states(builder.build(), SOON, "f=1")[1] == (1, 1)


def test_a_bound_must_hold_in_all_initial_states(builder):
    assert paralift.verify(builder.build(), SOON, "f=0:1").verdict == "holds"
    builder.set_initial_states([True, True])
    assert builder.build().initial_states == [0, 1]
    assert paralift.verify(builder.build(), SOON, "f=0:1").verdict == "violated"


def test_a_constant_becomes_a_parameter(root):
    model = paralift.load(root / "examples/pumps.sm", parameters="repair")
    assert model.parameters == ["repair"]
    assert paralift.evaluate(model, 'T=? [F "down"]', {"repair": 0}) == 150
    with pytest.raises(paralift.InputError, match="did you mean `repair`"):
        paralift.load(root / "examples/pumps.sm", parameters=["repairs"])
