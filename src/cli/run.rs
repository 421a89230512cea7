//! `wsp run`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use clap::Args;

use super::caller::{self, Message};
use super::choice::{Choice, results_folder};
use super::failures::account_for_failures;
use super::preview::plan_table;
use super::progress::{report_trouble, with_progress};
use super::results::conclude;
use super::values::jobs;
use super::{Exit, Out, handle_interrupts};
use crate::experiment::{Experiment, Purpose, units};
use crate::run::Options;
use crate::run::plan::Planner;
use crate::run::prerequisites::{Prerequisites, named_as_stored};
use crate::run::session::{self, Ended};
use crate::store::{Results, Shard, Tables};
use crate::system::{cores, files};

pub(super) const FAREWELL: &str = "Interrupted. Finished rows are kept: run the same command again to continue.";

/// Run an experiment: calibrate, solve, write CSVs and draw figures. Running it again continues
#[derive(Args)]
#[command(after_help = "\
Examples:
  wsp run quick
  wsp run scaling-10k --solvers cpsat-pbpb,cpsat-cs --instances 10 --budget 1h
  wsp run mine.yaml --out mine --dry-run")]
pub(super) struct RunCommand {
    #[command(flatten)]
    choice: Choice,
    /// Put everything here [default: results/NAME, with figures in plots/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Runs at a time [default: one for each physical core]
    #[arg(long, value_parser = jobs(), value_name = "N")]
    jobs: Option<usize>,
    /// As the default for --jobs, but no more than this. `wsp submit` gives it the task's number of CPUs
    #[arg(long, hide = true, conflicts_with = "jobs")]
    most_jobs: Option<usize>,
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

impl RunCommand {
    pub fn run(self, out: Out) -> Result<Exit> {
        let experiment = self.choice.load_for(|name| Some(results_folder(name, self.out.as_deref())))?;
        let options = Options {
            jobs: self.jobs.or(self.most_jobs.map(|most| most.clamp(1, cores::count()))),
            budget: self.budget,
            shard: self.shard,
            only_calibrate: self.only_calibrate,
            ..self.choice.options(&experiment, self.out.as_deref())?
        };
        if self.preview {
            return preview(&experiment, &options, out);
        }
        if !options.self_contained && self.shard.is_none() {
            files::check_writable(Path::new("plots"))?;
        }

        handle_interrupts(FAREWELL)?;
        caller::tell(&Message::Folder { path: &options.folder.to_string_lossy() });
        let Ended { store, was_stopped } = with_progress(|observer| session::run(&experiment, &options, observer))?;
        if was_stopped {
            report_trouble("The budget is spent. Run the same command again to continue.");
        }
        let source = Some(self.choice.experiment.as_path()).filter(|_| !self.choice.resolved);
        if let Some(Shard { index, count }) = self.shard {
            let folder = files::shell_word(&options.folder.to_string_lossy());
            report_trouble(format!("Shard {index} of {count} has ended. Once all have: wsp merge {folder}"));
            return Ok(account_for_failures(&store, source));
        }
        let exit = conclude(&store, source, out)?;
        if experiment.kind == Purpose::Scaling {
            tell_who_was_left_out(Planner::with_options(&experiment, &options), &store.tables);
        }
        Ok(exit)
    }
}

/// It writes nothing, and refuses what a real run would refuse.
fn preview(experiment: &Experiment, options: &Options, out: Out) -> Result<Exit> {
    let Prerequisites { mut files, manifest, .. } =
        with_progress(|observer| Prerequisites::find(experiment, options, observer))?;
    let results = Results::read_for(&options.folder, Some(manifest), options.allow_mixed)?;
    if let Some(stored) = &results.manifest {
        files = named_as_stored(&files, stored);
    }
    if let Some(table) = plan_table(experiment, options, &results.tables, &files) {
        write!(out, "{}", table.text())?;
    }
    Ok(Exit::Answered)
}

fn tell_who_was_left_out(planner: Planner, tables: &Tables) {
    let experiment = planner.experiment;
    for (solver, name) in experiment.solvers.iter().enumerate() {
        let mut cells = experiment.points.iter().flat_map(|&point| experiment.cells_at(point));
        if let Some(cell) = cells.find(|cell| planner.has_given_up(tables, cell, solver)) {
            report_trouble(format!(
                "{name} was left out from {} where it had failed to finish most of a smaller point. --keep-trying runs it.",
                cell.point
            ));
        }
    }
}
