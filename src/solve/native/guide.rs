//! The tree search, one decision at a time, for the proof writer to follow.
//!
//! It only watches the search's position, so the search needs no hook and a solve pays nothing for it.

use super::engine::Controller;
pub(crate) use super::path::Decision;
use super::path::{BranchSide, Path};
use super::schedule::{EngineKind, SolveReport};
use super::search::{self, TreeEngine, Weights};
use crate::model::Instance;
use crate::solve::Verdict;
use crate::solve::limits::SolveClock;

/// The steps of the search between looks at the clock.
const POLL_INTERVAL: u64 = 256;
/// Where another engine was first to decide, the tree is followed only if it has at most so many times its nodes.
const MOST_NODES_FACTOR: u64 = 10;

/// What the search does next.
#[derive(Clone, Copy)]
pub(crate) enum Move {
    /// It opens a branch in which the decision holds. Once that is closed, it goes on with the decision denied.
    Open(Decision),
    /// It has refuted the innermost open branch, or else the whole instance.
    Close,
}

pub(crate) struct Guide<'a> {
    search: Box<dyn TreeEngine>,
    clock: &'a SolveClock<'a>,
    steps_taken: u64,
    /// The length of the search's path when it was last seen, and its last side.
    seen: (usize, Option<BranchSide>),
    /// Whether the branch that was opened last is closed already.
    is_closing: bool,
}

impl<'a> Guide<'a> {
    /// A guide through the tree of an instance that a solve found unsat, unless that tree is too large to be of use.
    pub fn after(report: &SolveReport, instance: &Instance, clock: &'a SolveClock<'a>) -> Option<Self> {
        let constraints = super::authorisation_family(instance);
        if !constraints.class_bounds.is_empty() {
            // The search then decides about shadows, which the formula does not have.
            return None;
        }
        let start =
            || search::start(instance, &constraints, Weights::for_steps(instance.step_count()), &Path::default());
        if report.decided_by != EngineKind::Tree {
            let mut trial = start();
            while trial.run(POLL_INTERVAL, clock).is_none() {
                if trial.nodes() > MOST_NODES_FACTOR * report.outcome.nodes {
                    return None;
                }
            }
        }
        Some(Self { search: start(), clock, steps_taken: 0, seen: (0, None), is_closing: false })
    }

    /// The next move. The error is a plan that the search has found, or [`Verdict::Unknown`] once time is up.
    pub fn next(&mut self) -> Result<Move, Verdict> {
        if std::mem::take(&mut self.is_closing) {
            return Ok(Move::Close);
        }
        loop {
            self.steps_taken += 1;
            if self.steps_taken.is_multiple_of(POLL_INTERVAL) && self.clock.should_stop() {
                return Err(Verdict::Unknown);
            }
            // One unit of work changes the path once at most.
            match self.search.run(1, self.clock) {
                None => {}
                Some(Verdict::Unsat) => return Ok(Move::Close),
                Some(other) => return Err(other),
            }
            let branches = &self.search.path().branches;
            let Some(&(decision, side)) = branches.last() else { continue };
            let before = std::mem::replace(&mut self.seen, (branches.len(), Some(side)));
            if self.seen.0 > before.0 {
                // Looking ahead denies a decision without opening a branch for it.
                self.is_closing = side == BranchSide::Denied;
                return Ok(Move::Open(decision));
            } else if self.seen != before {
                return Ok(Move::Close);
            }
        }
    }

    /// Passes over the rest of the innermost open branch.
    pub fn leave_branch(&mut self) -> Result<(), Verdict> {
        let mut open = 1;
        while open > 0 {
            match self.next()? {
                Move::Open(_) => open += 1,
                Move::Close => open -= 1,
            }
        }
        Ok(())
    }
}
