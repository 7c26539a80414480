use paralift::ErrorKind::{Invalid, Syntax, Unsupported};

use crate::{assert_refused, load, load_with, try_value, value};

fn module(body: &str) -> String {
    format!("dtmc\nconst double p;\nmodule m\ns : [0..3];\n{body}\nendmodule\n")
}

#[test]
fn operators_have_the_precedence_and_values_of_the_manual() {
    let pmc = load(module("[] true -> true;")).unwrap();
    for fact in [
        "1+2*3 = 7 & 7-2-1 = 4 & 8/4/2 = 1 & 2*3^2 = 18 & -2^2 = 4",
        "22/7 > 3 & 0.1+0.2 = 0.3 & 1e-2 = 1/100",
        "mod(-1,4) = 3 & mod(s-5,4) = 3 & pow(2,10) = 1024 & pow(2,-1) = 0.5",
        "floor(-1.5) = -2 & ceil(-1.5) = -1 & round(-1.5) = -1 & round(s+2.5) = 3",
        "min(3,s+1,2) = 1 & max(3,1,s+4) = 4 & func(floor,2.5) = 2",
        "!s=1",
        "true | false & false",
        "!(true | false <=> false)",
        "false => false <=> false",
        "false => false => false",
        "!(true => true => false)",
        "1<2 = true",
        "(false ? 1 : true ? 2 : 3) = 2 & (s=0 ? s=1 ? 1 : 2 : 3) = 2",
        "(s>0 ? 1/s : 0) = 0 & (s=0 | 1/s>0) & !(s>0 & 1/s>0) & (false ? 1/0 : 1) = 1",
    ] {
        assert_eq!(value(&pmc, &format!("P=? [F {fact}]"), "p=0"), "1", "{fact}");
        assert_eq!(value(&pmc, &format!("P=? [F !({fact})]"), "p=0"), "0", "{fact}");
    }
}

#[test]
fn what_other_tools_read_differently_gets_a_warning() {
    let warnings =
        |guard| load(module(&format!("[] {guard} -> true;"))).unwrap().warnings().concat();
    assert!(warnings("-s^2 < 1").starts_with("model:5:6: `-a^b` is read as `(-a)^b`"));
    assert!(warnings("s=0 => s=1 | s=2 => s=3").starts_with("model:5:21: `a => b => c`"));
    for clear in ["1-s^2 < -(s^2) + (-s)^2", "s=0 => (s=1 => s=2)", "s=0 ? s=1 => s=2 : s=3 => s=0"]
    {
        assert_eq!(warnings(clear), "", "{clear}");
    }
    assert!(warnings("2^-s^2 < 1 | 2^s^2 < 1").contains('^'));
    let source = "dtmc const int N; module m s : [0..9]; [] true -> true; endmodule";
    let pmc = crate::load_with(source, "N=2^3^2").unwrap();
    assert!(pmc.warnings()[0].starts_with("constants:1:6: `a^b^c`"));
    let (property, region) = ("P=? [F s=0 | -s^2=1]".parse().unwrap(), "".parse().unwrap());
    let review = paralift::review(&pmc, &property, &region, &Default::default()).unwrap();
    assert!(review.warnings[0].contains("`-a^b`"));
}

#[test]
fn a_renaming_reaches_functions() {
    let source = |renaming| {
        format!(
        "dtmc formula half = floor(5/2); module a x : [0..9]; [] x=0 -> (x'=half + max(1, 2, 4)); endmodule
         module b = a [x=y, {renaming}] endmodule"
    )
    };
    for (renaming, y) in [("floor=ceil", 7), ("max=min", 3), ("round=other", 6)] {
        let property = format!("P=? [F x=6 & y={y}]");
        assert_eq!(value(&load(source(renaming)).unwrap(), &property, ""), "1", "{renaming}");
    }
    for renaming in ["max=mod", "floor=other", "pow=min"] {
        assert_refused(load(source(renaming)), Unsupported, "cannot be renamed");
    }
}

#[test]
fn a_rounded_command_is_rescaled_before_it_meets_a_parameter() {
    let thirds = "0.3333333 : (s'=1) + 0.3333333 : (s'=2) + 0.3333333 : (s'=3)";
    let coin = "module n b : bool; [a] true -> p : (b'=true) + 1-p : true; endmodule";
    let pmc = load(module(&format!("[a] s=0 -> {thirds};")) + coin).unwrap();
    assert_eq!(value(&pmc, "P=? [F s=1 & b]", "p=1/2"), "1/6");
    let [warning] = pmc.warnings() else { panic!("{:?}", pmc.warnings()) };
    assert!(warning.starts_with("model:5:5: ") && warning.contains("rescaled"), "{warning}");
}

