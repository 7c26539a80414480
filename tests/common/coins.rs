//! Random chains of coin flips with loops, on the closed unit cube, and claims near their extremes.
//!
//! An extreme is sought in doubles, on a scale of log-odds that comes within 1e-15 of each face, and
//! on the faces. The oracle then gives the exact value at that point.

use std::collections::BTreeMap;

use super::{Model, Poly, Q, Rng, Value, q};

const FAR: f64 = 35.0;
const GRID: [f64; 11] = [f64::MIN, -FAR, -17.0, -2.5, -1.0, 0.0, 1.0, 2.5, 17.0, FAR, f64::MAX];

/// A side of a coin: a parameter, or a fair coin if that is `None`.
type Flip = (Option<usize>, bool);

pub struct Coins {
    pub model: Model,
    /// For each state but the last two, which are the goal and a trap: the flips that lead to a target.
    paths: Vec<Vec<(usize, Vec<Flip>)>>,
    rewards: Vec<f64>,
}

/// The worst value that was found for bounds from above, or from below.
pub struct Extreme {
    pub is_upper: bool,
    pub value: Q,
    /// Whether it lies on a face, or within 1e-6 of one.
    pub is_at_border: bool,
}

impl Extreme {
    /// A bound this much beyond the value, relative to it. With a negative margin it is false.
    pub fn bound(&self, margin: &Q) -> String {
        match self.is_upper {
            true => format!("<={}", &self.value * (q(1, 1) + margin)),
            false => format!(">={}", &self.value * (q(1, 1) - margin)),
        }
    }
}

impl Coins {
    pub fn random(seed: u64) -> Self {
        let rng = &mut Rng::new(seed);
        let (inner, parameters, has_rewards) =
            (1 + rng.below(6), 1 + rng.below(3), rng.percent(35));
        let targets = inner + if has_rewards && rng.percent(90) { 1 } else { 2 };
        let paths: Vec<_> = (0..inner).map(|_| row(rng, targets, parameters)).collect();
        let rewards: Vec<i64> = (0..inner + 2).map(|_| rng.between(0, 2)).collect();
        let mut rows = vec![BTreeMap::<usize, Poly>::new(); inner + 2];
        for (row, paths) in rows.iter_mut().zip(&paths) {
            for (target, flips) in paths {
                let chance = flips.iter().fold(Poly::ratio(1, 1), |product, &(coin, heads)| {
                    let coin = coin.map_or(Poly::ratio(1, 2), Poly::parameter);
                    &product * &if heads { coin } else { coin.complement() }
                });
                let sum = row.entry(*target).or_default();
                *sum = &*sum + &chance;
            }
        }
        (inner..inner + 2).for_each(|end| _ = rows[end].insert(end, Poly::ratio(1, 1)));
        let model = Model {
            parameters: ["p", "q", "r"][..parameters].iter().map(|&name| name.into()).collect(),
            rows,
            goal: (0..inner + 2).map(|state| state == inner).collect(),
            rewards: has_rewards.then(|| rewards.iter().map(|&it| Poly::ratio(it, 1)).collect()),
            ..Model::default()
        };
        Self { model, paths, rewards: rewards.iter().map(|&it| it as f64).collect() }
    }

    /// Those of the two that give a claim some content: a probability can pass them, and they are
    /// neither 0 nor infinite, also not in the limit.
    pub fn extremes(&self) -> Vec<Extreme> {
        let extreme = |is_upper| {
            let odds = self.search(if is_upper { 1.0 } else { -1.0 });
            let point: Vec<Q> = odds.iter().map(|&odds| coordinate(odds)).collect();
            let Value::Finite(value) = self.model.value_at(&point)? else { return None };
            let top =
                if is_upper && self.model.rewards.is_none() { q(998, 1000) } else { q(1000, 1) };
            let is_at_border = odds.iter().any(|odds| odds.abs() > 14.0);
            (q(1, 10_000) < value && value < top).then_some(Extreme {
                is_upper,
                value,
                is_at_border,
            })
        };
        [true, false].into_iter().filter_map(extreme).collect()
    }

