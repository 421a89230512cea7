//! `wsp solvers`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;

use super::Out;
use crate::race::tools::{self, Tool};
use crate::race::{Solver, built_in_names};
use crate::report::table::Table;

/// List the solvers that are found, and how to get the others
#[derive(Args)]
#[command(after_help = "Example:\n  wsp solvers --install")]
pub(super) struct Solvers {
    /// First install pinned OR-Tools and Z3 into a Python virtual environment
    #[arg(long)]
    install: bool,
    /// That environment [default: `$WSP_VENV`, or ~/.local/share/wsp-lab/venv]
    #[arg(long, requires = "install", value_name = "DIR")]
    into: Option<PathBuf>,
}

impl Solvers {
    pub fn run(self, out: Out) -> Result<()> {
        if self.install {
            tools::install(
                &self.into.or_else(tools::default_environment).context("there is no home folder: use --into")?,
            )?;
        }
        let rows = built_in_names().into_iter().map(|name| match Solver::find(&name, &[]) {
            Ok(solver) => vec![name, "found".into(), solver.version],
            Err(_) => vec![name, "missing".into(), String::new()],
        });
        let hints: Vec<String> = Tool::ALL.into_iter().filter_map(|tool| tool.find().err()).collect();
        let table = Table::new("", hints.join("\n"), &["solver", "status", "version"], 3, rows);
        Ok(write!(out, "{}", table.map(|table| table.text()).unwrap_or_default())?)
    }
}
