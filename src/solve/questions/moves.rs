//! New valid plans from one that is known, by giving some steps to another user. A move costs far less than a solve.

use std::collections::BTreeMap;

use crate::model::{Constraint, Disjunction, Instance, Plan, Step, User, distinct};

/// Knows which constraints a move can break. The plan checker then decides on those.
pub(super) struct Moves<'a> {
    instance: &'a Instance,
    /// By step.
    constraints_on: Vec<Vec<&'a Constraint>>,
    capacities: BTreeMap<User, Vec<&'a Constraint>>,
}

impl<'a> Moves<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let mut moves =
            Self { instance, constraints_on: vec![Vec::new(); instance.step_count()], capacities: BTreeMap::new() };
        for constraint in instance.constraints() {
            match constraint {
                Constraint::Capacity { user, .. } => moves.capacities.entry(*user).or_default().push(constraint),
                _ => {
                    for step in steps_of(constraint, instance) {
                        moves.constraints_on[step.index()].push(constraint);
                    }
                }
            }
        }
        moves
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
        if !steps.iter().all(|&step| self.instance.authorised(step).contains(user)) {
            return false;
        }
        let before: Vec<User> = steps.iter().map(|&step| plan.user(step)).collect();
        give(plan, steps, user);
        let on_steps = steps.iter().flat_map(|step| &self.constraints_on[step.index()]);
        let is_valid =
            self.capacities.get(&user).into_iter().flatten().chain(on_steps).all(|constraint| constraint.holds(plan));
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
