//! Why an instance has no valid plan.

use super::limits::SolveClock;
use super::{Limits, Verdict, native};
use crate::model::{Instance, Plan, Step, distinct};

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
    let test = |positions: &[usize]| {
        let part = instance.with_only(positions.iter().copied());
        match if clock.expired() { Verdict::Unknown } else { native(&part, &clock.remaining()).verdict } {
            Verdict::Unsat => Some(PartOfConflict::Conflicts),
            Verdict::Sat(plan) => {
                let is_broken = |&position: &usize| !instance.constraints()[position].holds(&plan);
                Some(PartOfConflict::Holds { broken: (0..instance.constraints().len()).filter(is_broken).collect() })
            }
            Verdict::Unknown => None,
        }
    };
    match shrink_conflict((0..instance.constraints().len()).collect(), test) {
        (positions, true) => Explanation::Conflict(positions),
        (positions, false) => Explanation::UnfinishedConflict(positions),
    }
}

/// What a solve finds about some of a conflict's items.
pub(super) enum PartOfConflict {
    Conflicts,
    /// They have a plan, which breaks these other items, in ascending order. Or else the solve gave up, and lists none.
    Holds {
        broken: Vec<usize>,
    },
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
            None => break,
        }
    }
    let is_finished = untested.is_empty();
    (distinct(untested.into_iter().chain(needed)), is_finished)
}
