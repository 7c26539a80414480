//! Exact values by Gaussian elimination, on a model that shares no code with the library.

use std::collections::BTreeMap;

use num_traits::{One, Signed, Zero};
use paralift::{Pmc, PmcBuilder, PolyId, StateId};

use super::choices::Freedom;
use super::kinds::Chain;
use super::{Kind, Poly, Q};

/// A probability or an expected reward. Every finite value is below the infinite one.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Finite(Q),
    Infinite,
}

/// A model with its question: the probability of `"safe" U "goal"`, or, if it has rewards, the
/// expected reward `"cost"` until `"goal"`.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub parameters: Vec<String>,
    /// For each state, the weight of the edge to each successor.
    pub rows: Vec<BTreeMap<usize, Poly>>,
    pub initial: usize,
    pub goal: Vec<bool>,
    /// `None` asks for `F "goal"`. A model with rewards has none.
    pub safe: Option<Vec<bool>>,
    pub rewards: Option<Vec<Poly>>,
    /// For some states, what their row and their reward are divided by.
    pub denominators: BTreeMap<usize, [Poly; 2]>,
    /// Whether the weights are rates.
    pub is_continuous: bool,
    /// Another question in place of that one.
    pub kind: Kind,
    /// A second initial state, and whether the larger of the two values counts.
    pub rival: Option<(usize, bool)>,
    /// What it leaves to a scheduler.
    pub freedom: Option<Freedom>,
}

