//! The threads that make the runs, and the one that watches the budget.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};

use super::{Event, Observer, Options};
use crate::system::cores;

const STACK_BYTES: usize = 8 << 20;
const WATCH_INTERVAL: Duration = Duration::from_millis(10);

/// One thread for each job, each on a physical core of its own if there are enough free ones.
///
/// The observer hears of whatever would inflate times. Work that is not timed needs none.
pub(crate) fn pinned_pool(jobs: Option<usize>, observer: Option<Observer>) -> Result<rayon::ThreadPool> {
    let available = cores::count();
    let jobs = jobs.unwrap_or(available);
    let reserved = Some(cores::reserve(jobs)).filter(|reserved| reserved.len() == jobs).unwrap_or_default();
    if let Some(observer) = observer {
        if jobs > available {
            observer(Event::Warning(&format!("{jobs} jobs share {available} cores, which inflates times")));
        } else if reserved.is_empty() && cfg!(target_os = "linux") {
            observer(Event::Warning(
                "runs are not pinned to cores, since too few are free of other wsp processes. Times may be inflated",
            ));
        }
    }
    let pin = move |thread: usize| reserved.get(thread).into_iter().for_each(cores::Core::pin);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs).stack_size(STACK_BYTES).start_handler(pin).build();
    pool.map_err(|error| anyhow!("cannot start {jobs} threads: {error}"))
}

/// Raises one flag when the budget is spent or the caller cancels. It watches until it is dropped.
pub(super) struct BudgetWatch {
    pub should_stop: Arc<AtomicBool>,
    _keeps_watching: Sender<()>,
}

impl BudgetWatch {
    pub fn start(options: &Options) -> Self {
        let (sender, dropped) = mpsc::channel();
        let Some(budget) = options.budget else {
            return Self { should_stop: options.cancel.clone().unwrap_or_default(), _keeps_watching: sender };
        };
        let should_stop = Arc::new(AtomicBool::new(false));
        let flag = Arc::clone(&should_stop);
        let cancel = options.cancel.clone().unwrap_or_default();
        let start = Instant::now();
        std::thread::spawn(move || {
            while start.elapsed() < budget && !cancel.load(Ordering::Relaxed) {
                if dropped.recv_timeout(WATCH_INTERVAL) != Err(RecvTimeoutError::Timeout) {
                    return;
                }
            }
            flag.store(true, Ordering::Relaxed);
        });
        Self { should_stop, _keeps_watching: sender }
    }
}
