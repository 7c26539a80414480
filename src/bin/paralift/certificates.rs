//! Writing a certificate after a run, and the command `check`.

use paralift::{CertificateCheck, Direction, Label, Outcome, Pmc, Session, Stop, Verdict};

use crate::args::{Certifying, Check, Refinement};
use crate::decimal;
use crate::job::{self, Job, Result};
use crate::properties::Wanted;
use crate::report::{Report, Status, fail, reason};

/// What is found of an optimum or a map has a certificate too, if the limits leave room to write one.
pub fn unless_stopped(outcome: &Outcome, answer: String) -> Option<String> {
    matches!(outcome.stop, Stop::Done | Stop::Regions | Stop::Exhausted).then_some(answer)
}

/// Writes the certificate, if one is wanted and there is an answer. A failure leaves the report as it is, but for
/// its status, so that no script takes an older file for this run's.
pub fn certify(
    report: &mut Report,
    (session, answer): (&Session, Option<String>),
    (args, limits): (&Certifying, &Refinement),
    job: &mut Job,
) {
    let Some(path) = &args.certificate else { return };
    let Some(answer) = answer else {
        return job.remark(format!("{} was not written, as there is no verdict", path.display()));
    };
    let mut budget = job.budget();
    (budget.memory, budget.certificate_size) =
        (limits.max_memory, args.max_certificate_size.map(|it| it as u64));
    match session.write_certificate(path, &budget) {
        Ok(summary) => {
            report.row("certificate", path.display());
            report.json.field("leaves", summary.leaves);
        }
        Err(error) => {
            let cause = job
                .stop_of(&error)
                .map_or_else(|| error.to_string(), |stop| reason(stop).to_owned());
            let message = format!("{answer}, but {} was not written: {cause}", path.display());
            report.status = fail(&message);
            report.json.field("error", message);
        }
    }
}

pub fn check(args: &Check, job: &mut Job) -> Result<Report> {
    let region = &job::region(&args.question)?;
    let mut listed = Wanted::from(&args.question.property).list(job)?;
    let mut check = |states_beyond: Option<usize>| -> Result<_> {
        listed.options.states_beyond = states_beyond.unwrap_or(listed.options.states_beyond);
        let ((pmc, property), mut budget) = (listed.load_one(job)?, job.budget());
        budget.memory = args.max_memory;
        let outcome =
            paralift::check_certificate(pmc, &property, region, &args.certificate, &budget);
        Ok((pmc, property, outcome))
    };
    let (mut pmc, mut property, mut outcome) = check(None)?;
    // It may be for the whole model, of which less was explored here.
    let mut advice =
        "a certificate fits only the model, the bound and the region that it was made for";
    if let Ok(CertificateCheck::Rejected { states: Some(states), .. }) = outcome
        && states > pmc.state_count()
    {
        if job.common.model.is_file() && args.certificate.is_file() {
            (pmc, property, outcome) = check(Some(states))?;
        } else {
            advice = "more states can be loaded if the model and the certificate are files, and no pipes";
        }
    }
    job.warn_of(pmc)?;
    let mut report = Report::new(Status::Done);
    match accepted(&mut report, (pmc, job.common.json), outcome?) {
        Ok(leaves) => {
            report.row("leaves", leaves);
            report.json.field("accepted", true).field("leaves", leaves);
            report.excluded(job.review(pmc, &property, region)?.as_deref(), false);
        }
        Err(reason) => {
            report.status = Status::Violated;
            report.line(format_args!("rejected: {reason}"));
            report.row("note", advice);
            report.json.field("accepted", false).field("reason", reason);
        }
    }
    Ok(report)
}

/// Tells what is proved, and returns the leaves; or else the reason for the rejection.
fn accepted(
    report: &mut Report,
    (pmc, is_json): (&Pmc, bool),
    outcome: CertificateCheck,
) -> std::result::Result<u64, String> {
    let headline = |report: &mut Report, kind: &str, claim: &str| {
        report.line(format_args!("accepted: the certificate proves {claim}"));
        report.json.field("proves", kind);
    };
    match outcome {
        CertificateCheck::Accepted { verdict, leaves, .. } => {
            let claim = if verdict == Verdict::Holds { "holds" } else { "is violated" };
            headline(report, "verdict", &format!("that the property {claim}"));
            report.json.field("verdict", verdict.to_string());
            Ok(leaves)
        }
        CertificateCheck::Optimum { direction, bounds, witness, leaves, .. } => {
            let name = if direction == Direction::Maximize { "maximum" } else { "minimum" };
            let claim = bounds.map_or("that no point is well-defined".to_owned(), |_| {
                format!("bounds on the {name}")
            });
            headline(report, name, &claim);
            bounds.into_iter().for_each(|bounds| report.row(name, decimal::interval(bounds)));
            witness
                .iter()
                .filter(|point| point.iter().len() > 0)
                .for_each(|point| report.row("witness", point));
            report.json.bounds(bounds).point("witness", witness.as_ref());
            Ok(leaves)
        }
        CertificateCheck::Partition { boxes, shares, leaves, .. } => {
            headline(report, "partition", &format!("the labels of {} boxes", boxes.len()));
            let labels = [Label::Holds, Label::Violated, Label::IllDefined, Label::Unknown];
            for (label, share) in labels.iter().zip([
                shares.holds,
                shares.violated,
                shares.ill_defined,
                shares.unknown,
            ]) {
                report.row(
                    &label.to_string().replace('_', "-"),
                    format_args!("{:>8}", decimal::percent(share, 3)),
                );
                report.json.field(&label.to_string(), share);
            }
            if is_json {
                report.written = report.json.boxes(pmc.parameters(), boxes.iter());
            }
            Ok(leaves)
        }
        CertificateCheck::Rejected { reason, .. } => Err(reason),
        other => Err(format!("{other:?}")),
    }
}
