//! New rows for some nodes, each checked by one identity of polynomials. That covers elimination, steps in
//! series, shortcuts and grouping, where no steps count.
//!
//! To *unfold* a node is to follow its row, and then the rows of some nodes that the run comes to, adding
//! up the gains. A chain of unfolded rows is the old one, observed after one step or more each time. So it has
//! the same values, and so it has if a row loses its loop, or is multiplied by something positive.
//!
//! A new row may put off a part of its way to an *added* node, which stands for a distribution over the old
//! ones. With that distribution in its place, the row must be the unfolded one. The old values then
//! solve the new rows, whose values are their least solution. And what a run has earned after n old steps
//! is at most the new value, by induction on n, and for one n from the last added node to the first.

use std::collections::BTreeMap;

use super::{Chain, Fact, Id, Link, ONE, Row, Shape, ZERO};
use crate::certificate::{Checked, Sides, reject};
use crate::watch::{self, List};

/// A row whose polynomials are given by their names.
pub(crate) struct NamedRow {
    pub(crate) gain: usize,
    pub(crate) links: Vec<Link>,
}

/// The part of a run that is at `node` takes its row.
#[derive(Clone)]
pub(crate) struct Pass {
    pub(crate) node: usize,
    /// What comes to these nodes in this way stays there, whatever passes follow. They ascend.
    pub(crate) held: Vec<usize>,
}

pub(crate) struct Change {
    /// The first is of the node that gets the row.
    pub(crate) passes: Vec<Pass>,
    /// If there is one, the row times this is the unfolded one without its loop.
    pub(crate) scale: Option<usize>,
    pub(crate) row: NamedRow,
}

/// All changes speak of the rows as they were before any of them.
#[derive(Default)]
pub(crate) struct Rewrite {
    pub(crate) added: Vec<NamedRow>,
    pub(crate) changes: Vec<Change>,
}

impl Chain {
    pub(super) fn rewrite(
        &mut self,
        Rewrite { added, changes }: &Rewrite,
        sides: &Sides,
    ) -> Checked<()> {
        if !self.measure.ignores_steps() {
            return reject("rows are rewritten, and the property counts steps or time");
        }
        let (old, mut rows) = (self.rows.len(), Vec::new());
        for row in added {
            let row = self.resolve(row, Shape::Distribution, old)?;
            if self.total(&row)? != ONE || !self.is_non_negative(&row, sides)? {
                return reject("an added state has no distribution");
            }
            self.rows.try_push(row)?;
        }
        for change in changes {
            let Some(node) = change.passes.first().map(|pass| pass.node) else {
                return reject("a new row is of no state");
            };
            let row = self.changed(change, old, sides);
            rows.try_push((
                node,
                row.map_err(|it| it.at(format_args!("the new row of state {node}")))?,
            ))?;
        }
        for (node, row) in rows {
            self.rows[node] = self.admit(row)?;
        }
        Ok(())
    }

    /// The nodes from `old` on are added.
    fn changed(&mut self, change: &Change, old: usize, sides: &Sides) -> Checked<Row> {
        let (node, mut unfolded) = (change.passes[0].node, self.unfold(&change.passes, sides)?);
        let mut row = self.resolve(&change.row, unfolded.shape, self.rows.len())?;
        let mut whole = Row { links: Default::default(), ..row };
        for &link in &row.links {
            if link.target < old {
                whole.links.push(link);
            } else if link.target > node && change.scale.is_none() {
                let added = self.times(self.rows[link.target].clone(), link.weight)?;
                whole.gain = self.table.sum([whole.gain, added.gain])?;
                whole.links.extend(added.links);
            } else {
                return reject("it leads to an added state out of turn");
            }
        }
        if let Some(name) = change.scale {
            let scale = self.named(name)?;
            if !self.table.is_positive(scale, sides)? {
                return reject("its scale may not be positive");
            }
            unfolded.links.retain(|link| link.target != node);
            whole = self.times(whole, scale)?;
            row.shape = if self.total(&row)? == ONE { Shape::Distribution } else { Shape::Rates };
        }
        if self.tidy(whole)? != unfolded {
            return reject("it is not what the old rows amount to");
        }
        // Else each weight is an unfolded one, over the scale.
        let puts_off = row.links.last().is_some_and(|link| link.target >= old);
        if puts_off && !self.is_non_negative(&row, sides)? {
            return reject("a weight may be negative");
        }
        Ok(row)
    }

