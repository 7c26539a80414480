//! Certificates: every verdict gets one that is accepted, and no false claim is.

#[path = "../common/mod.rs"]
mod common;

mod files;
mod fixtures;
mod hard;
mod random;
mod rules;

use std::io::{Read, Write};
use std::path::PathBuf;

use paralift::{
    Budget, CertificateCheck, LoadOptions, Options, Pmc, Property, Region, Session, Verdict,
    check_certificate,
};

/// The version follows it.
const MAGIC: &[u8] = b"paralift certificate";

/// A model, a property and a region.
#[derive(Clone)]
struct Question {
    pmc: Pmc,
    property: Property,
    region: Region,
}

impl Question {
    fn new(pmc: &Pmc, property: &str, region: &str) -> Self {
        Self {
            pmc: pmc.clone(),
            property: property.parse().unwrap(),
            region: region.parse().unwrap(),
        }
    }

    fn session(&self) -> Session {
        let mut options = Options::default();
        options.threads = 1;
        Session::verify(&self.pmc, &self.property, &self.region, &options).unwrap()
    }

    fn certify(&self) -> (Verdict, Vec<u8>) {
        let mut session = self.session();
        let verdict = session.run(&regions(100_000)).unwrap().verdict;
        let file = written(&session, &Budget::default());
        (
            verdict,
            file.unwrap_or_else(|error| panic!("{} on {}: {error}", self.property, self.region)),
        )
    }

    fn proved_by(&self, certificate: &[u8]) -> CertificateCheck {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(certificate).unwrap();
        let Self { pmc, property, region } = self;
        check_certificate(pmc, property, region, file.path(), &Budget::default()).unwrap()
    }

    /// The verdict that `certificate` proves, or the reason to reject it.
    fn check(&self, certificate: &[u8]) -> Result<Verdict, String> {
        match self.proved_by(certificate) {
            CertificateCheck::Accepted { verdict, .. } => Ok(verdict),
            CertificateCheck::Rejected { reason, .. } => Err(reason),
            _ => Ok(Verdict::Unknown),
        }
    }

    #[track_caller]
    fn assert_rejects(&self, certificate: &[u8], reason: &str) {
        let found = self.check(certificate).unwrap_err();
        assert!(found.contains(reason), "rejected, but because {found}");
    }
}

fn regions(count: u64) -> Budget {
    let mut budget = Budget::default();
    budget.regions = Some(count);
    budget
}

fn written(session: &Session, budget: &Budget) -> paralift::Result<Vec<u8>> {
    let file = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    session.write_certificate(&file, budget).map(|_| std::fs::read(&file).unwrap())
}

fn path(relative: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(relative)
}

fn load(relative: &str) -> Pmc {
    Pmc::load(path(relative), &LoadOptions::default()).unwrap()
}

/// What a certificate has inside its compression.
fn unpack(certificate: &[u8]) -> Vec<u8> {
    let (mut body, packed) = (Vec::new(), &certificate[MAGIC.len() + 1..]);
    flate2::read::GzDecoder::new(packed).read_to_end(&mut body).unwrap();
    body
}

/// A file with this body and a good checksum.
fn pack(version: u8, body: &[u8]) -> Vec<u8> {
    let mut stream =
        flate2::write::GzEncoder::new([MAGIC, &[version]].concat(), flate2::Compression::fast());
    stream.write_all(body).unwrap();
    stream.finish().unwrap()
}
