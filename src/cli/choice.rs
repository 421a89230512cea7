//! The experiment that a command is to work on, and the flags that change it.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, anyhow, bail, ensure};
use clap::Args;

use super::values::up_to;
use crate::calibrate::MAX_INSTANCES;
use crate::experiment::{Experiment, Point, Purpose, units};
use crate::race::canonical_name;
use crate::run::progress::say;
use crate::run::session::Options;
use crate::store::REFERENCE_RESULTS;
use crate::system::files;

/// Results folders in the current one, whose counts experiments may take over.
pub(super) fn local_calibrations() -> Vec<PathBuf> {
    let entries = [REFERENCE_RESULTS, "results"].into_iter().flat_map(fs::read_dir).flatten().flatten();
    crate::model::distinct(entries.map(|entry| entry.path()).filter(|folder| folder.join("pt.csv").exists()))
}

/// An experiment, and changes to it.
#[derive(Args)]
#[expect(clippy::struct_excessive_bools, reason = "independent switches")]
pub(super) struct Choice {
    /// A YAML file, or one of quick, pt-calibrate, scaling-10k, scaling-k18, solver-matrix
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
    /// Leave out the points with more steps
    #[arg(long, value_name = "K")]
    max_k: Option<usize>,
    /// Leave out the points with more users
    #[arg(long, value_name = "N")]
    max_n: Option<usize>,
    /// Take counts from this results folder where they fit. Without --out, those in results/ are tried
    #[arg(long, value_name = "DIR")]
    calibration: Vec<PathBuf>,
    /// Repeat the runs that failed, ran out of memory or reached the wall-time limit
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
    pub fn load(&self) -> Result<Experiment> {
        if self.resolved {
            return Ok(serde_json::from_slice(&files::read(&self.experiment, usize::MAX >> 1)?)?);
        }
        let (mut experiment, warnings) = Experiment::load(&self.experiment)?;
        for warning in warnings {
            say(format!("warning: {warning}"));
        }
        if !self.solvers.is_empty() {
            experiment.solvers.clear();
            for typed in &self.solvers {
                let name = canonical_name(typed, &experiment.custom_solvers).map_err(|cause| anyhow!(cause))?;
                experiment.solvers.extend((!experiment.solvers.contains(&name)).then_some(name));
            }
        }
        experiment.instances = self.instances.filter(|_| experiment.files.is_empty()).unwrap_or(experiment.instances);
        experiment.time_limit_seconds =
            self.time_limit.map_or(experiment.time_limit_seconds, |limit| limit.as_secs_f64());
        experiment.memory_limit_mb = self.memory_limit.or(experiment.memory_limit_mb);
        if experiment.kind == Purpose::Calibration {
            experiment.calibration_instances = experiment.instances;
            experiment.calibration_time_limit_seconds = experiment.time_limit_seconds;
        }
        let fits = |point: &Point| self.max_k.is_none_or(|k| point.k <= k) && self.max_n.is_none_or(|n| point.n <= n);
        experiment.points.retain(fits);
        experiment.sweep = experiment.sweep.filter(|sweep| fits(&sweep.point));
        ensure!(!(experiment.points.is_empty() && experiment.files.is_empty()), "--max-k and --max-n leave no point");
        experiment.check_size().map_err(|cause| anyhow!(cause))?;
        Ok(experiment)
    }

    pub fn options(&self, experiment: &Experiment, out: Option<&Path>) -> Result<Options> {
        if let Some(folder) = self.calibration.iter().find(|folder| !folder.join("pt.csv").exists()) {
            bail!("--calibration: {} has no pt.csv", folder.display());
        }
        Ok(Options {
            folder: out.map_or_else(|| Path::new("results").join(files::slug(&experiment.name)), Into::into),
            self_contained: out.is_some(),
            calibrations: [self.calibration.clone(), if out.is_some() { Vec::new() } else { local_calibrations() }]
                .concat(),
            retry_failed: self.retry_failed,
            keep_trying: self.keep_trying,
            allow_mixed: self.allow_mixed,
            ..Options::default()
        })
    }
}
