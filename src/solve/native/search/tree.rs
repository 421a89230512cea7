//! Depth-first search over two-way decisions.
//!
//! The path holds every decision in force, with the side taken. Each open one has a saved state, to go back to for its
//! other side. A path alone is enough to carry on a search, in another thread or on a larger instance.

use super::branch::Next;
use super::choose::Chooser;
use super::problem::Problem;
use super::propagate::{Conflict, Consistent};
use super::weights::Weights;
use super::workspace::{Savepoint, Workspace};
use crate::model::{Family, Instance};
use crate::solve::Verdict;
use crate::solve::native::engine::Controller;
use crate::solve::native::path::{BranchSide, Decision, Path};
use crate::solve::sets::Arena;

/// The work between looks at the clock and at idle threads.
const POLL_INTERVAL: u64 = 32;

/// What is needed to take back an open decision, besides the saved state.
struct OpenDecision {
    /// In the problem's own numbers.
    decision: Decision,
    position_in_path: usize,
    nodes_before: u64,
    savepoint: Savepoint,
}

/// How far the search has got. None of it depends on the width of sets.
pub(super) struct SearchProgress {
    /// In the instance's numbers.
    pub path: Path,
    pub chooser: Chooser,
    pub nodes: u64,
    /// The amount of work at which the present turn ends.
    pub turn_end: u64,
    /// The amount of work that has gone into setting up one-word searches.
    pub spent_on_hand_overs: u64,
    next_poll: u64,
}

impl SearchProgress {
    pub fn new(weights: &Weights) -> Self {
        Self {
            path: Path::default(),
            chooser: Chooser::new(weights),
            nodes: 0,
            turn_end: 0,
            spent_on_hand_overs: 0,
            next_poll: POLL_INTERVAL,
        }
    }
}

/// Why [`TreeSearch::run`] has returned.
pub(super) enum Pause {
    /// About the tree below the state that this search began with.
    Verdict(Verdict),
    TurnIsOver,
    /// What is left at this node fits into one word, and is for a one-word search to decide.
    FitsOneWord,
}

/// `W` words hold a set of steps, and `C` words a set of small at-most constraints.
pub(super) struct TreeSearch<const W: usize, const C: usize> {
    pub problem: Problem<W, C>,
    pub workspace: Workspace<W, C>,
    pub progress: SearchProgress,
    /// Whether the last change ended in a conflict.
    pub has_failed: bool,
    open_decisions: Vec<OpenDecision>,
    /// The branches of the starting path that are yet to be taken, the next one last.
    to_replay: Vec<(Decision, BranchSide)>,
}

impl<const W: usize, const C: usize> TreeSearch<W, C> {
    #[inline(never)]
    pub fn new(instance: &Instance, constraints: &Family, weights: &Weights, start: &Path) -> Box<Self> {
        let mut arena = Arena::new(instance.user_count());
        let mut search = Self::of(Problem::new(instance, constraints, &mut arena), arena, weights);
        search.progress.chooser.expected_nodes = super::typical_nodes(instance.step_count());
        search.to_replay.extend(start.branches.iter().rev());
        search.has_failed = search.workspace.node(&search.problem).initialise().is_err();
        search
    }

    /// A search whose state knows nothing of the problem's constraints yet.
    pub fn of(problem: Problem<W, C>, arena: Arena, weights: &Weights) -> Box<Self> {
        Box::new(Self {
            workspace: Workspace::new(&problem, arena),
            problem,
            progress: SearchProgress::new(weights),
            has_failed: false,
            open_decisions: Vec::new(),
            to_replay: Vec::new(),
        })
    }

    pub fn position(&self) -> Path {
        Path { branches: self.progress.path.branches.iter().chain(self.to_replay.iter().rev()).copied().collect() }
    }

    /// Takes back the open decisions, so that a search can begin at another state.
    pub fn abandon(&mut self) {
        while let Some(open) = self.open_decisions.pop() {
            self.workspace.restore(open.savepoint);
            self.has_failed = false;
        }
        self.progress.path.branches.clear();
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.workspace.bytes() + self.open_decisions.capacity() * size_of::<OpenDecision>()
    }

