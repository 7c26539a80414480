//! Places in a text, and messages that point at them.

use crate::error::Error;

/// An error at a byte offset of the text that is being read.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub(crate) at: usize,
    pub(crate) error: Error,
}

pub(crate) type Parsed<T> = Result<T, Fault>;

impl Error {
    pub(crate) fn located(self, at: usize) -> Fault {
        Fault { at, error: self }
    }
}

pub(crate) trait Locate<T> {
    fn located(self, at: usize) -> Parsed<T>;
}

impl<T> Locate<T> for Result<T, Error> {
    #[inline]
    fn located(self, at: usize) -> Parsed<T> {
        self.map_err(|error| error.located(at))
    }
}

/// A text, with the name that messages give it.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub(crate) name: &'a str,
    pub(crate) text: &'a str,
}

impl Source<'_> {
    /// `name:line:column: cause`.
    pub(crate) fn warning(self, (at, cause): (usize, &str)) -> String {
        let message = self.explain(Error::invalid(cause).located(at)).to_string();
        message.lines().next().unwrap_or(cause).to_owned()
    }

    /// `name:line:column: cause`, then the line, then a caret under the place.
    pub(crate) fn explain(self, fault: Fault) -> Error {
        const CONTEXT: usize = 70;
        let (before, after) = self.text.split_at_checked(fault.at).unwrap_or((self.text, ""));
        let line = 1 + before.bytes().filter(|&byte| byte == b'\n').count();
        let before = before.rsplit('\n').next().unwrap_or("");
        let after = after.lines().next().unwrap_or("");
        let column = 1 + before.chars().count();
        let shown = |c: char| if c.is_control() { ' ' } else { c };
        let left: String = before.chars().skip(column.saturating_sub(CONTEXT)).map(shown).collect();
        let right: String = after.chars().take(CONTEXT).map(shown).collect();
        let (left, right) = (left.trim_start(), right.trim_end());
        let indent = " ".repeat(left.chars().count());
        let Fault { error, .. } = fault;
        let message =
            format!("{}:{line}:{column}: {error}\n    {left}{right}\n    {indent}^", self.name);
        Error::new(error.kind(), message)
    }
}
