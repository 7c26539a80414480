//! Every transformation keeps every state's value at every well-defined point.
//!
//! For other cases, set `PARALIFT_SEEDS` to a range such as `5000..9000`.

use std::collections::BTreeMap;
use std::ops::Range;

use paralift::{BigStep, StateId, Transformation, Transformed};

use crate::common::{Case, Model, Poly, Q, Rng, Shape, Value};
use crate::{ALL, apply, options, run};

fn seeds(default: Range<u64>) -> Range<u64> {
    let Ok(text) = std::env::var("PARALIFT_SEEDS") else { return default };
    let (start, end) = text.split_once("..").unwrap_or(("0", &text));
    start.parse().unwrap()..end.parse().unwrap()
}

/// A case, with the values of all states at each of its well-defined points.
struct Solved {
    seed: u64,
    model: Model,
    values: Vec<(Vec<Q>, Vec<Value>)>,
}

/// Every third model is a larger one.
fn solved(seed: u64) -> Solved {
    let mut rng = Rng::new(seed);
    let mut shape = Shape::random(&mut rng);
    if seed.is_multiple_of(3) {
        (shape.states, shape.twins) = (2 * shape.states, 2 * shape.twins);
    }
    let Case { model, points, .. } = Case::with_shape(&shape, &mut rng);
    let solve = |point: Vec<Q>| model.values_at(&point).map(|values| (point, values));
    Solved { seed, values: points.into_iter().filter_map(solve).collect(), model }
}

impl Solved {
    fn check(&self, result: &Transformed, state_map: &[Option<StateId>], what: &str) {
        let context = format!("{what}, seed {}", self.seed);
        let after = Model::read(result.pmc());
        assert_eq!(after.parameters, self.model.parameters, "{context}");
        assert_eq!(state_map[self.model.initial], Some(result.pmc().initial_state()), "{context}");
        for (point, expected) in &self.values {
            let found = after.values_at(point);
            let found = found.unwrap_or_else(|| panic!("{context}: ill-defined at {point:?}"));
            for (old, new) in state_map.iter().enumerate() {
                let Some(new) = new else { continue };
                assert_eq!(found[new.index()], expected[old], "{context}: {old} at {point:?}");
            }
        }
    }
}

#[test]
fn each_transformation_keeps_the_values() {
    let (mut infinite, mut shortcuts, mut groupings) = (0, 0, 0);
    for case in seeds(0..400).map(solved) {
        infinite += case.values.iter().filter(|(_, all)| all[0] == Value::Infinite).count();
        for which in ALL {
            let result = apply(&case.model, which);
            case.check(&result, result.state_map(), &format!("{which:?}"));
            let origins =
                result.origins().iter().map(|origin| result.state_map()[origin.as_ref()?.index()]);
            let added = (0..).map(StateId).zip(origins).filter(|&(new, back)| back != Some(new));
            assert_eq!(result.origins().len(), result.pmc().state_count());
            let unlabelled = usize::from(result.origins().last() == Some(&None));
            assert!(
                added.count() <= result.statistics().groupings + unlabelled,
                "seed {}",
                case.seed
            );
            shortcuts += result.statistics().shortcuts;
            groupings += result.statistics().groupings;
        }
    }
    let counts = [infinite, shortcuts, groupings];
    assert!(counts.iter().all(|&count| count > 200), "the cases are too tame: {counts:?}");
}

#[test]
fn big_step_does_not_unroll_a_cycle_until_its_budget_ends() {
    // In the first model, shortcuts bring back the very states that they were taken to remove.
    for case in std::iter::once(12_609).chain(seeds(0..100)).map(solved) {
        let result = apply(&case.model, Transformation::BigStep);
        assert!(result.pmc().state_count() <= 8 * case.model.rows.len(), "seed {}", case.seed);
        case.check(&result, result.state_map(), "BigStep");
    }
}

