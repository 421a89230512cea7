//! `wsp submit`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use super::choice::Choice;
use super::progress::{say, with_progress};
use super::results::conclude;
use super::values::up_to;
use super::{Exit, Out};
use crate::run::Observer;
use crate::run::session::open_merged;
use crate::run::slurm::Submission;

const MAX_SHARDS: usize = 100_000;

/// Run an experiment on Slurm. Submitting it again does what is missing
#[derive(Args)]
#[command(
    after_help = "Example:\n  wsp submit scaling-10k --out runs/10k --shards 200 -- --partition=short --time=4:00:00"
)]
pub(super) struct SubmitCommand {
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

impl SubmitCommand {
    pub fn run(self, out: Out) -> Result<Exit> {
        with_progress(|observer| self.submit(observer, out))
    }

    fn submit(self, observer: Observer, out: Out) -> Result<Exit> {
        let experiment = self.choice.load_for(|_| Some(self.out.clone()))?;
        let options = self.choice.options(&experiment, Some(&self.out))?;
        let submission = Submission {
            experiment: &experiment,
            options: &options,
            observer,
            shards: self.shards,
            throttle: self.throttle,
            sbatch_arguments: &self.sbatch_arguments,
        };
        if !submission.submit()? {
            say("Nothing is missing, so nothing was submitted.");
        } else if self.wait {
            submission.wait()?;
        } else {
            say(format!("Submitted. The logs will be in {}.", submission.folder().display()));
            return Ok(Exit::Answered);
        }
        let store = open_merged(&self.out, None, options.allow_mixed, observer)?;
        let exit = conclude(&store, Some(&self.choice.experiment), out)?;
        if submission.has_every_row(&store)? {
            return Ok(exit);
        }
        say(format!(
            "error: some tasks did not finish. See {}, and submit again to do the rest.",
            submission.folder().display()
        ));
        Ok(Exit::Failed)
    }
}
