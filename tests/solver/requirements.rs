//! Several bounds at once, and optima that are subject to bounds: on random models against the oracle, and on small
//! ones against derivations.

use std::ops::ControlFlow;

use paralift::{Direction, Label, Pmc, Stop};

use crate::common::{Case, Kind, Rng};
use crate::kinds::load;
use crate::random::{bounds_near, for_cases, is_inside, zoom};
use crate::*;

/// Some questions about one model, each with a bound. The first has the model's rewards.
pub struct Several {
    pub case: Case,
    pub parts: Vec<(Model, String)>,
}

impl Several {
    pub fn random(case: &Case, rng: &mut Rng) -> Self {
        let case = if rng.percent(40) { zoom(case, rng) } else { case.clone() };
        let case = match rng.below(4) {
            0 => case.of_any_kind(rng),
            1 => case.with_freedom(rng),
            _ => case,
        };
        let other = |rng: &mut Rng| {
            let kinds = [Kind::Plain, Kind::Time, Kind::Next, Kind::Share, Kind::Conditional];
            let has_all = case.model.safe.is_some() && case.model.rival.is_none();
            let count = if case.model.freedom.is_some() { 1 } else { 4 + usize::from(has_all) };
            let other =
                Model { rewards: None, kind: rng.pick(&kinds[..count]), ..case.model.clone() };
            if rng.percent(25) { case.model.clone() } else { other }
        };
        let others = Vec::from_iter((0..rng.between(1, 2)).map(|_| other(rng)));
        let bounded = |model: Model| {
            let sample = model.value_at(&rng.pick(&case.points));
            let bound = rng.pick(&bounds_near(sample.as_slice()));
            (model, bound)
        };
        Self { parts: [case.model.clone()].into_iter().chain(others).map(bounded).collect(), case }
    }

    /// The bounds from this position on.
    pub fn conjunction(&self, from: usize) -> Property {
        Vec::from_iter(self.parts[from..].iter().map(|(model, bound)| model.property(bound)))
            .join(" & ")
            .parse()
            .unwrap()
    }

    /// For each bound whether it holds, or `None` if the point is ill-defined for some.
    pub fn truths(&self, point: &[Q]) -> Option<Vec<bool>> {
        self.parts
            .iter()
            .map(|(model, bound)| Some(meets(&model.value_at(point)?, bound)))
            .collect()
    }
}

#[test]
fn bounds_that_hold_together_hold_at_each_sample_and_a_witness_breaks_the_one_it_names() {
    for_cases(250, |case, options, rng| {
        let mut all = Several::random(case, rng);
        for (model, bound) in all.parts.iter_mut().filter(|_| rng.percent(80)) {
            let values = Vec::from_iter(all.case.points.iter().filter_map(|it| model.value_at(it)));
            bound.clone_from(&bounds_near(&values)[3]);
        }
        let session = Session::verify(
            &all.case.model.build(),
            &all.conjunction(0),
            &all.case.region(),
            options,
        );
        let outcome = session.unwrap().run(&at_most(200)).unwrap();
        let mut truths = all.case.points.iter().filter_map(|it| all.truths(it));
        match outcome.verdict {
            Verdict::Holds => assert!(truths.all(|it| !outcome.vacuous && !it.contains(&false))),
            Verdict::Violated => {
                let point = coordinates(&all.case.model, outcome.witness.as_ref().unwrap());
                assert!(
                    all.case.contains(&point)
                        && !all.truths(&point).unwrap()[outcome.violated_conjunct.unwrap()]
                );
            }
            Verdict::Unknown => {}
        }
        outcome.verdict != Verdict::Unknown
    });
}

