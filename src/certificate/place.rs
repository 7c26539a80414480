//! The tree of a proof. A *place* is a chain and a box. Each item of the tree either proves the claim at
//! the well-defined points of a place, or replaces it by places whose claims imply that.
//!
//! The file has no boxes: each comes from the caller's region in this way.

use std::sync::Arc;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;

use super::chain::{Chain, Constraint, Fact, Id, Merge, Shape, Step};
use super::exact::within_bits;
use super::leaf::{Claim, Frame, Leaf, Trends};
use super::{Checked, Fraction, Poly, Side, Sides, Span, reject};
use crate::model::Demand;
use crate::watch;

/// One end of a parameter's side.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct End {
    pub(crate) parameter: usize,
    pub(crate) is_upper: bool,
}

pub(crate) enum Item {
    Empty,
    Bounded(Leaf),
    Cut(usize, Fraction),
    /// The value is monotone in this parameter, one way or the other.
    Ends(usize),
    Trends(Trends),
    /// The face, and the rest of the box.
    Face(End),
    /// The points that are nearer to the second end than to the first, and the others.
    Charts([End; 2]),
    Merge(Merge),
    Step(Step),
}

#[derive(Clone)]
pub(crate) struct Place {
    pub(crate) chain: Arc<Chain>,
    pub(crate) sides: Sides,
}

/// How a constraint fares on a box.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Met {
    Everywhere,
    InDoubt,
    Nowhere,
}

impl Place {
    /// Checks what an item asserts. Without a claim, the place is to have no well-defined point.
    pub(crate) fn check(&self, item: &Item, claim: Option<&Claim>) -> Checked<()> {
        let frame = |is_fine| Frame::new(&self.chain, &self.sides, is_fine);
        match (item, claim) {
            (Item::Empty, Some(claim)) if claim.is_trivial(&self.chain.measure) => Ok(()),
            (Item::Empty, _) if self.is_empty()? => Ok(()),
            (Item::Empty, _) | (Item::Bounded(_) | Item::Trends(_), None) => {
                reject("nothing rules out its points")
            }
            (Item::Bounded(leaf), Some(claim)) => {
                leaf.check(&frame(leaf.grid.is_fine)?, &self.sides, claim)
            }
            (Item::Trends(trends), Some(claim)) => {
                trends.ends.iter().try_for_each(|(end, _)| self.check_free(end.parameter))?;
                trends.check(&frame(trends.grid.is_fine)?, &self.sides, claim)
            }
            (Item::Ends(parameter), _) => self.check_monotone(*parameter),
            _ => Ok(()),
        }
    }

    /// The places that an item leaves, in the order of the file.
    pub(crate) fn after(mut self, item: &Item) -> Checked<Vec<Self>> {
        watch::claim(32 * self.sides.len())?;
        Ok(match item {
            Item::Empty | Item::Bounded(_) => Vec::new(),
            Item::Cut(parameter, at) => {
                let parts = cut(&self.sides, *parameter, at)?;
                parts.map(|sides| Self { chain: self.chain.clone(), sides }).into()
            }
            &Item::Ends(parameter) => {
                [false, true].map(|is_upper| self.clone().on(End { parameter, is_upper })).into()
            }
            Item::Trends(trends) => vec![trends.ends.iter().fold(self, |place, it| place.on(it.0))],
            &Item::Face(end) => {
                let value = Poly::constant(self.sides[end.parameter].end(end.is_upper));
                let (face, distance) =
                    (self.with(end.parameter, &value)?.on(end), self.distance(end)?);
                self.chain_mut()?.constrain(distance, Demand::NonZero)?;
                vec![face, self]
            }
            &Item::Charts([a, b]) => vec![self.chart(a, b)?, self.chart(b, a)?],
            Item::Merge(merge) => {
                let function = &self.chain.table[self.chain.named(merge.function)?];
                let range = Span::range(function, &self.sides, self.chain.room)?;
                within_bits(range.lo.bits().max(range.hi.bits()).max(range.one.bits()))?;
                let [lo, hi] =
                    [range.lo, range.hi].map(|end| Fraction::new(end, range.one.clone()));
                self.sides[merge.parameter] = Arc::new(Side { lo, hi, is_discrete: false });
                vec![Self { chain: self.chain.merged(self.sides.len(), merge)?.into(), ..self }]
            }
            Item::Step(step) => {
                let sides = self.sides.clone();
                self.chain_mut()?.apply(step, &sides)?;
                vec![self]
            }
        })
    }

    /// Another place that has the chain keeps it as it is.
    pub(crate) fn chain_mut(&mut self) -> Checked<&mut Chain> {
        if Arc::get_mut(&mut self.chain).is_none() {
            self.chain = Arc::new(self.chain.copy()?);
        }
        Ok(Arc::make_mut(&mut self.chain))
    }

    fn on(mut self, End { parameter, is_upper }: End) -> Self {
        let (side, end) = (&self.sides[parameter], self.sides[parameter].end(is_upper));
        self.sides[parameter] = Arc::new(Side { lo: end.clone(), hi: end.clone(), ..**side });
        self
    }

