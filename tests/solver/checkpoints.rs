//! A session's work as bytes: saved, divided and merged.

use std::time::Duration;

use paralift::{Direction, ErrorKind, Label, Pmc, Stop};

use crate::common::{Rng, q, sketch};
use crate::random::{for_cases, is_inside};
use crate::requirements::Several;
use crate::*;

/// Makes sessions of one question.
type Ask<'a> = &'a dyn Fn() -> Session;

fn restored(ask: Ask, bytes: &[u8]) -> Session {
    let mut session = ask();
    session.restore(bytes).unwrap();
    session
}

/// What a worker makes of a share. It claims nothing of the whole region.
fn worked(ask: Ask, share: &[u8], regions: u64) -> Vec<u8> {
    let mut session = restored(ask, share);
    let outcome = session.run(&at_most(regions)).unwrap();
    assert!(outcome.verdict != Verdict::Holds && !outcome.vacuous && !outcome.infeasible);
    session.save().unwrap()
}

/// Works in random ways, among them shares that get lost, come late or come twice.
fn scattered(ask: Ask, rng: &mut Rng) -> (Session, Outcome) {
    let (mut session, mut results) = (ask(), Vec::<Vec<u8>>::new());
    for _ in 0..40 {
        match rng.below(12) {
            0 => session = restored(ask, &session.save().unwrap()),
            1 => _ = session.run(&at_most(1 + rng.below(4) as u64)).unwrap(),
            2 => session.recall().unwrap(),
            3..7 if !results.is_empty() => {
                let result = results.swap_remove(rng.below(results.len()));
                let regions = session.progress().regions;
                let has_counted = session.merge(&result).unwrap();
                assert!(has_counted || session.progress().regions == regions);
                assert!(!session.merge(&result).unwrap());
            }
            _ => {
                let share = session.split(rng.pick(&[0.1, 0.5, 1.0])).unwrap();
                results.extend(share.map(|it| worked(ask, &it, 1 + rng.below(12) as u64)));
            }
        }
    }
    let outcome = session.run(&at_most(rng.pick(&[0, 400, 400]))).unwrap();
    (session, outcome)
}

fn several(test: impl Fn(&Several, (&Pmc, &Region, &Options), &mut Rng) -> bool) {
    for_cases(150, |case, options, rng| {
        let mut several = Several::random(case, rng);
        several.parts.truncate(rng.pick(&[1, 1, 3]));
        let (pmc, region) = (several.case.model.build(), several.case.region());
        let session = Session::verify(&pmc, &several.conjunction(0), &region, options);
        let is_asked = session.and_then(|mut it| it.run(&at_most(0))).is_ok();
        is_asked && test(&several, (&pmc, &region, options), rng)
    });
}

#[test]
fn a_scattered_verification_has_a_true_verdict() {
    several(|it, (pmc, region, options), rng| {
        let ask = || Session::verify(pmc, &it.conjunction(0), region, options).unwrap();
        let (whole, outcome) = (ask().run(&at_most(400)).unwrap(), scattered(&ask, rng).1);
        let verdicts = [whole.verdict, outcome.verdict];
        assert!(verdicts[0] == verdicts[1] || verdicts.contains(&Verdict::Unknown));
        let fails = |point: &[Q]| it.truths(point).is_some_and(|all| all.contains(&false));
        match outcome.verdict {
            Verdict::Holds => assert!(!it.case.points.iter().any(|point| fails(point))),
            Verdict::Violated => {
                assert!(fails(&coordinates(&it.case.model, &outcome.witness.unwrap())))
            }
            Verdict::Unknown => return false,
        }
        true
    });
}

#[test]
fn a_scattered_optimization_encloses_the_optimum() {
    several(|it, (pmc, region, options), rng| {
        let (model, is_max) = (&it.parts[0].0, rng.percent(50));
        let (asked, way) = (
            property(model, "=?"),
            [Direction::Minimize, Direction::Maximize][usize::from(is_max)],
        );
        let ask = || match it.parts.len() {
            1 => Session::optimize(pmc, &asked, region, way, 0.01, options).unwrap(),
            _ => Session::optimize_subject_to(
                pmc,
                &asked,
                &it.conjunction(1),
                region,
                way,
                0.01,
                options,
            )
            .unwrap(),
        };
        let outcome = scattered(&ask, rng).1;
        let counts = |point: &[Q]| it.truths(point).is_some_and(|all| !all[1..].contains(&false));
        for point in it.case.points.iter().filter(|point| counts(point)) {
            let (value, bounds) = (model.value_at(point).unwrap(), outcome.bounds.unwrap());
            assert!(if is_max {
                value <= exact(bounds.upper)
            } else {
                exact(bounds.lower) <= value
            });
        }
        if let Some((witness, bounds)) = outcome.witness.zip(outcome.bounds) {
            let point = coordinates(model, &witness);
            assert!(counts(&point) && encloses(bounds, &model.value_at(&point).unwrap()));
            let is_tight =
                bounds.lower == bounds.upper || bounds.upper - bounds.lower <= 0.01 * bounds.lower;
            assert!(outcome.stop != Stop::Done || is_tight, "{bounds:?}");
        }
        true
    });
}

