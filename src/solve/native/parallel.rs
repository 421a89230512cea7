//! One solve on several threads. While a thread is idle, a busy one gives away its largest untried branch,
//! so the tasks always cover the tree exactly once.
//!
//! Every task follows the same schedule, and skips a secondary engine that another task is running. So the engines run
//! side by side, each with its usual share of all the threads, but a secondary engine with at most one thread.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::engine::Controller;
use super::path::Path;
use super::schedule::{EngineKind, Schedule, SolveReport};
use crate::solve::gauge::NodeCounts;
use crate::solve::limits::SolveClock;
use crate::solve::{Outcome, Verdict};

/// What all tasks of one solve share.
struct TaskPool<'a, 'instance> {
    schedule: &'a Schedule<'instance>,
    clock: &'a SolveClock<'a>,
    threads: usize,
    unfinished_tasks: AtomicUsize,
    /// Whether some task has a verdict on the whole instance.
    is_decided: AtomicBool,
    reports: Mutex<Vec<SolveReport>>,
}

/// The search of one part of the tree.
struct SubtreeTask<'a, 'scope, 'instance> {
    shared: &'scope TaskPool<'scope, 'instance>,
    scope: &'a rayon::Scope<'scope>,
}

/// Whether a task's verdict holds for the whole instance, and not only for its part of the tree.
fn is_decisive(report: &SolveReport) -> bool {
    match report.outcome.verdict {
        Verdict::Sat(_) => true,
        Verdict::Unsat => report.decided_by != EngineKind::Tree,
        Verdict::Unknown => false,
    }
}

/// Decides the part of the tree from `start` on.
pub(super) fn run(schedule: Schedule, start: &Path, clock: &SolveClock, threads: usize) -> SolveReport {
    let reports = run_tasks(&schedule, start, clock, threads);
    let nodes = reports.iter().map(|report| report.outcome.nodes).sum();
    let unfinished = || reports.iter().find(|report| report.outcome.verdict == Verdict::Unknown);
    let telling = reports.iter().find(|report| is_decisive(report)).or_else(unfinished).unwrap_or(&reports[0]);
    let outcome = Outcome { verdict: telling.outcome.verdict.clone(), nodes };
    schedule.add_secondaries_to(SolveReport {
        outcome,
        path: Path::default(),
        bytes: 0,
        work: reports.iter().map(|report| report.work).sum(),
        decided_by: telling.decided_by,
    })
}

/// The report of each task, in the order in which they ended.
pub(super) fn run_tasks(schedule: &Schedule, start: &Path, clock: &SolveClock, threads: usize) -> Vec<SolveReport> {
    let Ok(pool) = rayon::ThreadPoolBuilder::new().num_threads(threads).build() else {
        return vec![schedule.run(start, clock)];
    };
    let shared = TaskPool {
        schedule,
        clock,
        threads,
        unfinished_tasks: AtomicUsize::new(1),
        is_decided: AtomicBool::new(false),
        reports: Mutex::default(),
    };
    pool.scope(|scope| SubtreeTask { shared: &shared, scope }.run(start));
    shared.reports.into_inner().unwrap_or_else(PoisonError::into_inner)
}

impl SubtreeTask<'_, '_, '_> {
    fn run(&self, start: &Path) {
        let shared = self.shared;
        let report = shared.schedule.run(start, self);
        shared.is_decided.fetch_or(is_decisive(&report), Relaxed);
        shared.reports.lock().unwrap_or_else(PoisonError::into_inner).push(report);
        shared.unfinished_tasks.fetch_sub(1, Relaxed);
    }
}

impl Controller for SubtreeTask<'_, '_, '_> {
    fn should_stop(&self) -> bool {
        self.shared.is_decided.load(Relaxed) || self.shared.clock.expired()
    }

    fn node_counts(&self) -> Option<&NodeCounts> {
        self.shared.clock.node_counts()
    }

    fn share(&self, split: &mut dyn FnMut() -> Option<Path>) {
        let shared = self.shared;
        if shared.unfinished_tasks.load(Relaxed) < shared.threads
            && let Some(path) = split()
        {
            shared.unfinished_tasks.fetch_add(1, Relaxed);
            self.scope.spawn(move |scope| SubtreeTask { shared, scope }.run(&path));
        }
    }
}
