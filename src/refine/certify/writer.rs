//! The parts of a certificate, in the order of the file.

use std::io::Write;

use num_traits::{Signed, ToPrimitive};
use rustc_hash::FxHashMap;

use super::prover::{Effort, Proof, Prover};
use super::rounding::rational;
use crate::certificate::{
    Checked, Cover, DEAD, Encoder, Fault, Fraction, Frame, GOAL, Monomials, NO_BLOCK, Quotient,
    Side, Statement, check_witness, fraction,
};
use crate::error::Result;
use crate::model::{Demand, Role};
use crate::number::{Endpoint, Rational};
use crate::refine::frontier::Tree;
use crate::transform::bisimulation_blocks;
use crate::watch::{self, Gather, Grow};

/// The most cuts that the writer adds within one leaf of the run, and above one box.
const MAX_ADDED_CUTS: usize = 20_000;
const MAX_ADDED_DEPTH: u32 = 200;

/// A box that waits for its turn.
#[derive(Clone, Copy)]
struct Part {
    /// The node of the run's tree that it lies in.
    node: usize,
    depth: u32,
    /// The cuts above it that are the writer's own.
    added: u32,
}

pub(super) struct Writer<'a, W: Write> {
    statement: Statement<'a>,
    quotient: Quotient,
    encoder: Encoder<W>,
}

impl<'a, W: Write> Writer<'a, W> {
    pub(super) fn new(statement: Statement<'a>, file: W) -> Checked<Self> {
        let blocks = blocks(statement)?;
        let quotient = Quotient::new(statement.model, statement.objective, &blocks)?;
        let encoder = Encoder::new(file, statement.domain.len(), &blocks)?;
        Ok(Self { statement, quotient, encoder })
    }

    /// Returns the number of leaves.
    pub(super) fn violated(mut self, witness: &[Rational]) -> Checked<u64> {
        let opposite = self.statement.bound.negated();
        let point: Vec<Fraction> = witness.iter().map(fraction).collect();
        let sides: Vec<_> = point.iter().map(|x| Side { lo: x.clone(), hi: x.clone() }).collect();
        let mut monomials = Monomials::new();
        let mut frame = Frame::new(&self.quotient, &sides, &mut monomials)?;
        let mut prover = Prover::new(&self.quotient, &opposite)?;
        let Some(Proof::Bounded(leaf)) = prover.prove(&mut frame, Effort::POINT)? else {
            return Err(Fault::Rejected("the value at the witness is too hard to bound".into()));
        };
        check_witness(self.statement, &self.quotient, &point, &leaf)?;
        self.encoder.violated(&point, &leaf)?;
        self.encoder.finish().map(|_| 1)
    }

    /// Returns the number of leaves.
    pub(super) fn holds(mut self, tree: &Tree) -> Checked<u64> {
        self.encoder.holds()?;
        let mut prover = Prover::new(&self.quotient, self.statement.bound)?;
        let (mut cover, mut monomials) = (Cover::new(self.statement.domain), Monomials::new());
        let mut waiting = vec![Part { node: 0, depth: 0, added: 0 }];
        let (mut leaves, mut added_cuts) = (0, 0);
        while let Some(mut part) = waiting.pop() {
            watch::check()?;
            let (parameter, at) = match self.recorded_cut(tree, &mut part.node, cover.sides()) {
                Some((parameter, at, lower)) => {
                    let half = |node| Part { node, depth: part.depth + 1, added: 0 };
                    waiting.extend([half(lower + 1), half(lower)]);
                    added_cuts = 0;
                    (parameter, at)
                }
                None => {
                    let sides = cover.sides();
                    let mut frame = Frame::new(&self.quotient, sides, &mut monomials)?;
                    let is_point = prover.axes().iter().all(|&at| width(&sides[at]) == 0.0);
                    let effort =
                        if is_point { Effort::POINT } else { Effort::at(part.depth, part.added) };
                    if let Some(proof) = prover.prove(&mut frame, effort)? {
                        match proof {
                            Proof::Empty => self.encoder.empty()?,
                            Proof::Bounded(leaf) => self.encoder.bounded(&leaf)?,
                        }
                        leaves += 1;
                        cover.advance();
                        continue;
                    }
                    added_cuts = if part.added == 0 { 1 } else { added_cuts + 1 };
                    let may_cut = part.added < MAX_ADDED_DEPTH && added_cuts <= MAX_ADDED_CUTS;
                    let cut = self.own_cut(&mut frame, sides, prover.axes())?.filter(|_| may_cut);
                    waiting.extend([Part { added: part.added + 1, ..part }; 2]);
                    cut.ok_or_else(|| self.dead_end(sides))?
                }
            };
            self.encoder.cut(parameter, &at)?;
            cover.cut(parameter, at)?;
        }
        self.encoder.finish().map(|_| leaves)
    }

