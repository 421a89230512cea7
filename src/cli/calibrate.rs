//! `wsp calibrate`.

use std::time::Duration;

use anyhow::{Context, Result};
use clap::Args;

use super::values::{Population, jobs, up_to};
use super::{Exit, Out, print_json};
use crate::calibrate::{self, Calibrator, MAX_INSTANCES, Note};
use crate::experiment::{Point, units};
use crate::generate::Kind;
use crate::run::progress::Progress;
use crate::run::session::pinned_pool;
use crate::solve::Limits;
use crate::store::rows::PtRow;

/// Find the constraint count at which half of a family's instances are satisfiable
#[derive(Args)]
#[command(after_help = "Example:\n  wsp calibrate -k 18 -n 90 --family wl --instances 1000")]
pub(super) struct Calibrate {
    #[command(flatten)]
    population: Population,
    /// sod, am3, sual, wl or ada
    #[arg(long, default_value_t = Kind::Sod)]
    family: Kind,
    /// The size of the sample
    #[arg(long, default_value_t = 100, value_parser = up_to(MAX_INSTANCES), value_name = "N")]
    instances: usize,
    /// CPU time for each solve
    #[arg(long, default_value = "600s", value_parser = units::duration)]
    time_limit: Duration,
    /// Solves at a time [default: one for each physical core]
    #[arg(long, value_parser = jobs(), value_name = "N")]
    jobs: Option<usize>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Calibrate {
    pub fn run(self, out: Out) -> Result<Exit> {
        let (blank, limits, progress) =
            (self.population.blank_recipe(), Limits::default().time(self.time_limit), Progress::new());
        let point = Point { k: blank.steps, n: blank.users };
        calibrate::family_recipe(&blank, self.family, 1, 1).validate()?;
        progress.begin(format!("{point}: calibrating {}", self.family), None);
        let advance = || progress.advance();
        let calibrator = Calibrator::new(self.instances).limits(limits).on_progress(&advance);
        let found = pinned_pool(self.jobs, false)?.install(|| calibrator.family(&blank, self.family));
        let row =
            found.map(|found| PtRow::of(point, self.family, found.base_sod, &found, self.time_limit.as_secs_f64()));
        drop(progress);
        let row = row.context("calibration failed")?;
        if self.json {
            print_json(out, &row)?;
        } else {
            let base = if row.family == Kind::Sod { String::new() } else { format!(" and {} sod", row.base_sod) };
            writeln!(out, "{} {} constraints, on top of {} am3{base}, at {point}", row.count, row.family, row.k)?;
            let high = row.count_high.map_or("or more".into(), |high| format!("to {high}"));
            let share = row.sat_share.map_or("unknown".into(), |share| format!("{:.1}%", 100.0 * share));
            writeln!(
                out,
                "95% interval: {} {high}\nsat share: {share} of {} instances",
                row.count_low.unwrap_or(0),
                row.instances - row.undecided
            )?;
            row.note.map_or(Ok(()), |note| writeln!(out, "{note}: {}", note.meaning()))?;
        }
        Ok(if row.note == Some(Note::Undecided) { Exit::Unknown } else { Exit::Answered })
    }
}
