//! The region as the refinement sees it, and the geometry of its boxes.

use std::sync::Arc;

use crate::estimate::{Half, Planes, exact_sides};
use crate::model::Range;
use crate::number::{Endpoint, Interval, Rational};
use crate::poly::{Group, ParamId};
use crate::refine::{HalfSpace, Label, LabelledBox};

/// A side narrower than this share of its range is not cut again.
const FINEST: f64 = 1e-60;
/// A side narrower than this share of its ends is measured exactly.
const NARROW: f64 = 1e-9;
/// The lower part ends at `at`. The upper part starts there, or at the next integer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cut {
    pub(crate) parameter: ParamId,
    pub(crate) at: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Domain {
    /// By parameter.
    pub(crate) ranges: Arc<[Range]>,
    /// The first box: the ranges, rounded outward. Every box speaks of its points within them.
    pub(crate) root: Vec<Interval>,
}

impl Domain {
    pub(crate) fn new(ranges: Arc<[Range]>) -> Self {
        let root = ranges.iter().map(|it| Interval::spanning(&it.lower, &it.upper)).collect();
        Self { ranges, root }
    }

    /// The part of a box that lies in the region.
    pub(crate) fn exact(&self, sides: &[Interval]) -> Vec<Interval<Rational>> {
        exact_sides(sides, &self.ranges)
    }

    pub(crate) fn label(&self, label: Label, sides: &[Interval]) -> LabelledBox {
        let ranges = self.exact(sides).into_iter().map(|side| (side.lo, side.hi)).collect();
        LabelledBox::new(label, ranges)
    }

    pub(crate) fn undecided(
        &self,
        sides: &[Interval],
        planes: Option<&Arc<Planes>>,
    ) -> LabelledBox {
        let exact = |value: &f64| Rational::from_f64(*value).unwrap_or_default();
        let [holds_where, violated_where] = [0, 1].map(|at| {
            let Half { slopes, at_most } = planes?[at].as_ref()?;
            Some(Box::new(HalfSpace {
                slopes: slopes.iter().map(exact).collect(),
                at_most: exact(at_most),
            }))
        });
        LabelledBox { holds_where, violated_where, ..self.label(Label::Unknown, sides) }
    }

    /// A point of the domain with short coordinates, near the middle of `sides`.
    pub(crate) fn middle(&self, sides: &[Interval]) -> Vec<Rational> {
        let sides = self.exact(sides).into_iter().zip(self.ranges.iter());
        let coordinates = sides.map(|(side, range)| {
            let middle = Rational::between(&side.lo, &side.hi);
            if range.discrete { middle.floor() } else { middle }
        });
        coordinates.collect()
    }

    /// A point of the domain with short coordinates near `guess`: each within `reach` times its
    /// distance from the nearer end of its range, as values change fastest there.
    pub(crate) fn snap(&self, guess: &[f64], reach: f64) -> Vec<Rational> {
        let coordinates =
            guess.iter().zip(&self.root).zip(self.ranges.iter()).map(|((&x, root), range)| {
                let x = if range.discrete { x.round() } else { x };
                let room = if range.discrete { 0.0 } else { (x - root.lo).min(root.hi - x) };
                let reach = reach * room.max(0.0);
                let end = |x: f64| {
                    let exact = Rational::from_f64(x).unwrap_or_else(|| range.lower.clone());
                    exact.clamp(range.lower.clone(), range.upper.clone())
                };
                Rational::simplest_in(&end(x - reach), &end(x + reach))
            });
        coordinates.collect()
    }

    /// The cut near the middle of a side, if it can be cut. It is a short binary fraction, as an
    /// optimum or a jump often lies on one.
    pub(crate) fn cut(&self, sides: &[Interval], parameter: ParamId) -> Option<Cut> {
        let Interval { lo, hi } = sides[parameter.index()];
        if self.ranges[parameter.index()].discrete {
            return (lo < hi).then(|| Cut { parameter, at: (0.5 * (lo + hi)).floor() });
        }
        let at = if self.ranges[parameter.index()].logarithmic && hi > 2.0 * lo {
            let middle = lo.sqrt() * hi.sqrt();
            f64::between(&(0.75 * middle), &(1.25 * middle))
        } else {
            f64::between(&lo, &hi)
        };
        (lo < at && at < hi && self.extent(sides, parameter) > FINEST)
            .then_some(Cut { parameter, at })
    }

    /// The two sides that `cut` makes, each with its share of the whole.
    pub(crate) fn halves(&self, sides: &[Interval], cut: Cut) -> [(Interval, f64); 2] {
        let Interval { lo, hi } = sides[cut.parameter.index()];
        let step = if self.ranges[cut.parameter.index()].discrete { 1.0 } else { 0.0 };
        let root = self.root[cut.parameter.index()];
        let is_outermost = lo == root.lo || hi == root.hi;
        let share = match step == 0.0 && is_outermost && hi - lo < NARROW * lo.abs() {
            true => self.exact_share(sides, cut),
            false => {
                let width = |hi| self.width(cut.parameter, Interval { lo, hi });
                width(cut.at + step) / width(hi + step)
            }
        };
        [(Interval { lo, hi: cut.at }, share), (Interval { lo: cut.at + step, hi }, 1.0 - share)]
    }

