//! A proof for a box on which a loop closes.
//!
//! Take the nodes that cannot be left at the box's simplest point. They are eliminated down to one, whose exits
//! all vanish there. A power of a distance from that point which they share is divided out, and its face is a
//! question of its own. Where they share none, charts make them. Then the ratios of the exits are those of
//! ordinary rates, and ordinary leaves serve.
//!
//! A chain remembers what it has shown. So whatever is not in the file is tried on a copy, or the writer would come
//! to know more than the checker.

use std::collections::hash_map::Entry;

use num_traits::Zero;
use rustc_hash::FxHashMap;

use super::prover::{Effort, Prover, simplest_point, unless_rejected};
use super::script::Script;
use super::walk::widest_cut;
use crate::certificate::chain::{Change, Fact, Id, Pass, Rewrite, Row, Shape, Step, ZERO};
use crate::certificate::leaf::Claim;
use crate::certificate::{Checked, End, Fraction, Item, Place, Poly, Powers, compare, reject};
use crate::graph::Graph;

/// The attempt is given up beyond so many pieces, below so many items, and at a longer weight.
const MAX_PIECES: usize = 20_000;
const MAX_DEPTH: u32 = 160;
const MAX_TERMS: usize = 600;
/// A larger chain is not copied for each piece.
pub(super) const MAX_NODES: usize = 5000;

/// If it `is_thorough`, it eliminates all cycles, as one that nearly closes is too stiff for doubles.
pub(super) fn close(root: &Place, claim: &Claim, is_thorough: bool) -> Checked<Option<Script>> {
    let mut this = Closing { script: Script::default(), claim, is_thorough };
    let Some(first) = unless_rejected(this.repeat_choices(root.clone()))? else { return Ok(None) };
    let mut waiting = vec![(first, 0)];
    for _ in 0..MAX_PIECES {
        let Some((place, depth)) = waiting.pop() else { return Ok(Some(this.script)) };
        let parts = unless_rejected(this.advance(place, root))?.filter(|_| depth < MAX_DEPTH);
        let Some(parts) = parts else { break };
        waiting.extend(parts.into_iter().rev().map(|part| (part, depth + 1)));
    }
    Ok(None)
}

struct Closing<'a> {
    script: Script,
    claim: &'a Claim,
    is_thorough: bool,
}

/// A point of a box, by parameter.
type Origin = Vec<Fraction>;

