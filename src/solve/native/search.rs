//! Depth-first search over two-way decisions.
//!
//! The path holds every decision in force, with the side taken. Each open one has a frame: the state to go back to
//! for its other side. So a path alone is enough to carry on a search, in another thread or on a larger instance.

use super::engine::Supervisor;
use super::problem::Problem;
use super::propagate::{Agenda, Consistent, Failures, Node};
use super::state::State;
use super::tactic::{Chooser, Tactic};
use super::users::{Arena, SetId};
use crate::model::{Family, Instance, Plan};
use crate::solve::{Outcome, Verdict};

/// Steps between looks at the clock and at idle threads.
const POLL_INTERVAL: u64 = 32;
/// A scout restarts after this many conflicts, times the next term of Luby's sequence.
const RESTART_UNIT: u64 = 40;

/// A statement about the plan, to be tried and then denied.
#[derive(Clone, Copy, Debug)]
pub(super) enum Decision {
    /// Two steps share a user.
    Merge(usize, usize),
    /// A rule is satisfied by this option.
    Take(usize),
    /// A step goes to a user.
    Assign(usize, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Side {
    /// Asserted, and to be denied later.
    Open,
    /// Asserted, while another thread denies it.
    Shared,
    Denied,
}

/// A position in the search tree.
#[derive(Clone, Debug, Default)]
pub(crate) struct Path(Vec<(Decision, Side)>);

/// How a search ended.
#[cfg_attr(not(feature = "harness"), expect(dead_code, reason = "only the harness resumes and measures"))]
pub(crate) struct Report {
    pub outcome: Outcome,
    /// Whether the verdict is about the whole instance, and not only about the part that the search was given.
    pub is_final: bool,
    /// Where it stopped.
    pub path: Path,
    /// The memory that its states and user sets took.
    pub bytes: usize,
}

struct Frame {
    position_in_path: usize,
    arena_mark: SetId,
}

/// What the search does next at a consistent node.
pub(super) enum Next {
    Branch(Decision),
    /// The decision is known to fail, so it needs no branch.
    Deny(Decision),
    /// The state has changed, so look again.
    Retry,
    Found(Plan),
}

pub(super) struct Search<const W: usize, const C: usize> {
    problem: Problem<W, C>,
    agenda: Agenda<W>,
    arena: Arena,
    /// The state of each frame, then the current one, then spares.
    states: Vec<Box<State<W, C>>>,
    frames: Vec<Frame>,
    path: Path,
    failures: Failures,
    chooser: Chooser,
    /// The turns of the starting path that are yet to be taken, the next one last.
    to_replay: Vec<(Decision, Side)>,
    has_failed: bool,
    /// The amount of work at which the present turn ends.
    turn_end: u64,
    conflicts_since_restart: u64,
    restarts: u64,
    pub nodes: u64,
}

/// The current node. A macro, so that the other fields stay free to borrow.
macro_rules! node {
    ($search:ident) => {
        Node {
            problem: &$search.problem,
            agenda: &mut $search.agenda,
            arena: &mut $search.arena,
            state: &mut $search.states[$search.frames.len()],
            failures: &mut $search.failures,
        }
    };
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
    pub fn new(instance: &Instance, family: &Family, tactic: Tactic, start: &Path) -> Box<Self> {
        let mut arena = Arena::new(instance.user_count());
        let problem = Problem::new(instance, family, &mut arena);
        let mut search = Box::new(Self {
            failures: Failures { of_rule: vec![0.0; problem.rules.len()], of_step: vec![0.0; problem.steps] },
            states: vec![State::new(&problem)],
            problem,
            agenda: Agenda::EMPTY,
            arena,
            frames: Vec::new(),
            path: Path::default(),
            chooser: Chooser::new(tactic),
            to_replay: start.0.iter().rev().copied().collect(),
            has_failed: false,
            turn_end: 0,
            conflicts_since_restart: 0,
            restarts: 0,
            nodes: 0,
        });
        search.has_failed = node!(search).initialise().is_err();
        search
    }

    pub fn position(&self) -> Path {
        Path(self.path.0.iter().chain(self.to_replay.iter().rev()).copied().collect())
    }

    pub fn bytes(&self) -> usize {
        self.arena.bytes() + self.states.len() * size_of::<State<W, C>>() + size_of::<Self>()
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
                supervisor.share(&mut || self.split());
                next_poll = self.chooser.work + POLL_INTERVAL;
            }
            let (decision, side) = if self.has_failed || node!(self).propagate().is_err() {
                (self.agenda, self.has_failed) = (Agenda::EMPTY, false);
                self.to_replay.clear();
                if self.chooser.tactic != Tactic::Prove && self.learn_and_restart() {
                    continue;
                }
                let Some(decision) = self.backtrack() else { return Some(Verdict::Unsat) };
                (decision, Side::Denied)
            } else if let Some(replayed) = self.to_replay.pop() {
                replayed
            } else {
                match self.chooser.choose(&mut node!(self), self.nodes) {
                    Ok(Next::Branch(decision)) => {
                        self.nodes += 1;
                        (decision, Side::Open)
                    }
                    Ok(Next::Deny(decision)) => (decision, Side::Denied),
                    Ok(Next::Found(plan)) => return Some(Verdict::Sat(plan)),
                    retry_or_conflict => {
                        self.has_failed = retry_or_conflict.is_err();
                        continue;
                    }
                }
            };
            self.has_failed = self.descend(decision, side).is_err();
        }
        None
    }

