//! From a chain to that of its blocks.
//!
//! The goal block has only targets. No run leaves the dead block, and none there meets a target or a
//! mark, or earns what counts. The nodes of any other block have the same row, once the weights into each
//! block are added up as polynomials. Their total weight into nodes without a block is the polynomial 0,
//! so each of those links is 0 at a well-defined point. Thus the blocks are a lumping at every such
//! point, and a node has the value of its block.
//!
//! A *relay* only passes a run on. Where no steps count, it has the value of the node at the end of its line.

use super::{Chain, Link, Links, Row, Shape, ZERO};
use crate::certificate::{Checked, reject};
use crate::watch::{self, List, copy_of};

pub(crate) const GOAL: usize = 0;
pub(crate) const DEAD: usize = 1;
/// In the links of a row in the making.
const NO_BLOCK: usize = usize::MAX;

/// What becomes of a node.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Image {
    None,
    Relay,
    Block(usize),
}

impl Chain {
    /// There is an image for each node.
    pub(super) fn lump(&mut self, images: &[Image]) -> Checked<()> {
        let blocks = self.blocks(images)?;
        let end = |shape| Some(Row::new(shape, ZERO, Links::new()));
        let mut rows = vec![end(Shape::Goal), end(Shape::Dead)];
        for (node, (row, image)) in
            std::mem::take(&mut self.rows).into_iter().zip(images).enumerate()
        {
            if let &Image::Block(block) = image {
                rows.grow_to(block + 1, None)?;
                self.place(row, (block, &mut rows[block]), &blocks).map_err(|fault| {
                    fault.at(format_args!("the block map does not fit the model at state {node}"))
                })?;
            }
            watch::poll(node)?;
        }
        self.starts.iter_mut().for_each(|start| *start = blocks[*start]);
        if self.starts.contains(&NO_BLOCK) {
            return reject("the initial state has no block");
        }
        let Some(rows) = rows.into_iter().collect() else { return reject("a block has no state") };
        self.rows = rows;
        Ok(())
    }

    /// By node. A relay has the block at the end of its line.
    fn blocks(&self, images: &[Image]) -> Checked<Vec<usize>> {
        let (mut ends, mut line) = (copy_of(images)?, Vec::new());
        for mut node in 0..ends.len() {
            while ends[node] == Image::Relay {
                let Row { shape, gain, links, .. } = &self.rows[node];
                let passes_on = matches!(shape, Shape::Choice | Shape::Distribution);
                if !(self.measure.ignores_steps() && passes_on && *gain == ZERO && links.len() == 1)
                {
                    return reject(format!("state {node} is no relay"));
                }
                // A line that comes back to itself thus ends in no block.
                ends[node] = Image::None;
                line.try_push(node)?;
                node = links[0].target;
            }
            let end = ends[node];
            line.drain(..).for_each(|passed| ends[passed] = end);
        }
        Ok(ends
            .into_iter()
            .map(|end| if let Image::Block(at) = end { at } else { NO_BLOCK })
            .collect())
    }

    /// Checks that a node with `row` belongs in its block. The first node of a block gives it its row.
    fn place(
        &mut self,
        mut row: Row,
        (block, first): (usize, &mut Option<Row>),
        blocks: &[usize],
    ) -> Checked<()> {
        row.links.iter_mut().for_each(|Link { target, .. }| *target = blocks[*target]);
        let row = self.admit(row)?;
        let is_lost = || {
            row.links.iter().all(|link| link.target == DEAD)
                && !row.is_marked
                && (row.gain == ZERO || self.measure.needs_target())
        };
        match (block, row.shape) {
            (GOAL, Shape::Goal) => Ok(()),
            (GOAL, _) => reject("it is no target"),
            (DEAD, shape) if shape != Shape::Goal && is_lost() => Ok(()),
            (DEAD, _) => reject("it may reach a target, or earn"),
            (_, Shape::Goal | Shape::Dead) => reject("paths end there"),
            _ if row.links.last().is_some_and(|link| link.target == NO_BLOCK) => {
                reject("it leads to a state without a block")
            }
            _ if *first.get_or_insert_with(|| row.clone()) == row => Ok(()),
            _ => reject("it differs from the first state of its block"),
        }
    }
}
