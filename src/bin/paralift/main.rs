//! The command line of paralift.

mod args;
mod commands;
mod decimal;
mod files;
mod job;
mod json;
mod progress;
mod refine;
mod report;
mod states;

use std::process::ExitCode;

use clap::Parser;
use paralift::Stop;

use args::{Cli, Command};
use job::Job;
use report::{Report, Status};

fn main() -> ExitCode {
    let command = Cli::parse().command;
    if let Err(cause) = files::keep_inputs(&command) {
        return report::fail(cause).into();
    }
    let mut job = Job::start(command.common());
    let mut report = match job.budget().apply(|| run(&command, &mut job)) {
        Ok(report) => report,
        Err(error) => match error.downcast_ref().and_then(|error| job.stop_of(error)) {
            Some(stop) => stopped(&command, stop),
            None => return report::fail(&error).into(),
        },
    };
    report.json.field("seconds", job.seconds()).field("warnings", job.warnings);
    report.print(job.common.json).into()
}

fn run(command: &Command, job: &mut Job) -> job::Result<Report> {
    match command {
        Command::Verify(args) => refine::verify(args, job),
        Command::Optimize(args) => refine::optimize(args, job),
        Command::Partition(args) => refine::partition(args, job),
        Command::Bounds(args) => commands::bounds(args, job),
        Command::Eval(args) => commands::eval(args, job),
        Command::Transform(args) => commands::transform(args, job),
        Command::Check(args) => commands::check(args, job),
        Command::Info(_) => commands::info(job),
    }
}

/// The answer of a command that was stopped before it had anything to show.
fn stopped(command: &Command, stop: Stop) -> Report {
    let mut report = Report::new(Status::Unknown);
    report.line(format_args!("unknown: {}", report::reason(stop)));
    report.json.field("verdict", "unknown").field("stop", stop.to_string());
    let anything = Some(paralift::Bounds { lower: 0.0, upper: f64::INFINITY });
    match command {
        Command::Verify(_) | Command::Optimize(_) => {
            report.json.field("vacuous", false).field("regions", 0).bounds(anything).witness(None);
        }
        Command::Partition(_) => {
            report.json.field("vacuous", false).field("regions", 0).field("holds", 0.0);
            report.json.field("violated", 0.0).field("ill_defined", 0.0).field("unknown", 1.0);
            report.json.field("boxes", Vec::<bool>::new());
        }
        Command::Bounds(_) => {
            report.json.field("vacuous", false).bounds(anything);
        }
        Command::Check(_) => {
            report.json.field("accepted", false);
        }
        _ => {}
    }
    report
}
