//! Hands an experiment to Slurm: an array that calibrates, an array that solves, and a job that merges and draws.
//!
//! Every task is `wsp run --shard`, which resumes by itself, so requeueing needs nothing more. Each stage waits for
//! the one before to end in any way: whatever did finish is merged, and a second submission does the rest.

use std::collections::BTreeSet;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::missing::Missing;
use super::plan::Planner;
use super::prerequisites::{Prerequisites, name_as_stored};
use super::session::open_merged;
use super::{Event, Observer, Options};
use crate::experiment::Experiment;
use crate::system::files::{self, shell_word};

const DEFAULT_MAX_ARRAY_SIZE: usize = 1001;
const POLL_INTERVAL: Duration = Duration::from_secs(2);

pub(crate) struct Submission<'a> {
    pub experiment: &'a Experiment,
    pub options: &'a Options,
    pub observer: Observer<'a>,
    pub shards: usize,
    /// The most tasks of one array that may run at once.
    pub throttle: Option<usize>,
    pub sbatch_arguments: &'a [String],
}

fn slurm(program: &str, arguments: &[String], input: &str) -> Result<String> {
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().with_context(|| format!("cannot run {program}. Is this a Slurm login node?"))?;
    // If it has already refused its arguments, its own message says more than a broken pipe.
    let _ = child.stdin.take().map(|mut stdin| stdin.write_all(input.as_bytes()));
    let output = child.wait_with_output()?;
    ensure!(output.status.success(), "{program} failed: {}", String::from_utf8_lossy(&output.stderr).trim());
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

fn max_array_size() -> usize {
    let config = slurm("scontrol", &["show".into(), "config".into()], "").unwrap_or_default();
    let size =
        config.lines().find_map(|line| line.strip_prefix("MaxArraySize")?.split_once('=')?.1.trim().parse().ok());
    size.unwrap_or(DEFAULT_MAX_ARRAY_SIZE).max(1)
}

impl Submission<'_> {
    fn folder(&self) -> PathBuf {
        self.options.folder.join("slurm")
    }

    /// The jobs of the last submission that are still queued or running.
    fn active_jobs(&self) -> Result<Vec<String>> {
        let Ok(ours) = fs::read_to_string(self.folder().join("jobs")) else { return Ok(Vec::new()) };
        let queue = slurm("squeue", &["--me", "--noheader", "--format=%F"].map(String::from), "")?;
        Ok(ours.lines().filter(|job| queue.lines().any(|queued| queued.trim() == *job)).map(Into::into).collect())
    }

    /// Submits what is missing, and says whether there was anything.
    pub fn submit(&self) -> Result<bool> {
        let active = self.active_jobs()?;
        ensure!(
            active.is_empty(),
            "this folder's jobs are still in the queue. Wait for them, or run: scancel {}",
            active.join(" ")
        );
        let Prerequisites { mut files, mut manifest, .. } =
            Prerequisites::find(self.experiment, self.options, self.observer)?;
        // The login node's processor times nothing.
        manifest.cpus.clear();
        let store = open_merged(&self.options.folder, Some(manifest), self.options.allow_mixed, self.observer)?;
        name_as_stored(&mut files, &store.manifest);
        let missing =
            Missing::of(&Planner::with_options(self.experiment, self.options), &store.tables, &files, self.shards);
        if missing.is_empty() {
            return Ok(false);
        }
        files::create_folder(&self.folder())?;
        files::replace(&self.folder().join("experiment.json"), &serde_json::to_vec_pretty(self.experiment)?)?;
        drop(store);

        let mut jobs = Vec::new();
        let submitted = self.submit_stages(&missing, &mut jobs);
        if submitted.is_err() && !jobs.is_empty() {
            let _ = slurm("scancel", &jobs, "");
        }
        submitted?;
        files::replace(&self.folder().join("jobs"), (jobs.join("\n") + "\n").as_bytes()).map(|()| true)
    }

    fn submit_stages(&self, missing: &Missing, jobs: &mut Vec<String>) -> Result<()> {
        let mut after: Vec<String> = Vec::new();
        for (stage, shards, flag) in
            [("calibrate", &missing.calibration, " --only-calibrate"), ("solve", &missing.runs, "")]
        {
            if shards.is_empty() {
                continue;
            }
            let first_job = jobs.len();
            for (offset, indices) in arrays(shards, max_array_size()) {
                let script = format!(
                    "{} --shard \"$((SLURM_ARRAY_TASK_ID + {offset}))/{}\"{flag}",
                    self.run_command()?,
                    self.shards
                );
                let throttle = self.throttle.map_or(String::new(), |most| format!("%{most}"));
                jobs.push(self.sbatch(stage, &script, Some(format!("{indices}{throttle}")), &after)?);
            }
            (self.observer)(Event::Note(&format!(
                "{stage}: {} of {} shards, as job {}",
                shards.len(),
                self.shards,
                jobs[first_job..].join(", ")
            )));
            let merge = format!("{} merge {}{}", own_path()?, word(&self.options.folder)?, self.switches(true));
            after = vec![self.sbatch("merge", &merge, None, &jobs[first_job..])?];
            jobs.extend(after.clone());
        }
        Ok(())
    }

    fn switches(&self, merging: bool) -> String {
        let options = self.options;
        let all = [
            (options.allow_mixed, " --allow-mixed"),
            (options.retry_failed && !merging, " --retry-failed"),
            (options.keep_trying && !merging, " --keep-trying"),
        ];
        all.iter().filter(|(is_on, _)| *is_on).map(|(_, switch)| *switch).collect()
    }

    fn run_command(&self) -> Result<String> {
        let (experiment, folder) = (word(&self.folder().join("experiment.json"))?, word(&self.options.folder)?);
        let mut command = format!("{} run --resolved {experiment} --out {folder}{}", own_path()?, self.switches(false));
        for calibration in &self.options.calibrations {
            command = format!("{command} --calibration {}", word(calibration)?);
        }
        Ok(command + " --jobs \"${SLURM_CPUS_PER_TASK:-1}\"")
    }

    fn sbatch(&self, stage: &str, command: &str, array: Option<String>, after: &[String]) -> Result<String> {
        let logs = std::path::absolute(self.folder())?.display().to_string().replace('%', "%%");
        let log = format!("--output={logs}/{stage}-{}.log", if array.is_some() { "%A-%a" } else { "%j" });
        let name = format!("--job-name=wsp-{}-{stage}", files::slug(&self.experiment.name));
        // Later options win: the user's override the first four, but not what the stages depend on.
        let mut arguments = vec![name, log, "--open-mode=append".into(), "--requeue".into()];
        arguments.extend_from_slice(self.sbatch_arguments);
        arguments.push("--parsable".into());
        arguments.extend(array.map(|indices| format!("--array={indices}")));
        arguments.extend((!after.is_empty()).then(|| format!("--dependency=afterany:{}", after.join(":"))));
        let script = format!("#!/bin/sh\ncd {} && exec {command}\n", word(&std::env::current_dir()?)?);
        let reply = slurm("sbatch", &arguments, &script)?;
        let job = reply.lines().last().unwrap_or("").split(';').next().unwrap_or("").trim();
        ensure!(job.parse::<u64>().is_ok(), "sbatch gave no job number: {reply}");
        Ok(job.into())
    }

    /// Waits until the last submission has left the queue. A busy controller may fail to answer now and then.
    pub fn wait(&self) -> Result<()> {
        let mut failures = 0;
        loop {
            match self.active_jobs() {
                Ok(active) if active.is_empty() => return Ok(()),
                Ok(_) => failures = 0,
                Err(_) if failures < 30 => failures += 1,
                Err(error) => return Err(error),
            }
            std::thread::sleep(POLL_INTERVAL);
        }
    }
}

fn word(path: &Path) -> Result<String> {
    let path = std::path::absolute(path)?;
    Ok(shell_word(path.to_str().with_context(|| format!("{} is not valid UTF-8", path.display()))?))
}

fn own_path() -> Result<String> {
    word(&std::env::current_exe()?)
}

/// Splits shards into arrays whose indices stay below the cluster's limit. A shard is an index plus its array's offset.
fn arrays(shards: &BTreeSet<usize>, max_array_size: usize) -> Vec<(usize, String)> {
    let shards: Vec<usize> = shards.iter().copied().collect();
    let array_of = |shard: usize| (shard - 1) / max_array_size;
    let arrays = shards.chunk_by(|&a, &b| array_of(a) == array_of(b)).map(|members| {
        let offset = array_of(members[0]) * max_array_size + 1;
        let runs = members
            .chunk_by(|a, b| a + 1 == *b)
            .map(|run| format!("{}-{}", run[0] - offset, run[run.len() - 1] - offset));
        (offset, runs.collect::<Vec<_>>().join(","))
    });
    arrays.collect()
}
