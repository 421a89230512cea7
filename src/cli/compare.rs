//! `wsp compare`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use super::caller::{self, Message};
use super::figure_style::StyleChoice;
use super::progress::{report_trouble, say, warn};
use super::{Exit, Out};
use crate::report::TwoFolders;
use crate::schema::{Comparison, Declared, header};
use crate::store::Results;

const MOST_CHANGES_NAMED: usize = 10;

/// Compare the times of two results folders, instance by instance
#[derive(Args)]
#[command(after_help = "Example:\n  wsp compare results/before results/after")]
pub(super) struct CompareCommand {
    /// The folder that ratios are against
    old: PathBuf,
    /// The folder that is compared with it
    new: PathBuf,
    /// Print the columns of ratios.csv
    #[arg(long)]
    csv: bool,
    /// Put the scatter plots here [default: plots/ in the new folder]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    style: StyleChoice,
}

impl CompareCommand {
    pub fn run(self, out: Out) -> Result<Exit> {
        let style = self.style.chosen()?;
        let (old, new) = rayon::join(|| Results::read(&self.old), || Results::read(&self.new));
        let (old, mut new) = (old?, new?);
        old.warnings().iter().chain(new.warnings()).for_each(warn);
        new.adopt_file_names(&old);
        let folders = TwoFolders::new(&old, &new)?;
        if self.csv {
            caller::tell(&Message::Header { headings: header(Comparison::SHAPE, new.tables.runs.added_columns()) });
            out.write_all(&folders.csv()?)?;
        } else if let Some(table) = folders.table() {
            write!(out, "{}", table.text())?;
        }
        out.flush()?;
        folders.differences().iter().for_each(warn);

        // A folder that cannot be written to can still be compared.
        match folders.write_figures(&self.out.unwrap_or_else(|| self.new.join("plots")), style) {
            Ok(paths) => paths.iter().for_each(|path| say(format!("Figure: {}", path.display()))),
            Err(cause) => warn(format!("{cause:#}. Name another folder for the figures with --out")),
        }
        let (contradictions, others): (Vec<_>, Vec<_>) =
            folders.changes().into_iter().partition(|&(_, is_grave)| is_grave);
        for (changes, what) in [(&contradictions, "verdicts changed"), (&others, "runs gained or lost a verdict")] {
            if !changes.is_empty() {
                let named = changes.iter().take(MOST_CHANGES_NAMED).flat_map(|(sentence, _)| ["\n  ", sentence]);
                report_trouble(format!("{} {what}:{}", changes.len(), named.collect::<String>()));
            }
        }
        Ok(if contradictions.is_empty() { Exit::Answered } else { Exit::Failed })
    }
}
