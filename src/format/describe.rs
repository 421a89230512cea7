//! Constraints in plain words, for people who are told that one is violated or in conflict.

use std::fmt::Display;

use super::Names;
use super::names::as_word;
use crate::model::{
    Attribute, AuthorisationFunction, ClassCount, Condition, Constraint, Instance, Step, User, UserSet,
};

use crate::words::counted;

const LONGEST_LIST: usize = 12;

/// The constraint as a sentence, with steps and users as `s1` and `u1`.
#[must_use]
pub fn in_plain_words(constraint: &Constraint) -> String {
    Names::default().sentence(constraint)
}

impl Names {
    /// The constraint at a position as a sentence, after its name if it has one.
    ///
    /// # Panics
    /// If the instance has no constraint there.
    #[must_use]
    pub fn describe(&self, instance: &Instance, position: usize) -> String {
        let sentence = self.sentence(&instance.constraints()[position]);
        self.constraint(position).map_or_else(|| sentence.clone(), |name| format!("{}: {sentence}", as_word(name, &[])))
    }

    /// A name within a sentence.
    pub(crate) fn shown_step(&self, step: Step) -> String {
        as_word(&self.step(step), &[])
    }

    pub(crate) fn shown_user(&self, user: User) -> String {
        as_word(&self.user(user), &[])
    }

    fn sentence(&self, constraint: &Constraint) -> String {
        match constraint {
            Constraint::SeparationOfDuty { scope } => format!("{} must go to different users", self.all_of(scope)),
            Constraint::BindingOfDuty { scope } => format!("{} must go to the same user", self.all_of(scope)),
            Constraint::AtMost { limit, scope } => {
                format!("{} must go to at most {}", self.all_of(scope), counted(*limit, "user"))
            }
            Constraint::AtLeast { limit, scope } => {
                format!("{} must go to at least {}", self.all_of(scope), counted(*limit, "user"))
            }
            Constraint::SuperUserAtLeast { limit, scope, super_users } => format!(
                "{} must go to more than {}, or else only to super users ({})",
                self.all_of(scope),
                counted(*limit, "user"),
                self.one_of(super_users)
            ),
            Constraint::OneTeam { scope, teams } => {
                let named_teams = teams.iter().map(|team| format!("({})", self.listed_users(team, "and")));
                format!("{} must stay within one team: {}", self.all_of(scope), list(named_teams, teams.len(), "or"))
            }
            Constraint::AssignmentDependent { first, second, if_users, then_users } => {
                let [first, second] = [first, second].map(|&step| self.shown_step(step));
                format!(
                    "if {first} goes to {}, then {second} must go to {}",
                    self.one_of(if_users),
                    self.one_of(then_users)
                )
            }
            Constraint::Capacity { user, limit } => {
                format!("{} may do at most {}", self.shown_user(*user), counted(*limit, "step"))
            }
            Constraint::AnyOf { options } => {
                format!(
                    "the plan must give {}",
                    list(options.iter().map(|option| self.function(option)), options.len(), "or")
                )
            }
            Constraint::Custom(custom) => format!("{custom:?}"),
            Constraint::ByClass { attribute, count, scope } => {
                format!("{} must go to users with {}", self.all_of(scope), classes(*count, attribute))
            }
            Constraint::Senior { senior, junior, attribute } => {
                let [senior, junior] = [senior, junior].map(|&step| self.shown_step(step));
                format!("{senior} must go to a user with a higher {} than the user of {junior}", attribute.name())
            }
            Constraint::When { conditions, options } => self.when(conditions, options),
        }
    }

    fn when(&self, conditions: &[Condition], options: &[AuthorisationFunction]) -> String {
        let describe =
            |it: &Condition| format!("the users of {} number {}", self.all_of(&it.scope), it.bound_in_words());
        let premise = conditions.iter().map(describe).collect::<Vec<_>>().join(", and ");
        let any_of = || self.sentence(&Constraint::AnyOf { options: options.to_vec() });
        match (conditions, options) {
            ([], []) => "no plan is allowed".into(),
            ([], _) => any_of(),
            (_, []) => format!("it must not be that {premise}"),
            _ => format!("if {premise}, then {}", any_of()),
        }
    }

    /// `(s1 to u2; s3 to u4 or u5)`
    fn function(&self, function: &AuthorisationFunction) -> String {
        let describe =
            |(steps, users): &(Vec<Step>, UserSet)| format!("{} to {}", self.all_of(steps), self.one_of(users));
        let restrictions: Vec<String> = function.restrictions().iter().map(describe).collect();
        format!("({})", restrictions.join("; "))
    }

    pub(crate) fn all_of(&self, steps: &[Step]) -> String {
        list(steps.iter().map(|&step| self.shown_step(step)), steps.len(), "and")
    }

    pub(crate) fn one_of(&self, users: &UserSet) -> String {
        self.listed_users(users, "or")
    }

    pub(crate) fn listed_users(&self, users: &UserSet, conjunction: &str) -> String {
        list(users.iter().map(|user| self.shown_user(user)), users.len(), conjunction)
    }
}

fn classes(count: ClassCount, attribute: &Attribute) -> String {
    let name = attribute.name();
    match count {
        ClassCount::AllDifferent => format!("different values of {name}"),
        ClassCount::AllSame => format!("the same {name}"),
        ClassCount::AtMost(limit) => format!("at most {} of {name}", counted(limit, "value")),
        ClassCount::AtLeast(limit) => format!("at least {} of {name}", counted(limit, "value")),
    }
}

/// `a, b and c`, or `a, b and 20 more` if there are too many. There are `count` items.
fn list<T: Display>(items: impl Iterator<Item = T>, count: usize, conjunction: &str) -> String {
    let mut names: Vec<String> = items.take(LONGEST_LIST).map(|item| item.to_string()).collect();
    if count > names.len() {
        names.push(format!("{} more", count - names.len()));
    }
    match names.as_slice() {
        [] => "nobody".into(),
        [only] => only.clone(),
        [others @ .., last] => format!("{} {conjunction} {last}", others.join(", ")),
    }
}
