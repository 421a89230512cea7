//! What `wsp solve` found out about one instance, and the forms in which it is printed.

use std::path::Path;

use anyhow::{Result, ensure};
use serde::Serialize;

use super::json::ByStep;
use super::{Exit, Out, print_json};
use crate::format::{Names, as_word, write_named_plan};
use crate::model::{Instance, Plan, violations};
use crate::race::Status;
use crate::report::table::number;
use crate::solve::FewestUsers;
use crate::tabular::{Text, to_csv};

pub(super) const CSV_HEADER: &str = "file,verdict,solver,solve_seconds,nodes,unique,plan";
/// What `--fewest-users` adds to it.
pub(super) const FEWEST_HEADER: &str = ",users,minimal,lower_bound";

pub(super) struct Answer {
    pub solver: String,
    /// There is none if the file could not be read.
    pub status: Option<Status>,
    pub plan: Option<Plan>,
    pub solve_seconds: Option<f64>,
    pub nodes: Option<u64>,
    pub uniqueness: Uniqueness,
    pub names: Names,
    /// If that was asked for.
    pub fewest: Option<FewestUsers>,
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
    plan: Option<ByStep>,
    solver: &'a str,
    solve_seconds: Option<f64>,
    nodes: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unique: Option<serde_json::Value>,
    #[serde(flatten)]
    fewest: Option<FewestJson>,
}

#[derive(Serialize)]
struct FewestJson {
    users: Option<usize>,
    minimal: Option<bool>,
    lower_bound: Option<usize>,
}

impl FewestJson {
    fn of(fewest: &FewestUsers) -> Self {
        let users = fewest.users();
        Self { users, minimal: users.map(|_| fewest.is_minimal()), lower_bound: users.map(|_| fewest.lower_bound) }
    }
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
            Some(Status::Sat) if self.fewest.as_ref().is_some_and(|fewest| !fewest.is_minimal()) => Exit::Unknown,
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

    /// Such as `u2 u7 u2`, or `Ann "Bo Li" Ann`.
    fn in_step_order(&self, plan: &Plan) -> String {
        plan.users().iter().map(|&user| as_word(&self.names.user(user), &[' ', '"'])).collect::<Vec<_>>().join(" ")
    }

    /// All else goes in comments, so that the output is still a plan that `wsp check` reads.
    pub fn print_text(&self, mut out: Out) -> Result<()> {
        writeln!(out, "{}", self.verdict())?;
        let Some(plan) = &self.plan else { return Ok(()) };
        write_named_plan(plan, &self.names, &mut out)?;
        if let Some(heading) = self.fewest.as_ref().and_then(FewestUsers::heading) {
            writeln!(out, "# {heading}")?;
        }
        match &self.uniqueness {
            Uniqueness::NotAsked => {}
            Uniqueness::Unknown => writeln!(out, "# unique: unknown")?,
            Uniqueness::OnlyPlan => writeln!(out, "# unique: yes")?,
            Uniqueness::AnotherPlan(other) => {
                writeln!(out, "# unique: no. Another valid plan, in step order: {}", self.in_step_order(other))?;
            }
        }
        Ok(())
    }

    pub fn print_json(&self, out: Out, file: Option<&Path>) -> Result<()> {
        let json = AnswerJson {
            file: file.map(|path| path.to_string_lossy().into()),
            verdict: self.verdict(),
            plan: self.plan.as_ref().map(|plan| ByStep::plan(&self.names, plan)),
            fewest: self.fewest.as_ref().map(FewestJson::of),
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
        let plan = self.plan.as_ref().map(|plan| Text::new(&self.in_step_order(plan)));
        let row = (file, self.verdict(), solver, self.solve_seconds, self.nodes, self.unique_word(), plan);
        let line = match self.fewest.as_ref().map(FewestJson::of) {
            Some(fewest) => to_csv(&[], [(row, fewest.users, fewest.minimal, fewest.lower_bound)]),
            None => to_csv(&[], [row]),
        };
        Ok(out.write_all(&line?)?)
    }

    /// The file, the verdict, the uniqueness or the users if that was asked for, and the seconds.
    pub fn table_row(&self, file: &Path) -> Vec<String> {
        let mut cells = vec![Text::new(&file.to_string_lossy()).to_string(), self.verdict().into()];
        if !matches!(self.uniqueness, Uniqueness::NotAsked) {
            cells.push(self.unique_word().into());
        }
        if let Some(fewest) = &self.fewest {
            let bound = if fewest.is_minimal() { String::new() } else { format!("{} to ", fewest.lower_bound) };
            cells.push(fewest.users().map(|users| format!("{bound}{users}")).unwrap_or_default());
        }
        cells.push(self.solve_seconds.map(number).unwrap_or_default());
        cells
    }
}
