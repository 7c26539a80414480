//! JANI, for DTMCs, CTMCs and MDPs.
//!
//! A location is one more variable. A transient variable is a formula over the locations; a
//! Boolean one is also a label, and a numeric one a reward structure.

mod actions;
mod assignments;
mod automata;
mod declarations;
mod expression;
mod instance;
mod json;
mod json_parser;
mod limits;
mod properties;
mod transients;

use self::actions::Actions;
use self::automata::Network;
use self::declarations::Declarations;
use self::json::{Document, Json};

use super::program::{Compiler, Constants, Program};
use crate::error::{Error, excerpt};
use crate::expr::Parsed;
use crate::model::Symbols;

pub(super) fn read(text: &str, given: Constants) -> Parsed<Program> {
    let document = Document::parse(text)?;
    let root = document.root();
    let kind = model_type(root)?;
    let [constants, variables, functions, initial, properties, automata, system, actions, ..] =
        root.fields([
            "constants",
            "variables",
            "functions",
            "restrict-initial",
            "properties",
            "automata",
            "system",
            "actions",
            "jani-version",
            "name",
            "metadata",
            "type",
            "features",
        ])?;
    let network =
        Network::read(automata.required()?, system.required()?, [constants, variables, functions])?;
    let mut declarations = Declarations::default();
    declarations.constants(constants, given)?;
    declarations.declare(variables, functions, &Default::default())?;
    network.instances.iter().try_for_each(|instance| declarations.automaton(instance))?;
    declarations.transients.define(&mut declarations.scope)?;
    let Declarations { scope, variables, transients, limits, arrays } = declarations;

    let mut compiler = Compiler::new(&scope);
    (compiler.rules.is_continuous, compiler.rules.has_choices) = (kind == "ctmc", kind == "mdp");
    variables.iter().try_for_each(|variable| compiler.variable(variable))?;
    arrays.iter().try_for_each(|initial| compiler.binder.bind(initial).map(drop))?;
    automata::restrict_initial(initial, &Default::default(), &mut compiler)?;
    network.compile(&Actions::read(actions)?, &transients, &mut compiler)?;
    transients.compile(&mut compiler)?;
    limits::check(&limits, &transients, &mut compiler)?;
    let properties = properties::read(properties, &transients, &mut compiler)?;
    let (layout, terms, rules) = compiler.finish();
    Ok(Program { symbols: Symbols { scope, layout, properties }.into(), terms, rules })
}

fn model_type(root: Json<'_>) -> Parsed<&str> {
    let version = root.get("jani-version")?.required()?;
    if version.as_integer() != Some(1) {
        return Err(version.unsupported("JANI versions other than 1"));
    }
    let kind = root.get("type")?.required()?;
    match kind.string()? {
        known @ ("dtmc" | "ctmc" | "mdp") => Ok(known),
        other => {
            let cause = format!(
                "the model type is `{}`, and only `dtmc`, `ctmc` and `mdp` are supported",
                excerpt(other)
            );
            Err(Error::unsupported(cause).located(kind.at()))
        }
    }
}
