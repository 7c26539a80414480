//! From a transformed chain back to a model like any other.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::chain::{Chain, GONE};
use super::factors::{Factors, renamed};
use super::{Reduced, Steps};
use crate::error::Result;
use crate::graph::Rows;
use crate::model::{
    Choices, Constraints, Edge, Freedom, Kind, Model, Objective, OfStates, RewardStructure, StateId,
};
use crate::number::Rational;
use crate::poly::{Expansion, Factored, ParamId, PolyId, Polynomial, Term, Weight, WeightTable};
use crate::watch::{self, Gather};

/// `chain` as a model with the parameters, labels and constraints of `given`.
pub(super) fn export(
    chain: &Chain,
    given: &Model,
    objective: &Objective,
    constraints: Arc<Constraints>,
) -> Result<Reduced> {
    let mut weights = WeightTable::default();
    let ids = chain.map_weights(|id| {
        let weight = match &chain.algebra.factors {
            Some(factors) => factored(chain.algebra.get(id), factors)?,
            None => chain.algebra.get(id).copy()?.into(),
        };
        weights.intern_beside(with_quotients(weight, given)?, Some(&given.weights))
    })?;
    let number = &chain.number_states()?;
    let states = chain.states().filter(|node| number[node.index()] != GONE);
    let nodes = || states.clone().map(|node| chain.node(node));
    let representatives: Vec<_> = nodes().map(|node| node.representative).gather()?;
    let (rows, freedom) =
        Exporter::new(&ids, &weights, number, given)?.all_rows(chain, states.clone())?;
    let totals =
        states.clone().flat_map(|node| chain.folded(node)).map(|(_, reward)| ids[reward.index()]);
    let structure = structure(given, objective);
    let structure = structure
        .map(|it| rewards(totals, &weights).map(|totals| RewardStructure { totals, ..it }));
    let structure = structure.transpose()?;
    let mut starts = chain.starts().map(|start| number[start.index()]).gather()?;
    starts.sort_unstable();
    starts.dedup();
    let new = Objective {
        kind: if objective.kind == Kind::Time { Kind::Reach } else { objective.kind.clone() },
        roles: nodes().map(|node| node.role).gather()?,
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
        rows,
        freedom,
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
        inherited: Some(constraints),
    };
    Ok(Reduced {
        model,
        objective: new,
        state_map: chain
            .state_map
            .iter()
            .map(|node| number.get(node.index()).copied().filter(|&new| new != GONE))
            .gather()?,
        origins: nodes().map(|node| Some(node.origin)).gather()?,
        steps: Steps::default(),
        groups: Vec::new(),
    })
}

/// The reward structure of the result, without its totals. The time becomes one.
fn structure(given: &Model, objective: &Objective) -> Option<RewardStructure> {
    let Some(own) = objective.reward.map(|at| &given.rewards[at]) else {
        return (objective.kind == Kind::Time).then(RewardStructure::default);
    };
    // The choices of a state may have come to earn different sums.
    let is_whole = own.of_states == OfStates::All && !given.has_choices()
        || matches!(objective.kind, Kind::Instant(_));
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

/// Gives rows the weights and the states of the new model.
struct Exporter<'a> {
    ids: &'a [PolyId],
    constants: Vec<Option<&'a Rational>>,
    number: &'a [StateId],
    given: &'a Model,
}

impl<'a> Exporter<'a> {
    fn new(
        ids: &'a [PolyId],
        table: &'a WeightTable,
        number: &'a [StateId],
        given: &'a Model,
    ) -> Result<Self> {
        Ok(Self {
            ids,
            constants: ids.iter().map(|&id| table[id].as_constant()).gather()?,
            number,
            given,
        })
    }

    /// A merged choice may have had any action, so none keeps its name.
    fn all_rows(
        &self,
        chain: &Chain,
        states: impl Iterator<Item = StateId>,
    ) -> Result<(Rows<Edge>, Freedom)> {
        let (mut rows, mut lower, mut actions) =
            (Rows::default(), Rows::default(), Rows::default());
        for node in states {
            let (first, lower_ends) = (rows.len(), chain.lower_ends(node));
            for (row, _) in chain.folded(node) {
                let ends = lower_ends.unwrap_or(row);
                let (own, is_valid) =
                    ([Edge { target: node, weight: PolyId::ONE }], self.is_valid(ends, row));
                self.push(if is_valid { row } else { &own }, &mut rows)?;
                if let Freedom::Intervals(_) = self.given.freedom {
                    self.push(if is_valid { ends } else { &own }, &mut lower)?;
                }
            }
            if self.given.has_choices() {
                actions.push_row(std::iter::repeat_n(0, rows.len() - first))?;
            }
        }
        let freedom = match self.given.freedom {
            Freedom::None => Freedom::None,
            Freedom::Choices(_) => {
                Freedom::Choices(Choices { actions, names: vec![String::new()] })
            }
            Freedom::Intervals(_) => Freedom::Intervals(lower),
        };
        Ok((rows, freedom))
    }

    /// Parametric weights can add up to a negative constant, or to a constant row that does not sum to 1,
    /// which no model may have. Then no point is well-defined, as the inherited constraints tell, and a loop
    /// serves as well as any row.
    fn is_valid(&self, lower: &[Edge], upper: &[Edge]) -> bool {
        let value = |edge: &Edge| self.constants[edge.weight.index()];
        let sum = |row: &[Edge]| row.iter().map(value).sum::<Option<Rational>>();
        !lower.iter().chain(upper).filter_map(value).any(Rational::is_negative)
            && match sum(upper) {
                Some(most) if self.given.is_continuous => !most.is_zero(),
                Some(most) if lower == upper => most.is_one(),
                most => {
                    most.is_none_or(|it| it >= Rational::ONE)
                        && sum(lower).is_none_or(|it| it <= Rational::ONE)
                }
            }
    }

    fn push(&self, row: &[Edge], rows: &mut Rows<Edge>) -> Result<()> {
        let new = |edge: &Edge| Edge {
            target: self.number[edge.target.index()],
            weight: self.ids[edge.weight.index()],
        };
        rows.push_row(row.iter().map(new).filter(|edge| edge.weight != PolyId::ZERO))
    }
}

/// A negative constant becomes 0, for the same reason as in [`Exporter::is_valid`].
fn rewards(totals: impl Iterator<Item = PolyId>, table: &WeightTable) -> Result<Vec<PolyId>> {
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
