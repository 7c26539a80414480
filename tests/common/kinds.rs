//! The oracle for rates, horizons, the long run and the other kinds of question beyond the paper's.
//!
//! It departs from the library's ways where it can: time passes by squaring a matrix exponential, an average
//! is the reward of a cycle over its length, and a condition is found by inclusion and exclusion.

use num_traits::{One, Signed, Zero};

use super::exponential::after_time;
use super::oracle::{Row, reaching, solve};
use super::{Model, Q, Rng, Value, q};

/// `"goal"` and `"safe"` are the conditions, and `"cost"` is the reward.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Kind {
    /// The question of the [`Model`] itself.
    #[default]
    Plain,
    /// `U`, `G`, `W` or `R`, from a time on and perhaps up to another.
    Path(char, Q, Option<Q>),
    Next,
    Conditional,
    Share,
    Time,
    Cumulative(Q),
    Instant(Q),
    Total,
    Average,
}

impl Kind {
    pub fn random(has_rewards: bool, is_continuous: bool, rng: &mut Rng) -> Self {
        let mut time = || q(rng.between(0, 6), if is_continuous { 5 } else { 1 });
        let (first, second) = (time(), time());
        let (operator, end) = (rng.pick(&['U', 'U', 'G', 'W', 'R']), Some(&first + &second));
        match (has_rewards, rng.below(9)) {
            (true, 0..2) => Self::Cumulative(first),
            (true, 2..4) => Self::Instant(first),
            (true, 4) => Self::Total,
            (true, 5..8) => Self::Average,
            (false, 0) => Self::Path(operator, Q::zero(), end),
            (false, 1) => Self::Path(operator, first, end),
            (false, 2) => Self::Path(operator, first, None),
            (false, 3) => Self::Path(operator, Q::zero(), None),
            (false, 4) => Self::Next,
            (false, 5) => Self::Conditional,
            (false, 6 | 7) => Self::Share,
            (false, _) => Self::Time,
            (true, _) => Self::Plain,
        }
    }

