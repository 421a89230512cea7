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
mod walk;
mod width;

pub(crate) use path::Path;
pub(crate) use schedule::Report;
use schedule::Schedule;

use super::limits::Clock;
use super::{Limits, Outcome};
use crate::model::{Family, Instance};

/// Goes up when the search changes enough that earlier times and node counts cannot be compared with new ones.
#[cfg(feature = "harness")]
pub(crate) const VERSION: &str = "2";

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

/// All constraints as one family, which is the only form in which engines see them.
fn family_of(instance: &Instance) -> Family {
    let families = instance.constraints().iter().map(|constraint| constraint.family(instance.user_count()));
    families.fold(Family::unrestricted(), Family::intersection)
}
