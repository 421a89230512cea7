//! Talks to Slurm through its commands, so that the answers depend on no setting of the user's.

use std::collections::BTreeSet;
use std::io::Write;
use std::process::{Command, Stdio};
use std::{env, fmt};

use anyhow::{Context, Result, ensure};

const DEFAULT_MAX_ARRAY_SIZE: usize = 1001;
/// The states of squeue(1) that a job leaves only if someone requeues it. Any other, even a new one, counts as active.
const FINAL_STATES: [&str; 10] = [
    "BOOT_FAIL",
    "CANCELLED",
    "COMPLETED",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "REVOKED",
    "TIMEOUT",
];

/// A job, or a whole job array.
#[derive(Clone, Debug)]
pub(super) struct SlurmJob {
    pub number: u64,
    /// If it is not the local one.
    pub cluster: Option<String>,
}

impl SlurmJob {
    /// Reads `NUMBER` or `NUMBER;CLUSTER`, which is how `sbatch --parsable` and [`fmt::Display`] write a job.
    pub fn parse(line: &str) -> Option<Self> {
        let mut parts = line.trim().split(';');
        let number = parts.next()?.parse().ok()?;
        Some(Self { number, cluster: parts.next().filter(|name| !name.is_empty()).map(String::from) })
    }
}

impl fmt::Display for SlurmJob {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.cluster {
            Some(cluster) => write!(formatter, "{};{cluster}", self.number),
            None => write!(formatter, "{}", self.number),
        }
    }
}

/// The jobs' numbers, with a separator between them.
pub(super) fn numbers(jobs: &[SlurmJob], separator: &str) -> String {
    jobs.iter().map(|job| job.number.to_string()).collect::<Vec<_>>().join(separator)
}

/// The jobs of one submission share a cluster.
pub(super) fn cluster_of(jobs: &[SlurmJob]) -> Option<&str> {
    jobs.first()?.cluster.as_deref()
}

/// Submits a script. `cluster` is the one that the arguments or the environment name.
pub(super) fn submit(arguments: &[String], script: &str, cluster: Option<&str>) -> Result<SlurmJob> {
    let mut sbatch = Command::new("sbatch");
    // This variable would make an array of the merge.
    sbatch.args(arguments).arg("--parsable").env_remove("SBATCH_ARRAY_INX");
    let reply = run(&mut sbatch, script)?;
    // A site's wrapper may print notices around the number.
    let mut job = reply.lines().rev().find_map(SlurmJob::parse).with_context(|| {
        format!("sbatch gave no job number, so look for a stray job with `squeue --me`. It said: {}", reply.trim())
    })?;
    job.cluster = job.cluster.or(cluster.map(String::from));
    Ok(job)
}

/// Those of the jobs that are still queued or running.
pub(super) fn still_active(jobs: &[SlurmJob]) -> Result<Vec<SlurmJob>> {
    if jobs.is_empty() {
        return Ok(Vec::new());
    }
    // `--all` shows hidden partitions too. `--jobs` would as well, but fails once Slurm has forgotten a job.
    let mut squeue = command_for("squeue", cluster_of(jobs));
    squeue.args(["--me", "--all", "--states=all", "--noheader", "--format=%F %T"]);
    let queue = run(&mut squeue, "")?;
    let active_number = |line: &str| {
        let (number, state) = line.trim().split_once(' ')?;
        number.parse().ok().filter(|_| !FINAL_STATES.contains(&state))
    };
    let active: BTreeSet<u64> = queue.lines().filter_map(active_number).collect();
    Ok(jobs.iter().filter(|job| active.contains(&job.number)).cloned().collect())
}

pub(super) fn cancel(jobs: &[SlurmJob]) -> Result<()> {
    let mut scancel = command_for("scancel", cluster_of(jobs));
    scancel.args(jobs.iter().map(|job| job.number.to_string()));
    run(&mut scancel, "").map(drop)
}

/// The most tasks that an array may have if its indices start from 0.
pub(super) fn largest_array(cluster: Option<&str>) -> Result<usize> {
    // Some sites keep their configuration from users. Then `sbatch` has the last word.
    let config = run(command_for("scontrol", cluster).args(["show", "config"]), "").unwrap_or_default();
    let settings = || config.lines().filter_map(|line| line.split_once('='));
    let max_array_size = number_named("MaxArraySize", settings()).unwrap_or(DEFAULT_MAX_ARRAY_SIZE);
    ensure!(max_array_size > 0, "this cluster allows no job arrays: submit `wsp run --shard I/N` for each shard");
    let scheduler_parameters = value_named("SchedulerParameters", settings()).unwrap_or_default();
    let parameters = scheduler_parameters.split(',').filter_map(|parameter| parameter.split_once('='));
    let max_array_tasks = number_named("max_array_tasks", parameters).filter(|&tasks| tasks > 0);
    Ok(max_array_tasks.map_or(max_array_size, |tasks| tasks.min(max_array_size)))
}

fn value_named<'a>(name: &str, mut settings: impl Iterator<Item = (&'a str, &'a str)>) -> Option<&'a str> {
    let (_, value) = settings.find(|(key, _)| key.trim().eq_ignore_ascii_case(name))?;
    Some(value.trim())
}

fn number_named<'a>(name: &str, settings: impl Iterator<Item = (&'a str, &'a str)>) -> Option<usize> {
    value_named(name, settings)?.parse().ok()
}

/// A command without the variables by which users filter or redirect it, such as `SQUEUE_PARTITION`.
fn command_for(program: &str, cluster: Option<&str>) -> Command {
    let mut command = Command::new(program);
    let prefix = format!("{}_", program.to_uppercase());
    for (name, _) in env::vars_os() {
        if name.as_encoded_bytes().starts_with(prefix.as_bytes()) {
            command.env_remove(name);
        }
    }
    command.env_remove("SLURM_CLUSTERS");
    command.args(cluster.map(|name| format!("--clusters={name}")));
    command
}

/// Gives the command's standard output.
fn run(command: &mut Command, input: &str) -> Result<String> {
    let program = command.get_program().display().to_string();
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().with_context(|| format!("cannot run {program}. Is this a Slurm login node?"))?;
    if let Some(mut stdin) = child.stdin.take() {
        // If it has already refused its arguments, its own message says more than a broken pipe.
        let _ = stdin.write_all(input.as_bytes());
    }
    let output = child.wait_with_output()?;
    ensure!(output.status.success(), "{program} failed: {}", String::from_utf8_lossy(&output.stderr).trim());
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
