//! The parts of a certificate, in the order of the file.

use std::io::Write;
use std::sync::Arc;

use super::prover::{rational, unless_rejected};
use super::script::Script;
use super::transcript::{merge, transcribe};
use super::walk::{Guide, Walk};
use crate::certificate::leaf::Claim;
use crate::certificate::{
    self, Checked, Encoder, Extended, Fraction, Item, Place, Sides, Subject, cut, fraction, reject,
    tag,
};
use crate::error::Result;
use crate::estimate::Sense;
use crate::model::{Bound, Constraints, Relation};
use crate::number::{Interval, Rational};
use crate::poly::ParamId;
use crate::refine::decide;
use crate::refine::question::{Domain, Method};
use crate::refine::{Label, LabelledBox};
use crate::transform::{Reduced, merge_in_place, reduce_on_record};
use crate::watch::{self, Gather, List, Phase};

/// What a session has found.
#[derive(Clone)]
pub(super) enum Statement<'a> {
    Holds,
    Violated {
        part: usize,
        witness: &'a [Rational],
    },
    Optimum {
        sense: Sense,
        /// `None` if no point is well-defined.
        bound: Option<Extended>,
        witness: Option<(Extended, &'a [Rational])>,
    },
    Partition(&'a Domain, &'a [LabelledBox]),
}

/// One property of the question.
struct Part {
    /// With the transformed chain.
    root: Place,
    reduced: Reduced,
    guide: Option<Guide>,
}

pub(super) struct Writer<'a> {
    question: &'a certificate::Question<'a>,
    method: Method,
    parts: Vec<Part>,
    /// The steps of all parts, until they are written.
    steps: Script,
    leaves: u64,
}

impl<'a> Writer<'a> {
    /// Transforms the model by the method's plan. Nothing is written yet.
    pub(super) fn new(question: &'a certificate::Question<'a>, method: Method) -> Checked<Self> {
        let (mut parts, mut steps) = (Vec::new(), Script::default());
        let all = question.constraints.iter().flat_map(|it| &it.list);
        let all = all.map(|it| watch::claim(256 + it.polynomial.bytes()).map(|()| it.clone()));
        let constraints = Arc::new(Constraints { list: all.try_gather()? });
        for (part, &(Subject { model, objective }, _)) in question.parts.iter().enumerate() {
            let (reduced, volumes) =
                reduce_on_record(model, objective, method.plan, constraints.clone())?;
            watch::announce(Phase::Writing, 0)?;
            let mut root = Place { chain: question.chain(part)?.into(), sides: question.region() };
            transcribe(&mut steps, &mut root, &volumes)?;
            steps.0.try_push((Item::Empty, 0))?;
            parts.push(Part { root, reduced, guide: None });
        }
        Ok(Self { question, method, parts, steps, leaves: 0 })
    }

    /// Returns the number of leaves.
    pub(super) fn write(mut self, statement: &Statement, file: impl Write) -> Checked<u64> {
        let mut encoder = Encoder::new(file, self.question)?;
        let out = &mut encoder;
        std::mem::take(&mut self.steps)
            .0
            .iter()
            .try_for_each(|(item, nodes)| out.item(item, *nodes))?;
        match *statement {
            Statement::Holds => {
                out.indices(&[tag::HOLDS.into()])?;
                for part in 0..self.parts.len() {
                    self.on_region(part, self.bound(part, true)?, out)?;
                }
            }
            Statement::Violated { part, witness } => {
                out.indices(&[tag::VIOLATED.into(), part])?;
                self.witness(part, witness, self.bound(part, false)?, out)?;
            }
            Statement::Optimum { sense, ref bound, ref witness } => {
                out.indices(&[tag::OPTIMUM.into(), usize::from(sense == Sense::Upper)])?;
                out.value(bound.as_ref())?;
                let claims =
                    bound.as_ref().map_or(Ok(no_point()), |value| self.beyond(sense, value))?;
                self.on_region(0, claims, out)?;
                out.value(witness.as_ref().map(|it| &it.0))?;
                if let Some((value, point)) = witness {
                    self.witness(0, point, self.beyond(sense.opposite(), value)?, out)?;
                }
            }
            Statement::Partition(domain, boxes) => {
                out.indices(&[tag::PARTITION.into()])?;
                self.partition(domain, boxes, out)?;
            }
        }
        encoder.finish().map(|_| self.leaves)
    }

