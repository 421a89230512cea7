//! Commands that work on a results folder, and how an experiment's end is reported.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Args;

use super::failures::{account_for_failures, lines_on_failures};
use super::figure_style::StyleChoice;
use super::progress::{warn, with_progress};
use super::{Exit, Out};
use crate::report::{self, FigureStyle, Report};
use crate::run::session::open_merged;
use crate::store::{Results, Store};

fn with_report<T>(folder: &Path, action: impl FnOnce(&Report) -> Result<T>) -> Result<T> {
    ensure!(folder.is_dir(), "{} is not a folder: name the folder that holds runs.csv or pt.csv", folder.display());
    let results = Results::read_for(folder, None, false)?;
    results.warnings().iter().chain(&results.tables.doubts_about_counts()).for_each(warn);
    let report = Report::new(folder, results.manifest.as_ref(), &results.tables)?;
    report.ensure_rows()?;
    report::write_summaries(&report)?;
    action(&report)
}

/// Redraw a results folder's summaries and figures from its CSVs
#[derive(Args)]
#[command(
    after_help = "Examples:\n  wsp plot results/quick\n  wsp plot results/quick --style paper --width 3.5in --out figures"
)]
pub(super) struct PlotCommand {
    /// A results folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Put the figures here
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    style: StyleChoice,
}

impl PlotCommand {
    pub fn run(self, out: Out) -> Result<()> {
        super::handle_interrupts("Interrupted.")?;
        let style = self.style.chosen()?;
        let figures = with_report(&self.folder, |report| report::write_figures(report, self.out.as_deref(), style))?;
        Ok(figures.svgs.iter().try_for_each(|path| writeln!(out, "{}", path.display()))?)
    }
}

/// Write a self-contained report.html, and its tables as tables.tex
#[derive(Args)]
#[command(after_help = "Example:\n  wsp report results/quick")]
pub(super) struct ReportCommand {
    /// Results folders
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
}

impl ReportCommand {
    pub fn run(self, out: Out) -> Result<()> {
        super::handle_interrupts("Interrupted.")?;
        for folder in &self.folders {
            with_report(folder, |report| {
                Ok(report::write_pages(report)?.iter().try_for_each(|path| writeln!(out, "{}", path.display()))?)
            })?;
        }
        Ok(())
    }
}

/// Merge the shards of a results folder, then summarise and draw it
#[derive(Args)]
#[command(after_help = "Example:\n  wsp run quick --out q --shard 1/2; wsp run quick --out q --shard 2/2; wsp merge q")]
pub(super) struct MergeCommand {
    /// A results folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Accept times from different CPUs or solver versions. The manifest lists them all
    #[arg(long)]
    allow_mixed: bool,
}

impl MergeCommand {
    pub fn run(self, out: Out) -> Result<Exit> {
        ensure!(self.folder.is_dir(), "{} is not a folder", self.folder.display());
        super::handle_interrupts("Interrupted. Nothing is lost.")?;
        let store = with_progress(|observer| open_merged(&self.folder, None, self.allow_mixed, observer))?;
        conclude(&store, None, out)
    }
}

/// Summarises and draws a store, prints its main table, and says what failed. `source` is the experiment's file.
pub(super) fn conclude(store: &Store, source: Option<&Path>, out: Out) -> Result<Exit> {
    let report = Report::new(&store.root, Some(&store.manifest), &store.tables)?;
    report::write_summaries(&report)?;
    let figures = report::write_figures(&report, None, FigureStyle::Screen)?;
    let doubts = store.tables.doubts_about_counts();
    // A doubt takes two lines of the screen.
    let lines_taken = lines_on_failures(store) + 2 * doubts.len();
    write!(out, "{}", report::overview(&report, Some(&figures), lines_taken))?;
    out.flush()?;
    doubts.iter().for_each(warn);
    Ok(account_for_failures(store, source))
}
