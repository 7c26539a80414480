//! The command line of paralift.

mod answers;
mod args;
mod certificates;
mod commands;
mod decimal;
mod files;
mod help;
mod job;
mod json;
mod parsers;
mod progress;
mod properties;
mod refine;
mod report;
mod states;
mod values;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use clap_complete::Shell;

use args::{Cli, Command, Task};
use job::Job;
use report::{Report, Status};

fn main() -> ExitCode {
    match Cli::parse().task {
        Task::OnModel(command) => answer(&command).into(),
        Task::Completions { shell } => completions(shell).into(),
    }
}

fn answer(command: &Command) -> Status {
    if let Err(cause) = files::refuse_clashes(command) {
        return report::fail(cause);
    }
    let mut job = Job::start(command);
    let shows_writing = !files::takes_standard_output(command);
    if let Err(error) = job.budget().apply(|| progress::show(shows_writing, || run(&mut job))) {
        job.answer(Err(error), None);
    }
    job.status
}

fn completions(shell: Shell) -> Status {
    let (mut script, mut report) = (Vec::new(), Report::new(Status::Done));
    clap_complete::generate(shell, &mut Cli::command(), "paralift", &mut script);
    report.text = String::from_utf8_lossy(&script).into_owned();
    report.print(false)
}

/// An error is one that leaves every question without an answer.
fn run(job: &mut Job) -> job::Result<()> {
    match job.command {
        Command::Verify(args) => refine::verify(args, job),
        Command::Optimize(args) => refine::optimize(args, job),
        Command::Partition(args) => refine::partition(args, job),
        Command::Bounds(args) => commands::bounds(args, job),
        Command::Eval(args) => values::eval(args, job),
        Command::Sweep(args) => values::sweep(args, job),
        Command::Function(args) => values::function(args, job),
        Command::Transform(args) => {
            commands::transform(args, job).map(|it| job.answer(Ok(it), None))
        }
        Command::Check(args) => certificates::check(args, job).map(|it| job.answer(Ok(it), None)),
        Command::Info(_) => commands::info(job).map(|it| job.answer(Ok(it), None)),
    }
}
