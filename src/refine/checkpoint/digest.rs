//! What names a question: a hash of all that its answer depends on. It never changes for a model that loads the same.

use rustc_hash::FxHashMap;
use sha2::{Digest as _, Sha256};

use crate::error::{Error, Result};
use crate::format::bytes::{Stored, Writer};
use crate::model::{Bound, Edge, Extremum, Freedom, Kind, Model, Objective, Relation, Role};
use crate::poly::PolyId;
use crate::refine::goal::Aim;
use crate::refine::question::Question;
use crate::watch::Grow;

/// The bytes that are hashed at a time.
const PIECE: usize = 1 << 16;

/// Three hashes, so that an error can tell what differs.
#[derive(PartialEq)]
pub(in crate::refine) struct Digest(pub(super) [[u8; 16]; 3]);

impl Digest {
    pub(super) fn of(questions: &[Question], aim: Aim) -> Result<Self> {
        let (model, ranges) = (questions[0].pmc.model(), &questions[0].domain.ranges);
        let mut hasher = Hasher {
            model,
            hash: Sha256::new(),
            out: Writer(Vec::new()),
            seen: Default::default(),
        };
        hasher.model()?;
        let of_model = hasher.finish();
        match aim {
            Aim::Verdict => 0_u32.put(&mut hasher.out)?,
            Aim::Map => 1_u32.put(&mut hasher.out)?,
            Aim::Optimum { sense, precision } => {
                (2_u32, (sense.sign() > 0.0, precision)).put(&mut hasher.out)?;
            }
        }
        for (Question { query, .. }, part) in questions.iter().zip(0..) {
            hasher.objective(&query.objective)?;
            let is_ignored = part == 0 && matches!(aim, Aim::Optimum { .. });
            query.bound.iter().filter(|_| !is_ignored).try_for_each(|it| hasher.bound(it))?;
        }
        let of_property = hasher.finish();
        for range in ranges.iter() {
            range.lower.put(&mut hasher.out).and_then(|()| range.upper.put(&mut hasher.out))?;
            (range.discrete, range.logarithmic).put(&mut hasher.out)?;
        }
        Ok(Self([of_model, of_property, hasher.finish()]))
    }

    pub(super) fn require(&self, stored: &Self) -> Result<()> {
        let what = [
            "its model differs, or was loaded for another property",
            "its property differs, or its kind of question, or the direction or precision of its optimum",
            "its region differs",
        ];
        match (0..3).find(|&at| self.0[at] != stored.0[at]) {
            Some(at) => {
                Err(Error::invalid(format!("the checkpoint is of another question: {}", what[at])))
            }
            None => Ok(()),
        }
    }
}

struct Hasher<'a> {
    model: &'a Model,
    hash: Sha256,
    out: Writer,
    /// The weights so far, numbered in their order.
    seen: FxHashMap<PolyId, usize>,
}

impl Hasher<'_> {
    fn finish(&mut self) -> [u8; 16] {
        self.hash.update(std::mem::take(&mut self.out.0));
        let whole = self.hash.finalize_reset();
        std::array::from_fn(|at| whole[at])
    }

    /// Its number, and the first time also the weight itself.
    fn weight(&mut self, id: PolyId) -> Result<()> {
        if self.out.0.len() >= PIECE {
            self.hash.update(&self.out.0);
            self.out.0.clear();
        }
        self.seen.room_for(1)?;
        let count = self.seen.len();
        let number = *self.seen.entry(id).or_insert(count);
        number.put(&mut self.out)?;
        if number == count { self.model.weights[id].put(&mut self.out) } else { Ok(()) }
    }

    fn row(&mut self, edges: &[Edge]) -> Result<()> {
        edges.len().put(&mut self.out)?;
        edges
            .iter()
            .try_for_each(|it| it.target.put(&mut self.out).and_then(|()| self.weight(it.weight)))
    }

    fn model(&mut self) -> Result<()> {
        let model = self.model;
        model.parameters.put(&mut self.out)?;
        (model.is_continuous, model.state_count()).put(&mut self.out)?;
        for state in model.states() {
            model.choices(state).len().put(&mut self.out)?;
            model.choices(state).try_for_each(|choice| self.row(model.rows.row(choice)))?;
        }
        match &model.freedom {
            Freedom::Intervals(lower) => lower.iter().try_for_each(|row| self.row(row)),
            _ => Ok(()),
        }
    }

    fn objective(&mut self, objective: &Objective) -> Result<()> {
        let (model, out) = (self.model, &mut self.out);
        let (tag, times) = match objective.kind.clone() {
            Kind::Reach => (0_u32, (None, None)),
            Kind::Time => (1, (None, None)),
            Kind::Total => (2, (None, None)),
            Kind::LongRun => (3, (None, None)),
            Kind::Window { from, length } => (4, (from, length)),
            Kind::Cumulative(time) => (5, (None, Some(time))),
            Kind::Instant(time) => (6, (None, Some(time))),
            Kind::Next => (7, (None, None)),
            Kind::Conditional => (8, (None, None)),
        };
        (tag, times).put(out)?;
        (objective.is_complement, objective.takes_largest).put(out)?;
        out.choice(&objective.extremum, &[None, Some(Extremum::Min), Some(Extremum::Max)])?;
        out.list(&objective.starts)?;
        for state in model.states() {
            out.choice(&objective.role(state), &[Role::Open, Role::Target, Role::Blocked])?;
            u32::from(objective.marks_of(state)).put(out)?;
        }
        objective.reward.is_some().put(out)?;
        if let Some(reward) = objective.reward {
            for state in model.states() {
                model
                    .choices(state)
                    .try_for_each(|it| self.weight(objective.reward_of(model, (state, it))))?;
            }
            model.reward_entries(reward).count().put(&mut self.out)?;
            model.reward_entries(reward).try_for_each(|(_, id)| self.weight(id))?;
        }
        let kept = model.lost_constraints(objective.reward);
        kept.clone().count().put(&mut self.out)?;
        for constraint in kept {
            constraint.demand.put(&mut self.out)?;
            constraint.polynomial.put(&mut self.out)?;
            constraint.divisors.put(&mut self.out)?;
        }
        Ok(())
    }

    fn bound(&mut self, Bound { relation, threshold }: &Bound) -> Result<()> {
        use Relation::{AtLeast, AtMost, Greater, Less};
        self.out.choice(relation, &[Less, AtMost, AtLeast, Greater])?;
        threshold.put(&mut self.out)
    }
}
