//! What watches over one run of a session: its budget, and its progress reports, after a round and
//! from inside one that is slow.

use std::any::Any;
use std::cell::RefCell;
use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};
use std::time::{Duration, Instant};

use super::{Budget, Progress, Stop};
use crate::error::{ErrorKind, Result};
use crate::watch::{self, CancelToken};

const INTERVAL: Duration = Duration::from_millis(50);
/// A round that is silent for longer has the last report repeated, with the time of now.
const SILENCE: Duration = Duration::from_millis(80);

pub(super) type Report<'a> = &'a mut dyn FnMut(&Progress) -> ControlFlow<()>;

/// Each [`Progress`] that it is given lists all labelled boxes, and it passes on the new ones. It adds
/// its own time to the seconds of the one that it is made with.
pub(super) struct Run<'a> {
    budget: &'a Budget,
    /// The count of estimated boxes at which the run ends.
    pub(super) last_region: u64,
    /// The bytes that boxes and solvers may take.
    pub(super) memory: usize,
    /// Set once a report is answered with a break.
    halt: CancelToken,
    reporter: RefCell<Option<Reporter<'a>>>,
}

struct Reporter<'a> {
    report: Report<'a>,
    latest: Progress<'static>,
    /// The labelled boxes that were there before, or are reported.
    boxes: usize,
    started: Instant,
    last_round: Option<Instant>,
    last_report: Instant,
    /// It is thrown again once the session is whole.
    panic: Option<Box<dyn Any + Send>>,
}

impl<'a> Run<'a> {
    pub(super) fn new(budget: &'a Budget, report: Option<Report<'a>>, before: Progress) -> Self {
        let (latest, boxes) = (Progress { new_boxes: &[], ..before }, before.new_boxes.len());
        let reporter = RefCell::new(report.map(|report| {
            let ([started, last_report], last_round) = ([Instant::now(); 2], None);
            Reporter { report, latest, boxes, started, last_round, last_report, panic: None }
        }));
        let last_region = before.regions.saturating_add(budget.regions.unwrap_or(u64::MAX));
        let memory = budget.memory.unwrap_or(usize::MAX);
        Self { budget, last_region, memory, halt: CancelToken::new(), reporter }
    }

    /// Runs `work` under the budget. Being stopped is no error.
    pub(super) fn watch(&self, work: impl FnOnce() -> Result<Stop>) -> Result<Stop> {
        let pulse = |now: Instant| {
            let Some(reporter) = &mut *self.reporter.borrow_mut() else { return };
            if now - reporter.last_report >= SILENCE && !self.halt.is_cancelled() {
                reporter.send(reporter.latest, &self.halt);
            }
        };
        let stop = self.budget.apply(|| watch::with_pulse(&pulse, &self.halt, work));
        let is_cancelled = self.budget.cancel.is_cancelled() || self.halt.is_cancelled();
        stop.or_else(|error| match error.kind() {
            ErrorKind::Interrupted if is_cancelled => Ok(Stop::Cancelled),
            ErrorKind::Interrupted => Ok(Stop::Time),
            ErrorKind::Memory => Ok(Stop::Memory),
            _ => Err(error),
        })
    }

    /// The limit that forbids another round, after so many boxes and with so many bytes in use.
    pub(super) fn limit(&self, regions: u64, bytes: usize) -> Option<Stop> {
        let memory = (bytes > self.memory).then_some(Stop::Memory);
        if regions >= self.last_region { Some(Stop::Regions) } else { memory }
    }

    pub(super) fn after_round<'b>(&self, progress: impl FnOnce() -> Progress<'b>) {
        let Some(reporter) = &mut *self.reporter.borrow_mut() else { return };
        if reporter.last_round.is_none_or(|last| last.elapsed() >= INTERVAL) {
            reporter.send_news(progress(), &self.halt);
        }
    }

    pub(super) fn finish<'b>(self, progress: impl FnOnce() -> Progress<'b>) {
        let Some(mut reporter) = self.reporter.into_inner() else { return };
        reporter.send_news(progress(), &self.halt);
        if let Some(payload) = reporter.panic {
            panic::resume_unwind(payload);
        }
    }
}

impl Reporter<'_> {
    fn send_news(&mut self, now: Progress, halt: &CancelToken) {
        self.latest = Progress { new_boxes: &[], seconds: self.latest.seconds, ..now };
        let first = std::mem::replace(&mut self.boxes, now.new_boxes.len());
        self.send(Progress { new_boxes: &now.new_boxes[first..], ..self.latest }, halt);
        self.last_round = Some(self.last_report);
    }

    fn send(&mut self, mut progress: Progress, halt: &CancelToken) {
        progress.seconds += self.started.elapsed().as_secs_f64();
        if self.panic.is_none() {
            let report = AssertUnwindSafe(|| watch::aside(|| (self.report)(&progress)));
            let flow = panic::catch_unwind(report).map_err(|payload| self.panic = Some(payload));
            if flow != Ok(ControlFlow::Continue(())) {
                halt.cancel();
            }
        }
        self.last_report = Instant::now();
    }
}
