//! Transient variables: they have the value that a current location gives them, or else their
//! initial one. A step starts by resetting them, and its assignments read the initial values or what
//! those with a lower index have assigned. Steps assign to numeric ones to earn rewards.

use rustc_hash::FxHashMap;

use super::expression::integer;
use super::instance::Instance;
use crate::error::{Error, excerpt};
use crate::expr::{Binary, Definition, Expr, Item, Locate, Parsed, Renaming, Scope};
use crate::format::program::{Compiler, Part, RewardItem, Rules, Target};

pub(super) const SHARED: &str = "several automata set this transient variable, which JANI allows \
    only if they never do so at once; where they do, their values add up";

pub(super) struct Transient {
    name: String,
    /// The name of its value during a step. No name in JANI starts with `#`.
    name_in_step: String,
    pub(super) position: usize,
    is_bool: bool,
    default: Expr,
    at: usize,
    settings: Vec<Setting>,
    /// The position of its reward structure, unless it is a Boolean.
    pub(super) structure: Option<usize>,
}

/// A value that one location gives.
struct Setting {
    automaton: usize,
    location: usize,
    condition: Expr,
    value: Expr,
}

impl Transient {
    pub(super) fn new(name: String, is_bool: bool, default: Expr, at: usize) -> Self {
        Self {
            name_in_step: format!("#{name}"),
            position: 0,
            name,
            is_bool,
            default,
            at,
            settings: Vec::new(),
            structure: None,
        }
    }

    pub(super) fn set_in(
        &mut self,
        instance: &Instance,
        location: usize,
        value: Expr,
    ) -> Parsed<()> {
        let (automaton, at, name) = (instance.position, value.at(), || excerpt(&self.name));
        if self
            .settings
            .last()
            .is_some_and(|it| (it.automaton, it.location) == (automaton, location))
        {
            return Err(Error::invalid(format!("`{}` is set twice", name())).located(at));
        }
        let condition = instance.is_in(location, at);
        self.settings.push(Setting { automaton, location, condition, value });
        Ok(())
    }

    /// Whether its value after a step is just the sum of what the step assigns.
    pub(super) fn is_a_sum(&self, rules: &Rules) -> bool {
        self.starts_at_zero() && !rules.has_indices
    }

    fn is_assigned(&self, rules: &Rules) -> bool {
        let branches = rules.commands.iter().flat_map(|command| &command.branches);
        branches
            .flat_map(|it| &it.assignments)
            .any(|it| it.target == Target::Transient(self.position))
    }

    /// Whether its own reward structure has its values on leaving a state, and on a step.
    pub(super) fn accumulates(&self, rules: &Rules) -> (bool, bool) {
        (!self.settings.is_empty() || !self.starts_at_zero(), self.is_assigned(rules))
    }

    pub(super) fn starts_at_zero(&self) -> bool {
        match &self.default.items[..] {
            [(Item::Number(number), _)] => number.is_zero(),
            [(Item::Bool(truth), _)] => !truth,
            _ => false,
        }
    }

    /// Its value in a state. What several automata give adds up.
    fn formula(&self) -> Expr {
        let (Some(first), Some(last)) = (self.settings.first(), self.settings.last()) else {
            return self.default.clone();
        };
        if first.automaton == last.automaton || self.starts_at_zero() {
            return self.sum(&self.default);
        }
        // The initial value counts only where no automaton gives one.
        let mut formula = Expr::of(Item::Bool(false), self.at);
        for setting in &self.settings {
            formula.items.extend(setting.condition.items.iter().cloned());
            formula.push(Item::Binary(Binary::Or), self.at);
        }
        let zero = Expr::of(if self.is_bool { Item::Bool(false) } else { integer(0) }, self.at);
        formula.items.extend(self.sum(&zero).items.into_iter().chain(self.default.items.clone()));
        formula.push(Item::IfElse, self.at);
        formula
    }

    /// What the automata give together, each `otherwise` in a location that sets nothing.
    fn sum(&self, otherwise: &Expr) -> Expr {
        let mut formula = Expr::default();
        let join = Item::Binary(if self.is_bool { Binary::Or } else { Binary::Add });
        for (at, settings) in self.settings.chunk_by(|a, b| a.automaton == b.automaton).enumerate()
        {
            let parts = settings.iter().flat_map(|setting| [&setting.condition, &setting.value]);
            formula.items.extend(parts.chain([otherwise]).flat_map(|part| part.items.clone()));
            settings
                .iter()
                .rev()
                .for_each(|setting| formula.push(Item::IfElse, setting.value.at()));
            formula.items.extend((at > 0).then(|| (join.clone(), self.at)));
        }
        formula
    }
}

