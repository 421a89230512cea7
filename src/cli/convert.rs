//! Commands that print an instance in another form: `wsp convert` and `wsp encode`.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Args;

use super::Out;
use super::input::load_instance;
use super::values::one_of;
use crate::encode::FORMULATIONS;
use crate::encode::LANGUAGES;
use crate::encode::{Encoding, Formulation, Language};
use crate::experiment::location_of;
use crate::format::FORMATS;
use crate::format::{Format, write_instance};
use crate::system::files;
use crate::tabular::to_csv;

/// Print an instance in a chosen format
#[derive(Args)]
#[command(after_help = "Example:\n  wsp convert order.txt --to matrix")]
pub(super) struct ConvertCommand {
    /// The instance
    file: PathBuf,
    /// The format to write
    #[arg(long, value_parser = one_of(&FORMATS), ignore_case = true)]
    to: Format,
}

impl ConvertCommand {
    pub fn run(self, mut out: Out) -> Result<()> {
        Ok(write_instance(&load_instance(&self.file)?.instance, self.to, &mut out)?)
    }
}

/// Print an instance as input for a general-purpose solver
#[derive(Args)]
#[command(after_help = "Example:\n  wsp encode order.txt --formulation pbpb --to dimacs --map order.csv > order.cnf")]
pub(super) struct EncodeCommand {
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

impl EncodeCommand {
    pub fn run(self, out: Out) -> Result<()> {
        let instance = load_instance(&self.file)?.instance;
        let encoding = Encoding::new(&instance, self.formulation).transitivity(!self.no_transitivity);
        if let Some(path) = self.map.filter(|_| self.to.supports(self.formulation)) {
            let is_instance = location_of(&path).is_some_and(|map| location_of(&self.file) == Some(map));
            ensure!(!is_instance, "--map would overwrite the instance {}", path.display());
            write_map(&encoding, &path)?;
        }
        Ok(encoding.write(self.to, out)?)
    }
}

fn write_map(encoding: &Encoding, path: &Path) -> Result<()> {
    let numbered = (1_usize..).zip(encoding.plan_variables());
    let rows = numbered.map(|(variable, (step, user))| (variable, step.index() + 1, user.map(|user| user.index() + 1)));
    files::replace(path, &to_csv(&["variable", "step", "user"], rows)?)
}
