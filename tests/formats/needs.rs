//! Models that are loaded for some properties.

use paralift::ErrorKind::{Invalid, Limit, Unsupported};
use paralift::{Budget, LoadOptions, Pmc, Result, evaluate_states};

use crate::rng::Rng;
use crate::{assert_refused, load, load_with, try_value, value};

fn load_for(model: &str, properties: &[&str], states_beyond: usize) -> Result<Pmc> {
    let mut options = LoadOptions::default();
    options.properties = properties.iter().map(|&text| text.to_owned()).collect();
    (options.states_beyond, options.max_states) = (states_beyond, 5000);
    Pmc::from_bytes(model, &options)
}

/// It climbs with `p`, or else stops for good. From `x=10` on, `later` applies.
fn queue(later: &str, more: &str) -> String {
    format!(
        "dtmc const double p; const double q; const int N; module m x : int; out : bool;
         [] !out & x<10 -> p : (x'=x+1) + 1-p : (out'=true); [] !out & x>=10 -> {later};
         [] out -> true; endmodule {more}"
    )
}

const ON: &str = "(x'=x+1)";
const THREE: &str = "P=? [F x=3]";

#[test]
fn only_what_the_property_needs_can_stop_it() {
    for (more, needing, kind, cause) in [
        (r#"label "l" = x=N;"#, r#"P=? [F x=3 | "l"]"#, Invalid, "no value for the constant `N`"),
        (r#"label "l" = 1/x>0;"#, r#"P=? [F x=3 | "l"]"#, Invalid, "division by zero"),
        (r#"label "l" = sin(x)>0;"#, r#"P=? [F "l"]"#, Unsupported, "`sin`"),
        ("rewards true : -1; endrewards", "R=? [F x=3]", Invalid, "negative"),
        ("rewards [no] true : 1; endrewards", "R=? [F x=3]", Invalid, "the action `no`"),
        ("rewards true : min(p, 1); endrewards", "R=? [F x=3]", Unsupported, "`min`"),
        ("const a = b; const b = a;", "P=? [F x=a]", Unsupported, "defined by itself"),
        ("const int half = 1/2;", "P<=half [F x=3]", Invalid, "not an integer"),
    ] {
        let pmc = load_for(&queue(ON, more), &[THREE], 100).unwrap();
        assert_eq!(
            (value(&pmc, THREE, "p=1/2"), pmc.warnings()),
            ("1/8".into(), &[][..]),
            "{more}"
        );
        assert_refused(load_for(&queue(ON, more), &[needing], 100), kind, cause);
    }
}

#[test]
fn a_model_refuses_what_it_was_not_loaded_for() {
    let rewards = r#"rewards "a" true : 5; endrewards rewards "b" true : 1; endrewards"#;
    let (second, endless) = ("R{2}=? [F x=2 | out]", queue(ON, rewards));
    for (model, is_cut) in [(queue("true", rewards), false), (endless.clone(), true)] {
        let loaded = load_for(&model, &[THREE, second, "P=? [F x=5]"], 100).unwrap();
        for pmc in [Pmc::deserialize(&loaded.serialize().unwrap()).unwrap(), loaded] {
            assert_eq!(value(&pmc, "P<0.3 [ true U (x = 3) ]", "p=1/2"), "1/8");
            assert_eq!(value(&pmc, "P=? [F x=5]", "p=1/2"), "1/32");
            assert_eq!(value(&pmc, second, "p=1/2"), "3/2");
            for other in ["P=? [F x=7]", "R{1}=? [F x=2 | out]", "R=? [F x=2 | out]"] {
                assert_refused(try_value(&pmc, other, "p=1/2"), Invalid, "was loaded for");
            }
            let (property, point) = (THREE.parse().unwrap(), "p=1/2".parse().unwrap());
            assert_eq!(
                evaluate_states(&pmc, &property, &point, &Budget::default()).is_err(),
                is_cut
            );
            assert_eq!(pmc.to_drn().is_err(), is_cut);
        }
    }
    assert_refused(load_for(&endless, &["P=? [F out]"], 100), Limit, "5000 states");
    assert_eq!(load_for(&endless, &["P=? [F x=0]"], 100).unwrap().state_count(), 1);
    assert_eq!(load_for(&endless, &[r#"P=? [F "init"]"#], 100).unwrap().state_count(), 1);
    assert_eq!(load_for(&endless, &["P=? [x<2 U out]"], 100).unwrap().state_count(), 5);
}

#[test]
fn rows_behind_the_target_keep_their_constraints_or_earn_a_warning() {
    let twice = "2*p : (x'=x+1) + 1-2*p : true";
    let near = load_for(&queue(twice, ""), &[THREE], 100).unwrap();
    assert_refused(try_value(&near, THREE, "p=3/4"), Invalid, "not well-defined");
    assert_eq!((near.state_count(), near.warnings().len()), (7, 0));
    let stored = Pmc::deserialize(&near.serialize().unwrap()).unwrap();
    assert_refused(try_value(&stored, THREE, "p=3/4"), Invalid, "not well-defined");

    let steps = "R=? [F x=3 | out]";
    for (later, more, property, beyond, warning) in [
        (twice, "", THREE, 2, Some("may make more points ill-defined")),
        ("p/2 : (x'=x+1) + 1-p/2 : true", "", THREE, 2, None),
        ("p : (x'=x+1) + 2-p : true", "", THREE, 2, Some("ill-defined")),
        ("p : (x'=x+1) + q : true", "", THREE, 2, Some("ill-defined")),
        ("p*x/999 : (x'=x+1) + 1-p*x/999 : true", "", THREE, 100, Some("ill-defined")),
        ("1/x : (x'=x+1) + 1-1/x : true", "", THREE, 100, None),
        ("(x'=x/20)", "", THREE, 100, Some("at a fault (model:2:")),
        (ON, "rewards true : 1 + abs(x); endrewards", steps, 100, None),
        (ON, "rewards true : 999-x; endrewards", steps, 100, Some("ill-defined")),
        (ON, "rewards x>999 : q; endrewards", steps, 100, Some("ill-defined")),
        ("true", "rewards x>9 : -1; endrewards", steps, 100, Some("the reward -1 is negative")),
    ] {
        let pmc = load_for(&queue(later, more), &[property], beyond).unwrap();
        let found = pmc.warnings().first();
        assert!(found.is_some() == warning.is_some(), "{later} {more}: {found:?}");
        assert!(found.zip(warning).is_none_or(|(found, part)| found.contains(part)), "{found:?}");
    }
}

#[test]
fn a_negative_reward_behind_the_target_hides_no_constraint() {
    let model =
        queue("2*p : true + 1-2*p : (out'=true)", "rewards x>9 : -1; true : 1/2; endrewards");
    let pmc = load_for(&model, &["R=? [F x=1 | out]"], 100).unwrap();
    assert_eq!(value(&pmc, "R=? [F x=1 | out]", "p=1/4"), "1/2");
    assert_refused(try_value(&pmc, "R=? [F x=1 | out]", "p=3/4"), Invalid, "not well-defined");
}

/// Read from the left, the label divides by zero in the initial state. It is false there all the same.
#[test]
fn a_state_loops_only_if_the_property_is_known_to_be_decided() {
    let (model, goal) = (queue(ON, r#"label "goal" = 6/x>1 & x=3;"#), r#"P=? [F "goal"]"#);
    for properties in [&[goal][..], &[goal, "P=? [F true]"]] {
        assert_eq!(value(&load_for(&model, properties, 100).unwrap(), goal, "p=1/2"), "1/8");
    }
}

/// The target leads at once to what a long way round the target needs too.
#[test]
fn states_that_only_seem_to_be_beyond_the_target_do_not_count() {
    let model = "dtmc module m x : [-40..300];
        [] x=0 -> 1/2 : (x'=1) + 1/2 : (x'=-1); [] x<0 & x>-40 -> (x'=x-1); [] x=-40 -> (x'=2);
        [] x>0 -> (x'=min(x+1, 300)); endmodule";
    let pmc = load_for(model, &["P=? [F x=1]"], 10).unwrap();
    assert_eq!(pmc.to_drn().unwrap(), load(model).unwrap().to_drn().unwrap());
}

#[test]
fn however_far_it_explores_no_answer_changes_silently() {
    let (mut cut, mut silent) = (0, 0);
    for mut rng in (0..300).map(Rng::new) {
        let commands = (0..12).map(|x| {
            let weight = rng.pick(&["p", "p", "p", "q", "1/3", "2*p", "p*q", "p*x/6"]);
            let [a, b] = [x + 1, rng.between(0, x + 2).min(12)];
            format!("[] x={x} -> {weight} : (x'={a}) + 1-{weight} : (x'={b});")
        });
        let commands: String = commands.collect();
        let model = format!(
            "dtmc const double p; const double q; module m x : [0..12]; {commands} endmodule
             rewards x={} : {}; true : 1; endrewards",
            rng.below(12),
            rng.pick(&["p", "q-2", "2"])
        );
        let property = rng.pick(&["P=? [F x>=3]", "P=? [x!=2 U x=4]", "R=? [F x>1]"]);
        let (whole, part) =
            (load(&model).unwrap(), load_for(&model, &[property], rng.below(9)).unwrap());
        for _ in 0..6 {
            let point = format!("p={}/4, q={}/4", rng.between(0, 4), rng.between(-1, 5));
            match (try_value(&whole, property, &point), try_value(&part, property, &point)) {
                (Ok(expected), found) => assert_eq!(found, Ok(expected), "{model}"),
                (Err(_), found) => {
                    assert!(found.is_err() || !part.warnings().is_empty(), "{model}")
                }
            }
        }
        let is_cut = part.state_count() < whole.state_count();
        cut += usize::from(is_cut);
        silent += usize::from(is_cut && part.warnings().is_empty());
    }
    assert!(cut > 100 && silent > 3, "{cut} were cut, and {silent} of them silently");
}

#[test]
fn a_parameter_needs_a_value_only_if_the_answer_depends_on_it() {
    for (later, property, missing) in [
        ("true", THREE, false),
        ("q-1 : (x'=0) + 2-q : true", THREE, false),
        ("q-1 : (x'=0) + 2-q : true", "P=? [F x=11]", true),
        ("p+q : (x'=0) + 1-p-q : true", THREE, true),
        ("q-1 : (x'=0) + -q : (x'=1) + 2 : true", THREE, true),
    ] {
        match try_value(&load(queue(later, "")).unwrap(), property, "p=1/2") {
            found if missing => assert_refused(found, Invalid, "no value for the parameter `q`"),
            found => assert_eq!(found.unwrap(), "1/8"),
        }
    }
    let fixed = load_with(queue("true", ""), "q=1/2").unwrap();
    assert_refused(try_value(&fixed, THREE, "p=0, q=0"), Invalid, "but a constant with a value");
    assert_refused(try_value(&fixed, THREE, "p=0, x=0"), Invalid, "but a variable");
}

#[test]
fn a_column_of_a_drn_file_is_read_only_if_it_is_needed() {
    let model = "@type: DTMC\n@reward_models\nbad good\n@model\n\
        state 0 [1/0, 2] init\n1 : 1\nstate 1 [-1, 0] end\n1 : 1";
    let (good, bad) = (r#"R{"good"}=? [F "end"]"#, r#"R{1}=? [F "end"]"#);
    assert_eq!(value(&load_for(model, &[good], 0).unwrap(), good, ""), "2");
    assert_refused(load_for(model, &[bad], 0), Invalid, "division by zero");
}
