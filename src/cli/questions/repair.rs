//! `wsp repair`.

use anyhow::Result;
use clap::{Args, ValueEnum};
use serde::Serialize;
use serde_json::Value;

use super::{Question, exit};
use crate::cli::input::load_instance;
use crate::cli::json::{self, ByStep};
use crate::cli::{Exit, Out, print_json};
use crate::format::{Document, write_named_plan};
use crate::model::Weight;
use crate::solve::{Repair, repair};

/// Find the cheapest change that gives a plan: constraints to waive, and rights to grant
#[derive(Args)]
#[command(after_help = "\
Examples:
  wsp repair process.yaml
  wsp repair process.yaml --allow waive --time-limit 1m --json

A waiver costs its constraint's `weight`, and a grant `grant_cost`. Both are 1 unless a workflow file says otherwise.")]
pub(in crate::cli) struct RepairCommand {
    #[command(flatten)]
    question: Question,
    /// The kinds of change to make
    #[arg(long, value_delimiter = ',', default_value = "waive,grant", ignore_case = true)]
    allow: Vec<ChangeKind>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum ChangeKind {
    /// Break a constraint
    Waive,
    /// Give a step to a user who is not authorised for it
    Grant,
}

#[derive(Serialize)]
struct RepairJson {
    verdict: &'static str,
    cost: Value,
    lower_bound: Value,
    plan: Option<ByStep>,
    waived: Vec<String>,
    /// Of the waived constraints.
    lines: Vec<usize>,
    granted: Vec<GrantJson>,
    r#final: bool,
    solve_seconds: f64,
}

#[derive(Serialize)]
struct GrantJson {
    step: Value,
    user: Value,
}

impl RepairCommand {
    pub fn run(self, out: Out) -> Result<Exit> {
        let document = load_instance(&self.question.file)?;
        let mut weights = document.weights.clone();
        if !self.allow.contains(&ChangeKind::Waive) {
            weights = weights.without_waivers();
        }
        if !self.allow.contains(&ChangeKind::Grant) {
            weights = weights.with_grant(Weight::HARD);
        }
        let (found, seconds) = self.question.ask(|limits| repair(&document.instance, &weights, limits))?;
        if self.question.json {
            print_json(out, &as_json(&found, &document, seconds))
        } else {
            print_text(out, &found, &document)
        }?;
        Ok(exit(found.verdict.is_final()))
    }
}

fn as_json(found: &Repair, document: &Document, solve_seconds: f64) -> RepairJson {
    let names = &document.names;
    let grant = |&step| {
        Some(GrantJson { step: json::step(names, step), user: json::user(names, found.plan.as_ref()?.user(step)) })
    };
    RepairJson {
        verdict: found.verdict.word(),
        cost: json::number(found.cost),
        lower_bound: json::number(found.lower_bound),
        plan: found.plan.as_ref().map(|plan| ByStep::plan(names, plan)),
        waived: found.waived.iter().map(|&position| names.describe(&document.instance, position)).collect(),
        lines: found.waived.iter().map(|&position| document.constraint_line(position)).collect(),
        granted: found.granted.iter().filter_map(grant).collect(),
        r#final: found.verdict.is_final(),
        solve_seconds,
    }
}

fn print_text(mut out: Out, found: &Repair, document: &Document) -> Result<()> {
    let names = &document.names;
    writeln!(out, "{}\n{}", found.verdict.word(), found.heading())?;
    let Some(plan) = &found.plan else { return Ok(()) };
    for &position in &found.waived {
        writeln!(
            out,
            "  waive line {}: {}",
            document.constraint_line(position),
            names.describe(&document.instance, position)
        )?;
    }
    for &step in &found.granted {
        writeln!(out, "  grant {} to {}", names.shown_step(step), names.shown_user(plan.user(step)))?;
    }
    writeln!(out, "The plan:")?;
    Ok(write_named_plan(plan, names, &mut out)?)
}
