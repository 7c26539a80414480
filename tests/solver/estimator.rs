//! The estimator for a host's own loop, and the values of all states.

use std::ops::ControlFlow;

use paralift::{BoxEstimate, ErrorKind, EstimateOptions, Estimator, Label, LoadOptions, ParamId};
use paralift::{Phase, Pmc, Rational, Side, StateId, with_progress};

use crate::common::{Case, q, sketch, to_library};
use crate::random::{bounds_near, for_cases, values, zoom};
use crate::*;

fn everything(side: Side) -> EstimateOptions {
    let mut options = EstimateOptions::default();
    (options.side, options.cuts, options.states) = (side, true, true);
    options
}

fn estimator(model: &Model, bound: &str, options: &Options) -> Estimator {
    Estimator::new(&model.build(), &property(model, bound), options, &Budget::default()).unwrap()
}

fn one(model: &Model, bound: &str, ranges: &[(&str, &str)]) -> BoxEstimate {
    let exact = |(lower, upper): &(&str, &str)| (lower.parse().unwrap(), upper.parse().unwrap());
    let boxes = [Vec::from_iter(ranges.iter().map(exact))];
    let mut estimator = estimator(model, bound, &Options::default());
    estimator.estimate_exact(&boxes, everything(Side::Both), &Budget::default()).unwrap().remove(0)
}

#[test]
fn every_sample_of_every_state_lies_within_the_bounds_and_has_the_label() {
    for_cases(500, |case, options, rng| {
        let case = &if rng.percent(15) { case.clone().at_extreme_scale(rng) } else { case.clone() };
        let cases = [case.clone(), zoom(case, rng), zoom(case, rng), zoom(case, rng)];
        let ends = |case: &Case| {
            Vec::from_iter(
                case.ranges.iter().map(|it| (to_library(&it.lower), to_library(&it.upper))),
            )
        };
        let bound = rng.pick(&bounds_near(&values(&cases[1])));
        let asked = if rng.percent(30) { "=?" } else { &bound };
        let wanted = everything(rng.pick(&[Side::Lower, Side::Upper, Side::Both]));
        let found = estimator(&case.model, asked, options).estimate_exact(
            &cases.each_ref().map(ends),
            wanted,
            &Budget::default(),
        );
        if found.as_ref().is_err_and(|error| error.to_string().ends_with("goes beyond 1e300")) {
            let is_huge = |end: &Q| to_library(end).to_f64().abs() >= 1e300;
            assert!(case.ranges.iter().any(|it| is_huge(&it.lower) || is_huge(&it.upper)));
            return false;
        }
        for (case, found) in cases.iter().zip(found.unwrap()) {
            for point in &case.points {
                let Some(values) = case.model.values_at(point) else {
                    assert!(!found.is_well_defined);
                    continue;
                };
                let value = &values[case.model.initial];
                assert!(encloses(found.bounds.unwrap(), value), "{found:?} for {value:?}");
                let label = if meets(value, &bound) { Label::Holds } else { Label::Violated };
                assert!([label, Label::Unknown].contains(&found.label), "{found:?} for {bound}");
                assert_eq!(found.states.len(), values.len());
                assert!(
                    found.states.iter().zip(&values).all(|(&it, value)| encloses(it, value)),
                    "{found:?}"
                );
            }
        }
        !values(case).is_empty()
    });
}

#[test]
fn the_values_of_all_states_are_exact() {
    for_cases(300, |case, _, _| {
        let (pmc, property) = (case.model.build(), property(&case.model, "=?"));
        for point in &case.points {
            let at = case.model.point_text(point).parse().unwrap();
            let found = paralift::evaluate_states(&pmc, &property, &at, &Budget::default()).ok();
            assert_eq!(
                found.map(|all| all.iter().map(value_from).collect()),
                case.model.values_at(point)
            );
        }
        !values(case).is_empty()
    });
}

#[test]
fn states_are_bounded_tightly_whether_or_not_a_run_meets_them() {
    let model = sketch(&["p > 1, 1-p > bad", "q > good, 1-q > bad", "p > 0, 1-p > 2"]);
    let found = one(&model, "=?", &[("1/4", "1/2"), ("1/8", "1/4")]);
    for (state, lower, upper) in [(0, 32, 8), (1, 8, 4), (2, 32, 8)] {
        assert_bounds(Some(found.states[state]), q(1, lower), q(1, upper));
    }
}

#[test]
fn a_tie_is_decided_on_the_exact_box() {
    let model = sketch(&["p > 1, 1-p > bad", "q > good, 1-q > bad"]);
    let ranges = [("0", "1/3"), ("0", "1/10")];
    assert_eq!(one(&model, "<=1/30", &ranges).label, Label::Holds);
    assert_eq!(one(&model, "<1/30", &ranges).label, Label::Unknown);
}

