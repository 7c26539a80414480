//! Polynomials as flat arrays of terms, in and out.

use std::ops::Range;

use super::builder::paralift_builder;
use super::pmc::paralift_pmc;
use crate::ffi::boundary::arguments::{MAX_ENTRIES, Starts};
use crate::ffi::boundary::number::{paralift_numbers, read_texts};
use crate::ffi::prelude::*;
use crate::limits::{MAX_DEGREE, MAX_TERMS};
use crate::{ParamId, PmcBuilder, PolyId, Polynomial, Term};

/// The terms of any number of polynomials, without their coefficients.
pub(super) struct Powers<'a> {
    starts: Starts<'a>,
    parameters: &'a [u32],
    exponents: &'a [u32],
}

impl Powers<'_> {
    pub(super) unsafe fn new(
        power_starts: *const usize,
        term_count: usize,
        parameters: *const u32,
        exponents: *const u32,
        power_count: usize,
    ) -> Fallible<Self> {
        Ok(Self {
            parameters: array!(parameters, power_count, MAX_ENTRIES).items,
            exponents: array!(exponents, power_count, MAX_ENTRIES).items,
            starts: starts!(power_starts, term_count, MAX_ENTRIES, power_count),
        })
    }

    fn sum(
        &self,
        terms: Range<usize>,
        coefficients: &paralift_numbers,
    ) -> crate::Result<Polynomial> {
        let term = |term| {
            let powers =
                self.starts.part(term).map(|at| (ParamId(self.parameters[at]), self.exponents[at]));
            let powers = powers.filter(|&(_, exponent)| exponent > 0);
            Ok((coefficients.finite(term)?, powers.take(MAX_DEGREE as usize + 1).collect()))
        };
        // One term over the limit is enough for `from_terms` to refuse.
        Polynomial::from_terms(terms.take(MAX_TERMS + 1).map(term).try_gather()?)
    }

    /// Enters the polynomials into which `table` cuts the terms.
    pub(super) fn enter(
        &self,
        table: &Starts,
        coefficients: &paralift_numbers,
        builder: &mut PmcBuilder,
    ) -> Fallible<Vec<PolyId>> {
        let enter = |(at, terms)| {
            let id = self.sum(terms, coefficients).and_then(|sum| builder.add_polynomial(sum));
            id.map_err(|error| error.at(format_args!("polynomial {at}")))
        };
        Ok(table.parts().map(enter).try_gather()?)
    }
}

/// The places for the powers of terms.
pub(in crate::ffi) struct PowersOut(Out<*mut usize>, Out<usize>, [Out<*mut u32>; 2], Out<usize>);

impl PowersOut {
    pub(in crate::ffi) unsafe fn new(
        power_starts: *mut *mut usize,
        term_count: *mut usize,
        parameters: *mut *mut u32,
        exponents: *mut *mut u32,
        power_count: *mut usize,
    ) -> Fallible<Self> {
        let powers = [out!(parameters), out!(exponents)];
        Ok(Self(out!(power_starts), out!(term_count), powers, out!(power_count)))
    }

    /// Sets all or none.
    fn set<'a>(self, terms: impl Iterator<Item = &'a Term> + Clone) -> Fallible {
        let Self(power_starts, term_count, [parameters, exponents], power_count) = self;
        let powers = || terms.clone().flat_map(Term::powers);
        let starts = Block::starts(terms.clone().map(|term| term.powers().len()))?;
        let bases = Block::array(powers().map(|(parameter, _)| parameter.0))?;
        exponents.set_array(power_count, Block::array(powers().map(|&(_, exponent)| exponent))?)?;
        term_count.set(starts.len() - 1)?;
        power_starts.set_block(starts)?;
        parameters.set_block(bases)
    }

    /// Sets these and the other outputs of a table, or none.
    pub(in crate::ffi) fn set_table<'a>(
        self,
        table: impl Iterator<Item = &'a Polynomial> + Clone,
        (term_starts, count): (Out<*mut usize>, Out<usize>),
        coefficients: Out<*mut paralift_numbers>,
    ) -> Fallible {
        let starts = Block::starts(table.clone().map(|polynomial| polynomial.terms().len()))?;
        let terms = table.flat_map(Polynomial::terms);
        let numbers = paralift_numbers::of(terms.clone().map(Term::coefficient))?;
        self.set(terms)?;
        count.set(starts.len() - 1)?;
        term_starts.set_block(starts)?;
        coefficients.set_handle(numbers)
    }
}

