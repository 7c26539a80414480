//! The paths that a session does not take on this processor, or on small models.

use super::{AnyKernel, NewKernel, Task};
use crate::estimate::chain::elimination::Effort;
use crate::estimate::chain::{Chain, Scheme};
use crate::estimate::lanes::with_each;
use crate::estimate::{Estimate, Lifting, Request, Sense, Setting};
use crate::model::{PmcBuilder, Property, Scales, StateId};
use crate::number::Interval;

/// A walk on `0..=6` from 3, which goes up with `p`, and wins at 6.
fn gambler() -> Lifting {
    let mut builder = PmcBuilder::new();
    builder.add_parameter("p").unwrap();
    let [up, down, one] = ["p", "1-p", "1"].map(|text| builder.parse_polynomial(text).unwrap());
    let steps = (1..6).flat_map(|at| [(at, at + 1, up), (at, at - 1, down)]);
    for (from, to, weight) in steps.chain([(0, 0, one), (6, 6, one)]) {
        builder.add_edge(StateId(from), StateId(to), weight).unwrap();
    }
    builder.set_initial_state(StateId(3)).unwrap();
    builder.add_label("won", &[StateId(6)]).unwrap();
    let model = builder.assemble().unwrap();
    let query = r#"P=? [F "won"]"#.parse::<Property>().unwrap().resolve(&model).unwrap();
    let reduced = crate::transform::reduce(&model, &query.objective, SLICE).unwrap();
    let (constraints, scales) = (&model.constraints(None).unwrap(), &Scales::default());
    let setting = Setting { constraints, scales, keeps_all: false };
    Lifting::new(&reduced.model, &reduced.objective, setting).unwrap()
}

const SLICE: crate::transform::Plan = crate::transform::Plan::SLICE;

/// Estimates eight boxes, and asserts that each upper bound is tight.
fn estimates(kernel: &mut dyn AnyKernel, task: Task) -> Vec<(f64, f64)> {
    let side = |at: u8| Interval { lo: f64::from(at) / 10.0, hi: f64::from(at + 1) / 10.0 };
    let mut boxes: Vec<_> = (1..=8).map(|at| Estimate::new(vec![side(at)])).collect();
    for batch in boxes.chunks_mut(kernel.width()) {
        let lanes = (1 << batch.len()) - 1;
        kernel.substitute(task.lifting, batch).unwrap();
        assert_eq!(kernel.bound(task, batch, lanes).unwrap(), lanes);
    }
    for Estimate { sides, bound, second_order, .. } in &boxes {
        let best = 1.0 / (1.0 + (1.0 / sides[0].hi - 1.0).powi(3));
        assert!(best * (1.0 - 1e-15) <= *bound && *bound < best * (1.0 + 1e-9), "{bound}");
        assert!(second_order.is_finite());
    }
    boxes.iter().map(|one| (one.bound, one.second_order)).collect()
}

fn on_each_kernel(effort: Effort, expected: fn(&Scheme) -> bool) {
    let lifting = &gambler();
    let chain = &Chain::new(&lifting.chain, effort).unwrap();
    assert!(chain.blocks.iter().any(|block| expected(&block.scheme)));
    let request = Request::for_bound(Sense::Upper, true);
    let task = Task { lifting, chain, request, tightening: None, collapsed: &[], seeds: &[] };
    let kernels = with_each(NewKernel(lifting)).into_iter();
    let results: Vec<_> = kernels.map(|kernel| estimates(kernel.unwrap().as_mut(), task)).collect();
    assert!(results.len() >= 3 && results.iter().all(|result| *result == results[0]));
}

#[test]
fn all_kinds_of_lanes_agree_to_the_bit() {
    on_each_kernel(Effort::ROUNDED, |method| matches!(method, Scheme::Direct(_)));
}

#[test]
fn a_component_that_is_too_dense_to_factor_is_iterated() {
    on_each_kernel(Effort::NONE, |method| matches!(method, Scheme::Iterative));
}
