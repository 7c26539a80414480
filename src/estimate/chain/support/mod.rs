//! Which edges the chains within the intervals can use, and what follows from that alone: nodes of
//! value 0, 1 or infinity, and end components. The result is a smaller chain on which the robust
//! solver's check can pass.
//!
//! Rounding can only make an edge seem usable, or a set seem closed, that is not. Each step is sound
//! under that:
//!
//! - A node in any set without targets has at most the probability of the set's best exit, and at
//!   least the reward of its cheapest one. So collapsing a set that is no end component is safe.
//! - A choice is a row whose edges may each have any probability. So the chains within the intervals
//!   include those of all schedulers, and all this holds for an MDP as it stands.
//! - A probability is at least 0 and at most 1, and a reward at most infinite.
//! - A probability is pinned to 1, or a reward taken as finite, only where no end component can be
//!   reached, and none is overlooked.
//! - A reward is proved infinite only where no usable path leads to the target, or where every
//!   distribution moves to such a node.
//! - In a total reward, staying for ever without a gain is worth 0, like the target. So from below, any set
//!   that may be closed and free is the target. From above, an end component that may gain is infinite,
//!   and any other has at most the reward of its best exit.

mod scheduler;

pub(crate) use self::scheduler::Scheduler;
use super::{
    ABSENT, Chain, Edge, End, Endless, FAIL, GOAL, Scheme, Sense, TERMINALS, UnorderedChain,
    WeightId,
};
use crate::error::Result;
use crate::graph::{Graph, Rows};
use crate::number::{Endpoint, Interval, Rational};
use crate::watch::{self, Gather, Grow, filled};

pub(crate) enum Support {
    /// A row has no distribution, so the box has no well-defined point.
    Empty,
    /// The bound is an infinite reward.
    Infinite,
    Reduced(Reduction),
}

pub(crate) struct Reduction {
    pub(crate) unordered: UnorderedChain,
    /// For each node of the chain, the node of `unordered` that has its bound.
    pub(crate) image: Vec<u32>,
    /// Whether some end component has become one node whose edges are [`WeightId::FREE`]. One that only
    /// choices can leave becomes a choice among those.
    pub(crate) is_collapsed: bool,
    /// Whether `unordered` has the chain's value at every point, and not just a bound on it.
    pub(crate) is_equivalent: bool,
}

pub(crate) fn analyse<T: Endpoint>(
    chain: &Chain,
    ranges: &[Interval<T>],
    sense: Sense,
) -> Result<Support> {
    analyse_under(chain, ranges, (sense, None))
}

/// With a scheduler, only its choices count. The ranges of intervals must follow it too.
pub(crate) fn analyse_under<T: Endpoint>(
    chain: &Chain,
    ranges: &[Interval<T>],
    (sense, scheduler): (Sense, Option<&Scheduler>),
) -> Result<Support> {
    let Some(mut analysis) = Analysis::new(chain, ranges, scheduler)? else {
        return Ok(Support::Empty);
    };
    let collapse = analysis.pin_all(sense)?;
    let mut infinite = chain.starts().map(|start| analysis.is_infinite(start));
    let is_infinite =
        if chain.takes_largest { infinite.any(|is| is) } else { infinite.all(|is| is) };
    drop(infinite);
    if is_infinite {
        return Ok(Support::Infinite);
    }
    let unordered = analysis.reduce(&collapse)?;
    let is_collapsed = (chain.len()..unordered.len()).any(|merged| !unordered.is_choice(merged));
    let is_equivalent = analysis.is_equivalent && collapse.len() == 0;
    Ok(Support::Reduced(Reduction {
        unordered,
        image: analysis.image,
        is_collapsed,
        is_equivalent,
    }))
}

/// Where to look for a good scheduler of a box: its middle, its simplest point, and all of it. Edges tend to
/// vanish at the second, and the first two may be ill-defined.
pub(crate) fn trial_boxes(sides: &[Interval<Rational>]) -> Vec<Vec<Interval<Rational>>> {
    let point = |pick: fn(&Rational, &Rational) -> Rational| {
        sides.iter().map(|side| Interval::point(pick(&side.lo, &side.hi))).collect()
    };
    let mut trials = vec![
        point(|lo, hi| (lo + hi) / Rational::from(2)),
        point(Rational::simplest_in),
        sides.to_vec(),
    ];
    trials.dedup();
    trials
}

