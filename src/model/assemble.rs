//! The one way from raw rows to a [`Pmc`](crate::Pmc): every reader and the builder end here.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Edge, Freedom, Model, OfStates, RewardStructure, StateId, is_rounded};
use crate::error::{Error, Result};
use crate::graph::Rows;
use crate::number::Rational;
use crate::poly::{Expansion, PolyId, Weight, WeightTable};
use crate::watch::{self, Gather, Grow, List, copy_of, filled};

/// Names the source of a state in a message, such as `model.drn:17: state 3`.
pub(crate) type Place<'a> = &'a dyn Fn(StateId) -> String;

impl Model {
    /// Sorts rows and labels, adds up edges into one state, drops edges of constant weight 0,
    /// divides rounded rows by their sums, and refuses what no point can mend.
    pub(crate) fn assemble(self, place: Place) -> Result<Self> {
        self.assemble_or(place, &mut Err)
    }

    /// Like [`Self::assemble`], but goes on past a negative constant if `on_fault` lets it.
    pub(crate) fn assemble_or(
        mut self,
        place: Place,
        on_fault: &mut dyn FnMut(Error) -> Result<()>,
    ) -> Result<Self> {
        self.tidy_rows(place)?;
        self.check_constants(place)
            .and_then(|()| self.check_intervals(place))
            .or_else(|error| if error.is_stop() { Err(error) } else { on_fault(error) })?;
        let found =
            if self.is_continuous { self.fill_empty_rows()? } else { self.rounded_rows(place)? };
        if let Some(&(first, _)) = found.first() {
            let cause = "its probabilities sum to 1 only up to rounding, and were rescaled";
            self.warnings.push(format!(
                "{}: {cause} (rows like it: {})",
                place(self.state_of(first)),
                found.len()
            ));
            self.divide_rows(&found)?;
        }
        if !self.more_initial.is_empty() && !self.labels.contains_key("init") {
            self.labels.insert("init".to_owned(), self.initial_states().gather()?);
        }
        for states in self.labels.values_mut() {
            watch::tick(states.len())?;
            states.sort_unstable();
            states.dedup();
        }
        Ok(self)
    }

    /// Adds to the totals of a state, or of `steps`, which are among its rows. The rewards of steps come
    /// after those of states, and after the rows: with rates, they are earned at each firing.
    pub(crate) fn add_reward(
        &mut self,
        at: usize,
        (state, value): (StateId, PolyId),
        steps: Option<Range<usize>>,
    ) -> Result<()> {
        let mut earned = value;
        if steps.is_some() && self.is_continuous {
            let rate =
                self.weights.sum(&self.row(state).iter().map(|edge| edge.weight).gather()?)?;
            earned = self.weights.apply(Expansion::product, value, rate)?;
        }
        if steps.is_some() && self.rewards[at].of_states == OfStates::All {
            let own = self.states().map(|state| self.rewards[at].totals[self.choices(state).start]);
            self.rewards[at].of_states = OfStates::Own(own.gather()?);
        }
        let rows = steps.unwrap_or(self.choices(state));
        let RewardStructure { totals, summands, .. } = &mut self.rewards[at];
        for total in &mut totals[rows] {
            if *total != PolyId::ZERO || earned != value {
                summands.try_extend([(state, *total), (state, value)])?;
            }
            *total = self.weights.add(*total, earned)?;
        }
        Ok(())
    }

    /// A state without a rate is absorbing. No row of rates is rounded.
    fn fill_empty_rows(&mut self) -> Result<Vec<(usize, PolyId)>> {
        if self.rows.iter().any(<[Edge]>::is_empty) {
            self.rows = Rows::collect(self.states().map(|state| {
                let own = self
                    .row(state)
                    .is_empty()
                    .then_some(Edge { target: state, weight: PolyId::ONE });
                self.row(state).iter().copied().chain(own)
            }))?;
        }
        Ok(Vec::new())
    }

    pub(super) fn tidy_rows(&mut self, place: Place) -> Result<()> {
        if !self.rows.iter().all(is_tidy) {
            let rows = tidied(&self.rows, &mut self.weights);
            self.rows = rows.map_err(|(row, error)| error.at(place(self.state_of(row))))?;
        }
        if let Freedom::Intervals(lower) = &mut self.freedom {
            let rows = tidied(lower, &mut self.weights);
            *lower = rows.map_err(|(row, error)| error.at(place(StateId::at(row))))?;
        }
        Ok(())
    }

    fn constants(&self) -> Result<Vec<Option<Rational>>> {
        let ids = (0..self.weights.len()).map(PolyId::at);
        ids.map(|id| self.weights[id].as_constant().cloned()).gather()
    }

