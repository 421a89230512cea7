//! The changes that a state can undergo, and the loop that follows them to a fixed point.
//!
//! Every change keeps `mergeable` symmetric, with footprints and views in line with it. At a fixed point, mergeable
//! blocks also have a user in common. Nothing here removes a valid plan that the change itself allows.

use super::at_most::{Footprint, Implied, PAIRS};
use super::disjunction_status::DisjunctionStatus;
use super::history::BlockTrail;
use super::load::scarcity;
use super::problem::Problem;
use super::state::{Block, SearchState};
use crate::solve::sets::{Arena, Bits, SetId};

/// The state has no valid plan, and may have been left half changed.
pub(super) struct Conflict;

pub(super) type Consistent = Result<(), Conflict>;

/// The changes whose consequences are yet to be drawn.
pub(super) struct Agenda<const W: usize> {
    /// Roots of blocks whose users have not been compared with the other blocks' since they shrank.
    pub uncompared: Bits<W>,
    /// Steps whose block has grown or lost users.
    pub narrowed: Bits<W>,
    /// Steps whose block has been set apart from another.
    pub separated: Bits<W>,
}

impl<const W: usize> Agenda<W> {
    pub const EMPTY: Self = Self { uncompared: Bits::EMPTY, narrowed: Bits::EMPTY, separated: Bits::EMPTY };
}

/// How often each disjunction and each step's block has been in a conflict. The branching heuristic prefers those.
pub(super) struct Failures {
    pub of_disjunction: Vec<f32>,
    pub of_step: Vec<f32>,
}

/// The current state, with all that is needed to change it.
pub(super) struct SearchNode<'a, const W: usize, const C: usize> {
    pub problem: &'a Problem<W, C>,
    pub arena: &'a mut Arena,
    pub state: &'a mut SearchState<W, C>,
    pub trail: &'a mut BlockTrail<W, C>,
    pub disjunctions: &'a mut DisjunctionStatus,
    pub agenda: &'a mut Agenda<W>,
    pub failures: &'a mut Failures,
}

