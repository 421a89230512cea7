//! `wsp estimate`.

use anyhow::Result;
use clap::Args;
use serde::Serialize;
use serde_json::Value;

use super::{Question, exit};
use crate::cli::answer::checked;
use crate::cli::input::load_instance;
use crate::cli::{Exit, Out, json, print_json};
use crate::experiment::units;
use crate::solve::{ESTIMATE_WORK, Verdict, estimate};

/// Estimate how long it takes to show that there is no plan
#[derive(Args)]
#[command(after_help = "\
Examples:
  wsp estimate hard.txt
  wsp estimate hard.txt --work 10000000 --json")]
pub(in crate::cli) struct EstimateCommand {
    #[command(flatten)]
    question: Question,
    /// Units of work, of about a microsecond each. Four times as many halve the interval
    #[arg(long, default_value_t = ESTIMATE_WORK, value_parser = units::work, value_name = "N")]
    work: u64,
}

#[derive(Serialize)]
struct EstimateJson {
    verdict: &'static str,
    nodes: Value,
    nodes_low: Value,
    nodes_high: Value,
    seconds: Option<f64>,
    other_engines_lead: bool,
    solve_seconds: f64,
}

impl EstimateCommand {
    pub fn run(self, out: Out) -> Result<Exit> {
        let instance = load_instance(&self.question.file)?.instance;
        let (found, solve_seconds) = self.question.ask(|limits| estimate(&instance, self.work, limits))?;
        if let Verdict::Sat(plan) = &found.verdict {
            checked(&instance, plan.clone())?;
        }
        let size = found.refutation;
        if self.question.json {
            let answer = EstimateJson {
                verdict: found.verdict.word(),
                nodes: json::number(size.map(|size| size.nodes)),
                nodes_low: json::number(size.map(|size| size.nodes_low)),
                nodes_high: json::number(size.map(|size| size.nodes_high)),
                seconds: size.map(|size| size.seconds),
                other_engines_lead: found.other_engines_lead,
                solve_seconds,
            };
            print_json(out, &answer)?;
        } else {
            writeln!(out, "{}\n{}", found.verdict.word(), found.heading())?;
        }
        Ok(exit(size.is_some() || found.verdict != Verdict::Unknown))
    }
}