    /// The operator and the path of its property, unless it is plain.
    pub(super) fn text(&self) -> Option<(&str, String)> {
        let reward = r#"R{"cost"}"#;
        Some(match self {
            Self::Plain => return None,
            Self::Path(operator, from, to) => {
                let window =
                    to.as_ref().map_or(format!(">=({from})"), |to| format!("[{from},{to}]"));
                let left = if *operator == 'G' { "" } else { r#""safe" "# };
                ("P", format!(r#"{left}{operator}{window} "goal""#))
            }
            Self::Next => ("P", r#"X "goal""#.into()),
            Self::Conditional => ("P", r#"F "goal" || F !"safe""#.into()),
            Self::Share => ("S", r#""goal""#.into()),
            Self::Time => ("T", r#"F "goal""#.into()),
            Self::Cumulative(time) => (reward, format!("C<={time}")),
            Self::Instant(time) => (reward, format!("I={time}")),
            Self::Total => (reward, "C".into()),
            Self::Average => (reward, "S".into()),
        })
    }
}

/// A model at one point.
pub(super) struct Chain {
    /// The positive weights.
    rows: Vec<Row>,
    is_continuous: bool,
}

fn numbers(flags: &[bool]) -> Vec<Q> {
    flags.iter().map(|&flag| q(flag.into(), 1)).collect()
}

fn both(a: &[bool], b: &[bool], join: fn(bool, bool) -> bool) -> Vec<bool> {
    a.iter().zip(b).map(|(&a, &b)| join(a, b)).collect()
}

impl Chain {
    /// By state. A conditional probability is 0 where its condition has no chance.
    pub(super) fn values(model: &Model, point: &[Q]) -> Vec<Value> {
        let at = |row: &std::collections::BTreeMap<usize, super::Poly>| {
            row.iter().map(|(&to, it)| (to, it.at(point))).filter(|it| !it.1.is_zero()).collect()
        };
        let chain =
            Self { rows: model.rows.iter().map(at).collect(), is_continuous: model.is_continuous };
        let (goal, all) = (&model.goal[..], vec![true; model.goal.len()]);
        let safe = model.safe.as_deref().unwrap_or(&all);
        let rewards: Vec<Q> = model.rewards.iter().flatten().map(|it| it.at(point)).collect();
        let finite = match &model.kind {
            Kind::Plain if model.rewards.is_some() => return chain.reward_until(&rewards, goal),
            Kind::Time => return chain.reward_until(&numbers(&all), goal),
            Kind::Total => return chain.total(&rewards),
            Kind::Plain => chain.until(safe, goal, &Q::zero(), None),
            Kind::Path(operator, from, to) => {
                let (stay, target) = match operator {
                    'U' => (safe.to_vec(), goal.to_vec()),
                    'G' => (all.clone(), both(safe, goal, |_, b| !b)),
                    'W' => (both(safe, goal, |a, b| a && !b), both(safe, goal, |a, b| !a && !b)),
                    _ => (both(safe, goal, |a, _| !a), both(safe, goal, |_, b| !b)),
                };
                chain.path((&stay, &target), (from, to.as_ref()), *operator != 'U')
            }
            Kind::Next => chain.jumps().iter().map(|row| mean(row, &numbers(goal))).collect(),
            Kind::Conditional => {
                let [a, b, either] = [|_, b| b, |a: bool, _| !a, |a: bool, b| !a || b]
                    .map(|join| chain.until(&all, &both(safe, goal, join), &Q::zero(), None));
                let ratio = |s: usize| (&a[s] + &b[s] - &either[s]) / &b[s];
                (0..all.len()).map(|s| if b[s].is_zero() { Q::zero() } else { ratio(s) }).collect()
            }
            Kind::Share => chain.average(&numbers(goal)),
            Kind::Average => chain.average(&rewards),
            Kind::Instant(time) => chain.after(time, &all, rewards, None),
            Kind::Cumulative(time) => {
                chain.after(time, &all, vec![Q::zero(); all.len()], Some(&rewards))
            }
        };
        finite.into_iter().map(Value::Finite).collect()
    }

    /// The probabilities of the next state. One without a rate stays.
    fn jumps(&self) -> Vec<Row> {
        let scaled = |(state, row): (usize, &Row)| match row.values().sum::<Q>() {
            sum if sum.is_zero() => [(state, Q::one())].into(),
            sum => row.iter().map(|(&to, weight)| (to, weight / &sum)).collect(),
        };
        self.rows.iter().enumerate().map(scaled).collect()
    }

    /// What each state earns until its next jump, or in a unit of time if it has none.
    fn per_jump(&self, rewards: &[Q]) -> Vec<Q> {
        let rates = self.rows.iter().map(|row| row.values().sum::<Q>());
        rewards
            .iter()
            .zip(rates)
            .map(|(it, rate)| if rate.is_zero() { it.clone() } else { it / rate })
            .collect()
    }

    fn jumps_unless(&self, ends: &[bool]) -> Vec<Row> {
        self.jumps()
            .into_iter()
            .zip(ends)
            .map(|(row, &ends)| if ends { Row::new() } else { row })
            .collect()
    }

    /// The expected `values` after a time in which only the `moving` states move, and the `rewards` so far.
    fn after(
        &self,
        time: &Q,
        moving: &[bool],
        mut values: Vec<Q>,
        rewards: Option<&[Q]>,
    ) -> Vec<Q> {
        if self.is_continuous {
            let rows = self
                .rows
                .iter()
                .zip(moving)
                .map(|(row, &moves)| if moves { row.clone() } else { Row::new() });
            return after_time(&rows.collect::<Vec<_>>(), time, &values, rewards);
        }
        for _ in 0..u32::try_from(time.to_integer()).unwrap() {
            let next =
                |s: usize| if moving[s] { mean(&self.rows[s], &values) } else { values[s].clone() };
            values = (0..moving.len())
                .map(|s| next(s) + rewards.map_or(Q::zero(), |it| it[s].clone()))
                .collect();
        }
        values
    }

    fn until(&self, stay: &[bool], target: &[bool], from: &Q, to: Option<&Q>) -> Vec<Q> {
        self.path((stay, target), (from, to), false)
    }

    /// With `is_negated`, the probability that `stay U target` fails. No step subtracts a rounded number.
    fn path(
        &self,
        (stay, target): (&[bool], &[bool]),
        (from, to): (&Q, Option<&Q>),
        is_negated: bool,
    ) -> Vec<Q> {
        let (moving, signed) =
            (
                both(stay, target, |a, b| a && !b),
                |it: Q| if is_negated { Q::one() - it } else { it },
            );
        let mut values: Vec<Q> = match to {
            Some(to) => self.after(
                &(to - from),
                &moving,
                numbers(target).into_iter().map(signed).collect(),
                None,
            ),
            None => {
                let rows = self.jumps_unless(&both(&moving, target, |a, _| !a));
                let hopeful = reaching(&rows, target.to_vec());
                solve(rows, numbers(target), &hopeful).into_iter().map(signed).collect()
            }
        };
        if from.is_zero() {
            return values;
        }
        // The last step before the window may leave `stay`, for a target.
        let last = q((!self.is_continuous).into(), 1);
        values = self.after(&last, stay, values, None);
        (0..stay.len()).filter(|&s| !stay[s]).for_each(|s| values[s] = signed(Q::zero()));
        self.after(&(from - last), stay, values, None)
    }

    /// The rewards until `ends`, or infinity from where a state that is `lost` can be reached before.
    fn collected(&self, rewards: &[Q], ends: &[bool], lost: Vec<bool>) -> Vec<Value> {
        let rows = self.jumps_unless(ends);
        let is_infinite = reaching(&rows, lost);
        let totals =
            solve(rows, self.per_jump(rewards), &both(ends, &is_infinite, |a, b| !a && !b));
        let value =
            |(total, is_infinite)| if is_infinite { Value::Infinite } else { Value::Finite(total) };
        totals.into_iter().zip(is_infinite).map(value).collect()
    }

    fn reward_until(&self, rewards: &[Q], goal: &[bool]) -> Vec<Value> {
        let hopeful = reaching(&self.jumps(), goal.to_vec());
        self.collected(rewards, goal, hopeful.iter().map(|it| !it).collect())
    }

    fn total(&self, rewards: &[Q]) -> Vec<Value> {
        let recurrent: Vec<_> = self.classes().iter().map(Option::is_some).collect();
        let earns = recurrent.iter().zip(rewards).map(|(&it, reward)| it && reward.is_positive());
        self.collected(rewards, &recurrent, reaching(&self.rows, earns.collect()))
    }

    /// For each recurrent state, the first one of its class.
    fn classes(&self) -> Vec<Option<usize>> {
        let states = || 0..self.rows.len();
        let to: Vec<_> =
            states().map(|t| reaching(&self.rows, states().map(|s| s == t).collect())).collect();
        let is_recurrent = |s: usize| states().all(|t| !to[t][s] || to[s][t]);
        states().map(|s| states().find(|&t| to[t][s]).filter(|_| is_recurrent(s))).collect()
    }

    fn average(&self, rewards: &[Q]) -> Vec<Q> {
        let (classes, jumps) = (self.classes(), self.jumps());
        let firsts: Vec<_> = (0..classes.len()).map(|s| classes[s] == Some(s)).collect();
        let (rows, all) = (self.jumps_unless(&firsts), vec![true; classes.len()]);
        let [earned, spent] = [rewards.to_vec(), numbers(&all)].map(|gains| {
            let gains = self.per_jump(&gains);
            let until = solve(rows.clone(), gains.clone(), &both(&firsts, &all, |a, _| !a));
            gains.iter().zip(&jumps).map(|(gain, row)| gain + mean(row, &until)).collect::<Vec<_>>()
        });
        let of_cycle = |s: usize| if firsts[s] { &earned[s] / &spent[s] } else { Q::zero() };
        solve(rows, (0..classes.len()).map(of_cycle).collect(), &all)
    }
}

fn mean(row: &Row, values: &[Q]) -> Q {
    row.iter().map(|(&to, weight)| weight * &values[to]).sum()
}
