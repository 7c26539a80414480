//! The lines of a DRN file, and the words on them.

use crate::error::{Error, Result, excerpt};
use crate::expr::{Fault, Parsed};
use crate::limits::MAX_DRN_LINE_BYTES;

#[derive(Clone, Copy)]
pub(super) struct Lines<'a> {
    text: &'a str,
    next: usize,
}

impl<'a> Lines<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, next: 0 }
    }

    /// Refuses a line that is too long. Any such line covers one of the few places looked at.
    pub(super) fn check_lengths(&self) -> Parsed<()> {
        let bytes = self.text.as_bytes();
        for at in (0..bytes.len()).step_by(MAX_DRN_LINE_BYTES) {
            let start =
                bytes[..at].iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
            let line = bytes[start..].get(..=MAX_DRN_LINE_BYTES);
            if line.is_some_and(|line| !line.contains(&b'\n')) {
                let cause = format!("this line is longer than {} MiB", MAX_DRN_LINE_BYTES >> 20);
                return Err(Error::limit(cause).located(start));
            }
        }
        Ok(())
    }

    /// The next line as it stands, without its line end.
    #[inline]
    pub(super) fn raw(&mut self) -> Option<&'a str> {
        let rest = self.text.get(self.next..).filter(|rest| !rest.is_empty())?;
        let length = rest.bytes().position(|byte| byte == b'\n').unwrap_or(rest.len());
        self.next += length + 1;
        Some(rest[..length].strip_suffix('\r').unwrap_or(&rest[..length]))
    }

    /// The next line that is neither blank nor a comment, trimmed.
    #[inline]
    pub(super) fn content(&mut self) -> Option<&'a str> {
        loop {
            let line = self.raw()?.trim_ascii();
            if !line.is_empty() && !line.starts_with("//") {
                return Some(line);
            }
        }
    }

    /// Where `part`, a slice of the text, starts.
    pub(super) fn offset(&self, part: &str) -> usize {
        part.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr())
    }

    pub(super) fn fault(&self, part: &str, error: Error) -> Fault {
        error.located(self.offset(part))
    }

    pub(super) fn fault_at_end(&self, error: Error) -> Fault {
        error.located(self.text.trim_end().len())
    }
}

pub(super) fn without_comment(text: &str) -> &str {
    text.split_once("//").map_or(text, |(before, _)| before)
}

/// Splits off the number with which `text` starts. One that is too large saturates.
#[inline]
pub(super) fn leading_number<'a>(text: &'a str, what: &str) -> Result<(usize, &'a str)> {
    let (mut number, mut length) = (0_usize, 0);
    for digit in text.bytes().take_while(u8::is_ascii_digit) {
        number = number.saturating_mul(10).saturating_add(usize::from(digit - b'0'));
        length += 1;
    }
    if length == 0 {
        return Err(Error::syntax(format!("expected {what}, found `{}`", excerpt(text))));
    }
    Ok((number, text[length..].trim_ascii_start()))
}

/// Splits off a list whose opening bracket has been read, at the commas outside its items' own brackets.
pub(super) fn leading_list(text: &str) -> Result<(impl Iterator<Item = &str> + Clone, &str)> {
    let outside = |wanted: char| {
        let mut depth = 0_usize;
        move |c: char| {
            let is_found = c == wanted && depth == 0;
            depth = (depth + usize::from(c == '[')).saturating_sub(usize::from(c == ']'));
            is_found
        }
    };
    let (list, rest) =
        text.split_once(outside(']')).ok_or_else(|| Error::syntax("expected `]`"))?;
    Ok((list.split(outside(',')), rest))
}

/// Splits off the first label of a trimmed text, unless only a comment is left.
pub(super) fn leading_label(text: &str) -> Result<Option<(&str, &str)>> {
    if text.is_empty() || text.starts_with("//") {
        return Ok(None);
    }
    let (label, rest) = match text.strip_prefix('"') {
        Some(quoted) => {
            quoted.split_once('"').ok_or_else(|| Error::syntax("a quote is not closed"))?
        }
        None if text.starts_with('[') => {
            return Err(Error::syntax(format!("expected a label, found `{}`", excerpt(text))));
        }
        None => text.split_once([' ', '\t']).unwrap_or((text, "")),
    };
    Ok(Some((label, rest.trim_ascii_start())))
}
