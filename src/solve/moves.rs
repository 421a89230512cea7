//! New valid plans from one that is known, by giving some steps to another user. A move costs far less than a solve.

use std::collections::BTreeMap;

use crate::model::{Constraint, Disjunction, Instance, Plan, Step, User, distinct};

/// Knows which constraints a move can break. The plan checker then decides on those.
pub(super) struct Moves<'a> {
    instance: &'a Instance,
    /// By step: the positions of the constraints on it.
    constraints_on: Vec<Vec<usize>>,
    /// By user: the positions of the user's capacities.
    capacities: BTreeMap<User, Vec<usize>>,
}

impl<'a> Moves<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let mut moves =
            Self { instance, constraints_on: vec![Vec::new(); instance.step_count()], capacities: BTreeMap::new() };
        for (position, constraint) in instance.constraints().iter().enumerate() {
            match constraint {
                Constraint::Capacity { user, .. } => moves.capacities.entry(*user).or_default().push(position),
                _ => {
                    for step in steps_of(constraint, instance) {
                        moves.constraints_on[step.index()].push(position);
                    }
                }
            }
        }
        moves
    }

    /// The positions of the constraints on some steps and users that a plan breaks, perhaps more than once.
    fn broken(&self, plan: &Plan, steps: &[Step], users: &[User]) -> impl Iterator<Item = usize> {
        let capacities = users.iter().filter_map(|user| self.capacities.get(user)).flatten();
        let on_steps = steps.iter().flat_map(|step| &self.constraints_on[step.index()]);
        capacities.chain(on_steps).copied().filter(|&position| !self.instance.constraints()[position].holds(plan))
    }

    fn may_do(&self, user: User, steps: &[Step]) -> bool {
        steps.iter().all(|&step| self.instance.authorised(step).contains(user))
    }

    /// The constraints on two users and their steps that the plan would break if they swapped those steps. There are
    /// none unless both are authorised for that. It makes the swap and takes it back.
    pub fn broken_by_swapping(&self, plan: &mut Plan, [first, second]: [User; 2]) -> Option<Vec<usize>> {
        let [of_first, of_second] = [first, second].map(|user| block_of(plan, user));
        if !(self.may_do(first, &of_second) && self.may_do(second, &of_first)) {
            return None;
        }
        give(plan, &of_first, second);
        give(plan, &of_second, first);
        let broken = distinct(self.broken(plan, &[of_first.as_slice(), &of_second].concat(), &[first, second]));
        give(plan, &of_first, first);
        give(plan, &of_second, second);
        Some(broken)
    }

    /// Gives the steps to the user if the plan stays valid, and returns whether it did.
    pub fn make(&self, plan: &mut Plan, steps: &[Step], user: User) -> bool {
        let is_possible = self.is_possible(plan, steps, user);
        if is_possible {
            give(plan, steps, user);
        }
        is_possible
    }

    /// Whether the plan would stay valid if the steps went to the user. It makes the move and takes it back.
    pub fn is_possible(&self, plan: &mut Plan, steps: &[Step], user: User) -> bool {
        if !self.may_do(user, steps) {
            return false;
        }
        let before: Vec<User> = steps.iter().map(|&step| plan.user(step)).collect();
        give(plan, steps, user);
        let is_valid = self.broken(plan, steps, &[user]).next().is_none();

        steps.iter().zip(before).for_each(|(&step, user)| plan.set_user(step, user));
        is_valid
    }
}

fn give(plan: &mut Plan, steps: &[Step], user: User) {
    for &step in steps {
        plan.set_user(step, user);
    }
}

/// The steps that a plan gives to a user.
pub(super) fn block_of(plan: &Plan, user: User) -> Vec<Step> {
    (0..plan.users().len()).map(Step::new).filter(|&step| plan.user(step) == user).collect()
}

/// The steps on whose users it depends whether a constraint holds.
fn steps_of(constraint: &Constraint, instance: &Instance) -> Vec<Step> {
    let family = constraint.family(instance.user_count());
    if !family.caps.is_empty() {
        return instance.steps().collect();
    }
    let bounded = family.class_bounds.iter().flat_map(|bound| bound.scope.iter().copied());
    distinct(family.disjunctions.iter().flat_map(Disjunction::steps).chain(bounded))
}
