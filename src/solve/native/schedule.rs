//! Gives the engines turns. Whichever ends first has the verdict.
//!
//! Invariant: the proving search has a turn in every round and never restarts, so the solver is complete whatever the
//! other engines, the *scouts*, are given. Turns are counted in work and not in time, so on one thread the result is
//! the same on every machine.

mod kinds;
mod outline;
mod shares;

use std::sync::{Mutex, OnceLock, PoisonError};

pub use self::kinds::EngineKind;
use self::outline::Outline;
use self::shares::{Progress, Shares};
use super::engine::{Engine, Supervisor};
use super::path::Path;
use super::search::{self, Tactic, Weights};
use crate::model::{Family, Instance};
use crate::solve::{Outcome, Verdict};

/// How a solve ended.
#[cfg_attr(not(feature = "harness"), allow(dead_code, reason = "only the harness resumes and measures"))]
pub(crate) struct Report {
    pub outcome: Outcome,
    /// Where the proving search stopped.
    pub path: Path,
    /// The memory that the engines held.
    pub bytes: usize,
    pub(super) decided_by: EngineKind,
}

/// Passes on limits, but keeps a scout's branches from being shared out.
struct WithoutSharing<'a>(&'a dyn Supervisor);

impl Supervisor for WithoutSharing<'_> {
    fn should_stop(&self) -> bool {
        self.0.should_stop()
    }
}

enum Scout<'a> {
    Unstarted,
    Running(Box<dyn Engine + 'a>),
    /// It has given a verdict, and is kept for its counts.
    Finished(Box<dyn Engine + 'a>),
}

/// One solve. Each thread has a proving search of its own, and all of them share the scouts.
pub(super) struct Schedule<'a> {
    instance: &'a Instance,
    family: &'a Family,
    /// Most solves end before they need it.
    outline: OnceLock<Outline>,
    scouts: Vec<(EngineKind, Mutex<Scout<'a>>)>,
}

impl<'a> Schedule<'a> {
    pub fn new(instance: &'a Instance, family: &'a Family) -> Self {
        let scouts = EngineKind::ALL.into_iter().filter(|&kind| kind != EngineKind::Prove);
        let scouts = scouts.map(|kind| (kind, Mutex::new(Scout::Unstarted))).collect();
        Self { instance, family, outline: OnceLock::new(), scouts }
    }

    /// Decides the tree from `start` on, on this thread.
    pub fn run_alone(self, start: &Path, supervisor: &dyn Supervisor) -> Report {
        let report = self.run(start, supervisor);
        self.add_scouts_to(report)
    }

    /// Decides the part of the tree from `start` on. A scout's verdict is about the whole instance. The report counts
    /// the proving search alone.
    pub fn run(&self, start: &Path, supervisor: &dyn Supervisor) -> Report {
        let mut prover = search::start(self.instance, self.family, Tactic::Prove, &Weights::FITTED, start);
        let mut turn = shares::first_turn(self.instance.step_count(), self.instance.user_count());
        let (verdict, decided_by) = loop {
            if let Some(verdict) = prover.run(turn, supervisor) {
                break (verdict, EngineKind::Prove);
            }
            let outline = self.outline.get_or_init(|| Outline::of(self.instance, self.family));
            let progress = Progress { is_short_of_users: prover.is_short_of_users() };
            let shares = Shares::new(outline, &progress);
            if let Some(ending) = self.run_scouts(&shares, supervisor) {
                break ending;
            }
            turn = shares.turn_of(EngineKind::Prove);
        };
        let outcome = Outcome { verdict, nodes: prover.nodes() };
        Report { outcome, path: prover.position(), bytes: prover.bytes(), decided_by }
    }

    /// Gives a turn to each scout that no other thread is running.
    fn run_scouts(&self, shares: &Shares, supervisor: &dyn Supervisor) -> Option<(Verdict, EngineKind)> {
        for (kind, scout) in &self.scouts {
            let turn = shares.turn_of(*kind);
            if turn == 0 {
                continue;
            }
            let Ok(mut scout) = scout.try_lock() else { continue };
            if let Some(verdict) = self.run_scout(*kind, &mut scout, turn, supervisor) {
                return Some((verdict, *kind));
            }
        }
        None
    }

    fn run_scout(
        &self,
        kind: EngineKind,
        scout: &mut Scout<'a>,
        turn: u64,
        supervisor: &dyn Supervisor,
    ) -> Option<Verdict> {
        let mut engine = match std::mem::replace(scout, Scout::Unstarted) {
            Scout::Unstarted => kind.start(self.instance, self.family, &Weights::FITTED),
            Scout::Running(engine) => engine,
            finished @ Scout::Finished(_) => {
                *scout = finished;
                return None;
            }
        };
        let verdict = engine.run(turn, &WithoutSharing(supervisor));
        *scout = if verdict.is_some() { Scout::Finished(engine) } else { Scout::Running(engine) };
        verdict
    }

    /// Adds the scouts' nodes and memory to a report.
    pub fn add_scouts_to(self, mut report: Report) -> Report {
        for (_, scout) in self.scouts {
            if let Scout::Running(engine) | Scout::Finished(engine) =
                scout.into_inner().unwrap_or_else(PoisonError::into_inner)
            {
                report.outcome.nodes += engine.nodes();
                report.bytes += engine.bytes();
            }
        }
        report
    }
}
