//! How to carry an experiment out.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::store::Shard;

/// Where an experiment's rows go, and what it may use. None of this changes what the rows mean.
#[derive(Clone, Debug)]
#[expect(clippy::struct_excessive_bools, reason = "independent switches")]
pub struct Options {
    pub(crate) folder: PathBuf,
    /// Whether figures go into the folder itself, and not under `plots/`.
    pub(crate) self_contained: bool,
    pub(crate) jobs: Option<usize>,
    pub(crate) budget: Option<Duration>,
    pub(crate) cancel: Option<Arc<AtomicBool>>,
    pub(crate) shard: Option<Shard>,
    /// Results folders whose counts may be taken over.
    pub(crate) calibrations: Vec<PathBuf>,
    pub(crate) only_calibrate: bool,
    pub(crate) retry_failed: bool,
    pub(crate) keep_trying: bool,
    pub(crate) allow_mixed: bool,
}

impl Options {
    /// Writes to this folder, with one run at a time on each physical core, for as long as it takes.
    #[must_use]
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self {
            folder: folder.into(),
            self_contained: true,
            jobs: None,
            budget: None,
            cancel: None,
            shard: None,
            calibrations: Vec::new(),
            only_calibrate: false,
            retry_failed: false,
            keep_trying: false,
            allow_mixed: false,
        }
    }

    /// Makes this many runs at a time, and one at least.
    #[must_use]
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs: Some(jobs.max(1)), ..self }
    }

    /// Stops after this long by the clock.
    #[must_use]
    pub fn budget(self, budget: Duration) -> Self {
        Self { budget: Some(budget), ..self }
    }

    /// Stops soon after the flag is set.
    #[must_use]
    pub fn cancelled_by(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancel: Some(flag), ..self }
    }

    /// Takes counts from another results folder, where it has them for the same instances.
    #[must_use]
    pub fn counts_from(mut self, folder: impl Into<PathBuf>) -> Self {
        self.calibrations.push(folder.into());
        self
    }

    /// Whether to repeat, once, the runs that failed, ran out of memory or reached the wall-time limit.
    #[must_use]
    pub fn retry_failed(self, retry_failed: bool) -> Self {
        Self { retry_failed, ..self }
    }
}
