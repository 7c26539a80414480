//! Input that would exhaust the stack, the memory or the time.

use std::time::Duration;

use paralift::ErrorKind::{Interrupted, Limit};
use paralift::{LoadOptions, Pmc, Property};

use crate::files::gzip;
use crate::{assert_refused, load, value};

fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

fn jani(guard: &str) -> String {
    format!(
        r#"{{"jani-version": 1, "type": "dtmc", "system": {{"elements": [{{"automaton": "a"}}]}},
        "variables": [{{"name": "x", "type": "bool", "initial-value": false}}],
        "automata": [{{"name": "a", "locations": [{{"name": "l"}}], "initial-locations": ["l"],
        "edges": [{{"location": "l", "guard": {{"exp": {guard}}},
        "destinations": [{{"location": "l", "assignments": [{{"ref": "x", "value": true}}]}}]}}]}}]}}"#
    )
}

#[test]
fn huge_expressions_are_refused() {
    on_small_stack(|| {
        let brackets = "(".repeat(100_000);
        for text in ["a^999999999", "9^999999999", "1e999999999", "(a+b+c+d+e+f)^200", &brackets] {
            let drn = format!("@type: DTMC\n@parameters\na b c d e f\n@model\nstate 0\n0 : {text}");
            let constants: String =
                "abcdef".chars().map(|c| format!("const double {c};")).collect();
            let prism = format!("dtmc {constants} module m [] true -> {text} : true; endmodule");
            for model in [drn, prism] {
                assert_eq!(load(model).unwrap_err().kind(), Limit);
            }
        }
        assert_refused(format!("P=? [F {brackets}").parse::<Property>(), Limit, "open brackets");
        assert_refused(load(jani(&"[".repeat(100_000))), Limit, "open brackets");
        let squares: String = (0..99).map(|i| format!("const c{} = c{i}*c{i};", i + 1)).collect();
        assert_refused(
            load(format!("dtmc const c0 = 3; {squares} module m x : [0..c99]; endmodule")),
            Limit,
            "digits",
        );
    });
}

#[test]
fn a_drn_file_cannot_repeat_one_thing_without_end() {
    let start = "@type: DTMC\n@model\nstate 0 init\n";
    let sum = format!("{start}0 : 1{}", "+0".repeat(1 << 23));
    assert_refused(load(sum), Limit, "model:4:1: this line is longer than 16 MiB");
    let labels = format!("// labels without states:{}\n{start}", " a".repeat(1_000_001));
    assert_refused(load(labels), Limit, "more than 1000000 labels");
    let pmc = load(start.to_owned() + &"0 : 1/3000\n0 : 2/3000\n".repeat(1000)).unwrap();
    assert_eq!((pmc.transition_count(), pmc.warnings().len()), (1, 0));
    assert!(pmc.polynomial_count() < 10, "the partial sums were kept");
}

#[test]
fn long_chains_need_no_stack() {
    on_small_stack(|| {
        // Expanded as a tree, the last formula would have 2^20000 leaves.
        let formula = |i| format!("formula f{} = max(f{i}, f{i}) + 1;", i + 1);
        let formulas: String = (0..20_000).map(formula).collect();
        let text = format!(
            "dtmc formula f0 = x; {formulas}
            module m x : [0..9]; [] f20000 < 20003 -> (x'=x+1); endmodule"
        );
        let pmc = load(gzip(text.as_bytes())).unwrap();
        assert_eq!(pmc.state_count(), 4);
        assert_eq!(value(&pmc, &format!("P=? [F {}x=3]", "!".repeat(50_000)), ""), "1");
        let negations = r#"{"op": "¬", "exp": "#.repeat(20_001) + "\"x\"" + &"}".repeat(20_001);
        assert_eq!(load(jani(&negations)).unwrap().state_count(), 2);
        assert_eq!(load(include_bytes!("loop.tar.xz")).unwrap().state_count(), 1);
    });
}

#[test]
fn too_many_states_or_successors_are_refused() {
    assert_refused(
        load("@type: DTMC\n@nr_states\n1000000000000\n@model"),
        Limit,
        "50000000 states",
    );
    let counter = "dtmc module m x : [1..1000]; [] x<1000 -> (x'=x+1); endmodule";
    let mut options = LoadOptions::default();
    options.max_states = 1000;
    assert_eq!(Pmc::from_bytes(counter, &options).unwrap().state_count(), 1000);
    options.max_states = 999;
    assert_refused(Pmc::from_bytes(counter, &options), Limit, "999 states");
    let copies: String = (0..70).map(|i| format!("module m{i} = m [x=x{i}] endmodule\n")).collect();
    let coin = "module m x : bool; [a] true -> 0.5 : (x'=true) + 0.5 : true; endmodule";
    assert_refused(load(format!("dtmc {coin} {copies}")), Limit, "successors of one state");
}

#[test]
fn loading_can_be_stopped() {
    let endless = "dtmc module m x : int; [] true -> (x'=x+1); endmodule";
    let mut options = LoadOptions::default();
    options.timeout = Some(Duration::from_millis(10));
    assert_refused(Pmc::from_bytes(endless, &options), Interrupted, "time limit");
    options.timeout = None;
    options.cancel.cancel();
    assert_refused(Pmc::from_bytes(endless, &options), Interrupted, "cancelled");
}
