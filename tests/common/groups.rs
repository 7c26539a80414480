//! Random cases in which parameters occur only together.

use std::collections::BTreeMap;

use super::generator::points;
use super::{Case, Poly, Range, Rng, q};

impl Case {
    /// Puts a function of a parameter and a new one in the place of the first, once or twice. A
    /// product may be two steps in series. The ranges may be negative or discrete.
    pub fn with_group(mut self, rng: &mut Rng) -> Self {
        let first = rng.below(self.ranges.len());
        for _ in 0..if self.ranges.len() < 3 && rng.percent(40) { 2 } else { 1 } {
            let (x, y) = (Poly::parameter(first), Poly::parameter(self.ranges.len()));
            let (product, half) = (&x * &y, Poly::ratio(1, 2));
            let function = rng.pick(&[
                product.clone(),
                product.clone(),
                &(&x + &y) - &product,
                &(&x + &y) * &half,
                &(&(&x - &y) * &half) + &half,
                &(&x * &y.complement()) + &(&y * &x.complement()),
                &(&product * &half) + &half,
            ]);
            let in_series = function == product && rng.percent(50);
            self.substitute(first, &function);
            if in_series {
                self.split_steps(&x, &y);
            }
            self.model.parameters.push(format!("with{}", self.ranges.len()));
            self.ranges.push(range(rng));
            if rng.percent(50) {
                self.ranges[first] = range(rng);
            }
        }
        Self { points: points(&self.ranges, rng), ..self }
    }

    fn substitute(&mut self, parameter: usize, function: &Poly) {
        let model = &mut self.model;
        let mut all: Vec<&mut Poly> =
            model.rows.iter_mut().flat_map(|it| it.values_mut()).collect();
        all.extend(model.rewards.iter_mut().flatten());
        all.extend(model.denominators.values_mut().flatten());
        if let Some(freedom) = &mut model.freedom {
            all.extend(freedom.lower.values_mut().flat_map(|it| it.values_mut()));
            for (_, row, reward) in &mut freedom.choices {
                all.extend(row.values_mut().chain([reward]));
            }
        }
        all.into_iter().for_each(|it| *it = it.substituted(parameter, function));
    }

    /// Makes two coins of each coin `x·y`.
    fn split_steps(&mut self, x: &Poly, y: &Poly) {
        let (model, product) = (&mut self.model, x * y);
        for state in 0..model.rows.len() {
            let find = |weight: &Poly| model.rows[state].iter().find(|it| it.1 == weight);
            let (Some((&on, _)), Some((&off, _))) = (find(&product), find(&product.complement()))
            else {
                continue;
            };
            let is_widened = model.freedom.as_ref().is_some_and(|it| it.lower.contains_key(&state));
            if model.rows[state].len() == 2 && !is_widened {
                let coin =
                    |to, it: &Poly| BTreeMap::from([(to, it.clone()), (off, it.complement())]);
                model.rows[state] = coin(model.rows.len(), x);
                model.rows.push(coin(on, y));
                model.goal.push(false);
                model.safe.iter_mut().for_each(|it| it.push(true));
                model.rewards.iter_mut().for_each(|it| it.push(Poly::default()));
            }
        }
    }
}

fn range(rng: &mut Rng) -> Range {
    let tenths = [(0, 10), (0, 10), (3, 9), (5, 10), (-10, 10), (-9, -2), (-4, 7), (5, 15), (7, 7)];
    let discrete = rng.percent(20);
    let (lower, upper) =
        rng.pick(if discrete { &[(0, 10), (-10, 10), (-20, 30)] } else { &tenths });
    Range { lower: q(lower, 10), upper: q(upper, 10), discrete }
}
