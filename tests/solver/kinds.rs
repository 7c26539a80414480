//! Rates, horizons, the long run, conditions and several starts: on random models against the oracle, and on
//! small ones against formulas.

use paralift::{ErrorKind, Pmc};

use crate::common::{Case, Kind, Rng};
use crate::random::*;
use crate::*;

/// Every other case has rates, of which some are 0 at some points, and some are 1e11 times as high as others.
fn for_kinds(count: u64, test: impl Fn(&Case, &Options, &mut Rng) -> bool) {
    for_cases(count, |case, options, rng| test(&case.clone().of_any_kind(rng), options, rng));
}

#[test]
fn every_well_defined_sample_lies_within_the_bounds() {
    for_kinds(600, check_bounds);
}

#[test]
fn no_sample_breaks_a_bound_that_holds_and_every_witness_is_real() {
    for_kinds(240, |case, options, rng| {
        let case = if rng.percent(50) { zoom(case, rng) } else { case.clone() };
        check_verdicts(&case, options, 40) >= 4
    });
}

#[test]
fn an_optimum_is_attained_and_no_sample_beats_it() {
    for_kinds(200, check_optimum);
}

#[test]
fn a_partition_covers_the_region_and_its_labels_are_true() {
    for_kinds(150, check_partition);
}

#[test]
fn lanes_and_threads_change_nothing() {
    for_kinds(60, |case, options, rng| check_lanes(case, options, rng, 40));
}

#[test]
fn a_value_is_exact_or_enclosed_within_a_billionth() {
    for_kinds(300, |case, _, _| {
        let (pmc, property) = (case.model.build(), property(&case.model, "=?"));
        for point in case.points.iter().step_by(2) {
            let at = case.model.point_text(point).parse().unwrap();
            let found = paralift::enclose(&pmc, &property, &at, &Budget::default());
            let Some(value) = case.model.value_at(point) else {
                assert_eq!(found.unwrap_err().kind(), ErrorKind::Invalid, "at {at}");
                continue;
            };
            assert_is(&found.unwrap(), &value, &case.model);
            if case.model.kind != Kind::Conditional {
                let all = paralift::enclose_states(&pmc, &property, &at, &Budget::default());
                for (found, value) in all.unwrap().iter().zip(case.model.values_at(point).unwrap())
                {
                    assert_is(found, &value, &case.model);
                }
            }
        }
        !values(case).is_empty()
    });
}

#[test]
fn a_transformation_keeps_the_value_or_is_refused() {
    use paralift::Transformation::*;
    for_kinds(300, |case, _, rng| {
        let (pmc, property) = (case.model.build(), property(&case.model, "=?"));
        let step = rng.pick(&[Slice, Bisimulation, Reduce, Reduce, BigStep, EliminateConstants]);
        let result = match paralift::transform(&pmc, &property, step, &Default::default()) {
            Ok(result) => result,
            Err(error) => {
                assert!(
                    matches!(step, BigStep | EliminateConstants)
                        && error.kind() == ErrorKind::Unsupported
                );
                return false;
            }
        };
        let written = load(&result.pmc().to_drn().unwrap());
        for (point, pmc) in case.points.iter().zip([result.pmc(), &written].iter().cycle()) {
            let (at, Some(value)) = (case.model.point_text(point), case.model.value_at(point))
            else {
                continue;
            };
            let found = paralift::enclose(pmc, &property, &at.parse().unwrap(), &Budget::default());
            assert_is(&found.unwrap(), &value, &case.model);
        }
        true
    });
}

#[test]
fn a_filter_of_all_states_takes_none_that_a_transformation_adds() {
    let pmc = load(
        r#"dtmc module m s : [0..1]; [] true -> (s'=1-s); endmodule init true endinit label "b" = false;"#,
    );
    let text = r#"filter(max, P=? [X "b"])"#;
    let result = paralift::transform(
        &pmc,
        &text.parse().unwrap(),
        paralift::Transformation::Reduce,
        &Default::default(),
    );
    assert_eq!(value(&load(&result.unwrap().pmc().to_drn().unwrap()), text, "").upper, 0.0);
}

