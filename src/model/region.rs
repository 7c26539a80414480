//! Regions, by the names of their parameters.

use std::fmt;

use super::Point;
use super::named::{Named, no_name, read_entries, spelled};
use crate::error::{Error, Result, excerpt};
use crate::number::Rational;

/// A logarithmic range starts no lower, so that the quotient of its ends is a double.
const LEAST_LOGARITHMIC: f64 = 1e-150;

/// The values that one parameter takes. `lower <= upper`; a discrete range has integer ends.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Range {
    pub(crate) lower: Rational,
    pub(crate) upper: Rational,
    pub(crate) discrete: bool,
    /// Then `0 < lower < upper`, and it is not discrete.
    pub(crate) logarithmic: bool,
}

impl Range {
    /// With these ends, which lie within it.
    pub(crate) fn narrowed(&self, lower: Rational, upper: Rational) -> Self {
        Self { logarithmic: self.logarithmic && lower < upper, lower, upper, ..*self }
    }

    /// Continuous, and on a linear scale.
    pub(crate) fn new(lower: Rational, upper: Rational) -> Self {
        Self { lower, upper, ..Self::default() }
    }

    /// A single value needs no scale.
    pub(crate) fn on_logarithmic_scale(self, name: &str) -> Result<Self> {
        let refuse = |cause: &str| {
            Err(Error::invalid(format!("`{}` cannot be logarithmic, as {cause}", excerpt(name))))
        };
        if self.lower == self.upper {
            Ok(self)
        } else if self.discrete {
            refuse("it is discrete")
        } else if !self.lower.is_positive() {
            refuse("its range must then start above 0, such as at 1e-9")
        } else if self.lower.to_f64() < LEAST_LOGARITHMIC
            || self.upper.to_f64() > 1.0 / LEAST_LOGARITHMIC
        {
            refuse("its range must then lie between 1e-150 and 1e150")
        } else {
            Ok(Self { logarithmic: true, ..self })
        }
    }

    /// A short decimal within a small part of a step from so many equal ratios above the lower end.
    pub(crate) fn geometric(&self, step: usize, steps: usize) -> Rational {
        let (lower, upper) = (self.lower.to_f64(), self.upper.to_f64());
        let growth = (upper / lower).ln() / steps as f64;
        let decimals = (3.0 - growth.log10()).clamp(3.0, 16.0) as usize;
        let near = format!("{:.decimals$e}", lower * (growth * step as f64).exp()).parse();
        match near {
            _ if step == steps => self.upper.clone(),
            Ok(near) if step > 0 => Rational::clamp(near, self.lower.clone(), self.upper.clone()),
            _ => self.lower.clone(),
        }
    }
}

/// A closed box of parameter values, such as `0.1<=p<=9/10, q=1/2, r=0.2:0.4, 0<=*<=1`.
///
/// `*` stands for every parameter that is not named. The text has the ranges only: it does not
/// say which parameters are [discrete](Self::set_discrete) or [logarithmic](Self::set_logarithmic).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Region {
    ranges: Named<(Rational, Rational)>,
    discrete: Named<()>,
    logarithmic: Named<()>,
}

impl Region {
    /// A region without ranges.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets or replaces the range of a parameter, or of `*`. Fails if `lower > upper`.
    pub fn set_range(&mut self, name: &str, lower: Rational, upper: Rational) -> Result<()> {
        if name.is_empty() {
            return Err(no_name(name));
        }
        if lower > upper {
            let [name, lower, upper] = [name, &lower.to_string(), &upper.to_string()].map(excerpt);
            let cause = format!("the range of `{name}` is empty: {lower} is above {upper}");
            return Err(Error::invalid(cause));
        }
        self.ranges.set(name, (lower, upper));
        Ok(())
    }

    /// Lets a parameter take only the integers in its range. `*` does so for every parameter.
    pub fn set_discrete(&mut self, name: &str) {
        self.discrete.set(name, ());
    }

