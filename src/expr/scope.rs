//! What the names of a model stand for.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Expr, quoted_name};
use crate::error::{Error, Result, excerpt, suggestion};
use crate::limits::MAX_PARAMETERS;
use crate::poly::ParamId;
use crate::watch::{self, Grow};

/// The declared type of a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Bool,
    Int,
    Real,
}

#[derive(Clone, Debug)]
pub(crate) enum Definition {
    /// Variables are numbered in the order of their declaration.
    Variable {
        index: usize,
        is_bool: bool,
    },
    Parameter(ParamId),
    Constant(Option<Type>, Expr),
    Formula(Expr),
    /// The number of arguments, and the body.
    Function(usize, Expr),
}

#[derive(Debug, Default)]
pub(crate) struct Scope {
    definitions: Vec<(Box<str>, Definition)>,
    positions: FxHashMap<Box<str>, usize>,
    parameters: Vec<String>,
    variable_count: usize,
    /// The parameters that were declared without a type, and may be meant as integers.
    pub(crate) untyped: FxHashSet<ParamId>,
}

/// For a constant that is used, among `all` that lack a value.
pub(crate) fn missing_value(name: &str, declared: Option<Type>, all: &[&str]) -> Error {
    let others: Vec<_> = all.iter().filter(|&&it| it != name).map(|it| excerpt(it)).collect();
    let others = if others.is_empty() {
        String::new()
    } else {
        format!("Nor is there one for `{}`. ", others.join("`, `"))
    };
    let example = if declared == Some(Type::Bool) { "true" } else { "2" };
    let (given, name) = (quoted_name(name), excerpt(name));
    Error::invalid(format!(
        "no value for the constant `{name}`; give one as in `constants=\"{}={example}\"`. {others}Only a \
         `double` or a constant without a type can be a parameter, and only in a polynomial",
        excerpt(&given)
    ))
}

impl Scope {
    pub(crate) fn define(&mut self, name: &str, definition: Definition) -> Result<()> {
        watch::claim(2 * name.len() + 64)?;
        self.positions.room_for(1)?;
        self.definitions.room_for(1)?;
        if self.positions.insert(name.into(), self.definitions.len()).is_some() {
            return Err(Error::invalid(format!("`{}` is declared twice", excerpt(name))));
        }
        self.definitions.push((name.into(), definition));
        Ok(())
    }

    pub(crate) fn define_variable(&mut self, name: &str, is_bool: bool) -> Result<()> {
        self.define(name, Definition::Variable { index: self.variable_count, is_bool })?;
        self.variable_count += 1;
        Ok(())
    }

    pub(crate) fn define_parameter(&mut self, name: &str) -> Result<()> {
        if name.is_empty() {
            return Err(Error::invalid("a parameter needs a name"));
        }
        if self.parameters.len() == MAX_PARAMETERS {
            return Err(Error::limit(format!("more than {MAX_PARAMETERS} parameters")));
        }
        self.define(name, Definition::Parameter(ParamId::at(self.parameters.len())))?;
        self.parameters.push(name.to_owned());
        Ok(())
    }

    /// The same names, with these parameters in place of its own.
    pub(crate) fn with_parameters(&self, parameters: &[String]) -> Result<Self> {
        let mut new = Self { variable_count: self.variable_count, ..Self::default() };
        parameters.iter().try_for_each(|name| new.define_parameter(name))?;
        let others = self.definitions.iter().filter(|it| !matches!(it.1, Definition::Parameter(_)));
        others.cloned().try_for_each(|(name, definition)| new.define(&name, definition))?;
        Ok(new)
    }

    pub(crate) fn parameters(&self) -> &[String] {
        &self.parameters
    }

    pub(crate) fn variable_count(&self) -> usize {
        self.variable_count
    }

    pub(super) fn len(&self) -> usize {
        self.definitions.len()
    }

    /// In the order in which they were made.
    pub(crate) fn definitions(&self) -> &[(Box<str>, Definition)] {
        &self.definitions
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.definitions.iter().map(|(name, _)| &**name)
    }

    /// The definition of a name, and its position among all.
    pub(crate) fn get(&self, name: &str) -> Option<(usize, &Definition)> {
        self.positions.get(name).map(|&at| (at, &self.definitions[at].1))
    }

    /// Whether it has this name, and text can give it only in quotes.
    pub(crate) fn is_quoted(&self, name: &str) -> bool {
        self.get(name).is_some() && quoted_name(name) != name
    }

    pub(crate) fn find(&self, name: &str) -> Result<(usize, &Definition)> {
        self.get(name).ok_or_else(|| {
            let hint = suggestion(name, self.names().filter(|name| !name.starts_with('#')));
            Error::invalid(format!("unknown name `{}`{hint}", excerpt(name)))
        })
    }
}
