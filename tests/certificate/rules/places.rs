//! The items that replace a place by others, and the statements.

use paralift::{CertificateCheck, Label};

use super::*;

/// Well-defined between 1/4 and 3/4.
const NARROW: &[&str] = &["2*p-1/2 > good, 3/2-2*p > bad"];

#[test]
fn only_a_claim_that_every_value_meets_needs_no_leaf() {
    let (toss, proof) = (sketch(TOSS), "then holds empty");
    for bound in ["P<=1", "P>=0"] {
        ask(&toss, bound, "p=0:1").accepts(proof);
    }
    for bound in ["P<1", "P>0", "P<=0.99", "P>=0.01", r#"P<1 [G !"goal"]"#] {
        ask(&toss, bound, "p=0:1").rejects(proof, "nothing rules out");
    }
    ask(&sketch(&["[2] 1 > good"]), "R<=1", "p=0").rejects(proof, "nothing rules out");
}

#[test]
fn a_pole_is_no_point() {
    let model = divided(sketch(&["1/2 > good, p-1/2 > bad"]), 0, "p");
    ask(&model, "P<0", "p=0:1/4").accepts("then holds empty");
    ask(&model, "P<0", "p=0:1/2").rejects("then holds empty", "nothing rules out");
}

#[test]
fn a_merged_parameter_has_all_the_values_of_its_function() {
    let proof = |blocks| format!("{blocks} then holds {{p*q}} {{1-p}} merge p a [p, b] {DERIVED}");
    ask(&sketch(PRODUCT), "P<=1/4", "*=0:1/2").accepts(&proof(ONE));
    ask(&sketch(PRODUCT), "P<=1/4", "p=0:1/4,q=0:2").rejects(&proof(ONE), TOO_WEAK);
    let twice = sketch(&["p*q > 1, 1-p*q > bad", "p > good, 1-p > bad"]);
    ask(&twice, "P<=1/16", "*=0:1/2").rejects(&proof(TWO), "merged parameter alone");
}

