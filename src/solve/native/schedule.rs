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
use self::shares::Shares;
pub(super) use self::shares::patience;
use super::engine::{Engine, Supervisor};
use super::path::Path;
use super::search::{self, TreeSearch, Weights};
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

#[derive(Default)]
struct Scout<'a> {
    /// It is started at its first turn.
    engine: Option<Box<dyn Engine + 'a>>,
    has_ended: bool,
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
        let scouts = scouts.map(|kind| (kind, Mutex::default())).collect();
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
        self.run_with(&mut *search::start(self.instance, self.family, &Weights::FITTED, start), supervisor)
    }

    /// The same with a proving search that the caller has started.
    pub fn run_with(&self, prover: &mut dyn TreeSearch, supervisor: &dyn Supervisor) -> Report {
        let mut turn = shares::first_turn(self.instance.step_count(), self.instance.user_count());
        let mut rounds = 0;
        let (verdict, decided_by) = loop {
            if let Some(verdict) = prover.run(turn, supervisor) {
                break (verdict, EngineKind::Prove);
            }
            let outline = self.outline.get_or_init(|| Outline::of(self.instance, self.family));
            let shares = Shares::new(outline, prover.is_short_of_users(), rounds);
            rounds += 1;
            if let Some(ending) = self.run_scouts(&shares, supervisor) {
                break ending;
            }
            turn = shares.turn_of(EngineKind::Prove, false);
        };
        let outcome = Outcome { verdict, nodes: prover.nodes() };
        Report { outcome, path: prover.position(), bytes: prover.bytes(), decided_by }
    }

    /// Gives a turn to each scout that no other thread is running.
    fn run_scouts(&self, shares: &Shares, supervisor: &dyn Supervisor) -> Option<(Verdict, EngineKind)> {
        for (kind, scout) in self.scouts.iter().filter(|(kind, _)| shares.turn_of(*kind, false) > 0) {
            let Ok(mut scout) = scout.try_lock() else { continue };
            if scout.has_ended {
                continue;
            }
            let engine = scout.engine.get_or_insert_with(|| kind.start(self.instance, self.family, &Weights::FITTED));
            let turn = shares.turn_of(*kind, engine.is_promising());
            if let Some(verdict) = engine.run(turn, &WithoutSharing(supervisor)) {
                scout.has_ended = true;
                return Some((verdict, *kind));
            }
        }
        None
    }

    /// Adds the scouts' nodes and memory to a report.
    pub fn add_scouts_to(self, mut report: Report) -> Report {
        for (_, scout) in self.scouts {
            if let Some(engine) = scout.into_inner().unwrap_or_else(PoisonError::into_inner).engine {
                report.outcome.nodes += engine.nodes();
                report.bytes += engine.bytes();
            }
        }
        report
    }
}
