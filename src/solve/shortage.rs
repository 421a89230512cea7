//! Whether a conflict comes down to too few people.

use std::time::Duration;

use super::matching::Matching;
use super::{Limits, fewest_users};
use crate::model::{Constraint, Instance, MAX_STEPS, Step, User, UserSet, distinct};

const LONGEST_SEARCH: Duration = Duration::from_secs(1);

/// Some steps need more different users than may do them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shortage {
    /// The steps, in ascending order.
    pub steps: Vec<Step>,
    /// They need at least so many users.
    pub needed: usize,
    /// Everyone who may do one of them.
    pub users: UserSet,
}

/// The shortage behind the constraints at these positions, as [`explain`](super::explain) gives them, if there is one.
///
/// # Panics
/// If the instance has no constraint at one of the positions.
#[must_use]
pub fn shortage(instance: &Instance, conflict: &[usize], limits: &Limits) -> Option<Shortage> {
    let mut part = instance.with_only(conflict.iter().copied());
    let (steps, needed) = match part.constraints() {
        [Constraint::SeparationOfDuty { scope }] => crowded_steps(instance, scope, scope.len())?,
        [Constraint::AtLeast { limit, scope }] => crowded_steps(instance, scope, *limit)?,
        constraints => {
            let scopes: Vec<&[Step]> = constraints.iter().map(scope_on_users_alone).collect::<Option<_>>()?;
            let steps = distinct(scopes.concat());
            // With a user to spare for each step, only the constraints say how many are needed.
            part = part.with_anyone_of(steps.len());
            // The shortage is only a remark on the conflict, so it is not worth a long search.
            let briefly = limits.clone().time(limits.time.unwrap_or(LONGEST_SEARCH).min(LONGEST_SEARCH));
            (steps, Some(fewest_users(&part, &briefly)).filter(|fewest| fewest.users().is_some())?.lower_bound)
        }
    };
    let users = steps.iter().fold(UserSet::new(), |users, &step| users.union(instance.authorised(step)));
    (needed > users.len()).then_some(Shortage { steps, needed, users })
}

/// The scope of a constraint that asks only which steps share a user.
fn scope_on_users_alone(constraint: &Constraint) -> Option<&[Step]> {
    match constraint {
        Constraint::SeparationOfDuty { scope }
        | Constraint::BindingOfDuty { scope }
        | Constraint::AtMost { scope, .. }
        | Constraint::AtLeast { scope, .. } => Some(scope),
        _ => None,
    }
}

/// The steps of a scope that compete for too few users, and how many they need if the scope is to have `limit`.
fn crowded_steps(instance: &Instance, scope: &[Step], limit: usize) -> Option<(Vec<Step>, usize)> {
    let scope = distinct(scope.iter().map(|step| step.index()));
    let users_of = |step| instance.authorised(Step::new(step)).iter().map(User::index);
    let matching = Matching::<{ MAX_STEPS / 64 }>::new(scope.iter().copied().collect(), users_of, &|_| 1, usize::MAX);
    let crowded: Vec<Step> = matching.crowded.into_iter().map(Step::new).collect();
    let needed = limit.checked_sub(scope.len() - crowded.len())?;
    (needed <= crowded.len()).then_some((crowded, needed))
}
