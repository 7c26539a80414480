//! What the answers mean at the edges: ties, ill-defined points, infinity, discrete parameters.

use paralift::Verdict::{Holds, Violated};

use crate::common::{q, sketch};
use crate::*;

#[test]
fn strict_and_weak_bounds_differ_at_a_tie() {
    let product = sketch(&["p > 1, 1-p > bad", "q > good, 1-q > bad"]);
    assert_eq!(verdict(&product, "<=1/4", "0<=*<=1/2"), Holds);
    assert_eq!(verdict(&product, "<1/4", "0<=*<=1/2"), Violated);
    assert_eq!(verdict(&product, ">=0.01", "0.1<=*<=0.7"), Holds);
    assert_eq!(verdict(&product, ">0.01", "0.1<=*<=0.7"), Violated);
    assert_eq!(verdict(&product, ">0", "1e-200<=*<=1"), Holds);
    assert_eq!(verdict(&product, ">0", "0<=*<=1"), Violated);
}

#[test]
fn a_tie_in_a_loop_is_decided() {
    let retries = sketch(&["[1] p > good, 1-p > 0"]);
    assert_eq!(verdict(&retries, "<=10", "0.1<=*<=0.3"), Holds);
    assert_eq!(verdict(&retries, "<10", "0.1<=*<=0.3"), Violated);
    assert_eq!(verdict(&retries, ">=10/3", "0.1<=*<=0.3"), Holds);
    assert_eq!(verdict(&retries, ">10/3", "0.1<=*<=0.3"), Violated);
}

#[test]
fn thresholds_just_beside_a_known_optimum_are_told_apart() {
    let hill = sketch(&["p > 1, 1-p > bad", "p > 2, 1-p > bad", "1-p > good, p > bad"]);
    let coin = sketch(&["[1] p > 1, 1-p > 2", "[1] p > 0, 1-p > good", "[1] p > good, 1-p > 0"]);
    let saddle = sketch(&["p > 1, 1-p > 2", "q > good, 1-q > bad", "1-q > good, q > bad"]);
    // The largest p^2 (1-p), the least 1 / (p (1-p)), and the largest pq + (1-p)(1-q).
    let optima = [(hill, "<=", q(4, 27)), (coin, ">=", q(4, 1)), (saddle, "<=", q(41, 50))];
    for (model, relation, optimum) in optima {
        let step = &optimum * q(if relation == "<=" { 1 } else { -1 }, 1_000_000_000);
        let ask = |threshold: Q, options: &Options| {
            let bound = format!("{relation}{threshold}");
            verify(&model, &bound, &region("0.1<=*<=0.9"), options, 20_000).verdict
        };
        for options in [Options::default(), with(|o| o.big_step = paralift::BigStep::Off)] {
            assert_eq!(ask(&optimum - &step, &options), Violated);
            assert_eq!(ask(&optimum + &step, &options), Holds);
        }
        assert_ne!(ask(&optimum - &step, &plain()), Holds);
    }
}

#[test]
fn a_witness_lies_on_the_line_that_a_row_forces() {
    let model = sketch(&["p > good, q > bad"]);
    assert_eq!(verdict(&model, "<=0.55", "0.1<=p<=0.9, 0.37<=q<=0.9"), Violated);
    assert_eq!(verdict(&model, "<=0.63", "0.1<=p<=0.9, 0.37<=q<=0.9"), Holds);
}

#[test]
fn an_optimum_on_the_border_of_the_well_defined_points_takes_few_regions() {
    // Both have the value pq, where p + q is at most 1, or is 1.
    let below = sketch(&["p > 1, q > bad, 1-p-q > 2", "q > good, 1-q > bad", "1 > bad"]);
    let on = sketch(&["p > 1, q > bad", "q > good, p > bad"]);
    for model in [below, on] {
        let ask = |bound| verify(&model, bound, &region("0.1<=*<=0.95"), &with(|_| ()), 1000);
        assert_eq!(ask("<=0.25000000025").verdict, Holds);
        assert_eq!(ask("<=0.24999999975").verdict, Violated);
    }
}

#[test]
fn a_region_without_a_well_defined_point_holds_vacuously() {
    let (model, region) = (sketch(&["p > good, q > bad"]), region("0.6<=*<=0.9"));
    let outcome = verify(&model, "<0", &region, &Options::default(), 100);
    assert!(outcome.verdict == Holds && outcome.vacuous, "{outcome:?}");
    assert!(outcome.warnings[0].contains("state 0"), "{:?}", outcome.warnings);
    assert_eq!(estimate(&model, &region, &Options::default()), None);
}

#[test]
fn rows_and_rewards_that_the_property_never_sees_still_rule_points_out() {
    let unreachable = sketch(&["p > good, 1-p > bad", "2*p > good, 1-2*p > bad"]);
    assert_eq!(verdict(&unreachable, "<=1/2", "0<=*<=1"), Holds);
    let negative = sketch(&["[p] 1 > good", "[p-1/3] 1 > good"]);
    assert_eq!(verdict(&negative, ">=1/3", "0<=*<=1"), Holds);
}

