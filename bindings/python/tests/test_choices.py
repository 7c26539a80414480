import pickle
from fractions import Fraction

import pytest

import paralift

CLAIM = 'P<=0.6 [F "won"]'


@pytest.fixture
def builder():
    """One bets on p, or tosses a coin for a fee."""
    builder = paralift.Builder(["p"])
    rows = ([0, 2, 3, 4], [1, 2, 1, 2], [0, 1, 2, 2], ["p", "1-p", 1])
    assert builder.add_row_groups([0, 1, 2, 3], *rows, actions=["bet", "", ""]) == 0
    toss = builder.add_choice(0, {1: 0.5, 2: 0.5}, "toss")
    builder.add_choice_rewards("fee", [3], first_choice=toss)
    builder.add_label("won", [1])
    return builder


def test_an_mdp_is_read_back(builder):
    game = pickle.loads(pickle.dumps(builder.build()))
    assert (game.has_choices, game.has_intervals, game.choice_count) == (True, False, 4)
    assert list(game.choices())[1] == (0, "toss", {1: "1/2", 2: "1/2"})
    assert game.rewards() == {"fee": ["0", "3", "0", "0"]}
    with pytest.raises(paralift.InputError, match="MDP"):
        list(game.edges())


def test_a_witness_has_its_scheduler(builder, tmp_path):
    game = builder.build()
    assert paralift.verify(game, 'Pmin<=0.5 [F "won"]', "p=0:1").verdict == "holds"
    witness = paralift.verify(game, CLAIM, "p=0:1").witness
    bet = (0, 0, 0, "bet", {1: witness["p"], 2: 1 - witness["p"]})
    [found] = paralift.scheduler(game, CLAIM, witness).decisions
    assert found[:4] == bet[:4]
    assert found.successors == {state: it for state, it in bet[4].items() if it}
    paralift.scheduler(game, CLAIM, "p=1/3").write_csv(tmp_path / "s.csv")
    assert (tmp_path / "s.csv").read_text().splitlines()[1] == "0,0,1,toss,1:1/2 2:1/2"


def test_misuse_names_its_cause(builder):
    with pytest.raises(paralift.InputError, match="`min` or `max`"):
        paralift.evaluate(builder.build(), 'P=? [F "won"]', "p=0")
    with pytest.raises(ValueError, match=r"weights\[0\]"):
        builder.add_row_groups([0, 1], [0, 1], [0], [-1], [1])
    builder.add_interval(1, 1, 0, 1)
    with pytest.raises(paralift.UnsupportedError, match="interval MDP"):
        builder.build()


def test_an_interval_chain():
    builder = paralift.Builder(["e"])
    builder.add_interval(0, 1, "1/2 - e", "1/2 + e")
    builder.add_interval(0, 2, 0.25, 1)
    builder.add_rows([0, 1, 2], [1, 2], [0, 0], [1], first_state=1)
    builder.add_label("won", [1])
    model = builder.build()
    assert list(model.intervals())[1] == (0, 2, "1/4", "1")
    assert paralift.evaluate(model, 'Pmax=? [F "won"]', "e=0.4") == Fraction(3, 4)
    assert paralift.verify(model, CLAIM, "e=0:0.1").verdict == "holds"
    [least] = paralift.scheduler(model, 'Pmin=? [F "won"]', "e=0.4").decisions
    assert least.successors == {1: Fraction(1, 10), 2: Fraction(9, 10)}
