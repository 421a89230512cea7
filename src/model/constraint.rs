//! The constraint types and their authorisation families. Their meaning on a plan is in `check`.

use std::fmt::Debug;
use std::sync::Arc;

use super::{Attribute, AuthorisationFunction, ClassCount, Condition, Family, Plan, Step, User, UserSet, by_class};

/// A constraint type defined outside this crate. It states its meaning twice, and the two must agree:
/// solvers and encoders work from the family, and their plans are checked with `holds`.
pub trait CustomConstraint: Debug + Send + Sync {
    /// Whether the plan satisfies the constraint.
    fn holds(&self, plan: &Plan) -> bool;

    /// The constraint as an authorisation family, in an instance with so many users.
    fn family(&self, users: usize) -> Family;
}

/// Two custom constraints are equal when they are the same object.
impl PartialEq for dyn CustomConstraint {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::addr_eq(self, other)
    }
}

/// A condition that a valid plan must meet.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's line names its fields")]
pub enum Constraint {
    /// The steps of `scope` get pairwise different users. A step listed twice makes that impossible.
    SeparationOfDuty { scope: Vec<Step> },
    /// The steps of `scope` get one user.
    BindingOfDuty { scope: Vec<Step> },
    /// `scope` gets at most `limit` distinct users.
    AtMost { limit: usize, scope: Vec<Step> },
    /// `scope` gets at least `limit` distinct users.
    AtLeast { limit: usize, scope: Vec<Step> },
    /// `scope` gets more than `limit` distinct users, or all its users are `super_users`.
    SuperUserAtLeast { limit: usize, scope: Vec<Step>, super_users: UserSet },
    /// One of `teams` contains all users of `scope` (the Wang–Li constraint). Teams may overlap.
    OneTeam { scope: Vec<Step>, teams: Vec<UserSet> },
    /// If the user of `first` is in `if_users`, the user of `second` is in `then_users`.
    AssignmentDependent { first: Step, second: Step, if_users: UserSet, then_users: UserSet },
    /// `user` does at most `limit` steps.
    Capacity { user: User, limit: usize },
    /// One of `options` allows the plan.
    AnyOf { options: Vec<AuthorisationFunction> },
    /// A type defined outside this crate.
    Custom(Arc<dyn CustomConstraint>),
    /// The users of `scope` come from as many classes of `attribute` as `count` says.
    ByClass { attribute: Attribute, count: ClassCount, scope: Vec<Step> },
    /// The user of `senior` has a greater value of `attribute` than the user of `junior`. Its values must be numbers.
    Senior { senior: Step, junior: Step, attribute: Attribute },
    /// If the plan's pattern meets all `conditions`, one of `options` allows the plan. Without options it forbids those
    /// patterns. Every constraint can be stated as some of these: see [`Family::to_constraints`].
    When { conditions: Vec<Condition>, options: Vec<AuthorisationFunction> },
}

impl Constraint {
    /// The constraint as an authorisation family, in an instance with so many users.
    #[must_use]
    pub fn family(&self, users: usize) -> Family {
        let only = |steps: &[Step], users: UserSet| AuthorisationFunction::unrestricted().restrict(steps, users);
        let forbid = |condition| Family::when(vec![condition], Vec::new());
        let at_least = |limit: usize, scope| match limit.checked_sub(1) {
            Some(too_few) => forbid(Condition::at_most_blocks(too_few, scope)),
            None => Family::unrestricted(),
        };
        match self {
            Self::SeparationOfDuty { scope } => at_least(scope.len(), scope),
            Self::BindingOfDuty { scope } => forbid(Condition::more_blocks_than(1, scope)),
            Self::AtMost { limit, scope } => forbid(Condition::more_blocks_than(*limit, scope)),
            Self::AtLeast { limit, scope } => at_least(*limit, scope),
            Self::SuperUserAtLeast { limit, scope, super_users } => {
                Family::when(vec![Condition::at_most_blocks(*limit, scope)], vec![only(scope, super_users.clone())])
            }
            Self::OneTeam { scope, teams } => {
                Family::any_of(teams.iter().map(|team| only(scope, team.clone())).collect())
            }
            Self::AssignmentDependent { first, second, if_users, then_users } => {
                let not_triggered = only(&[*first], UserSet::all(users).difference(if_users));
                let triggered = only(&[*first], if_users.clone()).restrict(&[*second], then_users.clone());
                Family::any_of(vec![not_triggered, triggered])
            }
            Self::Capacity { user, limit } => Family::block_size_cap(*user, *limit),
            Self::AnyOf { options } => Family::any_of(options.clone()),
            Self::Custom(custom) => custom.family(users),
            Self::ByClass { attribute, count, scope } => by_class::family(attribute, *count, scope),
            Self::Senior { senior, junior, attribute } => by_class::seniority(attribute, *senior, *junior),
            Self::When { conditions, options } => Family::when(conditions.clone(), options.clone()),
        }
    }

    /// Whether the pattern alone decides the constraint. Custom constraints are taken to depend on users.
    #[must_use]
    pub fn is_user_independent(&self) -> bool {
        match self {
            Self::SeparationOfDuty { .. } | Self::BindingOfDuty { .. } | Self::AtMost { .. } | Self::AtLeast { .. } => {
                true
            }
            Self::When { options, .. } => options.is_empty(),
            _ => false,
        }
    }

    /// The attribute that it is about, if any.
    #[must_use]
    pub fn attribute(&self) -> Option<&Attribute> {
        match self {
            Self::ByClass { attribute, .. } | Self::Senior { attribute, .. } => Some(attribute),
            _ => None,
        }
    }

    /// The highest step and the highest user that the constraint names, in an instance with so many users.
    pub(super) fn highest_named(&self, users: usize) -> (Option<Step>, Option<User>) {
        let highest = |scope: &[Step]| scope.iter().max().copied();
        match self {
            Self::SeparationOfDuty { scope }
            | Self::BindingOfDuty { scope }
            | Self::AtMost { scope, .. }
            | Self::AtLeast { scope, .. }
            | Self::ByClass { scope, .. } => (highest(scope), None),
            Self::Senior { senior, junior, .. } => (highest(&[*senior, *junior]), None),
            Self::When { conditions, options } => {
                // Its own family leaves out the conditions that are constant.
                let of_options = Family::any_of(options.clone());
                let in_conditions = conditions.iter().filter_map(|condition| highest(&condition.scope)).max();
                (in_conditions.max(of_options.highest_step()), of_options.highest_user())
            }
            Self::SuperUserAtLeast { scope, super_users, .. } => (highest(scope), super_users.last()),
            Self::OneTeam { scope, teams } => (highest(scope), teams.iter().filter_map(UserSet::last).max()),
            Self::AssignmentDependent { first, second, if_users, then_users } => {
                (highest(&[*first, *second]), if_users.last().max(then_users.last()))
            }
            Self::Capacity { .. } | Self::AnyOf { .. } | Self::Custom(_) => {
                let family = self.family(users);
                (family.highest_step(), family.highest_user())
            }
        }
    }
}
