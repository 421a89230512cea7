//! `wsp verify`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::Args;
use serde::Serialize;

use super::input::load_instance;
use super::{Exit, Out, handle_interrupts, print_json};
use crate::experiment::units;
use crate::solve::Limits;
use crate::verify::{Checker, Finding};

/// Have VeriPB check a proof that an instance has no plan
#[derive(Args)]
#[command(after_help = "\
Example:
  wsp solve hard.txt --proof hard.pbp
  wsp verify hard.txt hard.pbp

Exit status: 0 verified, 1 refused, 2 bad input or no VeriPB, 3 a limit was reached.")]
pub(super) struct VerifyCommand {
    /// The instance or workflow
    file: PathBuf,
    /// What `wsp solve --proof` wrote
    proof: PathBuf,
    /// Give up after this much CPU time, such as 90, 5m or 2h [default: no limit]
    #[arg(long, value_parser = units::duration)]
    time_limit: Option<Duration>,
    /// Give up past this much memory, such as 4GB
    #[arg(long, value_parser = units::megabytes)]
    memory_limit: Option<f64>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct CheckJson<'a> {
    status: &'a str,
    detail: &'a str,
    check_seconds: Option<f64>,
    checker_version: &'a str,
}

impl VerifyCommand {
    pub fn run(self, out: Out) -> Result<Exit> {
        ensure!(self.file != *"-" || self.proof != *"-", "only one of the two files can be standard input");
        let instance = load_instance(&self.file)?.instance;
        let mut checker = Checker::find()?;
        if let Some(megabytes) = self.memory_limit {
            checker = checker.memory_limit(units::bytes(megabytes));
        }
        handle_interrupts("Interrupted.")?;
        let check = checker.verify(&instance, &self.proof, &Limits { time: self.time_limit, ..Limits::default() })?;
        let (status, detail, exit) = match &check.finding {
            Finding::Verified => ("verified", "the instance is unsat", Exit::Answered),
            Finding::Refused(cause) => ("refused", cause.as_str(), Exit::Failed),
            Finding::Unfinished(cause) => ("unknown", cause.as_str(), Exit::Unknown),
        };
        if self.json {
            print_json(
                out,
                &CheckJson { status, detail, check_seconds: check.seconds, checker_version: checker.version() },
            )?;
        } else {
            writeln!(out, "{status}\n{detail}")?;
        }
        Ok(exit)
    }
}
