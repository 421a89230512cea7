//! The users' capacities, in the form in which the tree search and the learner propagate them.

use std::collections::BTreeMap;

use crate::model::{Family, Instance, UserSet};
use crate::solve::sets::SetId;

#[derive(Default)]
pub(super) struct Capacities {
    /// By user: the most steps that the user may do, where that is fewer than all.
    limits: BTreeMap<usize, usize>,
    /// By block size: the users who have the capacity for it. Empty if there are no limits.
    users_for_size: Vec<SetId>,
}

impl Capacities {
    /// `store` puts a set into the engine's own store.
    pub fn new(instance: &Instance, constraints: &Family, mut store: impl FnMut(&UserSet) -> SetId) -> Self {
        let mut limits = constraints.tightest_caps();
        limits.retain(|_, &mut limit| limit < instance.step_count());
        if limits.is_empty() {
            return Self::default();
        }
        let mut with_limit = vec![UserSet::new(); instance.step_count()];
        for (&user, &limit) in &limits {
            with_limit[limit].insert(user);
        }
        let mut able = UserSet::all(instance.user_count());
        let mut users_for_size = vec![store(&able)];
        for (limit, leaving) in with_limit.iter().enumerate() {
            able = able.difference(leaving);
            users_for_size.push(if leaving.is_empty() { users_for_size[limit] } else { store(&able) });
        }
        Self { limits: limits.into_iter().map(|(user, limit)| (user.index(), limit)).collect(), users_for_size }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.limits.is_empty()
    }

    #[inline]
    pub fn of(&self, user: usize) -> Option<usize> {
        self.limits.get(&user).copied()
    }

    /// The users who may do a block of so many steps, unless nobody has a capacity.
    #[inline(always)]
    pub fn users_for_size(&self, size: usize) -> Option<SetId> {
        self.users_for_size.get(size).copied()
    }
}