#[test]
fn a_scattered_partition_covers_the_region_with_true_labels() {
    several(|it, (pmc, region, options), rng| {
        let mut options = options.clone();
        options.planes = rng.percent(30);
        let ask = || Session::partition(pmc, &it.conjunction(0), region, 0.95, &options).unwrap();
        let (session, Outcome { shares, .. }) = scattered(&ask, rng);
        assert!(
            (shares.holds + shares.violated + shares.ill_defined + shares.unknown - 1.0).abs()
                < 1e-9
        );
        let boxes = [session.boxes(), &session.undecided_boxes()].concat();
        for point in &it.case.points {
            assert!(boxes.iter().any(|labelled| is_inside(labelled, point)));
            let Some(truths) = it.truths(point) else { continue };
            let truth = if truths.contains(&false) { Label::Violated } else { Label::Holds };
            let own = boxes.iter().filter(|labelled| is_inside(labelled, point)).map(|it| it.label);
            let at = session.label_at(&it.case.model.point_text(point).parse().unwrap()).unwrap();
            assert!(own.chain([at]).all(|label| label == truth || label == Label::Unknown));
        }
        true
    });
}

/// The probability is `p (1 - p) q (1 - q)`, which is largest at 1/16.
fn hills() -> Model {
    sketch(&["p > 1, 1-p > bad", "1-p > 2, p > bad", "q > 3, 1-q > bad", "1-q > good, q > bad"])
}

fn verifying(bound: &str) -> Session {
    session(&hills(), bound, &region("*=0.1:0.8"), &plain())
}

fn optimizing(precision: f64, options: &Options) -> Session {
    let (pmc, asked) = (hills().build(), property(&hills(), "=?"));
    Session::optimize(&pmc, &asked, &region("*=0.1:0.8"), Direction::Maximize, precision, options)
        .unwrap()
}

fn mapping(coverage: f64, options: &Options) -> Session {
    let (pmc, asked) = (hills().build(), property(&hills(), "<=0.04"));
    Session::partition(&pmc, &asked, &region("*=0.1:0.8"), coverage, options).unwrap()
}

#[test]
fn five_stops_cost_a_tenth_more_regions_at_most() {
    let (folder, options) = (tempfile::tempdir().unwrap(), &Options::default());
    let questions: [Ask; 4] = [
        &|| verifying("<=0.0627"),
        &|| optimizing(0.003, &plain()),
        &|| optimizing(1e-9, options),
        &|| mapping(0.999, options),
    ];
    for (at, ask) in questions.into_iter().enumerate() {
        let (whole, path) =
            (ask().run(&Budget::default()).unwrap(), folder.path().join(at.to_string()));
        let resume = |budget: &Budget| {
            let mut session = ask();
            session.set_checkpoint(&path, Duration::MAX).unwrap();
            session.run(budget).unwrap()
        };
        for stops in 1..=5 {
            let outcome = resume(&at_most(whole.regions / 7));
            assert_eq!(
                (outcome.stop, outcome.regions),
                (Stop::Regions, stops * (whole.regions / 7))
            );
        }
        let last = resume(&Budget::default());
        assert_eq!((last.verdict, last.stop), (whole.verdict, Stop::Done));
        assert!(last.regions * 10 <= whole.regions * 11, "{} for {}", last.regions, whole.regions);
        assert_eq!(resume(&Budget::default()).regions, last.regions);
    }
}

