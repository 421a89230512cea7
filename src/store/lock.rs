//! Who may write to a folder.
//!
//! Shards hold the lock of the results folder shared, and everything else that writes holds it alone. Some network
//! file systems have no locks, and on others a lock is seen on its own host only. So a writer also signs its folder
//! with an empty file that names its host and process, and removes that when it ends.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use rustix::process::{Pid, test_kill_process};

use super::StoreError;
use crate::system::{HOST, files};

const LOCK_FILE: &str = ".lock";
/// A signature's name goes on with the process's number, an at sign and the host.
const SIGNATURE_START: &str = ".writer-";

/// What a process wants of a folder.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    /// To write to a results folder itself.
    Whole,
    /// To read a results folder, and keep it from being merged, while writing to one of its shards.
    Shared,
    /// To write to a shard's folder.
    Shard,
}

/// The right to use a folder. It ends when this is dropped.
pub(super) struct FolderLock {
    _lock: File,
    /// Whether the file system has locks.
    pub is_locked: bool,
    signature: Option<PathBuf>,
}

impl FolderLock {
    pub fn take(folder: &Path, access: Access) -> Result<Self> {
        files::create_folder(folder)?;
        let cannot_write = || format!("cannot write to {}", folder.display());
        let opened = File::options().read(true).append(true).create(true).open(folder.join(LOCK_FILE));
        let lock = opened.with_context(cannot_write)?;
        let is_locked = match if access == Access::Shared { lock.try_lock_shared() } else { lock.try_lock() } {
            Ok(()) => true,
            Err(TryLockError::WouldBlock) => bail!(StoreError::InUse { folder: folder.into(), signature: None }),
            Err(TryLockError::Error(_)) => false,
        };
        let mut held = Self { _lock: lock, is_locked, signature: None };
        if access == Access::Shard || access == Access::Whole && !is_locked {
            // Signing comes before looking, so that of two processes that start together one sees the other.
            let own = folder.join(format!("{SIGNATURE_START}{}@{}", std::process::id(), *HOST));
            File::create(&own).with_context(cannot_write)?;
            held.signature = Some(own);
            held.displace_others(folder, access)?;
        }
        Ok(held)
    }

    fn displace_others(&self, folder: &Path, access: Access) -> Result<()> {
        for other in signatures(folder).into_iter().filter(|other| Some(&other.path) != self.signature.as_ref()) {
            // Slurm starts a requeued shard on another host, so a shard must be able to take its folder over.
            let is_in_the_way = if other.is_on_this_host { other.is_running() } else { access == Access::Whole };
            if is_in_the_way && !self.is_locked {
                bail!(StoreError::InUse { folder: folder.into(), signature: Some(other.path) });
            }
            let _ = fs::remove_file(other.path);
        }
        Ok(())
    }
}

impl Drop for FolderLock {
    fn drop(&mut self) {
        if let Some(signature) = &self.signature {
            let _ = fs::remove_file(signature);
        }
    }
}

struct Signature {
    path: PathBuf,
    process: i32,
    is_on_this_host: bool,
}

impl Signature {
    /// Only a process on this host can be asked.
    fn is_running(&self) -> bool {
        Pid::from_raw(self.process).is_some_and(|pid| test_kill_process(pid) != Err(rustix::io::Errno::SRCH))
    }
}

fn signatures(folder: &Path) -> Vec<Signature> {
    let read = |entry: fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let (process, host) = name.strip_prefix(SIGNATURE_START)?.split_once('@')?;
        let process = process.parse().ok().filter(|&number| number > 0)?;
        Some(Signature { path: entry.path(), process, is_on_this_host: host == *HOST })
    };
    fs::read_dir(folder).into_iter().flatten().flatten().filter_map(read).collect()
}

/// Whether a process has signed the folder that is not known to have ended.
pub(super) fn may_be_in_use(folder: &Path) -> bool {
    signatures(folder).iter().any(|signature| !signature.is_on_this_host || signature.is_running())
}

/// Removes the lock file and the signatures of a folder that is not in use.
pub(super) fn remove_all(folder: &Path) {
    let signatures = signatures(folder).into_iter().map(|signature| signature.path);
    for path in signatures.chain([folder.join(LOCK_FILE)]) {
        let _ = fs::remove_file(path);
    }
}
