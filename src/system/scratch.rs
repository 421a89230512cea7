//! Temporary folders that are removed on an interruption too.
//!
//! A process that is killed outright cannot remove its own. So each folder holds a file that its process keeps locked,
//! and the next process removes the folders whose locks are free.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, Once};

use rustix::process::geteuid;
use tempfile::TempDir;

use super::{HOST, lock};

/// Enough that a full disk cannot hold it in a block that is already in use.
const PROBE_BYTES: usize = 1 << 16;

const PREFIX: &str = "wsp-";

/// It names the host, since on a shared file system a lock may be seen on its own host only.
static LOCK_FILE: LazyLock<String> = LazyLock::new(|| format!(".wsp-in-use@{}", *HOST));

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
pub(crate) struct Scratch {
    folder: TempDir,
    /// A file system without locks gives none, and then no other process removes the folder.
    _lock: Option<File>,
}

impl Scratch {
    pub fn new() -> Result<Self, ScratchError> {
        remove_abandoned();
        let mut in_use = lock(&IN_USE);
        let folder = tempfile::Builder::new().prefix(PREFIX).tempdir().map_err(ScratchError::new)?;
        in_use.push(folder.path().into());
        Ok(Self { _lock: lock_folder(folder.path()), folder })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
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
        lock(&IN_USE).retain(|folder| folder != self.path());
    }
}

/// The file gets its name only once it is locked, so that no other process finds it free.
fn lock_folder(folder: &Path) -> Option<File> {
    let file = tempfile::NamedTempFile::new_in(folder).ok()?;
    file.as_file().try_lock().ok()?;
    file.persist(folder.join(&*LOCK_FILE)).ok()
}

/// Removes the folders that dead processes have left. Only a process's first call does anything.
pub(crate) fn remove_abandoned() {
    static REMOVED: Once = Once::new();
    REMOVED.call_once(|| {
        for entry in fs::read_dir(std::env::temp_dir()).into_iter().flatten().flatten() {
            let is_ours = entry.file_name().as_encoded_bytes().starts_with(PREFIX.as_bytes())
                && entry.metadata().is_ok_and(|folder| folder.is_dir() && folder.uid() == geteuid().as_raw());
            let open_lock = || File::options().write(true).open(entry.path().join(&*LOCK_FILE));
            if is_ours && open_lock().is_ok_and(|file| file.try_lock().is_ok()) {
                let _ = fs::remove_dir_all(entry.path());
            }
        }
    });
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
