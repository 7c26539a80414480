//! Division by parameters, in every format.

use paralift::ErrorKind::{Invalid, Unsupported};
use paralift::{PmcBuilder, StateId, TransformOptions, Transformation, transform};

use crate::*;

const GOAL: &str = r#"P=? [F "goal"]"#;
const COST: &str = r#"R=? [F "end"]"#;

/// The goal has the chance a/(a+b), and the one step costs 1/a^2.
const PRISM: &str = r#"dtmc const double a; const double b; const double sum = a + b;
    module m s : [0..2]; [] s=0 -> a/sum : (s'=1) + 1 - 1/(1 + b/a) : (s'=2); [] s>0 -> true; endmodule
    label "goal" = s=1; label "end" = s>0; rewards s=0 : pow(a, -2); endrewards"#;

const DRN: &str =
    "@type: DTMC\n@parameters\na b\n@reward_models\ncost\n@nr_states\n3\n@nr_choices\n3
@model\nstate 0 [(1)/(a^2)] init\n\taction 0 [0]\n\t\t1 : (a)/(a+b)\n\t\t2 : (2*b)/(2*b+2*a)
state 1 [0] goal end\n\taction 0 [0]\n\t\t1 : 1\nstate 2 [0] end\n\taction 0 [0]\n\t\t2 : 1\n";

const JANI: &str = r#"{"jani-version": 1, "name": "race", "type": "dtmc",
    "constants": [{"name": "a", "type": "real"}, {"name": "b", "type": "real"}],
    "variables": [
        {"name": "goal", "type": "bool", "transient": true, "initial-value": false},
        {"name": "end", "type": "bool", "transient": true, "initial-value": true},
        {"name": "cost", "type": "real", "transient": true, "initial-value": 0}],
    "automata": [{"name": "m", "initial-locations": ["start"],
        "locations": [
            {"name": "start", "transient-values": [{"ref": "end", "value": false}, {"ref": "cost",
                "value": {"op": "/", "left": 1, "right": {"op": "*", "left": "a", "right": "a"}}}]},
            {"name": "won", "transient-values": [{"ref": "goal", "value": true}]}, {"name": "lost"}],
        "edges": [{"location": "start", "destinations": [
            {"location": "won", "probability": {"exp":
                {"op": "/", "left": "a", "right": {"op": "+", "left": "a", "right": "b"}}}},
            {"location": "lost", "probability": {"exp":
                {"op": "/", "left": "b", "right": {"op": "+", "left": "a", "right": "b"}}}}]}]}],
    "system": {"elements": [{"automaton": "m"}]}}"#;

#[track_caller]
fn assert_race(pmc: &Pmc) {
    assert_eq!(value(pmc, GOAL, "a=1, b=3"), "1/4");
    assert_eq!(value(pmc, GOAL, "a=-2, b=-1/2"), "4/5");
    assert_eq!(value(pmc, COST, "a=-2, b=-1/2"), "1/4");
    for point in ["a=0, b=0", "a=1, b=-1", "a=2, b=-1"] {
        assert_refused(try_value(pmc, GOAL, point), Invalid, "not well-defined");
    }
    assert_refused(try_value(pmc, COST, "a=0, b=1"), Invalid, "not well-defined");
}

#[test]
fn every_reader_takes_quotients_and_every_writer_keeps_them() {
    for source in [PRISM, DRN, JANI] {
        let pmc = load(source).unwrap();
        assert_race(&pmc);
        assert_race(&load(pmc.to_drn().unwrap()).unwrap());
        assert_race(&Pmc::deserialize(&pmc.serialize().unwrap()).unwrap());
    }
}

