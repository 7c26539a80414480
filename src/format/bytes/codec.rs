//! The pieces of the format: integers in LEB128, lists after their length, and exact numbers.

use crate::error::{Error, Result};
use crate::limits::MAX_STORED_DIGITS;
use crate::number::Rational;
use crate::watch::{self, Grow, List};

pub(crate) struct Writer(pub(crate) Vec<u8>);

/// What is left to read.
pub(crate) struct Reader<'a>(pub(super) &'a [u8]);

/// A value with a form in bytes, which is at least one byte long. The form never changes.
pub(crate) trait Stored: Sized {
    fn put(&self, out: &mut Writer) -> Result<()>;
    fn take(from: &mut Reader) -> Result<Self>;
}

/// The [frame](super::Frame) adds whose bytes they are.
pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::syntax(format!("bytes are damaged: {cause}"))
}

/// For the error of a check that serves other input too.
pub(super) fn as_damage(error: Error) -> Error {
    if error.is_stop() { error } else { damaged(error) }
}

pub(crate) fn ensure(holds: bool, what: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(damaged(format_args!("{what} is not valid"))) }
}

impl Writer {
    pub(crate) fn list<T: Stored>(&mut self, items: &[T]) -> Result<()> {
        items.len().put(self)?;
        items.iter().try_for_each(|item| item.put(self))
    }

    pub(super) fn text(&mut self, text: &str) -> Result<()> {
        text.len().put(self)?;
        self.0.try_extend(text.bytes())
    }

    /// The position of `value` among `all` that there are.
    pub(crate) fn choice<T: PartialEq>(&mut self, value: &T, all: &[T]) -> Result<()> {
        all.iter().position(|other| other == value).expect("every value is listed").put(self)
    }
}

impl Reader<'_> {
    pub(crate) fn get<T: Stored>(&mut self) -> Result<T> {
        T::take(self)
    }

    pub(crate) fn choice<T: Clone>(&mut self, all: &[T]) -> Result<T> {
        all.get(self.get::<usize>()?).cloned().ok_or_else(|| damaged("a tag is not valid"))
    }
}

