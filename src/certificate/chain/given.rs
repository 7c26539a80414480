//! The chain of a model. Its nodes are the states, and then the choices of each open state that has
//! several.
//!
//! A row that divides by parameters is multiplied by its *pace*: the product of its divisors, each as
//! often as any of its weights has it. No divisor is 0 at a well-defined point. One that is nowhere
//! positive in the region is negated, and one that may have both signs gets an even exponent. So the
//! pace is positive.

use std::collections::BTreeMap;

use num_traits::Signed;
use rustc_hash::FxHashMap;

use super::{Chain, Id, Link, Links, Measure, ONE, Row, Shape, Table, ZERO};
use crate::certificate::{Checked, Poly, Room, Sides, Span, Subject};
use crate::model::{Constraints, Kind, Model, Role, StateId};
use crate::poly::{PolyId, Polynomial};
use crate::watch::{self, Gather, Grow, List};

impl Chain {
    /// `constraints` are those of all parts of the question.
    pub(crate) fn of(
        subject @ Subject { model, objective }: Subject,
        constraints: &[&Constraints],
        (region, room): (&Sides, Room),
    ) -> Checked<Self> {
        let (kind, is_continuous) = (objective.kind.clone(), model.is_continuous);
        let measure = Measure { kind, is_probability: objective.is_probability(), is_continuous };
        let mut chain = Self::blank(measure, region.len(), room)?;
        chain.starts = objective.starts.iter().map(|start| start.index()).gather()?;
        for constraint in constraints.iter().flat_map(|all| &all.list) {
            let numerator = Poly::of(&constraint.polynomial, room)?;
            let mut product = numerator.clone();
            for divisor in &constraint.divisors {
                product = product.times(&Poly::of(divisor, room)?, room)?;
            }
            chain.constrain_product(numerator, product, constraint.demand)?;
        }
        let (numerators, signs, cleared) = Default::default();
        let mut source = Source { chain, model, region, numerators, signs, cleared };
        source.add_rows(subject)?;
        Ok(source.chain)
    }

    /// Without rows and constraints.
    pub(super) fn blank(measure: Measure, parameters: usize, room: Room) -> Checked<Self> {
        let (mut table, mut names) = (Table::new(room), Vec::new());
        for parameter in 0..parameters {
            names.try_push(table.intern(Poly::variable(parameter))?)?;
        }
        let (rows, starts, constraints, scaled) = Default::default();
        Ok(Self { table, rows, starts, constraints, names, measure, room, scaled })
    }
}

struct Source<'a> {
    chain: Chain,
    model: &'a Model,
    region: &'a Sides,
    numerators: FxHashMap<PolyId, Id>,
    /// For each divisor: whether it is negative, if it has one sign.
    signs: FxHashMap<&'a Polynomial, Option<bool>>,
    /// Lists of weights, each times its pace.
    cleared: FxHashMap<Vec<PolyId>, Vec<Id>>,
}

impl<'a> Source<'a> {
    fn add_rows(&mut self, Subject { model, objective }: Subject) -> Checked<()> {
        let (mut choices, is_window) = (Vec::new(), matches!(objective.kind, Kind::Window { .. }));
        let mut chance =
            |state: StateId, choice| self.row(choice, objective.reward_of(model, (state, choice)));
        let mut rows = Vec::new();
        for state in model.states() {
            let row = match (objective.role(state), model.choices(state)) {
                (Role::Target, _) => Row::new(Shape::Goal, ZERO, Links::new()),
                (Role::Blocked, _) => Row::new(Shape::Dead, ZERO, Links::new()),
                (Role::Open, own) if own.len() == 1 => chance(state, own.start)?,
                (Role::Open, own) => {
                    let first = model.state_count() + choices.len();
                    let links =
                        (first..first + own.len()).map(|target| Link { target, weight: ONE });
                    for choice in own {
                        choices.try_push(chance(state, choice)?)?;
                    }
                    Row::new(Shape::Choice, ZERO, links.collect())
                }
            };
            rows.try_push(Row { is_marked: is_window && objective.marks_of(state) != 0, ..row })?;
        }
        rows.try_extend(choices)?;
        self.chain.rows = rows;
        Ok(())
    }

