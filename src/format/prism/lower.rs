//! From a PRISM program as it is written to guarded commands.

use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::{self, Body, File, Module, Name};
use super::system::{Process, compose};
use crate::error::{Error, suggestion};
use crate::expr::{Definition, Expr, Locate, Parsed, Renaming, Scope};
use crate::format::program::{Branch, Command, Compiler, Constants, Declaration, GroupId};
use crate::format::program::{Initial, Part, Program, RewardItem, Synchronisation};
use crate::limits::{MAX_BINDING_STEPS, MAX_COMMANDS};
use crate::model::{Symbols, refuse_interval_mdp};
use crate::watch::{self, List};

pub(super) fn lower(mut file: File, given: Constants) -> Parsed<Program> {
    let mut scope = Scope::default();
    given.define(std::mem::take(&mut file.constants), &mut scope)?;
    for ((name, at), body) in std::mem::take(&mut file.formulas) {
        scope.define(name, Definition::Formula(body)).located(at)?;
    }
    leave_initial_values_open(&mut file)?;
    let modules = instances(&file.modules)?;
    let doubts = modules.iter().map(|module| module.check_renaming(&scope));
    let doubts = doubts.collect::<Parsed<Vec<_>>>()?;
    define_variables(&file.globals, &modules, &mut scope)?;

    let mut lowering = Lowering::new(Compiler::new(&scope), file.globals.len());
    let rules = &mut lowering.compiler.rules;
    (rules.is_continuous, rules.has_choices) = (file.is_continuous, file.has_choices);
    file.globals.iter().try_for_each(|global| lowering.compiler.variable(global))?;
    let processes = modules.into_iter().map(|module| Ok((module.name, lowering.module(module)?)));
    let processes = processes.collect::<Parsed<_>>()?;
    lowering.synchronise(compose(processes, &file.systems)?).located(0)?;
    lowering.compiler.binder.set_renaming(Renaming::default());
    lowering.labels(&file.labels)?;
    file.rewards.iter().try_for_each(|(name, items)| lowering.rewards(*name, items))?;
    let mut compiler = lowering.compiler;

    if let Some(condition) = &file.initial {
        compiler.rules.initial_conditions.push(compiler.binder.typed(condition, true)?);
    }
    let doubts = file.ambiguity.into_iter().chain(doubts.into_iter().flatten());
    doubts.for_each(|(at, cause)| compiler.rules.warn(at, cause));
    let (layout, terms, rules) = compiler.finish();
    Ok(Program { symbols: Symbols { scope, layout, properties: Vec::new() }.into(), terms, rules })
}

/// With an `init` block, variables have no initial values of their own.
fn leave_initial_values_open(file: &mut File) -> Parsed<()> {
    let locals = file.modules.iter_mut().flat_map(|(_, module)| match module {
        Module::Written(body) => &mut body.variables[..],
        Module::Renamed(..) => &mut [],
    });
    for variable in file.globals.iter_mut().chain(locals).filter(|_| file.initial.is_some()) {
        if let Initial::Value(value) = std::mem::replace(&mut variable.initial, Initial::Open) {
            let cause = "a variable has no initial value of its own beside `init ... endinit`";
            return Err(Error::invalid(cause).located(value.at()));
        }
    }
    Ok(())
}

/// A module: the body that it has or copies, and the renaming of that body.
struct Instance<'a> {
    name: Name<'a>,
    body: &'a Body<'a>,
    renaming: Renaming<'a>,
}

impl Instance<'_> {
    /// Formulas are expanded first, so to rename one would have no effect. May return a warning.
    fn check_renaming(&self, scope: &Scope) -> Parsed<Option<(usize, &'static str)>> {
        if let Some(new @ &("min" | "max" | "mod" | "log")) = self.renaming.get("pow") {
            let cause = format!("the function `pow` cannot be renamed to `{new}`");
            return Err(Error::unsupported(cause).located(self.name.1));
        }
        let is_formula =
            |name: &&&str| matches!(scope.get(name), Some((_, Definition::Formula(_))));
        let Some(old) = self.renaming.keys().filter(is_formula).min() else {
            let cause = "this module renames a name to a formula, which is read as its definition \
            without renaming, as in Storm, but PRISM leaves it unresolved";
            return Ok(self.renaming.values().find(is_formula).map(|_| (self.name.1, cause)));
        };
        let cause = format!(
            "the formula `{old}` cannot be renamed, as it is expanded first; rename what it uses"
        );
        Err(Error::invalid(cause).located(self.name.1))
    }
}

