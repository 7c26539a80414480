//! How many true claims about random chains of coin flips stay unknown on the closed unit cube after a
//! second. Each has a relative margin of 0.1%. No claim that is false by 1e-9 may hold.
//!
//!     cargo bench --bench closed [-- CLAIMS [FIRST_SEED]]

#[path = "../tests/common/mod.rs"]
mod common;

use std::time::Duration;

use common::{Coins, Extreme, Value, from_library, q};
use paralift::{Budget, Options, Outcome, Session, Verdict};

fn verify(coins: &Coins, bound: &str) -> Outcome {
    let (pmc, property) = (coins.model.build(), coins.model.property(bound).parse().unwrap());
    let (region, mut budget) = ("0<=*<=1".parse().unwrap(), Budget::default());
    budget.time = Some(Duration::from_secs(1));
    Session::verify(&pmc, &property, &region, &Options::default()).unwrap().run(&budget).unwrap()
}

/// Where a witness shows that the generator has missed the extreme, the claim moves beyond that.
fn verify_true_claim(coins: &Coins, extreme: &mut Extreme) -> Option<Outcome> {
    for _ in 0..20 {
        let outcome = verify(coins, &extreme.bound(&q(1, 1000)));
        let Some(witness) = &outcome.witness else { return Some(outcome) };
        let point = coins.model.parameters.iter().map(|it| from_library(witness.get(it).unwrap()));
        let Value::Finite(value) = coins.model.value_at(&point.collect::<Vec<_>>())? else { break };
        assert_eq!(value > extreme.value, extreme.is_upper, "a false witness");
        extreme.value = value;
    }
    None
}

fn main() {
    let mut numbers = std::env::args().filter_map(|argument| argument.parse::<u64>().ok());
    let (wanted, first) = (numbers.next().unwrap_or(1000), numbers.next().unwrap_or(0));
    let [mut claims, mut at_border, mut unknown, mut unrefuted] = [0; 4];
    let (mut total, mut longest) = (0.0, 0.0_f64);
    for seed in first.. {
        let coins = Coins::random(seed);
        for mut extreme in coins.extremes().into_iter().take((wanted - claims) as usize) {
            let Some(outcome) = verify_true_claim(&coins, &mut extreme) else { continue };
            let broken = verify(&coins, &extreme.bound(&q(-1, 1_000_000_000))).verdict;
            assert_ne!(broken, Verdict::Holds, "a false claim holds, with seed {seed}");
            if outcome.verdict == Verdict::Unknown || broken == Verdict::Unknown {
                println!(
                    "seed {seed}: the true claim is {}, the false one {broken}",
                    outcome.verdict
                );
            }
            (claims, at_border) = (claims + 1, at_border + u64::from(extreme.is_at_border));
            unknown += u64::from(outcome.verdict == Verdict::Unknown);
            unrefuted += u64::from(broken == Verdict::Unknown);
            (total, longest) = (total + outcome.seconds, longest.max(outcome.seconds));
        }
        if claims == wanted {
            break;
        }
    }
    println!(
        "{claims} true claims, {at_border} with their extreme at the border: {unknown} unknown"
    );
    println!("they took {total:.2} s, and at most {longest:.3} s each");
    println!("{claims} false claims: none holds, {unrefuted} unknown");
}
