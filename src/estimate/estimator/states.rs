//! A bound for each state: as an answer, and as the first layer of a horizon that has no end.

use std::sync::Arc;

use super::Estimator;
use crate::error::Result;
use crate::estimate::chain::support::{Reduction, Support, analyse_under};
use crate::estimate::horizon::Seed;
use crate::estimate::kernel::Task;
use crate::estimate::request::{Estimate, Request};
use crate::watch::{self, Gather};

impl Estimator {
    /// The signed bound of each state, for a lifting that keeps all.
    pub(crate) fn bound_states(
        &mut self,
        estimate: &mut Estimate,
        request: Request,
    ) -> Result<Vec<f64>> {
        self.bound_asked(estimate, request).map(|found| found.bounds)
    }

    fn bound_asked(&mut self, estimate: &mut Estimate, request: Request) -> Result<Seed> {
        let lifting = Arc::clone(&self.lifting);
        let request = Request {
            second_order: request.second_order && lifting.affords_second_order(),
            ..request
        };
        let seeds = &self.seeds(std::slice::from_ref(estimate), request)?;
        let task = Task {
            lifting: &lifting,
            chain: &lifting.chain,
            request,
            tightening: None,
            collapsed: &[],
            seeds,
        };
        let scheduler = if lifting.is_total() {
            self.schedulers(task, &estimate.sides)?.pop().flatten()
        } else {
            None
        };
        self.substitute(&estimate.sides, scheduler.as_ref())?;
        if let Some(tightening) = self.tightening {
            self.narrow.weights.tighten(1, |_| &estimate.sides, tightening)?;
        }
        let asked = lifting.asked.iter().map(|&node| node as usize);
        if !lifting.is_total() {
            return self.narrow.bound_nodes(task, estimate, &asked.gather()?);
        }
        let support = analyse_under(
            &lifting.chain,
            &self.narrow.weights.ranges,
            (request.sense, scheduler.as_ref()),
        )?;
        let Support::Reduced(Reduction { unordered, image, is_collapsed, .. }) = support else {
            let bounds = watch::filled(f64::INFINITY, lifting.asked.len())?;
            return Ok(Seed { sense: request.sense, bounds, affine: Vec::new() });
        };
        let chain = &*self.reduced_chain(unordered)?;
        let request = Request { second_order: request.second_order && !is_collapsed, ..request };
        let nodes = asked.map(|node| chain.numbering[image[node] as usize] as usize).gather()?;
        self.narrow.bound_nodes(Task { chain, request, ..task }, estimate, &nodes)
    }

    /// For each box, the values from which a horizon with a tail starts. They are by the axes of its chain.
    pub(super) fn seeds(&mut self, batch: &[Estimate], request: Request) -> Result<Vec<Seed>> {
        let (Some(tail), Some(inner)) = (&self.lifting.tail, &mut self.inner) else {
            return Ok(Vec::new());
        };
        let (trivial, states) = (tail.trivial_bound(request.sense), tail.asked.len());
        let seed = |estimate: &Estimate| {
            if let Some(values) = tail.constants()? {
                let bounds = values.iter().map(|&it| request.sense.signed_top(it)).gather()?;
                return Ok(Seed { sense: request.sense, bounds, affine: Vec::new() });
            }
            let mut own = Estimate::new(estimate.sides.clone());
            let mut seed = inner
                .bound_asked(&mut own, Request::for_bound(request.sense, request.second_order))?;
            seed.bounds.iter_mut().for_each(|bound| *bound = bound.min(trivial));
            let parts: Vec<_> = seed.affine.chunks(states).collect();
            if !parts.is_empty() && seed.affine.iter().all(|it| it.is_finite()) {
                let along = self
                    .lifting
                    .axes()
                    .iter()
                    .map(|it| tail.axes().binary_search(it).ok().map(|at| 1 + at));
                let places = [Some(0)].into_iter().chain(along).chain([Some(parts.len() - 1)]);
                let parts = &parts;
                let affine = places.flat_map(|at| {
                    (0..states).map(move |state| at.map_or(0.0, |at| parts[at][state]))
                });
                return Ok(Seed { affine: affine.gather()?, ..seed });
            }
            Ok(Seed { affine: Vec::new(), ..seed })
        };
        batch.iter().map(seed).try_gather()
    }
}