#[track_caller]
fn assert_is(found: &paralift::Evaluation, value: &Value, model: &Model) {
    let Bounds { lower, upper } = found.bounds;
    assert!(encloses(found.bounds, value), "{found:?} for {value:?}");
    match &found.exact {
        Some(exact) if !model.is_continuous => assert_eq!(value_from(exact), *value),
        Some(_) => {}
        None => assert!(model.is_continuous && upper - lower <= 1e-9 * lower + 1e-130, "{found:?}"),
    }
}

pub fn load(text: &str) -> Pmc {
    Pmc::from_bytes(text, &Default::default()).unwrap()
}

pub fn value(pmc: &Pmc, property: &str, point: &str) -> Bounds {
    let (property, point) = (property.parse().unwrap(), point.parse().unwrap());
    paralift::enclose(pmc, &property, &point, &Budget::default()).unwrap().bounds
}

#[track_caller]
fn assert_near(Bounds { lower, upper }: Bounds, expected: f64) {
    assert!(
        lower <= expected * (1.0 + 1e-14) && expected * (1.0 - 1e-14) <= upper,
        "{lower}, {upper}"
    );
    assert!(upper - lower <= 1e-9 * expected, "{lower}, {upper}");
}

pub fn decide(pmc: &Pmc, property: &str, ranges: &str) -> Verdict {
    let session =
        Session::verify(pmc, &property.parse().unwrap(), &region(ranges), &Options::default());
    session.unwrap().run(&at_most(2000)).unwrap().verdict
}

/// It fails at the rate `f` and is repaired at the rate `r`.
const MACHINE: &str = r#"ctmc const double f; const double r;
    module m up : bool init true; [fail] up -> f : (up'=false); [] !up -> r : (up'=true); endmodule
    rewards "down" !up : 1; endrewards rewards "failures" [fail] true : 1; endrewards"#;