/// The reward is `1 / p`. A merge drops the constraint that `p` is not 0, so the face at 0 then counts.
#[test]
fn a_pace_may_be_0_after_a_merge() {
    let text = r#"dtmc const double p; module m s : [0..1]; [] true -> (s'=1); endmodule
        label "goal" = s=1; rewards s=0 : 1/p; endrewards"#;
    let pmc = paralift::Pmc::from_bytes(text, &Default::default()).unwrap();
    let question = |region| Question::new(&pmc, r#"R<=1 [F "goal"]"#, region);
    let leaf = format!("lump (=2 goal) {DERIVED}");
    question("p=1").accepts(&format!("then holds {leaf}"));
    question("p=0:1")
        .rejects(&format!("then holds merge p p [p] ends p empty {leaf}"), "nothing rules out");
}

/// One that is 0 at all well-defined points could, after a merge, make a trend seem to lead to a worse face.
#[test]
fn a_probability_has_no_gain() {
    // The last row makes `p + q = 1`. The probability is 0.675 at `p = 1/2`.
    let slow = "0.999 > 1, 0.0009 > good, 0.0001 > bad";
    let model = sketch(&["1-p/2 > 1, p/2 > bad", slow, "p > good, q > bad"]);
    let forged = format!(
        "lump (=3 =2 none goal dead) then holds
         {{p+q-1}} {{-100*a}} {{a:100}} {{1}} {{999:1000}} {{9:10000}} {{1:10000}}
         rewrite [b [>1 d]] [[>2 []] 0 c [>0 f, >2 e, >4 8]] lump (goal dead =2 =3 dead)
         {{p:100}} {{1+p-q:2}} {{1-p+q:2}} merge p a [9, 10, 11]
         trends #1000000 [] 1 [] [] [p 1 []] {DERIVED}"
    );
    ask(&model, "P<=0.6", "p=0.5:1,q=0.5:0.6").rejects(&forged, "a row has a gain");
    // With the function 0, the gain 0 could pass for the merged parameter.
    let question = ask(&sketch(&["q > good, 1-q > bad"]), "P<=1/2", "*=0:1/2");
    question.accepts(&format!("{ONE} then holds {{0}} merge p a [p] {DERIVED}"));
}

/// The probability is 1/2, and 0 at `p = 0`.
#[test]
fn a_face_and_the_rest_both_count() {
    let model = sketch(&["p*p/2 > good, p*p/2 > bad, 1-p*p > 0"]);
    let proof = |end, face| {
        format!(
            "{ONE} then holds face p {end} {face}
                 {{p*p}} {{1:2}} {{0}} rewrite [] [[>2 []] 3 c [>0 b, >1 b]] {DERIVED}"
        )
    };
    ask(&model, "P<=1/2", "p=0:1").accepts(&proof(0, DERIVED));
    ask(&model, "P<=0", "p=0:1").rejects(&proof(0, DERIVED), "leaf 2");
    let question = ask(&model, "P>=1/2", "p=0:1");
    question.rejects(&proof(0, DERIVED), "leaf 1: its limit");
    question.rejects(&proof(0, "empty"), "leaf 1: nothing rules out");
    question.rejects(&proof(1, DERIVED), "may not be positive");
}

#[test]
fn two_charts_cover_a_box() {
    let proof = |blocks, ends| format!("{blocks} then holds charts {ends} {DERIVED} {DERIVED}");
    let (tilted, corner) = (sketch(&["1/2+q-p > good, 1/2+p-q > bad"]), &proof(ONE, "p 0 q 0"));
    ask(&tilted, "P<=3/4", "*=0:1/4").accepts(corner);
    ask(&tilted, "P<=1/2", "*=0:1/4").rejects(corner, "leaf 2");
    ask(&tilted, "P>=1/2", "*=0:1/4").rejects(corner, "leaf 1");
    ask(&tilted, "P<=0.7", "*=0:1/4").rejects(&proof(ONE, "p 1 q 1"), "leaf 1");
    let hill = sketch(&["p-p*p > good, 1-p+p*p > bad"]);
    ask(&hill, "P<=0.24", "p=0:1").rejects(&proof(ONE, "p 0 p 1"), "two continuous sides");
    ask(&tilted, "P<=1/2", "p=0,q=0:1/4").rejects(corner, "two continuous sides");
    let mut discrete = ask(&tilted, "P<=1/2", "*=0:1");
    discrete.region.set_discrete("q");
    discrete.rejects(corner, "two continuous sides");
}

#[test]
fn only_one_affine_row_has_its_worst_at_an_end() {
    let proof = |blocks| format!("{blocks} then holds ends p {DERIVED} {DERIVED}");
    ask(&sketch(TOSS), "P<=1/2", "p=0:1/2").accepts(&proof(ONE));
    ask(&sketch(TOSS), "P<=0", "p=0:1/2").rejects(&proof(ONE), "leaf 2");
    ask(&sketch(HILL), "P<=0", "p=0:1").rejects(&proof(TWO), "one affine row");
    let curved = sketch(&["p-p*p > good, 1-p+p*p > bad"]);
    ask(&curved, "P<=0", "p=0:1").rejects(&proof(ONE), "one affine row");
    let outside = format!("{ONE} then holds ends p empty empty");
    ask(&sketch(NARROW), "P<=0", "p=0:1").rejects(&outside, "may be ill-defined");
    // The reward at the second step is (1 - p) p.
    let passing = sketch(&["1-p > 0, p > 1", "[1] 1 > bad"]);
    ask(&passing, "R<=0 [I=2]", "p=0:1").rejects(&proof(""), "steps that count");
}

#[test]
fn a_trend_is_proved_from_true_limits() {
    let proof = |blocks, limits, end, rest| {
        format!("{blocks} then holds trends #4 [] 1 {limits} [p {end}] {rest}")
    };
    let (toss, worse) = (sketch(TOSS), "worse away from a face");
    ask(&toss, "P<=1/2", "p=0:1/2").accepts(&proof(ONE, "[] []", "1 []", DERIVED));
    ask(&toss, "P>=1/4", "p=1/4:1/2").accepts(&proof(ONE, "[] []", "0 []", DERIVED));
    let question = ask(&toss, "P<=0", "p=0:1/2");
    question.rejects(&proof(ONE, "[] []", "0 []", DERIVED), worse);
    question.rejects(&proof(ONE, "[] []", "0 [@2 1 constant #0]", DERIVED), UNJUSTIFIED);
    for end in ["0 []", "1 []"] {
        ask(&sketch(HILL), "P<=0", "p=0:1").rejects(&proof(TWO, "[] []", end, DERIVED), worse);
    }
    let outside = proof(ONE, "[] []", "1 []", "empty");
    ask(&sketch(NARROW), "P<=0", "p=0:1").rejects(&outside, "may be ill-defined");

    // The probability is (3 - 2 p) / 4. Each forgery takes the better successor for the worse.
    let fork = sketch(&["p > 1, 1-p > 2", "1/4 > good, 3/4 > bad", "3/4 > good, 1/4 > bad"]);
    let blocks = "lump (=4 =2 =3 goal dead)";
    for limits in
        ["[@3 1 constant #-1] [@3 1 constant #1]", "[@2 1 constant #4] [@2 1 constant #-4]"]
    {
        ask(&fork, "P<=1/4", "p=0:1").rejects(&proof(blocks, limits, "1 []", DERIVED), UNJUSTIFIED);
    }
    let either = choosing(TOSS, &[(0, "1-p > good, p > bad")]);
    let forged = proof("lump (=4 goal dead =2 =3)", "[] []", "1 []", DERIVED);
    ask(&either, "Pmax>=1", "p=0:1").rejects(&forged, "there are choices");
}

#[test]
fn an_optimum_needs_its_bound_and_its_witness() {
    let question = ask(&sketch(TOSS), "P=?", "p=0:1/2");
    let proof = |bound, attained, at| {
        format!("{ONE} then optimum 1 2 {bound} {DERIVED} 2 {attained} {at} 0/1 {DERIVED}")
    };
    let found = question.proved_by(&question.file(&proof("1/2", "1/4", "1/4")));
    let CertificateCheck::Optimum { bounds: Some(bounds), witness: Some(witness), .. } = found
    else {
        panic!("{found:?}")
    };
    assert_eq!((bounds.lower, bounds.upper, &*witness.to_string()), (0.25, 0.5, "p=1/4, q=0"));
    question.rejects(&proof("1/3", "1/4", "1/4"), "leaf 1");
    question.rejects(&proof("1/2", "1/3", "1/4"), "leaf 2");
    question.rejects(&proof("1/2", "3/4", "3/4"), "outside the region");
    question.rejects(&format!("{ONE} then optimum 1 0 {DERIVED} 0"), "nothing rules out");
    question.rejects(&format!("{ONE} then optimum 0 1 {DERIVED} 0"), TOO_WEAK);
}

#[test]
fn an_outer_bound_that_no_value_meets_proves_that_there_is_no_point() {
    let question = ask(&sketch(TOSS), "P=?", "p=2:3");
    for (outer, expected) in
        [("1 2 -5/1", None), ("0 2 7/1", None), ("0 1", None), ("1 1", Some([0.0, 1.0]))]
    {
        let found = question.proved_by(&question.file(&format!("then optimum {outer} empty 0")));
        let CertificateCheck::Optimum { bounds, .. } = found else { panic!("{found:?}") };
        assert_eq!(bounds.map(|it| [it.lower, it.upper]), expected);
    }
}

#[test]
fn each_box_of_a_partition_needs_its_proof() {
    let question = ask(&sketch(TOSS), "P<=1/2", "p=0:2");
    let proof = |low, high, end| {
        format!(
            "{ONE} then partition cut p {low} holds {DERIVED} cut p {high} unknown
                 cut p {end} violated 0 {DERIVED} ill_defined empty"
        )
    };
    let found = question.proved_by(&question.file(&proof("1/2", "3/4", "5/4")));
    let CertificateCheck::Partition { boxes, shares, .. } = found else { panic!("{found:?}") };
    let labels = Vec::from_iter(boxes.iter().map(|it| it.label));
    assert_eq!(labels, [Label::Holds, Label::Violated, Label::IllDefined]);
    assert_eq!([shares.holds, shares.violated, shares.ill_defined], [0.25, 0.25, 0.375]);
    question.rejects(&proof("2/3", "3/4", "5/4"), "leaf 1");
    question.rejects(&proof("1/4", "1/2", "5/4"), "leaf 2");
    question.rejects(&proof("1/2", "3/4", "1/1"), "leaf 3");
    question
        .rejects(&format!("{ONE} then partition cut q 0/1 unknown unknown"), "the same box twice");
    let beyond = format!("{ONE} then partition cut p 3/1 unknown ill_defined empty");
    question.rejects(&beyond, "outside its box");
    let trivial = ask(&sketch(TOSS), "P<=1", "p=0:1");
    trivial.rejects(&format!("{ONE} then partition ill_defined empty"), "nothing rules out");
}

#[test]
fn each_part_of_a_conjunction_needs_its_proof() {
    let both = |region| ask(&sketch(TOSS), r#"P<=1/2 [F "goal"] & P>=1/4 [F "goal"]"#, region);
    let proof = &format!("{ONE} then {ONE} then holds {DERIVED} {DERIVED}");
    both("p=1/4:1/2").accepts(proof);
    both("p=1/4:1").rejects(proof, "leaf 1");
    both("p=0:1/2").rejects(proof, "leaf 2");
    let single = ask(&sketch(TOSS), "P<=1/2", "p=0:1/2");
    let file = single.file(&format!("{ONE} then holds {DERIVED}"));
    both("p=0:1/2").assert_rejects(&file, "1 bounds at once");
}

#[test]
fn a_small_file_cannot_ask_for_much() {
    let question = ask(&sketch(TOSS), "P<=1/2", "p=0:1/2");
    for (text, reason) in [
        ("name #1 [[0 99999999] #1]", "not in its form"),
        ("name #1 [[1 1, 0 1] #1]", "not in its form"),
        ("name #1 [[0 9000] #1] name #1 [[2 9000] #1]", "degree of a polynomial is too high"),
        ("{3} name #1 [[2 999] #1] name #1 [[3 999] #1]", "a number is too long"),
        ("{a}", "no such name"),
        ("lump (=9 goal dead)", "out of range"),
        ("lump (=3 goal dead)", "a block has no state"),
        ("rewrite [] [[] 0 p []]", "of no state"),
        ("rewrite [] [[>7 []] 0 p []]", "no row of chances"),
        ("cut p 1/4", "a step is of no known kind"),
        ("then 9", "the verdict is unknown"),
        ("then violated 1", "no such part"),
        ("then holds 11", "of no known kind"),
        ("then holds ends 2", "out of range"),
        ("then holds face p 2", "neither 0 nor 1"),
        ("then holds bounded #1 [] 1 [@3 0 unbounded]", "of no state"),
        ("then holds bounded #1 [] 1 4000000000", "cut short"),
        ("then partition 5", "a label is unknown"),
    ] {
        question.rejects(text, reason);
    }
    let merges = "{p*p*p*p} merge q a [] {q*q*q*q} merge p a [] ".repeat(9);
    let constant = ask(&sketch(&["1/2 > good, 1/2 > bad"]), "P<=1/2", "*=0:7/3");
    constant.rejects(&format!("then holds {merges}"), "a number is too long");
}

#[test]
fn the_chains_that_wait_share_the_memory() {
    let question = ask(&sketch(TOSS), "P<=1/2", "p=0:1/2");
    let file = tempfile::NamedTempFile::new().unwrap();
    let proof = format!("then holds {}", "cut p 0/1 {1} ".repeat(3000));
    std::fs::write(&file, question.file(&proof)).unwrap();
    let (Question { pmc, property, region }, mut budget) = (&question, paralift::Budget::default());
    budget.memory = Some(8 << 20);
    let error = paralift::check_certificate(pmc, property, region, &file, &budget).unwrap_err();
    assert_eq!(error.kind(), paralift::ErrorKind::Memory);
}
