//! Building a model from the host's sparse arrays.

use super::builder::paralift_builder;
use super::terms::Powers;
use crate::ffi::boundary::arguments::{MAX_ENTRIES, Starts};
use crate::ffi::boundary::number::read_texts;
use crate::ffi::prelude::*;
use crate::limits::DEFAULT_MAX_STATES;
use crate::model::check_index;
use crate::{PmcBuilder, PolyId, StateId};

/// Compressed sparse rows.
struct Rows<'a> {
    starts: Starts<'a>,
    targets: Array<'a, u32>,
    weights: Array<'a, u32>,
}

impl Rows<'_> {
    unsafe fn new(
        row_starts: *const usize,
        state_count: usize,
        targets: *const u32,
        weights: *const u32,
        edge_count: usize,
    ) -> Fallible<Self> {
        Ok(Self {
            targets: array!(targets, edge_count, MAX_ENTRIES),
            weights: array!(weights, edge_count, MAX_ENTRIES),
            starts: starts!(row_starts, state_count, DEFAULT_MAX_STATES, edge_count),
        })
    }

    /// Adds the table that `enter` enters and all edges, or nothing.
    fn add_to(
        &self,
        builder: &paralift_builder,
        first: u32,
        enter: impl FnOnce(&mut PmcBuilder) -> Fallible<Vec<PolyId>>,
    ) -> Fallible {
        builder.lock()?.all_or_nothing(|builder| {
            let table = enter(builder)?;
            self.add(builder, first, |at| entry("polynomial", &table, at).copied())
        })
    }

    /// Adds the rows of the states from `first` on. `look_up` finds the polynomial of a weight.
    fn add(
        &self,
        builder: &mut PmcBuilder,
        first: u32,
        look_up: impl Fn(usize) -> crate::Result<PolyId>,
    ) -> Fallible {
        for (state, edges) in self.starts.parts() {
            watch::tick(edges.len() + 1)?;
            let state = StateId(first.saturating_add(state as u32));
            if edges.is_empty() {
                // The state exists, so that it is not dropped in silence if it gets no edge.
                builder.add_edge(state, state, PolyId::ZERO)?;
            }
            for at in edges {
                let weight = look_up(self.weights.items[at] as usize);
                let weight = weight.map_err(|error| error.at(self.weights.place(at)))?;
                let added = builder.add_edge(state, StateId(self.targets.items[at]), weight);
                added.map_err(|error| error.at(self.targets.place(at)))?;
            }
        }
        Ok(())
    }
}

unsafe fn parse_all(
    table: Array<*const c_char>,
    builder: &mut PmcBuilder,
) -> Fallible<Vec<PolyId>> {
    let mut ids = Vec::new();
    for at in 0..table.items.len() {
        let id = builder.parse_polynomial(table.text(at)?);
        ids.try_push(id.map_err(|error| error.at(table.place(at)))?)?;
    }
    Ok(ids)
}

/// Like `paralift_builder_add_polynomial`, for many texts at once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_builder_parse_polynomials(
    builder: *mut paralift_builder,
    polynomials: *const *const c_char,
    polynomial_count: usize,
    entered: *mut *mut u32,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let (entered, count, table) =
            (out!(entered), out!(count), array!(polynomials, polynomial_count, MAX_ENTRIES));
        let parse =
            |builder: &mut _| Block::array(parse_all(table, builder)?.iter().map(|id| id.0));
        entered.set_array(count, handle!(builder).lock()?.all_or_nothing(parse)?)
    })
}

/// Adds the edges of the states 0 to `state_count - 1`, from compressed sparse rows and a table of
/// polynomials over declared parameters. State `s` goes to `targets[k]` with the probability
/// `polynomials[weights[k]]`, for `row_starts[s] <= k < row_starts[s + 1]`. `row_starts` has
/// `state_count + 1` entries, from 0 up to `edge_count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_builder_add_rows(
    builder: *mut paralift_builder,
    row_starts: *const usize,
    state_count: usize,
    targets: *const u32,
    weights: *const u32,
    edge_count: usize,
    polynomials: *const *const c_char,
    polynomial_count: usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    paralift_builder_add_rows_at(
        builder,
        0,
        row_starts,
        state_count,
        targets,
        weights,
        edge_count,
        polynomials,
        polynomial_count,
        error,
    )
}

/// Like `paralift_builder_add_rows`, for the states from `first_state` on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_builder_add_rows_at(
    builder: *mut paralift_builder,
    first_state: u32,
    row_starts: *const usize,
    state_count: usize,
    targets: *const u32,
    weights: *const u32,
    edge_count: usize,
    polynomials: *const *const c_char,
    polynomial_count: usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let table = array!(polynomials, polynomial_count, MAX_ENTRIES);
        let rows = Rows::new(row_starts, state_count, targets, weights, edge_count)?;
        rows.add_to(&*handle!(builder), first_state, |builder| parse_all(table, builder))
    })
}

/// Like `paralift_builder_add_rows`, with the table as in `paralift_builder_add_polynomials`, and
/// its coefficients as text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_builder_add_rows_with_terms(
    builder: *mut paralift_builder,
    row_starts: *const usize,
    state_count: usize,
    targets: *const u32,
    weights: *const u32,
    edge_count: usize,
    term_starts: *const usize,
    polynomial_count: usize,
    coefficients: *const *const c_char,
    power_starts: *const usize,
    term_count: usize,
    parameters: *const u32,
    exponents: *const u32,
    power_count: usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let coefficients = array!(coefficients, term_count, MAX_ENTRIES);
        let powers = Powers::new(power_starts, term_count, parameters, exponents, power_count)?;
        let table = starts!(term_starts, polynomial_count, MAX_ENTRIES, term_count);
        let rows = Rows::new(row_starts, state_count, targets, weights, edge_count)?;
        let coefficients = read_texts(coefficients)?;
        rows.add_to(&*handle!(builder), 0, |builder| powers.enter(&table, &coefficients, builder))
    })
}

/// Adds the edges of `state_count` states from `first_state` on, so that a model can come in chunks.
/// They are as in `paralift_builder_add_rows`, but `weights` are the numbers of entered polynomials.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_builder_add_row_chunk(
    builder: *mut paralift_builder,
    first_state: u32,
    row_starts: *const usize,
    state_count: usize,
    targets: *const u32,
    weights: *const u32,
    edge_count: usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let rows = Rows::new(row_starts, state_count, targets, weights, edge_count)?;
        handle!(builder).lock()?.all_or_nothing(|builder| {
            let count = builder.polynomial_count();
            rows.add(builder, first_state, |id| {
                check_index("polynomial", id, count).map(|()| PolyId::at(id))
            })
        })
    })
}
