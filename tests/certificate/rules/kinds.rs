//! Leaves for each kind of model and of property.

use super::*;

#[test]
fn a_limit_that_is_left_out_rests_on_earlier_nodes_alone() {
    let proof = |blocks| format!("{blocks} then holds {DERIVED}");
    ask(&sketch(HILL), "P<=1/2", "p=0:1/2").accepts(&proof(TWO));
    ask(&sketch(HILL), "P<=0", "p=0:1/2").rejects(&proof("lump (=2 =3 goal dead)"), TOO_WEAK);
    let retry = sketch(&["p > good, 1-p > 0"]);
    ask(&retry, "P>=1", "p=1/9:1").accepts(&proof(ONE));
    ask(&retry, "P>=1", "p=0:1").rejects(&proof(ONE), TOO_WEAK);
}

#[test]
fn a_rough_enclosure_allows_for_the_terms_that_it_drops() {
    let proof = |is_fine| format!("{ONE} then holds bounded #1024 [p] {is_fine} [] [] []");
    let model = sketch(&["1/2+p^3/4 > good, 1/2-p^3/4 > bad"]);
    for (is_fine, path) in [(0, "F"), (1, "F"), (0, "F<=1"), (1, "F<=1")] {
        let question = |bound| ask(&model, &format!(r#"P<={bound} [{path} "goal"]"#), "p=-1:1");
        question("0.76").accepts(&proof(is_fine));
        question("0.74").rejects(&proof(is_fine), TOO_WEAK);
    }
}

/// The probability is `(p + q) / 2`, where `p + q <= 1`.
#[test]
fn only_what_is_not_negative_is_added_to_a_limit() {
    let fair = "1/2 > good, 1/2 > bad";
    let model = sketch(&["p > 1, q > 2, 1-p-q > bad", fair, fair]);
    let proof = |added, factor| {
        format!(
            "lump (=4 =2 =3 goal dead) {{{added}}} then holds bounded #8 [p, q] 1 [] [] [a {factor}]"
        )
    };
    ask(&model, "P<=1/2", "*=0:1").accepts(&proof("1-p-q", "1/2"));
    ask(&model, "P<=1/2", "*=0:1").rejects(&proof("1-p-q", "0/1"), TOO_WEAK);
    ask(&model, "P<=0", "*=0:1").rejects(&proof("-p-q", "1/2"), "may be negative");
    ask(&model, "P<=0", "*=0:1").rejects(&proof("p+q", "-1/2"), "may be negative");
}

#[test]
fn one_choice_serves_only_where_one_scheduler_is_enough() {
    let model = choosing(&["1/4 > good, 3/4 > bad"], &[(0, "3/4 > good, 1/4 > bad")]);
    let proof = |limits: &str| {
        format!("lump (=4 goal dead =2 =3) then holds bounded #4 [] 1 [{limits}] [] []")
    };
    for (true_claim, false_claim, limit) in [
        ("Pmin<=1/4", "Pmax<=1/4", "@4 2 constant #1"),
        ("Pmax>=3/4", "Pmin>=3/4", "@4 2 constant #-3"),
    ] {
        for (limits, reason) in [(limit, UNJUSTIFIED), ("", TOO_WEAK)] {
            ask(&model, true_claim, "p=0").accepts(&proof(limits));
            ask(&model, false_claim, "p=0").rejects(&proof(limits), reason);
        }
    }
    let idle = choosing(&["1 > 0"], &[(0, "1/4 > good, 3/4 > bad")]);
    ask(&idle, "Pmax<=1/4", "p=0").accepts(&proof("@2 0 constant #1, @4 0 constant #1"));
    for ranks in [[0, 0], [0, 1], [1, 0]] {
        let limits = format!("@2 {} constant #-4, @4 {} constant #-4", ranks[0], ranks[1]);
        ask(&idle, "Pmax>=1", "p=0").rejects(&proof(&limits), UNJUSTIFIED);
    }
}

#[test]
fn one_start_serves_only_where_it_is_enough() {
    let model = Model { rival: Some((1, true)), ..sketch(&[TOSS[0], "1-p > good, p > bad"]) };
    let proof = &format!("{TWO} then holds {DERIVED}");
    let filter = |it, bound| {
        ask(&model, &format!(r#"filter({it}, P=? [F "goal"], "init"){bound}"#), "p=1/4")
    };
    filter("min", "<=1/4").accepts(proof);
    filter("max", ">=3/4").accepts(proof);
    filter("max", "<=1/4").rejects(proof, TOO_WEAK);
    filter("min", ">=3/4").rejects(proof, TOO_WEAK);
}

/// In each model the probability is `p / (p + 1)`.
#[test]
fn rates_and_shares_need_not_sum_to_1() {
    let proof = |limit| format!("{ONE} then holds bounded #6 [] 1 [@2 1 constant #{limit}] [] []");
    for model in [
        rates(&["p > good, 1 > bad"]),
        divided(sketch(&["p > good, 1 > bad"]), 0, "p+1"),
        divided(sketch(&["-p > good, -1 > bad"]), 0, "-p-1"),
    ] {
        ask(&model, "P<=2/3", "p=0:2").accepts(&proof(4));
        ask(&model, "P<=1/2", "p=0:2").rejects(&proof(3), UNJUSTIFIED);
        ask(&model, "P<0", "p=1:2").rejects("then holds empty", "nothing rules out");
    }
    let stuck = rates(&["p > good"]);
    ask(&stuck, "P>=1", "p=1:2").accepts(&proof(-6));
    ask(&stuck, "P>=1", "p=0:2").rejects(&proof(-6), UNJUSTIFIED);
}

/// The probability is 3/4 on either side of the pole.
#[test]
fn a_divisor_may_have_both_signs() {
    let model = divided(sketch(&["3*p/4 > good, p/4 > bad"]), 0, "p");
    let proof = |lower| format!("{ONE} then holds cut p -1/2 {lower} bounded #1 [] 1 [] [] []");
    ask(&model, "P<=1/2", "p=-1:1").rejects(&proof("empty"), "leaf 1: nothing rules out");
    ask(&model, "P<=0.95", "p=-1:1").rejects(&proof(DERIVED), "leaf 2");
}

/// The average is 1/2.
#[test]
fn an_average_needs_biases() {
    let model = sketch(&["1 > 1", "[1] 1 > 0"]);
    let proof = |limit, biases| {
        format!(
            "lump (=2 =3 none none) then holds
                 bounded #2 [] 1 [@2 0 constant #{limit}, @3 1 constant #{limit}] [{biases}] []"
        )
    };
    let biases = "@2 0 constant #0, @3 0 constant #1";
    ask(&model, "R<=1/2 [S]", "p=0").accepts(&proof(1, biases));
    let question = ask(&model, "R<=0 [S]", "p=0");
    question.rejects(&proof(0, ""), UNJUSTIFIED);
    question.rejects(&proof(0, "@2 0 unbounded"), UNJUSTIFIED);
    for biases in [biases, "@2 0 constant #0, @3 0 unbounded", "@2 0 constant #0, @3 0 infinite"] {
        question.rejects(&proof(0, biases), "the biases");
    }
}

#[test]
fn each_step_of_a_horizon_counts() {
    let (model, proof) = (sketch(&["[1] p > good, 1-p > 0"]), &format!("then holds {DERIVED}"));
    for (operator, value, path) in [
        ("P", "3/4", r#"F<=2 "goal""#),
        ("P", "1/4", r#"!"goal" U[2,2] "goal""#),
        ("P", "1/8", r#"G<=3 !"goal""#),
        ("R", "7/4", "C<=3"),
        ("R", "1/4", "I=2"),
    ] {
        let question =
            |relation| ask(&model, &format!("{operator}{relation}{value} [{path}]"), "p=1/2");
        ["<=", ">="].into_iter().for_each(|it| question(it).accepts(proof));
        ["<", ">"].into_iter().for_each(|it| question(it).rejects(proof, TOO_WEAK));
    }
}

/// Both values are 1 - 1/e = 0.63212055...
#[test]
fn what_the_poisson_weights_lack_is_made_up_for() {
    let model = rates(&["[1] p > good"]);
    let proof = |grid: u64| format!("then holds bounded #{grid} [] 1 [] [] []");
    for (operator, path) in [("P", r#"F<=1 "goal""#), ("R", "C<=1")] {
        let question = |bound| ask(&model, &format!("{operator}{bound} [{path}]"), "p=1");
        question("<=0.6321206").accepts(&proof(1 << 40));
        question(">=0.6321205").accepts(&proof(1 << 40));
        for grid in (1..40).chain([1 << 40]) {
            question("<=0.6321205").rejects(&proof(grid), TOO_WEAK);
            question(">=0.6321206").rejects(&proof(grid), TOO_WEAK);
        }
    }
    let fast = divided(rates(&["1 > good"]), 0, "p");
    ask(&fast, r#"P<=0.7 [F<=1 "goal"]"#, "p=0:1").rejects(&proof(1 << 40), "may have no bound");
    ask(&model, r#"P<=0.7 [F<=1e9 "goal"]"#, "p=1").rejects(&proof(2), "too many steps");
}

/// With 1000 steps on average, most weights are far from the largest. The value is 1/1001 of 1 - e^-1001.
#[test]
fn the_poisson_weights_of_a_long_time() {
    let (model, proof) =
        (rates(&["1 > good, 1000 > bad"]), "then holds bounded #1125899906842624 [] 1 [] [] []");
    let question = |bound| ask(&model, &format!(r#"P{bound} [F<=1 "goal"]"#), "p=0");
    ["<=0.000999001", ">=0.000999000998"].into_iter().for_each(|it| question(it).accepts(proof));
    ["<=0.000999000999", ">=1/1001"]
        .into_iter()
        .for_each(|it| question(it).rejects(proof, TOO_WEAK));
}

/// After two steps the reward is `2^40 (2 - p)`, which on the finer grid is more than a word.
#[test]
fn a_horizon_whose_numbers_outgrow_a_word() {
    let model = sketch(&["[1099511627776] p > good, 1-p > 0"]);
    for (grid, axes) in [(1 << 10, ""), (1 << 22, "p"), (1 << 23, ""), (1_u64 << 60, "p")] {
        let proof = &format!("then holds bounded #{grid} [{axes}] 1 [] [] []");
        ask(&model, "R<=2199023255552 [C<=2]", "p=0:1").accepts(proof);
        ask(&model, "R<2199023255552 [C<=2]", "p=0:1").rejects(proof, TOO_WEAK);
    }
}

#[test]
fn an_axis_that_comes_twice_is_not_taken_for_another() {
    let proof = "then holds bounded #1024 [p, p] 1 [] [] []";
    for rows in ["(1-p+q)/4 > good, (3+p-q)/4 > bad", "(1-p)^2/2 > good, 1-(1-p)^2/2 > bad"] {
        let question =
            |bound| ask(&sketch(&[rows]), &format!(r#"P{bound} [F<=1 "goal"]"#), "*=0:1");
        question("<=0.9").accepts(proof);
        question("<1/2").rejects(proof, TOO_WEAK);
        question(">0").rejects(proof, TOO_WEAK);
    }
}

/// The second choice is the worse one at the centre, and the better one at `p = 1`.
#[test]
fn a_choice_under_a_horizon_covers_each_link_on_the_whole_box() {
    let model = choosing(&["5/16 > good, 11/16 > bad"], &[(0, "p/2 > good, 1-p/2 > bad")]);
    let question = |bound| ask(&model, &format!(r#"Pmax{bound} [F<=1 "goal"]"#), "p=0:1");
    for grid in [1024, 48] {
        let proof = &format!("then holds bounded #{grid} [p] 1 [] [] []");
        question("<=1/2").accepts(proof);
        question("<1/2").rejects(proof, TOO_WEAK);
    }
}
