//! The experiment that a command is to work on, and the flags that change it.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::Args;

use super::input::load_experiment;
use super::values::up_to;
use crate::calibrate::MAX_INSTANCES;
use crate::experiment::{Certify, Experiment, Point, Purpose, units};
use crate::race::canonical_names;
use crate::run::Options;
use crate::store::REFERENCE_RESULTS;
use crate::system::files;

const MAX_RESOLVED_BYTES: usize = 1 << 30;

/// Results folders in the current one, whose counts experiments may take over.
pub(super) fn local_calibrations() -> Vec<PathBuf> {
    let entries = [REFERENCE_RESULTS, "results"].into_iter().flat_map(fs::read_dir).flatten().flatten();
    crate::model::distinct(entries.map(|entry| entry.path()).filter(|folder| folder.join("pt.csv").exists()))
}

/// Where the rows of the experiment of this name go.
pub(super) fn results_folder(name: &str, out: Option<&Path>) -> PathBuf {
    out.map_or_else(|| Path::new("results").join(files::slug(name)), Into::into)
}

/// An experiment, and changes to it.
#[derive(Args)]
#[expect(clippy::struct_excessive_bools, reason = "independent switches")]
pub(super) struct Choice {
    /// A YAML file, or one of quick, pt-calibrate, scaling-10k, scaling-k18, solver-matrix, phase-diagram, roles,
    /// transition-width
    pub experiment: PathBuf,
    /// In place of the experiment's solvers
    #[arg(long, value_delimiter = ',', value_name = "A,B")]
    pub solvers: Vec<String>,
    /// In place of the experiment's number of instances at each point
    #[arg(long, value_parser = up_to(MAX_INSTANCES), value_name = "N")]
    instances: Option<usize>,
    /// In place of the experiment's CPU time for each run
    #[arg(long, value_parser = units::duration)]
    time_limit: Option<Duration>,
    /// In place of the experiment's memory for each run of an external solver
    #[arg(long, value_parser = units::megabytes)]
    memory_limit: Option<f64>,
    /// In place of the experiment's `certify`: prove and check `all` unsat rows, or so many of each family and point
    #[arg(long, value_parser = Certify::parse, value_name = "all|N")]
    certify: Option<Certify>,
    /// In place of the experiment's CPU time for writing a proof, and for checking it
    #[arg(long, value_parser = units::duration)]
    check_time_limit: Option<Duration>,
    /// Leave out the points with more steps
    #[arg(long, value_name = "K")]
    max_k: Option<usize>,
    /// Leave out the points with more users
    #[arg(long, value_name = "N")]
    max_n: Option<usize>,
    /// Take counts from this results folder where they fit. Without --out, those in results/ are tried
    #[arg(long, value_name = "DIR")]
    calibration: Vec<PathBuf>,
    /// Repeat, once, the runs that failed, ran out of memory or reached the wall-time limit, and unfinished checks
    #[arg(long)]
    retry_failed: bool,
    /// Try a solver on larger points even after it timed out on most of a smaller one
    #[arg(long)]
    keep_trying: bool,
    /// Accept times from different CPUs or solver versions. The manifest lists them all
    #[arg(long)]
    allow_mixed: bool,
    /// The file is one that `wsp submit` wrote
    #[arg(long, hide = true)]
    pub resolved: bool,
}

impl Choice {
    /// `results` gives the folder that the experiment of some name is run into.
    pub fn load_for(&self, results: impl Fn(&str) -> Option<PathBuf>) -> Result<Experiment> {
        if self.resolved {
            return self.load_resolved().with_context(|| format!("{} is damaged", self.experiment.display()));
        }
        let mut experiment = load_experiment(&self.experiment, results)?;
        self.change_solvers(&mut experiment)?;
        self.change_limits(&mut experiment);
        experiment.certify = self.certify.unwrap_or(experiment.certify);
        let has_rows = experiment.is_timed() || experiment.certify.is_none();
        ensure!(has_rows, "--certify is for timed runs, and a calibration without a `sweep` makes none");

        let fits = |point: &Point| self.max_k.is_none_or(|k| point.k <= k) && self.max_n.is_none_or(|n| point.n <= n);
        experiment.points.retain(fits);
        experiment.sweep.take_if(|sweep| !fits(&sweep.point));
        ensure!(!(experiment.points.is_empty() && experiment.files.is_empty()), "--max-k and --max-n leave no point");
        experiment.check_size()?;
        Ok(experiment)
    }

    fn load_resolved(&self) -> Result<Experiment> {
        let experiment: Experiment = serde_json::from_slice(&files::read(&self.experiment, MAX_RESOLVED_BYTES)?)?;
        experiment.check_stored()?;
        Ok(experiment)
    }

    fn change_solvers(&self, experiment: &mut Experiment) -> Result<()> {
        if !self.solvers.is_empty() {
            experiment.solvers.clear();
        }
        for typed in &self.solvers {
            for name in canonical_names(typed, &experiment.custom_solvers).map_err(|cause| anyhow!(cause))? {
                if !experiment.solvers.contains(&name) {
                    experiment.solvers.push(name);
                }
            }
        }
        Ok(())
    }

    fn change_limits(&self, experiment: &mut Experiment) {
        if let Some(instances) = self.instances.filter(|_| experiment.files.is_empty()) {
            experiment.instances = instances;
            experiment.samples_at_points.clear();
        }
        if let Some(limit) = self.time_limit {
            experiment.time_limit_seconds = limit.as_secs_f64();
        }
        if let Some(limit) = self.check_time_limit {
            experiment.check_time_limit_seconds = Some(limit.as_secs_f64());
        }
        experiment.memory_limit_mb = self.memory_limit.or(experiment.memory_limit_mb);
        if experiment.kind == Purpose::Calibration {
            experiment.calibration_instances = experiment.instances;
            experiment.calibration_time_limit_seconds = experiment.time_limit_seconds;
        }
    }

    pub fn options(&self, experiment: &Experiment, out: Option<&Path>) -> Result<Options> {
        if let Some(folder) = self.calibration.iter().find(|folder| !folder.join("pt.csv").exists()) {
            bail!("--calibration: {} has no pt.csv", folder.display());
        }
        let mut calibrations = self.calibration.clone();
        if out.is_none() {
            calibrations.extend(local_calibrations());
        }
        let folder = results_folder(&experiment.name, out);
        Ok(Options {
            self_contained: out.is_some(),
            calibrations,
            retry_failed: self.retry_failed,
            keep_trying: self.keep_trying,
            allow_mixed: self.allow_mixed,
            ..Options::new(folder)
        })
    }
}
