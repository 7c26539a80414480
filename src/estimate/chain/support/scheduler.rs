//! One scheduler, which is enough to bound a least value from above, or a largest from below.
//!
//! Any scheduler gives a sound bound. The best one at a point takes the best edges by the values of the
//! reduced chain. Where the analysis has pinned or collapsed nodes, those values tie, and the best edges
//! may go round in circles. There it steers towards what gave the nodes their value.

use std::cmp::Ordering;

use super::Analysis;
use crate::error::Result;
use crate::estimate::chain::{
    ABSENT, Chain, Edge, End, Endless, FAIL, GOAL, Sense, UnorderedChain,
};
use crate::number::{Endpoint, Interval};
use crate::watch::{self, Gather, List, filled};

/// For each row, the order in which it gives its edges as much as they can take.
#[derive(PartialEq)]
pub(crate) struct Scheduler {
    /// In the place of each row, the positions of its edges among all.
    order: Vec<u32>,
}

impl Scheduler {
    /// The best one within `ranges`, or `None` if a row has no distribution. `solve` gives the nodes of a
    /// reduced chain their values, which are not NaN and are signed in the sense that the scheduler favours.
    pub(crate) fn best<T: Endpoint>(
        chain: &Chain,
        ranges: &[Interval<T>],
        solve: impl FnOnce(UnorderedChain) -> Result<Vec<Option<T>>>,
    ) -> Result<Option<Self>> {
        let sense = chain.favours.unwrap_or(Sense::Upper);
        let Some(mut analysis) = Analysis::new(chain, ranges, None)? else { return Ok(None) };
        let collapse = analysis.pin_all(sense)?;
        let mut values = solve(analysis.reduce(&collapse)?)?;
        if chain.ends.fail == End::Infinite {
            values[FAIL] = None;
        }
        let value = |edge: Edge| &values[analysis.image[edge.target()] as usize];
        let (homes, leads) = analysis.steer(sense, collapse.iter(), value)?;
        let mut order = (0..chain.edges.items().len() as u32).gather()?;
        for node in chain.inner() {
            watch::tick(8 * chain.row(node).len())?;
            let rank = |&at: &u32| {
                let edge = chain.edges.items()[at as usize];
                let is_home = homes[node] != ABSENT && homes[edge.target()] == homes[node];
                let is_alike = analysis.image[edge.target()] == analysis.image[node];
                (
                    leads[node] == at,
                    is_home,
                    is_alike && analysis.image[node] as usize != node,
                    value(edge),
                )
            };
            order[chain.edges.span(node)]
                .sort_by(|a, b| rank(b).partial_cmp(&rank(a)).unwrap_or(Ordering::Equal));
        }
        Ok(Some(Self { order }))
    }

    /// The positions of a node's edges among all, the best first.
    pub(crate) fn order(&self, chain: &Chain, node: usize) -> &[u32] {
        &self.order[chain.edges.span(node)]
    }
}

impl<T: Endpoint> Analysis<'_, T> {
    /// For each node, the end component in which it is best to stay for ever, and the edge that leads on.
    fn steer<'a, K: PartialOrd>(
        &self,
        sense: Sense,
        collapsed: impl Iterator<Item = &'a [u32]>,
        value: impl Fn(Edge) -> K,
    ) -> Result<(Vec<u32>, Vec<u32>)> {
        let (chain, edges) = (self.chain, self.chain.edges.items());
        let (mut homes, mut leads) = (filled(ABSENT, chain.len())?, filled(ABSENT, chain.len())?);
        let earns = chain.ends.endless == Endless::Earns;
        let is_anchor = |node: usize| !earns || sense == Sense::Lower || self.may_earn(node);
        let endless = self.end_components(|node| match chain.ends.is_failing_best(sense) {
            true => self.image[node] as usize == FAIL,
            false => earns && self.is_goal(node) && self.may_be_free(node),
        })?;
        let mut seeds = Vec::new();
        for (members, home) in endless.iter().zip(0..) {
            let anchors = members.iter().map(|&member| member as usize).filter(|&it| is_anchor(it));
            if anchors.clone().next().is_some() {
                members.iter().for_each(|&member| homes[member as usize] = home);
                seeds.try_extend(anchors)?;
            }
        }
        self.attract(seeds, &homes, &mut leads)?;
        let mut seeds =
            chain.inner().filter(|&node| homes[node] != ABSENT).chain([GOAL, FAIL]).gather()?;
        for members in collapsed {
            let own = members
                .iter()
                .flat_map(|&it| chain.edges.span(it as usize).map(move |at| (it as usize, at)));
            let exits = own.filter(|&(node, at)| {
                self.is_usable[at] && self.image[edges[at].target()] != self.image[node]
            });
            let best =
                exits.reduce(
                    |best, next| {
                        if value(edges[next.1]) > value(edges[best.1]) { next } else { best }
                    },
                );
            seeds.try_extend(best.map(|(node, at)| (leads[node] = at as u32, node).1))?;
        }
        self.attract(seeds, &self.image, &mut leads)?;
        Ok((homes, leads))
    }

    /// Gives each node that can come to a seed within its class the edge that brings it nearer.
    fn attract(&self, mut queue: Vec<usize>, classes: &[u32], leads: &mut [u32]) -> Result<()> {
        let (mut is_met, mut done) = (filled(false, leads.len())?, 0);
        queue.iter().for_each(|&seed| is_met[seed] = true);
        while let Some(&node) = queue.get(done) {
            done += 1;
            for from in self.predecessors.row(node).iter().map(|&from| from as usize) {
                if classes[from] == classes[node] && !std::mem::replace(&mut is_met[from], true) {
                    watch::tick(4 + self.chain.row(from).len())?;
                    let is_lead = |&at: &usize| {
                        self.is_usable[at] && self.chain.edges.items()[at].target() == node
                    };
                    leads[from] =
                        self.chain.edges.span(from).find(is_lead).map_or(ABSENT, |at| at as u32);
                    queue.try_push(from)?;
                }
            }
        }
        Ok(())
    }
}
