//! `wsp check`.

use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};
use clap::Args;

use super::input::load_instance;
use super::{Exit, Out};
use crate::format::{Document, MAX_FILE_BYTES, in_plain_words, read_plan};
use crate::model::{Plan, Violation, violations};
use crate::system::files;

/// Check a plan, and name each authorisation and constraint that it violates
#[derive(Args)]
#[command(after_help = "Example:\n  wsp solve order.txt | wsp check order.txt -")]
pub(super) struct CheckCommand {
    /// The instance
    file: PathBuf,
    /// Lines such as `s1: u7` or `Step 1 -> User 7`, or what `wsp solve --json` prints
    plan: PathBuf,
}

impl CheckCommand {
    pub fn run(self, out: Out) -> Result<Exit> {
        ensure!(self.file != *"-" || self.plan != *"-", "only one of the two files can be standard input");
        let document = load_instance(&self.file)?;
        let plan = read_plan(&files::read(&self.plan, MAX_FILE_BYTES)?, &document.instance)
            .map_err(|error| anyhow!("{}, {error}", files::shown(&self.plan)))?;
        let found = violations(&document.instance, &plan);
        if found.is_empty() {
            writeln!(out, "valid")?;
            return Ok(Exit::Answered);
        }
        writeln!(out, "invalid")?;
        for violation in &found {
            writeln!(out, "{}", describe(violation, &document, &plan))?;
        }
        Ok(Exit::Failed)
    }
}

fn describe(violation: &Violation, document: &Document, plan: &Plan) -> String {
    match *violation {
        Violation::Unauthorised(step) => {
            let user = plan.user(step);
            let place = document.authorisation_line(user).map_or(String::new(), |line| format!("line {line}: "));
            format!("{place}{user} is not authorised for {step}")
        }
        Violation::Constraint(position) => {
            let words = in_plain_words(&document.instance.constraints()[position]);
            format!("line {}: {words}", document.constraint_line(position))
        }
        Violation::WrongLength => "the plan does not give each step one user".into(),
    }
}
