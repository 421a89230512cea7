//! Reasoning about single users, for when there are too few to give every block its own.
//!
//! The search then colours blocks with users, as DSATUR colours a graph. It tries one user out of each class of
//! interchangeable ones, and only for blocks that have fewer than k users, so its size does not depend on n.

use super::problem::Bound;
use super::propagate::{Conflict, Consistent, SearchNode};
use crate::model::{Plan, User, UserSet};
use crate::solve::matching::Matching;
use crate::solve::native::path::Decision;
use crate::solve::native::random::Random;
use crate::solve::sets::Bits;

impl<const W: usize, const C: usize> SearchNode<'_, W, C> {
    /// Matches as many of the steps as possible to users of their blocks.
    fn matching(&self, steps: Bits<W>, room: &dyn Fn(usize) -> usize) -> Matching<W> {
        Matching::new(steps, |step| self.arena.members(self.state.users_of(step)), room, usize::MAX)
    }

    /// A plan that gives every block a different user, or else the blocks that have too few.
    pub fn match_blocks(&self) -> Result<Plan, Bits<W>> {
        let matching = self.matching(self.state.roots, &|_| 1);
        if matching.unmatched > 0 {
            return Err(matching.crowded);
        }
        let mut user_of_root = vec![0; self.problem.steps];
        for (root, user) in matching.pairs() {
            user_of_root[root] = user;
        }
        Ok((0..self.problem.steps).map(|step| User::new(user_of_root[self.state.root(step)])).collect())
    }

    #[inline(always)]
    fn sole_user(&self, root: usize) -> Option<usize> {
        self.arena.sole_member(self.state.blocks[root].users)
    }

    /// The *pinned* blocks: those with one user left.
    fn pinned_roots(&self) -> Bits<W> {
        let mut pinned = Bits::EMPTY;
        for root in self.state.roots {
            pinned.insert_if(root, self.sole_user(root).is_some());
        }
        pinned
    }

    /// Merges each pinned block with the others that are pinned to its user, and takes that user from the blocks that
    /// it cannot merge with. Returns whether anything changed.
    pub fn follow_pinned_blocks(&mut self) -> Result<bool, Conflict> {
        let mut progressed = false;
        let mut all_pinned = self.pinned_roots();
        for pinned in self.state.roots {
            if !(all_pinned.contains(pinned) && self.state.roots.contains(pinned)) {
                continue;
            }
            let block = self.state.blocks[pinned];
            let user = self.sole_user(pinned).expect("a pinned block keeps its user");
            let room = self.problem.capacities.of(user).map(|cap| cap.saturating_sub(block.steps.len()));
            let affected = if room.is_some() { self.state.roots } else { all_pinned | !block.mergeable };
            for other in affected & self.state.roots & !Bits::single(pinned) {
                let rival_users = self.state.blocks[other].users;
                if !self.arena.contains(rival_users, user) {
                    continue;
                }
                let rival_steps = self.state.blocks[other].steps;
                if !block.mergeable.contains(other) || room.is_some_and(|room| rival_steps.len() > room) {
                    progressed = true;
                    let users = self.arena.difference(rival_users, block.users);
                    self.set_users(other, users).inspect_err(|_| self.blame(block.steps | rival_steps))?;
                    all_pinned.insert_if(other, self.sole_user(other).is_some());
                } else if all_pinned.contains(other) {
                    progressed = true;
                    self.merge_rarely(pinned, other).inspect_err(|_| self.blame(block.steps | rival_steps))?;
                    break;
                }
            }
        }
        Ok(progressed)
    }

    /// Shares the blame for a conflict among some steps.
    pub fn blame(&mut self, steps: Bits<W>) {
        let share = 1.0 / steps.len() as f32;
        for step in steps {
            self.failures.of_step[step] += share;
        }
    }

    /// Pigeonhole arguments, which branching would take exponentially long to make. Returns whether it armed a
    /// disjunction.
    pub fn count_users(&mut self) -> Result<bool, Conflict> {
        let capacities = &self.problem.capacities;
        let room = |user| capacities.of(user).unwrap_or(usize::MAX);
        if !capacities.is_empty() && self.matching((0..self.problem.steps).collect(), &room).unmatched > 0 {
            return Err(Conflict);
        }
        let mut covered = Bits::EMPTY;
        for seed in self.state.roots {
            if !covered.contains(seed) {
                let clique = self.clique_around(seed);
                if clique.len() > 2 && self.matching(clique, &|_| 1).unmatched > 0 {
                    self.blame(clique);
                    return Err(Conflict);
                }
                covered |= clique;
            }
        }
        Ok(self.settle_bounds())
    }

    /// A scope gets no more users than a matching can give it, so its bound may hold whatever is merged.
    /// Returns whether that armed a disjunction.
    fn settle_bounds(&mut self) -> bool {
        let mut has_armed = false;
        for index in self.disjunctions.live.iter().collect::<Vec<_>>() {
            let must_hold = |bound: &Bound<W>| {
                let roots = self.state.roots_of(bound.scope);
                roots.len() - self.matching(roots, &|_| 1).unmatched <= bound.limit
            };
            let disjunction = &self.problem.disjunctions[index];
            if disjunction.escapes.iter().any(must_hold) {
                self.disjunctions.live.remove(index);
            } else if !disjunction.triggers.is_empty()
                && self.disjunctions.avoidable.contains(index)
                && disjunction.triggers.iter().all(must_hold)
            {
                self.disjunctions.avoidable.remove(index);
                self.agenda.narrowed |= disjunction.scope;
                has_armed = true;
            }
        }
        has_armed
    }

    /// Blocks of which no two can merge, grown greedily.
    fn clique_around(&self, seed: usize) -> Bits<W> {
        let apart_from = |root: usize| self.state.roots & !self.state.blocks[root].mergeable;
        let mut clique = Bits::single(seed);
        let mut candidates = apart_from(seed);
        while let Some(next) = candidates.into_iter().max_by_key(|&root| (apart_from(root) & candidates).len()) {
            clique.insert(next);
            candidates &= apart_from(next);
        }
        clique
    }

    /// A user to try for the most constrained of some blocks, unless each has only one.
    pub fn user_decision(&self, blocks: Bits<W>, random: &mut Random) -> Option<Decision> {
        let unpinned = self.state.roots & !self.pinned_roots();
        let cost = |root: usize| {
            let block = &self.state.blocks[root];
            let failures: f32 = block.steps.into_iter().map(|step| self.failures.of_step[step]).sum();
            let degree =
                (unpinned & !block.mergeable).len() + (block.footprint.constraints & self.state.views.open).len();
            self.arena.len(block.users) as f32 / (1.0 + degree as f32 + failures)
        };
        let (_, root) =
            (blocks & unpinned).into_iter().map(|root| (cost(root), root)).min_by(|a, b| a.0.total_cmp(&b.0))?;
        let harms = self.arena.members(self.state.blocks[root].users).take(self.problem.steps);
        let harms = harms.map(|user| (self.harm(root, user, unpinned) + random.factor(), user));
        harms.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, user)| Decision::Assign(root, user))
    }

    /// What giving a block this user would take from the others, less what it would do for at-most constraints.
    fn harm(&self, root: usize, user: usize, unpinned: Bits<W>) -> f32 {
        let state = &*self.state;
        let block = &state.blocks[root];
        let mut harm = 0.0;
        for other in state.roots & !Bits::single(root) {
            let rival = &state.blocks[other];
            if !self.arena.contains(rival.users, user) {
                continue;
            }
            if !block.mergeable.contains(other) {
                harm += 2.0 / self.arena.len(rival.users) as f32;
            } else if !unpinned.contains(other) {
                harm -=
                    2.0 * (block.footprint.constraints & rival.footprint.constraints & state.views.open).len() as f32;
                let holds_both =
                    |scope: Bits<W>| !(scope & block.steps).is_empty() && !(scope & rival.steps).is_empty();
                let live_disjunctions = self.disjunctions.live.iter().map(|index| &self.problem.disjunctions[index]);
                for disjunction in live_disjunctions.filter(|disjunction| holds_both(disjunction.scope)) {
                    let slack = |bound| self.surplus(bound).saturating_sub(1).max(1) as f32;
                    harm += disjunction.triggers.iter().map(|trigger| 3.0 / slack(trigger)).sum::<f32>()
                        - disjunction.escapes.len() as f32;
                }
            }
        }
        harm
    }

    pub fn assign(&mut self, step: usize, user: usize) -> Consistent {
        let only = self.arena.store(&[User::new(user)].into_iter().collect());
        self.restrict(step, only)
    }

    /// Denies a step the user, and every user that nothing in this state tells from it: swapping the two would
    /// turn a plan with one into a plan with the other.
    pub fn exclude(&mut self, step: usize, user: usize) -> Consistent {
        let root = self.state.root(step);
        let block = self.state.blocks[root];
        let live_options = self.disjunctions.live_options.iter().map(|option| &self.problem.options[option]);
        let in_disjunctions = live_options.filter(|option| self.disjunctions.live.contains(option.disjunction));
        let sets: Vec<_> = (self.state.roots.into_iter().map(|root| self.state.blocks[root].users))
            .chain(in_disjunctions.flat_map(|option| &option.restrictions).map(|restriction| restriction.users))
            .collect();
        let is_interchangeable = |&other: &usize| {
            self.problem.capacities.of(user) == self.problem.capacities.of(other)
                && sets.iter().all(|&set| self.arena.contains(set, user) == self.arena.contains(set, other))
        };
        let others: UserSet =
            self.arena.members(block.users).filter(|other| !is_interchangeable(other)).map(User::new).collect();
        let users = self.arena.store(&others);
        self.set_users(root, users)
    }
}
