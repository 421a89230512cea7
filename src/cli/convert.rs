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

use crate::format::{Document, Format, Names, write_instance};
use crate::system::files;
use crate::tabular::{Text, to_csv};
use crate::workflow::write_workflow;

#[derive(Clone, Copy)]
enum OutputFormat {
    Instance(Format),
    Workflow,
}

const OUTPUT_FORMATS: [(&str, OutputFormat); 3] = [
    ("matrix", OutputFormat::Instance(Format::Matrix)),
    ("listing", OutputFormat::Instance(Format::Listing)),
    ("yaml", OutputFormat::Workflow),
];

/// Print an instance or a workflow in a chosen format
#[derive(Args)]
#[command(
    after_help = "Examples:\n  wsp convert order.txt --to matrix\n  wsp convert order.txt --to yaml > order.yaml"
)]
pub(super) struct ConvertCommand {
    /// The instance or workflow
    file: PathBuf,
    /// The format to write. Only yaml keeps names and weights
    #[arg(long,  value_parser = one_of(&OUTPUT_FORMATS), ignore_case = true)]
    to: OutputFormat,
}

impl ConvertCommand {
    pub fn run(self, mut out: Out) -> Result<()> {
        let Document { instance, names, weights, .. } = load_instance(&self.file)?;
        match self.to {
            OutputFormat::Instance(format) => Ok(write_instance(&instance, format, &mut out)?),
            OutputFormat::Workflow => Ok(write_workflow(&instance, &names, &weights, &mut out)?),
        }
    }
}

/// Print an instance as input for a general-purpose solver
#[derive(Args)]
#[command(after_help = "Example:\n  wsp encode order.txt --formulation pbpb --to dimacs --map order.csv > order.cnf")]
pub(super) struct EncodeCommand {
    /// The instance or workflow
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
        let Document { instance, names, .. } = load_instance(&self.file)?;
        let encoding = Encoding::new(&instance, self.formulation).transitivity(!self.no_transitivity);
        if let Some(path) = self.map.filter(|_| self.to.supports(self.formulation)) {
            let is_instance = location_of(&path).is_some_and(|map| location_of(&self.file) == Some(map));
            ensure!(!is_instance, "--map would overwrite the instance {}", path.display());
            write_map(&encoding, &names, &path)?;
        }
        Ok(encoding.write(self.to, out)?)
    }
}

fn write_map(encoding: &Encoding, names: &Names, path: &Path) -> Result<()> {
    let numbered = (1_usize..).zip(encoding.plan_variables());
    let cell =
        |index: usize, name: &str| Text::new(&if names.are_numbers() { (index + 1).to_string() } else { name.into() });
    let rows = numbered.map(|(variable, (step, user))| {
        (variable, cell(step.index(), &names.step(step)), user.map(|user| cell(user.index(), &names.user(user))))
    });

    files::replace(path, &to_csv(&["variable", "step", "user"], rows)?)
}
