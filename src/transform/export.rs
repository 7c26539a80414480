//! From a transformed chain back to a model like any other.

use std::collections::BTreeMap;

use super::chain::{Chain, GONE};
use super::factors::{Factors, renamed};
use super::{Reduced, Steps};
use crate::error::Result;
use crate::graph::Rows;
use crate::model::{Edge, Model, Objective, RewardStructure, StateId};
use crate::number::Rational;
use crate::poly::{Expansion, Factored, ParamId, PolyId, Polynomial, Term, Weight, WeightTable};
use crate::watch::{self, Gather};

/// `chain` as a model with the parameters, labels and constraints of `given`.
pub(super) fn export(
    chain: &Chain,
    given: &Model,
    reward: Option<usize>,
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
    let totals = reward.map(|_| rewards(chain, &ids, &weights)).transpose()?;
    let structure = reward.zip(totals).map(|(at, totals)| RewardStructure {
        name: given.rewards[at].name.clone(),
        totals,
        summands: Vec::new(),
    });
    let model = Model {
        parameters: given.parameters.to_vec(),
        rows: rows(chain, &ids, &weights)?,
        weights,
        initial: chain.initial,
        labels: labels(given, &representatives)?,
        rewards: structure.into_iter().collect(),
        has_unordered_rewards: false,
        warnings: given.warnings.clone(),
        purposes: given.purposes.clone(),
        declared: given.declared.clone(),
        deadlocks: Vec::new(),

        focus: Default::default(),
        vocabulary: given.vocabulary.as_ref().map(|it| it.follow(&representatives)).transpose()?,
        inherited: Some(given.constraints(reward)?),
    };
    let roles = chain.nodes.iter().map(|node| node.role).gather()?;
    Ok(Reduced {
        model,
        objective: Objective { roles, reward: reward.map(|_| 0) },
        state_map: chain.state_map.iter().map(|&new| (new != GONE).then_some(new)).gather()?,
        origins: chain.nodes.iter().map(|node| Some(node.origin)).gather()?,
        steps,
    })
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
fn rows(chain: &Chain, ids: &[PolyId], table: &WeightTable) -> Result<Rows<Edge>> {
    let constants: Vec<_> = ids.iter().map(|&id| table[id].as_constant()).gather()?;
    let mut rows = Rows::default();
    for state in chain.states() {
        let row = chain.row(state);
        let values = || row.iter().map(|edge| constants[edge.weight.index()]);
        if values().flatten().any(Rational::is_negative)
            || (values().all(|value| value.is_some())
                && !values().flatten().sum::<Rational>().is_one())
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
