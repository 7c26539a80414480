//! Takes the rows of a supernode into a later row, all at once. They have the same columns, so the work is on
//! dense lists, and runs in vector instructions also for a single box. Each entry gets the operations that it
//! would get row by row, in the same order.

use crate::estimate::lanes::{Lanes, on_widest};

/// The rows that are added in one pass.
const STRIDE: usize = 4;

/// `dense` has the later row's entries in the columns of the supernode's members from some one on, and then in
/// those that all members share. `rows` has the entries of those members one after the other, each with one
/// fewer. The first `inverse_pivots.len()` of them are taken in, and their entries of `dense` become the factors.
pub(super) fn take_in<V: Lanes>(dense: &mut [V], rows: &[V], inverse_pivots: &[V]) {
    on_widest::<V, _>(
        #[inline(always)]
        || {
            let (mut dense, mut rows) = (dense, rows);
            let (strides, rest) = inverse_pivots.as_chunks::<STRIDE>();
            for pivots in strides {
                (dense, rows) = take_some(dense, rows, pivots);
            }
            for &pivot in rest {
                (dense, rows) = take_some(dense, rows, &[pivot]);
            }
        },
    )
}

/// Returns what is left of both lists.
#[inline(always)]
fn take_some<'a, 'b, V: Lanes, const COUNT: usize>(
    dense: &'a mut [V],
    mut rows: &'b [V],
    inverse_pivots: &[V; COUNT],
) -> (&'a mut [V], &'b [V]) {
    let (head, tail) = dense.split_at_mut(COUNT);
    let (mut factors, mut tails) = ([V::zero(); COUNT], [rows; COUNT]);
    for at in 0..COUNT {
        let own;
        (own, rows) = rows.split_at(COUNT - 1 - at + tail.len());
        head[at] = head[at] * inverse_pivots[at];
        for later in at + 1..COUNT {
            head[later] = head[later] + head[at] * own[later - at - 1];
        }
        (factors[at], tails[at]) = (head[at], &own[COUNT - 1 - at..][..tail.len()]);
    }
    for (column, entry) in tail.iter_mut().enumerate() {
        for at in 0..COUNT {
            *entry = *entry + factors[at] * tails[at][column];
        }
    }
    (tail, rows)
}
