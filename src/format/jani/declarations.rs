//! The constants, variables and functions of a JANI model.

use rustc_hash::FxHashMap;

use super::expression::{Locals, integer};
use super::instance::Instance;
use super::json::{Json, Kind, Member};
use super::limits::Limit;
use super::transients::{Transient, Transients};
use crate::error::{Error, excerpt};
use crate::expr::{Binder, Definition, Expr, Item, Locate, Parsed, Scope, TermId, Type};
use crate::format::program::{Constant, Constants, Declaration, Initial, Sort};
use crate::limits::MAX_VARIABLES;

use crate::watch::{self, List};

#[derive(Default)]
pub(super) struct Declarations {
    pub(super) scope: Scope,
    pub(super) variables: Vec<Declaration>,
    pub(super) transients: Transients,
    pub(super) limits: Vec<Limit>,
    /// The initial values of arrays, which use constants that no variable shows.
    pub(super) arrays: Vec<Expr>,
}

/// A type, with its bounds.
struct Bounded {
    base: Type,
    lower: Option<Expr>,
    upper: Option<Expr>,
    /// How many arrays are around it.
    dimensions: usize,
}

impl Declarations {
    pub(super) fn constants(&mut self, list: Member, given: Constants) -> Parsed<()> {
        let (mut constants, locals) = (Vec::new(), Locals::default());
        for json in list.items()? {
            let [name, kind, value] = json.fields(["name", "type", "value"])?;
            let Bounded { base, lower, upper, dimensions } = read_type(kind.required()?, &locals)?;
            let value = value.value.map(|value| locals.expression(value)).transpose()?;
            let at = name.required()?.at();
            let name = name.string()?;
            watch::claim(256).located(at)?;
            let value = match dimensions {
                0 => {
                    self.limits.extend(Limit::both(name, at, lower, upper));
                    value
                }
                _ => value.or_else(|| {
                    let fault = json.unsupported("arrays without a value");
                    Some(Expr::of(Item::Fault(fault.error.into()), at))
                }),
            };
            constants.push(Constant { name, declared: Some(base), value, at });
        }
        given.define(constants, &mut self.scope)
    }

    pub(super) fn automaton(&mut self, instance: &Instance) -> Parsed<()> {
        if let Some(name) = &instance.location_variable {
            let (at, names) = (instance.at, instance.location_names.clone());
            let initial = match instance.initial_locations[..] {
                [only] => Initial::Value(Expr::of(integer(only), at)),
                _ => Initial::Open,
            };
            self.variable(Declaration {
                name: name.clone(),
                sort: Sort::Names(names),
                initial,
                at,
            })?;
        }
        self.declare(instance.variables, instance.functions, &instance.locals)?;
        self.transient_values(instance)
    }

    /// Functions come first, as the length of an array may need them.
    pub(super) fn declare(
        &mut self,
        variables: Member,
        functions: Member,
        locals: &Locals,
    ) -> Parsed<()> {
        functions.items()?.try_for_each(|json| self.read_function(json, locals))?;
        variables.items()?.try_for_each(|json| self.read_variable(json, locals))
    }

    fn read_variable(&mut self, json: Json, locals: &Locals) -> Parsed<()> {
        let [name, kind, transient, initial] =
            json.fields(["name", "type", "transient", "initial-value"])?;
        let (at, name) = (name.required()?.at(), locals.resolve(name.string()?).to_owned());
        let Bounded { base, lower, upper, dimensions } = read_type(kind.required()?, locals)?;
        let is_transient = match transient.value {
            Some(flag) if !matches!(flag.kind(), Kind::True | Kind::False) => {
                return Err(flag.expected("`true` or `false`"));
            }
            flag => flag.is_some_and(|flag| flag.kind() == Kind::True),
        };
        if is_transient && dimensions > 0 {
            return Err(json.unsupported("transient arrays"));
        }
        if is_transient {
            let default = locals.expression(initial.required()?)?;
            self.limits.extend(Limit::both(&name, at, lower, upper));
            return self.transients.add(Transient::new(name, base == Type::Bool, default, at));
        }
        let sort = match base {
            Type::Bool => Sort::Bool,
            Type::Int => Sort::Int(lower, upper),
            Type::Real => return Err(json.unsupported("real variables that are not transient")),
        };
        let initial = initial.value.map(|value| locals.expression(value)).transpose()?;
        if dimensions == 0 {
            let initial = initial.map_or(Initial::Open, Initial::Value);
            return self.variable(Declaration { name, sort, initial, at });
        }
        let initial = initial.ok_or_else(|| json.unsupported("arrays without an initial value"))?;
        let (mut binder, mut array) =
            (Binder::new(&self.scope), Array { sort, at, ..Array::default() });
        let term = binder.bind(&initial)?;
        array.unfold(name.clone(), term, dimensions, &binder).located(initial.at())?;
        self.arrays.push(initial);
        array.variables.into_iter().try_for_each(|variable| self.variable(variable))?;
        self.scope.define(&name, Definition::Formula(array.whole)).located(at)
    }

