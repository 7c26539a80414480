//! One run of the program: its clock, Ctrl-C, its input and its warnings.

use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use paralift::{
    Budget, CancelToken, Error, ErrorKind, LoadOptions, Pmc, Point, Property, Region, Stop,
};
use signal_hook::consts::SIGINT;
use signal_hook::low_level;

use crate::args::{Common, Prop, Question};
use crate::report::note;

/// For writing what there is, after the time limit or Ctrl-C.
const GRACE: Duration = Duration::from_millis(500);

/// A failure of the library, or a warning under `--strict`.
pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

pub struct Job<'a> {
    pub common: &'a Common,
    pub warnings: Vec<String>,
    started: Instant,
    cancel: CancelToken,
}

/// The library's advice names its option for constants, and here that is a flag.
fn with_flag(error: Error) -> Box<dyn std::error::Error> {
    match error.to_string().split_once("as in `constants=\"") {
        Some((before, after)) => {
            format!("{before}as in `--const {}", after.replacen('"', "", 1)).into()
        }
        None => error.into(),
    }
}

/// A model, and what is asked about it.
pub struct Input {
    pub pmc: &'static Pmc,
    pub property: Property,
    pub region: Region,
}

impl<'a> Job<'a> {
    pub fn start(common: &'a Common) -> Self {
        let cancel = CancelToken::new();
        cancel_on_interrupt(cancel.clone());
        Self { common, warnings: Vec::new(), started: Instant::now(), cancel }
    }

    pub fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    /// The time that is left, and Ctrl-C.
    pub fn budget(&self) -> Budget {
        let mut budget = Budget::default();
        budget.time = self.common.timeout.map(|time| time.saturating_sub(self.started.elapsed()));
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
    pub fn review(&mut self, Input { pmc, property, region }: &Input) -> Result<Option<String>> {
        let review = paralift::review(pmc, property, region, &self.budget())?;
        self.warn(review.warnings).map(|()| review.excluded)
    }

    /// Loads the model, and does not warn yet.
    pub fn load(
        &self,
        properties: Vec<String>,
        states_beyond: Option<usize>,
    ) -> Result<&'static Pmc> {
        let Budget { time, cancel, .. } = self.budget();
        let mut options = LoadOptions::default();
        options.constants = self.common.constants.join(",");
        options.parameters =
            self.common.parameters.iter().map(|name| name.trim().to_owned()).collect();
        options.max_states = self.common.max_states.unwrap_or(options.max_states);
        options.states_beyond = states_beyond.unwrap_or(options.states_beyond);
        options.threads = self.common.threads.unwrap_or(0);
        (options.properties, options.timeout, options.cancel) = (properties, time, cancel);
        Ok(keep(Pmc::load(&self.common.model, &options).map_err(with_flag)?))
    }

    /// Loads what a property needs, which is a text, a name inside a JANI file, or a file.
    pub fn load_for(
        &self,
        argument: &Prop,
        states_beyond: Option<usize>,
    ) -> Result<(&'static Pmc, Property)> {
        let text = argument.prop.as_str();
        let load = |text: &str| self.load(vec![text.to_owned()], states_beyond);
        let from_file = |path| {
            let property = Property::load(path)?;
            Ok((load(&property.to_string())?, property))
        };
        let is_file = Path::new(text).is_file() && text.parse::<Property>().is_err();
        let is_jani = self.common.model.to_string_lossy().contains(".jani");
        match text.strip_prefix('@') {
            Some(path) => return from_file(path),
            None if is_file && !is_jani => return from_file(text),
            None => {}
        }
        let is_like_a_file =
            Path::new(text).extension().is_some() && !text.contains(['[', '<', '>', '=']);
        match load(text) {
            Ok(pmc) => Ok((pmc, pmc.property(text)?)),
            Err(error)
                if is_file || (is_like_a_file && error.to_string().starts_with("property:")) =>
            {
                from_file(text)
            }
            Err(error) => Err(error),
        }
    }

    pub fn warn_of(&mut self, pmc: &Pmc) -> Result<()> {
        self.warn(pmc.warnings().iter().cloned())
    }

    /// Reads the region first, so that a slip in it does not wait for a large model.
    pub fn read(&self, question: &Question, states_beyond: Option<usize>) -> Result<Input> {
        let text = question.region.as_deref().unwrap_or("");
        let mut region = text.strip_prefix('@').map_or_else(|| text.parse(), Region::load)?;
        let names = question.discrete.iter().map(|name| name.trim());
        names.filter(|name| !name.is_empty()).for_each(|name| region.set_discrete(name));
        let (pmc, property) = self.load_for(&question.property, states_beyond)?;
        Ok(Input { pmc, property, region })
    }

    pub fn input(&mut self, question: &Question) -> Result<Input> {
        let input = self.read(question, None)?;
        self.warn_of(input.pmc).map(|()| input)
    }
}

pub fn point(argument: Option<&str>) -> paralift::Result<Point> {
    let text = argument.unwrap_or("");
    text.strip_prefix('@').map_or_else(|| text.parse(), Point::load)
}

/// Leaves a large value to the end of the process, which frees it faster than dropping does.
pub fn keep<T>(value: T) -> &'static mut T {
    Box::leak(Box::new(value))
}

/// Ctrl-C cancels the work. A later one ends the process, in case it waits for input.
#[allow(unsafe_code)]
fn cancel_on_interrupt(cancel: CancelToken) {
    /// Wrappers such as `timeout` deliver one interrupt twice.
    const ECHO_MILLISECONDS: u64 = 500;
    let (started, first) = (Instant::now(), AtomicU64::new(u64::MAX));
    let handler = move || {
        cancel.cancel();
        let now = started.elapsed().as_millis() as u64;
        if now.saturating_sub(first.fetch_min(now, Relaxed)) > ECHO_MILLISECONDS {
            low_level::exit(128 + SIGINT);
        }
    };
    // SAFETY: the handler uses only atomics, the monotonic clock and `_exit`. It neither
    // allocates nor panics. Should registering fail, Ctrl-C ends the process as usual.
    let _ = unsafe { low_level::register(SIGINT, handler) };
}