#[test]
fn tight_budgets_and_every_mode_keep_the_values() {
    for case in seeds(1000..1250).map(solved) {
        let mut rng = Rng::new(case.seed);
        for mode in [BigStep::On, BigStep::Auto, BigStep::Off] {
            let mut options = options(mode);
            (options.max_degree, options.max_terms) = (rng.below(5) as u32, rng.below(4));
            let result = run(&case.model.build(), &case.model, Transformation::Reduce, &options);
            case.check(&result, result.state_map(), &format!("{options:?}"));
        }
    }
}

#[test]
fn transformations_compose() {
    for case in seeds(2000..2250).map(solved) {
        let mut rng = Rng::new(case.seed);
        let mut options = options(BigStep::On);
        options.max_degree = 2;
        let mut result = run(&case.model.build(), &case.model, Transformation::BigStep, &options);
        let mut state_map = result.state_map().to_vec();
        for which in [rng.pick(&ALL), rng.pick(&ALL)] {
            options.max_degree *= 2;
            result = run(result.pmc(), &case.model, which, &options);
            for state in &mut state_map {
                *state = state.and_then(|state| result.state_map()[state.index()]);
            }
            case.check(&result, &state_map, &format!("then {which:?}"));
        }
    }
}

#[test]
fn a_result_that_loses_no_constraint_admits_no_further_point() {
    let mut checked = 0;
    for seed in seeds(0..600) {
        let Case { model, points, .. } = Case::random(seed);
        for which in ALL {
            let result = apply(&model, which);
            if result.lost_constraints().is_empty() {
                let after = Model::read(result.pmc());
                for point in points.iter().filter(|point| !model.is_well_defined(point)) {
                    assert!(!after.is_well_defined(point), "{which:?}, seed {seed}, {point:?}");
                    checked += 1;
                }
            }
        }
    }
    assert!(checked > 200, "only {checked} points were ill-defined");
}

#[test]
fn elimination_adds_no_edges() {
    for seed in seeds(0..1000) {
        let model = Case::random(seed).model;
        let edges = |which| apply(&model, which).pmc().transition_count();
        assert!(
            edges(Transformation::EliminateConstants) <= edges(Transformation::Slice),
            "{seed}"
        );
    }
}

#[test]
fn bisimulation_finds_the_coarsest_partition() {
    let mut merged = 0;
    for seed in seeds(0..1000) {
        let mut rng = Rng::new(seed);
        let shape = Shape { twins: rng.below(30), ..Shape::random(&mut rng) };
        let model = Case::with_shape(&shape, &mut rng).model;
        let sliced = Model::read(apply(&model, Transformation::Slice).pmc());
        let blocks = apply(&model, Transformation::Bisimulation).pmc().state_count();
        assert_eq!(blocks, count_blocks(&sliced), "seed {seed}");
        merged += sliced.rows.len() - blocks;
    }
    assert!(merged > 1000, "only {merged} states were merged");
}

/// Bisimulation by its definition: refines by signatures until nothing changes.
fn count_blocks(sliced: &Model) -> usize {
    let mut blocks: Vec<usize> = sliced.goal.iter().map(|&goal| usize::from(goal)).collect();
    let mut count = 0;
    loop {
        let mut numbers = BTreeMap::new();
        let number = |(state, row): (usize, &BTreeMap<usize, Poly>)| {
            let mut totals = BTreeMap::<usize, Poly>::new();
            for (&to, weight) in row {
                let total = totals.entry(blocks[to]).or_default();
                *total = &*total + weight;
            }
            let reward = sliced.rewards.as_ref().map(|rewards| &rewards[state]);
            let next = numbers.len();
            *numbers.entry((blocks[state], reward, totals)).or_insert(next)
        };
        blocks = sliced.rows.iter().enumerate().map(number).collect();
        if std::mem::replace(&mut count, numbers.len()) == numbers.len() {
            return count;
        }
    }
}
