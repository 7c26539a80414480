//! All weights of a chain as one straight-line program, in which equal factors and equal products
//! are computed once.

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::estimate::lanes::{UNDERFLOW, allowance};
use crate::graph::Rows;
use crate::number::{Interval, Rational};
use crate::poly::{Divisor, Factored, ParamId, Polynomial, Weight};
use crate::watch::{self, Gather, Grow, List};

/// A double in place of a rational coefficient.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Coefficient {
    pub(crate) value: f64,
    /// Covers the conversion, and the rounding of the sum that the coefficient is part of.
    pub(crate) error: f64,
}

impl Coefficient {
    fn new(exact: &Rational, summands: usize) -> Self {
        let range: Interval = Interval::around(exact);
        // A term takes one product and an addition for each summand; a range then takes its error
        // off, which is a product and a sum more.
        let rounding = range.magnitude() * allowance(summands + 3);
        Self { value: range.lo, error: range.width() + rounding + UNDERFLOW }
    }
}

#[derive(Debug)]
pub(crate) enum Step {
    Parameter,
    Sum { constant: Coefficient, terms: Vec<(Coefficient, usize)> },
    Product(usize, usize),
    Reciprocal(usize),
}

/// Steps refer to earlier ones by position. The first are the parameters that occur, and their
/// positions are called axes.
#[derive(Debug, Default)]
pub(crate) struct Program {
    pub(crate) steps: Vec<Step>,
    /// By step: the axes that it depends on, ascending.
    pub(crate) axes: Rows<u32>,
    /// By step: a bound on its total degree, unless it has a reciprocal. Then it is at least 2.
    pub(crate) degrees: Vec<u64>,
}

impl Program {
    #[inline(always)]
    pub(crate) fn is_affine(&self, step: usize) -> bool {
        self.degrees[step] <= 1
    }

    /// The work of the steps that `counts` admits, in terms.
    pub(crate) fn cost(&self, counts: impl Fn(usize) -> bool) -> usize {
        let steps = self.steps.iter().enumerate().filter(|&(at, _)| counts(at));
        steps
            .map(|(_, step)| if let Step::Sum { terms, .. } = step { terms.len() } else { 2 })
            .sum()
    }
}

pub(crate) struct Compiler<'a> {
    pub(crate) program: Program,
    parameters: &'a [ParamId],
    products: FxHashMap<(usize, usize), usize>,
    polynomials: FxHashMap<&'a Polynomial, usize>,
}

impl<'a> Compiler<'a> {
    /// `parameters` are ascending.
    pub(crate) fn new(parameters: &'a [ParamId]) -> Result<Self> {
        let (products, polynomials) = Default::default();
        let mut compiler = Self { program: Program::default(), parameters, products, polynomials };
        for axis in 0..parameters.len() as u32 {
            compiler.program.steps.push(Step::Parameter);
            compiler.program.axes.push_row([axis])?;
            compiler.program.degrees.push(1);
        }
        Ok(compiler)
    }

    /// Returns the step that computes `weight`.
    pub(crate) fn weight(&mut self, weight: &'a Weight) -> Result<usize> {
        match weight {
            Weight::Expanded(polynomial) => self.polynomial(polynomial),
            Weight::Quotient(quotient) => {
                let mut step = self.polynomial(&quotient.numerator)?;
                for Divisor { polynomial, exponent, .. } in
                    quotient.divisors.iter().filter(|it| it.exponent > 0)
                {
                    let divisor = self.polynomial(polynomial)?;
                    let inverse =
                        self.cached((divisor, usize::MAX), Step::Reciprocal(divisor), 2)?;
                    let power = self.power(inverse, *exponent)?;
                    step = self.product(step, power)?;
                }
                Ok(step)
            }
            Weight::Factored(Factored { outer, factors }) => {
                self.sum(outer, &|this, factor| this.polynomial(&factors[factor.index()]))
            }
        }
    }

    fn polynomial(&mut self, polynomial: &'a Polynomial) -> Result<usize> {
        if let Some(&step) = self.polynomials.get(polynomial) {
            return Ok(step);
        }
        let step =
            self.sum(polynomial, &|this, p| Ok(this.parameters.partition_point(|&q| q < p)))?;
        self.polynomials.room_for(1)?;
        self.polynomials.insert(polynomial, step);
        Ok(step)
    }

    fn sum(
        &mut self,
        polynomial: &Polynomial,
        base: &dyn Fn(&mut Self, ParamId) -> Result<usize>,
    ) -> Result<usize> {
        watch::claim(polynomial.bytes())?;
        let count = polynomial.terms().len();
        let (mut constant, mut terms) = (Coefficient::new(&Rational::ZERO, count), Vec::new());
        terms.reserve_exact(polynomial.terms().iter().filter(|it| !it.powers.is_empty()).count());
        for term in polynomial.terms() {
            let mut product = None;
            for &(variable, exponent) in &term.powers {
                let base = base(self, variable)?;
                let power = self.power(base, exponent)?;
                product = Some(product.map_or(Ok(power), |so_far| self.product(so_far, power))?);
            }
            match product {
                Some(step) if count == 1 && term.coefficient.is_one() => return Ok(step),
                Some(step) => terms.push((Coefficient::new(&term.coefficient, count), step)),
                None => constant = Coefficient::new(&term.coefficient, count),
            }
        }
        let inputs: Vec<usize> = terms.iter().map(|&(_, step)| step).collect();
        let degree = inputs.iter().map(|&step| self.program.degrees[step]).max().unwrap_or(0);
        self.push(Step::Sum { constant, terms }, &inputs, degree)
    }

    fn power(&mut self, base: usize, exponent: u32) -> Result<usize> {
        (0..exponent.ilog2()).rev().try_fold(base, |power, bit| {
            let square = self.product(power, power)?;
            if exponent >> bit & 1 == 1 { self.product(square, base) } else { Ok(square) }
        })
    }

    fn product(&mut self, a: usize, b: usize) -> Result<usize> {
        self.cached((a, b), Step::Product(a, b), self.program.degrees[a] + self.program.degrees[b])
    }

    /// `key` has the inputs of the step, and `usize::MAX` for none.
    fn cached(&mut self, key: (usize, usize), step: Step, degree: u64) -> Result<usize> {
        if let Some(&step) = self.products.get(&key) {
            return Ok(step);
        }
        let step =
            self.push(step, &[key.0, key.1][..1 + usize::from(key.1 != usize::MAX)], degree)?;
        self.products.room_for(1)?;
        self.products.insert(key, step);
        Ok(step)
    }

    fn push(&mut self, step: Step, inputs: &[usize], degree: u64) -> Result<usize> {
        let program = &mut self.program;
        let mut axes: Vec<u32> =
            inputs.iter().flat_map(|&i| program.axes.row(i)).copied().gather()?;
        axes.sort_unstable();
        axes.dedup();
        program.axes.push_row(axes)?;
        program.degrees.try_push(degree)?;
        program.steps.try_push(step)?;
        Ok(program.steps.len() - 1)
    }
}
