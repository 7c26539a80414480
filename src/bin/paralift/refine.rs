//! The commands that refine a region: `verify`, `optimize` and `partition`.

use std::borrow::Cow;
use std::path::Path;
use std::time::Instant;

use paralift::{Direction, Label, Outcome, PlotOptions, Property, Session, Stop, Verdict};

use crate::args::{Axes, Optimize, Partition, Refinement, Verify};
use crate::job::{self, Input, Job, Result, keep};
use crate::json::Object;
use crate::report::{Report, Status, reason};
use crate::states::add_scheduler;
use crate::{decimal, progress};

/// What it takes to write or draw one range of a box, with some to spare.
const SECONDS_PER_RANGE: f64 = 5e-7;

pub fn verify(args: &Verify, job: &mut Job) -> Result<Report> {
    let Input { pmc, property, region } = job.input(&args.question)?;
    let mut options = args.refinement.options(job.common);
    options.certify = args.certificate.is_some();
    let session = keep(Session::verify(pmc, &property, &region, &options)?);
    let mut outcome = run(session, &args.refinement, 0.0, job)?;
    let leaves = match &args.certificate {
        Some(path) => certify(session, path, &mut outcome, job)?,
        None => None,
    };

    let (status, headline) = match outcome.verdict {
        Verdict::Holds if outcome.vacuous => {
            (Status::Done, "vacuously, as no point is well-defined")
        }
        Verdict::Holds => (Status::Done, "at every well-defined point of the region"),
        Verdict::Violated => (Status::Violated, "the property fails at the witness"),
        Verdict::Unknown => (Status::Unknown, reason(outcome.stop)),
    };
    let mut report = Report::new(status);
    report.line(format_args!("{}: {headline}", outcome.verdict));
    report.json.field("verdict", outcome.verdict.to_string());
    add_optimum(&mut report, "worst value", &outcome);
    add_scheduler(
        &mut report,
        (pmc, &property),
        outcome.witness.as_ref(),
        (&args.scheduling, job),
    )?;
    if let Some((path, leaves)) = args.certificate.as_ref().zip(leaves) {
        report.row("certificate", path.display());
        report.json.field("leaves", leaves);
    }
    add_effort(&mut report, &outcome, job);
    Ok(report)
}

/// Writes the certificate, and counts its leaves. If that is stopped, the verdict becomes unknown,
/// so that no script takes an older file for this run's.
fn certify(
    session: &Session,
    path: &Path,
    outcome: &mut Outcome,
    job: &mut Job,
) -> Result<Option<u64>> {
    let cause = match outcome.verdict {
        Verdict::Unknown => "there is no verdict".to_owned(),
        verdict => match session.write_certificate(path, &job.budget()) {
            Ok(summary) => return Ok(Some(summary.leaves)),
            Err(error) => {
                (outcome.verdict, outcome.stop) =
                    (Verdict::Unknown, job.stop_of(&error).ok_or(error)?);
                format!("the run was stopped after its verdict \"{verdict}\"")
            }
        },
    };
    job.remark(format!("{} was not written, as {cause}", path.display()));
    Ok(None)
}

pub fn optimize(args: &Optimize, job: &mut Job) -> Result<Report> {
    let Input { pmc, property, region } = job.input(&args.question)?;
    let options = args.refinement.options(job.common);
    let (direction, name) = match args.max {
        true => (Direction::Maximize, "maximum"),
        false => (Direction::Minimize, "minimum"),
    };
    let session = Session::optimize(pmc, &property, &region, direction, args.precision, &options)?;
    let outcome = run(keep(session), &args.refinement, 0.0, job)?;

    let success = match outcome.vacuous {
        true => format!("there is no {name}, as no point is well-defined"),
        false => format!("the {name} is enclosed"),
    };
    let mut report = begin(&outcome, &success, Object::default());
    add_optimum(&mut report, name, &outcome);
    add_scheduler(
        &mut report,
        (pmc, &property),
        outcome.witness.as_ref(),
        (&args.scheduling, job),
    )?;
    add_effort(&mut report, &outcome, job);
    Ok(report)
}

