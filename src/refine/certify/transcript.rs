//! From the journal of the transformations to the steps of a certificate.

use rustc_hash::FxHashMap;

use super::prover::polynomial;
use super::script::Script;
use crate::certificate::chain::{
    Change, Constraint, DEAD, GOAL, Image, Link, Merge, NamedRow, Pass, Rewrite, Step,
};
use crate::certificate::{Checked, Item, Met, Place, Poly};
use crate::model::{Demand, Role, StateId};
use crate::poly::{Group, ParamId, PolyId};
use crate::transform::journal::{Entry, Fate, NewRow, Rewritten, Volume};
use crate::watch::{Gather, Grow, IndexSet, List};

/// Takes `place` from the model's chain to the transformed one.
pub(super) fn transcribe(
    script: &mut Script,
    place: &mut Place,
    volumes: &[Volume],
) -> Checked<()> {
    let nodes = (0..place.chain.rows.len()).gather()?;
    let mut this = Transcript {
        script,
        place,
        nodes,
        waiting: None,
        weights: Default::default(),
        factors: Default::default(),
    };
    for volume in volumes {
        (this.weights, this.factors) = Default::default();
        for entry in &volume.entries {
            match entry {
                Entry::States(fates, roles) => this.lump(fates, roles)?,
                Entry::Rows(added, changes) => this.rewrite(volume, added, changes)?,
            }
        }
    }
    this.flush()?;
    name_planes(script, place)
}

struct Transcript<'a> {
    script: &'a mut Script,
    place: &'a mut Place,
    /// For each state of the journal, its node.
    nodes: Vec<usize>,
    /// A block map that the next one may still join.
    waiting: Option<Vec<Image>>,
    /// The names within the current volume.
    weights: FxHashMap<PolyId, usize>,
    factors: FxHashMap<ParamId, usize>,
}

impl Transcript<'_> {
    fn flush(&mut self) -> Checked<()> {
        self.waiting
            .take()
            .map_or(Ok(()), |images| self.script.step(self.place, Step::Lump(images)))
    }

    fn lump(&mut self, fates: &[Fate], roles: &[Role]) -> Checked<()> {
        // A relay is told by its row in the chain as it is by then.
        if fates.contains(&Fate::Skipped) {
            self.flush()?;
        }
        let mut next = 2..;
        let block = |role: &Role| match role {
            Role::Target => GOAL,
            Role::Blocked => DEAD,
            Role::Open => next.next().unwrap_or_default(),
        };
        let (blocks, mut images) = (roles.iter().map(block).gather()?, Vec::new());
        images.grow_to(
            if self.waiting.is_some() { 2 } else { self.place.chain.rows.len() },
            Image::None,
        )?;
        for (&node, fate) in self.nodes.iter().zip(fates) {
            images.grow_to(node + 1, Image::None)?;
            images[node] = match *fate {
                Fate::Dropped => Image::None,
                Fate::Skipped => Image::Relay,
                Fate::Became(state) => Image::Block(blocks[state.index()]),
            };
        }
        let joined =
            |image: Image| if let Image::Block(block) = image { images[block] } else { image };
        let earlier = self.waiting.take().map(|earlier| earlier.into_iter().map(joined).gather());
        (self.waiting, self.nodes) = (Some(earlier.unwrap_or(Ok(images))?), blocks);
        Ok(())
    }

    fn rewrite(&mut self, volume: &Volume, added: &[NewRow], changes: &[Rewritten]) -> Checked<()> {
        self.flush()?;
        let (first, mut rewrite) = (self.place.chain.rows.len(), Rewrite::default());
        self.nodes.try_extend(first..first + added.len())?;
        for row in added {
            rewrite.added.try_push(self.row(volume, row)?)?;
        }
        for Rewritten { passed, leaving, row } in changes {
            let pass = |(state, ends): &(StateId, Vec<StateId>)| {
                let mut held = Vec::from_iter(ends.iter().map(|end| self.nodes[end.index()]));
                held.sort_unstable();
                Pass { node: self.nodes[state.index()], held }
            };
            let passes = passed.iter().map(pass).gather()?;
            let scale = leaving.map(|id| self.weight(volume, id)).transpose()?;
            rewrite.changes.try_push(Change { passes, scale, row: self.row(volume, row)? })?;
        }
        self.script.step(self.place, Step::Rewrite(rewrite))
    }

    fn row(&mut self, volume: &Volume, row: &NewRow) -> Checked<NamedRow> {
        let mut links = Vec::new();
        for edge in &row.edges {
            links.try_push(Link {
                target: self.nodes[edge.target.index()],
                weight: self.weight(volume, edge.weight)?,
            })?;
        }
        Ok(NamedRow { gain: self.weight(volume, row.reward)?, links })
    }

    /// A weight keeps its factors, as those show that it is not negative.
    fn weight(&mut self, volume: &Volume, id: PolyId) -> Checked<usize> {
        if let Some(&name) = self.weights.get(&id) {
            return Ok(name);
        }
        let room = self.place.chain.room;
        for variable in volume.weight(id).parameters() {
            if let Some(factor) =
                volume.factor(variable).filter(|_| !self.factors.contains_key(&variable))
            {
                self.factors.room_for(1)?;
                self.factors
                    .insert(variable, self.script.name(self.place, Poly::of(factor, room)?)?);
            }
        }
        let name =
            |at: usize| Poly::variable(self.factors.get(&ParamId::at(at)).copied().unwrap_or(at));
        let name = self
            .script
            .name(self.place, Poly::of(volume.weight(id), room)?.compose(name, room)?)?;
        self.weights.room_for(1)?;
        self.weights.insert(id, name);
        Ok(name)
    }
}

/// Lets the leaves use the affine constraints that cut through the region.
fn name_planes(script: &mut Script, place: &mut Place) -> Checked<()> {
    for constraint @ Constraint { id, demand, .. } in place.chain.constraints.clone() {
        let plane = place.chain.table[id].clone();
        if plane.degree() == 1
            && demand != Demand::NonZero
            && place.meets(constraint)? == Met::InDoubt
        {
            for plane in
                (demand == Demand::Zero).then(|| plane.negated()).into_iter().chain([plane])
            {
                script.name(place, plane)?;
            }
        }
    }
    Ok(())
}

/// The place in which the first member of each group stands for its function. `None` unless that loses nothing.
pub(super) fn merge(
    script: &mut Script,
    mut place: Place,
    groups: &[Group],
) -> Checked<Option<Place>> {
    let mut members = groups.iter().flat_map(|group| &group.members);
    for &constraint in &place.chain.constraints {
        if place.meets(constraint)? != Met::Everywhere {
            return Ok(None);
        }
    }
    if groups.is_empty() || members.any(|member| place.sides[member.index()].is_discrete) {
        return Ok(None);
    }
    for group in groups {
        let (chain, parameter, mut weights) =
            (place.chain.clone(), group.members[0].index(), Vec::new());
        let ids: IndexSet<_> = chain.scaled()?.weights.iter().map(|weight| weight.0).collect();
        for id in ids.into_iter().filter(|&id| chain.table[id].degree_in(parameter) > 0) {
            let Some(new) = group.rewrite(&polynomial(&chain.table[id])?)? else { return Ok(None) };
            weights.try_push(script.name(&mut place, Poly::of(&new, chain.room)?)?)?;
        }
        let function = script.name(&mut place, Poly::of(&group.function()?, chain.room)?)?;
        place = script.put(place, Item::Merge(Merge { parameter, function, weights }))?.remove(0);
    }
    Ok(Some(place))
}
