//! The certificate's reader and checker. The input is the content of the gzip member, so that
//! mutations get past its checksum. No input may prove the wrong verdict on a known question.

#![no_main]

use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use paralift::{CertificateCheck, Verdict, check_certificate};
use paralift_fuzz::{QUESTIONS, Question, short_budget};

// The first byte chooses the question, and its highest bit the older format.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [choice, content @ ..] = bytes else { return };
    let Question { pmc, property, region, holds } =
        &QUESTIONS[usize::from(choice & 127) % QUESTIONS.len()];
    let head = [&b"paralift certificate"[..], &[2 - (choice >> 7)]].concat();
    let mut file = GzEncoder::new(head, Compression::none());
    file.write_all(content).unwrap();
    let path = std::env::temp_dir().join(format!("paralift-fuzz-{}", std::process::id()));
    std::fs::write(&path, file.finish().unwrap()).unwrap();
    let outcome = check_certificate(pmc, property, region, &path, &short_budget());
    std::fs::remove_file(&path).unwrap();
    let is_right = match outcome {
        Ok(CertificateCheck::Accepted { verdict, .. }) => (verdict == Verdict::Holds) == *holds,
        Ok(CertificateCheck::Optimum { bounds, .. }) => {
            bounds.is_some_and(|it| it.lower <= it.upper)
        }
        // Each region has a well-defined part with volume.
        Ok(CertificateCheck::Partition { shares, .. }) if *holds => {
            shares.holds + shares.unknown > 0.0
        }
        Ok(CertificateCheck::Partition { shares, .. }) => shares.holds < 1.0,
        _ => true,
    };
    assert!(is_right, "{property} on {region}");
});
