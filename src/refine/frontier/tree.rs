//! The record of all cuts, from which a certificate is written.

use crate::refine::question::Cut;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Fork {
    pub(crate) cut: Cut,
    /// The node of the lower part. That of the upper part follows it.
    pub(crate) lower: usize,
}

/// Node 0 is the region. A node without a fork is a leaf.
#[derive(Debug)]
pub(crate) struct Tree {
    pub(crate) forks: Vec<Option<Fork>>,
}

impl Tree {
    /// Returns the node of the lower part.
    pub(crate) fn fork(&mut self, node: usize, cut: Cut) -> usize {
        let lower = self.forks.len();
        self.forks[node] = Some(Fork { cut, lower });
        self.forks.extend([None, None]);
        lower
    }
}