impl Closing<'_> {
    /// Where a choice leads straight back, it becomes a loop.
    fn repeat_choices(&mut self, place: Place) -> Checked<Place> {
        let (chain, mut pairs) = (&place.chain, Vec::new());
        for (node, row) in chain.rows.iter().enumerate().filter(|it| it.1.shape == Shape::Choice) {
            for taken in row.links.iter().map(|link| link.target) {
                let is_chance = chain.rows[taken].shape != Shape::Choice;
                if is_chance && leads(&chain.rows[taken], node) && chain.is_only_way(node, taken)? {
                    pairs.push([taken, node]);
                }
            }
        }
        if pairs.is_empty() { Ok(place) } else { self.pass(place, pairs) }
    }

    fn advance(&mut self, place: Place, root: &Place) -> Checked<Vec<Place>> {
        if place.is_empty()? {
            return self.script.put(place, Item::Empty);
        }
        let mut prover = Prover::new(&place.chain, self.claim)?;
        if let Some(leaf) =
            prover.leaf(&place, Effort { work: 1 << 22, insists: false, prefers_tangents: true })?
        {
            return self.script.put(place, Item::Bounded(leaf));
        }
        let origin = simplest_point(&place.sides)?;
        let parts = match self.closed_class(&place, &origin)?[..] {
            [] => None,
            [node] => self.open(place.clone(), node, &origin)?,
            ref class => self.eliminate(place.clone(), class)?,
        };
        match (parts, widest_cut(&place, &prover.parameters, &root.sides)?) {
            (Some(parts), _) => Ok(parts),
            (None, Some(cut)) => self.script.put(place, cut),
            (None, None) => reject("a point has no proof"),
        }
    }

    /// Nodes that a run cannot leave at the origin, though it can elsewhere.
    fn closed_class(&self, Place { chain, .. }: &Place, origin: &Origin) -> Checked<Vec<usize>> {
        let mut is_zero = Vec::new();
        for (id, _) in &chain.scaled()?.weights {
            is_zero.push(
                chain.table[*id]
                    .compose(|at| Poly::constant(&origin[at]), chain.room)?
                    .terms
                    .is_empty(),
            );
        }
        let rows = &chain.scaled()?.rows;
        let graph = Graph::collect(rows.iter().map(|row| {
            row.links.iter().filter(|link| !is_zero[link.weight]).map(|link| link.target as u32)
        }))?;
        let components = graph.components(0..rows.len())?;
        let is_closed = |members: &&[u32]| {
            let is_inside = |node: usize| members.contains(&(node as u32));
            let mut exits = members
                .iter()
                .flat_map(|&it| &rows[it as usize].links)
                .filter(|it| !is_inside(it.target));
            // From below, a reward that grows without bound needs no care.
            let earns = members.len() == 1 && !is_zero[rows[members[0] as usize].gain];
            exits.clone().next().is_some()
                && exits.all(|it| is_zero[it.weight])
                && (self.claim.is_upper || !earns)
        };
        let cycle = || components.iter().find(|members| self.is_thorough && members.len() > 1);
        let class = components.iter().find(is_closed).or_else(cycle);
        Ok(class.into_iter().flatten().map(|&node| node as usize).collect())
    }

    /// Leads the rows of a class past one of its nodes. `None` if that may not be left on this box.
    fn eliminate(&mut self, mut place: Place, class: &[usize]) -> Checked<Option<Vec<Place>>> {
        let chain = place.chain.clone();
        let entries = |node: usize| {
            class.iter().copied().filter(move |&it| it != node && leads(&chain.rows[it], node))
        };
        let is_chance = |&node: &usize| place.chain.rows[node].shape != Shape::Choice;
        let candidates = class
            .iter()
            .copied()
            .filter(|&node| is_chance(&node) && entries.clone()(node).all(|it| is_chance(&it)));
        let cost =
            |&node: &usize| entries.clone()(node).count() * place.chain.rows[node].links.len();
        let Some(node) = candidates.min_by_key(cost) else {
            return reject("a loop closes through a choice");
        };
        self.drop_loop(&mut place, node)?;
        let mut trial = place.chain.copy()?;
        let total = trial.total(&place.chain.rows[node])?;
        if !trial.table.shows(total, Fact::NonZero, &place.sides)? {
            return Ok(None);
        }
        Ok(Some(vec![self.pass(place, entries(node).map(|entry| [entry, node]).collect())?]))
    }

    /// Leads the first node of each pair past the second.
    fn pass(&mut self, mut place: Place, pairs: Vec<[usize; 2]>) -> Checked<Place> {
        let (mut changes, mut trial) = (Vec::new(), place.chain.copy()?);
        for pair in pairs {
            let passes = pair.map(|node| Pass { node, held: Vec::new() }).to_vec();
            let row = trial.unfold(&passes, &place.sides)?;
            let short = |id: Id| match &trial.table[id] {
                long if long.terms.len() > MAX_TERMS => reject("a weight is too long"),
                poly => Ok(poly.clone()),
            };
            changes.push(Change {
                passes,
                scale: None,
                row: self.script.name_row(&mut place, &row, short)?,
            });
        }
        self.script.step(&mut place, Step::Rewrite(Rewrite { added: Vec::new(), changes }))?;
        self.script.reorder(&mut place).map(|()| place)
    }

    fn drop_loop(&mut self, place: &mut Place, node: usize) -> Checked<()> {
        if !leads(&place.chain.rows[node], node) {
            return Ok(());
        }
        let one = self.script.name(place, Poly::constant(&Fraction::from_integer(1.into())))?;
        self.divide(place, node, one, |poly| Ok(poly.clone()))
    }

    /// Gives a node its row without the loop. `quotient` is a polynomial over the scale, in names.
    fn divide(
        &mut self,
        place: &mut Place,
        node: usize,
        scale: usize,
        quotient: impl Fn(&Poly) -> Checked<Poly>,
    ) -> Checked<()> {
        let (mut row, mut polys) = (place.chain.rows[node].clone(), FxHashMap::default());
        row.links.retain(|link| link.target != node);
        polys.extend(row.ids().map(|id| (id, place.chain.table[id].clone())));
        let row = self.script.name_row(place, &row, |id| quotient(&polys[&id]))?;
        let passes = vec![Pass { node, held: Vec::new() }];
        let changes = vec![Change { passes, scale: Some(scale), row }];
        self.script.step(place, Step::Rewrite(Rewrite { added: Vec::new(), changes }))
    }

    /// One move on a node whose exits all vanish at the origin. `None` if the box is too wide for it.
    fn open(
        &mut self,
        mut place: Place,
        node: usize,
        origin: &Origin,
    ) -> Checked<Option<Vec<Place>>> {
        let (chain, sides) = (place.chain.clone(), place.sides.clone());
        let (row, room) = (&chain.rows[node], chain.room);
        let exits = row.links.iter().filter(|link| link.target != node).map(|link| link.weight);
        let ids: Vec<Id> = exits.clone().chain((row.gain != ZERO).then_some(row.gain)).collect();
        let end = |parameter: usize| End {
            parameter,
            is_upper: compare(&origin[parameter], &sides[parameter].lo).is_gt(),
        };
        for (at, _) in ids.iter().flat_map(|&id| chain.table[id].powers()) {
            if sides[at].is_point() {
                return self.script.put(place, Item::Face(end(at))).map(Some);
            } else if compare(&origin[at], sides[at].end(end(at).is_upper)).is_ne() {
                return self.script.put(place, Item::Cut(at, origin[at].clone())).map(Some);
            }
        }
        // In the distances from the origin.
        let local = |poly: &Poly| {
            let from_origin = |at: usize| {
                let distance = if end(at).is_upper {
                    Poly::variable(at).negated()
                } else {
                    Poly::variable(at)
                };
                Poly::sum(&[&Poly::constant(&origin[at]), &distance], room).unwrap_or(distance)
            };
            poly.compose(from_origin, room)
        };
        let monomials = |ids: &mut dyn Iterator<Item = Id>| {
            let polys = ids.map(|id| local(&chain.table[id])).collect::<Checked<Vec<_>>>()?;
            Checked::Ok(Vec::from_iter(
                polys.into_iter().flat_map(|poly| poly.terms).map(|term| term.0),
            ))
        };
        // Where a gain is left, the node's reward has a pole, which its entries must make up for.
        let all = monomials(&mut ids.iter().copied())?;
        let has_pole = all.iter().any(|powers| powers.is_empty());
        let all = if has_pole { monomials(&mut exits.clone())? } else { all };
        let shared = common(&all);
        if shared.is_empty() || has_pole && !all.contains(&shared) {
            let Some(pair) = rivals(&all) else { return Ok(None) };
            return self.script.put(place, Item::Charts(pair.map(end))).map(Some);
        }
        let mut names = FxHashMap::default();
        for at in ids.iter().flat_map(|&id| chain.table[id].powers().map(|power| power.0)) {
            if let Entry::Vacant(entry) = names.entry(at) {
                let distance = place.distance(end(at))?;
                entry.insert(self.script.name(&mut place, distance)?);
            }
        }
        let is_apart =
            |at: usize| place.chain.table.knows(place.chain.names[names[&at]], Fact::NonZero);
        if let Some(&(at, _)) = shared.iter().find(|power| !is_apart(power.0 as usize)) {
            return self.script.put(place, Item::Face(end(at as usize))).map(Some);
        }
        let named = |poly: Poly| poly.compose(|at| Poly::variable(names[&at]), room);
        let quotient = |poly: &Poly| named(divided(local(poly)?, &shared));
        let scale = self
            .script
            .name(&mut place, named(Poly::new(vec![(shared.clone(), 1.into())], 1.into()))?)?;
        if !has_pole {
            self.divide(&mut place, node, scale, quotient)?;
            return Ok(Some(vec![place]));
        }
        let rest = quotient(&Poly::sum(&Vec::from_iter(exits.map(|id| &chain.table[id])), room)?)?;
        let rest = self.script.name(&mut place, rest)?;
        if !place.chain.copy()?.table.is_positive(place.chain.names[rest], &sides)? {
            return Ok(None);
        } else if chain.starts.contains(&node) {
            return reject("the reward has no bound");
        }
        self.script.name(&mut place, Poly::variable(scale).times(&Poly::variable(rest), room)?)?;
        self.drop_loop(&mut place, node)?;
        let entries =
            (0..chain.rows.len()).filter(|&it| it != node && leads(&chain.rows[it], node));
        Ok(Some(vec![self.pass(place, entries.map(|entry| [entry, node]).collect())?]))
    }
}

