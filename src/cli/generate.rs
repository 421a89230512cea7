//! `wsp generate`.

use anyhow::{Result, bail, ensure};
use clap::Args;

use super::input::account_for;
use super::population::{Chosen, Population};
use super::progress::{warn, with_progress};
use super::values::one_of;
use super::{Out, counts};
use crate::experiment::{Basis, Cell, Experiment};
use crate::format::{FORMATS, Format, write_instance};
use crate::generate::{Authorisations, Kind, Recipe};
use crate::solve::Limits;

const COUNT_FLAGS: [&str; 6] = ["am3", "sod", "sual", "wl", "ada", "count"];

/// Print a seeded random instance
#[derive(Args)]
#[command(after_help = "\
Examples:
  wsp generate -k 18 -n 180 --am3 18 --sod 36 --seed 1 --instance 7
  wsp generate --recipe 'THE recipe CELL OF A ROW OF runs.csv'
  wsp generate --experiment mine.yaml --family dense -k 20 --set p=0.2 --count 30")]
pub(super) struct GenerateCommand {
    #[command(flatten)]
    population: Population,
    /// At-most-3 constraints. The benchmark families have k or more
    #[arg(long, value_name = "N")]
    am3: Option<usize>,
    /// Separation-of-duty constraints
    #[arg(long, value_name = "N")]
    sod: Option<usize>,
    /// Super-user at-least constraints
    #[arg(long, value_name = "N")]
    sual: Option<usize>,
    /// Wang-Li (one-team) constraints
    #[arg(long, value_name = "N")]
    wl: Option<usize>,
    /// Assignment-dependent constraints
    #[arg(long, value_name = "N")]
    ada: Option<usize>,
    /// The count that the family leaves to calibration
    #[arg(long, value_name = "N")]
    count: Option<usize>,
    /// A row's `recipe`, in place of the flags above
    #[arg(long, value_name = "CELL", conflicts_with_all = Population::FLAGS, conflicts_with_all = COUNT_FLAGS)]
    recipe: Option<Recipe>,
    /// Chooses one instance of the sample [default: the recipe's, or 0]
    #[arg(long)]
    instance: Option<u64>,
    /// How to write it
    #[arg(long, default_value = "matrix", value_parser = one_of(&FORMATS), ignore_case = true)]
    format: Format,
    /// Print the recipe in place of the instance if there is one, for the Python package
    #[arg(long, hide = true)]
    print_recipe: bool,
}

impl GenerateCommand {
    pub fn run(self, mut out: Out) -> Result<()> {
        let mut recipe = match &self.recipe {
            Some(recipe) => recipe.clone(),
            None if self.population.names_a_family() => {
                let Chosen { experiment, cell } = &self.population.choose()?;
                let basis = self.basis(experiment, cell)?;
                if experiment.generator(&cell.family).is_some() {
                    let request = experiment.request(cell, &basis, self.count, self.instance.unwrap_or(0))?;
                    let (instance, _) = request.answer(&Limits::default())?;
                    experiment.generator_warnings().for_each(warn);
                    return Ok(write_instance(&instance, self.format, &mut out)?);
                }
                experiment.recipe(cell, &basis, self.count.unwrap_or(0))?
            }
            None => self.of_counts(self.population.choose()?.blank_recipe())?,
        };
        recipe.instance = self.instance.unwrap_or(recipe.instance);
        if self.print_recipe {
            return Ok(writeln!(out, "{recipe}")?);
        }
        if let Authorisations::File { file, .. } = recipe.authorisations() {
            account_for(file)?;
        }
        Ok(write_instance(&recipe.generate()?, self.format, &mut out)?)
    }

    fn counts(&self) -> impl Iterator<Item = (Kind, usize)> {
        let flags = [self.am3, self.sod, self.sual, self.wl, self.ada];
        Kind::LISTED.into_iter().zip(flags).filter_map(|(kind, count)| Some((kind, count?)))
    }

    fn of_counts(&self, blank: Recipe) -> Result<Recipe> {
        ensure!(self.count.is_none(), "--count is the count of a family: name one with --family");
        Ok(self.counts().fold(blank, |recipe, (kind, count)| recipe.with(kind, count)))
    }

    /// Checks the counts that were given against the family, and finds those that it rests on.
    fn basis(&self, experiment: &Experiment, cell: &Cell) -> Result<Basis> {
        let family = &cell.family;
        let has_base = cell.base().is_some();
        if let Some((kind, _)) = self.counts().find(|&(kind, _)| !(has_base && kind == Kind::Sod)) {
            bail!("--{kind} cannot go with a family, which has its own constraints: its open count is --count");
        }
        ensure!(self.sod.is_some() || !has_base, "{family} rests on SoD constraints: give pt.csv's base_sod as --sod");
        if experiment.has_count(family) {
            ensure!(self.count.is_some(), "{family} has a calibrated count: give it with --count");
        } else {
            ensure!(self.count.is_none(), "{family} has no `count: calibrate`, so --count does not apply");
        }
        if experiment.transitions_in(family).is_empty() {
            return Ok(Basis { base_sod: self.sod.unwrap_or(0), ..Basis::default() });
        }
        with_progress(|observer| counts::basis(experiment, cell, observer))
    }
}
