//! Ctrl-C and SIGTERM. The process waits for writes in progress, ends its solvers, clears up and exits, so no
//! other code has to expect an interruption.
//!
//! Only the `wsp` program calls [`handle`]. A program that uses the library keeps its own handlers, and supervisors end
//! their solvers however it dies.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, PoisonError, RwLock};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

use super::scratch;

/// How long supervisors get to end their solvers. They do so even if this process has gone.
const GRACE: Duration = Duration::from_secs(1);

static INTERRUPTED: AtomicBool = AtomicBool::new(false);
static WRITING: RwLock<()> = RwLock::new(());
static SUPERVISING: RwLock<()> = RwLock::new(());

/// Handles the signals from here on. `before_exit` is the last thing that an interrupted process does.
pub(crate) fn handle(before_exit: impl FnOnce() + Send + 'static) -> io::Result<()> {
    let mut signals = Signals::new([SIGINT, SIGTERM])?;
    std::thread::spawn(move || {
        let Some(signal) = signals.forever().next() else { return };
        INTERRUPTED.store(true, Ordering::SeqCst);
        let _no_more_writes = WRITING.write();
        wait_for_supervisors();
        let _no_more_folders = scratch::remove_all();
        before_exit();
        std::process::exit(128 + signal);
    });
    Ok(())
}

/// In place of [`handle`], for work that has an answer to give when it is cut short: the signals only raise this flag.
pub(crate) fn as_flag() -> io::Result<Arc<AtomicBool>> {
    static FLAG: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, Arc::clone(&FLAG))?;
    }
    Ok(Arc::clone(&FLAG))
}

fn wait_for_supervisors() {
    let start = Instant::now();
    while SUPERVISING.try_write().is_err() && start.elapsed() < GRACE {
        std::thread::sleep(Duration::from_millis(5));
    }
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

/// The process does not exit on a signal while the result is held.
pub(crate) fn hold_off() -> impl Sized {
    stop_here_if_interrupted();
    WRITING.read().unwrap_or_else(PoisonError::into_inner)
}

/// While the result is held, an interrupted process waits a moment for the holder to end its child.
pub(super) fn supervising() -> impl Sized {
    SUPERVISING.read().unwrap_or_else(PoisonError::into_inner)
}
