//! The fields, the exit status and the meaning of each command's answer.

use serde_json::json;

use super::*;

#[test]
fn verify_proves_a_property_with_every_method() {
    let methods: [&[&str]; 6] = [
        &[],
        &["--plain"],
        &["--big-step", "on", "--threads", "1"],
        &["--big-step", "off", "--no-simd"],
        &["--split", "round-robin"],
        &["--timeout", "1e30", "--max-memory", "1.5G", "--max-regions", "100000"],
    ];
    for method in methods {
        let answer = ask("verify", &at_most("0.047"), "0.8<=*<=1", method).json(0);
        assert_eq!((&answer["verdict"], &answer["stop"]), (&json!("holds"), &json!("done")));
        assert_eq!((&answer["vacuous"], &answer["witness"]), (&json!(false), &json!(null)));
        assert!((number("0.046656")..=number("0.047")).contains(&exact(&answer["upper"])));
        assert!(answer["regions"].as_u64().unwrap() >= 1);
    }
}

#[test]
fn a_witness_breaks_the_bound() {
    let answer = ask("verify", &at_most("0.046"), "0.8<=*<=1", &[]).json(1);
    assert_eq!(answer["verdict"], "violated");
    let [p, q] = ["p", "q"].map(|name| exact(&answer["witness"][name]));
    assert!([&p, &q].iter().all(|&value| (number("0.8")..=number("1")).contains(value)));
    assert!(failure(&p, &q) > number("0.046"));
}

#[test]
fn a_region_without_well_defined_points_is_flagged() {
    let region = "-2<=p<=-1, q=1/2";
    let run = ask("verify", &at_most("0"), region, &[]);
    let answer = run.json(0);
    assert_eq!((&answer["verdict"], &answer["vacuous"]), (&json!("holds"), &json!(true)));
    assert_eq!(run.stderr, format!("warning: {}\n", answer["warnings"][0].as_str().unwrap()));
    for answer in
        [ask("bounds", FAILURE, region, &[]), ask("optimize", FAILURE, region, &["--max"])]
    {
        let answer = answer.json(0);
        assert_eq!([answer.get("lower"), answer.get("upper")], [Some(&json!(null)); 2]);
    }
}

#[test]
fn each_limit_ends_in_unknown_with_sound_bounds() {
    let limits = [
        ("--max-regions", "0", "regions"),
        ("--max-memory", "1", "memory"),
        ("--timeout", "0", "time"),
    ];
    for (flag, value, stop) in limits {
        let answer = ask("verify", &at_most("0.047"), "0.8<=*<=1", &[flag, value]).json(3);
        assert_eq!((&answer["verdict"], &answer["stop"]), (&json!("unknown"), &json!(stop)));
        assert!(exact(&answer["lower"]) <= number("0.046656"));
        assert!(answer["upper"] == "inf" || exact(&answer["upper"]) >= number("0.046656"));
    }
}

#[test]
fn a_timeout_during_loading_leaves_every_field() {
    let now = ["--timeout", "0"];
    assert_eq!(ask("bounds", FAILURE, "*=0:1", &now).json(3)["upper"], "inf");
    assert_eq!(ask("optimize", FAILURE, "*=0:1", &["--min", "--timeout=0"]).json(3)["regions"], 0);
    assert_eq!(ask("partition", &at_most("0.1"), "*=0:1", &now).json(3)["unknown"], 1.0);
    assert_eq!(run(&["info", RETRY, "--json", "--timeout=0"]).json(3)["verdict"], "unknown");
}

#[test]
fn bounds_enclose_the_value_as_decimals() {
    for p in ["1/3", "0.1", "0.7", "6/7", "0.999"] {
        let (region, value) = (format!("*={p}"), failure(&number(p), &number(p)));
        let answer = ask("bounds", FAILURE, &region, &[]).json(0);
        assert!((exact(&answer["lower"])..=exact(&answer["upper"])).contains(&value));
        let text = run(&["bounds", RETRY, "--prop", FAILURE, "--region", &region]).stdout;
        let (lower, upper) = text.trim_matches(['[', ']', '\n']).split_once(", ").unwrap();
        assert!((number(lower)..=number(upper)).contains(&value), "{text}");
        assert!(number(upper) - number(lower) < number("1e-9"), "{text}");
    }
}

