//! What a run may spend, and what comes of it.

use std::fmt;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::RowCause;
use crate::model::{Instance, Plan, violations};
use crate::schema::Statistics;
use crate::solve::{Limits, Verdict};
use crate::system::scratch::ScratchError;

/// How a run ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// The solver gave a plan, and the plan checker accepted it.
    Sat,
    /// The solver said that there is no plan, and no other solver found one.
    Unsat,
    /// It reached a time limit, or answered after it.
    Timeout,
    /// It passed the memory limit, or said that it ran out of memory.
    Memout,
    /// It crashed, gave no usable answer or an invalid plan, or was contradicted.
    #[default]
    Error,
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(formatter)
    }
}

impl Status {
    /// In the order of the variants.
    pub(crate) const NAMES: [(&str, Self); 5] = [
        ("sat", Self::Sat),
        ("unsat", Self::Unsat),
        ("timeout", Self::Timeout),
        ("memout", Self::Memout),
        ("error", Self::Error),
    ];
    /// Whether the run decided the instance.
    #[must_use]
    pub fn is_verdict(self) -> bool {
        matches!(self, Self::Sat | Self::Unsat)
    }
}

/// What one run may spend.
#[derive(Clone, Debug, Default)]
pub(crate) struct Allowance {
    /// CPU time for solving, threads and cancellation.
    pub limits: Limits,
    /// For an external solver from start to end. By default it follows from the CPU time.
    pub wall: Option<Duration>,
    /// For an external solver's whole process tree.
    pub memory_bytes: Option<u64>,
    /// Which of an instance's runs it is, from 1, if the experiment has `repeats`.
    pub repeat: Option<u64>,
    pub keeps_output: bool,
}

/// What one run found and what it cost. Times are CPU times unless they say otherwise.
#[derive(Clone, Debug, Default)]
pub(crate) struct Measurement {
    pub status: Status,
    /// Why there is no verdict.
    pub cause: Option<RowCause>,
    /// Checked, if the status is sat.
    pub plan: Option<Plan>,
    pub solve_seconds: f64,
    pub encode_seconds: Option<f64>,
    pub startup_seconds: Option<f64>,
    pub wall_seconds: f64,
    pub nodes: Option<u64>,
    pub peak_memory_bytes: Option<u64>,
    /// Why there is no verdict, or what else the solver had to say.
    pub detail: String,
    /// The end of an external solver's output.
    pub output: String,
    /// All of it, if that was asked for.
    pub whole_output: Option<String>,
    pub statistics: Statistics,
}

/// Why a run has no measurement. None of these is the solver's doing, so none may become a row.
#[derive(Debug, thiserror::Error)]
pub(crate) enum MachineError {
    #[error("the run was cancelled")]
    Cancelled,
    #[error("the solver was stopped from outside")]
    StoppedFromOutside,
    #[error("the solver's own time limit passed while it was suspended, at each of {0} attempts")]
    AlwaysSuspended(usize),
    #[error(transparent)]
    TemporaryFolder(#[from] ScratchError),
    #[error("this machine cannot run a solver at present: {0}")]
    System(String),
}

impl Measurement {
    /// Leaves the run without a verdict.
    pub(super) fn fail(&mut self, cause: RowCause, detail: impl Into<String>) {
        self.status = cause.status();
        self.cause = Some(cause);
        self.plan = None;
        self.detail = detail.into();
    }

    pub(super) fn conclude(&mut self, verdict: Verdict) {
        self.plan = None;
        match verdict {
            Verdict::Sat(plan) => {
                self.status = Status::Sat;
                self.plan = Some(plan);
            }
            Verdict::Unsat => self.status = Status::Unsat,
            Verdict::Unknown => self.fail(RowCause::TimeLimit, ""),
        }
    }

    /// Withdraws a verdict whose plan is invalid, or that came after the time limit.
    pub(super) fn check(&mut self, instance: &Instance, limits: &Limits) {
        let broken = self.plan.as_ref().map_or(0, |plan| violations(instance, plan).len());
        let is_late = limits.time.is_some_and(|limit| self.solve_seconds > limit.as_secs_f64());
        if broken > 0 {
            let detail = format!("its plan is invalid: it breaks {broken} of the authorisations and constraints");
            self.fail(RowCause::InvalidPlan, detail);
        } else if is_late && self.status.is_verdict() {
            self.fail(RowCause::LateAnswer, "answered after the time limit");
        }
    }
}
