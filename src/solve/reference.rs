//! Algorithms 1 and 2 of Karapetyan and Gutin, written to be read. They try every pattern, so they suit about a
//! dozen steps.

use std::collections::{HashMap, HashSet};

use super::limits::SolveClock;
use super::{Limits, Outcome, Verdict};
use crate::model::{AuthorisationFunction, Instance, Pattern, Plan, User};

/// Decides an instance by Algorithm 2: absorb the constraints that depend on users, then try every function on
/// the list of every pattern that satisfies the others. Without such constraints each list is the instance's own
/// authorisations, and this is Algorithm 1.
#[must_use]
pub fn solve(instance: &Instance, limits: &Limits) -> Outcome {
    let limits = limits.clone().threads(1);
    let clock = SolveClock::start(&limits);
    let (constraints, user_independent) = instance.absorb();
    let mut nodes = 0;
    for pattern in Pattern::all(instance.step_count()) {
        nodes += 1;
        if clock.expired() {
            return Outcome { verdict: Verdict::Unknown, nodes };
        }
        // A user-independent constraint cannot tell this plan from any other with the same pattern.
        let stand_in: Plan = instance.steps().map(|step| User::new(pattern.block_of(step).index())).collect();
        if !user_independent.iter().all(|constraint| constraint.holds(&stand_in)) {
            continue;
        }
        for function in constraints.functions(&pattern, instance.user_count()) {
            if let Some(plan) = realise(instance, &pattern, &function) {
                return Outcome { verdict: Verdict::Sat(plan), nodes };
            }
            if clock.expired() {
                return Outcome { verdict: Verdict::Unknown, nodes };
            }
        }
    }
    Outcome { verdict: Verdict::Unsat, nodes }
}

/// A plan with this pattern that the function allows: a matching of blocks to users that covers the blocks.
fn realise(instance: &Instance, pattern: &Pattern, function: &AuthorisationFunction) -> Option<Plan> {
    let blocks = pattern.blocks();
    let users = || (0..instance.user_count()).map(User::new);
    let neighbours: Vec<Vec<User>> = blocks
        .iter()
        .map(|block| users().filter(|&user| block.iter().all(|&step| function.authorises(step, user))).collect())
        .collect();
    let mut block_of_user = HashMap::new();
    for block in 0..blocks.len() {
        if !augment(block, &neighbours, &mut block_of_user, &mut HashSet::new()) {
            return None;
        }
    }
    let user_of_block: HashMap<usize, User> = block_of_user.into_iter().map(|(user, block)| (block, user)).collect();
    Some(instance.steps().map(|step| user_of_block[&pattern.block_of(step).index()]).collect())
}

/// Finds the block a user, moving other blocks to other users if it must.
fn augment(
    block: usize,
    neighbours: &[Vec<User>],
    block_of_user: &mut HashMap<User, usize>,
    tried: &mut HashSet<User>,
) -> bool {
    for &user in &neighbours[block] {
        let holder = block_of_user.get(&user).copied();
        if tried.insert(user) && holder.is_none_or(|holder| augment(holder, neighbours, block_of_user, tried)) {
            block_of_user.insert(user, block);
            return true;
        }
    }
    false
}
