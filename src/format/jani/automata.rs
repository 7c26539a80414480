//! The automata of a JANI model, and how they synchronise.

use rustc_hash::{FxHashMap, FxHashSet};

use super::actions::Actions;
use super::assignments::{self, index_of};
use super::expression::{Locals, integer};
use super::instance::{Instance, location};
use super::json::{Json, Kind, Member};
use super::transients::{SHARED, Transients};
use crate::error::{Error, Result, excerpt, suggestion};
use crate::expr::{Binary, Expr, Item, Locate, Parsed, Terms};
use crate::format::program::{Branch, Command, Compiler, GroupId, Rules, Synchronisation, Target};
use crate::limits::MAX_JSON_VALUES;
use crate::watch::{self, List};

pub(super) struct Network<'a> {
    pub(super) instances: Vec<Instance<'a>>,
    syncs: Member<'a>,
}

/// The group of all edges without an action.
const SILENT: GroupId = 0;

const NO_VECTOR: &str = "no vector in `syncs` has the action of this edge, so it is never taken";
const NO_VECTORS: &str = "`syncs` is empty, and this edge has an action; it is taken, as if there \
    were no `syncs`, but Storm never takes it";

impl<'a> Network<'a> {
    /// `globals` are the lists of the model's own constants, variables and functions.
    pub(super) fn read(automata: Json<'a>, system: Json<'a>, globals: [Member; 3]) -> Parsed<Self> {
        let [elements, syncs] = system.fields(["elements", "syncs"])?;
        let chosen = choose(automata, elements.required()?)?;
        let mut lists = globals.to_vec();
        for automaton in &chosen {
            lists.extend([automaton.get("variables")?, automaton.get("functions")?]);
        }
        let mut uses = FxHashMap::<&str, usize>::default();
        for list in lists {
            for declaration in list.items()? {
                *uses.entry(declaration.get("name")?.string()?).or_default() += 1;
            }
        }
        let (mut instances, mut copies) = (Vec::new(), FxHashMap::<&str, usize>::default());
        for (position, json) in chosen.into_iter().enumerate() {
            let name = json.get("name")?.string()?;
            let copy = *copies.entry(name).and_modify(|copy| *copy += 1).or_insert(1);
            let prefix =
                if copy == 1 { excerpt(name) } else { format!("{}_{copy}", excerpt(name)) };
            instances.push(Instance::read(json, position, &prefix, &uses)?);
        }
        Ok(Self { instances, syncs })
    }

