//! `wsp solve`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, ensure};
use clap::Args;
use cpu_time::ThreadTime;

use super::answer::{Answer, CSV_HEADER, FEWEST_HEADER, Uniqueness, checked};
use super::caller::Message;
use super::input::{for_caller, load_instance};
use super::progress::{report_error, tell_or_print, warn};
use super::proof::solve_with_proof;
use super::values::Effort;
use super::{Exit, Out, watch};
use crate::experiment::{Experiment, instance_search, units};
use crate::format::{Document, Names};
use crate::model::{Instance, Plan};
use crate::race::{Allowance, Measurement, Solver, Status};
use crate::report::table::TextTable;
use crate::solve::{FewestUsers, Verdict, another_plan, fewest_users};
use crate::system::{files, interrupt};

/// Find a valid plan, or show that there is none
#[derive(Args)]
#[command(after_help = "\
Examples:
  wsp solve order.txt --unique
  wsp solve process.yaml --fewest-users
  wsp solve hard.txt --jobs 4 --time-limit 5m --json
  wsp solve hard.txt --proof hard.pbp
  wsp solve coursework/ --csv > verdicts.csv")]
#[expect(clippy::struct_excessive_bools, reason = "they are flags")]
pub(super) struct SolveCommand {
    /// Instances, workflow files, or folders of .txt and .wsp files. `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// One that `wsp solvers` lists, or that --experiment defines
    #[arg(long, default_value = "native")]
    solver: String,
    /// An experiment file that defines the solver
    #[arg(long, value_name = "FILE")]
    experiment: Option<PathBuf>,
    #[command(flatten)]
    effort: Effort,
    /// For an external solver, such as 4GB
    #[arg(long, value_parser = units::megabytes)]
    memory_limit: Option<f64>,
    /// Also say whether a second valid plan exists
    #[arg(long)]
    unique: bool,
    /// Find a plan with as few users as possible. At the time limit or on Ctrl-C, give the best so far
    #[arg(long, conflicts_with_all = ["unique", "proof", "jobs"])]
    fewest_users: bool,
    /// If it is unsat, write a proof of that for `wsp verify`. Otherwise no such file is left
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,
    /// Print one JSON object for each instance
    #[arg(long)]
    json: bool,
    /// Print a CSV row for each instance
    #[arg(long, conflicts_with = "json")]
    csv: bool,
}

impl SolveCommand {
    pub fn run(self, out: Out) -> Result<Exit> {
        let load = |source| Experiment::load(source).map_err(|error| for_caller(error, source));
        let experiment = self.experiment.as_deref().map(load).transpose()?;
        let solver = self.find_solver(experiment.as_ref())?;
        let allowance = Allowance {
            limits: self.effort.limits(),
            memory_bytes: self.memory_limit.map(units::bytes),
            // A single solve is the first repeat.
            repeat: experiment.and_then(|experiment| experiment.repeats).map(|_| 1),
            ..Allowance::default()
        };
        if !self.fewest_users {
            interrupt::handle(|| drop(writeln!(io::stderr(), "\n{}", watch::farewell())))?;
        }
        if let [file] = self.files.as_slice()
            && !(self.csv || file.is_dir())
        {
            let answer = self.answer(file, &solver, &allowance)?;
            if self.json { answer.print_json(out, None) } else { answer.print_text(out) }?;
            return Ok(answer.exit());
        }
        let mut paths = Vec::new();
        for path in &self.files {
            let found = instance_search::find(path)?;
            found.warnings.iter().for_each(warn);
            paths.extend(found.files);
        }
        ensure!(self.proof.is_none() || paths.len() == 1, "--proof names one file, so it takes one instance");
        self.solve_all(&paths, &solver, &allowance, out)
    }

    fn find_solver(&self, experiment: Option<&Experiment>) -> Result<Solver> {
        let solver = Solver::find(&self.solver, experiment.map_or(&[], |experiment| &experiment.custom_solvers))?;

        ensure!(self.effort.jobs == 1 || solver.name == "native", "--jobs is for the native solver only");
        ensure!(self.proof.is_none() || solver.name == "native", "--proof is for the native solver only");
        ensure!(!self.fewest_users || solver.name == "native", "--fewest-users is for the native solver only");
        solver.warning().into_iter().for_each(warn);
        Ok(solver)
    }

    /// The answer for a file that could not be read.
    fn no_answer(&self, solver: &Solver) -> Answer {
        Answer {
            solver: solver.name.clone(),
            status: None,
            plan: None,
            solve_seconds: None,
            nodes: None,
            uniqueness: if self.unique { Uniqueness::Unknown } else { Uniqueness::NotAsked },
            names: Names::default(),
            fewest: self.fewest_users.then_some(FewestUsers { verdict: Verdict::Unknown, lower_bound: 1 }),
        }
    }

