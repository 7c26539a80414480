//! JANI expressions, turned into postfix order.

use rustc_hash::FxHashMap;

use super::json::{Json, Kind, Member};
use crate::error::{Error, ErrorKind, excerpt};
use crate::expr::{Binary, Expr, Fault, Item, Locate, Parsed, Unary};
use crate::limits::MAX_NESTING;
use crate::watch::{self, Gather, Grow, List};

/// The names that mean something else here than in the model as a whole.
#[derive(Default)]
pub(super) struct Locals<'a> {
    /// The variables and functions of an automaton, each with its name in the model as a whole.
    pub(super) names: FxHashMap<&'a str, String>,
}

enum Task<'a> {
    Read(Json<'a>),
    Emit(Item, usize),
    /// From here on, a name is the counter of the array at this place.
    Enter(&'a str, usize),
    Leave,
}

impl Locals<'_> {
    pub(super) fn resolve<'b>(&'b self, name: &'b str) -> &'b str {
        self.names.get(name).map_or(name, String::as_str)
    }

    pub(super) fn expression(&self, json: Json) -> Parsed<Expr> {
        self.body(json, &FxHashMap::default())
    }

    /// The expression in an object such as a guard, `{"exp": ...}`, or else `default`.
    pub(super) fn wrapped(&self, member: Member, default: Item, at: usize) -> Parsed<Expr> {
        let Some(object) = member.value else { return Ok(Expr::of(default, at)) };
        let [inner] = object.fields(["exp"])?;
        self.expression(inner.required()?)
    }

    /// An expression in a function whose arguments have these names and positions.
    pub(super) fn body(&self, json: Json, arguments: &FxHashMap<&str, usize>) -> Parsed<Expr> {
        let (mut expr, mut tasks, mut next) = (Expr::default(), Vec::new(), Some(Task::Read(json)));
        let mut counters = Vec::new();
        while let Some(task) = next {
            watch::claim(64).and_then(|()| expr.items.room_for(1)).located(json.at())?;
            match task {
                Task::Emit(item, at) => expr.push(item, at),
                Task::Enter(_, at) if counters.len() == MAX_NESTING => {
                    return Err(
                        Error::limit(format!("more than {MAX_NESTING} open arrays")).located(at)
                    );
                }
                Task::Enter(name, at) => counters.push((name, at)),
                Task::Leave => drop(counters.pop()),
                Task::Read(json) if json.kind() == Kind::Object => {
                    match self.operation(json, &mut tasks) {
                        Err(Fault { at, error }) if error.kind() == ErrorKind::Unsupported => {
                            expr.push(Item::Fault(error.into()), at)
                        }
                        outcome => outcome?,
                    }
                }
                Task::Read(json) => {
                    match counters.iter().rfind(|it| Some(it.0) == json.as_string()) {
                        Some(&(_, array)) => expr.push(Item::Counter(array), json.at()),
                        None => expr.push(self.atom(json, arguments)?, json.at()),
                    }
                }
            }
            next = tasks.pop();
        }
        Ok(expr)
    }

    fn atom(&self, json: Json, arguments: &FxHashMap<&str, usize>) -> Parsed<Item> {
        match (json.kind(), json.as_number(), json.as_string()) {
            (Kind::True | Kind::False, ..) => Ok(Item::Bool(json.kind() == Kind::True)),
            (_, Some(number), _) => Item::number(number).located(json.at()),
            (.., Some(name)) => Ok(match arguments.get(name) {
                Some(&position) => Item::Argument(position),
                None => Item::Name(self.resolve(name).into()),
            }),
            _ => Err(json.expected("an expression")),
        }
    }

    /// Pushes an operator, and then its operands from the last to the first.
    fn operation<'b>(&self, json: Json<'b>, tasks: &mut Vec<Task<'b>>) -> Parsed<()> {
        let operator = json.get("op")?;
        if operator.value.is_none() && json.get("constant")?.value.is_some() {
            let items = match json.fields(["constant"])?[0].string()? {
                "π" => vec![Item::Pi],
                "e" => vec![Item::Unary(Unary::Exp), integer(1)],
                _ => return Err(json.expected("the constant `e` or `π`")),
            };
            tasks.extend(items.into_iter().map(|item| Task::Emit(item, json.at())));
            return Ok(());
        }
        let (operator, at) = (operator.string()?, json.at());
        let mut push = |item, operands: &[Member<'b>]| {
            tasks.push(Task::Emit(item, at));
            operands.iter().rev().try_for_each(|operand| {
                operand.required().map(|operand| tasks.push(Task::Read(operand)))
            })
        };
        if let Some(binary) = binary(operator) {
            return push(Item::Binary(binary), &json.fields(["op", "left", "right"])?[1..]);
        }
        if let Some(unary) = unary(operator) {
            return push(Item::Unary(unary), &json.fields(["op", "exp"])?[1..]);
        }
        match operator {
            "ite" => push(Item::IfElse, &json.fields(["op", "if", "then", "else"])?[1..]),
            "call" => {
                let [_, function, arguments] = json.fields(["op", "function", "args"])?;
                let arguments: Vec<_> = arguments.items()?.map(Task::Read).collect();
                push(Item::Call(self.resolve(function.string()?).into(), arguments.len()), &[])?;
                tasks.extend(arguments.into_iter().rev());
                Ok(())
            }
            "aa" => push(Item::Element, &json.fields(["op", "exp", "index"])?[1..]),
            "av" => {
                let elements = json.fields(["op", "elements"])?[1].required()?.items()?;
                let elements = elements.map(Task::Read).gather().located(at)?;
                push(Item::Array(elements.len()), &[])?;
                tasks.try_extend(elements.into_iter().rev()).located(at)
            }
            "ac" => {
                let [_, counter, length, element] = json.fields(["op", "var", "length", "exp"])?;
                let (counter, length, element) =
                    (counter.string()?, length.required()?, element.required()?);
                tasks.extend([Task::Emit(Item::Generate, at), Task::Leave, Task::Read(element)]);
                tasks.extend([
                    Task::Enter(counter, at),
                    Task::Emit(Item::Counter(at), at),
                    Task::Read(length),
                ]);
                Ok(())
            }
            "deadlock" | "initial" => {
                let label = if operator == "initial" { "init" } else { operator };
                push(Item::Label(label.into()), &json.fields(["op"])?[1..])
            }
            "Pmin" | "Pmax" | "Emin" | "Emax" => {
                Err(json.unsupported("nested `P` and `E` operators"))
            }
            "U" | "F" | "G" | "W" | "R" => Err(json.unsupported("nested path operators")),
            other => {
                let cause = format!("the operator `{}` is not supported", excerpt(other));
                Err(Error::unsupported(cause).located(at))
            }
        }
    }
}

pub(super) fn binary(operator: &str) -> Option<Binary> {
    Some(match operator {
        "=" => Binary::Equal,
        "∧" => Binary::And,
        "∨" => Binary::Or,
        "⇒" => Binary::Implies,
        "≠" => Binary::Unequal,
        "<" => Binary::Less,
        "≤" => Binary::AtMost,
        "≥" => Binary::AtLeast,
        ">" => Binary::Greater,
        "+" => Binary::Add,
        "-" => Binary::Subtract,
        "*" => Binary::Multiply,
        "/" => Binary::Divide,
        "%" => Binary::Modulo,
        "pow" => Binary::Power,
        "log" => Binary::Log,
        "min" => Binary::Min,
        "max" => Binary::Max,
        _ => return None,
    })
}

fn unary(operator: &str) -> Option<Unary> {
    Some(match operator {
        "¬" => Unary::Not,
        "floor" => Unary::Floor,
        "ceil" => Unary::Ceil,
        "trc" => Unary::Truncate,
        "abs" => Unary::Abs,
        "sgn" => Unary::Sign,
        "exp" => Unary::Exp,
        _ => return None,
    })
}

pub(super) fn integer(value: usize) -> Item {
    Item::Number((value as i64).into())
}