pub fn partition(args: &Partition, job: &mut Job) -> Result<Report> {
    let Input { pmc, property, region } = job.input(&args.question)?;
    let mut options = args.refinement.options(job.common);
    options.planes = args.planes;
    let session = keep(Session::partition(pmc, &property, &region, args.coverage, &options)?);
    let points =
        args.at.iter().map(|it| job::point(Some(it))).collect::<paralift::Result<Vec<_>>>()?;
    points.iter().try_for_each(|point| session.label_at(point).map(drop))?;
    let plot = plot_options(args, &property)?;
    if args.plot.is_some() {
        // A slip in the plot's options should show before the run.
        session.plot_svg(&plot)?;
    }
    let listings = usize::from(job.common.json) * if args.planes { 3 } else { 1 };
    let outputs = listings + usize::from(args.plot.is_some());
    let reserve = SECONDS_PER_RANGE * (outputs * (pmc.parameters().len() + 1)) as f64;
    let mut outcome = run(session, &args.refinement, reserve, job)?;
    let (grace, stopped) = (job.grace(), Instant::now());
    if let Some(path) = &args.plot
        && let Err(error) = grace.apply(|| session.write_plot_svg(path, &plot))
    {
        outcome.stop = job.stop_of(&error).ok_or(error)?;
        job.remark(format!("{} was not written: {}", path.display(), reason(outcome.stop)));
    }
    let (mut json, mut written) = (Object::default(), Ok(()));
    if job.common.json {
        let is_in_time = || {
            !grace.cancel.is_cancelled() && grace.time.is_none_or(|time| stopped.elapsed() < time)
        };
        let mut omitted = session.boxes().len() + session.undecided().len();
        let boxes =
            session.boxes().iter().map(Cow::Borrowed).chain(session.undecided().map(Cow::Owned));
        let boxes = boxes.take_while(|_| is_in_time()).inspect(|_| omitted -= 1);
        written = json.boxes(pmc.parameters(), boxes);
        if omitted > 0 && written.is_ok() {
            outcome.stop = job.interruption();
            json.field("omitted_boxes", omitted);
            job.remark(format!("{omitted} boxes are not listed: {}", reason(outcome.stop)));
        }
    }

    let mut report = begin(&outcome, "the coverage is reached", json);
    report.written = written;
    for (label, share) in [
        (Label::Holds, outcome.shares.holds),
        (Label::Violated, outcome.shares.violated),
        (Label::IllDefined, outcome.shares.ill_defined),
        (Label::Unknown, outcome.shares.unknown),
    ] {
        let count = match label {
            Label::Unknown => session.undecided().len(),
            _ => session.boxes().iter().filter(|labelled| labelled.label == label).count(),
        };
        let (name, noun) = (label.to_string(), if count == 1 { "box" } else { "boxes" });
        let percent = 100.0 * share;
        report.row(&name.replace('_', "-"), format_args!("{percent:7.3}% in {count} {noun}"));
        report.json.field(&name, share);
    }
    let labels =
        points.iter().map(|it| session.label_at(it)).collect::<paralift::Result<Vec<_>>>()?;
    for (point, label) in points.iter().zip(&labels) {
        report.row("at", format_args!("{point}: {}", label.to_string().replace('_', "-")));
    }
    if !labels.is_empty() {
        report.json.field("labels", Vec::from_iter(labels.iter().map(Label::to_string)));
    }
    add_effort(&mut report, &outcome, job);
    Ok(report)
}

fn plot_options(args: &Partition, property: &Property) -> Result<PlotOptions> {
    let mut options = PlotOptions::default();
    Axes { x: options.x, y: options.y } = args.plot_axes.clone().unwrap_or_default();
    options.slice = job::point(args.plot_at.as_deref())?;
    options.title = property.to_string();
    Ok(options)
}

fn run(session: &mut Session, limits: &Refinement, reserve: f64, job: &mut Job) -> Result<Outcome> {
    let mut budget = job.budget();
    (budget.regions, budget.memory) = (limits.max_regions, limits.max_memory);
    let outcome = progress::run(session, &budget, reserve)?;
    job.warn(outcome.warnings.iter().cloned())?;
    Ok(outcome)
}

/// Starts the report of a command that has no verdict but "unknown".
fn begin(outcome: &Outcome, success: &str, json: Object) -> Report {
    let is_done = outcome.stop == Stop::Done;
    let mut report = Report::new(if is_done { Status::Done } else { Status::Unknown });
    report.json = json;
    if is_done {
        report.line(format_args!("done: {success}"));
    } else {
        report.line(format_args!("unknown: {}", reason(outcome.stop)));
        report.json.field("verdict", "unknown");
    }
    report
}

fn add_optimum(report: &mut Report, name: &str, outcome: &Outcome) {
    if let Some(bounds) = outcome.bounds {
        report.row(name, decimal::interval(bounds));
    }
    if let Some(witness) = outcome.witness.as_ref().filter(|point| point.iter().len() > 0) {
        report.row("witness", witness);
    }
    report.json.bounds(outcome.bounds).witness(outcome.witness.as_ref());
}

fn add_effort(report: &mut Report, outcome: &Outcome, job: &Job) {
    report.obstacle(outcome.obstacle.as_ref());
    report.row("regions", format_args!("{} in {:.3} s", outcome.regions, job.seconds()));
    report.json.field("vacuous", outcome.vacuous).field("stop", outcome.stop.to_string());
    report.json.field("regions", outcome.regions);
    report.excluded(outcome.excluded.as_deref(), outcome.vacuous);
}
