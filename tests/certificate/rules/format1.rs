//! The rules that both formats share, in files of format 1, which spell every limit out.

use paralift::Verdict::{Holds, Violated};

use super::UNJUSTIFIED;
use crate::common::{Model, Poly, Q, Rng, q};
use crate::{Question, pack};
use Limit::{Affine, Constant, Infinite, Unbounded};

/// Entries of the block map.
const NONE: u64 = 0;
const GOAL: u64 = 1;
const DEAD: u64 = 2;

#[derive(Clone, Copy)]
enum Limit {
    Unbounded,
    Infinite,
    Constant(i64),
    /// The offset, the guess at the centre, and its slope along `p`.
    Affine(i64, i64, i64),
}

/// The body of a certificate. Its cuts, axes and witnesses are on the first parameter.
#[derive(Clone)]
struct Body(Vec<u8>);

impl Body {
    fn holds(blocks: &[u64]) -> Self {
        Self::head(blocks, 1).natural(0)
    }

    fn violated(blocks: &[u64], numerator: i64, denominator: i64) -> Self {
        Self::head(blocks, 1).natural(1).integer(numerator).integer(denominator)
    }

    fn head(blocks: &[u64], parameters: u64) -> Self {
        let sizes = Self(Vec::new()).natural(blocks.len() as u64).natural(parameters);
        blocks.iter().fold(sizes, |body, &block| body.natural(block))
    }

    fn natural(mut self, number: u64) -> Self {
        self.0.push(number as u8 & 127 | if number > 127 { 128 } else { 0 });
        if number > 127 { self.natural(number >> 7) } else { self }
    }

    fn integer(self, number: i64) -> Self {
        let body = self.natural(number.unsigned_abs());
        if number == 0 { body } else { body.natural(u64::from(number < 0)) }
    }

    fn cut(self, numerator: i64, denominator: i64) -> Self {
        self.natural(2).natural(0).integer(numerator).integer(denominator)
    }

    fn empty(self) -> Self {
        self.natural(0)
    }

    /// A leaf of the tree, with all ranks 0. The goal and the dead block come first.
    fn bounded(self, denominator: i64, limits: &[Limit]) -> Self {
        self.ranked(denominator, limits, &[0; 8])
    }

    fn ranked(self, denominator: i64, limits: &[Limit], ranks: &[u64]) -> Self {
        self.natural(1).leaf(denominator, limits, ranks)
    }

    fn leaf(self, denominator: i64, limits: &[Limit], ranks: &[u64]) -> Self {
        let start = self.integer(denominator).natural(1).natural(0);
        limits.iter().zip(ranks).fold(start, |body, (&limit, &rank)| match limit {
            Unbounded => body.natural(rank).natural(0),
            Infinite => body.natural(rank).natural(1),
            Constant(offset) => body.natural(rank).natural(2).integer(offset),
            Affine(offset, centre, slope) => {
                body.natural(rank).natural(3).integer(offset).integer(centre).integer(slope)
            }
        })
    }

    fn file(&self) -> Vec<u8> {
        pack(1, &self.0)
    }
}

fn p() -> Poly {
    Poly::parameter(0)
}

/// Each row is `(weight, yes, no)`: to `yes` with the weight, and else to `no`. After these states
/// come a goal and a trap.
fn model(rows: &[(Poly, usize, usize)], rewards: Option<&[i64]>) -> Model {
    let (goal, one) = (rows.len(), Poly::ratio(1, 1));
    let branch = |(weight, yes, no): &(Poly, usize, usize)| {
        [(*yes, weight.clone()), (*no, weight.complement())].into()
    };
    let sinks = [goal, goal + 1].map(|sink| [(sink, one.clone())].into());
    Model {
        parameters: vec!["p".into()],
        rows: rows.iter().map(branch).chain(sinks).collect(),
        goal: (0..goal + 2).map(|state| state == goal).collect(),
        rewards: rewards.map(|all| all.iter().chain(&[0, 0]).map(|&r| Poly::ratio(r, 1)).collect()),
        ..Model::default()
    }
}

fn ask(model: &Model, bound: &str, range: &str) -> Question {
    Question::new(&model.build(), &model.property(bound), &format!("p={range}"))
}

fn discrete(mut question: Question) -> Question {
    question.region.set_discrete("p");
    question
}

/// The blocks of a model with one open state, and with two.
const ONE: &[u64] = &[3, GOAL, DEAD];
const TWO: &[u64] = &[3, 4, GOAL, DEAD];

/// The probability is `p`.
fn toss() -> Model {
    model(&[(p(), 1, 2)], None)
}

