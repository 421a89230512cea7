//! Finds interchangeable users: swapping two of them turns every valid plan into a valid plan.
//!
//! Both CDCL searches break this symmetry, so whatever can tell two users apart must be looked at here.

use crate::model::{AuthorisationFunction, Family, Instance, User, distinct};

/// Splits some users into groups that no authorisation, option, class or capacity tells apart, and drops the groups of
/// one. Each group is in ascending order.
pub(crate) fn interchangeable_users<Limit: Ord>(
    instance: &Instance,
    constraints: &Family,
    users: impl Iterator<Item = usize>,
    capacity: impl Fn(usize) -> Limit,
) -> Vec<Vec<usize>> {
    let options = constraints.disjunctions.iter().flat_map(|disjunction| &disjunction.options);
    let in_options = options.flat_map(AuthorisationFunction::restrictions).map(|(_, users)| users);
    let mut groups = vec![distinct(users)];
    for set in instance.steps().map(|step| instance.authorised(step)).chain(in_options) {
        groups = split(&groups, |user| set.contains(User::new(user)));
    }
    for bound in &constraints.class_bounds {
        groups = split(&groups, |user| bound.attribute.class_of(User::new(user)));
    }
    split(&groups, capacity)
}

fn split<Key: Ord>(groups: &[Vec<usize>], key: impl Fn(usize) -> Key) -> Vec<Vec<usize>> {
    let mut parts = Vec::new();
    for group in groups {
        let keyed = distinct(group.iter().map(|&user| (key(user), user)));
        let alike = keyed.chunk_by(|first, second| first.0 == second.0).filter(|part| part.len() > 1);
        parts.extend(alike.map(|part| part.iter().map(|&(_, user)| user).collect()));
    }
    parts
}
