//! Names in text. JANI allows any string, and one that is no word can stand in double quotes.

use std::borrow::Cow;

/// The length of the word that `text` starts with. It may have dots inside, as in `pump.up`.
pub(super) fn word_length(text: &str) -> usize {
    let starts_word = |rest: &str| rest.starts_with(|c: char| c.is_alphabetic() || c == '_');
    let is_inside = |at: usize, c: char| {
        c.is_alphanumeric() || c == '_' || (c == '.' && starts_word(&text[at + 1..]))
    };
    let end = || text.char_indices().find(|&(at, c)| !is_inside(at, c));
    if starts_word(text) { end().map_or(text.len(), |(at, _)| at) } else { 0 }
}

/// The name itself if it is a word, and else in quotes, with a backslash before `"` and `\`.
pub(crate) fn quoted_name(name: &str) -> Cow<'_, str> {
    if !name.is_empty() && word_length(name) == name.len() {
        return name.into();
    }
    format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\"")).into()
}

/// The name in quotes that `text` starts with, and the text after it.
pub(crate) fn split_quoted(text: &str) -> Option<(String, &str)> {
    let (mut name, mut rest) = (String::new(), text.strip_prefix('"')?.chars());
    loop {
        match rest.next()? {
            '"' => return Some((name, rest.as_str())),
            '\\' if rest.as_str().starts_with(['"', '\\']) => name.extend(rest.next()),
            other => name.push(other),
        }
    }
}
