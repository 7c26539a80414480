//! From a question to the checker, and its answer back.

use std::io::Read;
use std::path::Path;

use super::prover::rational;
use crate::certificate::{self, Extended, Fault, Proved, Room, Sides, Subject, tag};
use crate::error::{Error, Result};
use crate::estimate::Ends;
use crate::format;
use crate::model::{Freedom, Kind, Point, Property, Region};
use crate::number::Interval;
use crate::pmc::Pmc;
use crate::refine::question::{Method, Question};
use crate::refine::{Bounds, Budget, Direction, Label, LabelledBox, Shares, Verdict};
use crate::watch::{Gather, Phase};

/// So much of a certificate tells the number of its states.
const HEADER_BYTES: u64 = 1 << 16;

/// What [`check_certificate`] found. All but a rejection is proved of the caller's model, property and region.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[must_use]
pub enum CertificateCheck {
    /// The certificate proves a verdict.
    #[non_exhaustive]
    Accepted {
        /// [`Verdict::Holds`] or [`Verdict::Violated`].
        verdict: Verdict,
        /// The parts into which the proof divides the region, or 1 for a witness.
        leaves: u64,
    },
    /// The certificate proves nothing: it is damaged, wrong, or for another question.
    #[non_exhaustive]
    Rejected {
        /// The first condition that failed.
        reason: String,
        /// The states of the model that it claims to be for, if it can be read that far. Where a
        /// model was [cut short](crate::LoadOptions::states_beyond), they tell how far to load it.
        states: Option<usize>,
    },
    /// The certificate encloses an optimum. It says nothing of a bound in the property.
    #[non_exhaustive]
    Optimum {
        /// Which one.
        direction: Direction,
        /// `None` if it proves that no point is well-defined. Without a witness, they are true if some point is.
        bounds: Option<Bounds>,
        /// A well-defined point whose value lies within the bounds.
        witness: Option<Point>,
        /// The parts into which the proof divides the region, and 1 for the witness.
        leaves: u64,
    },
    /// The certificate labels parts of the region.
    #[non_exhaustive]
    Partition {
        /// None has the label [`Label::Unknown`], and they meet only at their borders.
        boxes: Vec<LabelledBox>,
        /// Their volumes, added up in doubles.
        shares: Shares,
        /// The parts into which the proof divides the boxes.
        leaves: u64,
    },
}

/// None of its numbers is NaN.
impl Eq for CertificateCheck {}

/// Checks, in exact arithmetic and without the solver, what the certificate at `path` proves of
/// `property` on `region`.
///
/// Whatever is wrong with the file's content is a [rejection](CertificateCheck::Rejected). An error
/// means that no check was made: the question is bad, the file cannot be read, or the time, the memory or the
/// cancel token of `budget` came first.
pub fn check_certificate(
    pmc: &Pmc,
    property: &Property,
    region: &Region,
    path: impl AsRef<Path>,
    budget: &Budget,
) -> Result<CertificateCheck> {
    budget.apply(|| {
        let questions =
            &Question::of_each(pmc, property.conjuncts(), region, |_| Method::default())?;
        with_question(questions, budget, |asked| check(asked, &questions[0], path.as_ref()))
    })
}

/// Lends the parts of a question as the checker takes them.
pub(super) fn with_question<R>(
    questions: &[Question],
    budget: &Budget,
    work: impl FnOnce(&certificate::Question) -> Result<R>,
) -> Result<R> {
    let (model, objectives) =
        (questions[0].pmc.model(), questions.iter().map(|it| &it.query.objective));
    if let Freedom::Intervals(_) = model.freedom {
        return Err(Error::unsupported("certificates for interval chains are not supported"));
    } else if objectives.clone().any(|it| it.kind == Kind::Conditional) {
        return Err(Error::unsupported(
            "certificates for conditional probabilities are not supported",
        ));
    }
    let jumps = objectives
        .clone()
        .map(|it| (it.kind == Kind::Next).then(|| model.first_jumps(it, &it.starts)).transpose());
    let (jumps, constraints) =
        (jumps.try_gather()?, objectives.map(|it| model.constraints(it.reward)).try_gather()?);
    let parts = questions.iter().zip(&jumps).map(|(Question { query, .. }, jumps)| {
        let (model, objective) =
            jumps.as_ref().map_or((model, &query.objective), |it| (&it.0, &it.1));
        (Subject { model, objective }, query.bound.as_ref())
    });
    work(&certificate::Question {
        parts: parts.collect(),
        constraints: constraints.iter().map(|it| &**it).collect(),
        domain: &questions[0].domain.ranges,
        room: Room::new(budget.memory),
    })
}

