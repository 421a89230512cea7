//! Gives cells their counts: from another results folder, by calibrating, or by extrapolating.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use rayon::prelude::*;

use super::count_source::CountSource;
use super::counted::Counted;
use super::session::Session;
use super::{Event, RunError};
use crate::calibrate::{Bounds, Calibrator, HeightRecords, Note};
use crate::experiment::family::Evaluated;
use crate::experiment::{Basis, Cell, Purpose};
use crate::model::distinct;
use crate::statistics::FittedLine;
use crate::store::rows::{ProbeRow, PtRow, ThresholdRow};
use crate::system::lock;

/// Several cells are calibrated side by side, so that the last solves of one leave no core idle.
const CELLS_AT_A_TIME: usize = 8;
/// Saving rewrites all counts, which a large grid cannot afford after each cell. Every verdict is saved at once, so a
/// count that is lost costs no solve.
const SAVE_INTERVAL: Duration = Duration::from_secs(1);
/// A grid's cells often share a note, and pt.csv has them all.
const MOST_NOTES_AT_A_POINT: usize = 5;

/// One call of [`Session::calibrate`].
struct Round<'a> {
    session: &'a Session<'a>,
    counts_of_shards: Vec<CountSource>,
    last_saved: Mutex<Instant>,
}

impl Session<'_> {
    /// Makes sure that some cells of one point have their counts, on disk too.
    pub fn calibrate(&self, cells: &[Cell]) -> Result<()> {
        let open = self.without_count(cells.iter().cloned());
        let Some(first) = open.first() else { return Ok(()) };
        (self.observer)(Event::Started { label: &format!("{}: calibrating", first.point), solves: None });
        let round =
            Round { session: self, counts_of_shards: self.counts_of_shards(), last_saved: Mutex::new(Instant::now()) };
        let found = round.count_with_bases(&open);

        lock(&self.store).tables.save_counts()?;
        found?;
        self.tell_notes(&open);
        Ok(())
    }

    fn without_count(&self, cells: impl Iterator<Item = Cell>) -> Vec<Cell> {
        self.with_tables(|tables| distinct(cells.filter(|cell| self.planner.needs_count(tables, cell))))
    }

    fn tell_notes(&self, cells: &[Cell]) {
        let note_of = |cell| self.with_tables(|tables| tables.pt.get(cell)?.note).filter(|&note| note != Note::Coarse);
        let noted: Vec<(&Cell, Note)> = cells.iter().filter_map(|cell| Some((cell, note_of(cell)?))).collect();
        for (cell, note) in noted.iter().take(MOST_NOTES_AT_A_POINT) {
            let rise = self.with_tables(|tables| tables.pt.get(cell)?.plans_only_rise);
            let rise = rise.map(|rise| format!(". It rose by {rise} with the last fourfold of work"));
            (self.observer)(Event::Note(&format!("{cell}: {}{}", note.meaning(), rise.unwrap_or_default())));
        }
        if let more @ 1.. = noted.len().saturating_sub(MOST_NOTES_AT_A_POINT) {
            (self.observer)(Event::Note(&format!("{more} more counts at {} have a note in pt.csv", cells[0].point)));
        }
    }
}

