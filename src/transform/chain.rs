//! The form in which the transformations hand a model to one another.

use std::borrow::Cow;

use super::algebra::Algebra;
use super::choices::Shape;
use super::factors::Factors;
use super::journal::{Fate, Journal};
use crate::error::Result;
use crate::graph::Rows;
use crate::model::{Edge, Kind, Model, Objective, Role, StateId};
use crate::poly::{ParamId, PolyId, Polynomial, Weight};
use crate::watch::{self, Gather, Grow, List, copy_of, filled};

/// Stands for a state that a transformation has removed.
pub(super) const GONE: StateId = StateId(u32::MAX);

/// What a state has beside its row.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) role: Role,
    pub(super) shape: Shape,
    pub(super) reward: PolyId,
    /// The state of the given model whose labels it carries. It has the same role.
    pub(super) representative: StateId,
    /// The state of the given model that it is, or from whose row it was split off.
    pub(super) origin: StateId,
}

/// A model with one objective. Rows are sorted by their distinct targets. Once it is sliced, a
/// state that is not open has a loop of 1 and no reward. The initial state is never
/// removed, and keeps its representative.
pub(super) struct Chain<'a> {
    pub(super) algebra: Algebra,
    pub(super) rows: Cow<'a, Rows<Edge>>,
    pub(super) nodes: Vec<Node>,
    pub(super) initial: StateId,
    /// The states of the given model at which the objective starts. The first became `initial`.
    starts: Vec<StateId>,
    /// Whether a reward, or a mark in its place, counts on a path that meets no target.
    pub(super) earns_without_target: bool,
    /// For each state of the given model, a state with the same value, or [`GONE`].
    pub(super) state_map: Vec<StateId>,
    /// An open state of the given model other than its initial one.
    spare: Option<StateId>,
    pub(super) journal: Journal,
}

impl<'a> Chain<'a> {
    pub(super) fn new(model: &'a Model, objective: &Objective) -> Result<Self> {
        let weights = || model.weights.iter();
        let is_factored = weights().any(|weight| matches!(weight, Weight::Factored(_)));
        let (mut algebra, mut factors) = (Algebra::new(None), Factors::default());
        let ids: Vec<PolyId> = weights()
            .zip(model.parameters.len()..)
            .map(|(weight, stand_in)| {
                // A quotient goes through the transformations as a parameter of its own. They keep
                // the value at every well-defined point, so also where that has the quotient's value.
                let polynomial = match weight {
                    Weight::Factored(factored) => return factors.adopt(factored),
                    Weight::Expanded(polynomial) => polynomial,
                    Weight::Quotient(_) => &Polynomial::parameter(ParamId::at(stand_in)),
                };
                if is_factored { factors.factorize(polynomial) } else { polynomial.copy() }
            })
            .map(|polynomial| algebra.intern(polynomial?))
            .try_gather()?;
        algebra.factors = is_factored.then_some(factors);
        // Marks tell states apart as rewards do, and an objective never has both.
        let marks = (0..=objective.marks.iter().copied().max().unwrap_or(0))
            .map(|marks| algebra.intern(Polynomial::constant(i64::from(marks).into())));
        let marks = marks.try_gather()?;
        let node = |state| Node {
            role: objective.role(state),
            shape: Shape::Chance,
            reward: match objective.marks_of(state) {
                0 => ids[objective.reward_of(model, (state, model.choices(state).start)).index()],
                some => marks[usize::from(some)],
            },
            representative: state,
            origin: state,
        };
        let same_ids = ids.iter().enumerate().all(|(at, id)| id.index() == at);
        let mut chain = Self {
            algebra,
            rows: match same_ids || model.freedom.noun().is_some() {
                true => Cow::Borrowed(&model.rows),
                false => Cow::Owned(reweighted(&model.rows, &ids)?),
            },
            nodes: model.states().map(node).gather()?,
            initial: objective.starts[0],
            starts: copy_of(&objective.starts)?,
            earns_without_target: !matches!(objective.kind, Kind::Reach | Kind::Time),
            state_map: model.states().gather()?,
            spare: model
                .states()
                .find(|&s| s != objective.starts[0] && objective.role(s) == Role::Open),
            journal: Journal::default(),
        };
        if model.freedom.noun().is_some() {
            chain.unfold(model, objective, &ids)?;
        }
        Ok(chain)
    }