#[test]
fn a_repairable_machine_has_the_values_of_the_textbook() {
    let (pmc, at, decay) = (load(MACHINE), "f=1,r=3", (-4.0_f64 * 0.5).exp());
    let downtime = 0.25 * (0.5 - (1.0 - decay) / 4.0);
    for (property, expected) in [
        ("P=? [F<=0.5 !up]", 1.0 - (-0.5_f64).exp()),
        ("P=? [G<=0.5 up]", (-0.5_f64).exp()),
        ("P=? [F=0.5 !up]", 0.25 * (1.0 - decay)),
        (r#"R{"down"}=? [I=0.5]"#, 0.25 * (1.0 - decay)),
        (r#"R{"down"}=? [C<=0.5]"#, downtime),
        (r#"R{"failures"}=? [C<=0.5]"#, 0.5 - downtime),
        (r#"R{"failures"}=? [S]"#, 0.75),
        ("S=? [up]", 0.75),
        ("T=? [F !up]", 1.0),
    ] {
        assert_near(value(&pmc, property, at), expected);
    }
}

#[test]
fn an_average_jumps_where_a_rate_vanishes() {
    let pmc = load(MACHINE);
    assert_eq!(decide(&pmc, "S>=0.4999 [up]", "0<=f<=1, 1<=r<=2"), Verdict::Holds);
    assert_eq!(decide(&pmc, "S>0 [up]", "0<=f<=1, 0<=r<=2"), Verdict::Violated);
    assert_near(value(&pmc, "S=? [up]", "f=0,r=0"), 1.0);
}

#[test]
fn an_average_of_0_or_1_is_proved_unless_a_run_may_stay_elsewhere() {
    let pmc = load(
        "ctmc const double p; module m s : [0..2]; [] s=0 -> p : (s'=1); [] s>0 -> p+1 : (s'=3-s); endmodule",
    );
    for property in ["S<=0 [s=0]", "S>=1 [s>0]"] {
        assert_eq!(decide(&pmc, property, "0.1<=p<=1"), Verdict::Holds);
        assert_eq!(decide(&pmc, property, "0<=p<=1"), Verdict::Violated);
    }
}

#[test]
fn a_huge_reward_in_a_rare_state_blurs_nothing() {
    let pmc = load(
        "ctmc const double p; module m s : [0..2]; [] s=0 -> p : (s'=1); [] s=1 -> 1e-60 : (s'=2); endmodule
         rewards s=1 : 1; s=2 : 1e30; endrewards",
    );
    assert_near(value(&pmc, "R=? [I=1]", "p=1"), -(-1.0_f64).exp_m1());
    assert_eq!(decide(&pmc, "R<=0.63213 [I=1]", "0.5<=p<=1"), Verdict::Holds);
    assert_eq!(decide(&pmc, "R<=0.36789 [C<=1]", "0.5<=p<=1"), Verdict::Holds);
}

/// The fractions after 50,000 steps are too long, and by then the walk has ended. It gets to the top with
/// `(r - 1)/(r^20 - 1)`, for `r = (1-p)/p`.
#[test]
fn a_tiny_value_is_as_accurate_as_any() {
    let walk = |kind| {
        load(&format!(
            "{kind} const double p; module m s : [0..20] init 1;
             [] s>0 & s<20 -> p : (s'=s+1) + 1-p : (s'=s-1); endmodule"
        ))
    };
    let expected = 98.0 / (99.0_f64.powi(20) - 1.0);
    assert_near(value(&walk("dtmc"), "P=? [F<=50000 s=20]", "p=0.01"), expected);
    assert_near(value(&walk("ctmc"), "P=? [F>=2 s=20]", "p=0.01"), expected);
}

#[test]
fn an_average_is_refused_where_a_rate_may_have_no_bound() {
    let pmc = load(&MACHINE.replace("-> f :", "-> f/r :"));
    assert_eq!(decide(&pmc, "S>=0.4999 [up]", "0<=f<=1, 1<=r<=2"), Verdict::Holds);
    let asked = Session::verify(
        &pmc,
        &"S>0 [up]".parse().unwrap(),
        &region("0<=*<=1"),
        &Options::default(),
    );
    let error = asked.and_then(|mut it| it.run(&at_most(1))).unwrap_err();
    assert!(
        error.kind() == ErrorKind::Unsupported && error.to_string().contains("a denominator of"),
        "{error}"
    );
}

#[test]
fn a_rate_loses_no_digit_at_a_point() {
    let pmc = load(
        "ctmc const double p; module m s : [0..1]; [] s=0 -> (p-0.5)*(p-0.5) : (s'=1); endmodule",
    );
    assert_near(value(&pmc, "P=? [F<=1 s=1]", "p=0.5000001"), -(-1e-14_f64).exp_m1());
    assert_eq!(value(&pmc, "P=? [F<=1 s=1]", "p=0.5"), Bounds { lower: 0.0, upper: 0.0 });
}

/// The last state is left at the rate 1e8, which would take that many steps. It is entered with a
/// probability under 1e-60, and is left out.
#[test]
fn a_state_that_is_hardly_entered_costs_no_steps_and_stays_in_the_bound() {
    let pmc = load(
        "ctmc const double p; module m s : [0..51]; [] s<50 -> p : (s'=s+1); [] s=50 -> 1e8 : (s'=51); endmodule",
    );
    let fails = |bound: f64| format!("P<={bound} [F=1 s=1]");
    let largest = (-1.0_f64).exp();
    assert_eq!(decide(&pmc, &fails(largest * (1.0 + 1e-6)), "0.5<=p<=1.5"), Verdict::Holds);
    assert_eq!(decide(&pmc, &fails(largest * (1.0 - 1e-6)), "0.5<=p<=1.5"), Verdict::Violated);
}

#[test]
fn the_next_state_is_known_for_starts_that_may_stay_and_differ() {
    let pmc = load(
        "ctmc const double p; module m s : [0..2]; [] s<2 -> p : (s'=2); endmodule init s<2 endinit",
    );
    let property = |function| format!(r#"filter({function}, P=? [X s>0], "init")"#);
    assert_eq!(value(&pmc, &property("min"), "p=0").upper, 0.0);
    assert_eq!(value(&pmc, &property("max"), "p=0").lower, 1.0);
    assert_eq!(decide(&pmc, "P>0.9 [X s>0]", "0<=p<=1"), Verdict::Violated);
    assert_eq!(decide(&pmc, "P>0.9 [X s>0]", "0.1<=p<=1"), Verdict::Holds);
    assert_eq!(value(&pmc, &property("min"), "p=2").lower, 1.0);
}
