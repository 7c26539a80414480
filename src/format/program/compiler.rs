//! What both front ends do to get from expressions to the rules of a program.

use super::{Assignment, Part, Rules, Target};
use crate::error::{Error, excerpt};
use crate::expr::{
    Binder, Definition, Expr, Layout, Locate, Node, Parsed, Placed, Scope, TermId, Terms,
};
use crate::limits::MAX_REWARD_STRUCTURES;
use crate::watch::{self, Grow, List};

#[derive(Clone, Default)]
pub(in crate::format) enum Sort {
    #[default]
    Bool,
    /// An integer with its bounds. One that is missing is that of a 32-bit integer.
    Int(Option<Expr>, Option<Expr>),
    /// The locations of an automaton.
    Names(Vec<String>),
}

pub(in crate::format) enum Initial {
    Value(Expr),
    /// The lower bound, or 0 if there is none.
    Default,
    /// Whatever the initial condition says.
    Open,
}

/// A variable as a model declares it.
pub(in crate::format) struct Declaration {
    pub(in crate::format) name: String,
    pub(in crate::format) sort: Sort,
    pub(in crate::format) initial: Initial,
    pub(in crate::format) at: usize,
}

impl Declaration {
    pub(in crate::format) fn is_bool(&self) -> bool {
        matches!(self.sort, Sort::Bool)
    }
}

pub(in crate::format) struct Compiler<'a> {
    scope: &'a Scope,
    pub(in crate::format) binder: Binder<'a>,
    pub(in crate::format) rules: Rules,
    layout: Layout,
    /// For each variable, where it last stood in a list of assignments.
    positions: Vec<usize>,
}

impl<'a> Compiler<'a> {
    pub(in crate::format) fn new(scope: &'a Scope) -> Self {
        let (binder, positions) = (Binder::new(scope), vec![0; scope.variable_count()]);
        Self { scope, binder, positions, rules: Rules::default(), layout: Layout::default() }
    }

    /// Keeps a fault of `work` until it is known whether `part` is needed.
    pub(in crate::format) fn optional<T>(
        &mut self,
        part: Part,
        work: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        match work(self) {
            Err(fault) if !fault.error.is_stop() => {
                let at = fault.at;
                watch::claim(512)
                    .and_then(|()| self.rules.faults.try_push((part, fault)))
                    .map(|()| None)
                    .located(at)
            }
            outcome => outcome.map(Some),
        }
    }

    /// Lays out the next variable of the scope.
    pub(in crate::format) fn variable(&mut self, declaration: &Declaration) -> Parsed<()> {
        let (name, at) = (self.binder.rename(&declaration.name), declaration.at);
        watch::claim(256 + name.len()).located(at)?;
        self.layout.variables.room_for(1).located(at)?;
        let (lower, upper) = match &declaration.sort {
            Sort::Bool => (0, 1),
            Sort::Names(names) => (0, names.len() as i64 - 1),
            Sort::Int(lower, upper) => (self.bound(lower, i32::MIN)?, self.bound(upper, i32::MAX)?),
        };
        let refuse = |cause: &str| {
            let cause = format!("the range [{lower}..{upper}] of `{}` {cause}", excerpt(name));
            Err(Error::invalid(cause).located(at))
        };
        if lower > upper {
            return refuse("is empty");
        }
        let initial = match (&declaration.initial, &declaration.sort) {
            (Initial::Open, _) => None,
            (Initial::Default, Sort::Int(None, _)) => Some(0),
            (Initial::Default, _) => Some(lower),
            (Initial::Value(expr), _) => {
                let value =
                    self.binder.constant(expr, declaration.is_bool(), "an initial value")?;
                Some(value.integer().located(expr.at())?)
            }
        };
        if let Some(value) = initial.filter(|value| !(lower..=upper).contains(value)) {
            return refuse(&format!("does not hold its initial value {value}"));
        }
        self.rules.initial_values.push(initial);
        match &declaration.sort {
            Sort::Bool => self.layout.push_bool(name),
            Sort::Int(..) => self.layout.push(name, lower, upper, Vec::new()),
            Sort::Names(names) => self.layout.push(name, lower, upper, names.clone()),
        }
        Ok(())
    }

    fn bound(&mut self, expr: &Option<Expr>, default: i32) -> Parsed<i64> {
        let Some(expr) = expr else { return Ok(default.into()) };
        self.binder.constant(expr, false, "the range of a variable")?.integer().located(expr.at())
    }