/// The probability is `p (1 - p)`.
fn hill() -> Model {
    model(&[(p(), 1, 3), (p(), 3, 2)], None)
}

/// The goal is reached unless `p` is 0, and the reward is `cost / p`.
fn retry(cost: Option<i64>) -> Model {
    model(&[(p(), 1, 0)], cost.as_ref().map(std::slice::from_ref))
}

#[test]
fn each_number_of_an_affine_proof_matters() {
    // With d = 2p - 1, the second state has 1/2 - d/2, and the first has the residual -d^2/4.
    let file = |[goal, dead, first, offset, second, slope]: [i64; 6]| {
        let limits = [
            Affine(0, goal, 0),
            Constant(dead),
            Affine(offset, first, 0),
            Affine(0, second, slope),
        ];
        Body::holds(TWO).bounded(400, &limits).file()
    };
    let numbers = [400, 0, 100, 0, 200, -200];
    let question = ask(&hill(), "<=1/4", "0:1");
    assert_eq!(question.check(&file(numbers)), Ok(Holds));
    ask(&hill(), "<1/4", "0:1").assert_rejects(&file(numbers), "does not prove the bound");
    for (at, step) in (0..6).flat_map(|at| [(at, -1), (at, 1)]) {
        let mut changed = numbers;
        changed[at] += step;
        assert!(question.check(&file(changed)).is_err(), "{changed:?}");
    }
}

/// A polynomial in three parameters that stays within 0.1 and 0.9 on `[-1, 1]^3`.
fn random_weight(rng: &mut Rng) -> Poly {
    (0..1 + rng.below(5)).fold(Poly::ratio(1, 2), |sum, _| {
        let coefficient = Poly::ratio(rng.between(-8, 8), 100);
        let factors = (0..1 + rng.below(5)).map(|_| Poly::parameter(rng.pick(&[0, 0, 1, 1, 2])));
        &sum + &factors.fold(coefficient, |product, factor| &product * &factor)
    })
}

#[test]
fn the_range_of_a_weight_is_never_underrated() {
    const UNIT: i64 = 1 << 50;
    let mut rng = Rng::new(1);
    for round in 0..150 {
        let weight = random_weight(&mut rng);
        let ends = [(); 3].map(|()| (q(rng.between(-7, 2), 7), q(rng.between(3, 10), 10)));
        let values = (0..125_i64).map(|at| {
            let steps = ends.iter().zip([at % 5, at / 5 % 5, at / 25]);
            weight.at(&steps.map(|((lo, hi), i)| lo + (hi - lo) * q(i, 4)).collect::<Vec<_>>())
        });
        let (sign, relation) = if round % 2 == 0 { (1, "<=") } else { (-1, ">=") };
        let worst: Q = values.map(|value| value * q(sign * UNIT, 1)).max().unwrap();
        let too_low = i64::try_from(worst.ceil().to_integer()).unwrap() - 1;
        let parameters = ["p", "q", "r"].map(String::from).to_vec();
        let model = Model { parameters, ..model(&[(weight, 1, 2)], None) };
        let [p, q, r] = ends.map(|(lo, hi)| format!("{lo}:{hi}"));
        let check = |limit: i64| {
            let limits = [Constant(sign * UNIT), Constant(0), Constant(limit)];
            let file = Body::head(ONE, 3).natural(0).bounded(UNIT, &limits).file();
            let bound = format!("{relation}{}/{UNIT}", sign * limit);
            ask(&model, &bound, &format!("{p},q={q},r={r}")).check(&file)
        };
        assert!(check(too_low).unwrap_err().contains(UNJUSTIFIED), "round {round}");
        assert_eq!(check(too_low + UNIT / 5), Ok(Holds), "round {round}");
    }
}

#[test]
fn the_ends_of_a_path_have_their_true_values() {
    let file = |limits| Body::holds(ONE).bounded(2, limits).file();
    let (upper, lower) = (ask(&toss(), "<=1/2", "0:1"), ask(&toss(), ">=1/2", "0:1"));
    let honest = file(&[Constant(2), Constant(0), Constant(1)]);
    assert_eq!(ask(&toss(), "<=1/2", "0:1/2").check(&honest), Ok(Holds));
    upper.assert_rejects(&honest, "block 2");
    upper.assert_rejects(&file(&[Constant(1), Constant(0), Constant(1)]), "block 0");
    upper.assert_rejects(&file(&[Unbounded, Constant(0), Constant(1)]), "block 2");
    lower.assert_rejects(&file(&[Constant(-2), Constant(-1), Constant(-1)]), "block 1");
    lower.assert_rejects(&file(&[Constant(-4), Constant(0), Constant(-1)]), "block 0");
    upper.assert_rejects(&file(&[Unbounded; 3]), "does not prove the bound");
    let paid = ask(&retry(Some(1)), "<=0", "1");
    paid.assert_rejects(&file(&[Constant(-2), Unbounded, Constant(0)]), "block 0");
}

