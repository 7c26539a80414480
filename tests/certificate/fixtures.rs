//! Files of format version 1, which every later paralift must accept. Never write them anew.
//!
//! They also pin the order in which each reader numbers states and parameters.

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
