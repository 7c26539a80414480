//! Finds a leaf that the checker accepts for one box, or the evidence for its trends.
//!
//! The checker derives most limits itself. The solvers are needed only for nodes to which a cycle leads back.
//! The short and quick proofs come first: rough enclosures and a coarse grid. The last is the interval chain in
//! exact arithmetic.

mod averages;
mod goal;
mod grids;
mod ranks;
mod rounding;
mod sketch;

use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use self::goal::Goal;
use self::ranks::{Found, ranked};
pub(super) use self::rounding::{polynomial, rational, simplest_point};
use self::sketch::{Sketch, Solved, Source, centres, line};
use crate::certificate::chain::{Chain, DEAD, Fact, GOAL, Row, Shape};
use crate::certificate::leaf::{Claim, Frame, Given, Grid, Judge, Leaf, Limit, Threshold, Trends};
use crate::certificate::{Checked, End, Fault, Fraction, Place, Side, Sides, fraction};
use crate::estimate::{Form, NodeBound};
use crate::model::Kind;
use crate::watch::{self, Gather, filled};

/// A bound this close to the threshold, relative to its size, may miss it by rounding alone.
const NEAR: f64 = 1e-7;
/// The most numbers in a guess for all nodes.
const MAX_GUESS: usize = 8_000_000;
/// Fine enclosures are cheap if they take so many operations, or so many for each node.
const CHEAP: (usize, usize) = (4096, 16);
/// The weight with which a run is let off where it would earn for ever.
const LEAK: f64 = 1.0 / (1_u64 << 24) as f64;

/// How hard a box is tried.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// For exact arithmetic, in operations on machine words.
    pub(super) work: u64,
    /// Whether the costly proofs are tried even if the others are far off.
    pub(super) insists: bool,
    pub(super) prefers_tangents: bool,
}

/// For one chain and one claim.
pub(super) struct Prover {
    claim: Claim,
    /// The parameters that the rows depend on, ascending.
    pub(super) parameters: Vec<usize>,
    /// By node: whether the checker cannot derive its limit.
    is_needed: Vec<bool>,
    /// Of the value, as its lower and its upper bound.
    sketches: [Option<Sketch>; 2],
    /// The names of the affine polynomials that are known not to be negative.
    planes: Vec<usize>,
    is_fine_cheap: bool,
    /// By how much the best bound on the current box misses the threshold.
    miss: f64,
}

/// Takes a rejection for the lack of a proof.
pub(super) fn unless_rejected<T>(result: Checked<T>) -> Checked<Option<T>> {
    match result {
        Err(Fault::Rejected(_)) => Ok(None),
        other => other.map(Some),
    }
}

impl Prover {
    pub(super) fn new(chain: &Chain, claim: &Claim) -> Checked<Self> {
        let (table, mut is_needed) = (&chain.table, filled(false, chain.rows.len())?);
        for (node, row) in chain.rows.iter().enumerate() {
            let is_back = |to: usize| to > node || to == node && row.shape == Shape::Choice;
            row.links
                .iter()
                .filter(|link| is_back(link.target))
                .for_each(|it| is_needed[it.target] = true);
        }
        // The limit that the checker derives for a choice depends on offsets, which the solvers find last.
        if is_needed.contains(&true) && chain.rows.iter().any(|row| row.shape == Shape::Choice) {
            is_needed.fill(true);
        }
        let weights = chain.scaled()?.weights.iter().map(|weight| &table[weight.0]);
        let mut parameters =
            weights.clone().flat_map(|it| it.powers().map(|power| power.0)).gather()?;
        parameters.sort_unstable();
        parameters.dedup();
        let is_plane = |&name: &usize| {
            table[chain.names[name]].degree() == 1
                && table.knows(chain.names[name], Fact::NonNegative)
        };
        let planes = (0..chain.names.len()).filter(is_plane).gather()?;
        let cost: usize = weights
            .map(|it| it.terms.len() * (it.degree() as usize).saturating_sub(1).pow(2))
            .sum();
        let is_fine_cheap = cost <= CHEAP.0.max(CHEAP.1 * chain.rows.len());
        Ok(Self {
            claim: claim.clone(),
            parameters,
            is_needed,
            sketches: [None, None],
            planes,
            is_fine_cheap,
            miss: f64::NAN,
        })
    }