/// Like `paralift_builder_add_polynomial`, from exact terms. Term `t` is the number
/// `coefficients[t]` times each `parameters[k]` to the power `exponents[k]`, for
/// `power_starts[t] <= k < power_starts[t + 1]`. `power_starts` has `term_count + 1` entries, from 0
/// up to `power_count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_builder_add_terms(
    builder: *mut paralift_builder,
    coefficients: *const *const c_char,
    power_starts: *const usize,
    term_count: usize,
    parameters: *const u32,
    exponents: *const u32,
    power_count: usize,
    polynomial: *mut u32,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let coefficients = array!(coefficients, term_count, MAX_ENTRIES);
        let powers = Powers::new(power_starts, term_count, parameters, exponents, power_count)?;
        let sum = powers.sum(0..term_count, &read_texts(coefficients)?)?;
        out!(polynomial).set(handle!(builder).lock()?.add_polynomial(sum)?.0)
    })
}

/// Enters many polynomials, and gives the number of each. Polynomial `i` is the sum of the terms `t`
/// with `term_starts[i] <= t < term_starts[i + 1]`, which are as in `paralift_builder_add_terms`.
/// `term_starts` has `polynomial_count + 1` entries, from 0 up to `term_count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_builder_add_polynomials(
    builder: *mut paralift_builder,
    term_starts: *const usize,
    polynomial_count: usize,
    coefficients: *const paralift_numbers,
    power_starts: *const usize,
    term_count: usize,
    parameters: *const u32,
    exponents: *const u32,
    power_count: usize,
    polynomials: *mut *mut u32,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let (polynomials, count, coefficients) =
            (out!(polynomials), out!(count), handle!(coefficients));
        let powers = Powers::new(power_starts, term_count, parameters, exponents, power_count)?;
        let table = starts!(term_starts, polynomial_count, MAX_ENTRIES, term_count);
        coefficients.expect("coefficients", term_count)?;
        let ids = handle!(builder).lock()?.all_or_nothing(|builder| {
            Block::array(powers.enter(&table, &coefficients, builder)?.iter().map(|id| id.0))
        })?;
        polynomials.set_array(count, ids)
    })
}

/// One polynomial of the table, expanded, as `paralift_builder_add_terms` takes it. The polynomial
/// 0 has no terms.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_terms(
    pmc: *const paralift_pmc,
    polynomial: u32,
    coefficients: *mut *mut *mut c_char,
    power_starts: *mut *mut usize,
    term_count: *mut usize,
    parameters: *mut *mut u32,
    exponents: *mut *mut u32,
    power_count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let coefficients = out!(coefficients);
        let powers = PowersOut::new(power_starts, term_count, parameters, exponents, power_count)?;
        let polynomial = handle!(pmc).0.polynomial(PolyId(polynomial))?;
        let terms = polynomial.terms().iter();
        let texts = Block::texts(terms.clone().map(|term| term.coefficient().to_string()))?;
        powers.set(terms)?;
        coefficients.set_block(texts)
    })
}

/// The whole table of polynomials, expanded, as `paralift_builder_add_polynomials` takes it. Fails if
/// an entry is a quotient, except that the sums by which rounded rows are divided are left out.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_all_terms(
    pmc: *const paralift_pmc,
    term_starts: *mut *mut usize,
    polynomial_count: *mut usize,
    coefficients: *mut *mut paralift_numbers,
    power_starts: *mut *mut usize,
    term_count: *mut usize,
    parameters: *mut *mut u32,
    exponents: *mut *mut u32,
    power_count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let (starts, coefficients) =
            ((out!(term_starts), out!(polynomial_count)), out!(coefficients));
        let powers = PowersOut::new(power_starts, term_count, parameters, exponents, power_count)?;
        let pmc = handle!(pmc);
        let table = (0..pmc.0.polynomial_count()).map(|at| pmc.0.polynomial(PolyId::at(at)));
        powers.set_table(table.try_gather()?.iter(), starts, coefficients)
    })
}

/// Like `paralift_pmc_all_terms`, with two polynomials for each entry of the table: its numerator, and
/// then its denominator, which is 1 unless it divides by parameters.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_pmc_all_quotients(
    pmc: *const paralift_pmc,
    term_starts: *mut *mut usize,
    polynomial_count: *mut usize,
    coefficients: *mut *mut paralift_numbers,
    power_starts: *mut *mut usize,
    term_count: *mut usize,
    parameters: *mut *mut u32,
    exponents: *mut *mut u32,
    power_count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let (starts, coefficients) =
            ((out!(term_starts), out!(polynomial_count)), out!(coefficients));
        let powers = PowersOut::new(power_starts, term_count, parameters, exponents, power_count)?;
        let pmc = handle!(pmc);
        let table = (0..pmc.0.polynomial_count()).map(|at| pmc.0.quotient(PolyId::at(at)));
        powers.set_table(table.try_gather()?.iter().flat_map(|(a, b)| [a, b]), starts, coefficients)
    })
}