    pub(super) fn compile<'b>(
        &self,
        actions: &Actions,
        transients: &'b Transients,
        compiler: &mut Compiler<'b>,
    ) -> Parsed<()> {
        let (groups, mut alone) = (self.synchronise(actions, compiler)?, FxHashMap::default());
        compiler.rules.has_indices = self.instances.iter().any(Instance::has_indices);
        compiler.binder.set_renaming(transients.during_a_step());
        compiler.binder.renames = false;
        for instance in &self.instances {
            restrict_initial(instance.initial_condition, &instance.locals, compiler)?;
            if let Some(condition) = instance.starts_in_several() {
                compiler.rules.initial_conditions.push(compiler.binder.typed(&condition, true)?);
            }
            for edge in instance.edges.items()? {
                watch::claim(32 * edge.size()).located(edge.at())?;
                let group = match edge.get("action")?.value {
                    None => Some(SILENT),
                    Some(action) => {
                        groups.get(&(instance.position, actions.name(action, compiler)?)).copied()
                    }
                };
                match group {
                    Some(group) => instance.edge(edge, group, transients, compiler)?,
                    None if groups.is_empty() && self.instances.len() == 1 => {
                        if self.syncs.value.is_some() {
                            compiler.rules.warn(edge.at(), NO_VECTORS);
                        }
                        let name = edge.get("action")?.string()?;
                        let group = *alone
                            .entry(name)
                            .or_insert_with(|| own_group(name, &mut compiler.rules));
                        instance.edge(edge, group, transients, compiler)?;
                    }
                    None if groups.is_empty() => {
                        return Err(edge.unsupported("actions in a network without `syncs`"));
                    }
                    None => compiler.rules.warn(edge.at(), NO_VECTOR),
                }
            }
        }
        warn_of_shared_rewards(&mut compiler.rules, &compiler.binder.terms).located(0)
    }

    /// The group of each automaton's action. An action that no vector names is never taken.
    fn synchronise(
        &self,
        actions: &Actions,
        compiler: &mut Compiler,
    ) -> Parsed<FxHashMap<(usize, &'a str), GroupId>> {
        let mut ids = FxHashMap::default();
        compiler.rules.synchronisations.push(Synchronisation {
            groups: vec![SILENT],
            action: 0,
            name: String::new(),
        });
        for sync in self.syncs.items()? {
            let [vector, result] = sync.fields(["synchronise", "result"])?;
            let name = result.value.and_then(Json::as_string).unwrap_or("").to_owned();
            let vector = vector.required()?;
            let mut groups = Vec::new();
            for (position, action) in vector.items()?.enumerate() {
                if action.kind() != Kind::Null {
                    let next = 1 + ids.len();
                    groups.push(
                        *ids.entry((position, actions.name(action, compiler)?)).or_insert(next),
                    );
                }
            }
            if groups.is_empty() || vector.items()?.count() != self.instances.len() {
                return Err(vector.expected("an action or `null` for each element, not all `null`"));
            }
            compiler.rules.synchronisations.push(Synchronisation { groups, action: 0, name });
        }
        Ok(ids)
    }
}

/// The group of an action in a model without `syncs`. Only a scheduler needs its name.
fn own_group(name: &str, rules: &mut Rules) -> GroupId {
    if !rules.has_choices {
        return SILENT;
    }
    let group = rules.synchronisations.len();
    rules.synchronisations.push(Synchronisation {
        groups: vec![group],
        action: 0,
        name: name.to_owned(),
    });
    group
}

/// Warns if the edges of two automata that synchronise set one transient variable.
fn warn_of_shared_rewards(rules: &mut Rules, terms: &Terms) -> Result<()> {
    let mut by_group = FxHashMap::<GroupId, FxHashMap<(usize, i64), usize>>::default();
    for command in &rules.commands {
        for next in command.branches.iter().flat_map(|branch| &branch.assignments) {
            if let Target::Transient(at) = next.target
                && (rules.has_indices || !terms.is_bool(next.value.term))
            {
                watch::claim(64)?;
                by_group
                    .entry(command.group)
                    .or_default()
                    .entry((at, next.index))
                    .or_insert(next.value.at);
            }
        }
    }
    let shared = rules.synchronisations.iter().find_map(|sync| {
        let mut seen = FxHashSet::default();
        let mut set = sync.groups.iter().filter_map(|group| by_group.get(group)).flatten();
        set.find(|(setting, _)| !seen.insert(**setting)).map(|(_, &at)| at)
    });
    shared.into_iter().for_each(|at| rules.warn(at, SHARED));
    Ok(())
}

/// The automaton of each element of the system.
fn choose<'a>(automata: Json<'a>, elements: Json<'a>) -> Parsed<Vec<Json<'a>>> {
    let mut by_name = FxHashMap::default();
    for automaton in automata.items()? {
        let name = automaton.get("name")?.string()?;
        if by_name.insert(name, automaton).is_some() {
            return Err(automaton.invalid(format!("`{}` is declared twice", excerpt(name))));
        }
    }
    let (mut chosen, mut size) = (Vec::new(), 0);
    for element in elements.items()? {
        let [name, input_enable] = element.fields(["automaton", "input-enable"])?;
        if let Some(action) = input_enable.items()?.next() {
            return Err(action.unsupported("input-enabled actions"));
        }
        let name = name.string()?;
        let automaton = *by_name.get(name).ok_or_else(|| {
            let hint = suggestion(name, by_name.keys().copied());
            element.invalid(format!("unknown automaton `{}`{hint}", excerpt(name)))
        })?;
        size += automaton.size();
        if size > MAX_JSON_VALUES {
            let cause = format!("the system has more than {MAX_JSON_VALUES} values");
            return Err(Error::limit(cause).located(element.at()));
        }
        chosen.push(automaton);
    }
    Ok(chosen)
}

