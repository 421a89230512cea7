//! Work without the GIL that Ctrl-C can stop.
//!
//! Python acts on a signal only when its main thread asks. So long work goes to another thread, while the caller waits
//! and asks. Starting a thread costs as much as solving a small instance, so short work stays on the caller's.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use pyo3::exceptions::PyBaseException;
use pyo3::prelude::*;

use crate::errors::own_fault;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);
const STACK_BYTES: usize = 8 << 20;
/// A pass over so many bytes or set members takes a few hundredths of a second.
const MOST_SHORT_WORK: usize = 1 << 22;
const PANICKED: &str = "wsp-lab itself failed";

/// Whether one pass over so many bytes or set members is too short to need interrupting.
pub fn is_short(size: usize) -> bool {
    size <= MOST_SHORT_WORK
}

/// Does work that is known to be short.
pub fn in_place<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    py.detach(|| catch_unwind(AssertUnwindSafe(work)).ok()).ok_or_else(|| own_fault(PANICKED))
}

/// Work on a thread of its own, and the flag that asks it to stop.
struct Running<T> {
    cancel: Arc<AtomicBool>,
    result: Receiver<T>,
}

impl<T: Send + 'static> Running<T> {
    fn start(work: impl FnOnce(Arc<AtomicBool>) -> T + Send + 'static) -> PyResult<Self> {
        let cancel = Arc::new(AtomicBool::new(false));
        let flag = Arc::clone(&cancel);
        let (sender, result) = mpsc::channel();
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || drop(sender.send(work(flag))))?;
        Ok(Self { cancel, result })
    }

    fn wait(&mut self, py: Python<'_>) -> PyResult<T> {
        self.wait_and_look(py, &mut || Ok(()))
    }

    /// Calls `look` now and then. If that or a signal's handler raises, this sets the flag and returns without waiting.
    fn wait_and_look(&mut self, py: Python<'_>, look: &mut dyn FnMut() -> PyResult<()>) -> PyResult<T> {
        loop {
            // Only a unique reference to a receiver may leave the GIL behind.
            let waiting = &mut self.result;
            match py.detach(move || waiting.recv_timeout(SIGNAL_INTERVAL)) {
                Ok(result) => return Ok(result),
                Err(RecvTimeoutError::Disconnected) => return Err(own_fault(PANICKED)),
                Err(RecvTimeoutError::Timeout) => {
                    py.check_signals()
                        .and_then(|()| look())
                        .inspect_err(|_| self.cancel.store(true, Ordering::Relaxed))?;
                }
            }
        }
    }
}

/// Does work of any length. If a signal's handler raises, this sets the work's flag and returns without waiting.
pub fn interruptible<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(Arc<AtomicBool>) -> T + Send + 'static,
) -> PyResult<T> {
    Running::start(work)?.wait(py)
}

/// The same, and it calls `look` now and then, which may raise too.
pub fn watched<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(Arc<AtomicBool>) -> T + Send + 'static,
    look: &mut dyn FnMut() -> PyResult<()>,
) -> PyResult<T> {
    Running::start(work)?.wait_and_look(py, look)
}

/// What a signal's handler has raised, for the package to raise in its turn.
pub type Interruption = Option<Py<PyBaseException>>;

/// The same for work that has an answer to give when it is cut short, which is waited for.
pub fn with_best_so_far<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(Arc<AtomicBool>) -> T + Send + 'static,
) -> PyResult<(T, Interruption)> {
    let mut running = Running::start(work)?;
    match running.wait(py) {
        Ok(answer) => Ok((answer, None)),
        Err(raised) => Ok((running.wait(py)?, Some(raised.into_value(py)))),
    }
}

/// Does work that is in proportion to a size. When interrupted, it runs to its end unseen.
pub fn sized<T: Send + 'static>(py: Python<'_>, size: usize, work: impl FnOnce() -> T + Send + 'static) -> PyResult<T> {
    if is_short(size) { in_place(py, work) } else { interruptible(py, |_| work()) }
}

/// The size of an instance, for [`sized`].
pub fn size_of(steps: usize, users: usize, constraints: usize) -> usize {
    steps.saturating_add(constraints).saturating_mul(users.max(steps))
}
