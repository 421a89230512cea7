//! Depth-first search over two-way decisions.
//!
//! The path holds every decision in force, with the side taken. Each open one has a frame and a saved state, to go
//! back to for its other side. So a path alone is enough to carry on a search, in another thread or on a larger
//! instance.

use super::branch::Next;
use super::choose::Chooser;
use super::problem::Problem;
use super::propagate::{Conflict, Consistent};
use super::users::Arena;
use super::weights::Weights;
use super::workspace::{Marks, Workspace};
use crate::model::{Family, Instance};
use crate::solve::Verdict;
use crate::solve::native::engine::Supervisor;
use crate::solve::native::path::{Decision, Path, Side};

/// The work between looks at the clock and at idle threads.
const POLL_INTERVAL: u64 = 32;

/// What is needed to take back an open decision, besides the saved state.
struct Frame {
    /// In the problem's own numbers.
    decision: Decision,
    position_in_path: usize,
    nodes_before: u64,
    marks: Marks,
}

/// How far the search has got. None of it depends on the width of sets.
pub(super) struct Progress {
    /// In the instance's numbers.
    pub path: Path,
    pub chooser: Chooser,
    pub nodes: u64,
    /// The amount of work at which the present turn ends.
    pub turn_end: u64,
    /// The amount of work that has gone into narrowing.
    pub spent_on_narrowing: u64,
    next_poll: u64,
}

impl Progress {
    pub fn new(weights: &Weights) -> Self {
        Self {
            path: Path::default(),
            chooser: Chooser::new(weights),
            nodes: 0,
            turn_end: 0,
            spent_on_narrowing: 0,
            next_poll: POLL_INTERVAL,
        }
    }
}

/// Why [`Search::run`] has returned.
pub(super) enum Pause {
    /// About the tree below the state that this search began with.
    Verdict(Verdict),
    TurnIsOver,
    /// What is left at this node fits into one word, and is for a narrow search to decide.
    Fits,
}

/// `W` words hold a set of steps, and `C` words a set of small at-most constraints.
pub(super) struct Search<const W: usize, const C: usize> {
    pub problem: Problem<W, C>,
    pub workspace: Workspace<W, C>,
    pub progress: Progress,
    /// Whether the last change ended in a conflict.
    pub has_failed: bool,
    frames: Vec<Frame>,
    /// The branches of the starting path that are yet to be taken, the next one last.
    to_replay: Vec<(Decision, Side)>,
}

impl<const W: usize, const C: usize> Search<W, C> {
    #[inline(never)]
    pub fn new(instance: &Instance, family: &Family, weights: &Weights, start: &Path) -> Box<Self> {
        let mut arena = Arena::new(instance.user_count());
        let mut search = Self::of(Problem::new(instance, family, &mut arena), arena, weights);
        // Trees at the phase transition double with about every two steps.
        search.progress.chooser.expected_nodes = (1 << (instance.step_count() / 2).min(40)) / 256;
        search.to_replay.extend(start.branches.iter().rev());
        search.has_failed = search.workspace.node(&search.problem).initialise().is_err();
        search
    }

    /// A search whose state knows nothing of the problem's constraints yet.
    pub fn of(problem: Problem<W, C>, arena: Arena, weights: &Weights) -> Box<Self> {
        Box::new(Self {
            workspace: Workspace::new(&problem, arena),
            problem,
            progress: Progress::new(weights),
            has_failed: false,
            frames: Vec::new(),
            to_replay: Vec::new(),
        })
    }

    pub fn position(&self) -> Path {
        Path { branches: self.progress.path.branches.iter().chain(self.to_replay.iter().rev()).copied().collect() }
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.workspace.bytes() + self.frames.capacity() * size_of::<Frame>()
    }

    /// Searches on until the turn ends. Each unit of work adds at most one decision to the path.
    #[inline(always)]
    pub fn run(&mut self, supervisor: &dyn Supervisor) -> Pause {
        while self.progress.chooser.work < self.progress.turn_end {
            self.progress.chooser.work += 1;
            if self.progress.chooser.work >= self.progress.next_poll {
                if supervisor.should_stop() {
                    return Pause::Verdict(Verdict::Unknown);
                }
                supervisor.share(&mut || self.progress.path.split());
                self.progress.next_poll = self.progress.chooser.work + POLL_INTERVAL;
            }
            let (decision, side) = if self.propagate().is_err() {
                self.has_failed = false;
                self.to_replay.clear();
                let Some(decision) = self.backtrack() else { return Pause::Verdict(Verdict::Unsat) };
                (decision, Side::Denied)
            } else if let Some(replayed) = self.to_replay.pop() {
                replayed
            } else if self.is_worth_narrowing() {
                return Pause::Fits;
            } else {
                match self.progress.chooser.choose(&mut self.workspace, &self.problem, self.progress.nodes) {
                    Ok(Next::Branch(decision)) => {
                        self.progress.nodes += 1;
                        (decision, Side::Open)
                    }
                    Ok(Next::Deny(decision)) => (decision, Side::Denied),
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
    fn descend(&mut self, decision: Decision, side: Side) -> Consistent {
        let branches = &mut self.progress.path.branches;
        if side == Side::Open {
            let marks = self.workspace.save();
            self.frames.push(Frame {
                decision,
                position_in_path: branches.len(),
                nodes_before: self.progress.nodes,
                marks,
            });
            self.progress.chooser.expected_nodes /= 2;
        }
        branches.push((decision.with_steps(|step| self.problem.original_steps[step].into()), side));
        let mut node = self.workspace.node(&self.problem);
        match (decision, side == Side::Denied) {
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

    /// Returns to the state before the last open decision, and gives that decision.
    #[inline(always)]
    fn backtrack(&mut self) -> Option<Decision> {
        let branches = &mut self.progress.path.branches;
        while let Some(frame) = self.frames.pop() {
            let (_, side) = branches[frame.position_in_path];
            debug_assert_ne!(side, Side::Denied, "only asserted decisions have frames");
            branches.truncate(frame.position_in_path);
            self.workspace.restore(frame.marks);
            if side == Side::Open {
                // The two sides of a decision tend to be of a size.
                self.progress.chooser.expected_nodes = self.progress.nodes - frame.nodes_before;
                return Some(frame.decision);
            }
        }
        None
    }
}
