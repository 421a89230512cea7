//! What people ask of a real workflow, beyond whether it has a plan.
//!
//! Each question is a series of solves, so it handles every type of constraint. No plan leaves here unchecked. When the
//! limits are reached, an answer holds what is known by then, and is not final. Questions take one thread.

mod backbone;
mod fewest_users;
mod hitting_sets;
mod options;
mod repair;
mod resilience;

pub use backbone::frozen_share;
pub use fewest_users::{FewestUsers, fewest_users};
pub use options::{StepOptions, options};
pub use repair::{Repair, RepairVerdict, repair};
pub use resilience::{Resilience, resilience};

use super::limits::SolveClock;
use super::{Verdict, native};
use crate::model::{Instance, Plan, violations};

/// The most absences that are tried unless the user says otherwise.
#[cfg(feature = "harness")]
pub(crate) const DEFAULT_ABSENT: usize = 3;

/// One solve of a series that shares a clock.
fn decide(instance: &Instance, clock: &SolveClock) -> Verdict {
    decide_within(instance, u64::MAX, clock).0
}

/// The same, but it gives up after about so much work. It also gives the work that was done.
fn decide_within(instance: &Instance, most_work: u64, clock: &SolveClock) -> (Verdict, u64) {
    if clock.expired() {
        return (Verdict::Unknown, 0);
    }
    let (verdict, work) = native::solve_within(instance, most_work, clock);
    if let Verdict::Sat(plan) = &verdict {
        assert_valid(instance, plan);
    }
    (verdict, work)
}

fn assert_valid(instance: &Instance, plan: &Plan) {
    assert!(violations(instance, plan).is_empty(), "the native solver gave an invalid plan: please report this");
}
