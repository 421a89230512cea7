//! Gives the engines turns, in rounds. Whichever ends first has the verdict.
//!
//! Invariant: the tree search has a turn in every round and never restarts, so the solver is complete whatever the
//! other, *secondary* engines are given. Turns are counted in work and not in time, so on one thread the result is
//! the same on every machine.

mod kinds;
mod outline;
mod shares;

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, OnceLock, PoisonError};

pub use self::kinds::EngineKind;
use self::outline::Outline;
use self::shares::Shares;
pub(crate) use self::shares::cost_of_tree_step;
pub(super) use self::shares::local_search_budget;
use super::engine::{Controller, Engine};
use super::path::Path;
use super::search::{self, TreeEngine, Weights};
use crate::model::{Family, Instance};
use crate::solve::counting::has_something_to_count;
use crate::solve::{Outcome, Verdict};

/// How a solve ended.
#[cfg_attr(not(feature = "harness"), allow(dead_code, reason = "only the harness resumes and measures"))]
pub(crate) struct SolveReport {
    pub outcome: Outcome,
    /// Where the tree search stopped.
    pub path: Path,
    /// The memory that the engines held.
    pub bytes: usize,
    /// About how much work they did.
    pub work: u64,
    pub(super) decided_by: EngineKind,
}

/// A verdict, and the engine that gave it.
type Ending = (Verdict, EngineKind);

/// Passes on limits, but keeps a secondary engine's branches from being shared out.
struct WithoutSharing<'a>(&'a dyn Controller);

impl Controller for WithoutSharing<'_> {
    fn should_stop(&self) -> bool {
        self.0.should_stop()
    }
}

#[derive(Default)]
struct Secondary<'a> {
    /// It is started at its first turn.
    engine: Option<Box<dyn Engine + 'a>>,
    has_ended: bool,
}

/// One solve. Each thread has a tree search of its own, and all of them share the secondary engines.
pub(super) struct Schedule<'a> {
    instance: &'a Instance,
    constraints: &'a Family,
    /// The tree search's work before any other engine starts.
    first_turn: u64,
    /// Most solves end before they need it.
    outline: OnceLock<Outline>,
    secondaries: Vec<(EngineKind, Mutex<Secondary<'a>>)>,
}

impl<'a> Schedule<'a> {
    pub fn new(instance: &'a Instance, constraints: &'a Family) -> Self {
        let secondaries = EngineKind::ALL.into_iter().filter(|&kind| kind != EngineKind::Tree);
        let secondaries = secondaries.map(|kind| (kind, Mutex::default())).collect();
        let first_turn = shares::first_turn(instance.step_count(), instance.user_count());
        Self { instance, constraints, first_turn, outline: OnceLock::new(), secondaries }
    }

    /// Lets the other engines start early. That suits real workflows, and costs the paper's families a little.
    pub fn with_short_first_turn(self) -> Self {
        Self { first_turn: shares::SHORT_FIRST_TURN, ..self }
    }

    /// Decides the tree from `start` on, on this thread.
    pub fn run_alone(self, start: &Path, controller: &dyn Controller) -> SolveReport {
        let report = self.run(start, controller);
        self.add_secondaries_to(report)
    }

    /// Decides the part of the tree from `start` on. A secondary engine's verdict is about the whole instance. The
    /// report counts the tree search alone.
    pub fn run(&self, start: &Path, controller: &dyn Controller) -> SolveReport {
        let weights = Weights::for_steps(self.instance.step_count());
        self.run_with(&mut *search::start(self.instance, self.constraints, weights, start), controller)
    }

    /// The same with a tree search that the caller has started.
    pub fn run_with(&self, tree: &mut dyn TreeEngine, controller: &dyn Controller) -> SolveReport {
        let mut rounds = 0;
        let mut ending = self.run_first_turn(tree, controller);
        let (verdict, decided_by) = loop {
            if let Some(ending) = ending {
                break ending;
            }
            let outline = self.outline.get_or_init(|| Outline::of(self.instance, self.constraints));
            let shares = Shares::new(outline, tree.is_short_of_users(), rounds);
            rounds += 1;
            let mut kinds =
                self.secondaries.iter().map(|&(kind, _)| kind).filter(|&kind| shares.turn_of(kind, false) > 0);
            ending = kinds
                .find_map(|kind| {
                    self.run_secondary(kind, &|is_promising| shares.turn_of(kind, is_promising), controller)
                })
                .or_else(|| run_tree(tree, shares.turn_of(EngineKind::Tree, false), controller));
        };
        let outcome = Outcome { verdict, nodes: tree.nodes() };
        SolveReport {
            outcome,
            path: tree.position(),
            bytes: tree.bytes(),
            work: self.first_turn + rounds * shares::ROUND,
            decided_by,
        }
    }

    /// The tree search alone. What it does not decide at once is counted, if there is something to count.
    fn run_first_turn(&self, tree: &mut dyn TreeEngine, controller: &dyn Controller) -> Option<Ending> {
        let count = || {
            let turn = |_| shares::FIRST_TURN_OF_COUNTING;
            has_something_to_count(self.constraints)
                .then(|| self.run_secondary(EngineKind::Count, &turn, controller))?
        };
        run_tree(tree, shares::SHORT_FIRST_TURN, controller)
            .or_else(count)
            .or_else(|| run_tree(tree, self.first_turn - shares::SHORT_FIRST_TURN, controller))
    }

    /// Gives a secondary engine a turn, unless another thread is running it. The turn goes by whether it is promising.
    fn run_secondary(
        &self,
        kind: EngineKind,
        turn: &dyn Fn(bool) -> u64,
        controller: &dyn Controller,
    ) -> Option<Ending> {
        let (_, secondary) = self.secondaries.iter().find(|&&(other, _)| other == kind)?;
        let mut secondary = secondary.try_lock().ok().filter(|secondary| !secondary.has_ended)?;
        let engine =
            secondary.engine.get_or_insert_with(|| kind.start(self.instance, self.constraints, &Weights::FITTED));
        let nodes_before = engine.nodes();
        let verdict = engine.run(turn(engine.is_promising()), &WithoutSharing(controller));
        if let Some(counts) = controller.node_counts() {
            counts.of_others.fetch_add(engine.nodes().saturating_sub(nodes_before), Relaxed);
        }
        secondary.has_ended = verdict.is_some();
        Some((verdict?, kind))
    }

    /// Adds the secondary engines' nodes and memory to a report.
    pub fn add_secondaries_to(self, mut report: SolveReport) -> SolveReport {
        for (_, secondary) in self.secondaries {
            if let Some(engine) = secondary.into_inner().unwrap_or_else(PoisonError::into_inner).engine {
                report.outcome.nodes += engine.nodes();
                report.bytes += engine.bytes();
            }
        }
        report
    }
}

fn run_tree(tree: &mut dyn TreeEngine, turn: u64, controller: &dyn Controller) -> Option<Ending> {
    let nodes_before = tree.nodes();
    let verdict = tree.run(turn, controller);
    if let Some(counts) = controller.node_counts() {
        counts.of_tree.fetch_add(tree.nodes() - nodes_before, Relaxed);
    }
    Some((verdict?, EngineKind::Tree))
}