    /// The share of the lower part, where a rounding of the domain's ends would distort it.
    fn exact_share(&self, sides: &[Interval], cut: Cut) -> f64 {
        let at = cut.parameter.index();
        let width = |hi: f64| {
            let side =
                exact_sides(&[Interval { lo: sides[at].lo, hi }], &self.ranges[at..]).remove(0);
            side.hi - side.lo
        };
        let whole = width(sides[at].hi);
        if whole.is_zero() { 0.5 } else { (width(cut.at) / whole).to_f64() }
    }

    /// The width of a side, as a share of its range.
    fn extent(&self, sides: &[Interval], parameter: ParamId) -> f64 {
        let (side, range) = (sides[parameter.index()], self.root[parameter.index()]);
        self.width(parameter, side) / self.width(parameter, range)
    }

    /// On the parameter's scale.
    fn width(&self, parameter: ParamId, Interval { lo, hi }: Interval) -> f64 {
        if self.ranges[parameter.index()].logarithmic { ((hi - lo) / lo).ln_1p() } else { hi - lo }
    }

    /// Of the region's volume, about.
    pub(crate) fn share(&self, ranges: &[(Rational, Rational)]) -> f64 {
        let of_side = |((lo, hi), range): (&(Rational, Rational), &Range)| {
            let step = Rational::from(i64::from(range.discrete));
            let (own, whole) = (hi - lo + &step, &range.upper - &range.lower + step);
            match range.logarithmic {
                _ if whole.is_zero() => 1.0,
                true => (own / lo).to_f64().ln_1p() / (whole / &range.lower).to_f64().ln_1p(),
                false => (own / whole).to_f64(),
            }
        };
        ranges.iter().zip(&*self.ranges).map(of_side).product()
    }

    pub(crate) fn best_cut(
        &self,
        sides: &[Interval],
        among: &[ParamId],
        score: impl Fn(ParamId) -> f64,
    ) -> Option<Cut> {
        let (mut best, mut top) = (None, 0.0);
        for &parameter in among {
            if score(parameter) > top
                && let Some(cut) = self.cut(sides, parameter)
            {
                (best, top) = (Some(cut), score(parameter));
            }
        }
        best
    }

    pub(crate) fn widest_cut(&self, sides: &[Interval], among: &[ParamId]) -> Option<Cut> {
        self.best_cut(sides, among, |parameter| self.extent(sides, parameter))
    }

    /// The point of a box with the simplest fractions, at which edges vanish and values jump.
    pub(crate) fn simplest(&self, sides: &[Interval]) -> Vec<Rational> {
        self.exact(sides).iter().map(|side| Rational::simplest_in(&side.lo, &side.hi)).collect()
    }

    /// Faces of a box, in each of which at most one member of `group` can be cut, and on which together its
    /// function takes every value that it takes on the box. They follow the edges from the corner with the least
    /// value to that with the largest, and the function is continuous along those. A side that is too narrow for
    /// a cut stays whole in all of them.
    ///
    /// `None` if that gains nothing, or if the way leads along a discrete parameter, where it has gaps.
    pub(crate) fn path(&self, sides: &[Interval], group: &Group) -> Option<Vec<Vec<Interval>>> {
        let wide = group.members.iter().filter(|&&member| self.cut(sides, member).is_some());
        wide.clone().nth(1)?;
        let [from, to] = group.extremes(&self.exact(sides));
        let end = |member: ParamId, is_upper: bool| self.ends(sides, member)[usize::from(is_upper)];
        let (mut face, mut faces) = (sides.to_vec(), Vec::new());
        wide.clone().for_each(|member| face[member.index()] = end(*member, from[member]));
        for member in wide.filter(|member| from[member] != to[member]) {
            if self.ranges[member.index()].discrete {
                return None;
            }
            face[member.index()] = sides[member.index()];
            faces.push(face.clone());
            face[member.index()] = end(*member, to[member]);
        }
        Some(if faces.is_empty() { vec![face] } else { faces })
    }

    /// The lower and the upper end of a side, within the domain.
    pub(crate) fn ends(&self, sides: &[Interval], parameter: ParamId) -> [Interval; 2] {
        let at = parameter.index();
        let (side, root, range) = (sides[at], self.root[at], &self.ranges[at]);
        let end = |end: f64, outermost: f64, exact| match end == outermost {
            true => Interval::around(exact),
            false => Interval::point(end),
        };
        [end(side.lo, root.lo, &range.lower), end(side.hi, root.hi, &range.upper)]
    }
}
