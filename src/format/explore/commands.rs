//! Commands, compiled for packed states.

use super::Context;
use super::outcomes::Update;
use super::weights::{Quantity, Weights};
use crate::error::{Error, Result, excerpt};
use crate::expr::{Locate, Parsed};
use crate::format::program::{self, GroupId};

use crate::model::check_ends;
use crate::poly::PolyId;
use crate::watch::{self, Grow};

pub(super) struct Command {
    pub(super) group: GroupId,
    rate: Option<Quantity>,
    pub(super) branches: Vec<Branch>,
    pub(super) at: usize,
}

pub(super) struct Branch {
    probability: Quantity,
    upper: Option<Quantity>,
    pub(super) rewards: Vec<(usize, Quantity)>,
    pub(super) update: Update,
}

/// The end of its intervals that a row has.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Lower,
    Upper,
}

/// A branch of an enabled command, with its probability in the state.
#[derive(Clone, Copy)]
pub(super) struct Pick {
    pub(super) command: usize,
    pub(super) branch: usize,
    pub(super) weight: PolyId,
}

impl Command {
    pub(super) fn new(command: &program::Command, context: &mut Context) -> Parsed<Self> {
        let branches = command.branches.iter().map(|branch| Branch::new(branch, context));
        let branches = branches.collect::<Parsed<_>>()?;
        let rate = command.rate.map(|rate| context.quantity(rate)).transpose()?;
        Ok(Self { group: command.group, rate, branches, at: command.guard.at })
    }

    pub(super) fn quantities(&self) -> impl Iterator<Item = Quantity> {
        let of_branches = self.branches.iter().flat_map(|branch| {
            branch
                .rewards
                .iter()
                .map(|&(_, reward)| reward)
                .chain([branch.probability])
                .chain(branch.upper)
        });
        of_branches.chain(self.rate)
    }

    pub(super) fn has_intervals(&self) -> bool {
        self.branches.iter().any(|branch| branch.upper.is_some())
    }

    /// The sum of its probabilities in `state`, if they can be computed.
    pub(super) fn sum(&self, state: &[u64], context: &mut Context) -> Parsed<Option<PolyId>> {
        let sum = self.branches.iter().try_fold(PolyId::ZERO, |sum, branch| {
            let weight = context.weight(branch.probability, state)?;
            context.weights.add(sum, weight).located(self.at)
        });
        match sum {
            Err(fault) if fault.error.is_stop() => Err(fault),
            sum => Ok(sum.ok()),
        }
    }

    /// Appends the branches whose probability in `state` is not 0. This is command `position`.
    ///
    /// Rounded probabilities are divided by their sum. Rates have any sum, and intervals are checked with their row.
    pub(super) fn add_picks(
        &self,
        (position, end): (usize, End),
        state: &[u64],
        context: &mut Context,
        picks: &mut Vec<Pick>,
    ) -> Parsed<()> {
        let start = picks.len();
        picks.room_for(self.branches.len()).located(self.at)?;
        let rate = self.rate.map(|rate| context.weight(rate, state)).transpose()?;
        if rate == Some(PolyId::ZERO) {
            return Ok(());
        }
        for (at, branch) in self.branches.iter().enumerate() {
            let mut weight = context.weight(branch.probability, state)?;
            if let Some(upper) = branch.upper.filter(|_| end == End::Upper) {
                let lower = std::mem::replace(&mut weight, context.weight(upper, state)?);
                check_ends([lower, weight].map(|end| context.weights.as_constant(end)))
                    .located(self.at)?;
            }
            if weight != PolyId::ZERO {
                picks.push(Pick { command: position, branch: at, weight });
            }
        }
        let (picks, weights) = (&mut picks[start..], &mut context.weights);
        let has_rates = context.is_continuous && rate.is_none();
        refuse_negative(picks, weights, has_rates).located(self.at)?;
        if has_rates || self.has_intervals() {
            return Ok(());
        }
        let total = checked_total(picks, weights).located(self.at)?;
        if weights.is_rounded(total, picks.len()).located(self.at)? {
            context.first_rescaled.get_or_insert(self.at);
            for pick in &mut *picks {
                pick.weight = weights.rescale(pick.weight, total).located(self.at)?;
            }
        }
        rate.map_or(Ok(()), |rate| share_out(rate, picks, weights)).located(self.at)
    }
}

/// Turns probabilities into rates. With the sum 1, those are nowhere negative just where all factors are so,
/// or the rate is 0.
fn share_out(rate: PolyId, picks: &mut [Pick], weights: &mut Weights) -> Result<()> {
    let sum = total(picks, weights)?;
    if !weights.constant_where_defined(sum).is_some_and(|sum| sum.is_one()) {
        let cause = "the probabilities of an edge with a rate must sum to 1 at every point";
        return Err(Error::unsupported(cause));
    }
    for pick in &mut *picks {
        pick.weight = weights.multiply(pick.weight, rate)?;
    }
    refuse_negative(picks, weights, true)
}

fn refuse_negative(picks: &[Pick], weights: &Weights, is_continuous: bool) -> Result<()> {
    let mut values = picks.iter().filter_map(|pick| weights.as_constant(pick.weight));
    let Some(value) = values.find(|value| value.is_negative()) else { return Ok(()) };
    let (what, value) =
        (if is_continuous { "rate" } else { "probability" }, excerpt(&value.to_string()));
    Err(Error::invalid(format!("this command has the negative {what} {value}")))
}

pub(super) fn total(picks: &[Pick], weights: &mut Weights) -> Result<PolyId> {
    picks.iter().try_fold(PolyId::ZERO, |total, pick| weights.add(total, pick.weight))
}

/// Refuses probabilities that no point can make a distribution.
fn checked_total(picks: &[Pick], weights: &mut Weights) -> Result<PolyId> {
    let total = total(picks, weights)?;
    match weights.constant_where_defined(total) {
        Some(sum) if !sum.is_one() && !weights.is_rounded(total, picks.len())? => {
            let cause = format!("the probabilities of this command sum to {}, not 1", sum.to_f64());
            Err(Error::invalid(cause))
        }
        _ => Ok(total),
    }
}

impl Branch {
    fn new(branch: &program::Branch, context: &mut Context) -> Parsed<Self> {
        let bytes = 256 + 64 * (branch.assignments.len() + branch.rewards.len());
        watch::claim(bytes).located(branch.probability.at)?;
        let rewards = branch.rewards.iter().map(|&(at, value)| Ok((at, context.quantity(value)?)));
        Ok(Self {
            rewards: rewards.collect::<Parsed<_>>()?,
            probability: context.quantity(branch.probability)?,
            upper: branch.upper.map(|it| context.quantity(it)).transpose()?,
            update: Update::new(&branch.assignments, &mut context.machine)
                .located(branch.probability.at)?,
        })
    }
}