    /// The row that the passes amount to. To pass rates, all else is multiplied by their sum.
    pub(crate) fn unfold(&mut self, passes: &[Pass], sides: &Sides) -> Checked<Row> {
        let mut moving = BTreeMap::from([(passes[0].node, ONE)]);
        let mut whole = Row::new(Shape::Distribution, ZERO, Default::default());
        for (turn, Pass { node, held }) in passes.iter().enumerate() {
            let row = self.row_to_pass(*node, passes[0].node)?;
            let share = moving.remove(node).unwrap_or(ZERO);
            if row.shape != Shape::Distribution {
                let total = if turn == 0 { ONE } else { self.total(&row)? };
                if !self.table.shows(total, Fact::NonZero, sides)? {
                    return reject("it passes a state that may not be left");
                }
                whole = Row { shape: Shape::Rates, ..self.times(whole, total)? };
                for weight in moving.values_mut() {
                    *weight = self.table.product(*weight, total)?;
                }
            }
            let Row { gain, links, .. } = self.times(row, share)?;
            whole.gain = self.table.sum([whole.gain, gain])?;
            for link in links {
                if held.binary_search(&link.target).is_ok() {
                    whole.links.push(link);
                } else {
                    let weight = moving.entry(link.target).or_insert(ZERO);
                    *weight = self.table.sum([*weight, link.weight])?;
                }
            }
        }
        whole.links.extend(moving.into_iter().map(|(target, weight)| Link { target, weight }));
        self.tidy(whole)
    }

    /// The row that a run from `first` takes at a node.
    fn row_to_pass(&self, node: usize, first: usize) -> Checked<Row> {
        match self.rows.get(node) {
            Some(row) if !matches!(row.shape, Shape::Goal | Shape::Dead | Shape::Choice) => {
                Ok(row.clone())
            }
            Some(row) if row.shape == Shape::Choice && self.is_only_way(node, first)? => {
                let back = Link { target: first, weight: ONE };
                Ok(Row::new(Shape::Distribution, ZERO, [back].into_iter().collect()))
            }
            _ => reject("it passes a state that has no row of chances"),
        }
    }

    /// Whether a run comes to `node` by `choice` alone. Then it has been chosen there, and a scheduler without
    /// memory chooses it again.
    pub(crate) fn is_only_way(&self, choice: usize, node: usize) -> Checked<bool> {
        watch::tick(8 * self.rows.len())?;
        let leads = |&from: &usize| self.rows[from].links.iter().any(|link| link.target == node);
        let entries = (0..self.rows.len()).filter(|&from| from != node).filter(leads);
        Ok(entries.eq([choice]) && !self.starts.contains(&node))
    }

    /// Its links must lead to nodes below `end`.
    fn resolve(&mut self, row: &NamedRow, shape: Shape, end: usize) -> Checked<Row> {
        if row.links.iter().any(|link| link.target >= end) {
            return reject("a link leads to no state that it may");
        }
        let link = |link: &Link| Ok(Link { weight: self.named(link.weight)?, ..*link });
        let links = row.links.iter().map(link).collect::<Checked<_>>()?;
        self.tidy(Row::new(shape, self.named(row.gain)?, links))
    }

    pub(crate) fn total(&mut self, row: &Row) -> Checked<Id> {
        self.table.sum(row.links.iter().map(|link| link.weight))
    }

    /// Multiplies the weights and the gain.
    pub(super) fn times(&mut self, mut row: Row, factor: Id) -> Checked<Row> {
        watch::claim(64 + 64 * row.links.len())?;
        for id in row.links.iter_mut().map(|link| &mut link.weight).chain([&mut row.gain]) {
            *id = self.table.product(*id, factor)?;
        }
        Ok(row)
    }

    fn is_non_negative(&mut self, row: &Row, sides: &Sides) -> Checked<bool> {
        row.ids()
            .try_fold(true, |all, id| Ok(all && self.table.shows(id, Fact::NonNegative, sides)?))
    }
}
