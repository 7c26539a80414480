use paralift::ErrorKind::{Invalid, Syntax, Unsupported};
use serde_json::{Value, json};

use crate::{assert_refused, load, value};

/// Two copies of one automaton toss a coin together. Each earns `cost` 4 for heads, where it then
/// has the state reward 10 and moves on alone.
fn network() -> Value {
    let reward = |accumulate: &[&str]| {
        json!({"op": "Emin", "exp": "cost", "accumulate": accumulate,
            "reach": {"op": "∧", "left": {"op": "≥", "left": "coin_n", "right": 1},
                "right": {"op": "∧", "left": {"op": "≥", "left": "coin_2_n", "right": 1},
                    "right": {"op": "¬", "exp": "busy"}}}})
    };
    let flip = json!({"op": "call", "function": "other", "args": ["p"]});
    json!({
        "jani-version": 1, "name": "coins", "type": "dtmc",
        "actions": [{"name": "toss"}, {"name": "unused"}],
        "constants": [{"name": "p", "type": "real"}],
        "functions": [{"name": "other", "type": "real", "parameters": [{"name": "n", "type": "real"}],
            "body": {"op": "-", "left": 1, "right": "n"}}],
        "variables": [
            {"name": "cost", "type": "real", "transient": true, "initial-value": 0},
            {"name": "busy", "type": "bool", "transient": true, "initial-value": false}],
        "automata": [{
            "name": "coin",
            "variables": [{"name": "n",
                "type": {"kind": "bounded", "base": "int", "lower-bound": 0, "upper-bound": 2}}],
            "restrict-initial": {"exp": {"op": "<", "left": "n", "right": 1}},
            "locations": [{"name": "end"}, {"name": "start"}, {"name": "heads",
                "transient-values": [{"ref": "cost", "value": 10}, {"ref": "busy", "value": true}]}],
            "initial-locations": ["start"],
            "edges": [
                {"location": "start", "action": "toss", "destinations": [
                    {"location": "heads", "probability": {"exp": "p"},
                        "assignments": [{"ref": "n", "value": 2}, {"ref": "cost", "value": 4}]},
                    {"location": "end", "probability": {"exp": flip},
                        "assignments": [{"ref": "n", "value": 1}]}]},
                {"location": "start", "action": "unused", "destinations": [{"location": "end"}]},
                {"location": "heads", "destinations": [{"location": "end"}]}]}],
        "system": {"elements": [{"automaton": "coin"}, {"automaton": "coin"}],
            "syncs": [{"synchronise": ["toss", "toss"], "result": "toss"}]},
        "properties": [
            {"name": "steps", "expression": reward(&["steps"])},
            {"name": "exit", "expression": reward(&["exit"])},
            {"name": "both", "expression": reward(&["steps", "exit"])},
            {"name": "timed", "expression": reward(&["steps", "time"])},
            {"name": "mirrored", "expression": {"op": "<", "left": 0.1,
                "right": {"op": "Pmax", "exp": {"op": "U", "left": true, "right": "busy"}}}},
            {"name": "bounded", "expression": {"op": "Pmax",
                "exp": {"op": "F", "exp": "busy", "step-bounds": {"upper": 3}}}}]
    })
}

