//! The bytes of a checkpoint. What is read is checked as far as the refinement relies on it to run; that its proofs
//! were made is taken on trust.

use std::sync::Arc;

use sha2::{Digest as _, Sha256};

use super::Digest;
use crate::error::Result;
use crate::estimate::{Half, History};
use crate::format::bytes::{Frame, Reader, Spill, Stored, Writer, ensure, stored_fields};
use crate::model::Range;
use crate::number::{Interval, Rational};
use crate::refine::frontier::{Frontier, Lineage, OpenBox, Queue, Ticket};
use crate::refine::goal::{Aim, Kept};
use crate::refine::question::{Domain, Question};
use crate::refine::witness::{Incumbent, Points};
use crate::refine::{Label, LabelledBox, Shares};
use crate::watch::{self, Gather};

const FRAME: Frame = Frame { magic: b"paralift checkpoint\n", version: 1, noun: "checkpoint" };
/// No run comes near these, and counting on from them cannot overflow.
const MAX_DEPTH: u32 = 1 << 20;
const MAX_COUNT: u64 = 1 << 56;

/// What a checkpoint holds.
pub(super) struct Work {
    /// The region, less what the constraints rule out. `None` before the first run.
    pub(super) domain: Option<Domain>,
    pub(super) frontier: Frontier,
    pub(super) kept: Kept,
}

pub(super) fn encode(
    (digest, domain): (&Digest, Option<&Domain>),
    (frontier, kept): (&Frontier, &Kept),
    sink: impl FnMut(&mut Vec<u8>) -> Result<()>,
) -> Result<()> {
    FRAME.stream(sink, |out, spill| {
        digest.0.iter().try_for_each(|hash| hash.put(out))?;
        let ends = |it: &Domain| {
            Vec::from_iter(it.ranges.iter().map(|it| (it.lower.clone(), it.upper.clone())))
        };
        domain.map(ends).put(out)?;
        let Shares { holds, violated, ill_defined, .. } = frontier.shares;
        (frontier.ticket, frontier.regions).put(out)?;
        [holds, violated, ill_defined].iter().try_for_each(|share| share.put(out))?;
        (frontier.proved_bound, frontier.is_inhabited).put(out)?;
        put_queue(&frontier.given_up, out, spill)?;
        put_queue(&frontier.queue, out, spill)?;
        frontier.lent.len().put(out)?;
        for (ticket, queue) in &frontier.lent {
            ticket.put(out).and_then(|()| put_queue(queue, out, spill))?;
        }
        kept.points.put(out)?;
        kept.is_barren.put(out)?;
        kept.labelled.len().put(out)?;
        kept.labelled.iter().try_for_each(|it| it.put(out).and_then(|()| spill(out)))?;
        kept.examples.iter().try_for_each(|example| example.put(out))
    })
}

fn put_queue(queue: &Queue, out: &mut Writer, spill: Spill) -> Result<()> {
    queue.len.put(out)?;
    queue.boxes().try_for_each(|open| open.put(out).and_then(|()| spill(out)))
}

/// It depends on the boxes, so no result can count for others.
pub(super) fn ticket(boxes: &Queue, lender: &Frontier) -> Result<Ticket> {
    let mut out = Writer(Vec::new());
    lender.regions.put(&mut out).and_then(|()| put_queue(boxes, &mut out, &mut |_| Ok(())))?;
    loop {
        out.0 = Sha256::digest(&out.0).to_vec();
        let ticket = Ticket(std::array::from_fn(|at| out.0[at]));
        if !lender.lent.contains_key(&ticket) {
            return Ok(ticket);
        }
    }
}