impl<const W: usize, const C: usize> SearchNode<'_, W, C> {
    /// Brings a new state in line with the problem.
    #[inline(never)]
    pub fn initialise(&mut self) -> Consistent {
        for step in 0..self.problem.steps {
            self.set_apart(step, self.problem.apart[step]);
            let users = self.within_caps(self.state.blocks[step].users, 1);
            self.set_users(step, users)?;
        }
        for &(first, second) in &self.problem.bound_together {
            self.merge_rarely(first, second)?;
        }
        self.restrict_to_unions()
    }

    /// Cheapest first: about half of all calls end in a conflict before any users are compared.
    #[inline(always)]
    pub fn propagate(&mut self) -> Consistent {
        loop {
            match self.state.views.implied() {
                Implied::Conflict => return Err(Conflict),
                Implied::Merge(constraint, pair) => {
                    let scope = &self.problem.small[constraint];
                    let (first, second) = PAIRS[pair];
                    self.merge(scope.step(first), scope.step(second))?;
                }
                Implied::Nothing => {
                    let mut changed = false;
                    while !changed && let Some(root) = (self.agenda.uncompared & self.state.roots).first() {
                        changed = self.compare_users(root);
                    }
                    if changed {
                        continue;
                    }
                    if self.problem.disjunctions.is_empty() || (self.agenda.narrowed | self.agenda.separated).is_empty()
                    {
                        return Ok(());
                    }
                    self.revise_disjunctions()?;
                }
            }
        }
    }

    /// Gives two steps the same user.
    #[inline(always)]
    pub fn merge(&mut self, first: usize, second: usize) -> Consistent {
        let state = &mut *self.state;
        let first = state.root(first);
        let second = state.root(second);
        if first == second {
            return Ok(());
        }
        let first_is_larger = state.blocks[first].steps.len() >= state.blocks[second].steps.len();
        let (root, absorbed) = std::hint::select_unpredictable(first_is_larger, (first, second), (second, first));
        let gone = state.blocks[absorbed];
        if !gone.mergeable.contains(root) {
            return Err(Conflict);
        }
        for step in gone.steps {
            state.set_root(step, root);
        }
        state.roots.remove(absorbed);
        // A block that either side cannot merge with is barred from the whole. One that both bar needs no update.
        let barred_by_one = (state.blocks[root].mergeable ^ gone.mergeable) & state.roots;
        self.trail.record(state, barred_by_one | Bits::single(root));
        let kept = &mut state.blocks[root];
        state.views.join(&kept.footprint, &gone.footprint);
        kept.footprint.add(&gone.footprint);
        kept.steps |= gone.steps;
        kept.mergeable &= gone.mergeable;
        let Block { steps, users, footprint: Footprint { places, .. }, .. } = *kept;
        for other in barred_by_one {
            state.blocks[other].mergeable &= !steps;
            state.blocks[other].footprint.barred.add(&places);
        }
        let users = self.arena.intersection(users, gone.users);
        let users = self.within_caps(users, steps.len());
        self.set_users(root, users)
    }

    /// [`Self::merge`] as a call, for rare callers: inlining it for each of them would bloat the hot loop.
    #[inline(never)]
    pub fn merge_rarely(&mut self, first: usize, second: usize) -> Consistent {
        self.merge(first, second)
    }

    #[inline(always)]
    fn within_caps(&mut self, users: SetId, block_size: usize) -> SetId {
        match self.problem.capacities.users_for_size(block_size) {
            Some(with_room) => self.arena.intersection(users, with_room),
            None => users,
        }
    }

    /// Gives two steps different users.
    #[inline(always)]
    pub fn separate(&mut self, first: usize, second: usize) -> Consistent {
        let first = self.state.root(first);
        let second = self.state.root(second);
        if first == second {
            return Err(Conflict);
        }
        self.set_apart(first, Bits::single(second));
        Ok(())
    }

    /// Records that a block cannot merge with some others, all given by their roots.
    #[inline(always)]
    pub fn set_apart(&mut self, root: usize, others: Bits<W>) {
        let state = &mut *self.state;
        debug_assert!(!others.contains(root) && (others & !state.roots).is_empty());
        self.trail.record(state, others | Bits::single(root));
        let mut block = state.blocks[root];
        for other in others {
            let other = &mut state.blocks[other];
            other.mergeable &= !block.steps;
            other.footprint.barred.add(&block.footprint.places);
            block.mergeable &= !other.steps;
            block.footprint.barred.add(&other.footprint.places);
        }
        state.views.keep_apart(&block.footprint.places, &block.footprint.barred);
        state.blocks[root] = block;
        self.agenda.separated |= block.steps;
    }

    /// Keeps a step, and so its block, to some users.
    #[inline(always)]
    pub fn restrict(&mut self, step: usize, allowed: SetId) -> Consistent {
        let root = self.state.root(step);
        let users = self.state.users_of(step);
        if self.arena.is_subset(users, allowed) {
            return Ok(());
        }
        let users = self.arena.intersection(users, allowed);
        self.set_users(root, users)
    }

    /// Gives a block fewer users.
    #[inline(always)]
    pub fn set_users(&mut self, root: usize, users: SetId) -> Consistent {
        debug_assert!(self.arena.is_subset(users, self.state.blocks[root].users));
        #[cfg(test)]
        if crate::solve::native::fault::strikes(self.problem.users, || self.arena.len(users)) {
            return Err(Conflict);
        }
        self.trail.record(self.state, Bits::single(root));
        self.state.blocks[root].users = users;
        self.agenda.uncompared.insert(root);
        self.agenda.narrowed |= self.state.blocks[root].steps;
        if self.arena.is_empty(users) { Err(Conflict) } else { Ok(()) }
    }

    /// Leaves no two blocks mergeable that have no user in common.
    #[inline(always)]
    pub fn compare_all_users(&mut self) {
        for root in self.agenda.uncompared & self.state.roots {
            self.compare_users(root);
        }
    }

    /// Sets a block apart from those with which it has no user in common, and returns whether there were any.
    #[inline(always)]
    fn compare_users(&mut self, root: usize) -> bool {
        self.agenda.uncompared.remove(root);
        let block = &mut self.state.blocks[root];
        block.scarcity = scarcity(self.arena.estimate_common(block.users, block.users));
        let state = &*self.state;
        let block = &state.blocks[root];
        let disjoint =
            self.arena.disjoint_from(block.users, block.mergeable & state.roots, |other| state.blocks[other].users);
        if !disjoint.is_empty() {
            self.set_apart(root, disjoint);
        }
        !disjoint.is_empty()
    }
}