fn instances<'a>(modules: &'a [(Name<'a>, Module<'a>)]) -> Parsed<Vec<Instance<'a>>> {
    let mut by_name = FxHashMap::default();
    for ((name, at), module) in modules {
        if by_name.insert(*name, module).is_some() {
            return Err(
                Error::invalid(format!("the module `{name}` is declared twice")).located(*at)
            );
        }
    }
    let mut size = 0;
    let instance = |(name, module): &'a (Name<'a>, Module<'a>)| {
        let (mut module, mut renaming) = (module, Renaming::default());
        // A chain that is longer than the list of modules goes round in a circle.
        for _ in 0..modules.len() {
            let ((base, at), first) = match module {
                Module::Written(body) => return Ok(Instance { name: *name, body, renaming }),
                Module::Renamed(base, first) => (*base, first),
            };
            size += first.len();
            watch::claim(64 * first.len()).located(at)?;
            if size > MAX_BINDING_STEPS {
                return Err(
                    Error::limit("the renamings of renamed modules are too long").located(at)
                );
            }
            let both =
                first.iter().map(|(&old, &new)| (old, renaming.get(new).copied().unwrap_or(new)));
            renaming.extend(both.collect::<Vec<_>>());
            module = by_name.get(base).ok_or_else(|| {
                let hint = suggestion(base, by_name.keys().copied());
                Error::invalid(format!("unknown module `{base}`{hint}")).located(at)
            })?;
        }
        Err(Error::invalid(format!("the module `{}` is a copy of itself", name.0)).located(name.1))
    };
    modules.iter().map(instance).collect()
}

fn define_variables(
    globals: &[Declaration],
    modules: &[Instance],
    scope: &mut Scope,
) -> Parsed<()> {
    for global in globals {
        scope.define_variable(&global.name, global.is_bool()).located(global.at)?;
    }
    for Instance { name: (module, at), body, renaming } in modules {
        for variable in &body.variables {
            let (name, at) = match renaming.get(&*variable.name) {
                Some(name) => (*name, *at),
                None if renaming.is_empty() => (&*variable.name, variable.at),
                None => {
                    let cause = format!("`{module}` must rename the variable `{}`", variable.name);
                    return Err(Error::invalid(cause).located(*at));
                }
            };
            scope.define_variable(name, variable.is_bool()).located(at)?;
        }
    }
    Ok(())
}

/// The group of all commands without an action, and the number of the action that they lack.
const UNLABELLED: usize = 0;

struct Lowering<'a> {
    compiler: Compiler<'a>,
    global_count: usize,
    /// The number of each action. One that the `system` hides or renames has none.
    actions: FxHashMap<&'a str, Option<usize>>,
    group_count: usize,
}

impl<'a> Lowering<'a> {
    fn new(mut compiler: Compiler<'a>, global_count: usize) -> Self {
        compiler.rules.synchronisations.push(Synchronisation {
            groups: vec![UNLABELLED],
            action: UNLABELLED,
            name: String::new(),
        });
        let actions = [("", Some(UNLABELLED))].into_iter().collect();
        Self { compiler, global_count, actions, group_count: 1 }
    }

