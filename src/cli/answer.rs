//! What `wsp solve` found out about one instance, and the forms in which it is printed.

use std::path::Path;

use anyhow::{Result, ensure};
use serde::Serialize;

use super::{Exit, Out, print_json};
use crate::format::write_plan;
use crate::model::{Instance, Plan, violations};
use crate::race::Status;
use crate::report::table::number;
use crate::tabular::{Text, to_csv};

pub(super) const CSV_HEADER: &str = "file,verdict,solver,solve_seconds,nodes,unique,plan";

pub(super) struct Answer {
    pub solver: String,
    /// There is none if the file could not be read.
    pub status: Option<Status>,
    pub plan: Option<Plan>,
    pub solve_seconds: Option<f64>,
    pub nodes: Option<u64>,
    pub uniqueness: Uniqueness,
}

pub(super) enum Uniqueness {
    NotAsked,
    Unknown,
    OnlyPlan,
    AnotherPlan(Plan),
}

/// A plan of the native solver's, once the plan checker has accepted it.
pub(super) fn checked(instance: &Instance, plan: Plan) -> Result<Plan> {
    ensure!(violations(instance, &plan).is_empty(), "the native solver gave an invalid plan: please report this");
    Ok(plan)
}

#[derive(Serialize)]
struct AnswerJson<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
    verdict: &'static str,
    plan: Option<Vec<usize>>,
    solver: &'a str,
    solve_seconds: Option<f64>,
    nodes: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unique: Option<serde_json::Value>,
}

impl Answer {
    fn verdict(&self) -> &'static str {
        match self.status {
            Some(Status::Sat) => "sat",
            Some(Status::Unsat) => "unsat",
            Some(_) => "unknown",
            None => "error",
        }
    }

    pub fn exit(&self) -> Exit {
        match self.status {
            None => Exit::BadInput,
            Some(Status::Error) => Exit::Failed,
            Some(Status::Timeout | Status::Memout) => Exit::Unknown,
            Some(_) if self.plan.is_some() && matches!(self.uniqueness, Uniqueness::Unknown) => Exit::Unknown,
            Some(Status::Sat | Status::Unsat) => Exit::Answered,
        }
    }

    fn unique_word(&self) -> &'static str {
        match self.uniqueness {
            Uniqueness::OnlyPlan => "yes",
            Uniqueness::AnotherPlan(_) => "no",
            Uniqueness::NotAsked | Uniqueness::Unknown => "",
        }
    }

    /// Uniqueness goes in comments, so that the output is still a plan that `wsp check` reads.
    pub fn print_text(&self, mut out: Out) -> Result<()> {
        writeln!(out, "{}", self.verdict())?;
        let Some(plan) = &self.plan else { return Ok(()) };
        write_plan(plan, &mut out)?;
        match &self.uniqueness {
            Uniqueness::NotAsked => {}
            Uniqueness::Unknown => writeln!(out, "# unique: unknown")?,
            Uniqueness::OnlyPlan => writeln!(out, "# unique: yes")?,
            Uniqueness::AnotherPlan(other) => {
                writeln!(out, "# unique: no. Another valid plan, in step order: {}", other.in_step_order())?;
            }
        }
        Ok(())
    }

    pub fn print_json(&self, out: Out, file: Option<&Path>) -> Result<()> {
        let json = AnswerJson {
            file: file.map(|path| path.to_string_lossy().into()),
            verdict: self.verdict(),
            plan: self.plan.as_ref().map(|plan| plan.users().iter().map(|user| user.index() + 1).collect()),
            solver: &self.solver,
            solve_seconds: self.solve_seconds,
            nodes: self.nodes,
            unique: match self.uniqueness {
                Uniqueness::NotAsked => None,
                Uniqueness::Unknown => Some(serde_json::Value::Null),
                Uniqueness::OnlyPlan => Some(true.into()),
                Uniqueness::AnotherPlan(_) => Some(false.into()),
            },
        };
        print_json(out, &json)
    }

    /// A row under [`CSV_HEADER`].
    pub fn print_csv(&self, out: Out, file: &Path) -> Result<()> {
        let file = Text::new(&file.to_string_lossy());
        let solver = Text::new(&self.solver);
        let plan = self.plan.as_ref().map(Plan::in_step_order);
        let row = (file, self.verdict(), solver, self.solve_seconds, self.nodes, self.unique_word(), plan);
        Ok(out.write_all(&to_csv(&[], [row])?)?)
    }

    /// The file, the verdict, the uniqueness if that was asked for, and the seconds.
    pub fn table_row(&self, file: &Path) -> Vec<String> {
        let mut cells = vec![Text::new(&file.to_string_lossy()).to_string(), self.verdict().into()];
        if !matches!(self.uniqueness, Uniqueness::NotAsked) {
            cells.push(self.unique_word().into());
        }
        cells.push(self.solve_seconds.map(number).unwrap_or_default());
        cells
    }
}