#[test]
fn a_loop_proves_nothing_of_itself() {
    let sure = [Constant(-1), Unbounded, Constant(-1)];
    let free = [Constant(0), Unbounded, Constant(0)];
    for (model, bound, limits) in [(retry(None), ">=1", sure), (retry(Some(0)), "<=0", free)] {
        let file = |ranks| Body::holds(ONE).ranked(1, &limits, ranks).file();
        assert_eq!(ask(&model, bound, "1/9:1").check(&file(&[0, 0, 1])), Ok(Holds));
        for ranks in [&[0, 0, 1], &[0, 0, 0], &[1, 1, 0]] {
            ask(&model, bound, "0:1").assert_rejects(&file(ranks), UNJUSTIFIED);
        }
    }
    let stuck = |limit| Body::holds(ONE).bounded(1, &[Unbounded, Unbounded, limit]).file();
    assert_eq!(ask(&retry(None), "<=0", "0").check(&stuck(Constant(0))), Ok(Holds));
    ask(&retry(None), "<0", "0").assert_rejects(&stuck(Constant(-1)), UNJUSTIFIED);
}

#[test]
fn only_a_missed_goal_makes_a_reward_infinite() {
    let file = Body::holds(ONE).ranked(1, &[Unbounded, Infinite, Infinite], &[0, 0, 1]).file();
    assert_eq!(ask(&retry(Some(1)), ">=9", "0").check(&file), Ok(Holds));
    ask(&retry(Some(1)), ">=9", "0:1").assert_rejects(&file, UNJUSTIFIED);
    ask(&retry(Some(1)), "<=9", "0").assert_rejects(&file, UNJUSTIFIED);
    ask(&retry(None), ">=1", "0").assert_rejects(&file, UNJUSTIFIED);

    let risky = model(&[(p(), 1, 2)], Some(&[1]));
    assert_eq!(ask(&risky, ">=9", "0:0.9").check(&file), Ok(Holds));
    ask(&risky, ">=9", "0:1").assert_rejects(&file, UNJUSTIFIED);
    let all = Body::holds(ONE).bounded(1, &[Infinite; 3]).file();
    ask(&risky, ">=9", "1").assert_rejects(&all, "block 0");

    // Two states that lead to each other cannot vouch for each other. The reward is 3.
    let cycle = ask(&model(&[(p(), 2, 1), (Poly::ratio(1, 1), 0, 3)], Some(&[1, 1])), ">=9", "1/2");
    for ranks in [[0, 0, 0, 0], [0, 0, 1, 2], [0, 0, 2, 1]] {
        let limits = [Unbounded, Infinite, Infinite, Infinite];
        cycle.assert_rejects(&Body::holds(TWO).ranked(1, &limits, &ranks).file(), UNJUSTIFIED);
    }
}

#[test]
fn the_block_map_is_checked() {
    let file = |blocks| Body::holds(blocks).bounded(1, &[Constant(1), Constant(0), Constant(1)]);
    let twins = model(&[(p(), 2, 1), (p(), 2, 0)], None);
    assert_eq!(ask(&twins, "<=1", "0:1").check(&file(&[3, 3, GOAL, NONE]).file()), Ok(Holds));
    let unequal = model(&[(p(), 2, 1), (p(), 2, 0)], Some(&[1, 2]));
    ask(&unequal, "<=1", "0:1").assert_rejects(&file(&[3, 3, GOAL, NONE]).file(), "it differs");
    for (blocks, reason) in [
        (&[3, 3, GOAL, DEAD], "state 1: it differs"),
        (&[3, GOAL, GOAL, DEAD], "state 1: it is no target"),
        (&[3, DEAD, GOAL, DEAD], "state 1: it may reach a target"),
        (&[DEAD, DEAD, DEAD, DEAD], "state 2: it may reach a target"),
        (&[3, NONE, GOAL, DEAD], "state 0: it leads to a state without a block"),
        (&[3, 4, 5, DEAD], "state 2: paths end there"),
        (&[3, 6, GOAL, DEAD], "a block has no state"),
        (&[NONE, 3, GOAL, DEAD], "the initial state has no block"),
    ] {
        ask(&hill(), "<=1", "0:1").assert_rejects(&file(blocks).file(), reason);
    }
    ask(&toss(), "<=1", "0:1").assert_rejects(&file(TWO).file(), "a model of 4 states");
}

