//! Files: reading DRN, PRISM, JANI, properties and points, and writing DRN.

mod atomic_file;
pub(crate) mod bytes;
mod csv;
mod drn;
mod explore;
mod jani;
mod load;
mod pack;
mod prism;
mod program;
mod property_file;
mod size;
mod text;
mod unpack;

use std::fs::File;
use std::io;
use std::path::Path;

pub(crate) use atomic_file::AtomicFile;
pub(crate) use csv::text_cell;
pub(crate) use load::read_model;
pub use load::{Format, LoadOptions};
pub(crate) use pack::content_ends_in;
pub use property_file::{NamedProperty, PropertyFile};
pub(crate) use text::{read_file, read_piece};
pub(crate) use unpack::stream;

/// `<stdin>` is standard input.
pub(crate) fn open(path: &Path) -> io::Result<File> {
    if path == Path::new("<stdin>") { duplicate(io::stdin()) } else { File::open(path) }
}

#[cfg(unix)]
fn duplicate(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
fn duplicate(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}
