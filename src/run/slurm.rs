//! Hands an experiment to Slurm: an array that calibrates, an array that solves, and a merge after each.
//!
//! Every task is `wsp run --shard`, which resumes by itself, so requeueing needs nothing more. Each stage waits for
//! the one before to end in any way: whatever did finish is merged, and a second submission does the rest.

mod arguments;
mod arrays;
mod client;
mod script;

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};

use super::missing::Missing;
use super::plan::Planner;
use super::prerequisites::Prerequisites;
use super::session::open_merged;
use super::{Event, Observer, Options};
use crate::experiment::Experiment;
use crate::store::Store;
use crate::system::files;
use arguments::SbatchArguments;
use client::SlurmJob;
use script::{Scripts, Stage};

/// The manual of `squeue` warns against frequent calls, which slow the controller for every user.
const FIRST_PAUSE: Duration = Duration::from_secs(3);
const SHORTEST_PAUSE: Duration = Duration::from_secs(10);
const LONGEST_PAUSE: Duration = Duration::from_mins(1);
/// Within those bounds, a pause is this many times shorter than the wait so far.
const WAIT_PER_PAUSE: u32 = 20;
/// A busy controller may fail to answer now and then.
const MOST_FAILURES_IN_A_ROW: usize = 10;

pub(crate) struct Submission<'a> {
    pub experiment: &'a Experiment,
    pub options: &'a Options,
    pub shards: usize,
    /// The most tasks of one array that may run at once.
    pub throttle: Option<usize>,
    pub sbatch_arguments: &'a [String],
    pub observer: Observer<'a>,
}

impl Submission<'_> {
    /// Holds the logs, and what the jobs and a later submission need to know.
    pub fn folder(&self) -> PathBuf {
        self.options.folder.join("slurm")
    }

    fn experiment_file(&self) -> PathBuf {
        self.folder().join("experiment.json")
    }

    /// Has a line for each job of the last submission.
    fn jobs_file(&self) -> PathBuf {
        self.folder().join("jobs")
    }

    fn active_jobs(&self) -> Result<Vec<SlurmJob>> {
        let recorded = fs::read_to_string(self.jobs_file()).unwrap_or_default();
        let jobs: Vec<SlurmJob> = recorded.lines().filter_map(SlurmJob::parse).collect();
        client::still_active(&jobs)
    }

    /// Submits what is missing, and says whether there was anything.
    pub fn submit(&self) -> Result<bool> {
        let arguments = SbatchArguments::check(self.sbatch_arguments)?;
        let log_folder = self.log_folder_pattern(&arguments)?;
        let scripts = Scripts::new(&self.experiment_file(), self.options, self.shards)?;
        self.refuse_if_still_queued()?;
        let missing = self.prepare_folder()?;
        if missing.is_empty() {
            return Ok(false);
        }
        let mut chain = JobChain {
            submission: self,
            scripts,
            log_folder,
            array_size: client::largest_array(arguments.cluster.as_deref())?,
            arguments,
            sent: Vec::new(),
        };
        let outcome = chain.send_stages(&missing);
        if outcome.is_err() && !chain.sent.is_empty() {
            // If this fails too, the jobs are on record, and the next submission names them.
            let _ = client::cancel(&chain.sent);
        }
        outcome.map(|()| true)
    }

    /// The folder as `--output` takes it. Slurm drops a backslash there, and then fills in no job number either.
    fn log_folder_pattern(&self, arguments: &SbatchArguments) -> Result<String> {
        let folder = std::path::absolute(self.folder())?.display().to_string();
        if folder.contains('\\') && !arguments.names_log {
            bail!("Slurm cannot write logs to {folder}, since that path has a backslash: choose another --out");
        }
        Ok(folder.replace('%', "%%"))
    }

    fn refuse_if_still_queued(&self) -> Result<()> {
        let active = self.active_jobs()?;
        if active.is_empty() {
            return Ok(());
        }
        let cluster = client::cluster_of(&active).map(|name| format!("--clusters={name} ")).unwrap_or_default();
        let numbers = client::numbers(&active, " ");
        bail!("this folder's jobs are still in the queue. Wait for them, or run: scancel {cluster}{numbers}")
    }

    /// Checks the experiment against the folder, and saves it for the tasks if there is work for them.
    fn prepare_folder(&self) -> Result<Missing> {
        let Prerequisites { files, mut manifest, .. } =
            Prerequisites::find(self.experiment, self.options, self.observer)?;
        // The login node's processor times nothing.
        manifest.cpus.clear();
        let store = open_merged(&self.options.folder, Some(manifest), self.options.allow_mixed, self.observer)?;

        let planner = Planner::with_options(self.experiment, self.options);
        let missing = Missing::of(&planner, &store.manifest, &store.tables, &files, self.shards);
        if !missing.is_empty() {
            files::create_folder(&self.folder())?;
            files::replace(&self.experiment_file(), &serde_json::to_vec_pretty(self.experiment)?)?;
        }
        Ok(missing)
    }

    /// Whether the tasks have left nothing to do. A run that failed has its row.
    pub fn has_every_row(&self, store: &Store) -> Result<bool> {
        // The submission has already given any warnings.
        let files = Prerequisites::find(self.experiment, self.options, &|_| {})?.files;

        let planner = Planner { retry_failed: false, ..Planner::with_options(self.experiment, self.options) };
        Ok(Missing::of(&planner, &store.manifest, &store.tables, &files, self.shards).is_empty())
    }

    /// Waits until the last submission has left the queue.
    pub fn wait(&self) -> Result<()> {
        let start = Instant::now();
        let mut failures = 0;
        let mut pause = FIRST_PAUSE;
        loop {
            std::thread::sleep(pause);
            match self.active_jobs() {
                Ok(active) if active.is_empty() => return Ok(()),
                Ok(_) => failures = 0,
                Err(_) if failures < MOST_FAILURES_IN_A_ROW => failures += 1,
                Err(error) => return Err(error),
            }
            pause = (start.elapsed() / WAIT_PER_PAUSE).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
        }
    }
}

