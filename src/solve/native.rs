//! The native solver: merge or separate.
//!
//! Every step starts in a block of its own. Blocks are merged only where a constraint or a shortage of users
//! needs it, and a matching of blocks to users finishes the plan. `docs/native-solver.md` has the argument.
//!
//! Hot functions are `inline(always)` so that they are compiled into the loop that `dispatch` builds for AVX2. For
//! the same reason they index where `zip` would read better: parts of `zip` are not inlined across codegen units.
#![expect(clippy::inline_always)]

mod at_most;
mod bits;
mod branch;
mod dispatch;
mod engine;
mod load;
mod lookahead;
mod matching;
mod parallel;
mod portfolio;
mod problem;
mod propagate;
mod rules;
mod scarcity;
mod search;
mod state;
mod tactic;
mod users;
mod walk;

pub(crate) use search::{Path, Report};

use super::limits::Clock;
use super::{Limits, Outcome};
use crate::model::Instance;

/// Goes up when the search changes enough that earlier times and node counts cannot be compared with new ones.
#[cfg(feature = "harness")]
pub(crate) const VERSION: &str = "1";

/// Decides an instance. With one thread, the plan and the node count are the same on every machine.
#[must_use]
pub fn solve(instance: &Instance, limits: &Limits) -> Outcome {
    resume(instance, limits, &Path::default()).outcome
}

/// Carries on from where a search found a plan, on the same instance with more constraints added at its end.
/// Nothing that was refuted needs another look, since a constraint never revives a branch.
pub(crate) fn resume(instance: &Instance, limits: &Limits, path: &Path) -> Report {
    let clock = Clock::start(limits);
    if limits.threads > 1 {
        parallel::search(instance, path, &clock, limits.threads)
    } else {
        dispatch::search(instance, path, &clock)
    }
}
