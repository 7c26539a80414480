use paralift::ErrorKind::{Invalid, Syntax};
use paralift::{Point, Rational, Region};

use crate::{assert_refused, load, try_value};

#[test]
fn every_spelling_of_a_region_is_exact() {
    for (text, canonical) in [
        ("0.1<=p<=9/10,0<=*<=1", "1/10<=p<=9/10, 0<=*<=1"),
        (
            " -.5 <= p\n <= 1e-6 ,\r\n q = 1/2\nr=0.1:0.9; # note",
            "-1/2<=p<=1/1000000, 1/2<=q<=1/2, 1/10<=r<=9/10",
        ),
        ("0≤p≤1,", "0<=p<=1"),
        ("", ""),
    ] {
        let region: Region = text.parse().unwrap();
        assert_eq!(region.to_string(), canonical);
        assert_eq!(canonical.parse(), Ok(region));
    }
}

#[test]
fn a_faulty_region_names_its_cause() {
    for (text, kind, cause) in [
        ("0,1<=p<=0,9", Syntax, "decimal comma"),
        ("0.5<=p<=0,9", Syntax, "decimal comma"),
        ("p=0,1:0,9", Syntax, "decimal comma"),
        ("0<p<=1", Syntax, "strict `<`"),
        ("0<=p<=1, p=1", Invalid, "`p` is named twice"),
        ("0.9<=p<=0.1", Invalid, "the range of `p` is empty"),
        ("p<=1", Syntax, "expected `0.1<=p<=0.9`"),
        ("p>=1", Syntax, "expected `0.1<=p<=0.9`"),
        ("p=0; q=1", Syntax, "not `;`"),
        ("0<=p<=one", Syntax, "`one` is not a number"),
        ("p in [0.8,1]", Syntax, "an interval in brackets"),
        ("q=1, p=(0.8, 1]", Syntax, "an interval in brackets"),
        ("0<=p<=1/2, 0<=q<=1; 1/2<=p<=1, 0<=q<=1", Syntax, "starts a second one"),
    ] {
        assert_refused(text.parse::<Region>(), kind, cause);
    }
}

#[test]
fn a_point_needs_the_parameters_that_the_model_uses() {
    let point: Point = "loss = 0.25, *=1".parse().unwrap();
    assert_eq!(point.to_string(), "loss=1/4, *=1");
    assert_eq!(point.get("other"), Some(&Rational::ONE));
    let pmc =
        load("dtmc const double loss; const double q; module m [] true -> q : true; endmodule")
            .unwrap();
    assert_refused(try_value(&pmc, "P=? [F false]", "loss=0"), Invalid, "the parameter `q`");
    assert_refused(try_value(&pmc, "P=? [F true]", "los=0, *=0"), Invalid, "did you mean `loss`?");
    assert_refused("p=0:1".parse::<Point>(), Syntax, "expected a value");
}
