//! The commands that refine a region: `verify`, `optimize` and `partition`.

use std::borrow::Cow;
use std::time::Instant;

use paralift::{Direction, Label, Outcome, Point, Region, Session, Stop, Verdict};

use crate::answers::Asked;
use crate::args::{Optimize, Partition, Refinement, Verify};
use crate::certificates::{certify, unless_stopped};
use crate::job::{self, Job, Result};
use crate::json::Object;
use crate::properties::Wanted;
use crate::report::{Report, Status, reason};
use crate::states::add_scheduler;
use crate::{decimal, progress};

/// What it takes to write or draw one range of a box, with some to spare.
const SECONDS_PER_RANGE: f64 = 5e-7;

pub fn verify(args: &Verify, job: &mut Job) -> Result<()> {
    let region = &job::region(&args.question)?;
    job.answer_each(Wanted::from(&args.question.property), |asked, job| {
        verify_one(args, asked, region, job)
    })
}

fn verify_one(args: &Verify, asked: &Asked, region: &Region, job: &mut Job) -> Result<Report> {
    let (Asked { pmc, property, .. }, options) = (asked, &args.refinement.options(job.common));
    let session = &mut *asked.hold(Session::verify(pmc, property, region, options)?);
    let outcome = run(session, &args.refinement, 0.0, job)?;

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
    let violated = outcome.violated_conjunct.map(|at| &property.conjuncts()[at]);
    if property.conjuncts().len() > 1 {
        violated.iter().for_each(|bound| report.row("fails", bound));
        report.json.field("violated_conjunct", outcome.violated_conjunct);
    }
    add_optimum(&mut report, "worst value", &outcome);
    let scheduled = (*pmc, violated.unwrap_or(property));
    add_scheduler(&mut report, scheduled, outcome.witness.as_ref(), (&args.scheduling, job))?;
    let answer = format!("the verdict is \"{}\"", outcome.verdict);
    let answer = (outcome.verdict != Verdict::Unknown).then_some(answer);
    certify(&mut report, (session, answer), (&args.certifying, &args.refinement), job);
    add_effort(&mut report, &outcome, job);
    Ok(report)
}

pub fn optimize(args: &Optimize, job: &mut Job) -> Result<()> {
    let region = &job::region(&args.question)?;
    let wanted = Wanted { subject_to: &args.subject_to, ..Wanted::from(&args.question.property) };
    job.answer_each(wanted, |asked, job| optimize_one(args, asked, region, job))
}

fn optimize_one(args: &Optimize, asked: &Asked, region: &Region, job: &mut Job) -> Result<Report> {
    let (Asked { pmc, property, requirement, .. }, options) =
        (asked, &args.refinement.options(job.common));
    let (direction, name) = match args.max {
        true => (Direction::Maximize, "maximum"),
        false => (Direction::Minimize, "minimum"),
    };
    let session = match requirement {
        Some(bound) => Session::optimize_subject_to(
            pmc,
            property,
            bound,
            region,
            direction,
            args.precision,
            options,
        ),
        None => Session::optimize(pmc, property, region, direction, args.precision, options),
    };
    let session = &mut *asked.hold(session?);
    let outcome = run(session, &args.refinement, 0.0, job)?;

    let success = match outcome.vacuous {
        true => format!("there is no {name}, as no point is well-defined"),
        false => format!("the {name} is enclosed"),
    };
    let mut report = begin(&outcome, &success, Object::default());
    if outcome.infeasible {
        report = Report::new(Status::Violated);
        report.line("infeasible: no well-defined point of the region meets every bound");
    }
    if requirement.is_some() {
        report.json.field("infeasible", outcome.infeasible);
    }
    add_optimum(&mut report, name, &outcome);
    add_scheduler(&mut report, (pmc, property), outcome.witness.as_ref(), (&args.scheduling, job))?;
    let answer = match outcome.bounds {
        Some(bounds) => format!("the {name} is in {}", decimal::interval(bounds)),
        None => format!("there is no {name}"),
    };
    certify(
        &mut report,
        (session, unless_stopped(&outcome, answer)),
        (&args.certifying, &args.refinement),
        job,
    );
    add_effort(&mut report, &outcome, job);
    Ok(report)
}

pub fn partition(args: &Partition, job: &mut Job) -> Result<()> {
    let region = &job::scaled_region(&args.question, &args.picture)?;
    let points =
        &args.at.iter().map(|it| job::point(Some(it))).collect::<paralift::Result<Vec<_>>>()?;
    job.answer_each(Wanted::from(&args.question.property), |asked, job| {
        partition_one(args, asked, (region, points), job)
    })
}

