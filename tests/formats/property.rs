use paralift::ErrorKind::{Invalid, Limit, Syntax, Unsupported};
use paralift::{LoadOptions, Pmc, Property};

use crate::{assert_refused, example_path, try_value, value};

fn retry() -> Pmc {
    Pmc::load(example_path("retry.pm"), &LoadOptions::default()).unwrap()
}

#[test]
fn every_spelling_measures_the_same() {
    let pmc = retry();
    for text in [
        r#"P=? [F "failed"]"#,
        r#"Pmax<=1e-1[F("failed")];"#,
        r#"Pmin > 1/TRIES [ true U s=4 ]"#,
        r#"P>=.5 [!"acknowledged" U "done" & !(s=3)]"#,
    ] {
        assert_eq!(value(&pmc, text, "*=1/2"), "27/64", "{text}");
    }
    for text in ["R=? [F s>2]", "R{1}<3 [F s>2]", r#"R{"messages"}min=? [F s>2]"#] {
        assert_eq!(value(&pmc, text, "*=1/2"), "37/16", "{text}");
    }
    assert_eq!(value(&pmc, "P=? [tries<2 U s=3]", "*=1/2"), "1/4");
}

/// A gambler who starts with 2 of 4 can only be done after an even number of bets, each two with 1/2.
#[test]
fn each_window_counts_the_right_steps() {
    let pmc = Pmc::load(example_path("gambler.jani"), &LoadOptions::default()).unwrap();
    for (text, expected) in [
        (r#"P=? [F<=2 "over"]"#, "1/2"),
        (r#"P=? [F<2 "over"]"#, "0"),
        (r#"P=? [F=3 "over"]"#, "1/2"),
        (r#"P=? [G<5 !"over"]"#, "1/4"),
        (r#"P=? [!"over" U[3,4] "over"]"#, "1/4"),
        (r#"P=? [!"over" U>=2 "over"]"#, "1"),
        (r#"P=? [!"over" U>2 "over"]"#, "1/2"),
        (r#"P=? [!"over" W<=1 "over"]"#, "1"),
        (r#"P=? [X "over"]"#, "0"),
        (r#"T=? [F "over"]"#, "4"),
        (r#"S=? ["over"]"#, "1"),
        (r#"filter(max, P=? [X "over"], !"over")"#, "1/2"),
    ] {
        assert_eq!(value(&pmc, text, "p=1/2"), expected, "{text}");
    }
}

#[test]
fn what_cannot_be_checked_is_named() {
    let pmc = retry();
    for (text, kind, cause) in [
        ("P<0.5 [F<=-1 s=4]", Invalid, "a step bound is negative"),
        ("P<0.5 [F<=1.5 s=4]", Invalid, "a step bound is no integer"),
        ("P<0.5 [F<=p s=4]", Unsupported, "the parameter `p`"),
        ("P<0.5 [s<3 U[2,1] s=4]", Invalid, "is empty"),
        ("P<0.5 [F<=2000000000 s=4]", Limit, "over the limit"),
        (r#"P<0.5 [G F "done"]"#, Unsupported, "nested path"),
        ("P<0.5 [F<=3 s=4 || F s=1]", Unsupported, "conditional probabilities other than"),
        ("R<5 [F s=4 || F s=1]", Unsupported, "conditional rewards"),
        ("multi(P<1 [F s=4], P<1 [F s=3])", Unsupported, "multi-objective"),
        ("filter(avg, P=? [F s=4])", Unsupported, "filters by `avg`"),
        ("filter(min, P<1 [F s=4])", Invalid, "take a query"),
        ("filter(state, P=? [F s=4], s>2)", Invalid, "several states pass the filter"),
        ("filter(max, P=? [F s=4], s>9)", Invalid, "no state passes"),
        (r#"P<0.5 [F F "done"]"#, Unsupported, "nested path"),
        (r#"P<0.5 [F P>0 [F "done"]]"#, Unsupported, "nested `P`"),
        ("P<0,5 [F s=4]", Syntax, "decimal comma"),
        ("P<p [F s=4]", Unsupported, "the parameter `p` is used in the bound"),
        ("P<s [F s=4]", Invalid, "must not depend on the state"),
        (r#"P<0.5 [F "faild"]"#, Invalid, "did you mean `failed`?"),
        ("P<0.5 [F failed]", Invalid, "in double quotes"),
        (r#"R{"message"}<5 [F s=4]"#, Invalid, "did you mean `messages`?"),
        ("P<0.5 [F 1/s>0]", Invalid, "division by zero"),
    ] {
        assert_refused(try_value(&pmc, text, "*=1/2"), kind, cause);
    }
}

#[test]
fn a_file_holds_one_property() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.pctl");
    std::fs::write(&path, "\u{feff}// why\r\n\"safe\": P<=0.1 // how\r\n [F \"a b\"];\r\n")
        .unwrap();
    assert_eq!(Property::load(&path).unwrap().to_string(), r#"P<=0.1 [F "a b"]"#);
    std::fs::write(&path, "P=? [F true]\nP=? [F false]").unwrap();
    assert_refused(Property::load(&path), Invalid, "a.pctl:2:1: a second property");
}
