//! Plans that are half done, and what is wrong with them already.

use std::collections::BTreeSet;

use super::{
    AuthorisationFunction, ClassCount, Condition, Constraint, Instance, Plan, Step, User, UserSet, Violation, distinct,
};

/// Users for some of the steps. The default has none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PartialPlan {
    /// Ascending by step, with each step once.
    pairs: Vec<(Step, User)>,
}

impl PartialPlan {
    /// The user of a step, if it has one.
    #[must_use]
    pub fn user(&self, step: Step) -> Option<User> {
        self.pairs.binary_search_by_key(&step, |&(step, _)| step).ok().map(|at| self.pairs[at].1)
    }

    /// The steps that have a user, in order, each with that user.
    #[must_use]
    pub fn pairs(&self) -> impl ExactSizeIterator<Item = (Step, User)> {
        self.pairs.iter().copied()
    }

    /// What is wrong already, whoever takes the other steps. Even without a violation, there may be no way to complete
    /// the plan: [`options`](crate::solve::options) decides that.
    #[must_use]
    pub fn violations(&self, instance: &Instance) -> Vec<Violation> {
        if self.pairs().any(|(step, _)| step.index() >= instance.step_count()) {
            return vec![Violation::WrongLength];
        }
        if let Some(plan) = instance.steps().map(|step| self.user(step)).collect::<Option<Plan>>() {
            return super::violations(instance, &plan);
        }
        let unauthorised = self.pairs().filter(|&(step, user)| !instance.authorised(step).contains(user));
        let broken = instance.constraints().iter().enumerate().filter(|(_, constraint)| self.breaks(constraint));
        (unauthorised.map(|(step, _)| Violation::Unauthorised(step)))
            .chain(broken.map(|(position, _)| Violation::Constraint(position)))
            .collect()
    }

    /// A constraint none of whose steps has a user is not broken yet, even if no plan could meet it.
    fn breaks(&self, constraint: &Constraint) -> bool {
        let allows = |option: &AuthorisationFunction| {
            option.restrictions().iter().all(|(steps, users)| self.keeps_within(steps, users))
        };
        let has_begun = |scope: &[Step]| scope.iter().any(|&step| self.user(step).is_some());
        match constraint {
            Constraint::SeparationOfDuty { scope } => self.misses(ClassCount::AllDifferent, scope, Some),
            Constraint::BindingOfDuty { scope } => self.misses(ClassCount::AllSame, scope, Some),
            Constraint::AtMost { limit, scope } => self.misses(ClassCount::AtMost(*limit), scope, Some),
            Constraint::AtLeast { limit, scope } => self.misses(ClassCount::AtLeast(*limit), scope, Some),
            Constraint::ByClass { attribute, count, scope } => self.misses(*count, scope, |user| attribute.get(user)),
            Constraint::SuperUserAtLeast { limit, scope, super_users } => {
                self.range_of(scope, Some).1 <= *limit && !self.keeps_within(scope, super_users)
            }
            Constraint::OneTeam { scope, teams } => {
                has_begun(scope) && !teams.iter().any(|team| self.keeps_within(scope, team))
            }
            Constraint::AssignmentDependent { first, second, if_users, then_users } => {
                self.user(*first).is_some_and(|user| if_users.contains(user))
                    && !self.keeps_within(&[*second], then_users)
            }
            Constraint::Capacity { user, limit } => self.pairs().filter(|(_, other)| other == user).count() > *limit,
            Constraint::Senior { senior, junior, attribute } => {
                let class = |step| {
                    self.user(step).filter(|&user| attribute.get(user).is_some()).map(|user| attribute.class_of(user))
                };
                class(*senior).zip(class(*junior)).is_some_and(|(senior, junior)| senior <= junior)
            }
            Constraint::AnyOf { options } => !options.is_empty() && !options.iter().any(allows),
            Constraint::When { conditions, options } => {
                let is_certain = |condition: &Condition| {
                    let (fewest, most) = self.range_of(&condition.scope, Some);
                    if condition.at_most { most <= condition.limit } else { fewest > condition.limit }
                };
                (conditions.iter().any(|condition| has_begun(&condition.scope)) || !options.is_empty())
                    && conditions.iter().all(is_certain)
                    && !options.iter().any(allows)
            }
            // It can be asked only about a whole plan.
            Constraint::Custom(_) => false,
        }
    }

    fn keeps_within(&self, scope: &[Step], users: &UserSet) -> bool {
        scope.iter().filter_map(|&step| self.user(step)).all(|user| users.contains(user))
    }

    /// The fewest and the most users, or classes, that a scope can end up with.
    fn range_of<T: Ord>(&self, scope: &[Step], class_of: impl Fn(User) -> Option<T>) -> (usize, usize) {
        let so_far: BTreeSet<_> = scope.iter().filter_map(|&step| self.user(step)).map(class_of).collect();
        let open = distinct(scope.iter().filter(|&&step| self.user(step).is_none())).len();
        (so_far.len(), so_far.len() + open)
    }

    fn misses<T: Ord>(&self, count: ClassCount, scope: &[Step], class_of: impl Fn(User) -> Option<T>) -> bool {
        let (fewest, most) = self.range_of(scope, class_of);
        fewest > 0
            && match count {
                ClassCount::AllDifferent => most < scope.len(),
                ClassCount::AllSame => fewest > 1,
                ClassCount::AtMost(limit) => fewest > limit,
                ClassCount::AtLeast(limit) => most < limit,
            }
    }
}

/// Of two users for one step, the later counts.
impl FromIterator<(Step, User)> for PartialPlan {
    fn from_iter<I: IntoIterator<Item = (Step, User)>>(pairs: I) -> Self {
        Self { pairs: pairs.into_iter().collect::<std::collections::BTreeMap<_, _>>().into_iter().collect() }
    }
}
