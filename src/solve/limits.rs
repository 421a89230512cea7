//! What a solver may spend, and the clock that tells it when to stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use cpu_time::ThreadTime;

use super::gauge::NodeCounts;

/// What a solver may spend. The default is one thread for as long as it takes.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    pub(crate) time: Option<Duration>,
    pub(crate) threads: usize,
    pub(crate) cancel: Option<Arc<AtomicBool>>,
    /// Where a solve adds up its nodes for a [`Gauge`](super::Gauge).
    pub(crate) node_counts: Option<Arc<NodeCounts>>,
}

impl Limits {
    /// Gives up after this much CPU time, or this much wall time when there are several threads.
    #[must_use]
    pub fn time(self, time: Duration) -> Self {
        Self { time: Some(time), ..self }
    }

    /// Lets the native solver spread the search over this many threads.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Gives up soon after the flag is set.
    #[must_use]
    pub fn cancelled_by(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancel: Some(flag), ..self }
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }
}

/// Counts from its creation against some limits. With one thread, only the thread that made it may read it.
pub(crate) struct SolveClock<'a> {
    limits: &'a Limits,
    wall: Instant,
    cpu: Duration,
}

impl<'a> SolveClock<'a> {
    pub fn start(limits: &'a Limits) -> Self {
        Self { limits, wall: Instant::now(), cpu: ThreadTime::now().as_duration() }
    }

    fn spent(&self) -> Duration {
        if self.limits.threads > 1 {
            self.wall.elapsed()
        } else {
            ThreadTime::now().as_duration().saturating_sub(self.cpu)
        }
    }

    pub fn expired(&self) -> bool {
        // The CPU clock costs a system call, and cannot be ahead of the wall clock.
        let past = |limit| self.wall.elapsed() >= limit && self.spent() >= limit;
        self.limits.is_cancelled() || self.limits.time.is_some_and(past)
    }

    pub fn node_counts(&self) -> Option<&NodeCounts> {
        self.limits.node_counts.as_deref()
    }

    /// The limits for one solve of a series that shares this clock.
    pub fn remaining(&self) -> Limits {
        Limits { time: self.limits.time.map(|time| time.saturating_sub(self.spent())), ..self.limits.clone() }
    }
}