#[test]
fn pauses_and_saves_change_no_result() {
    let (folder, whole) =
        (tempfile::tempdir().unwrap(), verifying("<=0.063").run(&Budget::default()).unwrap());
    let (mut session, mut budget, mut runs) = (verifying("<=0.063"), Budget::default(), 1);
    budget.pause = Some(Duration::ZERO);
    session.set_checkpoint(folder.path().join("work.gz"), Duration::ZERO).unwrap();
    while session.run(&budget).unwrap().stop == Stop::Time {
        runs += 1;
    }
    assert!(runs > 5 && session.progress().regions == whole.regions);
    let mut again = verifying("<=0.063");
    again.set_checkpoint(folder.path().join("work.gz"), Duration::ZERO).unwrap();
    assert!(again.is_finished());
}

#[test]
fn a_share_counts_once_and_only_when_it_is_back() {
    let ask: Ask = &|| verifying("<=0.063");
    let mut session = ask();
    session.run(&at_most(20)).unwrap();
    let shares = [0.5, 1.0].map(|fraction| session.split(fraction).unwrap().unwrap());
    assert_eq!(session.split(1.0).unwrap(), None);
    let [first, second] = shares.each_ref().map(|share| worked(ask, share, u64::MAX));
    let alone = restored(ask, &first).run(&Budget::default()).unwrap();
    assert_eq!((alone.verdict, alone.stop), (Verdict::Unknown, Stop::Exhausted));
    assert_eq!(alone.bounds.unwrap().upper, 1.0);

    assert_eq!([(); 2].map(|()| session.merge(&first).unwrap()), [true, false]);
    let outcome = session.run(&at_most(0)).unwrap();
    assert_eq!((outcome.verdict, outcome.regions), (Verdict::Unknown, 20 + alone.regions));
    assert!(
        !session.is_finished()
            && outcome.shares.unknown > 0.0
            && outcome.bounds.unwrap().upper > 0.063
    );

    let mut stranger = ask();
    stranger.run(&at_most(9)).unwrap();
    stranger.split(1.0).unwrap();
    assert!(!stranger.merge(&second).unwrap() && !stranger.is_finished());

    let mut later = restored(ask, &session.save().unwrap());
    assert!(later.merge(&second).unwrap() && later.is_finished());
    assert_eq!(later.run(&at_most(0)).unwrap().verdict, Verdict::Holds);
    assert_eq!(session.run(&Budget::default()).unwrap().verdict, Verdict::Holds);
    assert!(!session.merge(&second).unwrap());
    for fraction in [0.0, 1.5, f64::NAN] {
        assert_eq!(session.split(fraction).unwrap_err().kind(), ErrorKind::Invalid);
    }
}

#[test]
fn the_best_point_is_passed_on_and_proves_nothing_else() {
    let ask: Ask = &|| optimizing(1e-6, &Options::default());
    let (mut first, mut second) = (ask(), ask());
    let witness = first.run(&Budget::default()).unwrap().witness;
    let best = first.best().unwrap();
    assert!(!second.merge(&best).unwrap() && best.len() < 200);
    let outcome = second.run(&at_most(0)).unwrap();
    assert!(outcome.witness == witness && outcome.stop == Stop::Regions);
    assert!(encloses(outcome.bounds.unwrap(), &Value::Finite(q(1, 16))));
    let outcome = restored(ask, &best).run(&Budget::default()).unwrap();
    assert_eq!((outcome.stop, outcome.bounds.unwrap().upper), (Stop::Exhausted, 1.0));

    let mut refuted = verifying("<=0.06");
    refuted.run(&Budget::default()).unwrap();
    let mut other = verifying("<=0.06");
    other.merge(&refuted.best().unwrap()).unwrap();
    assert_eq!(other.run(&at_most(0)).unwrap().verdict, Verdict::Violated);
}

#[test]
fn other_options_and_a_larger_coverage_go_on_from_the_same_work() {
    let mut coarse = mapping(0.8, &plain());
    let before = coarse.run(&Budget::default()).unwrap();
    let mut fine = restored(&|| mapping(0.99, &Options::default()), &coarse.save().unwrap());
    assert_eq!(fine.progress().new_boxes, coarse.boxes());
    let after = fine.run(&Budget::default()).unwrap();
    assert!(after.shares.unknown <= 0.01 && after.regions > before.regions);
    assert_eq!(&fine.boxes()[..coarse.boxes().len()], coarse.boxes());
}