    /// Where one scheduler is enough, it is the best at the centre. But one that ties with it there may be the only
    /// good one at the simplest point, where edges tend to vanish.
    pub(super) fn leaf(&mut self, place: &Place, effort: Effort) -> Checked<Option<Leaf>> {
        let (Place { chain, sides }, found) = (place, self.on_some_grid(place, effort)?);
        let has_choices = chain.rows.iter().any(|row| row.shape == Shape::Choice);
        let picks = has_choices && !self.claim.for_all_schedulers && chain.measure.ignores_steps();
        let own = usize::from(self.claim.is_upper);
        // Without a sketch, the checker has picked the scheduler.
        let (None, Some(sketch), true) = (&found, &mut self.sketches[own], picks && effort.insists)
        else {
            return Ok(found);
        };
        let side = |at: Fraction| Arc::new(Side { lo: at.clone(), hi: at, is_discrete: false });
        let point = simplest_point(sides)?.into_iter().map(side).collect();
        sketch.trial_weights = Some(centres(&Frame::new(chain, &point, false)?)?);
        let found = self.on_some_grid(place, effort);
        self.sketches[own].iter_mut().for_each(|sketch| sketch.trial_weights = None);
        found
    }

    fn on_some_grid(
        &mut self,
        Place { chain, sides }: &Place,
        effort: Effort,
    ) -> Checked<Option<Leaf>> {
        let axes = self.axes(sides);
        let mut orders = vec![Vec::new(), axes];
        orders.dedup();
        orders.rotate_left(usize::from(effort.prefers_tangents));
        self.miss = f64::INFINITY;
        for is_fine in [false, true] {
            let is_wanted = match is_fine {
                true => {
                    self.is_fine_cheap
                        || effort.insists
                        || !effort.prefers_tangents
                        || self.is_near()
                }
                false => !self.is_fine_cheap,
            };
            let Some(frame) = is_wanted.then(|| Frame::new(chain, sides, is_fine)).transpose()?
            else {
                continue;
            };
            for (denominator, round) in self.denominators(&frame).into_iter().zip(0..) {
                for axes in orders.iter().filter(|_| round == 0 || is_fine) {
                    let grid =
                        Grid { denominator: denominator.clone(), axes: axes.clone(), is_fine };
                    if let Some(leaf) =
                        unless_rejected(self.on_grid(&frame, sides, grid))?.flatten()
                    {
                        return Ok(Some(leaf));
                    }
                }
                if !self.wants_finer(&frame, &denominator, effort) {
                    break;
                }
            }
            if is_fine && chain.measure.ignores_steps() && (effort.insists || self.is_near()) {
                return Ok(unless_rejected(self.exactly(&frame, sides, effort.work))?.flatten());
            }
        }
        Ok(None)
    }

    /// For those of `ends` that it can prove.
    pub(super) fn trends(&mut self, place: &Place, ends: &[End]) -> Checked<Option<Trends>> {
        let (Place { chain, sides }, is_fine) = (place, self.is_fine_cheap);
        let frame = &Frame::new(chain, sides, is_fine)?;
        let grid = Grid {
            denominator: self.denominators(frame).swap_remove(0),
            axes: self.axes(sides),
            is_fine,
        };
        let opposite = Claim { is_upper: !self.claim.is_upper, ..self.claim.clone() };
        let judges = [&self.claim, &opposite].map(|claim| claim.judge(frame, &grid));
        let (Some(upper), Some(lower)) =
            (self.values(&judges[0], |_| Ok(true))?, self.values(&judges[1], |_| Ok(true))?)
        else {
            return Ok(None);
        };
        let (values, flat) = ([upper.1, lower.1], Grid { axes: Vec::new(), ..grid.clone() });
        let solved = match self.is_needed.contains(&true) {
            true => self.sketch(&judges[0])?.on(frame, false)?,
            false => None,
        };
        let mut proved = Vec::new();
        for &end in ends {
            if unless_rejected(place.check_free(end.parameter))?.is_none() {
                continue;
            }
            let terms = judges[0].local_terms(&values, sides, end)?;
            let judge = &judges[0].of_changes(&flat, &terms);
            let is_enough = |limits: &[Limit]| Ok(judge.never_rises(limits));
            let mut found = self.given(judge, solved.as_ref(), &[], is_enough)?;
            if found.is_none() && terms.iter().flatten().all(|term| *term <= BigInt::ZERO) {
                let limit = |term: &Option<_>| {
                    term.as_ref().map_or(Limit::Unbounded, |_| Limit::constant(BigInt::ZERO))
                };
                found = ranked(judge, terms.iter().map(limit).gather()?, is_enough)?;
            }
            proved.extend(found.map(|found| (end, found.0)));
        }
        Ok((!proved.is_empty()).then(|| Trends {
            grid: grid.clone(),
            limits: [upper.0, lower.0],
            ends: proved,
        }))
    }

    fn axes(&self, sides: &Sides) -> Vec<usize> {
        let axes =
            Vec::from_iter(self.parameters.iter().copied().filter(|&at| !sides[at].is_point()));
        if self.is_needed.len() * (1 + axes.len()) > MAX_GUESS { Vec::new() } else { axes }
    }

