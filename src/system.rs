//! What the harness needs from the operating system: limited child processes, cores, signals and safe files.

pub(crate) mod child;
pub(crate) mod cores;
pub(crate) mod files;
pub(crate) mod interrupt;
pub(crate) mod job;
pub(crate) mod process_table;
mod process_tree;
pub(crate) mod program;
pub(crate) mod scratch;
pub(crate) mod supervisor;

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Locks a mutex even if a holder panicked: one failing run never ends a batch.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
