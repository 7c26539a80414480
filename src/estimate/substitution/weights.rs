//! The weights of a chain, prepared for being enclosed on many boxes.

use std::sync::{Arc, OnceLock};

use super::program::{Compiler, Program};
use crate::error::Result;
use crate::estimate::chain::WeightId;
use crate::estimate::lanes::allowance;
use crate::number::{Endpoint, Interval, Rational, greater, lesser};
use crate::poly::{Encloser, ParamId, Weight};
use crate::watch::Gather;

/// A weight that lies between 0 and a ceiling at every well-defined point. Only where steps count is it a
/// quotient.
#[derive(Debug)]
pub(crate) struct ClampedWeight {
    pub(crate) polynomial: Arc<Weight>,
    /// 1 for a probability, and infinite for a gain or a rate.
    pub(crate) ceiling: f64,
    /// For an edge of an interval chain, the weights of its ends. It has no polynomial of its own, and no
    /// other edge has this weight.
    pub(crate) ends: Option<[WeightId; 2]>,
    rounded: OnceLock<Box<Encloser<f64>>>,
    exact: OnceLock<Box<Encloser<Rational>>>,
}

impl ClampedWeight {
    pub(crate) fn new(polynomial: Arc<Weight>, ceiling: f64) -> Self {
        Self { polynomial, ceiling, ends: None, rounded: OnceLock::new(), exact: OnceLock::new() }
    }

    /// Encloses the values at the well-defined points of `sides`.
    pub(crate) fn range(&self, sides: &[Interval], bisections: usize) -> Result<Interval> {
        if let Weight::Quotient(_) = *self.polynomial {
            let [above, below] = self.parts(|part| part.range(sides, bisections))?;
            return Ok(self.clamped(above.div(&below)));
        }
        let encloser = cached(&self.rounded, || Encloser::new(&self.polynomial))?;
        Ok(self.clamped(encloser.range(sides, bisections)?))
    }

    /// [`Self::range`] without rounding. `None` if the numbers would grow too long, unless it `insists`.
    pub(crate) fn exact_range(
        &self,
        sides: &[Interval<Rational>],
        bisections: usize,
        insists: bool,
    ) -> Result<Option<Interval<Rational>>> {
        if let Weight::Quotient(_) = *self.polynomial {
            let parts = insists.then(|| self.parts(|part| part.range(sides, 0))).transpose()?;
            let parts = parts.filter(|[above, below]| {
                above.is_point() && below.is_point() && !below.lo.is_zero()
            });
            return Ok(
                parts.map(|[above, below]| self.clamped(Interval::point(above.lo / below.lo)))
            );
        }
        let encloser = cached(&self.exact, || Encloser::new(&self.polynomial))?;
        let range =
            (insists || encloser.is_affordable(sides)).then(|| encloser.range(sides, bisections));
        Ok(range.transpose()?.map(|range| self.clamped(range)))
    }

    /// The ranges of the numerator and the denominator.
    fn parts<T: Endpoint>(
        &self,
        range: impl Fn(Encloser<T>) -> Result<Interval<T>>,
    ) -> Result<[Interval<T>; 2]> {
        let [above, below] = [self.polynomial.numerator()?.copy()?, self.polynomial.denominator()?];
        Ok([range(Encloser::new(&above.into())?)?, range(Encloser::new(&below.into())?)?])
    }

    fn clamped<T: Endpoint>(&self, range: Interval<T>) -> Interval<T> {
        let hi = if self.ceiling > 1.0 { range.hi } else { lesser(range.hi, T::ONE) };
        Interval { lo: greater(range.lo, T::ZERO), hi }
    }
}

/// What `place` holds, which is made at the first success. Most places stay empty, and so small.
pub(crate) fn cached<T>(place: &OnceLock<Box<T>>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    place
        .get()
        .map_or_else(|| make().map(|made| place.get_or_init(|| made.into())), Ok)
        .map(Box::as_ref)
}

#[derive(Debug)]
pub(crate) struct Weights {
    /// The parameters that occur, by axis.
    pub(crate) parameters: Vec<ParamId>,
    pub(crate) program: Program,
    /// By weight, as are the next two.
    pub(crate) list: Vec<ClampedWeight>,
    pub(crate) steps: Vec<usize>,
    pub(crate) is_constant: Vec<bool>,
    /// The weights that depend on a parameter.
    pub(crate) varying: Vec<WeightId>,
    /// The weights that have ends.
    pub(crate) intervals: Vec<WeightId>,
    /// Bounds the relative rounding error of a node's residual.
    pub(crate) residual_rounding: f64,
}

impl Weights {
    pub(crate) fn new(list: Vec<ClampedWeight>, longest_row: usize) -> Result<Self> {
        let mut parameters = list.iter().flat_map(|one| one.polynomial.parameters()).gather()?;
        parameters.sort_unstable();
        parameters.dedup();
        let mut compiler = Compiler::new(&parameters)?;
        let steps = list.iter().map(|one| compiler.weight(&one.polynomial)).try_gather()?;
        let program = compiler.program;
        let mut is_constant = steps.iter().map(|&s| program.axes.row(s).is_empty()).gather()?;
        let varying = (0..list.len()).filter(|&at| !is_constant[at]).map(WeightId::at).gather()?;
        let intervals =
            (0..list.len()).filter(|&at| list[at].ends.is_some()).map(WeightId::at).gather()?;
        intervals
            .iter()
            .chain(&[WeightId::FREE, WeightId::CHOICE])
            .for_each(|free| is_constant[free.index()] = false);
        // With `r` edges and `a` axes, a term of a residual is a weight's coefficient times a
        // difference (2 roundings). It is added up with two more for each edge and the gain
        // (2r + 2), then over all coefficients (a^2 + a + 3), and then with the constant and the
        // remainder (2). The remainder's own sum takes r + 2a + 4. Together that is below this. Local derivatives take
        // fewer. Only a collapse makes a row longer, and such a row gets neither.
        let residual_rounding = allowance(4 * longest_row + (parameters.len() + 2).pow(2) + 16);
        Ok(Self {
            parameters,
            program,
            list,
            steps,
            is_constant,
            varying,
            intervals,
            residual_rounding,
        })
    }

    #[inline(always)]
    pub(crate) fn is_affine(&self, weight: WeightId) -> bool {
        self.program.is_affine(self.steps[weight.index()])
    }
}
