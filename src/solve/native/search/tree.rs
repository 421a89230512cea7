//! Depth-first search over two-way decisions.
//!
//! The path holds every decision in force, with the side taken. Each open one has a frame and a saved state, to go
//! back to for its other side. So a path alone is enough to carry on a search, in another thread or on a larger
//! instance.

use super::branch::Next;
use super::history::{History, RuleMarks, RuleStatus};
use super::problem::Problem;
use super::propagate::{Agenda, Conflict, Consistent, Failures, Node};
use super::state::State;
use super::tactic::{Chooser, Tactic};
use super::users::{Arena, SetId};
use super::weights::Weights;
use crate::model::{Family, Instance};
use crate::solve::Verdict;
use crate::solve::native::engine::Supervisor;
use crate::solve::native::path::{Decision, Path, Side};

/// The work between looks at the clock and at idle threads.
const POLL_INTERVAL: u64 = 32;
/// A scout restarts after this many conflicts, times the next term of Luby's sequence.
const RESTART_UNIT: u64 = 40;

/// What is needed to take back an open decision, besides the saved state.
struct Frame {
    position_in_path: usize,
    arena_mark: SetId,
    rule_marks: RuleMarks,
}

/// Everything that decisions and propagation change.
struct Workspace<const W: usize, const C: usize> {
    history: History<W, C>,
    arena: Arena,
    rules: RuleStatus,
    agenda: Agenda<W>,
    failures: Failures,
}

impl<const W: usize, const C: usize> Workspace<W, C> {
    #[inline(always)]
    fn node<'a>(&'a mut self, problem: &'a Problem<W, C>) -> Node<'a, W, C> {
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
}

/// `W` words hold a set of steps, and `C` words a set of small at-most constraints.
pub(super) struct Search<const W: usize, const C: usize> {
    problem: Problem<W, C>,
    workspace: Workspace<W, C>,
    frames: Vec<Frame>,
    pub path: Path,
    chooser: Chooser,
    /// The branches of the starting path that are yet to be taken, the next one last.
    to_replay: Vec<(Decision, Side)>,
    /// Whether the last change ended in a conflict.
    has_failed: bool,
    /// The amount of work at which the present turn ends.
    turn_end: u64,
    conflicts_since_restart: u64,
    restarts: u64,
    pub nodes: u64,
}

/// 1, 1, 2, 1, 1, 2, 4, …, from term 1.
fn luby(mut term: u64) -> u64 {
    while !(term + 1).is_power_of_two() {
        term -= (1 << term.ilog2()) - 1;
    }
    term.div_ceil(2)
}

impl<const W: usize, const C: usize> Search<W, C> {
    #[inline(never)]
    pub fn new(instance: &Instance, family: &Family, tactic: Tactic, weights: &Weights, start: &Path) -> Box<Self> {
        let mut arena = Arena::new(instance.user_count());
        let problem = Problem::new(instance, family, &mut arena);
        let mut workspace = Workspace {
            history: History::new(State::new(&problem)),
            arena,
            rules: RuleStatus::new(problem.rules.len(), problem.options.len()),
            agenda: Agenda::EMPTY,
            failures: Failures { of_rule: vec![0.0; problem.rules.len()], of_step: vec![0.0; problem.steps] },
        };
        let has_failed = workspace.node(&problem).initialise().is_err();
        Box::new(Self {
            problem,
            workspace,
            frames: Vec::new(),
            path: Path::default(),
            chooser: Chooser::new(tactic, weights),
            to_replay: start.branches.iter().rev().copied().collect(),
            has_failed,
            turn_end: 0,
            conflicts_since_restart: 0,
            restarts: 0,
            nodes: 0,
        })
    }

    pub fn position(&self) -> Path {
        Path { branches: self.path.branches.iter().chain(self.to_replay.iter().rev()).copied().collect() }
    }

    pub fn bytes(&self) -> usize {
        let Workspace { arena, history, rules, .. } = &self.workspace;
        size_of::<Self>()
            + arena.bytes()
            + history.bytes()
            + rules.bytes()
            + self.frames.capacity() * size_of::<Frame>()
    }

