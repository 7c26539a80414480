//! Values that pass the check, without the factors of their own policy. A factorisation of a large component
//! costs as much as many solves. So the values are corrected by solves with the factors of a nearby chain, for as
//! long as that closes in on them.

use super::RobustSolver;
use crate::error::Result;
use crate::estimate::chain::{Block, Scheme};
use crate::estimate::interval_chain::check::Problem;
use crate::estimate::lanes::{Lanes, UNDERFLOW};
use crate::estimate::linear::Factors;
use crate::watch::{self, filled};

/// A correction must shrink the last one to this share.
const CONTRACTION: f64 = 0.8;
/// A factorisation costs about as much as a correction for each so many multiplications of an entry.
const WORK_PER_ENTRY: usize = 4;

impl<V: Lanes> RobustSolver<V> {
    /// Whether corrections may be worth a try. Their number depends on the box, so they serve one at a time.
    pub(super) fn may_correct(problem: &Problem<V>, block: &Block) -> bool {
        V::COUNT == 1
            && problem.tolerance > 0.0
            && problem.chain.favours.is_none()
            && block.is_dear()
    }

    /// Tells whether the block's values have come to pass the check. Else they are of no use.
    pub(super) fn correct(
        &mut self,
        problem: &Problem<V>,
        block: &Block,
        factors: &Factors<V>,
    ) -> Result<bool> {
        let Scheme::Direct(pattern) = &block.scheme else { return Ok(false) };
        let (first, mut steps) = (block.nodes.start, filled(V::splat(1.0), block.nodes.len())?);
        factors.substitute(pattern, first, &mut steps);
        let (mut defects, mut last) = (filled(V::zero(), block.nodes.len())?, f64::INFINITY);
        for _ in 0..pattern.work / (WORK_PER_ENTRY * pattern.entries()) {
            // In total, this slack raises no value by more than the tolerance.
            let pairs = self.values[block.nodes.clone()].iter().zip(&steps);
            let least = pairs.fold(V::splat(f64::MAX), |least, (&x, &steps)| {
                least.guess_lesser(x.abs() / steps)
            });
            let mut passed = 1;
            for (node, defect) in block.nodes.clone().zip(&mut defects) {
                watch::poll(node)?;
                let (passes, excess) =
                    problem.check((node, &self.values), &mut self.ranking, |_, _| {});
                let slack = (problem.gains[node].abs() + least) * V::splat(problem.tolerance);
                (passed, *defect) = (passed & passes, excess + slack + V::splat(UNDERFLOW));
            }
            if passed == 1 {
                return Ok(true);
            }
            factors.substitute(pattern, first, &mut defects);
            let size = super::largest_size(&defects).lanes()[0];
            if size > CONTRACTION * last || !size.is_finite() {
                break;
            }
            last = size;
            self.values[block.nodes.clone()]
                .iter_mut()
                .zip(&defects)
                .for_each(|(x, &step)| *x = *x + step);
        }
        Ok(false)
    }
}
