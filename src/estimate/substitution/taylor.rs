//! Runs a [`Program`] on boxes, in second-order Taylor models.
//!
//! A point of the box is `centre + radius * d`, with every `d_i` in `[-1, 1]`. Each step gets
//! `value + sum (linear_i d_i + square_i d_i^2)`, which is within `rest` of it on the whole box,
//! rounding included. It also gets a range: the better of that model's and of interval arithmetic,
//! which stays accurate near 0. On overflow, the results are infinite or NaN.

use super::program::{Coefficient, Program, Step};
use crate::error::Result;
use crate::estimate::lanes::{Lanes, UNDERFLOW, allowance, vectorized};
use crate::number::Interval;
use crate::watch::{self, filled};

/// One parameter of the boxes.
#[derive(Clone, Copy)]
pub(crate) struct Side<V> {
    pub(crate) range: Interval<V>,
    pub(crate) centre: V,
    pub(crate) radius: V,
}

impl<V: Lanes> Side<V> {
    #[inline(always)]
    pub(crate) fn covering(range: Interval<V>) -> Self {
        let centre = range.lo * V::splat(0.5) + range.hi * V::splat(0.5);
        // The difference and the product are rounded.
        let radius = (range.hi - centre).greater(centre - range.lo) * V::splat(1.0 + allowance(2));
        Self { range, centre, radius }
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct TaylorModel<V> {
    pub(crate) value: V,
    pub(crate) rest: V,
    /// The sum of the absolute values of all the model's numbers.
    pub(crate) size: V,
    pub(crate) range: Interval<V>,
}

impl<V: Lanes> TaylorModel<V> {
    /// Its size is summed once its parabolas are known.
    #[inline(always)]
    fn new(value: V, rest: V, range: Interval<V>) -> Self {
        Self { value, rest, size: V::zero(), range }
    }
}

/// How a step depends on one of its axes: `linear * d + square * d^2`.
#[derive(Clone, Copy)]
pub(crate) struct Parabola<V> {
    pub(crate) linear: V,
    pub(crate) square: V,
}

impl<V: Lanes> Parabola<V> {
    #[inline(always)]
    fn flat() -> Self {
        Self { linear: V::zero(), square: V::zero() }
    }

    #[inline(always)]
    fn plus_sizes(self, of: Self) -> Self {
        Self { linear: self.linear + of.linear.abs(), square: self.square + of.square.abs() }
    }
}

/// The largest value of `linear * d + square * d^2` on `[-1, 1]`.
#[inline(always)]
fn peak<V: Lanes>(linear: V, square: V) -> V {
    // Nothing here grows, so nothing overflows unless the sum of the two does.
    let (slope, fall) = (linear.abs(), square.neg());
    let half = slope * V::splat(0.5);
    fall.if_above(half, half / fall * half, slope + square)
}

pub(crate) struct TaylorModels<V> {
    /// By step.
    pub(crate) models: Vec<TaylorModel<V>>,
    /// In the order of [`Program::axes`].
    parabolas: Vec<Parabola<V>>,
    /// By axis; flat between steps.
    scratch: Vec<[Parabola<V>; 2]>,
}

impl<V: Lanes> TaylorModels<V> {
    /// Also runs the steps that depend on no parameter.
    pub(crate) fn new(program: &Program, axes: usize) -> Result<Self> {
        let mut this = Self {
            models: filled(TaylorModel::default(), program.steps.len())?,
            parabolas: filled(Parabola::flat(), program.axes.items().len())?,
            scratch: filled([Parabola::flat(); 2], axes)?,
        };
        this.run_steps(program, &[], true)?;
        Ok(this)
    }

    /// Each axis of a step, with its parabola.
    #[inline(always)]
    pub(crate) fn parabolas<'a>(
        &'a self,
        program: &'a Program,
        step: usize,
    ) -> impl Iterator<Item = (&'a u32, &'a Parabola<V>)> {
        let span = program.axes.span(step);
        program.axes.items()[span.clone()].iter().zip(&self.parabolas[span])
    }

    /// `sides` is indexed by axis.
    pub(crate) fn run(&mut self, program: &Program, sides: &[Side<V>]) -> Result<()> {
        self.run_steps(program, sides, false)
    }

    fn run_steps(&mut self, program: &Program, sides: &[Side<V>], constants: bool) -> Result<()> {
        vectorized!(V, {
            for (at, step) in program.steps.iter().enumerate() {
                watch::poll(at)?;
                if program.axes.span(at).is_empty() != constants {
                    continue;
                }
                let model = match step {
                    Step::Parameter => {
                        let Side { range, centre, radius } = sides[at];
                        self.scratch[at][0].linear = radius;
                        TaylorModel::new(centre, V::zero(), range)
                    }
                    Step::Sum { constant, terms } => self.sum(program, *constant, terms),
                    Step::Product(a, b) => self.product(program, at, [*a, *b]),
                    Step::Reciprocal(of) => self.reciprocal(program, *of),
                };
                self.finish(program, at, model);
            }
            Ok(())
        })
    }

    #[inline(always)]
    fn sum(
        &mut self,
        program: &Program,
        constant: Coefficient,
        terms: &[(Coefficient, usize)],
    ) -> TaylorModel<V> {
        let (mut value, mut rest) = (V::splat(constant.value), V::splat(constant.error));
        let (mut lo, mut hi, mut lo_error, mut hi_error) = (value, value, rest, rest);
        for &(coefficient, input) in terms {
            let (factor, error) = (V::splat(coefficient.value), V::splat(coefficient.error));
            let model = &self.models[input];
            value = value + factor * model.value;
            rest = rest + (factor.abs() * model.rest + error * model.size);
            let Interval { lo: low, hi: high } = model.range;
            let (low, high) = if coefficient.value < 0.0 { (high, low) } else { (low, high) };
            (lo, lo_error) = (lo + factor * low, lo_error + error * low.abs());
            (hi, hi_error) = (hi + factor * high, hi_error + error * high.abs());
            let span = program.axes.span(input);
            for (&axis, parabola) in program.axes.row(input).iter().zip(&self.parabolas[span]) {
                let total = &mut self.scratch[axis as usize][0];
                total.linear = total.linear + factor * parabola.linear;
                total.square = total.square + factor * parabola.square;
            }
        }
        // A partial sum may overflow where the whole does not. That must end as NaN.
        let (lo, hi) = (lo + lo.taint(), hi + hi.taint());
        TaylorModel::new(value, rest, Interval { lo: lo - lo_error, hi: hi + hi_error })
    }

    #[inline(always)]
    fn product(&mut self, program: &Program, step: usize, inputs: [usize; 2]) -> TaylorModel<V> {
        for (side, input) in inputs.into_iter().enumerate() {
            for (&axis, parabola) in
                program.axes.row(input).iter().zip(&self.parabolas[program.axes.span(input)])
            {
                self.scratch[axis as usize][side] = *parabola;
            }
        }
        let (a, b) = (self.models[inputs[0]], self.models[inputs[1]]);
        // Sums of absolute values over the axes so far, and the mixed products among them.
        let (mut of_a, mut of_b, mut mixed) =
            (Parabola::<V>::flat(), Parabola::<V>::flat(), V::zero());
        for &axis in program.axes.row(step) {
            let [x, y] = self.scratch[axis as usize];
            mixed = mixed + (x.linear.abs() * of_b.linear + y.linear.abs() * of_a.linear);
            (of_a, of_b) = (of_a.plus_sizes(x), of_b.plus_sizes(y));
            let linear = a.value * y.linear + b.value * x.linear;
            let square = a.value * y.square + b.value * x.square + x.linear * y.linear;
            self.scratch[axis as usize] = [Parabola { linear, square }, Parabola::flat()];
        }
        let higher = of_a.linear * of_b.square + of_a.square * (of_b.linear + of_b.square);
        // All terms are products of a number of `a` and one of `b`. With `n` axes, a coefficient takes 3
        // roundings. The rest takes 2n + 5: a sum over the axes, a product, another such sum, and the
        // additions below. The sizes in it have taken n + 3.
        let rounding = V::splat(allowance(3 * program.axes.span(step).len() + 12));
        let inherited = a.rest * b.size + b.rest * a.size;
        let rest = mixed + higher + inherited + (a.size * b.size * rounding + V::splat(UNDERFLOW));
        TaylorModel::new(a.value * b.value, rest, range_product(a.range, b.range))
    }

    /// `1/(v + u) = 1/v - u/v^2 + u^2/(v^2 (v + u))`. All is NaN where the range of `v + u` has 0.
    #[inline(always)]
    fn reciprocal(&mut self, program: &Program, input: usize) -> TaylorModel<V> {
        let TaylorModel { value, rest, range: Interval { lo, hi }, .. } = self.models[input];
        let (one, least) = (V::splat(1.0), lo.greater(hi.neg()));
        let one = least.if_positive(one, V::splat(f64::NAN));
        let (inverse, mut swing) = (one / value, rest);
        for (&axis, parabola) in
            program.axes.row(input).iter().zip(&self.parabolas[program.axes.span(input)])
        {
            let [linear, square] = [parabola.linear, parabola.square].map(
                #[inline(always)]
                |it| (it * inverse * inverse).neg(),
            );
            self.scratch[axis as usize][0] = Parabola { linear, square };
            swing = swing + (parabola.linear.abs() + parabola.square.abs());
        }
        // The swing takes 2 roundings for each axis, and is squared. Any other number takes at most 8.
        let (share, rounding) =
            (swing * inverse.abs(), V::splat(allowance(4 * program.axes.span(input).len() + 12)));
        let rest = rest * inverse * inverse + share * share / least;
        let rest = rest
            + ((rest + inverse.abs() + share * inverse.abs()) * rounding + V::splat(UNDERFLOW));
        TaylorModel::new(
            inverse,
            rest,
            range_product(Interval { lo: one / hi, hi: one / lo }, Interval { lo: one, hi: one }),
        )
    }

    /// Moves the step's parabolas out of the scratch, sums its size, tightens its range, and keeps it.
    #[inline(always)]
    fn finish(&mut self, program: &Program, step: usize, mut model: TaylorModel<V>) {
        let span = program.axes.span(step);
        model.size = model.value.abs() + model.rest;
        for (&axis, parabola) in
            program.axes.row(step).iter().zip(&mut self.parabolas[span.clone()])
        {
            *parabola = std::mem::replace(&mut self.scratch[axis as usize][0], Parabola::flat());
            model.size = model.size + (parabola.linear.abs() + parabola.square.abs());
        }
        if !program.is_affine(step) {
            // A peak takes up to 3 roundings, their sum one for each axis, the margin 2 and the end 1.
            let margin = model.rest + model.size * V::splat(allowance(span.len() + 6));
            let (mut fall, mut rise) = (margin, margin);
            for parabola in &self.parabolas[span] {
                fall = fall + peak(parabola.linear, parabola.square.neg());
                rise = rise + peak(parabola.linear, parabola.square);
            }
            model.range.lo = (model.value - fall).tighter_lower(model.range.lo);
            model.range.hi = (model.value + rise).tighter_upper(model.range.hi);
        }
        self.models[step] = model;
    }
}

#[inline(always)]
fn range_product<V: Lanes>(a: Interval<V>, b: Interval<V>) -> Interval<V> {
    let Interval { lo, hi } = V::hull([a.lo * b.lo, a.lo * b.hi, a.hi * b.lo, a.hi * b.hi]);
    // The product and the widening are rounded.
    let (margin, rounding) = (V::splat(UNDERFLOW), V::splat(allowance(2)));
    Interval { lo: lo - (lo.abs() * rounding + margin), hi: hi + (hi.abs() * rounding + margin) }
}
