//! The transformations as a host calls them.

use super::Pmc;
use crate::error::Result;
use crate::model::{Constraint, Demand, Property, StateId};
use crate::poly::Polynomial;
use crate::transform::{
    MergedParameter, Reduced, Rewritten, TransformOptions, TransformStatistics, Transformation,
    rewrite,
};
use crate::watch;

/// The result of [`transform`].
#[derive(Clone, Debug)]
pub struct Transformed {
    pmc: Pmc,
    state_map: Vec<Option<StateId>>,
    origins: Vec<Option<StateId>>,
    statistics: TransformStatistics,
    lost: Vec<Constraint>,
    merged: Vec<MergedParameter>,
}

/// Rewrites `pmc` into a model on which `property` has the same value at every well-defined point.
///
/// The result has the same parameters and labels, the property's reward structure alone, and the
/// well-defined points of `pmc`. Only [`Transformation::Merge`] changes parameters. The bound of the property plays no part. It has the
/// [warnings](Pmc::warnings) of `pmc` and those about the property, and a question about another
/// property gets a warning, also once the result is written to a file.
///
/// Two additions serve a result that is written to a file. If the property uses variables, the
/// target gets the label `paralift_target`. If a label that the property needs is left without a
/// state, a last state, which no edge enters, carries it.
///
/// ```
/// use paralift::{PmcBuilder, StateId, TransformOptions, Transformation, transform};
///
/// let mut builder = PmcBuilder::new();
/// builder.add_parameter("p")?;
/// for (from, to, text) in [(0, 1, "p"), (0, 3, "1-p"), (1, 2, "1-p"), (1, 3, "p"), (2, 2, "1"), (3, 3, "1")] {
///     let weight = builder.parse_polynomial(text)?;
///     builder.add_edge(StateId(from), StateId(to), weight)?;
/// }
/// builder.add_label("goal", &[StateId(2)])?;
///
/// let property = r#"P=? [F "goal"]"#.parse()?;
/// let options = TransformOptions::default();
/// let result = transform(&builder.build()?, &property, Transformation::BigStep, &options)?;
/// assert_eq!(result.pmc().state_count(), 3);
/// assert_eq!(result.state_map()[1], None);
/// # Ok::<(), paralift::Error>(())
/// ```
pub fn transform(
    pmc: &Pmc,
    property: &Property,
    transformation: Transformation,
    options: &TransformOptions,
) -> Result<Transformed> {
    let work = || rewrite(pmc.model(), property, transformation, options);
    let Rewritten { reduced, statistics, lost, merged } =
        watch::under(&options.cancel, options.timeout, work)?;
    let Reduced { model, state_map, origins, .. } = reduced;
    Ok(Transformed { pmc: Pmc::new(model), state_map, origins, statistics, lost, merged })
}

impl Transformed {
    /// The new model.
    pub fn pmc(&self) -> &Pmc {
        &self.pmc
    }

    /// For each state of the given model, the new state that has its value, or `None` if it was
    /// removed.
    pub fn state_map(&self) -> &[Option<StateId>] {
        &self.state_map
    }

    /// For each new state, the state of the given model that it comes from. It has that state's value
    /// if the [map](Self::state_map) leads back to it. Else big-step has split it off that state's
    /// row. Only a last state that carries labels has `None`.
    pub fn origins(&self) -> &[Option<StateId>] {
        &self.origins
    }

    /// The parameters that [`Transformation::Merge`] has put in place of others. The new model drops the
    /// constraints that single out one of those. They are among the [lost ones](Self::lost_constraints).
    pub fn merged_parameters(&self) -> &[MergedParameter] {
        &self.merged
    }

    /// Sizes, counts and time.
    pub fn statistics(&self) -> &TransformStatistics {
        &self.statistics
    }

    /// The constraints on well-defined points that the new model keeps, but that none of its own
    /// rows or rewards states. A file holds only those, so a model that is written and read back
    /// may have more well-defined points. A listed constraint may still follow from the others.
    pub fn lost_constraints(&self) -> Vec<String> {
        self.lost().map(str::to_owned).collect()
    }

    /// [`Self::lost_constraints`] as polynomials over the given model's parameters, in the same order.
    pub fn lost_polynomials(&self) -> impl ExactSizeIterator<Item = (&Polynomial, Demand)> {
        self.lost.iter().map(|constraint| (&constraint.polynomial, constraint.demand))
    }

    pub(crate) fn lost(&self) -> impl Iterator<Item = &str> {
        self.lost.iter().map(|constraint| &*constraint.origin)
    }
}