#[test]
fn a_denominator_counts_even_where_it_cancels() {
    assert_refused(try_value(&load(PRISM).unwrap(), GOAL, "a=0, b=1"), Invalid, "not well-defined");
    assert_eq!(value(&load(DRN).unwrap(), GOAL, "a=0, b=1"), "0");
    let source = "dtmc const double p; module m s : bool; [] true -> p/p : (s'=true); endmodule
        label \"s\" = s;";
    for pmc in [load(source).unwrap(), load(load(source).unwrap().to_drn().unwrap()).unwrap()] {
        assert_eq!(value(&pmc, r#"P=? [F "s"]"#, "p=-3"), "1");
        assert_refused(try_value(&pmc, r#"P=? [F "s"]"#, "p=0"), Invalid, "not well-defined");
    }
}

#[test]
fn a_miss_is_measured_against_its_denominator() {
    let row = |parameters: [&str; 2], [a, b, c]: [&str; 3]| {
        let [first, second] = parameters;
        load(format!(
            "dtmc const double {first}; const double {second}; module m s : [0..3];
             [] s=0 -> {a} : (s'=1) + {b} : (s'=2) + {c} : (s'=3); [] s>0 -> true; endmodule"
        ))
    };
    for order in [["p", "q"], ["q", "p"]] {
        // These sum to 3/2 and to 2 at the point.
        let far = ["p/(p+1000000*q)", "p/(p+1000000*q)", "1000000*q/(p+1000000*q)"];
        for weights in [far, ["1/2", "1/2", "0.000001/q"]] {
            let outcome =
                try_value(&row(order, weights).unwrap(), "P=? [F s=1]", "p=1, q=0.000001");
            assert_refused(outcome, Invalid, "not well-defined");
        }
        let third = "0.333333*p/(0.001+p)";
        let rounded = row(order, [third, third, "(0.001+0.333333*p)/(0.001+p)"]).unwrap();
        assert_eq!(value(&rounded, "P=? [F s=1]", "*=1"), "333333/1000999");
    }
}

#[test]
fn a_denominator_that_is_0_everywhere_is_refused() {
    let source = PRISM.replace("sum = a + b", "sum = a - a");
    assert_refused(load(source), Invalid, "division by zero");
}

#[test]
fn the_builder_divides_entries_and_text() {
    let mut builder = PmcBuilder::new();
    ["a", "b"].into_iter().for_each(|name| _ = builder.add_parameter(name).unwrap());
    let [a, sum, other, one, zero] =
        ["a", "a+b", "b/(a+b)", "1", "0"].map(|text| builder.parse_polynomial(text).unwrap());
    assert_refused(builder.add_quotient(a, zero), Invalid, "division by zero");
    let share = builder.add_quotient(a, sum).unwrap();
    for (from, to, weight) in [(0, 1, share), (0, 2, other), (1, 1, one), (2, 2, one)] {
        builder.add_edge(StateId(from), StateId(to), weight).unwrap();
    }
    builder.add_label("goal", &[StateId(1)]).unwrap();
    let pmc = builder.build().unwrap();
    assert_eq!(value(&pmc, GOAL, "a=1, b=3"), "1/4");
    assert_eq!(
        pmc.quotient(share).unwrap(),
        (pmc.polynomial(a).unwrap(), pmc.polynomial(sum).unwrap())
    );
    assert_refused(pmc.polynomial(share), Unsupported, "is the quotient");
}

#[test]
fn a_transformed_model_has_the_same_values() {
    let (pmc, property) = (load(DRN).unwrap(), COST.parse().unwrap());
    for step in [Transformation::Bisimulation, Transformation::BigStep, Transformation::Reduce] {
        let result = transform(&pmc, &property, step, &TransformOptions::default()).unwrap();
        assert_eq!(value(result.pmc(), COST, "a=-2, b=-1"), "1/4");
    }
}

#[test]
fn a_repeated_denominator_reads_back_with_its_value_and_its_poles() {
    let weights = "1/(9/p - p)/(9/p - p) : (s'=1) + 1 - 1/(9/p - p)/(9/p - p) : (s'=2)";
    let text = format!(
        "dtmc const double p; module m s : [0..2]; [] s=0 -> {weights}; [] s>0 -> true; endmodule
        label \"goal\" = s=1;"
    );
    let pmc = load(load(text).unwrap().to_drn().unwrap()).unwrap();
    assert_eq!(value(&pmc, GOAL, "p=1"), "1/64");
    for pole in ["p=0", "p=3"] {
        assert_refused(try_value(&pmc, GOAL, pole), Invalid, "not well-defined");
    }
}
