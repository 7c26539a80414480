//! Expressions as they are written, in postfix order, so that nothing about them recurses.

use std::fmt;

use super::{Parsed, quoted_name};
use crate::error::Error;
use crate::number::Rational;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unary {
    Not,
    Negate,
    Floor,
    Ceil,
    Round,
    Truncate,
    Abs,
    Sign,
    Exp,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Implies,
    Iff,
    Or,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    AtLeast,
    Greater,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Modulo,
    Min,
    Max,
    /// Takes a number and a base.
    Log,
}

impl Unary {
    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Not => "!",
            Self::Negate => "-",
            Self::Floor => "floor",
            Self::Ceil => "ceil",
            Self::Round => "round",
            Self::Truncate => "trc",
            Self::Abs => "abs",
            Self::Sign => "sgn",
            Self::Exp => "exp",
        }
    }
}

impl Binary {
    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Implies => "=>",
            Self::Iff => "<=>",
            Self::Or => "|",
            Self::And => "&",
            Self::Equal => "=",
            Self::Unequal => "!=",
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::AtLeast => ">=",
            Self::Greater => ">",
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Power => "^",
            Self::Modulo => "mod",
            Self::Min => "min",
            Self::Max => "max",
            Self::Log => "log",
        }
    }

    pub(super) fn yields_bool(self) -> bool {
        use Binary::*;
        !matches!(self, Add | Subtract | Multiply | Divide | Power | Modulo | Min | Max | Log)
    }
}

/// An operand, or an operator on the operands before it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Item {
    Bool(bool),
    Number(Rational),
    Name(Box<str>),
    Label(Box<str>),
    /// An argument of the function whose body this is.
    Argument(usize),
    Unary(Unary),
    Binary(Binary),
    /// Takes a condition and two values.
    IfElse,
    /// A function of the model, and its number of arguments.
    Call(Box<str>, usize),
    Pi,
    /// What could not be read, or has no value. It is an error only where it is used.
    Fault(Box<Error>),
    /// Takes so many elements.
    Array(usize),
    /// Takes an array and an index.
    Element,
    /// Takes a length, a counter, and the element for each value of that counter.
    Generate,
    /// The counter of a generated array, by a number that no other has.
    Counter(usize),
    /// The value that the current step has assigned to a transient variable, by its position. It takes
    /// the value for a step that has not.
    Assigned(usize),
}

/// Items that leave exactly one value, each with its offset in the source.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Expr {
    pub(crate) items: Vec<(Item, usize)>,
}

impl Expr {
    pub(crate) fn of(item: Item, at: usize) -> Self {
        Self { items: vec![(item, at)] }
    }

    pub(crate) fn push(&mut self, item: Item, at: usize) {
        self.items.push((item, at));
    }

    pub(crate) fn has_fault(&self) -> bool {
        self.items.iter().any(|(item, _)| matches!(item, Item::Fault(_)))
    }

    /// Reports a fault now, where it is known that the expression is used.
    pub(crate) fn checked(self) -> Parsed<Self> {
        match self.items.iter().find(|(item, _)| matches!(item, Item::Fault(_))) {
            Some((Item::Fault(error), at)) => Err(error.clone().located(*at)),
            _ => Ok(self),
        }
    }

    /// Where the first operand stands.
    pub(crate) fn at(&self) -> usize {
        self.items.first().map_or(0, |&(_, at)| at)
    }
}

impl Item {
    pub(crate) fn operand_count(&self) -> usize {
        match self {
            Self::Unary(_) | Self::Assigned(_) => 1,
            Self::Binary(_) | Self::Element => 2,
            Self::IfElse | Self::Generate => 3,
            Self::Call(_, count) | Self::Array(count) => *count,
            _ => 0,
        }
    }

    /// The text before operand `at`. If there is no such operand, the text after the last.
    fn write_part(&self, at: usize, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use Binary::{Log, Max, Min, Modulo};
        match (self, at) {
            (Self::Bool(truth), _) => write!(f, "{truth}"),
            (Self::Number(number), _) if number.is_integer() => write!(f, "{number}"),
            (Self::Number(number), _) => write!(f, "({number})"),
            (Self::Name(name) | Self::Call(name, 0), _) => f.write_str(&quoted_name(name)),
            (Self::Label(name), _) => write!(f, "\"{name}\""),
            (Self::Argument(position) | Self::Counter(position), _) => write!(f, "#{position}"),
            (Self::Pi, _) => f.write_str("π"),
            (Self::Fault(_), _) => f.write_str("?"),
            (Self::Assigned(_), _) => Ok(()),
            (Self::Element, _) => f.write_str(["", "[", "]"][at]),
            (Self::Array(0), _) => f.write_str("array()"),
            (Self::Array(_) | Self::Generate, 0) => f.write_str("array("),
            _ if at == self.operand_count() => f.write_str(")"),
            (Self::Unary(sign @ (Unary::Not | Unary::Negate)), _) => {
                write!(f, "({}", sign.symbol())
            }
            (Self::Unary(function), _) => write!(f, "{}(", function.symbol()),
            (Self::Binary(function @ (Modulo | Min | Max | Log)), 0) => {
                write!(f, "{}(", function.symbol())
            }
            (Self::Call(name, _), 0) => write!(f, "{name}("),
            (
                Self::Binary(Modulo | Min | Max | Log)
                | Self::Call(..)
                | Self::Array(_)
                | Self::Generate,
                _,
            ) => f.write_str(", "),
            (Self::Binary(_) | Self::IfElse, 0) => f.write_str("("),
            (Self::Binary(infix), _) => write!(f, " {} ", infix.symbol()),
            (Self::IfElse, _) => f.write_str(if at == 1 { " ? " } else { " : " }),
        }
    }
}

/// In PRISM's syntax, with brackets around every operation.
impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The operands of item `i` are `operands[starts[i]..starts[i + 1]]`.
        let (mut operands, mut starts, mut roots) = (Vec::new(), vec![0], Vec::new());
        for (position, (item, _)) in self.items.iter().enumerate() {
            operands.extend(roots.drain(roots.len().saturating_sub(item.operand_count())..));
            starts.push(operands.len());
            roots.push(position);
        }
        let mut stack: Vec<_> = roots.into_iter().map(|root| (root, 0)).collect();
        while let Some((position, at)) = stack.pop() {
            self.items[position].0.write_part(at, f)?;
            if let Some(&operand) = operands[starts[position]..starts[position + 1]].get(at) {
                stack.extend([(position, at + 1), (operand, 0)]);
            }
        }
        Ok(())
    }
}
