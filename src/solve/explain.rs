//! Why an instance has no valid plan.

use super::limits::SolveClock;
use super::moves::Moves;
use super::{Limits, Verdict, native};
use crate::model::{Constraint, Instance, Plan, Step, distinct};

/// Why an instance has no valid plan, or that it has one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Explanation {
    /// There is nothing to explain: this plan is valid.
    Sat(Plan),
    /// Nobody is authorised for these steps.
    UnauthorisedSteps(Vec<Step>),
    /// With the authorisations, the constraints at these positions are unsatisfiable. Without any one of them
    /// the others are satisfiable.
    Conflict(Vec<usize>),
    /// These constraints are unsatisfiable, but time ran out before it was known whether all are needed.
    UnfinishedConflict(Vec<usize>),
    /// Time ran out before there was a verdict.
    Unknown,
}

/// Finds a minimal set of conflicting constraints with the native solver. The limits cover the whole search.
#[must_use]
pub fn explain(instance: &Instance, limits: &Limits) -> Explanation {
    let unauthorised: Vec<Step> = instance.steps().filter(|&step| instance.authorised(step).is_empty()).collect();
    if !unauthorised.is_empty() {
        return Explanation::UnauthorisedSteps(unauthorised);
    }
    let clock = SolveClock::start(limits);
    match native(instance, limits).verdict {
        Verdict::Sat(plan) => return Explanation::Sat(plan),
        Verdict::Unknown => return Explanation::Unknown,
        Verdict::Unsat => {}
    }
    let moves = Moves::new(instance);
    let mut conflict: Vec<usize> = (0..instance.constraints().len()).collect();
    let test = |positions: &[usize]| {
        let part = instance.with_only(positions.iter().copied());
        match if clock.expired() { Verdict::Unknown } else { native(&part, &clock.remaining()).verdict } {
            Verdict::Unsat => {
                conflict = distinct(positions.iter().copied());
                Some(PartOfConflict::Conflicts)
            }
            Verdict::Sat(plan) => {
                let is_broken = |&position: &usize| !instance.constraints()[position].holds(&plan);
                let broken: Vec<usize> = conflict.iter().copied().filter(is_broken).collect();
                Some(match broken[..] {
                    [only] => PartOfConflict::Needs(needed_with(only, plan, &conflict, instance, &moves)),
                    _ => PartOfConflict::Holds { broken },
                })
            }
            Verdict::Unknown => None,
        }
    };

    match shrink_conflict((0..instance.constraints().len()).collect(), test) {
        (positions, true) => Explanation::Conflict(positions),
        (positions, false) => Explanation::UnfinishedConflict(positions),
    }
}

/// The position of the one constraint of a conflict that a plan breaks, and so of one that is needed. If it is a
/// capacity, then also those of the capacities that the plan breaks alone once its user swaps steps with another.
fn needed_with(broken: usize, mut plan: Plan, conflict: &[usize], instance: &Instance, moves: &Moves) -> Vec<usize> {
    let Constraint::Capacity { user: overloaded, .. } = instance.constraints()[broken] else { return vec![broken] };
    let is_needed = |&position: &usize| {
        let Constraint::Capacity { user, .. } = instance.constraints()[position] else { return false };
        let broken = moves.broken_by_swapping(&mut plan, [overloaded, user]);
        broken.is_some_and(|broken| broken.into_iter().filter(|it| conflict.binary_search(it).is_ok()).eq([position]))
    };
    distinct(conflict.iter().copied().filter(is_needed).chain([broken]))
}

/// What a solve finds about some of a conflict's items.
pub(super) enum PartOfConflict {
    Conflicts,
    /// They have a plan, which breaks these other items, in ascending order. Or else the solve gave up, and lists none.
    Holds {
        broken: Vec<usize>,
    },
    /// They have a plan, which shows that these items are needed, in ascending order. One of those was left out.
    Needs(Vec<usize>),
}

/// Drops items from a conflict for as long as the rest are one, until `test` has no answer. Returns those that are
/// left, in ascending order, and whether each was tested.
pub(super) fn shrink_conflict(
    mut untested: Vec<usize>,
    mut test: impl FnMut(&[usize]) -> Option<PartOfConflict>,
) -> (Vec<usize>, bool) {
    // `untested` and `needed` together are always a conflict. Dropping a stretch that doubles on success and halves on
    // failure finds a small conflict among many items in few solves.
    let mut needed = Vec::new();
    let mut stretch = untested.len().div_ceil(2);
    while !untested.is_empty() {
        stretch = stretch.clamp(1, untested.len());
        let kept = untested.len() - stretch;
        match test(&[&untested[..kept], &needed].concat()) {
            Some(PartOfConflict::Conflicts) => {
                untested.truncate(kept);
                stretch *= 2;
            }
            Some(PartOfConflict::Holds { broken }) => {
                // An item is needed if a plan breaks it alone.
                let mut suspects =
                    (kept..untested.len()).filter(|&at| stretch == 1 || broken.binary_search(&untested[at]).is_ok());
                match (suspects.next(), suspects.next()) {
                    (Some(at), None) => needed.push(untested.remove(at)),
                    _ => stretch /= 2,
                }
            }
            Some(PartOfConflict::Needs(items)) => {
                needed.extend(untested.extract_if(.., |item| items.binary_search(item).is_ok()));
            }
            None => break,
        }
    }
    let is_finished = untested.is_empty();
    (distinct(untested.into_iter().chain(needed)), is_finished)
}