    fn variable(&mut self, variable: Declaration) -> Parsed<()> {
        self.scope.define_variable(&variable.name, variable.is_bool()).located(variable.at)?;
        let at = variable.at;
        if self.variables.len() == MAX_VARIABLES {
            return Err(Error::limit(format!("more than {MAX_VARIABLES} variables")).located(at));
        }
        self.variables.try_push(variable).located(at)
    }

    fn read_function(&mut self, json: Json, locals: &Locals) -> Parsed<()> {
        let [name, parameters, body, _] = json.fields(["name", "parameters", "body", "type"])?;
        let mut arguments = FxHashMap::default();
        for parameter in parameters.items()? {
            let name = parameter.get("name")?.string()?;
            if arguments.insert(name, arguments.len()).is_some() {
                return Err(parameter.invalid(format!("`{}` is declared twice", excerpt(name))));
            }
        }
        let body = locals.body(body.required()?, &arguments)?;
        let function = Definition::Function(arguments.len(), body);
        self.scope.define(locals.resolve(name.string()?), function).located(json.at())
    }

    fn transient_values(&mut self, instance: &Instance) -> Parsed<()> {
        for (position, location) in instance.locations.iter().enumerate() {
            let [_, values] = location.fields(["name", "transient-values"])?;
            for json in values.items()? {
                let [target, value] = json.fields(["ref", "value"])?;
                let name = instance.locals.resolve(target.string()?);
                let transient = self.transients.get_mut(name).ok_or_else(|| {
                    json.invalid(format!("`{}` is no transient variable", excerpt(name)))
                })?;
                let value = instance.locals.expression(value.required()?)?;
                transient.set_in(instance, position, value)?;
            }
        }
        Ok(())
    }
}

/// An array variable: it has the shape of its initial value, and a variable for each element.
#[derive(Default)]
struct Array {
    sort: Sort,
    at: usize,
    variables: Vec<Declaration>,
    /// The array of those variables.
    whole: Expr,
}

impl Array {
    fn unfold(
        &mut self,
        name: String,
        value: TermId,
        dimensions: usize,
        binder: &Binder,
    ) -> crate::Result<()> {
        watch::claim(512 + 2 * name.len())?;
        if dimensions > 0 {
            let elements =
                binder.terms.elements(value).ok_or_else(|| Error::invalid("expected an array"))?;
            for (position, &element) in elements.iter().enumerate() {
                self.unfold(format!("{name}[{position}]"), element, dimensions - 1, binder)?;
            }
            return self.whole.items.try_push((Item::Array(elements.len()), self.at));
        }
        let is_bool = matches!(self.sort, Sort::Bool);
        binder
            .check_type(value, is_bool)
            .and(binder.forbid_parameter(value, "an initial value"))?;
        let value = binder.value(value, "an initial value")?;
        let value = if is_bool {
            Item::Bool(value.is_true())
        } else {
            Item::Number(value.number()?.clone())
        };
        self.whole.items.try_push((Item::Name((*name).into()), self.at))?;
        let (sort, initial) = (self.sort.clone(), Initial::Value(Expr::of(value, self.at)));
        self.variables.try_push(Declaration { name, sort, initial, at: self.at })
    }
}

fn read_type(mut json: Json, locals: &Locals) -> Parsed<Bounded> {
    let mut dimensions = 0;
    while json.get("kind").and_then(Member::string).is_ok_and(|kind| kind == "array") {
        (json, dimensions) = (json.fields(["kind", "base"])?[1].required()?, dimensions + 1);
    }
    let basic = |json: Json| match json.string()? {
        "bool" => Ok(Type::Bool),
        "int" => Ok(Type::Int),
        "real" => Ok(Type::Real),
        other => Err(json.unsupported(&format!("values of the type `{}`", excerpt(other)))),
    };
    if json.kind() != Kind::Object {
        return Ok(Bounded { base: basic(json)?, lower: None, upper: None, dimensions });
    }
    match json.get("kind")?.string()? {
        "bounded" => {}

        other => return Err(json.unsupported(&format!("types of the kind `{}`", excerpt(other)))),
    }
    let [_, base, lower, upper] = json.fields(["kind", "base", "lower-bound", "upper-bound"])?;
    let bound = |member: Member| member.value.map(|value| locals.expression(value)).transpose();
    Ok(Bounded {
        base: basic(base.required()?)?,
        lower: bound(lower)?,
        upper: bound(upper)?,
        dimensions,
    })
}
