//! One run of the program: its clock, Ctrl-C, its input and its warnings.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use paralift::{
    Budget, CancelToken, Error, ErrorKind, LoadOptions, PlotOptions, Pmc, Point, Property, Region,
    Stop,
};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::low_level;

use crate::args::{Command, Common, Picture, Question};
use crate::report::{Status, note};

/// For writing what there is, after the time limit or Ctrl-C.
const GRACE: Duration = Duration::from_millis(500);

/// A failure of the library, or a warning under `--strict`.
pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

pub struct Job<'a> {
    pub command: &'a Command,
    pub common: &'a Common,
    /// Those of the model, and of the current question.
    pub warnings: Vec<String>,
    /// Of the answers so far.
    pub status: Status,
    /// The time since the start at which the current question must end.
    pub limit: Option<Duration>,
    /// The time that other questions have taken.
    pub others: Duration,
    pub started: Instant,
    cancel: CancelToken,
}

/// The library's advice names its options for constants, and here those are flags.
pub fn with_flag(error: Error) -> Box<dyn std::error::Error> {
    const FREEING: &str = "`parameters=[\"mu\"]`";
    match error.to_string().split_once("as in `constants=\"") {
        Some((before, after)) => {
            format!("{before}as in `--const {}", after.replacen('"', "", 1)).into()
        }
        None if error.to_string().ends_with(FREEING) => {
            error.to_string().replace(FREEING, "`--param mu`").into()
        }
        None => error.into(),
    }
}

impl<'a> Job<'a> {
    pub fn start(command: &'a Command) -> Self {
        let (common, cancel, started) = (command.common(), CancelToken::new(), Instant::now());
        cancel_on(SIGINT, cancel.clone());
        command.checkpoint().into_iter().for_each(|_| cancel_on(SIGTERM, cancel.clone()));
        let (warnings, status, limit, others) =
            (Vec::new(), Status::Done, common.timeout, Duration::ZERO);
        Self { command, common, warnings, status, limit, others, started, cancel }
    }

    /// Those of loading, and of the current question.
    pub fn seconds(&self) -> f64 {
        (self.started.elapsed() - self.others).as_secs_f64()
    }

    /// The time that is left, and Ctrl-C.
    pub fn budget(&self) -> Budget {
        let mut budget = Budget::default();
        budget.time = self.limit.map(|time| time.saturating_sub(self.started.elapsed()));
        budget.cancel = self.cancel.clone();
        budget
    }

    /// The limit of output that is wanted even after a stop.
    pub fn grace(&self) -> Budget {
        let mut budget = self.budget();
        if self.cancel.is_cancelled() {
            (budget.time, budget.cancel) = (Some(Duration::ZERO), CancelToken::new());
        }
        budget.time = budget.time.map(|time| time.saturating_add(GRACE));
        budget
    }

    /// Why a call was interrupted.
    pub fn interruption(&self) -> Stop {
        if self.cancel.is_cancelled() { Stop::Cancelled } else { Stop::Time }
    }

    /// The limit that ended a call, unless its input is at fault.
    pub fn stop_of(&self, error: &Error) -> Option<Stop> {
        match error.kind() {
            ErrorKind::Interrupted => Some(self.interruption()),
            ErrorKind::Memory => Some(Stop::Memory),
            _ => None,
        }
    }

    pub fn warn(&mut self, warnings: impl IntoIterator<Item = String>) -> Result<()> {
        for warning in warnings {
            if self.common.strict {
                return Err(format!("{warning} (an error in strict mode)").into());
            }
            self.remark(warning);
        }
        Ok(())
    }

    /// A warning about the output of a run that has no answer anyway.
    pub fn remark(&mut self, warning: String) {
        note(format_args!("warning: {warning}\n"));
        self.warnings.push(warning);
    }

    /// Warns about a question whose answer is a bare value, and tells what that leaves out.
    pub fn review(
        &mut self,
        pmc: &Pmc,
        property: &Property,
        region: &Region,
    ) -> Result<Option<String>> {
        let review = paralift::review(pmc, property, region, &self.budget())?;
        self.warn(review.warnings).map(|()| review.excluded)
    }

    pub fn load_options(&self) -> LoadOptions {
        let Budget { time, cancel, .. } = self.budget();
        let mut options = LoadOptions::default();
        options.constants = self.common.constants.join(",");
        options.parameters =
            self.common.parameters.iter().map(|name| name.trim().to_owned()).collect();
        options.max_states = self.common.max_states.unwrap_or(options.max_states);
        options.threads = self.common.threads.unwrap_or(0);
        (options.timeout, options.cancel) = (time, cancel);
        options
    }

    /// Loads the model, and does not warn yet.
    pub fn load(&self, mut options: LoadOptions) -> paralift::Result<&'static Pmc> {
        options.timeout = self.budget().time;
        Ok(keep(Pmc::load(&self.common.model, &options)?))
    }

    pub fn warn_of(&mut self, pmc: &Pmc) -> Result<()> {
        self.warn(pmc.warnings().iter().cloned())
    }
}

/// Commands read it first, so that a slip in it does not wait for a large model.
pub fn region(question: &Question) -> paralift::Result<Region> {
    let text = question.region.as_deref().unwrap_or("");
    let mut region = text.strip_prefix('@').map_or_else(|| text.parse(), Region::load)?;
    names(&question.discrete).for_each(|name| region.set_discrete(name));
    Ok(region)
}

pub fn scaled_region(question: &Question, picture: &Picture) -> paralift::Result<Region> {
    let mut region = region(question)?;
    names(&picture.log).for_each(|name| region.set_logarithmic(name));
    Ok(region)
}

fn names(list: &[String]) -> impl Iterator<Item = &str> {
    list.iter().map(|name| name.trim()).filter(|name| !name.is_empty())
}

pub fn plot_options(args: &Picture, title: &str) -> paralift::Result<PlotOptions> {
    let (mut options, axes) = (PlotOptions::default(), args.plot_axes.clone().unwrap_or_default());
    (options.x, options.y, options.title) = (axes.x, axes.y, title.to_owned());
    options.logarithmic = names(&args.log).map(str::to_owned).collect();
    options.slice = point(args.plot_at.as_deref())?;
    Ok(options)
}

pub fn point(argument: Option<&str>) -> paralift::Result<Point> {
    let text = argument.unwrap_or("");
    text.strip_prefix('@').map_or_else(|| text.parse(), Point::load)
}

/// Leaves a large value to the end of the process, which frees it faster than dropping does.
pub fn keep<T>(value: T) -> &'static mut T {
    Box::leak(Box::new(value))
}

/// The signal cancels the work. A later one ends the process, in case it waits for input.
#[allow(unsafe_code)]
fn cancel_on(signal: std::ffi::c_int, cancel: CancelToken) {
    /// Wrappers such as `timeout` deliver one signal twice.
    const ECHO_MILLISECONDS: u64 = 500;
    let (started, first) = (Instant::now(), AtomicU64::new(u64::MAX));
    let handler = move || {
        cancel.cancel();
        let now = started.elapsed().as_millis() as u64;
        if now.saturating_sub(first.fetch_min(now, Relaxed)) > ECHO_MILLISECONDS {
            low_level::exit(128 + signal);
        }
    };
    // SAFETY: the handler uses only atomics, the monotonic clock and `_exit`. It neither
    // allocates nor panics. Should registering fail, the signal ends the process as usual.
    let _ = unsafe { low_level::register(signal, handler) };
}
