//! The boxes of a partition.

use std::borrow::Cow;

use crate::ffi::boundary::arguments::out_of_range;
use crate::ffi::boundary::number::paralift_numbers;
use crate::ffi::prelude::*;
use crate::model::Range;
use crate::refine::BoxList;
use crate::{Error, HalfSpace, Label, LabelledBox, Rational, Value};

/// What is proved of the well-defined points of a box: one of `PARALIFT_LABEL_*`.
pub type paralift_label = i32;
/// Nothing.
pub const PARALIFT_LABEL_UNKNOWN: paralift_label = 0;
/// The property holds at all of them.
pub const PARALIFT_LABEL_HOLDS: paralift_label = 1;
/// It fails at all of them.
pub const PARALIFT_LABEL_VIOLATED: paralift_label = 2;
/// There are none.
pub const PARALIFT_LABEL_ILL_DEFINED: paralift_label = 3;

/// A bit for the half-space of an unknown box in which the property holds.
pub const PARALIFT_PART_HOLDS: u32 = 1;
/// A bit for that in which it fails.
pub const PARALIFT_PART_VIOLATED: u32 = 2;

const LABELS: [(paralift_label, Label); 4] = [
    (PARALIFT_LABEL_UNKNOWN, Label::Unknown),
    (PARALIFT_LABEL_HOLDS, Label::Holds),
    (PARALIFT_LABEL_VIOLATED, Label::Violated),
    (PARALIFT_LABEL_ILL_DEFINED, Label::IllDefined),
];

pub(in crate::ffi) fn label_code(label: Label) -> paralift_label {
    LABELS.iter().find(|it| it.1 == label).map_or(PARALIFT_LABEL_UNKNOWN, |it| it.0)
}

/// A list of labelled boxes. It never changes.
pub struct paralift_boxes(pub(in crate::ffi) BoxList);

impl paralift_boxes {
    fn get(&self, index: usize) -> crate::Result<Cow<'_, LabelledBox>> {
        self.0.get(index).ok_or_else(|| out_of_range("box", index, self.0.len()))
    }
}

/// Boxes of the host's, which must lie in `domain`.
pub(in crate::ffi) unsafe fn read_boxes(
    domain: &[Range],
    labels: Array<u32>,
    ends: Array<*const c_char>,
) -> Fallible<Vec<LabelledBox>> {
    if labels.items.len().checked_mul(2 * domain.len()) != Some(ends.items.len()) {
        return Err(Error::invalid("`ends` must have two entries for each box and name").into());
    }
    let end =
        |at| Fallible::Ok(ends.text(at)?.parse::<Rational>().map_err(|it| it.at(ends.place(at)))?);
    let mut boxes = Vec::new();
    for (index, &code) in labels.items.iter().enumerate() {
        watch::claim(128 * (domain.len() + 1))?;
        let (label, mut ranges) = (constant(code as i32, "PARALIFT_LABEL", &LABELS)?, Vec::new());
        for (range, at) in domain.iter().zip((2 * domain.len() * index..).step_by(2)) {
            let (lower, upper) = (end(at)?, end(at + 1)?);
            if ![&range.lower, &lower, &upper, &range.upper].is_sorted() {
                return Err(Error::invalid("the range is no part of the region")
                    .at(ends.place(at))
                    .into());
            }
            ranges.push((lower, upper));
        }
        boxes.try_push(LabelledBox::new(label, ranges))?;
    }
    Ok(boxes)
}

/// Gives the host's boxes their half-spaces, which are as `paralift_boxes_half_spaces` returns them.
pub(in crate::ffi) fn add_half_spaces(
    boxes: &mut [LabelledBox],
    parts: &[u32],
    numbers: &[Value],
) -> Fallible {
    let misfit = || Error::invalid("`parts` and `half_spaces` do not fit the boxes");
    let mut numbers = numbers.iter().map(|it| it.clone().finite());
    let mut next = || numbers.next().flatten().ok_or_else(misfit);
    for (one, part) in boxes.iter_mut().zip(parts) {
        for (bit, half) in [
            (PARALIFT_PART_HOLDS, &mut one.holds_where),
            (PARALIFT_PART_VIOLATED, &mut one.violated_where),
        ] {
            if part & bit != 0 {
                watch::claim(128 * (one.ranges.len() + 1))?;
                let slopes = one.ranges.iter().map(|_| next()).try_gather()?;
                *half = Some(Box::new(HalfSpace { slopes, at_most: next()? }));
            }
        }
    }
    if parts.len() == boxes.len() && numbers.len() == 0 { Ok(()) } else { Err(misfit().into()) }
}

