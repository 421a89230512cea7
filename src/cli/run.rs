//! `wsp run`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use clap::Args;

use super::choice::Choice;
use super::preview::plan_table;
use super::results::{account_for_failures, conclude};
use super::values::jobs;
use super::{Exit, Out};
use crate::experiment::{Point, Purpose, units};
use crate::run::plan::Shard;
use crate::run::progress::say;
use crate::run::session::{self, Options, Prerequisites};
use crate::system::files;

pub(super) const FAREWELL: &str = "Interrupted. Finished rows are kept: run the same command again to continue.";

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
    #[arg(long = "dry-run")]
    preview: bool,
}

impl Run {
    pub fn run(self, out: Out) -> Result<Exit> {
        let experiment = self.choice.load()?;
        let Self { jobs, budget, shard, only_calibrate, .. } = self;
        let options =
            Options { jobs, budget, shard, only_calibrate, ..self.choice.options(&experiment, self.out.as_deref())? };
        let planner = options.planner(&experiment);
        if self.preview {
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
        super::handle_interrupts(FAREWELL)?;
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
