//! The line that shows a long run's progress on a terminal.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;

use paralift::{Budget, Outcome, Progress, Result, Session, Stop};

use crate::decimal;
use crate::report::note;

const QUIET_SECONDS: f64 = 0.2;
/// A line that wraps could not be overwritten.
const WIDTH: usize = 79;

/// Leaves `reserve` seconds of the budget for each box, to write it.
pub fn run(session: &mut Session, budget: &Budget, reserve: f64) -> Result<Outcome> {
    let is_terminal = io::stderr().is_terminal();
    let time = budget.time.filter(|_| reserve > 0.0).map(|time| time.as_secs_f64());
    if !is_terminal && time.is_none() {
        return session.run(budget);
    }
    let mut labelled = 0;
    let mut is_shown = false;
    let mut outcome = session.run_with_progress(budget, |progress| {
        if is_terminal && progress.seconds >= QUIET_SECONDS {
            note(format_args!("\r{:WIDTH$.WIDTH$}", line(progress)));
            is_shown = true;
        }
        labelled += progress.new_boxes.len();
        let end = progress.seconds + reserve * (labelled + progress.pending) as f64;
        match time {
            Some(time) if end >= time => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        }
    });
    if let Ok(Outcome { stop: stop @ Stop::Cancelled, .. }) = &mut outcome
        && !budget.cancel.is_cancelled()
    {
        *stop = Stop::Time;
    }
    if is_shown {
        note(format_args!("\r{:WIDTH$}\r", ""));
    }
    outcome
}

fn line(progress: &Progress) -> String {
    let Progress { seconds, regions, shares, bounds, .. } = progress;
    let settled = (1e4 * (1.0 - shares.unknown)).floor() / 100.0;
    let bounds = bounds.map(|bounds| format!(", {}", decimal::interval(bounds)));
    format!(
        "{seconds:.1} s, {regions} regions, {settled:.2}% settled{}",
        bounds.unwrap_or_default()
    )
}
