//! Runs the C programs of this folder against the shared library, under AddressSanitizer and
//! UndefinedBehaviorSanitizer, or under valgrind if `PARALIFT_VALGRIND` is set. They print only on
//! failure, and the library never does. `PARALIFT_SEEDS=N` makes the random test N times as long.

use std::collections::BTreeSet;

use tempfile::TempDir;

use super::*;

/// Cargo puts the library beside this test.
fn library() -> PathBuf {
    std::env::current_exe().unwrap().with_file_name("libparalift.so")
}

fn uses_valgrind() -> bool {
    std::env::var_os("PARALIFT_VALGRIND").is_some()
}

/// A compiled program, in a folder of its own.
struct Host(TempDir);

impl Host {
    fn compile(source: &str) -> Self {
        Self::compile_with(source, !uses_valgrind())
    }

    fn compile_with(source: &str, sanitizers: bool) -> Self {
        let folder = TempDir::new().unwrap();
        std::fs::write(folder.path().join("table.h"), table::source()).unwrap();
        let mut command = compiler("c99");
        command.current_dir(&folder).args(["-D_GNU_SOURCE", "-I.", "-I"]);
        command.arg(in_checkout("cpp-tests")).arg(in_checkout("tests/ffi").join(source));
        if sanitizers {
            command.args(["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]);
        }
        succeed(command.arg(library()).args(["-pthread", "-lm", "-o", "host"]));
        Self(folder)
    }

    fn command(&self) -> Command {
        let mut command = Command::new(self.0.path().join("host"));
        command.current_dir(&self.0);
        command
    }

    fn checked_command(&self) -> Command {
        if !uses_valgrind() {
            return self.command();
        }
        let mut command = Command::new("valgrind");
        command.args(["-q", "--error-exitcode=1", "--leak-check=full", "--fair-sched=yes"]);
        command.args(["--show-leak-kinds=definite", "--errors-for-leak-kinds=definite", "./host"]);
        command.current_dir(&self.0);
        command
    }
}

fn succeed_in_silence(command: &mut Command) {
    let output = succeed(command);
    assert_eq!(String::from_utf8_lossy(&[output.stdout, output.stderr].concat()), "");
}

#[test]
fn the_library_exports_the_header_and_nothing_else() {
    let listing = succeed(Command::new("nm").args(["-D", "--defined-only"]).arg(library())).stdout;
    let listing = String::from_utf8(listing).unwrap();
    let exported: BTreeSet<_> = listing.lines().filter_map(|it| it.rsplit(' ').next()).collect();
    let declared = declarations::functions(&HEADER);
    assert_eq!(exported, declared.iter().map(|function| function.name.as_str()).collect());
}

#[test]
fn misuse_gets_a_status_and_a_message() {
    succeed_in_silence(&mut Host::compile("misuse.c").checked_command());
}

/// Valgrind's arithmetic ignores the setting, so it has no part here.
#[test]
fn the_hosts_floating_point_setting_changes_nothing_and_is_kept() {
    succeed_in_silence(&mut Host::compile("rounding.c").command());
}

/// Sanitizers need more address space than any cap allows. `PARALIFT_RUNGS=N` makes the ladder finer.
#[test]
fn no_cap_on_memory_ends_the_host() {
    let (host, rungs) = (Host::compile_with("ladder.c", false), std::env::var("PARALIFT_RUNGS"));
    let arguments = ["300", rungs.as_deref().unwrap_or("1.5")];
    succeed_in_silence(host.command().arg(in_checkout("tests/faults")).args(arguments));
}

#[test]
fn random_calls_keep_the_rules() {
    let host = Host::compile("random_calls.c");
    let seeds = std::env::var("PARALIFT_SEEDS").map_or(1, |count| count.parse().unwrap());
    for seed in 0..seeds {
        for threads in [1, 4] {
            let arguments = [seed, threads, 10_000].map(|it: u32| it.to_string());
            succeed_in_silence(host.checked_command().args(arguments));
        }
    }
}
