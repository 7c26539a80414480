//! Several properties in one run, conjunctions, and requirements.

use crate::*;

const FILE: &str = "examples/retry.props";

/// The exit status, and for each answer its name and one more field.
fn answers(arguments: &[&str], field: &str) -> (i32, Vec<String>) {
    let done = run(&[arguments, &["--json"]].concat());
    let answer = |line| {
        let answer: Value = serde_json::from_str(line).unwrap();
        let found =
            if answer["error"].is_string() { "error" } else { answer[field].as_str().unwrap() };
        format!("{}: {found}", answer["name"].as_str().unwrap())
    };
    (done.status, done.stdout.lines().map(answer).collect())
}

#[test]
fn each_has_its_line_and_the_worst_status_counts() {
    // A second try comes with 1 - pq, which is 0.36 at most.
    let verify = |more: &[&str]| {
        answers(
            &[&["verify", RETRY, "--region=0.8<=*<=1", "--prop", FILE], more].concat(),
            "verdict",
        )
    };
    assert_eq!(
        verify(&[]),
        (1, ["reliable: holds", "quick: holds", "calm: violated"].map(String::from).into())
    );
    assert_eq!(
        verify(&["--only", "2", "--only", "reliable"]),
        (0, ["reliable: holds", "quick: holds"].map(String::from).into())
    );
    assert_eq!(verify(&["--only=1", "--only=2", "--max-regions=0"]).0, 3);
    let (status, all) = verify(&[
        "--prop",
        "P<1 [F G s=1]",
        "--prop",
        r#"P<1 [F "nowhere"]"#,
        "--prop",
        "P<=1 [F s=1]",
    ]);
    assert_eq!(
        (status, &all[2..]),
        (
            2,
            &[
                "calm: violated",
                "P<1 [F G s=1]: error",
                r#"P<1 [F "nowhere"]: error"#,
                "P<=1 [F s=1]: holds"
            ]
            .map(String::from)[..]
        )
    );
    assert_eq!(
        verify(&["--max-regions=0"]),
        (3, ["reliable: unknown", "quick: unknown", "calm: unknown"].map(String::from).into())
    );
}

#[test]
fn constants_go_to_the_file_or_the_model_that_declares_them() {
    let folder = Folder::new();
    let model = folder.write("ladder.pm", "dtmc const int N; const double p; module m r : [-1..N] init 0; [] r>=0 & r<N -> p : (r'=r+1) + 1-p : (r'=-1); [] r<0 | r=N -> true; endmodule");
    let file = folder.write("ladder.props", "const int height; label \"top\" = r=N;\n\"some\": P=? [F r=height]\n\"all\": P=? [F \"top\"]");
    let eval = |constants| {
        answers(&["eval", &model, "--prop", &file, "--at=p=1/2", "--const", constants], "exact")
    };
    assert_eq!(eval("N=3,height=2"), (0, ["some: 1/4", "all: 1/8"].map(String::from).into()));
    assert_eq!(eval("N=3"), (2, ["some: error", "all: 1/8"].map(String::from).into()));
    run(&["eval", &model, "--prop", &file, "--only=some", "--const=N=3"])
        .assert_refused("`--const height=2`");
    run(&["eval", &model, "--prop", &file, "--const=N=3,heigth=2"])
        .assert_refused("no constant `heigth`");
}

#[test]
fn a_jani_model_is_asked_all_of_its_own() {
    let (status, all) = answers(&["eval", "examples/gambler.jani", "--at=p=1/3"], "exact");
    assert!(status == 0 && all.len() > 1 && all.contains(&"rich: 1/5".to_owned()), "{all:?}");
    assert_eq!(
        answers(&["eval", "examples/gambler.jani", "--at=p=1/3", "--only=rich"], "exact").1,
        ["rich: 1/5"]
    );
    run(&["eval", RETRY, "--at=*=1"]).assert_refused("has no properties");
}

