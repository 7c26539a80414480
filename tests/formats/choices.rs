//! MDPs and interval chains in each language.

use paralift::ErrorKind::{Invalid, Syntax, Unsupported};
use paralift::{Budget, LoadOptions, Pmc, StateId};
use serde_json::json;

use crate::{assert_refused, load, try_value, value};

/// It has no type. At the start, `a` has two commands that `b` can join, and `b` has one of its own.
pub const PAIR: &str = r#"const double p;
    module a x : [0..2]; [go] x=0 -> p : (x'=1) + 1-p : (x'=2); [go] x=0 -> (x'=2); endmodule
    module b y : bool; [go] !y -> 1/2 : (y'=true) + 1/2 : true; [] !y & x=0 -> (y'=true); endmodule
    rewards "r" x=0 : 1; [go] true : 10; [] true : p; endrewards label "won" = x=1 & y;"#;

pub const VAGUE: &str = r#"dtmc const double e; module m s : [0..3];
    [] s=0 -> [1/2-e, 1/2+e] : (s'=1) + [0, 1/4] : (s'=2) + [1/8, 1/4] : (s'=2) + 1/8 : true;
    [] s>0 -> true; endmodule rewards s=0 : 1; endrewards label "won" = s=1;"#;

fn actions(pmc: &Pmc, state: u32) -> Vec<&str> {
    pmc.choices(StateId(state)).unwrap().map(|choice| pmc.action(choice).unwrap()).collect()
}

#[track_caller]
pub fn assert_is_pair(pmc: &Pmc) {
    assert_eq!(
        (pmc.state_count(), pmc.choice_count(), actions(pmc, 0)),
        (6, 8, vec!["", "go", "go"])
    );
    for (property, expected) in [
        (r#"Pmax=? [F "won"]"#, "1/6"),
        (r#"Pmin=? [F "won"]"#, "0"),
        ("Rmax=? [C<=1]", "11"),
        ("Rmin=? [C<=2]", "7/3"),
        ("Rmin=? [I=0]", "1"),
        ("Rmax=? [C]", "inf"),
    ] {
        assert_eq!(value(pmc, property, "p=1/3"), expected, "{property}");
    }
}

/// At e=1/4, state 1 gets from 3/8 to 3/4, and the loop 1/8.
#[track_caller]
pub fn assert_is_vague(pmc: &Pmc) {
    assert!(pmc.has_intervals() && pmc.intervals(StateId(0)).unwrap().len() == 3);
    assert_eq!(value(pmc, r#"Pmin=? [F "won"]"#, "e=1/4"), "3/7");
    assert_eq!(value(pmc, r#"Pmax=? [F<=1 "won"]"#, "e=1/4"), "3/4");
    assert_eq!(value(pmc, "Rmax=? [C]", "e=1/4"), "8/7");
    assert_refused(try_value(pmc, r#"Pmin=? [F "won"]"#, "e=3/4"), Invalid, "the row of state 0");
    assert_refused(
        try_value(pmc, r#"Pmin=? [F "won"]"#, "e=-1/8"),
        Invalid,
        "the width of an interval",
    );
    assert_refused(pmc.edges(StateId(0)), Invalid, "has intervals");
}

#[test]
fn each_combination_of_commands_is_a_choice_also_in_a_written_file() {
    let pmc = load(PAIR).unwrap();
    assert_is_pair(&pmc);
    assert_is_pair(&load(pmc.to_drn().unwrap()).unwrap());
    assert_refused(pmc.edges(StateId(0)), Invalid, "several choices");
}

#[test]
fn intervals_into_one_state_add_up_also_in_a_written_file() {
    let pmc = load(VAGUE).unwrap();
    assert!(pmc.warnings().is_empty());
    assert_is_vague(&pmc);
    assert_is_vague(&load(pmc.to_drn().unwrap()).unwrap());
}

#[test]
fn intervals_meet_other_commands_only_where_one_row_can_say_what_that_means() {
    let beside = |command: &str| VAGUE.replace("[] s>0", &format!("[] s=0 -> {command}; [] s>0"));
    let in_step = |command: &str| {
        VAGUE.replace("[] s=0", "[a] s=0")
            + &format!("module n t : bool; [a] true -> {command}; endmodule")
    };
    for (text, expected) in
        [(beside("e : (s'=1) + 1-e : (s'=3)"), "1/2"), (in_step("(t'=true)"), "3/4")]
    {
        assert_eq!(value(&load(text).unwrap(), r#"Pmax=? [X "won"]"#, "e=1/4"), expected);
    }
    for text in [
        beside("[0,1] : (s'=1) + [0,1] : (s'=3)"),
        beside("e : (s'=1)"),
        in_step("1/2 : (t'=true) + 1/2 : true"),
        in_step("e : true"),
        in_step("[e, 2*e] : true"),
        in_step("true; [a] true -> (t'=true)"),
    ] {
        assert_refused(load(text), Unsupported, "intervals are not supported beside");
    }
}

#[test]
fn a_row_without_a_distribution_names_its_state() {
    let row = |text: &str| {
        load(format!("dtmc module m s : [0..2]; [] s=0 -> (s'=1); [] s=1 -> {text}; endmodule"))
    };
    for (text, cause) in [
        ("[0.6,0.7] : (s'=0) + [0.5,0.6] : (s'=2)", "1 less the sum of the lower ends is -1/10"),
        ("[0.1,0.2] : (s'=0) + [0,0.3] : (s'=2)", "the sum of the upper ends less 1 is -1/2"),
    ] {
        assert_refused(
            row(text),
            Invalid,
            &format!("state (s=1): its intervals admit no distribution: {cause}"),
        );
    }
    assert_refused(
        row("[0.6,0.5] : true + [0,1] : true"),
        Invalid,
        "the interval [3/5, 1/2] is empty, in state (s=1)",
    );
    assert_refused(row("[0,0] : (s'=0)"), Invalid, "state (s=1)");
    assert_refused(row("[0.5] : (s'=0)"), Syntax, "`,`");
    let drn = "@type: DTMC\n@model\nstate 0 init\n0 : [0.1, 0.9]\n";
    assert_refused(load(drn), Invalid, "model:3: state 0: its intervals admit no distribution");
}

#[test]
fn interval_mdps_and_intervals_of_other_things_are_refused_by_name() {
    let drn =
        |kind: &str, rest: &str| format!("@type: {kind}\n@model\nstate 0 {rest}\n0 : [0.5, 1]\n");
    for text in [
        VAGUE.replace("dtmc", "mdp"),
        VAGUE.replace("dtmc", ""),
        VAGUE.replace("dtmc", "imdp"),
        drn("MDP", "init"),
    ] {
        assert_refused(load(text), Unsupported, "interval MDPs");
    }
    assert_refused(load(VAGUE.replace("dtmc", "ctmc")), Unsupported, "intervals of rates");
    assert_refused(load(drn("DTMC", "[[1, 2]] init")), Unsupported, "only a probability");
    assert_eq!(value(&load(drn("DTMC", "[[2, 2]] init")).unwrap(), "Rmin=? [C<=3]", ""), "6");
}

#[test]
fn drn_has_an_action_for_each_choice() {
    let text = "@type: MDP\n@reward_models\nr\n@nr_choices\n4\n@model\nstate 0 [1] init\naction 0 [2]\n1 : 1\n\
        action __NOLABEL__ [0]\n0 : 1\naction stop [5]\n1 : 1\nstate 1 [0] end\n1 : 1\n";
    let pmc = load(text).unwrap();
    assert_eq!(actions(&pmc, 0), ["", "", "stop"]);
    assert_eq!(
        (value(&pmc, r#"Rmin=? [F "end"]"#, ""), value(&pmc, "Rmax=? [I=1]", "")),
        ("3".into(), "1".into())
    );
    assert_refused(load(text.replace("\n4\n", "\n5\n")), Invalid, "ends after 4 choices");
    assert_refused(load(text.replace("MDP", "DTMC")), Unsupported, "state 0 has a second action");
    assert_refused(load(text.replace("0 : 1\n", "")), Invalid, "state 0: it has no transition");
}

#[test]
fn jani_names_a_choice_by_its_result_and_keeps_min_and_max() {
    let edge = |action: &str, to: i32| {
        json!({"location": "l", "action": action, "guard": {"exp": {"op": "=", "left": "s", "right": 0}},
        "destinations": [{"location": "l", "assignments": [{"ref": "s", "value": to}]}]})
    };
    let property = |op: &str| json!({"name": op, "expression": {"op": op, "exp": {"op": "F", "exp": {"op": "=", "left": "s", "right": 1}}}});
    let mut model = json!({"jani-version": 1, "name": "m", "type": "mdp", "actions": [{"name": "a"}, {"name": "b"}, {"name": "c"}],
        "variables": [{"name": "s", "type": {"kind": "bounded", "base": "int", "lower-bound": 0, "upper-bound": 2}, "initial-value": 0}],
        "automata": [{"name": "m", "locations": [{"name": "l"}], "initial-locations": ["l"], "edges": [edge("a", 1), edge("b", 2)]}],
        "system": {"elements": [{"automaton": "m"}]}, "properties": [property("Pmin"), property("Pmax")]});
    let pmc = Pmc::deserialize(&load(model.to_string()).unwrap().serialize().unwrap()).unwrap();
    assert_eq!(
        (actions(&pmc, 0), value(&pmc, "Pmin", ""), value(&pmc, "Pmax", "")),
        (vec!["a", "b"], "0".into(), "1".into())
    );
    model["system"]["syncs"] =
        json!([{"synchronise": ["a"], "result": "c"}, {"synchronise": ["b"]}]);
    assert_eq!(actions(&load(model.to_string()).unwrap(), 0), ["c", ""]);
}

#[test]
fn an_endless_mdp_is_cut_behind_its_target() {
    let text = "mdp const double p; module m n : int; out : bool;
        [bet] !out -> p : (n'=n+1) + 1-p : (out'=true); [quit] true -> (out'=true); endmodule";
    let mut options = LoadOptions::default();
    (options.properties, options.states_beyond) = (vec!["Pmin=? [F n=3]".to_owned()], 300);
    let pmc = Pmc::from_bytes(text, &options).unwrap();
    assert_eq!((pmc.state_count(), value(&pmc, "Pmax=? [F n=3]", "p=1/2")), (7, "1/8".into()));
    let found = paralift::scheduler(
        &pmc,
        &"P<1 [F n=3]".parse().unwrap(),
        &"p=1/2".parse().unwrap(),
        &Budget::default(),
    );
    assert!(found.unwrap().decisions().iter().map(|it| &it.action).eq(["bet"; 3]));
}
