//! MDPs and interval chains: on random models against the oracle, and on small ones against derivations.

use paralift::{Budget, Decision, ErrorKind, Options, Pmc, Transformation, Verdict};

use crate::common::{Case, Kind, Model, Rng, from_library};
use crate::kinds::{decide, load, value};
use crate::random::{
    check_bounds, check_lanes, check_optimum, check_partition, check_verdicts, for_cases, values,
    zoom,
};
use crate::{property, value_from};

/// A third of the cases are interval chains.
fn for_choices(count: u64, test: impl Fn(&Case, &Options, &mut Rng) -> bool) {
    for_cases(count, |case, options, rng| test(&case.clone().with_freedom(rng), options, rng));
}

#[test]
fn every_well_defined_sample_lies_within_the_bounds() {
    for_choices(300, check_bounds);
}

#[test]
fn no_sample_breaks_a_bound_that_holds_and_every_witness_is_real() {
    for_choices(200, |case, options, rng| {
        let case = if rng.percent(50) { zoom(case, rng) } else { case.clone() };
        check_verdicts(&case, options, 100) >= 7
    });
}

#[test]
fn an_optimum_is_attained_and_no_sample_beats_it() {
    for_choices(150, check_optimum);
}

#[test]
fn a_partition_covers_the_region_and_its_labels_are_true() {
    for_choices(80, check_partition);
}

#[test]
fn lanes_and_threads_change_nothing() {
    for_choices(60, |case, options, rng| check_lanes(case, options, rng, 40));
}

#[test]
fn values_are_exact_and_their_scheduler_attains_them() {
    for_choices(300, |case, _, _| {
        let (model, budget) = (&case.model, &Budget::default());
        let (pmc, property) =
            (Pmc::deserialize(&model.build().serialize().unwrap()).unwrap(), property(model, "=?"));
        for point in case.points.iter().step_by(3) {
            let at = &model.point_text(point).parse().unwrap();
            let found = paralift::evaluate_states(&pmc, &property, at, budget).ok();
            assert_eq!(
                found.map(|all| all.iter().map(value_from).collect()),
                model.values_at(point),
                "at {at}"
            );
            let Some(expected) = model.value_at(point) else { continue };
            assert_eq!(
                value_from(&paralift::evaluate(&pmc, &property, at, budget).unwrap()),
                expected,
                "at {at}"
            );
            let scheduler = paralift::scheduler(&pmc, &property, at, budget).unwrap();
            assert_eq!(
                value_under(model, point, scheduler.decisions()),
                expected,
                "at {at}: {scheduler:?}"
            );
        }
        !values(case).is_empty()
    });
}

/// Where there is no decision, the worst is done.
fn value_under(model: &Model, point: &[crate::Q], decisions: &[Decision]) -> crate::Value {
    let (all, freedom) = (model.choices_at(point).unwrap(), model.freedom.as_ref().unwrap());
    let choices = |state: usize, step: usize| {
        let own = decisions.iter().rfind(|it| it.state.index() == state && it.step <= step);
        let Some(own) = own.filter(|_| step != usize::MAX) else { return all[state].clone() };
        let row =
            own.successors.iter().map(|(to, share)| (to.index(), from_library(share))).collect();
        let position = all[state]
            .iter()
            .skip(own.choice)
            .position(|it| it.0 == row)
            .expect("no choice or vertex");
        assert!(position == 0 || freedom.choices.is_empty());
        vec![all[state][own.choice + position].clone()]
    };
    model.of_starts(&model.extremes(&choices, !freedom.is_max))
}

#[test]
fn a_transformation_keeps_the_value_also_in_a_file() {
    use Transformation::*;
    for_choices(400, |case, _, rng| {
        let (pmc, property) = (case.model.build(), property(&case.model, "=?"));
        let is_plain = case.model.kind == Kind::Plain && case.model.rival.is_none();
        let step = rng.pick(
            &[Slice, Bisimulation, Reduce, BigStep, BigStep, EliminateConstants]
                [..if is_plain { 6 } else { 3 }],
        );
        let result = paralift::transform(&pmc, &property, step, &Default::default()).unwrap();
        let models = [
            result.pmc().clone(),
            load(&result.pmc().to_drn().unwrap()),
            load(&pmc.to_drn().unwrap()),
        ];
        for (point, pmc) in case.points.iter().step_by(2).zip(models.iter().cycle()) {
            let (at, Some(value)) = (case.model.point_text(point), case.model.value_at(point))
            else {
                continue;
            };
            let found =
                paralift::evaluate(pmc, &property, &at.parse().unwrap(), &Budget::default());
            assert_eq!(value_from(&found.unwrap()), value, "{step:?} at {at}");
        }
        true
    });
}

