//! Grows the tree of a proof, depth first, and writes it as it goes.
//!
//! The solver is the guide: it decides each box as in a run, on the very chain that the certificate has. Only
//! where it has settled or shrunk a box does the [prover](super::prover) look for exact evidence. Where that
//! finds none, as the checker encloses polynomials in its own way, the box is cut further.

use std::io::Write;
use std::sync::Arc;

use num_traits::ToPrimitive;

use super::closing::{self, MAX_NODES};
use super::prover::{Effort, Prover, rational, unless_rejected};
use super::script::Script;
use crate::certificate::leaf::Claim;
use crate::certificate::{
    Checked, Encoder, End, Fraction, Item, Met, Place, Side, Sides, fraction, reject, wait,
};
use crate::error::Result;
use crate::estimate::{Estimate, Estimator, Feasibility, History, Lifting, Request, Setting};
use crate::model::{Range, Scales};
use crate::number::{Endpoint, Interval, Rational};
use crate::refine::Label;
use crate::refine::decide::{self, BoxStatus, Decider, Decision, LoopPolicy, TrendPolicy};
use crate::refine::frontier::Lineage;
use crate::refine::question::{Cut, Domain, Method, Setup};
use crate::transform::Reduced;
use crate::watch::{self, Gather, Phase};

/// The most cuts that are added within one box that the solver has settled, and above one box.
const MAX_ADDED_CUTS: usize = 20_000;
const MAX_ADDED_DEPTH: u32 = 200;
/// The most attempts at closing loops that may fail within one such box.
const MAX_FAILURES: u32 = 12;
/// After so many added cuts, the trouble is taken for stiffness.
const STIFF_FROM: u32 = 4;

/// The solver, on the transformed model.
pub(super) struct Guide {
    setup: Setup,
    estimator: Estimator,
    trends: TrendPolicy,
    loops: LoopPolicy,
}

impl Guide {
    pub(super) fn new(
        Reduced { model, objective, .. }: &Reduced,
        sides: &Sides,
        method: Method,
    ) -> Result<Self> {
        let range = |side: &Arc<Side>| {
            Ok(Range {
                discrete: side.is_discrete,
                ..Range::new(rational(&side.lo)?, rational(&side.hi)?)
            })
        };
        let domain = Domain::new(sides.iter().map(range).try_gather()?.into());
        let scales = &Scales::on(
            model.divisors()?.into(),
            &domain.exact(&domain.root),
            model.is_continuous,
        )?;
        let constraints = model.constraints(objective.reward)?.cleared(scales)?;
        let lifting = Lifting::new(
            model,
            objective,
            Setting { constraints: &constraints, scales, keeps_all: false },
        )?;
        watch::announce(Phase::Writing, 0)?;
        let feasibility = Feasibility::new(constraints)?.into();
        let setup = Setup { lifting: lifting.into(), feasibility, plainer: None, domain, method };
        Ok(Self {
            estimator: setup.estimator()?,
            setup,
            trends: Default::default(),
            loops: Default::default(),
        })
    }

    fn decide(
        &mut self,
        task: &Task,
        claim: &decide::Claim,
        seeks_trends: bool,
    ) -> Result<(Estimate, BoxStatus)> {
        let side =
            |side: &Arc<Side>| Ok(Interval::spanning(&rational(&side.lo)?, &rational(&side.hi)?));
        let mut batch = [Estimate::new(task.place.sides.iter().map(side).try_gather()?)];
        batch[0].history = task.history;
        let (mut statuses, setup) = ([BoxStatus::new(task.lineage)], &self.setup);
        self.loops.grant(setup, &batch, &mut statuses);
        let decider =
            Decider { setup, claims: std::slice::from_ref(claim), seeks_trends, is_guest: false };
        decider.decide(&mut self.estimator, (&mut batch, &mut statuses))?;
        self.loops.record(setup, &statuses);
        let ([estimate], [status]) = (batch, statuses);
        Ok((estimate, status))
    }

    /// Whether one estimate proves the claim.
    pub(super) fn settles(&mut self, place: Place, claim: &decide::Claim) -> Result<bool> {
        Ok(!self.decide(&Task::new(place), claim, false)?.1.decision.is_open())
    }

    /// The cut that the estimate would ask for, if no bound were good enough.
    fn blamed_cut(&mut self, sides: &[Interval], claim: &decide::Claim) -> Result<Option<Cut>> {
        let mut batch = [Estimate::new(sides.to_vec())];
        self.estimator.estimate(
            &mut batch,
            Request { blame: true, ..Request::for_bound(claim.sense, true) },
        )?;
        Ok(self
            .setup
            .domain
            .best_cut(sides, self.setup.lifting.parameters(), |at| batch[0].blame[at.index()]))
    }
}

