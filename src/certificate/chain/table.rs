//! Numbers distinct polynomials, and keeps what is known of their signs.
//!
//! A fact speaks of the well-defined points of the current box. One about a polynomial holds for its
//! positive multiples too, so it is also filed under the primitive one.

use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::certificate::{Checked, Enclosure, Fraction, Poly, Room, Sides, Span};
use crate::watch::{Grow, IndexSet, List};

/// A polynomial of a table.
pub(crate) type Id = usize;

pub(crate) const ZERO: Id = 0;
pub(crate) const ONE: Id = 1;

#[derive(Clone, Copy)]
pub(crate) enum Fact {
    NonNegative,
    NonZero,
}

#[derive(Clone)]
pub(crate) struct Table {
    polys: IndexSet<Poly>,
    /// By polynomial, then by fact.
    facts: Vec<[bool; 2]>,
    sums: FxHashMap<SmallVec<[Id; 2]>, Id>,
    products: FxHashMap<[Id; 2], Id>,
    room: Room,
}

impl std::ops::Index<Id> for Table {
    type Output = Poly;
    fn index(&self, id: Id) -> &Poly {
        &self.polys[id]
    }
}

impl Table {
    pub(super) fn new(room: Room) -> Self {
        let polys = [Fraction::zero(), Fraction::one()].iter().map(Poly::constant).collect();
        let (sums, products) = Default::default();
        Self { polys, facts: vec![[true, false], [true; 2]], sums, products, room }
    }

    pub(super) fn bytes(&self) -> usize {
        let bytes = |poly: &Poly| 128 + poly.terms.len() * (96 + poly.bits() as usize / 8);
        self.polys.iter().map(bytes).sum::<usize>() + 128 * (self.sums.len() + self.products.len())
    }

    pub(crate) fn intern(&mut self, poly: Poly) -> Checked<Id> {
        if let Some(id) = self.polys.get_index_of(&poly) {
            return Ok(id);
        }
        self.room.take(2 + poly.terms.len() as u64, poly.bits())?;
        self.polys.room_for(1)?;
        self.facts.try_push([false; 2])?;
        Ok(self.polys.insert_full(poly).0)
    }

    pub(crate) fn sum(&mut self, ids: impl IntoIterator<Item = Id>) -> Checked<Id> {
        let mut ids: SmallVec<[Id; 2]> = ids.into_iter().filter(|&id| id != ZERO).collect();
        ids.sort_unstable();
        match (&ids[..], self.sums.get(&ids)) {
            ([], _) => Ok(ZERO),
            (&[id], _) | (_, Some(&id)) => Ok(id),
            _ => {
                let parts = Vec::from_iter(ids.iter().map(|&id| &self[id]));
                let sum = self.intern(Poly::sum(&parts, self.room)?)?;
                self.room.take(1, 64 * ids.len() as u64)?;
                self.sums.room_for(1)?;
                self.sums.insert(ids, sum);
                Ok(sum)
            }
        }
    }

    pub(crate) fn product(&mut self, a: Id, b: Id) -> Checked<Id> {
        let key = [a.min(b), a.max(b)];
        match (key, self.products.get(&key)) {
            ([ZERO, _], _) => Ok(ZERO),
            ([ONE, id], _) | (_, Some(&id)) => Ok(id),
            _ => {
                let product = self.intern(self[a].times(&self[b], self.room)?)?;
                self.room.take(1, 0)?;
                self.products.room_for(1)?;
                self.products.insert(key, product);
                Ok(product)
            }
        }
    }

    /// The caller has a reason for the fact.
    pub(super) fn assume(&mut self, id: Id, fact: Fact) -> Checked<()> {
        if !std::mem::replace(&mut self.facts[id][fact as usize], true) {
            let primitive = self[id].primitive();
            let negated = matches!(fact, Fact::NonZero).then(|| primitive.negated());
            for poly in [primitive].into_iter().chain(negated) {
                let id = self.intern(poly)?;
                self.facts[id][fact as usize] = true;
            }
        }
        Ok(())
    }

    pub(crate) fn knows(&self, id: Id, fact: Fact) -> bool {
        let primitive = || self.polys.get_index_of(&self[id].primitive());
        self.facts[id][fact as usize] || primitive().is_some_and(|it| self.facts[it][fact as usize])
    }

    /// Whether the fact is known, or the range on the box shows it. All that the range shows is then known.
    pub(crate) fn shows(&mut self, id: Id, fact: Fact, sides: &Sides) -> Checked<bool> {
        if self.knows(id, fact) {
            return self.assume(id, fact).map(|()| true);
        }
        let Enclosure { lo, hi, .. } = Span::range(&self[id], sides, self.room)?;
        if !lo.is_negative() {
            self.assume(id, Fact::NonNegative)?;
        }
        if lo.is_positive() || hi.is_negative() {
            self.assume(id, Fact::NonZero)?;
        }
        Ok(self.facts[id][fact as usize])
    }

    pub(crate) fn is_positive(&mut self, id: Id, sides: &Sides) -> Checked<bool> {
        Ok(self.shows(id, Fact::NonNegative, sides)? && self.shows(id, Fact::NonZero, sides)?)
    }

    /// `outer`, with the polynomial `inner[i]` for its variable `i`. It is not negative if no factor
    /// of any term is, and then it is positive if all factors of one term are.
    pub(super) fn compose(&mut self, outer: &Poly, inner: &[Id], sides: &Sides) -> Checked<Id> {
        let id = self.intern(outer.compose(|at| self[inner[at]].clone(), self.room)?)?;
        let mut is_signed = outer.terms.iter().all(|term| term.1.is_positive());
        for (at, exponent) in outer.powers() {
            is_signed = is_signed
                && (exponent % 2 == 0 || self.shows(inner[at], Fact::NonNegative, sides)?);
        }
        if is_signed {
            self.assume(id, Fact::NonNegative)?;
            let is_nonzero =
                |power: &(u32, u32)| self.knows(inner[power.0 as usize], Fact::NonZero);
            if outer.terms.iter().any(|term| term.0.iter().all(is_nonzero)) {
                self.assume(id, Fact::NonZero)?;
            }
        }
        Ok(id)
    }
}