    /// Notes a scout's conflict. If a restart is due, goes back to before the first open decision and says so.
    #[inline(never)]
    fn learn_and_restart(&mut self) -> bool {
        if let Some(&(Decision::Assign(step, _), _)) = self.path.0.last() {
            self.failures.of_step[step] += 1.0;
        }
        self.conflicts_since_restart += 1;
        if self.frames.len() < 2 || self.conflicts_since_restart < RESTART_UNIT * luby(self.restarts + 1) {
            return false;
        }
        (self.conflicts_since_restart, self.restarts) = (0, self.restarts + 1);
        self.frames.truncate(1);
        self.backtrack().is_some()
    }

    #[inline(always)]
    fn descend(&mut self, decision: Decision, side: Side) -> Consistent {
        if side == Side::Open {
            self.frames.push(Frame { position_in_path: self.path.0.len(), arena_mark: self.arena.mark() });
            let depth = self.frames.len();
            match self.states.split_at_mut(depth) {
                ([.., parent], [child, ..]) => child.copy_from(parent),
                _ => self.states.push(self.states[depth - 1].clone()),
            }
        }
        self.path.0.push((decision, side));
        let mut node = node!(self);
        match (decision, side == Side::Denied) {
            (Decision::Merge(first, second), false) => node.merge(first, second),
            (Decision::Merge(first, second), true) => node.separate(first, second),
            (Decision::Take(option), false) => node.take(option),
            (Decision::Take(option), true) => {
                node.state.live_options.remove(option);
                node.agenda.narrowed = node.problem.rules[node.problem.options[option].rule].scope;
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
            let (decision, side) = self.path.0[frame.position_in_path];
            self.path.0.truncate(frame.position_in_path);
            self.arena.release(frame.arena_mark);
            if side == Side::Open {
                return Some(decision);
            }
        }
        None
    }

    /// Gives away the other side of the first open decision, which is likely to be the largest.
    fn split(&mut self) -> Option<Path> {
        let first_open = self.path.0.iter().position(|&(_, side)| side == Side::Open)?;
        let mut given = self.path.0[..=first_open].to_vec();
        (given[first_open].1, self.path.0[first_open].1) = (Side::Denied, Side::Shared);
        Some(Path(given))
    }
}