    pub(crate) fn check_constants(&self, place: Place) -> Result<()> {
        let is_negative =
            |value: &Option<Rational>| value.as_ref().is_some_and(|v| v.is_negative());
        let negative: Vec<bool> = self.constants()?.iter().map(is_negative).gather()?;
        if !negative.contains(&true) {
            return Ok(());
        }
        let refuse = |what: &str, (state, id): (StateId, PolyId)| {
            let value = self.weights[id].to_text(&[]);
            Err(Error::invalid(format!("the {what} {value} is negative")).at(place(state)))
        };
        let mut edges = self
            .states()
            .flat_map(|state| self.row(state).iter().map(move |edge| (state, edge.weight)));
        if let Some(found) = edges.find(|(_, id)| negative[id.index()]) {
            return refuse(self.weight_noun(), found);
        }
        let mut rewards = (0..self.rewards.len()).flat_map(|at| self.reward_entries(at));
        rewards.find(|(_, id)| negative[id.index()]).map_or(Ok(()), |found| refuse("reward", found))
    }

    /// Their positions, each with its sum. Fails on a constant row that is further from 1.
    fn rounded_rows(&mut self, place: Place) -> Result<Vec<(usize, PolyId)>> {
        // Each distinct list of weights is summed once.
        let (mut sums, mut weights) = (FxHashMap::<Vec<PolyId>, PolyId>::default(), Vec::new());
        // By its first weight, the last row that was fine. It spares most look-ups.
        let mut last_fine = filled(None::<&[Edge]>, self.weights.len())?;
        let (weight, mut rounded) = (|edge: &Edge| edge.weight, Vec::new());
        for (at, row) in self.rows.iter().enumerate() {
            watch::poll(at)?;
            if self.lower_ends(StateId::at(at)).is_some() {
                continue;
            }
            let last = &mut last_fine[row.first().map_or(0, |edge| edge.weight.index())];
            if last.is_some_and(|last| last.iter().map(weight).eq(row.iter().map(weight))) {
                continue;
            }
            weights.clear();
            weights.try_extend(row.iter().map(weight))?;
            let sum = match sums.get(&weights) {
                Some(&sum) => sum,
                None => {
                    let sum = rounded_sum(&weights, &mut self.weights);
                    let sum = sum.map_err(|error| error.at(place(self.state_of(at))))?;
                    sums.room_for(1)?;
                    *sums.entry(copy_of(&weights)?).or_insert(sum)
                }
            };
            match sum {
                PolyId::ONE => *last = Some(row),
                _ => rounded.try_push((at, sum))?,
            }
        }
        Ok(rounded)
    }
}

/// The sum of a row that is rounded, and 1 for any other. Factored weights come from
/// transformations, not from an export, and are not expanded.
fn rounded_sum(row: &[PolyId], table: &mut WeightTable) -> Result<PolyId> {
    let weights = || row.iter().map(|&id| &table[id]);
    if weights().any(|weight| matches!(weight, Weight::Factored(_))) {
        return Ok(PolyId::ONE);
    }
    let is_constant = weights().all(|weight| weight.as_constant().is_some());
    let sum = Weight::total(weights())?;
    match sum.as_constant() {
        Some(value) if value.is_one() => Ok(PolyId::ONE),
        _ if is_rounded(&sum, row.len())? => table.intern(sum),
        _ if row.is_empty() => {
            Err(Error::invalid("it has no transition; give an absorbing state a loop of 1"))
        }
        Some(value) if is_constant => {
            Err(Error::invalid(format!("its probabilities sum to {}, not 1", value.to_f64())))
        }
        _ => Ok(PolyId::ONE),
    }
}

/// An error comes with the position of its row.
fn tidied(
    given: &Rows<Edge>,
    table: &mut WeightTable,
) -> std::result::Result<Rows<Edge>, (usize, Error)> {
    let (mut rows, mut sorted, mut summands) = (Rows::default(), Vec::new(), Vec::new());
    let mut add = |row: &[Edge]| {
        sorted.clear();
        sorted.try_extend(row.iter().copied())?;
        sorted.sort_unstable();
        for parallel in sorted.chunk_by(|a, b| a.target == b.target) {
            summands.clear();
            summands.try_extend(parallel.iter().map(|edge| edge.weight))?;
            let weight = table.sum(&summands)?;
            if weight != PolyId::ZERO {
                rows.push(Edge { target: parallel[0].target, weight })?;
            }
        }
        rows.end_row()
    };
    given.iter().enumerate().try_for_each(|(at, row)| add(row).map_err(|error| (at, error)))?;
    Ok(rows)
}

pub(crate) fn is_tidy(row: &[Edge]) -> bool {
    row.is_sorted_by(|a, b| a.target < b.target)
        && row.iter().all(|edge| edge.weight != PolyId::ZERO)
}
