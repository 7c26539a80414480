//! Writing and checking certificates.
//!
//! A run does nothing for a certificate. The writer takes only its answer, and proves that anew, in steps that
//! the checker's own code accepts before they are written.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`check`] | From a question to the checker, and its answer back |
//! | [`writer`] | The parts of a file |
//! | [`transcript`] | The transformations, as steps |
//! | [`walk`] | The tree, under the solver's guidance |
//! | [`prover`] | The numbers of a leaf |
//! | [`closing`] | The subtree for a box on which a loop closes |

mod check;
mod closing;
mod prover;
mod script;
mod transcript;
mod walk;
mod writer;

use std::io::{self, Write};
use std::path::Path;

use self::check::with_question;
pub use self::check::{CertificateCheck, check_certificate};
use self::writer::{Statement, Writer};
use super::goal::Aim;
use super::question::{Method, Question as Asked, Scope};
use super::{Bounds, Budget, Options, Session, Verdict};
use crate::certificate::{Fault, Fraction, Question};
use crate::error::{Error, Result};
use crate::estimate::Sense;
use crate::format::AtomicFile;
use crate::model::Kind;
use crate::transform::{BigStep, Plan};
use crate::watch;

/// The default of [`Budget::certificate_size`].
const MAX_BYTES: u64 = 4 << 30;
/// By this share, the ends of an optimum move outward, unless its precision leaves less room. An end that a run
/// has found to the last bit would else be a tie.
const MARGIN: f64 = 1e-9;
/// It stands for an upper end of 0 after a time, as the Poisson weights that are left out count for something.
const NEXT_TO_NOTHING: f64 = 1e-280;

/// What [`Session::write_certificate`] wrote.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CertificateSummary {
    /// The parts into which the proof divides the region, or 1 for a witness.
    pub leaves: u64,
}

/// A file that takes no more than so many bytes.
struct Capped<'a> {
    file: &'a mut AtomicFile,
    /// `None` once that was too few.
    left: Option<u64>,
}

impl Write for Capped<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.left = self.left.and_then(|left| left.checked_sub(bytes.len() as u64));
        self.left.ok_or(io::ErrorKind::FileTooLarge)?;
        self.file.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Session {
    /// Writes the evidence for what the session has found to `path`, for [`check_certificate`]: the verdict, the
    /// bounds on the optimum with its witness, or the labelled boxes.
    ///
    /// The file is written whole or not at all, and only if the checker will accept it. All limits of `budget`
    /// apply but that on regions. Whatever comes of it, the session keeps its result.
    pub fn write_certificate(
        &self,
        path: impl AsRef<Path>,
        budget: &Budget,
    ) -> Result<CertificateSummary> {
        budget.apply(|| {
            let statement = &self.statement()?;
            with_question(&self.questions, budget, |question| {
                watch::with_threads(self.question().method.threads, || {
                    self.certify((question, statement), path.as_ref(), budget)
                })
            })
        })
    }

    fn statement(&self) -> Result<Statement<'_>> {
        let found = self.findings();
        if self.domain.is_none() || found.verdict == Some(Verdict::Unknown) {
            return Err(Error::invalid("there is no certificate while the verdict is unknown"));
        } else if let Some(partition) = found.partition {
            return Ok(Statement::Partition(&self.question().domain, &partition.labelled));
        } else if found.verdict.is_some() {
            let violation = found.culprit.zip(found.witness);
            return Ok(violation.map_or(Statement::Holds, |(part, witness)| Statement::Violated {
                part,
                witness,
            }));
        }
        let (Aim::Optimum { sense, precision }, [_]) = (self.goal.aim(), &self.questions[..])
        else {
            return Err(Error::unsupported(
                "certificates for an optimum subject to bounds are not supported",
            ));
        };
        let margin = MARGIN.min(precision / 400.0);
        let Asked { pmc, query, .. } = self.question();
        let has_time = matches!(
            query.objective.kind,
            Kind::Window { .. } | Kind::Cumulative(_) | Kind::Instant(_)
        );
        let least = if pmc.model().is_continuous && has_time { NEXT_TO_NOTHING } else { 0.0 };
        let ends = found.progress(&self.frontier).bounds.map(|Bounds { lower, upper }| {
            let upper = (upper * (1.0 + margin)).max(least).min(self.frontier.ceiling);
            let ends = [lower * (1.0 - margin), upper];
            let [lower, upper] = ends.map(Fraction::from_float);
            if sense == Sense::Upper { (upper, lower) } else { (lower, upper) }
        });
        let (bound, attained) = ends.unzip();
        Ok(Statement::Optimum { sense, bound, witness: attained.zip(found.witness) })
    }

    fn certify(
        &self,
        (question, statement): (&Question, &Statement),
        path: &Path,
        budget: &Budget,
    ) -> Result<CertificateSummary> {
        let (most, mut first_reason) = (budget.certificate_size.unwrap_or(MAX_BYTES), None);
        for plan in self.plans(statement) {
            let mut file = AtomicFile::create(path)?;
            let (is_direct, mut capped) =
                (file.is_direct(), Capped { file: &mut file, left: Some(most) });
            let method = Method { plan, ..Method::new(&Options::default(), Scope::WorstPoints) };
            let written = Writer::new(question, method)
                .and_then(|writer| writer.write(statement, &mut capped));
            let left = capped.left;
            match written {
                Ok(leaves) => return file.commit().map(|()| CertificateSummary { leaves }),
                Err(Fault::Rejected(reason)) => _ = first_reason.get_or_insert(reason),
                Err(Fault::Io(_)) if left.is_none() => {
                    return Err(Error::limit(format!(
                        "the certificate would take more than {most} bytes"
                    )));
                }
                Err(Fault::Io(cause)) => return Err(file.error(&cause)),
                Err(Fault::Failed(error)) => return Err(error),
            }
            if is_direct && left != Some(most) {
                break;
            }
        }
        Err(Error::limit(format!(
            "the verdict cannot be certified: {}",
            first_reason.unwrap_or_default()
        )))
    }

    /// The session's own, and then plainer ones: a transformation may have spoilt a tie.
    fn plans(&self, statement: &Statement) -> Vec<Plan> {
        let (question, own) = (self.question(), self.question().method.plan);
        let short = Plan { big_step: BigStep::Off, ..own };
        let lumping = Plan { eliminate_constants: false, ..short };
        // The transformations take a quotient for a parameter, while the checker has multiplied it out.
        let divides =
            question.pmc.model().weights.iter().any(|weight| !weight.divisors().is_empty());
        let mut plans = match statement {
            _ if divides => vec![lumping],
            Statement::Violated { .. } => vec![Plan { seeks_groups: false, ..short }],
            _ => vec![own, short, Plan::SLICE],
        };
        plans.dedup_by_key(|plan| plan.fit_for(question.pmc.model(), &question.query.objective));
        plans
    }
}
