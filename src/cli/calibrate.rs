//! `wsp calibrate`.

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::Result;
use clap::Args;
use serde::Serialize;

use super::caller::{self, Message};
use super::input::account_for;
use super::population::{Chosen, Population};
use super::progress::{warn, with_progress};
use super::values::{jobs, up_to};
use super::{Exit, Out, counts, print_json};
use crate::calibrate::{Calibration, MAX_INSTANCES, Note, PLANS_ONLY_WORK, PlansOnly};
use crate::experiment::family::CustomFamily;
use crate::experiment::{Cell, units};
use crate::run::threads::pinned_pool;

/// Find the constraint count at which half of a family's instances are satisfiable
#[derive(Args)]
#[command(after_help = "\
Examples:
  wsp calibrate -k 18 -n 90 --family wl --instances 1000
  wsp calibrate -k 95 -n 950 --plans-only
  wsp calibrate --experiment mine.yaml --family dense -k 20 --set p=0.2 --curves")]
pub(super) struct CalibrateCommand {
    #[command(flatten)]
    population: Population,
    /// The size of the sample [default: the experiment's, or 100]
    #[arg(long, value_parser = up_to(MAX_INSTANCES), value_name = "N")]
    instances: Option<usize>,
    /// CPU time for each solve [default: the experiment's, or 600s]
    #[arg(long, value_parser = units::duration)]
    time_limit: Option<Duration>,
    /// Also find the counts at which 75% and 25% are satisfiable, as an experiment's `curves` does
    #[arg(long)]
    curves: bool,
    /// Find the count with the local search alone, for sizes past refuting. The count is then a lower bound
    #[arg(long, conflicts_with_all = ["curves", "time_limit"])]
    plans_only: bool,
    /// The local search's work at each count, in units of about a microsecond [default: the experiment's, or 1000000]
    #[arg(long, requires = "plans_only", value_parser = units::work, value_name = "N")]
    work: Option<u64>,
    /// Solves at a time [default: one for each physical core]
    #[arg(long, value_parser = jobs(), value_name = "N")]
    jobs: Option<usize>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

/// The columns of pt.csv, with the recipe at the count. A family with a generator has none.
#[derive(Serialize)]
struct CalibrationJson<'a> {
    family: String,
    k: usize,
    n: usize,
    #[serde(flatten)]
    parameters: BTreeMap<&'a str, f64>,
    count: usize,
    sat_share: Option<f64>,
    count_low: usize,
    count_high: Option<usize>,
    instances: usize,
    undecided: usize,
    base_sod: usize,
    time_limit_seconds: Option<f64>,
    note: Option<Note>,
    count_sat75: Option<usize>,
    count_sat25: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    plans_only_work: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    plans_only_rise: Option<usize>,
    recipe: String,
}

impl CalibrateCommand {
    pub fn run(self, out: Out) -> Result<Exit> {
        let mut chosen = self.population.choose()?;
        let experiment = &mut chosen.experiment;
        experiment.calibration_instances = self.instances.unwrap_or(experiment.calibration_sample(chosen.cell.point));
        experiment.samples_at_points.clear();
        experiment.curves |= self.curves;
        if self.plans_only {
            experiment.plans_only_work = self.work.or(experiment.plans_only_work).or(Some(PLANS_ONLY_WORK));
            experiment.calibrate_up_to = None;
        }
        if let Some(limit) = self.time_limit {
            experiment.calibration_time_limit_seconds = limit.as_secs_f64();
        }
        if let Some(file) = experiment.custom_family(&chosen.cell.family).and_then(CustomFamily::rights_file) {
            account_for(file)?;
        }
        let pool = pinned_pool(self.jobs, None)?;
        let Chosen { experiment, cell } = &chosen;
        let found = with_progress(|observer| {
            pool.install(|| counts::calibrate(experiment, cell, experiment.curves, observer))
        })?;
        experiment.generator_warnings().for_each(warn);
        tell_probes(&found);
        if self.json { print_json(out, &as_json(&chosen, &found)) } else { print_text(out, &chosen.cell, &found) }?;
        Ok(if found.note == Some(Note::Undecided) { Exit::Unknown } else { Exit::Answered })
    }
}

/// As in pt-probes.csv, they include each count at which a whole curve's verdicts change.
fn tell_probes(found: &Calibration) {
    let tallies = found.curve.iter().flat_map(|curve| &curve.tallies);
    let probes: BTreeMap<_, _> = found.probes.iter().chain(tallies).collect();
    let rows = probes.into_iter().map(|(&count, tally)| [count, tally.sat, tally.unsat, tally.unknown]).collect();
    caller::tell(&Message::Probes { rows });
}

fn as_json<'a>(Chosen { experiment, cell }: &'a Chosen, found: &Calibration) -> CalibrationJson<'a> {
    CalibrationJson {
        family: cell.family.to_string(),
        k: cell.point.k,
        n: cell.point.n,
        parameters: cell.parameters.iter().collect(),
        count: found.count,
        sat_share: found.sat_share(),
        count_low: found.low,
        count_high: found.high,
        instances: experiment.calibration_instances,
        undecided: found.tally.unknown,
        base_sod: found.base_sod,
        time_limit_seconds: found.plans_only.is_none().then_some(experiment.calibration_time_limit_seconds),
        note: found.note,
        count_sat75: found.curve.as_ref().and_then(|curve| curve.count_sat75),
        count_sat25: found.curve.as_ref().and_then(|curve| curve.count_sat25),
        plans_only_work: found.plans_only.map(|it| it.work),
        plans_only_rise: found.plans_only.map(|it| it.rise),
        recipe: if experiment.generator(&cell.family).is_some() { String::new() } else { found.recipe.to_string() },
    }
}

fn print_text(out: Out, cell: &Cell, found: &Calibration) -> Result<()> {
    let Cell { point, family, .. } = cell;
    let at_least = if found.plans_only.is_some() { "at least " } else { "" };
    let count = format!("{at_least}{}", found.count);
    if family.paper().is_some() {
        let base = cell.base().map_or(String::new(), |_| format!(" and {} sod", found.base_sod));
        writeln!(out, "{count} {family} constraints, on top of {} am3{base}, at {point}", point.k)?;
    } else {
        writeln!(out, "{count} calibrated constraints at {cell}")?;
    }
    let high = found.high.map_or("or more".into(), |high| format!("to {high}"));
    writeln!(out, "95% interval: {} {high}", found.low)?;
    let share = found.sat_share().map_or("unknown".into(), |share| format!("{:.1}%", 100.0 * share));
    let instances = found.tally.sat + if found.plans_only.is_some() { found.tally.unknown } else { found.tally.unsat };
    writeln!(out, "sat share: {at_least}{share} of {instances} instances")?;
    if let Some(PlansOnly { work, rise }) = found.plans_only {
        writeln!(out, "the count rose by {rise} with the last fourfold of work, from {} to {work}", work / 4)?;
    }
    if let Some(curve) = &found.curve {
        let shown = |count: Option<usize>| count.map_or("no count".into(), |count| count.to_string());
        writeln!(out, "75% are sat at {}, and 25% at {}", shown(curve.count_sat75), shown(curve.count_sat25))?;
    }
    if let Some(note) = found.note {
        writeln!(out, "{note}: {}", note.meaning())?;
    }
    Ok(())
}
