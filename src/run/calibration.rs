//! Gives a point its counts: from another results folder, by calibrating, or by extrapolating.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use rayon::prelude::*;

use super::session::Session;
use crate::calibrate::{self, Bounds, Calibrator, Growing, Note};
use crate::experiment::{Point, Purpose};
use crate::generate::Kind;
use crate::statistics::Line;
use crate::store::manifest::Manifest;
use crate::store::rows::{ProbeRow, PtRow, ThresholdRow};
use crate::store::{Tables, probes_of, shard_folders};
use crate::system::lock;

/// Extrapolation fits a line to this many calibrated points, spread over the upper half of the calibrated range.
const ANCHORS: usize = 6;

impl Session<'_> {
    /// Makes sure that the families have counts at the point. All others rest on the count of family `sod`.
    pub(super) fn calibrate(&self, point: Point, families: &[Kind]) -> Result<()> {
        if self.planner.is_calibrated(&lock(&self.store).tables, point, families) {
            return Ok(());
        }
        self.progress.begin(format!("{point}: calibrating"), None);
        let sod = self.count(point, Kind::Sod, 0)?;
        let others = families.par_iter().with_max_len(1).filter(|&&family| family != Kind::Sod);
        others.try_for_each(|&family| self.count(point, family, calibrate::base_sod(sod)).map(drop))
    }

    fn count(&self, point: Point, family: Kind, base_sod: usize) -> Result<usize> {
        if let Some(known) = self.planner.calibrated(&lock(&self.store).tables, point, family) {
            return Ok(known.count);
        }
        let (row, probes) = match (self.reuse(point, family, base_sod), self.planner.experiment.calibrate_up_to) {
            (Some(found), _) => found,
            (None, Some(most)) if point.k > most && family == Kind::Sod => (self.extrapolate(point, most)?, Vec::new()),
            (None, _) => self.search(point, family, base_sod)?,
        };
        if let Some(note) = row.note.filter(|&note| note != Note::Coarse) {
            self.progress.note(format!("{point}, {family}: {}", note.meaning()));
        }
        let (count, mut store) = (row.count, lock(&self.store));
        store.tables.set_calibration(row, probes);
        store.save_calibration().map(|()| count)
    }

    fn search(&self, point: Point, family: Kind, base_sod: usize) -> Result<(PtRow, Vec<ProbeRow>)> {
        let (experiment, Point { k, n }) = (self.planner.experiment, point);
        let base = Growing::paper(&experiment.blank_recipe(point), family, base_sod);
        let limits =
            self.allowance.limits.clone().time(Duration::from_secs_f64(experiment.calibration_time_limit_seconds));
        let known = |instance| {
            let store = lock(&self.store);
            store
                .tables
                .thresholds
                .get(&(point, family, base_sod, instance))
                .map(ThresholdRow::bounds)
                .unwrap_or_default()
        };
        let record = |instance, Bounds { sat_below, unsat_from }| {
            self.progress.advance();
            lock(&self.store).tables.thresholds.append(ThresholdRow {
                family,
                k,
                n,
                base_sod,
                instance,
                sat_below,
                unsat_from,
            })
        };
        let found = Calibrator::new(experiment.calibration_instances).limits(limits).resume(&base, &known, &record)?;
        let probes = found.probes.iter().map(|(&count, t)| ProbeRow {
            family,
            k,
            n,
            count,
            sat: t.sat,
            unsat: t.unsat,
            unknown: t.unknown,
        });
        let row = PtRow::of(point, family, base_sod, &found, experiment.calibration_time_limit_seconds);
        Ok((row, probes.collect()))
    }

    /// A count from the folder that has the largest sample of the same instances, if that is large enough. Among
    /// equals it names the folder that did the calibrating, and not one that took the count over.
    fn reuse(&self, point: Point, family: Kind, base_sod: usize) -> Option<(PtRow, Vec<ProbeRow>)> {
        let experiment = self.planner.experiment;
        let siblings = self.options.shard.map(|_| shard_folders(&self.options.folder)).unwrap_or_default();
        let offered = if experiment.kind == Purpose::Calibration { &[] } else { self.options.calibrations.as_slice() };
        let offer = |folder: &Path| {
            let manifest = Manifest::read(folder).ok()?.filter(|manifest| manifest.generates_as(experiment))?;
            let (counts, probes) = Tables::read_calibration(folder).ok()?;
            let row = counts.get(&(point, family))?.clone();
            let is_sound =
                row.base_sod == base_sod && row.instances >= experiment.calibration_instances && row.undecided == 0;
            let merit = (Reverse(row.instances), !manifest.calibrations_reused.is_empty());
            is_sound.then(|| (merit, (row, probes_of(&probes, (point, family)).cloned().collect())))
        };
        let offers = offered.iter().chain(&siblings).filter_map(|folder| Some((offer(folder)?, folder)));
        let ((_, found), folder): (_, &PathBuf) = offers.min_by_key(|((merit, _), _)| *merit)?;
        if !siblings.contains(folder)
            && lock(&self.store).manifest.calibrations_reused.insert(folder.display().to_string())
        {
            self.progress.note(format!("reusing the calibration in {}", folder.display()));
            lock(&self.store).save().ok()?;
        }
        Some(found)
    }

    /// Along n = 10k the count grows about linearly in k.
    fn extrapolate(&self, point: Point, most: usize) -> Result<PtRow> {
        let spacing = (most / (2 * (ANCHORS - 1))).max(1);
        let anchor = |index: usize| {
            let k = most - index * spacing;
            Ok((k as f64, self.count(Point { k, n: (point.n * k).div_ceil(point.k) }, Kind::Sod, 0)? as f64))
        };
        let anchors = (0..ANCHORS).rev().map(anchor).collect::<Result<Vec<_>>>()?;
        let estimate = Line::fit(&anchors).context("too few calibrated points to extrapolate from")?.at(point.k as f64);
        #[expect(clippy::cast_possible_truncation, clippy::cast_sign_loss, reason = "it saturates, as it should")]
        let count = estimate.round() as usize;
        let (Point { k, n }, note) = (point, Some(Note::Extrapolated));
        let (sat_share, count_low, count_high, time_limit_seconds) = (None, None, None, None);
        Ok(PtRow {
            family: Kind::Sod,
            k,
            n,
            count,
            sat_share,
            count_low,
            count_high,
            instances: 0,
            undecided: 0,
            base_sod: 0,
            time_limit_seconds,
            note,
        })
    }
}
