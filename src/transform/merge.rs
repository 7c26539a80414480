//! Replaces each [group](Group) of a transformed model's parameters by one parameter.

use std::sync::Arc;

use crate::error::Result;
use crate::model::{Constraint, Constraints, Freedom, Model, Symbols, Vocabulary};
use crate::poly::{Divisor, Group, ParamId, Polynomial, Quotient, Weight, WeightTable};
use crate::watch::{self, Gather, List};

/// A parameter that stands for several of the given model.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MergedParameter {
    /// Its name in the new model.
    pub name: String,
    /// Its value, over the parameters of the given model. It is affine in each.
    pub polynomial: Polynomial,
    /// That polynomial as text, such as `p*q`.
    pub definition: String,
}

struct Substitution {
    groups: Vec<Group>,
    /// The parameters that stay, ascending. The first member of a group stands for all.
    kept: Vec<ParamId>,
}

/// The constraints that single out a member of a group are dropped.
pub(super) fn merge_parameters(model: &mut Model) -> Result<Vec<MergedParameter>> {
    let numerators = model.weights.iter().map(Weight::numerator).try_gather()?;
    let divisors = model.weights.iter().flat_map(Weight::divisors).map(|it| &it.polynomial);
    let all = numerators.iter().map(|it| &**it).chain(divisors).gather()?;
    let groups = Group::all_in(&all, model.parameters.len())?;
    if groups.is_empty() {
        return Ok(Vec::new());
    }
    let mut kept = (0..model.parameters.len()).map(|at| Some(ParamId::at(at))).gather()?;
    groups.iter().flat_map(|it| &it.members[1..]).for_each(|gone| kept[gone.index()] = None);
    let substitution = Substitution { kept: kept.into_iter().flatten().gather()?, groups };
    let merged = substitution.rename(model)?;
    let inherited = model.inherited.take();
    let mut constraints = substitution.reweigh(model)?;
    let inherited = substitution.constraints(inherited.iter().flat_map(|it| &it.list))?;
    constraints.list.try_extend(Constraints { list: inherited }.without(&constraints)?.list)?;
    model.inherited = Some(Arc::new(constraints));
    model.declared = substitution.constraints(model.declared.iter())?;
    Ok(merged)
}

/// The first member of each group comes to stand for its function, and the others stay unused. Only the
/// constraints of the new rows are left.
pub(crate) fn merge_in_place(model: &mut Model, groups: Vec<Group>) -> Result<()> {
    let kept = (0..model.parameters.len()).map(ParamId::at).gather()?;
    model.inherited = Some(Arc::new(Substitution { groups, kept }.reweigh(model)?));
    Ok(())
}

impl Substitution {
    fn rename(&self, model: &mut Model) -> Result<Vec<MergedParameter>> {
        watch::claim(256 * model.parameters.len())?;
        let (mut names, mut merged) = (model.parameters.clone(), Vec::new());
        let symbols = model.vocabulary.as_ref().map(|it| &it.symbols);
        for group in &self.groups {
            let members: Vec<_> =
                group.members.iter().map(|it| &*model.parameters[it.index()]).collect();
            let mut name = members.join("_");
            while names.contains(&name) || symbols.is_some_and(|it| it.scope.get(&name).is_some()) {
                name.push('_');
            }
            names[group.members[0].index()].clone_from(&name);
            let polynomial = group.function()?;
            let definition = polynomial.to_text(&model.parameters);
            merged.try_push(MergedParameter { name, polynomial, definition })?;
        }
        model.parameters =
            self.kept.iter().map(|it| std::mem::take(&mut names[it.index()])).gather()?;
        if let Some(old) = model.vocabulary.take() {
            let Symbols { scope, layout, properties } = &*old.symbols;
            let (scope, layout) = (scope.with_parameters(&model.parameters)?, layout.clone());
            let symbols = Arc::new(Symbols { scope, layout, properties: properties.clone() });
            model.vocabulary =
                Some(Arc::new(Vocabulary { symbols, states: watch::copy_of(&old.states)? }));
        }
        Ok(merged)
    }

    /// Returns the constraints of the new rows.
    fn reweigh(&self, model: &mut Model) -> Result<Constraints> {
        let mut table = WeightTable::default();
        let ids = model.weights.iter().map(|it| table.intern(self.weight(it)?)).try_gather()?;
        model.rows = super::chain::reweighted(&model.rows, &ids)?;
        if let Freedom::Intervals(lower) = &mut model.freedom {
            *lower = super::chain::reweighted(lower, &ids)?;
        }
        let totals = model.rewards.iter_mut().flat_map(|it| &mut it.totals);
        totals.for_each(|total| *total = ids[total.index()]);
        (model.weights, model.inherited) = (table, Some(Arc::default()));
        Constraints::collect(model, (!model.rewards.is_empty()).then_some(0), |_| true)
    }

    fn weight(&self, weight: &Weight) -> Result<Weight> {
        let beyond = || crate::Error::limit("a weight is too large to merge its parameters");
        let numerator = self.polynomial(&*weight.numerator()?)?.ok_or_else(beyond)?;
        let divisors = weight.divisors().iter().map(|it| {
            Ok(Divisor { polynomial: self.polynomial(&it.polynomial)?.ok_or_else(beyond)?, ..*it })
        });
        let divisors = Divisor::merged([&divisors.try_gather()?[..]], u32::saturating_add)?;
        Ok(match divisors.is_empty() {
            true => numerator.into(),
            false => Weight::Quotient(Box::new(Quotient { numerator, divisors })),
        })
    }

    fn constraints<'a>(
        &self,
        all: impl Iterator<Item = &'a Constraint>,
    ) -> Result<Vec<Constraint>> {
        let mut kept = Vec::new();
        for constraint in all {
            let whole = constraint.multiplied_out()?;
            let new = self.polynomial(&whole.polynomial)?;
            kept.try_extend(new.map(|polynomial| Constraint { polynomial, ..whole }))?;
        }
        Ok(kept)
    }

    /// `None` if it singles out a member of a group.
    fn polynomial(&self, given: &Polynomial) -> Result<Option<Polynomial>> {
        let (mut new, own) = (given.copy()?, given.parameters());
        watch::tick(self.groups.len())?;
        for group in self.groups.iter().filter(|it| it.members.iter().any(|it| own.contains(it))) {
            let Some(rewritten) = group.rewrite(&new)? else { return Ok(None) };
            new = rewritten;
        }
        let place = |old| ParamId::at(self.kept.partition_point(|&other| other < old));
        Ok(Some(super::factors::renamed(&new, place)))
    }
}
