//! States packed into words: each variable has a field of bits within one word.

use std::fmt::Write;

/// Holds a variable's distance from its lower bound.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    pub(crate) word: usize,
    pub(crate) shift: u32,
    pub(crate) width: u32,
    /// `width` ones, not shifted.
    pub(crate) mask: u64,
}

impl Field {
    #[inline(always)]
    pub(crate) fn get(self, state: &[u64]) -> u64 {
        state[self.word] >> self.shift & self.mask
    }

    #[inline(always)]
    pub(crate) fn set(self, state: &mut [u64], bits: u64) {
        state[self.word] ^= (self.get(state) ^ bits) << self.shift;
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub(crate) name: String,
    pub(crate) lower: i64,
    pub(crate) upper: i64,
    /// Names for the values from 0 on, as of a Boolean or a location. Empty for an integer.
    pub(crate) value_names: Vec<String>,
    pub(crate) field: Field,
}

impl Variable {
    #[inline]
    pub(crate) fn value(&self, state: &[u64]) -> i64 {
        self.lower.wrapping_add_unsigned(self.field.get(state))
    }

    /// The bits for `value`, unless it is out of range.
    #[inline]
    pub(crate) fn encode(&self, value: i64) -> Option<u64> {
        (self.lower..=self.upper).contains(&value).then(|| value.abs_diff(self.lower))
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    pub(crate) variables: Vec<Variable>,
    used_bits: usize,
}

impl Layout {
    /// The words of a state: at least one.
    pub(crate) fn words(&self) -> usize {
        self.used_bits.div_ceil(64).max(1)
    }

    /// Adds a variable. `lower <= upper`.
    pub(crate) fn push(&mut self, name: &str, lower: i64, upper: i64, value_names: Vec<String>) {
        let width = (u64::BITS - upper.abs_diff(lower).leading_zeros()).max(1);
        if self.used_bits % 64 + width as usize > 64 {
            self.used_bits = self.used_bits.next_multiple_of(64);
        }
        let (word, shift) = (self.used_bits / 64, self.used_bits as u32 % 64);
        let field = Field { word, shift, width, mask: u64::MAX >> (64 - width) };
        self.used_bits += width as usize;
        self.variables.push(Variable { name: name.to_owned(), lower, upper, value_names, field });
    }

    pub(crate) fn push_bool(&mut self, name: &str) {
        self.push(name, 0, 1, vec!["false".to_owned(), "true".to_owned()]);
    }

    /// Such as `(s=3, done=false)`.
    pub(crate) fn describe(&self, state: &[u64]) -> String {
        const SHOWN: usize = 40;
        let mut text = String::from("(");
        for (at, variable) in self.variables.iter().enumerate().take(SHOWN) {
            let (separator, value) = (if at == 0 { "" } else { ", " }, variable.value(state));
            let _ = match variable.value_names.get(value as usize) {
                Some(name) => write!(text, "{separator}{}={name}", variable.name),
                None => write!(text, "{separator}{}={value}", variable.name),
            };
        }
        text + if self.variables.len() > SHOWN { ", ...)" } else { ")" }
    }
}
