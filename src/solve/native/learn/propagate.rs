//! Draws the consequences of the trail: by clauses, then by blocks, then by bounds, the cheapest first.
//!
//! Invariant: when propagation ends without a conflict, the blocks are exactly what the true literals make them, every
//! block has a user, and no false pair lies within a block. Transitivity and user sets are never written as clauses.

use super::Learner;
use super::reason::{LitConflict, LitReason, Propagation};
use super::vocabulary::{Effect, GuardedRestriction};
use crate::solve::cdcl::{Lit, compact};
use crate::solve::sets::{self, UniqueQueue};

/// What propagation has yet to look at.
#[derive(Default)]
pub(super) struct Worklist {
    /// The literals before this position on the trail have been through the clauses.
    pub next_for_clauses: usize,
    /// The literals before this position have had their effects.
    pub next_for_blocks: usize,
    /// A step of each block that has grown or lost users.
    pub changed_blocks: UniqueQueue,
    pub at_most: UniqueQueue,
    pub at_least: UniqueQueue,
}

impl Worklist {
    /// Forgets all that is waiting, after the trail has been cut to this length.
    pub fn rewind(&mut self, position: usize) {
        self.next_for_clauses = position;
        self.next_for_blocks = position;
        self.changed_blocks.clear();
        self.at_most.clear();
        self.at_least.clear();
    }
}

/// An open pair variable between a step of the block that is being revised and a step of another block.
#[derive(Clone, Copy)]
pub(super) struct OpenPair {
    inside: usize,
    outside: usize,
    same: Lit,
}

/// The reason why a pair is false when its steps are joined, in order, to the two steps of a false pair.
fn apart_like(pair: (usize, usize), false_pair: (usize, usize)) -> LitReason {
    let (first, second) = if pair.0 < pair.1 { false_pair } else { (false_pair.1, false_pair.0) };
    LitReason::Apart(compact(first), compact(second))
}