pub(super) fn decode(
    bytes: &[u8],
    digest: &Digest,
    questions: &[Question],
    aim: Aim,
) -> Result<Work> {
    FRAME.open(bytes, |from| {
        digest.require(&Digest([from.get()?, from.get()?, from.get()?]))?;
        let (question, ends) = (&questions[0], from.get::<Option<Vec<_>>>()?);
        let domain = ends.map(|ends| narrowed(&question.domain, ends)).transpose()?;
        let within = domain.as_ref().unwrap_or(&question.domain);
        let fit = Fit { question, within, parts: questions.len(), aim };
        let (frontier, kept) = (fit.frontier(from)?, fit.kept(from)?);
        Ok(Work { domain, frontier, kept })
    })
}

fn narrowed(region: &Domain, ends: Vec<(Rational, Rational)>) -> Result<Domain> {
    ensure(is_inside(&ends, &region.ranges), "the region")?;
    let ranges = ends.into_iter().zip(&*region.ranges);
    let ranges = ranges.map(|((lower, upper), range)| range.narrowed(lower, upper)).gather()?;
    Ok(Domain::new(ranges.into()))
}

fn is_inside(ends: &[(Rational, Rational)], ranges: &[Range]) -> bool {
    let fits = |((lo, hi), range): (&(Rational, Rational), &Range)| {
        lo <= hi && has(range, lo) && has(range, hi)
    };
    ends.len() == ranges.len() && ends.iter().zip(ranges).all(fits)
}

fn has(range: &Range, value: &Rational) -> bool {
    range.lower <= *value && *value <= range.upper && (!range.discrete || value.is_integer())
}

/// Reads the parts of a checkpoint, which must fit a question.
struct Fit<'a> {
    question: &'a Question,
    within: &'a Domain,
    parts: usize,
    aim: Aim,
}

impl Fit<'_> {
    fn frontier(&self, from: &mut Reader) -> Result<Frontier> {
        let mut frontier = Frontier::new(self.question, self.within, &[]);
        (frontier.ticket, frontier.regions) = from.get()?;
        let [holds, violated, ill_defined] = [from.get()?, from.get()?, from.get()?];
        ensure([holds, violated, ill_defined].iter().all(is_share), "a share of the volume")?;
        ensure(frontier.regions <= MAX_COUNT, "the count of regions")?;
        frontier.shares = Shares { holds, violated, ill_defined, unknown: 0.0 };
        frontier.foreign_regions = frontier.regions;
        (frontier.proved_bound, frontier.is_inhabited) = from.get()?;
        for _ in 0..from.get::<usize>()? {
            let open = OpenBox { planes: None, ..self.open_box(from.get()?)? };
            frontier.given_up.room_for(1).map(|()| frontier.give_up(open))?;
        }
        self.fill(&mut frontier.queue, from)?;
        for _ in 0..from.get::<usize>()? {
            let (ticket, mut queue) = (from.get()?, frontier.queue.blank());
            self.fill(&mut queue, from)?;
            ensure(queue.len > 0 && frontier.lent.insert(ticket, queue).is_none(), "a share")?;
        }
        Ok(frontier)
    }

    fn fill(&self, queue: &mut Queue, from: &mut Reader) -> Result<()> {
        for _ in 0..from.get::<usize>()? {
            let open = self.open_box(from.get()?)?;
            queue.room_for(1).map(|()| queue.push_box(open))?;
        }
        Ok(())
    }

    fn open_box(&self, mut open: OpenBox) -> Result<OpenBox> {
        let (Domain { ranges, root }, Lineage { depth, stalled, volume, open: bits, .. }) =
            (self.within, open.lineage);
        let fits = |((side, root), range): ((&Interval, &Interval), &Range)| {
            let is_whole = side.lo.fract() == 0.0 && side.hi.fract() == 0.0;
            root.lo <= side.lo
                && side.lo <= side.hi
                && side.hi <= root.hi
                && (is_whole || !range.discrete)
        };
        let is_inside = open.sides.iter().zip(root).zip(ranges.iter()).all(fits);
        ensure(open.sides.len() == root.len() && is_inside, "a box")?;
        let has_parts = bits >> (self.parts - 1) <= 1
            && match self.aim {
                Aim::Verdict => bits.is_power_of_two(),
                Aim::Optimum { .. } => bits & 1 == 1,
                Aim::Map => bits != 0,
            };
        ensure(has_parts && depth.max(stalled) <= MAX_DEPTH && is_share(&volume), "a box")?;
        for Half { slopes, at_most } in open.planes.iter().flat_map(|it| it.iter().flatten()) {
            let is_finite = slopes.iter().chain([at_most]).all(|it| it.is_finite());
            ensure(slopes.len() == root.len() && is_finite, "a plane")?;
        }
        open.planes = open.planes.filter(|_| self.question.method.keeps_planes);
        Ok(open)
    }

    fn kept(&self, from: &mut Reader) -> Result<Kept> {
        let (points, is_barren): (Vec<Points>, _) = from.get()?;
        let labelled: Vec<LabelledBox> = from.get()?;
        let (examples, ranges) = ([from.get()?, from.get()?], &self.question.domain.ranges);
        let found = points
            .iter()
            .flat_map(|it| it.pending.iter().chain(it.best.iter().map(|it| &it.point)));
        for point in found.chain(examples.iter().flatten()) {
            let is_inside = point.iter().zip(ranges.iter()).all(|(value, range)| has(range, value));
            ensure(point.len() == ranges.len() && is_inside, "a point")?;
        }
        ensure(points.iter().all(|it| it.climbs <= MAX_COUNT), "the count of climbs")?;
        for LabelledBox { label, ranges: ends, .. } in &labelled {
            watch::tick(16 * ends.len())?;
            ensure(*label != Label::Unknown && is_inside(ends, ranges), "a labelled box")?;
        }
        Ok(Kept { points, is_barren, labelled: Arc::new(labelled), examples })
    }
}