#[test]
fn one_file_is_not_written_for_several() {
    let (folder, region) = (Folder::new(), "--region=0.8<=*<=1");
    let path = folder.path("out");
    for (command, option) in
        [("verify", "--certificate"), ("partition", "--plot"), ("check", "--certificate")]
    {
        run(&[command, RETRY, region, "--prop", FILE, option, &path])
            .assert_refused("pick one with --only");
    }
    run(&["verify", RETRY, region, "--prop", FILE, "--only=safe"])
        .assert_refused("`reliable`, `quick`, `calm`");
    assert_eq!(folder.file_count(), 0);
}

#[test]
fn a_conjunction_tells_which_bound_fails() {
    let both = format!("{} & P<0.3 [F tries=2]", at_most("0.05"));
    let answer = ask("verify", &both, "0.8<=*<=1", &[]).json(1);
    assert!(
        answer["violated_conjunct"] == 1
            && exact(&answer["witness"]["p"]) * exact(&answer["witness"]["q"]) <= number("0.7")
    );
    assert_eq!(ask("verify", &both, "0.9<=*<=1", &[]).json(0)["verdict"], "holds");
    ask("bounds", &both, "0.9<=*<=1", &[]).assert_refused("only `verify` and `partition`");
    let folder = Folder::new();
    let proof = ["--certificate", &folder.path("proof")];
    for (region, status, verdict) in [("0.9<=*<=1", 0, "holds"), ("0.8<=*<=1", 1, "violated")] {
        ask("verify", &both, region, &proof).json(status);
        assert_eq!(ask("check", &both, region, &proof).json(0)["verdict"], verdict);
    }
}

#[test]
fn an_optimum_is_subject_to_texts_files_and_names() {
    // With the loss l = 1 - pq, it takes 1 + l + l^2 messages. "reliable" is l^3 <= 0.05, and "calm" is l < 0.3.
    let most = |more: &[&str]| {
        ask("optimize", r#"R=? [F "done"]"#, "p=0:1, q=0.9", &[&["--max"], more].concat())
    };
    for (more, loss) in [
        (&["--subject-to", &at_most("0.001")][..], 0.1),
        (&["--subject-to", FILE], 0.3),
        (&["--prop", FILE, "--only=1", "--subject-to=reliable"], 0.05_f64.cbrt()),
    ] {
        let (answer, expected) = (most(more).json(0), 1.0 + loss + loss * loss);
        let (lower, upper) = (answer["lower"].as_f64().unwrap(), answer["upper"].as_f64().unwrap());
        assert!(
            answer["infeasible"] == false
                && lower <= expected + 1e-15
                && expected - 1e-15 <= upper
                && upper - lower < 2e-6,
            "{answer}"
        );
    }
    let answer =
        most(&["--subject-to", &at_most("0.001"), "--subject-to", "P>0.2 [F tries=2]"]).json(1);
    assert!(
        answer["infeasible"] == true && answer["witness"].is_null() && answer["upper"].is_null()
    );
    most(&["--subject-to", FAILURE]).assert_refused("a bound such as");
}

#[test]
fn a_map_that_is_stopped_still_labels_its_points() {
    // The point lies beside the border, so it is sought among all boxes.
    let question = ["partition", RETRY, r#"--prop=P<=0.2 [F "failed"]"#, "--region=*=0:1"];
    let rest = ["--coverage=1", "--timeout=0.3", "--at=p=1,q=0.41519645", "--json"];
    let answer: Value =
        serde_json::from_str(&run(&[&question[..], &rest].concat()).stdout).unwrap();
    assert!(answer["regions"] == 0 || answer["labels"][0].is_string(), "{}", answer["warnings"]);
}

#[test]
fn a_condition_without_a_chance_is_named() {
    let done = run(&["verify", RETRY, "--prop=P>=0 [F s=3 || F false]", "--region=*=0:1"]);
    assert!(done.stderr.contains("the condition has no chance"), "{}", done.stderr);
}
