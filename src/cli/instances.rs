//! Commands that read or write one instance without solving it.

use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};
use clap::Args;

use super::values::{Population, one_of};
use super::{Exit, Out};
use crate::encode::{Encoding, Formulation, Language};
use crate::experiment::instance_files::load;
use crate::format::{Format, MAX_FILE_BYTES, in_plain_words, read_plan, write_instance};
use crate::generate::Kind;
use crate::model::{Violation, violations};
use crate::race::{FORMULATIONS, INPUTS, LANGUAGES};
use crate::store::table::to_csv;
use crate::system::files;

/// Check a plan, and name each authorisation and constraint that it violates
#[derive(Args)]
#[command(after_help = "Example:\n  wsp solve order.txt | wsp check order.txt -")]
pub(super) struct Check {
    /// The instance
    file: PathBuf,
    /// Lines such as `s1: u7` or `Step 1 -> User 7`
    plan: PathBuf,
}

impl Check {
    pub fn run(self, out: Out) -> Result<Exit> {
        ensure!(self.file != *"-" || self.plan != *"-", "only one of the two files can be standard input");
        let document = load(&self.file)?;
        let plan = read_plan(&files::read(&self.plan, MAX_FILE_BYTES)?, &document.instance);
        let plan = plan.map_err(|error| anyhow!("{}, {error}", files::shown(&self.plan)))?;
        let found = violations(&document.instance, &plan);
        writeln!(out, "{}", if found.is_empty() { "valid" } else { "invalid" })?;
        for violation in &found {
            let (line, words) = match *violation {
                Violation::Unauthorised(step) => (
                    document.authorisation_line(plan.user(step)),
                    format!("{} is not authorised for {step}", plan.user(step)),
                ),
                Violation::Constraint(at) => {
                    (Some(document.constraint_line(at)), in_plain_words(&document.instance.constraints()[at]))
                }
                Violation::WrongLength => (None, "the plan does not give each step one user".into()),
            };
            writeln!(out, "{}{words}", line.map_or(String::new(), |line| format!("line {line}: ")))?;
        }
        Ok(if found.is_empty() { Exit::Answered } else { Exit::Failed })
    }
}

/// Print a seeded random instance
#[derive(Args)]
#[command(
    after_help = "Example, with the values of a row of runs.csv:\n  wsp generate -k 18 -n 180 --am3 18 --sod 36 --seed 1 --instance 7"
)]
pub(super) struct Generate {
    #[command(flatten)]
    population: Population,
    /// At-most-3 constraints. The benchmark families have k or more
    #[arg(long, default_value_t, value_name = "N")]
    am3: usize,
    /// Separation-of-duty constraints
    #[arg(long, default_value_t, value_name = "N")]
    sod: usize,
    /// Super-user at-least constraints
    #[arg(long, default_value_t, value_name = "N")]
    sual: usize,
    /// Wang-Li (one-team) constraints
    #[arg(long, default_value_t, value_name = "N")]
    wl: usize,
    /// Assignment-dependent constraints
    #[arg(long, default_value_t, value_name = "N")]
    ada: usize,
    /// Chooses one instance of the sample
    #[arg(long, default_value_t)]
    instance: u64,
    /// How to write it
    #[arg(long, default_value = "matrix", value_parser = one_of(&INPUTS), ignore_case = true)]
    format: Format,
}

impl Generate {
    pub fn run(self, mut out: Out) -> Result<()> {
        let counts = Kind::LISTED.into_iter().zip([self.am3, self.sod, self.sual, self.wl, self.ada]);
        let recipe = counts.fold(self.population.blank_recipe(), |recipe, (kind, count)| recipe.with(kind, count));
        Ok(write_instance(&recipe.numbered(self.instance).generate()?, self.format, &mut out)?)
    }
}

/// Print an instance in a chosen format
#[derive(Args)]
#[command(after_help = "Example:\n  wsp convert order.txt --to matrix")]
pub(super) struct Convert {
    /// The instance
    file: PathBuf,
    /// The format to write
    #[arg(long, value_parser = one_of(&INPUTS), ignore_case = true)]
    to: Format,
}

impl Convert {
    pub fn run(self, mut out: Out) -> Result<()> {
        Ok(write_instance(&load(&self.file)?.instance, self.to, &mut out)?)
    }
}

/// Print an instance as input for a general-purpose solver
#[derive(Args)]
#[command(after_help = "Example:\n  wsp encode order.txt --formulation pbpb --to dimacs --map order.csv > order.cnf")]
pub(super) struct Encode {
    /// The instance
    file: PathBuf,
    /// The choice of variables
    #[arg(long, default_value = "pbpb", value_parser = one_of(&FORMULATIONS), ignore_case = true)]
    formulation: Formulation,
    /// The solver's language
    #[arg(long, value_parser = one_of(&LANGUAGES), ignore_case = true)]
    to: Language,
    /// Leave out PBPB's redundant transitivity clauses
    #[arg(long)]
    no_transitivity: bool,
    /// Also write a CSV that maps variables back to steps and users
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
}

impl Encode {
    pub fn run(self, out: Out) -> Result<()> {
        let instance = load(&self.file)?.instance;
        let encoding = Encoding::new(&instance, self.formulation).transitivity(!self.no_transitivity);
        if let Some(path) = self.map.filter(|_| self.to.supports(self.formulation)) {
            let is_instance =
                path.canonicalize().is_ok_and(|map| self.file.canonicalize().is_ok_and(|file| file == map));
            ensure!(!is_instance, "--map would overwrite the instance {}", path.display());
            let rows = (1_usize..).zip(encoding.plan_variables());
            let rows =
                rows.map(|(variable, (step, user))| (variable, step.index() + 1, user.map(|user| user.index() + 1)));
            files::replace(&path, &to_csv(&["variable", "step", "user"], rows)?)?;
        }
        Ok(encoding.write(self.to, out)?)
    }
}
