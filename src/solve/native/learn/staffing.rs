//! Gives users to the blocks, once every variable has a value.
//!
//! Invariant: *rivals*, blocks that some constraint needs apart, get different users, and nobody goes over capacity.
//! Other blocks may share a user, since sharing breaks no at-most bound and no restriction. So the plan is valid.

use std::collections::BTreeMap;

use super::Learner;
use super::at_least::AtLeast;
use super::matching::{HallViolator, IncrementalMatching};
use crate::model::{Plan, User};
use crate::solve::sets;

/// Users for some of the blocks.
struct PartialStaffing {
    /// By root.
    users: Vec<Option<usize>>,
    /// The number of steps of each user who has a capacity.
    loads: BTreeMap<usize, usize>,
}

impl Learner<'_> {
    /// Finds a plan for the blocks, or else learns that some of them must share a user or have other users.
    pub(super) fn staff(&mut self) -> Option<Plan> {
        match self.find_plan() {
            Ok(plan) => return Some(plan),
            Err(shortage) => self.learn_shortage(&shortage),
        }
        None
    }

    /// Blocks take users greedily. Those that find none are matched to different users, and go first in the next round.
    fn find_plan(&mut self) -> Result<Plan, HallViolator> {
        let steps = self.blocks.step_count();
        let rivals = self.rivals();
        let mut roots: Vec<usize> = (0..steps).filter(|&step| self.blocks.root(step) == step).collect();
        roots.sort_by_cached_key(|&root| sets::len(self.blocks.users(root)));
        let mut matching = IncrementalMatching::new(self.blocks.sets.width());
        loop {
            let mut draft = PartialStaffing { users: vec![None; steps], loads: BTreeMap::new() };
            for (root, user) in matching.placed() {
                self.give(&mut draft, root, user);
            }
            let mut left_over = Vec::new();
            for &root in &roots {
                if draft.users[root].is_none() {
                    match self.free_user(&draft, root, &rivals[root]) {
                        Some(user) => self.give(&mut draft, root, user),
                        None => left_over.push(root),
                    }
                }
            }
            if left_over.is_empty() {
                let user_of = |step| draft.users[self.blocks.root(step)].expect("no block is left over");
                return Ok((0..steps).map(user_of).map(User::new).collect());
            }
            for root in left_over {
                let seat = matching.add(root);
                let is_placed = matching.place(seat, &self.blocks, |_| 1);
                self.ticks += matching.take_ticks();
                if !is_placed {
                    return Err(matching.shortage());
                }
            }
        }
    }

    /// By root: the roots of its rivals.
    fn rivals(&mut self) -> Vec<Vec<usize>> {
        let mut rivals = vec![Vec::new(); self.blocks.step_count()];
        self.ticks += 10 * (rivals.len() + self.separations.len()) as u64;
        for &same in self.separations.iter().filter(|&&same| self.trail.is_false(same)) {
            let (first, second) = self.vocabulary.steps_of(same).expect("a separation is of a pair");
            rivals[self.blocks.root(first)].push(self.blocks.root(second));
            rivals[self.blocks.root(second)].push(self.blocks.root(first));
        }
        for index in 0..self.at_least.bounds.len() {
            let AtLeast { guard, ref scope, needed } = self.at_least.bounds[index];
            if self.trail.is_true(guard) {
                let steps = self.blocks.representatives(scope, &mut self.marks);
                let matching = self.match_blocks(&steps, needed);
                let roots: Vec<usize> = matching.placed().map(|(step, _)| self.blocks.root(step)).collect();
                assert_eq!(roots.len(), needed, "propagation leaves an at-least bound enough users");
                self.ticks += (needed * needed) as u64;
                for &root in &roots {
                    rivals[root].extend(roots.iter().filter(|&&other| other != root));
                }
            }
        }
        rivals
    }

    /// The first of a block's users whom no rival has, and who has the capacity for it.
    fn free_user(&mut self, draft: &PartialStaffing, root: usize, rivals: &[usize]) -> Option<usize> {
        self.ticks += 20 + rivals.len() as u64 + self.set_ticks();
        let mut users = self.blocks.users(root).to_vec();
        for user in rivals.iter().filter_map(|&rival| draft.users[rival]) {
            sets::remove(&mut users, user);
        }
        let size = self.blocks.members(root).len();
        sets::members(&users).find(|user| {
            self.ticks += 4;
            draft.loads.get(user).is_none_or(|load| Some(load + size) <= self.blocks.capacities.of(*user))
        })
    }

    fn give(&self, draft: &mut PartialStaffing, root: usize, user: usize) {
        draft.users[root] = Some(user);
        if self.blocks.capacities.of(user).is_some() {
            *draft.loads.entry(user).or_default() += self.blocks.members(root).len();
        }
    }

    /// The steps outnumber their users, so two of them share a user or one has a user from elsewhere.
    fn learn_shortage(&mut self, shortage: &HallViolator) {
        let mut clause = Vec::new();
        for (at, &step) in shortage.steps.iter().enumerate() {
            self.why_within(step, &shortage.users, &mut clause);
            for &other in &shortage.steps[..at] {
                if !self.why_apart(step, other, &mut clause) {
                    clause.push(self.same(step, other));
                }
            }
        }
        self.blame_shortage(&shortage.steps);
        self.add_lemma(clause);
    }
}
