//! The blocks that the true pair variables make, and the users that each has left.
//!
//! Invariant: the `merges` are a forest whose trees are the blocks. A block's users are those who are authorised for
//! all its steps, are in all its `narrowings`, and have the capacity for its size.

use super::vocabulary::{GuardedRestriction, PairEdge};
use crate::model::{Family, Instance};
use crate::solve::cdcl::{Lit, compact};
use crate::solve::native::capacities::Capacities;
use crate::solve::sets::{self, SetId, SetTable, StampSet};

enum BlockChange {
    Merge { first: usize, second: usize, absorbed: usize },
    Narrowing { step: usize },
}

struct Undo {
    /// The literal that made the change.
    cause: Lit,
    change: BlockChange,
    users_before: SetId,
}

pub(super) struct Blocks {
    pub sets: SetTable,
    /// By step: its authorised users, without those whose capacity is 0.
    pub authorised: Vec<SetId>,
    /// By step: its edges in the forest.
    pub merges: Vec<Vec<PairEdge>>,
    /// By step: the restrictions that have taken users from its block.
    pub narrowings: Vec<Vec<GuardedRestriction>>,
    pub capacities: Capacities,
    /// By step: the step that stands for its block.
    roots: Vec<u32>,
    /// By root.
    members: Vec<Vec<usize>>,
    /// By root.
    users: Vec<SetId>,
    history: Vec<Undo>,
}

impl Blocks {
    pub fn new(instance: &Instance, constraints: &Family) -> Self {
        let steps = instance.step_count();
        let mut sets = SetTable::new(instance.user_count());
        let capacities = Capacities::new(instance, constraints, |users| sets.push(users.words()));
        let mut authorised = Vec::new();
        for step in instance.steps() {
            authorised.push(sets.push(instance.authorised(step).words()));
            if let Some(able) = capacities.users_for_size(1) {
                sets.narrow_newest(able);
            }
        }
        Self {
            sets,
            users: authorised.clone(),
            authorised,
            merges: vec![Vec::new(); steps],
            narrowings: vec![Vec::new(); steps],
            capacities,
            roots: (0..steps).map(compact).collect(),
            members: (0..steps).map(|step| vec![step]).collect(),
            history: Vec::new(),
        }
    }

    #[inline]
    pub fn step_count(&self) -> usize {
        self.roots.len()
    }

    #[inline]
    pub fn root(&self, step: usize) -> usize {
        self.roots[step] as usize
    }

    /// The steps of a step's block.
    #[inline]
    pub fn members(&self, step: usize) -> &[usize] {
        &self.members[self.root(step)]
    }

    /// The users of a step's block.
    #[inline]
    pub fn users(&self, step: usize) -> &[u64] {
        self.sets.get(self.users[self.root(step)])
    }

    /// The users who have the capacity for so many steps. Somebody must have a capacity.
    #[inline]
    pub fn users_for_size(&self, size: usize) -> &[u64] {
        self.sets.get(self.capacities.users_for_size(size).expect("there are capacities"))
    }

    /// Whether some user could do the blocks of both steps, which are different blocks.
    #[inline(always)]
    pub fn have_common_user(&self, first: usize, second: usize) -> bool {
        let ours = self.users(first);
        let theirs = self.users(second);
        if self.capacities.is_empty() {
            return sets::meet(ours, theirs);
        }
        let able = self.users_for_size(self.members(first).len() + self.members(second).len());
        (0..ours.len()).any(|at| ours[at] & theirs[at] & able[at] != 0)
    }

    /// Joins the blocks of two steps, because `same` is true.
    pub fn merge(&mut self, first: usize, second: usize, same: Lit) {
        let mut root = self.root(first);
        let mut absorbed = self.root(second);
        if self.members[root].len() < self.members[absorbed].len() {
            std::mem::swap(&mut root, &mut absorbed);
        }
        for at in 0..self.members[absorbed].len() {
            let step = self.members[absorbed][at];
            self.roots[step] = compact(root);
            self.members[root].push(step);
        }
        self.merges[first].push(PairEdge { other: compact(second), same });
        self.merges[second].push(PairEdge { other: compact(first), same });
        let users_before = self.users[root];
        self.users[root] = self.sets.push_intersection(users_before, self.users[absorbed]);
        if let Some(able) = self.capacities.users_for_size(self.members[root].len()) {
            self.sets.narrow_newest(able);
        }
        self.history.push(Undo { cause: same, change: BlockChange::Merge { first, second, absorbed }, users_before });
    }

    /// Keeps a step's block to the users of a restriction whose literal is true.
    #[inline]
    pub fn narrow(&mut self, step: usize, restriction: GuardedRestriction) {
        let root = self.root(step);
        let users_before = self.users[root];
        self.users[root] = self.sets.push_intersection(users_before, restriction.set);
        self.narrowings[step].push(restriction);
        self.history.push(Undo { cause: restriction.lit, change: BlockChange::Narrowing { step }, users_before });
    }

    /// Takes back the latest changes, for as long as their causes are gone.
    #[inline]
    pub fn undo(&mut self, is_gone: impl Fn(Lit) -> bool) {
        while let Some(undo) = self.history.pop_if(|undo| is_gone(undo.cause)) {
            let (BlockChange::Merge { first: step, .. } | BlockChange::Narrowing { step }) = undo.change;
            let root = self.root(step);
            self.users[root] = undo.users_before;
            self.sets.pop();
            if let BlockChange::Merge { first, second, absorbed } = undo.change {
                for &step in &self.members[absorbed] {
                    self.roots[step] = compact(absorbed);
                }
                let size_before = self.members[root].len() - self.members[absorbed].len();
                self.members[root].truncate(size_before);
                self.merges[first].pop();
                self.merges[second].pop();
            } else {
                self.narrowings[step].pop();
            }
        }
    }

    /// One step of the scope from each block that it meets.
    pub fn representatives(&self, scope: &[usize], marks: &mut StampSet) -> Vec<usize> {
        marks.clear();
        scope.iter().copied().filter(|&step| marks.insert(self.root(step))).collect()
    }
}
