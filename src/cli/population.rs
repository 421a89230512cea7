//! The flags by which `generate` and `calibrate` choose what instances are drawn from.

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::Args;

use super::input::load_experiment;
use crate::experiment::{Cell, Experiment, FamilyName, Parameters, Point, parameter_value};
use crate::generate::{Recipe, Rule, Shapes};
use crate::words::choose;

#[derive(Args)]
pub(super) struct Population {
    /// The number of steps. With --experiment it may be left out if only one fits
    #[arg(short)]
    k: Option<usize>,
    /// The number of users. With --experiment it may be left out if only one fits
    #[arg(short)]
    n: Option<usize>,
    /// Chooses the sample [default: the experiment's, or 1]
    #[arg(long)]
    seed: Option<u64>,
    /// Users get up to (k-1)/2 steps under `published` (the default), as in the paper's data, or k/2 under `text`
    #[arg(long)]
    rule: Option<Rule>,
    /// Other constraint shapes than the paper's, such as `sual_limit=2,wl_teams=3`
    #[arg(long)]
    shapes: Option<Shapes>,
    /// An experiment that defines the family
    #[arg(long, value_name = "FILE")]
    experiment: Option<PathBuf>,
    /// sod, am3, sual, wl, ada, or one that --experiment defines [default: its only family, or sod]
    #[arg(long, value_name = "NAME")]
    family: Option<String>,
    /// The value of one of the experiment's parameters
    #[arg(long, value_delimiter = ',', requires = "experiment", value_name = "NAME=VALUE")]
    set: Vec<String>,
}

/// One cell, and an experiment that says what it means.
pub(super) struct Chosen {
    pub experiment: Experiment,
    pub cell: Cell,
}

impl Chosen {
    pub fn blank_recipe(&self) -> Recipe {
        self.experiment.blank_recipe(self.cell.point)
    }
}

impl Population {
    /// The flags' names, for a command to set against its own.
    pub const FLAGS: [&str; 8] = ["k", "n", "seed", "rule", "shapes", "experiment", "family", "set"];

    pub fn names_a_family(&self) -> bool {
        self.experiment.is_some() || self.family.is_some()
    }

    pub fn choose(&self) -> Result<Chosen> {
        let mut experiment = match &self.experiment {
            Some(path) => load_experiment(path, |_| None)?,
            None => Experiment::parse("points: {k: 18, n: 10k}", "")?,
        };
        experiment.seed = self.seed.unwrap_or(experiment.seed);
        experiment.rule = self.rule.unwrap_or(experiment.rule);
        experiment.shapes = self.shapes.clone().unwrap_or(experiment.shapes);
        let point = self.point(&experiment)?;
        let family = self.family(&experiment)?;
        let parameters = self.parameters(&experiment, &family)?;
        Ok(Chosen { experiment, cell: Cell { point, family, parameters } })
    }

    fn point(&self, experiment: &Experiment) -> Result<Point> {
        if let Some((k, n)) = self.k.zip(self.n) {
            return Ok(Point { k, n });
        }
        ensure!(self.experiment.is_some(), "give the number of steps with -k, and of users with -n");
        let fits = |point: &&Point| self.k.is_none_or(|k| k == point.k) && self.n.is_none_or(|n| n == point.n);
        match experiment.points.iter().filter(fits).collect::<Vec<_>>()[..] {
            [only] => Ok(*only),
            ref fitting => bail!("{} of the experiment's points fit: give both -k and -n", fitting.len()),
        }
    }

    fn family(&self, experiment: &Experiment) -> Result<FamilyName> {
        match (&self.family, &experiment.families[..]) {
            (Some(typed), _) => experiment.family_named(typed).map_err(|cause| anyhow!("--family: {cause}")),
            (None, [only]) => Ok(only.clone()),
            (None, several) => {
                let names: Vec<String> = several.iter().map(ToString::to_string).collect();
                bail!("choose one of the experiment's families with --family: {}", names.join(", "))
            }
        }
    }

    /// A value for each parameter that the family uses. One that has a single value in the experiment needs no flag.
    fn parameters(&self, experiment: &Experiment, family: &FamilyName) -> Result<Parameters> {
        let names: Vec<_> = experiment.parameters.iter().map(|each| (&*each.name, each.name.clone())).collect();
        let mut values = Vec::new();
        for setting in &self.set {
            ensure!(!names.is_empty(), "--set {setting}: the experiment has no parameters");
            let (name, value) =
                setting.split_once('=').with_context(|| format!("--set {setting}: write it as p=0.2"))?;
            let in_flag = |cause| anyhow!("--set {setting}: {cause}");
            let name = choose("parameter", name.trim(), &names).map_err(in_flag)?;
            ensure!(values.iter().all(|(other, _)| *other != name), "--set gives `{name}` twice");
            values.push((name, parameter_value(value).map_err(in_flag)?));
        }

        let used = experiment.parameters_of(family);
        for parameter in experiment.parameters.iter().filter(|parameter| used.contains(&*parameter.name)) {
            let name = &parameter.name;
            if values.iter().all(|(given, _)| given != name) {
                let first = parameter.values[0];
                ensure!(
                    parameter.values.len() == 1,
                    "{family} needs a value for `{name}`, such as --set {name}={first}"
                );
                values.push((name.clone(), first));
            }
        }
        Ok(Parameters::new(values))
    }
}
