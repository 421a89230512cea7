//! Everything that decisions and propagation change.
//!
//! Restoring gives exactly what was saved, apart from the counts of failures, which only steer the search.

use super::history::{History, RuleMarks, RuleStatus};
use super::problem::Problem;
use super::propagate::{Agenda, Failures, Node};
use super::state::State;
use super::users::{Arena, SetId};

pub(super) struct Workspace<const W: usize, const C: usize> {
    pub history: History<W, C>,
    pub arena: Arena,
    pub rules: RuleStatus,
    pub agenda: Agenda<W>,
    pub failures: Failures,
}

/// What is needed to go back to a saved state, besides the history.
#[derive(Clone, Copy)]
pub(super) struct Marks {
    arena: SetId,
    rules: RuleMarks,
}

impl<const W: usize, const C: usize> Workspace<W, C> {
    /// The arena must hold the problem's sets.
    pub fn new(problem: &Problem<W, C>, arena: Arena) -> Self {
        Self {
            history: History::new(State::new(problem)),
            arena,
            rules: RuleStatus::new(problem.rules.len(), problem.options.len()),
            agenda: Agenda::EMPTY,
            failures: Failures { of_rule: vec![0.0; problem.rules.len()], of_step: vec![0.0; problem.steps] },
        }
    }

    #[inline(always)]
    pub fn node<'a>(&'a mut self, problem: &'a Problem<W, C>) -> Node<'a, W, C> {
        let (state, trail) = self.history.current();
        Node {
            problem,
            state,
            trail,
            arena: &mut self.arena,
            rules: &mut self.rules,
            agenda: &mut self.agenda,
            failures: &mut self.failures,
        }
    }

    /// Only a state at a fixed point may be saved.
    #[inline(always)]
    pub fn save(&mut self) -> Marks {
        self.history.save();
        Marks { arena: self.arena.mark(), rules: self.rules.marks() }
    }

    /// Goes back to the state that was saved last.
    #[inline(always)]
    pub fn restore(&mut self, marks: Marks) {
        self.arena.release(marks.arena);
        self.rules.restore(marks.rules);
        self.history.restore();
        self.agenda = Agenda::EMPTY;
    }

    pub fn bytes(&self) -> usize {
        self.arena.bytes() + self.history.bytes() + self.rules.bytes()
    }
}