#[test]
fn eval_is_exact_and_may_be_infinite() {
    let eval = |model, property, point| {
        let answer = run(&["eval", model, "--prop", property, "--at", point, "--json"]).json(0);
        (answer["exact"].clone(), answer["value"].clone())
    };
    assert_eq!(eval(RETRY, FAILURE, "p=1/2, *=0.5"), (json!("27/64"), json!(0.421875)));
    let tosses = r#"R=? [F "done"]"#;
    assert_eq!(eval("examples/fair-coin.drn", tosses, "p=0"), (json!("inf"), json!("inf")));
    assert_eq!(eval("examples/gambler.jani", "rich", "p=1/3").0, "1/5");
}

#[test]
fn optimize_meets_the_precision() {
    let ends = [("--max", "0.046656", "lower"), ("--min", "0.006859", "upper")];
    for (direction, optimum, inner) in ends {
        let answer =
            ask("optimize", FAILURE, "*=0.8:0.9", &[direction, "--precision=1e-9"]).json(0);
        let (lower, upper) = (exact(&answer["lower"]), exact(&answer["upper"]));
        assert!((&lower..=&upper).contains(&&number(optimum)), "{answer}");
        assert!(&upper - &lower <= &lower * &number("1e-9"), "{answer}");
        let attained = failure(&exact(&answer["witness"]["p"]), &exact(&answer["witness"]["q"]));
        assert_eq!(attained.cmp(&exact(&answer[inner])).is_ge(), direction == "--max");
    }
}

