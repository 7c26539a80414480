//! Large components, many parameters, and models that are large enough for a second thread.

use paralift::{Direction, LoadOptions, Pmc, Stop};

use crate::common::q;
use crate::*;

fn load(text: &str, threads: usize) -> Pmc {
    let mut options = LoadOptions::default();
    options.threads = threads;
    Pmc::from_bytes(text, &options).unwrap()
}

/// `y` only sets the pace of `x`, so this is a gambler's ruin from the middle. With r = (1-p)/p, he
/// wins with the probability 1 / (1 + r^half).
fn grid(half: i32) -> String {
    format!(
        "dtmc const double p; const double q; const int N = 2*{half}; formula pace = (N+y)/(4*N);
        module m x : [0..N] init {half}; y : [0..N];
        [] x>0 & x<N -> pace*p : (x'=x+1) + pace*(1-p) : (x'=x-1)
            + (1-pace)*q : (y'=min(y+1,N)) + (1-pace)*(1-q) : (y'=max(y-1,0));
        [] x=0 | x=N -> true; endmodule"
    )
}

fn wins(half: i32, p: Q) -> Value {
    Value::Finite(q(1, 1) / (q(1, 1) + ((q(1, 1) - &p) / p).pow(half)))
}

#[test]
fn a_large_component_is_bounded_soundly_and_tightly() {
    let (pmc, region) = (load(&grid(40), 0), region("0.5<=p<=0.502, 0.499<=q<=0.501"));
    let Value::Finite(most) = wins(40, q(502, 1000)) else { unreachable!() };
    for (share, verdict) in
        [(q(1001, 1000), Verdict::Holds), (q(99_999, 100_000), Verdict::Violated)]
    {
        let threshold = (&most * share * q(1 << 40, 1)).round() / q(1 << 40, 1);
        let property = format!("P<={threshold} [F x=N]").parse().unwrap();
        let mut session = Session::verify(&pmc, &property, &region, &Options::default()).unwrap();
        let outcome = session.run(&at_most(200)).unwrap();
        assert_eq!(outcome.verdict, verdict);
        assert!(Value::Finite(most.clone()) <= exact(outcome.bounds.unwrap().upper));
    }
    let query = "P=? [F x=N]".parse().unwrap();
    let bounds = paralift::bounds(&pmc, &query, &region, &Options::default(), &Budget::default());
    let bounds = bounds.unwrap().unwrap();
    assert!(encloses(bounds, &wins(40, q(1, 2))) && encloses(bounds, &Value::Finite(most)));
}

