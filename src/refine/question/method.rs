//! The options, resolved once into what each step of the refinement may do.

use super::options::{Options, Splitting};
use crate::estimate::Tightness;
use crate::transform::{BigStep, Plan};

/// The points that an answer is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    /// Those with the worst value, as in verifying and optimizing.
    WorstPoints,
    EveryPoint,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Method {
    pub(crate) scope: Scope,
    pub(crate) plan: Plan,
    pub(crate) tightness: Tightness,
    pub(crate) second_order: bool,
    /// Whether a box on which a loop may close gets the bound that is made for that.
    pub(crate) follows_loops: bool,
    /// Whether a box may be replaced by the faces that have its worst value.
    pub(crate) shrinks_boxes: bool,
    /// Whether the parts of an undecided box that lie beyond a plane count as decided.
    pub(crate) keeps_planes: bool,
    pub(crate) splitting: Splitting,
    pub(crate) vectorize: bool,
    pub(crate) threads: usize,
    pub(crate) is_strict: bool,
}

impl Method {
    /// Big-step tightens the bounds on a box. At a point it only makes the weights costly.
    pub(crate) fn for_points(options: &Options) -> Self {
        let big_step = if options.big_step == BigStep::On { BigStep::On } else { BigStep::Off };
        Self::new(&Options { big_step, ..options.clone() }, Scope::EveryPoint)
    }

    pub(crate) fn new(options: &Options, scope: Scope) -> Self {
        let &Options { threads, big_step, plain, splitting, vectorize, strict, planes, .. } =
            options;
        let takes_big_steps = !plain || big_step == BigStep::On;
        let big_step = if takes_big_steps { big_step } else { BigStep::Off };
        let shrinks_boxes = scope == Scope::WorstPoints && !plain;
        Self {
            scope,
            plan: Plan {
                bisimulation: !plain,
                eliminate_constants: !plain,
                seeks_groups: shrinks_boxes,
                big_step,
            },
            tightness: if plain { Tightness::Best } else { Tightness::Balanced },
            second_order: !plain,
            follows_loops: !plain,
            shrinks_boxes,
            keeps_planes: planes && scope == Scope::EveryPoint,
            splitting,
            vectorize,
            threads,
            is_strict: strict,
        }
    }
}

impl Options {
    /// The transformations for a question about every point.
    pub(crate) fn plan(&self) -> Plan {
        Method::new(self, Scope::EveryPoint).plan
    }
}

impl Default for Method {
    fn default() -> Self {
        Self::new(&Options::default(), Scope::EveryPoint)
    }
}
