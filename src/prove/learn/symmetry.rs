//! Puts interchangeable users in order, so that the search does not try a plan once for each way to rename them.
//!
//! Steps are taken in a fixed order. If neither of two such users has an earlier step, the later user does not get
//! this one. A plan that breaks this still is a plan with the two swapped, which the checker confirms row by row.

use std::collections::BTreeMap;

use super::database::RowReason;
use super::view::{Steps, View};
use crate::model::{User, distinct};
use crate::prove::formula::Formula;
use crate::prove::log::{Log, RowId};
use crate::solve::cdcl::{Lit, Trail};
use crate::solve::native::authorisation_family;
use crate::solve::symmetry::interchangeable_users;

/// So many steps are ordered for each user of a group. By then nearly all of its users have a step.
const STEPS_PER_USER: usize = 2;
/// Each clause costs the checker a pass over two users' rows.
const MOST_CLAUSES: usize = 2000;

/// Derives the clauses. No row of the proof so far may tell interchangeable users apart.
pub(super) fn order_users(formula: &Formula, trail: &Trail<RowReason>, log: &mut Log) -> Vec<(RowId, Vec<Lit>)> {
    let view = View::new(formula, trail);
    let steps = most_apart_first(&view, view.scarce_steps());
    let mut clauses = Vec::new();
    for group in groups(formula, steps.iter().flat_map(|&step| view.users(step))) {
        let is_theirs = |&step: &usize| view.users(step).any(|user| user == group[0]);
        let own_steps: Vec<usize> =
            steps.iter().copied().filter(is_theirs).take(STEPS_PER_USER * group.len()).collect();
        for (position, &step) in own_steps.iter().enumerate() {
            // From the last user down, so that no swap breaks a clause of this step.
            for pair in group.windows(2).rev().take(MOST_CLAUSES - clauses.len()) {
                let of_pair = |step| Some((formula.assignment(step, pair[0])?, formula.assignment(step, pair[1])?));
                let swaps: Vec<(Lit, Lit)> = (0..formula.steps()).filter_map(of_pair).collect();
                let earlier = own_steps[..position].iter().filter_map(|&earlier| of_pair(earlier));
                let mut clause: Vec<Lit> = of_pair(step).iter().map(|&(_, of_later_user)| !of_later_user).collect();
                clause.extend(earlier.flat_map(<[Lit; 2]>::from));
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

/// The groups of interchangeable users among these, the largest first.
fn groups(formula: &Formula, users: impl Iterator<Item = usize>) -> Vec<Vec<usize>> {
    let constraints = authorisation_family(formula.whole);
    // A swap must turn each row into a row, so a capacity counts even if the user has a lower one.
    let mut limits: BTreeMap<User, Vec<usize>> = BTreeMap::new();
    for cap in &constraints.caps {
        limits.entry(cap.user).or_default().push(cap.limit);
    }
    let capacities = |user| limits.get(&User::new(user)).map(distinct);
    let mut groups = interchangeable_users(formula.whole, &constraints, users, capacities);
    groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
    groups
}
