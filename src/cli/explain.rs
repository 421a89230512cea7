//! `wsp explain`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use serde::Serialize;
use serde_json::Value;

use super::answer::checked;
use super::input::load_instance;
use super::values::Effort;
use super::{Exit, Out, json, print_json};
use crate::format::{Document, Names};
use crate::solve::limits::SolveClock;
use crate::solve::{Explanation, explain, shortage};

/// Say why there is no valid plan: a minimal set of conflicting constraints
#[derive(Args)]
#[command(after_help = "Example:\n  wsp explain order.txt")]
pub(super) struct ExplainCommand {
    /// The instance or workflow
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
    steps: Vec<Value>,
    minimal: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    shortage: Option<ShortageJson>,
}

#[derive(Serialize)]
struct ShortageJson {
    steps: Vec<Value>,
    needed: usize,
    users: Value,
}

impl ExplainCommand {
    pub fn run(self, out: Out) -> Result<Exit> {
        let document = load_instance(&self.file)?;
        let names = &document.names;
        let limits = self.effort.limits();
        let clock = SolveClock::start(&limits);
        let explanation = explain(&document.instance, &limits);
        let too_few = match &explanation {
            Explanation::Conflict(positions) => shortage(&document.instance, positions, &clock.remaining()),
            _ => None,
        };
        let shortage = too_few.as_ref().map(|too_few| ShortageJson {
            steps: too_few.steps.iter().map(|&step| json::step(names, step)).collect(),
            needed: too_few.needed,
            users: json::users(names, &too_few.users),
        });
        let reason = Reason { shortage, ..Reason::of(&explanation, &document)? };

        if self.json {
            print_json(out, &reason)?;
        } else {
            writeln!(out, "{}\n{}", reason.verdict, heading(&explanation, names))?;
            for (line, words) in reason.lines.iter().zip(&reason.constraints) {
                writeln!(out, "  line {line}: {words}")?;
            }
            if let Some(too_few) = &too_few {
                writeln!(out, "{}", too_few.sentence(names))?;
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
            constraints: positions.iter().map(|&at| document.names.describe(&document.instance, at)).collect(),
            steps: Vec::new(),
            minimal,
            shortage: None,
        };
        Ok(match explanation {
            Explanation::Sat(plan) => {
                checked(&document.instance, plan.clone())?;
                Self { verdict: "sat", ..Self::default() }
            }
            Explanation::UnauthorisedSteps(steps) => Self {
                steps: steps.iter().map(|&step| json::step(&document.names, step)).collect(),
                ..conflict(&[], true)
            },
            Explanation::Conflict(positions) => conflict(positions, true),
            Explanation::UnfinishedConflict(positions) => conflict(positions, false),
            Explanation::Unknown => Self { verdict: "unknown", ..Self::default() },
        })
    }
}

fn heading(explanation: &Explanation, names: &Names) -> String {
    match explanation {
        Explanation::Sat(_) => "There is a valid plan, so nothing conflicts.".into(),
        Explanation::UnauthorisedSteps(steps) => {
            let steps: Vec<String> = steps.iter().map(|&step| names.shown_step(step)).collect();
            format!("Nobody is authorised for {}.", steps.join(", "))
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
