//! What a run does for the families that have a generator of their own: calibrating them, and making sure that they
//! still give the instances of the rows so far.

use anyhow::Result;
use rayon::prelude::*;

use super::session::Session;
use super::{Event, RunError};
use crate::calibrate::{Calibration, CalibrationError, Calibrator, Decide};
use crate::experiment::family::CustomFamily;
use crate::experiment::{Basis, Cell};
use crate::store::rows::{ProbeVerdictRow, Row};
use crate::system::lock;
use crate::tabular::Text;

/// So many of a family's timed rows, and so many of its calibration's, are generated again when a run continues.
const SPOT_CHECKS: usize = 20;

/// A generator's failure is a fault in the input, but one that was cancelled has not failed.
pub(super) fn input_unless_cancelled(error: anyhow::Error) -> anyhow::Error {
    if error.is::<CalibrationError>() { error } else { RunError::input(error).into() }
}

/// A request that a row was made from, and the hash of its answer.
type Recorded = (Cell, Option<Basis>, Option<usize>, u64, Text);

fn evenly_chosen(all: Vec<Recorded>) -> impl Iterator<Item = Recorded> {
    // An odd stride does not keep to one solver or one instance.
    let stride = all.len().div_ceil(SPOT_CHECKS) | 1;
    all.into_iter().rev().step_by(stride)
}

impl Session<'_> {
    pub fn calibrate_generator(&self, calibrator: &Calibrator, cell: &Cell, basis: &Basis) -> Result<Calibration> {
        let verdict_at = |number, count, decide: Decide| {
            let request = self.experiment.request(cell, basis, Some(count), number)?;
            let (instance, hash) = request.answer(&self.allowance.limits).map_err(input_unless_cancelled)?;
            (self.observer)(Event::Advanced);
            let row = ProbeVerdictRow::new(cell, count, number, hash);
            if let Some(known) = self.with_tables(|tables| tables.verdicts.get(&row.key()).cloned()) {
                request.ensure_unchanged(&row.instance_hash, &known.instance_hash).map_err(RunError::input)?;
                return Ok(Some(known.sat));
            }
            let verdict = decide(&instance)?;
            if let Some(sat) = verdict {
                lock(&self.store).tables.verdicts.append(ProbeVerdictRow { sat, ..row })?;
            }
            Ok(verdict)
        };
        calibrator.unnested(&self.experiment.blank_recipe(cell.point), &verdict_at)
    }

    /// Generates some of the instances that have rows again, and stops if one has changed.
    pub fn check_generators(&self) -> Result<()> {
        let mut recorded = Vec::new();
        for family in self.experiment.custom_families.iter().filter(|family| family.generator().is_some()) {
            recorded.extend(self.recorded_requests(family));
        }
        recorded.par_iter().try_for_each(|(cell, basis, count, number, recorded_hash)| {
            let Some(basis) = basis else { return Ok(()) };
            let request = self.experiment.request(cell, basis, *count, *number)?;
            let (_, hash) = request.answer(&self.allowance.limits).map_err(input_unless_cancelled)?;
            Ok(request.ensure_unchanged(&hash, recorded_hash).map_err(RunError::input)?)
        })
    }

    fn recorded_requests(&self, family: &CustomFamily) -> Vec<Recorded> {
        self.with_tables(|tables| {
            let record = |cell: Cell, count, number, hash: &Text| {
                (*cell.family.as_str() == *Text::new(family.name()))
                    .then(|| (cell.clone(), self.planner.basis(tables, &cell), count, number, hash.clone()))
            };
            let timed = tables.runs.with_inherited().chain(tables.sweep.with_inherited());
            let timed = timed.filter_map(|row| record(row.cell()?, row.count, row.instance, &row.instance_hash));
            let probed = tables.verdicts.with_inherited();
            let probed =
                probed.filter_map(|row| record(row.key().0, Some(row.count), row.instance, &row.instance_hash));
            evenly_chosen(timed.collect()).chain(evenly_chosen(probed.collect())).collect()
        })
    }
}
