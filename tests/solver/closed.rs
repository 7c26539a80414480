//! Closed regions, on whose border a loop closes or a denominator is 0, and the value jumps.

use paralift::Verdict::{Holds, Unknown, Violated};
use paralift::{Cause, Direction, Obstacle};

use crate::common::{Coins, Poly, poly, q, sketch};
use crate::*;

/// Two players hit with `p` in turn. The first wins with 1/(2-p), and nobody does at p=0.
const DUEL: [&str; 2] = ["p > good, 1-p > 1", "p > bad, 1-p > 0"];

#[track_caller]
fn decided(model: &Model, bound: &str, ranges: &str) -> Verdict {
    verify(model, bound, &region(ranges), &Options::default(), 50_000).verdict
}

/// `rates` are divided by their sum.
fn racing(rates: [&str; 2]) -> Model {
    let mut model = sketch(&[&format!("{} > good, {} > bad", rates[0], rates[1])]);
    model.denominators.insert(0, [&poly(rates[0]) + &poly(rates[1]), Poly::ratio(1, 1)]);
    model
}

#[test]
fn exits_that_vanish_on_a_face_keep_their_ratio() {
    let duel = sketch(&DUEL);
    assert_eq!(decided(&duel, "<=0.6667", "p=0:0.5, q=0"), Holds);
    assert_eq!(decided(&duel, "<=0.6666", "p=0:0.5, q=0"), Violated);
    assert_eq!(verify(&duel, "<=0.6667", &region("*=0:0.5"), &plain(), 2000).verdict, Unknown);
}

#[test]
fn the_bound_tends_to_the_supremum() {
    for width in [10, 1000, 1_000_000] {
        let ranges = region(&format!("p=0:1/{width}, q=0"));
        let bounds = estimate(&sketch(&DUEL), &ranges, &Options::default()).unwrap();
        let supremum = q(width, 2 * width - 1);
        assert!(bounds.lower == 0.0 && encloses(bounds, &Value::Finite(supremum.clone())));
        assert!(exact(bounds.upper) < Value::Finite(supremum + q(1, width)), "{bounds:?}");
    }
}

#[test]
fn a_claim_that_fails_only_on_a_face_or_towards_it_is_violated() {
    assert_eq!(decided(&sketch(&DUEL), ">=0.4", "*=0:1"), Violated);
    // The second player wins with (1-p)/(2-p), which tends to 1/2.
    let second = sketch(&["p > bad, 1-p > 1", "p > good, 1-p > 0"]);
    assert_eq!(decided(&second, "<=0.4999999995", "*=0:1"), Violated);
    assert_eq!(decided(&second, "<=0.5000000005", "*=0:1"), Holds);
}

#[test]
fn a_reward_stays_finite_where_a_long_wait_is_rare() {
    // It is p * 1/p, and 0 at p=0.
    let repair = sketch(&["p > 1, 1-p > good", "[1] p > good, 1-p > 2", "1 > 1"]);
    assert_eq!(decided(&repair, "<=1.001", "*=0:1"), Holds);
    assert_eq!(decided(&repair, "<=0.999999999", "*=0:1"), Violated);
    // It is p * 1/p^2.
    let slower = sketch(&["p > 1, 1-p > good", "[1] p^2 > good, 1-p^2 > 1"]);
    assert_eq!(decided(&slower, "<=1e9", "*=0:1"), Violated);
    // It is 1/p - 1 + q, and infinite at p=0.
    let endless = sketch(&["p > 2, 1-p > 1", "[1] p > 2, 1-p > 1", "[q] 1 > good"]);
    assert_eq!(decided(&endless, ">=0.999", "p=0:1/2, q=0:1"), Holds);
}

#[test]
fn the_limit_at_a_corner_depends_on_the_direction() {
    // A duel with `x` and then one of three with `q`. The value is a mean of theirs, of which the first
    // is the larger. It is 1/(2-x) at q=0.
    for (x, above, below) in [("p", "<=0.6667", "<=0.6666"), ("p^2", "<=0.5715", "<=0.5714")] {
        let duel = [format!("{x} > good, 1-{x} > 1"), format!("{x} > bad, 1-{x} > 2")];
        let three = ["q > good, 1-q > 3", "q > bad, 1-q > 4", "q > bad, 1-q > 0"];
        let model = sketch(&[&[&*duel[0], &*duel[1]][..], &three].concat());
        assert_eq!(decided(&model, above, "p=0:1/2, q=0:1/4"), Holds, "{x}");
        assert_eq!(decided(&model, below, "p=0:1/2, q=0:1/4"), Violated, "{x}");
    }
}

