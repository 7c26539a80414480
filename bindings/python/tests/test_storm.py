from fractions import Fraction

import pytest

import paralift

# Powers, a product of sums, fractions, both kinds of rewards, and a parameter only in a reward.
PROGRAM = """dtmc const double p; const double q; const double c;
module m s : [0..2];
    [go] s=0 -> (1-p)*(1-p)*q/3 : (s'=1) + 1 - (1-p)*(1-p)*q/3 : true;
    [] s=1 -> 1/7 : (s'=2) + 6/7 : true;
    [] s=2 -> true;
endmodule
label "done" = s=2;
rewards "cost" [go] true : c/2; s<2 : 1; endrewards
rewards "nothing" false : 1; endrewards
"""


FASTEST = 'R{"hours"}min=? [F "delivered"]'


@pytest.fixture
def build(stormpy, tmp_path):
    def build(source, values):
        (tmp_path / "m.pm").write_text(source)
        program = stormpy.parse_prism_program(str(tmp_path / "m.pm"), prism_compatibility=True)
        return stormpy.build_model[values](program) if values else stormpy.build_model(program)

    return build


def test_a_parametric_chain_is_copied_exactly(stormpy, build):
    dtmc = build(PROGRAM, stormpy.RationalFunction)
    model = paralift.from_stormpy(dtmc)
    assert (model.state_count, model.transition_count) == (dtmc.nr_states, dtmc.nr_transitions)
    assert model.parameters == ["c", "p", "q"]
    p, q, c = Fraction(1, 3), Fraction(2, 5), 3
    point = {"p": p, "q": q, "c": c}
    expected = (1 + Fraction(c, 2)) / ((1 - p) ** 2 * q / 3) + 7
    assert paralift.evaluate(model, 'R{"cost"}=? [F "done"]', point) == expected
    assert paralift.evaluate(model, 'R{"nothing"}=? [F "done"]', point) == 0


def test_the_main_job_runs_on_a_copy(stormpy, build, root):
    source = (root / "examples/retry.pm").read_text()
    model = paralift.from_stormpy(build(source, stormpy.RationalFunction))
    assert paralift.verify(model, 'P<=0.046656 [F "failed"]', "*=0.8:1").verdict == "holds"
    assert paralift.verify(model, 'P<0.046656 [F "failed"]', "*=0.8:1").verdict == "violated"


@pytest.mark.filterwarnings("ignore::paralift.ModelWarning")
def test_exact_and_rounded_chains(stormpy, build):
    source = PROGRAM.replace(" p; ", " p=0; ").replace(" q;", " q=1;").replace(" c;", " c=2;")
    cost = 'R{"cost"}=? [F "done"]'
    assert paralift.evaluate(paralift.from_stormpy(build(source, stormpy.Rational)), cost) == 13
    assert paralift.evaluate(paralift.from_stormpy(build(source, None)), cost) == pytest.approx(13)


def test_other_models_are_refused(stormpy, build):
    source = "pomdp observables s endobservables module m s : bool; [a] true -> true; endmodule"
    with pytest.raises(paralift.UnsupportedError, match="POMDP"):
        paralift.from_stormpy(build(source, None))


def test_an_mdp_is_taken_over_with_its_actions(stormpy, root):
    program = stormpy.parse_prism_program(str(root / "examples/courier.nm"))
    options = stormpy.BuilderOptions(build_full=True)
    built = stormpy.build_model[stormpy.RationalFunction](program, options=options)
    model, own = paralift.from_stormpy(built), paralift.load(root / "examples/courier.nm")
    assert (model.state_count, model.choice_count) == (own.state_count, own.choice_count)
    assert paralift.evaluate(model, FASTEST, "*=1/2") == 5
    assert paralift.scheduler(model, FASTEST, "*=1/2").decisions[0].action == "ferry"


def test_storm_loads_a_written_mdp(stormpy, root, tmp_path):
    paralift.load(root / "examples/courier.nm").write_drn(tmp_path / "m.drn")
    read = stormpy.build_model_from_drn[stormpy.RationalFunction](tmp_path / "m.drn")
    assert paralift.evaluate(paralift.from_stormpy(read), FASTEST, "*=1/2") == 5


def test_an_interval_chain_goes_to_storm_and_back(stormpy, tmp_path):
    source = """dtmc module m s : [0..2]; [] s=0 -> [1/4,2/3] : (s'=1) + [1/2,1] : (s'=2);
        [] s>0 -> true; endmodule label "won" = s=1; rewards s=0 : 2; endrewards"""
    paralift.loads(source).write_drn(tmp_path / "m.drn")
    read = stormpy.build_model_from_drn[stormpy.RationalInterval](tmp_path / "m.drn")
    model = paralift.from_stormpy(read)
    assert paralift.evaluate(model, 'Pmax=? [F "won"]') == 0.5
    assert paralift.evaluate(model, "Rmin=? [C]") == 2


def test_several_initial_states_are_taken_over(stormpy, build):
    model = paralift.from_stormpy(build(PROGRAM + "init s<2 endinit", stormpy.RationalFunction))
    assert len(model.initial_states) == 2
    assert paralift.evaluate(model, 'filter(min, R{"cost"}=? [F "done"], "init")', "*=1/2") == 7


def test_rates_are_taken_over_with_both_kinds_of_rewards(stormpy, build):
    source = """ctmc const double f; module m up : bool init true;
        [fail] up -> f : (up'=false); [] up -> 5 : true; [] !up -> 3 : (up'=true); endmodule
        rewards "r" [fail] true : 10; !up : 1; endrewards"""
    model = paralift.from_stormpy(build(source, stormpy.RationalFunction))
    assert model.is_continuous_time
    assert paralift.evaluate(model, "R=? [S]", "f=1") == Fraction(30 + 1, 4)


def test_a_quotient_is_taken_over(stormpy, build):
    source = """dtmc const double p; module m s : [0..2];
        [] s=0 -> p/(1+p) : (s'=1) + 1/(1+p) : (s'=2); [] s>0 -> true; endmodule label "g" = s=1;"""
    model = paralift.from_stormpy(build(source, stormpy.RationalFunction))
    assert paralift.evaluate(model, 'P=? [F "g"]', "p=3") == 0.75