    fn module(&mut self, module: Instance<'a>) -> Parsed<Process<'a>> {
        self.compiler.binder.set_renaming(module.renaming);
        let first_own = self.compiler.rules.initial_values.len();
        module.body.variables.iter().try_for_each(|variable| self.compiler.variable(variable))?;
        let own = first_own..self.compiler.rules.initial_values.len();
        let mut process = Process::default();
        for command in &module.body.commands {
            let action = self.compiler.binder.rename(command.action);
            let group = match action {
                "" => UNLABELLED,
                _ => process.0.entry(action).or_insert_with(|| vec![vec![self.new_group(action)]])
                    [0][0],
            };
            let guard = self.compiler.binder.typed(&command.guard, true)?;
            let branches = command.updates.iter().map(|update| self.branch(update, &own));
            let branches = branches.collect::<Parsed<_>>()?;
            self.compiler
                .rules
                .commands
                .try_push(Command { group, guard, rate: None, branches })
                .located(guard.at)?;
        }
        if self.compiler.rules.commands.len() > MAX_COMMANDS {
            let cause = format!("more than {MAX_COMMANDS} commands");
            return Err(Error::limit(cause).located(module.name.1));
        }
        Ok(process)
    }

    fn new_group(&mut self, action: &'a str) -> GroupId {
        self.actions.insert(action, None);
        self.group_count += 1;
        self.group_count - 1
    }

    fn synchronise(&mut self, whole: Process<'a>) -> crate::Result<()> {
        for ((name, ways), number) in whole.0.into_iter().zip(1..) {
            let action = *self.actions.entry(name).or_default().get_or_insert(number);
            watch::claim(ways.len() * name.len())?;
            let ways = ways.into_iter().map(|groups| Synchronisation {
                groups,
                action,
                name: name.to_owned(),
            });
            self.compiler.rules.synchronisations.try_extend(ways)?;
        }
        Ok(())
    }

    fn branch(&mut self, update: &syntax::Update, own: &std::ops::Range<usize>) -> Parsed<Branch> {
        let probability = self.compiler.binder.typed(&update.probability, false)?;
        let upper =
            update.upper.as_ref().map(|it| self.compiler.binder.typed(it, false)).transpose()?;
        let rules = &mut self.compiler.rules;
        rules.has_intervals |= upper.is_some();
        if rules.has_intervals && rules.has_choices {
            return Err(refuse_interval_mdp().located(probability.at));
        } else if rules.has_intervals && rules.is_continuous {
            return Err(
                Error::unsupported("intervals of rates are not supported").located(probability.at)
            );
        }
        watch::claim(256 + 32 * update.assignments.len()).located(probability.at)?;
        let mut assignments = Vec::with_capacity(update.assignments.len());
        for &((name, at), ref value) in &update.assignments {
            let variable = self.compiler.assign(&mut assignments, (name, at), value)?;
            if variable >= self.global_count && !own.contains(&variable) {
                let name = self.compiler.binder.rename(name);
                let cause =
                    format!("`{name}` belongs to another module, which alone can change it");
                return Err(Error::invalid(cause).located(at));
            }
        }
        Ok(Branch { probability, upper, assignments, rewards: Vec::new() })
    }

    fn labels(&mut self, labels: &[(Name, Expr)]) -> Parsed<()> {
        let mut seen: FxHashSet<_> = ["init", "deadlock"].into_iter().collect();
        for &((name, at), ref condition) in labels {
            if !seen.insert(name) {
                let cause = format!("the label \"{name}\" is built in or declared twice");
                return Err(Error::invalid(cause).located(at));
            }
            self.compiler.label(name, condition)?;
        }
        Ok(())
    }

    fn rewards(&mut self, (name, at): Name, items: &[syntax::RewardItem]) -> Parsed<()> {
        let structure = self.compiler.reward_structure(name, at)?;
        let add =
            |item, compiler: &mut Compiler| reward_item(item, structure, &self.actions, compiler);
        let add_all =
            |compiler: &mut Compiler| items.iter().try_for_each(|item| add(item, compiler));
        self.compiler.optional(Part::Reward(structure), add_all).map(drop)
    }
}

fn reward_item(
    item: &syntax::RewardItem,
    structure: usize,
    actions: &FxHashMap<&str, Option<usize>>,
    compiler: &mut Compiler,
) -> Parsed<()> {
    let step = match item.action.map(|(name, at)| (name, at, actions.get(name))) {
        None => None,
        Some((.., Some(&Some(action)))) => Some(action),
        Some((_, at, Some(None))) => {
            let cause = "the `system` hides or renames this action, so no step earns this reward";
            compiler.rules.warn(at, cause);
            return Ok(());
        }
        Some((name, at, None)) => {
            let hint = suggestion(name, actions.keys().copied().filter(|it| !it.is_empty()));
            return Err(
                Error::invalid(format!("no command has the action `{name}`{hint}")).located(at)
            );
        }
    };
    let guard = compiler.binder.typed(&item.guard, true)?;
    let value = compiler.binder.typed(&item.value, false)?;
    compiler
        .rules
        .reward_items
        .try_push(RewardItem { structure, step, guard, value })
        .located(value.at)
}
