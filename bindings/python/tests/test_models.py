import gzip
import json
import pickle
from fractions import Fraction
from pathlib import Path

import pytest

import paralift
from paralift import Builder, Edge

FAILURE = 'P=? [F "failed"]'


def test_a_model_reads_back_as_it_was_built():
    builder = Builder("rate")
    builder.add_rows([0, 1, 3], [0, 0, 1], [0, 1, 1], [1, Fraction(1, 2)])
    builder.add_edge(2, 0, "rate")
    builder.add_edge(2, 1, "1 - rate")
    builder.add_label("é goal", range(1))
    builder.add_reward("cost", 1, 0.25)
    builder.add_reward("cost", 1, "1/2")
    builder.set_initial_state(2)
    model = builder.build()
    assert (model.state_count, model.transition_count, model.initial_state) == (3, 5, 2)
    assert list(model.edges())[:4] == [
        (0, 0, "1"),
        (1, 0, "1/2"),
        (1, 1, "1/2"),
        Edge(2, 0, "rate"),
    ]
    assert model.labels()["é goal"] == [0]
    assert (model.parameters, model.rewards()) == (["rate"], {"cost": ["0", "3/4", "0"]})
    assert paralift.evaluate(model, 'R=? [F "é goal"]', "rate=1/3") == 1


def test_constants_are_given_as_text_or_as_values():
    source = """dtmc const int N; const bool sure; const double p;
        module m s : [0..N];
            [] s<N -> (sure ? 1 : p) : (s'=s+1) + (sure ? 0 : 1-p) : true;
        endmodule
        rewards true : 1; endrewards"""
    for constants in ({"N": 5, "sure": False, "p": Fraction(1, 3)}, "N=5,sure=false,p=1/3"):
        assert paralift.evaluate(paralift.loads(source, constants=constants), "R=? [F s=N]") == 15


def test_files_and_buffers(retry, tmp_path):
    path = tmp_path / "a modèl.drn"
    retry.write_drn(path)
    for model in (paralift.load(str(path)), paralift.loads(gzip.compress(path.read_bytes()))):
        assert paralift.evaluate(model, FAILURE, "*=1/2") == Fraction(27, 64)


def test_a_property_of_a_jani_file_goes_by_its_name(root):
    gambler = paralift.load(root / "examples/gambler.jani")
    assert "rich" in gambler.property_names
    assert paralift.evaluate(gambler, "rich", {"p": Fraction(1, 3)}) == Fraction(1, 5)


@pytest.mark.filterwarnings("ignore::paralift.ModelWarning")
def test_a_rounded_row_makes_a_warning():
    builder = Builder()
    builder.add_edge(0, 0, 0.9999999)
    assert len(builder.build().warnings) == 1


@pytest.mark.parametrize(
    ("misuse", "kind", "cause"),
    [
        (lambda m: paralift.load("missing.pm"), paralift.FileError, "missing.pm"),
        (lambda m: paralift.load("missing.pm\0.drn"), paralift.InputError, "NUL"),
        (lambda m: paralift.loads("dtmc\nmodule"), paralift.ParseError, "2:"),
        (lambda m: paralift.loads(7), TypeError, "bytes"),
        (lambda m: paralift.loads(m.to_drn(), max_states=3), paralift.LimitError, "3"),
        (lambda m: paralift.loads(m.to_drn(), threads=-1), paralift.InputError, "-1"),
        (lambda m: paralift.Model("retry.pm"), TypeError, "load"),
        (lambda m: paralift.evaluate("retry.pm", FAILURE), TypeError, "Model"),
        (lambda m: paralift.evaluate(m, None), TypeError, "str"),
        (lambda m: paralift.evaluate(m, 'P=? [F "faild"]', "*=1"), paralift.InputError, "failed"),
        (lambda m: paralift.evaluate(m, "P=? [F G s=1]"), paralift.UnsupportedError, "nested"),
        (lambda m: paralift.evaluate(m, FAILURE, "*=2"), paralift.InputError, "well-defined"),
        (lambda m: paralift.evaluate(m, FAILURE, {"*": float("nan")}), ValueError, "nan"),
        (lambda m: paralift.evaluate(m, FAILURE, {"*": None}), TypeError, "number"),
        (lambda m: paralift.bounds(m, FAILURE, [0, 1]), TypeError, "mapping"),
        (lambda m: paralift.bounds(m, FAILURE, {"*": (0, 1, 2)}), paralift.InputError, "pair"),
        (lambda m: paralift.bounds(m, FAILURE, {"*": (1, 0)}), paralift.InputError, "empty"),
        (lambda m: paralift.optimize(m, FAILURE, "*=1", "best"), paralift.InputError, "'max'"),
        (lambda m: paralift.transform(m, FAILURE, "shrink"), paralift.InputError, "'slice'"),
        (lambda m: Builder().add_edge(0, 2**32, 1), paralift.InputError, "4294967296"),
        (lambda m: Builder().add_edge(0, 0.5, 1), TypeError, "integer"),
        (lambda m: Builder().add_label("a", [0, 2**32]), paralift.InputError, "4294967296"),
        (lambda m: Builder().add_rows([0, 2], [0, 0], [0], [1]), paralift.InputError, "lengths"),
        (lambda m: Builder().add_rows([], [], [], []), paralift.InputError, "lengths"),
        (lambda m: paralift.from_stormpy(m), TypeError, "stormpy"),
    ],
)
def test_misuse_names_its_cause(retry, misuse, kind, cause):
    with pytest.raises(kind, match=cause):
        misuse(retry)


def test_a_model_can_be_loaded_for_its_property():
    three = "P>=0.1 [F wins=3]"
    source = """dtmc const double p; const double unused;
        module m wins : [0..1000000000]; out : bool;
        [] !out -> p : (wins'=wins+1) + 1-p : (out'=true); [] out & wins>0 -> true; endmodule"""
    model = pickle.loads(pickle.dumps(paralift.loads(source, properties=three, states_beyond=10)))
    assert model.variable_ranges == {"wins": (0, 10**9), "out": (0, 1)}
    assert model.deadlocks == [2]
    with pytest.warns(paralift.ModelWarning, match="deadlock"):
        assert paralift.evaluate(model, three, {"p": 0.5}) == Fraction(1, 8)
    with pytest.warns(paralift.ModelWarning, match="deadlock"):
        parts = paralift.partition(model, three, {"p": (0, 1)})
    assert pickle.loads(pickle.dumps(parts)).to_svg() == parts.to_svg()
    with pytest.raises(paralift.InputError, match="loaded for"):
        paralift.evaluate(model, "P=? [F out]", {"p": 0.5})


def test_any_string_names_a_constant():
    name = 'a, "b"\\'
    source = Path("tests/faults/jani-odd-constant.jani").read_text()
    model = paralift.loads(source.replace('"a.N"', json.dumps(name)), constants={name: 3})
    with pytest.warns(paralift.ModelWarning, match="deadlock"):
        assert paralift.evaluate(model, "P=? [F s=1]") == Fraction(3, 10)
