//! Numbers `2^b · z^k · f(z)`, whose powers of 2 and of the variables are kept apart and exact. A
//! quotient of two that vanish on a face is then as well enclosed as any other.

use super::elimination::Field;
use super::piece::{Piece, Split};
use super::slope::{PerVariable, SlopeForm};
use crate::number::Interval;

/// A form that is larger, or smaller than the inverse, passes a power of 2 on.
const LARGE: f64 = 1e30;

#[derive(Clone, Debug)]
pub(super) struct Graded {
    bits: i64,
    /// 0 for a variable that takes both signs.
    powers: PerVariable<i64>,
    form: SlopeForm,
    /// Two variables such as `x` and `y` in `x + y`. The form is 0 where both are, and is not after
    /// they are blown up. It is a hint, on which nothing sound rests.
    tie: Option<[usize; 2]>,
}

/// The arithmetic on one piece.
pub(super) struct Arithmetic<'a> {
    piece: &'a Piece,
    variables: Vec<SlopeForm>,
    offsets: Vec<Interval>,
}

impl Graded {
    pub(super) fn negated(&self) -> Self {
        Self { form: self.form.scaled(&Interval::ONE.neg()), ..self.clone() }
    }

    pub(super) fn is_negative_at_centre(&self) -> bool {
        self.form.centre.hi < 0.0
    }

    pub(super) fn is_nowhere_positive(&self) -> bool {
        self.form.range.hi < 0.0
    }
}

impl<'a> Arithmetic<'a> {
    pub(super) fn on(piece: &'a Piece) -> Self {
        let (mut variables, mut offsets) = (Vec::new(), Vec::new());
        for (at, &range) in piece.sides.iter().map(|side| &side.range).enumerate() {
            let centre =
                Interval::point((0.5 * range.lo + 0.5 * range.hi).clamp(range.lo, range.hi));
            let mut form = SlopeForm { range, ..SlopeForm::constant(centre, piece.sides.len()) };
            form.slopes[at] = Interval::ONE;
            variables.push(form);
            offsets.push(range.add(&centre.neg()));
        }
        Self { piece, variables, offsets }
    }

    pub(super) fn constant(&self, value: Interval) -> Graded {
        let (count, tie) = (self.variables.len(), None);
        let powers = smallvec::smallvec![0; count];
        self.tidied(Graded { bits: 0, powers, form: SlopeForm::constant(value, count), tie })
    }

    /// A coordinate of the box. `None` stands for the function 0, here and in the callers.
    pub(super) fn coordinate(&self, at: usize) -> Option<Graded> {
        let (sign, powers) = &self.piece.coordinates[at];
        let mut number = self.constant(Interval::point(*sign));
        for (variable, &power) in powers.iter().enumerate().filter(|(_, power)| **power > 0) {
            match self.piece.sides[variable].range {
                Interval::ZERO => return None,
                Interval { lo, .. } if lo >= 0.0 => number.powers[variable] = power,
                _ => number.form = self.times_power(number.form, variable, power),
            }
        }
        Some(number)
    }

    pub(super) fn pow(&self, base: &Graded, exponent: u32) -> Graded {
        raised(base, exponent.into(), |a, b| self.mul(a, b))
    }
}

