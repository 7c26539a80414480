//! The command line, run as a process. Expected values come from the formulas in the comments of
//! the example models: `retry.pm` fails with probability (1-pq)^3.

#![cfg(feature = "cli")]

mod certificate;
#[cfg(unix)]
mod checkpoint;
mod contract;
#[cfg(unix)]
mod docs;
mod errors;
mod faults;
mod plot;
#[cfg(unix)]
mod process;
mod several;
#[cfg(unix)]
mod shell;
mod values;

use std::process::Command;

use paralift::Rational;
use serde_json::Value;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const PROGRAM: &str = env!("CARGO_BIN_EXE_paralift");
const RETRY: &str = "examples/retry.pm";
const FAILURE: &str = r#"P=? [F "failed"]"#;

/// What a run left behind.
#[derive(Debug)]
struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Run {
    fn of(output: std::process::Output) -> Self {
        Self {
            status: output.status.code().expect("no signal ends the program"),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// The one object on the one line of a run that ended with `status`.
    #[track_caller]
    fn json(&self, status: i32) -> Value {
        assert_eq!((self.status, self.stdout.lines().count()), (status, 1), "{self:?}");
        let answer: Value = serde_json::from_str(&self.stdout).unwrap();
        assert!(answer["seconds"].is_number() && answer["warnings"].is_array(), "{answer}");
        answer
    }

    #[track_caller]
    fn assert_refused(&self, cause: &str) {
        assert!(self.status == 2 && self.stdout.is_empty(), "{self:?}");
        assert!(self.stderr.starts_with("error: ") && self.stderr.contains(cause), "{self:?}");
    }
}

fn program(arguments: &[&str]) -> Command {
    let mut command = Command::new(PROGRAM);
    command.current_dir(ROOT).args(arguments);
    command
}

fn run(arguments: &[&str]) -> Run {
    Run::of(program(arguments).output().unwrap())
}

/// Asks a question about `retry.pm`, for an answer in JSON.
fn ask(command: &str, property: &str, region: &str, more: &[&str]) -> Run {
    run(&[&[command, RETRY, "--prop", property, "--region", region, "--json"], more].concat())
}

fn at_most(threshold: &str) -> String {
    FAILURE.replace("=?", &format!("<={threshold}"))
}

/// A JSON number or string, read as the exact number that its text spells.
fn exact(value: &Value) -> Rational {
    number(&value.as_str().map_or_else(|| value.to_string(), str::to_owned))
}

fn number(text: &str) -> Rational {
    text.parse().unwrap()
}

fn failure(p: &Rational, q: &Rational) -> Rational {
    let loss = Rational::from(1) - p * q;
    &(&loss * &loss) * &loss
}

/// A folder for the files of one test.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    fn write(&self, name: &str, content: &str) -> String {
        std::fs::write(self.path(name), content).unwrap();
        self.path(name)
    }

    fn file_count(&self) -> usize {
        std::fs::read_dir(self.0.path()).unwrap().count()
    }
}
