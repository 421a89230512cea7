//! Commands that answer questions about users' own instances.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::Args;
use serde::Serialize;

use super::values::jobs;
use super::{Exit, Out, print_json};
use crate::experiment::instance_files::load;
use crate::experiment::instance_search;
use crate::experiment::{Experiment, units};
use crate::format::{in_plain_words, write_plan};
use crate::model::{Instance, Plan, violations};
use crate::race::{Allowance, Solver, Status};
use crate::report::table::{Table, number};
use crate::run::progress::say;
use crate::solve::{Explanation, Limits, Verdict, another_plan, explain};
use crate::store::rows::Text;
use crate::store::table::to_csv;
use crate::system::files;

#[derive(Args)]
struct Effort {
    /// Give up after this much CPU time, such as 90, 5m or 2h [default: no limit]
    #[arg(long, value_parser = units::duration)]
    time_limit: Option<Duration>,
    /// Threads for the native solver. With several, times are wall times
    #[arg(long, default_value_t = 1, value_parser = jobs())]
    jobs: usize,
}

impl Effort {
    fn limits(&self) -> Limits {
        Limits { time: self.time_limit, threads: self.jobs, cancel: None }
    }
}

/// Find a valid plan, or show that there is none
#[derive(Args)]
#[command(after_help = "\
Examples:
  wsp solve order.txt --unique
  wsp solve hard.txt --jobs 4 --time-limit 5m --json
  wsp solve coursework/ --csv > verdicts.csv")]
pub(super) struct Solve {
    /// Instances, or folders of .txt and .wsp files. `-` is standard input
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
    /// Print one JSON object for each instance
    #[arg(long)]
    json: bool,
    /// Print a CSV row for each instance
    #[arg(long, conflicts_with = "json")]
    csv: bool,
}

#[derive(Serialize)]
struct Answer {
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
    verdict: &'static str,
    plan: Option<Vec<usize>>,
    solver: String,
    solve_seconds: Option<f64>,
    nodes: Option<u64>,
    #[serde(skip_serializing_if = "Uniqueness::was_not_asked")]
    unique: Uniqueness,
    #[serde(skip)]
    exit: Exit,
    #[serde(skip)]
    plans: [Option<Plan>; 2],
}

#[derive(Clone, Copy, Serialize)]
#[serde(untagged)]
enum Uniqueness {
    NotAsked,
    Unknown,
    Known(bool),
}

impl Uniqueness {
    #[expect(clippy::trivially_copy_pass_by_ref, reason = "serde's signature")]
    fn was_not_asked(&self) -> bool {
        matches!(self, Self::NotAsked)
    }

    fn word(self) -> &'static str {
        match self {
            Self::Known(true) => "yes",
            Self::Known(false) => "no",
            Self::NotAsked | Self::Unknown => "",
        }
    }
}

fn numbers(plan: &Plan) -> Vec<usize> {
    plan.users().iter().map(|user| user.index() + 1).collect()
}

fn checked(instance: &Instance, plan: Plan) -> Result<Plan> {
    ensure!(violations(instance, &plan).is_empty(), "the native solver gave an invalid plan: please report this");
    Ok(plan)
}

impl Solve {
    pub fn run(self, out: Out) -> Result<Exit> {
        let custom =
            self.experiment.as_deref().map(Experiment::load).transpose()?.map(|loaded| loaded.0.custom_solvers);
        let solver = Solver::find(&self.solver, &custom.unwrap_or_default())?;
        ensure!(self.effort.jobs == 1 || solver.name == "native", "--jobs is for the native solver only");
        if let Some(warning) = solver.warning() {
            say(format!("warning: {warning}"));
        }
        super::handle_interrupts("Interrupted.")?;
        if let ([file], false) = (self.files.as_slice(), self.csv)
            && !file.is_dir()
        {
            let answer = self.answer(file, &solver)?;
            if self.json { print_json(out, &answer) } else { print_answer(out, &answer) }?;
            return Ok(answer.exit);
        }
        let mut paths = Vec::new();
        for path in &self.files {
            let found = instance_search::find(path)?;
            for warning in found.warnings {
                say(format!("warning: {warning}"));
            }
            paths.extend(found.files);
        }
        self.solve_all(&paths, &solver, out)
    }

    fn blank(&self, solver: &Solver) -> Answer {
        let unique = if self.unique { Uniqueness::Unknown } else { Uniqueness::NotAsked };
        let (solver, exit) = (solver.name.clone(), Exit::BadInput);
        Answer {
            file: None,
            verdict: "error",
            plan: None,
            solver,
            solve_seconds: None,
            nodes: None,
            unique,
            exit,
            plans: [None, None],
        }
    }

    fn answer(&self, path: &Path, solver: &Solver) -> Result<Answer> {
        let instance = load(path)?.instance;
        let allowance =
            Allowance { limits: self.effort.limits(), wall: None, memory_bytes: self.memory_limit.map(units::bytes) };
        let measured = solver.run(&instance, &allowance)?;
        let mut answer =
            Answer { solve_seconds: Some(measured.solve_seconds), nodes: measured.nodes, ..self.blank(solver) };
        (answer.verdict, answer.exit) = match measured.status {
            Status::Sat => ("sat", Exit::Answered),
            Status::Unsat => ("unsat", Exit::Answered),
            Status::Timeout | Status::Memout => ("unknown", Exit::Unknown),
            Status::Error => ("unknown", Exit::Failed),
        };
        if !measured.status.is_verdict() || !measured.detail.is_empty() {
            let output = if measured.status == Status::Error { measured.output.as_str() } else { "" };
            say(format!("{}: {}: {} {}\n{output}", files::shown(path), solver.name, measured.status, measured.detail)
                .trim_end());
        }
        if let Some(plan) = measured.plan.as_ref().filter(|_| self.unique) {
            match another_plan(&instance, plan, &allowance.limits) {
                Verdict::Sat(other) => {
                    (answer.unique, answer.plans[1]) = (Uniqueness::Known(false), Some(checked(&instance, other)?));
                }
                Verdict::Unsat => answer.unique = Uniqueness::Known(true),
                Verdict::Unknown => answer.exit = Exit::Unknown,
            }
        }
        (answer.plan, answer.plans[0]) = (measured.plan.as_ref().map(numbers), measured.plan);
        Ok(answer)
    }