    /// That the bound of a part holds, or that it fails.
    fn bound(&self, part: usize, holds: bool) -> Checked<Claims> {
        let claim = self.question.claim(part, holds)?;
        let wanted = self.question.parts[part]
            .1
            .map(|it| decide::Claim::both(it)[usize::from(!holds)].clone());
        Ok((Some(claim), wanted.unwrap_or(no_point().1)))
    }

    /// That no value is beyond this one.
    fn beyond(&self, sense: Sense, value: &Extended) -> Result<Claims> {
        let claim = Claim::new(
            self.question.parts[0].0.objective,
            (sense == Sense::Upper, false),
            value.clone(),
        );
        let relation = if sense == Sense::Upper { Relation::AtMost } else { Relation::AtLeast };
        let wanted = match value {
            Some(value) => decide::Claim::new(&Bound { relation, threshold: rational(value)? }),
            None => decide::Claim::at_most(sense, sense.sign() * f64::INFINITY),
        };
        Ok((Some(claim), wanted))
    }

    fn names(&self) -> &'a [String] {
        &self.question.parts[0].0.model.parameters
    }

    fn witness(
        &mut self,
        part: usize,
        point: &[Rational],
        claims: Claims,
        out: &mut Encoder<impl Write>,
    ) -> Checked<()> {
        let point: Vec<Fraction> = point.iter().map(fraction).gather()?;
        let place = self.question.witness(&self.parts[part].root.chain, &point)?;
        out.point(&point)?;
        self.leaves += Walk::new((&place, None), claims, self.names())?.write(place, out)?;
        Ok(())
    }

    fn on_region(
        &mut self,
        part: usize,
        claims: Claims,
        out: &mut Encoder<impl Write>,
    ) -> Checked<()> {
        let (names, Part { root, reduced, .. }, mut script) =
            (self.names(), &mut self.parts[part], Script::default());
        let mut place = root.clone();
        if let Some(merged) =
            unless_rejected(merge(&mut script, place.clone(), &reduced.groups))?.flatten()
        {
            merge_in_place(&mut reduced.model, std::mem::take(&mut reduced.groups))?;
            script.0.iter().try_for_each(|(item, nodes)| out.item(item, *nodes))?;
            place = merged;
        }
        let guide = &mut Guide::new(reduced, &place.sides, self.method)?;
        self.leaves += Walk::new((&place, Some(guide)), claims, names)?.write(place, out)?;
        Ok(())
    }

    fn on_box(
        &mut self,
        part: usize,
        sides: &Sides,
        claims: Claims,
        out: &mut Encoder<impl Write>,
    ) -> Checked<()> {
        let (names, (place, guide)) = (self.names(), self.guided(part, sides)?);
        self.leaves += Walk::new((&place, Some(guide)), claims, names)?.write(place, out)?;
        Ok(())
    }

    fn guided(&mut self, part: usize, sides: &Sides) -> Result<(Place, &mut Guide)> {
        let Part { root, reduced, guide } = &mut self.parts[part];
        let guide = match guide {
            Some(guide) => guide,
            none => none.insert(Guide::new(reduced, &root.sides, self.method)?),
        };
        Ok((Place { chain: root.chain.clone(), sides: sides.clone() }, guide))
    }

    /// The boxes came from cuts of the domain, so some such cut always passes between them.
    fn partition(
        &mut self,
        domain: &Domain,
        boxes: &[LabelledBox],
        out: &mut Encoder<impl Write>,
    ) -> Checked<()> {
        let mut waiting =
            vec![(self.question.region(), domain.root.clone(), boxes.iter().gather()?)];
        while let Some((sides, rounded, inside)) = waiting.pop() {
            watch::tick(inside.len() * sides.len())?;
            let exact = domain.exact(&rounded);
            let is_whole = |it: &LabelledBox| {
                it.ranges.iter().zip(&exact).all(|(a, b)| a.0 == b.lo && a.1 == b.hi)
            };
            match inside[..] {
                [] => out.indices(&[tag::UNKNOWN.into()])?,
                [only] if is_whole(only) => self.label(only.label, &sides, out)?,
                _ => {
                    let cuts =
                        (0..sides.len()).filter_map(|at| domain.cut(&rounded, ParamId::at(at)));
                    let mut cuts = cuts.filter_map(|cut| Some((cut, Rational::from_f64(cut.at)?)));
                    let side_of = |it: &LabelledBox, at: usize, position: &Rational| {
                        let (lo, hi) = &it.ranges[at];
                        (hi <= position)
                            .then_some(0)
                            .or((lo >= position && !(sides[at].is_discrete && lo == position))
                                .then_some(1))
                    };
                    let between = cuts.find(|(cut, at)| {
                        inside.iter().all(|it| side_of(it, cut.parameter.index(), at).is_some())
                    });
                    let Some((chosen, position)) = between else {
                        return reject("its boxes come from no cuts");
                    };
                    let at = chosen.parameter.index();
                    let parts = cut(&sides, at, &fraction(&position))?
                        .into_iter()
                        .zip(domain.halves(&rounded, chosen));
                    for (half, (sides, (side, _))) in parts.enumerate().rev() {
                        let mut rounded: Vec<Interval> = rounded.clone();
                        rounded[at] = side;
                        let own = inside
                            .iter()
                            .copied()
                            .filter(|it| side_of(it, at, &position) == Some(half));
                        waiting.push((sides, rounded, own.gather()?));
                    }
                    out.item(&Item::Cut(at, fraction(&position)), 0)?;
                }
            }
        }
        Ok(())
    }

    fn label(&mut self, label: Label, sides: &Sides, out: &mut Encoder<impl Write>) -> Checked<()> {
        match label {
            Label::Holds => {
                out.indices(&[tag::HOLDS.into()])?;
                (0..self.parts.len())
                    .try_for_each(|part| self.on_box(part, sides, self.bound(part, true)?, out))
            }
            Label::Violated => {
                let part = self.culprit(sides)?;
                out.indices(&[tag::VIOLATED.into(), part])?;
                self.on_box(part, sides, self.bound(part, false)?, out)
            }
            _ => {
                out.indices(&[tag::ILL_DEFINED.into()])?;
                self.on_box(0, sides, no_point(), out)
            }
        }
    }

    /// A part whose bound fails on all of a box. If no estimate shows one, a trial proof does.
    fn culprit(&mut self, sides: &Sides) -> Checked<usize> {
        let (leaves, last) = (self.leaves, self.parts.len() - 1);
        for part in (0..=last).filter(|_| last > 0) {
            let (claims, (place, guide)) = (self.bound(part, false)?, self.guided(part, sides)?);
            if guide.settles(place, &claims.1)? {
                return Ok(part);
            }
        }
        for part in 0..last {
            let (void, claims) =
                (&mut Encoder::new(std::io::sink(), self.question)?, self.bound(part, false)?);
            let is_proved = unless_rejected(self.on_box(part, sides, claims, void))?.is_some();
            self.leaves = leaves;
            if is_proved {
                return Ok(part);
            }
        }
        Ok(last)
    }
}

/// As the checker has it, and as the solver does.
type Claims = (Option<Claim>, decide::Claim);

fn no_point() -> Claims {
    (None, decide::Claim::at_most(Sense::Upper, f64::NEG_INFINITY))
}
