//! The properties inside a JANI file.

use rustc_hash::FxHashMap;

use super::expression::{Locals, binary, integer};
use super::json::{Json, Member};
use super::transients::{Transients, add_rewards};
use crate::error::{Error, Result, excerpt};
use crate::expr::{Binary, Expr, Item, Parsed};
use crate::format::program::{Compiler, Part};
use crate::model::{Measure, Property, Relation};

pub(super) fn read(
    list: Member,
    transients: &Transients,
    compiler: &mut Compiler,
) -> Parsed<Vec<(String, Result<Property>)>> {
    let (mut properties, mut positions) = (Vec::new(), FxHashMap::default());
    let read = |json: Json, takes_any_reward, compiler: &mut Compiler| {
        let [name, expression] = json.fields(["name", "expression"])?;
        let name = name.string()?;
        let mut reader =
            Reader { name, transients, compiler, locals: Locals::default(), takes_any_reward };
        match reader.property(expression.required()?) {
            Err(fault) if fault.error.is_stop() => Err(fault),
            property => {
                Ok(property.map_err(|it| it.error.at(format!("the property `{}`", excerpt(name)))))
            }
        }
    };
    for json in list.items()? {
        let property = read(json, false, compiler)?;
        properties.push((json.get("name")?.string()?.to_owned(), property));
    }
    // The rewards that must be evaluated on each step come last, so that a load can do without them.
    let plain = compiler.rules.reward_names.len();
    for (json, (_, property)) in list.items()?.zip(&mut properties).filter(|(_, it)| it.1.is_err())
    {
        *property = read(json, true, compiler)?;
    }
    compiler.rules.spare_rewards = compiler.rules.reward_names.len() - plain;
    for (at, json) in list.items()?.enumerate() {
        let name = json.get("name")?.string()?;
        let first = *positions.entry(name).or_insert(at);
        if first < at {
            let cause = format!("the property `{}` is declared twice", excerpt(name));
            properties[first].1 = Err(Error::invalid(cause));
        }
    }
    Ok(properties)
}

struct Reader<'a, 'b> {
    takes_any_reward: bool,
    name: &'a str,
    transients: &'a Transients,
    compiler: &'a mut Compiler<'b>,
    locals: Locals<'a>,
}

fn operator(json: Json<'_>) -> &str {
    json.get("op").and_then(Member::string).unwrap_or("")
}

impl Reader<'_, '_> {
    fn expression(&self, json: Json) -> Parsed<Expr> {
        let expr = self.locals.expression(json)?.checked()?;
        let is_hidden = |(item, _): &(Item, usize)| matches!(item, Item::Label(name) if self.transients.get(name).is_some());
        if expr.items.iter().any(is_hidden) {
            return Err(
                json.unsupported("`initial` and `deadlock` beside a variable `init` or `deadlock`")
            );
        }
        Ok(expr)
    }
    fn property(&mut self, json: Json) -> Parsed<Property> {
        let (query, bound) = self.split_bound(without_filter(json)?)?;
        let always = || Expr::of(Item::Bool(true), json.at());
        let (measure, stay, target) = match operator(query) {
            "Pmin" | "Pmax" => {
                let (stay, target) = self.path(query.fields(["op", "exp"])?[1].required()?)?;
                (Measure::Probability, stay.unwrap_or_else(always), target)
            }
            "Emin" | "Emax" => {
                let [_, value, accumulate, reach] =
                    query.fields(["op", "exp", "accumulate", "reach"])?;
                let reach =
                    reach.value.ok_or_else(|| query.unsupported("rewards without `reach`"))?;
                let target = self.expression(reach)?;
                (
                    Measure::RewardNamed(self.reward(value.required()?, accumulate)?),
                    always(),
                    target,
                )
            }
            "Smin" | "Smax" => return Err(query.unsupported("steady-state properties")),
            _ => return Err(query.unsupported("properties other than a probability or a reward")),
        };
        Ok(Property::from_parts(measure, bound, stay, target))
    }