impl Model {
    /// The question as a property, with a bound such as `<=1/2` or `=?`.
    pub fn property(&self, bound: &str) -> String {
        let (operator, path) =
            self.kind.text().unwrap_or_else(|| match (&self.rewards, &self.safe) {
                (Some(_), _) => (r#"R{"cost"}"#, r#"F "goal""#.into()),
                (None, Some(_)) => ("P", r#""safe" U "goal""#.into()),
                (None, None) => ("P", r#"F "goal""#.into()),
            });
        let extremum = self.freedom.as_ref().map_or("", |it| if it.is_max { "max" } else { "min" });
        let operator = format!("{operator}{extremum}");
        let Some((_, takes_largest)) = self.rival else {
            return format!("{operator}{bound} [{path}]");
        };
        let (function, bound) =
            (if takes_largest { "max" } else { "min" }, bound.replace("=?", ""));
        format!(r#"filter({function}, {operator}=? [{path}], "init"){bound}"#)
    }

    pub fn build(&self) -> Pmc {
        let id = |state: usize| StateId(state as u32);
        let members = |flags: &[bool]| -> Vec<StateId> {
            (0..flags.len()).filter(|&state| flags[state]).map(id).collect()
        };
        let mut builder = PmcBuilder::new();
        for name in &self.parameters {
            builder.add_parameter(name).unwrap();
        }
        let enter = |builder: &mut PmcBuilder, weight: &Poly, state: usize, part: usize| {
            let id = builder.add_polynomial(weight.to_library()).unwrap();
            let Some(denominators) = self.denominators.get(&state) else { return id };
            let denominator = builder.add_polynomial(denominators[part].to_library()).unwrap();
            builder.add_quotient(id, denominator).unwrap()
        };
        for (from, row) in self.rows.iter().enumerate() {
            for (&to, weight) in row {
                let weight = enter(&mut builder, weight, from, 0);
                match self.freedom.as_ref().and_then(|it| it.lower.get(&from)) {
                    Some(lower) => {
                        let lower = enter(&mut builder, &lower[&to], from, 0);
                        builder.add_interval(id(from), id(to), lower, weight).unwrap()
                    }
                    None => builder.add_edge(id(from), id(to), weight).unwrap(),
                }
            }
        }
        for (state, reward) in self.rewards.iter().flatten().enumerate() {
            let reward = enter(&mut builder, reward, state, 1);
            builder.add_reward("cost", id(state), reward).unwrap();
        }
        for (state, row, reward) in self.freedom.iter().flat_map(|it| &it.choices) {
            let mut plain = |weight: &Poly| builder.add_polynomial(weight.to_library()).unwrap();
            let (edges, reward): (Vec<_>, _) =
                (row.iter().map(|(&to, it)| (id(to), plain(it))).collect(), plain(reward));
            let choice = builder.add_choice(id(*state), "other", &edges).unwrap();
            self.rewards
                .iter()
                .for_each(|_| builder.add_choice_rewards("cost", choice, &[reward]).unwrap());
        }
        builder.add_label("goal", &members(&self.goal)).unwrap();
        if let Some(safe) = &self.safe {
            builder.add_label("safe", &members(safe)).unwrap();
        }
        builder.set_continuous_time(self.is_continuous);
        let second = self.rival.map_or(self.initial, |(state, _)| state);
        builder.set_initial_states(&[id(self.initial), id(second)]).unwrap();
        builder.build().unwrap()
    }

    /// Reads back a model with the label `goal`, and perhaps `safe` or the rewards `cost`.
    pub fn read(pmc: &Pmc) -> Self {
        let safe = pmc.labels().any(|(name, _)| name == "safe").then_some("safe");
        let rewards = pmc.rewards().any(|(name, _)| name == "cost").then_some("cost");
        Self::read_with(pmc, "goal", safe, rewards)
    }

    /// Reads back any model, given the names of its labels and its reward structure.
    pub fn read_with(pmc: &Pmc, goal: &str, safe: Option<&str>, rewards: Option<&str>) -> Self {
        let states = || (0..pmc.state_count() as u32).map(StateId);
        let table: Vec<Poly> = (0..pmc.polynomial_count() as u32)
            .map(|id| Poly::from_library(&pmc.polynomial(PolyId(id)).unwrap()))
            .collect();
        let flags = |label: &str| -> Vec<bool> {
            let (_, members) = pmc.labels().find(|(name, _)| *name == label).unwrap();
            states().map(|state| members.binary_search(&state).is_ok()).collect()
        };
        let row = |state| {
            let edges = pmc.edges(state).unwrap().iter();
            edges.map(|edge| (edge.target.index(), table[edge.weight.index()].clone())).collect()
        };
        Self {
            parameters: pmc.parameters().to_vec(),
            rows: states().map(row).collect(),
            initial: pmc.initial_state().index(),
            goal: flags(goal),
            safe: safe.map(flags),
            rewards: rewards.map(|structure| {
                let (_, ids) = pmc.rewards().find(|(name, _)| *name == structure).unwrap();
                ids.iter().map(|id| table[id.index()].clone()).collect()
            }),
            ..Self::default()
        }
    }

    /// The point as the library reads it, such as `p=1/2,q=0`.
    pub fn point_text(&self, point: &[Q]) -> String {
        let pairs = self.parameters.iter().zip(point);
        pairs.map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join(",")
    }

    /// The model whose quotients have their values at `point`, unless a denominator is 0.
    pub(super) fn divided_at(&self, point: &[Q]) -> Option<Self> {
        let mut model = Self { denominators: BTreeMap::new(), ..self.clone() };
        for (&state, [of_row, of_reward]) in &self.denominators {
            let inverse = |it: &Poly| {
                Some(it.at(point)).filter(|it| !it.is_zero()).map(|it| Poly::constant(it.recip()))
            };
            let factor = inverse(of_row)?;
            let lower = model
                .freedom
                .as_mut()
                .and_then(|it| it.lower.get_mut(&state))
                .into_iter()
                .flat_map(|it| it.values_mut());
            model.rows[state]
                .values_mut()
                .chain(lower)
                .for_each(|weight| *weight = &*weight * &factor);
            if let Some(rewards) = &mut model.rewards {
                rewards[state] = &rewards[state] * &inverse(of_reward)?;
            }
        }
        Some(model)
    }

    /// Whether no denominator is 0, every row is a distribution or has rates, and no reward is negative.
    pub fn is_well_defined(&self, point: &[Q]) -> bool {
        if !self.denominators.is_empty() {
            return self.divided_at(point).is_some_and(|model| model.is_well_defined(point));
        }
        let is_distribution = |row: &BTreeMap<usize, Poly>| {
            let values: Vec<Q> = row.values().map(|weight| weight.at(point)).collect();
            !values.iter().any(Q::is_negative)
                && (self.is_continuous || values.iter().sum::<Q>().is_one())
        };
        self.rows.iter().all(is_distribution)
            && !self.rewards.iter().flatten().any(|reward| reward.at(point).is_negative())
    }

    /// The value of the initial state, or `None` if the point is not well-defined.
    pub fn value_at(&self, point: &[Q]) -> Option<Value> {
        let values = self.values_at(point)?;
        if self.kind == Kind::Conditional {
            let goal = self.safe.iter().flatten().map(|is_safe| !is_safe).collect();
            let condition = Self { goal, safe: None, kind: Kind::Plain, ..self.clone() };
            condition.value_at(point).filter(|it| *it > Value::Finite(Q::zero()))?;
        }
        Some(self.of_starts(&values))
    }

    /// The one of the states' values that counts.
    pub fn of_starts(&self, values: &[Value]) -> Value {
        let (own, (other, takes_largest)) =
            (self.initial, self.rival.unwrap_or((self.initial, true)));
        values[if (values[other] > values[own]) == takes_largest { other } else { own }].clone()
    }

    /// The value of every state, or `None` if the point is not well-defined.
    pub fn values_at(&self, point: &[Q]) -> Option<Vec<Value>> {
        if !self.denominators.is_empty() {
            return self.divided_at(point)?.values_at(point);
        }
        if let Some(freedom) = &self.freedom {
            let all = self.choices_at(point)?;
            return Some(self.extremes(&|state, _| all[state].clone(), freedom.is_max));
        }
        if !self.is_well_defined(point) {
            return None;
        }
        if self.is_continuous || self.kind != Kind::Plain {
            return Some(Chain::values(self, point));
        }
        let states = || 0..self.rows.len();
        let rows: Vec<Row> = states().map(|state| self.row_at(state, point)).collect();
        let hopeful = reaching(&rows, self.goal.clone());
        let Some(rewards) = &self.rewards else {
            let arrived = states().map(|s| if self.goal[s] { Q::one() } else { Q::zero() });
            let probabilities = solve(rows, arrived.collect(), &hopeful);
            return Some(probabilities.into_iter().map(Value::Finite).collect());
        };
        let may_miss = reaching(&rows, hopeful.iter().map(|hopeful| !hopeful).collect());
        let sure: Vec<bool> = may_miss.iter().map(|may_miss| !may_miss).collect();
        let earned = states().map(|s| if self.goal[s] { Q::zero() } else { rewards[s].at(point) });
        let totals = solve(rows, earned.collect(), &sure).into_iter().zip(sure);
        Some(
            totals.map(|(x, sure)| if sure { Value::Finite(x) } else { Value::Infinite }).collect(),
        )
    }

    /// The positive edges of a state; none if paths end there.
    fn row_at(&self, state: usize, point: &[Q]) -> Row {
        let goes_on = !self.goal[state] && self.safe.as_ref().is_none_or(|safe| safe[state]);
        let edges = self.rows[state].iter().map(|(&to, weight)| (to, weight.at(point)));
        edges.filter(|(_, value)| goes_on && !value.is_zero()).collect()
    }
}

pub(super) type Row = BTreeMap<usize, Q>;

/// The states with a path to a marked one.
pub(super) fn reaching(rows: &[Row], mut marked: Vec<bool>) -> Vec<bool> {
    while let Some(state) =
        (0..rows.len()).rfind(|&state| !marked[state] && rows[state].keys().any(|&to| marked[to]))
    {
        marked[state] = true;
    }
    marked
}

/// The solution of `x = constants + rows * x` on the states `unknown`, and 0 on the others.
pub(super) fn solve(mut rows: Vec<Row>, mut constants: Vec<Q>, unknown: &[bool]) -> Vec<Q> {
    for state in (0..rows.len()).filter(|&state| !unknown[state]) {
        (rows[state], constants[state]) = (Row::new(), Q::zero());
    }
    for pivot in (0..rows.len()).rev() {
        let leaving = Q::one() - rows[pivot].remove(&pivot).unwrap_or_else(Q::zero);
        rows[pivot].values_mut().for_each(|value| *value /= &leaving);
        constants[pivot] /= leaving;
        let (pivot_row, pivot_constant) = (rows[pivot].clone(), constants[pivot].clone());
        for (row, constant) in rows.iter_mut().zip(&mut constants) {
            let Some(factor) = row.remove(&pivot) else { continue };
            *constant += &factor * &pivot_constant;
            for (&to, value) in &pivot_row {
                *row.entry(to).or_insert_with(Q::zero) += &factor * value;
            }
        }
    }
    constants
}
