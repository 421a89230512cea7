//! `wsp check`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use super::input::load_with_plan;
use super::progress::say;
use super::{Exit, Out};
use crate::format::{Document, read_named_plan, read_partial_plan};
use crate::model::{PartialPlan, Violation};

/// Check a plan, and name each authorisation and constraint that it violates
#[derive(Args)]
#[command(after_help = "Example:\n  wsp solve order.txt | wsp check order.txt -")]
pub(super) struct CheckCommand {
    /// The instance or workflow
    file: PathBuf,
    /// Lines such as `s1: u7` or `raise order: Ann`, or what `wsp solve --json` prints
    plan: PathBuf,
    /// The plan may be half done: name what is broken whoever takes the other steps
    #[arg(long)]
    partial: bool,
}

impl CheckCommand {
    pub fn run(self, out: Out) -> Result<Exit> {
        let (document, plan) = load_with_plan(&self.file, &self.plan, |bytes, instance, names| {
            if self.partial {
                return Ok(read_partial_plan(bytes, instance, names)?.plan);
            }
            let whole = read_named_plan(bytes, instance, names)?;
            Ok(instance.steps().map(|step| (step, whole.user(step))).collect::<PartialPlan>())
        })?;
        let found = plan.violations(&document.instance);
        if found.is_empty() {
            writeln!(out, "valid")?;
            if plan.pairs().len() < document.instance.step_count() {
                say("Nothing is broken so far. `wsp options --given` says whether the plan can be completed.");
            }
            return Ok(Exit::Answered);
        }
        writeln!(out, "invalid")?;
        for &violation in &found {
            writeln!(out, "{}", describe(violation, &document, &plan))?;
        }
        Ok(Exit::Failed)
    }
}

pub(super) fn describe(violation: Violation, document: &Document, plan: &PartialPlan) -> String {
    let names = &document.names;
    match violation {
        Violation::Unauthorised(step) if let Some(user) = plan.user(step) => {
            let place = document.authorisation_line(user).map_or(String::new(), |line| format!("line {line}: "));
            format!("{place}{} is not authorised for {}", names.shown_user(user), names.shown_step(step))
        }
        Violation::Constraint(position) => {
            format!("line {}: {}", document.constraint_line(position), names.describe(&document.instance, position))
        }
        _ => "the plan does not give each step one user".into(),
    }
}