impl Stored for u64 {
    #[inline]
    fn put(&self, out: &mut Writer) -> Result<()> {
        watch::tick(2)?;
        out.0.room_for(10)?;
        let mut rest = *self;
        while rest >= 0x80 {
            out.0.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        out.0.push(rest as u8);
        Ok(())
    }

    #[inline]
    fn take(from: &mut Reader) -> Result<Self> {
        watch::tick(2)?;
        let mut value = 0;
        for shift in (0..64).step_by(7) {
            let byte = *from.0.split_off_first().ok_or_else(|| damaged("they end too soon"))?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(damaged("an integer is too long"))
    }
}

/// Stores a type as another, from which it may fail to come back.
macro_rules! stored_as {
    ($($own:ty: $other:ty = |$value:ident| $there:expr, $back:expr;)*) => {$(
        impl Stored for $own {
            fn put(&self, out: &mut Writer) -> Result<()> {
                let $value = self;
                <$other>::put(&$there, out)
            }

            fn take(from: &mut Reader) -> Result<Self> {
                let $value = <$other>::take(from)?;
                $back.ok_or_else(|| damaged("a number is out of range"))
            }
        }
    )*};
}

/// Stores a struct as these fields, in this order.
macro_rules! stored_fields {
    ($($own:ident { $($field:ident),* $(; $($left:ident),*)? })*) => {$(
        impl Stored for $own {
            fn put(&self, out: &mut Writer) -> Result<()> {
                $(self.$field.put(out)?;)*
                Ok(())
            }

            fn take(from: &mut Reader) -> Result<Self> {
                Ok(Self { $($field: from.get()?,)* $($($left: Default::default(),)*)? })
            }
        }
    )*};
}

pub(super) use stored_as;
pub(crate) use stored_fields;

stored_as! {
    usize: u64 = |value| *value as u64, usize::try_from(value).ok();
    u32: u64 = |value| u64::from(*value), u32::try_from(value).ok();
    f64: [u8; 8] = |value| value.to_le_bytes(), Some(f64::from_le_bytes(value)).filter(|it| !it.is_nan());
    bool: u64 = |value| u64::from(*value), (value < 2).then_some(value == 1);
    i64: u64 = |value| (value << 1 ^ value >> 63) as u64, Some((value >> 1) as i64 ^ -(value as i64 & 1));
}

impl<const N: usize> Stored for [u8; N] {
    fn put(&self, out: &mut Writer) -> Result<()> {
        watch::tick(2)?;
        out.0.room_for(N).map(|()| out.0.extend_from_slice(self))
    }

    fn take(from: &mut Reader) -> Result<Self> {
        watch::tick(2)?;
        let (bytes, rest) =
            from.0.split_first_chunk().ok_or_else(|| damaged("they end too soon"))?;
        from.0 = rest;
        Ok(*bytes)
    }
}

impl Stored for String {
    fn put(&self, out: &mut Writer) -> Result<()> {
        out.text(self)
    }

    fn take(from: &mut Reader) -> Result<Self> {
        let length = from.get()?;
        let bytes = from.0.split_off(..length).ok_or_else(|| damaged("they end too soon"))?;
        watch::claim(64 + length)?;
        Self::from_utf8(bytes.to_vec()).map_err(|_| damaged("a text is not UTF-8"))
    }
}

impl<T: Stored> Stored for Vec<T> {
    fn put(&self, out: &mut Writer) -> Result<()> {
        out.list(self)
    }

    fn take(from: &mut Reader) -> Result<Self> {
        let (count, mut items) = (from.get()?, Self::new());
        ensure(count <= from.0.len(), "the length of a list")?;
        watch::claim(count * size_of::<T>())?;
        items.try_reserve_exact(count).map_err(|_| Error::memory())?;
        (0..count).try_for_each(|_| from.get().map(|item| items.push(item))).map(|()| items)
    }
}

impl<T: Stored> Stored for Option<T> {
    fn put(&self, out: &mut Writer) -> Result<()> {
        self.is_some().put(out)?;
        self.iter().try_for_each(|value| value.put(out))
    }

    fn take(from: &mut Reader) -> Result<Self> {
        from.get::<bool>()?.then(|| from.get()).transpose()
    }
}

impl<A: Stored, B: Stored> Stored for (A, B) {
    fn put(&self, out: &mut Writer) -> Result<()> {
        self.0.put(out).and_then(|()| self.1.put(out))
    }

    fn take(from: &mut Reader) -> Result<Self> {
        Ok((from.get()?, from.get()?))
    }
}

/// A numerator and a denominator. A large number has a sign and 0 there, and then both in decimal.
impl Stored for Rational {
    fn put(&self, out: &mut Writer) -> Result<()> {
        if let Some(words) = self.to_words() {
            return words.put(out);
        }
        if self.bits() > 3 * MAX_STORED_DIGITS as u64 {
            return Err(Error::limit(format!(
                "a number has about {MAX_STORED_DIGITS} digits or more"
            )));
        }
        (if self.is_negative() { -1_i64 } else { 1 }, 0_i64).put(out)?;
        let text = self.abs().to_string();
        let (numerator, denominator) = text.split_once('/').unwrap_or((&text, "1"));
        out.text(numerator).and_then(|()| out.text(denominator))
    }

    fn take(from: &mut Reader) -> Result<Self> {
        let (numerator, denominator) = from.get()?;
        if let Some(number) = Self::new(numerator, denominator) {
            return Ok(number);
        }
        let mut integer = || {
            let digits: String = from.get()?;
            let is_valid =
                digits.len() <= MAX_STORED_DIGITS && digits.bytes().all(|c| c.is_ascii_digit());
            let value = is_valid.then(|| Self::from_digits(&digits)).flatten();
            value.filter(Self::is_positive).ok_or_else(|| damaged("a number is not valid"))
        };
        let number = Self::from(numerator) * integer()? / integer()?;
        // It is in lowest terms only if the call was not stopped meanwhile.
        watch::check().map(|()| number)
    }
}
