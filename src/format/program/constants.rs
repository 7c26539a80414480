//! The values that the caller gives to undefined constants.

use rustc_hash::FxHashMap;

use crate::error::{Error, Result, excerpt, suggestion};
use crate::expr::{Binder, Definition, Expr, Item, Lexer, Locate, Parsed};
use crate::expr::{Scope, Source, Token, Type, missing_value};
use crate::poly::ParamId;

/// A constant as a model declares it.
pub(in crate::format) struct Constant<'a> {
    pub(in crate::format) name: &'a str,
    pub(in crate::format) declared: Option<Type>,
    pub(in crate::format) value: Option<Expr>,
    pub(in crate::format) at: usize,
}

/// Literals by the name of their constant.
pub(in crate::format) struct Constants(FxHashMap<String, Item>);

impl Constants {
    /// Reads a list such as `N=16, p=1/3, fair=true`, which may earn a warning.
    pub(in crate::format) fn parse(text: &str) -> Result<(Self, Option<String>)> {
        let (source, lexer) = (Source { name: "constants", text }, &mut Lexer::new(text));
        let constants = Self::read(lexer).map_err(|fault| source.explain(fault))?;
        Ok((constants, lexer.ambiguity.map(|ambiguity| source.warning(ambiguity))))
    }

    fn read(lexer: &mut Lexer) -> Parsed<Self> {
        let (mut values, no_names) = (FxHashMap::default(), Scope::default());
        while lexer.token != Token::End {
            let at = lexer.at;
            let name = lexer.name_and_equals("a constant and its value, such as `N=16`")?;
            let expr = lexer.expression()?;
            let literal = match &expr.items[..] {
                [(truth @ Item::Bool(_), _)] => truth.clone(),
                _ => {
                    let value = Binder::new(&no_names).constant(&expr, false, "a constant")?;
                    Item::Number(value.number().located(at)?.clone())
                }
            };
            if values.insert(name.clone(), literal).is_some() {
                return Err(Error::invalid(format!("`{name}` is named twice")).located(at));
            }
            if lexer.is(",") && matches!(lexer.ahead().token, Token::Number(_)) {
                let cause = "a decimal comma; write a point, as in 0.5";
                return Err(Error::syntax(cause).located(lexer.at));
            }
            lexer.eat(",");
        }
        Ok(Self(values))
    }

    pub(in crate::format) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Defines the constants of a model. One without any value becomes a parameter if it may be
    /// real, and else is an error where it is used.
    pub(in crate::format) fn define(self, list: Vec<Constant>, scope: &mut Scope) -> Parsed<()> {
        self.check_given(&list)?;
        let is_missing = |it: &&Constant| {
            it.value.is_none()
                && matches!(it.declared, Some(Type::Int | Type::Bool))
                && !self.0.contains_key(it.name)
        };
        let missing: Vec<&str> =
            list.iter().filter(is_missing).map(|it| it.name).take(12).collect();
        for Constant { name, declared, value, at } in list {
            let given = || self.0.get(name).map(|literal| Expr::of(literal.clone(), at));
            let outcome = match (value.or_else(given), declared) {
                (Some(expr), _) => scope.define(name, Definition::Constant(declared, expr)),
                (None, Some(Type::Real)) => scope.define_parameter(name),
                (None, None) => {
                    scope.untyped.insert(ParamId::at(scope.parameters().len()));
                    scope.define_parameter(name)
                }
                (None, _) => {
                    let fault = Item::Fault(missing_value(name, declared, &missing).into());
                    scope.define(name, Definition::Constant(declared, Expr::of(fault, at)))
                }
            };
            outcome.located(at)?;
        }
        Ok(())
    }

    fn check_given(&self, list: &[Constant]) -> Parsed<()> {
        let by_name: FxHashMap<_, _> = list.iter().map(|entry| (entry.name, entry)).collect();
        for name in self.0.keys().map(String::as_str) {
            match by_name.get(name) {
                Some(Constant { value: None, .. }) => {}
                Some(constant) => {
                    let cause = format!("the constant `{name}` has a value already");
                    return Err(Error::invalid(cause).located(constant.at));
                }
                None => {
                    let open = || list.iter().filter(|constant| constant.value.is_none());
                    let hint = suggestion(name, open().map(|constant| constant.name));
                    let cause = format!("the model has no constant `{}`{hint}", excerpt(name));
                    return Err(Error::invalid(cause).located(open().next().map_or(0, |c| c.at)));
                }
            }
        }
        Ok(())
    }
}
