//! Random small models, each with a region and points in it.

use std::collections::BTreeMap;

use super::choices::Freedom;
use super::{Kind, Model, Poly, Q, Rng, q};

/// The range of one parameter. A discrete one has integer ends.
#[derive(Clone, Debug)]
pub struct Range {
    pub lower: Q,
    pub upper: Q,
    pub discrete: bool,
}

/// What kind of model to draw. Chances are in percent.
#[derive(Clone, Debug)]
pub struct Shape {
    /// At least 3.
    pub states: usize,
    /// From 1 to 4.
    pub parameters: usize,
    pub rewards: bool,
    pub until: bool,
    /// The chance that an edge may lead backwards or loop.
    pub back_edges: usize,
    /// The chance that a parametric row has a higher degree, a product of parameters, or a
    /// constraint beyond `0 <= p <= 1`.
    pub odd_rows: usize,
    /// The chance that a range is discrete, is one point, or reaches outside `[0, 1]`.
    pub odd_ranges: usize,
    /// The number of states to add as bisimilar copies of others.
    pub twins: usize,
}

impl Shape {
    pub fn random(rng: &mut Rng) -> Self {
        let rewards = rng.percent(40);
        Self {
            states: 3 + rng.below(8),
            parameters: 1 + rng.below(3),
            rewards,
            until: !rewards && rng.percent(30),
            back_edges: rng.pick(&[0, 15, 40]),
            odd_rows: rng.pick(&[0, 20, 50]),
            odd_ranges: rng.pick(&[0, 0, 50]),
            twins: rng.pick(&[0, 0, 1, 3]),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Case {
    pub model: Model,
    /// One for each parameter.
    pub ranges: Vec<Range>,
    /// Distinct points of the region, not all of them well-defined: every corner, points on the
    /// faces and inside, and points where an edge is 0 or a row sums to 1.
    pub points: Vec<Vec<Q>>,
}

impl Case {
    pub fn random(seed: u64) -> Self {
        let mut rng = Rng::new(seed);
        let shape = Shape::random(&mut rng);
        Self::with_shape(&shape, &mut rng)
    }

    pub fn with_shape(shape: &Shape, rng: &mut Rng) -> Self {
        let mut model = model(shape, rng);
        (0..shape.twins).for_each(|_| add_twin(&mut model, rng));
        let ranges: Vec<_> = (0..shape.parameters).map(|_| range(shape, rng)).collect();
        Self { model, points: points(&ranges, rng), ranges }
    }

    /// Gives some states rates that are divided by their sum, and rewards that are quotients. The
    /// denominators are 0 on faces, at corners, on lines inside or nowhere, and have either sign.
    pub fn with_division(mut self, rng: &mut Rng) -> Self {
        let Model { rows, rewards, denominators, parameters, .. } = &mut self.model;
        for (state, row) in rows.iter_mut().enumerate().filter(|(_, row)| row.len() > 1) {
            let [common, time] = [(); 2].map(|()| rate(parameters.len(), rng));
            let common = rng.pick(&[Poly::ratio(1, 1), Poly::ratio(-2, 1), common]);
            let rates = row.keys().map(|&to| (to, &common * &rate(parameters.len(), rng)));
            let rates: BTreeMap<_, _> = rates.collect();
            let sum = rates.values().fold(Poly::default(), |sum, rate| &sum + rate);
            if sum.degree() > 0 && rng.percent(45) {
                let time = rng.pick(&[Poly::ratio(1, 1), sum.clone(), time]);
                if let Some(rewards) = rewards.as_mut().filter(|_| time == sum) {
                    rewards[state] = &rewards[state] * &common;
                }
                *row = rates;
                denominators.insert(state, [sum, time]);
            }
        }
        self
    }

    /// Asks any kind of question, in half the cases with rates, and now and then from two states.
    pub fn of_any_kind(mut self, rng: &mut Rng) -> Self {
        let (model, count) = (&mut self.model, self.points[0].len());
        model.is_continuous = rng.percent(50);
        model.kind = Kind::random(model.rewards.is_some(), model.is_continuous, rng);
        let is_average = matches!(model.kind, Kind::Share | Kind::Average | Kind::Next);
        if model.is_continuous {
            let scales = if rng.percent(35) {
                [q(1, 1_000_000_000), q(1, 1), q(100, 1)]
            } else {
                [1, 1, 4].map(|it| q(it, 1))
            };
            for weight in model.rows.iter_mut().flat_map(|row| row.values_mut()) {
                let rate = if rng.percent(50) { rate(count, rng) } else { weight.clone() };
                *weight = &rate * &Poly::constant(rng.pick(&scales));
            }
            // The long run is refused where the denominator of a rate may be 0.
            let square = &Poly::parameter(0) * &Poly::parameter(0);
            for [of_row, _] in model.denominators.values_mut().filter(|_| is_average) {
                *of_row = &square + &Poly::ratio(1, 2);
            }
        }
        if model.rewards.is_none() {
            model.safe = Some(model.goal.iter().map(|_| rng.percent(70)).collect());
            model.goal.iter_mut().for_each(|is_goal| *is_goal |= rng.percent(20));
        }
        let has_rival = model.kind != Kind::Conditional && rng.percent(20);
        model.rival = has_rival.then(|| (rng.below(model.rows.len()), rng.percent(50)));
        self
    }

    /// Gives some states more choices, or in a third of the cases intervals, and asks what has a meaning then.
    /// Many choices are sure steps without a reward, which make end components.
    pub fn with_freedom(mut self, rng: &mut Rng) -> Self {
        let (model, parameters) = (&mut self.model, self.points[0].len());
        let (states, has_rewards) = (model.rows.len(), model.rewards.is_some());
        let shape = Shape {
            states,
            parameters,
            back_edges: 40,
            odd_rows: rng.pick(&[0, 30]),
            ..Shape::random(rng)
        };
        let mut freedom = Freedom { is_max: rng.percent(50), ..Freedom::default() };
        let has_intervals = rng.percent(33);
        for _ in 0..if has_intervals { 1 + rng.below(2) } else { 1 + rng.below(5) } {
            let state = rng.below(states.min(6));
            if has_intervals && !freedom.lower.contains_key(&state) {
                freedom.lower.insert(state, widen(&mut model.rows[state], &shape, rng));
            } else if !has_intervals {
                let (mut row, is_sure) = (BTreeMap::new(), rng.percent(35));
                for weight in if is_sure {
                    vec![Poly::ratio(1, 1)]
                } else {
                    weights(&shape, rng.below(parameters), rng)
                } {
                    add_edge(&mut row, successor(&shape, state, rng), &weight);
                }
                freedom.choices.push((
                    state,
                    row,
                    if has_rewards && !is_sure { reward(&shape, rng) } else { Poly::default() },
                ));
            }
        }
        model.freedom = Some(freedom);
        model.kind = match Kind::random(has_rewards, false, rng) {
            Kind::Average | Kind::Share | Kind::Conditional => Kind::Plain,
            kind => {
                if rng.percent(35) {
                    Kind::Plain
                } else {
                    kind
                }
            }
        };
        if matches!(model.kind, Kind::Path(..)) {
            model.safe = Some(model.goal.iter().map(|_| rng.percent(80)).collect());
        }
        model.rival = rng.percent(10).then(|| (rng.below(states), rng.percent(50)));
        self
    }

    /// The same question in other units, with coefficients and ranges from 1e-300 to 1e300, and
    /// rewards up to and beyond the largest double.
    pub fn at_extreme_scale(mut self, rng: &mut Rng) -> Self {
        let scale = |rng: &mut Rng, exponents: &[i64]| {
            let exponent = rng.pick(exponents) + rng.between(-3, 3);
            q(10, 1).pow(exponent as i32) * q(rng.between(10, 99), 100)
        };
        let far = [-297, -200, -155, -100, -20, 0, 0, 0, 20, 100, 155, 200, 296];
        let factor = |range: &Range| if range.discrete { q(1, 1) } else { scale(rng, &far) };
        let factors: Vec<Q> = self.ranges.iter().map(factor).collect();
        for (range, factor) in self.ranges.iter_mut().zip(&factors) {
            let margin =
                if range.discrete || rng.percent(70) { 0 } else { rng.pick(&[1, 3, 1000]) };
            range.lower = (&range.lower - q(margin, 1)) * factor;
            range.upper = (&range.upper + q(margin, 1)) * factor;
        }
        for (value, factor) in
            self.points.iter_mut().flat_map(|point| point.iter_mut().zip(&factors))
        {
            *value *= factor;
        }
        let weights = self.model.rows.iter_mut().flat_map(|row| row.values_mut());
        let weights = weights.chain(self.model.denominators.values_mut().flatten());
        weights.for_each(|weight| *weight = weight.stretched(&factors));
        let unit = Poly::constant(scale(rng, &[-320, -297, -140, 0, 150, 302, 302, 306, 306, 308]));
        for reward in self.model.rewards.iter_mut().flatten() {
            let p = Poly::parameter(rng.below(factors.len()));
            let hill = if rng.percent(40) { &p * &p.complement() } else { reward.clone() };
            *reward = (&hill * &unit).stretched(&factors);
        }
        self
    }

    /// The region as the library reads it. It does not say which parameters are discrete.
    pub fn region_text(&self) -> String {
        let text = |(name, range): (_, &Range)| format!("{}<={name}<={}", range.lower, range.upper);
        self.model.parameters.iter().zip(&self.ranges).map(text).collect::<Vec<_>>().join(", ")
    }

    /// The names of the discrete parameters.
    pub fn discrete(&self) -> Vec<&str> {
        let pairs = self.model.parameters.iter().zip(&self.ranges);
        pairs.filter(|(_, range)| range.discrete).map(|(name, _)| name.as_str()).collect()
    }

    /// The region, with its discrete parameters.
    pub fn region(&self) -> paralift::Region {
        let mut region: paralift::Region = self.region_text().parse().unwrap();
        self.discrete().into_iter().for_each(|name| region.set_discrete(name));
        region
    }

    pub fn contains(&self, point: &[Q]) -> bool {
        self.ranges.iter().zip(point).all(|(range, value)| range.contains(value))
    }
}

impl Range {
    pub fn contains(&self, value: &Q) -> bool {
        self.lower <= *value && *value <= self.upper && (!self.discrete || value.is_integer())
    }

    fn sample(&self, rng: &mut Rng) -> Q {
        let value = &self.lower + (&self.upper - &self.lower) * q(rng.between(1, 11), 12);
        if self.discrete { value.round() } else { value }
    }
}

/// The last state is a goal, and the one before it is often a trap.
fn model(shape: &Shape, rng: &mut Rng) -> Model {
    let count = shape.states;
    let has_trap = rng.percent(if shape.rewards { 20 } else { 90 });
    let mut rows = Vec::new();
    for state in 0..count {
        let absorbs = (state == count - 1 && rng.percent(80)) || (state == count - 2 && has_trap);
        let mut row = BTreeMap::new();
        if absorbs {
            add_edge(&mut row, state, &Poly::ratio(1, 1));
        } else {
            // Neighbouring states tend to share a parameter.
            let own = state * shape.parameters / count;
            let parameter = if rng.percent(70) { own } else { rng.below(shape.parameters) };
            for weight in weights(shape, parameter, rng) {
                add_edge(&mut row, successor(shape, state, rng), &weight);
            }
        }
        rows.push(row);
    }
    let goal = (0..count).map(|state| state == count - 1 || rng.percent(4)).collect();
    Model {
        parameters: ["p", "q", "r", "s"][..shape.parameters].iter().map(|&n| n.into()).collect(),
        rows,
        initial: if rng.percent(90) { 0 } else { rng.below(count) },
        goal,
        safe: shape.until.then(|| (0..count).map(|_| rng.percent(88)).collect()),
        rewards: shape.rewards.then(|| (0..count).map(|_| reward(shape, rng)).collect()),
        ..Model::default()
    }
}

/// Makes the weights of a row upper ends, perhaps with one more edge, and returns the lower ones.
fn widen(row: &mut BTreeMap<usize, Poly>, shape: &Shape, rng: &mut Rng) -> BTreeMap<usize, Poly> {
    if row.len() < 3 {
        row.entry(rng.below(shape.states)).or_default();
    }
    let p = Poly::parameter(rng.below(shape.parameters));
    let mut ends = |(&to, weight): (&usize, &mut Poly)| {
        let lower = rng.pick(&[
            Poly::default(),
            &*weight * &Poly::ratio(1, 2),
            &*weight * &p,
            weight.clone(),
        ]);
        *weight = &*weight
            + &rng.pick(&[
                Poly::default(),
                Poly::ratio(1, 5),
                Poly::ratio(1, 1),
                &p * &Poly::ratio(1, 4),
            ]);
        (to, lower)
    };
    row.iter_mut().map(&mut ends).collect()
}

fn successor(shape: &Shape, state: usize, rng: &mut Rng) -> usize {
    let ahead = shape.states - 1 - state;
    if ahead == 0 || rng.percent(shape.back_edges) {
        return rng.below(state + 1);
    }
    let reach = if rng.percent(70) { ahead.min(4) } else { ahead };
    state + 1 + rng.below(reach)
}

fn add_edge(row: &mut BTreeMap<usize, Poly>, to: usize, weight: &Poly) {
    let sum = weight + &row.remove(&to).unwrap_or_default();
    if !sum.is_zero() {
        row.insert(to, sum);
    }
}

fn weights(shape: &Shape, parameter: usize, rng: &mut Rng) -> Vec<Poly> {
    let (p, other) = (Poly::parameter(parameter), Poly::parameter(rng.below(shape.parameters)));
    let (half, share) = (Poly::ratio(1, 2), Poly::ratio(rng.between(1, 4), 5));
    let mut weights = if rng.percent(30) {
        rng.pick(&[vec![], vec![share], vec![half], vec![Poly::ratio(1, 3); 2]])
    } else if !rng.percent(shape.odd_rows) {
        let not_p = p.complement();
        rng.pick(&[
            vec![p.clone()],
            vec![p.clone()],
            vec![not_p.clone()],
            vec![&p * &share],
            vec![&p * &share, not_p.clone()],
            vec![&p * &half, &not_p * &share, &p * &half],
        ])
    } else {
        match rng.below(10) {
            0 => vec![&p * &p],
            1 => vec![&p * &p.complement()],
            2 => vec![&p * &other],
            3 => vec![&p * &other, &p * &other.complement()],
            4 => vec![&(&p * &p) * &p, &(&p * &p.complement()) * &share],
            5 => vec![p, other],
            6 => vec![&p * &Poly::ratio(2, 1)],
            7 => vec![&half + &(&p * &half)],
            8 => vec![&(&p - &half) * &(&p - &half)],
            // This row is a distribution only where its entries happen to sum to 1.
            _ => return vec![p, other],
        }
    };
    let total = weights.iter().fold(Poly::default(), |total, weight| &total + weight);
    weights.push(total.complement());
    weights
}

fn rate(parameters: usize, rng: &mut Rng) -> Poly {
    let [p, other] = [(); 2].map(|()| Poly::parameter(rng.below(parameters)));
    let near =
        rng.pick(&[&p - &Poly::ratio(1, 2), &p - &Poly::ratio(1, 4), &p - &other.complement()]);
    match rng.below(10) {
        0..3 => p,
        3 => p.complement(),
        4 => &p * &other,
        5 => &p + &other,
        6 => &near * &near,
        7 => near,
        _ => Poly::ratio(rng.between(1, 6), 2),
    }
}

fn reward(shape: &Shape, rng: &mut Rng) -> Poly {
    let p = Poly::parameter(rng.below(shape.parameters));
    match rng.below(12) {
        0..5 => Poly::default(),
        5..8 => Poly::ratio(rng.between(1, 6), 2),
        8 => p.complement(),
        9 if rng.percent(shape.odd_rows) => &p - &Poly::ratio(1, 4),
        10 if rng.percent(shape.odd_rows) => &(&p * &p) + &Poly::parameter(0),
        _ => p,
    }
}

/// Copies a state, and leads all or half of some edges into it to the copy.
fn add_twin(model: &mut Model, rng: &mut Rng) {
    let (original, twin) = (rng.below(model.rows.len()), model.rows.len());
    model.rows.push(model.rows[original].clone());
    model.goal.push(model.goal[original]);
    model.safe.iter_mut().for_each(|safe| safe.push(safe[original]));
    model.rewards.iter_mut().for_each(|rewards| rewards.push(rewards[original].clone()));
    for row in &mut model.rows {
        let Some(weight) = row.remove(&original) else { continue };
        let moved = &weight * &Poly::ratio(rng.between(0, 2), 2);
        add_edge(row, original, &(&weight - &moved));
        add_edge(row, twin, &moved);
    }
}

fn range(shape: &Shape, rng: &mut Rng) -> Range {
    let tenths = |lower, upper| Range { lower: q(lower, 10), upper: q(upper, 10), discrete: false };
    let (low, high) = (rng.between(1, 5), rng.between(6, 9));
    if !rng.percent(shape.odd_ranges) {
        return rng.pick(&[tenths(0, 10), tenths(0, high), tenths(low, 10), tenths(low, high)]);
    }
    let discrete = |lower, upper| Range { discrete: true, ..tenths(lower, upper) };
    let point = rng.pick(&[0, 5, 10, low]);
    rng.pick(&[
        tenths(-10, 10),
        tenths(-low, high),
        tenths(low, 15),
        tenths(point, point),
        discrete(0, 10),
        discrete(-10, 20),
    ])
}

pub(super) fn points(ranges: &[Range], rng: &mut Rng) -> Vec<Vec<Q>> {
    let end = |range: &Range, upper: bool| if upper { &range.upper } else { &range.lower }.clone();
    let corner = |bits: usize| -> Vec<Q> {
        ranges.iter().enumerate().map(|(at, range)| end(range, bits >> at & 1 == 1)).collect()
    };
    let mut points: Vec<_> = (0..1 << ranges.len()).map(corner).collect();
    for round in 0..12 {
        let mut point: Vec<Q> = ranges.iter().map(|range| range.sample(rng)).collect();
        let (at, other) = (rng.below(ranges.len()), rng.below(ranges.len()));
        let special = match round % 4 {
            0 => point[at].clone(),
            1 => end(&ranges[at], rng.percent(50)),
            2 => rng.pick(&[q(0, 1), q(1, 1), q(1, 2), q(1, 4)]),
            _ => q(1, 1) - &point[other],
        };
        if ranges[at].contains(&special) {
            point[at] = special;
        }
        points.push(point);
    }
    let middle = |range: &Range| if range.contains(&q(1, 2)) { q(1, 2) } else { end(range, false) };
    points.push(ranges.iter().map(middle).collect());
    points.sort();
    points.dedup();
    points
}
