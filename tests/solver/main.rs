//! Verdicts, bounds, optima and partitions, against the paper, derivations and an exact oracle.

#[path = "../common/mod.rs"]
mod common;

mod checkpoints;
mod choices;
mod closed;
mod estimator;
mod functions;
mod groups;
mod kinds;
mod meaning;
mod modes;
mod optimize;
mod paper;
mod planes;
mod random;
mod requirements;
mod review;
mod scale;
mod sessions;
mod stiff;
mod sweeps;

use common::{Model, Q, Value, from_library};
use paralift::{Bounds, Budget, Options, Outcome, Point, Property, Region, Session, Verdict};

fn plain() -> Options {
    with(|options| options.plain = true)
}

fn with(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

fn at_most(regions: u64) -> Budget {
    let mut budget = Budget::default();
    budget.regions = Some(regions);
    budget
}

fn property(model: &Model, bound: &str) -> Property {
    model.property(bound).parse().unwrap()
}

fn region(text: &str) -> Region {
    text.parse().unwrap()
}

fn estimate(model: &Model, region: &Region, options: &Options) -> Option<Bounds> {
    let (pmc, property) = (model.build(), property(model, "=?"));
    paralift::bounds(&pmc, &property, region, options, &Budget::default()).unwrap()
}

fn session(model: &Model, bound: &str, region: &Region, options: &Options) -> Session {
    Session::verify(&model.build(), &property(model, bound), region, options).unwrap()
}

/// Verifies within a number of regions, and has the oracle confirm a witness.
#[track_caller]
fn verify(model: &Model, bound: &str, region: &Region, options: &Options, limit: u64) -> Outcome {
    let outcome = session(model, bound, region, options).run(&at_most(limit)).unwrap();
    assert_eq!(outcome.witness.is_some(), outcome.verdict == Verdict::Violated);
    if let Some(witness) = &outcome.witness {
        let value = model.value_at(&coordinates(model, witness)).expect("an ill-defined witness");
        assert!(!meets(&value, bound), "{value:?} at {witness} meets {bound}");
    }
    outcome
}

/// The verdict, which the default method and the plain one must share.
#[track_caller]
fn verdict(model: &Model, bound: &str, ranges: &str) -> Verdict {
    let [first, second] = [Options::default(), plain()]
        .map(|options| verify(model, bound, &region(ranges), &options, 100_000).verdict);
    assert_eq!(first, second, "{bound} on {ranges}");
    first
}

fn coordinates(model: &Model, point: &Point) -> Vec<Q> {
    model.parameters.iter().map(|name| from_library(point.get(name).unwrap())).collect()
}

/// Whether `value` meets a bound such as `<=1/2`.
fn meets(value: &Value, bound: &str) -> bool {
    let number = bound.trim_start_matches(['<', '>', '=']);
    let threshold = Value::Finite(from_library(&number.parse().unwrap()));
    match &bound[..bound.len() - number.len()] {
        "<" => *value < threshold,
        "<=" => *value <= threshold,
        ">" => *value > threshold,
        _ => *value >= threshold,
    }
}

fn value_from(value: &paralift::Value) -> Value {
    match value {
        paralift::Value::Finite(number) => Value::Finite(from_library(number)),
        paralift::Value::Infinite => Value::Infinite,
    }
}

fn exact(number: f64) -> Value {
    assert!(number >= 0.0, "{number}");
    Q::from_float(number).map_or(Value::Infinite, Value::Finite)
}

fn encloses(bounds: Bounds, value: &Value) -> bool {
    exact(bounds.lower) <= *value && *value <= exact(bounds.upper)
}

/// Asserts that `bounds` are these fractions, rounded outward by little.
#[track_caller]
fn assert_bounds(bounds: Option<Bounds>, lower: Q, upper: Q) {
    let bounds = bounds.unwrap();
    let margin = common::q(1, 1_000_000_000_000);
    let ends = [&lower - &margin, lower, upper.clone(), upper + margin].map(Value::Finite);
    assert!(ends[0] <= exact(bounds.lower) && exact(bounds.lower) <= ends[1], "{bounds:?}");
    assert!(ends[2] <= exact(bounds.upper) && exact(bounds.upper) <= ends[3], "{bounds:?}");
}
