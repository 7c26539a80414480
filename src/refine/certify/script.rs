//! Items on their way into a file. Each is carried out by the checker's own code.

use crate::certificate::chain::{DEAD, GOAL, Id, Image, Link, NamedRow, Row, Shape, Step};
use crate::certificate::{Checked, Item, Place, Poly};
use crate::graph::Graph;
use crate::watch::{List, filled};

/// Each item comes with the number of nodes that it is for.
#[derive(Default)]
pub(super) struct Script(pub(super) Vec<(Item, usize)>);

impl Script {
    /// What the item asserts is true.
    pub(super) fn put(&mut self, place: Place, item: Item) -> Checked<Vec<Place>> {
        let nodes = place.chain.rows.len();
        let places = place.after(&item)?;
        Ok(self.0.try_push((item, nodes)).map(|()| places)?)
    }

    pub(super) fn step(&mut self, place: &mut Place, step: Step) -> Checked<()> {
        let (nodes, sides) = (place.chain.rows.len(), place.sides.clone());
        place.chain_mut()?.apply(&step, &sides)?;
        Ok(self.0.try_push((Item::Step(step), nodes))?)
    }

    /// A new name for a polynomial over names. The parameters have their own numbers for names.
    pub(super) fn name(&mut self, place: &mut Place, poly: Poly) -> Checked<usize> {
        self.step(place, Step::Name(poly)).map(|()| place.chain.names.len() - 1)
    }

    pub(super) fn name_row(
        &mut self,
        place: &mut Place,
        row: &Row,
        poly: impl Fn(Id) -> Checked<Poly>,
    ) -> Checked<NamedRow> {
        let mut name = |id: Id| poly(id).and_then(|poly| self.name(place, poly));
        let links = row.links.iter().map(|link| Ok(Link { weight: name(link.weight)?, ..*link }));
        Ok(NamedRow { links: links.collect::<Checked<_>>()?, gain: name(row.gain)? })
    }

    /// Drops the nodes that are out of reach, and numbers the others so that few links lead to a later one.
    pub(super) fn reorder(&mut self, place: &mut Place) -> Checked<()> {
        let rows = &place.chain.rows;
        let graph =
            Graph::collect(rows.iter().map(|row| row.links.iter().map(|link| link.target as u32)))?;
        let (mut images, mut next) = (filled(Image::None, rows.len())?, 2..);
        for &node in graph.components(place.chain.starts.iter().copied())?.items() {
            images[node as usize] = Image::Block(match rows[node as usize].shape {
                Shape::Goal => GOAL,
                Shape::Dead => DEAD,
                _ => next.next().unwrap_or_default(),
            });
        }
        self.step(place, Step::Lump(images))
    }
}