/// State 0 has these commands. State 1 is the goal, and state 2 misses it.
fn choosing(commands: &str) -> Pmc {
    load(&format!(
        "const double p; module m s : [0..4]; {commands} [] s=1 | s=2 -> true; endmodule rewards [pay] true : 1; endrewards"
    ))
}

const BETS: &str = "[pay] s=0 -> p : (s'=1) + 1-p : (s'=2); [] s=0 -> 1-p : (s'=1) + p : (s'=2);";

#[test]
fn a_kink_where_two_choices_tie_is_no_false_proof() {
    // The values are max(p, 1-p) and min(p, 1-p). In the second model a loop changes neither.
    let looping = "[pay] s=0 -> p/2 : (s'=1) + (1-p)/2 : (s'=2) + 1/2 : true; [] s=0 -> (1-p)/4 : (s'=1) + p/4 : (s'=2) + 3/4 : true;";
    for (pmc, ranges) in [BETS, looping]
        .into_iter()
        .flat_map(|it| ["p=0:1", "p=0.1:0.8"].map(|on| (choosing(it), on)))
    {
        for (bound, verdict) in [
            ("Pmax>=0.4999999995", Verdict::Holds),
            ("Pmax>=0.5000000005", Verdict::Violated),
            ("Pmin<=0.5000000005", Verdict::Holds),
            ("Pmin<=0.4999999995", Verdict::Violated),
            ("P<=0.8999999991", Verdict::Violated),
            ("P>=0.1000000001", Verdict::Violated),
        ] {
            assert_eq!(
                decide(&pmc, &format!("{bound} [F s=1]"), ranges),
                verdict,
                "{bound} on {ranges}"
            );
        }
    }
}

#[test]
fn an_end_component_is_left_by_its_best_exit_or_never() {
    let pmc = choosing(
        "[] s=0 -> (s'=3); [] s=3 -> (s'=0); [pay] s=3 -> p : (s'=1) + 1-p : (s'=2); [] s=0 -> 1/4 : (s'=1) + 3/4 : (s'=2);",
    );
    assert_eq!(decide(&pmc, "P<=0.5 [F s=1]", "p=0.1:0.5"), Verdict::Holds);
    assert_eq!(decide(&pmc, "Pmax>=0.25 [F s=1]", "p=0:1"), Verdict::Holds);
    assert_eq!(decide(&pmc, "Pmin<=0 [F s=1]", "p=0:1"), Verdict::Holds);
    let found = paralift::scheduler(
        &pmc,
        &"Pmax=? [F s=1]".parse().unwrap(),
        &"p=1/2".parse().unwrap(),
        &Budget::default(),
    );
    assert_eq!(
        found.unwrap().to_csv().unwrap(),
        "state,s,step,choice,action,successors\n0,0,0,0,,1:1\n1,3,0,1,pay,2:1/2 3:1/2\n"
    );
}

#[test]
fn an_end_component_that_exists_only_where_an_edge_vanishes_counts_there() {
    let pmc =
        choosing("[pay] s=0 -> p : (s'=1) + 1-p : true; [] s=0 -> 1/2 : (s'=1) + 1/2 : (s'=2);");
    assert_eq!(decide(&pmc, "Pmax>=1 [F s=1]", "p=0.001:1"), Verdict::Holds);
    assert_eq!(decide(&pmc, "Pmax>0.5 [F s=1]", "p=0:1"), Verdict::Violated);
    assert_eq!(decide(&pmc, "Pmax>=0.49 [F s=1]", "p=0:1"), Verdict::Holds);
    assert_eq!(decide(&pmc, "P>=0.5 [F s=1]", "p=0.001:1"), Verdict::Holds);
    assert_eq!(decide(&pmc, "P>0 [F s=1]", "p=0:1"), Verdict::Violated);
}

#[test]
fn exits_that_vanish_together_keep_their_ratio_under_every_scheduler() {
    let pmc = choosing(
        "[pay] s=0 -> p/2 : (s'=1) + p/2 : (s'=2) + 1-p : true; [] s=0 -> 1/4 : (s'=1) + 3/4 : (s'=2);",
    );
    assert_eq!(decide(&pmc, "P<=0.501 [F s=1]", "p=0:1"), Verdict::Holds);
    assert_eq!(decide(&pmc, "P<=0.499 [F s=1]", "p=0:1"), Verdict::Violated);
}