#[test]
fn a_network_synchronises_and_accumulates_what_each_property_asks_for() {
    let pmc = load(network().to_string()).unwrap();
    assert_eq!(value(&pmc, "P=? [F coin_n=2 & coin_2_n=1]", "p=0.1"), "9/100");
    assert_eq!(value(&pmc, r#"P=? [F "busy"]"#, "p=0.1"), "19/100");
    assert_eq!(value(&pmc, "steps", "p=1/2"), "4");
    // Two heads earn 20 + 10 with 1/4, and one earns 10 with 1/2.
    assert_eq!(value(&pmc, "exit", "p=1/2"), "25/2");
    assert_eq!(value(&pmc, "both", "p=1/2"), "33/2");
    assert_eq!(pmc.property("mirrored").unwrap().to_string(), "P>(1/10) [F busy]");
    assert_eq!(value(&pmc, "bounded", "p=0.1"), "19/100");
    assert_refused(pmc.property("timed"), Unsupported, "accumulate `time`");
    assert_refused(pmc.property("exi"), Invalid, "did you mean `exit`?");
}

#[test]
fn what_the_specification_forbids_or_drops_gets_a_word() {
    let warnings = load(network().to_string()).unwrap().warnings().concat();
    assert!(warnings.contains("never taken") && warnings.contains("their values add up"));
    let mut model = network();
    model["actions"] = json!([]);
    model["properties"][1]["name"] = json!("steps");
    let pmc = load(model.to_string()).unwrap();
    assert!(pmc.warnings().concat().contains("declares none"));
    assert_refused(pmc.property("steps"), Invalid, "declared twice");
}

#[test]
fn a_function_in_an_assignment_reads_the_initial_value_of_a_transient_variable() {
    let mut model = network();
    let load_of = json!({"op": "ite", "if": "busy", "then": 1, "else": 0});
    model["functions"]
        .as_array_mut()
        .unwrap()
        .push(json!({"name": "load", "parameters": [], "body": load_of}));
    let call = json!({"op": "call", "function": "load", "args": []});
    let edge = &mut model["automata"][0]["edges"][2];
    edge["guard"] = json!({"exp": {"op": "=", "left": call, "right": 1}});
    edge["destinations"][0]["assignments"] = json!([{"ref": "n", "value": call}]);
    // After heads the guard sees `busy`, and the assignment does not.
    let pmc = load(model.to_string()).unwrap();
    assert_eq!(value(&pmc, "P=? [F coin_n=0 & coin_2_n=1]", "p=0.1"), "9/100");
}

#[test]
fn escapes_and_a_byte_order_mark_change_nothing() {
    let text = network().to_string();
    let escaped = format!("\u{feff}{}", text.replace('∧', "\\u2227").replace("toss", "t\\u006fss"));
    assert_eq!(load(escaped).unwrap().to_drn(), load(text).unwrap().to_drn());
}

#[test]
fn what_is_not_supported_is_named() {
    let edge = "/automata/0/edges/2";
    for (place, key, new, kind, cause) in [
        ("", "type", json!("pta"), Unsupported, "the model type is `pta`"),
        ("/variables/0", "type", json!({"kind": "array", "base": "int"}), Unsupported, "arrays"),
        ("/variables/0", "type", json!("clock"), Unsupported, "`clock`"),
        (edge, "rate", json!({"exp": 1}), Invalid, "has no rate"),
        (edge, "guard", json!({"exp": {"op": "sin", "exp": 1}}), Unsupported, "`sin`"),
        (edge, "guard", json!({}), Syntax, "lacks `exp`"),
        (edge, "location", json!("head"), Invalid, "did you mean `heads`?"),
        (
            "/automata/0/edges/0/destinations/0/assignments/0",
            "index",
            json!(0.5),
            Syntax,
            "an integer",
        ),
        ("/system", "syncs", json!([]), Unsupported, "without `syncs`"),
        ("/system/syncs/0", "synchronise", json!(["toss"]), Syntax, "for each element"),
    ] {
        let mut model = network();
        model.pointer_mut(place).unwrap()[key] = new;
        assert_refused(load(model.to_string()), kind, cause);
    }
    assert_refused(load("{\n\"type\": [1,]}"), Syntax, "model:2:11: JSON allows no comma");
}

#[test]
fn each_copy_may_start_in_several_ways() {
    for (key, new, count) in [
        ("restrict-initial", json!({"exp": true}), 9),
        ("initial-locations", json!(["start", "end"]), 4),
    ] {
        let mut model = network();
        model["automata"][0][key] = new;
        assert_eq!(load(model.to_string()).unwrap().initial_states().count(), count);
    }
}

#[test]
fn a_transient_variable_may_bear_the_name_of_a_function() {
    let mut model = network();
    model["automata"][0]["edges"][0]["destinations"][0]["assignments"][1]["value"] =
        json!({"op": "max", "left": 4, "right": 1});
    let expected = value(&load(network().to_string()).unwrap(), "steps", "p=1/4");
    let renamed = load(model.to_string().replace("\"cost\"", "\"max\"")).unwrap();
    assert_eq!(value(&renamed, "steps", "p=1/4"), expected);
}
