//! The bounds of many nodes on one box.

use super::{Kernel, Task};
use crate::error::Result;
use crate::estimate::chain::{FAIL, GOAL};
use crate::estimate::horizon::Seed;
use crate::estimate::lanes::Lanes;
use crate::estimate::request::Estimate;
use crate::watch::{Gather, filled};

impl Kernel<f64> {
    /// For each of `nodes`: the better of the two signed bounds, or infinity, and the guess with its error.
    /// Values that pass the check bound the total from every node, as its argument takes no notice of where a
    /// run starts.
    pub(crate) fn bound_nodes(
        &mut self,
        task: Task,
        estimate: &mut Estimate,
        nodes: &[usize],
    ) -> Result<Seed> {
        let (batch, sense) = (std::slice::from_mut(estimate), task.request.sense);
        let (mut bounds, mut affine) = (filled(f64::INFINITY, nodes.len())?, Vec::new());
        let mut lower = |bound_of: &dyn Fn(usize) -> f64| {
            for (bound, &node) in bounds.iter_mut().zip(nodes) {
                *bound = bound_of(node).tighter_upper(*bound);
            }
        };
        if task.request.second_order && self.second_order(task, batch, 1)? != 0 {
            let imc = task.imc(&self.weights);
            let (guess, errors) = match &task.lifting.horizon {
                Some(_) => self.layers.guess(imc),
                None if task.lifting.is_total() => {
                    (self.centre.guess(imc), &self.robust.values[..])
                }
                None => (self.long_run.guess(imc), &self.robust.values[..]),
            };
            lower(&|node| guess.bound(node, sense.sign(), errors[node]));
            let parts = [guess.values]
                .into_iter()
                .chain(guess.gradients.chunks_exact(task.chain.len()))
                .chain([errors]);
            affine = parts.flat_map(|part| nodes.iter().map(|&node| part[node])).gather()?;
        }
        if self.first_order(task, (1, f64::INFINITY))?.0 != 0 {
            let values = if task.lifting.horizon.is_some() {
                self.layers.bounds()
            } else {
                &self.robust.values
            };
            lower(&|node| values[node]);
        }
        for (bound, &node) in bounds.iter_mut().zip(nodes).filter(|_| task.lifting.is_total()) {
            let end = [(GOAL, task.chain.ends.goal), (FAIL, task.chain.ends.fail)]
                .into_iter()
                .find(|it| it.0 == node);
            *bound = end.map_or(*bound, |(_, end)| sense.sign() * end.value());
        }
        Ok(Seed { sense, bounds, affine })
    }
}
