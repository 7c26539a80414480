//! Verdicts at the edge of what doubles can tell, and models of unusual form.

use paralift::CertificateCheck::Accepted;
use paralift::Verdict::{self, Holds, Violated};
use paralift::{Budget, ErrorKind, LoadOptions, Pmc, TransformOptions, Transformation, transform};

use crate::{Question, load};

/// A program over `s` in 0..=4, whose goal is 3.
fn program(commands: &str) -> Pmc {
    let text = format!(
        r#"dtmc const double p; const double q;
        module m s : [0..4]; {commands} [] s>2 -> true; endmodule
        label "goal" = s=3; rewards true : 1; endrewards"#
    );
    Pmc::from_bytes(text, &LoadOptions::default()).unwrap()
}

/// Reaches the goal with this probability, in one step.
fn one_step(weight: &str) -> Pmc {
    program(&format!("[] s=0 -> {weight} : (s'=3) + 1-({weight}) : (s'=4);"))
}

#[track_caller]
fn assert_certified(pmc: &Pmc, bound: &str, region: &str, expected: Verdict) {
    let question = Question::new(pmc, &format!(r#"{bound} [F "goal"]"#), region);
    let (verdict, certificate) = question.certify();
    assert_eq!((verdict, question.check(&certificate)), (expected, Ok(expected)));
}

#[test]
fn exact_ties() {
    assert_certified(&one_step("p*q"), "P<=1/4", "0<=*<=1/2", Holds);
    assert_certified(&one_step("p*q"), "P<1/4", "0<=*<=1/2", Violated);
    assert_certified(&one_step("p*q"), "P>=1/21", "p=1/3:1,q=1/7:1", Holds);
    assert_certified(&one_step("p*(1-p)"), "P<=1/4", "0<=*<=1", Holds);
    assert_certified(&one_step("p*(1-p)"), "P<=1/4", "0.1<=*<=0.7", Holds);
}

#[test]
fn weights_of_a_higher_degree() {
    assert_certified(&one_step("p*p*(1-p)"), "P<=0.148148149", "0<=*<=1", Holds);
    assert_certified(&one_step("pow(p,6)*pow(1-p,6)"), "P<=2.45e-4", "0<=*<=1", Holds);
    assert_certified(&one_step("p*(1-p)-0.2501"), "P>1", "0<=*<=0.9", Holds);
}

#[test]
fn tiny_and_huge_values() {
    let tiny = one_step("p*q");
    assert_certified(&tiny, "P>0", "1e-200<=*<=1", Holds);
    assert_certified(&tiny, "P<=1.1e-60", "0<=*<=1e-30", Holds);
    assert_certified(&tiny, "P<1e-400", "0<=*<=1e-200", Violated);
    let stiff =
        program("[] s=0 -> p : (s'=1) + 1-p : (s'=0); [] s=1 -> q : (s'=3) + 1-q : (s'=0);");
    // The reward is (1 + p) / (p q).
    assert_certified(&stiff, "R<=1.01e12", "1e-6<=*<=1", Holds);
    assert_certified(&stiff, "R<=1.01e24", "1e-12<=*<=1", Holds);
    assert_certified(&stiff, "R>=2", "0<=*<=1", Holds);
    assert_certified(&stiff, "R<=1e300", "0<=*<=1", Violated);
    assert_certified(&stiff, "P>=1", "1e-12<=*<=1", Holds);
}

#[test]
fn a_transformed_model_keeps_its_constraints() {
    let pmc = load("tests/certificate/v1/retry.pm");
    let property = r#"P<=0.43 [F "failed"]"#;
    let (step, options) = (Transformation::BigStep, TransformOptions::default());
    let small = transform(&pmc, &property.parse().unwrap(), step, &options).unwrap();
    for (region, expected) in [("1/2<=*<=2", Holds), ("-1<=*<=-1/9", Holds), ("0<=*<=1", Violated)]
    {
        let question = Question::new(small.pmc(), property, region);
        assert_eq!(question.check(&question.certify().1), Ok(expected), "{region}");
    }
}

#[test]
fn a_verdict_beyond_the_limits_of_the_checker_is_an_error_and_stays() {
    let text = "ctmc module m s : [0..1]; [] s=0 -> 1 : (s'=1); endmodule";
    let pmc = Pmc::from_bytes(text, &LoadOptions::default()).unwrap();
    let question = Question::new(&pmc, "P>=1/2 [F<=1e7 s=1]", "");
    let (mut session, folder) = (question.session(), tempfile::tempdir().unwrap());
    assert_eq!(session.run(&Budget::default()).unwrap().verdict, Holds);
    let error = session.write_certificate(folder.path().join("proof"), &Budget::default());
    let error = error.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.to_string().contains("cannot be certified"), "{error}");
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 0);
    assert_eq!(session.run(&Budget::default()).unwrap().verdict, Holds);
}

#[test]
fn a_cycle_too_stiff_for_doubles() {
    let text = r#"dtmc const double p; const double q; module m s : [0..202];
        [] s<200 -> p : (s'=s+1) + 1-p : (s'=0); [] s=200 -> q : (s'=201) + 1-q : (s'=202);
        [] s>200 -> true; endmodule label "goal" = s=201;"#;
    let pmc = Pmc::from_bytes(text, &LoadOptions::default()).unwrap();
    assert_certified(&pmc, "P>=0.499", "0.5<=*<=0.9", Holds);
}

