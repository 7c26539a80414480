//! The calls, their errors, and files that are damaged.

use std::time::Duration;

use paralift::{
    Budget, CertificateCheck, Direction, ErrorKind, Options, Session, Verdict, check_certificate,
};

use crate::{MAGIC, Question, load, pack, regions, unpack, written};

/// The probability is `(1 - p q)^3`, which is largest at `(3/4)^3`.
fn retry(bound: &str) -> Question {
    let property = format!(r#"P{bound} [F "failed"]"#);
    Question::new(&load("tests/certificate/v1/retry.pm"), &property, "1/2<=*<=9/10")
}

fn finished(question: &Question) -> Session {
    let mut session = question.session();
    session.run(&Budget::default()).unwrap();
    session
}

#[test]
fn a_truncated_or_lengthened_file_is_rejected() {
    for question in [retry("<=0.43"), retry("<=0.42")] {
        let (_, file) = question.certify();
        for length in 0..file.len() {
            assert!(question.check(&file[..length]).is_err(), "{length}");
        }
        let body = unpack(&file);
        for length in 0..body.len() {
            question.assert_rejects(&pack(2, &body[..length]), "cut short");
        }
        question.assert_rejects(&[&file[..], &[0]].concat(), "goes on after the proof");
    }
}

/// Bits that do not change what is packed, such as gzip's time stamp, do no harm.
#[test]
fn a_flipped_bit_is_rejected() {
    let question = retry("<=0.43");
    let (_, file) = question.certify();
    for bit in 0..8 * file.len() {
        let mut damaged = file.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(question.check(&damaged).is_err() || unpack(&damaged) == unpack(&file), "{bit}");
    }
}

#[test]
fn another_kind_of_file_is_named() {
    let question = retry("<=0.43");
    question.assert_rejects(include_bytes!("v1/retry.pm"), "not a certificate");
    let (_, mut file) = question.certify();
    file[MAGIC.len()] = 200;
    question.assert_rejects(&file, "format version 200");
}

#[test]
fn writer_and_checker_count_the_same_leaves() {
    let folder = tempfile::tempdir().unwrap();
    let (path, budget) = (folder.path().join("proof"), Budget::default());
    let pmc = load("tests/certificate/v1/fair-coin.drn");
    let question = Question::new(&pmc, r#"P<=0.501 [F "yes"]"#, "0.1<=p<=0.9");
    let mut options = Options::default();
    options.plain = true;
    let Question { property, region, .. } = &question;
    let plain = Session::verify(&pmc, property, region, &options).unwrap();
    for mut session in [plain, question.session()] {
        session.run(&budget).unwrap();
        let written = session.write_certificate(&path, &budget).unwrap().leaves;
        let check = check_certificate(&pmc, property, region, &path, &budget).unwrap();
        let CertificateCheck::Accepted { verdict, leaves, .. } = check else { panic!("{check:?}") };
        assert_eq!((verdict, leaves), (Verdict::Holds, written));
    }
}

#[test]
fn a_session_without_an_answer_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let (path, budget) = (folder.path().join("proof"), Budget::default());
    let question = retry("<=0.43");
    let Question { pmc, property, region } = &question;
    let options = Options::default();
    let optimizing = Session::optimize(pmc, property, region, Direction::Maximize, 0.1, &options);
    let mut stopped = question.session();
    assert_eq!(stopped.run(&regions(0)).unwrap().verdict, Verdict::Unknown);
    for session in [optimizing.unwrap(), question.session(), stopped] {
        let error = session.write_certificate(&path, &budget).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Invalid);
        assert!(error.to_string().contains("the verdict is unknown"), "{error}");
    }
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 0);
}

#[test]
fn the_limit_on_the_size_is_exact_and_costs_no_verdict() {
    let (mut session, mut budget) = (finished(&retry("<=0.43")), Budget::default());
    let file = written(&session, &budget).unwrap();
    budget.certificate_size = Some(file.len() as u64);
    assert_eq!(written(&session, &budget).unwrap(), file);
    budget.certificate_size = Some(file.len() as u64 - 1);
    let folder = tempfile::tempdir().unwrap();
    let error = session.write_certificate(folder.path().join("proof"), &budget).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.to_string().contains(&format!("more than {} bytes", file.len() - 1)), "{error}");
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 0);
    assert_eq!(session.run(&regions(0)).unwrap().verdict, Verdict::Holds);
}

#[test]
fn an_interrupt_is_an_error_and_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("proof");
    let (cancelled, mut late) = (Budget::default(), Budget::default());
    cancelled.cancel.cancel();
    late.time = Some(Duration::ZERO);
    let question = retry("<=0.43");
    let (session, Question { pmc, property, region }) = (finished(&question), &question);
    session.write_certificate(&path, &Budget::default()).unwrap();
    let old = std::fs::read(&path).unwrap();
    for budget in [cancelled, late] {
        let writing = session.write_certificate(&path, &budget).unwrap_err();
        let checking = check_certificate(pmc, property, region, &path, &budget).unwrap_err();
        assert_eq!([writing.kind(), checking.kind()], [ErrorKind::Interrupted; 2]);
        assert_eq!(std::fs::read(&path).unwrap(), old);
        assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1);
    }
}

#[test]
fn a_bad_path_or_question_is_an_error_and_no_rejection() {
    let folder = tempfile::tempdir().unwrap();
    let (missing, budget) = (folder.path().join("no/such"), Budget::default());
    let check = |question: Question, path: &std::path::Path| {
        let Question { pmc, property, region } = &question;
        check_certificate(pmc, property, region, path, &budget).unwrap_err().kind()
    };
    assert_eq!(check(retry("<=0.43"), missing.as_path()), ErrorKind::Io);
    assert_eq!(check(retry("<=0.43"), folder.path()), ErrorKind::Io);
    let proof = folder.path().join("proof");
    std::fs::write(&proof, retry("<=0.43").certify().1).unwrap();
    assert_eq!(check(retry("=?"), &proof), ErrorKind::Invalid);
    let error = finished(&retry("<=0.43")).write_certificate(&missing, &budget).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Io);
}
