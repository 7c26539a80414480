//! Parameters that occur only together, against the oracle.

use paralift::{Direction, Stop, TransformOptions, Transformation};

use crate::common::{Case, Poly, Rng, q, sketch};
use crate::random::{check_lanes, check_optimum, check_verdicts, for_cases};
use crate::*;

fn for_groups(count: u64, test: impl Fn(&Case, &Options, &mut Rng) -> bool) {
    for_cases(count, |case, options, rng| {
        let case = match rng.below(5) {
            0 => case.clone().of_any_kind(rng),
            1 => case.clone().with_freedom(rng),
            _ => case.clone(),
        };
        let case = case.with_group(rng);
        // A group doubles the degree, and denominators of a high one take seconds.
        case.model.denominators.values().flatten().all(|it| it.degree() <= 2)
            && test(&case, options, rng)
    });
}

#[test]
fn no_sample_breaks_a_bound_that_holds_and_every_witness_is_real() {
    for_groups(250, |case, options, _| check_verdicts(case, options, 60) >= 6);
}

#[test]
fn an_optimum_is_attained_and_no_sample_beats_it() {
    for_groups(150, check_optimum);
}

#[test]
fn lanes_and_threads_change_nothing() {
    for_groups(30, |case, options, rng| check_lanes(case, options, rng, 40));
}

#[test]
fn a_merged_model_has_the_same_value_where_its_parameters_have_their_definitions() {
    let merges = std::cell::Cell::new(0);
    for_groups(400, |case, _, _| {
        let (pmc, property) = (case.model.build(), property(&case.model, "=?"));
        let options = TransformOptions::default();
        let new = match paralift::transform(&pmc, &property, Transformation::Merge, &options) {
            Err(error) if error.kind() == paralift::ErrorKind::Unsupported => return false,
            other => other.unwrap(),
        };
        merges.set(merges.get() + new.merged_parameters().len());
        for (point, value) in
            case.points.iter().filter_map(|it| Some((it, case.model.value_at(it)?)))
        {
            let entry = |name: &String| {
                let merged = new.merged_parameters().iter().find(|it| it.name == *name);
                let old =
                    || Poly::parameter(pmc.parameters().iter().position(|it| it == name).unwrap());
                let definition = merged.map_or_else(old, |it| Poly::from_library(&it.polynomial));
                format!("{name}={}", definition.at(point))
            };
            let at = Vec::from_iter(new.pmc().parameters().iter().map(entry)).join(",");
            let found =
                paralift::enclose(new.pmc(), &property, &at.parse().unwrap(), &Budget::default());
            let bounds = found.unwrap().bounds;
            assert!(encloses(bounds, &value), "{bounds:?} for {value:?} at {at}");
        }
        true
    });
    assert!(merges.get() > 100, "{}", merges.get());
}

/// Success and then failure have the probability t(1-t) for t = pq, which is 1/4 on a curve.
#[test]
fn a_ridge_takes_as_few_boxes_as_a_peak() {
    let rows = ["p > 1, 1-p > bad", "q > 2, 1-q > bad", "p > 3, 1-p > good", "q > bad, 1-q > good"];
    let (model, region) = (sketch(&rows), region("0<=*<=1"));
    let (pmc, property) = (model.build(), property(&model, "=?"));
    let mut session = Session::optimize(
        &pmc,
        &property,
        &region,
        Direction::Maximize,
        1e-10,
        &Options::default(),
    )
    .unwrap();
    let outcome = session.run(&at_most(300)).unwrap();
    assert_eq!(outcome.stop, Stop::Done);
    assert!(encloses(outcome.bounds.unwrap(), &Value::Finite(q(1, 4))));
    let found = model.value_at(&coordinates(&model, &outcome.witness.unwrap())).unwrap();
    assert!(found > Value::Finite(q(249_999_999, 1_000_000_000)));
}

/// The product of two integers skips 5, where alone the value 1 - (pq-5)²/25 is above 24/25.
#[test]
fn a_path_takes_no_value_that_discrete_parameters_skip() {
    let model = sketch(&["1 - (p*q-5)*(p*q-5)/25 > good, (p*q-5)*(p*q-5)/25 > bad"]);
    let mut ranges = region("0<=*<=3");
    let verdict =
        |ranges: &Region| verify(&model, "<=97/100", ranges, &Options::default(), 1000).verdict;
    ranges.set_discrete("p");
    assert_eq!(verdict(&ranges), Verdict::Violated);
    ranges.set_discrete("q");
    assert_eq!(verdict(&ranges), Verdict::Holds);
}
