//! Writing a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::pack::Packer;
use crate::error::{Error, Result};
use crate::watch::{self, Phase};

/// The bytes after which the disk is waited for, so that no one wait is long.
const SYNC_BYTES: usize = 16 << 20;

/// A buffered stream into a temporary file, which [`Self::commit`] renames to its destination.
/// Dropping it without that leaves the destination as it was. A destination that is no regular
/// file, such as a pipe, is written directly, and so is `<stdout>`. A name that ends in `.gz` or `.xz` gets
/// that compression.
pub(crate) struct AtomicFile {
    // Fields drop in order: Windows removes only a closed file.
    stream: BufWriter<Packer<Watched>>,
    temporary: Temporary,
    destination: PathBuf,
}

/// A file whose writing can be stopped.
#[derive(Debug)]
struct Watched {
    file: File,
    /// The bytes that may not be on the disk yet. `None` for a pipe or a device.
    unsynced: Option<usize>,
    written: usize,
}

/// Removes its file when dropped.
#[derive(Debug)]
struct Temporary(Option<PathBuf>);

impl AtomicFile {
    pub(crate) fn write_whole(path: &Path, bytes: &[u8]) -> Result<()> {
        let mut file = Self::create(path)?;
        file.write_all(bytes).map_err(|cause| file.error(&cause))?;
        file.commit()
    }

    pub(crate) fn create(path: &Path) -> Result<Self> {
        watch::announce(Phase::Writing, 0)?;
        Self::open(path).map_err(|cause| Error::io(path, &cause))
    }

    /// Whether what is written cannot be taken back.
    pub(crate) fn is_direct(&self) -> bool {
        self.temporary.0.is_none()
    }

    /// The error for a failed write to this file.
    pub(crate) fn error(&self, cause: &io::Error) -> Error {
        Error::io(&self.destination, cause)
    }

    pub(crate) fn commit(self) -> Result<()> {
        let Self { stream, mut temporary, destination } = self;
        let finish = || -> io::Result<()> {
            let file = stream.into_inner().map_err(io::IntoInnerError::into_error)?.finish()?.file;
            let Some(path) = &temporary.0 else { return Ok(()) };
            file.sync_all()?;
            drop(file);
            fs::rename(path, &destination)
        };
        finish().map_err(|cause| Error::io(&destination, &cause))?;
        temporary.0 = None;
        Ok(())
    }

    fn open(path: &Path) -> io::Result<Self> {
        let stream = |file, unsynced| {
            let packer = Packer::for_name(path, Watched { file, unsynced, written: 0 })?;
            io::Result::Ok(BufWriter::with_capacity(1 << 16, packer))
        };
        let existing = fs::metadata(path).ok();
        let direct = match &existing {
            _ if path == Path::new("<stdout>") => Some(super::duplicate(io::stdout())?),
            Some(metadata) if !metadata.is_file() => Some(File::create(path)?),
            _ => None,
        };
        if let Some(file) = direct {
            let (stream, destination) = (stream(file, None)?, path.to_owned());
            return Ok(Self { stream, temporary: Temporary(None), destination });
        }
        // Resolving the path writes through a symbolic link, and survives a change of directory.
        let destination = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let (file, temporary) = create_beside(&destination)?;
        if let Some(metadata) = existing {
            file.set_permissions(metadata.permissions())?;
        }
        Ok(Self { stream: stream(file, Some(0))?, temporary, destination })
    }
}

fn create_beside(destination: &Path) -> io::Result<(File, Temporary)> {
    let mut attempt = 0_u32;
    loop {
        let name = format!(".paralift-{}-{attempt}.tmp", std::process::id());
        let path = destination.with_file_name(name);
        match File::create_new(&path) {
            Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => attempt += 1,
            outcome => return outcome.map(|file| (file, Temporary(Some(path)))),
        }
    }
}

impl Write for AtomicFile {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stream.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.stream.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}

impl Write for Watched {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        watch::check().map_err(io::Error::other)?;
        let written = self.file.write(&bytes[..bytes.len().min(SYNC_BYTES)])?;
        self.written += written;
        watch::advance(self.written, 0);
        self.unsynced = self.unsynced.map(|before| before + written);
        if self.unsynced >= Some(SYNC_BYTES) {
            self.unsynced = Some(0);
            self.file.sync_data()?;
        }
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        if let Some(path) = &self.0 {
            let _ = fs::remove_file(path);
        }
    }
}
