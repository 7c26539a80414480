//! A proof from the text of a program that no state can add a constraint to those that are known.
//!
//! A row is a mean of products of commands, so it is a distribution where each command is one. A
//! reward is a sum of items times probabilities, so it is not negative where no item is. A command
//! without parameters rules out no point: it is a distribution, or a fault of the model.

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::expr::{Placed, Ranges, Value};
use crate::format::program::{Command, Program};
use crate::model::{Constraints, Demand, is_rounded};
use crate::number::Rational;
use crate::poly::{Expansion, Polynomial, Weight};
use crate::watch::Grow;

pub(super) fn adds_no_constraint(
    program: &Program,
    reward: Option<usize>,
    known: &Constraints,
) -> Result<bool> {
    let mut prover = Prover::new(program, known)?;
    let rules = &program.rules;
    for command in &rules.commands {
        if !prover.is_distribution(command)? {
            return Ok(false);
        }
    }
    let branches = rules.commands.iter().flat_map(|command| &command.branches);
    let on_steps = branches.flat_map(|branch| &branch.rewards).chain(&rules.step_rewards).copied();
    let items = rules.reward_items.iter().map(|item| (item.structure, item.value));
    for (_, value) in items.chain(on_steps).filter(|&(structure, _)| Some(structure) == reward) {
        if !prover.is_non_negative(value)? {
            return Ok(false);
        }
    }
    Ok(true)
}

struct Prover<'a> {
    program: &'a Program,
    ranges: Ranges<'a>,
    /// For each `s`, the least `c` with the known constraint `s + c >= 0`.
    least: FxHashMap<Polynomial, Rational>,
}

impl<'a> Prover<'a> {
    fn new(program: &'a Program, known: &Constraints) -> Result<Self> {
        let mut least = FxHashMap::<Polynomial, Rational>::default();
        let inequalities = known.list.iter().filter(|it| it.demand == Demand::NonNegative);
        for constraint in inequalities.filter(|it| it.divisors.is_empty()) {
            let (constant, shape) = constraint.polynomial.split_scaled()?;
            least.room_for(1)?;
            let entry = least.entry(shape).or_insert(constant.clone());
            *entry = constant.min(entry.clone());
        }
        Ok(Self { program, ranges: Ranges::new(&program.terms)?, least })
    }

    fn is_distribution(&mut self, command: &Command) -> Result<bool> {
        let (terms, probabilities) = (&self.program.terms, || {
            command
                .branches
                .iter()
                .flat_map(|it| [it.probability].into_iter().chain(it.upper))
                .chain(command.rate)
        });
        if probabilities().all(|it| terms.parameter(it.term).is_none()) {
            return Ok(true);
        }
        if command.branches.iter().any(|it| it.upper.is_some()) {
            return Ok(false);
        } else if self.program.rules.is_continuous {
            return probabilities()
                .try_fold(true, |is_proved, it| Ok(is_proved && self.is_non_negative(it)?));
        }
        let mut sum = Weight::from(Rational::ZERO);
        for probability in probabilities() {
            match terms.as_constant(probability.term).map(Value::weight) {
                Some(Ok(weight)) if weight.divisors().is_empty() => {
                    sum = Expansion::default().sum(&sum, &weight)?
                }
                _ => return Ok(false),
            }
        }
        let mut is_proved = match sum.as_constant() {
            Some(value) => value.is_one() || is_rounded(&sum, command.branches.len())?,
            None => false,
        };
        for probability in probabilities() {
            is_proved = is_proved && self.is_non_negative(probability)?;
        }
        Ok(is_proved)
    }

    fn is_non_negative(&mut self, Placed { term, .. }: Placed) -> Result<bool> {
        let Program { terms, symbols, .. } = self.program;
        if terms.parameter(term).is_some() {
            // Any other form may divide by a parameter.
            let Some(polynomial) = terms.as_constant(term).and_then(Value::as_polynomial) else {
                return Ok(false);
            };
            let (constant, shape) = polynomial.split_scaled()?;
            return Ok(self.least.get(&shape).is_some_and(|least| *least <= constant));
        }
        let variables = &symbols.layout.variables;
        self.ranges.enclose(&terms.parts(term)?, |at| [variables[at].lower, variables[at].upper]);
        Ok(self.ranges.of(term).lo >= 0.0)
    }
}
