//! Luby restarts, and the mean LBD by which the schedule judges the learner.
//!
//! Invariant: the runs between restarts follow Luby's sequence, so they grow without bound. A search that is not
//! restarted ends whichever clauses it forgets, and so the engine is complete with a bounded store.

/// The mean LBD is taken over about this many of the latest conflicts.
const LBD_WINDOW: f32 = 256.0;

#[derive(Default)]
pub(super) struct Restarts {
    runs: u64,
    conflicts_in_run: u64,
    conflicts_in_window: f32,
    pub mean_lbd: f32,
}

impl Restarts {
    pub fn note_conflict(&mut self, lbd: u32) {
        self.conflicts_in_run += 1;
        self.conflicts_in_window = LBD_WINDOW.min(self.conflicts_in_window + 1.0);
        self.mean_lbd += (lbd as f32 - self.mean_lbd) / self.conflicts_in_window;
    }

    /// Whether the run is over. If so, the next one begins.
    pub fn is_due(&mut self, shortest_run: u64) -> bool {
        let is_due = self.conflicts_in_run >= shortest_run * luby(self.runs + 1);
        if is_due {
            self.runs += 1;
            self.conflicts_in_run = 0;
        }
        is_due
    }
}

/// The term at a position, counted from 1, of 1, 1, 2, 1, 1, 2, 4, 1, …
fn luby(mut position: u64) -> u64 {
    while !(position + 1).is_power_of_two() {
        position -= (1 << position.ilog2()) - 1;
    }
    position.div_ceil(2)
}
