//! `wsp solvers`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Args;

use super::Out;
use crate::race::tools::{self, InstallStep, Tool};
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
            let environment = self.into.or_else(tools::default_environment);
            install(&environment.context("there is no home folder: use --into")?)?;
        }
        let rows = built_in_names().into_iter().map(|name| match Solver::find(&name, &[]) {
            Ok(solver) => vec![name, "found".into(), solver.version],
            Err(_) => vec![name, "missing".into(), String::new()],
        });
        let missing_tools = Tool::ALL.into_iter().filter_map(|tool| tool.find().err());
        let hints: Vec<String> = missing_tools.map(|missing| missing.to_string()).collect();
        let table = Table::new("", hints.join("\n"), &["solver", "status", "version"], 3, rows);
        Ok(write!(out, "{}", table.map(|table| table.text()).unwrap_or_default())?)
    }
}

fn install(environment: &Path) -> Result<()> {
    for InstallStep { mut command, purpose } in tools::install_steps(environment) {
        // Standard output is kept for the table.
        let status = command.stdout(std::io::stderr()).status().with_context(|| format!("cannot {purpose}"))?;
        ensure!(status.success(), "cannot {purpose}: see the messages above");
    }
    Ok(())
}