struct Analysis<'a, T> {
    chain: &'a Chain,
    ranges: &'a [Interval<T>],
    /// By edge.
    is_usable: Vec<bool>,
    /// Over the usable edges.
    predecessors: Graph,
    image: Vec<u32>,
    is_equivalent: bool,
}

impl<'a, T: Endpoint> Analysis<'a, T> {
    fn new(
        chain: &'a Chain,
        ranges: &'a [Interval<T>],
        scheduler: Option<&Scheduler>,
    ) -> Result<Option<Self>> {
        let mut is_usable = Vec::new();
        is_usable.room_for(chain.edges.items().len())?;
        for node in chain.inner() {
            watch::poll(node)?;
            if let Some(scheduler) = scheduler.filter(|_| chain.is_choice(node)) {
                is_usable.extend(
                    chain.edges.span(node).map(|at| at == scheduler.order(chain, node)[0] as usize),
                );
                continue;
            }
            let row = chain.row(node).iter().map(|edge| &ranges[edge.weight.index()]);
            let total = row.clone().fold(Interval::ZERO, |total, range| total.add(range));
            if total.lo > T::ONE || total.hi < T::ONE || row.clone().any(|r| r.lo > r.hi) {
                return Ok(None);
            }
            is_usable.extend(row.map(|r| r.lo > T::ZERO || (r.hi > T::ZERO && total.lo < T::ONE)));
        }
        let predecessors = chain.graph(|_, edge| is_usable[edge])?.reversed()?;
        let image = (0..chain.len() as u32).gather()?;
        Ok(Some(Self { chain, ranges, is_usable, predecessors, image, is_equivalent: true }))
    }

    /// Pins the nodes whose values the graph tells, and returns the end components to collapse.
    fn pin_all(&mut self, sense: Sense) -> Result<Rows<u32>> {
        let ends = self.chain.ends;
        if ends.endless == Endless::Earns && sense == Sense::Lower {
            let free = self.end_components(|node| self.may_be_free(node))?;
            free.items().iter().for_each(|&node| self.image[node as usize] = GOAL as u32);
            self.is_equivalent = free.len() == 0;
        }
        let reaches_goal = self.reaching(|node| self.is_goal(node))?;
        match (ends.is_failing_best(sense), ends.fail == End::Infinite) {
            (true, _) if ends.endless == Endless::Earns => self.pin_earning(),
            // The least probability and the largest reward: a run would stay in an end component.
            (true, is_infinite) => {
                self.pin_unsure(&reaches_goal, is_infinite).map(|()| Rows::default())
            }
            // The largest probability: a run leaves an end component by its best exit.
            (false, false) => {
                self.pin(FAIL, |node| !reaches_goal[node]);
                if self.chain.favours == Some(sense) {
                    let is_sure = self.possibly_finite(reaches_goal)?;
                    self.pin(GOAL, |node| is_sure[node]);
                    self.is_equivalent = !is_sure[TERMINALS..].contains(&true);
                }
                self.end_components(|node| self.image[node] as usize == node)
            }
            // The least reward: a run never risks failing, and moves freely where nothing is gained.
            (false, true) => {
                let is_finite = self.possibly_finite(reaches_goal)?;
                self.pin(FAIL, |node| !is_finite[node]);
                self.forbid_edges_into(|node| !is_finite[node]);
                self.end_components(|node| {
                    is_finite[node] && !self.is_goal(node) && self.may_be_free(node)
                })
            }
        }
    }

    fn may_be_free(&self, node: usize) -> bool {
        self.ranges[self.chain.gains[node].index()].lo <= T::ZERO
    }

    /// The nodes with a usable path to one that `is_seed` admits.
    fn reaching(&self, is_seed: impl Fn(usize) -> bool) -> Result<Vec<bool>> {
        self.predecessors.reach((0..self.chain.len()).filter(|&node| is_seed(node)), |_| true)
    }