impl Learner<'_> {
    /// Does one round of propagation, and returns whether there may be more to do.
    pub(super) fn propagate(&mut self) -> Result<bool, LitConflict> {
        while let Some(&lit) = self.trail.lits().get(self.worklist.next_for_clauses) {
            self.worklist.next_for_clauses += 1;
            self.clauses.propagate(!lit, &mut self.trail)?;
        }
        if self.worklist.next_for_blocks < self.trail.lits().len() {
            while self.worklist.next_for_blocks < self.worklist.next_for_clauses {
                self.worklist.next_for_blocks += 1;
                self.apply(self.trail.lits()[self.worklist.next_for_blocks - 1])?;
            }
        } else if let Some(step) = self.worklist.changed_blocks.pop() {
            self.revise_block(self.blocks.root(step))?;
        } else if let Some(bound) = self.worklist.at_least.pop() {
            self.revise_at_least(bound)?;
        } else if let Some(bound) = self.worklist.at_most.pop() {
            self.revise_at_most(bound)?;
        } else {
            self.spread_workload()?;
            return Ok(false);
        }
        Ok(true)
    }

    #[inline]
    fn apply(&mut self, lit: Lit) -> Propagation {
        self.ticks += 2;
        match self.vocabulary.steps_of(lit) {
            Some((first, second)) if lit.is_positive() => self.merge(first, second, lit)?,
            Some((first, second)) => self.separate(first, second, lit)?,
            None => {}
        }
        for at in 0..self.vocabulary.effects[lit.index()].len() {
            match self.vocabulary.effects[lit.index()][at] {
                Effect::Narrow { step, set } => self.narrow(step as usize, GuardedRestriction { lit, set })?,
                Effect::WakeAtMost(bound) => self.worklist.at_most.push(bound as usize),
                Effect::WakeAtLeast(bound) => self.worklist.at_least.push(bound as usize),
                Effect::WakeCardinality(count) => self.revise_cardinality(count as usize)?,
            }
        }
        Ok(())
    }

    fn merge(&mut self, first: usize, second: usize, same: Lit) -> Propagation {
        if self.blocks.root(first) == self.blocks.root(second) {
            return Ok(());
        }
        if !self.blocks.have_common_user(first, second) {
            return Err(LitConflict { lit: !same, reason: LitReason::NoCommonUser });
        }
        self.blocks.merge(first, second, same);
        self.ticks += 10 + self.set_ticks();
        self.worklist.changed_blocks.push(self.blocks.root(first));
        Ok(())
    }

    /// Makes the other pairs between two blocks false too.
    #[inline]
    fn separate(&mut self, mut near: usize, mut far: usize, apart: Lit) -> Propagation {
        // With these reasons, all pairs between the two blocks have been made false already.
        if matches!(self.trail.reason_of(apart), LitReason::Apart(..) | LitReason::NoCommonUser) {
            return Ok(());
        }
        if self.blocks.root(near) == self.blocks.root(far) {
            return Err(LitConflict { lit: !apart, reason: LitReason::Joined });
        }
        for (step, rival) in [(near, far), (far, near)] {
            if self.vocabulary.is_listed(rival) && sets::sole_member(self.blocks.users(step)).is_some() {
                self.worklist.changed_blocks.push(self.blocks.root(step));
            }
        }
        if self.blocks.members(near).len() > self.blocks.members(far).len() {
            std::mem::swap(&mut near, &mut far);
        }
        for &inside in self.blocks.members(near) {
            self.ticks += self.blocks.members(far).len() as u64;
            for &outside in self.blocks.members(far) {
                if let Some(same) = self.vocabulary.same(inside, outside) {
                    self.trail.imply(!same, apart_like((inside, outside), (near, far)))?;
                }
            }
        }
        Ok(())
    }

    #[inline]
    pub(super) fn narrow(&mut self, step: usize, restriction: GuardedRestriction) -> Propagation {
        let users = self.blocks.users(step);
        let allowed = self.blocks.sets.get(restriction.set);
        self.ticks += 4 + self.set_ticks();
        if !sets::meet(users, allowed) {
            let reason = LitReason::NoUserLeft { step: compact(step), set: restriction.set };
            return Err(LitConflict { lit: !restriction.lit, reason });
        }
        if !sets::is_subset(users, allowed) {
            self.blocks.narrow(step, restriction);
            self.worklist.changed_blocks.push(self.blocks.root(step));
        }
        Ok(())
    }

    /// Gives a value to each variable around a block that the block's steps and users decide.
    fn revise_block(&mut self, root: usize) -> Propagation {
        let sole_user = sets::sole_member(self.blocks.users(root));
        self.survey_pairs(root, sole_user)?;
        self.settle_open_pairs(root, sole_user);
        let users = self.blocks.users(root);
        for &step in self.blocks.members(root) {
            let restrictions = &self.vocabulary.restrictions[step];
            self.ticks += 4 + restrictions.len() as u64 * self.set_ticks();
            for &GuardedRestriction { lit, set } in restrictions {
                if self.trail.is_open(lit) && !sets::meet(users, self.blocks.sets.get(set)) {
                    self.trail.assign(!lit, LitReason::NoUserLeft { step: compact(step), set });
                }
            }
            for &bound in &self.at_least.of_step[step] {
                self.worklist.at_least.push(bound);
            }
            self.workload.check(step, users);
        }
        Ok(())
    }

    /// Makes the pairs within a block true. Leaves the blocks that are apart from it in `marks` and `false_pairs`, and
    /// its open pairs in `open_pairs`, for [`Self::settle_open_pairs`].
    fn survey_pairs(&mut self, root: usize, sole_user: Option<usize>) -> Propagation {
        self.marks.clear();
        self.open_pairs.clear();
        for &inside in self.blocks.members(root) {
            self.ticks += self.vocabulary.pairs[inside].len() as u64;
            for pair in &self.vocabulary.pairs[inside] {
                let outside = pair.other as usize;
                let other_root = self.blocks.root(outside);
                if other_root == root {
                    self.trail.imply(pair.same, LitReason::Joined)?;
                } else if self.trail.is_false(pair.same) {
                    if self.marks.insert(other_root)
                        || self.trail.position_of(pair.same) < self.false_pairs[other_root].2
                    {
                        self.false_pairs[other_root] = (inside, outside, self.trail.position_of(pair.same));
                    }
                    if let Some(user) = sole_user
                        && sets::contains(self.blocks.users(outside), user)
                    {
                        match self.vocabulary.takes(outside, user) {
                            Some(takes) => self.trail.imply(!takes, LitReason::UserTaken { by: compact(inside) })?,
                            None if sets::sole_member(self.blocks.users(outside)).is_some() => {
                                return Err(LitConflict {
                                    lit: pair.same,
                                    reason: LitReason::SameSoleUser(compact(user)),
                                });
                            }
                            None => {}
                        }
                    }
                } else if self.trail.is_open(pair.same) {
                    self.open_pairs.push(OpenPair { inside, outside, same: pair.same });
                }
            }
        }
        Ok(())
    }

    fn settle_open_pairs(&mut self, root: usize, sole_user: Option<usize>) {
        self.ticks += self.open_pairs.len() as u64 * (2 + self.set_ticks());
        for &OpenPair { inside, outside, same } in &self.open_pairs {
            let other_root = self.blocks.root(outside);
            if self.marks.contains(other_root) {
                let (near, far, _) = self.false_pairs[other_root];
                self.trail.assign(!same, apart_like((inside, outside), (near, far)));
            } else if !self.blocks.have_common_user(root, other_root) {
                self.trail.assign(!same, LitReason::NoCommonUser);
            } else if let Some(user) = sole_user
                && sets::sole_member(self.blocks.users(other_root)).is_some()
            {
                self.trail.assign(same, LitReason::SameSoleUser(compact(user)));
            }
        }
    }
}
