//! Signals and pipes.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};
use std::time::Duration;

use super::*;

fn spawn(arguments: &[&str]) -> Child {
    let mut command = program(arguments);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn interrupt(child: &Child) {
    let kill = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

/// A program that is busy loading: it has read more of its model than a pipe holds, and waits in the
/// middle of a mebibyte, between two looks at the clock.
fn loading() -> Child {
    let bound = at_most("0.1");
    let mut child = spawn(&["verify", "/dev/stdin", "--prop", &bound, "--region=*=0:1", "--json"]);
    let model = std::fs::read_to_string(format!("{ROOT}/{RETRY}")).unwrap() + &" ".repeat(5 << 19);
    child.stdin.as_mut().unwrap().write_all(model.as_bytes()).unwrap();
    child
}

#[test]
fn ctrl_c_during_loading_ends_in_unknown() {
    let child = loading();
    interrupt(&child);
    let answer = Run::of(child.wait_with_output().unwrap()).json(3);
    assert!(answer["verdict"] == "unknown" && answer["stop"] == "cancelled", "{answer}");
}

#[test]
fn a_later_ctrl_c_ends_a_program_that_waits_for_input() {
    let mut child = loading();
    for _ in 0..100 {
        if child.try_wait().unwrap().is_none() {
            interrupt(&child);
            std::thread::sleep(Duration::from_millis(200));
        }
    }
    assert_eq!(child.wait().unwrap().code(), Some(130));
}

#[test]
fn ctrl_c_during_a_run_keeps_the_work_so_far() {
    // The rounded row makes a warning, which tells that the model is loaded.
    let model = "@type: DTMC\n@parameters\np q\n@nr_states\n4\n@model\n\
        state 0 init\naction 0\n1 : p\n3 : 1-p\nstate 1\naction 0\n2 : q\n3 : 1-q\n\
        state 2 goal\naction 0\n2 : 0.9999999\nstate 3\naction 0\n3 : 1\n";
    let folder = Folder::new();
    let model = folder.write("product.drn", model);
    // No finite number of boxes covers both sides of the curve pq = 1/3.
    let question = ["partition", &model, "--prop", r#"P<=1/3 [F "goal"]"#, "--region=*=0:1"];
    let mut child =
        spawn(&[&question[..], &["--coverage=1", "--max-memory=2G", "--json"]].concat());
    let mut warning = String::new();
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut warning).unwrap();
    assert!(warning.starts_with("warning: "), "{warning}");
    std::thread::sleep(Duration::from_millis(20));
    interrupt(&child);
    let answer = Run::of(child.wait_with_output().unwrap()).json(3);
    assert_eq!(answer["stop"], "cancelled");
    // The curve leaves the area (1 + ln 3)/3 below it.
    let share = |name: &str| answer[name].as_f64().unwrap();
    let area = (1.0 + 3_f64.ln()) / 3.0;
    assert!(share("holds") <= area && area <= share("holds") + share("unknown"));
    assert!(!answer["boxes"].as_array().unwrap().is_empty());
}

#[test]
fn closed_pipes_do_not_change_the_status() {
    for (region, status) in [("*=0:1", 1), ("*=2:3", 0), ("*=1:0", 2)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command =
            program(&["verify", RETRY, "--prop", &at_most("0.1"), "--region", region]);
        command.stdout(writer.try_clone().unwrap()).stderr(writer);
        assert_eq!(command.status().unwrap().code(), Some(status));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    Run::of(program(&["info", RETRY]).stdout(full).output().unwrap())
        .assert_refused("standard output");
}
