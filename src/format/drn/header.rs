//! The keys of a DRN file before `@model`, in any order.

use super::lines::{Lines, leading_label, leading_number, without_comment};
use super::{ADDED_UP, PURPOSE, UNUSED_LABELS, check_count};
use crate::error::{Error, Result, excerpt};
use crate::expr::Parsed;
use crate::format::size::SizeLimits;
use crate::limits::{MAX_LABELS, MAX_PLACEHOLDERS, MAX_REWARD_STRUCTURES};
use crate::model::refuse_interval_mdp;
use crate::watch::{self, List};

#[derive(Default)]
pub(super) struct Header<'a> {
    pub(super) parameters: &'a str,
    /// The line as it stands: its spaces tell where a structure without a name is.
    reward_names: &'a str,
    /// Lines of the form `$0 : p*q`.
    pub(super) placeholders: Vec<&'a str>,
    pub(super) state_count: Option<usize>,
    pub(super) choice_count: Option<usize>,
    pub(super) unused_labels: Vec<&'a str>,
    pub(super) purposes: Vec<String>,
    pub(super) is_continuous: bool,
    pub(super) has_choices: bool,
    /// Positions of reward columns, as text.
    pub(super) added_up: &'a str,
    keys: Vec<&'a str>,
}

impl<'a> Header<'a> {
    pub(super) fn read(lines: &mut Lines<'a>, limits: &SizeLimits) -> Parsed<Self> {
        let mut header = Self::default();
        while let Some(line) = lines.raw().map(str::trim) {
            let outcome = match without_comment(line).trim_end() {
                "" => header.comment(line),
                "@model" if header.keys.contains(&"@type") => return Ok(header),
                "@model" => Err(Error::syntax("`@type: DTMC` must come before `@model`")),
                entry => header.entry(entry, lines, limits),
            };
            outcome
                .and_then(|()| watch::tick(line.len()))
                .map_err(|error| lines.fault(line, error))?;
        }
        Err(lines.fault_at_end(Error::syntax("the file ends before `@model`")))
    }

    fn comment(&mut self, line: &'a str) -> Result<()> {
        if let Some(purpose) = line.strip_prefix(PURPOSE) {
            watch::claim(64 + purpose.len())?;
            self.purposes.try_push(purpose.trim().to_owned())?;
        }
        self.added_up = line.strip_prefix(ADDED_UP).unwrap_or(self.added_up);
        let mut rest = line.strip_prefix(UNUSED_LABELS).unwrap_or("").trim_start();
        while let Some((label, after)) = leading_label(rest)? {
            self.unused_labels.try_push(label)?;
            check_count("labels", self.unused_labels.len(), MAX_LABELS)?;
            rest = after;
        }
        Ok(())
    }

    fn entry(&mut self, line: &'a str, lines: &mut Lines<'a>, limits: &SizeLimits) -> Result<()> {
        if line.starts_with('$') && self.keys.last() == Some(&"@placeholders") {
            self.placeholders.try_push(line)?;
            return check_count("placeholders", self.placeholders.len(), MAX_PLACEHOLDERS);
        }
        let (key, inline) = line.split_once([':', ' ', '\t']).unwrap_or((line, ""));
        let inline = inline.trim_start_matches([':', ' ', '\t']);
        if self.keys.contains(&key) {
            return Err(Error::syntax(format!("`{key}` is given twice")));
        }
        self.keys.push(key);
        let mut value = || if inline.is_empty() { value_line(lines) } else { inline };
        let count = |text: &str| match leading_number(text.trim(), "a count on the next line")? {
            (count, "") if key == "@nr_choices" => {
                limits.check_size("choices", count).map(|()| Some(count))
            }
            (count, "") => limits.check_states(count).map(|()| Some(count)),
            _ => Err(Error::syntax(format!("`{}` is not a count", excerpt(text.trim())))),
        };
        match key {
            "@type" => self.set_type(value().trim())?,
            "@value_type" => _ = value(),
            "@parameters" => self.parameters = value(),
            "@reward_models" => self.reward_names = value(),
            "@nr_states" => self.state_count = count(value())?,
            "@nr_choices" => self.choice_count = count(value())?,
            "@placeholders" if inline.is_empty() => {}
            _ => {
                let cause = format!("expected a DRN key such as `@type`, found `{}`", excerpt(key));
                return Err(Error::syntax(cause));
            }
        }
        Ok(())
    }

    fn set_type(&mut self, name: &str) -> Result<()> {
        match &*excerpt(name).to_ascii_uppercase() {
            "DTMC" | "IDTMC" => {}
            "CTMC" => self.is_continuous = true,
            "MDP" => self.has_choices = true,
            "IMDP" => return Err(refuse_interval_mdp()),
            _ => {
                let name = excerpt(name);
                return Err(Error::unsupported(format!(
                    "the model type is `{name}`, and only DTMC, CTMC and MDP are supported"
                )));
            }
        }
        Ok(())
    }

    /// The names of the reward columns, of which the body has `columns`, if it has any. Storm
    /// writes each name, also an empty one, followed by one space.
    pub(super) fn reward_names(&self, columns: Option<usize>) -> Result<Vec<&'a str>> {
        let mut names: Vec<&str> = self.reward_names.split_whitespace().collect();
        let columns = columns.unwrap_or(names.len());
        check_count("reward models", columns.max(names.len()), MAX_REWARD_STRUCTURES)?;
        if let Some(at) = (0..names.len()).find(|&at| names[..at].contains(&names[at])) {
            let name = excerpt(names[at]);
            return Err(Error::invalid(format!("the reward model `{name}` is declared twice")));
        }
        let with_gaps: Vec<&str> = self.reward_names.split_terminator(' ').take(columns).collect();
        if names.is_empty() {
            names.resize(columns, "");
        } else if with_gaps.iter().filter(|name| !name.is_empty()).eq(&names) {
            names = with_gaps;
        }
        if columns != names.len() {
            let count = names.len();
            let cause = format!("there are {columns} rewards, but `@reward_models` names {count}");
            return Err(Error::invalid(cause));
        }
        Ok(names)
    }
}

/// The line with the value of a key. It may be blank or missing.
fn value_line<'a>(lines: &mut Lines<'a>) -> &'a str {
    let mut ahead = *lines;
    while let Some(line) = ahead.raw().map(without_comment) {
        if line.trim_start().starts_with('@') {
            break;
        }
        if !line.trim().is_empty() {
            *lines = ahead;
            return line;
        }
    }
    ""
}
