use paralift::ErrorKind::{Invalid, Io, Syntax, Unsupported};
use paralift::{LoadOptions, Pmc, PmcBuilder, StateId};

use crate::{assert_refused, example_path, load, try_value, value};

fn drn(reward_names: &str, body: &str) -> String {
    format!("@type: DTMC\n@parameters\np\n@reward_models\n{reward_names}\n@model\n{body}")
}

#[test]
fn every_feature_of_an_export_is_read() {
    let pmc = load(
        "// a comment\r\n@nr_states\r\n2\r\n@placeholders\r\n$0 : (-1 * (p+(-1)))/(1)\r\n\
         @reward_models\r\n time \r\n@value_type: parametric\r\n@parameters\r\np \r\n@type: DTMC\r\n\
         @model\r\nstate 0 [1, $0] init\r\n//[x=0]\r\n\taction go [2, 0]\r\n\t\t0 : $0\r\n\
         \t\t1 : (p)/(1)\r\nstate 1 [0, 0] \"the end\"\r\n\taction 0 [0, 0]\r\n\t\t1 : 1",
    )
    .unwrap();
    assert_eq!(pmc.rewards().map(|(name, _)| name).collect::<Vec<_>>(), ["", "time"]);
    assert_eq!(value(&pmc, r#"R=? [F "the end"]"#, "p=1/4"), "12");
    assert_eq!(value(&pmc, r#"R{"time"}=? [F "the end"]"#, "p=1/4"), "3");
}

#[test]
fn the_order_of_reward_columns_does_not_choose_one() {
    let pmc = |names| load(drn(names, "state 0 [7, 3] init\n1 : 1\nstate 1 a\n1 : 1")).unwrap();
    assert_eq!(value(&pmc("time  "), r#"R=? [F "a"]"#, "p=0"), "3");
    assert_eq!(value(&pmc("time cost "), r#"R{1}=? [F "a"]"#, "p=0"), "7");
    let unnamed = try_value(&pmc("time cost "), r#"R=? [F "a"]"#, "p=0");
    assert_refused(unnamed, Invalid, r#"choose one, as in `R{"time"}`"#);
}

#[test]
fn rounded_rows_get_a_warning() {
    let rest = "state 1 a\n1 : 1\nstate 2\n2 : 1";
    let pmc =
        load(drn("", &format!("state 0 init\n1 : 0.3333333\n2 : 0.6666666\n{rest}"))).unwrap();
    assert!(pmc.warnings()[0].starts_with("model:7: state 0: its probabilities sum to 1 only"));
    assert_eq!(value(&pmc, r#"P=? [F "a"]"#, "p=0"), "1/3");
    let row = |share| drn("", &format!("state 0 init\n0 : 1-p\n1 : p/3\n2 : {share}*p\n{rest}"));
    let pmc = load(row("0.6666667")).unwrap();
    assert!(pmc.warnings()[0].contains("rescaled"));
    // 1/3 of 1/3 + 0.6666667, which is 30000001/30000000.
    assert_eq!(value(&pmc, r#"P=? [F "a"]"#, "p=1/2"), "10000000/30000001");
    assert!(load(row("2/3")).unwrap().warnings().is_empty());
    assert!(load(row("0.5")).unwrap().warnings().is_empty());
}

#[test]
fn a_sign_before_an_even_power_gets_a_warning() {
    let warns = |text: &str| {
        let rows = format!("state 0 init\n0 : 2 + ({text})\n1 : -1 - ({text})\nstate 1\n1 : 1");
        !load(drn("", &rows)).unwrap().warnings().is_empty()
    };
    assert!(["-p^2", "2 * -(1-p)^4", "1 + -p^2"].into_iter().all(warns));
    assert!(!["-p^3", "1-p^2", "-(p^2)", "(-p)^2", "-1*p^2", "1e-2*p^2"].into_iter().any(warns));
}

#[test]
fn faults_name_their_line_and_cause() {
    for (body, kind, cause) in [
        ("state 0 init\n0 : 0.9", Invalid, "model:7: state 0: its probabilities sum to 0.9"),
        ("state 0\n0 : 1", Invalid, "no state has the label `init`"),
        ("state 0 init\n1 : 1", Invalid, "state 1 is missing"),
        ("state 1 init\n1 : 1", Invalid, "expected state 0"),
        ("state 0 init\naction 0\n0 : 1\naction 1\n0 : 1", Unsupported, "second action"),
        ("state 0 init\n0 : 1/(p-p)", Invalid, "division by zero"),
        ("state 0 init\n0 : P", Invalid, "did you mean `p`?"),
        ("state 0 init\n0 : 1,0", Syntax, "decimal comma"),
        ("state 0 init\n0 : $3", Invalid, "unknown placeholder"),
        ("state 0 [-1] init\n0 : 1", Invalid, "the reward -1 is negative"),
        ("state 0 [0,5] init\n0 : 1", Invalid, "there are 2 rewards"),
    ] {
        assert_refused(load(drn("r ", body)), kind, cause);
    }
    let two = load(drn("", "state 0 init\n1 : 1\nstate 1 init\n1 : 1")).unwrap();
    assert_refused(
        crate::try_value(&two, "P=? [F true]", "p=0"),
        Invalid,
        "several states are initial",
    );
    assert_refused(
        load("@type: POMDP\n@model"),
        Unsupported,
        "model:1:1: the model type is `POMDP`",
    );
    let cut_off = "@type: DTMC\n@nr_states\n2\n@model\nstate 0 init\n0 : 1";
    assert_refused(load(cut_off), Invalid, "ends after 1 states");
}

#[test]
fn a_written_model_reads_back_the_same() {
    let folder = tempfile::tempdir().unwrap();
    let (path, options) = (folder.path().join("modèle un.drn"), LoadOptions::default());
    for name in ["retry.pm", "sensors.pm", "gambler.jani", "fair-coin.drn"] {
        let pmc = Pmc::load(example_path(name), &options).unwrap();
        pmc.write_drn(&path).unwrap();
        let copy = Pmc::load(&path, &options).unwrap();
        assert!(copy.labels().eq(pmc.labels()), "labels without states are kept too");
        assert_eq!(copy.to_drn().unwrap(), pmc.to_drn().unwrap());
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn a_failed_write_leaves_the_old_file() {
    let mut builder = PmcBuilder::new();
    let one = builder.parse_polynomial("1").unwrap();
    builder.add_edge(StateId(0), StateId(0), one).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let missing = folder.path().join("missing/out.drn");
    assert_refused(builder.build().unwrap().write_drn(missing), Io, "out.drn");

    builder.add_label("a\nstate 1", &[StateId(0)]).unwrap();
    let path = folder.path().join("out.drn");
    std::fs::write(&path, "old").unwrap();
    assert_refused(builder.build().unwrap().write_drn(&path), Unsupported, "cannot hold the name");
    assert_eq!(std::fs::read_to_string(path).unwrap(), "old");
}

#[test]
fn integers_beyond_64_bits_are_written_as_decimals_for_storm() {
    let name = "p12345678901234567890";
    let text = format!(
        "@type: DTMC\n@parameters\n{name}\n@model\nstate 0 [1e17 + 1e19/3*{name}^2] init\n0 : 1"
    );
    let written = load(text).unwrap().to_drn().unwrap();
    let reward = format!("[100000000000000000 + 10000000000000000000.0/3*{name}^2]");
    assert!(written.contains(&reward), "{written}");
    assert_eq!(load(&written).unwrap().to_drn().unwrap(), written);
}

#[test]
fn rewards_glued_to_an_action_get_a_warning() {
    let warnings = |names, action: &str| {
        let body = format!("state 0 init\naction {action}\n0 : 1");
        load(drn(names, &body)).unwrap().warnings().to_vec()
    };
    assert!(warnings("r ", "0[5]")[0].contains("put a space before a list of rewards"));
    assert!(warnings("r ", "a[1] [5]").is_empty() && warnings("", "a[1]").is_empty());
}

#[test]
fn a_merged_state_is_no_deadlock() {
    let warnings = |head: &str| {
        let body = "state 0 init\n1 : p\n2 : 1-p\nstate 1 g\n1 : 1\nstate 2 deadlock\n2 : 1";
        let pmc = load(format!("{head}\n{}", drn("", body))).unwrap();
        let (property, region) = (r#"P=? [F "g"]"#.parse().unwrap(), "p=0:1".parse().unwrap());
        paralift::review(&pmc, &property, &region, &Default::default()).unwrap().warnings.len()
    };
    assert_eq!((warnings(""), warnings(r#"// transformed for: P=? [F "g"]"#)), (1, 0));
}