    fn with(&self, parameter: usize, value: &Poly) -> Checked<Self> {
        let chain = self.chain.with(self.sides.len(), parameter, value)?.into();
        Ok(Self { chain, sides: self.sides.clone() })
    }

    /// Of a parameter from an end of its side.
    pub(crate) fn distance(&self, End { parameter, is_upper }: End) -> Checked<Poly> {
        let end = Poly::constant(&-self.sides[parameter].end(is_upper));
        let rise = Poly::sum(&[&Poly::variable(parameter), &end], self.chain.room)?;
        Ok(if is_upper { rise.negated() } else { rise })
    }

    /// Measure the distances `x` and `y` from two ends in widths of their sides. With `x y` in place of `y`,
    /// the box takes on all its points with `y <= x`.
    fn chart(&self, x: End, y: End) -> Checked<Self> {
        let ([first, second], room) =
            ([x, y].map(|end| &self.sides[end.parameter]), self.chain.room);
        if x.parameter == y.parameter
            || [first, second].iter().any(|it| it.is_discrete || it.is_point())
        {
            return reject("charts need two continuous sides");
        }
        let width = if y.is_upper { &first.lo - &first.hi } else { &first.hi - &first.lo };
        let rise = self.distance(x)?.times(&self.distance(y)?, room)?.times_number(&width.recip());
        self.with(y.parameter, &Poly::sum(&[&Poly::constant(second.end(y.is_upper)), &rise], room)?)
    }

    /// On a box that is a point, nothing is in doubt.
    pub(crate) fn meets(&self, Constraint { id, demand, numerator }: Constraint) -> Checked<Met> {
        let table = &self.chain.table;
        let signs = |id: Id| {
            let range = Span::range(&table[id], &self.sides, self.chain.room)?;
            Checked::Ok([range.lo.sign(), range.hi.sign()])
        };
        let has_sign = |[lo, hi]: [Sign; 2]| lo == Sign::Plus || hi == Sign::Minus;
        let ends @ [lo, hi] = signs(id)?;
        let is_zero = ends == [Sign::NoSign; 2];
        let (holds, fails) = match demand {
            Demand::Zero => (is_zero, has_sign(ends) || table.knows(id, Fact::NonZero)),
            Demand::NonZero => (has_sign(ends), is_zero),
            _ if hi == Sign::NoSign => {
                (is_zero, table.knows(id, Fact::NonZero) || has_sign(signs(numerator)?))
            }
            _ => (lo != Sign::Minus, hi == Sign::Minus),
        };
        Ok(if fails {
            Met::Nowhere
        } else if holds {
            Met::Everywhere
        } else {
            Met::InDoubt
        })
    }

    pub(crate) fn is_empty(&self) -> Checked<bool> {
        for &constraint in &self.chain.constraints {
            if self.meets(constraint)? == Met::Nowhere {
                return Ok(true);
            }
        }
        Ok(Frame::new(&self.chain, &self.sides, true)?.is_empty())
    }

    /// A well-defined point stays so wherever the parameter moves, and only chances decide its value.
    pub(crate) fn check_free(&self, parameter: usize) -> Checked<()> {
        let Chain { table, rows, constraints, measure, .. } = &*self.chain;
        if !measure.ignores_steps() || rows.iter().any(|row| row.shape == Shape::Choice) {
            return reject("a box shrinks to a face, and there are choices or steps that count");
        }
        for &constraint in constraints.iter().filter(|it| table[it.id].degree_in(parameter) > 0) {
            if self.meets(constraint)? != Met::Everywhere {
                return reject("a box shrinks to a face that may be ill-defined");
            }
        }
        Ok(())
    }

    /// If only one row has the parameter, and is affine in it, then that row is a mixture of those at the
    /// two ends. A scheduler that could pick either would do best and worst by always picking the same.
    fn check_monotone(&self, parameter: usize) -> Checked<()> {
        let (scaled, table) = (self.chain.scaled()?, &self.chain.table);
        let degrees =
            Vec::from_iter(scaled.weights.iter().map(|it| table[it.0].degree_in(parameter)));
        let of_rows =
            scaled.rows.iter().map(|row| row.ids().map(|id| u64::from(degrees[id])).max());
        if of_rows.flatten().sum::<u64>() > 1 {
            return reject("a parameter is not that of one affine row");
        }
        self.check_free(parameter)
    }
}

/// The two parts cover the box.
pub(crate) fn cut(sides: &Sides, parameter: usize, at: &Fraction) -> Checked<[Sides; 2]> {
    let (side, floor) = (&*sides[parameter], at.numer().div_floor(at.denom()));
    let (end, start) = match side.is_discrete {
        true => (Fraction::from(floor.clone()), Fraction::from(floor + BigInt::from(1))),
        false => (at.clone(), at.clone()),
    };
    if !side.contains(&end) || !side.contains(&start) {
        return reject("a cut lies outside its box, so it may be for another region");
    }
    watch::claim(16 * sides.len() + at.numer().bits() as usize + at.denom().bits() as usize)?;
    Ok([Side { hi: end, ..side.clone() }, Side { lo: start, ..side.clone() }].map(|part| {
        let mut sides = sides.clone();
        sides[parameter] = Arc::new(part);
        sides
    }))
}
