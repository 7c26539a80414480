//! The oracle for MDPs and interval chains. It tries every scheduler without memory, and every vertex of a
//! row of intervals. Where steps count, it takes the best of those in each step.

use std::collections::BTreeMap;

use num_traits::{One, Signed, Zero};

use super::oracle::Row;
use super::{Kind, Model, Poly, Q, Value, q};

pub type Weights = BTreeMap<usize, Poly>;

#[derive(Clone, Debug, Default)]
pub struct Freedom {
    pub is_max: bool,
    /// Beside the rows of the model: a state, a row, and what that earns on top of the state's reward.
    pub choices: Vec<(usize, Weights, Poly)>,
    /// The states whose rows are upper ends, with the lower end of each of their edges.
    pub lower: BTreeMap<usize, Weights>,
}

/// A distribution, and its reward.
pub type Choice = (Row, Q);

/// The choices of a state after a number of steps.
pub type Choices<'a> = &'a dyn Fn(usize, usize) -> Vec<Choice>;

fn at(row: &Weights, point: &[Q]) -> Row {
    row.iter().map(|(&to, weight)| (to, weight.at(point))).collect()
}

/// At a vertex, all edges but one are at an end.
fn vertices(lower: &Row, upper: &Row) -> Vec<Row> {
    let mut all = Vec::new();
    for (&free, bits) in
        upper.keys().flat_map(|free| (0..1 << upper.len()).map(move |bits| (free, bits)))
    {
        let end = |(position, to): (usize, &usize)| {
            (*to, [lower, upper][bits >> position & 1][to].clone())
        };
        let mut row: Row = upper.keys().enumerate().map(end).filter(|it| it.0 != free).collect();
        let rest = Q::one() - row.values().sum::<Q>();
        if lower[&free] <= rest && rest <= upper[&free] {
            row.insert(free, rest);
            all.push(row);
        }
    }
    all.sort();
    all.dedup();
    all
}

impl Model {
    /// By state, or `None` if the point is not well-defined.
    pub fn choices_at(&self, point: &[Q]) -> Option<Vec<Vec<Choice>>> {
        if !self.denominators.is_empty() {
            return self.divided_at(point)?.choices_at(point);
        }
        let Freedom { choices, lower, .. } = self.freedom.as_ref().unwrap();
        let of_state = |state: usize| {
            let (own, reward) = (
                at(&self.rows[state], point),
                self.rewards.as_ref().map_or(Q::zero(), |it| it[state].at(point)),
            );
            let rows = match lower.get(&state).map(|it| at(it, point)) {
                Some(lower)
                    if lower.iter().any(|(to, end)| end.is_negative() || *end > own[to]) =>
                {
                    return None;
                }
                Some(lower) => vertices(&lower, &own),
                None => vec![own],
            };
            let more = choices
                .iter()
                .filter(|it| it.0 == state)
                .map(|(_, row, extra)| (at(row, point), &reward + extra.at(point)));
            let mut all: Vec<Choice> =
                rows.into_iter().map(|row| (row, reward.clone())).chain(more).collect();
            let is_valid = |(row, total): &Choice| {
                !row.values().any(Q::is_negative)
                    && row.values().sum::<Q>().is_one()
                    && *total >= reward
            };
            all.iter_mut().for_each(|(row, _)| row.retain(|_, share| !share.is_zero()));
            (!all.is_empty() && !reward.is_negative() && all.iter().all(is_valid)).then_some(all)
        };
        (0..self.rows.len()).map(of_state).collect()
    }

    /// The largest or the least value of each state.
    pub fn extremes(&self, choices: Choices, is_max: bool) -> Vec<Value> {
        let states = || 0..self.rows.len();
        let whole = |time: &Q| usize::try_from(time.to_integer()).unwrap();
        let number = |is: bool| q(is.into(), 1);
        let step = |time: usize, values: &[Q], earns: bool| -> Vec<Q> {
            let mean = |(row, reward): Choice| {
                row.iter().map(|(&to, share)| share * &values[to]).sum::<Q>()
                    + reward * number(earns)
            };
            states().map(|state| best(choices(state, time).into_iter().map(mean), is_max)).collect()
        };
        let values = match &self.kind {
            Kind::Next => {
                step(0, &self.goal.iter().map(|&is| number(is)).collect::<Vec<_>>(), false)
            }
            Kind::Cumulative(time) => (0..whole(time))
                .rfold(vec![Q::zero(); self.rows.len()], |values, time| step(time, &values, true)),
            Kind::Instant(time) => {
                let rewards =
                    states().map(|state| choices(state, usize::MAX).remove(0).1).collect();
                (0..whole(time)).rfold(rewards, |values: Vec<Q>, time| step(time, &values, false))
            }
            Kind::Path(operator, from, to) => {
                let (safe, from) = (self.safe.as_ref().unwrap(), whole(from));
                let roles = |state: usize| match (operator, safe[state], self.goal[state]) {
                    ('U', a, b) => (a, b),
                    ('G', _, b) => (true, !b),
                    ('W', a, b) => (a && !b, !a && !b),
                    (_, a, b) => (!a, !b),
                };
                let (met, missed) = (number(*operator == 'U'), number(*operator != 'U'));
                let (mut values, end) = match to {
                    Some(to) => (vec![missed.clone(); self.rows.len()], whole(to) + 1),
                    None => (
                        self.unbounded(
                            &Kind::Path(*operator, Q::zero(), None),
                            (choices, from),
                            is_max,
                        )
                        .into_iter()
                        .map(finite)
                        .collect(),
                        from,
                    ),
                };
                for time in (0..end).rev() {
                    let next = step(time, &values, false);
                    let value = |state: usize| match roles(state) {
                        (_, true) if time >= from => met.clone(),
                        (true, _) => next[state].clone(),
                        _ => missed.clone(),
                    };
                    values = states().map(value).collect();
                }
                values
            }
            kind => return self.unbounded(kind, (choices, 0), is_max),
        };
        values.into_iter().map(Value::Finite).collect()
    }

    fn unbounded(
        &self,
        kind: &Kind,
        (choices, time): (Choices, usize),
        is_max: bool,
    ) -> Vec<Value> {
        let all: Vec<_> = (0..self.rows.len()).map(|state| choices(state, time)).collect();
        let values = |mut digits: usize| {
            let picks: Vec<_> =
                all.iter().map(|own| (&own[digits % own.len()], digits /= own.len()).0).collect();
            let rows = picks.iter().map(|(row, _)| {
                row.iter().map(|(&to, it)| (to, Poly::constant(it.clone()))).collect()
            });
            let rewards = self
                .rewards
                .as_ref()
                .map(|_| picks.iter().map(|it| Poly::constant(it.1.clone())).collect());
            let (goal, safe, kind) = (self.goal.clone(), self.safe.clone(), kind.clone());
            Self { rows: rows.collect(), rewards, goal, safe, kind, ..Self::default() }
                .values_at(&[])
                .unwrap()
        };
        let each: Vec<_> = (0..all.iter().map(Vec::len).product()).map(values).collect();
        (0..all.len()).map(|state| best(each.iter().map(|it| it[state].clone()), is_max)).collect()
    }
}

fn best<T: Ord>(all: impl Iterator<Item = T>, is_max: bool) -> T {
    if is_max { all.max() } else { all.min() }.unwrap()
}

fn finite(value: Value) -> Q {
    let Value::Finite(number) = value else { panic!("a probability is infinite") };
    number
}