#[test]
fn enabled_steps_and_their_rewards_have_equal_shares() {
    // From the start there are 2*2 steps on `a` and one without an action; `b` is blocked.
    let pmc = load(
        r#"dtmc const double p; const double c;
        module one x : [0..3];
            [a] x=0 -> (x'=1);  [a] x=0 -> p : (x'=2) + 1-p : (x'=1);
            []  x=0 -> (x'=3);  [b] x=0 -> (x'=3);
        endmodule
        module two y : [0..2];
            [a] y=0 -> (y'=1);  [a] y=0 -> 0.5 : (y'=1) + 0.5 : (y'=2) + 0 : (y'=7);
            [b] y=2 -> true;
        endmodule
        rewards "r" x=0 : 3; x=0 : -1; [a] true : c; [] true : 100; [b] true : 1/x; endrewards"#,
    )
    .unwrap();
    assert_eq!((pmc.state_count(), pmc.transition_count()), (6, 10));
    assert_eq!(pmc.parameters(), ["p", "c"]);
    let at = "p=1/3, c=10";
    assert_eq!(value(&pmc, "P=? [F x=3]", at), "1/5");
    assert_eq!(value(&pmc, "P=? [F x=2 & y=2]", at), "1/30");
    assert_eq!(value(&pmc, r#"R=? [F "deadlock"]"#, at), "30");
    // The total is positive here, but the reward of `a` is not.
    assert_refused(try_value(&pmc, "R=? [F x>0]", "p=0, c=-1"), Invalid, "not well-defined");
}

#[test]
fn states_that_share_their_guards_keep_their_own_probabilities_and_rewards() {
    let text = "dtmc module m n : [1..100000]; stop : bool;
        [] n<50 & !stop -> n/(n+1) : (n'=n+1) + 1/(n+1) : (stop'=true); endmodule
        rewards !stop : n; endrewards";
    let pmc = load(text).unwrap();
    // Level n is reached with probability 1/n.
    assert_eq!(value(&pmc, "P=? [F n=50]", ""), "1/50");
    assert_eq!(value(&pmc, "R=? [F n=50 | stop]", ""), "49");
}

#[test]
fn many_variables_and_commands_span_several_words() {
    let variables: String = (0..70).map(|i| format!("v{i} : [-3..3] init -3;")).collect();
    let command =
        |i| format!("[] at={i} & v{i}=-3 -> 0.5 : (v{i}'=2) & (at'=at+1) + 0.5 : (at'=999);");
    let commands: String = (0..70).map(command).collect();
    let pmc =
        load(format!("dtmc module m {variables} at : [0..999]; {commands} endmodule")).unwrap();
    assert_eq!(pmc.state_count(), 141);
    assert_eq!(value(&pmc, "P=? [F v69=2 & v21=2]", ""), format!("1/{}", 1_u128 << 70));
}

#[test]
fn formulas_are_expanded_before_renaming() {
    let pmc = load_with(
        "probabilistic const B = A+1; const int A; const bool on; global g : [0..9];
        formula low = x<A;
        module two = one [x=y, A=B, go=run] endmodule
        module one x : [0..9]; [go] low & on -> (x'=x+1) & (g'=g+1); endmodule",
        "A=2, on=true",
    )
    .unwrap();
    assert_eq!(pmc.state_count(), 3 * 4);
    assert_eq!(value(&pmc, r#"P=? [F "deadlock" & x=2 & y=B & g=5 & !low]"#, ""), "1");
}

#[test]
fn an_init_block_selects_the_initial_states() {
    let program = |condition| {
        format!("dtmc module m x : [0..9]; y : [0..9]; endmodule init {condition} endinit")
    };
    let pmc = load(program("x+y=7 & x-y=1")).unwrap();
    assert_eq!(value(&pmc, r#"P=? [F "init" & x=4 & y=3]"#, ""), "1");
    assert_eq!(load(program("x=1")).unwrap().initial_states().count(), 10);
    assert_refused(load(program("x=1 & x=2")), Invalid, "no state is initial");
}

#[test]
fn an_error_points_at_its_place() {
    let error = load(module("\t[] s<=3 -> (s'=s+1);")).unwrap_err();
    let expected = "model:5:17: the update sets `s` to 4, outside its range [0..3], in state (s=3)\n    \
        [] s<=3 -> (s'=s+1);\n                   ^";
    assert_eq!(error.to_string(), expected);
}

#[test]
fn faulty_commands_are_refused_by_name() {
    for (body, kind, cause) in [
        ("[] s<p -> true;", Unsupported, "the parameter `p` is used in a guard"),
        ("[] true -> (s'=p);", Unsupported, "the parameter `p` is used in an update"),
        ("[] true -> 1/(p-p) : true;", Invalid, "division by zero"),
        ("[] true -> 0.5 : true;", Invalid, "sum to 0.5"),
        ("[] true -> 2 : true + -1 : true;", Invalid, "negative probability -1"),
        ("[] true -> 1/s : true;", Invalid, "division by zero"),
        ("[] true -> (s'=1/2);", Invalid, "not an integer"),
        ("[] true -> (s'=1) & (s'=2);", Invalid, "assigned twice"),
        ("[] s -> true;", Invalid, "expected a Boolean"),
        ("[] S=0 -> true;", Invalid, "did you mean `s`?"),
        ("[] true -> true", Syntax, "expected `;`, found `endmodule`"),
        ("a[3] : bool;", Unsupported, "arrays"),
        ("t : [0..1] init 2;", Invalid, "initial value 2"),
        ("endmodule module n [] true -> (s'=1);", Invalid, "another module"),
    ] {
        assert_refused(load(module(body)), kind, cause);
    }
}

#[test]
fn faulty_declarations_are_refused_by_name() {
    let clash =
        "global g : bool; module a [x] true -> (g'=true); endmodule module b = a [c=d] endmodule";
    for (extra, constants, kind, cause) in [
        ("pomdp", "", Unsupported, "the model type is `pomdp`"),
        ("mdp", "", Syntax, "a second model type"),
        (
            "const int N; const bool b; init b endinit",
            "",
            Invalid,
            "`b`; give one as in `constants=\"b=true\"`",
        ),
        ("const int N; const bool b; init b endinit", "", Invalid, "Nor is there one for `N`"),
        ("const int N; init s=N endinit", "N=0.5", Invalid, "not an integer"),
        ("const int MAX;", "MAx=1", Invalid, "did you mean `MAX`?"),
        ("const int N = 1;", "N=2", Invalid, "has a value already"),
        ("", "p=0,5", Syntax, "decimal comma"),
        ("const a = b; const b = a; init a endinit", "", Unsupported, "defined by itself"),
        ("const a = s; init a=0 endinit", "", Invalid, "must not depend on the state"),
        ("module n = m [p=q] endmodule", "", Invalid, "must rename the variable `s`"),
        ("formula f = 1; module n = m [s=t, f=p] endmodule", "", Invalid, "`f` cannot be renamed"),
        ("rewards true : -1; endrewards", "", Invalid, "the reward -1 is negative"),
        (clash, "", Invalid, "both set `g`"),
    ] {
        assert_refused(load_with(module("") + extra, constants), kind, cause);
    }
    assert!(load("module m endmodule").unwrap().has_choices());
}

#[test]
fn storms_operators_and_irrational_numbers_have_their_values() {
    let pmc = load(module("/* a comment // over\n two lines */ [] true -> true;")).unwrap();
    for fact in [
        "7 % 4 = 3 & 1 + 7 % 4 = 4 & min(s) = 0 & max(2) = 2",
        "exactlyOneOf(s=0, s=1) & !exactlyOneOf(true, s=0) & !exactlyOneOf(false)",
        "atMostOneOf(false, s=1) & !atMostOneOf(true, false, true) & atLeastOneOf(false, s=0)",
        "pow(8/27, 2/3) = 4/9 & 4^-0.5 = 1/2 & sqrt(s+0.01) = 0.1 & log(1000, 10) = 3",
        "floor(log(1000+s, 10)) = 3 & ceil(log(s+9, 2)) = 4 & round(10*sqrt(2)) = 14",
        "log(3,2) > 1.58496250072 & log(3,2) < 1.58496250073 & exp(1) != 2.718281828",
        "min(sqrt(2), 1) = 1 & -sqrt(2) < -1 & pow(sqrt(2), 3) > 2.8 & 0*sqrt(2) = 0",
    ] {
        assert_eq!(value(&pmc, &format!("P=? [F {fact}]"), "p=0"), "1", "{fact}");
        assert_eq!(value(&pmc, &format!("(P=? [((F !({fact})))])"), "p=0"), "0", "{fact}");
    }
    assert_eq!(value(&pmc, "P=? [((s=0) | s=1 U (s=0))]", ""), "1");
    for (body, kind, cause) in [
        ("[] true -> sqrt(0.5) : true + 1-sqrt(0.5) : true;", Unsupported, "such as 0.7071067812"),
        ("[] true -> p*log(3,2) : true;", Unsupported, "such as 1.584962501"),
        ("[] sqrt(2)*sqrt(2) = 2 -> true;", Unsupported, "too close to call for `=`"),
        ("[] floor(sqrt(2)^2) = s -> true;", Unsupported, "too close to call for `floor`"),
        ("[] sqrt(s-1) > 0 -> true;", Invalid, "a negative number"),
        ("[] log(s, 2) > 0 -> true;", Invalid, "a positive number"),
        ("[] true -> sqrt(p) : true;", Unsupported, "exponent must be an integer"),
        ("/* [] true -> true;", Syntax, "a comment that is not closed"),
    ] {
        assert_refused(load(module(body)), kind, cause);
    }
    assert!(load(module("[] 2*s%3 = 0 -> true;")).unwrap().warnings()[0].contains("as in Storm"));
}

#[test]
fn a_constant_without_a_type_is_a_parameter_where_it_can_be() {
    let model = |top| {
        format!(
            "dtmc const c; module m s : [0..{top}]; [] s=0 -> c : (s'=1) + 1-c : (s'=2); endmodule"
        )
    };
    assert_eq!(value(&load(model("2")).unwrap(), "P=? [F s=1]", "c=1/3"), "1/3");
    assert_eq!(value(&load_with(model("2"), "c=1/3").unwrap(), "P=? [F s=1]", ""), "1/3");
    assert_refused(load(model("c")), Invalid, "no value for the constant `c`");
}
