//! Every solver behind one interface: run it on an instance within limits, time it, and check its answer.

mod answer;
pub(crate) mod cadical;
mod catalogue;
mod cause;
mod command;
mod custom;
mod external;
pub(crate) mod install;
mod last_words;
mod measurement;
mod names;
mod outcome;
mod patterns;
mod script;
pub(crate) mod tools;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use cpu_time::ThreadTime;

pub(crate) use catalogue::{built_in_names, canonical_name, canonical_names, check_built_in_options};
pub(crate) use cause::RowCause;
pub(crate) use custom::{CustomSolver, options_in_name};
pub(crate) use last_words::says_out_of_memory;
pub use measurement::Status;
pub(crate) use measurement::{Allowance, MachineError, Measurement};
pub(crate) use names::{NO_PRESOLVE, reserved_names};
pub(crate) use patterns::{NODES_STATISTIC, Patterns};

use crate::model::Instance;
use crate::solve::{self, Limits};
use crate::system::process_table;
use catalogue::Backend;

pub(crate) const BYTES_PER_MB: f64 = 1e6;

/// A solver that has been found on this machine.
#[derive(Clone, Debug)]
pub(crate) struct Solver {
    pub name: String,
    pub version: String,
    backend: Backend,
}

impl Solver {
    /// Finds a solver on this machine, or says how to get it.
    pub fn find(typed: &str, custom: &[CustomSolver]) -> anyhow::Result<Self> {
        let name = canonical_name(typed, custom).map_err(anyhow::Error::msg)?;
        match catalogue::find(&name, custom) {
            Ok((backend, version)) => Ok(Self { name, version, backend }),
            Err(cause) => anyhow::bail!("the solver {name} is not available: {cause}"),
        }
    }

    /// What the user should know before this solver is timed on this machine.
    pub fn warning(&self) -> Option<&'static str> {
        let is_unwatched = matches!(self.backend, Backend::External(_)) && !process_table::is_available();
        is_unwatched.then_some(
            "running processes cannot be measured here, since neither /proc nor `ps` shows them. An external solver is \
             stopped only by the wall-time limit, and Ctrl-Z does not reach it. Its CPU and memory limits are checked \
             when it has ended, and its start-up counts as solving unless it reports its own times",
        )
    }

    /// Runs the solver. Whatever the solver does wrong is a measurement with [`Status::Error`].
    pub fn run(&self, instance: &Instance, allowance: &Allowance) -> Result<Measurement, MachineError> {
        let limits = &allowance.limits;
        let start = Instant::now();
        let attempt = catch_unwind(AssertUnwindSafe(|| match &self.backend {
            Backend::External(program) => program.run(instance, allowance),
            Backend::Native => run_in_process(instance, limits, || {
                let report = solve::native::resume(instance, limits, &solve::native::Path::default());
                Ok((report.outcome, Some(report.bytes as u64)))
            }),
            Backend::Reference => run_in_process(instance, limits, || Ok((solve::reference(instance, limits), None))),
        }));
        attempt.unwrap_or_else(|_| {
            let mut measurement = Measurement { wall_seconds: start.elapsed().as_secs_f64(), ..Measurement::default() };
            measurement.fail(RowCause::NoVerdict, "wsp itself failed on this instance: please report it");
            Ok(measurement)
        })
    }
}

/// Times one of our own solvers. `solve` gives its outcome, and its peak memory if it knows that.
pub(crate) fn run_in_process<E: From<MachineError>>(
    instance: &Instance,
    limits: &Limits,
    solve: impl FnOnce() -> Result<(solve::Outcome, Option<u64>), E>,
) -> Result<Measurement, E> {
    let wall_clock = Instant::now();
    let cpu_clock = ThreadTime::now();
    let (outcome, peak_memory_bytes) = solve()?;
    let cpu_time = cpu_clock.elapsed();
    let wall_time = wall_clock.elapsed();
    let solve_time = if limits.threads > 1 { wall_time } else { cpu_time };
    let mut measurement = Measurement {
        solve_seconds: solve_time.as_secs_f64(),
        wall_seconds: wall_time.as_secs_f64(),
        nodes: Some(outcome.nodes),
        peak_memory_bytes,
        ..Measurement::default()
    };
    measurement.conclude(outcome.verdict);
    if measurement.status == Status::Timeout && limits.is_cancelled() {
        return Err(MachineError::Cancelled.into());
    }
    measurement.check(instance, limits);
    Ok(measurement)
}
