//! Building, loading and reading back a model.

mod builder;

pub(super) mod terms;

mod rows;

mod load;

pub(super) mod pmc;

mod choices;
