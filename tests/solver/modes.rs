//! What a plainer mode decides, the default decides with few regions more.

use paralift::{BigStep, Splitting, Stop};

use crate::common::{Coins, q, sketch};
use crate::random::{bounds_near, for_cases, values};
use crate::*;

const REGIONS: u64 = 200;

fn allowance(regions: u64) -> u64 {
    4 * regions + 128
}

/// Tells whether some plainer mode is done.
#[track_caller]
fn keeps_up(start: impl Fn(&Options) -> Session, bound: &str) -> bool {
    let small_steps = with(|options| options.big_step = BigStep::Off);
    let round_robin = with(|options| options.splitting = Splitting::RoundRobin);
    let run = |options: &Options, limit| start(options).run(&at_most(limit)).unwrap();
    // The plain method takes long over a box where weights have a high degree.
    let modes = [(plain(), REGIONS / 8), (small_steps, REGIONS), (round_robin, REGIONS)];
    let outcomes = modes.map(|(options, limit)| run(&options, limit));
    let done = outcomes.iter().filter(|outcome| outcome.stop == Stop::Done);
    let Some(best) = done.min_by_key(|outcome| outcome.regions) else { return false };
    let default = run(&Options::default(), allowance(best.regions));
    assert_eq!((default.stop, default.verdict), (Stop::Done, best.verdict), "{bound}: {best:?}");
    true
}

#[track_caller]
fn keeps_up_on(model: &Model, bound: &str, region: &Region) -> bool {
    let (pmc, property) = (model.build(), property(model, bound));
    let map = |options: &_| Session::partition(&pmc, &property, region, 0.9, options).unwrap();
    keeps_up(map, bound) | keeps_up(|options| session(model, bound, region, options), bound)
}

#[test]
fn a_shortcut_loses_no_proof() {
    // The values are p (1-p) and 1/(1-p), but at p=1.
    let chance = sketch(&["p > 0, 1-p > 1", "p > 2, 1-p > bad", "p > bad, 1-p > good"]);
    let reward = sketch(&["p > 0, 1-p > 1", "[1] p > 1, 1-p > good"]);
    assert!(keeps_up_on(&chance, "<=0.3", &region("*=0:1")));
    assert!(keeps_up_on(&reward, ">=0.999", &region("*=0:1")));
}

#[test]
fn a_shortcut_loses_no_tie() {
    // The reward is 3/2 + 13p/10 - 3p^2/5, whose least is the threshold.
    let rows = ["[1] 1-3*p/5 > 1, 3*p/5 > 2", "[1/2] p > 2, 1-p > good", "[1] 1 > good"];
    assert!(keeps_up_on(&sketch(&rows), ">=3/2", &region("*=0:1")));
}

#[test]
fn a_parameter_without_a_residual_is_cut_too() {
    let model = sketch(&["p > 1, 1-p > bad", "1-p > 2, p > bad", "q > good, 1-q > bad"]);
    assert!(keeps_up_on(&model, "<=1/8", &region("*=0:1")));
}

#[test]
fn on_random_models() {
    for_cases(150, |case, _, _| {
        // High degrees make each box slow.
        if case.model.denominators.values().flatten().any(|it| it.degree() > 1) {
            return false;
        }
        let bounds = bounds_near(&values(case));
        bounds.iter().filter(|bound| keeps_up_on(&case.model, bound, &case.region())).count() > 0
    });
}

#[test]
fn on_random_coins() {
    for coins in (0..100).map(Coins::random) {
        for extreme in coins.extremes() {
            for margin in [q(0, 1), q(1, 1000), q(-1, 1000), q(-1, 10)] {
                keeps_up_on(&coins.model, &extreme.bound(&margin), &region("*=0:1"));
            }
        }
    }
}
