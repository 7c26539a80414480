//! Arrays, indices, rewards and names in JANI.

use paralift::ErrorKind::{Invalid, Limit, Unsupported};
use paralift::{LoadOptions, Pmc, Point, Region, StateId};
use serde_json::{Value, json};

use crate::{assert_refused, load, load_with, try_value, value};

fn op(name: &str, left: impl Into<Value>, right: impl Into<Value>) -> Value {
    json!({"op": name, "left": left.into(), "right": right.into()})
}

fn at(array: impl Into<Value>, index: impl Into<Value>) -> Value {
    json!({"op": "aa", "exp": array.into(), "index": index.into()})
}

fn set(target: impl Into<Value>, value: impl Into<Value>, index: i64) -> Value {
    json!({"ref": target.into(), "value": value.into(), "index": index})
}

fn counting(counter: &str, length: usize, element: Value) -> Value {
    json!({"op": "ac", "var": counter, "length": length, "exp": element})
}

/// One automaton for each list of assignments. All take one step together, from `s=0` to `s=1`.
/// The array `a` is [1, 2, 3], and the array `m` has `10*j + k` at `[j][k]`.
fn step(lists: &[Value]) -> Value {
    let array = |base: Value| json!({"kind": "array", "base": base});
    let automaton = |(at, list): (usize, &Value)| {
        let mut list = list.as_array().unwrap().clone();
        list.extend((at == 0).then(|| set("s", 1, 0)));
        json!({"name": at.to_string(), "locations": [{"name": "l"}], "initial-locations": ["l"],
            "edges": [{"location": "l", "action": "go", "guard": {"exp": op("=", "s", 0)},
                "destinations": [{"location": "l", "assignments": list}]}]})
    };
    json!({
        "jani-version": 1, "type": "dtmc", "actions": [{"name": "go"}],
        "constants": [{"name": "c", "type": array(json!("int")), "value": {"op": "av", "elements": [7, 8]}}],
        "variables": [
            {"name": "s", "type": "int", "initial-value": 0},
            {"name": "x", "type": "int", "initial-value": 1},
            {"name": "a", "type": array(json!("int")), "initial-value": counting("j", 3, op("+", "j", 1))},
            {"name": "m", "type": array(array(json!("int"))),
                "initial-value": counting("j", 2, counting("k", 2, op("+", op("*", 10, "j"), "k")))},
            {"name": "t", "type": "real", "transient": true, "initial-value": 5}],
        "automata": lists.iter().enumerate().map(automaton).collect::<Value>(),
        "system": {"elements": (0..lists.len()).map(|at| json!({"automaton": at.to_string()})).collect::<Value>(),
            "syncs": [{"synchronise": vec!["go"; lists.len()]}]}
    })
}

#[test]
fn assignments_follow_their_indices_and_reach_into_arrays() {
    let choice = json!({"op": "ite", "if": op("=", "x", 0), "then": at("m", 0), "else": "c"});
    for (lists, after) in [
        (
            vec![json!([set(at("a", "x"), at("a", 0), 0), set(at("a", "s"), at("a", "x"), 0)])],
            [1, 2, 1, 3, 0, 1, 10, 11],
        ),
        (
            vec![json!([set("a", counting("j", 3, at("a", op("%", op("+", "j", 1), 3))), 0)])],
            [1, 2, 3, 1, 0, 1, 10, 11],
        ),
        (
            vec![json!([
                set(at(at("m", "x"), "s"), at("c", "x"), 0),
                set("x", at(at("m", "s"), "x"), 0)
            ])],
            [1, 1, 2, 3, 0, 1, 8, 11],
        ),
        (vec![json!([set(at("m", "x"), choice, 0)])], [1, 1, 2, 3, 0, 1, 7, 8]),
        (
            vec![json!([set(at("a", "x"), 9, 1), set("x", 2, 0), set("x", op("*", "x", 3), 2)])],
            [6, 1, 2, 9, 0, 1, 10, 11],
        ),
        // Across automata, through a transient variable, and before index 0.
        (
            vec![json!([set("x", "t", 1)]), json!([set("t", op("+", "t", "s"), 0)])],
            [5, 1, 2, 3, 0, 1, 10, 11],
        ),
        (
            vec![
                json!([set("x", op("+", "x", "t"), 0)]),
                json!([set("t", 2, -1), set("x", 4, -1)]),
            ],
            [6, 1, 2, 3, 0, 1, 10, 11],
        ),
    ] {
        let pmc = load(step(&lists).to_string()).unwrap();
        assert_eq!(Vec::from_iter(pmc.valuation(StateId(1)).unwrap().skip(1)), after, "{lists:?}");
    }
    let loaded = load(step(&[json!([])]).to_string()).unwrap();
    for pmc in [Pmc::deserialize(&loaded.serialize().unwrap()).unwrap(), loaded] {
        assert_eq!(value(&pmc, "P=? [a[s]=1 U m[s][x] + c[0] = 18]", ""), "1");
        assert_refused(try_value(&pmc, "P=? [F a[s+2]=0]", ""), Invalid, "index 3 is outside");
    }
}