fn check(asked: &certificate::Question, first: &Question, path: &Path) -> Result<CertificateCheck> {
    let (mut file, mut start) = (format::stream(path, Phase::Checking)?, Vec::new());
    // A pipe cannot be read again.
    let header =
        file.by_ref().take(HEADER_BYTES).read_to_end(&mut start).map_err(certificate::fault);
    let (proved, leaves) = match header.and_then(|_| certificate::check(asked, start.chain(file))) {
        Ok(found) => found,
        Err(Fault::Rejected(reason)) => {
            return Ok(CertificateCheck::Rejected {
                reason,
                states: certificate::state_count(&start[..]),
            });
        }
        Err(Fault::Io(cause)) => return Err(Error::io(path, &cause)),
        Err(Fault::Failed(error)) => return Err(error),
    };
    Ok(match proved {
        Proved::Holds => CertificateCheck::Accepted { verdict: Verdict::Holds, leaves },
        Proved::Violated => CertificateCheck::Accepted { verdict: Verdict::Violated, leaves },
        Proved::Optimum { is_maximum, bound, witness } => {
            let (attained, point) = witness.unzip();
            let [lower, upper] =
                if is_maximum { [attained, bound.clone()] } else { [bound.clone(), attained] };
            let ceiling = Ends::of(&first.query.objective).ceiling();
            let lower = lower.map_or(Ok(0.0), |it| around(&it).map(|it| it.lo.max(0.0)))?;
            let upper = upper.map_or(Ok(ceiling), |it| around(&it).map(|it| it.hi.min(ceiling)))?;
            let values = point.map(|point| point.iter().map(rational).try_gather()).transpose()?;
            CertificateCheck::Optimum {
                direction: if is_maximum { Direction::Maximize } else { Direction::Minimize },
                // If no value can meet the outer bound, then no point has one.
                bounds: bound.filter(|_| lower <= upper).map(|_| Bounds { lower, upper }),
                witness: values.map(|values| Point::from_values(first.pmc.parameters(), &values)),
                leaves,
            }
        }
        Proved::Partition(boxes) => {
            let boxes = boxes.into_iter().map(labelled).try_gather()?;
            let share = |label| {
                boxes
                    .iter()
                    .filter(|it| it.label == label)
                    .map(|it| first.domain.share(&it.ranges))
                    .sum::<f64>()
                    + 0.0
            };
            let [holds, violated, ill_defined] =
                [Label::Holds, Label::Violated, Label::IllDefined].map(share);
            let unknown = (1.0 - holds - violated - ill_defined).max(0.0);
            CertificateCheck::Partition {
                boxes,
                shares: Shares { holds, violated, ill_defined, unknown },
                leaves,
            }
        }
    })
}

fn around(value: &Extended) -> Result<Interval> {
    value.as_ref().map_or(Ok(Interval::point(f64::INFINITY)), |it| {
        rational(it).map(|it| Interval::around(&it))
    })
}

fn labelled((label, sides): (u8, Sides)) -> Result<LabelledBox> {
    let label = match label {
        tag::HOLDS => Label::Holds,
        tag::VIOLATED => Label::Violated,
        _ => Label::IllDefined,
    };
    crate::watch::claim(128 * sides.len())?;
    Ok(LabelledBox::new(
        label,
        sides.iter().map(|it| Ok((rational(&it.lo)?, rational(&it.hi)?))).try_gather()?,
    ))
}