#[test]
fn the_labels_and_planes_of_a_conjunction_are_true() {
    for_cases(200, |case, options, rng| {
        let (all, mut options) = (Several::random(case, rng), options.clone());
        options.planes = rng.percent(50);
        let session = Session::partition(
            &all.case.model.build(),
            &all.conjunction(0),
            &all.case.region(),
            0.99,
            &options,
        );
        let mut session = session.unwrap();
        session.run(&at_most(200)).unwrap();
        let boxes = [session.boxes(), &session.undecided_boxes()].concat();
        let corners = (0..12).map(|_| {
            Vec::from_iter(
                rng.pick(&boxes)
                    .ranges
                    .into_iter()
                    .map(|(lo, hi)| from_library(&rng.pick(&[lo, hi]))),
            )
        });
        for point in all.case.points.iter().cloned().chain(corners) {
            let truth = all.truths(&point).map(|it| !it.contains(&false));
            let at = session.label_at(&all.case.model.point_text(&point).parse().unwrap()).unwrap();
            let around =
                Vec::from_iter(boxes.iter().filter(|it| is_inside(it, &point)).map(|it| it.label));
            assert!(!around.is_empty() && (at == Label::IllDefined) == truth.is_none());
            for label in around.into_iter().chain([at]) {
                let is_false = [(Label::Holds, Some(false)), (Label::Violated, Some(true))]
                    .contains(&(label, truth));
                assert!(
                    !is_false && (label != Label::IllDefined || truth.is_none()),
                    "{label} at {point:?}"
                );
            }
        }
        !session.boxes().is_empty()
    });
}

#[test]
fn no_feasible_sample_beats_an_optimum_and_its_witness_meets_every_bound() {
    for_cases(300, |case, options, rng| {
        let (all, direction) =
            (Several::random(case, rng), rng.pick(&[Direction::Maximize, Direction::Minimize]));
        let (model, ranges) = (&all.case.model, &all.case.region());
        let session = Session::optimize_subject_to(
            &model.build(),
            &property(model, "=?"),
            &all.conjunction(1),
            ranges,
            direction,
            1e-4,
            options,
        );
        let outcome = session.unwrap().run(&at_most(200)).unwrap();
        let is_feasible =
            |point: &[Q]| all.truths(point).is_some_and(|it| !it[1..].contains(&false));
        for point in all.case.points.iter().filter(|it| is_feasible(it)) {
            let (value, Bounds { lower, upper }) =
                (model.value_at(point).unwrap(), outcome.bounds.unwrap());
            let is_within = if direction == Direction::Maximize {
                value <= exact(upper)
            } else {
                value >= exact(lower)
            };
            assert!(is_within && !outcome.infeasible, "{outcome:?} at {point:?}");
        }
        if let Some(witness) = &outcome.witness {
            let point = coordinates(model, witness);
            assert!(all.case.contains(&point) && is_feasible(&point), "{outcome:?}");
            assert!(encloses(outcome.bounds.unwrap(), &model.value_at(&point).unwrap()));
        }
        assert!(
            outcome.stop != Stop::Done || outcome.infeasible != outcome.witness.is_some(),
            "{outcome:?}"
        );
        outcome.stop == Stop::Done
    });
}

