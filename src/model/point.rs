//! Points, by the names of their parameters.

use std::fmt;

use super::named::{Named, read_entries, spelled};
use crate::error::{Error, Result};
use crate::number::Rational;

/// A value for each parameter, such as `p=1/2, *=0.3`, where `*` stands for all that are not named.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Point {
    values: Named<Rational>,
}

impl Point {
    /// A point without values.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets or replaces the value of a parameter, or of `*`.
    pub fn set(&mut self, name: &str, value: Rational) {
        self.values.set(name, value);
    }

    /// The value of a parameter: its own, or else that of `*`.
    pub fn get(&self, name: &str) -> Option<&Rational> {
        self.values.get(name)
    }

    /// The names and their values, in the order in which they were given.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &Rational)> {
        self.values.iter()
    }

    pub(crate) fn from_values(parameters: &[String], values: &[Rational]) -> Self {
        let mut point = Self::new();
        parameters.iter().zip(values).for_each(|(name, value)| point.set(name, value.clone()));
        point
    }

    pub(crate) fn resolve(&self, parameters: &[String]) -> Result<Vec<Rational>> {
        self.values.check_known(parameters, "the point")?;
        let value = |name: &String| {
            self.get(name).cloned().ok_or_else(|| {
                let spelled = spelled(name);
                Error::invalid(format!(
                    "the point has no value for the parameter `{name}`; \
                     add one such as `{spelled}=1/2`, or `*=1/2` for all that are not named"
                ))
            })
        };
        parameters.iter().map(value).collect()
    }
}

impl std::str::FromStr for Point {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut point = Self::new();
        read_entries(text, "the point", |entry| {
            let pair = entry.split_once('=').filter(|_| !entry.contains(['<', '>', ':']));
            let (name, value) = pair.ok_or_else(|| Error::syntax("expected a value: `p=1/2`"))?;
            point.set(&point.values.new_name(name)?, value.parse()?);
            Ok(())
        })?;
        Ok(point)
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (at, (name, value)) in self.iter().enumerate() {
            write!(f, "{}{}={value}", if at == 0 { "" } else { ", " }, spelled(name))?;
        }
        Ok(())
    }
}
