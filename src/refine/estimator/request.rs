//! What a host asks of an estimator, and what it is told.

use crate::estimate::Sense;
use crate::poly::ParamId;
use crate::refine::{Bounds, Label};

/// The side from which a value is bounded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Side {
    /// From below. The upper bound is then 1, or infinite for a reward.
    Lower,
    /// From above. The lower bound is then 0.
    Upper,
    /// From both, at twice the cost.
    #[default]
    Both,
}

impl Side {
    pub(super) fn senses(self) -> &'static [Sense] {
        match self {
            Self::Lower => &[Sense::Lower],
            Self::Upper => &[Sense::Upper],
            Self::Both => &[Sense::Lower, Sense::Upper],
        }
    }
}

/// What to find out about each box. Start from the default, and set fields.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct EstimateOptions {
    /// The default is [`Side::Both`].
    pub side: Side,
    /// Whether to choose the parameter to cut. Off by default.
    pub cuts: bool,
    /// Whether to bound every state. That solves the model as given, without transformations and
    /// one box at a time. Off by default.
    pub states: bool,
}

/// What is known of one box.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BoxEstimate {
    /// On the value at every well-defined point. `None` if there is proved to be no such point.
    pub bounds: Option<Bounds>,
    /// What is proved of those points, with the property's bound if it has one.
    pub label: Label,
    /// Whether every point is proved to be well-defined. Then any point of a box that is
    /// [`Label::Violated`] is a witness.
    pub is_well_defined: bool,
    /// On request, the parameter that is most to blame, for a box that is [`Label::Unknown`]. `None`
    /// if no cut would help. A loop should also cut the widest side now and then, as blame can miss.
    pub cut: Option<ParamId>,
    /// On request, the bounds of each state, unless `bounds` is `None`.
    pub states: Vec<Bounds>,
}