    /// Adds `name' = value`, written at `at`, to the assignments of a branch.
    pub(in crate::format) fn assign(
        &mut self,
        assignments: &mut Vec<Assignment>,
        (name, at): (&str, usize),
        value: &Expr,
    ) -> Parsed<usize> {
        let name = self.binder.rename(name);
        let &Definition::Variable { index, is_bool } = self.scope.find(name).located(at)?.1 else {
            let cause = format!("`{}` is no variable, and cannot be assigned", excerpt(name));
            return Err(Error::invalid(cause).located(at));
        };
        let value = self.binder.typed(value, is_bool)?;
        self.push(
            assignments,
            Assignment { target: Target::Variable(index), value, index: 0 },
            at,
        )?;
        Ok(index)
    }

    /// Like [`Self::assign`], for a variable, an array or an element. The indices do not fall.
    pub(in crate::format) fn assign_to(
        &mut self,
        assignments: &mut Vec<Assignment>,
        place: &Expr,
        value: &Expr,
        index: i64,
    ) -> Parsed<()> {
        let (at, mut pairs) =
            (place.at(), vec![(self.binder.bind(place)?, self.binder.bind(value)?)]);
        while let Some((place, term)) = pairs.pop() {
            let terms = &self.binder.terms;
            if let Some(places) = terms.elements(place) {
                let values = terms.elements(term).filter(|values| values.len() == places.len());
                let cause = format!(
                    "expected an array of length {}, as an array keeps its length",
                    places.len()
                );
                let values = values.ok_or_else(|| Error::unsupported(cause).located(value.at()))?;
                pairs.try_extend(places.iter().copied().zip(values.iter().copied())).located(at)?;
                continue;
            }
            self.binder.check_type(term, terms.is_bool(place)).located(value.at())?;
            let target = match *terms.node(place) {
                Node::Variable(variable) => Target::Variable(variable),
                _ if is_place(terms, place) => Target::Element(place),
                _ => {
                    return Err(
                        Error::invalid("this is no variable, and cannot be assigned").located(at)
                    );
                }
            };
            self.push(
                assignments,
                Assignment { target, value: Placed { term, at: value.at() }, index },
                at,
            )?;
        }
        Ok(())
    }

    fn push(
        &mut self,
        assignments: &mut Vec<Assignment>,
        new: Assignment,
        at: usize,
    ) -> Parsed<()> {
        if let Target::Variable(variable) = new.target {
            let last = assignments
                .get(std::mem::replace(&mut self.positions[variable], assignments.len()));
            if last.is_some_and(|other| (other.target, other.index) == (new.target, new.index)) {
                let name = excerpt(&self.layout.variables[variable].name);
                return Err(
                    Error::invalid(format!("`{name}` is assigned twice in one update")).located(at)
                );
            }
        }
        self.binder.forbid_parameter(new.value.term, "an update").located(new.value.at)?;
        assignments.try_push(new).located(at)
    }

    pub(in crate::format) fn label(&mut self, name: &str, condition: &Expr) -> Parsed<()> {
        let at = condition.at();
        let condition =
            self.optional(Part::Label(name.into()), |it| it.binder.typed(condition, true))?;
        self.rules.labels.try_extend(condition.map(|it| (name.to_owned(), it))).located(at)
    }

    /// Adds a reward structure, and returns its position.
    pub(in crate::format) fn reward_structure(&mut self, name: &str, at: usize) -> Parsed<usize> {
        let names = &mut self.rules.reward_names;
        if names.len() == MAX_REWARD_STRUCTURES {
            let cause = format!("more than {MAX_REWARD_STRUCTURES} reward structures");
            return Err(Error::limit(cause).located(at));
        }
        if !name.is_empty() && names.iter().any(|other| other == name) {
            let cause = format!("the reward structure `{}` is declared twice", excerpt(name));
            return Err(Error::invalid(cause).located(at));
        }
        names.push(name.to_owned());
        Ok(names.len() - 1)
    }

    pub(in crate::format) fn finish(self) -> (Layout, Terms, Rules) {
        (self.layout, self.binder.terms, self.rules)
    }
}

/// Whether the term is a variable whatever its indices are. One that is out of range fails later.
fn is_place(terms: &Terms, term: TermId) -> bool {
    match *terms.node(term) {
        Node::Element(array, _) => {
            terms.elements(array).and_then(<[_]>::first).is_none_or(|&it| is_place(terms, it))
        }
        ref other => matches!(other, Node::Variable(_) | Node::Undefined(_)),
    }
}
