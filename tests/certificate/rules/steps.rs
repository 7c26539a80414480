//! The steps from a model to a simpler chain.

use super::*;

#[test]
fn a_relay_only_passes_a_run_on() {
    let proof = &format!("lump (relay =2 goal dead) then holds {DERIVED}");
    let line = sketch(&["1 > 1", "p > good, 1-p > bad"]);
    ask(&line, "P<=1/2", "p=0:1/2").accepts(proof);
    ask(&line, r#"P>=1/2 [F<=1 "goal"]"#, "p=1/2").rejects(proof, "state 0 is no relay");
    let fork = sketch(&["1/2 > 1, 1/2 > good", "p > good, 1-p > bad"]);
    ask(&fork, "P<=1/2", "p=0:1/2").rejects(proof, "state 0 is no relay");
    ask(&sketch(&["[1] 1 > 1", "[1] 1 > good"]), "R<=1", "p=0").rejects(proof, "no relay");
    ask(&rates(&["p > 1", "1 > good"]), "P>=1", "p=0:1").rejects(proof, "no relay");
    let circle = format!("lump (relay relay goal dead) then holds {DERIVED}");
    ask(&sketch(&["1 > 1", "1 > 0"]), "P>=1", "p=0").rejects(&circle, "has no block");
}

#[test]
fn a_dead_state_earns_nothing_and_meets_no_mark() {
    let proof = |second| format!("lump (dead {second} dead dead) then holds {DERIVED}");
    ask(&sketch(&["1 > bad", "[1] 1 > bad"]), "R<=0 [C]", "p=0").accepts(&proof("none"));
    ask(&sketch(&["1 > 1", "[1] 1 > bad"]), "R<=0 [C]", "p=0").rejects(&proof("dead"), "or earn");
    let marked = ask(&sketch(&["1 > good"]), r#"P<=0 [F[1,1] "goal"]"#, "p=0");
    marked.rejects(&format!("lump (dead dead dead) then holds {DERIVED}"), "state 1: it may reach");
    marked.rejects(&format!("lump (=2 =2 dead) then holds {DERIVED}"), "state 1: it differs");
}

#[test]
fn a_new_row_is_the_unfolded_one() {
    let proof = &format!(
        "{{p*q}} {{1-a}} {{0}} rewrite [] [[>0 [], >1 []] 0 c [>2 a, >3 b]]
         lump (=2 none goal dead) then holds {DERIVED}"
    );
    let series = |second| sketch(&["p > 1, 1-p > bad", second]);
    let honest = series("q > good, 1-q > bad");
    ask(&honest, "P<=1/4", "*=0:1/2").accepts(proof);
    let other = series("2*q > good, 1-2*q > bad");
    ask(&other, "P<=1/4", "*=0:1/2").rejects(proof, "not what the old rows amount to");
    ask(&honest, r#"P>=1/4 [F<=1 "goal"]"#, "*=1/2").rejects(proof, "counts steps");

    let paid = sketch(&["[1] 1 > 1", "[p] 1 > good"]);
    let proof = |gain| {
        format!(
            "{{1}} {{{gain}}} rewrite [] [[>0 [], >1 []] 0 b [>2 a]]
                 lump (=2 none goal none) then holds {DERIVED}"
        )
    };
    ask(&paid, "R<=2", "p=0:1").accepts(&proof("1+p"));
    ask(&paid, "R<=1", "p=0:1").rejects(&proof("1"), "not what the old rows amount to");
}

#[test]
fn what_is_held_takes_no_later_pass() {
    // The probability is (p + p q) / 2. The direct way to state 2 stays, and the other goes on.
    let model = sketch(&["1/2 > 1, 1/2 > 2", "q > 2, 1-q > bad", "p > good, 1-p > bad"]);
    let proof = |held| {
        format!(
            "{{1:2}} {{p*q:2}} {{1-p*q:2}} {{0}}
                 rewrite [] [[>0 [{held}], >1 [], >2 []] 0 d [>2 a, >3 b, >4 c]]
                 lump (=3 none =2 goal dead) then holds {DERIVED}"
        )
    };
    ask(&model, "P<=3/8", "*=0:1/2").accepts(&proof("2"));
    ask(&model, "P<=3/8", "*=0:1/2").rejects(&proof(""), "not what the old rows amount to");
}

#[test]
fn a_scale_is_positive() {
    let retry = sketch(&["p > good, 1-p > 0"]);
    let proof = |scale, weight, tree| {
        format!(
            "{{{scale}}} {{{weight}}} {{0}} rewrite [] [[>0 []] 3 c [>1 b]] {ONE} then holds {tree}"
        )
    };
    ask(&retry, "P>=1", "p=1/2:1").accepts(&proof("p", "1", DERIVED));
    ask(&retry, "P>=1", "p=0:1").rejects(&proof("p", "1", DERIVED), "may not be positive");
    ask(&retry, "P<=0", "p=1/2:1").rejects(&proof("-p", "-1", "empty"), "may not be positive");
}

/// The second state's row rules out `p = 0`, and nothing rules out `q = 0`.
#[test]
fn a_named_sum_is_positive_if_all_factors_of_one_term_are() {
    let check = |exit: &str| {
        let rows = [&format!("{exit} > good, 1-({exit}) > 0"), "p > good"];
        let question = ask(&divided(sketch(&rows), 1, "p"), "P>=1", "*=0:1/2");
        question.check(&question.file(&format!(
            "{{{exit}}} {{1}} {{0}} rewrite [] [[>0 []] 3 c [>2 b]]
             lump (=2 none goal dead) then holds {DERIVED}"
        )))
    };
    assert_eq!(check("p*p+p*q"), Ok(Holds));
    for exit in ["p*q", "p-q", "p*q+q"] {
        assert!(check(exit).unwrap_err().contains("may not be positive"), "{exit}");
    }
}

#[test]
fn rates_are_passed_only_where_they_are_left() {
    // The probability is 1/2.
    let model = rates(&["1 > 1, 1 > good", "p > bad"]);
    let proof = &format!(
        "{{0}} rewrite [] [[>0 [], >1 []] 0 a [>2 p, >3 p]] lump (=2 none goal dead) then holds {DERIVED}"
    );
    ask(&model, "P<=2/3", "p=1:2").accepts(proof);
    ask(&model, "P<=0", "p=0").rejects(proof, "may not be left");
}

#[test]
fn an_added_state_is_a_distribution_and_comes_in_its_turn() {
    let (model, names) = (sketch(PRODUCT), "{1-p} {1-q} {0} {1}");
    let proof = |tree| {
        format!(
            "{names} rewrite [c [>1 q, >2 b]] [[>0 []] 0 c [>2 a, >3 p]]
                 lump (=3 goal dead =2) then holds {tree}"
        )
    };
    ask(&model, "P<=1/4", "*=0:1/2").accepts(&proof(DERIVED));
    ask(&model, "P<=1/4", "p=1/2,q=2").rejects(&proof("empty"), "has no distribution");
    ask(&model, "P>0", "p=-1/2,q=0").rejects(&proof("empty"), "a weight may be negative");

    let question = ask(&model, "P<=0", "*=1/2");
    let heavy =
        "{1-p*q} {4*q} {0} {p:4} rewrite [c [>1 b]] [[>0 []] 0 c [>2 a, >3 d]] then holds empty";
    question.rejects(heavy, "has no distribution");
    let endless = format!(
        "{names} rewrite [c [>1 q, >2 b]] [[>0 []] 0 c [>2 a, >3 p], [>3 []] 0 c [>3 d]]
         lump (=3 goal dead =2) then holds {DERIVED}"
    );
    question.rejects(&endless, "out of turn");
    question.rejects(&format!("{names} rewrite [c [>3 d]] []"), "leads to no state that it may");
}

#[test]
fn a_choice_is_no_chance() {
    let model = choosing(&["1 > 1", "1 > good"], &[(1, "1 > bad")]);
    let proof = format!(
        "{{1}} {{0}} rewrite [] [[>0 [], >1 []] 0 b [>4 a, >5 a]]
         lump (=4 none goal dead =2 =3) then holds {DERIVED}"
    );
    ask(&model, "Pmax<=1/2", "p=0").rejects(&proof, "no row of chances");
}

#[test]
fn a_choice_is_taken_again_only_by_who_has_taken_it() {
    // Node 2 is the choice that leads to state 1, which is node 4.
    let proof = |images, leaf| {
        format!(
            "lump ({images}) {{1:2}} {{0}} rewrite [] [[>2 [], >4 []] 0 b [>1 a, >2 a]]
                 then holds {leaf}"
        )
    };
    let back = "1/2 > 1, 1/2 > bad";
    let own = choosing(&["1/4 > 1, 3/4 > bad", back], &[(1, "1 > good")]);
    ask(&own, "Pmax<=1/4", "p=0").accepts(&proof("=5 =4 goal dead =2 =3", DERIVED));
    let shared = choosing(&[back, back], &[(0, "1 > bad"), (1, "1 > good")]);
    let forged = proof("=5 =4 goal dead =2 dead =2 =3", DERIVED);
    ask(&shared, "Pmax<=0", "p=0").rejects(&forged, "no row of chances");
    let first = choosing(&[back, back], &[(1, "1 > good")]);
    let forged = proof("=2 =4 goal dead =2 =3", DERIVED);
    ask(&first, "Pmax<=0", "p=0").rejects(&forged, "no row of chances");
}
