//! What the fuzz targets share. Beyond "no panic", they check that what was read can be written
//! and read again as the same thing.

use std::sync::LazyLock;
use std::time::Duration;

use paralift::{
    Budget, Error, ErrorKind, Format, LoadOptions, Pmc, PolyId, Polynomial, Property, Region,
    StateId,
};

/// Small limits keep the fuzzer on the readers.
pub fn load(bytes: &[u8], format: Option<Format>, properties: &[&str]) -> Option<Pmc> {
    let mut options = LoadOptions::default();
    options.properties = properties.iter().map(|&text| text.to_owned()).collect();
    options.states_beyond = 3;
    options.format = format;
    options.max_states = 300;
    options.timeout = Some(Duration::from_millis(200));
    Pmc::from_bytes(bytes, &options).ok()
}

pub fn example(name: &str) -> Pmc {
    let path = format!("{}/../examples/{name}", env!("CARGO_MANIFEST_DIR"));
    Pmc::load(path, &LoadOptions::default()).unwrap()
}

pub fn short_budget() -> Budget {
    let mut budget = Budget::default();
    budget.time = Some(Duration::from_millis(200));
    budget
}

/// Reads a model, and if that works, its export to DRN.
pub fn read_model(bytes: &[u8], format: Option<Format>) -> Option<Pmc> {
    // Most seeds have a variable `s`.
    if let Some(part) = load(bytes, format, &["P=? [F s=1]", r#"P=? [s<2 U "deadlock"]"#]) {
        part.serialize().into_iter().for_each(|bytes| drop(read_again(Pmc::deserialize(&bytes))));
    }
    let pmc = load(bytes, format, &[])?;
    if let Ok(text) = pmc.to_drn()
        && let Some(again) = read_again(Pmc::from_bytes(&text, &LoadOptions::default()))
    {
        // A product in lock step is written with its factors, and read as the sum that it equals.
        if !text.contains('(') {
            assert_eq!(again.to_drn().unwrap(), text);
        }
        assert_eq!(contents(&again), contents(&pmc));
    }
    Some(pmc)
}

/// What paralift wrote, it must read, unless the written form is over a limit.
pub fn read_again<T>(outcome: Result<T, Error>) -> Option<T> {
    outcome.inspect_err(|error| assert_eq!(error.kind(), ErrorKind::Limit, "{error}")).ok()
}

/// A numerator and a denominator. Two are equal if they have one form, or else one value at some point.
#[derive(Debug)]
pub struct Weight(Polynomial, Polynomial);

impl Weight {
    pub fn of(pmc: &Pmc, id: PolyId) -> Option<Self> {
        read_again(pmc.quotient(id)).map(|(above, below)| Self(above, below))
    }
}

impl PartialEq for Weight {
    fn eq(&self, other: &Self) -> bool {
        if self.1 == other.1 {
            return self.0 == other.0;
        }
        let [a, b, c, d] = [&self.0, &other.1, &other.0, &self.1].map(value_and_size);
        let (miss, size) = (a.0 * b.0 - c.0 * d.0, a.1 * b.1 + c.1 * d.1);
        // Doubles cannot tell beyond their range.
        ![a.1, b.1, c.1, d.1, size].iter().all(|it| it.is_normal()) || miss.abs() <= 1e-9 * size
    }
}

fn value_and_size(polynomial: &Polynomial) -> (f64, f64) {
    let terms = polynomial.terms().iter().map(|term| {
        let powers = term.powers().iter();
        let powers =
            powers.map(|&(base, power)| (0.99 + 0.007 * f64::from(base.0)).powi(power as i32));
        term.coefficient().to_f64() * powers.product::<f64>()
    });
    terms.fold((0.0, 0.0), |(value, size), term| (value + term, size + term.abs()))
}

fn contents(pmc: &Pmc) -> impl PartialEq + std::fmt::Debug {
    let quotient = |id| Weight::of(pmc, id);
    let states = (0..pmc.state_count() as u32).map(StateId);
    let edges = states.flat_map(|state| match pmc.has_choices() {
        true => {
            let rows = pmc.choices(state).unwrap().flat_map(|it| pmc.choice_edges(it).unwrap());
            rows.map(|edge| (edge.target, edge.weight, edge.weight)).collect()
        }
        false => pmc.intervals(state).unwrap(),
    });
    let rewards = pmc.rewards().flat_map(|(_, totals)| totals);
    (
        edges.map(|(target, lo, hi)| (target, quotient(lo), quotient(hi))).collect::<Vec<_>>(),
        rewards.map(|&id| quotient(id)).collect::<Vec<_>>(),
    )
}

pub struct Question {
    pub pmc: Pmc,
    pub property: Property,
    pub region: Region,
    pub holds: bool,
}

pub static QUESTIONS: LazyLock<Vec<Question>> = LazyLock::new(|| {
    let question = |line: &str| {
        let fields: Vec<&str> = line.split('\t').collect();
        Question {
            pmc: example(fields[0]),
            property: fields[1].parse().unwrap(),
            region: fields[2].parse().unwrap(),
            holds: fields[3] == "holds",
        }
    };
    include_str!("../questions.tsv").lines().map(question).collect()
});
