//! Chains in which a simpler question has the same answer.

use super::objective::{GIVEN, MARKED};
use super::{Edge, Freedom, Kind, Model, Objective, RewardStructure, Role, StateId};
use crate::error::Result;
use crate::graph::Rows;
use crate::number::Rational;
use crate::poly::{PolyId, WeightTable};
use crate::watch::{self, Gather, List};

impl Model {
    /// For a conditional probability: the questions whether a path meets both marks, in a chain that
    /// remembers which it has met, and whether it meets the condition, in this one.
    pub(crate) fn remembering(&self, objective: &Objective) -> Result<(Self, [Objective; 2])> {
        let (count, both, start) = (self.state_count(), MARKED | GIVEN, objective.starts[0]);
        let place = |state: StateId, met: u8| match met | objective.marks_of(state) {
            met if met == both => StateId::at(3 * count),
            met => StateId::at(usize::from(met) * count + state.index()),
        };
        let rows = (0..both).flat_map(|met| self.states().map(move |state| (state, met)));
        let rows = rows.map(|(state, met)| {
            self.row(state)
                .iter()
                .map(move |edge| Edge { target: place(edge.target, met), ..*edge })
        });
        let (product, roles) = self.with_rows(rows, &[Role::Target])?;
        let role =
            |state| if objective.marks_of(state) & GIVEN != 0 { Role::Target } else { Role::Open };
        let condition = Objective::reaching(self.states().map(role).gather()?, start);
        Ok((product, [Objective::reaching(roles, place(start, 0)), condition]))
    }

    /// For `X` with rates: the chain in which every jump ends the path. A state whose rates are all 0
    /// stays where it is, so a marked start asks for the complement of a jump to an unmarked state. Where
    /// the starts differ in that, the share of marked states in the long run serves.
    pub(crate) fn first_jumps(
        &self,
        objective: &Objective,
        asked: &[StateId],
    ) -> Result<(Self, Objective)> {
        let is_marked = |state| objective.marks_of(state) != 0;
        let may_stay = |&state: &StateId| {
            self.row(state).iter().all(|edge| self.weights[edge.weight].as_constant().is_none())
        };
        let mut kinds = asked.iter().filter(|it| may_stay(it)).map(|&state| is_marked(state));
        let is_complement = kinds.next().unwrap_or(false);
        let is_mixed = kinds.any(|other| other != is_complement);
        let is_complement = is_complement && !is_mixed;
        let end = |state| {
            StateId::at(self.state_count() + usize::from(is_marked(state) == is_complement))
        };
        let rows = self.states().map(|state| {
            self.row(state).iter().map(|edge| Edge { target: end(edge.target), ..*edge })
        });
        let (model, roles) = self.with_rows(rows, &[Role::Target, Role::Blocked])?;
        let Objective { starts, takes_largest, mut marks, .. } = objective.copy()?;
        if is_mixed {
            marks.try_extend([MARKED, 0])?;
            let open = Objective::reaching(watch::filled(Role::Open, roles.len())?, self.initial);
            return Ok((
                model,
                Objective { kind: Kind::LongRun, marks, starts, takes_largest, ..open },
            ));
        }
        Ok((
            model,
            Objective {
                is_complement,
                starts,
                takes_largest,
                ..Objective::reaching(roles, self.initial)
            },
        ))
    }

    /// The chain at a well-defined point, with the one reward that counts. What is ill-defined there is of
    /// no account, and becomes 0.
    pub(crate) fn at_point(
        &self,
        objective: &Objective,
        point: &[Rational],
    ) -> Result<(Self, Objective)> {
        let (mut weights, mut known) =
            (WeightTable::default(), watch::filled(None, self.weights.len())?);
        let mut constant = |id: PolyId| match known[id.index()] {
            Some(constant) => Ok(constant),
            None => {
                let value = self.weights[id].evaluate(point)?.unwrap_or_default();
                weights
                    .intern(value.max(Rational::ZERO))
                    .inspect(|&new| known[id.index()] = Some(new))
            }
        };
        let (mut rows, mut totals) = (Rows::default(), Vec::new());
        for (state, choice) in self.all_choices() {
            let start = rows.items().len();
            push_values(self.rows.row(choice), &mut constant, &mut rows)?;
            if rows.items().len() == start {
                rows.push(Edge { target: state, weight: PolyId::ONE })?;
            }
            rows.end_row()?;
            totals.try_push(constant(objective.reward_of(self, (state, choice)))?)?;
        }
        let mut freedom = watch::claim(self.freedom.bytes()).map(|()| self.freedom.clone())?;
        if let Freedom::Intervals(lower) = &mut freedom {
            for row in std::mem::take(lower).iter() {
                push_values(row, &mut constant, lower).and_then(|()| lower.end_row())?;
            }
        }
        let rewards = vec![RewardStructure { totals, ..RewardStructure::default() }];
        let (is_continuous, inherited) = (self.is_continuous, Some(Default::default()));
        Ok((
            Self { weights, rows, freedom, rewards, is_continuous, inherited, ..Self::default() },
            Objective { reward: objective.reward.map(|_| 0), ..objective.copy()? },
        ))
    }

    /// A model with the weights and the well-defined points of this one. Its open states have `rows`, and
    /// the `ends` come after them.
    fn with_rows(
        &self,
        rows: impl Iterator<Item = impl Iterator<Item = Edge>>,
        ends: &[Role],
    ) -> Result<(Self, Vec<Role>)> {
        watch::claim(self.weights.bytes_of_clone())?;
        let mut model = Self {
            parameters: self.parameters.clone(),
            weights: self.weights.clone(),
            rows: Rows::collect(rows)?,
            is_continuous: self.is_continuous,
            inherited: Some(self.constraints(None)?),
            ..Self::default()
        };
        let mut roles = watch::filled(Role::Open, model.state_count())?;
        for &role in ends {
            model
                .rows
                .push_row([Edge { target: StateId::at(roles.len()), weight: PolyId::ONE }])?;
            roles.try_push(role)?;
        }
        model.tidy_rows(&|state| format!("state {state}")).map(|()| (model, roles))
    }
}

/// Adds the edges whose values are not 0 to the open row.
fn push_values(
    row: &[Edge],
    value: &mut impl FnMut(PolyId) -> Result<PolyId>,
    rows: &mut Rows<Edge>,
) -> Result<()> {
    row.iter().try_for_each(|edge| match value(edge.weight)? {
        PolyId::ZERO => Ok(()),
        weight => rows.push(Edge { weight, ..*edge }),
    })
}
