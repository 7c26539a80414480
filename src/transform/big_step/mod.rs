//! The big-step transformation: brings the occurrences of a parameter together in one row, where
//! the interval chain must give them one value.
//!
//! For each state in turn it finds an acyclic sub-model over one parameter ([`scope`]), leads the
//! state straight to that sub-model's exits ([`shortcut`]), and puts shortcuts with a common factor
//! behind a new constant state ([`grouping`]), which is the next to be treated.
//!
//! The new chain is the old one, observed after a bounded number of steps each time and with the
//! rewards in between added up. So every state keeps its probability and its expected reward,
//! finite or not, at every well-defined point.
//!
//! No shortcut passes a state in which a scheduler decides, though each choice may start one.
//!
//! It departs from the paper in four ways. A state that only waits takes no shortcut. Shortcuts always run over the rows as given, so they do
//! not depend on one another. Only a new state has to make an old one unreachable, and each old one
//! counts once; that ends the loop. And a grouping that opens no further shortcut is left to
//! [`group_rows`], so that bisimulation can run first.

mod grouping;
mod layout;
mod liveness;
mod scope;
mod shortcut;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Steps;
use super::chain::{Chain, Draft, Node};
use crate::error::Result;
use crate::model::{Edge, StateId};
use crate::poly::{ParamId, PolyId};
use crate::watch::{self, Grow, List, copy_of, filled};
use grouping::Grouper;
pub(super) use grouping::group_rows;
use layout::{Kind, Layout};
use liveness::Liveness;
use scope::Search;
use shortcut::Paths;

/// A constant state tries at most this many parameters.
const MAX_TRIED_PARAMETERS: usize = 4;

/// The work that a run earns for each edge by which it has shrunk the model.
const WORK_PER_SAVED_EDGE: u64 = 16;

/// The limits of one run.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    /// The degree of a shortcut.
    pub(super) degree: u32,
    /// A path polynomial with more terms is not continued.
    pub(super) terms: usize,
    /// All work together, in edges followed and products of short terms.
    pub(super) work: u64,
    /// Whether to give up at a limit, in place of taking the steps that fit.
    pub(super) all_or_nothing: bool,
}

/// What is left of a [`Budget`].
struct Meter {
    budget: Budget,
    spent: u64,
    earned: u64,
    /// Whether the degree or the terms have cut a shortcut short.
    was_limited: bool,
}

impl Meter {
    fn spend(&mut self, work: usize) -> Result<()> {
        self.spent += work as u64;
        watch::tick(8 * work)
    }

    fn is_empty(&self) -> bool {
        self.spent.saturating_sub(self.earned) > self.budget.work
    }
}

/// A state whose row is being rewritten.
struct Root {
    state: StateId,
    row: Vec<Edge>,
    reward: PolyId,
}

/// Takes the shortcuts in a sliced chain over factors. Returns `None` if it gave up, which leaves
/// the rows as they were.
pub(super) fn take_shortcuts(chain: &mut Chain, budget: Budget) -> Result<Option<Steps>> {
    let mut run = Run {
        layout: Layout::new(chain)?,
        liveness: Liveness::new(chain)?,
        search: Search::new(chain.len())?,
        paths: Paths::new(chain.len())?,
        grouper: Grouper::default(),
        meter: Meter { budget, spent: 0, earned: 0, was_limited: false },
        nodes: copy_of(&chain.nodes)?,
        draft: Draft::default(),
        groups: Vec::new(),
        queue: BinaryHeap::new(),
        queued: filled(false, chain.len())?,
        steps: Steps::default(),
        chain,
    };
    run.enqueue(run.chain.initial);
    while let Some(root) = run.next_root() {
        run.rewrite(root)?;
        if budget.all_or_nothing && (run.meter.was_limited || run.meter.is_empty()) {
            return Ok(None);
        }
    }
    let Run { nodes, draft, steps, .. } = run;
    let rows = draft.finish(nodes.len())?;
    chain.nodes = nodes;
    chain.replace_rows(rows)?;
    Ok(Some(steps))
}

struct Run<'r, 'a> {
    /// The rows and rewards as given. New states are numbered after its own.
    chain: &'r mut Chain<'a>,
    layout: Layout,
    liveness: Liveness,
    search: Search,
    paths: Paths,
    grouper: Grouper,
    meter: Meter,
    nodes: Vec<Node>,
    draft: Draft,
    /// The stack of new states, which go first.
    groups: Vec<Root>,
    /// The old states that a finished row leads to, in topological order.
    queue: BinaryHeap<Reverse<(u32, StateId)>>,
    queued: Vec<bool>,
    steps: Steps,
}

