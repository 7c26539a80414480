//! Models as bytes. The files in `v1` were written by the first release of the format, and must
//! open in every later one.

use paralift::ErrorKind::{Invalid, Syntax, Unsupported};
use paralift::{Budget, LoadOptions, Pmc, TransformOptions, Transformation, review, transform};

use crate::choices::{PAIR, VAGUE, assert_is_pair, assert_is_vague};
use crate::rates::{RACE, assert_is_fork, parametric_fork};
use crate::{assert_refused, example_path, load, try_value, value};

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/formats/v1/{name}.bytes", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn warnings(pmc: &Pmc, property: &str, region: &str) -> String {
    let (property, region) = (property.parse().unwrap(), region.parse().unwrap());
    review(pmc, &property, &region, &Budget::default()).unwrap().warnings.join("\n")
}

/// Makes the checksum fit again.
fn sealed(mut bytes: Vec<u8>) -> Vec<u8> {
    let mut crc = flate2::Crc::new();
    bytes.truncate(bytes.len() - 4);
    crc.update(&bytes);
    bytes.extend(crc.sum().to_le_bytes());
    bytes
}

/// Between them, they have every part of the format.
fn models() -> [(&'static str, Pmc); 7] {
    let open = |path: String| Pmc::load(path, &LoadOptions::default()).unwrap();
    let fault = |name| open(format!("{}/tests/faults/{name}", env!("CARGO_MANIFEST_DIR")));
    let odd = load(
        "dtmc const double p; const double tiny = 1e-30; formula low = s < min(2, 5) ? true : false;
         module m s : [-1..3] init 0; b : bool;
         [] s=0 -> 1.000001*p : (s'=1) + 1-p : (s'=2); [] s=1 -> tiny : (s'=3) + 1-tiny : (s'=-1) & (b'=true);
         endmodule rewards \"r\" s=0 : p; [] s=0 : 1-2*p; endrewards",
    );
    let (odd, retry) = (odd.unwrap(), open(example_path("retry.pm")));
    let steps = load(
        "dtmc const double p; module m s : [0..4]; [] s<2 -> p : (s'=s+1) + 1-p : (s'=4);
         [] s=2 -> 1-p : (s'=3) + p*0.999999 : (s'=4); [] s>2 -> true; endmodule",
    );
    let (property, options) = ("P=? [F s=3]".parse().unwrap(), TransformOptions::default());
    let short = transform(&steps.unwrap(), &property, Transformation::BigStep, &options).unwrap();
    let jani = open(example_path("gambler.jani"));
    [
        ("retry", retry),
        ("odd", odd),
        ("short", short.pmc().clone()),
        ("gambler", jani),
        ("range", fault("jani-parameter-range.jani")),
        ("race", load(RACE.replace("label \"won\"", "init s<2 endinit label \"won\"")).unwrap()),
        ("fork", parametric_fork()),
    ]
}

/// The values follow from the sources in `models`, and from the comments of the examples.
fn assert_whole([retry, odd, short, gambler, range, race, fork]: &[Pmc; 7]) {
    assert!(race.is_continuous_time() && race.initial_states().count() == 2);
    assert_eq!(value(race, r#"filter(max, R=? [F "over"], "init")"#, "p=2"), "9");
    assert_eq!(value(race, r#"filter(max, R=? [I=0], "init")"#, "p=2"), "7");
    assert_is_fork(fork);
    assert_eq!(value(retry, r#"P=? [F "failed"]"#, "*=1/2"), "27/64");
    assert_eq!(value(odd, "P=? [F !low & s=2]", "p=1/2"), "1000000/2000001");
    assert_eq!(value(odd, "P=? [F s=3]", "p=1"), format!("1/1{}", "0".repeat(30)));
    assert_eq!(value(odd, "R=? [F s!=0 | b]", "p=1/4"), "3/4");
    assert!(try_value(odd, "R=? [F s!=0]", "p=3/4").is_err() && odd.warnings().len() == 1);
    assert!(warnings(odd, "P=? [F s=3]", "p=1/4").contains("deadlock"));
    assert_eq!(value(short, "P=? [F s=3]", "p=1/2"), "250000/1999999");
    assert!(warnings(short, "P=? [F s=4]", "p=1/2").contains("transformed for"));
    assert_refused(try_value(short, "P=? [F s=3]", "p=1e7"), Invalid, "not well-defined");
    assert!(gambler.property_names().len() > 0);
    assert!(gambler.property_names().all(|name| try_value(gambler, name, "*=1/2").is_ok()));
    assert!(warnings(range, "P=? [F s>0]", "p=1/2").contains("declared range"));
}

#[test]
fn a_model_comes_back_whole() {
    assert_whole(&models().map(|(name, pmc)| {
        let bytes = pmc.serialize().unwrap();
        let again = Pmc::deserialize(&bytes).unwrap();
        assert_eq!(
            (again.serialize().unwrap(), again.to_drn().unwrap()),
            (bytes, pmc.to_drn().unwrap()),
            "{name}"
        );
        again
    }));
}

#[test]
fn format_1_still_opens() {
    assert_whole(
        &["retry", "odd", "short", "gambler", "range", "race", "fork"]
            .map(|name| Pmc::deserialize(&fixture(name)).unwrap()),
    );
}

#[test]
fn format_1_keeps_choices_and_intervals() {
    for bytes in [fixture("pair"), load(PAIR).unwrap().serialize().unwrap()] {
        assert_is_pair(&Pmc::deserialize(&bytes).unwrap());
    }
    for bytes in [fixture("vague"), load(VAGUE).unwrap().serialize().unwrap()] {
        assert_is_vague(&Pmc::deserialize(&bytes).unwrap());
    }
}

/// It was loaded for `P=? [F a[0]=2]` with 20 states beyond, from a JANI model with an array, π and a
/// constant without a value. `a[0]` climbs with `p`, else drops for good, and from 5 on climbs with `2*p`.
#[test]
fn format_1_keeps_the_questions_of_a_model() {
    let (pmc, two) = (Pmc::deserialize(&fixture("cut")).unwrap(), "P<floor(pi)/4 [F a[0]=2]");
    assert_eq!(value(&pmc, two, "p=1/3"), "1/9");
    assert_refused(try_value(&pmc, two, "p=2/3"), Invalid, "not well-defined");
    assert_refused(try_value(&pmc, "P<N [F a[0]=2]", "p=0"), Invalid, "no value for the constant");
    assert_refused(try_value(&pmc, "P=? [F a[0]=1]", "p=0"), Invalid, "was loaded for");
    assert_refused(pmc.to_drn(), Invalid, "needs the whole model");
}

#[test]
fn damage_is_refused() {
    let bytes = fixture("odd");
    for at in 0..bytes.len() {
        let mut changed = bytes.clone();
        changed[at] ^= 1 << (at % 8);
        assert_refused(Pmc::deserialize(&changed), Syntax, "bytes");
        assert_refused(Pmc::deserialize(&bytes[..at]), Syntax, "bytes");
    }
    let mut later = bytes;
    later[16] = 200;
    assert_refused(Pmc::deserialize(&sealed(later)), Unsupported, "format 200");
}

#[test]
fn damage_behind_a_fitting_checksum_causes_no_panic() {
    let mut refused = 0;
    for bytes in ["odd", "short", "range", "race", "fork", "pair", "vague"].map(fixture) {
        for (at, new) in (20..bytes.len() - 4).flat_map(|at| [0, 1, 7, 0xff].map(|new| (at, new))) {
            let mut changed = bytes.clone();
            changed[at] = new;
            match Pmc::deserialize(&sealed(changed)) {
                Ok(pmc) => {
                    _ = (
                        pmc.to_drn(),
                        ["P=? [F s=3 | s=1]", r#"Pmax=? [F "won"]"#]
                            .map(|it| try_value(&pmc, it, "*=1/2")),
                    )
                }
                Err(_) => refused += 1,
            }
        }
    }
    assert!(refused > 1000);
}
