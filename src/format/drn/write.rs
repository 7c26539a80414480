//! Writing DRN that Storm loads.

use std::io::{self, Write};
use std::path::Path;

use super::{ADDED_UP, PURPOSE, UNUSED_LABELS};
use crate::error::{Error, ErrorKind, Result, excerpt};
use crate::format::AtomicFile;
use crate::graph::Rows;
use crate::model::{Freedom, Model, OfStates, RewardStructure, StateId};
use crate::poly::{PolyId, Weight, is_identifier};
use crate::watch::{self, Grow, List, filled};

impl Model {
    pub(crate) fn to_drn(&self) -> Result<String> {
        let mut text = Text(Vec::new());
        let failure = |cause: io::Error| Error::new(ErrorKind::Io, cause.to_string());
        Writer::new(self)?
            .write(&mut text)
            .map_err(|cause| cause.downcast().unwrap_or_else(failure))?;
        String::from_utf8(text.0).map_err(|cause| failure(io::Error::other(cause)))
    }

    pub(crate) fn write_drn(&self, path: &Path) -> Result<()> {
        let writer = Writer::new(self)?;
        let mut file = AtomicFile::create(path)?;
        writer.write(&mut file).map_err(|cause| file.error(&cause))?;
        file.commit()
    }
}

/// Bytes in memory, whose writing can be stopped.
struct Text(Vec<u8>);

impl Write for Text {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let room = watch::tick(bytes.len()).and_then(|()| self.0.room_for(bytes.len()));
        room.map_err(io::Error::other)?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Writer<'a> {
    model: &'a Model,
    /// The labels other than `init`, in quotes where they need them.
    labels: Vec<String>,
    unused_labels: Vec<String>,
    /// For each state, positions in `labels`.
    labels_of: Rows<usize>,
    /// The text of each polynomial that was written so far.
    texts: Vec<Option<String>>,
}

impl<'a> Writer<'a> {
    fn new(model: &'a Model) -> Result<Self> {
        model.focus.check_whole("a DRN file")?;
        if let Some(name) = model.parameters.iter().find(|name| !is_identifier(name)) {
            return Err(unfit("parameter", name));
        }
        model
            .rewards
            .iter()
            .try_for_each(|structure| check_word("reward structure", &structure.name))?;
        if let Freedom::Choices(choices) = &model.freedom {
            choices.names.iter().try_for_each(|name| check_word("action", name))?;
        }
        let (mut labels, mut unused_labels, mut members) = (Vec::new(), Vec::new(), Vec::new());
        for (name, states) in &model.labels {
            watch::claim(128 + 4 * name.len())?;
            match (&name[..], &states[..]) {
                ("init", states) if model.initial_states().eq(states.iter().copied()) => {}
                ("init", _) => {
                    let cause = "DRN keeps the label `init` for the initial states alone";
                    return Err(Error::unsupported(cause));
                }
                (_, []) => unused_labels.try_push(label_text(name)?)?,
                _ => {
                    members.try_extend(states.iter().map(|state| (state.index(), labels.len())))?;
                    labels.try_push(label_text(name)?)?;
                }
            }
        }
        let labels_of = Rows::group(model.state_count(), members.iter().copied())?;
        let texts = filled(None, model.weights.len())?;
        Ok(Self { model, labels, unused_labels, labels_of, texts })
    }

    fn write(mut self, out: &mut impl Write) -> io::Result<()> {
        let model = self.model;
        self.write_header(out)?;
        for state in model.states() {
            write!(out, "state {state}")?;
            if model.is_continuous {
                write!(out, " !{}", self.exit_rate(state).map_err(io::Error::other)?)?;
            }
            let of_state = |structure| state_reward(model, structure, state);
            self.write_rewards(out, model.rewards.iter().map(|it| (of_state(it), PolyId::ZERO)))?;
            let is_initial =
                state == model.initial || model.more_initial.binary_search(&state).is_ok();
            out.write_all(if is_initial { b" init" } else { b"" })?;
            for &label in self.labels_of.row(state.index()) {
                write!(out, " {}", self.labels[label])?;
            }
            for (position, choice) in model.choices(state).enumerate() {
                match model.action(choice) {
                    "" => write!(out, "\n\taction {position}")?,
                    name => write!(out, "\n\taction {name}")?,
                }
                let of_steps = model.rewards.iter().map(|it| (it.totals[choice], of_state(it)));
                self.write_rewards(out, of_steps.filter(|_| model.has_choices()))?;
                self.write_edges(out, (state, choice))?;
            }
            out.write_all(b"\n")?;
        }
        Ok(())
    }

    /// Each reward is the difference of a pair.
    fn write_rewards(
        &mut self,
        out: &mut impl Write,
        rewards: impl Iterator<Item = (PolyId, PolyId)>,
    ) -> io::Result<()> {
        let mut separator = " [";
        for (whole, part) in rewards {
            write!(
                out,
                "{}{}",
                std::mem::replace(&mut separator, ", "),
                self.text(if whole == part { PolyId::ZERO } else { whole })?
            )?;
            if part != PolyId::ZERO && part != whole {
                write!(out, " - ({})", self.text(part)?)?;
            }
        }
        out.write_all(if separator == ", " { b"]" } else { b"" })
    }

