//! What the harness needs from the operating system: limited child processes, cores, signals and safe files.

pub(crate) mod child;
pub(crate) mod cores;
pub(crate) mod files;
pub(crate) mod interrupt;
pub(crate) mod job;
pub(crate) mod process_table;
mod process_tree;
pub(crate) mod program;
pub(crate) mod python;
pub(crate) mod scratch;
pub(crate) mod supervisor;

use std::process::Command;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

/// This machine's name, as it can stand in a file's.
pub(crate) static HOST: LazyLock<String> = LazyLock::new(|| {
    let from_uname = |_| Command::new("uname").arg("-n").output().map(|output| output.stdout);
    let name = std::fs::read("/proc/sys/kernel/hostname").or_else(from_uname).unwrap_or_default();
    files::slug(String::from_utf8_lossy(&name).trim())
});

/// Locks a mutex even if a holder panicked: one failing run never ends a batch.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
