//! Arrays of fixed length. An array is a list of terms, and an array variable a list of variables,
//! so all that is left in a state is to choose an element by an index.

use rustc_hash::FxHashMap;

use super::{Node, TermId, Terms, Value};
use crate::error::{Error, Result};
use crate::limits::{MAX_ARRAY_DEPTH, MAX_ARRAY_LENGTH};
use crate::poly::Expansion;
use crate::watch::{self, Gather, Grow};

/// The position that `index` stands for, among so many elements.
pub(super) fn position(index: &Value, length: usize) -> Result<usize> {
    let index = index.integer()?;
    usize::try_from(index).ok().filter(|&at| at < length).ok_or_else(|| {
        Error::invalid(format!("the index {index} is outside an array of length {length}"))
    })
}

impl Terms {
    pub(crate) fn elements(&self, id: TermId) -> Option<&[TermId]> {
        match self.node(id) {
            Node::Array(elements) => Some(elements),
            _ => None,
        }
    }

    /// The length of an array, that of its first element, and so on. Empty for a single value.
    fn shape(&self, id: TermId) -> impl Iterator<Item = usize> {
        let firsts = std::iter::successors(Some(id), |&id| self.elements(id)?.first().copied());
        firsts.filter_map(|id| self.elements(id)).map(<[_]>::len)
    }

    pub(super) fn array(&mut self, elements: Vec<TermId>) -> Result<TermId> {
        let kind = |&id: &TermId| (self.shape(id).count(), self.is_bool(id));
        let (depth, is_bool) = elements.first().map_or((0, false), kind);
        let size: usize =
            elements.iter().map(|&id| self.shape(id).map(|n| n.max(1)).product::<usize>()).sum();
        if size > MAX_ARRAY_LENGTH || depth >= MAX_ARRAY_DEPTH {
            return Err(too_large());
        }
        if elements.iter().any(|element| kind(element) != (depth, is_bool)) {
            return Err(Error::invalid("the elements of an array have different types"));
        }
        self.intern(Node::Array(elements.into()), is_bool)
    }

    /// `array[index]`. An index outside the array is an error only where it is evaluated.
    pub(super) fn element(&mut self, [array, index]: [TermId; 2]) -> Result<TermId> {
        self.check_operand("[]", index, false)?;
        let is_bool = self.is_bool(array);
        let elements = match self.node(array) {
            Node::Array(elements) => elements,
            Node::Undefined(_) => return Ok(array),
            _ => return Err(Error::invalid("only an array has elements")),
        };
        match self.as_constant(index).map(|index| position(index, elements.len())) {
            Some(Ok(at)) => Ok(elements[at]),
            Some(Err(error)) => self.intern(Node::Undefined(error.into()), is_bool),
            None if self.shape(array).count() == 1 => {
                self.intern(Node::Element(array, index), is_bool)
            }
            None => self.columnwise(&watch::copy_of(elements)?, &|terms, column| {
                let column = terms.array(column)?;
                terms.element([column, index])
            }),
        }
    }

    /// The array of what `choose` makes of the first elements of `rows`, of the second, and so on.
    pub(super) fn columnwise(
        &mut self,
        rows: &[TermId],
        choose: &dyn Fn(&mut Self, Vec<TermId>) -> Result<TermId>,
    ) -> Result<TermId> {
        let length = |&row: &TermId| self.elements(row).map(<[_]>::len);
        let Some(count) =
            length(&rows[0]).filter(|&n| rows.iter().all(|row| length(row) == Some(n)))
        else {
            return Err(Error::unsupported("a choice needs arrays of one length"));
        };
        let chosen = (0..count).map(|at| {
            let column = rows.iter().filter_map(|&row| Some(self.elements(row)?[at])).gather()?;
            choose(self, column)
        });
        let chosen = chosen.try_gather()?;
        self.array(chosen)
    }

    /// The array of `body` with 0, 1, ... in place of `counter`.
    pub(super) fn generate(
        &mut self,
        [length, counter, body]: [TermId; 3],
        work: &mut Expansion,
    ) -> Result<TermId> {
        let cause = "arrays whose length is not a constant are not supported";
        let length =
            self.as_constant(length).ok_or_else(|| Error::unsupported(cause))?.integer()?;
        if !(0..=MAX_ARRAY_LENGTH as i64).contains(&length) {
            return Err(too_large());
        }
        // Only the parts that hold the counter are made anew.
        let (mut new, mut parts) = (FxHashMap::from_iter([(counter, counter)]), self.parts(body)?);
        new.room_for(parts.len())?;
        parts.retain(|&part| {
            let changes = self.node(part).operands().any(|operand| new.contains_key(&operand));
            changes && new.insert(part, part).is_none()
        });
        let elements = (0..length).map(|at| {
            new.insert(counter, self.intern(Node::Constant(Value::Number(at.into())), false)?);
            for &part in &parts {
                let operands = self.node(part).operands().map(|id| *new.get(&id).unwrap_or(&id));
                let operands = operands.gather()?;
                work.charge(1 + operands.len() as u64 / 8, 0, 0)
                    .map_err(|error| if error.is_stop() { error } else { too_large() })?;
                new.insert(part, self.rebuild(part, operands, work)?);
            }
            Ok(*new.get(&body).unwrap_or(&body))
        });
        let elements = elements.try_gather()?;
        self.array(elements)
    }

    /// The operator of `part`, on other operands.
    fn rebuild(&mut self, part: TermId, with: Vec<TermId>, work: &mut Expansion) -> Result<TermId> {
        match *self.node(part) {
            Node::Unary(operator, _) => self.unary(operator, with[0]),
            Node::Binary(operator, ..) => self.binary(operator, [with[0], with[1]], work),
            Node::IfElse(..) => self.if_else([with[0], with[1], with[2]]),
            Node::Element(..) => self.element([with[0], with[1]]),
            Node::Array(_) => self.intern(Node::Array(with.into()), self.is_bool(part)),
            _ => Ok(part),
        }
    }
}

fn too_large() -> Error {
    Error::limit(format!(
        "an array is too large: it may have 0 to {MAX_ARRAY_LENGTH} elements, and \
         {MAX_ARRAY_DEPTH} dimensions"
    ))
}
