//! The variables, constants, formulas and properties of a model, and its states' values.

use std::sync::Arc;

use super::codec::{Reader, Stored, Writer, as_damage, damaged, ensure, stored_fields};
use crate::error::{Error, ErrorKind, Result};
use crate::expr::{Binary, Definition, Expr, Item, Layout, Scope, Type, Unary};
use crate::model::{
    Aggregate, Extremum, Filter, Measure, Model, Operator, Path, Property, Relation, StateId,
    Symbols, Vocabulary, Window,
};
use crate::watch::{Grow, List};

/// Stores an enum by the position in this list, which may only grow at its end.
macro_rules! stored_choices {
    ($($own:ident { $($choice:ident),* })*) => {$(
        impl Stored for $own {
            fn put(&self, out: &mut Writer) -> Result<()> {
                out.choice(self, &[$(Self::$choice),*])
            }

            fn take(from: &mut Reader) -> Result<Self> {
                from.choice(&[$(Self::$choice),*])
            }
        }
    )*};
}

stored_choices! {
    Unary { Not, Negate, Floor, Ceil, Round, Truncate, Abs, Sign, Exp }
    Binary {
        Implies, Iff, Or, And, Equal, Unequal, Less, AtMost, AtLeast, Greater,
        Add, Subtract, Multiply, Divide, Power, Modulo, Min, Max, Log }
    Type { Bool, Int, Real }
    Relation { Less, AtMost, AtLeast, Greater }
    Operator { Until, Globally, WeakUntil, Release, Next, Conditional, Cumulative, Instant, LongRun }
    Aggregate { Min, Max, State, Forall, Exists }
    Extremum { Min, Max }
    ErrorKind { Io, Syntax, Invalid, Unsupported, Limit, Interrupted, Memory }
}

stored_fields! {
    Window { from, to }
    Filter { function, states }
}

fn tagged(tag: u32, value: &impl Stored, out: &mut Writer) -> Result<()> {
    tag.put(out).and_then(|()| value.put(out))
}

fn unknown_tag<T>() -> Result<T> {
    Err(damaged("a tag is not valid"))
}

/// Its items, without their places in the source.
impl Stored for Expr {
    fn put(&self, out: &mut Writer) -> Result<()> {
        self.items.len().put(out)?;
        self.items.iter().try_for_each(|(item, _)| match item {
            Item::Bool(truth) => tagged(0, truth, out),
            Item::Number(number) => tagged(1, number, out),
            Item::Name(name) => tagged(2, &name.to_string(), out),
            Item::Label(name) => tagged(3, &name.to_string(), out),
            Item::Argument(position) => tagged(4, position, out),
            Item::Unary(operator) => tagged(5, operator, out),
            Item::Binary(operator) => tagged(6, operator, out),
            Item::IfElse => 7_u32.put(out),
            Item::Call(name, count) => tagged(8, &(name.to_string(), *count), out),
            Item::Pi => 9_u32.put(out),
            Item::Fault(error) => tagged(10, &**error, out),
            Item::Array(count) => tagged(11, count, out),
            Item::Element => 12_u32.put(out),
            Item::Generate => 13_u32.put(out),
            Item::Counter(number) => tagged(14, number, out),
            Item::Assigned(transient) => tagged(15, transient, out),
        })
    }

    fn take(from: &mut Reader) -> Result<Self> {
        let (mut items, mut operands) = (Vec::new(), 0_usize);
        for _ in 0..from.get::<usize>()? {
            let item = match from.get::<u32>()? {
                0 => Item::Bool(from.get()?),
                1 => Item::Number(from.get()?),
                2 => Item::Name(from.get::<String>()?.into()),
                3 => Item::Label(from.get::<String>()?.into()),
                4 => Item::Argument(from.get()?),
                5 => Item::Unary(from.get()?),
                6 => Item::Binary(from.get()?),
                7 => Item::IfElse,
                8 => Item::Call(from.get::<String>()?.into(), from.get()?),
                9 => Item::Pi,
                10 => Item::Fault(from.get::<Error>()?.into()),
                11 => Item::Array(from.get()?),
                12 => Item::Element,
                13 => Item::Generate,
                14 => Item::Counter(from.get()?),
                15 => Item::Assigned(from.get()?),
                _ => return unknown_tag(),
            };
            ensure(item.operand_count() <= operands, "an expression")?;
            operands = operands - item.operand_count() + 1;
            items.try_push((item, 0))?;
        }
        ensure(operands == 1, "an expression").map(|()| Self { items })
    }
}

impl Stored for Error {
    fn put(&self, out: &mut Writer) -> Result<()> {
        (self.kind(), self.to_string()).put(out)
    }

    fn take(from: &mut Reader) -> Result<Self> {
        Ok(Self::new(from.get()?, from.get::<String>()?))
    }
}

/// Comes before a property that has an operator, a window and a filter after its conditions.
const EXTENDED: u32 = 5;

/// Comes before all that, with an extremum.
const SCHEDULED: u32 = 7;

