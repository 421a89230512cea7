//! Temporary folders that are removed on an interruption too.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use tempfile::TempDir;

use super::lock;

/// Enough that a full disk cannot hold it in a block that is already in use.
const PROBE_BYTES: usize = 1 << 16;

static IN_USE: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// The system's temporary folder cannot be written to.
#[derive(Debug, thiserror::Error)]
#[error("cannot write to the temporary folder {}: {cause}. Set TMPDIR to a folder with free space", folder.display())]
pub(crate) struct ScratchError {
    folder: PathBuf,
    cause: io::Error,
}

impl ScratchError {
    pub fn new(cause: io::Error) -> Self {
        Self { folder: std::env::temp_dir(), cause }
    }
}

/// A temporary folder.
pub(crate) struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Result<Self, ScratchError> {
        let mut in_use = lock(&IN_USE);
        let folder = tempfile::Builder::new().prefix("wsp-").tempdir().map_err(ScratchError::new)?;
        in_use.push(folder.path().into());
        Ok(Self(folder))
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// Finds out whether the folder still takes data. A network file system may say no only when a file is synced.
    pub fn check_writable(&self) -> Result<(), ScratchError> {
        let probe = || {
            let mut file = File::create(self.path().join(".wsp-probe"))?;
            file.write_all(&vec![b'.'; PROBE_BYTES])?;
            file.sync_data()
        };
        probe().map_err(ScratchError::new)
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        // The folder goes first, so that an interruption in between cannot miss it.
        let _ = fs::remove_dir_all(self.path());
        lock(&IN_USE).retain(|folder| folder != self.0.path());
    }
}

/// While this is held, an interruption removes a file that is not yet whole.
pub(crate) struct RemovedOnInterrupt(PathBuf);

impl RemovedOnInterrupt {
    pub fn new(file: PathBuf) -> Self {
        lock(&IN_USE).push(file.clone());
        Self(file)
    }
}

impl Drop for RemovedOnInterrupt {
    fn drop(&mut self) {
        lock(&IN_USE).retain(|path| *path != self.0);
    }
}

/// Removes every folder and file in use. No new one can be made while the result is held.
pub(super) fn remove_all() -> impl Sized {
    let in_use = lock(&IN_USE);
    for path in in_use.iter() {
        let _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
    }
    in_use
}