impl Round<'_> {
    /// The counts that others rest on come first.
    fn count_with_bases(&self, cells: &[Cell]) -> Result<()> {
        let Session { experiment, .. } = self.session;
        let bases = self.session.without_count(cells.iter().flat_map(|cell| experiment.bases(cell)));
        let (dependent, others): (Vec<Cell>, _) =
            cells.iter().cloned().partition(|cell| !experiment.bases(cell).is_empty());
        if !bases.is_empty() {
            self.count_with_bases(&distinct(bases.into_iter().chain(others.iter().cloned())))?;
        }
        let counted = dependent.into_iter().chain(others).filter(|cell| experiment.has_count(&cell.family));
        self.count_all(&self.session.without_count(counted))
    }
    /// Cells that differ only in parameters that their family ignores are calibrated once.
    fn count_all(&self, cells: &[Cell]) -> Result<()> {
        let mut by_essence: BTreeMap<Cell, Vec<&Cell>> = BTreeMap::new();
        for cell in cells {
            by_essence.entry(self.session.experiment.essence(cell)).or_default().push(cell);
        }
        let groups: Vec<Vec<&Cell>> = by_essence.into_values().collect();
        for some in groups.chunks(CELLS_AT_A_TIME) {
            some.par_iter().with_max_len(1).try_for_each(|alike| {
                let counted = self.count(alike[0])?;
                alike.iter().try_for_each(|cell| self.keep(cell, &counted))
            })?;
        }
        Ok(())
    }

    fn keep(&self, cell: &Cell, counted: &Counted) -> Result<()> {
        let row = PtRow { parameters: cell.parameters.clone(), is_fresh: true, ..counted.row.clone() };
        let probes =
            counted.probes.iter().map(|probe| ProbeRow { parameters: cell.parameters.clone(), ..probe.clone() });
        let mut store = lock(&self.session.store);
        store.tables.set_calibration(row, probes);
        let mut last_saved = lock(&self.last_saved);
        if last_saved.elapsed() >= SAVE_INTERVAL {
            store.tables.save_counts()?;
            *last_saved = Instant::now();
        }
        Ok(())
    }

    fn count(&self, cell: &Cell) -> Result<Counted> {
        let Session { experiment, planner, .. } = self.session;
        let stored = self.session.with_tables(|tables| tables.pt.get(cell).cloned());
        if let Some(stored) = stored.clone().filter(|_| experiment.kind != Purpose::Calibration) {
            // It lacks only its curve. Timed rows rest on its count, so that stays.
            let Counted { row, probes } = self.search(cell, &stored.basis(), stored.instances)?;
            return Ok(Counted {
                row: PtRow { count_sat75: row.count_sat75, count_sat25: row.count_sat25, ..stored },
                probes,
            });
        }

        let basis = self.session.with_tables(|tables| planner.basis(tables, cell));
        let basis = basis.with_context(|| format!("{cell} rests on a count that is missing"))?;
        if let Some(counted) = self.session.reuse(cell, &basis, &self.counts_of_shards)? {
            return Ok(counted);
        }
        if let Some(anchors) = experiment.anchors(cell) {
            return self.extrapolate(cell, basis, &anchors);
        }
        let earlier_sample = stored.filter(|row| row.basis() == basis).map_or(0, |row| row.instances);
        self.search(cell, &basis, experiment.calibration_sample(cell.point).max(earlier_sample))
    }

    fn search(&self, cell: &Cell, basis: &Basis, instances: usize) -> Result<Counted> {
        let session = self.session;
        let seconds = session.experiment.calibration_time_limit_seconds;
        let limits = session.allowance.limits.clone().time(Duration::from_secs_f64(seconds));
        let calibrator = Calibrator::new(instances).limits(limits).curves(session.experiment.curves);
        if session.experiment.generator(&cell.family).is_some() {
            return Ok(Counted::new(cell, basis, &session.calibrate_generator(&calibrator, cell, basis)?, seconds));
        }
        let Evaluated::Calibrated(growing) = session.experiment.evaluate(cell, basis).map_err(RunError::input)? else {
            bail!("{cell} has no count to calibrate");
        };

        if let Some(work) = session.experiment.plans_only_work_at(cell.point) {
            let known = |instance| {
                let key = (cell.clone(), basis.clone(), Some(work), instance);
                session.with_tables(|tables| tables.thresholds.get(&key)?.heights())
            };
            let record = |instance, heights| {
                (session.observer)(Event::Advanced);
                let row = ThresholdRow::of_heights(cell, basis, instance, work, heights);
                lock(&session.store).tables.thresholds.append(row)
            };
            let found =
                calibrator.resume_plans_only(&growing, work, &HeightRecords { known: &known, record: &record })?;
            return Ok(Counted::new(cell, basis, &found, seconds));
        }
        let known = |instance| {
            let key = (cell.clone(), basis.clone(), None, instance);
            session.with_tables(|tables| tables.thresholds.get(&key).map(ThresholdRow::bounds).unwrap_or_default())
        };
        let record = |instance, bounds: Bounds| {
            (session.observer)(Event::Advanced);
            lock(&session.store).tables.thresholds.append(ThresholdRow::new(cell, basis, instance, bounds))
        };
        Ok(Counted::new(cell, basis, &calibrator.resume(&growing, &known, &record)?, seconds))
    }

    /// Along a line such as n = 10k the count grows about linearly in k, over a short range.
    fn extrapolate(&self, cell: &Cell, basis: Basis, anchors: &[Cell]) -> Result<Counted> {
        self.count_with_bases(&self.session.without_count(anchors.iter().cloned()))?;
        let counted = |anchor: &Cell| {
            self.session.with_tables(|tables| Some((anchor.point.k as f64, tables.pt.get(anchor)?.count as f64)))
        };
        let points: Vec<(f64, f64)> = anchors.iter().filter_map(counted).collect();
        let line = FittedLine::fit(&points).context("too few calibrated points to extrapolate from")?;
        #[expect(clippy::cast_possible_truncation, clippy::cast_sign_loss, reason = "it saturates, as it should")]
        let count = line.at(cell.point.k as f64).round() as usize;
        let row = PtRow { note: Some(Note::Extrapolated), ..PtRow::bare(cell, count).resting_on(basis) };
        Ok(Counted { row, probes: Vec::new() })
    }
}
