//! One search on several threads. While a thread is idle, a busy one gives away its largest untried branch,
//! so the tasks always cover the tree exactly once.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::dispatch;
use super::engine::Supervisor;
use super::search::{Path, Report};
use crate::model::Instance;
use crate::solve::limits::Clock;
use crate::solve::{Outcome, Verdict};

struct Team<'a> {
    instance: &'a Instance,
    clock: &'a Clock<'a>,
    threads: usize,
    tasks: AtomicUsize,
    /// Whether the verdict in `total` is the instance's.
    found: AtomicBool,
    total: Mutex<Outcome>,
}

struct Member<'a, 'scope> {
    team: &'scope Team<'scope>,
    scope: &'a rayon::Scope<'scope>,
    /// One task's scouts are enough.
    is_first: bool,
}

pub(super) fn search(instance: &Instance, start: &Path, clock: &Clock, threads: usize) -> Report {
    let Ok(pool) = rayon::ThreadPoolBuilder::new().num_threads(threads).build() else {
        return dispatch::search(instance, start, clock);
    };
    let total = Mutex::new(Outcome { verdict: Verdict::Unsat, nodes: 0 });
    let team = Team { instance, clock, threads, tasks: AtomicUsize::new(1), found: AtomicBool::new(false), total };
    pool.scope(|scope| Member { team: &team, scope, is_first: true }.work(start));
    let outcome = team.total.into_inner().unwrap_or_else(PoisonError::into_inner);
    Report { outcome, is_final: true, path: Path::default(), bytes: 0 }
}

impl Member<'_, '_> {
    fn work(&self, start: &Path) {
        let Report { outcome: Outcome { verdict, nodes }, is_final, .. } =
            dispatch::search(self.team.instance, start, self);
        let mut total = self.team.total.lock().unwrap_or_else(PoisonError::into_inner);
        total.nodes += nodes;
        if (is_final || verdict != Verdict::Unsat) && !self.team.found.load(Relaxed) {
            self.team.found.store(verdict != Verdict::Unknown, Relaxed);
            total.verdict = verdict;
        }
        self.team.tasks.fetch_sub(1, Relaxed);
    }
}

impl Supervisor for Member<'_, '_> {
    fn should_stop(&self) -> bool {
        self.team.found.load(Relaxed) || self.team.clock.expired()
    }

    fn allows_scouts(&self) -> bool {
        self.is_first
    }

    fn share(&self, split: &mut dyn FnMut() -> Option<Path>) {
        let team = self.team;
        if team.tasks.load(Relaxed) < team.threads
            && let Some(path) = split()
        {
            team.tasks.fetch_add(1, Relaxed);
            self.scope.spawn(move |scope| Member { team, scope, is_first: false }.work(&path));
        }
    }
}