#[test]
fn another_question_is_named_and_changes_nothing() {
    let mut own = verifying("<=0.063");
    own.run(&at_most(20)).unwrap();
    let (bytes, options, wide) = (own.save().unwrap(), &Options::default(), &region("*=0.1:0.8"));
    let mut discrete = region("*=0:1");
    discrete.set_discrete("q");
    let other_goal = Model { goal: vec![false, false, false, true, true, false], ..hills() };
    let other_row = sketch(&[
        "p > 1, 1-p > bad",
        "1-p > 2, p > bad",
        "q > 3, 1-q > bad",
        "q > good, 1-q > bad",
    ]);
    let saved = |session: Session| session.save().unwrap();
    for (bytes, mut other, cause) in [
        (&bytes, verifying("<0.063"), "its property differs"),
        (&bytes, verifying("<=0.062"), "its property differs"),
        (&bytes, session(&other_goal, "<=0.063", wide, options), "its property differs"),
        (&bytes, session(&other_row, "<=0.063", wide, options), "its model differs"),
        (&bytes, session(&hills(), "<=0.063", &region("*=0.1:0.9"), options), "its region differs"),
        (&saved(verifying("<=0.04")), mapping(0.9, options), "its kind of question"),
        (&saved(optimizing(0.1, options)), optimizing(0.01, options), "precision"),
        (
            &saved(session(&hills(), "<=0", &discrete, options)),
            session(&hills(), "<=0", &region("*=0:1"), options),
            "its region differs",
        ),
    ] {
        for error in [other.restore(bytes).unwrap_err(), other.merge(bytes).unwrap_err()] {
            assert!(
                error.kind() == ErrorKind::Invalid && error.to_string().contains(cause),
                "{error}"
            );
        }
        assert_eq!(other.progress().regions, 0);
    }
}

/// With a checksum that fits.
fn sealed(mut bytes: Vec<u8>) -> Vec<u8> {
    let mut crc = flate2::Crc::new();
    bytes.truncate(bytes.len() - 4);
    crc.update(&bytes);
    [&bytes[..], &crc.sum().to_le_bytes()].concat()
}

#[test]
fn damage_is_an_error_and_never_a_panic() {
    let ask: Ask = &|| mapping(0.9, &with(|options| options.planes = true));
    let mut session = ask();
    session.run(&at_most(9)).unwrap();
    session.split(0.3).unwrap();
    let (bytes, mut other) = (session.save().unwrap(), ask());
    for at in 0..bytes.len() {
        let error = other.restore(&bytes[..at]).unwrap_err();
        assert!(error.to_string().starts_with("the checkpoint's bytes are damaged"), "{error}");
        let mut changed = bytes.clone();
        changed[at] ^= 1 << (at % 8);
        assert_eq!(other.restore(&changed).unwrap_err().kind(), ErrorKind::Syntax);
        if other.restore(&sealed(changed)).is_ok() {
            other.run(&at_most(3)).unwrap();
        }
    }
    let mut later = bytes;
    later["paralift checkpoint\n".len()] = 2;
    let error = other.restore(&sealed(later)).unwrap_err();
    assert!(
        error.kind() == ErrorKind::Unsupported && error.to_string().contains("format 2"),
        "{error}"
    );
}

#[test]
fn a_save_that_fails_is_told_and_costs_no_answer() {
    let (folder, mut session) = (tempfile::tempdir().unwrap(), verifying("<=0.063"));
    assert_eq!(
        session.set_checkpoint(&folder, Duration::ZERO).unwrap_err().kind(),
        ErrorKind::Invalid
    );
    session.set_checkpoint(folder.path().join("work"), Duration::ZERO).unwrap();
    folder.close().unwrap();
    assert_eq!(session.run(&at_most(5)).unwrap_err().kind(), ErrorKind::Io);
    let outcome = session.run(&Budget::default()).unwrap();
    assert!(outcome.verdict == Verdict::Holds && outcome.warnings[0].contains("was not saved"));
}

#[test]
fn a_map_does_not_wait_for_a_lost_share() {
    let (folder, ask) = (tempfile::tempdir().unwrap(), || mapping(0.99, &Options::default()));
    let (whole, mut session) = (ask().run(&Budget::default()).unwrap().regions, ask());
    session.run(&at_most(20)).unwrap();
    session.split(0.3).unwrap();
    std::fs::write(folder.path().join("work"), session.save().unwrap()).unwrap();
    let mut resumed = ask();
    resumed.set_checkpoint(folder.path().join("work"), Duration::MAX).unwrap();
    assert_eq!(resumed.run(&at_most(whole + whole / 10)).unwrap().stop, Stop::Done);
    assert_eq!(session.run(&at_most(3 * whole)).unwrap().stop, Stop::Done);
}

