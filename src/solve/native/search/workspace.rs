//! Everything that decisions and propagation change.
//!
//! Restoring gives exactly what was saved, apart from the counts of failures, which only steer the search.

use super::disjunction_status::{DisjunctionSavepoint, DisjunctionStatus};
use super::history::History;
use super::problem::Problem;
use super::propagate::{Agenda, Failures, SearchNode};
use super::state::SearchState;
use crate::solve::sets::{Arena, SetId};

pub(super) struct Workspace<const W: usize, const C: usize> {
    pub history: History<W, C>,
    pub arena: Arena,
    pub disjunctions: DisjunctionStatus,
    pub agenda: Agenda<W>,
    pub failures: Failures,
}

/// What is needed to go back to a saved state, besides the history.
#[derive(Clone, Copy)]
pub(super) struct Savepoint {
    arena: SetId,
    disjunctions: DisjunctionSavepoint,
}

impl<const W: usize, const C: usize> Workspace<W, C> {
    /// The arena must hold the problem's sets.
    pub fn new(problem: &Problem<W, C>, arena: Arena) -> Self {
        Self {
            history: History::new(SearchState::new(problem)),
            arena,
            disjunctions: DisjunctionStatus::new(problem.disjunctions.len(), problem.options.len()),
            agenda: Agenda::EMPTY,
            failures: Failures {
                of_disjunction: vec![0.0; problem.disjunctions.len()],
                of_step: vec![0.0; problem.steps],
            },
        }
    }

    #[inline(always)]
    pub fn node<'a>(&'a mut self, problem: &'a Problem<W, C>) -> SearchNode<'a, W, C> {
        let (state, trail) = self.history.current();
        SearchNode {
            problem,
            state,
            trail,
            arena: &mut self.arena,
            disjunctions: &mut self.disjunctions,
            agenda: &mut self.agenda,
            failures: &mut self.failures,
        }
    }

    /// Only a state at a fixed point may be saved.
    #[inline(always)]
    pub fn save(&mut self) -> Savepoint {
        self.history.save();
        Savepoint { arena: self.arena.mark(), disjunctions: self.disjunctions.savepoint() }
    }

    /// Goes back to the state that was saved last.
    #[inline(always)]
    pub fn restore(&mut self, savepoint: Savepoint) {
        self.arena.release(savepoint.arena);
        self.disjunctions.restore(savepoint.disjunctions);
        self.history.restore();
        self.agenda = Agenda::EMPTY;
    }

    pub fn bytes(&self) -> usize {
        self.arena.bytes() + self.history.bytes() + self.disjunctions.bytes()
    }
}
