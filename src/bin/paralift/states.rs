//! What a report says state by state: values, and the decisions of a scheduler.

use std::time::Duration;

use paralift::{Decision, Evaluation, Pmc, Point, Property, Result, StateId, Value};
use serde_json::{Value as Json, json};

use crate::args::Scheduling;
use crate::decimal;
use crate::job::Job;
use crate::json::Object;
use crate::report::Report;

/// A scheduler that no file is for may take so many seconds, and twice the time of the answer.
const PATIENCE: f64 = 5.0;

/// The text lists no more decisions.
const SHOWN: usize = 8;

pub fn value_text(value: &Evaluation) -> String {
    value.exact.as_ref().map_or_else(|| decimal::interval(value.bounds), Value::to_string)
}

fn variables(pmc: &Pmc, state: StateId) -> Result<impl Iterator<Item = (&str, Json)>> {
    Ok(pmc.variables().zip(pmc.valuation(state)?).map(|((name, names), number)| {
        let named = names
            .get(number as usize)
            .map(|name| name.parse().map_or_else(|_| json!(name), Json::Bool));
        (name, named.unwrap_or(number.into()))
    }))
}

fn describe(pmc: &Pmc, state: StateId) -> Result<String> {
    let pairs = variables(pmc, state)?
        .map(|(name, it)| format!("{name}={}", it.to_string().trim_matches('"')));
    Ok(format!("({})", pairs.collect::<Vec<_>>().join(", ")))
}

pub fn list_values(
    report: &mut Report,
    pmc: &Pmc,
    values: &[Evaluation],
    as_json: bool,
) -> Result<()> {
    let mut rows = Vec::new();
    for (state, value) in (0..).map(StateId).zip(values) {
        if !as_json {
            report.row(
                &format!("state {state}"),
                format_args!("{} {}", describe(pmc, state)?, value_text(value)),
            );
            continue;
        }
        let mut row = Object::default();
        row.field("variables", variables(pmc, state)?.collect::<Json>())
            .field("exact", value.exact.as_ref().map(Value::to_string));
        if value.exact.is_none() {
            row.number("value", value.to_f64()).bounds(Some(value.bounds));
        }
        rows.push(row.finish());
    }
    report.json.list("states", &rows);
    Ok(())
}

/// Adds the scheduler at `point`, if the model has any. The answer stands even if that cannot be found.
pub fn add_scheduler(
    report: &mut Report,
    (pmc, property): (&Pmc, &Property),
    point: Option<&Point>,
    (args, job): (&Scheduling, &mut Job),
) -> Result<()> {
    if !pmc.has_choices() && !pmc.has_intervals() && args.scheduler.is_none() {
        return Ok(());
    }
    let mut budget = job.budget();
    if args.scheduler.is_none() {
        let patience = Duration::from_secs_f64(PATIENCE + 2.0 * job.seconds());
        budget.time = Some(budget.time.map_or(patience, |left| left.min(patience)));
    }
    let found = point.map(|point| paralift::scheduler(pmc, property, point, &budget));
    let Some(Ok(scheduler)) = found else {
        let cause =
            found.and_then(Result::err).map(|error| format!("no scheduler was found: {error}"));
        match (&args.scheduler, cause) {
            (Some(path), cause) => job.remark(format!(
                "{} was not written, as {}",
                path.display(),
                cause.as_deref().unwrap_or("there is no witness")
            )),
            (None, Some(cause)) if report.has_answer() => {
                job.remark(cause + "; --scheduler FILE.csv waits for it")
            }
            (None, _) => {}
        }
        report.json.field("scheduler", ());
        return Ok(());
    };
    args.scheduler.iter().try_for_each(|path| scheduler.write_csv(path))?;
    let decisions = scheduler.decisions();
    if job.common.json {
        let rows = decisions.iter().map(|it| decision_json(pmc, it)).collect::<Result<Vec<_>>>()?;
        report.json.field("scheduler_is_exact", scheduler.is_exact()).list("scheduler", &rows);
        return Ok(());
    }
    for (at, decision) in decisions.iter().take(SHOWN).enumerate() {
        report.row(if at == 0 { "scheduler" } else { "" }, decision_text(pmc, decision)?);
    }
    if let more @ 1.. = decisions.len().saturating_sub(SHOWN) {
        report.row("", format_args!("and {more} more; --scheduler FILE.csv writes all"));
    }
    Ok(())
}

fn decision_json(
    pmc: &Pmc,
    Decision { state, step, choice, action, successors, .. }: &Decision,
) -> Result<String> {
    let successors =
        successors.iter().map(|(target, share)| (target.to_string(), share.to_string()));
    let mut row = Object::default();
    row.field("state", state.0).field("variables", variables(pmc, *state)?.collect::<Json>());
    row.field("step", *step).field("choice", *choice).field("action", &**action);
    row.field("successors", successors.collect::<Json>());
    Ok(row.finish())
}

fn decision_text(
    pmc: &Pmc,
    Decision { state, step, choice, action, successors, .. }: &Decision,
) -> Result<String> {
    let place =
        if pmc.variables().len() == 0 { format!("state {state}") } else { describe(pmc, *state)? };
    let from = if *step > 0 { format!(" from step {step}") } else { String::new() };
    let shares = successors.iter().map(|(target, share)| format!("{share} to state {target}"));
    let what = match &**action {
        _ if pmc.has_intervals() => shares.collect::<Vec<_>>().join(", "),
        "" => format!("choice {choice}"),
        name => format!("[{name}]"),
    };
    Ok(format!("{place}{from}: {what}"))
}
