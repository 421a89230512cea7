//! Deciding instances.
//!
//! [`native()`] is the solver to use. [`reference()`] is the paper's algorithm, written to be read. Neither checks its
//! own plans: that is the job of [`violations`](crate::model::violations), which shares no code with them.
#![expect(clippy::inline_always, reason = "the hot loops are inlined by hand")]

pub(crate) mod cdcl;
pub(crate) mod cliques;
pub(crate) mod counting;
mod estimate;
mod explain;
mod gauge;
mod headings;
pub(crate) mod limits;
pub(crate) mod matching;
mod moves;
pub(crate) mod native;
mod questions;
mod reference;
pub(crate) mod sets;
mod shortage;
pub(crate) mod symmetry;
mod unique;

pub use estimate::{ESTIMATE_WORK, Estimate, RefutationSize, estimate};
pub use explain::{Explanation, explain};
#[doc(hidden)]
pub use gauge::{Gauge, GaugeReader, Reading};
pub use limits::Limits;
pub use native::solve as native;
#[doc(hidden)]
pub use native::tuning;
#[cfg(feature = "harness")]
pub(crate) use questions::DEFAULT_ABSENT;
pub use questions::{
    FewestUsers, Repair, RepairVerdict, Resilience, StepOptions, fewest_users, frozen_share, options, repair,
    resilience,
};
pub use reference::solve as reference;
pub use shortage::{Shortage, shortage};
pub use unique::another_plan;

use crate::model::Plan;

/// Whether an instance has a valid plan.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It has this one.
    Sat(Plan),
    /// It has none.
    Unsat,
    /// The solver was stopped first.
    Unknown,
}

impl Verdict {
    /// `sat`, `unsat` or `unknown`.
    #[must_use]
    pub fn word(&self) -> &'static str {
        match self {
            Self::Sat(_) => "sat",
            Self::Unsat => "unsat",
            Self::Unknown => "unknown",
        }
    }
}

/// What a solver found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The answer.
    pub verdict: Verdict,
    /// Branching decisions of the native solver, or patterns that the reference solver tried.
    pub nodes: u64,
}
