//! What a host sees of a transformation: labels, files, constraints and errors.

use std::time::Duration;

use paralift::{BigStep, ErrorKind, LoadOptions, Pmc, Transformation, transform};

use crate::common::sketch;
use crate::common::{Case, Model};
use crate::{ALL, apply, options, run};

fn reread(pmc: &Pmc) -> Pmc {
    Pmc::from_bytes(pmc.to_drn().unwrap(), &LoadOptions::default()).unwrap()
}

#[test]
fn a_written_result_answers_the_same_property() {
    for seed in 0..200 {
        let Case { model, points, .. } = Case::random(seed);
        // Reading gives the initial state the label `init`, which no other state may inherit.
        let result =
            run(&reread(&model.build()), &model, Transformation::Reduce, &options(BigStep::On));
        let after = Model::read(&reread(result.pmc()));
        for point in points.iter().filter(|point| model.is_well_defined(point)) {
            assert_eq!(after.value_at(point), model.value_at(point), "seed {seed}");
        }
    }
}

#[test]
fn a_written_result_has_a_state_for_each_label_that_its_property_needs() {
    let program = r#"dtmc const double p;
        module m s : [0..4]; [] s=0 -> p : (s'=1) + (1-p)/2 : (s'=2) + (1-p)/2 : (s'=3); endmodule
        label "one" = s=1; label "two" = s=2; label "never" = s=4; rewards true : 3; endrewards"#;
    let pmc = Pmc::from_bytes(program, &LoadOptions::default()).unwrap();
    let (by_label, reward) = (r#"P=? [F "paralift_target"]"#, r#"R=? [F "paralift_target"]"#);
    for (before, after, expected) in [
        (r#"P=? [F "one" | "two"]"#, None, "2/3"),
        (r#"P=? [!"never" U "two"]"#, None, "1/3"),
        (r#"R=? [F "never"]"#, None, "inf"),
        (r#"P=? [F s=3 | "two"]"#, Some(by_label), "2/3"),
        ("P=? [s>0 U s=1]", Some(by_label), "0"),
        ("R=? [F s>0]", Some(reward), "3"),
    ] {
        let after = after.unwrap_or(before);
        for which in ALL {
            let result = transform(&pmc, &before.parse().unwrap(), which, &Default::default());
            let result = result.unwrap();
            let file = reread(result.pmc());
            for (name, states) in file.labels() {
                assert!(!states.is_empty() || !after.contains(name), "{before}: {name}");
            }
            for (pmc, property) in [(result.pmc(), before), (&file, after)] {
                let (property, point) = (property.parse().unwrap(), "p=1/3".parse().unwrap());
                let value = paralift::evaluate(pmc, &property, &point, &Default::default());
                assert_eq!(value.unwrap().to_string(), expected, "{before}");
            }
        }
    }
}

#[test]
fn a_constraint_that_no_row_carries_is_reported() {
    // The shortcut p^2 is a probability at p = -1/2 as well.
    let model = sketch(&["p > 1, 1-p > bad", "p > good, 1-p > bad"]);
    assert_eq!(apply(&model, Transformation::Slice).lost_constraints(), Vec::<String>::new());
    let result = apply(&model, Transformation::BigStep);
    let lost = result.lost_constraints();
    assert_eq!(lost[0], "the row of state 0 has the probability p, which must be >= 0");
    let again = run(result.pmc(), &model, Transformation::Slice, &options(BigStep::Off));
    assert_eq!(again.lost_constraints(), lost);

    let unreachable = sketch(&["p > good, 1-p > bad", "p > good, q > bad"]);
    let lost = apply(&unreachable, Transformation::Slice).lost_constraints();
    assert!(lost.iter().any(|text| text.contains("state 1 sums to p + q")), "{lost:?}");

    // A rounded row carries its divisor.
    let rounded = sketch(&["1/2 > good, 1/2+p*0.000001 > bad"]);
    assert_eq!(apply(&rounded, Transformation::Slice).lost_constraints(), Vec::<String>::new());
}

#[test]
fn statistics_count_both_models() {
    let model = sketch(&[
        "1/2 > 1, 1/2 > 2",
        "p > good, 1-p > bad",
        "p > 3, 1-p > bad",
        "q > good, 1-q > bad",
    ]);
    let found = *apply(&model, Transformation::BigStep).statistics();
    assert_eq!((found.states_before, found.transitions_before), (6, 10));
    assert_eq!((found.states_after, found.transitions_after), (5, 8));
    assert_eq!((found.shortcuts, found.groupings), (1, 1));
}

#[test]
fn a_cancel_a_timeout_and_bad_input_are_errors() {
    let pmc = sketch(&["p > good, 1-p > bad"]).build();
    let [cancelled, mut late, mut huge, plain] = [BigStep::On; 4].map(options);
    cancelled.cancel.cancel();
    late.timeout = Some(Duration::ZERO);
    huge.max_degree = u32::MAX;
    for which in ALL {
        let kind = |label: &str, options| {
            let property = format!("P=? [F \"{label}\"]").parse().unwrap();
            transform(&pmc, &property, which, options).unwrap_err().kind()
        };
        assert_eq!(kind("goal", &cancelled), ErrorKind::Interrupted);
        assert_eq!(kind("goal", &late), ErrorKind::Interrupted);
        assert_eq!(kind("goal", &huge), ErrorKind::Limit);
        assert_eq!(kind("gaol", &plain), ErrorKind::Invalid);
    }
}