#[test]
fn what_arrays_cannot_do_is_named() {
    let deep = (0..9).fold(json!(0), |inner, _| counting("j", 1, inner));
    for (lists, kind, cause) in [
        (vec![json!([set(at("a", op("-", "s", 1)), 0, 0)])], Invalid, "index -1 is outside"),
        (vec![json!([set(at("a", 3), 0, 0)])], Invalid, "index 3 is outside"),
        (
            vec![json!([set(at("a", "x"), 0, 0)]), json!([set(at("a", 1), 0, 0)])],
            Invalid,
            "`a[1]` is assigned twice",
        ),
        (vec![json!([set("x", 0, 1)]), json!([set("x", 0, 1)])], Invalid, "`x` is assigned twice"),
        (vec![json!([set(at("c", "x"), 0, 0)])], Invalid, "no variable"),
        (vec![json!([set("a", "c", 0)])], Unsupported, "keeps its length"),
        (vec![json!([set("x", "a", 0)])], Invalid, "found an array"),
        (vec![json!([set("x", op("+", "a", 1), 0)])], Invalid, "takes no array"),
        (vec![json!([set("x", at("x", 0), 0)])], Invalid, "only an array"),
        (
            vec![json!([set("a", json!({"op": "ac", "var": "j", "length": "x", "exp": 0}), 0)])],
            Unsupported,
            "not a constant",
        ),
        (vec![json!([set("a", counting("j", 1 << 40, json!(0)), 0)])], Limit, "too large"),
        (
            vec![json!([set("a", counting("j", 9999, counting("k", 9999, json!(0))), 0)])],
            Limit,
            "too large",
        ),
        (vec![json!([set("a", deep, 0)])], Limit, "8 dimensions"),
    ] {
        assert_refused(load(step(&lists).to_string()), kind, cause);
    }
}

#[test]
fn a_constant_keeps_to_its_bounds_if_anything_uses_it() {
    let mut options = LoadOptions::default();
    (options.properties, options.constants) = (vec!["P=? [F s=1]".into()], "N=5".into());
    let mut model = step(&[json!([])]);
    model["constants"][0] =
        json!({"name": "N", "type": {"kind": "bounded", "base": "int", "upper-bound": 2}});
    assert_eq!(Pmc::from_bytes(model.to_string(), &options).unwrap().state_count(), 2);
    model["variables"][2]["initial-value"]["length"] = json!("N");
    assert_refused(Pmc::from_bytes(model.to_string(), &options), Invalid, "beyond its upper bound");
}

fn reward(value: Value, accumulate: &[&str]) -> Value {
    let query =
        json!({"op": "Emin", "exp": value, "accumulate": accumulate, "reach": {"op": "deadlock"}});
    json!([{"name": "r", "expression": query}])
}