#[test]
fn the_constraints_are_told_and_the_tightest_counts() {
    let model =
        sketch(&["2*p > 1, 1-2*p > bad", "3*p > 2, 1-3*p > bad", "5/2*p > good, 1-5/2*p > bad"]);
    let told = |lower, upper| {
        let found = one(&model, "=?", &[(lower, upper), ("0", "1")]);
        (found.is_well_defined, found.label)
    };
    assert_eq!(told("0", "1/3"), (true, Label::Unknown));
    assert_eq!(told("0", "0.34"), (false, Label::Unknown));
    assert_eq!(told("0.34", "0.35"), (false, Label::IllDefined));
}

#[test]
fn the_cut_is_where_the_overshoot_comes_from() {
    let model = sketch(&[
        "1/2+p/1000 > 1, 1/2-p/1000 > bad",
        "q > 2, 1-q > bad",
        "p/1000+1/2 > 3, 1/2-p/1000 > bad",
        "1-q > good, q > bad",
    ]);
    assert_eq!(one(&model, "=?", &[("0", "1"), ("1/4", "3/4")]).cut, Some(ParamId(1)));
    assert_eq!(one(&model, "=?", &[("0", "1"), ("1/2", "1/2")]).cut, Some(ParamId(0)));
    assert_eq!(one(&model, "=?", &[("0", "0"), ("1/2", "1/2")]).cut, None);
    assert_eq!(one(&model, "<=1", &[("0", "1"), ("1/4", "3/4")]).cut, None);
}

#[test]
fn a_box_gets_the_same_answer_in_any_batch_on_any_threads() {
    let model = sketch(&["p > 1, 1-p > 2", "q > 0, 1-q > good", "p*q > bad, 1-p*q > 1"]);
    let side = |at: u32| (f64::from(at % 71) / 64.0, f64::from(at % 71 + 1 + at % 5) / 64.0);
    let boxes = Vec::from_iter((0..5000).map(|at| [side(at), side(at / 71)]));
    let (wanted, budget) = (everything(Side::Both), Budget::default());
    let all =
        estimator(&model, ">=0.9", &with(|it| it.threads = 3)).estimate(&boxes, wanted, &budget);
    let mut alone = estimator(&model, ">=0.9", &with(|it| it.threads = 1));
    for (one, expected) in boxes.iter().zip(all.unwrap()).step_by(7) {
        assert_eq!(alone.estimate(&[one], wanted, &budget).unwrap(), [expected], "{one:?}");
    }
}

#[test]
fn a_bad_box_is_named() {
    let mut estimator = estimator(&sketch(&["p > good, 1-p > bad"]), "=?", &Options::default());
    let any = (0.0, 1.0);
    for (bad, cause) in [
        (vec![(0.5, 0.25), any], "box 1: the range of `p`, 0.5 to 0.25, is empty"),
        (vec![(0.0, f64::NAN), any], "box 1: the range of `p`, 0.0 to NaN, has an end that is NaN"),
        (vec![(0.0, f64::INFINITY), any], "box 1: the range of `p`, 0.0 to inf, goes beyond 1e300"),
        (vec![any], "box 1: it needs 2 ranges, one for each parameter, and has 1"),
    ] {
        let found =
            estimator.estimate(&[vec![any, any], bad], everything(Side::Upper), &Budget::default());
        assert_eq!(found.unwrap_err().to_string(), cause);
    }
}

#[test]
fn any_states_can_be_the_target_under_any_threshold() {
    let pmc = Pmc::load("examples/retry.pm", &LoadOptions::default()).unwrap();
    let at = pmc.variables().position(|(name, _)| name == "tries").unwrap();
    let states = (0..pmc.state_count() as u32).map(StateId);
    let retried =
        Vec::from_iter(states.filter(|&it| pmc.valuation(it).unwrap().nth(at) == Some(2)));
    let labelled = pmc.with_label("retried", &retried).unwrap();
    let claim: Property = r#"P<0 [F "retried"]"#.parse().unwrap();
    for (numerator, expected) in [(3, Verdict::Violated), (4, Verdict::Holds)] {
        let claim = claim.with_threshold(Rational::new(numerator, 4).unwrap()).unwrap();
        let mut session = Session::verify(&labelled, &claim, &region("*=1/2"), &plain()).unwrap();
        assert_eq!(session.run(&Budget::default()).unwrap().verdict, expected);
    }
    assert!(labelled.with_label("retried", &[]).unwrap_err().to_string().contains("already"));
    assert!(
        pmc.with_label("x", &[StateId(0), StateId(99)])
            .unwrap_err()
            .to_string()
            .starts_with("states[1]")
    );
}

#[test]
fn each_phase_reports_and_can_be_stopped() {
    let prepare = || {
        let pmc = Pmc::load("examples/retry.pm", &LoadOptions::default())?;
        Estimator::new(
            &pmc,
            &r#"P=? [F "failed"]"#.parse()?,
            &Options::default(),
            &Budget::default(),
        )
    };
    use Phase::*;
    for last in [Reading, Exploring, Slicing, Bisimulation, Elimination, BigStep, Lifting, Solving]
    {
        let go_on =
            |phase| if phase == last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        let stopped = with_progress(|activity| go_on(activity.phase), prepare);
        assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Interrupted, "{last:?}");
    }
}