/// The choices move only `y`, so all of them tie.
#[test]
fn a_component_whose_choices_all_tie_is_bounded_tightly() {
    let text = "mdp const double p; formula pace = (1+mod(x*y+y*y*y+floor(y/5),7))/14;
        formula up = (1+mod(x+y*y,5))/25; module m x : [0..30] init 15; y : [0..20];
        [] x>0 & x<30 -> pace*p : (x'=x+1) + pace*(1-p) : (x'=x-1)
            + up : (y'=mod(y+1,21)) + 1-pace-up : (y'=max(y-1,0));
        [] x>0 & x<30 & mod(x+y,7)=0 -> 1/4 : (y'=mod(y+1,21)) + 3/4 : true;
        [] x=0 | x=30 -> true; endmodule";
    let (query, region) = ("Pmax=? [F x=30]".parse().unwrap(), region("0.499<=p<=0.502"));
    let found =
        paralift::bounds(&load(text, 0), &query, &region, &Options::default(), &Budget::default());
    let bounds = found.unwrap().unwrap();
    assert!(encloses(bounds, &wins(15, q(502, 1000))) && bounds.upper < 0.531, "{bounds:?}");
}

#[test]
fn a_large_component_has_its_exact_value() {
    let (query, point) = ("P=? [F x=N]".parse().unwrap(), "p=3/5,q=1/3".parse().unwrap());
    let found = paralift::evaluate(&load(&grid(12), 0), &query, &point, &Budget::default());
    assert_eq!(value_from(&found.unwrap()), wins(12, q(3, 5)));
}

/// The expected count of heads is the sum of their chances, which have many denominators.
#[test]
fn a_long_chain_without_cycles_has_its_exact_value() {
    let text = "dtmc const double p; module m n : [0..400]; run : [0..9];
        [] n<400 -> p/(1+mod(n,7)) : (n'=n+1) & (run'=min(run+1,9)) + 1-p/(1+mod(n,7)) : (n'=n+1) & (run'=0);
        [] n=400 -> true; endmodule
        rewards run>0 : 1000000000000000000000000/3; endrewards";
    let doomed = "dtmc const double p; module m n : [0..600]; lost : [0..2];
        [] n<600 & lost<2 -> p : (n'=n+1) + 1-p : (n'=n+1) & (lost'=lost+1);
        [] n=600 | lost=2 -> true; endmodule";
    for p in [q(1, 2), q(9, 10), q(1000, 1009), q(5, 3 * 1009 * 1013), q(1, (1 << 62) - 1)] {
        let value = |text: &str, query: &str| {
            let (query, point) = (query.parse().unwrap(), format!("p={p}").parse().unwrap());
            let found = paralift::evaluate(&load(text, 0), &query, &point, &Budget::default());
            value_from(&found.unwrap())
        };
        let heads = (0..399).map(|n| &p / q(1 + n % 7, 1)).sum::<Q>();
        assert_eq!(value(text, "R=? [F n=400]"), Value::Finite(heads * q(10, 1).pow(24) / q(3, 1)));
        // All 600 pass, or all but one.
        let survives = p.pow(600) + q(600, 1) * p.pow(599) * (q(1, 1) - &p);
        assert_eq!(value(doomed, "P=? [F lost=2]"), Value::Finite(q(1, 1) - survives));
    }
}

/// Each of 60 stages is passed with the probability 1 - (p-c)², for its own p and c. That is 1 at
/// a single point, and the bound is broken on less than 1e-60 of the region.
#[test]
fn climbs_find_a_narrow_peak_among_many_parameters() {
    let stage = |at: usize| {
        let miss = format!("(p{at}-{c}/10)*(p{at}-{c}/10)", c = 1 + at * 7 % 9);
        format!("[] s={at} -> 1-{miss} : (s'=s+1) + {miss} : (s'=61);")
    };
    let parameters = String::from_iter((0..60).map(|at| format!("const double p{at};")));
    let stages = String::from_iter((0..60).map(stage));
    let pmc = load(
        &format!("dtmc {parameters} module m s : [0..61]; {stages} [] s>59 -> true; endmodule"),
        0,
    );
    let (property, region) = ("P<=0.99 [F s=60]".parse().unwrap(), region("0<=*<=1"));
    let [one, other] = [1, 3].map(|threads| {
        let options = with(|options| options.threads = threads);
        let mut session = Session::verify(&pmc, &property, &region, &options).unwrap();
        session.run(&at_most(200)).unwrap().witness.unwrap()
    });
    let passes = |at: usize| {
        let miss = from_library(one.get(&format!("p{at}")).unwrap()) - q(1 + at as i64 * 7 % 9, 10);
        q(1, 1) - &miss * &miss
    };
    assert!((0..60).map(passes).product::<Q>() > q(99, 100));
    assert_eq!(one, other);
}

/// 300 throws of a coin, with the count of heads. The last throw shows heads with the probability p.
#[test]
fn a_second_thread_changes_neither_a_large_model_nor_its_answers() {
    let text = "dtmc const double p; module m n : [0..300]; heads : [0..300]; last : bool;
        [] n<300 -> p : (n'=n+1) & (heads'=heads+1) & (last'=true) + 1-p : (n'=n+1) & (last'=false);
        [] n=300 -> true; endmodule";
    let [one, other] = [1, 2].map(|threads| {
        let (pmc, options) = (load(text, threads), with(|options| options.threads = threads));
        let (query, region) = ("P=? [F n=300 & last]".parse().unwrap(), region("0.2<=p<=0.7"));
        let session = Session::optimize(&pmc, &query, &region, Direction::Maximize, 1e-6, &options);
        let outcome = session.unwrap().run(&at_most(100)).unwrap();
        assert_eq!((pmc.state_count(), outcome.stop), (1 + 300 * 301, Stop::Done));
        assert!(encloses(outcome.bounds.unwrap(), &Value::Finite(q(7, 10))));
        (pmc.serialize().unwrap(), outcome.bounds, outcome.regions, outcome.witness)
    });
    assert!(one == other);
}
