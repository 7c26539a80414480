//! The same chain over other parameters, and a chain of rates at one rate.

use rustc_hash::FxHashMap;

use super::{Chain, Id, Link, ONE, Row, Shape};
use crate::certificate::{Checked, Fraction, Poly, reject};
use crate::model::Demand;
use crate::watch::{Grow, IndexSet, List, copy_of};

/// `parameter` comes to stand for a function of the parameters. All else is given by names.
pub(crate) struct Merge {
    pub(crate) parameter: usize,
    pub(crate) function: usize,
    /// With the function in place of the parameter, each is a weight, a gain or a pace, and replaces that.
    pub(crate) weights: Vec<usize>,
}

impl Chain {
    /// With `value` in place of a parameter, in the rows and in the constraints.
    pub(crate) fn with(&self, parameters: usize, parameter: usize, value: &Poly) -> Checked<Self> {
        let new = |id: Id| self.table[id].with(parameter, value, self.room);
        let mut chain = self.mapped(parameters, new)?;
        for constraint in &self.constraints {
            chain.constrain_product(
                new(constraint.numerator)?,
                new(constraint.id)?,
                constraint.demand,
            )?;
        }
        Ok(chain)
    }

    /// At a well-defined point, with the function's value for the parameter, the new chain has the old
    /// rows. Its constraints just say that its rows are what their shapes say, so that point meets them.
    pub(crate) fn merged(&self, parameters: usize, merge: &Merge) -> Checked<Self> {
        let (function, mut known) =
            (&self.table[self.named(merge.function)?], FxHashMap::default());
        for &name in &merge.weights {
            let new = &self.table[self.named(name)?];
            known.room_for(1)?;
            known.insert(new.with(merge.parameter, function, self.room)?, new);
        }
        let mut chain = self.mapped(parameters, |id| match known.get(&self.table[id]) {
            _ if self.table[id].degree_in(merge.parameter) == 0 => Ok(self.table[id].clone()),
            Some(&new) => Ok(new.clone()),
            None => reject("a weight is not shown to depend on the merged parameter alone"),
        })?;
        let (mut rows, mut demands) = (std::mem::take(&mut chain.rows), IndexSet::default());
        let less_one = chain.table.intern(chain.table[ONE].negated())?;
        for row in &mut rows {
            demands.room_for(3 + row.links.len())?;
            demands.extend(row.ids().map(|id| (id, Demand::NonNegative)));
            if row.shape == Shape::Distribution {
                let total = chain.total(row)?;
                demands.insert((chain.table.sum([total, less_one])?, Demand::Zero));
            } else if row.shape == Shape::Shares {
                row.shape = Shape::Rates;
            }
        }
        chain.rows = rows;
        for (id, demand) in demands {
            chain.constrain(chain.table[id].clone(), demand)?;
        }
        Ok(chain)
    }

    /// Each polynomial of the rows is replaced. It has no constraints, no names and no facts of this one.
    fn mapped(&self, parameters: usize, new: impl Fn(Id) -> Checked<Poly>) -> Checked<Self> {
        let mut chain = Self::blank(self.measure.clone(), parameters, self.room)?;
        let mut ids = FxHashMap::default();
        for row in &self.rows {
            let mut row = row.clone();
            for id in row.ids_mut() {
                if !ids.contains_key(id) {
                    ids.room_for(1)?;
                    ids.insert(*id, chain.table.intern(new(*id)?)?);
                }
                *id = ids[id];
            }
            let row = chain.admit(row)?;
            chain.rows.try_push(row)?;
        }
        chain.starts = copy_of(&self.starts)?;
        Ok(chain)
    }

    /// The chain that takes a step at the given rate, which no node's exits may exceed together. A loop
    /// takes the rest.
    pub(crate) fn uniformised(&self, rate: &Fraction) -> Checked<Self> {
        let mut chain = self.copy()?;
        let unit = chain.table.intern(Poly::constant(&rate.recip()))?;
        for (node, row) in self.rows.iter().enumerate().filter(|it| it.1.shape == Shape::Rates) {
            let mut row = chain.times(row.clone(), unit)?;
            row.links.retain(|link| link.target != node);
            let leaving = chain.total(&row)?;
            let less = chain.table.intern(chain.table[leaving].negated())?;
            row.links.push(Link { target: node, weight: chain.table.sum([row.pace, less])? });
            let shape = if row.pace == ONE { Shape::Distribution } else { Shape::Shares };
            chain.rows[node] = chain.admit(Row { shape, ..row })?;
        }
        Ok(chain)
    }
}
