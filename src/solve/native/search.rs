//! Depth-first search over two-way decisions.
//!
//! The path holds every decision in force, with the side taken. Each open one has a frame: the state to go back to
//! for its other side. So a path alone is enough to carry on a search, in another thread or on a larger instance.

use super::problem::Problem;
use super::propagate::{Agenda, Conflict, Consistent, Failures, Node};
use super::state::State;
use super::users::{Arena, SetId};
use crate::model::{Family, Instance, Plan};
use crate::solve::limits::Clock;
use crate::solve::{Outcome, Verdict};

/// Nodes between looks at the clock and at idle threads.
const POLL_INTERVAL: u64 = 32;
/// Users count as scarce while matchings fail at more than one node in this many.
const SCARCITY_RATIO: u64 = 32;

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
pub(crate) struct Report {
    pub outcome: Outcome,
    /// Where it stopped.
    pub path: Path,
    /// The memory that its states and user sets took.
    pub bytes: usize,
}

/// What a search answers to.
pub(super) trait Supervisor {
    fn should_stop(&self) -> bool;

    /// Offers part of the search to another thread. `split` gives it away, if there is anything to give.
    fn share(&self, _split: &mut dyn FnMut() -> Option<Path>) {}
}

impl Supervisor for Clock<'_> {
    fn should_stop(&self) -> bool {
        self.expired()
    }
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
    nodes: u64,
    failed_matchings: u64,
}

impl<const W: usize, const C: usize> Search<W, C> {
    pub fn new(instance: &Instance, family: Family) -> Box<Self> {
        let mut arena = Arena::new(instance.user_count());
        let problem = Problem::new(instance, family, &mut arena);
        let failures = Failures { of_rule: vec![0.0; problem.rules.len()], of_step: vec![0.0; problem.steps] };
        let (states, frames, path) = (vec![State::new(&problem)], Vec::new(), Path::default());
        Box::new(Self {
            problem,
            agenda: Agenda::EMPTY,
            arena,
            states,
            frames,
            path,
            failures,
            nodes: 0,
            failed_matchings: 0,
        })
    }

    #[inline(always)]
    fn node(&mut self) -> Node<'_, W, C> {
        Node {
            problem: &self.problem,
            agenda: &mut self.agenda,
            arena: &mut self.arena,
            state: &mut self.states[self.frames.len()],
            failures: &mut self.failures,
        }
    }

    #[inline(always)]
    pub fn run(&mut self, start: &Path, supervisor: &dyn Supervisor) -> Report {
        let verdict = self.explore(start, supervisor);
        let bytes = self.arena.bytes() + self.states.len() * size_of::<State<W, C>>() + size_of::<Self>();
        Report { outcome: Outcome { verdict, nodes: self.nodes }, path: std::mem::take(&mut self.path), bytes }
    }

    #[inline(always)]
    fn explore(&mut self, start: &Path, supervisor: &dyn Supervisor) -> Verdict {
        let mut replay = start.0.iter();
        let mut status = self.node().initialise();
        for turn in 0_u64.. {
            if turn % POLL_INTERVAL == POLL_INTERVAL - 1 {
                if supervisor.should_stop() {
                    break;
                }
                supervisor.share(&mut || self.split());
            }
            let (decision, side) = if status.is_err() || self.node().propagate().is_err() {
                self.agenda = Agenda::EMPTY;
                replay = [].iter();
                let Some(decision) = self.backtrack() else { return Verdict::Unsat };
                (decision, Side::Denied)
            } else if let Some(&replayed) = replay.next() {
                replayed
            } else {
                match self.choose() {
                    Ok(Next::Branch(decision)) => {
                        self.nodes += 1;
                        (decision, Side::Open)
                    }
                    Ok(Next::Deny(decision)) => (decision, Side::Denied),
                    Ok(Next::Found(plan)) => return Verdict::Sat(plan),
                    Ok(Next::Retry) => continue,
                    Err(conflict) => {
                        status = Err(conflict);
                        continue;
                    }
                }
            };
            status = self.descend(decision, side);
        }
        Verdict::Unknown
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
        let mut node = self.node();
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

    #[inline(always)]
    fn choose(&mut self) -> Result<Next, Conflict> {
        let scarce = self.failed_matchings * SCARCITY_RATIO > self.nodes;
        if scarce && self.node().reason_about_users()? {
            return Ok(Next::Retry);
        }
        match self.node().pair_decision() {
            Some(next) => Ok(next),
            None => self.choose_slowly(scarce),
        }
    }

    #[inline(never)]
    fn choose_slowly(&mut self, scarce: bool) -> Result<Next, Conflict> {
        let mut node = self.node();
        if let Some(decision) = node.rule_decision() {
            return Ok(Next::Branch(decision));
        }
        let crowded = match node.match_blocks() {
            Ok(plan) => return Ok(Next::Found(plan)),
            Err(crowded) => crowded,
        };
        let next = if !scarce && node.reason_about_users()? {
            Ok(Next::Retry)
        } else {
            // Blocks that have one user each, and too few between them, have been merged by now.
            Ok(Next::Branch(node.user_decision(crowded).expect("some crowded block has two users")))
        };
        self.failed_matchings += 1;
        next
    }
}