    /// Searches on until the turn ends. Each unit of work adds at most one decision to the path.
    #[inline(always)]
    pub fn run(&mut self, controller: &dyn Controller) -> Pause {
        while self.progress.chooser.work < self.progress.turn_end {
            self.progress.chooser.work += 1;
            if self.progress.chooser.work >= self.progress.next_poll {
                if controller.should_stop() {
                    return Pause::Verdict(Verdict::Unknown);
                }
                controller.share(&mut || self.progress.path.split());
                self.progress.next_poll = self.progress.chooser.work + POLL_INTERVAL;
            }
            let (decision, side) = if self.propagate().is_err() {
                self.has_failed = false;
                self.to_replay.clear();
                let Some(decision) = self.backtrack() else { return Pause::Verdict(Verdict::Unsat) };
                (decision, BranchSide::Denied)
            } else if let Some(replayed) = self.to_replay.pop() {
                replayed
            } else if self.is_worth_handing_over() && self.progress.chooser.headcount.is_none() {
                return Pause::FitsOneWord;
            } else {
                match self.progress.chooser.choose(&mut self.workspace, &self.problem, self.progress.nodes) {
                    Ok(Next::Branch(decision)) => {
                        self.progress.nodes += 1;
                        (decision, BranchSide::Open)
                    }
                    Ok(Next::Deny(decision)) => (decision, BranchSide::Denied),
                    Ok(Next::Found(plan)) => return Pause::Verdict(Verdict::Sat(plan)),
                    Ok(Next::Retry) => continue,
                    Err(Conflict) => {
                        self.has_failed = true;
                        continue;
                    }
                }
            };
            self.has_failed = self.descend(decision, side).is_err();
        }
        Pause::TurnIsOver
    }

    #[inline(always)]
    fn propagate(&mut self) -> Consistent {
        if self.has_failed {
            return Err(Conflict);
        }
        let mut node = self.workspace.node(&self.problem);
        node.propagate()?;
        // The check is quadratic in the number of steps, so long workflows get it at only some nodes.
        if cfg!(debug_assertions) && self.progress.nodes.is_multiple_of(1 + (self.problem.steps as u64 / 24).pow(2)) {
            node.assert_fixed_point();
        }
        Ok(())
    }

    #[inline(always)]
    fn descend(&mut self, decision: Decision, side: BranchSide) -> Consistent {
        let branches = &mut self.progress.path.branches;
        if side == BranchSide::Open {
            let savepoint = self.workspace.save();
            self.open_decisions.push(OpenDecision {
                decision,
                position_in_path: branches.len(),
                nodes_before: self.progress.nodes,
                savepoint,
            });
            self.progress.chooser.expected_nodes /= 2;
        }
        branches.push((decision.with_steps(|step| self.problem.original_steps[step].into()), side));
        let mut node = self.workspace.node(&self.problem);
        match (decision, side == BranchSide::Denied) {
            (Decision::Merge(first, second), false) => node.merge(first, second),
            (Decision::Merge(first, second), true) => node.separate(first, second),
            (Decision::Take(option), false) => node.take(option),
            (Decision::Take(option), true) => {
                node.drop_option(option);
                Ok(())
            }
            (Decision::Assign(step, user), false) => node.assign(step, user),
            (Decision::Assign(step, user), true) => node.exclude(step, user),
        }
    }

    /// Returns to the state before the last open decision, and returns that decision.
    #[inline(always)]
    fn backtrack(&mut self) -> Option<Decision> {
        let branches = &mut self.progress.path.branches;
        while let Some(open) = self.open_decisions.pop() {
            let (_, side) = branches[open.position_in_path];
            debug_assert_ne!(side, BranchSide::Denied, "only asserted decisions can be taken back");
            branches.truncate(open.position_in_path);
            self.workspace.restore(open.savepoint);
            if side == BranchSide::Open {
                // The two sides of a decision tend to have subtrees of similar size.
                self.progress.chooser.expected_nodes = self.progress.nodes - open.nodes_before;
                return Some(open.decision);
            }
        }
        None
    }
}