fn partition_one(
    args: &Partition,
    asked: &Asked,
    (region, points): (&Region, &[Point]),
    job: &mut Job,
) -> Result<Report> {
    let (Asked { pmc, property, .. }, mut options) = (asked, args.refinement.options(job.common));
    options.planes = args.planes;
    let session =
        &mut *asked.hold(Session::partition(pmc, property, region, args.coverage, &options)?);
    points.iter().try_for_each(|point| session.label_at(point).map(drop))?;
    let plot = job::plot_options(&args.picture, asked.name)?;
    if args.picture.plot.is_some() {
        // A slip in the plot's options should show before the run.
        session.plot(&plot)?;
    }
    let listings = usize::from(job.common.json) * if args.planes { 3 } else { 1 };
    let outputs = listings + usize::from(args.picture.plot.is_some());
    let reserve = SECONDS_PER_RANGE * (outputs * (pmc.parameters().len() + 1)) as f64;
    let mut outcome = run(session, &args.refinement, reserve, job)?;
    let (grace, stopped) = (job.grace(), Instant::now());
    let labels = match grace.apply(|| points.iter().map(|it| session.label_at(it)).collect()) {
        Ok(labels) => labels,
        Err::<_, paralift::Error>(error) => {
            outcome.stop = job.stop_of(&error).ok_or(error)?;
            job.remark(format!("the points are not labelled: {}", reason(outcome.stop)));
            vec![Label::Unknown; points.len()]
        }
    };
    if let Some(path) = &args.picture.plot
        && let Err(error) = grace.apply(|| session.plot(&plot)?.write(path))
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
    add_shares(&mut report, session, &outcome);
    for (point, label) in points.iter().zip(&labels) {
        report.row("at", format_args!("{point}: {}", label.to_string().replace('_', "-")));
    }
    if !labels.is_empty() {
        report.json.field("labels", Vec::from_iter(labels.iter().map(Label::to_string)));
    }
    let answer =
        format!("{} of the region is labelled", decimal::percent(1.0 - outcome.shares.unknown, 3));
    certify(
        &mut report,
        (session, unless_stopped(&outcome, answer)),
        (&args.certifying, &args.refinement),
        job,
    );
    add_effort(&mut report, &outcome, job);
    Ok(report)
}

fn add_shares(report: &mut Report, session: &Session, outcome: &Outcome) {
    let Outcome { shares, holds_at, violated_at, .. } = outcome;
    for (label, share, example) in [
        (Label::Holds, shares.holds, holds_at),
        (Label::Violated, shares.violated, violated_at),
        (Label::IllDefined, shares.ill_defined, &None),
        (Label::Unknown, shares.unknown, &None),
    ] {
        let count = match label {
            Label::Unknown => session.undecided().len(),
            _ => session.boxes().iter().filter(|labelled| labelled.label == label).count(),
        };
        let (name, noun) = (label.to_string(), if count == 1 { "box" } else { "boxes" });
        let percent = decimal::percent(share, 3);
        let text = match example {
            Some(point) => format!("in no box so far, but at {point}"),
            None if count == 0 && share > 0.0 => format!("{percent:>8} in parts of boxes"),
            None => format!("{percent:>8} in {count} {noun}"),
        };
        report.row(&name.replace('_', "-"), text);
        report.json.field(&name, share);
    }
    report.json.point("holds_at", holds_at.as_ref()).point("violated_at", violated_at.as_ref());
}

fn run(session: &mut Session, limits: &Refinement, reserve: f64, job: &mut Job) -> Result<Outcome> {
    if let Some(path) = &limits.checkpoint {
        job.budget().apply(|| session.set_checkpoint(path, limits.checkpoint_every))?;
    }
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
        decimal::point(witness).into_iter().for_each(|near| report.row("that is", near));
    }
    report.json.bounds(outcome.bounds).point("witness", outcome.witness.as_ref());
}

fn add_effort(report: &mut Report, outcome: &Outcome, job: &Job) {
    report.obstacle(outcome.obstacle.as_ref());
    report.row("regions", format_args!("{} in {:.3} s", outcome.regions, job.seconds()));
    report.json.field("vacuous", outcome.vacuous).field("stop", outcome.stop.to_string());
    report.json.field("regions", outcome.regions);
    report.excluded(outcome.excluded.as_deref(), outcome.vacuous);
}
