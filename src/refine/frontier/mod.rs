//! How far a refinement has come: the boxes that are open, and an account of those that are settled.

mod loans;
mod queue;

use std::collections::BTreeMap;

pub(super) use self::loans::Ticket;
pub(super) use self::queue::{Lineage, OpenBox, Queue};
use super::question::{Cut, Domain, Question, Scope, Setup};
use super::{Label, Shares, Stop};
use crate::error::Result;
use crate::estimate::{Ends, Estimate};

#[derive(Default)]
pub(super) struct Frontier {
    pub(super) queue: Queue,
    /// The open boxes that other sessions work on.
    pub(super) lent: BTreeMap<Ticket, Queue>,
    /// If it is only a share of another session's, which nothing is known of.
    pub(super) ticket: Option<Ticket>,
    /// The boxes estimated, and those of them that other sessions have.
    pub(super) regions: u64,
    pub(super) foreign_regions: u64,
    /// Without `unknown`.
    pub(super) shares: Shares,
    /// The largest signed bound of the boxes that are proved.
    pub(super) proved_bound: Option<f64>,
    /// The boxes that are stuck, and the one of them with the largest bound.
    pub(super) given_up: Queue,
    stuck: Option<OpenBox>,
    /// A constraint that has ruled out a box.
    pub(super) exclusion: Option<usize>,
    /// Whether a well-defined point is known to exist, or known not to.
    pub(super) is_inhabited: Option<bool>,
    /// No value is larger.
    pub(super) ceiling: f64,
}

impl Frontier {
    /// Queues the parts of a box after a cut and so many more. A cut takes about half of its side's blame.
    pub(crate) fn split(
        &mut self,
        setup: &Setup,
        estimate: &mut Estimate,
        lineage: Lineage,
        (cut, more): (Cut, u32),
    ) {
        let Setup { domain, lifting, .. } = setup;
        let at = cut.parameter.index();
        let blame = estimate.blame[at];
        estimate.blame[at] /= 2.0;
        for (side, lineage) in lineage.parts(domain.halves(&estimate.sides, cut)) {
            estimate.with_side(cut.parameter, side, |part| {
                let next = || {
                    domain.best_cut(&part.sides, lifting.parameters(), |it| part.blame[it.index()])
                };
                match (more > 0).then(next).flatten() {
                    Some(next) => self.split(setup, part, lineage, (next, more - 1)),
                    None => self.queue.push(part, lineage),
                }
            });
        }
        estimate.blame[at] = blame;
    }

    /// All of `domain` is open, once for each root: its open parts, and its signed bound.
    pub(super) fn new(question: &Question, domain: &Domain, roots: &[(u64, f64)]) -> Self {
        let mut queue = Queue::new(domain.root.len(), question.method.scope == Scope::EveryPoint);
        let mut root = Estimate::new(domain.root.clone());
        for &(open, bound) in roots {
            root.bound = bound;
            queue.push(&root, Lineage { open, volume: 1.0 / roots.len() as f64, ..Lineage::ROOT });
        }
        let ceiling = Ends::of(&question.query.objective).ceiling();
        Self { queue, ceiling, given_up: Queue::new(domain.root.len(), false), ..Self::default() }
    }

    /// While the model is not prepared.
    pub(super) fn before(question: &Question) -> Self {
        Self::new(question, &question.domain, &[(1, f64::INFINITY)])
    }

    /// With all boxes that are open and not stuck.
    pub(super) fn queues(&self) -> impl Iterator<Item = &Queue> {
        [&self.queue].into_iter().chain(self.lent.values())
    }

    /// Those, and then the stuck ones.
    pub(super) fn undecided(&self) -> impl Iterator<Item = &Queue> {
        self.queues().chain([&self.given_up])
    }

    /// The number of boxes that are open and not stuck.
    pub(super) fn pending(&self) -> usize {
        self.queues().map(|queue| queue.len).sum()
    }

    /// The boxes that this session has estimated.
    pub(super) fn own_regions(&self) -> u64 {
        self.regions - self.foreign_regions
    }

