//! `wsp bench`: an experiment made from a few flags, run afresh on one core.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Args;

use super::choice::local_calibrations;
use super::failures::account_for_failures;
use super::progress::with_progress;
use super::run::FAREWELL;
use super::values::up_to;
use super::{Exit, Out};
use crate::calibrate::MAX_INSTANCES;
use crate::experiment::{BENCH_SHAPES, Experiment, FamilyName, Point};
use crate::generate::Kind;
use crate::model::{MAX_STEPS, distinct};
use crate::race::CustomSolver;
use crate::report::{self, Report};
use crate::run::{Options, session};
use crate::system::scratch::Scratch;

/// Time the native solver, CP-SAT and other commands in turn on the same instances, and print the ratios
#[derive(Args)]
#[command(
    after_help = "Example:\n  wsp bench -k 45 --families sod --cpsat-instances 0 --against 'old/wsp solve --json'"
)]
pub(super) struct BenchCommand {
    /// Steps, with n = 10k
    #[arg(short, value_delimiter = ',', default_value = "25,35", value_parser = up_to(MAX_STEPS))]
    k: Vec<usize>,
    /// Benchmark families
    #[arg(long, value_delimiter = ',', default_value = "sod,am3,sual,wl,ada")]
    families: Vec<Kind>,
    /// In place of those, take fourteen workflows of other shapes, with a limit of 10 s. CP-SAT then uses CS, or PBPB
    /// on those with attributes
    #[arg(long, conflicts_with_all = ["k", "families"])]
    shapes: bool,
    /// Instances of each family and k
    #[arg(long, default_value_t = 30, value_parser = up_to(MAX_INSTANCES), value_name = "N")]
    instances: usize,
    /// How many of them CP-SAT with PBPB takes part in
    #[arg(long, default_value_t = 3, value_name = "N")]
    cpsat_instances: usize,
    /// A command, split at spaces, that is given a matrix file and prints `wsp solve --json` or `FILE VERDICT SECONDS
    /// NODES`
    #[arg(long, value_name = "COMMAND")]
    against: Vec<String>,
    /// Chooses the sample. The solver was tuned on seeds from 1000 up
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Keep the rows in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

fn rival(position: usize, command: &str) -> Result<CustomSolver> {
    let command: Vec<String> = command.split_whitespace().chain(["{file}"]).map(Into::into).collect();
    let program =
        Path::new(&command[0]).file_name().filter(|_| command.len() > 1).context("--against needs a command")?;
    let name = format!("{} ({})", program.display(), position + 1);
    Ok(CustomSolver { plans: false, ..CustomSolver::new(name, command) })
}

impl BenchCommand {
    pub fn run(self, out: Out) -> Result<Exit> {
        super::handle_interrupts(FAREWELL)?;
        let scratch = Scratch::new()?;
        let folder = self.out.clone().unwrap_or_else(|| scratch.path().into());
        let options = Options { jobs: Some(1), calibrations: local_calibrations(), ..Options::new(folder) };
        let mut store = None;
        for experiment in self.experiments()? {
            // The folder stays locked while its store is kept.
            drop(store.take());
            store = Some(with_progress(|observer| session::run(&experiment, &options, observer))?.store);
        }
        let store = store.context("there is nothing to time")?;
        let report = Report::new(&store.root, Some(&store.manifest), &store.tables)?;
        report::write_summaries(&report)?;
        let ratios = report::ratio_table(&report).map(|table| table.text());
        write!(out, "{}", ratios.unwrap_or_else(|| report::overview(&report, None, 0)))?;
        Ok(account_for_failures(&store, None))
    }

    /// For each workload, the few instances that CP-SAT takes part in, and then all of them.
    fn experiments(&self) -> Result<Vec<Experiment>> {
        let rivals =
            self.against.iter().enumerate().map(|(at, command)| rival(at, command)).collect::<Result<Vec<_>>>()?;
        let solvers: Vec<String> =
            ["native".into()].into_iter().chain(rivals.iter().map(|each| each.name.clone())).collect();
        let usual_cpsat = if self.shapes { "cpsat-cs" } else { "cpsat-pbpb" };
        let mut experiments = Vec::new();
        for workload in self.workloads()? {
            let cpsat =
                workload.solvers.iter().find(|name| name.starts_with("cpsat")).cloned().unwrap_or(usual_cpsat.into());
            let whole = Experiment {
                name: "bench".into(),
                seed: self.seed,
                solvers: solvers.clone(),
                custom_solvers: rivals.clone(),
                instances: self.instances,
                ..workload
            };
            if self.cpsat_instances > 0 {
                let solvers = [solvers.clone(), vec![cpsat]].concat();
                experiments.push(Experiment {
                    solvers,
                    instances: self.cpsat_instances.min(self.instances),
                    ..whole.clone()
                });
            }
            experiments.push(whole);
        }
        Ok(experiments)
    }

    fn workloads(&self) -> Result<Vec<Experiment>> {
        if self.shapes {
            return BENCH_SHAPES.iter().map(|(name, yaml)| Ok(Experiment::parse(yaml, name)?)).collect();
        }
        Ok(vec![Experiment {
            points: distinct(self.k.iter().map(|&k| Point { k, n: 10 * k })),
            families: distinct(self.families.iter().copied().map(FamilyName::Paper)),
            ..Experiment::load("scaling-10k")?
        }])
    }
}
