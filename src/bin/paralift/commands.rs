//! The commands that split no region.

use paralift::{BigStep, Budget, Pmc, TransformOptions, Transformation};
use serde_json::{Value as Json, json};

use crate::answers::Asked;
use crate::args::{Bounds, Transform};
use crate::decimal;
use crate::job::{self, Job, Result, keep, with_flag};
use crate::properties::Wanted;
use crate::report::{Report, Status};

pub fn bounds(args: &Bounds, job: &mut Job) -> Result<()> {
    let (region, options) = (&job::region(&args.question)?, args.method.options(job.common));
    job.answer_each(Wanted::from(&args.question.property), |Asked { pmc, property, .. }, job| {
        let bounds = paralift::bounds(pmc, property, region, &options, &job.budget())?;
        let excluded = job.review(pmc, property, region)?;
        let mut report = Report::new(Status::Done);
        match bounds {
            Some(bounds) => report.line(decimal::interval(bounds)),
            None => report.line("no point of the region is well-defined"),
        }
        report.json.bounds(bounds).field("vacuous", bounds.is_none());
        report.excluded(excluded.as_deref(), bounds.is_none());
        Ok(report)
    })
}

pub fn transform(args: &Transform, job: &mut Job) -> Result<Report> {
    let (pmc, property) = Wanted::from(&args.property).list(job)?.load_one(job)?;
    job.warn_of(pmc)?;
    let Budget { time, cancel, .. } = job.budget();
    let mut options = TransformOptions::default();
    (options.big_step, options.timeout, options.cancel) = (args.method.big_step(), time, cancel);
    let transformation = match (args.method.plain, options.big_step) {
        _ if args.merge => Transformation::Merge,
        (false, _) => Transformation::Reduce,
        (true, BigStep::On) => Transformation::BigStep,
        (true, _) => Transformation::Slice,
    };
    let result = keep(paralift::transform(pmc, &property, transformation, &options)?);
    job.warn(result.pmc().warnings()[pmc.warnings().len()..].iter().cloned())?;
    job.warn(lost_constraints_warning(&result.lost_constraints()))?;
    result.pmc().write_drn(&args.out)?;

    let counts = result.statistics();
    let change = |before, after| format!("{before} -> {after}");
    let mut report = Report::new(Status::Done);
    report.line(format_args!("wrote {}", args.out.display()));
    let has_label = |label| result.pmc().labels().any(|(name, _)| name == label);
    if has_label("paralift_stay") {
        report.line("DRN has no variables: there, the target is \"paralift_target\", and the other condition \"paralift_stay\"");
    } else if has_label("paralift_target") {
        report.line("DRN has no variables: there, the condition is \"paralift_target\", as in [F \"paralift_target\"]");
    }
    report.row("states", change(counts.states_before, counts.states_after));
    report.row("transitions", change(counts.transitions_before, counts.transitions_after));
    report.row("shortcuts", counts.shortcuts);
    report.row("groupings", counts.groupings);
    if args.merge {
        let merged = result.merged_parameters();
        merged
            .iter()
            .for_each(|it| report.row("merged", format_args!("{} = {}", it.name, it.definition)));
        if merged.is_empty() {
            report.row("merged", "nothing, as no parameters occur only together");
        }
        report.json.field(
            "merged",
            serde_json::Value::from_iter(merged.iter().map(|it| (&*it.name, &*it.definition))),
        );
    }
    add_size(&mut report, result.pmc());
    report.json.field("states_before", counts.states_before);
    report.json.field("transitions_before", counts.transitions_before);
    report.json.field("shortcuts", counts.shortcuts).field("groupings", counts.groupings);
    Ok(report)
}

pub fn info(job: &mut Job) -> Result<Report> {
    let pmc = job.load(job.load_options()).map_err(with_flag)?;
    job.warn_of(pmc)?;
    let labels: Vec<&str> = pmc.labels().map(|(name, _)| name).collect();
    let rewards: Vec<&str> = pmc.rewards().map(|(name, _)| name).collect();
    let properties: Vec<&str> = pmc.property_names().collect();
    let variables: Vec<_> = pmc.variables().zip(pmc.variable_ranges()).collect();
    let variables = variables.into_iter();
    let range_text = |((name, values), (lower, upper)): ((&str, &[String]), _)| match values {
        [] => format!("{name} [{lower}..{upper}]"),
        _ => format!("{name} {{{}}}", values.join(", ")),
    };
    let quoted = |names: &[&str]| list(names.iter().map(|name| format!("{name:?}")).collect());
    let mut report = Report::new(Status::Done);
    report.line(job.common.model.display());
    let kinds = [
        ("ctmc", pmc.is_continuous_time()),
        ("mdp", pmc.has_choices()),
        ("idtmc", pmc.has_intervals()),
    ];
    let (kind, initial) =
        (kinds.iter().find(|it| it.1).map_or("dtmc", |it| it.0), pmc.initial_states().count());
    report.row("type", kind);
    report.json.field("type", kind).field("initial_states", initial);
    report.row("states", pmc.state_count());
    if initial > 1 {
        report.row("initial", initial);
    }
    if pmc.has_choices() {
        report.row("choices", pmc.choice_count());
    }
    report.row("transitions", pmc.transition_count());
    report.row("deadlocks", pmc.deadlocks().len());
    report.row("parameters", list(pmc.parameters().to_vec()));
    report.row("variables", list(variables.clone().map(range_text).collect()));
    report.row("labels", quoted(&labels));
    report.row("rewards", quoted(&rewards));
    report.row("properties", quoted(&properties));
    add_size(&mut report, pmc);
    report.json.field("labels", labels).field("rewards", rewards).field("properties", properties);
    let variables = variables.map(|((name, values), (lower, upper))| json!({"name": name, "lower": lower, "upper": upper, "values": values}));
    report
        .json
        .field("variables", variables.collect::<Json>())
        .field("deadlocks", pmc.deadlocks().len());
    Ok(report)
}

fn add_size(report: &mut Report, pmc: &Pmc) {
    report.json.field("states", pmc.state_count()).field("transitions", pmc.transition_count());
    report.json.field("choices", pmc.choice_count()).field("parameters", pmc.parameters());
}

fn list(names: Vec<String>) -> String {
    if names.is_empty() { "none".to_owned() } else { names.join(", ") }
}

fn lost_constraints_warning(lost: &[String]) -> Option<String> {
    let first = lost.first()?;
    let more = if lost.len() > 1 { format!(" (and {} more)", lost.len() - 1) } else { "".into() };
    Some(format!(
        "the file may have more well-defined points than the model, \
         as it cannot carry this constraint: {first}{more}"
    ))
}
