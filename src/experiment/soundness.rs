//! What must hold of every experiment, also of one that is read back from a manifest.

use std::time::Duration;

use super::{Experiment, FamilyName, Purpose};
use crate::calibrate::MAX_INSTANCES;
use crate::model::Instance;
use crate::race::CustomSolver;
use crate::tabular::Text;

/// Points × settings of the parameters.
pub(super) const MAX_POINTS: usize = 10_000;
/// That × families × solvers × instances.
const MAX_RUNS: usize = 10_000_000;
pub(super) const MAX_REPEATS: usize = 1000;
/// Extrapolation needs some calibrated points to start from.
pub(super) const LEAST_CALIBRATED_K: usize = 12;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Unsound {
    #[error("points × parameter values × families × solvers × instances is past the size limit of {MAX_RUNS} runs")]
    TooManyRuns,
    #[error("the experiment's `{0}` is not as wsp wrote it")]
    Altered(&'static str),
}

impl Experiment {
    pub(crate) fn check_size(&self) -> Result<(), Unsound> {
        let sources = self.points.len().max(self.files.len());
        let factors = [
            sources,
            self.setting_count(),
            self.families.len(),
            self.solvers.len(),
            self.instances,
            self.repeats.unwrap_or(1),
        ];
        if factors.into_iter().fold(1, usize::saturating_mul) > MAX_RUNS { Err(Unsound::TooManyRuns) } else { Ok(()) }
    }

    /// Checks what reading the YAML once made sure of, and the rest of the program takes for granted.
    pub(crate) fn check_stored(&self) -> Result<(), Unsound> {
        let sweep = self.sweep.as_ref();
        let mut points = self.points.iter().chain(sweep.map(|sweep| &sweep.point));
        let mut families = self.families.iter().chain(sweep.map(|sweep| &sweep.family));
        let is_defined = |family: &FamilyName| family.paper().is_some() || self.custom_family(family).is_some();
        let is_sample = |instances| (1..=MAX_INSTANCES).contains(&instances);
        let is_duration = |seconds| Duration::try_from_secs_f64(seconds).is_ok();
        let is_runnable = |solver: &CustomSolver| {
            !solver.command.is_empty() || solver.built_in.is_some() || solver.function.is_some()
        };
        let needs_points = self.files.is_empty() || self.kind != Purpose::Scaling;
        let requirements = [
            ("points", !(needs_points && self.points.is_empty()) && self.points.is_sorted()),
            ("points", points.all(|point| point.k.min(point.n) > 0 && Instance::check_size(point.k, point.n).is_ok())),
            ("parameters", (1..=MAX_POINTS).contains(&self.setting_count())),
            ("parameters", self.parameter_names().len() == self.parameters.len()),
            ("families", !self.families.is_empty() && families.all(is_defined)),
            (
                "custom_families",
                self.custom_families.iter().all(|it| self.circle_from(&Text::new(it.name()).into()).is_none()),
            ),
            ("solvers", !self.solvers.is_empty()),
            ("custom_solvers", self.custom_solvers.iter().all(is_runnable)),
            ("repeats", self.repeats.is_none_or(|repeats| (1..=MAX_REPEATS).contains(&repeats))),
            ("instances", is_sample(self.instances)),
            ("calibration_instances", is_sample(self.calibration_instances)),
            ("samples_at_points", self.samples_at_points.iter().all(|&(_, instances)| is_sample(instances))),
            ("calibrate_up_to", self.calibrate_up_to.is_none_or(|most| most >= LEAST_CALIBRATED_K)),
            ("plans_only_work", self.plans_only_work != Some(0)),
            ("time_limit_seconds", is_duration(self.time_limit_seconds)),
            ("calibration_time_limit_seconds", is_duration(self.calibration_time_limit_seconds)),
            ("wall_limit_seconds", self.wall_limit_seconds.is_none_or(is_duration)),
            ("measure_time_limit_seconds", self.measure_time_limit_seconds.is_none_or(is_duration)),
            ("check_time_limit_seconds", self.check_time_limit_seconds.is_none_or(is_duration)),
        ];
        match requirements.into_iter().find(|&(_, holds)| !holds) {
            Some((key, _)) => Err(Unsound::Altered(key)),
            None => Ok(()),
        }
    }
}
