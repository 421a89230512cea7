//! Takes an experiment's measures. It comes after all timed runs, so that it disturbs none.

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::Result;
use cpu_time::ThreadTime;
use rayon::prelude::*;

use super::Event;
use super::generated::input_unless_cancelled;
use super::plan::Planner;
use super::revisit::{PlannedRows, Revisit};
use super::runner::to_microseconds;
use super::session::Session;
use crate::experiment::InstanceFile;
use crate::measure::{Measure, Taken};
use crate::model::{Instance, RepairWeights};
use crate::race::Status;
use crate::store::Tables;
use crate::store::manifest::Manifest;
use crate::store::rows::RunRow;
use crate::system::lock;

/// An instance some of whose rows lack a measure.
pub(crate) struct Unmeasured {
    pub revisit: Revisit,
    /// What its other rows have already, with the seconds.
    known: BTreeMap<Measure, (Taken, f64)>,
    /// Whether a timed run has found one.
    has_plan: bool,
}

impl Planner<'_> {
    /// From the smallest point up. The files must have the names that the tables know them by.
    pub fn unmeasured(&self, tables: &Tables, files: &[InstanceFile]) -> Vec<Unmeasured> {
        let measures = &self.experiment.measures;
        let mut unmeasured = Vec::new();
        for planned in PlannedRows::of(*self, tables, files).iter().filter(|_| !measures.is_empty()) {
            let mut by_instance: BTreeMap<_, Vec<&RunRow>> = BTreeMap::new();
            for row in planned.iter() {
                by_instance.entry(row.instance_key()).or_default().push(row);
            }
            unmeasured.extend(by_instance.into_values().filter_map(|rows| {
                let awaiting =
                    rows.iter().copied().filter(|row| measures.iter().any(|&measure| self.lacks(row, measure)));
                let known = |&measure: &Measure| {
                    Some((measure, rows.iter().find(|row| !self.lacks(row, measure))?.statistics.measure(measure)?))
                };
                Some(Unmeasured {
                    revisit: planned.revisit(awaiting)?,
                    known: measures.iter().filter_map(known).collect(),
                    has_plan: rows.iter().any(|row| row.status == Status::Sat),
                })
            }));
        }
        unmeasured
    }

    /// A measure that ran out of time is taken again only with more.
    fn lacks(&self, row: &RunRow, measure: Measure) -> bool {
        row.statistics.progress_of(measure) < Some(self.experiment.measure_time_limit())
    }
}

impl Session<'_> {
    pub fn take_measures(&self, files: &[InstanceFile]) -> Result<()> {
        let mut unmeasured = self.with_tables(|tables| self.planner.unmeasured(tables, files));
        unmeasured.retain(|instance| instance.revisit.falls_to(self.options.shard));
        if unmeasured.is_empty() {
            return Ok(());
        }
        (self.observer)(Event::Started { label: "measuring", solves: Some(unmeasured.len()) });
        let manifest = lock(&self.store).manifest.clone();
        unmeasured.into_iter().par_bridge().try_for_each(|instance| {
            self.measure(instance, &manifest)?;
            (self.observer)(Event::Advanced);
            Ok(())
        })
    }

    fn measure(&self, Unmeasured { mut revisit, known, has_plan }: Unmeasured, manifest: &Manifest) -> Result<()> {
        self.ensure_time_left()?;
        let (instance, weights) = weighted_instance(&revisit.rows[0], manifest).map_err(input_unless_cancelled)?;
        for &measure in &self.experiment.measures {
            let (taken, seconds) = match known.get(&measure) {
                Some(&known) => known,
                None if has_plan && measure == Measure::EstimatedNodes => (Taken::Undefined, 0.0),
                None => self.take(measure, &instance, &weights),
            };
            // What a spent budget has cut short is no time-out.
            if matches!(taken, Taken::Unfinished) {
                self.ensure_time_left()?;
            }
            // Each is written at once, since the next may take long.
            let mut store = lock(&self.store);
            for row in revisit.rows.iter_mut().filter(|row| self.planner.lacks(row, measure)) {
                row.statistics.set_measure(measure, taken, seconds);
                revisit.destination.table(&mut store.tables).append(row.clone())?;
            }
        }
        Ok(())
    }

    fn take(&self, measure: Measure, instance: &Instance, weights: &RepairWeights) -> (Taken, f64) {
        let limit = self.experiment.measure_time_limit();
        let start = ThreadTime::now();
        match measure.take(instance, weights, &self.allowance.limits.clone().time(Duration::from_secs_f64(limit))) {
            Taken::Unfinished => (Taken::Unfinished, limit),
            taken => (taken, to_microseconds(start.elapsed().as_secs_f64())),
        }
    }
}

/// Only a workflow file has weights of its own.
fn weighted_instance(row: &RunRow, manifest: &Manifest) -> Result<(Instance, RepairWeights)> {
    if row.is_generated() {
        return Ok((manifest.instance_of(row)?, RepairWeights::default()));
    }
    let document = manifest.instance_file(&row.file)?;
    Ok((document.instance, document.weights))
}