    fn split_bound<'c>(&self, json: Json<'c>) -> Parsed<(Json<'c>, Option<(Relation, Expr)>)> {
        let (relation, mirrored) = match binary(operator(json)) {
            Some(Binary::Less) => (Relation::Less, Relation::Greater),
            Some(Binary::AtMost) => (Relation::AtMost, Relation::AtLeast),
            Some(Binary::AtLeast) => (Relation::AtLeast, Relation::AtMost),
            Some(Binary::Greater) => (Relation::Greater, Relation::Less),
            _ => return Ok((json, None)),
        };
        let [_, left, right] = json.fields(["op", "left", "right"])?;
        let (left, right) = (left.required()?, right.required()?);
        Ok(match operator(right) {
            "Pmin" | "Pmax" | "Emin" | "Emax" => (right, Some((mirrored, self.expression(left)?))),
            _ => (left, Some((relation, self.expression(right)?))),
        })
    }

    fn path(&self, json: Json) -> Parsed<(Option<Expr>, Expr)> {
        for key in ["step-bounds", "time-bounds", "reward-bounds"] {
            if json.get(key)?.value.is_some() {
                return Err(json.unsupported("step-bounded, time-bounded and reward-bounded paths"));
            }
        }
        let read = |member: Member| self.expression(member.required()?);
        match operator(json) {
            "F" => Ok((None, read(json.fields(["op", "exp"])?[1])?)),
            "U" => {
                let [_, left, right] = json.fields(["op", "left", "right"])?;
                Ok((Some(read(left)?), read(right)?))
            }
            other => Err(json.unsupported(&format!("`{}` formulas", excerpt(other)))),
        }
    }

    /// The name of a structure with just what the property accumulates: that of a transient
    /// variable, or else a new one with the name of the property.
    fn reward(&mut self, json: Json, accumulate: Member) -> Parsed<String> {
        let kinds = accumulate.items()?.map(Json::string).collect::<Parsed<Vec<_>>>()?;
        if let Some(other) = kinds.iter().find(|kind| !["steps", "exit"].contains(kind)) {
            return Err(json.unsupported(&format!("rewards that accumulate `{}`", excerpt(other))));
        }
        let (on_steps, on_exit) = (kinds.contains(&"steps"), kinds.contains(&"exit"));
        if !on_steps && !on_exit {
            return Err(json.unsupported("rewards that accumulate neither `steps` nor `exit`"));
        }
        let mut value = self.expression(json)?;
        let rules = &self.compiler.rules;
        let named = json.as_string().and_then(|name| Some((name, self.transients.get(name)?)));
        match named.and_then(|(name, transient)| Some((name, transient, transient.structure?))) {
            Some((name, transient, own)) => {
                let (has_exit, has_steps) = transient.accumulates(rules);
                // What is never set adds nothing, if it starts at 0.
                let fits = |asked, has| asked == has || (asked && transient.starts_at_zero());
                if fits(on_exit, has_exit) && fits(on_steps, has_steps) {
                    return Ok(name.to_owned());
                } else if on_steps && transient.is_a_sum(rules) {
                    return self.new_structure(&value, (on_exit, false), Some(own));
                }
            }
            // A constant reward for each step is one for each state.
            None if on_steps && self.is_constant(&value)? => {
                value.push(integer(1 + usize::from(on_exit)), json.at());
                value.push(Item::Binary(Binary::Multiply), json.at());
                return self.new_structure(&value, (true, false), None);
            }
            None => {}
        }
        if on_steps && !self.takes_any_reward {
            return Err(json.unsupported("such rewards"));
        }
        self.new_structure(&value, (on_exit, on_steps), None)
    }

    fn is_constant(&mut self, value: &Expr) -> Parsed<bool> {
        let is_opaque = |(item, _): &(Item, usize)| match item {
            Item::Name(name) => self.transients.get(name).is_some(),
            other => matches!(other, Item::Call(..)),
        };
        let term = self.compiler.binder.typed(value, false)?.term;
        Ok(!value.items.iter().any(is_opaque)
            && self.compiler.binder.terms.as_constant(term).is_some())
    }

    /// Adds a structure that earns `value` as `when` says, and what edges assign to another structure.
    fn new_structure(
        &mut self,
        value: &Expr,
        when: (bool, bool),
        like: Option<usize>,
    ) -> Parsed<String> {
        let mut name = self.name.to_owned();
        while name.is_empty() || self.compiler.rules.reward_names.contains(&name) {
            name.push('_');
        }
        (when.0 || when.1).then(|| self.compiler.binder.typed(value, false)).transpose()?;
        let is_of_like = |part: &Part| matches!(part, &Part::Reward(at) if Some(at) == like);
        if let Some((_, fault)) = self.compiler.rules.faults.iter().find(|it| is_of_like(&it.0)) {
            return Err(fault.clone());
        }
        let structure = self.compiler.reward_structure(&name, 0)?;
        self.compiler
            .optional(Part::Reward(structure), |it| add_rewards(structure, value, when, it))?;
        for branch in self.compiler.rules.commands.iter_mut().flat_map(|c| &mut c.branches) {
            let copied = branch.rewards.iter().filter(|(other, _)| Some(*other) == like);
            let copied: Vec<_> = copied.map(|&(_, value)| (structure, value)).collect();
            branch.rewards.extend(copied);
        }
        Ok(name)
    }
}

/// With one initial state, a filter over the initial states changes nothing.
fn without_filter(json: Json<'_>) -> Parsed<Json<'_>> {
    if operator(json) != "filter" {
        return Ok(json);
    }
    let [_, function, states, values] = json.fields(["op", "fun", "states", "values"])?;
    if operator(states.required()?) != "initial" {
        return Err(json.unsupported("filters over other states than the initial one"));
    }
    match function.string()? {
        "min" | "max" | "sum" | "avg" | "values" | "∀" | "∃" => values.required(),
        other => Err(json.unsupported(&format!("filters by `{}`", excerpt(other)))),
    }
}
