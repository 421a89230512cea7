//! Commands that work on a results folder, and how an experiment's end is reported.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Args;

use super::{Exit, Out};
use crate::race::Status;
use crate::report::Report;
use crate::run::progress::say;
use crate::run::runner::saved_instance;
use crate::store::{Results, Store};
use crate::system::files::shell_word;

const MOST_FAILURES_SHOWN: usize = 10;
const LONGEST_TABLE_SHOWN: usize = 250;

fn with_report<T>(folder: &Path, action: impl FnOnce(&Report) -> Result<T>) -> Result<T> {
    ensure!(folder.is_dir(), "{} is not a folder: name the folder that holds runs.csv or pt.csv", folder.display());
    let results = Results::read(folder, false)?;
    let report = Report::new(folder, results.manifest.as_ref(), &results.tables)?;
    report.ensure_rows()?;
    report.write_summaries()?;
    action(&report)
}

/// Redraw a results folder's summaries and figures from its CSVs
#[derive(Args)]
#[command(after_help = "Example:\n  wsp plot results/quick")]
pub(super) struct Plot {
    /// A results folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Put the figures here
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Plot {
    pub fn run(self, out: Out) -> Result<()> {
        super::handle_interrupts("Interrupted.")?;
        let figures = with_report(&self.folder, |report| report.write_figures(self.out.as_deref()))?;
        Ok(figures.iter().try_for_each(|path| writeln!(out, "{}", path.display()))?)
    }
}

/// Write a self-contained report.html, and its tables as tables.tex
#[derive(Args)]
#[command(after_help = "Example:\n  wsp report results/quick")]
pub(super) struct Pages {
    /// Results folders
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
}

impl Pages {
    pub fn run(self, out: Out) -> Result<()> {
        super::handle_interrupts("Interrupted.")?;
        for folder in &self.folders {
            with_report(folder, |report| {
                Ok(report.write_pages()?.iter().try_for_each(|path| writeln!(out, "{}", path.display()))?)
            })?;
        }
        Ok(())
    }
}

/// Merge the shards of a results folder, then summarise and draw it
#[derive(Args)]
#[command(after_help = "Example:\n  wsp run quick --out q --shard 1/2; wsp run quick --out q --shard 2/2; wsp merge q")]
pub(super) struct Merge {
    /// A results folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Accept times from different CPUs or solver versions. The manifest lists them all
    #[arg(long)]
    allow_mixed: bool,
}

impl Merge {
    pub fn run(self, out: Out) -> Result<Exit> {
        ensure!(self.folder.is_dir(), "{} is not a folder", self.folder.display());
        super::handle_interrupts("Interrupted. Nothing is lost.")?;
        conclude(&Store::open(&self.folder, None, None, self.allow_mixed)?, None, out)
    }
}

/// Summarises and draws a store, prints its main table, and says what failed. `source` is the experiment's file.
pub(super) fn conclude(store: &Store, source: Option<&Path>, out: Out) -> Result<Exit> {
    let report = Report::new(&store.root, Some(&store.manifest), &store.tables)?;
    report.write_summaries()?;
    let figures = report.write_figures(None)?;
    if let Some(table) = report.main_table().filter(|table| table.rows.len() <= LONGEST_TABLE_SHOWN) {
        writeln!(out, "{}", table.text())?;
    }
    writeln!(out, "Results: {}", store.root.display())?;
    figures.iter().try_for_each(|path| writeln!(out, "Figure:  {} and .png", path.display()))?;
    out.flush()?;
    Ok(account_for_failures(store, source))
}

pub(super) fn account_for_failures(store: &Store, source: Option<&Path>) -> Exit {
    let rows = || store.tables.runs.rows().chain(store.tables.sweep.rows());
    let with = |status| rows().filter(move |row| row.status == status);
    for (status, words) in [
        (Status::Timeout, "timed out. A longer --time-limit"),
        (Status::Memout, "ran out of memory. A higher --memory-limit"),
    ] {
        if let count @ 1.. = with(status).count() {
            say(format!("{count} of {} runs {words} retries just those.", rows().count()));
        }
    }
    let failed = with(Status::Error).count();
    for row in with(Status::Error).take(MOST_FAILURES_SHOWN) {
        let word = |path: &Path| shell_word(&path.to_string_lossy());
        let is_custom = store.manifest.custom_solvers.contains_key(&*row.solver);
        let experiment = if is_custom {
            format!(" --experiment {}", source.map_or("YOUR.yaml".into(), word))
        } else {
            String::new()
        };
        let repeat = format!(
            "wsp solve {} --solver={}{experiment}",
            word(&saved_instance(&store.root, row)),
            shell_word(&row.solver)
        );
        say(format!("FAILED: {} on {}: {}\n  repeat it: {repeat}", row.solver, row.instance_name(), row.detail));
    }
    if failed == 0 {
        return Exit::Answered;
    }
    let folder = store.root.join("failures");
    say(format!(
        "error: {failed} of {} runs failed. Instances and output are in {}. --retry-failed runs them again.",
        rows().count(),
        folder.display()
    ));
    Exit::Failed
}
