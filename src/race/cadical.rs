//! The CaDiCaL that is compiled into `wsp`, as a DIMACS solver. It runs in a process of its own like the others,
//! so the same limits cover it and its memory is measured.

use std::io::{self, Write};
use std::path::Path;

use cpu_time::ProcessTime;

use super::tools::READY;

/// The hidden subcommand that runs it.
pub(crate) const SUBCOMMAND: &str = "internal-cadical";

pub(super) fn version() -> String {
    <cadical::Solver>::new().signature().trim_start_matches("cadical-").to_owned()
}

/// Solves a file, and prints the true ones among the first so many variables.
pub(crate) fn main(path: &Path, plan_variables: i32) -> io::Result<()> {
    let mut out = io::stdout().lock();
    let mut solver = <cadical::Solver>::new();
    solver.read_dimacs(path).map_err(|error| io::Error::other(error.to_string()))?;
    let start = ProcessTime::now();
    writeln!(out, "c {READY}\nc startup_seconds {}", start.as_duration().as_secs_f64())?;
    let verdict = solver.solve();
    writeln!(out, "c solve_seconds {}", start.elapsed().as_secs_f64())?;
    match verdict {
        Some(true) => {
            writeln!(out, "s SATISFIABLE")?;
            (1..=plan_variables).filter(|&v| solver.value(v) == Some(true)).try_for_each(|v| writeln!(out, "v {v}"))
        }
        Some(false) => writeln!(out, "s UNSATISFIABLE"),
        None => writeln!(out, "s UNKNOWN"),
    }
}