#[test]
fn a_loop_without_reward_is_no_way_to_the_target() {
    let pmc = choosing(
        "[] s=0 -> (s'=3); [] s=3 -> (s'=0); [pay] s=3 -> p : (s'=1) + 1-p : (s'=0); [] s=0 -> (s'=2);",
    );
    assert_eq!(decide(&pmc, "R>=2 [F s=1]", "p=0:0.5"), Verdict::Holds);
    assert_eq!(decide(&pmc, "Rmin<=4.001 [F s=1]", "p=0.25:1"), Verdict::Holds);
    assert_eq!(decide(&pmc, "Rmin<=1e9 [F s=1]", "p=0:1"), Verdict::Violated);
    assert_eq!(value(&pmc, "Rmax=? [F s=1]", "p=1").lower, f64::INFINITY);
    assert_eq!(value(&pmc, "Rmin=? [C]", "p=1").upper, 0.0);
}

#[test]
fn ends_that_sum_to_1_leave_no_trace_of_another_edge() {
    // The reward is 1/p, unless the edge to state 2 is used.
    for (row, claim) in
        [("[0,p] : (s'=1) + [0,1-p] : true", "Rmin"), ("[p,1] : (s'=1) + [1-p,1] : true", "Rmax")]
    {
        let pmc = load(&format!(
            "dtmc const double p; module m s : [0..2]; [] s=0 -> {row} + [0,1] : (s'=2); [] s>0 -> true; endmodule rewards true : 1; endrewards"
        ));
        assert_eq!(decide(&pmc, &format!("{claim}<=5.001 [F s=1]"), "p=0.2:0.8"), Verdict::Holds);
        assert_eq!(
            decide(&pmc, &format!("{claim}<=4.999999995 [F s=1]"), "p=0.2:0.8"),
            Verdict::Violated
        );
    }
}

#[test]
fn a_scheduler_with_a_horizon_hurries_at_the_end() {
    // The safe way takes two steps.
    let pmc = choosing(
        "[pay] s=0 -> p : (s'=1) + 1-p : (s'=2); [] s=0 -> 1/2 : (s'=3) + 1/2 : true; [] s=3 -> (s'=1);",
    );
    let (property, at) = ("Pmax=? [F<=3 s=1]".parse().unwrap(), "p=1/3".parse().unwrap());
    let found = paralift::scheduler(&pmc, &property, &at, &Budget::default()).unwrap();
    assert_eq!(
        found.decisions().iter().map(|it| (it.step, &*it.action)).collect::<Vec<_>>(),
        [(0, ""), (2, "pay")]
    );
    assert_eq!(
        paralift::evaluate(&pmc, &property, &at, &Budget::default()).unwrap().to_string(),
        "5/6"
    );
}

/// It is large enough for all that spares work on large models.
#[test]
fn a_large_walk_takes_the_better_coin() {
    let pmc = load("const double p; module m s : [0..4000] init 3999;
        [a] s>0 & s<4000 -> p : (s'=s+1) + 1-p : (s'=s-1); [b] s>0 & s<4000 -> 0.3 : (s'=s+1) + 0.7 : (s'=s-1); endmodule");
    // From the last but one state, it is p/(1-p) up to 1e-700.
    assert_eq!(decide(&pmc, "P<=0.6667 [F s=4000]", "p=0.2:0.4"), Verdict::Holds);
    assert_eq!(decide(&pmc, "Pmax>=0.42858 [F s=4000]", "p=0.2:0.4"), Verdict::Violated);
    let claim = "P<=0.5 [F s=4000]".parse().unwrap();
    let mut session = paralift::Session::partition(
        &pmc,
        &claim,
        &crate::region("p=0.2:0.4"),
        0.99,
        &Options::default(),
    )
    .unwrap();
    let shares = session.run(&crate::at_most(200)).unwrap().shares;
    assert!(
        (0.65..=0.6667).contains(&shares.holds) && (0.32..=0.3334).contains(&shares.violated),
        "{shares:?}"
    );
    let found =
        paralift::scheduler(&pmc, &claim, &"p=0.35".parse().unwrap(), &Budget::default()).unwrap();
    assert!(!found.is_exact() && found.decisions()[0].action == "a");
}

#[test]
fn what_has_no_meaning_is_refused_by_name() {
    for (property, kind, cause) in [
        ("P=? [F s=1]", ErrorKind::Invalid, "`min` or `max` is needed"),
        ("Smax=? [s=1]", ErrorKind::Unsupported, "long-run averages of an MDP"),
        ("Pmax=? [F s=1 || F s>0]", ErrorKind::Unsupported, "conditional probabilities of an MDP"),
    ] {
        let (property, at) = (property.parse().unwrap(), "p=0".parse().unwrap());
        let error = paralift::evaluate_states(&choosing(BETS), &property, &at, &Budget::default())
            .unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(cause), "{error}");
    }
}
