//! Why an instance has no valid plan.

use super::limits::SolveClock;
use super::{Limits, Verdict, native};
use crate::model::{Instance, Plan, Step};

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
    // `untested` and `needed` together are always unsatisfiable. Dropping a stretch that doubles on success and
    // halves on failure finds a small conflict among many constraints in few solves.
    let mut untested: Vec<usize> = (0..instance.constraints().len()).collect();
    let mut needed = Vec::new();
    let mut stretch = untested.len().div_ceil(2);
    while !untested.is_empty() {
        stretch = stretch.clamp(1, untested.len());
        let kept = untested.len() - stretch;
        let without = instance.with_only(untested[..kept].iter().chain(&needed).copied());
        let verdict = if clock.expired() { Verdict::Unknown } else { native(&without, &clock.remaining()).verdict };
        match verdict {
            Verdict::Unsat => {
                untested.truncate(kept);
                stretch *= 2;
            }
            Verdict::Sat(_) if stretch == 1 => needed.extend(untested.pop()),
            Verdict::Sat(_) => stretch /= 2,
            Verdict::Unknown => {
                untested.extend(needed.iter().rev());
                return Explanation::UnfinishedConflict(untested);
            }
        }
    }
    needed.reverse();
    Explanation::Conflict(needed)
}