/// Frees a list of boxes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_boxes_free(boxes: *mut paralift_boxes) {
    free(boxes)
}

/// The number of boxes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_boxes_count(
    boxes: *const paralift_boxes,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(count).set(handle!(boxes).0.len()))
}

/// The label of one box.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_boxes_label(
    boxes: *const paralift_boxes,
    index: usize,
    label: *mut paralift_label,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || out!(label).set(label_code(handle!(boxes).get(index)?.label)))
}

/// The exact ends of one box's closed range for each parameter, in the model's order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_boxes_ranges(
    boxes: *const paralift_boxes,
    index: usize,
    lower: *mut *mut *mut c_char,
    upper: *mut *mut *mut c_char,
    count: *mut usize,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call(error, || {
        let (lower, upper, count, boxes) = (out!(lower), out!(upper), out!(count), handle!(boxes));
        let ranges = &boxes.get(index)?.ranges;
        let lower_block = Block::texts(ranges.iter().map(|(end, _)| end.to_string()))?;
        let upper_block = Block::texts(ranges.iter().map(|(_, end)| end.to_string()))?;
        lower.set_block(lower_block)?;
        upper.set_array(count, upper_block)
    })
}

/// The half-spaces of up to `most` boxes from `first` on, in a partition with planes. `parts` has the
/// `PARALIFT_PART_*` bits of each box. For each bit that is set, in that order, `half_spaces` has a slope
/// for each parameter and then a number. The part is where the sum of the parameters times their slopes
/// is at most that number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_boxes_half_spaces(
    boxes: *const paralift_boxes,
    first: usize,
    most: usize,
    parts: *mut *mut u32,
    count: *mut usize,
    half_spaces: *mut *mut paralift_numbers,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let (parts, count, half_spaces, boxes) =
            (out!(parts), out!(count), out!(half_spaces), handle!(boxes));
        let (mut bits, mut numbers) = (Vec::new(), Vec::new());
        for one in (first..boxes.0.len()).take(most).filter_map(|index| boxes.0.get(index)) {
            watch::tick(16 * (1 + one.ranges.len()))?;
            let bit = |(label, _)| {
                if label == Label::Holds { PARALIFT_PART_HOLDS } else { PARALIFT_PART_VIOLATED }
            };
            bits.try_push(one.half_spaces().map(bit).sum::<u32>())?;
            for number in
                one.half_spaces().flat_map(|(_, it)| it.slopes.iter().chain([&it.at_most]))
            {
                numbers.try_push(Value::Finite(number.copy()?))?;
            }
        }
        parts.set_array(count, Block::array(bits)?)?;
        half_spaces.set_handle(paralift_numbers(numbers))
    })
}

/// All boxes at once: their labels, and their exact ends as `paralift_estimator_estimate_exact` takes
/// them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_boxes_all(
    boxes: *const paralift_boxes,
    labels: *mut *mut paralift_label,
    count: *mut usize,
    ends: *mut *mut paralift_numbers,
    error: *mut *mut paralift_error,
) -> paralift_status {
    call_bound(error, || {
        let (labels, count, ends, boxes) = (out!(labels), out!(count), out!(ends), handle!(boxes));
        let (mut codes, mut numbers) = (Vec::new(), Vec::new());
        for one in (0..boxes.0.len()).filter_map(|index| boxes.0.get(index)) {
            watch::tick(16 * (1 + one.ranges.len()))?;
            codes.try_push(label_code(one.label))?;
            for end in one.ranges.iter().flat_map(|(lower, upper)| [lower, upper]) {
                numbers.try_push(Value::Finite(end.copy()?))?;
            }
        }
        labels.set_array(count, Block::array(codes)?)?;
        ends.set_handle(paralift_numbers(numbers))
    })
}
