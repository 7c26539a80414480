//! The small inputs of `tests/faults`, each of which once got a wrong, misleading or late answer,
//! or was refused.

use crate::*;

fn ask_about(command: &str, model: &str, property: &str, more: &[&str]) -> Run {
    let model = format!("tests/faults/{model}");
    run(&[&[command, &model, "--prop", property, "--json"], more].concat())
}

#[track_caller]
fn assert_warned(answer: &Value, cause: &str) {
    let mut warnings = answer["warnings"].as_array().unwrap().iter();
    assert!(warnings.any(|it| it.as_str().unwrap().contains(cause)), "`{cause}` in {answer}");
}

#[test]
fn an_overflow_proves_nothing() {
    // The reward is 1e301 p - 1e302 p^2, which is over 1e297 between about 0.0001 and 0.0999.
    let region = ["--region=-1000<=p<=1000"];
    let answer = ask_about("verify", "overflow.pm", r#"R<=1e297 [F "g"]"#, &region).json(1);
    let p = exact(&answer["witness"]["p"]);
    assert!(number("1e301") * &p - number("1e302") * &p * &p > number("1e297"));
}

#[test]
fn a_rounded_row_is_divided_by_its_sum() {
    let (model, property) = ("rounded-row.pm", r#"P<=0.01 [F "spam_in_inbox"]"#);
    let region = ["--region", "spam=0.3:0.6"];
    let answer = ask_about("verify", model, property, &region).json(1);
    assert_warned(&answer, "rescaled");
    assert!(answer["excluded"].is_null());
    // The row sums to 1 - 4e-17 spam.
    let answer = ask_about("eval", model, property, &["--at", "spam=1/2"]).json(0);
    assert_eq!(
        exact(&answer["exact"]),
        number("0.16666666666666668") / number("0.99999999999999998")
    );

    let folder = Folder::new();
    let path = folder.write("proof", "");
    for (command, status) in [("verify", 1), ("check", 0)] {
        ask_about(
            command,
            model,
            property,
            &[region[0], region[1], "--certificate", &path, "--strict"],
        )
        .assert_refused("rescaled");
        let run =
            ask_about(command, model, property, &[region[0], region[1], "--certificate", &path]);
        assert_eq!(run.json(status)["verdict"], "violated");
    }
}

#[test]
fn a_negative_denominator_is_no_excuse() {
    // The value a/(a+b) is 4/5 at a=-2, b=-1/2.
    let region = "--region=-2<=a<=1,-1<=b<=-0.5";
    let answer =
        ask_about("verify", "negative-denominator.pm", "P<=0.6 [F s=1]", &[region]).json(1);
    let [a, b] = ["a", "b"].map(|name| exact(&answer["witness"][name]));
    assert!(&a / (&a + b) > number("0.6") && answer["obstacle"].is_null());
}

#[test]
fn an_unknown_answer_has_its_obstacle() {
    let question = ["examples/duel.pm", "--prop", r#"P<=0.6667 [F "first"]"#, "--region=p=0:0.5"];
    let answer = run(&[&["verify", "--plain", "--json"], &question[..]].concat()).json(3);
    let obstacle = &answer["obstacle"];
    assert_eq!(obstacle["cause"], "closing_loop");
    assert!(obstacle["region"].as_str().unwrap().starts_with("0<=p<=1/"), "{answer}");
}

#[test]
fn readers_follow_their_languages() {
    for (model, property, value) in [
        ("jani-transient-read.jani", "P=? [F s=2]", "1"),
        ("rename-function.pm", "P=? [F y=7]", "1"),
        ("drn-action-bracket.drn", r#"R=? [F "end"]"#, "1"),
    ] {
        assert_eq!(ask_about("eval", model, property, &[]).json(0)["exact"], value, "{model}");
    }
    for (model, constants, cause) in [
        ("jani-undeclared-action.jani", "", "unknown action `goo`; did you mean `go`?"),
        ("jani-transient-twice.jani", "", "`r` is assigned twice"),
        ("jani-bounded-int-constant.jani", "N=9", "`N` is beyond its upper bound 3"),
        ("jani-bounded-int-constant.jani", "N=-1", "`N` is beyond its lower bound 0"),
    ] {
        ask_about("eval", model, "P=? [F s=1]", &["--const", constants]).assert_refused(cause);
    }
}

#[test]
fn what_could_mislead_is_a_warning_and_an_error_when_strict() {
    let (lost, both) = (r#"P<=0.4 [F "lost"]"#, "--region=0.8<=p<=1,0.5<=q<=1");
    for (command, model, property, more, status, cause) in [
        ("eval", "jani-action-empty-syncs.jani", "P=? [F s=1]", "--at=", 0, "`syncs` is empty"),
        ("eval", "rename-to-formula.pm", "P=? [F y=1]", "--at=", 0, "to a formula"),
        ("eval", "power-chain.pm", "P=? [F s=1]", "--at=", 0, "`a^b^c`"),
        ("eval", "drn-negpow.drn", r#"P=? [F "goal"]"#, "--at=p=1/2", 0, "13:7: `-a^b`"),
        (
            "verify",
            "jani-parameter-range.jani",
            "P<=0.3 [F s>0]",
            "--region=p=0:1",
            1,
            "bound (1/4)",
        ),
        ("eval", "jani-parameter-range.jani", "P=? [F s>0]", "--at=p=0.3", 0, "declared range"),
        ("verify", "mistyped-row.pm", lost, both, 0, "no volume: the row of state 1 (s=1)"),
        ("bounds", "mistyped-row.pm", lost, both, 0, "no volume"),
        ("partition", "mistyped-row.pm", lost, both, 0, "no volume"),
        ("verify", "mistyped-row.pm", lost, "--region=p=0.9,q=0:0.5", 0, "no point"),
        ("bounds", "mistyped-row.pm", lost, "--region=p=0.9,q=0:0.5", 0, "no point"),
        ("verify", "forgotten-command.pm", lost, "--region=p=0.8:1", 0, "(s=1) is a deadlock"),
    ] {
        assert_warned(&ask_about(command, model, property, &[more]).json(status), cause);
        ask_about(command, model, property, &[more, "--strict"]).assert_refused(cause);
    }
    let inside = ["--region=p=0:1/4", "--strict"];
    ask_about("verify", "jani-parameter-range.jani", "P<=1 [F s>0]", &inside).json(0);
    ask_about("eval", "forgotten-command.pm", "P=? [F s=1]", &["--at=p=0.5", "--strict"]).json(0);
}

#[test]
fn a_part_that_is_left_out_is_named() {
    for command in ["verify", "partition", "bounds"] {
        let answer = ask(command, &at_most("1"), "p=0.5:1.5, q=0:1", &["--strict"]).json(0);
        let excluded = answer["excluded"].as_str().unwrap();
        assert!(excluded.contains("is ill-defined") && excluded.contains("1 - p"), "{excluded}");
        assert!(ask(command, &at_most("1"), "*=0:1", &[]).json(0)["excluded"].is_null());
    }
}

#[test]
fn a_transformed_file_knows_its_property() {
    let folder = Folder::new();
    let (once, twice, other) = (folder.path("1.drn"), folder.path("2.drn"), r#"P=? [F "init"]"#);
    let eval =
        |file, property| run(&["eval", file, "--prop", property, "--at=*=0.5", "--json"]).json(0);
    assert_eq!(run(&["transform", RETRY, "--prop", FAILURE, "--out", &once]).status, 0);
    assert_eq!(eval(&once, r#"Pmax<=0.5 [true U ("failed")]"#)["warnings"], serde_json::json!([]));
    assert_warned(&eval(&once, other), &format!("transformed for `{FAILURE}`"));

    run(&["transform", &once, "--prop", other, "--out", &twice, "--strict"])
        .assert_refused(FAILURE);
    assert_eq!(folder.file_count(), 1);
    assert_eq!(run(&["transform", &once, "--prop", other, "--out", &twice]).status, 0);
    assert_warned(&eval(&twice, other), FAILURE);
    assert_warned(&eval(&twice, FAILURE), other);
}

#[test]
fn no_input_is_overwritten() {
    let (folder, source) =
        (Folder::new(), std::fs::read_to_string(format!("{ROOT}/{RETRY}")).unwrap());
    let (model, property) =
        (folder.write("model.pm", &source), folder.write("claim", &at_most("1")));
    std::fs::hard_link(&model, folder.path("link")).unwrap();
    for output in [&model, &folder.path("link"), &folder.path("./model.pm"), &property] {
        for (command, option, more) in [
            ("transform", "--out", "--json"),
            ("verify", "--certificate", "--region=*=0:1"),
            ("partition", "--plot", "--region=*=0:1"),
        ] {
            run(&[command, &model, "--prop", &property, option, output, more])
                .assert_refused("overwrite");
        }
    }
    assert_eq!(std::fs::read_to_string(model).unwrap(), source);
}

#[test]
fn a_partition_that_runs_out_of_time_accounts_for_every_box() {
    let more = ["--region=*=0:1", "--coverage=0.999", "--timeout=0.3"];
    let answer = ask_about("partition", "many-boxes.pm", "P>=0.05 [F s=6]", &more).json(3);
    let volume = |one: &Value| -> f64 {
        let sides = one["bounds"].as_object().unwrap().values();
        sides.map(|side| (exact(&side[1]) - exact(&side[0])).to_f64()).product()
    };
    let listed: f64 = answer["boxes"].as_array().unwrap().iter().map(volume).sum();
    assert_eq!((listed - 1.0).abs() < 1e-12, answer["omitted_boxes"].is_null());
}

#[test]
fn what_prism_and_storm_read_is_read() {
    for (model, property, more, value) in [
        ("paren-path.pm", "P=? [(F s=1)]", "", "1/2"),
        ("unary-min.pm", "P=? [F s=1]", "", "1/4"),
        ("rename-renamed.pm", "P=? [F z=1]", "", "1"),
        ("reward-index-const.pm", "R{k}=? [F s>0]", "", "3"),
        ("unused-bad-reward.pm", "P=? [F s=1]", "", "1/2"),
        ("log-unused.pm", "P=? [F s=1]", "", "1/2"),
        ("unused-int-const.pm", "P=? [F s=1]", "", "1/2"),
        ("unused-parameter.pm", "P=? [F s=1]", "--at=p=1/4", "1/4"),
        ("sqrt.pm", "P=? [F s=1]", "", "1/2"),
        ("jani-deadlock.jani", "q", "", "1"),
        ("jani-odd-constant.jani", "P=? [F s=1]", "--const=a.N=3", "3/10"),
        ("jani-reward-expr.jani", "q", "", "4"),
        ("jani-version-point.jani", "P=? [F s=1]", "", "1/2"),
        ("drn-bang-label.drn", r#"P=? [F "goal"]"#, "", "1/2"),
        ("drn-unnamed-two.drn", r#"R{"rew1"}=? [F "end"]"#, "", "2"),
        ("drn-six-digits.drn", r#"P=? [F "goal"]"#, "", "1/6"),
        ("untyped-const.pm", r#"P=? [F "open"]"#, "--at=hold=1/2", "1/2"),
        ("init-none-of.pm", "P=? [F alarm]", "--at=p=1/3", "1/3"),
        ("beyond-target.pm", "P=? [F wins=4]", "--at=p=1/2 --max-states=1000", "1/16"),
        ("percent.pm", "R=? [F x=3]", "--at=p=1/2", "18/5"),
        ("exactly-one-of.pm", r#"P=? [F "single"]"#, "--at=p=1/3", "4/9"),
        ("system-interleave.pm", "P=? [F a=1 & b=0]", "--at=p=1/3", "1/6"),
        ("lock-step.pm", r#"R=? [F "dry"]"#, "--at=*=1/3", "462106752/1719289"),
        ("jani-array.jani", "ends", "--at=p=1/3", "5/9"),
        ("jani-index.jani", "P=? [F copy=1]", "--at=p=1/3", "1/3"),
        ("jani-default-reward.jani", "cost", "--at=p=1/3", "4"),
    ] {
        let answer =
            ask_about("eval", model, property, &Vec::from_iter(more.split_whitespace())).json(0);
        assert_eq!(answer["exact"], value, "{model}");
    }
    for (model, property, cause) in [
        ("jani-trailing-comma.jani", "P=? [F s=1]", "comma"),
        ("explicit.tra", r#"P=? [F "goal"]"#, "explicit"),
        ("doubles.umb", r#"P=? [F "goal"]"#, "UMB"),
    ] {
        ask_about("eval", model, property, &[]).assert_refused(cause);
    }
}

#[test]
fn a_certificate_is_checked_on_as_much_of_the_model_as_it_is_for() {
    let folder = Folder::new();
    let model = "dtmc const double p; module m x : [0..1000500]; out : bool;
        [] x=0 & !out -> p : (x'=1) + 1-p : (out'=true); [] x>0 | out -> (x'=out ? 0 : min(x+1, 1000500)); endmodule";
    let (model, proof) = (folder.write("long.pm", model), folder.path("proof"));
    let (property, region) = ("P<=0.6 [F x=1]", "0<=p<=1/2");
    let ask = |command, property| {
        run(&[
            command,
            &model,
            "--prop",
            property,
            "--region",
            region,
            "--certificate",
            &proof,
            "--json",
        ])
    };
    assert_eq!(ask("verify", property).json(0)["warnings"].to_string(), "[]");
    assert_eq!(ask("check", property).json(0)["accepted"], true);

    let whole = paralift::Pmc::load(&model, &Default::default()).unwrap();
    let options = paralift::Options::default();
    let (parsed, budget) = (property.parse().unwrap(), paralift::Budget::default());
    let mut session =
        paralift::Session::verify(&whole, &parsed, &region.parse().unwrap(), &options).unwrap();
    session.run(&budget).unwrap();
    session.write_certificate(&proof, &budget).unwrap();
    assert_eq!(ask("check", property).json(0)["accepted"], true);
    assert_eq!(ask("check", "P<=0.4 [F x=1]").json(1)["accepted"], false);
}

#[test]
fn info_lists_ranges_properties_and_deadlocks() {
    let answer = run(&["info", "tests/faults/jani-deadlock.jani", "--json"]).json(0);
    assert_eq!(
        answer["variables"],
        serde_json::json!([{"name": "s", "lower": 0, "upper": 2, "values": []}])
    );
    assert_eq!((&answer["properties"][0], &answer["deadlocks"]), (&"q".into(), &2.into()));
}