    pub fn is_short_of_users(&self) -> bool {
        self.chooser.is_short_of_users(self.nodes)
    }

    /// Searches on for so much work, and gives the verdict if there is one by then.
    #[inline(always)]
    pub fn run(&mut self, work: u64, supervisor: &dyn Supervisor) -> Option<Verdict> {
        self.turn_end += work;
        let mut next_poll = self.chooser.work + POLL_INTERVAL;
        while self.chooser.work < self.turn_end {
            self.chooser.work += 1;
            if self.chooser.work >= next_poll {
                if supervisor.should_stop() {
                    return Some(Verdict::Unknown);
                }
                supervisor.share(&mut || self.path.split());
                next_poll = self.chooser.work + POLL_INTERVAL;
            }
            let (decision, side) = if self.propagate().is_err() {
                self.workspace.agenda = Agenda::EMPTY;
                self.has_failed = false;
                self.to_replay.clear();
                if self.chooser.tactic != Tactic::Prove && self.restart_if_due() {
                    continue;
                }
                let Some(decision) = self.backtrack() else { return Some(Verdict::Unsat) };
                (decision, Side::Denied)
            } else if let Some(replayed) = self.to_replay.pop() {
                replayed
            } else {
                match self.chooser.choose(&mut self.workspace.node(&self.problem), self.nodes) {
                    Ok(Next::Branch(decision)) => {
                        self.nodes += 1;
                        (decision, Side::Open)
                    }
                    Ok(Next::Deny(decision)) => (decision, Side::Denied),
                    Ok(Next::Found(plan)) => return Some(Verdict::Sat(plan)),
                    Ok(Next::Retry) => continue,
                    Err(Conflict) => {
                        self.has_failed = true;
                        continue;
                    }
                }
            };
            self.has_failed = self.descend(decision, side).is_err();
        }
        None
    }

    #[inline(always)]
    fn propagate(&mut self) -> Consistent {
        if self.has_failed {
            return Err(Conflict);
        }
        let mut node = self.workspace.node(&self.problem);
        node.propagate()?;
        // The check is quadratic in the number of steps, so long workflows get it at only some nodes.
        if cfg!(debug_assertions) && self.nodes.is_multiple_of(1 + (self.problem.steps as u64 / 24).pow(2)) {
            node.assert_fixed_point();
        }
        Ok(())
    }

    /// Notes a scout's conflict. If a restart is due, goes back to before the first open decision and says so.
    #[inline(never)]
    fn restart_if_due(&mut self) -> bool {
        if let Some(&(Decision::Assign(step, _), _)) = self.path.branches.last() {
            self.workspace.failures.of_step[step] += 1.0;
        }
        self.conflicts_since_restart += 1;
        if self.frames.len() < 2 || self.conflicts_since_restart < RESTART_UNIT * luby(self.restarts + 1) {
            return false;
        }
        self.conflicts_since_restart = 0;
        self.restarts += 1;
        while self.backtrack().is_some() {}
        true
    }

    #[inline(always)]
    fn descend(&mut self, decision: Decision, side: Side) -> Consistent {
        if side == Side::Open {
            self.frames.push(Frame {
                position_in_path: self.path.branches.len(),
                arena_mark: self.workspace.arena.mark(),
                rule_marks: self.workspace.rules.marks(),
            });
            self.workspace.history.save();
        }
        self.path.branches.push((decision, side));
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
        while let Some(frame) = self.frames.pop() {
            let (decision, side) = self.path.branches[frame.position_in_path];
            debug_assert_ne!(side, Side::Denied, "only asserted decisions have frames");
            self.path.branches.truncate(frame.position_in_path);
            self.workspace.arena.release(frame.arena_mark);
            self.workspace.rules.restore(frame.rule_marks);
            self.workspace.history.restore();
            if side == Side::Open {
                return Some(decision);
            }
        }
        None
    }
}
