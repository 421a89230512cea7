//! The blocks that the true pair variables make, and the users that each has left.
//!
//! Invariant: the `merges` are a forest whose trees are the blocks. A block's users are those who are authorised for
//! all its steps, are in all its `narrowings`, and have the capacity for its size.

use std::collections::BTreeMap;

use super::literal::{Lit, compact};
use super::marks::Marks;
use super::sets::{self, SetId, Sets};
use super::vocabulary::{Pair, Restriction};
use crate::model::{Family, Instance, User, UserSet};

enum Change {
    Merge { first: usize, second: usize, absorbed: usize },
    Narrowing { step: usize },
}

struct Undo {
    /// The literal that made the change.
    cause: Lit,
    change: Change,
    users_before: SetId,
}

pub(super) struct Blocks {
    pub sets: Sets,
    /// By step: its authorised users, without those whose capacity is 0.
    pub authorised: Vec<SetId>,
    /// By step: its edges in the forest.
    pub merges: Vec<Vec<Pair>>,
    /// By step: the restrictions that have taken users from its block.
    pub narrowings: Vec<Vec<Restriction>>,
    /// The capacities that are below k.
    capacities: BTreeMap<usize, usize>,
    /// By block size: the users who have the capacity for it. Empty if there are no capacities.
    users_for_size: Vec<SetId>,
    /// By step: the step that stands for its block.
    roots: Vec<u32>,
    /// By root.
    members: Vec<Vec<usize>>,
    /// By root.
    users: Vec<SetId>,
    history: Vec<Undo>,
}

impl Blocks {
    pub fn new(instance: &Instance, family: &Family) -> Self {
        let steps = instance.step_count();
        let binding = family.tightest_caps().into_iter().filter(|&(_, limit)| limit < steps);
        let capacities: BTreeMap<_, _> = binding.map(|(user, limit)| (user.index(), limit)).collect();
        let mut sets = Sets::new(instance.user_count());
        let users_for_size = users_for_size(instance, &capacities, &mut sets);
        let mut authorised = Vec::new();
        for step in instance.steps() {
            authorised.push(sets.push(instance.authorised(step).words()));
            if let Some(&able) = users_for_size.get(1) {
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
            users_for_size,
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

    #[inline]
    pub fn has_capacities(&self) -> bool {
        !self.capacities.is_empty()
    }

    /// The most steps that a user may do, if that is less than all.
    #[inline]
    pub fn capacity(&self, user: usize) -> Option<usize> {
        self.capacities.get(&user).copied()
    }

    /// The users who have the capacity for so many steps, unless nobody has a capacity.
    pub fn users_for_size(&self, size: usize) -> Option<&[u64]> {
        self.users_for_size.get(size).map(|&set| self.sets.get(set))
    }

    /// Whether some user could do the blocks of both steps, which are different blocks.
    #[inline(always)]
    pub fn have_common_user(&self, first: usize, second: usize) -> bool {
        let ours = self.users(first);
        let theirs = self.users(second);
        if !self.has_capacities() {
            return sets::meet(ours, theirs);
        }
        let able = self.sets.get(self.users_for_size[self.members(first).len() + self.members(second).len()]);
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
        self.merges[first].push(Pair { other: compact(second), same });
        self.merges[second].push(Pair { other: compact(first), same });
        let users_before = self.users[root];
        self.users[root] = self.sets.push_common(users_before, self.users[absorbed]);
        if let Some(&able) = self.users_for_size.get(self.members[root].len()) {
            self.sets.narrow_newest(able);
        }
        self.history.push(Undo { cause: same, change: Change::Merge { first, second, absorbed }, users_before });
    }

    /// Keeps a step's block to the users of a restriction whose literal is true.
    #[inline]
    pub fn narrow(&mut self, step: usize, restriction: Restriction) {
        let root = self.root(step);
        let users_before = self.users[root];
        self.users[root] = self.sets.push_common(users_before, restriction.set);
        self.narrowings[step].push(restriction);
        self.history.push(Undo { cause: restriction.lit, change: Change::Narrowing { step }, users_before });
    }

    /// Takes back the latest changes, for as long as their causes are gone.
    #[inline]
    pub fn undo(&mut self, is_gone: impl Fn(Lit) -> bool) {
        while let Some(undo) = self.history.pop_if(|undo| is_gone(undo.cause)) {
            let (Change::Merge { first: step, .. } | Change::Narrowing { step }) = undo.change;
            let root = self.root(step);
            self.users[root] = undo.users_before;
            self.sets.pop();
            if let Change::Merge { first, second, absorbed } = undo.change {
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
    pub fn representatives(&self, scope: &[usize], marks: &mut Marks) -> Vec<usize> {
        marks.clear();
        scope.iter().copied().filter(|&step| marks.insert(self.root(step))).collect()
    }
}

fn users_for_size(instance: &Instance, capacities: &BTreeMap<usize, usize>, sets: &mut Sets) -> Vec<SetId> {
    if capacities.is_empty() {
        return Vec::new();
    }
    let mut with_limit = vec![UserSet::new(); instance.step_count()];
    for (&user, &limit) in capacities {
        with_limit[limit].insert(User::new(user));
    }
    let mut able = UserSet::all(instance.user_count());
    let mut by_size = vec![sets.push(able.words())];
    for (limit, leaving) in with_limit.iter().enumerate() {
        if leaving.is_empty() {
            by_size.push(by_size[limit]);
        } else {
            able = able.difference(leaving);
            by_size.push(sets.push(able.words()));
        }
    }
    by_size
}