#[derive(Default)]
pub(super) struct Transients {
    list: Vec<Transient>,
    positions: FxHashMap<String, usize>,
    structure_count: usize,
}

impl Transients {
    pub(super) fn add(&mut self, mut transient: Transient) -> Parsed<()> {
        if self.positions.insert(transient.name.clone(), self.list.len()).is_some() {
            let cause = format!("`{}` is declared twice", excerpt(&transient.name));
            return Err(Error::invalid(cause).located(transient.at));
        }
        transient.position = self.list.len();
        transient.structure = (!transient.is_bool).then_some(self.structure_count);
        self.structure_count += usize::from(!transient.is_bool);
        self.list.push(transient);
        Ok(())
    }

    pub(super) fn get(&self, name: &str) -> Option<&Transient> {
        self.positions.get(name).map(|&at| &self.list[at])
    }

    pub(super) fn get_mut(&mut self, name: &str) -> Option<&mut Transient> {
        self.positions.get(name).map(|&at| &mut self.list[at])
    }

    pub(super) fn define(&self, scope: &mut Scope) -> Parsed<()> {
        self.list.iter().try_for_each(|transient| {
            let formula = Definition::Formula(transient.formula());
            scope.define(&transient.name, formula).located(transient.at)?;
            let mut in_step = transient.default.clone();
            in_step.push(Item::Assigned(transient.position), transient.at);
            scope
                .define(&transient.name_in_step, Definition::Formula(in_step))
                .located(transient.at)
        })
    }

    /// What the names stand for in an assignment.
    pub(super) fn during_a_step(&self) -> Renaming<'_> {
        self.list.iter().map(|transient| (&*transient.name, &*transient.name_in_step)).collect()
    }

    /// Warns of what JANI forbids, and other tools may read differently.
    fn warn_of(&self, transient: &Transient, rules: &mut Rules) {
        let mut pairs = transient.settings.windows(2);
        if let Some(pair) = pairs.find(|pair| pair[0].automaton != pair[1].automaton) {
            rules.warn(pair[1].value.at(), SHARED);
        }
        let mut items = transient.settings.iter().flat_map(|setting| &setting.value.items);
        let is_transient =
            |item: &Item| matches!(item, Item::Name(name) if self.get(name).is_some());
        if let Some(&(_, at)) = items.find(|(item, _)| is_transient(item)) {
            let cause = "JANI lets no value in a location read a transient variable; this one reads \
            the value that the current locations give it";
            rules.warn(at, cause);
        }
    }

    /// Adds the labels, and the first reward structures with their state rewards.
    pub(super) fn compile(&self, compiler: &mut Compiler) -> Parsed<()> {
        for transient in &self.list {
            self.warn_of(transient, &mut compiler.rules);
            let value = Expr::of(Item::Name((*transient.name).into()), transient.at);
            if !transient.is_bool {
                let structure = compiler.reward_structure(&transient.name, transient.at)?;
                let (on_exit, on_steps) = transient.accumulates(&compiler.rules);
                let on_steps = on_steps && !transient.is_a_sum(&compiler.rules);
                compiler.optional(Part::Reward(structure), |compiler| {
                    add_rewards(structure, &value, (on_exit, on_steps), compiler)
                })?;
            } else {
                compiler.label(&transient.name, &value)?;
            }
        }
        Ok(())
    }
}

/// Lets leaving a state earn `value`, or each step once its assignments are made, or both.
pub(super) fn add_rewards(
    structure: usize,
    value: &Expr,
    (on_exit, on_steps): (bool, bool),
    compiler: &mut Compiler,
) -> Parsed<()> {
    if on_steps {
        compiler.binder.renames = true;
        let value = compiler.binder.typed(value, false);
        compiler.binder.renames = false;
        compiler.rules.step_rewards.push((structure, value?));
    }
    if on_exit {
        let guard = compiler.binder.typed(&Expr::of(Item::Bool(true), value.at()), true)?;
        let value = compiler.binder.typed(value, false)?;
        compiler.rules.reward_items.push(RewardItem { structure, step: None, guard, value });
    }
    Ok(())
}