/// Sums of volumes may exceed 1 by their rounding.
fn is_share(volume: &f64) -> bool {
    (0.0..=1.001).contains(volume)
}

stored_fields! {
    Interval { lo, hi }
    Lineage { open, volume, depth, stalled, gap }
    History { prefers_second_order, prefers_closing, may_close; is_well_defined, is_interior, needs_support }
    Incumbent { point, value, is_violation }
    Points { best, pending, climbs }
    LabelledBox { label, ranges; holds_where, violated_where }
}

const LABELS: [Label; 4] = [Label::Unknown, Label::Holds, Label::Violated, Label::IllDefined];

impl Stored for Label {
    fn put(&self, out: &mut Writer) -> Result<()> {
        out.choice(self, &LABELS)
    }

    fn take(from: &mut Reader) -> Result<Self> {
        from.choice(&LABELS)
    }
}

impl Stored for Ticket {
    fn put(&self, out: &mut Writer) -> Result<()> {
        self.0.put(out)
    }

    fn take(from: &mut Reader) -> Result<Self> {
        from.get().map(Self)
    }
}

impl Stored for Half {
    fn put(&self, out: &mut Writer) -> Result<()> {
        out.list(&self.slopes).and_then(|()| self.at_most.put(out))
    }

    fn take(from: &mut Reader) -> Result<Self> {
        Ok(Self { slopes: from.get::<Vec<f64>>()?.into(), at_most: from.get()? })
    }
}

impl Stored for OpenBox {
    fn put(&self, out: &mut Writer) -> Result<()> {
        self.sides.put(out)?;
        (self.bound, (self.lineage, self.history)).put(out)?;
        self.planes.as_deref().unwrap_or(&[None, None]).iter().try_for_each(|half| half.put(out))
    }

    fn take(from: &mut Reader) -> Result<Self> {
        let (sides, (bound, (lineage, history))) = from.get()?;
        let planes: [Option<Half>; 2] = [from.get()?, from.get()?];
        let planes = planes.iter().any(Option::is_some).then(|| Arc::new(planes));
        Ok(Self { sides, bound, history, lineage, planes, is_stuck: false })
    }
}
