//! The reader of checkpoints, and what sessions make of all that it lets through. The input is what lies between the
//! digest and the checksum, after two bytes that choose the question.

#![no_main]

use paralift::{Direction, Options, PlotOptions, Session};
use paralift_fuzz::{QUESTIONS, Question, short_budget};

/// The magic text, the version and the digest.
const HEAD: usize = 20 + 4 + 48;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [choice, kind, content @ ..] = bytes else { return };
    let Question { pmc, property, region, .. } = &QUESTIONS[usize::from(*choice) % QUESTIONS.len()];
    let mut options = Options::default();
    (options.threads, options.planes) = (1, true);
    let ask = || match kind % 3 {
        0 => Session::verify(pmc, property, region, &options),
        1 => Session::optimize(pmc, property, region, Direction::Maximize, 0.001, &options),
        _ => Session::partition(pmc, property, region, 0.99, &options),
    };
    let (mut session, mut worker, mut crc) = (ask().unwrap(), ask().unwrap(), flate2::Crc::new());
    let mut bytes = [&session.save().unwrap()[..HEAD], content].concat();
    crc.update(&bytes);
    bytes.extend(crc.sum().to_le_bytes());
    if session.restore(&bytes).is_err() {
        return;
    }
    let mut budget = short_budget();
    budget.regions = Some(4);
    if let Some(share) = session.split(0.5).unwrap() {
        worker.restore(&share).unwrap();
        worker.run(&budget).unwrap();
        assert!(session.merge(&worker.save().unwrap()).unwrap());
    }
    session.merge(&bytes).unwrap();
    session.run(&budget).unwrap();
    let _ = (session.undecided_boxes(), budget.apply(|| session.plot(&PlotOptions::default())));
    let _ = worker.restore(&session.save().unwrap());
});
