//! The plan checker. Every verdict `sat` rests on it, so it spells out the definitions and uses neither families nor
//! solvers.

use std::collections::BTreeSet;

use super::attribute::AttributeValue;
use super::{Attribute, AuthorisationFunction, ClassCount, Condition, Constraint, Instance, Plan, Step, User, UserSet};

/// One reason why a plan is not valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Violation {
    /// The plan does not have exactly one user for each step.
    WrongLength,
    /// The user of this step is not authorised for it.
    Unauthorised(Step),
    /// The constraint at this position of [`Instance::constraints`] does not hold.
    Constraint(usize),
}

/// Everything that is wrong with a plan. The plan is valid if the list is empty.
#[must_use]
pub fn violations(instance: &Instance, plan: &Plan) -> Vec<Violation> {
    if plan.users().len() != instance.step_count() {
        return vec![Violation::WrongLength];
    }
    let mut violations = Vec::new();
    for step in instance.steps() {
        if !instance.authorised(step).contains(plan.user(step)) {
            violations.push(Violation::Unauthorised(step));
        }
    }
    for (position, constraint) in instance.constraints().iter().enumerate() {
        if !constraint.holds(plan) {
            violations.push(Violation::Constraint(position));
        }
    }
    violations
}

impl Constraint {
    /// Whether the plan satisfies the constraint.
    #[must_use]
    pub fn holds(&self, plan: &Plan) -> bool {
        let users_of = |scope: &[Step]| scope.iter().map(|&step| plan.user(step)).collect::<BTreeSet<User>>();
        let all_in = |scope: &[Step], set: &UserSet| scope.iter().all(|&step| set.contains(plan.user(step)));
        let allows =
            |option: &AuthorisationFunction| option.restrictions().iter().all(|(steps, users)| all_in(steps, users));
        let value_at = |attribute: &Attribute, step| attribute.get(plan.user(step)).map(AttributeValue::of);
        match self {
            Self::SeparationOfDuty { scope } => users_of(scope).len() == scope.len(),
            Self::BindingOfDuty { scope } => users_of(scope).len() <= 1,
            Self::AtMost { limit, scope } => users_of(scope).len() <= *limit,
            Self::AtLeast { limit, scope } => users_of(scope).len() >= *limit,
            Self::SuperUserAtLeast { limit, scope, super_users } => {
                users_of(scope).len() > *limit || all_in(scope, super_users)
            }
            Self::OneTeam { scope, teams } => teams.iter().any(|team| all_in(scope, team)),
            Self::AssignmentDependent { first, second, if_users, then_users } => {
                !if_users.contains(plan.user(*first)) || then_users.contains(plan.user(*second))
            }
            Self::Capacity { user, limit } => plan.users().iter().filter(|&other| other == user).count() <= *limit,
            Self::AnyOf { options } => options.iter().any(allows),
            Self::When { conditions, options } => {
                let is_met =
                    |condition: &Condition| (users_of(&condition.scope).len() <= condition.limit) == condition.at_most;
                !conditions.iter().all(is_met) || options.iter().any(allows)
            }
            Self::ByClass { attribute, count, scope } => {
                let values = scope.iter().map(|&step| value_at(attribute, step)).collect::<BTreeSet<_>>().len();
                match *count {
                    ClassCount::AllDifferent => values == scope.len(),
                    ClassCount::AllSame => values <= 1,
                    ClassCount::AtMost(limit) => values <= limit,
                    ClassCount::AtLeast(limit) => values >= limit,
                }
            }
            Self::Senior { senior, junior, attribute } => value_at(attribute, *senior) > value_at(attribute, *junior),
            Self::Custom(custom) => custom.holds(plan),
        }
    }
}
