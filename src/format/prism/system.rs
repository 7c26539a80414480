//! `system ... endsystem`: which commands of the modules are taken together, and under which action.

use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::{Composition, Name, Operator, System};
use crate::error::{Error, Result, excerpt, suggestion};
use crate::expr::{Locate, Parsed};
use crate::format::program::GroupId;
use crate::limits::MAX_SYNCHRONISED;
use crate::watch::{self, IndexMap};

/// The ways to take each action, each a list of groups. An action of the alphabet that can never be
/// taken has none. The action of a step that does not synchronise is empty.
#[derive(Default)]
pub(super) struct Process<'a>(pub(super) IndexMap<&'a str, Vec<Vec<GroupId>>>);

/// The whole program. Without a `system`, all modules synchronise on the actions that they share.
pub(super) fn compose<'a>(
    modules: Vec<(Name<'a>, Process<'a>)>,
    systems: &[System<'a>],
) -> Parsed<Process<'a>> {
    let mut composer = Composer { stack: Vec::new(), size: 0 };
    let Some(main) = systems.iter().find(|it| it.name.0.is_empty()).or(systems.first()) else {
        for (position, ((_, at), process)) in modules.into_iter().enumerate() {
            composer.stack.push(process);
            (position > 0).then(|| composer.apply(&Operator::Shared)).transpose().located(at)?;
        }
        return Ok(composer.stack.pop().unwrap_or_default());
    };
    let mut unused: IndexMap<_, _> =
        modules.into_iter().map(|(name, it)| (name.0, Some(it))).collect();
    let mut named = FxHashMap::default();
    for System { name: (name, at), body } in systems {
        if named.insert(*name, (*name != main.name.0).then_some(body)).is_some() {
            return Err(Error::invalid("a second `system` needs a name of its own").located(*at));
        }
    }
    let mut pending = vec![main.body.iter()];
    while let Some(rest) = pending.last_mut() {
        match rest.next() {
            None => drop(pending.pop()),
            Some((Composition::Module(name), at)) => {
                let hint = || suggestion(name, unused.keys().copied());
                let hint = if unused.contains_key(name) { String::new() } else { hint() };
                composer
                    .stack
                    .push(take(unused.get_mut(name), "module", name, &hint).located(*at)?);
            }
            Some((Composition::System(name), at)) => {
                pending.push(take(named.get_mut(name), "system", name, "").located(*at)?.iter());
            }
            Some((Composition::Apply(operator), at)) => composer.apply(operator).located(*at)?,
        }
    }
    if let Some((name, _)) = unused.iter().find(|(_, process)| process.is_some()) {
        let cause = format!("the module `{}` is missing from this `system`", excerpt(name));
        return Err(Error::invalid(cause).located(main.name.1));
    }
    Ok(composer.stack.pop().unwrap_or_default())
}

/// Each module must occur exactly once, and so no system can occur twice.
fn take<T>(slot: Option<&mut Option<T>>, what: &str, name: &str, hint: &str) -> Result<T> {
    let name = excerpt(name);
    let slot = slot.ok_or_else(|| Error::invalid(format!("unknown {what} `{name}`{hint}")))?;
    slot.take().ok_or_else(|| Error::invalid(format!("the {what} `{name}` occurs twice")))
}

struct Composer<'a> {
    stack: Vec<Process<'a>>,
    /// The groups and actions that were put into lists so far.
    size: usize,
}

impl<'a> Composer<'a> {
    fn apply(&mut self, operator: &Operator<'a>) -> Result<()> {
        let right = self.stack.pop().unwrap_or_default();
        let mut left = match operator {
            Operator::Rename(_) => Process::default(),
            _ => self.stack.pop().unwrap_or_default(),
        };
        let listed: FxHashSet<&str> = match operator {
            Operator::Listed(actions) => actions.iter().copied().collect(),
            _ => FxHashSet::default(),
        };
        for &action in listed.iter().filter(|&action| !right.0.contains_key(action)) {
            left.0.get_mut(action).into_iter().for_each(Vec::clear);
        }
        for (action, ways) in right.0 {
            self.spend(1)?;
            let (action, is_joint) = match operator {
                Operator::Rename(new) => (new.get(action).copied().unwrap_or(action), false),
                Operator::Shared => (action, !action.is_empty() && left.0.contains_key(action)),
                Operator::Listed(_) => (action, listed.contains(action)),
            };
            let own = left.0.entry(action).or_default();
            match is_joint {
                true => *own = self.product(std::mem::take(own), &ways)?,
                false => self.spend(ways.len()).map(|()| own.extend(ways))?,
            }
        }
        self.stack.push(left);
        Ok(())
    }

    fn product(
        &mut self,
        left: Vec<Vec<GroupId>>,
        right: &[Vec<GroupId>],
    ) -> Result<Vec<Vec<GroupId>>> {
        let (mut ways, Some((last, others))) = (Vec::new(), right.split_last()) else {
            return Ok(Vec::new());
        };
        for mut way in left {
            for other in others {
                self.spend(way.len() + other.len())?;
                ways.push([&way[..], other].concat());
            }
            self.spend(last.len())?;
            way.extend(last);
            ways.push(way);
        }
        Ok(ways)
    }

    fn spend(&mut self, entries: usize) -> Result<()> {
        self.size += entries;
        if self.size > MAX_SYNCHRONISED {
            return Err(Error::limit("the modules have too many ways to synchronise"));
        }
        watch::claim(128 * entries)
    }
}
