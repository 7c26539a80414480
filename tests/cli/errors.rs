//! Bad input ends with status 2, a message that names the cause, and no file.

use super::*;

#[test]
fn a_bad_question_names_its_cause() {
    let bounded = at_most("0.1");
    for (property, region, cause) in [
        (FAILURE, "*=0:1", "`=?`"),
        (r#"P<=0.1 [F "faild"]"#, "*=0:1", "did you mean `failed`?"),
        (r#"P<=0.1 [F<=2.5 "failed"]"#, "*=0:1", "a step bound is no integer"),
        ("P<=0.1", "*=0:1", "expected `[`"),
        ("missing.props", "*=0:1", "missing.props: "),
        (&bounded, "p=0:1", "no range for the parameter `q`"),
        (&bounded, "r=0:1, *=0:1", "`r`, no parameter"),
        (&bounded, "1<=*<=0", "is empty"),
        (&bounded, "0<p<1", "strict"),
        (&bounded, "0,1<=p<=0,9", "decimal comma"),
        (&bounded, "@missing.region", "missing.region: "),
    ] {
        ask("verify", property, region, &[]).assert_refused(cause);
    }
}

#[test]
fn a_bad_option_is_named() {
    for (command, option, cause) in [
        ("verify", &["--timeout", "-1"][..], "--timeout"),
        ("verify", &["--timeout", "nan"], "--timeout"),
        ("verify", &["--max-memory", "2 buckets"], "--max-memory"),
        ("verify", &["--max-states", "3"], "limit of 3 states"),
        ("verify", &["--big-step", "maybe"], "--big-step"),
        ("verify", &["--discrete", "r"], "`r`, no parameter"),
        ("verify", &["--const", "NONE=1"], "NONE"),
        ("verify", &["--certificate", "examples"], "it is a folder"),
        ("partition", &["--plot", "missing/map.svg"], "its folder does not exist"),
        ("optimize", &[], "--max"),
        ("optimize", &["--max", "--min"], "--min"),
        ("optimize", &["--max", "--precision", "0"], "precision"),
        ("partition", &["--coverage", "99"], "coverage"),
    ] {
        ask(command, &at_most("0.1"), "*=0:1", option).assert_refused(cause);
    }
}

#[test]
fn a_bad_model_is_located() {
    let folder = Folder::new();
    run(&["info", "missing.pm"]).assert_refused("missing.pm: ");
    run(&["info", &folder.write("empty.pm", "")]).assert_refused("no model");
    let model = folder.write("broken.pm", "dtmc\nmodule m\n  s : [0..1] init;\nendmodule\n");
    run(&["info", &model]).assert_refused("broken.pm:3:");
}

#[test]
fn eval_refuses_an_ill_defined_point() {
    run(&["eval", RETRY, "--prop", FAILURE, "--at", "*=2"]).assert_refused("not well-defined");
}

#[test]
fn a_failure_leaves_the_output_file_alone() {
    let folder = Folder::new();
    let out = folder.write("out", "precious");
    run(&["transform", RETRY, "--prop", r#"P=? [F "nothing"]"#, "--out", &out])
        .assert_refused("nothing");
    ask("partition", &at_most("0.1"), "*=0:1", &["--plot", &out, "--plot-axes", "r"])
        .assert_refused("`r`, no parameter");
    let nowhere = folder.path("missing/out.drn");
    run(&["transform", RETRY, "--prop", FAILURE, "--out", &nowhere]).assert_refused(&nowhere);
    assert_eq!(
        (std::fs::read_to_string(out).unwrap().as_str(), folder.file_count()),
        ("precious", 1)
    );
}
