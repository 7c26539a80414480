//! Files of each format version, which every later paralift must accept. Never write them anew.
//!
//! They also pin the order in which each reader numbers states and parameters.

use paralift::CertificateCheck;
use paralift::Verdict::{self, Holds, Violated};

use crate::{Question, load, path};

/// The certificate, the model, the property, the region, and what is proved. The parameter `wear`
/// is discrete in the file `discrete`.
#[rustfmt::skip]
const FILES: &[(&str, &str, &str, &str, Verdict)] = &[
    ("tie", "retry.pm", r#"P<=27/64 [F "failed"]"#, "1/2<=*<=1", Holds),
    ("witness", "retry.pm", r#"P<=0.4 [F "failed"]"#, "1/2<=*<=9/10", Violated),
    ("vacuous", "retry.pm", r#"P<0 [F "failed"]"#, "2<=*<=3", Holds),
    ("affine", "fair-coin.drn", r#"P<=0.501 [F "yes"]"#, "0.1<=p<=0.9", Holds),
    ("ill-defined", "fair-coin.drn", r#"R>=3.9 [F "done"]"#, "-1<=p<=2", Holds),
    ("ranks", "fair-coin.drn", r#"P>=1 [F "done"]"#, "0.1<=p<=0.9", Holds),
    ("infinite", "fair-coin.drn", r#"R<=1000 [F "done"]"#, "p=0", Violated),
    ("discrete", "sensors.pm", r#"R{"cost"}>=2.9 [F "alarm"]"#, "wear=0:1,wear_good=0.1:0.5,price=1:2", Holds),
    ("until", "gambler.jani", "P<=0.7 [coins>0 U coins=4]", "0<=p<=0.6", Holds),
];

#[test]
fn files_of_version_1_are_accepted() {
    for &(name, model, property, region, verdict) in FILES {
        let pmc = load(&format!("tests/certificate/v1/{model}"));
        let mut question = Question::new(&pmc, property, region);
        if name == "discrete" {
            question.region.set_discrete("wear");
        }
        let file = std::fs::read(path(&format!("tests/certificate/v1/{name}.cert"))).unwrap();
        assert_eq!(question.check(&file), Ok(verdict), "{name}");
    }
}

#[rustfmt::skip]
const FILES_2: &[(&str, &str, &str, &str, Verdict)] = &[
    ("merged", "v1/retry.pm", r#"P<=0.43 [F "failed"]"#, "1/2<=*<=9/10", Holds),
    ("big-step", "v2/secret.pm", "P<=0.2501 [F round=6]", "0<=*<=1", Holds),
    ("rewards", "v1/sensors.pm", r#"R{"cost"}>=2.9 [F "alarm"]"#, "wear=0:1,wear_good=0.1:0.5,price=1:2", Holds),
    ("face", "v2/duel.pm", r#"P<=0.67 [F "first"]"#, "0<=p<=0.5", Holds),
    ("trends", "v2/race.pm", "P<=0.67 [F s=2]", "0<=*<=1", Holds),
    ("charts", "v2/corner.pm", "P<=0.34 [F s=1]", "0<=*<=0.5", Holds),
    ("division", "v2/quotient.pm", "P<=0.51 [F s=1]", "p=0:1,q=1:2", Holds),
    ("long-run", "v2/shop.sm", r#"S<=0.34 ["full"]"#, "come=1:2,serve=2:3", Holds),
    ("time", "v2/shop.sm", r#"P<=0.5 [F<=1 "full"]"#, "come=1:2,serve=2:3", Holds),
    ("scheduler", "v2/courier.nm", r#"Rmin<=5.01 [F "delivered"]"#, "0.5<=*<=0.9", Holds),
    ("steps", "v2/courier.nm", r#"Pmin>=0.51 [F<=2 "delivered"]"#, "0.5<=*<=0.9", Violated),
    ("words", "v2/courier.nm", r#"Pmax>=0.9687 [F<=6 "delivered"]"#, "0.5<=*<=0.9", Holds),
    ("window", "v2/shop.sm", r#"P<=0.669 [F[1,2] "full"]"#, "come=1:2,serve=2:3", Holds),
    ("both", "v1/retry.pm", r#"P<=0.43 [F "failed"] & R<=3 [F "done"]"#, "1/2<=*<=9/10", Holds),
];

fn proved_by_version_2(name: &str, model: &str, property: &str, region: &str) -> CertificateCheck {
    let question = Question::new(&load(&format!("tests/certificate/{model}")), property, region);
    question.proved_by(&std::fs::read(path(&format!("tests/certificate/v2/{name}.cert"))).unwrap())
}

#[test]
fn files_of_version_2_are_accepted() {
    for &(name, model, property, region, expected) in FILES_2 {
        let found = proved_by_version_2(name, model, property, region);
        let is_right =
            matches!(found, CertificateCheck::Accepted { verdict, .. } if verdict == expected);
        assert!(is_right, "{name}: {found:?}");
    }
}

/// The probability is `(1 - p q)^3`. It is at most 1/8 on the area `(1 - ln 2) / 2`.
#[test]
fn an_optimum_and_a_map_of_version_2_are_accepted() {
    let found =
        proved_by_version_2("optimum", "v1/retry.pm", r#"P=? [F "failed"]"#, "1/2<=*<=9/10");
    let CertificateCheck::Optimum { bounds: Some(bounds), .. } = found else { panic!("{found:?}") };
    assert!(bounds.lower <= 27.0 / 64.0 && 27.0 / 64.0 <= bounds.upper);
    assert!(bounds.upper - bounds.lower <= 1e-6);
    let found = proved_by_version_2("map", "v1/retry.pm", r#"P<=1/8 [F "failed"]"#, "0<=*<=1");
    let CertificateCheck::Partition { shares, .. } = found else { panic!("{found:?}") };
    let area = (1.0 - 2_f64.ln()) / 2.0;
    assert!(shares.holds <= area && shares.violated <= 1.0 - area && shares.unknown <= 0.1);
}
