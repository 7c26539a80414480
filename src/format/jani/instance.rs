//! An automaton as one element of the system: its local names and its locations.

use rustc_hash::FxHashMap;

use super::expression::{Locals, integer};
use super::json::{Json, Member};
use crate::error::{excerpt, suggestion};
use crate::expr::{Binary, Expr, Item, Locate, Parsed};
use crate::watch;

/// An automaton may have several.
pub(super) struct Instance<'a> {
    pub(super) position: usize,
    pub(super) at: usize,
    pub(super) locals: Locals<'a>,
    pub(super) variables: Member<'a>,
    pub(super) functions: Member<'a>,
    pub(super) locations: Vec<Json<'a>>,
    pub(super) location_names: Vec<String>,
    /// At least one.
    pub(super) initial_locations: Vec<usize>,
    /// `None` if there is only one location.
    pub(super) location_variable: Option<String>,
    pub(super) location_positions: FxHashMap<&'a str, usize>,
    pub(super) initial_condition: Member<'a>,
    pub(super) edges: Member<'a>,
}

impl<'a> Instance<'a> {
    /// A local name that has other `uses` in the model gets `prefix` before it.
    pub(super) fn read(
        json: Json<'a>,
        position: usize,
        prefix: &str,
        uses: &FxHashMap<&str, usize>,
    ) -> Parsed<Self> {
        let [variables, functions, initial_condition, locations, initial, edges, _] =
            json.fields([
                "variables",
                "functions",
                "restrict-initial",
                "locations",
                "initial-locations",
                "edges",
                "name",
            ])?;
        let mut locals = Locals::default();
        for declaration in variables.items()?.chain(functions.items()?) {
            let name = declaration.get("name")?.string()?;
            if uses[name] > 1 {
                locals.names.insert(name, format!("{prefix}_{name}"));
            }
        }
        watch::claim(128 * locations.required()?.size()).located(json.at())?;
        let locations: Vec<Json> = locations.required()?.items()?.collect();
        let (mut location_names, mut location_positions) = (Vec::new(), FxHashMap::default());
        for location in &locations {
            let name = location.get("name")?.string()?;
            if location_positions.insert(name, location_names.len()).is_some() {
                return Err(location.invalid(format!("`{}` is declared twice", excerpt(name))));
            }
            location_names.push(name.to_owned());
        }
        let initial_locations = initial.items()?.map(|it| location(&location_positions, it));
        let initial_locations = initial_locations.collect::<Parsed<Vec<_>>>()?;
        if initial_locations.is_empty() {
            return Err(initial.required()?.expected("an initial location"));
        }
        let location_variable = (locations.len() > 1).then(|| format!("{prefix}.location"));
        Ok(Self {
            position,
            at: json.at(),
            locals,
            variables,
            functions,
            locations,
            location_names,
            initial_locations,
            location_variable,
            location_positions,
            initial_condition,
            edges,
        })
    }

    /// The condition that the automaton is in an initial location, if it has several.
    pub(super) fn starts_in_several(&self) -> Option<Expr> {
        let mut any = Expr::of(Item::Bool(false), self.at);
        for &location in &self.initial_locations {
            any.items.extend(self.is_in(location, self.at).items);
            any.push(Item::Binary(Binary::Or), self.at);
        }
        (self.initial_locations.len() > 1).then_some(any)
    }

    /// The condition that the automaton is in this location.
    pub(super) fn is_in(&self, location: usize, at: usize) -> Expr {
        let Some(name) = &self.location_variable else { return Expr::of(Item::Bool(true), at) };
        let items = [Item::Name((**name).into()), integer(location), Item::Binary(Binary::Equal)];
        Expr { items: items.map(|item| (item, at)).into() }
    }
}

pub(super) fn location(positions: &FxHashMap<&str, usize>, json: Json) -> Parsed<usize> {
    let name = json.string()?;
    positions.get(name).copied().ok_or_else(|| {
        let hint = suggestion(name, positions.keys().copied());
        json.invalid(format!("unknown location `{}`{hint}", excerpt(name)))
    })
}