    fn threshold(&self) -> f64 {
        match &self.claim.threshold {
            Threshold::Below(it) | Threshold::AtMost(it) => it.to_f64().unwrap_or(0.0),
            _ => 0.0,
        }
    }

    fn is_near(&self) -> bool {
        self.miss <= NEAR * if self.threshold() == 0.0 { 1.0 } else { self.threshold().abs() }
    }

    fn on_grid(&mut self, frame: &Frame, sides: &Sides, grid: Grid) -> Checked<Option<Leaf>> {
        let (claim, kind) = (self.claim.clone(), &frame.chain.measure.kind);
        let judge = &claim.judge(frame, &grid);
        let mut leaf = Leaf {
            grid: grid.clone(),
            limits: Vec::new(),
            biases: Vec::new(),
            multipliers: Vec::new(),
        };
        let limits = match kind {
            _ if frame.chain.measure.ignores_steps() => {
                let (planes, miss) = (self.planes.clone(), std::cell::Cell::new(self.miss));
                let goal = Goal {
                    claim: &claim,
                    frame,
                    sides,
                    planes: &planes,
                    threshold: self.threshold(),
                };
                let found = self.values(judge, |limits| {
                    let (multipliers, short) = goal.multipliers(&grid, limits)?;
                    miss.set(miss.get().min(short));
                    Ok(multipliers.is_some())
                })?;
                self.miss = miss.get();
                let Some((given, limits)) = found else { return Ok(None) };
                leaf.limits = given;
                limits.list
            }
            Kind::LongRun => {
                let Some(bottoms) = averages::bottoms(judge)? else { return Ok(None) };
                let is_met = |limits: &[Limit]| claim.is_met((frame, sides), (&grid, &[]), limits);
                let Some(limits) = self.before_bottoms(judge, &bottoms, is_met)? else {
                    return Ok(None);
                };
                (leaf.limits, leaf.biases) = (limits, bottoms.biases);
                leaf.all_limits(frame, sides, &claim)?
            }
            _ => {
                if matches!(kind, Kind::Window { length: None, .. }) {
                    let Some(found) = self.values(judge, |_| Ok(true))? else { return Ok(None) };
                    leaf.limits = found.0;
                }
                leaf.all_limits(frame, sides, &claim)?
            }
        };
        let goal =
            Goal { claim: &claim, frame, sides, planes: &self.planes, threshold: self.threshold() };
        let (multipliers, miss) = goal.multipliers(&grid, &limits)?;
        self.miss = self.miss.min(miss);
        Ok(multipliers.map(|multipliers| Leaf { multipliers, ..leaf }))
    }

    fn sketch(&mut self, judge: &Judge) -> Checked<&mut Sketch> {
        let (chain, place) = (judge.frame.chain, &mut self.sketches[usize::from(judge.is_upper)]);
        // A window without an end starts anywhere.
        let starts = || {
            if chain.measure.ignores_steps() {
                watch::copy_of(&chain.starts)
            } else {
                (0..chain.rows.len()).gather()
            }
        };
        match place {
            Some(sketch) => Ok(sketch),
            none => Ok(none.insert(Sketch::new(judge, &starts()?, |_, row| line(row))?)),
        }
    }

    /// True limits on the values, of which those that the file needs come first.
    fn values(
        &mut self,
        judge: &Judge,
        is_enough: impl Fn(&[Limit]) -> Checked<bool>,
    ) -> Checked<Option<Found>> {
        let (frame, is_total) = (judge.frame, judge.frame.chain.measure.kind == Kind::Total);
        if !self.is_needed.contains(&true) && (judge.is_upper || !is_total) {
            return self.given(judge, None, &[], is_enough);
        }
        let mut solved = self.sketch(judge)?.on(frame, true)?;
        let findings = solved.iter().map(|it| it.on_box.findings(|_| ())).try_gather()?;
        // The checker knows no infinite total. Any large one serves.
        if is_total
            && findings.iter().flat_map(|it| &it[2..]).any(|it| matches!(it, NodeBound::Infinite))
        {
            let leaky = |_, row: &Row| match line(row) {
                choice @ (Form::Choice, _) => choice,
                (_, edges) => (Form::Rates, [&edges[..], &[(GOAL, Source::Number(LEAK))]].concat()),
            };
            solved = Sketch::new(judge, &frame.chain.starts, leaky)?.on(frame, true)?;
            let limits = solved.map(|it| it.limits(judge, &[], |_| false)).transpose()?.flatten();
            return limits.map_or(Ok(None), |limits| ranked(judge, limits, is_enough));
        }
        // Without the solvers, the checker may still find that the cycles do not matter.
        self.given(judge, solved.as_ref(), &[], is_enough)
    }

