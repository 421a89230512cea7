//! `wsp export`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;

use super::choice::Choice;
use super::failures::account_for_failures;
use super::progress::with_progress;
use super::run::FAREWELL;
use super::values::{jobs, one_of};
use super::{Exit, Out};
use crate::experiment::{Experiment, Purpose};
use crate::format::FORMATS;
use crate::format::Format;
use crate::run::{Options, export, session};

const SOLVER: &str = "native";

/// Write an experiment's calibrated instances as files, with their verdicts
#[derive(Args)]
#[command(after_help = "Example:\n  wsp export scaling-10k --max-k 40 --instances 20 --format listing --out benchmark")]
pub(super) struct ExportCommand {
    #[command(flatten)]
    choice: Choice,
    /// Gets instances/, verdicts.csv, and in work/ the rows behind them
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// How to write the instances
    #[arg(long, default_value = "matrix", value_parser = one_of(&FORMATS), ignore_case = true)]
    format: Format,
    /// Runs at a time [default: one for each physical core]
    #[arg(long, value_parser = jobs(), value_name = "N")]
    jobs: Option<usize>,
}

impl ExportCommand {
    pub fn run(self, out: Out) -> Result<Exit> {
        let experiment = self.choice.load_for(|_| Some(self.out.join("work")))?;
        ensure!(experiment.kind != Purpose::Frontier, "a frontier search has no fixed set of instances to export");
        ensure!(
            self.choice.solvers.is_empty(),
            "exported verdicts come from the native solver, so --solvers does not apply"
        );
        let experiment = Experiment {
            kind: Purpose::Scaling,
            solvers: vec![SOLVER.into()],
            sweep: None,
            repeats: None,
            ..experiment
        };
        let options = Options {
            jobs: self.jobs,
            keep_trying: true,
            allow_mixed: true,
            ..self.choice.options(&experiment, Some(&self.out.join("work")))?
        };
        super::handle_interrupts(FAREWELL)?;
        let store = with_progress(|observer| session::run(&experiment, &options, observer))?.store;
        let exported = export::write(&store, SOLVER, &self.out, self.format)?;
        let folder = self.out.display();
        writeln!(out, "{} instances are in {folder}, with their verdicts in verdicts.csv", exported.instances)?;
        let exit = if exported.without_verdict > 0 { Exit::Unknown } else { Exit::Answered };
        Ok(account_for_failures(&store, None).max(exit))
    }
}