#[test]
fn a_loop_may_close_on_the_border_of_the_well_defined_points() {
    // The duel with 1-p-q, which is at most 2/5.
    let model = sketch(&["1-p-q > good, p+q > 1", "1-p-q > bad, p+q > 0"]);
    assert_eq!(decided(&model, "<=0.6251", "*=0.3:0.8"), Holds);
    assert_eq!(decided(&model, "<=0.6249", "*=0.3:0.8"), Violated);
    // Here the border is only a factor of each exit. The value is p, and 0 on the border.
    let factored = sketch(&["(p-q)*p > good, (p-q)*(1-p) > bad, 1-p+q > 0"]);
    assert_eq!(decided(&factored, "<=0.61", "p=0.3:0.6, q=0:1"), Holds);
    assert_eq!(decided(&factored, "<=0.59", "p=0.3:0.6, q=0:1"), Violated);
}

#[test]
fn a_long_cycle_with_one_exit_is_left() {
    let streak = (1..500).map(|next| format!("p > {next}, 1-p > 0"));
    let rows: Vec<_> = streak.chain(["q > good, 1-q > bad".to_owned()]).collect();
    let model = sketch(&rows.iter().map(String::as_str).collect::<Vec<_>>());
    assert_eq!(decided(&model, ">=0.499", "*=0.5:0.9"), Holds);
    assert_eq!(decided(&model, ">=0.501", "*=0.5:0.9"), Violated);
}

#[test]
fn a_weight_of_high_degree_does_not_seem_to_vanish() {
    let exit = "(1-(p-1/3)^2)^30";
    let model = sketch(&[&format!("{exit} > 1, 1-{exit} > 0"), "1/2 > good, 1/2 > bad"]);
    assert_eq!(decided(&model, ">=0.499", "*=0:1"), Holds);
}

#[test]
fn a_witness_is_found_where_a_weight_vanishes() {
    // The reward is 1 at p=0, q=1, and no point near that is well-defined but those with p=0.
    let face = sketch(&["[q*(1+p)] p*(1/3-q) > 1, 1-p*(1/3-q) > good", "[1] 1 > good"]);
    assert_eq!(decided(&face, "<=0.9", "*=0:1"), Violated);
    // The value is 1 but on one line.
    let line = sketch(&["(p-2*q+0.37)^2/9 > good, 1-(p-2*q+0.37)^2/9 > 0"]);
    assert_eq!(decided(&line, ">=0.5", "*=0.1:0.9"), Violated);
}

#[test]
fn with_a_parameter_for_each_edge_the_policy_is_the_witness() {
    // Each of ten states goes on with 0.8 at most, as its other edges take 0.1 each at least.
    let mut model = Model::default();
    for state in 0..10 {
        let edges = [state + 1, 11, 12].into_iter().zip(3 * state..);
        model.rows.push(edges.map(|(to, at)| (to, Poly::parameter(at))).collect());
        model.parameters.extend(["on", "off", "out"].map(|name| format!("{name}{state}")));
    }
    model.rows.extend((10..13).map(|end| [(end, Poly::ratio(1, 1))].into()));
    model.goal = (0..13).map(|state| state == 10).collect();
    let bound = format!("<{}", q(4, 5).pow(10));
    let outcome = verify(&model, &bound, &region("*=0.1:0.9"), &Options::default(), 3);
    assert_eq!(outcome.verdict, Violated);
}

