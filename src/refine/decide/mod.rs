//! Decides what becomes of each box in a batch. That depends on nothing but the box and the claims.

mod claim;
mod loops;
mod pool;
mod split;
mod trends;
mod workers;

use std::sync::Arc;

pub(super) use self::claim::{Claim, signed};
pub(super) use self::loops::LoopPolicy;
pub(super) use self::trends::TrendPolicy;
pub(super) use self::workers::Workers;
use super::Label;
use super::frontier::Lineage;
use super::question::{Cut, Effort, Method, Setup};
use crate::error::Result;
use crate::estimate::{
    Estimate, Estimator, ExactBound, Half, History, Planes, Request, WellDefined,
};
use crate::number::{Interval, Rational};
use crate::poly::ParamId;

/// The work that exact arithmetic may spend on the region. It doubles with every second cut.
const EXACT_WORK: u64 = 300_000;
/// A chain that is too stiff for doubles is solved exactly after so many splits without progress.
const STALLED_FOR_EXACT: u32 = 4;
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Decision {
    /// Not decided, as the run was stopped.
    Pending,
    /// It is proved to have this label. [`Label::Unknown`] means that it is stuck: no cut would help.
    Settled(Label),
    /// The box has shrunk to a face that has its worst value.
    Shrunk,
    Split(Cut),
    /// The box has its worst value on one of this parameter's two faces.
    Faces(ParamId),
    /// The box has all its values on a [path](super::question::Domain::path) for this group of the lifting.
    Path(usize),
}

impl Decision {
    pub(crate) fn is_open(self) -> bool {
        !matches!(self, Self::Settled(label) if label != Label::Unknown)
    }
}

/// A box in the making, beside its [`Estimate`].
#[derive(Clone, Debug)]
pub(crate) struct BoxStatus {
    pub(crate) lineage: Lineage,
    pub(crate) well_defined: WellDefined,
    pub(crate) decision: Decision,
    /// What it may spend on following loops, and has spent.
    loop_effort: Option<Effort>,
    loop_work: usize,
    /// Whether a loop may close on it, by the estimate for any claim.
    may_close: bool,
    /// If it has got planes: about the range of values that they leave undecided.
    slab: Option<f64>,
    /// Of each other part that is open on it: the planes, and the cut that one of them asks for.
    pub(crate) fences: Vec<Option<Arc<Planes>>>,
    pub(crate) wanted_cut: Option<Cut>,
}

impl BoxStatus {
    pub(crate) fn new(lineage: Lineage) -> Self {
        let (well_defined, decision) = (WellDefined::Everywhere, Decision::Pending);
        Self {
            lineage,
            well_defined,
            decision,
            loop_effort: None,
            loop_work: 0,
            may_close: false,
            slab: None,
            fences: Vec::new(),
            wanted_cut: None,
        }
    }
}

/// Boxes, and their statuses in the same order.
type Chunk<'a, Item = Estimate, Status = BoxStatus> = (&'a mut [Item], &'a mut [Status]);

#[derive(Clone, Copy)]
pub(crate) struct Decider<'a> {
    pub(crate) setup: &'a Setup,
    /// One claim, or a claim and its negation.
    pub(crate) claims: &'a [Claim],
    /// Whether to look for derivatives of one sign.
    pub(crate) seeks_trends: bool,
    /// Whether the boxes are copies, which another part owns.
    pub(crate) is_guest: bool,
}