/// The probability is at most 1/2. The plain method gets stuck where the loop closes.
#[test]
fn better_options_decide_what_was_stuck() {
    let (folder, model) =
        (tempfile::tempdir().unwrap(), sketch(&["p/2 > good, p/2 > bad, 1-p > 0"]));
    let stops = [plain(), Options::default()].map(|options| {
        let mut session = session(&model, "<=0.6", &region("*=0:1"), &options);
        session.set_checkpoint(folder.path().join("work"), Duration::MAX).unwrap();
        session.run(&at_most(100_000)).map(|it| (it.stop, it.verdict)).unwrap()
    });
    assert_eq!(stops, [(Stop::Exhausted, Verdict::Unknown), (Stop::Done, Verdict::Holds)]);
}

#[test]
fn a_region_that_constraints_leave_little_of_is_restored_with_its_warning() {
    let model = sketch(&["2*p > good, 1-2*p > bad"]);
    for ranges in ["p=0.5:1,q=0", "p=0.6:1,q=0"] {
        let mut region = region(ranges);
        region.set_logarithmic("p");
        let ask = || session(&model, "<=1", &region, &Options::default());
        let mut first = ask();
        let before = first.run(&Budget::default()).unwrap();
        let after = restored(&ask, &first.save().unwrap()).run(&Budget::default()).unwrap();
        assert_eq!((after.verdict, after.warnings), (Verdict::Holds, before.warnings));
    }
}

/// The probability is `p (1 - p) q (1 - q)`. The boxes of the first run prefer a bound that the second lacks.
#[test]
fn the_plain_method_goes_on_under_a_horizon() {
    let (pmc, asked) = (hills().build(), r#"P<=0.063 [F<=4 "goal"]"#.parse().unwrap());
    let ask = |options| Session::verify(&pmc, &asked, &region("*=0.1:0.8"), &options).unwrap();
    let (whole, mut first) =
        (ask(plain()).run(&Budget::default()).unwrap(), ask(Options::default()));
    assert_eq!(first.run(&at_most(10)).unwrap().verdict, Verdict::Unknown);
    let mut second = restored(&|| ask(plain()), &first.save().unwrap());
    assert_eq!(second.run(&at_most(2 * whole.regions)).unwrap().verdict, Verdict::Holds);
}

/// No point has a probability above 1/2.
#[test]
fn a_box_that_was_stuck_does_not_hide_that_no_point_is_feasible() {
    let (folder, model) =
        (tempfile::tempdir().unwrap(), sketch(&["p/2 > good, p/2 > bad, 1-p > 0"]));
    let (objective, bound) = (r#"P=? [X "goal"]"#.parse().unwrap(), property(&model, ">=0.6"));
    let found = [plain(), Options::default()].map(|options| {
        let (pmc, region, most) = (&model.build(), &region("*=0:1"), Direction::Maximize);
        let mut session =
            Session::optimize_subject_to(pmc, &objective, &bound, region, most, 1e-6, &options)
                .unwrap();
        session.set_checkpoint(folder.path().join("work"), Duration::MAX).unwrap();
        session.run(&at_most(100_000)).map(|it| (it.stop, it.infeasible)).unwrap()
    });
    assert_eq!(found, [(Stop::Exhausted, false), (Stop::Done, true)]);
}

#[test]
fn a_restored_verdict_never_comes_without_its_warning() {
    let ask = || session(&sketch(&["p > good, 1-p > bad"]), "<=0", &region("*=2:3"), &plain());
    let (mut first, cancelled) = (ask(), Budget::default());
    assert!(first.run(&Budget::default()).unwrap().vacuous);
    cancelled.cancel.cancel();
    let mut second = restored(&ask, &first.save().unwrap());
    for budget in [cancelled, Budget::default()] {
        let Outcome { verdict, warnings, stop, .. } = second.run(&budget).unwrap();
        assert_eq!([verdict == Verdict::Holds, !warnings.is_empty()], [stop == Stop::Done; 2]);
    }
}

#[test]
fn a_share_that_is_taken_for_a_checkpoint_is_named() {
    let (file, mut whole) = (tempfile::NamedTempFile::new().unwrap(), verifying("<=0.063"));
    std::fs::write(&file, whole.split(1.0).unwrap().unwrap()).unwrap();
    let mut worker = verifying("<=0.063");
    worker.set_checkpoint(&file, Duration::MAX).unwrap();
    let outcome = worker.run(&Budget::default()).unwrap();
    assert!(outcome.verdict == Verdict::Unknown && outcome.warnings[0].contains("only a share"));
    assert!(whole.merge(&std::fs::read(file).unwrap()).unwrap());
}