    /// A bad file does not stop the others. CSV and JSON are printed as they come, and the table at the end.
    fn solve_all(&self, paths: &[PathBuf], solver: &Solver, out: Out) -> Result<Exit> {
        let (mut exit, mut rows) = (Exit::Answered, Vec::new());
        if self.csv {
            writeln!(out, "file,verdict,solver,solve_seconds,nodes,unique,plan")?;
        }
        for path in paths {
            let mut answer = self.answer(path, solver).unwrap_or_else(|error| {
                say(format!("error: {error:#}"));
                self.blank(solver)
            });
            let (file, unique) = (Text::new(&path.to_string_lossy()), answer.unique.word());
            (exit, answer.file) = (exit.max(answer.exit), Some(path.to_string_lossy().into()));
            if self.json {
                print_json(out, &answer)?;
            } else if self.csv {
                let plan = answer.plan.iter().flatten().map(|user| format!("u{user}")).collect::<Vec<_>>().join(" ");
                let row =
                    (file, answer.verdict, Text::new(&answer.solver), answer.solve_seconds, answer.nodes, unique, plan);
                out.write_all(&to_csv(&[], [row])?)?;
            } else {
                let words =
                    [file.to_string(), answer.verdict.into()].into_iter().chain(self.unique.then(|| unique.into()));
                rows.push(words.chain([answer.solve_seconds.map(number).unwrap_or_default()]).collect());
            }
            out.flush()?;
        }
        let headings: &[&str] =
            if self.unique { &["file", "verdict", "unique", "seconds"] } else { &["file", "verdict", "seconds"] };
        write!(
            out,
            "{}",
            Table::new("", "", headings, headings.len() - 1, rows).map(|table| table.text()).unwrap_or_default()
        )?;
        Ok(exit)
    }
}

/// Uniqueness goes in comments, so that the output is still a plan that `wsp check` reads.
fn print_answer(mut out: Out, answer: &Answer) -> Result<()> {
    writeln!(out, "{}", answer.verdict)?;
    let [Some(plan), other] = &answer.plans else { return Ok(()) };
    write_plan(plan, &mut out)?;
    match (answer.unique, other) {
        (Uniqueness::NotAsked, _) => {}
        (Uniqueness::Unknown, _) => writeln!(out, "# unique: unknown")?,
        (Uniqueness::Known(_), None) => writeln!(out, "# unique: yes")?,
        (Uniqueness::Known(_), Some(other)) => {
            let users: Vec<String> = other.users().iter().map(ToString::to_string).collect();
            writeln!(out, "# unique: no. Another valid plan, in step order: {}", users.join(" "))?;
        }
    }
    Ok(())
}

/// Say why there is no valid plan: a minimal set of conflicting constraints
#[derive(Args)]
#[command(after_help = "Example:\n  wsp explain order.txt")]
pub(super) struct Explain {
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

impl Explain {
    pub fn run(self, out: Out) -> Result<Exit> {
        let document = load(&self.file)?;
        let conflict = |positions: &[usize], minimal| Reason {
            verdict: "unsat",
            lines: positions.iter().map(|&at| document.constraint_line(at)).collect(),
            constraints: positions.iter().map(|&at| in_plain_words(&document.instance.constraints()[at])).collect(),
            steps: Vec::new(),
            minimal,
        };
        let (reason, heading, exit) = match explain(&document.instance, &self.effort.limits()) {
            Explanation::Sat(plan) => {
                checked(&document.instance, plan)?;
                (
                    Reason { verdict: "sat", ..Reason::default() },
                    "There is a valid plan, so nothing conflicts.".into(),
                    Exit::Answered,
                )
            }
            Explanation::UnauthorisedSteps(steps) => {
                let names: Vec<String> = steps.iter().map(ToString::to_string).collect();
                let reason =
                    Reason { steps: steps.iter().map(|step| step.index() + 1).collect(), ..conflict(&[], true) };
                (reason, format!("Nobody is authorised for {}.", names.join(", ")), Exit::Answered)
            }
            Explanation::Conflict(positions) => {
                let heading = match positions.len() {
                    1 => "With these authorisations, this constraint cannot hold:".into(),
                    count => format!(
                        "With these authorisations, these {count} constraints conflict. Without any one, the others can hold:"
                    ),
                };
                (conflict(&positions, true), heading, Exit::Answered)
            }
            Explanation::UnfinishedConflict(positions) => (
                conflict(&positions, false),
                "These constraints conflict. Time ran out, so some may not be needed:".into(),
                Exit::Unknown,
            ),
            Explanation::Unknown => {
                (Reason { verdict: "unknown", ..Reason::default() }, "Time ran out.".into(), Exit::Unknown)
            }
        };
        if self.json {
            print_json(out, &reason)?;
        } else {
            writeln!(out, "{}\n{heading}", reason.verdict)?;
            reason
                .lines
                .iter()
                .zip(&reason.constraints)
                .try_for_each(|(line, words)| writeln!(out, "  line {line}: {words}"))?;
        }
        Ok(exit)
    }
}