    fn is_goal(&self, node: usize) -> bool {
        self.image[node] as usize == GOAL
    }

    /// Of a start. The least of several values does not depend on those that are.
    fn is_infinite(&self, node: usize) -> bool {
        self.chain.ends.fail == End::Infinite
            && self.image[node] as usize == FAIL
            && !self.chain.keeps_all
    }

    fn may_earn(&self, node: usize) -> bool {
        self.ranges[self.chain.gains[node].index()].hi > T::ZERO
    }

    /// For the largest total reward: pins the nodes that earn nothing more, and those that may earn for
    /// ever. Returns the end components that are left.
    fn pin_earning(&mut self) -> Result<Rows<u32>> {
        let may_earn = self.reaching(|node| self.may_earn(node))?;
        let mut is_endless = filled(false, self.chain.len())?;
        let components = self.end_components(|node| may_earn[node])?;
        components
            .items()
            .iter()
            .for_each(|&node| is_endless[node as usize] = self.may_earn(node as usize));
        let may_be_endless = self.reaching(|node| is_endless[node])?;
        self.pin(GOAL, |node| !may_earn[node]);
        self.pin(FAIL, |node| may_be_endless[node]);
        self.end_components(|node| may_earn[node] && !may_be_endless[node])
    }

    fn pin(&mut self, terminal: usize, is_pinned: impl Fn(usize) -> bool) {
        self.chain.inner().filter(|&n| is_pinned(n)).for_each(|n| self.image[n] = terminal as u32);
    }

    fn forbid_edges_into(&mut self, is_forbidden: impl Fn(usize) -> bool) {
        for (edge, is_usable) in self.chain.edges.items().iter().zip(&mut self.is_usable) {
            if *is_usable && is_forbidden(edge.target()) {
                (*is_usable, self.is_equivalent) = (false, false);
            }
        }
    }

    /// Pins the nodes that can stay away from the goal, and for a reward all that can come to one of
    /// them. Pins those too that are sure to reach the goal with no gain.
    fn pin_unsure(&mut self, reaches_goal: &[bool], is_failing_infinite: bool) -> Result<()> {
        let mut is_lost: Vec<bool> = reaches_goal.iter().map(|reaches| !reaches).gather()?;
        let components = self.end_components(|node| reaches_goal[node])?;
        components.items().iter().for_each(|&node| is_lost[node as usize] = true);
        self.is_equivalent = is_failing_infinite || components.len() == 0;
        if self.chain.favours.is_some() {
            let mut avoiding =
                (0..is_lost.len()).map(|node| if node == GOAL { ABSENT } else { 0 }).gather()?;
            self.expel_leavers(&mut avoiding)?;
            is_lost.iter_mut().zip(avoiding).for_each(|(is_lost, group)| *is_lost |= group == 0);
        }
        let may_lose = self.reaching(|node| is_lost[node])?;
        let may_earn = self.reaching(|node| self.may_earn(node))?;
        self.pin(GOAL, |node| !may_lose[node] && !may_earn[node]);
        self.pin(FAIL, |node| if is_failing_infinite { may_lose[node] } else { is_lost[node] });
        Ok(())
    }

    /// The nodes from which some chain reaches the goal almost surely.
    fn possibly_finite(&self, mut alive: Vec<bool>) -> Result<Vec<bool>> {
        loop {
            watch::check()?;
            let mut group: Vec<u32> =
                alive.iter().map(|&is| if is { 0 } else { ABSENT }).gather()?;
            if !self.expel_leavers(&mut group)? {
                return Ok(alive);
            }
            alive = self
                .predecessors
                .reach((0..group.len()).filter(|&node| self.is_goal(node)), |node| {
                    group[node] == 0
                })?;
        }
    }

