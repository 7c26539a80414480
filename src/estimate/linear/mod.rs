//! Values and expected visits of one ordinary chain in each lane. These are guesses: nothing here
//! needs to be rigorous.
//!
//! A node's loop is never read. Its pivot is the sum of all that leaves it (as Grassmann, Taksar
//! and Heyman do), so the elimination never subtracts, and stays accurate where a loop's
//! probability is near 1. A lane with a closed class ends in infinities or NaNs.

mod iteration;
mod supernode;
mod system;

pub(crate) use self::iteration::TOLERANCE;
use self::iteration::{Component, Workspace};
use self::system::Probabilities;
pub(crate) use self::system::{ByEdge, ByWeight, System};
use super::chain::elimination::Elimination;
use super::chain::{Block, Scheme};
use super::lanes::{Lanes, vectorized};
use crate::error::Result;
use crate::watch::{self, List, copy_of};

/// With fewer multiplications, the rows of a supernode are taken one by one.
const DENSE_FROM: usize = 48;

/// Grows `buffer` to at least `len`. Buffers are kept, so later boxes allocate nothing.
#[inline(always)]
pub(crate) fn reserve<V: Lanes>(buffer: &mut Vec<V>, len: usize) -> Result<()> {
    buffer.grow_to(len, V::zero())
}

/// Sets `buffer` to `len` copies of `value`.
#[inline(always)]
pub(crate) fn reset<T: Clone>(buffer: &mut Vec<T>, len: usize, value: T) -> Result<()> {
    buffer.clear();
    buffer.grow_to(len, value)
}

/// The numeric factors of the cyclic blocks of a chain.
#[derive(Default)]
pub(crate) struct Factors<V> {
    entries: Vec<V>,
    /// By node: 1 over the probability of leaving it for a later node or another block.
    inverse_pivots: Vec<V>,
    exits: Vec<V>,
    scratch: Vec<V>,
    workspace: Workspace<V>,
}

impl<V: Lanes> Factors<V> {
    pub(crate) fn factor(
        &mut self,
        system: System<impl Probabilities<V>>,
        block: &Block,
    ) -> Result<()> {
        vectorized!(V, {
            if matches!(block.scheme, Scheme::Sweep) {
                return Ok(());
            }
            reserve(&mut self.inverse_pivots, block.nodes.end)?;
            if let Scheme::Direct(pattern) = &block.scheme {
                return self.eliminate(system, block, pattern);
            }
            for node in block.nodes.clone() {
                let mut leaving = V::zero();
                for (target, probability) in system.row(node) {
                    leaving = if target == node { leaving } else { leaving + probability };
                }
                self.inverse_pivots[node] = V::splat(1.0) / leaving;
            }
            Ok(())
        })
    }

    #[inline(always)]
    fn eliminate(
        &mut self,
        system: System<impl Probabilities<V>>,
        block: &Block,
        pattern: &Elimination,
    ) -> Result<()> {
        let first = block.nodes.start;
        reserve(&mut self.entries, system.chain.fill)?;
        reserve(&mut self.exits, block.nodes.len())?;
        reserve(&mut self.scratch, 2 * block.nodes.len())?;
        let (lower, upper) =
            self.entries[pattern.offset..].split_at_mut(pattern.lower.items().len());
        let (row, dense) = self.scratch.split_at_mut(block.nodes.len());
        let inverse_pivots = &mut self.inverse_pivots[first..];
        row.fill(V::zero());
        for i in 0..block.nodes.len() {
            watch::tick((1 + pattern.lower.span(i).len()).pow(2))?;
            let mut exit = V::zero();
            for (target, probability) in system.row(first + i) {
                match target.checked_sub(first) {
                    Some(j) => row[j] = row[j] + probability,
                    None => exit = exit + probability,
                }
            }
            let (earlier, factors, mut at) =
                (pattern.lower.row(i), &mut lower[pattern.lower.span(i)], 0);
            while let Some(&k) = earlier.get(at) {
                // A row that leads to a member of a supernode comes to lead to all later ones.
                let (k, own) = (k as usize, std::mem::replace(&mut row[k as usize], V::zero()));
                let count = (pattern.supernode_ends[k] as usize).min(i) - k;
                let (columns, rows) = (pattern.upper.row(k), &upper[pattern.upper.span(k).start..]);
                if count < 3 || count * columns.len() < DENSE_FROM {
                    let through = own * inverse_pivots[k];
                    for (&j, &onward) in columns.iter().zip(rows) {
                        row[j as usize] = row[j as usize] + through * onward;
                    }
                    (factors[at], at) = (through, at + 1);
                    continue;
                }
                let dense = &mut dense[..=columns.len()];
                dense[0] = own;
                for (entry, &j) in dense[1..].iter_mut().zip(columns) {
                    *entry = row[j as usize];
                }
                supernode::take_in(dense, rows, &inverse_pivots[k..k + count]);
                for (&entry, &j) in dense[count..].iter().zip(&columns[count - 1..]) {
                    row[j as usize] = entry;
                }
                row[k..k + count].fill(V::zero());
                factors[at..at + count].copy_from_slice(&dense[..count]);
                at += count;
            }
            for (&k, &through) in earlier.iter().zip(&*factors) {
                exit = exit + through * self.exits[k as usize];
            }
            let mut pivot = exit;
            for (&j, entry) in pattern.upper.row(i).iter().zip(&mut upper[pattern.upper.span(i)]) {
                *entry = std::mem::replace(&mut row[j as usize], V::zero());
                pivot = pivot + *entry;
            }
            (row[i], self.exits[i], inverse_pivots[i]) = (V::zero(), exit, V::splat(1.0) / pivot);
        }
        Ok(())
    }