#[test]
fn end_components_and_choices_that_loop() {
    let program = |commands: &str| {
        let text = format!(
            r#"mdp const double p; module m s : [0..3]; {commands} [] s>1 -> true; endmodule
            label "goal" = s=2; rewards s=1 : 1; endrewards"#
        );
        Pmc::from_bytes(text, &LoadOptions::default()).unwrap()
    };
    let idle = program("[] s=0 -> (s'=1); [] s=1 -> (s'=0); [] s=1 -> p : (s'=2) + 1-p : (s'=3);");
    assert_certified(&idle, "Pmax<=0.51", "0<=p<=1/2", Holds);
    assert_certified(&idle, "Pmax<=1/2", "0<=p<=1/2", Holds);
    // The first choice is worth 1/2 for every p > 0.
    let slow = program(
        "[] s=0 -> p : (s'=2) + p : (s'=3) + 1-2*p : (s'=0); [] s=0 -> 1/3 : (s'=2) + 2/3 : (s'=3);",
    );
    assert_certified(&slow, "Pmax<=0.51", "0<=p<=1/2", Holds);
}

/// At this degree the checker has only the rough range, which starts below 0 on a wide box.
#[test]
fn the_writer_cuts_a_leaf_that_the_checker_cannot_take_whole() {
    let question = Question::new(&one_step("pow(p,130)"), r#"P>0 [F "goal"]"#, "0.5<=*<=1");
    let (mut session, folder) = (question.session(), tempfile::tempdir().unwrap());
    let (path, budget) = (folder.path().join("proof"), Budget::default());
    let regions = session.run(&budget).unwrap().regions;
    assert!(session.write_certificate(&path, &budget).unwrap().leaves > regions);
    assert_eq!(question.check(&std::fs::read(path).unwrap()), Ok(Holds));
}

/// Both choices reach the goal surely, but the first one not at `q = 1`.
#[test]
fn schedulers_that_tie_but_for_a_face() {
    let text = r#"mdp const double p; const double q; module m s : [0..3];
        [] s=0 -> true; [] s=0 -> (s'=1); [] s=1 -> q : (s'=0) + 1-q : (s'=2);
        [] s=1 -> p : (s'=2) + 1-p : (s'=3); [] s>1 -> true; [] s=3 -> (s'=0);
        endmodule label "goal" = s=2;"#;
    let pmc = Pmc::from_bytes(text, &LoadOptions::default()).unwrap();
    assert_certified(&pmc, "Pmax>0.4", "p=1/4:1/2,q=0:1", Holds);
}

/// The proof passes a state whose reward has a pole. That rests on a sign which only a range shows.
#[test]
fn the_writer_knows_no_more_than_the_checker() {
    let text = r#"ctmc const double p; const double q; module m s : [0..7];
        [] s=0 -> p : (s'=4) + 1-p : (s'=6); [] s=1 -> p*p : (s'=3) + 1-p*p : (s'=5);
        [] s=2 -> 1-p : (s'=1) + p : (s'=7); [] s=3 -> 1-q : (s'=0) + q-p*q : (s'=4) + p*q : (s'=5);
        [] s=4 -> 1-4*q+4*q*q : (s'=1) + 4*q-4*q*q : (s'=2); [] s=5 -> 1-p*p : (s'=2) + p*p : (s'=6);
        [] s>5 -> true; endmodule label "goal" = s>5; rewards s=0 | s=3 : 1; s=4 | s=5 : q; endrewards"#;
    let pmc = Pmc::from_bytes(text, &LoadOptions::default()).unwrap();
    assert_certified(&pmc, "R<1594922/807979", "p=0:1,q=1/3:2/3", Holds);
}

/// State k has a share in proportion to `(p/q)^k`. So that of those from 4 on is just below `(p/q)^4`.
#[test]
fn an_average_of_rare_states_needs_few_leaves() {
    let text = "ctmc const double p; const double q; module m s : [0..12];
        [] s<12 -> p : (s'=s+1); [] s>0 -> q : (s'=s-1); endmodule rewards true : s; endrewards";
    let pmc = Pmc::from_bytes(text, &LoadOptions::default()).unwrap();
    for (property, region) in [
        ("S<=1.601e-11 [s>=4]", "p=0.001:0.002,q=1:2"),
        ("S>=6.24e-14 [s>=4]", "p=0.001:0.002,q=1:2"),
        ("R<=12 [S]", "*=0:1"),
    ] {
        let question = Question::new(&pmc, property, region);
        let found = question.proved_by(&question.certify().1);
        let is_short = matches!(found, Accepted { verdict: Holds, leaves: ..500, .. });
        assert!(is_short, "{property}: {found:?}");
    }
}

/// At `p = 1/2` the reward is `2 (1 - e^-0.5)`, which is 0.7869386805..., times the factor. The probability of the
/// discrete chain is at most 1/4, which no grid of words shows.
#[test]
fn a_horizon_gets_a_finer_grid_where_words_are_too_coarse() {
    let timed = |factor: &str| {
        let text = format!(
            "ctmc const double p; module m s : [0..1]; [] s=0 -> p : (s'=1); endmodule
            rewards s=0 : 1{factor}; endrewards"
        );
        (
            Pmc::from_bytes(text, &LoadOptions::default()).unwrap(),
            format!("R<=0.78693869{factor} [C<=1]"),
            "p=1/2:1",
        )
    };
    let tie = (one_step("p/3"), r#"P<=1/4 [F<=2 "goal"]"#.to_owned(), "p=3/8:3/4,q=0");
    for (pmc, property, region) in ["e-30", "e0", "e10", "e30"].map(timed).into_iter().chain([tie])
    {
        let question = Question::new(&pmc, &property, region);
        assert_eq!(question.check(&question.certify().1), Ok(Holds), "{property}");
    }
}
