//! The shell scripts that the jobs run.

use std::env;
use std::path::Path;

use anyhow::{Context, Result};

use crate::race::tools::SEARCH_VARIABLES;
use crate::run::Options;
use crate::system::files::shell_word;
use crate::system::program::Wsp;

/// The two kinds of job array.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    Calibrate,
    Solve,
}

impl Stage {
    pub fn name(self) -> &'static str {
        match self {
            Self::Calibrate => "calibrate",
            Self::Solve => "solve",
        }
    }
}

/// The scripts of one submission.
pub(super) struct Scripts {
    /// Up to the arguments of `wsp`.
    opening: String,
    run_arguments: String,
    merge_arguments: String,
    shards: usize,
}

impl Scripts {
    /// The tasks read the experiment from `experiment_file`, so later edits of the user's file do not reach them.
    pub fn new(experiment_file: &Path, options: &Options, shards: usize) -> Result<Self> {
        let folder = path_word(&options.folder)?;
        let mut run = vec![format!("run --resolved {} --out {folder}", path_word(experiment_file)?)];
        let mut merge = vec![format!("merge {folder}")];
        if options.allow_mixed {
            run.push("--allow-mixed".into());
            merge.push("--allow-mixed".into());
        }
        if options.retry_failed {
            run.push("--retry-failed".into());
        }
        if options.keep_trying {
            run.push("--keep-trying".into());
        }
        for calibration in &options.calibrations {
            run.push(format!("--calibration {}", path_word(calibration)?));
        }
        // Slurm counts hyperthreads as CPUs, and two timed runs must not share a core.
        run.push("--most-jobs \"${SLURM_CPUS_PER_TASK:-1}\"".into());
        Ok(Self { opening: opening()?, run_arguments: run.join(" "), merge_arguments: merge.join(" "), shards })
    }

    /// For the tasks of an array whose task 0 is shard number `offset`.
    pub fn task(&self, stage: Stage, offset: usize) -> String {
        let Self { opening, run_arguments, shards, .. } = self;
        let switch = if stage == Stage::Calibrate { " --only-calibrate" } else { "" };
        format!("{opening} {run_arguments} --shard \"$((SLURM_ARRAY_TASK_ID + {offset}))/{shards}\"{switch}\n")
    }

    pub fn merge(&self) -> String {
        format!("{} {}\n", self.opening, self.merge_arguments)
    }
}

/// A site may keep the user's environment from jobs, but they must find the solvers that the submission found.
fn opening() -> Result<String> {
    let mut lines = vec!["#!/bin/sh".to_owned()];
    for name in SEARCH_VARIABLES {
        if let Ok(value) = env::var(name) {
            lines.push(format!("export {name}={}", shell_word(&value)));
        }
    }
    let current_folder = env::current_dir().context("cannot tell the current folder")?;
    lines.push(format!("cd {} && exec {}", path_word(&current_folder)?, path_word(&Wsp::find()?.path)?));
    Ok(lines.join("\n"))
}

fn path_word(path: &Path) -> Result<String> {
    let path = std::path::absolute(path)?;
    let text = path.to_str().with_context(|| format!("{} is not valid UTF-8", path.display()))?;
    Ok(shell_word(text))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_names_every_variable_that_a_script_sets() {
        for name in super::SEARCH_VARIABLES {
            assert!(include_str!("../../../docs/clusters.md").contains(&format!("`{name}`")), "{name}");
        }
    }
}