/// Three coins in a row. The rewards are earned once.
fn coins() -> Pmc {
    load(
        r#"dtmc const double p; const double q; const double r;
        module m s : [0..3]; a : bool; b : bool; c : bool;
            [] s=0 -> p : (s'=1) & (a'=true) + 1-p : (s'=1);
            [] s=1 -> q : (s'=2) & (b'=true) + 1-q : (s'=2);
            [] s=2 -> r : (s'=3) & (c'=true) + 1-r : (s'=3);
            [] s=3 -> true;
        endmodule
        rewards "cost" s=0 : p + 2*q + 4*r; endrewards
        rewards "bowl" s=0 : (p-1/2)^2; endrewards
        rewards "off" s=0 : 1 + (p-0.52)^2; endrewards
        rewards "less" s=0 : q - 1/2; endrewards"#,
    )
}

fn least(property: &str, requirement: &str, ranges: &str, regions: u64) -> Outcome {
    let (property, requirement) = (property.parse().unwrap(), requirement.parse().unwrap());
    let session = Session::optimize_subject_to(
        &coins(),
        &property,
        &requirement,
        &region(ranges),
        Direction::Minimize,
        1e-6,
        &Options::default(),
    );
    session.unwrap().run(&at_most(regions)).unwrap()
}

#[track_caller]
fn assert_least(outcome: &Outcome, expected: f64) {
    let Bounds { lower, upper } = outcome.bounds.unwrap();
    assert!(outcome.stop == Stop::Done && upper - lower <= 1e-6 * lower, "{outcome:?}");
    assert!(lower <= expected * (1.0 + 1e-15) && expected * (1.0 - 1e-15) <= upper, "{outcome:?}");
}

const COST: &str = r#"R{"cost"}=? [F s=3]"#;

#[test]
fn an_active_bound_takes_few_boxes() {
    // The mean of the three summands is at least the cube root of their product, 8pqr.
    assert_least(&least(COST, "P>=0.02 [F a & b & c]", "*=0:1", 3000), 3.0 * 0.16_f64.cbrt());
    assert_least(&least(COST, "P>=1/4 [F a & b]", "r=0, *=0:1", 300), 2.0_f64.sqrt());
    // With p = 0.1/q and r = 0.05/q, the cost is 2q + 0.3/q.
    assert_least(
        &least(COST, "P>=0.1 [F a & b] & P>=0.05 [F b & c]", "*=0:1", 5000),
        2.0 * 0.6_f64.sqrt(),
    );
    // A bound that leaves out only worse points changes nothing.
    assert_least(&least(COST, "P<=0.5 [F a & b]", "*=0.25:1", 50), 1.75);
}

#[test]
fn the_better_of_two_parts_is_found() {
    // p is at most 0.3 or at least 0.7, and the second is nearer to 0.52.
    let outcome = least(r#"R{"off"}=? [F s=3]"#, r#"R{"bowl"}>=0.04 [F s=3]"#, "*=0:1", 500);
    assert_least(&outcome, 1.0 + 0.18 * 0.18);
    assert!(*outcome.witness.unwrap().get("p").unwrap() >= "0.7".parse().unwrap());
}

#[test]
fn an_empty_feasible_set_is_an_answer_and_a_single_point_is_not_empty() {
    let empty = least(COST, "P>=0.5 [F a & b] & P<=0.49 [F a]", "*=0:1", 5000);
    assert!(empty.infeasible && !empty.vacuous && empty.stop == Stop::Done, "{empty:?}");
    assert_eq!((empty.bounds, empty.witness), (None, None));
    assert_least(&least(COST, "P>=1 [F a & b & c]", "*=0:1", 5000), 7.0);
    assert!(least(COST, "P>1 [F a & b & c]", "*=0:1", 10).infeasible);
}

#[test]
fn an_infinite_optimum_needs_a_feasible_point() {
    let endless = "T=? [F s>3]";
    assert!(least(endless, "P>=0.5 [F a & b] & P<=0.4 [F a]", "*=0:1", 5000).infeasible);
    let found = least(endless, "P>=0.5 [F a & b]", "*=0:1", 5000);
    assert!(
        found.stop == Stop::Done
            && found.witness.is_some()
            && found.bounds.unwrap().lower == f64::INFINITY
    );
}

#[test]
fn a_point_must_be_well_defined_for_each_reward() {
    let verify = |text: &str| {
        let session = Session::verify(
            &coins(),
            &text.parse().unwrap(),
            &region("*=0:1"),
            &Options::default(),
        );
        session.unwrap().run(&at_most(1000)).unwrap()
    };
    let both = verify(r#"P>=0.4 [F b] & R{"less"}<=1 [F s=3]"#);
    assert!(both.verdict == Verdict::Holds && both.excluded.is_some() && both.bounds.is_none());
    let second = verify(r#"R{"less"}<=1 [F s=3] & P>=0.6 [F b]"#);
    assert_eq!((second.verdict, second.violated_conjunct), (Verdict::Violated, Some(1)));
    assert!(*second.witness.unwrap().get("q").unwrap() >= "1/2".parse().unwrap());
}

#[test]
fn a_map_of_two_bounds_has_the_derived_share_also_if_it_is_stopped_often() {
    let property = "P>=0.25 [F a] & P<=0.3 [F a & b] & P>=0.1 [F b]".parse().unwrap();
    let mut session =
        Session::partition(&coins(), &property, &region("r=0, *=0:1"), 0.999, &Options::default())
            .unwrap();
    let outcome = loop {
        let outcome =
            session.run_with_progress(&Budget::default(), |_| ControlFlow::Break(())).unwrap();
        if outcome.stop == Stop::Done {
            break outcome;
        }
    };
    // The area under q = min(1, 0.3/p) and over q = 0.1, from p = 1/4 on.
    let area = 0.05 + 0.3 * (1.0_f64 / 0.3).ln() - 0.075;
    assert!(
        outcome.shares.holds <= area && area <= outcome.shares.holds + outcome.shares.unknown,
        "{outcome:?}"
    );
}