    #[inline(always)]
    fn triangles(&self, pattern: &Elimination) -> (&[V], &[V]) {
        self.entries[pattern.offset..].split_at(pattern.lower.items().len())
    }

    /// Turns the gains in `x` at the block's nodes into expected totals, given those of the
    /// earlier blocks. The block is factored.
    pub(crate) fn solve(
        &mut self,
        system: System<impl Probabilities<V>>,
        block: &Block,
        x: &mut [V],
    ) -> Result<()> {
        vectorized!(V, {
            let first = block.nodes.start;
            let is_sweep = matches!(block.scheme, Scheme::Sweep);
            for node in block.nodes.clone() {
                watch::poll(node)?;
                let mut total = x[node];
                for (target, probability) in system.row(node) {
                    if is_sweep || target < first {
                        total = total + probability * x[target];
                    }
                }
                if is_sweep && system.chain.has_loose_rows {
                    total = total
                        / system.row(node).fold(
                            V::zero(),
                            #[inline(always)]
                            |sum, (_, share)| sum + share,
                        );
                }
                x[node] = total;
            }
            match &block.scheme {
                Scheme::Sweep => {}
                Scheme::Direct(pattern) => {
                    self.substitute(pattern, first, &mut x[block.nodes.clone()])
                }
                Scheme::Iterative => {
                    let inverse_pivots = &self.inverse_pivots[block.nodes.clone()];
                    Component { system, block, inverse_pivots }
                        .solve(&mut x[block.nodes.clone()], &mut self.workspace)?;
                }
            }
            Ok(())
        })
    }

    /// Turns gains into totals, at the nodes of a factored block that starts at `first`.
    #[inline(always)]
    pub(crate) fn substitute(&self, pattern: &Elimination, first: usize, x: &mut [V]) {
        let (lower, upper) = self.triangles(pattern);
        for i in 0..x.len() {
            x[i] = x[i] + dot(pattern.lower.row(i), &lower[pattern.lower.span(i)], x);
        }
        for i in (0..x.len()).rev() {
            let total = x[i] + dot(pattern.upper.row(i), &upper[pattern.upper.span(i)], x);
            x[i] = total * self.inverse_pivots[first + i];
        }
    }

    /// The expected visits of each node from the starts. All blocks are factored.
    pub(crate) fn visits(
        &self,
        system: System<impl Probabilities<V>>,
        y: &mut Vec<V>,
    ) -> Result<()> {
        vectorized!(V, {
            reset(y, system.chain.len(), V::zero())?;
            for start in system.chain.starts() {
                y[start] = V::splat(1.0);
            }
            for block in system.chain.blocks.iter().rev() {
                let first = block.nodes.start;
                match &block.scheme {
                    Scheme::Sweep => {}
                    Scheme::Direct(pattern) => {
                        self.transposed(pattern, first, &mut y[block.nodes.clone()])
                    }
                    Scheme::Iterative => self.circulate(system, block, y)?,
                }
                let is_sweep = matches!(block.scheme, Scheme::Sweep);
                for node in block.nodes.clone().rev() {
                    watch::poll(node)?;
                    let visits = y[node];
                    for (target, probability) in system.row(node) {
                        if is_sweep || target < first {
                            y[target] = y[target] + visits * probability;
                        }
                    }
                }
            }
            Ok(())
        })
    }

    #[inline(always)]
    fn transposed(&self, pattern: &Elimination, first: usize, y: &mut [V]) {
        let (lower, upper) = self.triangles(pattern);
        for i in 0..y.len() {
            y[i] = y[i] * self.inverse_pivots[first + i];
            scatter(pattern.upper.row(i), &upper[pattern.upper.span(i)], y[i], y);
        }
        for i in (0..y.len()).rev() {
            scatter(pattern.lower.row(i), &lower[pattern.lower.span(i)], y[i], y);
        }
    }

    /// Pushes the mass that enters the block round it for a while. Visits only guide the choice of
    /// a split, so that is close enough.
    #[inline(always)]
    fn circulate(
        &self,
        system: System<impl Probabilities<V>>,
        block: &Block,
        y: &mut [V],
    ) -> Result<()> {
        const SWEEPS: usize = 50;
        let first = block.nodes.start;
        let mut waiting = copy_of(&y[block.nodes.clone()])?;
        y[block.nodes.clone()].fill(V::zero());
        for node in (0..SWEEPS).flat_map(|_| block.nodes.clone().rev()) {
            watch::poll(node)?;
            let mass = std::mem::replace(&mut waiting[node - first], V::zero())
                * self.inverse_pivots[node];
            y[node] = y[node] + mass;
            for (target, probability) in system.row(node) {
                if target >= first && target != node {
                    waiting[target - first] = waiting[target - first] + mass * probability;
                }
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn dot<V: Lanes>(columns: &[u32], entries: &[V], x: &[V]) -> V {
    let mut total = V::zero();
    for (&column, &entry) in columns.iter().zip(entries) {
        total = total + entry * x[column as usize];
    }
    total
}

#[inline(always)]
fn scatter<V: Lanes>(columns: &[u32], entries: &[V], scale: V, y: &mut [V]) {
    for (&column, &entry) in columns.iter().zip(entries) {
        y[column as usize] = y[column as usize] + scale * entry;
    }
}
