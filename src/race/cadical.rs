//! The CaDiCaL that is compiled into `wsp`, as a DIMACS solver. It runs in a process of its own like the others,
//! so the same limits cover it and its memory is measured.

use std::io::{self, Write};
use std::path::Path;

use cpu_time::ProcessTime;

use super::answer::READY_MARKER;

/// The hidden subcommand that runs it.
pub(crate) const SUBCOMMAND: &str = "internal-cadical";

pub(super) fn version() -> String {
    <cadical::Solver>::new().signature().trim_start_matches("cadical-").to_owned()
}

/// Solves a DIMACS file. The model that it writes has only the plan's variables, which come first.
pub(crate) fn solve(path: &Path, plan_variables: i32, out: &mut dyn Write) -> io::Result<()> {
    let mut solver = <cadical::Solver>::new();
    solver.read_dimacs(path).map_err(|error| io::Error::other(error.to_string()))?;
    let start = ProcessTime::now();
    writeln!(out, "c {READY_MARKER}")?;
    writeln!(out, "c startup_seconds {}", start.as_duration().as_secs_f64())?;
    out.flush()?;
    let is_satisfiable = solver.solve();
    writeln!(out, "c solve_seconds {}", start.elapsed().as_secs_f64())?;
    match is_satisfiable {
        Some(true) => {
            writeln!(out, "s SATISFIABLE")?;
            let mut true_variables = (1..=plan_variables).filter(|&variable| solver.value(variable) == Some(true));
            true_variables.try_for_each(|variable| writeln!(out, "v {variable}"))
        }
        Some(false) => writeln!(out, "s UNSATISFIABLE"),
        None => writeln!(out, "s UNKNOWN"),
    }
}
