//! From a transformed chain back to a model like any other.

use std::collections::BTreeMap;

use super::chain::{Chain, GONE};
use super::factors::{Factors, renamed};
use super::{Reduced, Steps};
use crate::error::Result;
use crate::graph::Rows;
use crate::model::{Edge, Kind, Model, Objective, OfStates, RewardStructure, StateId};
use crate::number::Rational;
use crate::poly::{Expansion, Factored, ParamId, PolyId, Polynomial, Term, Weight, WeightTable};
use crate::watch::{self, Gather};

/// `chain` as a model with the parameters, labels and constraints of `given`.
pub(super) fn export(
    chain: &Chain,
    given: &Model,
    objective: &Objective,
    steps: Steps,
) -> Result<Reduced> {
    let mut weights = WeightTable::default();
    let ids = chain.map_weights(|id| {
        let weight = match &chain.algebra.factors {
            Some(factors) => factored(chain.algebra.get(id), factors)?,
            None => chain.algebra.get(id).copy()?.into(),
        };
        weights.intern_beside(with_quotients(weight, given)?, Some(&given.weights))
    })?;
    let representatives: Vec<_> = chain.nodes.iter().map(|node| node.representative).gather()?;
    let structure = structure(given, objective);
    let structure = structure
        .map(|it| rewards(chain, &ids, &weights).map(|totals| RewardStructure { totals, ..it }));
    let structure = structure.transpose()?;
    let mut starts = chain.starts().gather()?;
    starts.sort_unstable();
    starts.dedup();
    let new = Objective {
        kind: if objective.kind == Kind::Time { Kind::Reach } else { objective.kind.clone() },
        roles: chain.nodes.iter().map(|node| node.role).gather()?,
        marks: representatives
            .iter()
            .filter_map(|it| objective.marks.get(it.index()).copied())
            .gather()?,
        reward: structure.as_ref().map(|_| 0),
        starts: watch::copy_of(&starts)?,
        ..*objective
    };
    let model = Model {
        parameters: given.parameters.to_vec(),
        rows: rows(chain, &ids, &weights, given.is_continuous)?,
        weights,
        is_continuous: given.is_continuous,
        initial: starts.remove(0),
        more_initial: starts,
        labels: labels(given, &representatives)?,
        rewards: structure.into_iter().collect(),
        has_unordered_rewards: false,
        warnings: given.warnings.clone(),
        purposes: given.purposes.clone(),
        declared: given.declared.clone(),
        deadlocks: Vec::new(),

        focus: Default::default(),
        vocabulary: given.vocabulary.as_ref().map(|it| it.follow(&representatives)).transpose()?,
        inherited: Some(given.constraints(objective.reward)?),
    };
    Ok(Reduced {
        model,
        objective: new,
        state_map: chain.state_map.iter().map(|&new| (new != GONE).then_some(new)).gather()?,
        origins: chain.nodes.iter().map(|node| Some(node.origin)).gather()?,
        steps,
    })
}

/// The reward structure of the result, without its totals. The time becomes one.
fn structure(given: &Model, objective: &Objective) -> Option<RewardStructure> {
    let Some(own) = objective.reward.map(|at| &given.rewards[at]) else {
        return (objective.kind == Kind::Time).then(RewardStructure::default);
    };
    let is_whole = own.of_states == OfStates::All || matches!(objective.kind, Kind::Instant(_));
    let of_states = if is_whole { OfStates::All } else { OfStates::Lost };
    Some(RewardStructure { name: own.name.clone(), of_states, ..RewardStructure::default() })
}

/// Puts the quotients of `given` back in place of the parameters that stood in for them.
fn with_quotients(weight: Weight, given: &Model) -> Result<Weight> {
    let count = given.parameters.len();
    let mut powers = weight.polynomials().flat_map(Polynomial::terms).flat_map(Term::powers);
    if powers.all(|(base, _)| base.index() < count) {
        drop(powers);
        return Ok(weight);
    }
    let mut work = Expansion::default();
    let mut restored = |term: &Term| {
        let (own, stand_ins) =
            term.powers.split_at(term.powers.partition_point(|it| it.0.index() < count));
        let own = Polynomial::collect([Term::new(term.coefficient.clone(), own.iter().copied())]);
        stand_ins.iter().try_fold(Weight::from(own), |product, &(base, exponent)| {
            let quotient = &given.weights[PolyId::at(base.index() - count)];
            let power = work.raised(quotient, exponent.into())?;
            work.product(&product, &power)
        })
    };
    Weight::total(weight.expanded()?.terms().iter().map(&mut restored).try_gather()?.iter())
}

/// A sum of single factors is expanded. Any other weight stays a sum of products, and lists just the
/// factors that it uses, so that its size does not follow that of the model.
fn factored(outer: &Polynomial, factors: &Factors) -> Result<Weight> {
    let used = outer.parameters();
    let factors = used.iter().map(|&at| factors.get(at).copy()).try_gather()?.into();
    let outer = renamed(outer, |factor| ParamId::at(used.partition_point(|&other| other < factor)));
    let weight = Weight::Factored(Factored { outer, factors });
    Ok(if weight.multiplies_factors() { weight } else { weight.expanded()?.into_owned().into() })
}

/// Parametric weights can add up to a negative constant, or to a constant row that does not sum
/// to 1, which no model may have. Then no point is well-defined, as the inherited constraints
/// tell, and a loop serves as well as any row.
fn rows(chain: &Chain, ids: &[PolyId], table: &WeightTable, has_rates: bool) -> Result<Rows<Edge>> {
    let constants: Vec<_> = ids.iter().map(|&id| table[id].as_constant()).gather()?;
    let mut rows = Rows::default();
    for state in chain.states() {
        let row = chain.row(state);
        let values = || row.iter().map(|edge| constants[edge.weight.index()]);
        if values().flatten().any(Rational::is_negative)
            || values()
                .sum::<Option<Rational>>()
                .is_some_and(|sum| if has_rates { sum.is_zero() } else { !sum.is_one() })
        {
            rows.push_row([Edge { target: state, weight: PolyId::ONE }])?;
        } else {
            let edges = row.iter().map(|edge| Edge { weight: ids[edge.weight.index()], ..*edge });
            rows.push_row(edges.filter(|edge| edge.weight != PolyId::ZERO))?;
        }
    }
    Ok(rows)
}

/// A negative constant becomes 0, for the same reason as in [`rows`].
fn rewards(chain: &Chain, ids: &[PolyId], table: &WeightTable) -> Result<Vec<PolyId>> {
    let totals = chain.nodes.iter().map(|node| ids[node.reward.index()]);
    let is_negative = |id: PolyId| table[id].as_constant().is_some_and(Rational::is_negative);
    totals.map(|id| if is_negative(id) { PolyId::ZERO } else { id }).gather()
}

fn labels(given: &Model, representatives: &[StateId]) -> Result<BTreeMap<String, Vec<StateId>>> {
    let pairs =
        representatives.iter().enumerate().map(|(new, old)| (old.index(), StateId::at(new)));
    let heirs = Rows::group(given.state_count(), pairs)?;
    let carry = |(name, states): (&String, &Vec<StateId>)| {
        watch::claim(128 + name.len() + states.len())?;
        let mut states =
            states.iter().flat_map(|state| heirs.row(state.index())).copied().gather()?;
        states.sort_unstable();
        Ok((name.to_owned(), states))
    };
    given.labels.iter().map(carry).collect()
}
