//! `wsp explain`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use serde::Serialize;

use super::answer::checked;
use super::input::load_instance;
use super::values::Effort;
use super::{Exit, Out, print_json};
use crate::format::{Document, in_plain_words};
use crate::solve::{Explanation, explain};

/// Say why there is no valid plan: a minimal set of conflicting constraints
#[derive(Args)]
#[command(after_help = "Example:\n  wsp explain order.txt")]
pub(super) struct ExplainCommand {
    /// The instance
    file: PathBuf,
    #[command(flatten)]
    effort: Effort,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Default, Serialize)]
struct Reason {
    verdict: &'static str,
    lines: Vec<usize>,
    constraints: Vec<String>,
    /// Those that nobody may do.
    steps: Vec<usize>,
    minimal: bool,
}

impl ExplainCommand {
    pub fn run(self, out: Out) -> Result<Exit> {
        let document = load_instance(&self.file)?;
        let explanation = explain(&document.instance, &self.effort.limits());
        let reason = Reason::of(&explanation, &document)?;
        if self.json {
            print_json(out, &reason)?;
        } else {
            writeln!(out, "{}\n{}", reason.verdict, heading(&explanation))?;
            for (line, words) in reason.lines.iter().zip(&reason.constraints) {
                writeln!(out, "  line {line}: {words}")?;
            }
        }
        let ran_out_of_time = matches!(explanation, Explanation::UnfinishedConflict(_) | Explanation::Unknown);
        Ok(if ran_out_of_time { Exit::Unknown } else { Exit::Answered })
    }
}

impl Reason {
    fn of(explanation: &Explanation, document: &Document) -> Result<Self> {
        let conflict = |positions: &[usize], minimal| Self {
            verdict: "unsat",
            lines: positions.iter().map(|&at| document.constraint_line(at)).collect(),
            constraints: positions.iter().map(|&at| in_plain_words(&document.instance.constraints()[at])).collect(),
            steps: Vec::new(),
            minimal,
        };
        Ok(match explanation {
            Explanation::Sat(plan) => {
                checked(&document.instance, plan.clone())?;
                Self { verdict: "sat", ..Self::default() }
            }
            Explanation::UnauthorisedSteps(steps) => {
                Self { steps: steps.iter().map(|step| step.index() + 1).collect(), ..conflict(&[], true) }
            }
            Explanation::Conflict(positions) => conflict(positions, true),
            Explanation::UnfinishedConflict(positions) => conflict(positions, false),
            Explanation::Unknown => Self { verdict: "unknown", ..Self::default() },
        })
    }
}

fn heading(explanation: &Explanation) -> String {
    match explanation {
        Explanation::Sat(_) => "There is a valid plan, so nothing conflicts.".into(),
        Explanation::UnauthorisedSteps(steps) => {
            let names: Vec<String> = steps.iter().map(ToString::to_string).collect();
            format!("Nobody is authorised for {}.", names.join(", "))
        }
        Explanation::Conflict(positions) if positions.len() == 1 => {
            "With these authorisations, this constraint cannot hold:".into()
        }
        Explanation::Conflict(positions) => format!(
            "With these authorisations, these {} constraints conflict. Without any one, the others can hold:",
            positions.len()
        ),
        Explanation::UnfinishedConflict(_) => {
            "These constraints conflict. Time ran out, so some may not be needed:".into()
        }
        Explanation::Unknown => "Time ran out.".into(),
    }
}
