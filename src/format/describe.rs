//! Constraints in plain words, for people who are told that one is violated or in conflict.

use std::fmt::Display;

use crate::model::{Attribute, AuthorisationFunction, ClassCount, Condition, Constraint, Step, UserSet};

const LONGEST_LIST: usize = 12;

/// The constraint as a sentence, with steps and users as `s1` and `u1`.
#[must_use]
pub fn in_plain_words(constraint: &Constraint) -> String {
    match constraint {
        Constraint::SeparationOfDuty { scope } => format!("{} must go to different users", all_of(scope)),
        Constraint::BindingOfDuty { scope } => format!("{} must go to the same user", all_of(scope)),
        Constraint::AtMost { limit, scope } => {
            format!("{} must go to at most {}", all_of(scope), counted(*limit, "user"))
        }
        Constraint::AtLeast { limit, scope } => {
            format!("{} must go to at least {}", all_of(scope), counted(*limit, "user"))
        }
        Constraint::SuperUserAtLeast { limit, scope, super_users } => format!(
            "{} must go to more than {}, or else only to super users ({})",
            all_of(scope),
            counted(*limit, "user"),
            one_of(super_users)
        ),
        Constraint::OneTeam { scope, teams } => {
            let named_teams = teams.iter().map(|team| format!("({})", list(team.iter(), team.len(), "and")));
            format!("{} must stay within one team: {}", all_of(scope), list(named_teams, teams.len(), "or"))
        }
        Constraint::AssignmentDependent { first, second, if_users, then_users } => {
            format!("if {first} goes to {}, then {second} must go to {}", one_of(if_users), one_of(then_users))
        }
        Constraint::Capacity { user, limit } => format!("{user} may do at most {}", counted(*limit, "step")),
        Constraint::AnyOf { options } => {
            format!("the plan must give {}", list(options.iter().map(function), options.len(), "or"))
        }
        Constraint::Custom(custom) => format!("{custom:?}"),
        Constraint::ByClass { attribute, count, scope } => {
            format!("{} must go to users with {}", all_of(scope), classes(*count, attribute))
        }
        Constraint::Senior { senior, junior, attribute } => {
            format!("{senior} must go to a user with a higher {} than the user of {junior}", attribute.name())
        }
        Constraint::When { conditions, options } => when(conditions, options),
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

fn when(conditions: &[Condition], options: &[AuthorisationFunction]) -> String {
    let describe = |it: &Condition| format!("the users of {} number {}", all_of(&it.scope), it.bound_in_words());
    let premise = conditions.iter().map(describe).collect::<Vec<_>>().join(", and ");
    let any_of = || in_plain_words(&Constraint::AnyOf { options: options.to_vec() });
    match (conditions, options) {
        ([], []) => "no plan is allowed".into(),
        ([], _) => any_of(),
        (_, []) => format!("it must not be that {premise}"),
        _ => format!("if {premise}, then {}", any_of()),
    }
}

/// `(s1 to u2; s3 to u4 or u5)`
fn function(function: &AuthorisationFunction) -> String {
    let describe = |(steps, users): &(Vec<Step>, UserSet)| format!("{} to {}", all_of(steps), one_of(users));
    let restrictions: Vec<String> = function.restrictions().iter().map(describe).collect();
    format!("({})", restrictions.join("; "))
}

fn all_of(steps: &[Step]) -> String {
    list(steps.iter(), steps.len(), "and")
}

fn one_of(users: &UserSet) -> String {
    list(users.iter(), users.len(), "or")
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

fn counted(count: usize, noun: &str) -> String {
    let plural = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{plural}")
}