impl Decider<'_> {
    /// On an interrupt, the boxes that are still [`Decision::Pending`] can be decided later.
    pub(crate) fn decide(&self, estimator: &mut Estimator, (batch, statuses): Chunk) -> Result<()> {
        let Setup { feasibility, domain, .. } = self.setup;
        for (estimate, status) in batch.iter_mut().zip(&mut *statuses) {
            if !estimate.history.is_well_defined {
                status.well_defined = feasibility.well_defined(&estimate.sides, &domain.ranges)?;
                estimate.history.is_well_defined = status.well_defined == WellDefined::Everywhere;
                estimate.is_empty = matches!(status.well_defined, WellDefined::Nowhere(_));
            }
        }
        let mut planes: Vec<Planes> = Vec::new();
        planes.resize_with(if self.keeps_planes() { batch.len() } else { 0 }, Planes::default);
        for (claim, label) in self.claims.iter().zip([Label::Holds, Label::Violated]) {
            let opposite = self
                .claims
                .get(1)
                .map(|it| it.enough)
                .filter(|_| self.setup.lifting.is_two_sided());
            if label == Label::Violated && opposite.is_some() {
                batch
                    .iter_mut()
                    .zip(&*statuses)
                    .filter(|(_, it)| it.decision.is_open())
                    .for_each(|(it, _)| it.turn());
            } else {
                if self.claims.len() > 1 {
                    batch
                        .iter_mut()
                        .zip(&*statuses)
                        .for_each(|it| forget_bound(it, opposite.is_some()));
                }
                let is_fenced = statuses.iter().any(|it| self.is_fenced(it));
                let keeps_tangent = is_fenced || self.keeps_planes();
                estimator
                    .estimate(batch, Request { opposite, keeps_tangent, ..self.request(claim) })?;
            }
            for (estimate, status) in batch.iter_mut().zip(&mut *statuses) {
                status.may_close |= estimate.history.may_close;
                estimate.is_fenced = self.is_fenced(status);
                if estimate.is_fenced {
                    estimate.keep_within(&status.fences, &self.setup.lifting)?;
                }
                if status.decision == Decision::Pending && self.proves(estimate, status, claim)? {
                    let label = if estimate.is_empty { Label::IllDefined } else { label };
                    status.decision = Decision::Settled(label);
                }
            }
            for ((estimate, status), planes) in batch.iter().zip(&mut *statuses).zip(&mut planes) {
                // Another part may fail where this one holds.
                if label == Label::Violated || !status.lineage.is_shared() {
                    planes[usize::from(label == Label::Violated)] =
                        self.half_space(estimate, status, claim);
                }
            }
        }
        for (estimate, planes) in batch.iter_mut().zip(planes) {
            if planes.iter().any(Option::is_some) {
                estimate.planes = Some(Arc::new(planes));
            }
        }
        for (estimate, status) in batch.iter_mut().zip(statuses) {
            status.decision = match status.decision {
                Decision::Pending => self.split(estimate, status),
                empty @ Decision::Settled(Label::IllDefined) => empty,
                proved => self.border_cut(estimate, status).map_or(proved, Decision::Split),
            };
        }
        Ok(())
    }

    fn keeps_planes(&self) -> bool {
        (self.setup.method.keeps_planes || self.is_guest) && self.claims.len() > 1
    }

    /// Whether the box may have points that do not count for an optimum.
    fn is_fenced(&self, status: &BoxStatus) -> bool {
        self.claims.len() == 1 && status.lineage.is_shared() && status.decision == Decision::Pending
    }

    /// In a map, only a box that is well-defined throughout gets any. So those of a claim and its negation are
    /// disjoint.
    fn half_space(
        &self,
        estimate: &Estimate,
        status: &mut BoxStatus,
        claim: &Claim,
    ) -> Option<Half> {
        let is_wanted = status.decision == Decision::Pending
            && (estimate.history.is_well_defined || self.is_guest);
        let find = || estimate.half_space(claim.enough, &self.setup.domain.ranges);
        let (half, error) = is_wanted.then(find)??;
        status.slab = Some(status.slab.unwrap_or(0.0) + error.max(0.0));
        Some(half)
    }

    fn request(&self, &Claim { sense, enough, .. }: &Claim) -> Request {
        let Method { second_order, shrinks_boxes, .. } = self.setup.method;
        let has_several = self.setup.lifting.parameters().len() > 1;
        let monotonicity = self.seeks_trends && shrinks_boxes && has_several;
        let best = Request::for_bound(sense, second_order).until(enough);
        Request { is_all_or_nothing: self.claims.len() > 1, monotonicity, blame: true, ..best }
    }

    /// Turns to the costlier bounds where cuts do not help, or doubles cannot tell.
    fn proves(
        &self,
        estimate: &mut Estimate,
        status: &mut BoxStatus,
        claim: &Claim,
    ) -> Result<bool> {
        // Until a point meets all bounds, it is in doubt whether there is an optimum, however poor.
        if estimate.is_fenced && claim.awaits_point {
            return Ok(estimate.is_empty);
        }
        if let Some(effort) = status.loop_effort {
            status.loop_work +=
                self.setup.follow_loops(estimate, (claim.sense, claim.enough), effort)?;
        }
        if estimate.is_empty || estimate.bound <= claim.enough {
            return Ok(true);
        }
        let slack = if status.lineage.stalled >= STALLED_FOR_EXACT { estimate.slack } else { 0.0 };
        let is_tied = claim.is_tied_with(estimate.bound, slack);
        let Setup { lifting, domain, .. } = self.setup;
        let is_point =
            || lifting.parameters().iter().all(|&p| domain.cut(&estimate.sides, p).is_none());
        if !is_tied && !is_point() {
            return Ok(false);
        }
        let work = EXACT_WORK << (status.lineage.depth / 2).min(20);
        let work = if is_tied && is_point() { u64::MAX } else { work };
        prove_exactly(self.setup, estimate, claim, domain.exact(&estimate.sides), work)
    }
}

/// Whether the exact optimum of an interval chain on `sides` meets the claim, or there is no
/// well-defined point. The estimate learns of either.
pub(super) fn prove_exactly(
    Setup { lifting, plainer, .. }: &Setup,
    estimate: &mut Estimate,
    claim: &Claim,
    mut sides: Vec<Interval<Rational>>,
    work: u64,
) -> Result<bool> {
    if !estimate.history.is_well_defined {
        lifting.narrow(&mut sides)?;
    }
    let plainer = plainer.iter().flat_map(|it| it.liftings());
    for lifting in [Ok(lifting.clone())].into_iter().chain(plainer) {
        match lifting?.exact_bound(&sides, claim.sense, work)? {
            Some(ExactBound::Found(values)) => {
                estimate.bound = estimate.bound.min(signed(&values[0], claim.sense).hi);
                if claim.is_met_by(&values[0]) {
                    return Ok(true);
                }
            }
            Some(ExactBound::Empty) => {
                estimate.is_empty = true;
                return Ok(true);
            }
            None => break,
        }
        if !claim.is_tied_with(estimate.bound, 0.0) || sides.iter().all(Interval::is_point) {
            break;
        }
    }
    Ok(false)
}

/// A bound in one sense says nothing in the other. A box that is decided gets one that leaves the
/// estimator nothing to do.
fn forget_bound((estimate, status): (&mut Estimate, &BoxStatus), is_two_sided: bool) {
    estimate.bound = if status.decision.is_open() { f64::INFINITY } else { f64::NEG_INFINITY };
    let History { is_well_defined, is_interior, prefers_second_order, .. } = estimate.history;
    estimate.history = History {
        is_well_defined,
        is_interior,
        prefers_second_order: prefers_second_order && is_two_sided,
        ..History::default()
    };
}