impl Run<'_, '_> {
    fn enqueue(&mut self, state: StateId) {
        if let Some(queued @ false) = self.queued.get_mut(state.index()) {
            *queued = true;
            self.queue.push(Reverse((self.layout.position(state), state)));
        }
    }

    fn next_root(&mut self) -> Option<Root> {
        self.groups.pop().or_else(|| {
            let Reverse((_, state)) = self.queue.pop()?;
            let (row, reward) = (self.chain.row(state).to_vec(), self.chain.node(state).reward);
            Some(Root { state, row, reward })
        })
    }

    fn rewrite(&mut self, mut root: Root) -> Result<()> {
        watch::claim(64 * root.row.len())?;
        self.meter.spend(root.row.len())?;
        if !self.meter.is_empty() {
            let (old_row, first_group) = (root.row.clone(), self.groups.len());
            self.try_shortcut(&mut root)?;
            if self.leads_on(&root) {
                let groups = self.grouper.group(&mut root, true, self.chain, &mut self.nodes)?;
                self.steps.groupings += groups.len();
                self.groups.try_extend(groups)?;
            }
            let is_grouped = self.groups.len() > first_group;
            self.chain.journal.change(root.state, (&root.row, root.reward), (is_grouped, None))?;
            if root.row != old_row {
                for new in self.groups[first_group..].iter().chain([&root]) {
                    self.liveness.add(&new.row, self.chain)?;
                }
                let work = self.liveness.remove(&old_row, self.chain)?;
                self.meter.spend(work)?;
                self.meter.earned = WORK_PER_SAVED_EDGE * self.liveness.saved_edges();
            }
        }
        watch::advance(self.draft.len(), self.nodes.len());
        self.queue.room_for(root.row.len())?;
        root.row.iter().for_each(|edge| self.enqueue(edge.target));
        self.nodes[root.state.index()].reward = root.reward;
        self.draft.set(root.state, &root.row)
    }

    fn try_shortcut(&mut self, root: &mut Root) -> Result<()> {
        // A state with a loop and one exit only waits, which the interval chain sees exactly. Shortcuts
        // would make several exits of it, which vanish together, and whose ratio it loses.
        if root.row.len() == 2 && root.row.iter().any(|edge| edge.target == root.state) {
            return Ok(());
        }
        let is_new = root.state.index() >= self.chain.len();
        let parameters = match if is_new { Kind::Constant } else { self.layout.kind(root.state) } {
            Kind::Single(parameter) => vec![parameter],
            Kind::Constant => self.shared_parameters(&root.row),
            Kind::Other => Vec::new(),
        };
        for parameter in parameters.into_iter().take(MAX_TRIED_PARAMETERS) {
            let Self { chain, layout, meter, liveness, .. } = self;
            let inner = self.search.find(root, parameter, chain, layout, meter)?;
            let is_freed = |state: &StateId| {
                root.row.binary_search_by_key(state, |edge| edge.target).is_ok()
                    && liveness.claim(*state)
            };
            if !inner.is_empty() && (!is_new || inner.iter().any(is_freed)) {
                self.paths.shortcut(root, inner, chain, layout, meter)?;
                self.steps.shortcuts += 1;
                break;
            }
        }
        Ok(())
    }

    /// The parameters that come next after two or more of the edges, the most frequent first.
    fn shared_parameters(&self, row: &[Edge]) -> Vec<ParamId> {
        let mut next: Vec<_> = row.iter().flat_map(|edge| self.layout.gamma(edge.target)).collect();
        next.sort_unstable();
        let mut shared: Vec<_> =
            next.chunk_by(|a, b| a == b).filter(|same| same.len() > 1).collect();
        shared.sort_by_key(|same| Reverse(same.len()));
        shared.into_iter().map(|same| *same[0]).collect()
    }

    /// Whether a group of this row's edges could take a shortcut over another parameter.
    fn leads_on(&self, root: &Root) -> bool {
        let algebra = &self.chain.algebra;
        let parametric = root.row.iter().find(|edge| !algebra.is_constant(edge.weight));
        parametric.is_some_and(|edge| {
            let shared = self.shared_parameters(&root.row);
            !shared.is_empty() && shared != algebra.parameters(edge.weight)
        })
    }
}
