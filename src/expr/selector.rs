//! Finding which of many conditions hold in a state.
//!
//! A condition is a conjunction, and most of its parts fix a variable to a value, that is, some
//! bits of the packed state. For 64 conditions at a time, a table for each byte of the state says
//! which of them that byte still allows. Only those that pass all tables have their other parts
//! evaluated, from left to right.

use super::{Field, FunctionId, Locate, Machine, Parsed, Placed, Usage};
use crate::error::{Error, Result};
use crate::graph::Rows;
use crate::limits::{MAX_BINDING_STEPS, MAX_GUARD_TABLES};
use crate::watch::{self, List};

/// For each value of one byte of a state, the conditions of a block that allow it.
struct Sieve {
    byte: usize,
    /// The conditions that do not speak of the byte.
    indifferent: u64,
    allowed: Box<[u64; 256]>,
}

/// Up to 64 conditions, one for each bit.
#[derive(Default)]
struct Block {
    /// Those that are not false by their form.
    possible: u64,
    /// Those with parts that no sieve covers.
    undecided: u64,
    sieves: Vec<Sieve>,
}

#[derive(Default)]
pub(crate) struct Selector {
    blocks: Vec<Block>,
    /// For each condition, the parts that no sieve covers.
    rests: Rows<FunctionId>,
    places: Vec<usize>,
}

impl Selector {
    pub(crate) fn new(conditions: &[Placed], machine: &mut Machine) -> Parsed<Self> {
        let (mut selector, mut sieves, mut parts) = (Self::default(), 0, 0);
        for conditions in conditions.chunks(64) {
            let mut block = Block::default();
            for (at, &condition) in conditions.iter().enumerate() {
                parts +=
                    selector.add(&mut block, 1 << at, condition, machine).located(condition.at)?;
                if sieves + block.sieves.len() > MAX_GUARD_TABLES || parts > MAX_BINDING_STEPS {
                    return Err(Error::limit("the guards are too large").located(condition.at));
                }
            }
            sieves += block.sieves.len();
            selector.blocks.push(block);
        }
        Ok(selector)
    }

    /// Returns the number of its parts.
    fn add(
        &mut self,
        block: &mut Block,
        bit: u64,
        condition: Placed,
        machine: &mut Machine,
    ) -> Result<usize> {
        let (terms, layout) = (machine.terms, machine.layout);
        terms.afford_walk(condition.term)?;
        let (parts, mut demands, mut is_possible) =
            (terms.conjuncts(condition.term), Vec::new(), true);
        for &part in &parts {
            if let Some(truth) = terms.as_constant(part) {
                is_possible &= truth.is_true();
            } else if let Some((variable, value)) = terms.as_equation(part) {
                let variable = &layout.variables[variable];
                match variable.encode(value) {
                    Some(bits) => demands.extend(demands_of(variable.field, bits)),
                    None => is_possible = false,
                }
            } else {
                block.undecided |= bit;
                self.rests.push(machine.compile(part, Usage::Integer)?)?;
            }
        }
        is_possible &= block.restrict(bit, &mut demands)?;
        block.possible |= if is_possible { bit } else { 0 };
        self.rests.end_row()?;
        self.places.try_push(condition.at)?;
        Ok(parts.len())
    }

    /// Sets `holding` to the positions of the conditions that hold, in ascending order.
    #[inline(always)]
    pub(crate) fn select(
        &self,
        state: &[u64],
        machine: &mut Machine,
        holding: &mut Vec<u32>,
    ) -> Parsed<()> {
        holding.clear();
        if self.blocks.len() > 8 {
            watch::tick(self.blocks.len()).located(0)?;
        }
        for (number, block) in self.blocks.iter().enumerate() {
            let mut candidates = block.sieves.iter().fold(block.possible, |candidates, sieve| {
                let byte = (state[sieve.byte / 8] >> (sieve.byte % 8 * 8)) as u8;
                candidates & (sieve.indifferent | sieve.allowed[usize::from(byte)])
            });
            while candidates != 0 {
                let at = candidates.trailing_zeros() as usize;
                candidates &= candidates - 1;
                let condition = 64 * number + at;
                if block.undecided >> at & 1 == 0 || self.rest_holds(condition, state, machine)? {
                    holding.push(condition as u32);
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn rest_holds(&self, condition: usize, state: &[u64], machine: &mut Machine) -> Parsed<bool> {
        for &part in self.rests.row(condition) {
            if machine.integer(part, state).map_err(|e| e.located(self.places[condition]))? == 0 {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Block {
    /// Lets the condition `bit` pass only where all `demands` are met. Returns whether they can be.
    fn restrict(&mut self, bit: u64, demands: &mut [Demand]) -> Result<bool> {
        demands.sort_unstable_by_key(|demand| demand.byte);
        for same_byte in demands.chunk_by(|a, b| a.byte == b.byte) {
            let join = |(mask, bits), next: &Demand| (mask | next.mask, bits | next.bits);
            let (mask, bits) = same_byte.iter().fold((0, 0), join);
            if same_byte.iter().any(|demand| bits & demand.mask != demand.bits) {
                return Ok(false);
            }
            watch::claim(size_of::<[u64; 256]>())?;
            let sieve = self.sieve(same_byte[0].byte);
            sieve.indifferent &= !bit;
            // Counts down through the settings of the bits outside `mask`.
            let free =
                std::iter::successors(Some(!mask), |&last| Some(last.checked_sub(1)? & !mask));
            free.for_each(|free| sieve.allowed[usize::from(bits | free)] |= bit);
        }
        Ok(true)
    }

    fn sieve(&mut self, byte: usize) -> &mut Sieve {
        let at = self.sieves.binary_search_by_key(&byte, |sieve| sieve.byte).unwrap_or_else(|at| {
            self.sieves
                .insert(at, Sieve { byte, indifferent: u64::MAX, allowed: Box::new([0; 256]) });
            at
        });
        &mut self.sieves[at]
    }
}

/// `byte & mask == bits`, for one byte of a state.
struct Demand {
    byte: usize,
    mask: u8,
    bits: u8,
}

/// What it takes for `field` to hold `bits`.
fn demands_of(field: Field, bits: u64) -> impl Iterator<Item = Demand> {
    let [masks, bits] = [field.mask, bits].map(|value| (value << field.shift).to_le_bytes());
    let bytes = (0..8).filter(move |&at| masks[at] != 0);
    bytes.map(move |at| Demand { byte: 8 * field.word + at, mask: masks[at], bits: bits[at] })
}
