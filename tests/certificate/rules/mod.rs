//! Certificates put together by hand, from the manual's grammar. Each rule gets a proof that
//! needs it and is accepted, and a false claim that only this rule stands against.

mod format1;
mod kinds;
mod notation;
mod places;
mod steps;

use paralift::Verdict::Holds;

use crate::Question;
use crate::common::{Freedom, Model, poly, sketch};

/// A leaf that leaves all limits to the checker, without axes.
const DERIVED: &str = "bounded #3603600 [] 1 [] [] []";
const UNJUSTIFIED: &str = "does not follow from the model";
const TOO_WEAK: &str = "does not prove the bound";

/// The probability is `p`.
const TOSS: &[&str] = &["p > good, 1-p > bad"];
/// It is `p (1 - p)`.
const HILL: &[&str] = &["p > 1, 1-p > bad", "1-p > good, p > bad"];
/// It is `p q`.
const PRODUCT: &[&str] = &["p*q > good, 1-p*q > bad"];
/// The block maps of a model with one open state, and with two of which the first leads to the second.
const ONE: &str = "lump (=2 goal dead)";
const TWO: &str = "lump (=3 =2 goal dead)";

fn rates(rows: &[&str]) -> Model {
    Model { is_continuous: true, ..sketch(rows) }
}

/// The row of one state is divided by a polynomial.
fn divided(mut model: Model, state: usize, divisor: &str) -> Model {
    model.denominators.insert(state, [poly(divisor), poly("1")]);
    model
}

/// Some states get a second choice.
fn choosing(rows: &[&str], others: &[(usize, &str)]) -> Model {
    let choice = |&(state, row): &(usize, &str)| {
        (state, sketch(&vec![row; rows.len()]).rows.swap_remove(0), poly("0"))
    };
    let freedom = Freedom { choices: others.iter().map(choice).collect(), ..Freedom::default() };
    Model { freedom: Some(freedom), ..sketch(rows) }
}

/// The path is `F "goal"` unless the property has one, and `q` is 0 unless the region has it.
fn ask(model: &Model, property: &str, region: &str) -> Question {
    let path = if property.contains('[') { "" } else { r#" [F "goal"]"# };
    let rest = if region.contains(['q', '*']) { "" } else { ",q=0" };
    Question::new(&model.build(), &format!("{property}{path}"), &format!("{region}{rest}"))
}

impl Question {
    /// A certificate with this after its sizes, in [`notation`].
    fn file(&self, text: &str) -> Vec<u8> {
        let parts = 1 + self.property.to_string().matches("] &").count();
        let sizes = format!("{} {} {parts}", self.pmc.state_count(), self.pmc.parameters().len());
        crate::pack(2, &notation::assemble(&format!("{sizes} {text}")))
    }

    #[track_caller]
    fn accepts(&self, text: &str) {
        assert_eq!(self.check(&self.file(text)), Ok(Holds));
    }

    #[track_caller]
    fn rejects(&self, text: &str, reason: &str) {
        self.assert_rejects(&self.file(text), reason);
    }
}
