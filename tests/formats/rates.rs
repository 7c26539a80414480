//! Continuous-time models in each format, and constants that become parameters.

use paralift::ErrorKind::{Invalid, Limit, Unsupported};
use paralift::{Budget, LoadOptions, Pmc, Result};
use serde_json::{Value, json};

use crate::{assert_refused, load, try_value, value};

fn freeing(text: &str, constants: &str, parameters: &[&str]) -> Result<Pmc> {
    let mut options = LoadOptions::default();
    options.constants = constants.to_owned();
    options.parameters = parameters.iter().map(|&name| name.to_owned()).collect();
    Pmc::from_bytes(text, &options)
}

fn enclosed(pmc: &Pmc, property: &str, point: &str) -> Result<f64> {
    let (property, point) = (pmc.property(property)?, point.parse()?);
    paralift::enclose(pmc, &property, &point, &Budget::default()).map(|it| it.to_f64())
}

/// The first state is left at the rate `3p` by `go`, and at 2 otherwise. It also loops at 5.
pub const RACE: &str = r#"ctmc const double p;
    module a s : [0..2]; [go] s=0 -> p : (s'=1); [] s=0 -> 1 : (s'=2); [] s=0 -> 1 : (s'=2); [idle] s=0 -> 5 : true; endmodule
    module b [go] true -> 1 : true; [go] true -> 2 : true; endmodule
    label "won" = s=1; label "over" = s>0;
    rewards "r" s=0 : 7; [go] true : 10; [idle] true : 1; endrewards"#;

fn assert_is_race(pmc: &Pmc) {
    assert!(pmc.is_continuous_time());
    assert_eq!(value(pmc, r#"P=? [F "won"]"#, "p=2"), "3/4");
    assert_eq!(value(pmc, r#"P=? [X "won"]"#, "p=2"), "6/13");
    assert_eq!(value(pmc, r#"T=? [F "over"]"#, "p=2"), "1/8");
    assert_eq!(value(pmc, r#"R{"r"}=? [F "over"]"#, "p=2"), "9");
    assert_eq!(value(pmc, r#"R{"r"}=? [I=0]"#, "p=2"), "7");
    assert_refused(try_value(pmc, r#"P=? [F "won"]"#, "p=-1"), Invalid, "not well-defined");
}

#[test]
fn rates_multiply_in_a_synchronisation_and_add_up_otherwise() {
    let pmc = load(RACE).unwrap();
    assert_is_race(&pmc);
    assert_is_race(&load(RACE.replace("ctmc", "stochastic")).unwrap());
    let found = enclosed(&pmc, r#"P=? [F<=0.25 "won"]"#, "p=2").unwrap();
    assert!((found - 0.75 * (1.0 - (-2.0_f64).exp())).abs() < 1e-12);
    assert_refused(try_value(&pmc, r#"P=? [F<=1 "won"]"#, "p=2"), Limit, "may be irrational");
}

#[test]
fn a_written_model_keeps_its_rates() {
    let again = load(load(RACE).unwrap().to_drn().unwrap()).unwrap();
    assert_eq!(value(&again, r#"R{"r"}=? [F "over"]"#, "p=2"), "9");
    assert_eq!(value(&again, r#"P=? [X "won"]"#, "p=2"), "6/13");
}

#[test]
fn an_exit_rate_must_be_the_sum_of_its_row() {
    let file =
        |rate| format!("@type: CTMC\n@model\nstate 0 !{rate} init\n1 : 4\nstate 1 !1 b\n1 : 1");
    assert_eq!(value(&load(file("4")).unwrap(), r#"T=? [F "b"]"#, ""), "1/4");
    assert_refused(load(file("5")), Invalid, "state 0 has the exit rate 5, but its rates sum to 4");
}

/// One edge, which leads to `s=1` and `s=2`.
fn fork(rate: Value, shares: [Value; 2]) -> String {
    let destination = |(share, to)| json!({"location": "l", "probability": {"exp": share}, "assignments": [{"ref": "s", "value": to}]});
    let first = json!({"op": "=", "left": "s", "right": 1});
    json!({
        "jani-version": 1, "name": "fork", "type": "ctmc",
        "constants": [{"name": "p", "type": "real"}, {"name": "q", "type": "real"}],
        "variables": [{"name": "s", "initial-value": 0,
            "type": {"kind": "bounded", "base": "int", "lower-bound": 0, "upper-bound": 2}}],
        "automata": [{"name": "a", "locations": [{"name": "l"}], "initial-locations": ["l"],
            "edges": [{"location": "l", "guard": {"exp": {"op": "=", "left": "s", "right": 0}},
                "rate": {"exp": rate}, "destinations": shares.into_iter().zip(1..).map(destination).collect::<Vec<_>>()}]}],
        "system": {"elements": [{"automaton": "a"}]},
        "properties": [
            {"name": "soon", "expression": {"op": "Pmax", "exp": {"op": "F", "exp": first, "time-bounds": {"upper": 2}}}},
            {"name": "share", "expression": {"op": "Smax", "exp": first}}]
    })
    .to_string()
}

pub fn parametric_fork() -> Pmc {
    load(fork(json!("q"), [json!("p"), json!({"op": "-", "left": 1, "right": "p"})])).unwrap()
}

pub fn assert_is_fork(pmc: &Pmc) {
    assert_eq!(value(pmc, "share", "p=1/4,q=3"), "1/4");
    let found = enclosed(pmc, "soon", "p=1/4,q=1/2").unwrap();
    assert!((found - 0.25 * (1.0 - (-1.0_f64).exp())).abs() < 1e-12);
    assert_refused(try_value(pmc, "share", "p=2,q=1"), Invalid, "not well-defined");
}

#[test]
fn a_jani_edge_shares_its_rate_out_by_a_distribution() {
    assert_is_fork(&parametric_fork());
    let thirds = load(fork(json!(3), [json!(0.333333), json!(0.666666)])).unwrap();
    assert_eq!(value(&thirds, "T=? [F s>0]", "*=1"), "1/3");
    for (rate, shares, kind, cause) in [
        (json!(1), [json!(0.3), json!(0.3)], Invalid, "sum to 0.6"),
        (json!("q"), [json!(-0.5), json!(1.5)], Invalid, "negative probability"),
        (json!(-1), [json!(0.5), json!(0.5)], Invalid, "negative rate"),
        (json!(1), [json!("p"), json!("q")], Unsupported, "must sum to 1 at every point"),
    ] {
        assert_refused(load(fork(rate, shares)), kind, cause);
    }
}

#[test]
fn a_defined_constant_becomes_a_parameter_and_others_follow() {
    let text =
        "ctmc const int N = 4; const double mu = 1; const double lambda = mu/N; const double c;
        module m s : [0..N]; [] s=0 -> lambda*c : (s'=1); endmodule";
    assert_eq!(value(&freeing(text, "c=1", &[]).unwrap(), "T=? [F s=1]", ""), "4");
    let pmc = freeing(text, "c=1", &["mu"]).unwrap();
    assert_eq!(
        (pmc.parameters(), &*value(&pmc, "T=? [F s=1]", "mu=8")),
        (&["mu".to_owned()][..], "1/2")
    );
    assert_refused(
        freeing(text, "c=1", &["c"]),
        Invalid,
        "both given a value and made a parameter",
    );
    assert_refused(freeing(text, "", &["lambada"]), Invalid, "did you mean `lambda`?");
    assert!(freeing(text, "", &["N"]).is_err());
}

#[test]
fn a_bad_rate_or_time_is_named() {
    assert_refused(load(RACE.replace("5 : true", "-5 : true")), Invalid, "negative rate -5");
    let pmc = load(RACE).unwrap();
    for (property, kind, cause) in [
        ("P=? [F<=-1 s=1]", Invalid, "a time bound is negative"),
        ("P=? [F<=p s=1]", Unsupported, "the parameter `p`"),
        ("P=? [F[2,1] s=1]", Invalid, "is empty"),
        ("P=? [F<0 s=1]", Invalid, "is empty"),
        ("P=? [F<=1e12 s=1]", Limit, "over the limit of 1000000000 steps"),
    ] {
        assert_refused(enclosed(&pmc, property, "p=1"), kind, cause);
    }
}
