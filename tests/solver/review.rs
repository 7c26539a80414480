//! What is said about the points that an answer leaves out, and about rounded rows.

use std::ops::ControlFlow;

use paralift::{BigStep, ErrorKind, LoadOptions, Pmc, Review, Stop};

use crate::common::{Case, q, sketch};
use crate::*;

fn review(rows: &[&str], region: &Region) -> Review {
    let model = sketch(rows);
    paralift::review(&model.build(), &property(&model, "=?"), region, &Budget::default()).unwrap()
}

#[test]
fn a_well_defined_part_without_volume_gets_a_warning() {
    let (coin, line) = (&["p > good, 1-p > bad"][..], &["p > good, q > bad"][..]);
    let simplex = &["p > good, q > 0, 1-p-q > bad"][..];
    let pinched = &["p-q > good, 1-p+q > 1", "q-p > good, 1-q+p > bad"][..];
    let (valley, ridge) =
        (&["(p-q)^2 > good, 1-(p-q)^2 > bad"], &["-1*(p-q)^2 > good, 1+(p-q)^2 > bad"]);
    for (rows, ranges, is_flat) in [
        (line, "*=0:1", true),
        (line, "p=1/4, q=0:1", true),
        (coin, "*=1:2", true),
        (simplex, "*=1/2:1", true),
        (pinched, "*=0:1", true),
        (ridge, "*=0:1", true),
        (line, "p=1/4, q=3/4", false),
        (coin, "*=0.999:1000", false),
        (simplex, "*=0:1", false),
        (simplex, "*=0.49:1", false),
        (simplex, "p=0, q=-1:3", false),
        (valley, "*=-2:2", false),
    ] {
        let warnings = review(rows, &region(ranges)).warnings;
        assert_eq!(warnings.len(), usize::from(is_flat), "{rows:?} on {ranges}: {warnings:?}");
        assert!(warnings.iter().all(|it| it.contains("no volume: the row of state")));
    }
    let mut integers = region("*=0:1");
    integers.set_discrete("*");
    let Review { warnings, excluded, .. } = review(line, &integers);
    assert!(warnings.is_empty() && excluded.unwrap().contains("sums to p + q"));

    // Only p = 1/2 is well-defined where q = 0, and every p is where q = 1.
    for (ranges, warned) in [("*=0:1", 0), ("p=0:1, q=-2:0", 1)] {
        let mut mixed = region(ranges);
        mixed.set_discrete("q");
        let warnings = review(&["p > good, 1-p+(1-q)*(p-1/2) > bad"], &mixed).warnings;
        assert_eq!(warnings.len(), warned, "{warnings:?}");
    }
}

#[test]
fn no_ill_defined_sample_is_left_out_in_silence() {
    let mut told = 0;
    for case in (0..400).map(Case::random) {
        let outcome = verify(&case.model, ">=0", &case.region(), &Options::default(), 1);
        if case.points.iter().any(|point| !case.model.is_well_defined(point)) {
            assert!(outcome.excluded.is_some(), "{}", case.region_text());
            told += 1;
        }
    }
    assert!(told > 50);
}

fn load(text: &str) -> Pmc {
    Pmc::from_bytes(text, &LoadOptions::default()).unwrap()
}

fn value(pmc: &Pmc, property: &str, point: &str) -> paralift::Result<Q> {
    let (property, point) = (property.parse()?, point.parse()?);
    let value = paralift::evaluate(pmc, &property, &point, &Budget::default())?;
    Ok(value.to_string().parse().unwrap())
}

#[test]
fn a_rounded_row_keeps_its_rewards_and_its_constraints() {
    // With d = 1 + p/1e6 it loops with (1/2 - p)/d, so it is visited d/(1/2 + p + p/1e6) times.

    let pmc = sketch(&["[3] 1/2-p > 0, 1/2+p*1.000001 > good"]).build();
    let (steps, p) = (r#"R=? [F "goal"]"#, q(1, 4));
    let expected =
        q(3, 1) * (q(1, 1) + &p / q(1_000_000, 1)) / (q(1, 2) + p * q(1_000_001, 1_000_000));
    assert_eq!((value(&pmc, steps, "*=1/4").unwrap(), pmc.warnings().len()), (expected, 1));
    assert!(value(&pmc, steps, "*=0.6").unwrap_err().to_string().contains("1/2 - p"));
    assert_eq!(value(&pmc, steps, "*=1e7").unwrap_err().kind(), ErrorKind::Invalid);
}

#[test]
fn a_rounded_command_beside_others_rules_out_no_point() {
    // The first command sums to d = 1 + p/1e6. It synchronises with one that needs q + r = 1, and
    // shares the state with a third. It alone is divided by d.
    let pmc = load(
        "dtmc const double p; const double q; const double r;
         module a s : [0..3]; [go] s=0 -> 1.000001*p : (s'=1) + 1-p : (s'=2); [] s=0 -> (s'=3);
         [] s>0 -> true; endmodule
         module b t : [0..2]; [go] t=0 -> q : (t'=1) + r : (t'=2); endmodule
         rewards [go] true : 4; s=0 : 1; endrewards",
    );
    let (d, at) = (q(2_000_001, 2_000_000), "p=1/2, q=1/4, r=3/4");

    assert_eq!(value(&pmc, "P=? [F s=1 & t=1]", at).unwrap(), q(1_000_001, 16_000_000) / d);
    assert_eq!(value(&pmc, "R=? [F s>0]", at).unwrap(), q(3, 1));
    assert!(value(&pmc, "P=? [F s=1]", "p=1/2, *=1/4").is_err());
}

#[test]
fn the_tolerance_grows_with_the_edges() {
    for (edges, miss, is_rounded) in [
        (2, 10, true),
        (2, 11, false),
        (50, 50, true),
        (50, 51, false),
        (2000, 1000, true),
        (2000, 1001, false),
    ] {
        let rest: String = (1..edges).map(|to| format!("+ 1/{edges} : (s'={to})")).collect();
        let text = format!(
            "dtmc module m s : [0..{edges}]; [] s=0 -> 1/{edges} + {miss}e-6 : true {rest}; endmodule"
        );
        assert_eq!(
            Pmc::from_bytes(text, &LoadOptions::default()).is_ok(),
            is_rounded,
            "{edges}, {miss}"
        );
    }
}

/// A report before the first box is done can come only from a look at the clock inside the work.
#[test]
fn a_slow_start_reports_and_can_be_stopped() {
    for (name, constants, big_step) in [
        ("constraints.pm", "N=2000", BigStep::Auto),
        ("distinct-coefficients.pm", "W=101,D=600", BigStep::On),
    ] {
        let mut loading = LoadOptions::default();
        loading.constants = constants.to_owned();
        let path = format!("{}/tests/faults/{name}", env!("CARGO_MANIFEST_DIR"));
        let (pmc, property) =
            (Pmc::load(path, &loading).unwrap(), r#"P<=0.5 [F "goal"]"#.parse().unwrap());
        let options = with(|options| options.big_step = big_step);
        let mut session = Session::verify(&pmc, &property, &region("*=0.1:0.9"), &options).unwrap();
        let outcome =
            session.run_with_progress(&Budget::default(), |_| ControlFlow::Break(())).unwrap();
        assert_eq!((outcome.stop, outcome.regions), (Stop::Cancelled, 0), "{name}");
    }
}
