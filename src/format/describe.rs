//! Constraints in plain words, for people who are told that one is violated or in conflict.
#![cfg(feature = "harness")]

use std::fmt::Display;

use crate::model::{Constraint, UserSet};

const LONGEST_LIST: usize = 12;

fn list<T: Display>(items: impl Iterator<Item = T>, count: usize, conjunction: &str) -> String {
    let mut names: Vec<String> = items.take(LONGEST_LIST).map(|item| item.to_string()).collect();
    let last = if count > names.len() { Some(format!("{} more", count - names.len())) } else { names.pop() };
    match last {
        None => "nobody".into(),
        Some(only) if names.is_empty() => only,
        Some(last) => format!("{} {conjunction} {last}", names.join(", ")),
    }
}

fn all<T: Display>(items: &[T]) -> String {
    list(items.iter(), items.len(), "and")
}

fn any(users: &UserSet) -> String {
    list(users.iter(), users.len(), "or")
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub(crate) fn in_plain_words(constraint: &Constraint) -> String {
    match constraint {
        Constraint::SeparationOfDuty { scope } => format!("{} must go to different users", all(scope)),
        Constraint::BindingOfDuty { scope } => format!("{} must go to the same user", all(scope)),
        Constraint::AtMost { limit, scope } => format!("{} must go to at most {}", all(scope), counted(*limit, "user")),
        Constraint::AtLeast { limit, scope } => {
            format!("{} must go to at least {}", all(scope), counted(*limit, "user"))
        }
        Constraint::SuperUserAtLeast { limit, scope, super_users } => format!(
            "{} must go to more than {}, or else only to super users ({})",
            all(scope),
            counted(*limit, "user"),
            any(super_users)
        ),
        Constraint::OneTeam { scope, teams } => {
            let named = teams.iter().map(|team| format!("({})", list(team.iter(), team.len(), "and")));
            format!("{} must stay within one team: {}", all(scope), list(named, teams.len(), "or"))
        }
        Constraint::AssignmentDependent { first, second, if_users, then_users } => {
            format!("if {first} goes to {}, then {second} must go to {}", any(if_users), any(then_users))
        }
        Constraint::Capacity { user, limit } => format!("{user} may do at most {}", counted(*limit, "step")),
        Constraint::AnyOf { options } => {
            let named = options.iter().map(|option| {
                let parts =
                    option.restrictions().iter().map(|(steps, users)| format!("{} to {}", all(steps), any(users)));
                format!("({})", parts.collect::<Vec<_>>().join("; "))
            });
            format!("the plan must give {}", list(named, options.len(), "or"))
        }
        Constraint::Custom(custom) => format!("{custom:?}"),
    }
}