impl Field for Arithmetic<'_> {
    type Number = Graded;

    fn one(&self) -> Graded {
        self.constant(Interval::ONE)
    }

    fn pay(&self, _: &Graded) -> crate::error::Result<()> {
        crate::watch::claim(1024)
    }

    fn mul(&self, a: &Graded, b: &Graded) -> Graded {
        let powers = a.powers.iter().zip(&b.powers).map(|(a, b)| a + b).collect();
        let (bits, tie) = (a.bits + b.bits, a.tie.or(b.tie));
        self.tidied(Graded { bits, powers, form: a.form.mul(&b.form), tie })
    }

    fn div(&self, a: &Graded, b: &Graded) -> Graded {
        let powers = a.powers.iter().zip(&b.powers).map(|(a, b)| a - b).collect();
        self.tidied(Graded { bits: a.bits - b.bits, powers, form: a.form.div(&b.form), tie: a.tie })
    }

    fn add(&self, a: &Graded, b: &Graded) -> Graded {
        let powers: PerVariable<_> =
            a.powers.iter().zip(&b.powers).map(|(a, b)| *a.min(b)).collect();
        let bits = a.bits.max(b.bits);
        let aligned = |one: &Graded| {
            let mut form = times_power_of_two(&one.form, one.bits - bits);
            let mut vanishes_with = None;
            for (variable, extra) in one.powers.iter().zip(&powers).map(|(a, b)| a - b).enumerate()
            {
                form = self.times_power(form, variable, extra);
                if extra > 0 && self.piece.sides[variable].range.lo == 0.0 {
                    vanishes_with = vanishes_with.max(Some((extra, variable)));
                }
            }
            (form, vanishes_with.map(|(_, variable)| variable))
        };
        let ((first, x), (second, y)) = (aligned(a), aligned(b));
        let tie = match (x, y) {
            (Some(x), Some(y)) => a.tie.or(b.tie).or(Some([x, y])),
            (Some(_), None) => b.tie,
            (None, Some(_)) => a.tie,
            (None, None) => b.tie.and(a.tie),
        };
        self.tidied(Graded { bits, powers, form: first.add(&second), tie })
    }

    fn prove_positive(&self, number: &Graded) -> Result<(), Split> {
        if number.form.range.lo > 0.0 {
            let mut powers = number.powers.iter().zip(&self.piece.sides);
            let vanishing = powers.position(|(&power, side)| power != 0 && side.has_zero());
            return vanishing.map_or(Ok(()), |variable| Err(Split::Face(variable)));
        }
        Err(number.tie.map_or_else(|| self.cut(&number.form, Interval::magnitude), Split::BlowUp))
    }
}

impl Arithmetic<'_> {
    /// The number as a plain form, and the split that would tighten that most.
    pub(super) fn enclose(&self, number: &Graded) -> (SlopeForm, Split) {
        let (mut form, mut has_pole) = (times_power_of_two(&number.form, number.bits), false);
        for (variable, &power) in number.powers.iter().enumerate() {
            has_pole |= power < 0 && self.piece.sides[variable].range.lo == 0.0;
            form = self.times_power(form, variable, power);
        }
        let blow_up = number.tie.filter(|_| has_pole).map(Split::BlowUp);
        let split = blow_up.unwrap_or_else(|| self.cut(&form, Interval::width));
        (form, split)
    }

    fn cut(&self, form: &SlopeForm, size: fn(&Interval) -> f64) -> Split {
        let blames = form
            .slopes
            .iter()
            .zip(&self.offsets)
            .map(|(s, d)| size(&s.mul(&Interval::point(d.hi))));
        self.piece.cut_by(blames)
    }

    /// A negative power is of a variable that is positive on the piece, as it was divided by.
    fn times_power(&self, form: SlopeForm, variable: usize, power: i64) -> SlopeForm {
        let base = &self.variables[variable];
        let base = match power {
            0 => return form,
            1.. => base,
            _ if base.range.lo > 0.0 => {
                &SlopeForm::constant(Interval::ONE, self.offsets.len()).div(base)
            }
            _ => {
                let lo = Interval::ONE.div(&Interval::point(base.range.hi)).lo.max(0.0);
                let mut inverse =
                    SlopeForm::constant(Interval::ONE.div(&base.centre), self.offsets.len());
                (inverse.range, inverse.slopes[variable]) =
                    (Interval { lo, hi: f64::INFINITY }, Interval::WHOLE);
                &inverse.clone()
            }
        };
        raised(base, power.unsigned_abs(), SlopeForm::mul).mul(&form).narrowed(&self.offsets)
    }

    fn tidied(&self, mut number: Graded) -> Graded {
        number.form = number.form.narrowed(&self.offsets);
        let size = number.form.range.magnitude();
        if size.is_normal() && !(1.0 / LARGE..LARGE).contains(&size) {
            let bits = (size.to_bits() >> 52) as i64 - 1023;
            (number.form, number.bits) =
                (times_power_of_two(&number.form, -bits), number.bits + bits);
        }
        number
    }
}

/// Beyond 2 to the power of 2,000 the enclosure of the factor has an end at 0 or at infinity.
fn times_power_of_two(form: &SlopeForm, bits: i64) -> SlopeForm {
    let base = Interval::point(if bits < 0 { 0.5 } else { 2.0 });
    if bits == 0 {
        form.clone()
    } else {
        form.scaled(&base.pow(bits.unsigned_abs().min(2000) as u32))
    }
}

/// `exponent` is positive.
fn raised<T: Clone>(base: &T, exponent: u64, mul: impl Fn(&T, &T) -> T) -> T {
    (0..exponent.ilog2()).rev().fold(base.clone(), |power, bit| {
        let square = mul(&power, &power);
        if exponent >> bit & 1 == 1 { mul(&square, base) } else { square }
    })
}