    /// Puts a parameter, or with `*` all, on a logarithmic scale, where each decade counts the same: in the cuts and
    /// the shares of a partition, in the steps of a grid, and in their pictures. Its range must start above 0.
    pub fn set_logarithmic(&mut self, name: &str) {
        self.logarithmic.set(name, ());
    }

    /// The range of a parameter: its own, or else that of `*`.
    pub fn get(&self, name: &str) -> Option<&(Rational, Rational)> {
        self.ranges.get(name)
    }

    /// The names and their ranges, in the order in which they were given.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &(Rational, Rational))> {
        self.ranges.iter()
    }

    /// Whether a parameter takes only integers.
    pub fn is_discrete(&self, name: &str) -> bool {
        self.discrete.get(name).is_some()
    }

    pub(crate) fn resolve(&self, parameters: &[String]) -> Result<Vec<Range>> {
        self.check_known(parameters, "the region")?;
        parameters.iter().map(|name| self.range_of(name)).collect()
    }

    /// `whole` names it in a message.
    pub(super) fn check_known(&self, parameters: &[String], whole: &str) -> Result<()> {
        self.ranges.check_known(parameters, whole)?;
        self.logarithmic.check_known(parameters, "the list of logarithmic parameters")?;
        self.discrete.check_known(parameters, "the list of discrete parameters")
    }

    pub(crate) fn lacks(name: &str) -> Error {
        let spelled = spelled(name);
        Error::invalid(format!(
            "the region has no range for the parameter `{name}`; \
             add one such as `0<={spelled}<=1`, or `0<=*<=1` for all that are not named"
        ))
    }

    pub(super) fn range_of(&self, name: &str) -> Result<Range> {
        let range = self.values_of(name)?;
        if self.logarithmic.get(name).is_some() {
            range.on_logarithmic_scale(name)
        } else {
            Ok(range)
        }
    }

    fn values_of(&self, name: &str) -> Result<Range> {
        let (lower, upper) = self.ranges.get(name).ok_or_else(|| Self::lacks(name))?;
        if !self.is_discrete(name) {
            return Ok(Range::new(lower.clone(), upper.clone()));
        }
        if lower.ceil() > upper.floor() {
            return Err(Error::invalid(format!(
                "the range of the discrete parameter `{name}` is empty: \
                 there is no integer from {lower} to {upper}"
            )));
        }
        Ok(Range { discrete: true, ..Range::new(lower.ceil(), upper.floor()) })
    }

    fn read_entry(&mut self, entry: &str) -> Result<()> {
        if entry.replace("<=", "").contains('<') {
            return Err(Error::syntax("a region is closed: write `<=` in place of a strict `<`"));
        }
        let parts: Vec<&str> = entry.split("<=").collect();
        let (lower, name, upper) = match (&parts[..], entry.split_once('=')) {
            (&[lower, name, upper], _) => (lower, name.trim(), upper),
            ([_], Some((name, values))) if !entry.contains('>') => {
                let (lower, upper) = values.split_once(':').unwrap_or((values, values));
                (lower, name.trim(), upper)
            }
            _ => {
                return Err(Error::syntax(
                    "expected `0.1<=p<=0.9`, `p=0.1:0.9` or `p=1/2`, with `,` between parameters",
                ));
            }
        };
        self.set_range(&self.ranges.new_name(name)?, lower.parse()?, upper.parse()?)
    }
}

impl From<&Point> for Region {
    fn from(point: &Point) -> Self {
        let mut region = Self::new();
        point.iter().for_each(|(name, at)| region.ranges.set(name, (at.clone(), at.clone())));
        region
    }
}

impl std::str::FromStr for Region {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut region = Self::new();
        read_entries(text, "the region", |entry| region.read_entry(entry))?;
        Ok(region)
    }
}

impl fmt::Display for Region {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (at, (name, (lower, upper))) in self.ranges.iter().enumerate() {
            write!(f, "{}{lower}<={}<={upper}", if at == 0 { "" } else { ", " }, spelled(name))?;
        }
        Ok(())
    }
}