    fn write_edges(
        &mut self,
        out: &mut impl Write,
        (state, choice): (StateId, usize),
    ) -> io::Result<()> {
        let model = self.model;
        let Some(row) = model.intervals(state) else {
            let mut edges = model.rows.row(choice).iter();
            return edges.try_for_each(|edge| {
                write!(out, "\n\t\t{} : {}", edge.target, self.text(edge.weight)?)
            });
        };
        for edge in row {
            write!(out, "\n\t\t{} : [{}", edge.target, self.text(edge.lower)?)?;
            write!(out, ", {}]", self.text(edge.upper)?)?;
        }
        Ok(())
    }

    fn write_header(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "// Exported by paralift")?;
        for purpose in &self.model.purposes {
            writeln!(out, "{PURPOSE} {purpose}")?;
        }
        if !self.unused_labels.is_empty() {
            writeln!(out, "{UNUSED_LABELS} {}", self.unused_labels.join(" "))?;
        }
        let is_apart = |it: &OfStates| matches!(it, OfStates::Own(_)) && self.model.has_choices();
        let added = self.model.rewards.iter().map(|it| &it.of_states).enumerate();
        let added = added.filter(|(_, it)| **it != OfStates::All && !is_apart(it));
        let added: String = added.map(|(column, _)| format!(" {column}")).collect();
        if !added.is_empty() {
            writeln!(out, "{ADDED_UP}{added}")?;
        }
        let kind = match self.model.freedom {
            Freedom::None if self.model.is_continuous => "CTMC",
            Freedom::None => "DTMC",
            Freedom::Choices(_) => "MDP",
            Freedom::Intervals(_) => "DTMC\n@value_type: double-interval",
        };
        writeln!(out, "@type: {kind}\n@parameters\n{}", self.model.parameters.join(" "))?;
        let names: String = self.model.rewards.iter().map(|it| format!("{} ", it.name)).collect();
        let (count, choices) = (self.model.state_count(), self.model.rows.len());
        writeln!(
            out,
            "@reward_models\n{names}\n@nr_states\n{count}\n@nr_choices\n{choices}\n@model"
        )
    }

    /// Storm ends it at the first space.
    fn exit_rate(&self, state: StateId) -> Result<String> {
        let Model { weights, parameters, .. } = self.model;
        let sum = Weight::total(self.model.row(state).iter().map(|edge| &weights[edge.weight]))?;
        watch::claim(2 * sum.bytes())?;
        Ok(with_long_decimals(&sum.to_text(parameters)).replace(' ', ""))
    }

    fn text(&mut self, id: PolyId) -> io::Result<&str> {
        let model = self.model;
        if self.texts[id.index()].is_none() {
            watch::claim(2 * model.weights[id].bytes()).map_err(io::Error::other)?;
        }
        let text = || with_long_decimals(&model.weights[id].to_text(&model.parameters));
        Ok(self.texts[id.index()].get_or_insert_with(text))
    }
}

/// In a chain, the state is given the rewards of its step too.
fn state_reward(model: &Model, structure: &RewardStructure, state: StateId) -> PolyId {
    match &structure.of_states {
        OfStates::Own(own) if model.has_choices() => own[state.index()],
        OfStates::Lost if model.has_choices() => PolyId::ZERO,
        _ => structure.totals[model.choices(state).start],
    }
}

/// Storm refuses an integer beyond 64 bits, but reads a decimal of any length exactly.
fn with_long_decimals(polynomial: &str) -> String {
    const SAFE_DIGITS: usize = 18;
    let is_operator = |c: char| " +-*/^()".contains(c);
    let mut text = String::with_capacity(polynomial.len());
    for piece in polynomial.split_inclusive(is_operator) {
        let word = piece.trim_end_matches(is_operator);
        let is_long = word.len() > SAFE_DIGITS && word.starts_with(|c: char| c.is_ascii_digit());
        text.extend([word, if is_long { ".0" } else { "" }, &piece[word.len()..]]);
    }
    text
}

fn label_text(name: &str) -> Result<String> {
    if name.is_empty() || name.contains(|c: char| c == '"' || c.is_control()) {
        return Err(unfit("label", name));
    }
    let is_plain = name.chars().all(|c| c.is_alphanumeric() || c == '_');
    Ok(if is_plain { name.to_owned() } else { format!("\"{name}\"") })
}

fn check_word(what: &str, name: &str) -> Result<()> {
    let has_gap = name.contains(|c: char| c.is_whitespace() || c.is_control());
    if has_gap || name.contains("//") || name.starts_with(if what == "action" { '[' } else { '@' })
    {
        return Err(unfit(what, name));
    }
    Ok(())
}

fn unfit(what: &str, name: &str) -> Error {
    Error::unsupported(format!("DRN cannot hold the name of the {what} {:?}", excerpt(name)))
}
