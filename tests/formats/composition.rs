//! How modules are put together, and how the initial state is found.

use paralift::ErrorKind::{Invalid, Limit, Syntax};
use paralift::StateId;

use crate::rng::Rng;
use crate::{assert_refused, load, try_value, value};

/// Each module can take one step: `a` and `b` with the action `go`, and `c` with `run`.
fn three(system: &str) -> String {
    format!(
        r#"dtmc module a x : bool; [go] !x -> (x'=true); endmodule
        module b = a [x=y] endmodule module c = b [y=z, go=run] endmodule {system}
        rewards [go] true : 1; [run] true : 10; [] true : 100; endrewards"#
    )
}

#[test]
fn a_system_decides_what_synchronises_and_under_which_action() {
    for (system, states, earned) in [
        ("", 4, "11"),
        ("system a || b || c endsystem", 4, "11"),
        ("system a ||| b ||| c endsystem", 8, "12"),
        ("system (a |[go]| b) |[]| c endsystem", 4, "11"),
        ("system (a || b) / {go} || c endsystem", 4, "110"),
        ("system a/{go} || b || c endsystem", 8, "111"),
        ("system a || b || c {run<-go} endsystem", 2, "1"),
        ("system a {go<-run} || b || c endsystem", 4, "11"),
        ("system (a ||| c) {go<-run, run<-go} || b endsystem", 4, "11"),
        // Either of `a` and `b` takes the one step of `c` with it.
        ("system (a ||| b) || c {run<-go} endsystem", 3, "1"),
        // `c` never takes `go`, so the others cannot.
        ("system (a ||| b) |[go]| c endsystem", 2, "10"),
        (r#"system "two" a ||| b endsystem system "two" || c endsystem"#, 8, "12"),
        (r#"system "all" c || "two" endsystem system "two" a || b endsystem"#, 4, "11"),
    ] {
        let pmc = load(three(system)).unwrap();
        let found = value(&pmc, r#"R=? [F "deadlock"]"#, "");
        assert_eq!((pmc.state_count(), &*found), (states, earned), "{system}");
    }
    let mixed = load(three("system a ||| b || c {run<-go} endsystem")).unwrap();
    assert_eq!(mixed.state_count(), 4);
    assert!(mixed.warnings().iter().any(|it| it.contains("Storm reads them from left to right")));
    assert!(mixed.warnings().iter().any(|it| it.contains("no step earns this reward")));
}

#[test]
fn a_faulty_system_is_refused_by_its_cause() {
    for (system, kind, cause) in [
        ("system a || b endsystem", Invalid, "`c` is missing"),
        ("system a || b || c || a endsystem", Invalid, "`a` occurs twice"),
        ("system a || b || cc endsystem", Invalid, "did you mean `c`?"),
        (r#"system "s" a || b || c || "s" endsystem"#, Invalid, "`s` occurs twice"),
        ("system a endsystem system b endsystem", Invalid, "a second `system`"),
        ("system (a || b || c endsystem", Syntax, "expected `)`"),
        ("system a || b) || c endsystem", Syntax, "expected `endsystem`"),
        ("system a {go=run} || b || c endsystem", Syntax, "expected `<-`"),
        ("module d = e [x=v] endmodule module e = d [v=w] endmodule", Invalid, "copy of itself"),
    ] {
        assert_refused(load(three(system)), kind, cause);
    }
    let modules: String =
        (0..80).map(|i| format!("module m{i} [go] true -> true; endmodule ")).collect();
    let pairs: Vec<_> = (0..40).map(|i| format!("(m{} ||| m{})", 2 * i, 2 * i + 1)).collect();
    let model = format!("dtmc {modules} system {} endsystem", pairs.join(" || "));
    assert_refused(load(model), Limit, "too many ways");
}

/// Counter `i` goes up with `p{i}` in each step, as far as 1.
fn lock_step(count: usize, more: &str) -> String {
    let module = |i| {
        format!(
            "const double p{i}; module m{i} x{i} : [0..1];
             [tick] true -> p{i} : (x{i}'=min(x{i}+1, 1)) + 1-p{i} : true; endmodule "
        )
    };
    format!(
        "dtmc {} {more} rewards true : 1; endrewards",
        (0..count).map(module).collect::<String>()
    )
}

#[test]
fn products_in_lock_step_stay_factored_and_mean_the_same() {
    let pmc = load(lock_step(6, "")).unwrap();
    let stay = pmc.edges(StateId(0)).unwrap()[0].weight;
    assert_eq!(pmc.polynomial_text(stay).unwrap().matches('(').count(), 6);
    // The first of two counters goes up after 1 / (1 - 1/2 * 2/3) steps.
    assert_eq!(value(&pmc, "R=? [F x0=1 | x5=1]", "p0=1/2, p5=1/3, *=1/7"), "3/2");
    assert_refused(try_value(&pmc, "R=? [F x0=1]", "p3=-1/9, *=1/2"), Invalid, "probability p3");
    assert_refused(try_value(&pmc, "R=? [F x0=1]", "p3=9/8, *=1/2"), Invalid, "not well-defined");
    assert_eq!(value(&pmc, "R=? [F x0=1]", "p0=1/4, p1=0, *=1"), "4");

    // Half of the steps are idle. Those make up for a negative product, unless it is factored.
    let idle = |count| load(lock_step(count, "module idle [] true -> true; endmodule")).unwrap();
    assert_eq!(value(&idle(8), "R=? [F x0=1]", "*=1/4"), "8");
    assert_eq!(value(&idle(6), "R=? [F x0=1]", "p0=3/2, *=0"), "4/3");
    assert_refused(try_value(&idle(8), "R=? [F x0=1]", "p0=3/2, *=0"), Invalid, "1 - p0");
    // A command that need not sum to 1 keeps its constraint.
    let loose =
        load(lock_step(6, "const double r; module loose [tick] true -> r : true; endmodule"))
            .unwrap();
    assert_eq!(value(&loose, "R=? [F x0=1]", "r=1, *=1/4"), "4");
    assert_refused(try_value(&loose, "R=? [F x0=1]", "*=1/4"), Invalid, "which must be 1");
}

#[test]
fn an_initial_condition_over_many_variables_is_solved_by_propagation() {
    let list = |join: &str| (0..3000).map(|i| format!("x{i}")).collect::<Vec<_>>().join(join);
    for (sort, condition) in [
        ("bool", format!("!({})", list("|"))),
        ("bool", format!("!atLeastOneOf({})", list(","))),
        ("[0..1000000000]", format!("{} = 0", list("+"))),
        ("[0..1000000000]", format!("max({}) <= 0", list(","))),
    ] {
        let variables = list(&format!(" : {sort}; "));
        let pmc =
            load(format!("dtmc module m {variables} : {sort}; endmodule init {condition} endinit"));
        assert!(pmc.unwrap().valuation(StateId(0)).unwrap().all(|value| value == 0));
    }
    let wide = |condition| {
        load(format!("dtmc module m x : int; y : int; endmodule init {condition} endinit"))
    };
    let found = wide("x+y = 1000001 & x-y = 7").unwrap();
    assert!(found.valuation(StateId(0)).unwrap().eq([500004, 499997]));
    assert_refused(wide("mod(x, 2) = 0 & mod(x+1, 2) = 0"), Limit, "too hard");
}

/// An expression over `x`, `y` and `z`, and its value for each of their values from -2 to 2.
fn drawn(rng: &mut Rng, depth: u32, is_bool: bool) -> (String, Vec<i64>) {
    if depth == 0 && !is_bool {
        let (at, constant) = (rng.below(4), rng.between(-3, 3));
        let values =
            (0..125).map(|all| if at < 3 { all / 5_i64.pow(at as u32) % 5 - 2 } else { constant });
        return (["x", "y", "z", &format!("({constant})")][at].to_owned(), values.collect());
    }
    type Operator = (&'static str, bool, fn(i64, i64) -> i64);
    let numeric: [Operator; 10] =
        [
            ("(A+B)", false, |a, b| a + b),
            ("(A-B)", false, |a, b| a - b),
            ("(A*B)", false, |a, b| a * b),
            ("min(A,B)", false, i64::min),
            ("max(A,B)", false, i64::max),
            ("(abs(A)-B)", false, |a, b| a.abs() - b),
            ("(mod(A,3)*-B)", false, |a, b| a.rem_euclid(3) * -b),
            ("(floor(A/2)+pow(B,2))", false, |a, b| a.div_euclid(2) + b * b),
            ("(A=0 ? B : floor(6/A))", false, |a, b| {
                if a == 0 { b } else { (6.0 / a as f64).floor() as i64 }
            }),
            ("(A<B ? 1 : B)", false, |a, b| if a < b { 1 } else { b }),
        ];
    let logical: [Operator; 11] = [
        ("(A=B)", false, |a, b| (a == b).into()),
        ("(A!=B)", false, |a, b| (a != b).into()),
        ("(A<B)", false, |a, b| (a < b).into()),
        ("(A<=B)", false, |a, b| (a <= b).into()),
        ("(A>B)", false, |a, b| (a > b).into()),
        ("(A>=B)", false, |a, b| (a >= b).into()),
        ("(A&B)", true, |a, b| a & b),
        ("(A|B)", true, |a, b| a | b),
        ("(!(A|B))", true, |a, b| 1 - (a | b)),
        ("(A=>B)", true, |a, b| (a <= b).into()),
        ("(A<=>B)", true, |a, b| (a == b).into()),
    ];
    let (form, of_bools, apply) =
        rng.pick(if !is_bool { &numeric } else { &logical[..if depth < 2 { 6 } else { 11 }] });
    let [a, b] = [(); 2].map(|()| drawn(rng, depth.saturating_sub(1), of_bools));
    let values = a.1.iter().zip(&b.1).map(|(&a, &b)| apply(a, b));
    (form.replace('A', &a.0).replace('B', &b.0), values.collect())
}

#[test]
fn propagation_finds_the_states_that_trying_all_finds() {
    let mut unique = 0;
    for mut rng in (0..1500).map(Rng::new) {
        let parts: Vec<_> = (0..4).map(|depth| drawn(&mut rng, depth, true)).collect();
        let condition = parts.iter().map(|part| &*part.0).collect::<Vec<_>>().join(" & ");
        let found = load(format!(
            "dtmc module m x : [-2..2]; y : [-2..2]; z : [-2..2]; endmodule init {condition} endinit"
        ));
        let all: Vec<i64> =
            (0..125).filter(|&at| parts.iter().all(|part| part.1[at as usize] == 1)).collect();
        if all.is_empty() {
            assert_refused(found, Invalid, "no state is initial");
            continue;
        }
        let pmc = found.unwrap();
        let number = |state| {
            pmc.valuation(state).unwrap().zip([1, 5, 25]).map(|(it, unit)| (it + 2) * unit).sum()
        };
        let mut initial: Vec<i64> = pmc.initial_states().map(number).collect();
        initial.sort_unstable();
        assert_eq!(initial, all, "{condition}");
        unique += usize::from(all.len() == 1);
    }
    assert!(unique > 20, "{unique}");
}
