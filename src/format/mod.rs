//! Model files: reading DRN, PRISM and JANI, and writing DRN.

mod atomic_file;
mod bytes;
mod drn;
mod explore;
mod jani;
mod load;
mod prism;
mod program;
mod size;
mod text;
mod unpack;

pub(crate) use atomic_file::AtomicFile;
pub(crate) use load::read_model;
pub use load::{Format, LoadOptions};
pub(crate) use text::read_file;