pub(super) fn restrict_initial(
    member: Member,
    locals: &Locals,
    compiler: &mut Compiler,
) -> Parsed<()> {
    if member.value.is_some() {
        let condition =
            compiler.binder.typed(&locals.wrapped(member, Item::Bool(true), 0)?, true)?;
        compiler.rules.initial_conditions.push(condition);
    }
    Ok(())
}

impl Instance<'_> {
    /// What cannot be read is reported with its edge.
    fn has_indices(&self) -> bool {
        fn list<'a>(json: Json<'a>, key: &'static str) -> impl Iterator<Item = Json<'a>> {
            json.get(key).and_then(Member::items).into_iter().flatten()
        }
        let edges = self.edges.items().into_iter().flatten();
        let holders = edges.flat_map(|edge| list(edge, "destinations").chain([edge]));
        holders
            .flat_map(|holder| list(holder, "assignments"))
            .any(|it| index_of(it).is_ok_and(|index| index != 0))
    }
    fn edge(
        &self,
        json: Json,
        group: GroupId,
        transients: &Transients,
        compiler: &mut Compiler,
    ) -> Parsed<()> {
        let [source, guard, destinations, shared, rate, _] =
            json.fields(["location", "guard", "destinations", "assignments", "rate", "action"])?;
        let rate = match (rate.value, compiler.rules.is_continuous) {
            (Some(rate), false) => {
                return Err(rate.invalid("an edge of a `dtmc` or an `mdp` has no rate".to_owned()));
            }
            (_, false) => None,
            (_, true) => {
                let rate = rate.required().and(self.locals.wrapped(rate, integer(1), json.at()))?;
                Some(compiler.binder.typed(&rate, false)?)
            }
        };
        let mut condition =
            self.is_in(location(&self.location_positions, source.required()?)?, json.at());
        condition.items.extend(self.locals.wrapped(guard, Item::Bool(true), json.at())?.items);
        condition.push(Item::Binary(Binary::And), json.at());
        let guard = compiler.binder.typed(&condition, true)?;
        let destinations = destinations.required()?.items()?;
        let branches = destinations.map(|json| self.branch(json, shared, transients, compiler));
        let branches = branches.collect::<Parsed<_>>()?;
        compiler
            .rules
            .commands
            .try_push(Command { group, guard, rate, branches })
            .located(json.at())
    }

    /// `shared` are the assignments that Storm writes on the edge itself.
    fn branch(
        &self,
        json: Json,
        shared: Member,
        transients: &Transients,
        compiler: &mut Compiler,
    ) -> Parsed<Branch> {
        let [target, probability, own] = json.fields(["location", "probability", "assignments"])?;
        let probability = self.locals.wrapped(probability, integer(1), json.at())?;
        let probability = compiler.binder.typed(&probability, false)?;
        let mut branch =
            Branch { probability, upper: None, assignments: Vec::new(), rewards: Vec::new() };
        let target = location(&self.location_positions, target.required()?)?;
        if let Some(name) = &self.location_variable {
            let value = Expr::of(integer(target), json.at());
            compiler.assign(&mut branch.assignments, (name, json.at()), &value)?;
        }
        compiler.binder.renames = true;
        let list = shared.items()?.chain(own.items()?);
        assignments::compile(list, &mut branch, &self.locals, transients, compiler)?;
        compiler.binder.renames = false;
        Ok(branch)
    }
}