    fn row(&mut self, choice: usize, reward: PolyId) -> Checked<Row> {
        let edges = self.model.rows.row(choice);
        let weights = edges.iter().map(|edge| edge.weight).chain([reward, PolyId::ONE]).gather()?;
        if !self.cleared.contains_key(&weights) {
            let ids = self.clear(&weights)?;
            watch::claim(32 * ids.len()).and_then(|()| self.cleared.room_for(1))?;
            self.cleared.insert(weights.clone(), ids);
        }
        let (ids, rest) = self.cleared[&weights].split_at(edges.len());
        let link =
            |(edge, &weight): (&crate::Edge, _)| Link { target: edge.target.index(), weight };
        let shape = match rest[1] {
            _ if self.model.is_continuous => Shape::Rates,
            ONE => Shape::Distribution,
            _ => Shape::Shares,
        };
        let row = Row::new(shape, rest[0], edges.iter().zip(ids).map(link).collect());
        self.chain.admit(Row { pace: rest[1], ..row })
    }

    /// Each weight times the pace of them all.
    fn clear(&mut self, weights: &[PolyId]) -> Checked<Vec<Id>> {
        let (model, mut exponents) = (self.model, BTreeMap::<&Polynomial, u32>::new());
        for divisor in weights.iter().flat_map(|&id| model.weights[id].divisors()) {
            let most = exponents.entry(&divisor.polynomial).or_default();
            *most = divisor.exponent.max(*most);
        }
        let (mut is_negated, mut factors) = (false, Vec::new());
        for (divisor, exponent) in exponents {
            let is_negative = self.sign(divisor)?;
            let exponent = exponent + if is_negative.is_none() { exponent % 2 } else { 0 };
            is_negated ^= is_negative == Some(true) && exponent % 2 == 1;
            let id = self.chain.table.intern(Poly::of(divisor, self.chain.room)?)?;
            factors.push((divisor, id, exponent));
        }
        let table = &mut self.chain.table;
        let unit = if is_negated { table.intern(table[ONE].negated())? } else { ONE };
        let mut cleared = Vec::new();
        for &weight in weights {
            let numerator = self.numerator(weight)?;
            let mut product = self.chain.table.product(numerator, unit)?;
            for &(divisor, id, exponent) in &factors {
                let own =
                    model.weights[weight].divisors().iter().find(|it| it.polynomial == *divisor);
                for _ in own.map_or(0, |own| own.exponent)..exponent {
                    product = self.chain.table.product(product, id)?;
                }
            }
            cleared.try_push(product)?;
        }
        Ok(cleared)
    }

    fn numerator(&mut self, weight: PolyId) -> Checked<Id> {
        if let Some(&id) = self.numerators.get(&weight) {
            return Ok(id);
        }
        let numerator = Poly::of(&*self.model.weights[weight].numerator()?, self.chain.room)?;
        let id = self.chain.table.intern(numerator)?;
        self.numerators.room_for(1)?;
        self.numerators.insert(weight, id);
        Ok(id)
    }

    fn sign(&mut self, divisor: &'a Polynomial) -> Checked<Option<bool>> {
        if let Some(&sign) = self.signs.get(divisor) {
            return Ok(sign);
        }
        let room = self.chain.room;
        let range = Span::range(&Poly::of(divisor, room)?, self.region, room)?;
        let sign =
            (!range.lo.is_negative() || !range.hi.is_positive()).then(|| range.lo.is_negative());
        self.signs.room_for(1)?;
        self.signs.insert(divisor, sign);
        Ok(sign)
    }
}