    /// A grid, and then a random local search from its best points.
    fn search(&self, sign: f64) -> Vec<f64> {
        let (count, rng) = (self.model.parameters.len(), &mut Rng::new(0));
        let point = |at: usize| {
            (0..count).map(move |axis| GRID[at / GRID.len().pow(axis as u32) % GRID.len()])
        };
        let scored = |odds: Vec<f64>| (sign * self.value(&odds), odds);
        let mut all: Vec<_> =
            (0..GRID.len().pow(count as u32)).map(|at| scored(point(at).collect())).collect();
        all.sort_by(|a, b| b.0.total_cmp(&a.0));
        all.dedup_by(|a, b| (a.0 - b.0).abs() < 1e-4 * b.0.abs());
        all.truncate(4);
        for best in &mut all {
            for round in 0..300 {
                let step = 4.0 * 0.975_f64.powi(round);
                let moved = best.1.iter().map(|&odds| match odds.abs() > FAR {
                    true => odds,
                    false => (odds + step * rng.between(-2, 2) as f64).clamp(-FAR, FAR),
                });
                *best = Some(scored(moved.collect()))
                    .filter(|new| new.0 > best.0)
                    .unwrap_or(best.clone());
            }
        }
        all.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap().1
    }

    /// By elimination that never subtracts.
    fn value(&self, odds: &[f64]) -> f64 {
        let inner = self.paths.len();
        let chance = |&(coin, heads): &Flip| {
            let odds = coin.map_or(0.0, |coin| if heads { odds[coin] } else { -odds[coin] });
            1.0 / (1.0 + (-odds).exp())
        };
        // The columns are the states, the goal, the trap and the reward.
        let mut rows = [[0.0; 9]; 6];
        for (state, paths) in self.paths.iter().enumerate() {
            paths.iter().for_each(|(to, flips)| {
                rows[state][*to] += flips.iter().map(chance).product::<f64>()
            });
            rows[state][8] = self.rewards[state];
        }
        for state in (0..inner).rev() {
            let mut row = rows[state];
            row[state] = 0.0;
            let exits: f64 = row[..8].iter().sum();
            row = row.map(|entry| if exits > 0.0 { entry / exits } else { 0.0 });
            row[inner + 1] += if exits > 0.0 { 0.0 } else { 1.0 };
            for other in &mut rows[..state] {
                let share = std::mem::take(&mut other[state]);
                other.iter_mut().zip(row).for_each(|(entry, next)| *entry += share * next);
            }
            rows[state] = row;
        }
        match self.model.rewards {
            None => rows[0][inner],
            Some(_) if rows[0][inner + 1] > 0.0 => f64::INFINITY,
            Some(_) => rows[0][8],
        }
    }
}

fn coordinate(odds: f64) -> Q {
    let distance = Q::from_float(f64::from((1.0 / (1.0 + odds.abs().exp())) as f32)).unwrap();
    if odds < 0.0 { distance } else { q(1, 1) - distance }
}

/// One flip, and often a second after either of its sides. So rows are like `p, 1-p`, `p*q, 1-p*q` or
/// `p*q, p*(1-q), 1-p`.
fn row(rng: &mut Rng, targets: usize, parameters: usize) -> Vec<(usize, Vec<Flip>)> {
    let coin = |rng: &mut Rng| rng.percent(85).then(|| rng.below(parameters));
    let (first, mut paths) = (coin(rng), Vec::new());
    let choices = [(); 3].map(|()| rng.below(targets));
    for heads in [true, false] {
        let own = choices[usize::from(heads)];
        if rng.percent(70) {
            paths.push((own, vec![(first, heads)]));
            continue;
        }
        let (second, side) = (coin(rng), rng.percent(50));
        paths.push((own, vec![(first, heads), (second, side)]));
        paths.push((
            rng.pick(&[choices[usize::from(!heads)], choices[2]]),
            vec![(first, heads), (second, !side)],
        ));
    }
    paths
}