/// The jobs of one submission, as they are being sent.
struct JobChain<'a> {
    submission: &'a Submission<'a>,
    arguments: SbatchArguments,
    scripts: Scripts,
    log_folder: String,
    array_size: usize,
    sent: Vec<SlurmJob>,
}

impl JobChain<'_> {
    fn send_stages(&mut self, missing: &Missing) -> Result<()> {
        let mut last_merge = None;
        for (stage, shards) in [(Stage::Calibrate, &missing.calibration), (Stage::Solve, &missing.runs)] {
            if !shards.is_empty() {
                let arrays = self.send_arrays(stage, shards, last_merge.as_slice())?;
                last_merge = Some(self.send("merge", &self.scripts.merge(), None, &arrays)?);
            }
        }
        Ok(())
    }

    fn send_arrays(&mut self, stage: Stage, shards: &BTreeSet<usize>, after: &[SlurmJob]) -> Result<Vec<SlurmJob>> {
        let Submission { throttle, shards: all_shards, observer, .. } = *self.submission;
        let throttle = throttle.map(|most| format!("%{most}")).unwrap_or_default();
        let mut jobs = Vec::new();
        for array in arrays::split(shards, self.array_size) {
            let script = self.scripts.task(stage, array.offset);
            jobs.push(self.send(stage.name(), &script, Some(array.indices + &throttle), after)?);
        }
        let numbers = client::numbers(&jobs, ", ");
        observer(Event::Note(&format!("{}: {} of {all_shards} shards, as job {numbers}", stage.name(), shards.len())));
        Ok(jobs)
    }

    /// Sends one job or array, to start once the jobs in `after` have ended.
    fn send(&mut self, name: &str, script: &str, array: Option<String>, after: &[SlurmJob]) -> Result<SlurmJob> {
        let log_folder = &self.log_folder;
        let job_in_log_name = if array.is_some() { "%A-%a" } else { "%j" };
        // Later options win, so the user's override these four, but not what the stages depend on.
        let mut arguments = vec![
            format!("--job-name=wsp-{}-{name}", files::slug(&self.submission.experiment.name)),
            format!("--output={log_folder}/{name}-{job_in_log_name}.log"),
            "--open-mode=append".into(),
            "--requeue".into(),
        ];
        arguments.extend_from_slice(&self.arguments.words);
        // If the user's last option lacks its value, it takes this spare word and not one that the stages depend on.
        arguments.push("--parsable".into());
        if let Some(indices) = array {
            arguments.push(format!("--array={indices}"));
        }
        if !after.is_empty() {
            arguments.push(format!("--dependency=afterany:{}", client::numbers(after, ":")));
        }
        let job = client::submit(&arguments, script, self.arguments.cluster.as_deref())?;
        self.sent.push(job.clone());
        self.record()?;
        Ok(job)
    }

    /// Done after every job, so that an interrupted submission leaves none unrecorded but the one in flight.
    fn record(&self) -> Result<()> {
        let lines: Vec<String> = self.sent.iter().map(SlurmJob::to_string).collect();
        files::replace(&self.submission.jobs_file(), (lines.join("\n") + "\n").as_bytes())
    }
}