#[test]
fn discrete_parameters_take_integers() {
    // The coin's tosses end at every p strictly between 0 and 1, and at neither of these.
    let question = ["verify", "examples/fair-coin.drn", "--prop", r#"P<=0 [F "done"]"#];
    let question = [&question[..], &["--region", "0<=p<=1"]].concat();
    assert_eq!(run(&question).status, 1);
    assert_eq!(run(&[&question[..], &["--discrete", "p"]].concat()).status, 0);
}

#[test]
fn the_boxes_of_a_partition_have_true_labels_and_add_up() {
    let answer = ask("partition", &at_most("0.2"), "*=0:1", &["--coverage", "0.95"]).json(0);
    assert!(answer["unknown"].as_f64().unwrap() <= 0.05 + 1e-12);
    for label in ["holds", "violated", "ill_defined", "unknown"] {
        let mut area = 0.0;
        for entry in answer["boxes"].as_array().unwrap().iter().filter(|b| b["verdict"] == label) {
            let [p, q] =
                ["p", "q"].map(|name| [0, 1].map(|end| exact(&entry["bounds"][name][end])));
            area += ((&p[1] - &p[0]) * (&q[1] - &q[0])).to_f64();
            assert!(label != "holds" || failure(&p[0], &q[0]) <= number("0.2"), "{entry}");
            assert!(label != "violated" || failure(&p[1], &q[1]) > number("0.2"), "{entry}");
        }
        assert!((area - answer[label].as_f64().unwrap()).abs() < 1e-12, "{label}");
    }
}

#[test]
fn info_counts_and_const_fixes_a_parameter() {
    let answer = run(&["info", "examples/fair-coin.drn", "--json"]).json(0);
    assert_eq!((&answer["states"], &answer["transitions"]), (&json!(5), &json!(8)));
    assert_eq!((&answer["parameters"], &answer["rewards"]), (&json!(["p"]), &json!(["tosses"])));
    assert_eq!(
        run(&["info", RETRY, "--const", "p=0.5", "--json"]).json(0)["parameters"],
        json!(["q"])
    );
    let fixed = ["eval", RETRY, "--prop", FAILURE, "--const", "p=0.5", "--const", "q=1", "--json"];
    assert_eq!(run(&fixed).json(0)["exact"], "1/8");
}

#[test]
fn transform_writes_a_model_with_the_same_values() {
    let folder = Folder::new();
    let out = folder.path("small model é.drn");
    for method in [&[][..], &["--plain"], &["--plain", "--big-step=on"], &["--big-step=off"]] {
        let command = ["transform", RETRY, "--prop", FAILURE, "--out", &out, "--json"];
        let answer = run(&[&command, method].concat()).json(0);
        let written = run(&["info", &out, "--json"]).json(0);
        for field in ["states", "transitions", "parameters"] {
            assert_eq!(answer[field], written[field]);
        }
        let value = run(&["eval", &out, "--prop", FAILURE, "--at", "p=1/3,q=1/2", "--json"]);
        assert_eq!(value.json(0)["exact"], "125/216");
    }
}

#[test]
fn transform_warns_of_a_constraint_that_the_file_loses() {
    let folder = Folder::new();
    let first_try = r#"P=? [F s=1 | s=4]"#;
    let run = run(&["transform", RETRY, "--prop", first_try, "--out", &folder.path("out.drn")]);
    assert!(run.status == 0 && run.stderr.contains("more well-defined points"), "{run:?}");
}

#[test]
fn questions_come_from_files() {
    let folder = Folder::new();
    let property = folder.write("safe.props", &format!("// safety\r\n{};\r\n", at_most("0.047")));
    let region = format!("@{}", folder.write("region", "p=0.8:1\nq=0.8:1\n"));
    assert_eq!(ask("verify", &property, &region, &[]).status, 0);
    assert_eq!(ask("verify", &format!("@{property}"), &region, &[]).status, 0);
    let point = format!("@{}", folder.write("point", "*=1/2"));
    let answer = run(&["eval", RETRY, "--prop", &property, "--at", &point, "--json"]).json(0);
    assert_eq!(answer["exact"], "27/64");
}

#[test]
fn names_stay_text_in_json() {
    let folder = Folder::new();
    let label = r"back\slash <é>";
    let model =
        format!("dtmc module m s : bool; [] true -> true; endmodule label \"{label}\" = s;");
    let answer = run(&["info", &folder.write("m.pm", &model), "--json"]).json(0);
    assert!(answer["labels"].as_array().unwrap().contains(&json!(label)), "{answer}");
}

/// The bound holds where pq >= 1/2.
#[test]
fn a_map_with_planes_lists_half_spaces_and_labels_points() {
    let more = ["--planes", "--at", "*=0.75", "--at", "p=0.6,q=0.7"];
    let answer = ask("partition", &at_most("1/8"), "0.5<=*<=1", &more).json(0);
    assert_eq!(answer["labels"], json!(["holds", "violated"]));
    let mut seen = [0, 0];
    for one in answer["boxes"].as_array().unwrap() {
        for (at, half) in [&one["violated_where"], &one["holds_where"]].into_iter().enumerate() {
            for end in (0..2).filter(|_| half.is_object()) {
                let [p, q] = ["p", "q"].map(|name| exact(&one["bounds"][name][end]));
                let height = exact(&half["slopes"]["p"]) * &p + exact(&half["slopes"]["q"]) * &q;
                if height <= exact(&half["at_most"]) {
                    assert_eq!(usize::from(p * q >= number("1/2")), at);
                    seen[at] += 1;
                }
            }
        }
    }
    assert!(seen[0] > 0 && seen[1] > 0);
    ask("partition", &at_most("1/8"), "0.5<=*<=1", &["--at", "*=0.1"]).assert_refused("p=1/10");
}

#[test]
fn transform_merges_parameters_only_on_request() {
    let folder = Folder::new();
    let out = folder.path("merged.drn");
    let transform = ["transform", RETRY, "--prop", FAILURE, "--out", &out, "--json"];
    assert_eq!(run(&transform).json(0)["merged"], json!(null));
    assert_eq!(
        run(&[&transform[..], &["--merge"]].concat()).json(0)["merged"],
        json!({"p_q": "p*q"})
    );
    let answer = run(&["eval", &out, "--prop", FAILURE, "--at", "p_q=1/2", "--json"]).json(0);
    assert_eq!(exact(&answer["value"]), number("1/8"));
}
