//! The native solver: several engines, and a schedule that gives them turns.
//!
//! `docs/native-solver.md` says how each engine works and why the solver is complete.
#![expect(clippy::inline_always, reason = "the hot loops are inlined by hand")]

mod anneal;
mod engine;
#[cfg(test)]
pub(crate) mod fault;
mod graph;
pub(crate) mod guide;
mod learn;
mod parallel;
mod path;
mod random;
mod schedule;
mod search;
mod sweep;
#[cfg(test)]
mod tests;
pub mod tuning;
mod width;

use anneal::Anneal;
use engine::Engine;
pub(crate) use path::Path;
pub(crate) use schedule::Report;
use schedule::Schedule;

use super::limits::Clock;
use super::{Limits, Outcome, Verdict};
use crate::model::{Family, Instance, Plan};

/// Goes up when the search changes enough that earlier times and node counts cannot be compared with new ones.
#[cfg(feature = "harness")]
pub(crate) const VERSION: &str = "2";
#[cfg(feature = "harness")]
pub(crate) const EARLIER_VERSIONS: [&str; 1] = ["1"];

/// With less, setting the local search up costs more than solving does.
const LEAST_LOCAL_WORK: u64 = 1000;
/// A long workflow may well be easy, and then a solve is quicker.
const MOST_LOCAL_WORK: u64 = 500_000;

/// Decides an instance. With one thread, the plan and the node count are the same on every machine.
#[must_use]
pub fn solve(instance: &Instance, limits: &Limits) -> Outcome {
    resume(instance, limits, &Path::default()).outcome
}

/// Carries on from where an earlier solve stopped, on the same instance with constraints of any type added at its
/// end. Nothing that was refuted needs another look, since a constraint never revives a branch.
pub(crate) fn resume(instance: &Instance, limits: &Limits, path: &Path) -> Report {
    let clock = Clock::start(limits);
    let family = family_of(instance);
    let schedule = Schedule::new(instance, &family);
    if limits.threads > 1 {
        parallel::run(schedule, path, &clock, limits.threads)
    } else {
        schedule.run_alone(path, &clock)
    }
}

/// Whether instances are so large that [`find_plan`] costs little beside a solve.
pub(crate) fn is_worth_local_search(steps: usize) -> bool {
    schedule::patience(steps) >= LEAST_LOCAL_WORK
}

/// Runs the local search alone, for a small part of what a hard solve takes. `near` is a plan to start from, which
/// need not be valid.
pub(crate) fn find_plan(instance: &Instance, near: Option<&Plan>, limits: &Limits) -> Option<Plan> {
    let family = family_of(instance);
    let mut search = match near {
        Some(plan) => Anneal::from_plan(instance, &family, plan),
        None => Anneal::new(instance, &family),
    };
    let work = (schedule::patience(instance.step_count()) / 2).min(MOST_LOCAL_WORK);
    match search.run(work, &Clock::start(limits)) {
        Some(Verdict::Sat(plan)) => Some(plan),
        _ => None,
    }
}

/// All constraints as one family, which is the only form in which engines see them.
fn family_of(instance: &Instance) -> Family {
    let families = instance.constraints().iter().map(|constraint| constraint.family(instance.user_count()));
    families.fold(Family::unrestricted(), Family::intersection)
}
