//! `wsp resilience`.

use anyhow::Result;
use clap::Args;
use serde::Serialize;
use serde_json::Value;

use super::{Question, exit, listed};
use crate::cli::input::load_instance;
use crate::cli::{Exit, Out, json, print_json};
use crate::solve::{DEFAULT_ABSENT, resilience};

/// Say how many people can be away, and who cannot
#[derive(Args)]
#[command(after_help = "Example:\n  wsp resilience process.yaml --absent 2")]
pub(in crate::cli) struct ResilienceCommand {
    #[command(flatten)]
    question: Question,
    /// The most absences to try. People leave before the workflow starts
    #[arg(long, default_value_t = DEFAULT_ABSENT, value_name = "N")]
    absent: usize,
}

#[derive(Serialize)]
struct ResilienceJson {
    verdict: &'static str,
    absences: Option<usize>,
    blocking: Option<Value>,
    indispensable: Value,
    r#final: bool,
    solve_seconds: f64,
}

impl ResilienceCommand {
    pub fn run(self, out: Out) -> Result<Exit> {
        let document = load_instance(&self.question.file)?;
        let names = &document.names;
        let (found, solve_seconds) = self.question.ask(|limits| resilience(&document.instance, self.absent, limits))?;
        if self.question.json {
            let answer = ResilienceJson {
                verdict: found.verdict.word(),
                absences: found.absences,
                blocking: found.blocking.as_ref().map(|users| json::users(names, users)),
                indispensable: json::users(names, &found.indispensable),
                r#final: found.is_final,
                solve_seconds,
            };
            print_json(out, &answer)?;
        } else {
            writeln!(out, "{}\n{}", found.verdict.word(), found.heading())?;
            if let Some(blocking) = found.blocking.as_ref().filter(|users| !users.is_empty()) {
                writeln!(out, "  blocking: {}", listed(names, blocking))?;
            }
            if found.absences.is_some() {
                writeln!(out, "  indispensable: {}", listed(names, &found.indispensable))?;
            }
        }
        Ok(exit(found.is_final))
    }
}