#[test]
fn a_quotient_is_bounded_up_to_where_its_denominator_is_0() {
    // It is between 1/3 and 2/3, in every direction from the corner.
    let mixed = racing(["2*p + q", "p + 2*q"]);
    for ranges in ["*=0:1", "*=-1:0"] {
        assert_eq!(decided(&mixed, "<=0.6667", ranges), Holds);
        assert_eq!(decided(&mixed, ">=0.3333", ranges), Holds);
        assert_eq!(decided(&mixed, ">=0.3334", ranges), Violated);
    }
    // The denominator changes its sign at p=1/3, and the value is 1/(2+q) elsewhere.
    let crossing = racing(["3*p - 1", "(3*p - 1) * (1 + q)"]);
    assert_eq!(decided(&crossing, ">=0.3333", "*=0:1"), Holds);
    assert_eq!(decided(&crossing, "<=0.4999", "*=0:1"), Violated);
    assert!(verify(&crossing, "<0", &region("p=1/3, q=0:1"), &Options::default(), 9).vacuous);
}

#[test]
fn claims_about_random_coins_are_decided() {
    let mut claims = 0;
    for coins in (0..150).map(Coins::random) {
        for extreme in coins.extremes() {
            let verdict = |margin| decided(&coins.model, &extreme.bound(&margin), "*=0:1");
            assert_ne!(verdict(q(1, 1000)), Unknown, "{:?}", coins.model);
            assert_ne!(verdict(q(-1, 1_000_000_000)), Holds, "{:?}", coins.model);
            claims += 1;
        }
    }
    assert!(claims > 30, "{claims}");
}

#[track_caller]
fn obstacle(model: &Model, bound: &str, ranges: &str, options: &Options, limit: u64) -> Obstacle {
    verify(model, bound, &region(ranges), options, limit).obstacle.unwrap()
}

fn has_point(obstacle: &Obstacle, p: Q) -> bool {
    let (lower, upper) = obstacle.region.get("p").unwrap();
    from_library(lower) <= p && p <= from_library(upper) && upper.to_f64() - lower.to_f64() < 0.01
}

#[test]
fn an_unknown_answer_tells_where_and_why() {
    let default = Options::default();
    // The maximum of p^2 (1-p) is 4/27, at p=2/3.
    let hill = sketch(&["p > 1, 1-p > bad", "p > 2, 1-p > bad", "1-p > good, p > bad"]);
    let tie = obstacle(&hill, "<=4/27", "*=0:1", &default, 2000);
    assert!(tie.cause == Cause::Tie && has_point(&tie, q(2, 3)), "{tie:?}");
    assert!(tie.explanation.contains("equals the optimum") && tie.advice.contains("threshold"));
    assert_eq!(obstacle(&hill, "<=0.14815", "*=0:1", &plain(), 3).cause, Cause::Unfinished);
    assert_eq!(verify(&hill, "<=0.15", &region("*=0:1"), &default, 2000).obstacle, None);

    let duel = obstacle(&sketch(&DUEL), "<=0.6667", "*=0:0.5", &plain(), 2000);
    assert!(duel.cause == Cause::ClosingLoop && has_point(&duel, q(0, 1)), "{duel:?}");
    assert_eq!(duel.explanation, "a loop closes at p=0");

    let pole = obstacle(&racing(["2*p + q", "p + 2*q"]), "<=0.7", "*=0:1", &plain(), 2000);
    assert!(pole.cause == Cause::Pole && has_point(&pole, q(0, 1)), "{pole:?}");

    // No rational point is well-defined.
    let circle = sketch(&["p^2/3 > good, q^2/3 > bad"]);
    let border = obstacle(&circle, "<=0.1", "*=1:1.4", &default, 2000);
    assert!(border.cause == Cause::Border && border.explanation.contains("row"), "{border:?}");
}

#[test]
fn an_optimum_and_a_partition_tell_it_too() {
    let (duel, ranges) = (sketch(&DUEL), region("*=0:0.5"));
    let (pmc, bound) = (duel.build(), property(&duel, "<=0.6"));
    let optimum = Session::optimize(&pmc, &bound, &ranges, Direction::Maximize, 1e-3, &plain());
    let obstacle = optimum.unwrap().run(&at_most(2000)).unwrap().obstacle.unwrap();
    assert_eq!(obstacle.cause, Cause::ClosingLoop);
    let mut map = Session::partition(&pmc, &bound, &ranges, 0.99, &Options::default()).unwrap();
    assert_eq!(map.run(&at_most(0)).unwrap().obstacle.unwrap().cause, Cause::Unfinished);
    assert_eq!(map.run(&at_most(2000)).unwrap().obstacle, None);
}
