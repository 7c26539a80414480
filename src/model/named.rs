//! What regions and points share: values by the name of their parameter, and lists of them as text.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Error, Result, excerpt, suggestion};
use crate::expr::{quoted_name, split_quoted};
use crate::number::Rational;

/// Stands for every parameter that is not named.
pub(super) const OTHERS: &str = "*";

const TWICE: &str = "is named twice";
/// The start of the last plane of Unicode, which is for private use.
const MASK: u32 = 0x10_0000;

/// Values by name, in the order in which the names first came.
#[derive(Clone, Debug, Default)]
pub(super) struct Named<T> {
    entries: Vec<(String, T)>,
    positions: FxHashMap<String, usize>,
}

impl<T> Named<T> {
    pub(super) fn set(&mut self, name: &str, value: T) {
        match self.positions.get(name) {
            Some(&at) => self.entries[at].1 = value,
            None => {
                self.positions.insert(name.to_owned(), self.entries.len());
                self.entries.push((name.to_owned(), value));
            }
        }
    }

    /// The name that an entry of a list spells, unless it has a value already.
    pub(super) fn new_name(&self, spelling: &str) -> Result<String> {
        let name = unmasked(spelling.trim());
        let name = match split_quoted(&name) {
            Some((name, "")) => name,
            _ if name.is_empty() || name.contains('"') => return Err(no_name(&name)),
            _ => name,
        };
        if self.positions.contains_key(&name) {
            return Err(Error::invalid(format!("`{}` {TWICE}", excerpt(&name))));
        }
        Ok(name)
    }

    /// The value of `name`, or else that of `*`.
    pub(super) fn get(&self, name: &str) -> Option<&T> {
        let at = self.positions.get(name).or_else(|| self.positions.get(OTHERS))?;
        Some(&self.entries[*at].1)
    }

    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &T)> {
        self.entries.iter().map(|(name, value)| (name.as_str(), value))
    }

    /// Fails on a name that is not among `parameters`. `whole` says where it stands.
    pub(super) fn check_known(&self, parameters: &[String], whole: &str) -> Result<()> {
        let names = || parameters.iter().map(String::as_str);
        let known: FxHashSet<&str> = names().chain([OTHERS]).collect();
        let Some((name, _)) = self.iter().find(|(name, _)| !known.contains(name)) else {
            return Ok(());
        };
        let (hint, name) = (suggestion(name, names()), excerpt(name));
        Err(Error::invalid(format!("{whole} names `{name}`, no parameter of the model{hint}")))
    }
}

impl<T: PartialEq> PartialEq for Named<T> {
    fn eq(&self, other: &Self) -> bool {
        let in_other = |name| other.positions.get(name).map(|&at| &other.entries[at].1);
        self.entries.len() == other.entries.len()
            && self.iter().all(|(name, value)| in_other(name) == Some(value))
    }
}

impl<T: Eq> Eq for Named<T> {}

pub(super) fn no_name(name: &str) -> Error {
    Error::syntax(format!("`{}` is no name for a parameter", excerpt(name)))
}

/// A name as it can be read back.
pub(super) fn spelled(name: &str) -> std::borrow::Cow<'_, str> {
    if name == OTHERS { name.into() } else { quoted_name(name) }
}

/// Moves the characters in quotes to where no rule of the list applies to them.
fn masked(text: &str) -> String {
    let (mut result, mut rest) = (String::new(), text);
    while let Some(next) = rest.chars().next() {
        let length = match split_quoted(rest) {
            _ if next == '#' || rest.starts_with("//") => {
                rest.find(['\n', '\r']).unwrap_or(rest.len())
            }
            Some((_, after)) => rest.len() - after.len(),
            None => {
                if next == '"' {
                    rest.len()
                } else {
                    next.len_utf8()
                }
            }
        };
        let mask = |c| char::from_u32(MASK + c as u32).filter(|_| c < '\u{fffe}').unwrap_or(c);
        match next {
            '"' => result.extend(rest[..length].chars().map(mask)),
            _ => result += &rest[..length],
        }
        rest = &rest[length..];
    }
    result
}

fn unmasked(text: &str) -> String {
    text.chars()
        .map(|c| (c as u32).checked_sub(MASK).and_then(char::from_u32).unwrap_or(c))
        .collect()
}

/// Hands `read` each entry of a list. Commas separate entries, and so do line breaks, except
/// beside an operator. `//` and `#` start comments. A name may stand in double quotes.
pub(super) fn read_entries(
    text: &str,
    whole: &str,
    mut read: impl FnMut(&str) -> Result<()>,
) -> Result<()> {
    const OPERATORS: [char; 5] = ['<', '>', '=', ':', '/'];
    let mut joined = String::new();
    for line in masked(text.trim_start_matches('\u{feff}')).split(['\n', '\r']) {
        let line = line.split('#').next().and_then(|line| line.split("//").next());
        let line = line.unwrap_or("").trim();
        if !line.is_empty() {
            let continues = joined.ends_with(OPERATORS) || line.starts_with(OPERATORS);
            joined += if continues { " " } else { ", " };
            joined += &line.replace('≤', "<=").replace('−', "-");
        }
    }
    let entries: Vec<&str> = joined.trim_end_matches(';').split(',').collect();
    let place = |entry: &str| format!("in {whole}, at `{}`", excerpt(&unmasked(entry.trim())));
    if let Some(pair) = entries.windows(2).find(|pair| is_interval(pair[0], pair[1])) {
        let cause = "an interval in brackets; write a range as `0.8<=p<=1` or `p=0.8:1`";
        return Err(Error::syntax(cause).at(place(&pair.join(","))));
    }
    if let Some(pair) = entries.windows(2).find(|pair| is_decimal_comma(pair[0], pair[1])) {
        let cause = Error::syntax("a decimal comma; write a point, as in 0.5");
        return Err(cause.at(place(&pair.join(","))));
    }
    let mut pieces =
        entries.iter().flat_map(|entry| entry.split(';')).filter(|it| !it.trim().is_empty());
    let outcome = pieces.try_for_each(|piece| {
        read(piece.trim()).map_err(|error| {
            Error::new(error.kind(), unmasked(&error.to_string())).at(place(piece))
        })
    });
    let Some(entry) = entries.iter().find(|entry| entry.contains(';')) else { return outcome };
    let cause = match outcome {
        Err(error) if error.to_string().ends_with(TWICE) => {
            "`;` starts a second one, and a question has only one; ask about each on its own"
        }
        _ => "separate the parameters with `,`, not `;`",
    };
    Err(Error::syntax(cause).at(place(entry)))
}

/// Whether a comma stands between the ends of an interval, as in `[0.8, 1]`.
fn is_interval(before: &str, after: &str) -> bool {
    let is_number = |text: &str| text.trim().parse::<Rational>().is_ok();
    before.rsplit_once(['[', '(']).is_some_and(|(_, lower)| is_number(lower))
        && after
            .split_once([']', ')'])
            .is_some_and(|(upper, rest)| is_number(upper) && !rest.contains(['=', '<']))
}

/// Whether a comma stands between digits, and one of its sides is no entry of its own.
fn is_decimal_comma(before: &str, after: &str) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    before.ends_with(is_digit)
        && after.starts_with(is_digit)
        && !(before.contains(['=', '<']) && after.contains(['=', '<']))
}
