//! The properties inside a JANI file.

use rustc_hash::FxHashMap;

use super::expression::{Locals, binary, integer};
use super::json::{Json, Kind, Member};
use super::transients::{Transients, add_rewards};
use crate::error::{Error, Result, excerpt};
use crate::expr::{Binary, Expr, Item, Parsed};
use crate::format::program::{Compiler, Part};
use crate::model::{
    Aggregate, Extremum, Filter, Measure, Operator, Path, Property, Relation, Window,
};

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
        let (json, outer) = self.split_bound(json)?;
        let (json, filter) = self.split_filter(json)?;
        let (query, bound) = if outer.is_some() { (json, outer) } else { self.split_bound(json)? };
        let (measure, path) = match operator(query) {
            "Pmin" | "Pmax" => {
                (Measure::Probability, self.path(query.fields(["op", "exp"])?[1].required()?)?)
            }
            "Emin" | "Emax" => self.expectation(query)?,
            "Smin" | "Smax" => self.long_run(query)?,
            _ => return Err(query.unsupported("properties other than a probability or a reward")),
        };
        let extremum = Extremum::of(operator(query)).filter(|_| self.compiler.rules.has_choices);
        Ok(Property::from_parts((measure, extremum), bound, path, filter))
    }

    /// Over the initial states, `values` and `∀` are what a property means without a filter. So is any
    /// other function, if the text of the model allows only one initial state.
    fn split_filter<'c>(&self, json: Json<'c>) -> Parsed<(Json<'c>, Option<Filter>)> {
        if operator(json) != "filter" {
            return Ok((json, None));
        }
        let [_, function, states, values] = json.fields(["op", "fun", "states", "values"])?;
        let function = match function.string()? {
            "min" => Aggregate::Min,
            "max" => Aggregate::Max,
            "sum" | "avg" => Aggregate::State,
            "values" | "∀" => Aggregate::Forall,
            "∃" => Aggregate::Exists,
            other => return Err(json.unsupported(&format!("filters by `{}`", excerpt(other)))),
        };
        let is_single = self.compiler.rules.initial_values.iter().all(Option::is_some);
        let is_idle = operator(states.required()?) == "initial"
            && (is_single || function == Aggregate::Forall);
        let states = (!is_idle).then(|| self.expression(states.required()?)).transpose()?;
        Ok((values.required()?, states.map(|states| Filter { function, states })))
    }

    fn expectation(&mut self, query: Json) -> Parsed<(Measure, Path)> {
        let [_, value, accumulate, reach, steps, time] =
            query.fields(["op", "exp", "accumulate", "reach", "step-instant", "time-instant"])?;
        let instant = self.of_own_time(steps, time)?.map(|it| self.expression(it)).transpose()?;
        let target = reach.value.map(|it| self.expression(it)).transpose()?;
        let accumulates = accumulate.items()?.next().is_some();
        let operator = match (&target, &instant) {
            (Some(_), Some(_)) => {
                return Err(query.unsupported("rewards with both `reach` and an instant"));
            }
            (Some(_), None) => Operator::Until,
            (None, Some(_)) if !accumulates => Operator::Instant,
            (None, _) => Operator::Cumulative,
        };
        let when = if operator == Operator::Instant {
            (true, false)
        } else {
            self.when(accumulate, query)?
        };
        let window = Window { from: None, to: instant.map(|it| (it, false)) };
        let path = Path { window, ..Path::new(operator, None, target) };
        Ok((Measure::RewardNamed(self.reward(value.required()?, when)?), path))
    }

    fn long_run(&mut self, query: Json) -> Parsed<(Measure, Path)> {
        let [_, value, accumulate] = query.fields(["op", "exp", "accumulate"])?;
        let expr = self.expression(value.required()?)?;
        let is_label = |(item, _): &(Item, usize)| matches!(item, Item::Label(_));
        if expr.items.last().is_some_and(is_label)
            || self.compiler.binder.typed(&expr, false).is_err()
        {
            return Ok((Measure::Probability, Path::new(Operator::LongRun, None, Some(expr))));
        }
        let when = accumulate.value.map_or(Ok((true, false)), |_| self.when(accumulate, query))?;
        let name = self.reward(value.required()?, when)?;
        Ok((Measure::RewardNamed(name), Path::new(Operator::LongRun, None, None)))
    }

    /// The one of two keys that fits the model: the first counts steps, and the second time.
    fn of_own_time<'c>(&self, steps: Member<'c>, time: Member<'c>) -> Parsed<Option<Json<'c>>> {
        match (self.compiler.rules.is_continuous, steps.value, time.value) {
            (true, Some(steps), _) => Err(steps.unsupported("counts of steps in a `ctmc`")),
            (false, _, Some(time)) => Err(time.unsupported("times in a `dtmc` or an `mdp`")),
            (_, steps, time) => Ok(steps.or(time)),
        }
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
            "Pmin" | "Pmax" | "Emin" | "Emax" | "Smin" | "Smax" | "filter" => {
                (right, Some((mirrored, self.expression(left)?)))
            }
            _ => (left, Some((relation, self.expression(right)?))),
        })
    }

    fn path(&self, json: Json) -> Parsed<Path> {
        if json.get("reward-bounds")?.value.is_some() {
            return Err(json.unsupported("reward-bounded paths"));
        }
        let operator = match operator(json) {
            "F" | "U" => Operator::Until,
            "G" => Operator::Globally,
            "W" => Operator::WeakUntil,
            "R" => Operator::Release,
            other => return Err(json.unsupported(&format!("`{}` formulas", excerpt(other)))),
        };
        let read = |member: Member| self.expression(member.required()?);
        let (stay, [_, target, steps, time]) = match self::operator(json) {
            "F" | "G" => (None, json.fields(["op", "exp", "step-bounds", "time-bounds"])?),
            _ => {
                let [left, rest @ ..] =
                    json.fields(["left", "op", "right", "step-bounds", "time-bounds"])?;
                (Some(read(left)?), rest)
            }
        };
        let window = self.of_own_time(steps, time)?.map(|it| self.window(it)).transpose()?;
        Ok(Path {
            window: window.unwrap_or_default(),
            ..Path::new(operator, stay, Some(read(target)?))
        })
    }

    fn window(&self, json: Json) -> Parsed<Window> {
        let [from, is_after, to, is_before] =
            json.fields(["lower", "lower-exclusive", "upper", "upper-exclusive"])?;
        let end = |end: Member, is_strict: Member| {
            let is_strict = match is_strict.value.map(|flag| (flag, flag.kind())) {
                None | Some((_, Kind::False)) => false,
                Some((_, Kind::True)) => true,
                Some((flag, _)) => return Err(flag.expected("`true` or `false`")),
            };
            end.value.map(|end| Ok((self.expression(end)?, is_strict))).transpose()
        };
        Ok(Window { from: end(from, is_after)?, to: end(to, is_before)? })
    }

    /// Whether states earn, and whether steps do. States earn on their `exit`, or with rates over `time`.
    fn when(&self, accumulate: Member, json: Json) -> Parsed<(bool, bool)> {
        let own = if self.compiler.rules.is_continuous { "time" } else { "exit" };
        let kinds = accumulate.items()?.map(Json::string).collect::<Parsed<Vec<_>>>()?;
        if let Some(other) = kinds.iter().find(|kind| !["steps", own].contains(kind)) {
            return Err(json.unsupported(&format!("rewards that accumulate `{}`", excerpt(other))));
        } else if kinds.is_empty() {
            return Err(
                json.unsupported(&format!("rewards that accumulate neither `steps` nor `{own}`"))
            );
        }
        Ok((kinds.contains(&own), kinds.contains(&"steps")))
    }

    /// The name of a structure with just what the property accumulates: that of a transient
    /// variable, or else a new one with the name of the property.
    fn reward(&mut self, json: Json, (on_exit, on_steps): (bool, bool)) -> Parsed<String> {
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
            None if on_steps && !rules.is_continuous && self.is_constant(&value)? => {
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