fn leads(row: &Row, to: usize) -> bool {
    row.links.iter().any(|link| link.target == to)
}

fn exponent(powers: &Powers, variable: u32) -> u32 {
    powers.iter().find(|power| power.0 == variable).map_or(0, |power| power.1)
}

/// The largest monomial that divides them all.
fn common(monomials: &[Powers]) -> Powers {
    let least = |&(at, _): &(u32, u32)| {
        (at, monomials.iter().map(|it| exponent(it, at)).min().unwrap_or(0))
    };
    monomials.iter().take(1).flatten().map(least).filter(|power| !power.1.is_zero()).collect()
}

fn divided(mut poly: Poly, by: &Powers) -> Poly {
    for (powers, _) in &mut poly.terms {
        powers.iter_mut().for_each(|power| power.1 -= exponent(by, power.0));
        powers.retain(|power| power.1 > 0);
    }
    Poly::new(poly.terms, poly.scale)
}

/// Take the lowest monomial, and the lowest that it does not divide. Each has more of one variable than the other.
fn rivals(monomials: &[Powers]) -> Option<[usize; 2]> {
    let degree = |powers: &&Powers| powers.iter().map(|power| power.1).sum::<u32>();
    let excess = |a: &Powers, b: &Powers| {
        let more = a.iter().map(|&(at, own)| (own.saturating_sub(exponent(b, at)), at as usize));
        more.max().filter(|most| most.0 > 0).map(|most| most.1)
    };
    let first = monomials.iter().min_by_key(degree)?;
    let second =
        monomials.iter().filter(|other| excess(first, other).is_some()).min_by_key(degree)?;
    Some([excess(first, second)?, excess(second, first)?])
}