    /// The maximal end components among the nodes that `is_candidate` admits.
    fn end_components(&self, is_candidate: impl Fn(usize) -> bool) -> Result<Rows<u32>> {
        let mut group = filled(ABSENT, self.chain.len())?;
        let cyclic =
            self.chain.blocks.iter().filter(|block| !matches!(block.scheme, Scheme::Sweep));
        for (block, number) in cyclic.zip(0..) {
            block.nodes.clone().filter(|&n| is_candidate(n)).for_each(|n| group[n] = number);
        }
        self.expel_leavers(&mut group)?;
        loop {
            watch::check()?;
            let edges = self.chain.edges.items();
            let inside = self.chain.graph(|node, edge| {
                self.is_usable[edge]
                    && group[node] != ABSENT
                    && group[edges[edge].target()] == group[node]
            })?;
            let components =
                inside.components(self.chain.inner().filter(|&n| group[n] != ABSENT))?;
            for (members, number) in components.iter().zip(0..) {
                members.iter().for_each(|&member| group[member as usize] = number);
            }
            if !self.expel_leavers(&mut group)? {
                return Ok(components);
            }
        }
    }

    /// Takes nodes out of their group until each can stay within it. Tells whether any went.
    fn expel_leavers(&self, group: &mut [u32]) -> Result<bool> {
        let mut is_queued = filled(true, group.len())?;
        // A node is in the queue once at most, so it never grows.
        let mut queue = std::collections::VecDeque::from((0..group.len()).gather()?);
        queue.drain(..TERMINALS);
        let (mut any, mut step) = (false, 0);
        while let Some(node) = queue.pop_front() {
            step += 1;
            watch::poll(step)?;
            is_queued[node] = false;
            if group[node] != ABSENT && !self.can_stay(node, group) {
                (group[node], any) = (ABSENT, true);
                let affected = self.predecessors.row(node).iter().map(|&from| from as usize);
                queue.extend(
                    affected.filter(|&from| !std::mem::replace(&mut is_queued[from], true)),
                );
            }
        }
        Ok(any)
    }

    fn can_stay(&self, node: usize, group: &[u32]) -> bool {
        let mut room = T::ZERO;
        for edge in self.usable_edges(node) {
            let range = &self.ranges[edge.weight.index()];
            if group[edge.target()] == group[node] {
                room = room.add_up(&range.hi);
            } else if range.lo > T::ZERO {
                return false;
            }
        }
        room >= T::ONE
    }

    fn usable_edges(&self, node: usize) -> impl Iterator<Item = Edge> {
        let span = self.chain.edges.span(node);
        span.filter(|&at| self.is_usable[at]).map(|at| self.chain.edges.items()[at])
    }

    /// Each end component of `collapse` becomes a new node.
    fn reduce(&mut self, collapse: &Rows<u32>) -> Result<UnorderedChain> {
        for (members, merged) in collapse.iter().zip(self.chain.len() as u32..) {
            members.iter().for_each(|&member| self.image[member as usize] = merged);
        }
        let starts = self.chain.starts().filter(|&start| !self.is_infinite(start));
        let mut unordered = self.chain.emptied(starts.map(|start| self.image[start]))?;
        let moved = |edge: Edge| Edge { target: self.image[edge.target()], ..edge };
        for node in TERMINALS..self.chain.len() {
            let is_kept = self.image[node] as usize == node;
            let edges = self.usable_edges(node).filter(|_| is_kept);
            unordered.push(edges.map(moved), self.chain.gains[node])?;
        }
        for (members, merged) in collapse.iter().zip(self.chain.len() as u32..) {
            let edges = members.iter().flat_map(|&member| self.usable_edges(member as usize));
            let mut exits: Vec<u32> =
                edges.map(|edge| moved(edge).target).filter(|&to| to != merged).gather()?;
            exits.sort_unstable();
            exits.dedup();
            let mut own = members.iter().flat_map(|&member| self.usable_edges(member as usize));
            let is_choice =
                own.all(|edge| moved(edge).target == merged || edge.weight == WeightId::CHOICE);
            let weight = if is_choice && self.chain.favours.is_some() {
                WeightId::CHOICE
            } else {
                WeightId::FREE
            };
            unordered
                .push(exits.into_iter().map(|target| Edge { target, weight }), WeightId::NOTHING)?;
        }
        Ok(unordered)
    }
}
