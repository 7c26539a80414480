//! Where and why a session has no answer. It is a diagnosis, on which no verdict rests.

use std::time::Duration;

use super::decide::Claim;
use super::frontier::OpenBox;
use super::question::{Question, Scope, Setup};
use super::{Budget, Cause, Label, Obstacle};
use crate::error::{Result, excerpt};
use crate::model::{Constraint, Demand};
use crate::number::Rational;
use crate::poly::Polynomial;

/// A bound that misses the claim by less, relative to its size, is tied with it.
const TIE: f64 = 1e-9;
/// A box is stalled after so many splits without progress, and two more for each parameter.
const STALLED: usize = 4;
/// The diagnosis comes after the run's budget is spent, and may take this long.
const PATIENCE: Duration = Duration::from_millis(50);
/// The most places that an explanation names.
const MAX_PLACES: usize = 3;

const NEARLY_CLOSED: &str = "a loop comes so near to closing that rounding hides its exits";
const ON_BORDER: &str = "the box lies on the border of the well-defined points";

/// The box that holds an answer up, and what is asked of it.
pub(super) struct Diagnosis<'a> {
    pub(super) question: &'a Question,
    /// `None` until the model is prepared.
    pub(super) setup: Option<&'a Setup>,
    pub(super) open: OpenBox,
    pub(super) claim: &'a Claim,
    /// Whether the session has no other question.
    pub(super) is_alone: bool,
}

impl Diagnosis<'_> {
    pub(super) fn obstacle(&self) -> Result<Obstacle> {
        let domain = self.setup.map_or(&self.question.domain, |setup| &setup.domain);
        let names = self.question.pmc.parameters();
        let mut region = domain.label(Label::Unknown, &self.open.sides).to_region(names)?;
        let discrete = names.iter().zip(domain.ranges.iter()).filter(|(_, range)| range.discrete);
        discrete.for_each(|(name, _)| region.set_discrete(name));
        let (cause, explanation) = match self.setup {
            Some(setup) => {
                let found = Budget { time: Some(PATIENCE), ..Budget::default() }
                    .apply(|| self.cause(setup));
                found.unwrap_or_else(|_| (Cause::Unfinished, "each box takes long".to_owned()))
            }
            None => (Cause::Unfinished, "the model is not yet prepared".to_owned()),
        };
        let explanation = match self.is_alone || !self.claim.is_threshold {
            true => explanation,
            false => format!("for `{}`, {explanation}", excerpt(&self.question.property.text)),
        };
        Ok(Obstacle { cause, region, explanation, advice: self.advice(cause).to_owned() })
    }

    fn cause(&self, setup: &Setup) -> Result<(Cause, String)> {
        let OpenBox { sides, bound, history, lineage, is_stuck, .. } = &self.open;
        let enough = self.claim.enough;
        let is_stalled = lineage.stalled as usize >= STALLED + 2 * setup.lifting.parameters().len();
        if enough.is_finite() && (bound - enough).abs() <= TIE * enough.abs().max(TIE) {
            return Ok((Cause::Tie, self.tie().to_owned()));
        }
        if !is_stalled && !is_stuck {
            return Ok((Cause::Unfinished, "splitting still tightens the bound".to_owned()));
        }
        if self.is_fenced() {
            return Ok((Cause::Tie, self.tie().to_owned()));
        }
        let tight = setup.feasibility.tight(sides)?;
        if let Some(divisor) = tight.iter().find(|it| it.demand == Demand::NonZero) {
            return Ok((
                Cause::Pole,
                format!("a denominator is 0 {}", self.place(&divisor.polynomial)),
            ));
        }
        let doubt = setup.feasibility.well_defined(sides, &setup.domain.ranges)?.constraint();
        let doubt = doubt.map(|at| &setup.feasibility.constraints.list[at]);
        let may_close = history.may_close && doubt.is_none_or(|it| it.demand != Demand::Zero);
        Ok(match doubt {
            _ if may_close && tight.is_empty() => (Cause::ClosingLoop, NEARLY_CLOSED.to_owned()),
            _ if may_close => (Cause::ClosingLoop, self.closing(&tight)),
            Some(Constraint { origin, .. }) => (Cause::Border, format!("{ON_BORDER}: {origin}")),
            None if *is_stuck => (Cause::Tie, self.tie().to_owned()),
            None => (Cause::Unfinished, "splitting tightens the bound only slowly".to_owned()),
        })
    }

    /// Whether it is in doubt which points of the box count for an optimum.
    fn is_fenced(&self) -> bool {
        !self.claim.is_threshold && self.open.lineage.is_shared()
    }

    fn tie(&self) -> &'static str {
        match self.claim.is_threshold {
            _ if self.is_fenced() => {
                "a bound that the optimum is subject to is met barely, if at all"
            }
            true if self.question.method.scope == Scope::EveryPoint => {
                "the value equals the threshold, or nearly"
            }
            true => "the threshold equals the optimum, or nearly",
            false => "the bounds are as close as rounding allows",
        }
    }

    fn advice(&self, cause: Cause) -> &'static str {
        match cause {
            Cause::Unfinished if self.setup.is_none() => "allow more time or memory",
            Cause::Unfinished => "allow more time, or ask about a smaller region",
            Cause::Tie if self.is_fenced() => "move that bound a little, or ask for less precision",
            Cause::Tie if self.claim.is_threshold => {
                "move the threshold a little; optimizing encloses the optimum"
            }
            Cause::Tie => "ask for less precision",
            Cause::ClosingLoop | Cause::Pole if !self.question.method.follows_loops => {
                "keep the region a little away from there, or do not ask for the plain method"
            }
            Cause::ClosingLoop | Cause::Pole => {
                "keep the region a little away from there, and ask about that place on its own"
            }
            Cause::Border => {
                "write the rows so that they are distributions on the whole region, as `p` and \
                 `1-p` are"
            }
        }
    }

    /// Which of the edges that vanish are the loop's exits is not known. The simplest are named.
    fn closing(&self, vanishing: &[&Constraint]) -> String {
        let mut places = vanishing.iter().map(|it| &it.polynomial).collect::<Vec<_>>();
        places.sort_by_key(|it| (it.degree(), it.terms().len()));
        let is_affine = places.first().is_some_and(|it| it.degree() == 1);
        places.retain(|it| !is_affine || it.degree() == 1);
        match &places.into_iter().take(MAX_PLACES).map(|it| self.place(it)).collect::<Vec<_>>()[..]
        {
            [only] => format!("a loop closes {only}"),
            all => {
                format!("a loop closes in the box, in which edges vanish {}", all.join(", and "))
            }
        }
    }

    fn place(&self, polynomial: &Polynomial) -> String {
        let names = self.question.pmc.parameters();
        let coefficient = |degree| {
            let term = polynomial.terms().iter().find(|term| term.degree() == degree);
            term.map_or(Rational::ZERO, |term| term.coefficient.clone())
        };
        match polynomial.parameters()[..] {
            [only] if polynomial.degree() == 1 => {
                format!("at {}={}", names[only.index()], -coefficient(0) / coefficient(1))
            }
            _ => format!("where {} is 0", excerpt(&polynomial.to_text(names))),
        }
    }
}
