//! A model from and to files and bytes.

use std::path::Path;

use super::Pmc;
use crate::error::Result;
use crate::format::{LoadOptions, read_file, read_model};
use crate::model::Model;
use crate::watch;

impl Pmc {
    /// Loads a DRN, PRISM or JANI file, which may be compressed with gzip or xz.
    pub fn load(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Self> {
        let path = path.as_ref();
        let read = || read_model(&path.display().to_string(), &read_file(path)?, options);
        watch::under(&options.cancel, options.timeout, read).map(Self::new)
    }

    /// Like [`Self::load`], from the content of such a file.
    pub fn from_bytes(bytes: impl AsRef<[u8]>, options: &LoadOptions) -> Result<Self> {
        let read = || read_model("model", bytes.as_ref(), options);
        watch::under(&options.cancel, options.timeout, read).map(Self::new)
    }

    /// The model in Storm's DRN format. Fails on a name that DRN cannot hold.
    pub fn to_drn(&self) -> Result<String> {
        self.model().to_drn()
    }

    /// Writes [`Self::to_drn`] to a file: all of it, or nothing.
    pub fn write_drn(&self, path: impl AsRef<Path>) -> Result<()> {
        self.model().write_drn(path.as_ref())
    }

    /// The model with its variables, labels, properties and warnings, in a versioned format that
    /// every later release [reads](Self::deserialize), on any machine.
    pub fn serialize(&self) -> Result<Vec<u8>> {
        self.model().serialize()
    }

    /// The model that [`Self::serialize`] wrote. Fails on bytes that are damaged or cut short.
    pub fn deserialize(bytes: &[u8]) -> Result<Self> {
        Model::deserialize(bytes).map(Self::new)
    }
}
