//! `verify --certificate` and `check`. On the region, the largest value is 0.046656.

use super::*;

const REGION: &str = "0.8<=*<=1";

fn with_file(command: &str, threshold: &str, region: &str, file: &str) -> Run {
    ask(command, &at_most(threshold), region, &["--certificate", file])
}

#[test]
fn check_accepts_the_evidence_for_either_verdict() {
    let folder = Folder::new();
    let file = folder.path("prüf sum.cert");
    for (threshold, status, verdict) in [("0.047", 0, "holds"), ("0.046", 1, "violated")] {
        let written = with_file("verify", threshold, REGION, &file).json(status);
        let checked = with_file("check", threshold, REGION, &file).json(0);
        assert!(checked["accepted"] == true && checked["verdict"] == verdict, "{checked}");
        assert_eq!(written["leaves"].as_u64().unwrap(), checked["leaves"]);
    }
}

#[test]
fn check_rejects_a_false_claim_and_a_damaged_file() {
    let folder = Folder::new();
    let file = folder.path("whole");
    with_file("verify", "0.047", REGION, &file).json(0);
    let (half, empty) = (folder.path("half"), folder.write("empty", ""));
    let bytes = std::fs::read(&file).unwrap();
    std::fs::write(&half, &bytes[..bytes.len() / 2]).unwrap();
    for (threshold, region, file) in [
        ("0.046", REGION, &file),
        ("0.047", "0.7<=*<=1", &file),
        ("0.047", REGION, &half),
        ("0.047", REGION, &empty),
    ] {
        let answer = with_file("check", threshold, region, file).json(1);
        assert!(answer["accepted"] == false && answer["reason"].is_string(), "{answer}");
        assert_eq!(answer.get("verdict"), None);
    }
}

#[test]
fn no_verdict_leaves_no_certificate() {
    let folder = Folder::new();
    let more = ["--certificate", &folder.path("proof"), "--max-regions=0"];
    let run = ask("verify", &at_most("0.047"), REGION, &more);
    assert_eq!(run.json(3)["verdict"], "unknown");
    assert!(run.stderr.contains("proof was not written"), "{run:?}");
    assert_eq!(folder.file_count(), 0);
}

#[test]
fn a_check_that_is_not_made_is_no_rejection() {
    let folder = Folder::new();
    let nowhere = folder.path("missing/proof");
    with_file("verify", "0.047", REGION, &nowhere).assert_refused(&nowhere);
    with_file("check", "0.047", REGION, &nowhere).assert_refused(&nowhere);
    let more = ["--certificate", &folder.write("proof", ""), "--timeout=0"];
    assert_eq!(ask("check", &at_most("0.047"), REGION, &more).json(3)["accepted"], false);
}

#[test]
fn a_certificate_that_fails_costs_no_verdict() {
    let folder = Folder::new();
    let more = ["--certificate", &folder.path("proof"), "--max-certificate-size=30"];
    for (threshold, verdict) in [("0.047", "holds"), ("0.046", "violated")] {
        let run = ask("verify", &at_most(threshold), REGION, &more);
        assert_eq!(run.json(2)["verdict"], verdict);
        let told = [&format!("the verdict is \"{verdict}\""), "more than 30 bytes"];
        assert!(told.iter().all(|it| run.stderr.contains(it)), "{run:?}");
    }
    assert_eq!(folder.file_count(), 0);
}

#[test]
fn what_has_no_certificate_is_named_beside_its_verdict() {
    let folder = Folder::new();
    let proof = ["--certificate", &folder.path("proof")];
    let run = ask("verify", r#"P<=0.5 [F "failed" || F tries=1]"#, REGION, &proof);
    assert_eq!(run.json(2)["verdict"], "holds");
    assert!(run.stderr.contains("certificates for conditional probabilities"), "{run:?}");
    let more = [proof[0], proof[1], "--max", "--subject-to", "P<=0.5 [F tries=2]"];
    let run = ask("optimize", &at_most("1"), REGION, &more);
    assert!(
        run.json(2)["upper"].is_number() && run.stderr.contains("subject to bounds"),
        "{run:?}"
    );
}

#[test]
fn check_tells_the_optimum_or_the_map_that_is_proved() {
    let folder = Folder::new();
    let (file, property) = (&folder.path("proof"), &at_most("0.01"));
    ask("optimize", property, REGION, &["--max", "--certificate", file]).json(0);
    let checked = with_file("check", "0.01", REGION, file).json(0);
    assert!(checked["proves"] == "maximum" && checked.get("verdict").is_none(), "{checked}");
    let [lower, upper] = ["lower", "upper"].map(|end| checked[end].as_f64().unwrap());
    assert!(lower <= 0.046656 && 0.046656 <= upper && upper - lower < 1e-7, "{checked}");

    let map = ask("partition", property, REGION, &["--certificate", file]).json(0);
    let checked = with_file("check", "0.01", REGION, file).json(0);
    assert_eq!(checked["proves"], "partition");
    for label in ["holds", "violated"] {
        let [found, proved] = [&map, &checked].map(|it| it[label].as_f64().unwrap());
        assert!(proved > 0.1 && (found - proved).abs() < 1e-9, "{label}: {found}, {proved}");
    }
    assert_eq!(with_file("check", "0.02", REGION, file).json(1)["accepted"], false);
}
