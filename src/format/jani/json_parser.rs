//! The grammar of JSON, on an explicit stack.

use super::json::{Document, Entry, Kind};
use crate::error::Error;
use crate::expr::{Fault, Locate, Parsed};
use crate::limits::{MAX_JSON_NESTING, MAX_JSON_VALUES};
use crate::number::Rational;
use crate::watch::{self, Grow};

impl<'a> Document<'a> {
    pub(super) fn parse(text: &'a str) -> Parsed<Self> {
        if u32::try_from(text.len()).is_err() {
            return Err(Error::limit("the JSON text is larger than 4 GiB").located(0));
        }
        let document = Self { text, entries: Vec::new(), unescaped: Vec::new() };
        let mut parser = Parser { document, bytes: text.as_bytes(), at: 0, open: Vec::new() };
        for step in 0.. {
            // A step reads a value and a key, or two of them at the start of an object.
            watch::poll(step)
                .and_then(|()| parser.document.entries.room_for(3))
                .located(parser.at)?;
            if parser.value()? && !parser.separator()? {
                break;
            }
        }
        Ok(parser.document)
    }
}

struct Parser<'a> {
    document: Document<'a>,
    bytes: &'a [u8],
    at: usize,
    /// The entries of the arrays and objects that are not closed yet.
    open: Vec<usize>,
}

impl Parser<'_> {
    /// Reads a value, or only the start of one up to its first item. Returns whether it is whole.
    #[inline(always)]
    fn value(&mut self) -> Parsed<bool> {
        let next = self.peek();
        if self.document.entries.len() > MAX_JSON_VALUES {
            return Err(
                Error::limit(format!("more than {MAX_JSON_VALUES} values")).located(self.at)
            );
        }
        match next {
            Some(b'"') => self.string()?,
            Some(b'{') => return self.begin(Kind::Object, b'}'),
            Some(b'[') => return self.begin(Kind::Array, b']'),
            Some(b'-' | b'0'..=b'9') => {
                let digits = self.at + usize::from(next == Some(b'-'));
                self.push(Kind::Number, digits + Rational::literal_length(&self.bytes[digits..]));
            }
            _ => {
                let words = [("true", Kind::True), ("false", Kind::False), ("null", Kind::Null)];
                let rest = &self.bytes[self.at..];
                let found = words.into_iter().find(|(word, _)| rest.starts_with(word.as_bytes()));
                let (word, kind) = found.ok_or_else(|| self.expected("a JSON value"))?;
                self.push(kind, self.at + word.len());
            }
        }
        Ok(true)
    }

    fn begin(&mut self, kind: Kind, closer: u8) -> Parsed<bool> {
        if self.open.len() == MAX_JSON_NESTING {
            let cause = format!("more than {MAX_JSON_NESTING} open brackets");
            return Err(Error::limit(cause).located(self.at));
        }
        self.open.push(self.document.entries.len());
        self.push(kind, self.at + 1);
        let is_empty = self.peek() == Some(closer);
        if kind == Kind::Object && !is_empty {
            self.key()?;
        }
        Ok(is_empty)
    }

    /// Reads closing brackets, and a comma with the key after it. Returns whether a value follows.
    #[inline(always)]
    fn separator(&mut self) -> Parsed<bool> {
        while let Some(&top) = self.open.last() {
            let is_object = self.document.entries[top].kind == Kind::Object;
            match (self.peek(), is_object) {
                (Some(b','), _) => {
                    let comma = self.at;
                    self.at += 1;
                    if matches!(self.peek(), Some(b'}' | b']')) {
                        return Err(Error::syntax("JSON allows no comma after the last item")
                            .located(comma));
                    }
                    return if is_object { self.key().map(|()| true) } else { Ok(true) };
                }
                (Some(b'}'), true) | (Some(b']'), false) => self.at += 1,
                (_, true) => return Err(self.expected("`,` or `}`")),
                (_, false) => return Err(self.expected("`,` or `]`")),
            }
            self.document.entries[top].end = self.document.entries.len() as u32;
            self.open.pop();
        }
        self.peek().map_or(Ok(false), |_| Err(self.expected("the end of the file")))
    }

    fn key(&mut self) -> Parsed<()> {
        if self.peek() != Some(b'"') {
            return Err(self.expected("a key in double quotes"));
        }
        self.string()?;
        if self.peek() != Some(b':') {
            return Err(self.expected("`:`"));
        }
        self.at += 1;
        Ok(())
    }

    #[inline(always)]
    fn string(&mut self) -> Parsed<()> {
        let (mut end, mut has_escape) = (self.at + 1, false);
        loop {
            match self.bytes.get(end) {
                Some(b'"') => break,
                Some(b'\\') => (end, has_escape) = (end + 2, true),
                Some(b'\n') | None => {
                    return Err(Error::syntax("this string is not closed").located(self.at));
                }
                Some(_) => end += 1,
            }
        }
        if !has_escape {
            self.push(Kind::String, end + 1);
            return Ok(());
        }
        watch::claim(64 + 4 * (end - self.at)).located(self.at)?;
        self.document.unescaped.room_for(1).located(self.at)?;
        let text = unescape(&self.document.text[self.at + 1..end]);
        let text =
            text.ok_or_else(|| Error::syntax("this string has a bad escape").located(self.at))?;
        let position = self.document.unescaped.len() as u32;
        self.document.unescaped.push(text);
        let entry = Entry { kind: Kind::EscapedString, start: self.at as u32, end: position };
        self.document.entries.push(entry);
        self.at = end + 1;
        Ok(())
    }

    #[inline(always)]
    fn push(&mut self, kind: Kind, end: usize) {
        self.document.entries.push(Entry { kind, start: self.at as u32, end: end as u32 });
        self.at = end;
    }

    /// Skips white space.
    #[inline(always)]
    fn peek(&mut self) -> Option<u8> {
        let rest = &self.bytes[self.at..];
        let blanks = rest.iter().position(|&byte| byte > b' ').unwrap_or(rest.len());
        self.at += blanks;
        rest.get(blanks).copied()
    }

    fn expected(&self, what: &str) -> Fault {
        let tail = if self.at == self.bytes.len() { ", but the file ends" } else { "" };
        Error::syntax(format!("expected {what}{tail}")).located(self.at)
    }
}

fn unescape(text: &str) -> Option<String> {
    let (mut units, mut rest) = (Vec::new(), text);
    while let Some((plain, escape)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let (letter, after) = escape.split_at_checked(1)?;
        let (digits, after) = after.split_at_checked(if letter == "u" { 4 } else { 0 })?;
        units.push(match letter {
            "u" => u16::from_str_radix(digits, 16).ok()?,
            _ => b"\"\\/\x08\x0c\n\r\t"["\"\\/bfnrt".find(letter)?].into(),
        });
        rest = after;
    }
    units.extend(rest.encode_utf16());
    String::from_utf16(&units).ok()
}
