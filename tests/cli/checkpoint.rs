//! `--checkpoint`. The files in `tests/cli/v1` are of format 1, which every later paralift must go on from. Never
//! write them anew.

use std::path::Path;
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use super::*;

/// The probability `p (1 - p) q (1 - q)` is largest at 1/16. Without the second-order bound, that takes many boxes.
const HILLS: [&str; 5] =
    ["tests/cli/v1/hills.pm", "--region=*=0.1:0.8", "--plain", "--json", "--prop"];

fn hills(command: &str, bound: &str, file: &str, more: &[&str]) -> Command {
    let property = format!("P{bound} [F s=4]");
    program(&[&[command][..], &HILLS, &[&property, "--checkpoint", file], more].concat())
}

fn finish(mut command: Command) -> Run {
    Run::of(command.output().unwrap())
}

fn start(mut command: Command) -> Child {
    command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
fn a_run_goes_on_from_a_limit() {
    let folder = Folder::new();
    for (command, bound, more) in [
        ("verify", "<=0.063", "--threads=1"),
        ("optimize", "=?", "--max --precision=0.01"),
        ("partition", "<=0.04", "--coverage=0.95"),
    ] {
        let (file, more) = (&folder.path(command), Vec::from_iter(more.split(' ')));
        let whole = finish(hills(command, bound, &folder.path("whole"), &more)).json(0);
        std::fs::remove_file(folder.path("whole")).unwrap();
        for regions in [30, 60] {
            let limited = [&more[..], &["--max-regions=30"]].concat();
            assert_eq!(finish(hills(command, bound, file, &limited)).json(3)["regions"], regions);
        }
        let resumed = finish(hills(command, bound, file, &more)).json(0);
        let [whole, resumed] = [whole, resumed].map(|it| it["regions"].as_u64().unwrap());
        assert!(resumed * 10 <= whole * 11, "{resumed} for {whole}");
    }
}

#[test]
fn ctrl_c_and_sigterm_save_the_work() {
    let folder = Folder::new();
    let (file, mut before) = (&folder.path("work"), 0);
    for signal in ["INT", "TERM"] {
        let every = ["--checkpoint-every=0.05", "--max-memory=1G"];
        let (old, child) =
            (std::fs::read(file).ok(), start(hills("verify", "<=1/16", file, &every)));
        while std::fs::read(file).ok() == old {
            std::thread::sleep(Duration::from_millis(5));
        }
        let kill = format!("kill -{signal} {}", child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        let answer = Run::of(child.wait_with_output().unwrap()).json(3);
        let saved = finish(hills("verify", "<=1/16", file, &["--max-regions=0"])).json(3);
        assert!(answer["stop"] == "cancelled" && saved["regions"] == answer["regions"], "{answer}");
        assert!(std::mem::replace(&mut before, saved["regions"].as_u64().unwrap()) < before);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_run_that_has_used_up_its_memory_saves_the_work() {
    let folder = Folder::new();
    let ask = |more| hills("verify", "<=1/16", &folder.path("work"), &["--threads=1", more]);
    let (inner, mut shell) = (ask("--checkpoint-every=1000"), Command::new("sh"));
    shell.args(["-c", r#"ulimit -v 120000 && exec "$@""#, "sh"]).arg(inner.get_program());
    shell.args(inner.get_args()).current_dir(env!("CARGO_MANIFEST_DIR"));
    let stopped = finish(shell).json(3);
    assert!(stopped["stop"] == "memory" && stopped["regions"].as_u64() > Some(10_000), "{stopped}");
    assert_eq!(finish(ask("--max-regions=0")).json(3)["regions"], stopped["regions"]);
}

/// A map shows a box that is lost or doubled, which a verdict would not.
#[test]
fn a_killed_run_leaves_no_file_or_a_whole_one() {
    let folder = Folder::new();
    let (file, more) =
        (&folder.path("work"), ["--coverage=0.99", "--checkpoint-every=0", "--threads=1"]);
    let map = || hills("partition", "<=0.04", file, &more);
    let started = Instant::now();
    let whole = finish(map()).json(0);
    let (time, mut saved) = (started.elapsed(), 0);
    for moment in 0..50_u32 {
        std::fs::remove_file(file).unwrap();
        let mut child = map().stdout(Stdio::null()).spawn().unwrap();
        // Multiples of the golden ratio are spread evenly.
        std::thread::sleep(time.mul_f64((f64::from(moment) * 0.618_034).fract()));
        child.kill().and_then(|()| child.wait()).unwrap();
        saved += u32::from(Path::new(file).exists());
        let resumed = finish(map()).json(0);
        for field in ["holds", "violated", "unknown", "regions", "boxes"] {
            assert!(resumed[field] == whole[field], "{field} after moment {moment}");
        }
    }
    assert!(saved > 0);
}

#[test]
fn a_file_that_does_not_fit_is_named_and_stays() {
    let folder = Folder::new();
    let file = &folder.path("work");
    finish(hills("verify", "<=0.063", file, &["--max-regions=30"])).json(3);
    let bytes = std::fs::read(file).unwrap();
    let flipped = [&bytes[..99], &[!bytes[99]], &bytes[100..]].concat();
    for (content, bound, cause) in [
        (&bytes[..], "<=0.064", "of another question"),
        (&bytes[..bytes.len() / 2], "<=0.063", "damaged"),
        (&flipped, "<=0.063", "damaged"),
        (&[], "<=0.063", "they end too soon"),
        (b"my thesis", "<=0.063", "no serialized checkpoint"),
    ] {
        std::fs::write(file, content).unwrap();
        let run = finish(hills("verify", bound, file, &[]));
        [file, cause].into_iter().for_each(|told| run.assert_refused(told));
        assert_eq!(std::fs::read(file).unwrap(), content);
    }
    finish(hills("verify", "<=1", "-", &[])).assert_refused("standard output");
    finish(hills("verify", "<=1", "/dev/null", &[])).assert_refused("no regular file");
    finish(hills("verify", "<=1", HILLS[0], &[])).assert_refused("would overwrite the model");
    let new = &folder.path("new");
    let name = Path::new(new).parent().and_then(Path::file_name).unwrap().to_str().unwrap();
    for same in [new.clone(), folder.path("./new"), folder.path(&format!("../{name}/new"))] {
        finish(hills("verify", "<=1", new, &["--certificate", &same]))
            .assert_refused("cannot both write");
    }
    assert_eq!(folder.file_count(), 1);
}

/// Each line has the file, the regions that it has estimated, the true share that holds or the true optimum, and the
/// command.
#[test]
fn files_of_format_1_go_on() {
    let folder = Folder::new();
    for line in include_str!("v1/questions.tsv").lines() {
        let [name, regions, field, value, command @ ..] = &line.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{line}")
        };
        std::fs::copy(format!("{ROOT}/tests/cli/v1/{name}"), folder.path(name)).unwrap();
        let file = folder.path(name);
        let command = [command, &["--json", "--checkpoint", &file]].concat();
        let stored = run(&[&command[..], &["--max-regions=0"]].concat()).json(3);
        assert_eq!(stored["regions"].to_string(), *regions, "{name}");
        let (answer, value) = (run(&command).json(0), value.parse::<f64>().unwrap());
        let [low, high] = match *field {
            "holds" => [&answer["holds"], &answer["unknown"]].map(|it| it.as_f64().unwrap()),
            _ => [&answer["lower"], &answer["upper"]].map(|it| it.as_f64().unwrap()),
        };
        let high = if *field == "holds" { low + high } else { high };
        assert!(low <= value && value <= high, "{name}: {low}, {high}");
    }
}
