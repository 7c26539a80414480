//! Finds ranks under which the checker accepts every limit of a leaf.
//!
//! Two steps alternate. The largest set of blocks that passes with one common rank takes it. Then
//! blocks take the next ranks one by one, as each comes to pass. A block that has passed goes on
//! passing, since all later ranks are higher than its own.

use crate::certificate::{Checked, Judge, Leaf};
use crate::graph::Graph;
use crate::watch::{Gather, List, copy_of};

/// The rank of a block that has not passed yet.
const PENDING: u64 = u64::MAX;

/// Tells whether it found them. Where all ranks can be 0, this is just one check of each block.
pub(super) fn assign(judge: &mut Judge, leaf: &mut Leaf, predecessors: &Graph) -> Checked<bool> {
    let mut pending: Vec<usize> = (0..leaf.ranks.len()).gather()?;
    let mut rank = 0;
    loop {
        let before = pending.len();
        pending.iter().for_each(|&block| leaf.ranks[block] = rank);
        let mut work = copy_of(&pending)?;
        while let Some(block) = work.pop() {
            if leaf.ranks[block] == rank && !judge.is_justified(leaf, block)? {
                leaf.ranks[block] = PENDING;
                work.try_extend(predecessors.row(block).iter().map(|&from| from as usize))?;
            }
        }
        work.clone_from(&pending);
        while let Some(block) = work.pop() {
            if leaf.ranks[block] != PENDING {
                continue;
            }
            leaf.ranks[block] = rank + 1;
            if judge.is_justified(leaf, block)? {
                rank += 1;
                work.try_extend(predecessors.row(block).iter().map(|&from| from as usize))?;
            } else {
                leaf.ranks[block] = PENDING;
            }
        }
        pending.retain(|&block| leaf.ranks[block] == PENDING);
        if pending.is_empty() || pending.len() == before {
            return Ok(pending.is_empty());
        }
        rank += 1;
    }
}
