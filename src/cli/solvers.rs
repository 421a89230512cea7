//! `wsp solvers`.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::{ArgGroup, Args};

use super::Out;
use crate::race::install::{self, InstallStep};
use crate::race::tools::{self, Tool};
use crate::race::{Solver, built_in_names};
use crate::report::table::TextTable;
use crate::verify::{Checker, program as checker};

/// List the solvers and the proof checker that are found, and how to get the others
#[derive(Args)]
#[command(after_help = "Example:\n  wsp solvers --install", group(ArgGroup::new("installing").multiple(true)))]
pub(super) struct SolversCommand {
    /// First install pinned OR-Tools, Z3 and HiGHS into a Python virtual environment
    #[arg(long, group = "installing")]
    install: bool,
    /// First build the pinned VeriPB, which checks proofs, into that environment. It needs cargo and some minutes
    #[arg(long, group = "installing")]
    install_checker: bool,
    /// That environment [default: `$WSP_VENV`, or ~/.local/share/wsp-lab/venv]
    #[arg(long, requires = "installing", value_name = "DIR")]
    into: Option<PathBuf>,
}

impl SolversCommand {
    pub fn run(self, out: Out) -> Result<()> {
        let failures = self.install_what_is_asked()?;
        let checker = Checker::find();
        let solvers = built_in_names().into_iter().map(|name| {
            let version = Solver::find(&name, &[]).ok().map(|solver| solver.version);
            row(name, version)
        });
        let checker_row = row(checker::NAME.into(), checker.as_ref().ok().map(|found| found.version().into()));
        let missing_tools = Tool::ALL.into_iter().filter_map(|tool| tool.find().err());
        let mut hints: Vec<String> = missing_tools.map(|missing| missing.to_string()).collect();
        hints.extend(checker.err().map(|missing| missing.to_string()));
        let table =
            TextTable::new("", hints.join("\n"), &["solver", "status", "version"], 3, solvers.chain([checker_row]));
        write!(out, "{}", table.map(|table| table.text()).unwrap_or_default())?;
        ensure!(failures.is_empty(), "{}", failures.join("\n"));
        Ok(())
    }

    /// Goes on after a failure, and says what could not be done.
    fn install_what_is_asked(self) -> Result<Vec<String>> {
        if !self.install && !self.install_checker {
            return Ok(Vec::new());
        }
        let environment = self.into.or_else(tools::default_environment);
        let environment = environment.context("there is no home folder: use --into")?;
        let mut outcomes = Vec::new();
        if self.install {
            match install::environment_step(&environment).map_or(Ok(()), carry_out) {
                Ok(()) => outcomes.extend(install::solver_steps(&environment).map(carry_out)),
                failure => outcomes.push(failure),
            }
        }
        if self.install_checker {
            outcomes.push(carry_out(checker::install_step(&environment)));
        }
        Ok(outcomes.into_iter().filter_map(Result::err).map(|error| format!("{error:#}")).collect())
    }
}

fn row(name: String, version: Option<String>) -> Vec<String> {
    vec![name, if version.is_some() { "found" } else { "missing" }.into(), version.unwrap_or_default()]
}

fn carry_out(InstallStep { mut command, purpose }: InstallStep) -> Result<()> {
    // Standard output is kept for the table.
    let status = command.stdout(std::io::stderr()).status().with_context(|| format!("cannot {purpose}"))?;
    ensure!(status.success(), "cannot {purpose}: see the messages above");
    Ok(())
}