    /// Accounts for a box that does not come back. One that is [`Label::Unknown`] is stuck.
    pub(super) fn settle(&mut self, label: Label, estimate: &Estimate, lineage: Lineage) {
        let Estimate { ref sides, history, bound, .. } = *estimate;
        match label {
            Label::Holds => self.shares.holds += lineage.volume,
            Label::Violated => self.shares.violated += lineage.volume,
            Label::IllDefined => return self.shares.ill_defined += lineage.volume,
            Label::Unknown => {
                let (sides, planes) = (sides.clone(), None);
                return self.give_up(OpenBox {
                    sides,
                    bound,
                    history,
                    lineage,
                    planes,
                    is_stuck: true,
                });
            }
        }
        self.proved_bound = Some(self.proved_bound.unwrap_or(bound).max(bound));
    }

    pub(super) fn give_up(&mut self, open: OpenBox) {
        if self.stuck_bound().is_none_or(|worst| open.bound > worst) {
            self.stuck = Some(OpenBox { is_stuck: true, ..open.clone() });
        }
        self.given_up.push_box(open);
    }

    /// Lets all boxes wait again that are lent or stuck.
    pub(super) fn reopen(&mut self) -> Result<()> {
        self.recall()?;
        self.queue.room_for(self.given_up.len)?;
        self.given_up.boxes().for_each(|open| self.queue.push_box(open));
        (self.given_up, self.stuck) = (self.given_up.blank(), None);
        Ok(())
    }

    pub(super) fn stuck_bound(&self) -> Option<f64> {
        self.stuck.as_ref().map(|stuck| stuck.bound)
    }

    /// The box that holds the answer up most.
    pub(super) fn worst(&self) -> Option<OpenBox> {
        let both = self.queues().filter_map(Queue::worst).chain(self.stuck.clone());
        both.max_by(|a, b| a.bound.total_cmp(&b.bound))
    }

    /// Up to so many boxes that wait, and one that is stuck.
    pub(super) fn some_open(&self, count: usize) -> Vec<Estimate> {
        let waiting = self.queues().flat_map(Queue::boxes).take(count);
        waiting.chain(self.stuck.clone()).map(|it| Estimate::new(it.sides)).collect()
    }

    /// How the refinement ends, once no box is open. A share is never done, as the rest of the region is missing.
    pub(super) fn ending(&self) -> Option<Stop> {
        let is_whole = self.stuck.is_none() && self.ticket.is_none();
        (self.pending() == 0).then_some(if is_whole { Stop::Done } else { Stop::Exhausted })
    }

    pub(super) fn shares(&self) -> Shares {
        let Shares { mut holds, mut violated, ill_defined, .. } = self.shares;
        let covered = [0, 1].map(|at| self.queues().map(|it| it.covered()[at]).sum::<f64>());
        if covered != [0.0; 2] {
            // A volume has taken a few roundings for each cut that led to it, and a sum one for each box.
            let sure = 1.0 - 8.0 * f64::EPSILON * (self.regions + 64) as f64;
            [holds, violated] = [(holds + covered[0]) * sure, (violated + covered[1]) * sure];
        }
        let is_whole = self.ending() == Some(Stop::Done);
        // The difference loses a box that is smaller than a rounding.
        let stuck = self.stuck.iter().map(|it| it.lineage.volume);
        let least = stuck.chain(self.queues().filter_map(Queue::next_volume)).fold(0.0, f64::max);
        let unknown =
            if is_whole { 0.0 } else { (1.0 - holds - violated - ill_defined).max(least) };
        Shares { holds, violated, ill_defined, unknown }
    }

    /// Whether the region is proved to have no well-defined point.
    pub(super) fn is_vacuous(&self) -> bool {
        let all_empty = self.ending() == Some(Stop::Done) && self.proved_bound.is_none();
        self.is_inhabited == Some(false) || all_empty
    }

    /// No well-defined point has a larger signed value.
    pub(super) fn bound(&self) -> f64 {
        let rest = if self.ticket.is_some() { f64::INFINITY } else { f64::NEG_INFINITY };
        let settled = self.proved_bound.into_iter().chain(self.stuck_bound());
        settled.chain(self.queues().map(Queue::bound)).fold(rest, f64::max)
    }
}
