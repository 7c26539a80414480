//! The value of a chain on one piece, by state elimination that never subtracts.

use std::collections::BTreeMap;

use super::graded::{Arithmetic, Graded};
use super::piece::Split;
use crate::error::Error;
use crate::estimate::chain::{Chain, End, FAIL, GOAL};
use crate::number::Interval;
use crate::watch::{self, List};

#[derive(Clone)]
pub(super) enum Value {
    Finite(Option<Graded>),
    Infinite,
}

/// Why a piece has no value.
pub(super) enum Hindrance {
    /// A sign is in doubt.
    Sign(Split),
    Stopped(Error),
}

impl From<Split> for Hindrance {
    fn from(split: Split) -> Self {
        Self::Sign(split)
    }
}

impl From<Error> for Hindrance {
    fn from(error: Error) -> Self {
        Self::Stopped(error)
    }
}

/// What a node gains until it comes to another one that is not eliminated, and the chance of each.
#[derive(Default)]
struct Row {
    gain: Option<Graded>,
    edges: BTreeMap<usize, Graded>,
}

pub(super) struct Eliminator<'a> {
    pub(super) chain: &'a Chain,
    pub(super) weights: &'a [Option<Graded>],
    pub(super) with: &'a Arithmetic<'a>,
}

impl Eliminator<'_> {
    pub(super) fn initial_value(&self) -> Result<Value, Hindrance> {
        let mut values = watch::filled(Value::Infinite, self.chain.len())?;
        for (node, end) in [(GOAL, self.chain.ends.goal), (FAIL, self.chain.ends.fail)] {
            values[node] = match end {
                End::Zero => Value::Finite(None),
                End::One => Value::Finite(Some(self.with.constant(Interval::ONE))),
                End::Infinite => Value::Infinite,
            };
        }
        for block in &self.chain.blocks {
            let mut rows = Vec::new();
            for node in block.nodes.clone() {
                let row = self.eliminated(node, block.nodes.start, &rows)?;
                // A row without later nodes is solved, and is not copied into the rows that lead to it.
                let is_solved = row.edges.range(node..).next().is_none();
                if is_solved {
                    values[node] = self.value(&row, &values)?;
                }
                rows.try_push((!is_solved).then_some(row))?;
            }
            for (node, row) in block.nodes.clone().zip(&rows).rev() {
                if let Some(row) = row {
                    values[node] = self.value(row, &values)?;
                }
            }
        }
        Ok(values.swap_remove(self.chain.initial))
    }

    /// `rows` are those of the nodes from `first` up to `node`, unless they are solved.
    fn eliminated(
        &self,
        node: usize,
        first: usize,
        rows: &[Option<Row>],
    ) -> Result<Row, Hindrance> {
        let gain = self.weights[self.chain.gains[node].index()].clone();
        let mut row = Row { gain, ..Row::default() };
        watch::claim(1024 * self.chain.row(node).len())?;
        for edge in self.chain.row(node) {
            let weight = self.weights[edge.weight.index()].iter().cloned();
            weight.for_each(|weight| self.add_edge(&mut row, edge.target(), weight));
        }
        let mut from = first;
        while let Some((&via, _)) = row.edges.range(from..node).next() {
            from = via + 1;
            let Some(next) = &rows[via - first] else { continue };
            let Some(share) = row.edges.remove(&via) else { continue };
            watch::claim(1024 * (1 + next.edges.len()))?;
            row.gain = self.add_product(row.gain.take(), &share, &next.gain);
            for (&target, weight) in &next.edges {
                self.add_edge(&mut row, target, self.with.mul(&share, weight));
            }
        }
        if row.edges.remove(&node).is_some() { self.without_loop(row) } else { Ok(row) }
    }

    /// At a well-defined point, 1 less the loop is the sum of the exits. A node without any never ends.
    fn without_loop(&self, mut row: Row) -> Result<Row, Hindrance> {
        let one = self.with.constant(Interval::ONE);
        let Some(exits) = row.edges.values().cloned().reduce(|a, b| self.with.add(&a, &b)) else {
            return Ok(Row { gain: None, edges: [(FAIL, one)].into() });
        };
        self.with.prove_positive(&exits)?;
        let is_alone = row.edges.len() == 1;
        for weight in row.edges.values_mut() {
            *weight = if is_alone { one.clone() } else { self.with.div(weight, &exits) };
        }
        Ok(Row { gain: row.gain.map(|gain| self.with.div(&gain, &exits)), ..row })
    }

    /// It is infinite if an edge into such a value is proved to be positive.
    fn value(&self, row: &Row, values: &[Value]) -> Result<Value, Hindrance> {
        let (mut sum, mut doubt) = (row.gain.clone(), None);
        watch::claim(512 * row.edges.len())?;
        for (&target, weight) in &row.edges {
            match &values[target] {
                Value::Finite(value) => sum = self.add_product(sum, weight, value),
                Value::Infinite => match self.with.prove_positive(weight) {
                    Ok(()) => return Ok(Value::Infinite),
                    Err(split) => doubt = doubt.or(Some(split)),
                },
            }
        }
        doubt.map_or(Ok(Value::Finite(sum)), |split| Err(split.into()))
    }

    fn add_edge(&self, row: &mut Row, target: usize, weight: Graded) {
        row.edges
            .entry(target)
            .and_modify(|sum| *sum = self.with.add(sum, &weight))
            .or_insert(weight);
    }

    fn add_product(&self, sum: Option<Graded>, a: &Graded, b: &Option<Graded>) -> Option<Graded> {
        let product = b.as_ref().map(|b| self.with.mul(a, b));
        sum.into_iter().chain(product).reduce(|sum, product| self.with.add(&sum, &product))
    }
}
