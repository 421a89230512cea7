//! What the harness asks of a supervisor, and what the supervisor reports back. Each travels as JSON.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use signal_hook::consts::{SIGHUP, SIGINT, SIGKILL, SIGTERM};

/// A command to run, and its limits.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Job {
    pub command: Vec<String>,
    /// Variables to set on top of the harness's own.
    pub environment: Vec<(String, String)>,
    /// The solver's temporary folder. The supervisor removes it if the harness is not there to do so.
    pub scratch: PathBuf,
    /// The process that waits for the report. While it is stopped, so is the solver.
    pub harness_pid: u32,
    /// Counted from the marker, if there is one.
    pub cpu_seconds: Option<f64>,
    pub wall_seconds: Option<f64>,
    pub memory_bytes: Option<u64>,
    pub marker: Option<ReadyMarker>,
    /// How much of the end of standard output to keep.
    pub output_bytes: usize,
    /// Whether standard output is closed once it is longer than that, and kept from its start.
    pub refuses_more_output: bool,
}

/// The text that a solver prints once it has read its input.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ReadyMarker {
    pub text: String,
    /// The CPU time allowed before it.
    pub startup_seconds: Option<f64>,
    /// Whether the solver is known to flush it. If not, the supervisor reports what was written along with it.
    pub is_flushed: bool,
}

/// What ended a run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Ending {
    Exited(i32),
    Signalled(i32),
    CpuLimit,
    WallLimit,
    MemoryLimit,
    /// The command is at fault, for the reason given.
    NotStarted(String),
}

impl Ending {
    /// Whether the solver ended as a process does that is told to end. A shell reports signal N as status 128 + N.
    pub fn may_be_from_outside(&self) -> bool {
        let is_request_to_end = |signal| [SIGINT, SIGTERM, SIGHUP, SIGKILL].contains(&signal);
        match *self {
            Self::Signalled(signal) => is_request_to_end(signal),
            Self::Exited(code) => is_request_to_end(code - 128),
            _ => false,
        }
    }
}

/// How a run went.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct JobReport {
    pub ending: Ending,
    pub cpu_seconds: f64,
    /// Time by the clock, without the time for which the run was suspended.
    pub wall_seconds: f64,
    pub suspended_seconds: f64,
    pub peak_memory_bytes: u64,
    /// The arrival of the marker, if it came.
    pub ready: Option<Ready>,
    pub stdout: String,
    pub stderr: String,
}

/// The moment at which the marker arrived.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Ready {
    /// Unknown where running processes cannot be measured.
    pub cpu_seconds: Option<f64>,
    pub wall_seconds: f64,
    /// The lines that arrived together with the marker's, after it.
    pub further_lines: String,
    /// Whether those surely left the solver in the same write. If not, they may only have been read together.
    pub is_one_write: bool,
}

/// Why there is no report. None of these says anything about the solver.
#[derive(Clone, Debug, Serialize, Deserialize, thiserror::Error)]
pub(crate) enum Failure {
    #[error("it was stopped from outside")]
    Abandoned,
    #[error("{0}")]
    System(String),
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        Self::System(error.to_string())
    }
}

/// Wall time catches a program that sleeps, and must not catch one that only shares its core for a while.
pub(crate) fn default_wall_seconds(cpu_seconds: f64) -> f64 {
    3.0 * cpu_seconds + 2.0
}
