//! Commands that carry out experiments.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use clap::Args;

use super::results::{account_for_failures, conclude};
use super::values::{Population, jobs, one_of, up_to};
use super::{Exit, Out, print_json};
use crate::calibrate::{self, Bounds, MAX_INSTANCES, Note, Sample};
use crate::experiment::definition::{Experiment, Point, Purpose, units};
use crate::experiment::export;
use crate::experiment::plan::{InstanceFile, Planner, Shard};
use crate::experiment::progress::{Progress, say};
use crate::experiment::session::{self, Options, Prerequisites, pinned_pool};
use crate::experiment::slurm::{Missing, Submission};
use crate::experiment::store::rows::PtRow;
use crate::experiment::store::{Store, Tables};
use crate::format::Format;
use crate::generate::Kind;
use crate::race::{INPUTS, canonical_name};
use crate::report::table::Table;
use crate::solve::Limits;
use crate::system::{files, interrupt};

pub(super) const FAREWELL: &str = "Interrupted. Finished rows are kept: run the same command again to continue.";
const MAX_SHARDS: usize = 100_000;

/// Results folders in the current one, whose counts experiments may take over.
pub(super) fn local_calibrations() -> Vec<PathBuf> {
    let entries = ["results/reference", "results"].into_iter().flat_map(fs::read_dir).flatten().flatten();
    crate::model::distinct(entries.map(|entry| entry.path()).filter(|folder| folder.join("pt.csv").exists()))
}

/// An experiment, and changes to it.
#[derive(Args)]
#[expect(clippy::struct_excessive_bools, reason = "independent switches")]
struct Choice {
    /// A YAML file, or one of quick, pt-calibrate, scaling-10k, scaling-k18, solver-matrix
    experiment: PathBuf,
    /// In place of the experiment's solvers
    #[arg(long, value_delimiter = ',', value_name = "A,B")]
    solvers: Vec<String>,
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
    /// Repeat the runs that failed or ran out of memory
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
    resolved: bool,
}

impl Choice {
    fn load(&self) -> Result<Experiment> {
        if self.resolved {
            return Ok(serde_json::from_slice(&files::read(&self.experiment, usize::MAX >> 1)?)?);
        }
        let (mut experiment, warnings) = Experiment::load(&self.experiment)?;
        warnings.iter().for_each(|warning| say(format!("warning: {warning}")));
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
        anyhow::ensure!(
            !(experiment.points.is_empty() && experiment.files.is_empty()),
            "--max-k and --max-n leave no point"
        );
        experiment.check_size().map_err(|cause| anyhow!(cause))?;
        Ok(experiment)
    }

