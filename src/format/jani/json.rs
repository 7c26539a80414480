//! A JSON document as a flat list. Numbers keep their text, and every value its place.

use crate::error::{Error, excerpt};
use crate::expr::{Fault, Parsed};
use crate::number::Rational;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Null,
    True,
    False,
    Number,
    String,
    EscapedString,
    Array,
    Object,
}

/// A value or a key. What an array or object holds follows it.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) kind: Kind,
    pub(super) start: u32,
    /// For an array or object, the entry after its content. For an escaped string, its position
    /// in `unescaped`. Otherwise where its text ends.
    pub(super) end: u32,
}

pub(super) struct Document<'a> {
    pub(super) text: &'a str,
    pub(super) entries: Vec<Entry>,
    pub(super) unescaped: Vec<String>,
}

impl Document<'_> {
    pub(super) fn root(&self) -> Json<'_> {
        Json { document: self, index: 0 }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Json<'a> {
    document: &'a Document<'a>,
    index: usize,
}

/// A key of an object, and its value if it has one.
#[derive(Clone, Copy)]
pub(super) struct Member<'a> {
    pub(super) value: Option<Json<'a>>,
    key: &'static str,
    object_at: usize,
}

impl<'a> Member<'a> {
    pub(super) fn required(self) -> Parsed<Json<'a>> {
        let missing = || Error::syntax(format!("this object lacks `{}`", self.key));
        self.value.ok_or_else(|| missing().located(self.object_at))
    }

    pub(super) fn string(self) -> Parsed<&'a str> {
        self.required()?.string()
    }

    /// The items of an array that may be missing.
    pub(super) fn items(self) -> Parsed<impl Iterator<Item = Json<'a>> + Clone> {
        Ok(self.value.map(Json::items).transpose()?.into_iter().flatten())
    }
}

impl<'a> Json<'a> {
    fn entry(self) -> Entry {
        self.document.entries[self.index]
    }

    pub(super) fn kind(self) -> Kind {
        self.entry().kind
    }

    pub(super) fn at(self) -> usize {
        self.entry().start as usize
    }

    /// The keys and values in an array or object, at any depth.
    pub(super) fn size(self) -> usize {
        let is_nested = matches!(self.kind(), Kind::Array | Kind::Object);
        if is_nested { self.entry().end as usize - self.index } else { 1 }
    }

    pub(super) fn as_number(self) -> Option<&'a str> {
        let Entry { kind, start, end } = self.entry();
        (kind == Kind::Number).then(|| &self.document.text[start as usize..end as usize])
    }

    /// `1`, `1.0` and `1e0` are one number in JSON.
    pub(super) fn as_integer(self) -> Option<i64> {
        self.as_number()?.parse::<Rational>().ok()?.to_i64()
    }

    #[inline]
    pub(super) fn as_string(self) -> Option<&'a str> {
        let Entry { kind, start, end } = self.entry();
        match kind {
            Kind::String => Some(&self.document.text[start as usize + 1..end as usize - 1]),
            Kind::EscapedString => Some(&self.document.unescaped[end as usize]),
            _ => None,
        }
    }

    pub(super) fn string(self) -> Parsed<&'a str> {
        self.as_string().ok_or_else(|| self.expected("a string"))
    }

    pub(super) fn items(self) -> Parsed<impl Iterator<Item = Self> + Clone> {
        if self.kind() == Kind::Array {
            Ok(self.children())
        } else {
            Err(self.expected("an array"))
        }
    }

    pub(super) fn get(self, key: &'static str) -> Parsed<Member<'a>> {
        let value = self.members()?.find(|(other, _)| other.as_string() == Some(key));
        Ok(Member { value: value.map(|(_, value)| value), key, object_at: self.at() })
    }

    /// The members with these keys. Any other key is refused, as it could change the meaning,
    /// except comments and the `x-` keys that JANI leaves to tools.
    pub(super) fn fields<const COUNT: usize>(
        self,
        keys: [&'static str; COUNT],
    ) -> Parsed<[Member<'a>; COUNT]> {
        let mut found = keys.map(|key| Member { value: None, key, object_at: self.at() });
        for (key, value) in self.members()? {
            let name = key.string()?;
            match found.iter_mut().find(|member| member.key == name) {
                Some(member) if member.value.is_none() => member.value = Some(value),
                Some(_) => return Err(key.invalid(format!("the key `{name}` is given twice"))),
                None if name == "comment" || name.starts_with("x-") => {}
                None => {
                    let cause = format!("the key `{}` is not supported here", excerpt(name));
                    return Err(Error::unsupported(cause).located(key.at()));
                }
            }
        }
        Ok(found)
    }

    pub(super) fn expected(self, what: &str) -> Fault {
        Error::syntax(format!("expected {what}")).located(self.at())
    }

    pub(super) fn invalid(self, cause: String) -> Fault {
        Error::invalid(cause).located(self.at())
    }

    pub(super) fn unsupported(self, what: &str) -> Fault {
        Error::unsupported(format!("{what} are not supported")).located(self.at())
    }

    fn members(self) -> Parsed<impl Iterator<Item = (Self, Self)>> {
        if self.kind() != Kind::Object {
            return Err(self.expected("an object"));
        }
        let mut children = self.children();
        Ok(std::iter::from_fn(move || children.next().zip(children.next())))
    }

    fn children(self) -> impl Iterator<Item = Self> + Clone {
        let (mut index, end) = (self.index + 1, self.entry().end as usize);
        std::iter::from_fn(move || {
            let child = (index < end).then_some(Self { index, ..self })?;
            index += child.size();
            Some(child)
        })
    }
}
