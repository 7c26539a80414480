//! The actions that a model declares. An edge with a mistyped one would silently never be taken.

use rustc_hash::FxHashSet;

use super::json::{Json, Member};
use crate::error::{excerpt, suggestion};
use crate::expr::{Locate, Parsed};
use crate::format::program::Compiler;
use crate::watch::Grow;

pub(super) struct Actions<'a>(FxHashSet<&'a str>);

impl<'a> Actions<'a> {
    pub(super) fn read(list: Member<'a>) -> Parsed<Self> {
        let mut names = FxHashSet::default();
        for action in list.items()? {
            names.room_for(1).located(action.at())?;
            names.insert(action.fields(["name"])?[0].string()?);
        }
        Ok(Self(names))
    }

    /// The name of an action that is used. A model that declares none at all only gets a warning.
    pub(super) fn name<'b>(&self, json: Json<'b>, compiler: &mut Compiler) -> Parsed<&'b str> {
        let name = json.string()?;
        if self.0.is_empty() {
            compiler.rules.warn(json.at(), "the model uses actions, and declares none");
        } else if !self.0.contains(name) {
            let hint = suggestion(name, self.0.iter().copied());
            return Err(json.invalid(format!("unknown action `{}`{hint}", excerpt(name))));
        }
        Ok(name)
    }
}
