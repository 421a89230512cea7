//! What an instance looks like, in the few numbers that say which engine suits it.
//!
//! Invariant: nothing here affects a verdict.

use crate::model::{Disjunction, Family, Instance};
use crate::solve::counting::has_something_to_count;
use crate::solve::native::width::width;

/// At-most constraints on up to this many steps are the ones that the tree search is built for.
const SMALL_SCOPE: usize = 5;

pub(super) struct Outline {
    pub steps: usize,
    pub users: usize,
    /// At-most constraints on up to [`SMALL_SCOPE`] steps.
    pub small_bounds: usize,
    /// All other at-most constraints.
    pub wide_bounds: usize,
    /// Disjunctions that choose among sets of users.
    pub choices: usize,
    /// See [`has_something_to_count`].
    pub has_something_to_count: bool,
    /// See [`width`].
    pub width: usize,
}

impl Outline {
    pub fn of(instance: &Instance, constraints: &Family) -> Self {
        let count = |is_counted: &dyn Fn(&Disjunction) -> bool| {
            constraints.disjunctions.iter().filter(|disjunction| is_counted(disjunction)).count()
        };
        let bounds = |disjunction: &Disjunction, is_small: bool| {
            let mut at_most = disjunction.conditions.iter().filter(|avoided| !avoided.at_most && avoided.limit > 1);
            at_most.any(|avoided| (avoided.scope.len() <= SMALL_SCOPE) == is_small)
        };
        Self {
            steps: instance.step_count(),
            users: instance.user_count(),
            small_bounds: count(&|disjunction| bounds(disjunction, true)),
            wide_bounds: count(&|disjunction| bounds(disjunction, false)),
            choices: count(&|disjunction| disjunction.options.len() > 1),
            has_something_to_count: has_something_to_count(constraints),
            width: width(instance.step_count(), constraints),
        }
    }
}
