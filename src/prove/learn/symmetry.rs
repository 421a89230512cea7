//! Puts interchangeable users in order, so that the search does not try a plan once for each way to rename them.
//!
//! Steps are taken in a fixed order. If neither of two such users has an earlier step, the later user does not get
//! this one. A plan that breaks this still is a plan with the two swapped, which the checker confirms row by row.

use std::collections::BTreeMap;

use super::assignment::Assignment;
use super::view::{Steps, View};
use crate::model::{AuthorisationFunction, User, UserSet};
use crate::prove::formula::Formula;
use crate::prove::literal::Literal;
use crate::prove::log::{Log, RowId};

/// So many steps are ordered for each user of a class. By then nearly all of its users have a step.
const STEPS_PER_USER: usize = 2;
/// Each clause costs the checker a pass over two users' rows.
const MOST_CLAUSES: usize = 2000;

/// Derives the clauses. No row of the proof so far may tell interchangeable users apart.
pub(super) fn order_users(formula: &Formula, assignment: &Assignment, log: &mut Log) -> Vec<(RowId, Vec<Literal>)> {
    let view = View::new(formula, assignment);
    let steps = most_apart_first(&view, view.scarce_steps());
    let mut clauses = Vec::new();
    for class in classes(formula, steps.iter().flat_map(|&step| view.users(step))) {
        let is_theirs = |&step: &usize| view.users(step).any(|user| user == class[0]);
        let own_steps: Vec<usize> =
            steps.iter().copied().filter(is_theirs).take(STEPS_PER_USER * class.len()).collect();
        for (position, &step) in own_steps.iter().enumerate() {
            // From the last user down, so that no swap breaks a clause of this step.
            for pair in class.windows(2).rev().take(MOST_CLAUSES - clauses.len()) {
                let of_pair = |step| Some((formula.assignment(step, pair[0])?, formula.assignment(step, pair[1])?));
                let swaps: Vec<(Literal, Literal)> = (0..formula.steps()).filter_map(of_pair).collect();
                let earlier = own_steps[..position].iter().filter_map(|&earlier| of_pair(earlier));
                let mut clause: Vec<Literal> = of_pair(step).iter().map(|&(_, of_later_user)| !of_later_user).collect();
                clause.extend(earlier.flat_map(<[Literal; 2]>::from));
                clauses.push((log.by_symmetry(&clause, &swaps), clause));
            }
        }
    }
    clauses
}

/// The largest clique that is found comes first, since its steps then get their users without any search.
fn most_apart_first(view: &View, steps: Steps) -> Vec<usize> {
    let mut placed = view.cliques(steps).max_by_key(Steps::len).unwrap_or(Steps::EMPTY);
    let mut order: Vec<usize> = placed.into_iter().collect();
    while let Some(next) = view.most_apart(steps & !placed, placed) {
        placed.insert(next);
        order.push(next);
    }
    order
}

/// Groups of these users that no authorisation, option or capacity tells apart, the largest first.
fn classes(formula: &Formula, users: impl Iterator<Item = usize>) -> Vec<Vec<usize>> {
    let instance = formula.instance;
    let families: Vec<_> = instance.constraints().iter().map(|each| each.family(instance.user_count())).collect();
    let options = families.iter().flat_map(|family| &family.rules).flat_map(|rule| &rule.options);
    let in_options = options.flat_map(AuthorisationFunction::restrictions).map(|(_, users)| users);
    let sets: Vec<&UserSet> = instance.steps().map(|step| instance.authorised(step)).chain(in_options).collect();
    let mut limits: BTreeMap<User, Vec<usize>> = BTreeMap::new();
    for cap in families.iter().flat_map(|family| &family.caps) {
        limits.entry(cap.user).or_default().push(cap.limit);
    }

    let mut by_traits: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for user in crate::model::distinct(users) {
        let memberships: Vec<bool> = sets.iter().map(|set| set.contains(User::new(user))).collect();
        let limits = limits.get(&User::new(user)).map(crate::model::distinct);
        by_traits.entry((memberships, limits)).or_default().push(user);
    }
    let mut classes: Vec<Vec<usize>> = by_traits.into_values().filter(|class| class.len() > 1).collect();
    classes.sort_by_key(|class| std::cmp::Reverse(class.len()));
    classes
}