#[test]
fn the_leaves_must_cover_the_region() {
    let low = [Constant(2), Constant(0), Constant(1)];
    let lower_half = Body::holds(ONE).cut(1, 2).bounded(2, &low);
    let question = ask(&toss(), "<=1/2", "0:1");
    question.assert_rejects(&lower_half.file(), "cut short");
    question.assert_rejects(&lower_half.clone().empty().file(), "leaf 2: nothing rules out");
    question.assert_rejects(&lower_half.bounded(2, &low).file(), "leaf 2: the limit");
    for at in [-1, 2] {
        question.assert_rejects(&Body::holds(ONE).cut(at, 1).file(), "outside its box");
    }
    let extra = Body::holds(ONE).bounded(2, &low).empty();
    ask(&toss(), "<=1/2", "0:1/2").assert_rejects(&extra.file(), "goes on after the proof");
}

#[test]
fn a_box_is_empty_only_if_all_of_it_is() {
    let file = Body::holds(ONE).empty().file();
    assert_eq!(ask(&toss(), "<0", "1.01:2").check(&file), Ok(Holds));
    ask(&toss(), "<0", "1:2").assert_rejects(&file, "nothing rules out");
    ask(&toss(), "<0", "-1:0").assert_rejects(&file, "nothing rules out");
}

#[test]
fn only_a_discrete_parameter_skips_what_lies_between_integers() {
    let limits = |second| [Constant(1), Constant(0), Constant(0), Constant(second)];
    let file = Body::holds(TWO).cut(1, 2).bounded(1, &limits(1)).bounded(1, &limits(0)).file();
    assert_eq!(discrete(ask(&hill(), "<=0", "0:1")).check(&file), Ok(Holds));
    ask(&hill(), "<=0", "0:1").assert_rejects(&file, UNJUSTIFIED);

    // The parts of a cut at -1/2 are {-1} and {0}, and the latter is not empty.
    let skipping = Body::holds(ONE).cut(-1, 2).empty().empty().file();
    discrete(ask(&toss(), ">0", "-1:0")).assert_rejects(&skipping, "leaf 2");
}

#[test]
fn a_witness_is_in_the_region_well_defined_and_fails_the_bound() {
    let limits = [Constant(-4), Constant(0), Constant(-3)];
    let file = |blocks| Body::violated(blocks, 3, 4).leaf(4, &limits, &[0, 0, 1]).file();
    assert_eq!(ask(&toss(), "<3/4", "0:1").check(&file(ONE)), Ok(Violated));
    ask(&toss(), "<=3/4", "0:1").assert_rejects(&file(ONE), "does not prove the bound");
    ask(&toss(), "<3/4", "0:0.7").assert_rejects(&file(ONE), "outside the region");
    ask(&toss(), "<3/4", "0.8:1").assert_rejects(&file(ONE), "outside the region");
    discrete(ask(&toss(), "<3/4", "0:1")).assert_rejects(&file(ONE), "outside the region");

    // No path comes to the second state, but its row needs 2p <= 1.
    let narrow = model(&[(p(), 2, 3), (&p() + &p(), 2, 3)], None);
    ask(&narrow, "<3/4", "0:1").assert_rejects(&file(&[3, NONE, GOAL, DEAD]), "not well-defined");
}

#[test]
fn a_small_file_cannot_ask_for_much() {
    let question = ask(&toss(), "<=1", "0:1");
    let leaf = || Body::holds(ONE).natural(1);
    let mut endless = leaf();
    endless.0.resize(1 << 20, 0xff);
    let deep = (0..40_000).fold(Body::holds(ONE), |body, _| body.cut(1, 1));
    for (body, reason) in [
        (leaf().natural(1).natural(1 << 60), "a number is too long"),
        (endless, "a number is too long"),
        (leaf().integer(1).natural(1 << 60), "too many axes"),
        (leaf().integer(1).natural(1).natural(1), "an axis is no parameter"),
        (leaf().integer(0), "not positive"),
        (leaf().integer(-1), "not positive"),
        (Body::holds(ONE).cut(1, 0), "not positive"),
        (Body::holds(ONE).natural(2).natural(1), "a cut has no parameter"),
        (Body::holds(&[1 << 60, GOAL, DEAD]), "a block is out of range"),
        (Body::holds(ONE).natural(3), "of no known kind"),
        (deep, "cuts deep"),
    ] {
        question.assert_rejects(&body.file(), reason);
    }
}