    fn options(&self, experiment: &Experiment, out: Option<&Path>) -> Result<Options> {
        if let Some(folder) = self.calibration.iter().find(|folder| !folder.join("pt.csv").exists()) {
            anyhow::bail!("--calibration: {} has no pt.csv", folder.display());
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

/// Run an experiment: calibrate, solve, write CSVs and draw figures. Running it again continues
#[derive(Args)]
#[command(after_help = "\
Examples:
  wsp run quick
  wsp run scaling-10k --solvers cpsat-pbpb,cpsat-cs --instances 10 --budget 1h
  wsp run mine.yaml --out mine --dry-run")]
pub(super) struct Run {
    #[command(flatten)]
    choice: Choice,
    /// Put everything here [default: results/NAME, with figures in plots/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Runs at a time [default: one for each physical core]
    #[arg(long, value_parser = jobs(), value_name = "N")]
    jobs: Option<usize>,
    /// Stop after this long, such as 30m, and draw what there is
    #[arg(long, value_parser = units::duration)]
    budget: Option<Duration>,
    /// Do only share I of N, counted from 1. `wsp merge` joins the shares
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Find the counts, and time nothing
    #[arg(long)]
    only_calibrate: bool,
    /// Print what is left to do, and write nothing
    #[arg(long)]
    dry_run: bool,
}

impl Run {
    pub fn run(self, out: Out) -> Result<Exit> {
        let experiment = self.choice.load()?;
        let Self { jobs, budget, shard, only_calibrate, .. } = self;
        let options =
            Options { jobs, budget, shard, only_calibrate, ..self.choice.options(&experiment, self.out.as_deref())? };
        let planner = options.planner(&experiment);
        if self.dry_run {
            let Prerequisites { files, manifest, .. } = Prerequisites::find(&experiment, &options)?;
            let results = session::preview(manifest, &options)?;
            write!(
                out,
                "{}",
                plan_table(&planner, &results.tables, &files, &options).map(|table| table.text()).unwrap_or_default()
            )?;
            return Ok(Exit::Answered);
        }
        if !options.self_contained && shard.is_none() {
            files::check_writable(Path::new("plots"))?;
        }
        interrupt::handle(FAREWELL)?;
        let store = session::run(&experiment, &options)?;
        let source = Some(self.choice.experiment.as_path()).filter(|_| !self.choice.resolved);
        if let Some(Shard { index, count }) = shard {
            say(format!(
                "Shard {index} of {count} has ended. Once all have: wsp merge {}",
                files::shell_word(&options.folder.to_string_lossy())
            ));
            return Ok(account_for_failures(&store, source));
        }
        let exit = conclude(&store, source, out)?;
        for (solver, name) in experiment.solvers.iter().enumerate().filter(|_| experiment.kind == Purpose::Scaling) {
            let is_skipped = |&point: &Point| {
                experiment.families.iter().any(|&family| planner.has_given_up(&store.tables, point, family, solver))
            };
            if let Some(point) = experiment.points.iter().copied().find(is_skipped) {
                say(format!(
                    "{name} was left out from {point} where it had failed to finish most of a smaller point. --keep-trying runs it."
                ));
            }
        }
        Ok(exit)
    }
}

fn plan_table(planner: &Planner, tables: &Tables, instance_files: &[InstanceFile], options: &Options) -> Option<Table> {
    let experiment = planner.experiment;
    let share = |tasks: Vec<crate::experiment::plan::Task>| -> usize {
        tasks.iter().filter(|task| Shard::has(options.shard, task.position)).map(|task| task.solvers.len()).sum()
    };
    let per_family =
        (experiment.instances * experiment.solvers.len()).div_ceil(options.shard.map_or(1, |shard| shard.count));
    let mut rows: Vec<(String, String, usize)> = Vec::new();
    for (index, &point) in experiment.points.iter().enumerate().filter(|_| experiment.kind != Purpose::Frontier) {
        let uncounted =
            experiment.families.iter().filter(|&&family| planner.calibrated(tables, point, family).is_none());
        let uncounted: Vec<String> = uncounted.map(ToString::to_string).collect();
        let runs = if experiment.kind == Purpose::Scaling {
            share(planner.at_point(tables, index)) + uncounted.len() * per_family
        } else {
            0
        };
        rows.push((point.to_string(), uncounted.join(" "), runs));
    }
    for (solver, name) in experiment.solvers.iter().enumerate().filter(|_| experiment.kind == Purpose::Frontier) {
        rows.push(match planner.position(tables, solver).next {
            Some((point, instances)) => {
                (format!("{name}: search on from {point}"), "as it goes".into(), instances.len())
            }
            None => (format!("{name}: settled"), String::new(), 0),
        });
    }
    if let Some(sweep) = experiment.sweep {
        let is_counted = planner.calibrated(tables, sweep.point, sweep.family).is_some();
        let (label, family) = (format!("sweep at {}", sweep.point), sweep.family.to_string());
        rows.push(if is_counted {
            (label, String::new(), share(planner.of_sweep(tables)))
        } else {
            (label, family, crate::experiment::plan::SWEEP_COUNTS * per_family)
        });
    }
    if !instance_files.is_empty() {
        rows.push((
            format!("{} files", instance_files.len()),
            String::new(),
            share(planner.of_files(tables, instance_files)),
        ));
    }
    let caption =
        format!("{} with {}, into {}", experiment.name, experiment.solvers.join(", "), options.folder.display());
    let note = format!(
        "{} runs are planned, of at most {} s each.",
        rows.iter().map(|row| row.2).sum::<usize>(),
        experiment.time_limit_seconds
    );
    Table::new(
        caption,
        note,
        &["work", "counts to find", "runs"],
        2,
        rows.into_iter().map(|(work, counts, runs)| vec![work, counts, runs.to_string()]),
    )
}

/// Run an experiment on Slurm. Submitting it again does what is missing
#[derive(Args)]
#[command(
    after_help = "Example:\n  wsp submit scaling-10k --out runs/10k --shards 200 -- --partition=short --time=4:00:00"
)]
pub(super) struct Submit {
    #[command(flatten)]
    choice: Choice,
    /// The results folder, on a file system that all nodes share
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Array tasks to spread each stage over
    #[arg(long, default_value_t = 20, value_parser = up_to(MAX_SHARDS), value_name = "N")]
    shards: usize,
    /// The most tasks of an array to run at once
    #[arg(long, value_parser = up_to(MAX_SHARDS), value_name = "N")]
    throttle: Option<usize>,
    /// Wait for the jobs, and fail if work is then missing
    #[arg(long)]
    wait: bool,
    /// Passed to every sbatch call
    #[arg(last = true, value_name = "SBATCH_ARGS")]
    sbatch_arguments: Vec<String>,
}

impl Submit {
    pub fn run(self, out: Out) -> Result<Exit> {
        let experiment = self.choice.load()?;
        let options = self.choice.options(&experiment, Some(&self.out))?;
        let Self { shards, throttle, .. } = self;
        let submission = Submission {
            experiment: &experiment,
            options: &options,
            shards,
            throttle,
            sbatch_arguments: &self.sbatch_arguments,
        };
        if !submission.submit()? {
            say("Nothing is missing, so nothing was submitted.");
        } else if self.wait {
            submission.wait()?;
        } else {
            say(format!("Submitted. The logs will be in {}.", self.out.join("slurm").display()));
            return Ok(Exit::Answered);
        }
        let store = Store::open(&self.out, None, None, options.allow_mixed)?;
        let exit = conclude(&store, Some(&self.choice.experiment), out)?;
        let planner = Planner { retry_failed: false, ..options.planner(&experiment) };
        if Missing::of(&planner, &store.tables, &Prerequisites::find(&experiment, &options)?.files, shards).is_empty() {
            return Ok(exit);
        }
        say(format!(
            "error: some tasks did not finish. See {}, and submit again to do the rest.",
            self.out.join("slurm").display()
        ));
        Ok(Exit::Failed)
    }
}

/// Write an experiment's calibrated instances as files, with their verdicts
#[derive(Args)]
#[command(after_help = "Example:\n  wsp export scaling-10k --max-k 40 --instances 20 --format listing --out benchmark")]
pub(super) struct Export {
    #[command(flatten)]
    choice: Choice,
    /// Gets instances/, verdicts.csv, and in work/ the rows behind them
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// How to write the instances
    #[arg(long, default_value = "matrix", value_parser = one_of(&INPUTS), ignore_case = true)]
    format: Format,
    /// Runs at a time [default: one for each physical core]
    #[arg(long, value_parser = jobs(), value_name = "N")]
    jobs: Option<usize>,
}

impl Export {
    pub fn run(self, out: Out) -> Result<Exit> {
        let experiment = self.choice.load()?;
        anyhow::ensure!(
            experiment.kind != Purpose::Frontier,
            "a frontier search has no fixed set of instances to export"
        );
        anyhow::ensure!(
            self.choice.solvers.is_empty(),
            "exported verdicts come from the native solver, so --solvers does not apply"
        );
        let experiment =
            Experiment { kind: Purpose::Scaling, solvers: vec!["native".into()], sweep: None, ..experiment };
        let options = Options {
            jobs: self.jobs,
            keep_trying: true,
            allow_mixed: true,
            ..self.choice.options(&experiment, Some(&self.out.join("work")))?
        };
        interrupt::handle(FAREWELL)?;
        let store = session::run(&experiment, &options)?;
        let (written, unknown) = export::write(&experiment, &store.tables, &self.out, self.format)?;
        writeln!(out, "{written} instances are in {}, with their verdicts in verdicts.csv", self.out.display())?;
        Ok(account_for_failures(&store, None).max(if unknown > 0 { Exit::Unknown } else { Exit::Answered }))
    }
}

/// Find the constraint count at which half of a family's instances are satisfiable
#[derive(Args)]
#[command(after_help = "Example:\n  wsp calibrate -k 18 -n 90 --family wl --instances 1000")]
pub(super) struct Calibrate {
    #[command(flatten)]
    population: Population,
    /// sod, am3, sual, wl or ada
    #[arg(long, default_value_t = Kind::Sod)]
    family: Kind,
    /// The size of the sample
    #[arg(long, default_value_t = 100, value_parser = up_to(MAX_INSTANCES), value_name = "N")]
    instances: usize,
    /// CPU time for each solve
    #[arg(long, default_value = "600s", value_parser = units::duration)]
    time_limit: Duration,
    /// Solves at a time [default: one for each physical core]
    #[arg(long, value_parser = jobs(), value_name = "N")]
    jobs: Option<usize>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Calibrate {
    pub fn run(self, out: Out) -> Result<Exit> {
        let (blank, limits, progress) =
            (self.population.blank_recipe(), Limits::default().time(self.time_limit), Progress::new());
        let point = Point { k: blank.steps, n: blank.users };
        calibrate::family_recipe(&blank, self.family, 1, 1).validate()?;
        let advance = |_, _| {
            progress.advance();
            Ok(())
        };
        let find = |family, base_sod| -> Result<PtRow> {
            progress.begin(format!("{point}: calibrating {family}"), None);
            let base = calibrate::family_recipe(&blank, family, base_sod, 0);
            let mut sample = Sample::new(base, family, self.instances, |_| Bounds::default(), &limits, &advance)?;
            let row = PtRow::of(point, family, base_sod, &calibrate::calibrate(&mut sample)?);
            Ok(PtRow { time_limit_seconds: Some(self.time_limit.as_secs_f64()), ..row })
        };
        let row = pinned_pool(self.jobs, false)?.install(|| {
            let sod = find(Kind::Sod, 0)?;
            if self.family == Kind::Sod { Ok(sod) } else { find(self.family, calibrate::base_sod(sod.count)) }
        });
        drop(progress);
        let row = row.context("calibration failed")?;
        if self.json {
            print_json(out, &row)?;
        } else {
            let base = if row.family == Kind::Sod { String::new() } else { format!(" and {} sod", row.base_sod) };
            writeln!(out, "{} {} constraints, on top of {} am3{base}, at {point}", row.count, row.family, row.k)?;
            let high = row.count_high.map_or("or more".into(), |high| format!("to {high}"));
            let share = row.sat_share.map_or("unknown".into(), |share| format!("{:.1}%", 100.0 * share));
            writeln!(
                out,
                "95% interval: {} {high}\nsat share: {share} of {} instances",
                row.count_low.unwrap_or(0),
                row.instances - row.undecided
            )?;
            row.note.map_or(Ok(()), |note| writeln!(out, "{note}: {}", note.meaning()))?;
        }
        Ok(if row.note == Some(Note::Undecided) { Exit::Unknown } else { Exit::Answered })
    }
}