impl Stored for Result<Property> {
    fn put(&self, out: &mut Writer) -> Result<()> {
        let Property { measure, extremum, bound, path, filter, .. } = match self {
            Ok(property) => property,
            Err(error) => return tagged(0, error, out),
        };
        extremum.iter().try_for_each(|it| tagged(SCHEDULED, it, out))?;
        let is_extended = !path.is_plain() || filter.is_some();
        if is_extended {
            EXTENDED.put(out)?;
        }
        match measure {
            Measure::Probability => 1_u32.put(out)?,
            Measure::Reward => 2_u32.put(out)?,
            Measure::RewardAt(position) => tagged(3, position, out)?,
            Measure::RewardNamed(name) => tagged(4, name, out)?,
            Measure::Time => 6_u32.put(out)?,
        }
        bound.put(out)?;
        path.stay.put(out).and_then(|()| path.target.put(out))?;
        if is_extended {
            path.operator.put(out).and_then(|()| path.window.put(out))?;
            filter.put(out)?;
        }
        Ok(())
    }

    fn take(from: &mut Reader) -> Result<Self> {
        let (extremum, first) = match from.get()? {
            SCHEDULED => (Some(from.get()?), from.get()?),
            other => (None, other),
        };
        let measure = match if first == EXTENDED { from.get()? } else { first } {
            0 => return from.get().map(Err),
            1 => Measure::Probability,
            2 => Measure::Reward,
            3 => Measure::RewardAt(from.get()?),
            4 => Measure::RewardNamed(from.get()?),
            6 => Measure::Time,
            _ => return unknown_tag(),
        };

        let (bound, mut filter) = (from.get()?, None);
        let mut path = Path::new(Operator::Until, Some(from.get()?), Some(from.get()?));
        if first == EXTENDED {
            (path.operator, path.window, filter) = (from.get()?, from.get()?, from.get()?);
        }
        Ok(Ok(Property::from_parts((measure, extremum), bound, path, filter)))
    }
}

impl Stored for Scope {
    fn put(&self, out: &mut Writer) -> Result<()> {
        self.definitions().len().put(out)?;
        for (name, definition) in self.definitions() {
            out.text(name)?;
            match definition {
                Definition::Variable { is_bool, .. } => tagged(0, is_bool, out)?,
                Definition::Parameter(_) => 1_u32.put(out)?,
                Definition::Constant(kind, value) => {
                    tagged(2, kind, out).and_then(|()| value.put(out))?
                }
                Definition::Formula(body) => tagged(3, body, out)?,
                Definition::Function(count, body) => {
                    tagged(4, count, out).and_then(|()| body.put(out))?
                }
            }
        }
        Ok(())
    }

    fn take(from: &mut Reader) -> Result<Self> {
        let mut scope = Self::default();
        for _ in 0..from.get::<usize>()? {
            let name: String = from.get()?;
            let defined = match from.get::<u32>()? {
                0 => scope.define_variable(&name, from.get()?),
                1 => scope.define_parameter(&name),
                2 => scope.define(&name, Definition::Constant(from.get()?, from.get()?)),
                3 => scope.define(&name, Definition::Formula(from.get()?)),
                4 => scope.define(&name, Definition::Function(from.get()?, from.get()?)),
                _ => return unknown_tag(),
            };
            defined.map_err(as_damage)?;
        }
        Ok(scope)
    }
}

impl Stored for Layout {
    fn put(&self, out: &mut Writer) -> Result<()> {
        self.variables.len().put(out)?;
        self.variables.iter().try_for_each(|variable| {
            out.text(&variable.name)?;
            (variable.lower, variable.upper).put(out)?;
            variable.value_names.put(out)
        })
    }

    fn take(from: &mut Reader) -> Result<Self> {
        let mut layout = Self::default();
        for _ in 0..from.get::<usize>()? {
            let (name, (lower, upper)): (String, (i64, i64)) = from.get()?;
            ensure(lower <= upper, "the range of a variable")?;
            layout.variables.room_for(1)?;
            layout.push(&name, lower, upper, from.get()?);
        }
        Ok(layout)
    }
}

/// Each state has, for each variable, the distance of its value from the lower bound. So the bytes
/// do not depend on how states are packed.
pub(super) fn put_vocabulary(
    vocabulary: &Vocabulary,
    states: usize,
    out: &mut Writer,
) -> Result<()> {
    let Symbols { scope, layout, properties } = &*vocabulary.symbols;
    scope.put(out)?;
    layout.put(out)?;
    properties.put(out)?;
    (0..states).map(|state| vocabulary.packed(StateId::at(state))).try_for_each(|state| {
        layout.variables.iter().try_for_each(|variable| variable.field.get(state).put(out))
    })
}

pub(super) fn take_vocabulary(model: &Model, from: &mut Reader) -> Result<Vocabulary> {
    let symbols = Symbols { scope: from.get()?, layout: from.get()?, properties: from.get()? };
    let Symbols { scope, layout, .. } = &symbols;
    let fits =
        scope.parameters() == model.parameters && scope.variable_count() == layout.variables.len();
    ensure(fits, "the list of names")?;
    let mut states = Vec::new();
    for state in 0..model.state_count() {
        states.grow_to((state + 1) * layout.words(), 0)?;
        for variable in &layout.variables {
            let distance = from.get()?;
            ensure(distance <= variable.upper.abs_diff(variable.lower), "the value of a variable")?;
            variable.field.set(&mut states[state * layout.words()..], distance);
        }
    }
    Ok(Vocabulary { symbols: Arc::new(symbols), states })
}
