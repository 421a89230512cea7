//! Calibrates one cell outside any results folder, for `calibrate` and `generate`.

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::{Context, Result, bail};

use crate::calibrate::{Calibration, Calibrator, Decide};
use crate::experiment::family::Evaluated;
use crate::experiment::{Basis, Cell, Experiment, no_plans_only_for};
use crate::run::{Event, Observer};
use crate::solve::Limits;

/// Calibrates the families that a cell of one's own names in `transition(…)`, as a run of the experiment would.
pub(super) fn basis(experiment: &Experiment, cell: &Cell, observer: Observer) -> Result<Basis> {
    let mut counts = BTreeMap::new();
    for base in experiment.bases(cell) {
        let count = calibrate(experiment, &base, false, observer)?.count;
        observer(Event::Note(&format!("transition({}) is {count} at {}", base.family, base.point)));
        counts.insert(base, count);
    }
    experiment.basis(cell, |base| counts.get(base).copied()).context("a count is missing")
}

pub(super) fn calibrate(experiment: &Experiment, cell: &Cell, curves: bool, observer: Observer) -> Result<Calibration> {
    let blank = experiment.blank_recipe(cell.point);
    let start = || observer(Event::Started { label: &format!("{cell}: calibrating"), solves: None });
    let advance = || observer(Event::Advanced);
    let limits = Limits::default().time(Duration::from_secs_f64(experiment.calibration_time_limit_seconds));
    let calibrator = Calibrator::new(experiment.calibration_sample(cell.point)).limits(limits).curves(curves);
    let mut calibrator = calibrator.on_progress(&advance);
    if let Some(work) = experiment.plans_only_work_at(cell.point) {
        anyhow::ensure!(experiment.generator(&cell.family).is_none(), "{}", no_plans_only_for(&cell.family));
        calibrator = calibrator.plans_only(work);
    }
    if let Some(kind) = cell.family.paper() {
        start();
        return Ok(calibrator.family(&blank, kind)?);
    }
    anyhow::ensure!(
        experiment.has_count(&cell.family),
        "{} has no `count: calibrate`, so there is nothing to find",
        cell.family
    );
    let basis = basis(experiment, cell, observer)?;
    start();
    if experiment.generator(&cell.family).is_some() {
        return calibrator.unnested(&blank, &|number, count, decide: Decide| {
            advance();
            decide(&experiment.request(cell, &basis, Some(count), number)?.answer(&Limits::default())?.0)
        });
    }
    let Evaluated::Calibrated(growing) = experiment.evaluate(cell, &basis)? else { bail!("{cell} has no count") };
    Ok(calibrator.run_afresh(&growing)?)
}
