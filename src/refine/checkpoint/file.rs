//! The file in which a session's runs keep their work.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};
use crate::format::{self, AtomicFile};
use crate::refine::{Session, Stop};
use crate::watch::{self, Phase};

/// A run works at least so many times as long as it saves.
const WORK_PER_SAVE: u32 = 10;

pub(in crate::refine) struct CheckpointFile {
    path: PathBuf,
    interval: Duration,
    /// How long the last save took.
    effort: Duration,
}

impl CheckpointFile {
    /// From now on. `None` for never.
    pub(in crate::refine) fn next_save(&self) -> Option<Instant> {
        Instant::now().checked_add(self.interval.max(WORK_PER_SAVE * self.effort))
    }
}

impl Session {
    /// Has each run save its work to `path`: when it stops, and about once in every `interval`, unless that would
    /// take more than a tenth of the time. The file is replaced whole or not at all.
    ///
    /// If it exists, the session is first [restored](Self::restore) from it, and takes up the boxes again that were
    /// lent or stuck. One that cannot be restored is an error, and stays as it is.
    ///
    /// A run whose last save fails is an error too, unless it has its answer or memory was short; then it has a
    /// warning.
    pub fn set_checkpoint(&mut self, path: impl AsRef<Path>, interval: Duration) -> Result<()> {
        let path = path.as_ref();
        let no_file =
            || Error::invalid(format!("the checkpoint {} is no regular file", path.display()));
        let exists = match std::fs::metadata(path) {
            Ok(metadata) if metadata.is_file() => true,
            Ok(_) => return Err(no_file()),
            Err(cause) if cause.kind() == ErrorKind::NotFound => false,
            Err(cause) => return Err(Error::io(path, &cause)),
        };
        // A folder that takes no file should show before the work.
        if watch::aside(|| AtomicFile::create(path))?.is_direct() {
            return Err(no_file());
        }
        if exists {
            self.restore(&read(path)?).map_err(|error| error.at(path.display()))?;
            if self.goal.ending(&self.frontier) != Some(Stop::Done) {
                self.frontier.reopen()?;
            }
        }
        let path = std::path::absolute(path).map_err(|cause| Error::io(path, &cause))?;
        self.checkpoint = Some(CheckpointFile { path, interval, effort: Duration::ZERO });
        Ok(())
    }

    /// If there is a file.
    pub(in crate::refine) fn write_checkpoint(&mut self) -> Result<()> {
        let (Some(file), started) = (&self.checkpoint, Instant::now()) else { return Ok(()) };
        let written = self.save_to(&file.path);
        self.checkpoint.iter_mut().for_each(|file| file.effort = started.elapsed());
        written
    }

    /// Piece by piece, as the run may have stopped for lack of memory.
    fn save_to(&self, path: &Path) -> Result<()> {
        let mut file = AtomicFile::create(path)?;
        let sink = |piece: &mut Vec<u8>| file.write_all(piece).map_err(|cause| file.error(&cause));
        self.stream((&self.frontier, &self.goal.kept()?), sink)?;
        file.commit()
    }
}

fn read(path: &Path) -> Result<Vec<u8>> {
    let (mut file, mut bytes) = (format::stream(path, Phase::Reading)?, Vec::new());
    while format::read_piece(&mut file, &mut bytes).map_err(|cause| Error::io(path, &cause))? {}
    Ok(bytes)
}
