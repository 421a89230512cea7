//! Ctrl-C and SIGTERM. The process waits for writes in progress, ends its solvers, clears up and exits, so no
//! other code has to expect an interruption.

use std::fs;
use std::io;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError, RwLock};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use tempfile::TempDir;

use super::lock;

/// How long supervisors get to end their solvers. They do so even if this process has gone.
const GRACE: Duration = Duration::from_secs(1);

static INTERRUPTED: AtomicBool = AtomicBool::new(false);
static WRITING: RwLock<()> = RwLock::new(());
static SUPERVISING: RwLock<()> = RwLock::new(());
static SCRATCH_FOLDERS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Handles the signals from now on. `farewell` tells the user what has been kept.
pub(crate) fn handle(farewell: &'static str) -> io::Result<()> {
    let mut signals = Signals::new([SIGINT, SIGTERM])?;
    std::thread::spawn(move || {
        let Some(signal) = signals.forever().next() else { return };
        INTERRUPTED.store(true, Ordering::SeqCst);
        let (_no_more_writes, since) = (WRITING.write(), Instant::now());
        while SUPERVISING.try_write().is_err() && since.elapsed() < GRACE {
            std::thread::sleep(Duration::from_millis(5));
        }
        let folders = lock(&SCRATCH_FOLDERS);
        for folder in folders.iter() {
            let _ = fs::remove_dir_all(folder);
        }
        let _ = io::Write::write_all(&mut io::stderr(), format!("\n{farewell}\n").as_bytes());
        std::process::exit(128 + signal);
    });
    Ok(())
}

pub(crate) fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::SeqCst)
}

/// Never returns once the process is on its way out, so that what the interruption caused is not recorded.
pub(crate) fn stop_here_if_interrupted() {
    while is_interrupted() {
        std::thread::park();
    }
}

/// The process does not exit on a signal while this is held.
pub(crate) fn hold_off() -> impl Sized {
    stop_here_if_interrupted();
    WRITING.read().unwrap_or_else(PoisonError::into_inner)
}

/// The process waits a moment for the holder to end its child.
pub(super) fn supervising() -> impl Sized {
    SUPERVISING.read().unwrap_or_else(PoisonError::into_inner)
}

/// A temporary folder that goes away on an interruption too.
pub(crate) struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> io::Result<Self> {
        let mut folders = lock(&SCRATCH_FOLDERS);
        let folder = tempfile::Builder::new().prefix("wsp-").tempdir()?;
        folders.push(folder.path().into());
        Ok(Self(folder))
    }

    pub fn path(&self) -> &std::path::Path {
        self.0.path()
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(self.path());
        lock(&SCRATCH_FOLDERS).retain(|folder| folder != self.0.path());
    }
}