#[test]
fn a_reward_is_any_expression_once_the_step_is_made() {
    for (list, exp, accumulate, earned) in [
        (json!([]), json!("t"), &["steps"][..], "5"),
        (json!([set("t", 2, 0)]), json!("t"), &["steps"], "2"),
        (json!([set("t", 2, 0)]), json!("t"), &["exit"], "5"),
        (json!([set("t", 2, 0)]), op("*", "t", "t"), &["steps", "exit"], "29"),
        (json!([set("t", 2, 0), set("t", op("+", "t", 1), 1)]), json!("t"), &["steps"], "3"),
        (json!([set("x", 7, 0)]), op("+", "x", "t"), &["steps"], "12"),
    ] {
        let mut model = step(&[list]);
        model["properties"] = reward(exp, accumulate);
        assert_eq!(value(&load(model.to_string()).unwrap(), "r", ""), earned, "{model}");
    }
    let mut model = step(&[json!([]), json!([])]);
    model["properties"] = reward(json!("t"), &["exit"]);
    for at in 0..2 {
        model["automata"][at]["locations"][0]["transient-values"] =
            json!([{"ref": "t", "value": 1}]);
    }
    assert_eq!(value(&load(model.to_string()).unwrap(), "r", ""), "2");
}

#[test]
fn a_faulty_reward_stops_only_its_property() {
    let mut model = step(&[json!([])]);
    model["properties"] = reward(op("-", 0, "x"), &["steps"]);
    let pmc = load(model.to_string()).unwrap();
    assert_eq!(value(&pmc, "P=? [F s=1]", ""), "1");
    assert_refused(pmc.property("r"), Invalid, "the reward -1 is negative");

    let model = step(&[json!([set("t", json!({"op": "sin", "exp": 1}), 0)])]).to_string();
    let mut options = LoadOptions::default();
    options.properties = vec!["P=? [F s=1]".into()];
    assert_eq!(Pmc::from_bytes(&model, &options).unwrap().state_count(), 2);
    options.properties = vec!["R=? [F s=1]".into()];
    assert_refused(Pmc::from_bytes(&model, &options), Unsupported, "`sin`");
}

#[test]
fn any_string_is_a_name() {
    for (name, is_bare) in
        [("a.b", true), ("x-1 λ¹", true), ("p[0]", true), (r#"a, "b"<=#\;"#, false)]
    {
        let mut model = step(&[json!([])]);
        let more = [
            json!({"name": name, "type": "real"}),
            json!({"name": "π", "type": "real", "value": {"constant": "π"}}),
        ];
        model["constants"].as_array_mut().unwrap().extend(more);
        model["automata"][0]["edges"][0]["destinations"] = json!([
            {"location": "l", "probability": {"exp": name}, "assignments": [set("s", json!({"op": "floor", "exp": "π"}), 0)]},
            {"location": "l", "probability": {"exp": op("-", 1, name)}, "assignments": [set("s", 1, 0)]}]);
        let model = model.to_string();
        let pmc = Pmc::deserialize(&load(&model).unwrap().serialize().unwrap()).unwrap();
        for spelling in [format!("{name:?}")].into_iter().chain(is_bare.then(|| name.to_owned())) {
            let entry = format!("{spelling} = 1/4");
            assert_eq!(value(&pmc, "P=? [F s=3]", &entry), "1/4");
            assert_eq!(value(&load_with(&model, &entry).unwrap(), "P=? [F s=3]", ""), "1/4");
            let (point, region): (Point, Region) =
                (entry.parse().unwrap(), format!("0<={spelling}<=1 # \"").parse().unwrap());
            assert!(region.get(name).is_some());
            assert_eq!(
                (point.to_string().parse(), region.to_string().parse()),
                (Ok(point), Ok(region))
            );
        }
        assert_refused(pmc.to_drn(), Unsupported, "the name of the parameter");
    }
    let model = step(&[json!([])]).to_string().replace(r#""s""#, r#""the s""#);
    assert_eq!(value(&load(model).unwrap(), r#"P=? [F "the s"=1]"#, ""), "1");
}
