//! Random models against the exact oracle.

use std::collections::BTreeMap;

use paralift::{
    Bounds, Budget, CertificateCheck, Direction, ErrorKind, Label, Options, Session, Verdict,
};

use crate::common::{Case, Coins, Kind, Poly, Q, Range, Rng, Value, from_library, q};
use crate::{Question, pack, regions, unpack, written};

const RELATIONS: [&str; 4] = ["<=", "<", ">=", ">"];

/// `PARALIFT_SEEDS` asks for a longer run.
fn seeds(default: u64) -> std::ops::Range<u64> {
    0..std::env::var("PARALIFT_SEEDS").map_or(default, |count| count.parse().unwrap())
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Family {
    Plain,
    Division,
    /// Rates, horizons and the long run.
    Kinds,
    Choices,
    Groups,
    /// Loops that close on the border of the region.
    Coins,
}

impl Family {
    const ALL: [Self; 6] =
        [Self::Plain, Self::Division, Self::Kinds, Self::Choices, Self::Groups, Self::Coins];

    fn of(seed: u64) -> Self {
        Self::ALL[seed as usize % Self::ALL.len()]
    }

    /// Of those that have certificates.
    fn case(self, rng: &mut Rng) -> Case {
        let case = Case::random(rng.bits());
        let case = match self {
            Self::Plain => case,
            Self::Division => case.with_division(rng),
            Self::Kinds if rng.percent(20) => case.with_division(rng).of_any_kind(rng),
            Self::Kinds => case.of_any_kind(rng),
            Self::Choices => case.with_freedom(rng),
            Self::Groups => case.with_group(rng),
            Self::Coins => coins(rng),
        };
        let has_intervals = case.model.freedom.as_ref().is_some_and(|it| !it.lower.is_empty());
        if has_intervals || case.model.kind == Kind::Conditional { self.case(rng) } else { case }
    }
}

fn coins(rng: &mut Rng) -> Case {
    let model = Coins::random(rng.bits()).model;
    let upper = rng.pick(&[q(1, 1), q(1, 3)]);
    let values = [q(0, 1), q(1, 1000), q(1, 3), q(1, 2), q(999, 1000), q(1, 1)];
    let point = |_| model.parameters.iter().map(|_| rng.pick(&values) * &upper).collect();
    let range = Range { lower: q(0, 1), upper: upper.clone(), discrete: false };
    Case {
        points: (0..24).map(point).collect(),
        ranges: vec![range; model.parameters.len()],
        model,
    }
}

#[derive(Clone)]
struct Claim {
    case: Case,
    relation: &'static str,
    threshold: Q,
}

impl Claim {
    /// Its threshold is at or near the worst value among the case's points.
    fn random(seed: u64) -> Self {
        let mut rng = Rng::new(!seed);
        let (case, relation) = (Family::of(seed).case(&mut rng), rng.pick(&RELATIONS));
        let worst = worst_finite(&case, relation).unwrap_or(q(rng.between(0, 2), 2));
        let room = rng.pick(&[q(0, 1), q(0, 1), q(1, 1000), q(1, 30), q(1, 4), q(-1, 50)]);
        let room = room + doubt(&case, &worst) * q(1000, 1);
        let threshold = if relation.starts_with('<') { worst + room } else { worst - room };
        Self { case, relation, threshold: threshold.max(q(0, 1)) }
    }

    fn question(&self) -> Question {
        let property = self.case.model.property(&format!("{}{}", self.relation, self.threshold));
        let (pmc, region) = (self.case.model.build(), self.case.region());
        Question { pmc, property: property.parse().unwrap(), region }
    }

    /// `None` if the oracle cannot tell.
    fn fails_with(&self, value: &Value) -> Option<bool> {
        let Value::Finite(value) = value else { return Some(self.relation.starts_with('<')) };
        let doubt = doubt(&self.case, value);
        let [low, high] = [value - &doubt, value + &doubt].map(|value| match self.relation {
            "<=" => value > self.threshold,
            "<" => value >= self.threshold,
            ">=" => value < self.threshold,
            _ => value <= self.threshold,
        });
        (low == high).then_some(low)
    }

    /// Whether the oracle knows a point at which the claim fails.
    fn is_refuted(&self) -> bool {
        values(&self.case).any(|value| self.fails_with(&value) == Some(true))
    }

    /// `None` while the verdict is unknown, or if the model divides by 0 in a way that is refused.
    fn attempt(&self) -> Option<(Verdict, Option<Vec<u8>>)> {
        let Question { pmc, property, region } = &self.question();
        let mut session = Session::verify(pmc, property, region, &one_thread()).ok()?;
        let verdict = session.run(&regions(300)).ok()?.verdict;
        (verdict != Verdict::Unknown).then(|| (verdict, certificate_of(&session)))
    }

    fn certificate(&self) -> Option<(Verdict, Vec<u8>)> {
        self.attempt().and_then(|(verdict, file)| Some((verdict, file?)))
    }

    /// The same claim, with the nearest threshold at which the oracle refutes it.
    fn tightened(&self) -> Option<Self> {
        let worst = worst_finite(&self.case, self.relation)?;
        let step = doubt(&self.case, &worst) * q(2, 1);
        let step = if self.relation.ends_with('=') { step + q(1, 1 << 60) } else { step };
        let threshold = if self.relation.starts_with('<') { worst - step } else { worst + step };
        (threshold >= q(0, 1)).then(|| Self { threshold, ..self.clone() })
    }

    /// The same claim on a region with one end moved out.
    fn widened(&self, rng: &mut Rng) -> Self {
        let mut case = self.case.clone();
        let at = rng.below(case.ranges.len());
        let range = &mut case.ranges[at];
        let step = if range.discrete { q(1, 1) } else { rng.pick(&[q(1, 100), q(1, 10), q(1, 3)]) };
        let (end, step) =
            if rng.percent(50) { (&mut range.upper, step) } else { (&mut range.lower, -step) };
        *end += step;
        case.points.iter_mut().for_each(|point| point[at] = end.clone());
        Self { case, ..self.clone() }
    }

    /// The same claim on a model with one change.
    fn altered(&self, rng: &mut Rng) -> Self {
        let mut case = self.case.clone();
        let model = &mut case.model;
        let (state, other) = (rng.below(model.rows.len()), rng.below(model.rows.len()));
        match (rng.below(5), &mut model.rewards) {
            (0, _) => model.goal[state] ^= true,
            (1, _) => model.initial = state,
            (2, Some(rewards)) => rewards[state] = Poly::ratio(rng.between(0, 3), 1),
            _ if model.rows[state].is_empty() => {}
            _ => {
                let row = &mut model.rows[state];
                let (_, weight) = row.pop_first().unwrap();
                let sum = &weight + &row.remove(&other).unwrap_or_default();
                row.insert(other, sum);
            }
        }
        Self { case, ..self.clone() }
    }
}

/// `None` if the writer finds no proof.
fn certificate_of(session: &Session) -> Option<Vec<u8>> {
    let file = written(session, &Budget::default());
    file.map_err(|error| assert_eq!(error.kind(), ErrorKind::Limit, "{error}")).ok()
}

fn one_thread() -> Options {
    let mut options = Options::default();
    options.threads = 1;
    options
}

/// By how much the oracle's value may be off. It has exponentials only in floating point.
fn doubt(case: &Case, value: &Q) -> Q {
    let has_time =
        matches!(case.model.kind, Kind::Path(..) | Kind::Cumulative(_) | Kind::Instant(_));
    if case.model.is_continuous && has_time { (value + q(1, 1)) * q(1, 1 << 45) } else { q(0, 1) }
}

fn values(case: &Case) -> impl Iterator<Item = Value> {
    case.points.iter().filter_map(|point| case.model.value_at(point))
}

fn finite(value: Value) -> Option<Q> {
    match value {
        Value::Finite(value) => Some(value),
        Value::Infinite => None,
    }
}

fn worst_finite(case: &Case, relation: &str) -> Option<Q> {
    let finite = values(case).filter_map(finite);
    if relation.starts_with('<') { finite.max() } else { finite.min() }
}

/// What `docs/certificates.md` lists as without a proof is rare, and absent from three families.
#[test]
fn verdicts_get_certificates_that_are_accepted() {
    let mut counts = BTreeMap::<_, [u64; 3]>::new();
    for seed in seeds(720) {
        let claim = Claim::random(seed);
        let Some((verdict, certificate)) = claim.attempt() else { continue };
        let [holds, violated, missing] = counts.entry(Family::of(seed)).or_default();
        let Some(certificate) = certificate else {
            *missing += 1;
            continue;
        };
        assert_eq!(claim.question().check(&certificate), Ok(verdict), "seed {seed}");
        assert!(verdict == Verdict::Violated || !claim.is_refuted(), "seed {seed}");
        *(if verdict == Verdict::Holds { holds } else { violated }) += 1;
    }
    for (family, [holds, violated, missing]) in counts {
        let may_miss = matches!(family, Family::Division | Family::Kinds | Family::Choices);
        let allowed = if may_miss { (holds + violated) / 25 } else { 0 };
        assert!(holds > 30 && violated > 30, "{family:?}: {holds} hold, {violated} are violated");
        assert!(missing <= allowed, "{family:?}: {missing} have no certificate");
    }
}

fn is_within(Bounds { lower, upper, .. }: Bounds, case: &Case, value: &Value) -> [bool; 2] {
    let Value::Finite(value) = value else { return [true, upper.is_infinite()] };
    let (doubt, [lower, upper]) = (doubt(case, value), [lower, upper].map(Q::from_float));
    [lower.is_some_and(|it| it <= value + &doubt), upper.is_none_or(|it| value - doubt <= it)]
}

#[test]
fn a_certified_optimum_has_its_witness_and_no_better_point() {
    let mut certified = 0;
    for seed in seeds(180) {
        let claim = Claim::random(seed);
        let (question, is_max) = (claim.question(), claim.relation.starts_with('<'));
        let (Question { pmc, property, region }, case) = (&question, &claim.case);
        let direction = if is_max { Direction::Maximize } else { Direction::Minimize };
        let session = Session::optimize(pmc, property, region, direction, 1e-3, &one_thread());
        let Ok(mut session) = session else { continue };
        let Ok(outcome) = session.run(&regions(200)) else { continue };
        let Some(file) = certificate_of(&session) else { continue };
        let CertificateCheck::Optimum { bounds, witness, .. } = question.proved_by(&file) else {
            panic!("seed {seed}")
        };
        assert_eq!(witness, outcome.witness, "seed {seed}");
        for value in values(case) {
            assert!(is_within(bounds.unwrap(), case, &value)[usize::from(is_max)], "seed {seed}");
        }
        if let Some(point) = witness {
            let at = |name: &String| from_library(point.get(name).unwrap());
            let point = Vec::from_iter(case.model.parameters.iter().map(at));
            let value = case.model.value_at(&point).unwrap();
            assert!(case.contains(&point), "seed {seed}");
            assert_eq!(is_within(bounds.unwrap(), case, &value), [true; 2], "seed {seed}");
        }
        certified += 1;
    }
    assert!(certified > 150, "{certified}");
}

#[test]
fn the_certified_boxes_of_a_map_have_their_labels() {
    let mut tried = 0;
    for seed in seeds(180) {
        let mut claim = Claim::random(seed);
        let finite = values(&claim.case).filter_map(finite).collect::<Vec<_>>();
        claim.threshold = finite.iter().sum::<Q>() / q(1 + finite.len() as i64, 1);
        let question = claim.question();
        let Question { pmc, property, region } = &question;
        let Ok(mut session) = Session::partition(pmc, property, region, 0.9, &one_thread()) else {
            continue;
        };
        let Ok(outcome) = session.run(&regions(60)) else { continue };
        let Some(file) = certificate_of(&session) else { continue };
        let CertificateCheck::Partition { boxes, shares, .. } = question.proved_by(&file) else {
            panic!("seed {seed}")
        };
        assert!((shares.unknown - outcome.shares.unknown).abs() < 1e-9, "seed {seed}");
        for (point, labelled) in
            claim.case.points.iter().flat_map(|it| boxes.iter().map(move |b| (it, b)))
        {
            let mut sides = point.iter().zip(&labelled.ranges);
            let is_inside =
                sides.all(|(x, (lo, hi))| from_library(lo) <= *x && *x <= from_library(hi));
            let Some(value) = claim.case.model.value_at(point).filter(|_| is_inside) else {
                continue;
            };
            assert_ne!(labelled.label, Label::IllDefined, "seed {seed}");
            assert_ne!(
                claim.fails_with(&value),
                Some(labelled.label == Label::Holds),
                "seed {seed}"
            );
            tried += 1;
        }
    }
    assert!(tried > 1000, "{tried}");
}

#[test]
fn a_tighter_threshold_a_wider_region_or_another_model_is_not_proved() {
    let mut tried = BTreeMap::<_, [u64; 3]>::new();
    for seed in seeds(600) {
        let (claim, mut rng) = (Claim::random(seed), Rng::new(seed));
        let Some((Verdict::Holds, certificate)) = claim.certificate() else { continue };
        let mut others: Vec<_> = claim.tightened().map(|other| (0, other)).into_iter().collect();
        others.extend((0..8).map(|_| (1, claim.widened(&mut rng))));
        others.extend((0..3).map(|_| (2, claim.altered(&mut rng))));
        for (kind, other) in others.iter().filter(|(_, other)| other.is_refuted()) {
            assert!(other.question().check(&certificate).is_err(), "seed {seed}, kind {kind}");
            tried.entry(Family::of(seed)).or_default()[*kind] += 1;
        }
    }
    assert!(tried.values().flatten().all(|&count| count >= 3), "{tried:?}");
}

/// A leaf under a horizon is only a grid. On a small box its limit is all but exact, so a wrong rounding would show.
#[test]
fn no_grid_proves_a_false_claim_about_a_horizon() {
    let (mut accepted, mut rejected) = (0, 0);
    for seed in seeds(1500) {
        let mut rng = Rng::new(seed);
        let mut case = rng.pick(&[Family::Kinds, Family::Choices]).case(&mut rng);
        if !matches!(
            case.model.kind,
            Kind::Path(_, _, Some(_)) | Kind::Cumulative(_) | Kind::Instant(_)
        ) {
            continue;
        }
        let (point, width) = (rng.pick(&case.points), rng.pick(&[q(0, 1), q(1, 10_000), q(1, 30)]));
        for (range, value) in case.ranges.iter_mut().zip(point) {
            range.upper = if range.discrete { value.clone() } else { &value + &width };
            range.lower = value;
        }
        let corner =
            |_| case.ranges.iter().map(|it| rng.pick(&[&it.lower, &it.upper]).clone()).collect();
        case.points = (0..8).map(corner).collect();
        let claim = Claim { case, relation: rng.pick(&RELATIONS), threshold: q(0, 1) };
        let Some(false_claim) = claim.tightened() else { continue };
        let room = q(if claim.relation.starts_with('<') { 1 } else { -1 }, 1000);
        let threshold = (&false_claim.threshold + room).max(q(0, 1));
        let (false_one, looser) = (false_claim.question(), Claim { threshold, ..claim }.question());
        let (states, parameters) =
            (looser.pmc.state_count() as u8, looser.pmc.parameters().len() as u8);
        for bits in [1, 4, 8, 20, 40, 56, 60] {
            let axes = Vec::from_iter((0..parameters).filter(|_| rng.percent(75)));
            let start = [states, parameters, 1, 0, 0, 1, 1, 2 * bits, axes.len() as u8];
            let file = pack(2, &[&start[..], &axes, &[rng.below(2) as u8, 0, 0, 0]].concat());
            assert!(false_one.check(&file).is_err(), "seed {seed}, {bits} bits");
            rejected += 1;
            accepted += u64::from(looser.check(&file).is_ok());
        }
    }
    assert!(accepted > 500 && rejected > 1500, "{accepted} of {rejected}");
}

/// On a region that is one point, the oracle knows the whole truth.
#[test]
fn a_witness_proves_no_violation_of_a_true_claim() {
    let mut tried = 0;
    for seed in seeds(300) {
        let (mut claim, mut rng) = (Claim::random(seed), Rng::new(seed));
        let point = rng.pick(&claim.case.points);
        for (range, value) in claim.case.ranges.iter_mut().zip(&point) {
            (range.lower, range.upper) = (value.clone(), value.clone());
        }
        claim.case.points = vec![point];
        let Some(claim) = claim.tightened() else { continue };
        let Some((verdict, certificate)) = claim.certificate() else { continue };
        assert_eq!(claim.question().check(&certificate), Ok(Verdict::Violated), "seed {seed}");
        assert_eq!(verdict, Verdict::Violated);
        let step = q(if claim.relation.starts_with('<') { 1 } else { -1 }, 1 << 60);
        let looser = Claim { threshold: &claim.threshold + step, ..claim.clone() };
        for other in [looser, claim.altered(&mut rng), claim.altered(&mut rng)] {
            let holds = values(&other.case).all(|value| other.fails_with(&value) == Some(false));
            if holds && other.threshold >= q(0, 1) {
                assert!(other.question().check(&certificate).is_err(), "seed {seed}");
                tried += 1;
            }
        }
    }
    assert!(tried > 200, "{tried}");
}

/// The checksum is made good again, so the rules themselves have to catch the change. About half of a
/// small certificate is its transformation.
#[test]
fn no_changed_number_proves_a_false_claim() {
    let mut tried = 0;
    for seed in seeds(200) {
        let (claim, mut rng) = (Claim::random(seed), Rng::new(seed));
        let Some((Verdict::Holds, certificate)) = claim.certificate() else { continue };
        let Some(question) = claim.tightened().map(|other| other.question()) else { continue };
        for _ in 0..60 {
            let mut body = unpack(&certificate);
            for _ in 0..1 + rng.below(2) {
                let at = rng.below(body.len());
                match rng.below(8) {
                    0 => drop(body.remove(at)),
                    1 => body.insert(at, rng.bits() as u8),
                    2 | 3 => body[at] = rng.below(4) as u8,
                    _ => body[at] ^= 1 << rng.below(8),
                }
            }
            assert_ne!(question.check(&pack(2, &body)), Ok(Verdict::Holds), "seed {seed}");
            tried += 1;
        }
    }
    assert!(tried > 3000, "{tried}");
}

/// A leaf starts with the byte 1, and mostly takes 6 to 17. It is dropped, or called empty.
#[test]
fn no_dropped_leaf_proves_a_false_claim() {
    let mut tried = 0;
    for seed in seeds(240) {
        let (claim, mut rng) = (Claim::random(seed), Rng::new(seed));
        let Some((Verdict::Holds, certificate)) = claim.certificate() else { continue };
        let Some(question) = claim.tightened().map(|other| other.question()) else { continue };
        let body = unpack(&certificate);
        for start in (0..body.len()).filter(|&at| body[at] == 1).rev().take(12) {
            for length in (0..6).map(|_| 6 + rng.below(12)).chain([body.len()]) {
                let (before, after) = (&body[..start], body.get(start + length..).unwrap_or(&[]));
                for filler in [&[][..], &[0]] {
                    let forged = pack(2, &[before, filler, after].concat());
                    assert_ne!(question.check(&forged), Ok(Verdict::Holds), "seed {seed}");
                    tried += 1;
                }
            }
        }
    }
    assert!(tried > 3000, "{tried}");
}