#[test]
fn a_weight_of_high_degree_is_not_drowned_by_its_coefficients() {
    // The maximum is 4^-20, about 9.095e-13.
    let model = sketch(&["p^20*(1-p)^20 > good, 1-p^20*(1-p)^20 > bad"]);
    assert_eq!(verdict(&model, "<=9.1e-13", "0<=*<=1"), Holds);
    assert_eq!(verdict(&model, "<=9.09e-13", "0<=*<=1"), Violated);
}

#[test]
fn a_sum_that_overflows_on_its_way_rules_no_point_out() {
    for (a, b) in [("2e8*p - 1e8*q", "1e8*q - 2e8*p"), ("1e8*q - 2e8*p", "2e8*p - 1e8*q")] {
        let model = sketch(&[&format!("1/2 + {a} > good, 1/2 + {b} > bad")]);
        assert_eq!(verdict(&model, ">=0.9", "p=0.5e300, q=1e300"), Violated);
    }
    let model = sketch(&[
        "1/2 + 2e8*p - 1e8*q - 1e-292*q^2 > good, 1/2 - 2e8*p + 1e8*q + 1e-292*q^2 > bad",
    ]);
    assert_eq!(verdict(&model, ">=0.9", "*=1e300"), Violated);
}

#[test]
fn a_power_is_enclosed_far_from_0_too() {
    let model = sketch(&["(p-10)^16 > good, 1-(p-10)^16 > bad"]);
    assert_eq!(verdict(&model, "<=1/65535", "10<=*<=10.5"), Holds);
    assert_eq!(verdict(&model, "<=1/65537", "10<=*<=10.5"), Violated);
}

#[test]
fn parameters_may_be_negative() {
    let model = sketch(&["p^2 > good, 1-p^2 > bad"]);
    assert_bounds(estimate(&model, &region("-1/2<=*<=1/4"), &plain()), q(0, 1), q(1, 4));
    assert_eq!(verdict(&model, "<1", "-3<=*<=1/2"), Violated);
}

#[test]
fn a_reward_is_infinite_where_the_target_can_be_missed() {
    let model = sketch(&["[1] p > good, 1-p > bad"]);
    assert_eq!(verdict(&model, ">=1e30", "0<=*<=0.999"), Holds);
    assert_eq!(verdict(&model, ">=2", "0<=*<=1"), Violated);
    assert_eq!(verdict(&model, "<=1e30", "0.999<=*<=1"), Violated);
    assert_eq!(verdict(&model, "<=1", "*=1"), Holds);
}

#[test]
fn a_loop_without_reward_is_infinite_only_when_it_closes() {
    let model = sketch(&["p > 0, 1-p > 1", "[2] 1 > good"]);
    assert_eq!(verdict(&model, ">=2", "0<=*<=1"), Holds);
    assert_eq!(verdict(&model, "<=2", "0<=*<=0.9"), Holds);
    assert_eq!(verdict(&model, "<=2", "0<=*<=1"), Violated);
}

#[test]
fn a_discrete_parameter_takes_only_integers() {
    let model = sketch(&["p > 1, 1-p > bad", "1-p > 2, p > bad", "q > good, 1-q > bad"]);
    let mut family = region("0<=*<=1");
    family.set_discrete("p");
    assert_eq!(verdict(&model, "<=0", "0<=*<=1"), Violated);
    for options in [Options::default(), plain()] {
        for bound in ["<=0", "<=0.01"] {
            assert_eq!(verify(&model, bound, &family, &options, 10).verdict, Holds);
        }
    }
}

/// Every state leads to all others, so the block is solved modulo a prime. Its constants come from a
/// block behind it.
#[test]
fn a_dense_component_has_the_oracles_values() {
    for mut rng in (0..3).map(crate::common::Rng::new) {
        let commands = (0..36).map(|x| {
            let shares: Vec<i64> = (0..38).map(|_| rng.between(1, 9)).collect();
            let total: i64 = shares.iter().sum();
            let branches =
                (0..).zip(shares).map(|(to, share)| format!("p*{share}/{total} : (x'={to}) + "));
            format!("[] x={x} -> {} 1-p : true;", branches.collect::<String>())
        });
        let source = format!(
            r#"dtmc const double p; module m x : [0..37]; {} [] x=36 -> p/7 : (x'=37) + 1-p/7 : true;
            [] x=37 -> true; endmodule label "goal" = x=37; rewards "cost" true : x*p; endrewards"#,
            commands.collect::<String>()
        );
        let pmc = paralift::Pmc::from_bytes(source, &Default::default()).unwrap();
        let (oracle, point) =
            (crate::common::Model::read(&pmc), [crate::common::q(rng.between(1, 999), 1000)]);
        let (property, at) =
            (oracle.property("=?").parse().unwrap(), oracle.point_text(&point).parse().unwrap());
        let found = paralift::evaluate_states(&pmc, &property, &at, &Default::default()).unwrap();
        for (found, expected) in found.iter().zip(oracle.values_at(&point).unwrap()) {
            assert_eq!(crate::common::Value::Finite(found.to_string().parse().unwrap()), expected);
        }
    }
}
