//! The questions for which a model was loaded. It lacks what they do not need, so it refuses others.

use super::{Constraints, Model, Property};
use crate::error::{Error, Result, excerpt};
use crate::watch::{Gather, List};

/// Without questions, the model is whole and answers all.
#[derive(Clone, Debug, Default)]
pub(crate) struct Focus {
    pub(crate) questions: Vec<Asked>,
    /// Whether states that decide the questions loop, in place of their rows.
    pub(crate) is_cut: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Asked {
    /// The property with `=?` for its bound.
    pub(crate) query: String,
    /// A position among the reward structures that were kept.
    pub(crate) reward: Option<usize>,
    /// What the rows that were explored and then cut off add to the constraints.
    pub(crate) beyond: Constraints,
}

impl Focus {
    /// Also returns the positions of the reward structures that must be kept, in ascending order. The
    /// model needs its names only, and no state.
    pub(crate) fn new(properties: &[Property], model: &Model) -> Result<(Self, Vec<usize>)> {
        let rewards = properties.iter().map(|it| Ok(it.resolve(model)?.objective.reward));
        let rewards: Vec<Option<usize>> = rewards.try_gather()?;
        let mut kept: Vec<usize> = rewards.iter().flatten().copied().gather()?;
        kept.sort_unstable();
        kept.dedup();
        let mut questions = Vec::new();
        for (property, reward) in properties.iter().zip(rewards) {
            let reward = reward.map(|old| kept.partition_point(|&other| other < old));
            let (query, beyond) = (property.without_bound(), Constraints::default());
            questions.try_push(Asked { query, reward, beyond })?;
        }
        Ok((Self { questions, is_cut: false }, kept))
    }

    /// `None` if the model answers all questions.
    pub(super) fn find(&self, property: &Property) -> Result<Option<&Asked>> {
        let Some(first) = self.questions.first() else { return Ok(None) };
        let query = property.without_bound();
        self.questions.iter().find(|asked| asked.query == query).map(Some).ok_or_else(|| {
            let more = if self.questions.len() > 1 { " and others" } else { "" };
            Error::invalid(format!(
                "the model was loaded for `{}`{more}, and may lack what this property needs; load \
                 it for this one too, or for none",
                excerpt(&first.query)
            ))
        })
    }

    /// Refuses `what`, which needs rows that may have been cut off.
    pub(crate) fn check_whole(&self, what: &str) -> Result<()> {
        match self.questions.first().filter(|_| self.is_cut) {
            Some(first) => Err(Error::invalid(format!(
                "{what} needs the whole model, and this one ends where `{}` is decided",
                excerpt(&first.query)
            ))),
            None => Ok(()),
        }
    }
}

/// The items at these positions, which ascend.
pub(crate) fn keep_positions<T>(items: &mut Vec<T>, kept: &[usize]) {
    let mut positions = 0..;
    items.retain(|_| positions.next().is_some_and(|at| kept.binary_search(&at).is_ok()));
}