    fn before_bottoms(
        &self,
        judge: &Judge,
        bottoms: &averages::Bottoms,
        is_met: impl Fn(&[Limit]) -> Checked<bool>,
    ) -> Checked<Option<Vec<Given>>> {
        let (chain, mut may_stay) = (judge.frame.chain, filled(false, self.is_needed.len())?);
        bottoms.averages.iter().for_each(|it| may_stay[it.0] = true);
        let judge = &Judge { may_stay: &may_stay, ..judge.clone() };
        // The solvers' rounding would spoil a tie, as where all classes are worth 0.
        let tops = bottoms.averages.iter().filter_map(|it| Some(it.1.span()?.1));
        let is_dead = |row: &Row| row.links.iter().any(|link| link.target == DEAD);
        let top = tops.chain(chain.rows.iter().any(is_dead).then_some(BigInt::ZERO)).max();
        let mut flat = filled(Limit::constant(top.unwrap_or_default()), may_stay.len())?;
        if is_met(&flat)? {
            bottoms.averages.iter().for_each(|(node, limit)| flat[*node] = limit.clone());
            if let Some(found) = ranked(judge, flat, |_| Ok(true))? {
                return Ok(Some(found.0));
            }
        }
        let ended = |node: usize, row: &Row| {
            if may_stay[node] { (Form::End, Vec::new()) } else { line(row) }
        };
        let solved =
            match self.is_needed.iter().zip(&may_stay).any(|(needed, stays)| *needed && !stays) {
                true => Sketch::new(judge, &chain.starts, ended)?.on(judge.frame, false)?,
                false => None,
            };
        Ok(self
            .given(judge, solved.as_ref(), &bottoms.averages, |_| Ok(true))?
            .map(|found| found.0))
    }

    /// Gives the file only the limits that are needed, unless it takes ranks.
    fn given(
        &self,
        judge: &Judge,
        solved: Option<&Solved>,
        fixed: &[(usize, Limit)],
        is_enough: impl Fn(&[Limit]) -> Checked<bool>,
    ) -> Checked<Option<Found>> {
        let checked = |given: Vec<Given>| match unless_rejected(judge.complete(&given))? {
            Some(limits) if is_enough(&limits.list)? => Checked::Ok(Some((given, limits))),
            _ => Ok(None),
        };
        let unranked = |(node, limit)| Given { node, rank: 0, limit };
        let limits =
            solved.map(|it| it.limits(judge, fixed, |node| !self.is_needed[node])).transpose()?;
        let Some((solved, limits)) = solved.zip(limits.flatten()) else {
            return checked(fixed.iter().cloned().map(unranked).gather()?);
        };
        if !is_enough(&limits)? {
            return Ok(None);
        }
        let is_kept = |node: usize| {
            self.is_needed[node] || fixed.binary_search_by_key(&node, |it| it.0).is_ok()
        };
        let kept = limits.into_iter().enumerate().filter(|it| is_kept(it.0));
        if let Some(found) = checked(kept.map(unranked).gather()?)? {
            return Ok(Some(found));
        }
        solved
            .limits(judge, fixed, |_| false)?
            .map_or(Ok(None), |limits| ranked(judge, limits, is_enough))
    }

    fn exactly(&mut self, frame: &Frame, sides: &Sides, work: u64) -> Checked<Option<Leaf>> {
        let (claim, mut grid) = (
            self.claim.clone(),
            Grid { denominator: BigInt::one(), axes: Vec::new(), is_fine: true },
        );
        let Some(findings) = self.sketch(&claim.judge(frame, &grid))?.exactly(frame, work)? else {
            return Ok(None);
        };
        for finding in &findings {
            if let NodeBound::Value(value) = finding {
                watch::tick((grid.denominator.bits() + value.bits()) as usize)?;
                let below = fraction(value).denom().clone();
                grid.denominator *= &below / below.gcd(&(&grid.denominator % &below));
            }
        }
        frame.chain.room.clone().take(findings.len() as u64, grid.denominator.bits())?;
        let limits = findings.into_iter().map(|finding| match finding {
            NodeBound::Nothing => Limit::Unbounded,
            NodeBound::Infinite => Limit::Infinite,
            NodeBound::Value(value) => {
                Limit::constant((fraction(&value) * &grid.denominator).to_integer())
            }
        });
        let is_enough = |limits: &[Limit]| claim.is_met((frame, sides), (&grid, &[]), limits);
        let found = ranked(&claim.judge(frame, &grid), limits.gather()?, is_enough)?;
        Ok(found.map(|(limits, _)| Leaf {
            grid,
            limits,
            biases: Vec::new(),
            multipliers: Vec::new(),
        }))
    }
}
