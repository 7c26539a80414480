//! Finds ranks under which the checker accepts every limit of a leaf.
//!
//! Two steps alternate. The largest set of blocks that passes with one common rank takes it. Then
//! blocks take the next ranks one by one, as each comes to pass. A block that has passed goes on
//! passing, since all later ranks are higher than its own.

use crate::certificate::Checked;
use crate::certificate::leaf::{Given, Judge, Limit, Limits};
use crate::graph::Graph;
use crate::watch::{Gather, List, copy_of, filled};

/// The rank of a block that has not passed yet.
const PENDING: u64 = u64::MAX >> 2;

/// What goes into the file, and all limits that follow from it.
pub(super) type Found = (Vec<Given>, Limits);

/// Gives the file all limits, with ranks under which they pass.
pub(super) fn ranked(
    judge: &Judge,
    mut list: Vec<Limit>,
    is_enough: impl Fn(&[Limit]) -> Checked<bool>,
) -> Checked<Option<Found>> {
    for (limit, row) in list.iter_mut().zip(judge.frame.rows) {
        judge.end(row).into_iter().for_each(|end| *limit = end.clone());
    }
    let mut limits = Limits { ranks: filled(0, list.len())?, list };
    if !is_enough(&limits.list)? || !assign(judge, &mut limits)? {
        return Ok(None);
    }
    let all = limits.list.iter().zip(&limits.ranks).enumerate();
    Ok(Some((
        all.map(|(node, (limit, &rank))| Given { node, rank, limit: limit.clone() }).gather()?,
        limits,
    )))
}

/// Tells whether it found them. Where all ranks can be 0, this is just one check of each block.
fn assign(judge: &Judge, limits: &mut Limits) -> Checked<bool> {
    let targets =
        judge.frame.rows.iter().map(|row| row.links.iter().map(|link| link.target as u32));
    let predecessors = Graph::collect(targets)?.reversed()?;
    let mut pending: Vec<usize> = (0..limits.ranks.len()).gather()?;
    let mut rank = 0;
    loop {
        let before = pending.len();
        pending.iter().for_each(|&block| limits.ranks[block] = rank);
        let mut work = copy_of(&pending)?;
        while let Some(block) = work.pop() {
            if limits.ranks[block] == rank && !judge.is_justified(limits, block)? {
                limits.ranks[block] = PENDING;
                work.try_extend(predecessors.row(block).iter().map(|&from| from as usize))?;
            }
        }
        work.clone_from(&pending);
        while let Some(block) = work.pop() {
            if limits.ranks[block] != PENDING {
                continue;
            }
            limits.ranks[block] = rank + 1;
            if judge.is_justified(limits, block)? {
                rank += 1;
                work.try_extend(predecessors.row(block).iter().map(|&from| from as usize))?;
            } else {
                limits.ranks[block] = PENDING;
            }
        }
        pending.retain(|&block| limits.ranks[block] == PENDING);
        if pending.is_empty() || pending.len() == before {
            return Ok(pending.is_empty());
        }
        rank += 1;
    }
}