    /// A copy whose weights are outer polynomials over [`Factors`].
    pub(super) fn factorized(&self) -> Result<Self> {
        let mut algebra = Algebra::new(None);
        let mut factors = self.algebra.copy_factors()?;
        let ids = self.map_weights(|id| match self.algebra.factors {
            Some(_) => algebra.intern(self.algebra.get(id).clone()),
            None => algebra.intern(factors.factorize(self.algebra.get(id))?),
        })?;
        algebra.factors = Some(factors);
        algebra.cancelled = self.algebra.cancelled;
        let node = |node: &Node| Node { reward: ids[node.reward.index()], ..*node };
        Ok(Self {
            algebra,
            rows: Cow::Owned(reweighted(&self.rows, &ids)?),
            nodes: self.nodes.iter().map(node).gather()?,
            initial: self.initial,
            starts: copy_of(&self.starts)?,
            earns_without_target: self.earns_without_target,
            state_map: copy_of(&self.state_map)?,
            spare: self.spare,
            journal: Journal::new(self.journal.is_kept),
        })
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The states at which the objective starts, the initial one first. None of them is ever removed.
    pub(super) fn starts(&self) -> impl Iterator<Item = StateId> {
        [self.initial]
            .into_iter()
            .chain(self.starts[1..].iter().map(|start| self.state_map[start.index()]))
    }

    pub(super) fn edge_count(&self) -> usize {
        self.rows.items().len()
    }

    pub(super) fn states(&self) -> impl DoubleEndedIterator<Item = StateId> + Clone + use<> {
        (0..self.len()).map(StateId::at)
    }

    pub(super) fn row(&self, state: StateId) -> &[Edge] {
        self.rows.row(state.index())
    }

    pub(super) fn node(&self, state: StateId) -> Node {
        self.nodes[state.index()]
    }

    pub(super) fn is_open(&self, state: StateId) -> bool {
        self.node(state).role == Role::Open
    }

    /// The representative for a new state behind `root`: that of the root, unless this would give
    /// the label `init` to a second state.
    pub(super) fn representative_after(&self, root: Node) -> Option<StateId> {
        let is_initial = root.representative == self.node(self.initial).representative;
        if is_initial { self.spare } else { Some(root.representative) }
    }

    /// A table by id, with `convert` of each weight in use and the default for the others.
    pub(super) fn map_weights<T: Default>(
        &self,
        mut convert: impl FnMut(PolyId) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut used = filled(false, self.algebra.len())?;
        used[PolyId::ONE.index()] = true;
        self.rows.items().iter().for_each(|edge| used[edge.weight.index()] = true);
        self.nodes.iter().for_each(|node| used[node.reward.index()] = true);
        let entry = |(at, used)| if used { convert(PolyId::at(at)) } else { Ok(T::default()) };
        used.into_iter().enumerate().map(entry).try_gather()
    }

    /// Leads every edge into `s` to `stand_in[s]`, which has the same value and stands for
    /// itself. Makes states that are not open absorbing, and drops all that is out of reach.
    pub(super) fn redirect(&mut self, stand_in: &[StateId]) -> Result<()> {
        let mut number = self.number_reachable(stand_in)?;
        let (mut rows, mut nodes, mut row) = (Rows::default(), Vec::new(), Vec::new());
        let kept: Vec<StateId> = self.states().filter(|s| number[s.index()] != GONE).gather()?;
        nodes.room_for(kept.len())?;
        for state in 0..number.len() {
            number[state] = number[stand_in[state].index()];
        }
        for state in kept {
            let mut node = self.node(state);
            row.clear();
            if node.role == Role::Open {
                let moved = |edge: &Edge| Edge { target: number[edge.target.index()], ..*edge };
                row.try_extend(self.row(state).iter().map(moved))?;
                self.algebra.merge(&mut row)?;
                if node.shape == Shape::Choice {
                    row.iter_mut().for_each(|edge| edge.weight = PolyId::ONE);
                }
            } else {
                row.push(Edge { target: number[state.index()], weight: PolyId::ONE });
                (node.reward, node.shape) = (PolyId::ZERO, Shape::Chance);
            }
            rows.push_row(row.iter().copied())?;
            nodes.push(node);
        }
        if self.journal.is_kept {
            let fates = self.states().map(|state| self.fate(state, stand_in, &number)).gather()?;
            self.journal.states(fates, nodes.iter().map(|node| node.role).gather()?)?;
        }
        for image in self.state_map.iter_mut().filter(|image| **image != GONE) {
            *image = number[image.index()];
        }
        (self.rows, self.nodes) = (Cow::Owned(rows), nodes);
        self.initial = number[self.initial.index()];
        Ok(())
    }

    fn fate(&self, state: StateId, stand_in: &[StateId], number: &[StateId]) -> Fate {
        let (own, may_skip) =
            (stand_in[state.index()], self.is_open(state) && !self.earns_without_target);
        let is_alike = |next: StateId| own != state && stand_in[next.index()] == own;
        match (number[state.index()], self.row(state), self.node(state).reward) {
            (GONE, ..) => Fate::Dropped,
            (_, &[Edge { target, weight: PolyId::ONE }], PolyId::ZERO)
                if may_skip && is_alike(target) =>
            {
                Fate::Skipped
            }
            (new, ..) => Fate::Became(new),
        }
    }

    /// Takes new rows for all states, and drops the states that they no longer reach.
    pub(super) fn replace_rows(&mut self, rows: Rows<Edge>) -> Result<()> {
        self.journal.commit()?;
        self.rows = Cow::Owned(rows);
        self.redirect(&self.states().gather()?)
    }

    /// Numbers the stand-ins that the starts reach, in their present order.
    fn number_reachable(&self, stand_in: &[StateId]) -> Result<Vec<StateId>> {
        let mut number = filled(GONE, self.len())?;
        let mut queue = self.starts().map(|start| stand_in[start.index()]).gather()?;
        queue.retain(|start| std::mem::replace(&mut number[start.index()], StateId(0)) == GONE);
        let mut done = 0;
        while let Some(&state) = queue.get(done) {
            done += 1;
            watch::poll(done)?;
            for edge in if self.is_open(state) { self.row(state) } else { &[] } {
                let next = stand_in[edge.target.index()];
                if std::mem::replace(&mut number[next.index()], StateId(0)) == GONE {
                    queue.try_push(next)?;
                }
            }
        }
        let reached = number.iter_mut().filter(|number| **number != GONE);
        reached.enumerate().for_each(|(at, number)| *number = StateId::at(at));
        Ok(number)
    }

    /// All states, in the order in which a depth-first search from the initial state finishes
    /// them. It takes the edges that `follows` admits. Those that close no cycle lead from a later
    /// state to an earlier one.
    pub(super) fn postorder(
        &self,
        follows: impl Fn(StateId, StateId) -> bool,
    ) -> Result<Vec<StateId>> {
        let (mut order, mut path, mut seen) = (Vec::new(), Vec::new(), filled(false, self.len())?);
        order.room_for(self.len())?;
        for root in std::iter::once(self.initial).chain(self.states()) {
            if !std::mem::replace(&mut seen[root.index()], true) {
                path.push((root, self.row(root).iter()));
            }
            while let Some((state, edges)) = path.last_mut() {
                let state = *state;
                match edges.find(|edge| !seen[edge.target.index()] && follows(state, edge.target)) {
                    Some(edge) => {
                        seen[edge.target.index()] = true;
                        path.try_push((edge.target, self.row(edge.target).iter()))?;
                    }
                    None => {
                        order.push(state);
                        path.pop();
                        watch::poll(order.len())?;
                    }
                }
            }
        }
        Ok(order)
    }
}

/// The rows with each weight `w` replaced by `ids[w]`.
pub(super) fn reweighted(rows: &Rows<Edge>, ids: &[PolyId]) -> Result<Rows<Edge>> {
    rows.map(|edge| Edge { weight: ids[edge.weight.index()], ..*edge })
}

/// Rows that are written in any order of their states.
#[derive(Default)]
pub(super) struct Draft {
    rows: Rows<Edge>,
    /// For each state, where its row stands in `rows`.
    places: Vec<Option<u32>>,
}

impl Draft {
    pub(super) fn set(&mut self, state: StateId, row: &[Edge]) -> Result<()> {
        self.places.grow_to(state.index() + 1, None)?;
        self.places[state.index()] = Some(self.rows.len() as u32);
        self.rows.push_row(row.iter().copied())
    }

    /// How many rows were set.
    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    /// The row that was set last, or an empty one.
    pub(super) fn row(&self, state: StateId) -> &[Edge] {
        let place = self.places.get(state.index()).copied().flatten();
        place.map_or(&[], |place| self.rows.row(place as usize))
    }

    /// The rows of the first `count` states.
    pub(super) fn finish(self, count: usize) -> Result<Rows<Edge>> {
        Rows::collect((0..count).map(|state| self.row(StateId::at(state)).iter().copied()))
    }
}