    fn answer(&self, path: &Path, solver: &Solver, allowance: &Allowance) -> Result<Answer> {
        let Document { instance, names, .. } = load_instance(path)?;
        if self.fewest_users {
            return Ok(Answer { names, ..self.with_fewest_users(&instance, solver)? });
        }
        let instance = Arc::new(instance);
        let measured = self.measure(path, &instance, solver, allowance)?;

        let mut answer = Answer {
            status: Some(measured.status),
            plan: measured.plan,
            solve_seconds: Some(measured.solve_seconds),
            nodes: measured.nodes,
            names,
            ..self.no_answer(solver)
        };
        if let Some(plan) = answer.plan.as_ref().filter(|_| self.unique) {
            answer.uniqueness = self.uniqueness(&instance, plan)?;
        }
        Ok(answer)
    }

    /// Solves, and says why there is no verdict if there is none.
    fn measure(
        &self,
        path: &Path,
        instance: &Arc<Instance>,
        solver: &Solver,
        allowance: &Allowance,
    ) -> Result<Measurement> {
        if solver.name != "native" {
            return Ok(solver.run(instance, allowance).inspect(|measured| pass_on_remarks(path, solver, measured))?);
        }
        let (measured, gauge) = watch::watched(instance, &allowance.limits, |limits| match &self.proof {
            Some(proof) => solve_with_proof(instance, &limits, proof),
            None => Ok(solver.run(instance, &Allowance { limits, ..allowance.clone() })?),
        });
        let measured = measured?;
        pass_on_remarks(path, solver, &measured);
        if measured.status == Status::Timeout {
            let text = &gauge.reader().read_last().advice();
            tell_or_print(&Message::Advice { text }, format_args!("{text}"));
        }
        Ok(measured)
    }

    fn with_fewest_users(&self, instance: &Instance, solver: &Solver) -> Result<Answer> {
        let limits = self.effort.limits().cancelled_by(interrupt::as_flag()?);
        let start = ThreadTime::now();
        let fewest = fewest_users(instance, &limits);
        let (status, plan) = match &fewest.verdict {
            Verdict::Sat(plan) => (Status::Sat, Some(plan.clone())),
            Verdict::Unsat => (Status::Unsat, None),
            Verdict::Unknown => (Status::Timeout, None),
        };
        let solve_seconds = Some(start.elapsed().as_secs_f64());
        Ok(Answer { status: Some(status), plan, solve_seconds, fewest: Some(fewest), ..self.no_answer(solver) })
    }

    fn uniqueness(&self, instance: &Instance, plan: &Plan) -> Result<Uniqueness> {
        Ok(match another_plan(instance, plan, &self.effort.limits()) {
            Verdict::Sat(other) => Uniqueness::AnotherPlan(checked(instance, other)?),
            Verdict::Unsat => Uniqueness::OnlyPlan,
            Verdict::Unknown => Uniqueness::Unknown,
        })
    }

    /// A bad file does not stop the others. CSV and JSON are printed as they come, and the table at the end.
    fn solve_all(&self, paths: &[PathBuf], solver: &Solver, allowance: &Allowance, out: Out) -> Result<Exit> {
        let mut exit = Exit::Answered;
        let mut rows = Vec::new();
        if self.csv {
            writeln!(out, "{CSV_HEADER}{}", if self.fewest_users { FEWEST_HEADER } else { "" })?;
        }
        for path in paths {
            let answer = self.answer(path, solver, allowance).unwrap_or_else(|error| {
                report_error(&error);
                self.no_answer(solver)
            });
            exit = exit.max(answer.exit());
            if self.json {
                answer.print_json(out, Some(path))?;
            } else if self.csv {
                answer.print_csv(out, path)?;
            } else {
                rows.push(answer.table_row(path));
            }
            out.flush()?;
        }
        let asked = [(self.unique, "unique"), (self.fewest_users, "users")]
            .into_iter()
            .filter_map(|(is_asked, heading)| is_asked.then_some(heading));
        let headings: Vec<&str> = ["file", "verdict"].into_iter().chain(asked).chain(["seconds"]).collect();
        if let Some(table) = TextTable::new("", "", &headings, headings.len() - 1, rows) {
            write!(out, "{}", table.text())?;
        }
        Ok(exit)
    }
}

/// Says why there is no verdict, or what else the solver had to say.
fn pass_on_remarks(path: &Path, solver: &Solver, measured: &Measurement) {
    if measured.status.is_verdict() && measured.detail.is_empty() {
        return;
    }
    let output = if measured.status == Status::Error { measured.output.as_str() } else { "" };
    let remarks = format!("{} {}\n{output}", measured.status, measured.detail);
    let text = remarks.trim_end();
    tell_or_print(&Message::Detail { text }, format_args!("{}: {}: {text}", files::shown(path), solver.name));
}
