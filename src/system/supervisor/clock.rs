//! A wall clock that stands still while the run is suspended.
//!
//! A process cannot see SIGSTOP, and a frozen control group gets no signal at all. But the supervisor reads this clock
//! several times a second, so a long gap between two readings shows that it was not running.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use signal_hook::consts::SIGCONT;

/// The clock must be advanced at least this often.
pub(super) const LONGEST_STEP: Duration = Duration::from_millis(100);
/// A busy machine delays a reading too, but rarely by this much.
const LONGEST_DELAY: Duration = Duration::from_millis(500);

pub(super) struct Clock {
    pub running: Duration,
    pub suspended: Duration,
    last_reading: Instant,
    /// Set by SIGCONT, which gives away suspensions that are too short to tell from a delay.
    was_continued: Arc<AtomicBool>,
}

impl Clock {
    pub fn start() -> io::Result<Self> {
        let was_continued = Arc::new(AtomicBool::new(false));
        signal_hook::flag::register(SIGCONT, Arc::clone(&was_continued))?;
        Ok(Self { running: Duration::ZERO, suspended: Duration::ZERO, last_reading: Instant::now(), was_continued })
    }

    /// Accounts for the time since the last reading, during which the supervisor may have kept the solver stopped.
    pub fn advance(&mut self, solver_was_stopped: bool) {
        let now = Instant::now();
        let step = now - self.last_reading;
        self.last_reading = now;
        let was_continued = self.was_continued.swap(false, Ordering::SeqCst);
        let running = if solver_was_stopped {
            Duration::ZERO
        } else if was_continued || step > LONGEST_STEP + LONGEST_DELAY {
            step.min(LONGEST_STEP)
        } else {
            step
        };
        self.running += running;
        self.suspended += step.saturating_sub(running);
    }
}