/// A box that waits for its turn.
struct Task {
    place: Place,
    history: History,
    lineage: Lineage,
    /// The cuts above it that the solver has not asked for.
    added: u32,
}

impl Task {
    fn new(place: Place) -> Self {
        Self { place, history: History::default(), lineage: Lineage::ROOT, added: 0 }
    }
}

/// One claim on one chain, for any number of boxes.
pub(super) struct Walk<'a> {
    /// A single point needs none.
    guide: Option<&'a mut Guide>,
    /// As the solver has it.
    wanted: decide::Claim,
    /// Without them, no box may have a well-defined point.
    proof: Option<(Claim, Prover)>,
    names: &'a [String],
    /// Within the last box that the solver has settled: the added cuts, and the failures at closing loops.
    spent: (usize, u32),
}

impl<'a> Walk<'a> {
    pub(super) fn new(
        (place, guide): (&Place, Option<&'a mut Guide>),
        (claim, wanted): (Option<Claim>, decide::Claim),
        names: &'a [String],
    ) -> Checked<Self> {
        let proof =
            claim.map(|claim| Prover::new(&place.chain, &claim).map(|prover| (claim, prover)));
        Ok(Self { guide, wanted, proof: proof.transpose()?, names, spent: (0, 0) })
    }

    /// Returns the number of leaves.
    pub(super) fn write(&mut self, root: Place, encoder: &mut Encoder<impl Write>) -> Checked<u64> {
        let (region, mut leaves) = (root.sides.clone(), 0);
        let mut waiting = vec![Task::new(root)];
        while let Some(mut task) = waiting.pop() {
            watch::check()?;
            let mut script = Script::default();
            let places = match self.next(&mut task, &region)? {
                Next::Item(item) => script.put(task.place, item)?,
                Next::Subtree(whole) => {
                    script = whole;
                    Vec::new()
                }
            };
            for (item, nodes) in &script.0 {
                leaves += u64::from(matches!(item, Item::Empty | Item::Bounded(_)));
                encoder.item(item, *nodes)?;
            }
            let lineage = if places.len() > 1 { task.lineage.part(0.5) } else { task.lineage };
            let tasks = places.into_iter().map(|place| Task {
                place,
                lineage,
                history: task.history,
                added: task.added,
            });
            wait(&mut waiting, tasks.collect())?;
        }
        Ok(leaves)
    }

    fn next(&mut self, task: &mut Task, region: &Sides) -> Checked<Next> {
        if self.proof.as_ref().is_some_and(|it| it.0.is_trivial(&task.place.chain.measure)) {
            return Ok(Next::Item(Item::Empty));
        }
        let Some(guide) = &mut self.guide else { return self.settle(task, None, region) };
        let (mut estimate, mut status) =
            guide.decide(task, &self.wanted, guide.trends.is_worthwhile())?;
        let mut trends = None;
        if let (Decision::Shrunk, Some((_, prover))) = (status.decision, &mut self.proof) {
            let moved = (0..region.len())
                .filter(|&at| estimate.trends[at] != 0.0 && !task.place.sides[at].is_point());
            let ends =
                Vec::from_iter(moved.map(|parameter| End {
                    parameter,
                    is_upper: estimate.trends[parameter] > 0.0,
                }));
            trends = unless_rejected(prover.trends(&task.place, &ends))?.flatten();
        }
        guide.trends.record(1, usize::from(trends.is_some()));
        if status.decision == Decision::Shrunk && trends.is_none() {
            (estimate, status) = guide.decide(task, &self.wanted, false)?;
        }
        (task.history, task.lineage) = (estimate.history, status.lineage);
        let cut = |cut: Option<Cut>| cut.and_then(|cut| exact_cut(&task.place, cut));
        let item = match status.decision {
            Decision::Shrunk => trends.map(Item::Trends),
            Decision::Split(asked) => cut(Some(asked)),
            Decision::Faces(at) => {
                match unless_rejected(task.place.check(&Item::Ends(at.index()), None))? {
                    Some(()) => Some(Item::Ends(at.index())),
                    None => cut(guide.setup.domain.cut(&estimate.sides, at)),
                }
            }
            _ => None,
        };
        let is_stuck = status.decision == Decision::Settled(Label::Unknown);
        match item {
            Some(item) => Ok(Next::Item(item)),
            None => self.settle(task, Some((&estimate, is_stuck)), region),
        }
    }

    /// For a box with which the solver is done.
    fn settle(
        &mut self,
        task: &mut Task,
        found: Option<(&Estimate, bool)>,
        region: &Sides,
    ) -> Checked<Next> {
        let (place, history, added) = (&task.place, task.history, task.added);
        if added == 0 {
            self.spent = (0, 0);
        }
        let may_be_empty = found.is_some() && !history.is_well_defined;
        if may_be_empty && place.is_empty()? {
            return Ok(Next::Item(Item::Empty));
        }
        let parameters = self.proof.as_ref().map_or(Vec::new(), |proof| proof.1.parameters.clone());
        let is_last = found.is_none_or(|found| found.1)
            || parameters.iter().all(|&at| place.sides[at].is_point());
        if let Some((claim, prover)) = &mut self.proof {
            let effort = Effort {
                work: if is_last {
                    u64::MAX
                } else {
                    5_000_000 << (task.lineage.depth / 2).min(20)
                },
                insists: is_last || added % 4 == 3 || added == 0 && !history.prefers_second_order,
                prefers_tangents: history.prefers_second_order,
            };
            if let Some(leaf) = prover.leaf(place, effort)? {
                return Ok(Next::Item(Item::Bounded(leaf)));
            }
            let is_stiff = is_last || added >= STIFF_FROM && added % STIFF_FROM == 0;
            let may_close = history.may_close || history.prefers_closing || may_be_empty;
            let is_possible =
                place.chain.measure.ignores_steps() && place.chain.rows.len() <= MAX_NODES;
            if is_possible && (may_close || is_stiff) && self.spent.1 < MAX_FAILURES {
                if let Some(script) = closing::close(place, claim, is_stiff)? {
                    return Ok(Next::Subtree(script));
                }
                self.spent.1 += 1;
            }
        }
        let blamed = match (&mut self.guide, found) {
            (Some(guide), Some((estimate, _))) if added % 2 == 0 && !estimate.is_empty => guide
                .blamed_cut(&estimate.sides, &self.wanted)?
                .and_then(|cut| exact_cut(place, cut)),
            _ => None,
        };
        let cut =
            blamed.map_or_else(|| widest_cut(place, &parameters, region), |cut| Ok(Some(cut)))?;
        (self.spent.0, task.added) = (self.spent.0 + 1, added + 1);
        match cut.filter(|_| {
            (may_be_empty || !is_last) && added < MAX_ADDED_DEPTH && self.spent.0 <= MAX_ADDED_CUTS
        }) {
            Some(cut) => Ok(Next::Item(cut)),
            None => self.dead_end(&place.sides),
        }
    }

    fn dead_end(&self, sides: &Sides) -> Checked<Next> {
        let value = |side: &Side| side.lo.to_f64().unwrap_or(f64::NAN);
        let place = self
            .names
            .iter()
            .zip(sides)
            .take(8)
            .map(|(name, side)| format!("{name}={}", value(side)));
        reject(format!(
            "no exact bound was found near {}; try a threshold with more room",
            Vec::from_iter(place).join(", ")
        ))
    }
}

enum Next {
    Item(Item),
    /// With all its leaves.
    Subtree(Script),
}

/// The solver's boxes stick out of the exact ones by a rounding, so a cut may leave one whole.
fn exact_cut(place: &Place, Cut { parameter, at }: Cut) -> Option<Item> {
    let (side, at) = (&place.sides[parameter.index()], Fraction::from_float(at)?);
    ((side.lo < at || side.is_discrete && side.lo == at) && at < side.hi)
        .then(|| Item::Cut(parameter.index(), at))
}

/// Cuts the widest side that the value, or a constraint in doubt, depends on.
pub(super) fn widest_cut(
    place: &Place,
    parameters: &[usize],
    region: &Sides,
) -> Checked<Option<Item>> {
    let mut candidates = parameters.to_vec();
    for &constraint in &place.chain.constraints {
        if place.meets(constraint)? == Met::InDoubt {
            candidates.extend(place.chain.table[constraint.id].powers().map(|power| power.0));
        }
    }
    let width = |side: &Side| (&side.hi - &side.lo).to_f64().unwrap_or(0.0);
    let share = |at: usize| width(&place.sides[at]) / width(&region[at]);
    let open = candidates.into_iter().filter(|&at| !place.sides[at].is_point());
    let Some(widest) = open.max_by(|&a, &b| share(a).total_cmp(&share(b))) else { return Ok(None) };
    let Side { lo, hi, .. } = &*place.sides[widest];
    Ok(Some(Item::Cut(widest, fraction(&Rational::between(&rational(lo)?, &rational(hi)?)))))
}