    /// The run's cut of `sides`, with the node of its lower part. The run's boxes stick out of the
    /// region by a rounding, so `node` first moves past the cuts that leave `sides` whole.
    fn recorded_cut(
        &self,
        tree: &Tree,
        node: &mut usize,
        sides: &[Side],
    ) -> Option<(usize, Fraction, usize)> {
        loop {
            let fork = tree.forks[*node]?;
            let (parameter, at) = (fork.cut.parameter.index(), Fraction::from_float(fork.cut.at)?);
            if at >= sides[parameter].hi {
                *node = fork.lower;
            } else if at < sides[parameter].lo {
                *node = fork.lower + 1;
            } else {
                return Some((parameter, at, fork.lower));
            }
        }
    }

    /// Cuts the widest side that the value, or a constraint in doubt, depends on.
    fn own_cut(
        &self,
        frame: &mut Frame,
        sides: &[Side],
        axes: &[usize],
    ) -> Checked<Option<(usize, Fraction)>> {
        let mut candidates = axes.to_vec();
        for (weight, demand) in &self.quotient.constraints {
            let range = frame.enclose(weight)?;
            if range.lo.is_negative() || (*demand == Demand::Zero && range.hi.is_positive()) {
                candidates.extend(weight.parameters());
            }
        }
        let share = |at: usize| {
            let range = &self.statement.domain[at];
            width(&sides[at]) / (&range.upper - &range.lower).to_f64()
        };
        let open = candidates.into_iter().filter(|&at| width(&sides[at]) > 0.0);
        let Some(widest) = open.max_by(|&a, &b| share(a).total_cmp(&share(b))) else {
            return Ok(None);
        };
        let Side { lo, hi } = &sides[widest];
        Ok(Some((widest, fraction(&Rational::between(&rational(lo)?, &rational(hi)?)))))
    }

    fn dead_end(&self, sides: &[Side]) -> Fault {
        let names = self.statement.model.parameters.iter();
        let value = |side: &Side| side.lo.to_f64().unwrap_or(f64::NAN);
        let place: Vec<_> = names
            .zip(sides)
            .take(8)
            .map(|(name, side)| format!("{name}={}", value(side)))
            .collect();
        Fault::Rejected(format!(
            "no exact bound was found near {}; try a threshold with more room",
            place.join(", ")
        ))
    }
}

fn width(side: &Side) -> f64 {
    let Side { lo, hi } = side;
    let gap = hi.numer() * lo.denom() - lo.numer() * hi.denom();
    Fraction::new_raw(gap, hi.denom() * lo.denom()).to_f64().unwrap_or(0.0)
}

/// The block of each state, numbered as the format wants it.
fn blocks(statement: Statement) -> Result<Vec<usize>> {
    let Statement { model, objective, .. } = statement;
    let classes = bisimulation_blocks(model, objective)?;
    let targets = (0..model.state_count()).filter(|&at| objective.roles[at] == Role::Target);
    let predecessors = model.graph(|state| objective.role(state) == Role::Open)?.reversed()?;
    let reaches_target = predecessors.reach(targets, |_| true)?;
    let mut numbers = FxHashMap::default();
    numbers.room_for(
        classes
            .iter()
            .filter(|&&class| class != u32::MAX)
            .max()
            .map_or(0, |&last| last as usize + 1),
    )?;
    let block = |(state, class): (usize, u32)| match objective.roles[state] {
        Role::Target => GOAL,
        _ if !reaches_target[state] => DEAD,
        _ if class == u32::MAX => NO_BLOCK,
        _ => {
            let next = numbers.len() + 2;
            *numbers.entry(class).or_insert(next)
        }
    };
    classes.into_iter().enumerate().map(block).gather()
}
